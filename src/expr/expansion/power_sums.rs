//! Infinite sums of powers whose coefficients follow a recurrence, as series that show their equations.

use super::expand::Expander;
use crate::algebra::Scalar;
use crate::error::Result;
use crate::expr::coefficients::linear;
use crate::expr::{Expr, Iterated, Kind, Operation, Symbol, summation};
use crate::series::Series;

/// No term is multiplied out to more summands.
const MOST_SUMMANDS: usize = 32;

/// The term `coefficient*ratio^index*factor`, where only the first has the index, and only the others vary.
struct PowerTerm {
    coefficient: Expr,
    ratio: Expr,
    factor: Expr,
}

impl Iterated {
    /// An infinite sum as a series in `variable` that shows its equation, if it is a sum of such powers.
    pub fn by_recurrences(&self, variable: &Symbol) -> Result<Option<Series>> {
        Expander::new(vec![(variable.clone(), Series::variable())]).by_recurrences(self)
    }
}

impl Expander {
    /// The sum as one of `factor*f(ratio)`, for generating functions f of recurrences.
    pub(super) fn by_recurrences(&mut self, sum: &Iterated) -> Result<Option<Series>> {
        if sum.operation != Operation::Sum {
            return Ok(None);
        }
        let index = Symbol::index("n");
        let term = sum.term.substitute(&sum.index, &sum.from.add(&index.clone().into())?)?;
        let (mut pending, mut parts) = (vec![term], Vec::<PowerTerm>::new());
        while let Some(term) = pending.pop() {
            let is_mixed =
                |factor: &Expr| matches!(factor.kind(), Kind::Sum(_)) && self.varies(factor) && factor.has(&index);
            if let Some(mixed) = term.factors().iter().find(|factor| is_mixed(factor)) {
                let rest = Expr::product(term.factors().iter().filter(|factor| *factor != mixed).cloned())?;
                pending.extend(mixed.terms().iter().map(|summand| summand.mul(&rest)).collect::<Result<Vec<_>>>()?);
            } else if let Some(part) =
                self.power_term(&term, &index)?.filter(|_| pending.len() + parts.len() < MOST_SUMMANDS)
            {
                parts.push(part);
            } else {
                return Ok(None);
            }
        }
        let mut total = Series::constant(Scalar::ZERO);
        for PowerTerm { coefficient, ratio, factor } in parts {
            let ratio = self.expand(&ratio)?;
            if !ratio.vanishes_below(1)? {
                return Ok(None);
            }
            let function = summation::recurrence(&coefficient, &index)?.least()?.series();
            total = total.add(&function.compose(&ratio)?.mul(&self.expand(&factor)?)?)?;
        }
        Ok(Some(total))
    }

    fn power_term(&self, term: &Expr, index: &Symbol) -> Result<Option<PowerTerm>> {
        let (mut coefficient, mut ratio, mut factor) = (Vec::new(), Vec::new(), Vec::new());
        for part in term.factors() {
            let (base, exponent) = part.split_power();
            if !self.varies(part) {
                coefficient.push(part.clone());
            } else if !part.has(index) {
                factor.push(part.clone());
            } else if let Some((slope, offset)) = linear(&exponent, index)?
                && slope.to_i64().is_some()
                && !base.has(index)
            {
                ratio.push(base.pow(&slope)?);
                factor.push(base.pow(&offset)?);
            } else {
                return Ok(None);
            }
        }
        let [coefficient, ratio, factor] = [coefficient, ratio, factor].map(Expr::product);
        Ok(Some(PowerTerm { coefficient: coefficient?, ratio: ratio?, factor: factor? }))
    }
}
