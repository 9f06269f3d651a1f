//! Quotients of polynomials in lowest terms.

use super::Polynomial;
use crate::error::{Error, Result};
use crate::number::Number;

/// The denominator has no roots, and coprime integer coefficients with a positive leading one.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    pub numer: Polynomial,
    pub denom: Polynomial,
}

impl Fraction {
    pub(super) fn new(mut numer: Polynomial, mut denom: Polynomial) -> Result<Self> {
        if denom.is_zero() {
            return Err(Error::division_by_zero());
        }
        if denom.main_var().is_some_and(|var| var.root_degree().is_some()) {
            let (cofactor, norm) = denom.rationalised()?;
            (numer, denom) = (numer.mul(&cofactor)?, norm);
        }
        let has_floats = |p: &Polynomial| p.numbers().into_iter().any(Number::is_float);
        if denom.as_number().is_none() {
            if has_floats(&numer) || has_floats(&denom) {
                return Ok(Self { numer, denom });
            }
            (numer, denom) = cancel(&numer, &denom)?;
        }
        Ok(match denom.as_number() {
            Some(number) => Self { numer: numer.scale(&number.recip()?)?, denom: Polynomial::ONE },
            None => {
                let scale = denom.content().recip()?;
                Self { numer: numer.scale(&scale)?, denom: denom.scale(&scale)? }
            }
        })
    }

    /// The sum over the least common denominator, without cancelling.
    pub(super) fn add_unreduced(&self, other: &Self) -> Result<Self> {
        let (own_part, other_part) = cancel(&self.denom, &other.denom)?;
        let numer = Polynomial::dot(&[(&self.numer, &other_part), (&other.numer, &own_part)])?;
        Ok(Self { numer, denom: self.denom.mul(&other_part)? })
    }
}

fn cancel(a: &Polynomial, b: &Polynomial) -> Result<(Polynomial, Polynomial)> {
    if a == b {
        return Ok((Polynomial::ONE, Polynomial::ONE));
    }
    let common = a.gcd(b)?;
    // Rounded coefficients may leave a remainder.
    Ok(a.divide(&common)?.zip(b.divide(&common)?).unwrap_or_else(|| (a.clone(), b.clone())))
}
