//! The recurrence of a series that is made from recurrences. The way round by a differential equation would raise its order.

use super::Derivation;
use super::graph::Making;
use crate::algebra::{Dense, Scalar, Sparse};
use crate::budget;
use crate::error::Result;
use crate::holonomic::{Action, Ode, OreOperator, Recurrence};

/// No recurrence is moved or spread further.
const LONGEST_MOVE: i64 = 100;

impl Derivation {
    /// That of the coefficients from 0 on, by either way.
    pub(super) fn recurrence(&mut self, place: usize) -> Result<Recurrence> {
        match self.by_terms(place)? {
            Some(known) => Ok(known),
            None => Ode::new(&self.operator(place)?, self.graph.series[place].clone())?.recurrence(),
        }
    }

    pub(super) fn by_terms(&mut self, place: usize) -> Result<Option<Recurrence>> {
        let polynomial = |place: usize| match &self.graph.makings[place] {
            Making::Ratio(numer, denom) if *denom == Sparse::one() => numer.terms(),
            _ => &[],
        };
        match self.graph.makings[place].clone() {
            _ if self.graph.is_on_cycle(place) => Ok(None),
            Making::Hadamard(a, b) => self.recurrence(a)?.least()?.mul(&self.recurrence(b)?.least()?).map(Some),
            Making::Sum(polynomial, terms) => self.sum_by_terms(&polynomial, &terms),
            Making::Quotient(a, b) if polynomial(b) == [(0, Scalar::ONE), (1, (-1).into())] => {
                self.operand(a)?.map(|terms| terms.partial_sums()).transpose()
            }
            Making::Composition(a, b)
                if let [(stride @ 1..=LONGEST_MOVE, Scalar::Number(scale))] = polynomial(b)
                    && scale.is_one() =>
            {
                let stride = *stride as usize;
                self.operand(a)?.map(|terms| terms.spread(stride, 0)).transpose()
            }
            _ => Recurrence::of_series(&self.graph.series[place]),
        }
    }

    /// Nothing for a series with a pole, of which a recurrence has only a part.
    fn operand(&mut self, place: usize) -> Result<Option<Recurrence>> {
        if self.graph.series[place].vanishes_below(0)? { budget::deeper(|| self.by_terms(place)) } else { Ok(None) }
    }

    fn sum_by_terms(&mut self, polynomial: &Sparse, terms: &[(Sparse, usize)]) -> Result<Option<Recurrence>> {
        let mut powers = terms.iter().map(|(factor, _)| factor).chain([polynomial]).flat_map(Sparse::terms);
        if powers.any(|(power, _)| power.abs() > LONGEST_MOVE) {
            return Ok(None);
        }
        let regular = polynomial.terms().iter().filter(|(power, _)| *power >= 0).cloned();
        let mut sum = Recurrence::finite(Dense::of_sparse(&Sparse::collect(regular)?)?.coefficients().to_vec());
        for (factor, input) in terms {
            let Some(operand) = self.operand(*input)? else { return Ok(None) };
            sum = match factor.terms() {
                [(power, scale)] => sum.add(&operand.shifted(-power)?.scale(scale)?)?,
                several => {
                    let highest = factor.degree().unwrap_or(0);
                    let lags =
                        several.iter().map(|(power, c)| ((highest - power) as usize, Dense::constant(c.clone())));
                    let applied = OreOperator::new(Action::Shift, Dense::from_terms(lags)?.coefficients().to_vec());
                    sum.add(&operand.shifted(-highest)?.image(&applied)?)?
                }
            };
        }
        Ok(Some(sum))
    }
}
