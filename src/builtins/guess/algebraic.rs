//! Equations P(z, y) = 0 for the generating function y. One of degree 1 in y gives a rational function.

use super::relation::{self, Field, MAX_COLUMNS, Relation};
use super::{Fit, Guess, reproduces};
use crate::algebra::{Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::eval::Value;
use crate::expr::{Expansion, Expr, Symbol};
use crate::number::Number;
use crate::series::Series;

const MAX_DEGREE: usize = 10;

/// The coefficients of P, as polynomials in z, from y^0 up.
struct Equation {
    polynomials: Vec<Sparse>,
    size: usize,
    spare: usize,
}

pub(super) fn rational(terms: &[Number], variable: &Symbol) -> Result<Option<Fit>> {
    let Some(Equation { polynomials, spare, .. }) = search(terms, 1, MAX_COLUMNS)? else { return Ok(None) };
    let Some(constant) = polynomials[1].get(0) else { return Ok(None) };
    let scale = if constant.as_number().is_some_and(Number::is_negative) { Scalar::ONE.neg()? } else { Scalar::ONE };
    let (numer, denom) = (polynomials[0].transform(&scale.neg()?, 0, 1)?, polynomials[1].transform(&scale, 0, 1)?);
    let expansion = Expansion::new(Series::ratio(&numer, &denom)?, variable.clone());
    let value = expansion.polynomial(&numer)?.div(&expansion.polynomial(&denom)?)?.into();
    Ok(reproduces(&expansion.series, terms)?.then(|| Fit {
        value,
        description: "a rational generating function".into(),
        spare,
    }))
}

pub(super) fn find(terms: &[Number], variable: &Symbol) -> Result<Option<Fit>> {
    let (mut best, mut most_columns) = (None, MAX_COLUMNS);
    for degree in 1..=MAX_DEGREE {
        if let Some(equation) = search(terms, degree, most_columns)?
            && let Some(fit) = equation.solve(terms, variable).attempt()?.flatten()
        {
            (best, most_columns) = (Some(fit), equation.size - 1);
        }
    }
    Ok(best)
}

fn search(terms: &[Number], degree: usize, most_columns: usize) -> Result<Option<Equation>> {
    // Many more shapes are tried for a true equation, so it takes more to rule out chance.
    let fewest_spare = if degree == 1 { 2 } else { 3 };
    let count = most_columns.min((terms.len() + 1).saturating_sub(fewest_spare));
    let found = relation::first(terms, fewest_spare, |field, terms| columns(field, terms, degree, count))?;
    let Some(Relation { coefficients, spare }) = found else { return Ok(None) };
    let polynomial = |power: usize| {
        let own = coefficients.iter().skip(degree - power).step_by(degree + 1);
        Sparse::collect((0..).zip(own.map(|coefficient| Number::from(coefficient.clone()).into())))
    };
    Ok(Some(Equation {
        polynomials: (0..=degree).map(polynomial).collect::<Result<_>>()?,
        size: coefficients.len(),
        spare,
    }))
}

/// z^i y^k, with k running fastest, and downward.
fn columns(field: Field, terms: &[u64], degree: usize, count: usize) -> Vec<Vec<u64>> {
    let mut columns = vec![(0..terms.len()).map(|n| u64::from(n == 0)).collect::<Vec<_>>()];
    for _ in 0..degree {
        let product = |n: usize| (0..=n).fold(0, |sum, k| field.mul_add(columns[0][k], terms[n - k], sum));
        columns.insert(0, (0..terms.len()).map(product).collect());
    }
    for lower in 0..count.saturating_sub(degree + 1) {
        columns.push([0].iter().chain(&columns[lower]).take(terms.len()).copied().collect());
    }
    columns.truncate(count);
    columns
}

fn start_of(terms: &[Number], count: usize) -> Result<Series> {
    Ok(Series::polynomial(Sparse::collect((0..).zip(terms[..count].iter().map(|term| term.clone().into())))?))
}

impl Equation {
    /// The coefficients of P(z, start + t), from t^0 up.
    fn shifted(&self, start: &Series) -> Result<Vec<Series>> {
        let mut shifted: Vec<_> = self.polynomials.iter().cloned().map(Series::polynomial).collect();
        for done in 0..shifted.len() {
            for power in (done..shifted.len() - 1).rev() {
                shifted[power] = shifted[power].add(&shifted[power + 1].mul(start)?)?;
            }
        }
        Ok(shifted)
    }

    /// Once more terms are given than the order of dP/dy, they single out a branch, and
    /// P(z, start + t) = 0 can be solved for t by iteration.
    fn solve(&self, terms: &[Number], variable: &Symbol) -> Result<Option<Fit>> {
        for given in 1..=terms.len() / 2 {
            let start = start_of(terms, given)?;
            let shifted = self.shifted(&start)?;
            if shifted[1].vanishes_below(given as i64)? {
                continue;
            }
            let rest = Series::recursive(|rest| {
                let t = rest.shift(given as i64)?;
                let higher = shifted[2..]
                    .iter()
                    .try_rfold(Series::constant(Scalar::ZERO), |sum, part| sum.add(part)?.mul(&t))?;
                shifted[0].add(&higher.mul(&t)?)?.div(&shifted[1])?.neg()?.shift(-(given as i64))
            })?;
            let series = start.add(&rest.shift(given as i64)?)?;
            if !reproduces(&series, terms)? {
                break;
            }
            let description = format!("an algebraic equation of degree {}", self.polynomials.len() - 1);
            let value = Guess::value(self.written(terms, given.max(2), variable)?, series, variable);
            return Ok(Some(Fit { value, description, spare: self.spare }));
        }
        Ok(None)
    }

    fn written(&self, terms: &[Number], given: usize, variable: &Symbol) -> Result<Vec<Value>> {
        let start = Expansion::new(start_of(terms, given)?.add(&Series::unknown(given as i64)?)?, variable.clone());
        let y = Expr::from(Symbol::new(if variable.name() == "y" { "w" } else { "y" }));
        let summands =
            (0..).zip(&self.polynomials).map(|(power, polynomial)| start.polynomial(polynomial)?.mul(&y.powi(power)?));
        let left = Expr::sum(summands.collect::<Result<Vec<_>>>()?)?;
        Ok(vec![Value::equation(left.into(), Value::ZERO), Value::equation(y.into(), start.into())])
    }
}
