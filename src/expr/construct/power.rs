//! Powers and radicals. An odd root of a negative number is real, and `sqrt(-1)` stays as it is.

use std::collections::BTreeMap;

use rug::Integer;

use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Function, Kind, numeric};
use crate::number::{Elementary, Number, split_small_factors};

/// Square factors are looked for among the primes up to this.
const TRIAL_LIMIT: u32 = 2000;

impl Expr {
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        let has_float = [self, exponent].iter().any(|operand| operand.as_number().is_some_and(Number::is_float));
        if has_float && self.is_constant() && exponent.is_constant() {
            let power = numeric::to_float(self)?.pow(&numeric::to_float(exponent)?)?;
            return Ok(power.unwrap_or_default().into());
        }
        let whole = exponent.as_number().is_some_and(Number::is_integer);
        match (self.kind(), exponent.as_number()) {
            _ if exponent.is_zero() || self.is_one() => Ok(Self::int(1)),
            _ if exponent.is_one() => Ok(self.clone()),
            (Kind::Number(base), Some(exponent)) => match base.pow(exponent)? {
                Some(power) => Ok(power.into()),
                None => radicals([(base, exponent)]).map(|(rational, roots)| Self::with_coefficient(rational, roots)),
            },
            (Kind::Number(base), None) if base.is_zero() && exponent.is_constant() => {
                Ok(base.powi(numeric::sign(exponent)? as i64)?.into())
            }
            (Kind::Power(base, inner), _) if whole || base.is_evidently_positive() => {
                budget::deeper(|| base.pow(&inner.mul(exponent)?))
            }
            (Kind::Product(factors), Some(_)) if whole || factors.iter().any(Self::is_evidently_positive) => {
                let (apart, together): (Vec<_>, Vec<_>) =
                    factors.iter().cloned().partition(|factor| whole || factor.is_evidently_positive());
                let bases = apart.into_iter().chain([Self::product(together)?]);
                Self::product(bases.map(|base| base.pow(exponent)).collect::<Result<Vec<_>>>()?)
            }
            _ => match self.argument_of(Elementary::Exp) {
                Some(argument) => argument.mul(exponent)?.apply(Elementary::Exp),
                None => Ok(Self::intern(Kind::Power(self.clone(), exponent.clone()))),
            },
        }
    }

    /// Whether the form alone shows a positive constant.
    pub(in crate::expr) fn is_evidently_positive(&self) -> bool {
        let all = |operands: &[Self]| operands.iter().all(Self::is_evidently_positive);
        let is_real = |value: &Self| value.as_number().is_some() || value.is_evidently_positive();
        self.0.size < 100
            && match self.kind() {
                Kind::Number(number) => number.sign().is_gt(),
                Kind::Constant(_) => true,
                Kind::Sum(operands) | Kind::Product(operands) => all(operands),
                Kind::Power(base, exponent) => base.is_evidently_positive() && is_real(exponent),
                Kind::Call(Function::Elementary(Elementary::Exp), arguments) => arguments.iter().all(is_real),
                _ => false,
            }
    }
}

pub(super) fn as_radical(factor: &Expr) -> Option<(&Number, &Number)> {
    if let Kind::Power(base, exponent) = factor.kind() { base.as_number().zip(exponent.as_number()) } else { None }
}

/// A rational that is not 0 as a product of powers: of -1, of small primes, and of what is left.
pub(in crate::expr) fn prime_powers(number: &Number) -> Vec<(Integer, i64)> {
    let mut powers: Vec<_> = number.is_negative().then(|| (Integer::from(-1), 1)).into_iter().collect();
    for (part, sign) in [(number.numer(), 1), (number.denom(), -1)] {
        let (primes, mut rest) = split_small_factors(&part, TRIAL_LIMIT);
        powers.extend(primes.into_iter().map(|(prime, exponent)| (prime, sign * i64::from(exponent))));
        let mut exponent = sign;
        while rest > 1 && rest.is_perfect_square() {
            (rest, exponent) = (rest.sqrt(), 2 * exponent);
        }
        powers.extend((rest > 1).then_some((rest, exponent)));
    }
    powers
}

/// A product of rational powers of rationals, as a rational times roots of coprime integers.
pub(super) fn radicals<'a>(powers: impl IntoIterator<Item = (&'a Number, &'a Number)>) -> Result<(Number, Vec<Expr>)> {
    let mut exponents = BTreeMap::<Integer, Number>::new();
    for (base, exponent) in powers {
        for (prime, multiplicity) in prime_powers(base) {
            let is_real_root = prime == -1 && exponent.denom().is_odd();
            let share =
                if is_real_root { exponent.numer().into_owned().into() } else { exponent * &multiplicity.into() };
            let total = exponents.entry(prime).or_default();
            *total = &*total + &share;
        }
    }
    let (mut rational, mut roots) = (Number::ONE, Vec::<(Number, Number)>::new());
    for (prime, exponent) in exponents {
        let (base, whole) = (Number::from(prime), exponent.floor());
        let fraction = &exponent - &whole;
        rational = rational.checked_mul(&base.pow(&whole)?.unwrap_or_default())?;
        match roots.iter_mut().find(|(other, exponent)| *exponent == fraction && !other.is_negative()) {
            Some((other, _)) => *other = &*other * &base,
            None if fraction.is_zero() => {}
            None => roots.push((base, fraction)),
        }
    }
    let root = |(base, exponent): (Number, Number)| Expr::intern(Kind::Power(base.into(), exponent.into()));
    Ok((rational, roots.into_iter().map(root).collect()))
}
