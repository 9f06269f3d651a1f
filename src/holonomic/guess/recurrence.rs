//! Linear recurrences with polynomial coefficients: the sum of p_j(n) a(n - j) is 0.

use super::relation::{self, Columns, MAX_COLUMNS, Relation};
use super::{Fit, Formula, reproduces};
use crate::algebra::{Dense, ModPrime, Ring};
use crate::error::{Attempt, Result};
use crate::holonomic::{Action, OreOperator, Recurrence};
use crate::number::Number;

const MAX_ORDER: usize = 16;
const FEWEST_SPARE: usize = 3;

pub(super) fn find(terms: &[Number]) -> Result<Option<Fit>> {
    let mut best: Option<Fit> = None;
    let mut most_columns = MAX_COLUMNS;
    for order in 1..=MAX_ORDER.min(terms.len() / 2) {
        let count = most_columns.min((terms.len() + 1).saturating_sub(order + FEWEST_SPARE));
        if let Some(found) = relation::first(terms, FEWEST_SPARE, |terms| columns(terms, order, count))? {
            let size = found.coefficients.len();
            if let Some(fit) = solve(found, order, terms).attempt()?.flatten() {
                (best, most_columns) = (Some(fit), size - 1);
            }
        }
    }
    Ok(best)
}

/// n^d a(n - j) for n from `order` on, with j running fastest.
fn columns(terms: &[ModPrime], order: usize, count: usize) -> Result<Columns> {
    let mut columns: Columns = (0..=order).map(|shift| terms[order - shift..terms.len() - shift].to_vec()).collect();
    for lower in 0..count.saturating_sub(order + 1) {
        let entries = (order as i64..).zip(&columns[lower]).map(|(n, entry)| entry.times(&ModPrime::int(n)));
        columns.push(entries.collect::<Result<_>>()?);
    }
    columns.truncate(count);
    Ok(columns)
}

fn solve(Relation { coefficients, spare }: Relation, order: usize, terms: &[Number]) -> Result<Option<Fit>> {
    let polynomial = |shift| Dense::new(coefficients.iter().skip(shift).step_by(order + 1).cloned().collect());
    let sign = polynomial(0).leading().signum();
    if sign.is_zero() {
        return Ok(None);
    }
    let polynomials = (0..=order).map(|shift| polynomial(shift).scale(&sign)).collect::<Result<Vec<_>>>()?;
    let leading = (0..terms.len()).map(|n| polynomials[0].at(&n.into())).collect::<Result<Vec<_>>>()?;
    let given = leading.iter().rposition(Ring::is_zero).map_or(order, |n| order.max(n + 1));
    // A formula that must be given most of the terms explains nothing.
    if terms.len() < 2 * given || terms.len() < given + FEWEST_SPARE {
        return Ok(None);
    }
    let reach = polynomials.iter().rposition(|polynomial| !polynomial.is_zero()).unwrap_or(0);
    let coefficients_up = polynomials[..=reach].iter().rev().map(Dense::of_integers).collect();
    let operator = OreOperator::new(Action::Shift, coefficients_up).translated(&(reach as i64).into())?;
    let recurrence = Recurrence::unchecked(operator, terms[..given].iter().map(|term| term.clone().into()).collect());
    let (series, formula) = (recurrence.series(), Formula::Recurrence(recurrence));
    let description = format!("a recurrence of order {reach} and degree {}", (coefficients.len() - 1) / (order + 1));
    Ok(reproduces(&series, terms)?.then_some(Fit { formula, series, description, spare }))
}
