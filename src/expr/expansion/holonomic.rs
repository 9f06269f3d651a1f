//! The linear equations behind an expansion, and the identities that they prove.

use super::faithful::has_branches;
use super::{Centre, Expansion};
use crate::algebra::{Dense, Scalar};
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::{Expr, Function, Kind, Recurrent, Symbol};
use crate::holonomic::{EFFORT, Ode, OreOperator, Recurrence, with_effort};
use crate::series::Series;

/// Two series are compared this far before an equation is looked for.
const FIRST_COMPARED: i64 = 12;

impl Expansion {
    /// What `derive` makes of the series; or of that of the formula, where a step has hidden how the series is made.
    fn derived<T>(&self, derive: impl Fn(&Series) -> Result<T>) -> Result<T> {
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

    /// The equation with this operator, in the derivatives of `unknown`.
    pub fn differential_form(&self, operator: &OreOperator, unknown: &Expr) -> Result<Expr> {
        let summand = |(order, coefficient): (i64, &Dense<Scalar>)| {
            let arguments = [unknown.clone(), self.variable.clone().into(), Expr::int(order)];
            let derivative = match order {
                0 => unknown.clone(),
                _ => {
                    Expr::call(Function::Unknown("diff".into()), arguments[..if order == 1 { 2 } else { 3 }].to_vec())?
                }
            };
            self.polynomial(&coefficient.to_sparse()?)?.expand()?.mul(&derivative)
        };
        Expr::sum((0..).zip(operator.coefficients()).map(summand).collect::<Result<Vec<_>>>()?)
    }
}

impl Expr {
    /// Both as series, if they are in one evident variable.
    pub fn as_series_beside(&self, other: &Self) -> Result<Option<[Expansion; 2]>> {
        let Some(variable) = Expansion::evident_variable(self.sub(other)?.symbols()) else { return Ok(None) };
        let expansion = |side| Expansion::about(side, variable.clone(), Centre::default()).attempt();
        Ok(expansion(self)?.zip(expansion(other)?).map(<[_; 2]>::from))
    }

    /// What their series say about two closed forms, if anything. `hypergeom` and infinite sums are power series, and
    /// are compared as such. Other functions are equal everywhere if their series are, unless they have branches.
    pub(in crate::expr) fn equals_by_series(&self, other: &Self, undecided: Error) -> Result<bool> {
        let Some([left, right]) =
            self.as_series_beside(other)?.filter(|_| !(self.is_constant() && other.is_constant()))
        else {
            return Err(undecided);
        };
        let difference = left.sub(&right)?;
        let first = difference.derived(|series| Ode::derive(series)?.first_nonzero()).attempt()?;
        match first.map(|first| first.is_none()) {
            Some(true) if ![self, other].iter().any(|side| is_power_series(side, &left.variable)) => {
                if [self, other].iter().all(|side| is_meromorphic(side, &left.variable)) {
                    return Ok(true);
                }
                Err(undecided.with_hint(
                    "their series at 0 are equal, as `series(a) = series(b)` proves, but they have branch cuts",
                ))
            }
            outcome => outcome.ok_or(undecided),
        }
    }
}

fn is_power_series(expr: &Expr, z: &Symbol) -> bool {
    let is_one = |part: &Expr| matches!(part.kind(), Kind::Call(Function::Hypergeometric(_), _) | Kind::Iterated(_));
    expr.parts().into_iter().any(|part| part.has(z) && is_one(part))
}

fn is_meromorphic(expr: &Expr, z: &Symbol) -> bool {
    let is_plain = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) => exponent.is_whole() || !base.has(z),
        Kind::Call(function, _) => matches!(function, Function::Elementary(_)),
        _ => true,
    };
    !has_branches(expr, z) && expr.parts().into_iter().all(|part| !part.has(z) || is_plain(part))
}
