//! A far term of a recurrence, by the jump that suits its coefficients.

use std::ops::Range;

use super::{Action, OreOperator, Recurrence};
use crate::algebra::{Dense, Polynomial, Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::kernels::Modulus;
use crate::kernels::far::{Companion, coefficient_of_ratio};
use crate::number::Number;
use crate::series::Series;

/// Fewer steps than this are taken one by one.
const FEWEST_STEPS: usize = 64;
/// So are those of a longer recurrence, since a product of matrices costs the cube of its order.
const HIGHEST_ORDER: usize = 24;

impl Recurrence {
    /// The term n by a jump, if there is one that pays.
    pub(super) fn far_term(&self, n: usize) -> Result<Option<Scalar>> {
        if n < self.initial().len() + FEWEST_STEPS {
            return Ok(None);
        } else if self.order() == 0 {
            return Ok(Some(Scalar::ZERO));
        } else if let Some((section, index)) = self.section_through(n)? {
            return section.term(index).map(Some);
        } else if self.operator().degree() == 0 {
            crate::fast_path::ran("constant coefficients");
            let (numer, denom) = self.as_ratio()?;
            return coefficient_of_ratio(numer, denom, (n - self.holds_from()) as i64).map(Some);
        }
        let Some(companion) = self.companion() else { return Ok(None) };
        // The term is linear in the latest ones, so each monomial in those takes a jump of its own.
        let mut parts: Vec<(Scalar, Vec<Number>)> = Vec::new();
        for (place, term) in self.latest().iter().enumerate().filter(|(_, term)| !term.is_zero()) {
            let fraction = term.to_fraction();
            for (number, powers) in fraction.numer.monomials() {
                let mut powers = powers.iter().map(|(var, exponent)| Polynomial::var(var).pow((*exponent).into()));
                let monomial = powers.try_fold(Polynomial::ONE, |product, power| product.mul(&power?))?;
                let factor = Scalar::ratio(monomial, fraction.denom.clone())?;
                let known = parts.iter().position(|(other, _)| *other == factor).unwrap_or(parts.len());
                parts.extend((known == parts.len()).then(|| (factor, vec![Number::ZERO; self.order()])));
                parts[known].1[place] = number;
            }
        }
        let mut jumps =
            parts.iter().map(|(factor, latest)| factor.mul(&companion.last_term(self.steps_to(n), latest)?.into()));
        jumps.try_fold(Scalar::ZERO, |sum, part| sum.add(&part?)).map(Some)
    }

    /// The residue of the term n by a jump, if there is one and the terms on the way have residues.
    pub(super) fn far_residue(&self, n: usize, modulus: &Modulus) -> Result<Option<Scalar>> {
        let has_residue = |term: &Scalar| term.as_number().and_then(|number| modulus.residue(number)).is_some();
        if n < self.initial().len() || !self.initial().iter().all(has_residue) {
            return Ok(None);
        } else if self.order() == 0 {
            return Ok(Some(Scalar::ZERO));
        } else if self.operator().degree() == 0 {
            let (numer, denom) = self.as_ratio()?;
            let residues = Series::ratio(&numer, &denom)?.modulo(&modulus.0)?;
            return residues.coefficient((n - self.holds_from()) as i64).attempt();
        }
        let latest: Vec<_> = self.latest().iter().filter_map(Scalar::as_number).cloned().collect();
        let Some(companion) = self.companion() else { return Ok(None) };
        Ok(companion.last_residue(self.steps_to(n), &latest, modulus)?.map(Scalar::from))
    }

    fn latest(&self) -> &[Scalar] {
        &self.initial()[self.holds_from()..]
    }

    fn steps_to(&self, n: usize) -> Range<u64> {
        self.holds_from() as u64..(n + 1 - self.order()) as u64
    }

    fn companion(&self) -> Option<Companion> {
        self.operator().to_integers().filter(|_| self.order() <= HIGHEST_ORDER).map(Companion::new)
    }

    /// If the recurrence steps over terms: that of the terms which lead to the one at n, and its index among those.
    fn section_through(&self, n: usize) -> Result<Option<(Self, usize)>> {
        let (stride, compact) = Dense::new(self.operator().coefficients().to_vec()).deflated();
        if stride == 1 {
            return Ok(None);
        }
        let first = self.holds_from() + (n - self.holds_from()) % stride;
        let compact = OreOperator::new(Action::Shift, compact.coefficients().to_vec());
        let operator = compact.map(|_, c| c.at_linear(&(stride as i64).into(), &(first as i64).into()))?;
        let initial = self.initial()[first..].iter().step_by(stride).cloned().collect();
        Ok(Some((Self::unchecked(operator, initial), (n - first) / stride)))
    }

    /// For constant coefficients: the generating function of the terms from the latest ones on.
    fn as_ratio(&self) -> Result<(Sparse, Sparse)> {
        let denom = Dense::new(self.operator().coefficients().iter().rev().map(Dense::leading).collect());
        let product = denom.mul(&Dense::new(self.latest().to_vec()))?;
        let numer = Dense::new((0..self.order()).map(|power| product.coefficient(power)).collect());
        Ok((numer.to_sparse()?, denom.to_sparse()?))
    }
}
