//! The linear equations behind an expansion.

use super::{Centre, Expansion};
use crate::error::{Attempt, Fault, Result};
use crate::expr::{Expr, Recurrent};
use crate::holonomic::{EFFORT, Ode, Recurrence, with_effort};
use crate::series::Series;

/// Two series are compared this far before an equation is looked for.
const FIRST_COMPARED: i64 = 12;

impl Expansion {
    /// What `derive` makes of the series; or of that of the formula, where a step has hidden how the series is made.
    pub(super) fn derived<T>(&self, derive: impl Fn(&Series) -> Result<T>) -> Result<T> {
        with_effort(EFFORT, || match (derive(&self.series), &self.formula) {
            (Err(error), Some(formula)) if error.fault() == Fault::Undecided => {
                let anew = self.lift(formula)?.series;
                if anew.is(&self.series) { Err(error) } else { derive(&anew) }
            }
            (outcome, _) => outcome,
        })
    }

    /// A proved differential equation, of the least order that is found, in the [local variable](Self::local_variable).
    pub fn ode(&self) -> Result<Ode> {
        self.derived(Ode::derive)?.least()
    }

    /// The same for a recurrence of the coefficients from 0 on.
    pub fn recurrence(&self) -> Result<Recurrence> {
        self.derived(Recurrence::derive)?.least()
    }

    /// The coefficient at an index with symbols, as a closed form.
    pub fn coefficient_at(&self, index: &Expr) -> Result<Expr> {
        let (formula, own) = (self.formula()?.filter(|_| self.centre == Centre::default()), self.clone());
        Recurrent::coefficients(&self.series, &self.variable, formula, Box::new(move || own.recurrence()))?.at(index)
    }

    /// The exponent of the first term, or nothing for the series 0. An equation tells how far to look.
    pub fn valuation(&self) -> Result<Option<i64>> {
        let series = &self.series;
        if series.as_ratio().is_none()
            && !series.is_truncated()
            && series.vanishes_below(FIRST_COMPARED)?
            && let Some(found) = self.derived(|series| Ode::derive(series)?.first_nonzero()).attempt()?
        {
            crate::fast_path::ran("zero by an equation");
            return Ok(found);
        }
        series.valuation()
    }
}
