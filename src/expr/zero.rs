//! Whether a closed form is zero: yes by its normal form, no by an enclosure, or else undecided.

use super::construct::prime_powers;
use super::{Expr, Function, Kind, numeric};
use crate::algebra::Polynomial;
use crate::error::{Attempt, Error, Result};
use crate::number::{Elementary, Number};

/// Points that no formula is likely to treat specially, on both sides of 0 and of 1.
const SAMPLES: [(i64, i64); 4] = [(113, 997), (-211, 991), (1709, 983), (-3001, 977)];
const SAMPLE_BITS: u32 = 192;

impl Expr {
    /// Whether both have the same value, for all values of their symbols.
    pub fn equals(&self, other: &Self) -> Result<bool> {
        if self == other { Ok(true) } else { self.sub(other)?.vanishes() }
    }

    pub fn vanishes(&self) -> Result<bool> {
        match self.as_number() {
            Some(number) => Ok(number.is_zero()),
            None if self.is_constant() && self.shows_a_sign()? => Ok(false),
            None => self.normal()?.vanishes(),
        }
    }

    /// Whether identities alone, without any digits, show this to be zero.
    pub fn is_evidently_zero(&self) -> Result<bool> {
        let is_zero = |expr: &Self| Ok(expr.is_cheap_to_expand() && expr.normal()?.is_zero());
        Ok(is_zero(self)?
            || self.is_algebraically_zero().attempt()? == Some(true)
            || self.transform(&in_fewest_functions).and_then(|same| is_zero(&same)).attempt()? == Some(true))
    }

    fn shows_a_sign(&self) -> Result<bool> {
        Ok(numeric::enclose_complex(self, SAMPLE_BITS).attempt()?.is_some_and(|ball| ball.excludes_zero()))
    }

    fn is_non_zero_somewhere(&self) -> Result<bool> {
        for (numer, denom) in SAMPLES {
            let point = |index: i64| Self::fraction(numer + 37 * index * index, denom + 2 * index);
            let pairs: Vec<_> =
                self.symbols().iter().zip(0..).map(|(symbol, n)| (symbol.clone().into(), point(n))).collect();
            if let Some(value) = self.replace(&pairs).attempt()?
                && value.shows_a_sign()?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// For a polynomial that is not zero as it is written.
pub(super) fn polynomial_vanishes(polynomial: &Polynomial) -> Result<bool> {
    let expr = Expr::from_polynomial(polynomial)?;
    let is_free = |part: &Expr| matches!(part.kind(), Kind::Call(Function::Unknown(_), _)) || *part == imaginary_unit();
    if expr.is_non_zero_somewhere()? {
        Ok(false)
    } else if expr.is_evidently_zero()? {
        Ok(true)
    } else if expr.parts().into_iter().any(is_free)
        && polynomial.vars().iter().filter_map(|var| var.origin()).all(is_independent)
    {
        Ok(false)
    } else if expr.is_constant() {
        Ok(numeric::sign(&expr)?.is_eq())
    } else {
        Err(Error::undecided(format_args!("whether {} is zero", expr.abridged()))
            .with_hint("compare the two sides as series, with agree"))
    }
}

/// Whether no polynomial relation but its own can tie this atom to others of its kind.
fn is_independent(atom: &Expr) -> bool {
    match atom.kind() {
        Kind::Symbol(_) | Kind::Call(Function::Unknown(_), _) => true,
        Kind::Power(base, exponent) => base.to_i64().is_some() && exponent.is_half(),
        _ => false,
    }
}

fn imaginary_unit() -> Expr {
    Expr::intern(Kind::Power(Expr::int(-1), Expr::fraction(1, 2)))
}

/// Writes a call with `exp`, `log` and `gamma`, whose identities the normal form knows.
fn in_fewest_functions(expr: Expr) -> Result<Expr> {
    use Elementary::*;
    let Kind::Call(function, arguments) = expr.kind() else { return Ok(expr) };
    let factorial = |x: &Expr| Expr::call(Function::Gamma, vec![x.plus(1)?]);
    match (function, arguments.as_slice()) {
        (Function::Elementary(function @ (Sin | Cos | Tan | Sinh | Cosh | Tanh)), [x]) => {
            let unit = if matches!(function, Sin | Cos | Tan) { imaginary_unit() } else { Expr::int(1) };
            let rising = x.mul(&unit)?.apply(Exp)?;
            let (falling, half) = (rising.powi(-1)?, Number::fraction(1, 2));
            let (odd, even) = (rising.sub(&falling)?.scale(&half)?.div(&unit)?, rising.add(&falling)?.scale(&half)?);
            match function {
                Sin | Sinh => Ok(odd),
                Cos | Cosh => Ok(even),
                _ => odd.div(&even),
            }
        }
        (Function::Elementary(Log), [x]) => logarithm(x),
        (Function::Elementary(Asinh), [x]) => logarithm(&x.add(&x.powi(2)?.plus(1)?.sqrt()?)?),
        (Function::Elementary(Atanh), [x]) => {
            logarithm(&x.plus(1)?)?.sub(&logarithm(&x.neg()?.plus(1)?)?)?.scale(&Number::fraction(1, 2))
        }
        (Function::Factorial, [n]) => factorial(n),
        (Function::Binomial, [n, k]) => factorial(n)?.div(&factorial(k)?.mul(&factorial(&n.sub(k)?)?)?),
        (Function::Pochhammer, [a, n]) => factorial(&a.add(n)?.plus(-1)?)?.div(&factorial(&a.plus(-1)?)?),
        _ => Ok(expr),
    }
}

/// Splits off the logarithms of positive factors.
fn logarithm(x: &Expr) -> Result<Expr> {
    let (positive, others): (Vec<_>, Vec<_>) = x.factors().iter().cloned().partition(Expr::is_evidently_positive);
    let mut terms = vec![Expr::product(others)?.apply(Elementary::Log)?];
    for (base, exponent) in positive.iter().map(Expr::split_power) {
        let parts = match base.as_number().filter(|number| !number.is_float()) {
            Some(number) => {
                prime_powers(number).into_iter().map(|(prime, n)| (Number::from(prime).into(), n)).collect()
            }
            None => vec![(base, 1)],
        };
        for (part, count) in parts {
            terms.push(Expr::product([part.apply(Elementary::Log)?, exponent.clone(), Expr::int(count)])?);
        }
    }
    Expr::sum(terms)
}
