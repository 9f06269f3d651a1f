//! Linear recurrences with polynomial coefficients: the sum of p_j(n) a(n - j) is 0.

use std::cell::RefCell;
use std::rc::Rc;

use rug::Integer;

use super::relation::{self, Field, MAX_COLUMNS, Relation};
use super::{Fit, Guess, reproduces};
use crate::algebra::Scalar;
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Attempt, Error, Result};
use crate::eval::Value;
use crate::expr::{Expr, Function, Symbol};
use crate::number::{Number, Sum};
use crate::series::{Series, Supplier};

const MAX_ORDER: usize = 16;
const FEWEST_SPARE: usize = 3;

struct Recurrence {
    /// Each p_j, from its constant term up.
    polynomials: Vec<Vec<Integer>>,
    /// It starts with the terms that the recurrence does not determine.
    terms: RefCell<Vec<Number>>,
}

pub(super) fn find(terms: &[Number], variable: &Symbol) -> Result<Option<Fit>> {
    let mut best: Option<Fit> = None;
    let mut most_columns = MAX_COLUMNS;
    for order in 1..=MAX_ORDER.min(terms.len() / 2) {
        let count = most_columns.min((terms.len() + 1).saturating_sub(order + FEWEST_SPARE));
        if let Some(found) = relation::first(terms, FEWEST_SPARE, |field, terms| columns(field, terms, order, count))? {
            let size = found.coefficients.len();
            if let Some(fit) = solve(found, order, terms, variable).attempt()?.flatten() {
                (best, most_columns) = (Some(fit), size - 1);
            }
        }
    }
    Ok(best)
}

/// n^d a(n - j) for n from `order` on, with j running fastest.
fn columns(field: Field, terms: &[u64], order: usize, count: usize) -> Vec<Vec<u64>> {
    let mut columns: Vec<Vec<u64>> =
        (0..=order).map(|shift| terms[order - shift..terms.len() - shift].to_vec()).collect();
    for lower in 0..count.saturating_sub(order + 1) {
        columns.push((order as u64..).zip(&columns[lower]).map(|(n, &entry)| field.mul_add(n, entry, 0)).collect());
    }
    columns.truncate(count);
    columns
}

fn solve(
    Relation { coefficients, spare }: Relation,
    order: usize,
    terms: &[Number],
    variable: &Symbol,
) -> Result<Option<Fit>> {
    let polynomial = |shift| coefficients.iter().skip(shift).step_by(order + 1).cloned().collect();
    let mut polynomials: Vec<Vec<Integer>> = (0..=order).map(polynomial).collect();
    let Some(leading) = polynomials[0].iter().rfind(|coefficient| !coefficient.is_zero()) else { return Ok(None) };
    if leading.is_negative() {
        polynomials.iter_mut().flatten().for_each(|coefficient| *coefficient *= -1);
    }
    let given = (order..terms.len()).rfind(|&n| at(&polynomials[0], n).is_zero()).map_or(order, |n| n + 1);
    // A formula that must be given most of the terms explains nothing.
    if terms.len() < 2 * given || terms.len() < given + FEWEST_SPARE {
        return Ok(None);
    }
    let reach = polynomials.iter().rposition(|polynomial| polynomial.iter().any(|c| !c.is_zero())).unwrap_or(0);
    let recurrence = Recurrence { polynomials, terms: RefCell::new(terms[..given].to_vec()) };
    let equations = recurrence.equations()?;
    let series = Series::generated(Rc::new(recurrence));
    let description = format!("a recurrence of order {reach} and degree {}", (coefficients.len() - 1) / (order + 1));
    Ok(reproduces(&series, terms)?.then(|| Fit {
        value: Guess::value(equations, series, variable),
        description,
        spare,
    }))
}

fn at(polynomial: &[Integer], n: usize) -> Number {
    polynomial.iter().rev().fold(Integer::new(), |value, coefficient| value * n + coefficient).into()
}

impl Recurrence {
    fn equations(&self) -> Result<Vec<Value>> {
        let n = Expr::from(Symbol::new("n"));
        let term = |index: Expr| Expr::call(Function::Unknown("a".into()), vec![index]);
        let summand = |(shift, polynomial): (i64, &Vec<Integer>)| {
            let sign = if shift == 0 { 1 } else { -1 };
            let monomials = (0..)
                .zip(polynomial)
                .map(|(degree, factor)| n.powi(degree)?.scale(&Integer::from(factor * sign).into()));
            Expr::sum(monomials.collect::<Result<Vec<_>>>()?)?.mul(&term(n.plus(-shift)?)?)
        };
        let summands = (0..).zip(&self.polynomials).map(summand).collect::<Result<Vec<_>>>()?;
        let mut equations =
            vec![Value::equation(summands[0].clone().into(), Expr::sum(summands[1..].to_vec())?.into())];
        for (index, value) in (0..).zip(&*self.terms.borrow()) {
            equations.push(Value::equation(term(Expr::int(index))?.into(), value.clone().into()));
        }
        Ok(equations)
    }
}

impl Supplier<Scalar> for Recurrence {
    fn call(&self, index: i64) -> Result<Scalar> {
        let mut terms = self.terms.borrow_mut();
        for n in terms.len()..=index as usize {
            budget::check()?;
            let mut rest = Sum::default();
            self.polynomials[1..]
                .iter()
                .zip(terms.iter().rev())
                .for_each(|(polynomial, term)| rest.add_product(&at(polynomial, n), term));
            let leading = at(&self.polynomials[0], n);
            if leading.is_zero() {
                return Err(Error::undecided(format_args!("the guessed recurrence does not determine a({n})")));
            }
            terms.push(rest.finish()?.checked_div(&-&leading)?);
        }
        Ok(terms[index as usize].clone().into())
    }
}

impl Trace for Recurrence {
    fn trace(&self, _: &mut Tracer) {}
}
