//! The values of the functions that are not elementary, where they have a simpler form.

use rug::Integer;

use super::call::pole;
use crate::counting;
use crate::error::{Error, Fault, Result};
use crate::expr::{Constant, Expr, Function, Symbol, numeric};
use crate::number::{self, Number};
use crate::series::Series;

/// Beyond this, a value of zeta is left as it is: its exact form has thousands of digits.
const MOST_BERNOULLI: i64 = 2000;
/// Beyond this, gamma of a half-integer is left as it is: its digits are quick to find, and its exact value is not.
const LARGEST_HALF_INTEGER: f64 = (1 << 20) as f64;

pub(super) fn value(function: &Function, arguments: &[Expr]) -> Result<Option<Expr>> {
    let numbers: Option<Vec<_>> = arguments.iter().map(Expr::as_number).collect();
    if let Some(value) = numbers.map(|numbers| of_numbers(function, &numbers)).transpose()?.flatten() {
        return Ok(Some(value));
    }
    let floor = |value: &Expr| numeric::floor(value).map(Expr::from);
    Ok(Some(match (function, arguments) {
        (Function::Abs, [x]) if x.is_constant() => match numeric::sign(x) {
            Err(error) if error.fault() == Fault::Domain => {
                return if numeric::enclose_complex(x, 64)?.excludes_zero() { x.modulus() } else { Ok(None) };
            }
            sign => x.scale(&Number::Small(sign? as i64))?,
        },
        (Function::RealPart | Function::ImaginaryPart, [x]) if x.symbols().iter().all(Symbol::is_index) => {
            x.real_and_imaginary()?[usize::from(*function == Function::ImaginaryPart)].clone()
        }
        (Function::Floor, [x]) if x.is_constant() => floor(x)?,
        (Function::Ceil, [x]) if x.is_constant() => floor(&x.neg()?)?.neg()?,
        (Function::Round, [x]) if x.is_constant() => {
            let sign = Number::Small(numeric::sign(x)? as i64);
            floor(&x.scale(&sign)?.add(&Expr::fraction(1, 2))?)?.scale(&sign)?
        }
        (Function::Mod, [x, m]) if x.is_constant() && m.is_constant() => x.sub(&m.mul(&floor(&x.div(m)?)?)?)?,
        (Function::Binomial | Function::Pochhammer, [_, k]) if k.is_zero() => Expr::int(1),
        (Function::Binomial | Function::Pochhammer, [x, k]) if k.is_one() => x.clone(),
        (Function::Binomial, [_, k]) if k.to_i64().is_some_and(|k| k < 0) => Expr::int(0),
        (Function::Recurrent(sequence), _) => return sequence.value(arguments),
        (Function::Hypergeometric(upper), [parameters @ .., x]) => return terminating(parameters.split_at(*upper), x),
        _ => return Ok(None),
    }))
}

fn of_numbers(function: &Function, arguments: &[&Number]) -> Result<Option<Expr>> {
    let whole = |n: &Number| n.to_integer().map(|n| n.into_owned());
    let number = match (function, arguments) {
        (Function::Abs, [x]) => x.abs(),
        (Function::Floor, [x]) => x.floor(),
        (Function::Ceil, [x]) => x.ceil(),
        (Function::Round, [x]) => x.round(),
        (Function::Mod, [x, m]) => x.modulo(m)?,
        (Function::Gamma, [x]) => return gamma(x),
        (Function::Zeta, [s]) => return zeta(s),
        (Function::Factorial, [x]) => match whole(x) {
            Some(n) => number::factorial(&n)?,
            None => return gamma_call(&(*x + &Number::ONE)).map(Some),
        },
        (Function::DoubleFactorial, [x]) => {
            number::double_factorial(&whole(x).ok_or_else(|| Error::domain("the double factorial needs an integer"))?)?
        }
        (Function::Pochhammer, [a, n]) => match whole(n) {
            Some(n) => number::pochhammer(a, &n)?,
            None if is_pole(a) => Number::ZERO,
            None => return gamma_call(&(*a + *n))?.div(&gamma_call(a)?).map(Some),
        },
        (Function::Binomial, [top, k]) => match whole(k).or_else(|| whole(&(*top - *k))) {
            Some(k) => number::binomial(top, &k)?,
            None => {
                let [top, k, rest] = [*top, *k, &(*top - *k)].map(|x| gamma_call(&(x + &Number::ONE)));
                return top?.div(&k?.mul(&rest?)?).map(Some);
            }
        },
        _ => return Ok(None),
    };
    Ok(Some(number.into()))
}

fn is_pole(x: &Number) -> bool {
    x.sign().is_le() && x.compare(&x.floor()).is_eq()
}

fn gamma_call(x: &Number) -> Result<Expr> {
    Expr::call(Function::Gamma, vec![x.clone().into()])
}

fn gamma(x: &Number) -> Result<Option<Expr>> {
    if is_pole(x) {
        Err(pole("gamma", x))
    } else if let Some(n) = x.to_integer() {
        Ok(Some(number::factorial(&Integer::from(&*n - 1))?.into()))
    } else if !x.is_float() && *x.denom() == 2 && x.to_f64().abs() < LARGEST_HALF_INTEGER {
        let factor = number::pochhammer(&Number::fraction(1, 2), &x.floor().numer())?;
        Expr::from(Constant::Pi).sqrt()?.scale(&factor).map(Some)
    } else {
        Ok(None)
    }
}

fn zeta(s: &Number) -> Result<Option<Expr>> {
    Ok(match s.to_i64() {
        _ if s.compare(&Number::ONE).is_eq() => return Err(pole("zeta", 1)),
        Some(0) => Some(Expr::fraction(-1, 2)),
        Some(s @ ..0) if s % 2 == 0 => Some(Expr::int(0)),
        Some(s @ ..0) if s > -MOST_BERNOULLI => {
            Some(counting::bernoulli((1 - s) as usize)?.checked_div(&Number::Small(s - 1))?.into())
        }
        Some(s @ 2..=MOST_BERNOULLI) if s % 2 == 0 => {
            let coefficient = counting::bernoulli(s as usize)?.checked_div(&number::factorial(&Integer::from(s))?)?;
            let factor = &coefficient.abs() * &Number::Small(2).powi(s - 1)?;
            Some(Expr::from(Constant::Pi).powi(s)?.scale(&factor)?)
        }
        _ => None,
    })
}

/// A hypergeometric series with an upper parameter that ends it is a polynomial.
fn terminating((upper, lower): (&[Expr], &[Expr]), x: &Expr) -> Result<Option<Expr>> {
    let ends = upper.iter().filter_map(Expr::to_i64).filter(|&a| a <= 0).map(i64::saturating_neg).min();
    let Some(degree) = ends.or(x.is_zero().then_some(0)) else { return Ok(None) };
    let scalars = |parameters: &[Expr]| parameters.iter().map(Expr::normal).collect::<Result<Vec<_>>>();
    let coefficients = Series::hypergeometric(scalars(upper)?, scalars(lower)?).coefficients(0, degree)?;
    let terms = (0..).zip(&coefficients).map(|(n, c)| Expr::from_scalar(c)?.mul(&x.powi(n)?));
    Expr::sum(terms.collect::<Result<Vec<_>>>()?).map(Some)
}
