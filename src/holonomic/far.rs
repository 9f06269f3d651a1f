//! A far term of a recurrence, and a far coefficient of any series that has one.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::{Action, EFFORT, OreOperator, Recurrence};
use crate::algebra::{Dense, Polynomial, Scalar, Sparse};
use crate::budget;
use crate::error::{Attempt, Result};
use crate::kernels::Modulus;
use crate::kernels::far::{Companion, coefficient_of_ratio};
use crate::number::Number;
use crate::series::{Series, Shape};

/// Fewer steps than this are taken one by one.
const FEWEST_STEPS: usize = 64;
/// So are those of a longer recurrence, since a product of matrices costs the cube of its order.
const HIGHEST_ORDER: usize = 24;
/// A jump costs about as much as so many coefficients, so after many jumps the series is read in order.
const COEFFICIENTS_PER_JUMP: i64 = 200;
/// What looking for an equation may cost, for each coefficient that it would spare.
const EFFORT_PER_COEFFICIENT: u64 = 200;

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
    fn far_residue(&self, n: usize, modulus: &Modulus) -> Result<Option<Scalar>> {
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

/// What is kept with a series that has been asked for a far coefficient.
#[derive(Default)]
struct Jumps {
    recurrence: RefCell<Option<Rc<Recurrence>>>,
    /// The most that a search for it has had.
    effort: Cell<u64>,
    count: Cell<i64>,
}

/// A coefficient of a series. If it is far, this looks for a recurrence and jumps there.
pub fn coefficient(series: &Series, n: i64) -> Result<Scalar> {
    let far = series.distance_if_far(n).map(|distance| jump(series, n, distance)).transpose()?;
    far.flatten().map_or_else(|| series.coefficient(n), Ok)
}

fn jump(series: &Series, n: i64, distance: i64) -> Result<Option<Scalar>> {
    let exact = if let Some(Shape::Residues(exact)) = series.shape() { exact } else { series.clone() };
    // A rational function has a jump of its own.
    let Some(jumps) = exact.remark::<Jumps>().filter(|_| exact.as_ratio().is_none()) else { return Ok(None) };
    jumps.count.set(jumps.count.get() + 1);
    if jumps.count.get().saturating_mul(COEFFICIENTS_PER_JUMP) > distance {
        return Ok(None);
    }
    let effort = EFFORT.min((distance as u64).saturating_mul(EFFORT_PER_COEFFICIENT));
    if jumps.recurrence.borrow().is_none() && effort > 2 * jumps.effort.get() {
        jumps.effort.set(effort);
        jumps.recurrence.replace(quickest(&exact, effort)?.map(Rc::new));
    }
    let Some(recurrence) = jumps.recurrence.borrow().clone() else { return Ok(None) };
    crate::fast_path::ran("far coefficient");
    let n = Sparse::exponent(n, 1, 0)? as usize;
    match series.modulus() {
        Some(modulus) => recurrence.far_residue(n, modulus),
        None => recurrence.term(n).map(Some),
    }
}

/// The recurrence of a series that is best for a jump.
fn quickest(series: &Series, effort: u64) -> Result<Option<Recurrence>> {
    let Some(found) = budget::within(effort, || Recurrence::derive(series)).attempt()?.flatten() else {
        return Ok(None);
    };
    if found.operator().degree() == 0 {
        return Ok(Some(found));
    }
    Ok(budget::within(effort, || found.least())?.or(Some(found)))
}
