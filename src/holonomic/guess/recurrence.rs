//! Linear recurrences with polynomial coefficients: the sum of p_j(n) a(n - j) is 0.

use std::cell::RefCell;
use std::rc::Rc;

use super::relation::{self, Columns, MAX_COLUMNS, Relation};
use super::{Fit, Formula, reproduces};
use crate::algebra::{Dense, ModPrime, Ring, Scalar};
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Attempt, Error, Result};
use crate::number::{Number, Sum};
use crate::series::{Series, Supplier};

const MAX_ORDER: usize = 16;
const FEWEST_SPARE: usize = 3;

struct Unrolling {
    polynomials: Vec<Dense>,
    /// It starts with the terms that the recurrence does not determine.
    terms: RefCell<Vec<Number>>,
}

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
    let unrolling = Unrolling { polynomials: polynomials.clone(), terms: RefCell::new(terms[..given].to_vec()) };
    let (formula, series) =
        (Formula::Recurrence { polynomials, given: terms[..given].to_vec() }, Series::generated(Rc::new(unrolling)));
    let description = format!("a recurrence of order {reach} and degree {}", (coefficients.len() - 1) / (order + 1));
    Ok(reproduces(&series, terms)?.then_some(Fit { formula, series, description, spare }))
}

impl Supplier<Scalar> for Unrolling {
    fn call(&self, index: i64) -> Result<Scalar> {
        let mut terms = self.terms.borrow_mut();
        for n in terms.len()..=index as usize {
            budget::check()?;
            let mut rest = Sum::default();
            for (polynomial, term) in self.polynomials[1..].iter().zip(terms.iter().rev()) {
                rest.add_product(&polynomial.at(&n.into())?.into(), term);
            }
            let leading = Number::from(self.polynomials[0].at(&n.into())?);
            if leading.is_zero() {
                return Err(Error::undecided(format_args!("the guessed recurrence does not determine a({n})")));
            }
            terms.push(rest.finish()?.checked_div(&-&leading)?);
        }
        Ok(terms[index as usize].clone().into())
    }
}

impl Trace for Unrolling {
    fn trace(&self, _: &mut Tracer) {}
}
