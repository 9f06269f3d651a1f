//! Partial fractions in one variable.

use super::{Dense, Polynomial, Scalar, Var};
use crate::error::Result;

/// A polynomial, plus quotients whose numerators have lower degrees than the irreducible factors below them.
pub struct PartialFractions {
    pub polynomial: Dense<Scalar>,
    /// A numerator, a factor, and its power.
    pub quotients: Vec<(Scalar, Polynomial, u32)>,
}

impl PartialFractions {
    /// No root may have x in its radicand, and there must be no floats.
    pub fn new(function: &Scalar, x: &Var) -> Result<Self> {
        let fraction = function.to_fraction();
        let denom = fraction.denom.over_fractions(x)?;
        let (polynomial, numer) = fraction.numer.over_fractions(x)?.div_rem(&denom)?;
        let mut quotients = Vec::new();
        for (factor, multiplicity) in fraction.denom.factors()? {
            let base = factor.over_fractions(x)?;
            if base.degree() == 0 {
                continue;
            }
            let (mut rest, cofactor) = (numer.clone(), denom.div_rem(&base.pow(multiplicity as usize)?)?.0);
            let inverse = cofactor.inverse_modulo(&base)?;
            // Each numerator takes the highest power of the factor out of `rest/(factor^power cofactor)`.
            for power in (1..=multiplicity).rev() {
                let part = rest.rem(&base)?.mul(&inverse)?.rem(&base)?;
                rest = rest.sub(&part.mul(&cofactor)?)?.div_rem(&base)?.0;
                quotients.push((part.at(&Polynomial::var(x).into())?, factor.clone(), power));
            }
        }
        Ok(Self { polynomial, quotients })
    }
}
