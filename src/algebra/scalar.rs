//! A coefficient of a series: a number, or a rational function of symbols and constants.

use std::borrow::Cow;
use std::rc::Rc;

use super::scaled::LazyFraction;
use super::{Fraction, Polynomial, Var};
use crate::error::Result;
use crate::number::Number;

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Number(Number),
    /// Has at least one variable.
    Symbolic(Rc<LazyFraction>),
}

impl Scalar {
    pub const ZERO: Self = Self::Number(Number::ZERO);
    pub const ONE: Self = Self::Number(Number::ONE);

    pub fn ratio(numer: Polynomial, denom: Polynomial) -> Result<Self> {
        let fraction = Fraction::new(numer, denom)?;
        Ok(if fraction.denom.is_one() || fraction.numer.is_zero() { fraction.numer.into() } else { fraction.into() })
    }

    #[inline]
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn to_i64(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn to_fraction(&self) -> Cow<'_, Fraction> {
        match self {
            Self::Number(n) => Cow::Owned(Fraction { numer: Polynomial::Constant(n.clone()), denom: Polynomial::ONE }),
            Self::Symbolic(fraction) => Cow::Borrowed(fraction),
        }
    }

    /// Whether this is zero as it is written. See [`Self::vanishes`].
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Number::is_zero)
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.as_number().is_some_and(Number::is_one)
    }

    #[inline]
    pub fn is_float(&self) -> bool {
        self.as_number().is_some_and(Number::is_float)
    }

    pub fn has_floats(&self) -> bool {
        match self {
            Self::Number(number) => number.is_float(),
            Self::Symbolic(f) => {
                f.scaled.is_none()
                    && [&f.numer, &f.denom].into_iter().flat_map(Polynomial::numbers).any(Number::is_float)
            }
        }
    }

    /// Whether this is a polynomial in symbols alone, with rational coefficients.
    pub fn is_rational_polynomial(&self) -> bool {
        let Fraction { numer, denom } = &*self.to_fraction();
        let is_symbol = |var: &&Var| var.zero_test().is_none();
        denom.is_one() && numer.vars().iter().all(is_symbol) && !self.has_floats()
    }

    /// Changes each number in a polynomial.
    pub fn map_numbers(&self, change: &impl Fn(&Number) -> Result<Number>) -> Result<Self> {
        self.to_fraction().numer.map_numbers(change).map(Self::from)
    }

    /// Whether the value is zero, as that of `sin(1)^2 + cos(1)^2 - 1` is. This may be undecided.
    pub fn vanishes(&self) -> Result<bool> {
        match self {
            Self::Number(number) => Ok(number.is_zero()),
            Self::Symbolic(fraction) => fraction
                .numer
                .vars()
                .into_iter()
                .find_map(Var::zero_test)
                .map_or(Ok(false), |test| test(&fraction.numer)),
        }
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.checked_add(b).map(Self::Number),
            (zero, other) | (other, zero) if zero.is_zero() => Ok(other.clone()),
            _ if self.as_scaled().or(other.as_scaled()).is_some()
                && let Some(sum) = Self::scaled_dot([[self, &Self::ONE], [other, &Self::ONE]].into_iter())? =>
            {
                Ok(sum)
            }
            _ => {
                let sum = self.to_fraction().add_unreduced(&other.to_fraction())?;
                Self::ratio(sum.numer, sum.denom)
            }
        }
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.checked_sub(b).map(Self::Number),
            _ => self.add(&other.neg()?),
        }
    }

    pub fn neg(&self) -> Result<Self> {
        self.mul(&Self::from(-1))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (one, other) | (other, one) if one.is_one() => Ok(other.clone()),
            (Self::Number(a), Self::Number(b)) => a.checked_mul(b).map(Self::Number),
            (Self::Number(zero), _) | (_, Self::Number(zero)) if zero.is_zero() => Ok(Self::ZERO),
            (Self::Number(factor), Self::Symbolic(f)) | (Self::Symbolic(f), Self::Number(factor)) => {
                Ok(match f.scaled.as_ref().filter(|_| !factor.is_float()) {
                    Some((whole, own)) => Self::of_primitive(whole.clone(), own.checked_mul(factor)?),
                    None => Fraction { numer: f.numer.scale(factor)?, denom: f.denom.clone() }.into(),
                })
            }
            _ if (self.is_worth_scaling() || other.is_worth_scaling())
                && let Some(product) = Self::scaled_dot([[self, other]].into_iter())? =>
            {
                Ok(product)
            }
            (Self::Symbolic(a), Self::Symbolic(b)) => Self::ratio(a.numer.mul(&b.numer)?, a.denom.mul(&b.denom)?),
        }
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.checked_div(b).map(Self::Number),
            (Self::Symbolic(_), Self::Symbolic(_)) if let Some(quotient) = self.long_quotient(other)? => Ok(quotient),
            _ => self.mul(&other.recip()?),
        }
    }

    pub fn recip(&self) -> Result<Self> {
        match self {
            Self::Number(number) => number.recip().map(Self::Number),
            Self::Symbolic(fraction) => Self::ratio(fraction.denom.clone(), fraction.numer.clone()),
        }
    }

    pub fn powi(&self, exponent: i64) -> Result<Self> {
        let base = match self {
            Self::Number(number) => return number.powi(exponent).map(Self::Number),
            _ if exponent < 0 => &self.recip()?,
            _ => self,
        };
        let (fraction, exponent) = (base.to_fraction(), exponent.unsigned_abs());
        Self::ratio(fraction.numer.pow(exponent)?, fraction.denom.pow(exponent)?)
    }
}

impl Default for Scalar {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<Number> for Scalar {
    #[inline]
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Scalar {
    #[inline]
    fn from(n: i64) -> Self {
        Self::Number(n.into())
    }
}

impl From<Polynomial> for Scalar {
    fn from(numer: Polynomial) -> Self {
        match numer {
            Polynomial::Constant(number) => Self::Number(number),
            numer => Fraction { numer, denom: Polynomial::ONE }.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn field_identities_hold_with_symbols_and_roots() {
        let mut rng = fastrand::Rng::with_seed(4);
        let t = Polynomial::var(&Var::new((), None, None));
        let root = |degree, radicand| Polynomial::var(&Var::new((), Some((degree, radicand)), None));
        let atoms = [root(3, Polynomial::Constant(Number::Small(2))), root(2, t.clone()), t].map(Scalar::from);
        for _ in 0..30 {
            let [a, b, c] = [(); 3].map(|()| {
                let scaled = atoms[rng.usize(..3)].mul(&rng.i64(1..5).into()).unwrap();
                scaled.add(&rng.i64(-3..4).into()).unwrap().powi(rng.i64(-2..3)).unwrap()
            });
            assert_eq!(a.mul(&a.recip().unwrap()).unwrap(), Scalar::ONE);
            let separate = a.div(&c).unwrap().add(&b.div(&c).unwrap()).unwrap();
            assert_eq!(a.add(&b).unwrap().div(&c).unwrap(), separate);
        }
    }
}
