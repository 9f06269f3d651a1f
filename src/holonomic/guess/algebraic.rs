//! Equations P(z, y) = 0 for the generating function y. One of degree 1 in y gives a rational function.

use super::relation::{self, Columns, MAX_COLUMNS, Relation};
use super::view::polynomial_of;
use super::{Fit, Formula, reproduces};
use crate::algebra::{Dense, ModPrime, Ring, Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::number::Number;
use crate::series::Series;

const MAX_DEGREE: usize = 10;

/// The coefficients of P, as polynomials in z, from y^0 up.
struct Curve {
    polynomials: Vec<Sparse>,
    size: usize,
    spare: usize,
}

pub(super) fn rational(terms: &[Number]) -> Result<Option<Fit>> {
    let Some(Curve { polynomials, spare, .. }) = search(terms, 1, MAX_COLUMNS)? else { return Ok(None) };
    let Some(constant) = polynomials[1].get(0) else { return Ok(None) };
    let scale = if constant.as_number().is_some_and(Number::is_negative) { Scalar::ONE.neg()? } else { Scalar::ONE };
    let (numer, denom) = (polynomials[0].transform(&scale.neg()?, 0, 1)?, polynomials[1].transform(&scale, 0, 1)?);
    let (series, description) = (Series::ratio(&numer, &denom)?, "a rational generating function".into());
    let formula = Formula::Rational { numer, denom };
    Ok(reproduces(&series, terms)?.then_some(Fit { formula, series, description, spare }))
}

pub(super) fn find(terms: &[Number]) -> Result<Option<Fit>> {
    let (mut best, mut most_columns) = (None, MAX_COLUMNS);
    for degree in 1..=MAX_DEGREE {
        if let Some(equation) = search(terms, degree, most_columns)?
            && let Some(fit) = equation.solve(terms).attempt()?.flatten()
        {
            (best, most_columns) = (Some(fit), equation.size - 1);
        }
    }
    Ok(best)
}

fn search(terms: &[Number], degree: usize, most_columns: usize) -> Result<Option<Curve>> {
    // Many more shapes are tried for a true equation, so it takes more to rule out chance.
    let fewest_spare = if degree == 1 { 2 } else { 3 };
    let count = most_columns.min((terms.len() + 1).saturating_sub(fewest_spare));
    let found = relation::first(terms, fewest_spare, |terms| columns(terms, degree, count))?;
    let Some(Relation { coefficients, spare }) = found else { return Ok(None) };
    let polynomial = |power: usize| {
        let own = coefficients.iter().skip(degree - power).step_by(degree + 1);
        Sparse::collect((0..).zip(own.map(|coefficient| Number::from(coefficient.clone()).into())))
    };
    Ok(Some(Curve {
        polynomials: (0..=degree).map(polynomial).collect::<Result<_>>()?,
        size: coefficients.len(),
        spare,
    }))
}

/// z^i y^k, with k running fastest, and downward.
fn columns(terms: &[ModPrime], degree: usize, count: usize) -> Result<Columns> {
    let start = |power: &Dense<ModPrime>| (0..terms.len()).map(|n| power.coefficient(n)).collect::<Vec<_>>();
    let (y, mut columns) = (Dense::new(terms.to_vec()), vec![start(&Dense::one())]);
    for _ in 0..degree {
        columns.insert(0, start(&Dense::new(columns[0].clone()).mul(&y)?));
    }
    for lower in 0..count.saturating_sub(degree + 1) {
        columns.push([ModPrime::int(0)].iter().chain(&columns[lower]).take(terms.len()).copied().collect());
    }
    columns.truncate(count);
    Ok(columns)
}

impl Curve {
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
    fn solve(&self, terms: &[Number]) -> Result<Option<Fit>> {
        for given in 1..=terms.len() / 2 {
            let start = Series::polynomial(polynomial_of(&terms[..given])?);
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
            let start = Series::polynomial(polynomial_of(&terms[..given.max(2)])?)
                .add(&Series::unknown(given.max(2) as i64)?)?;
            let formula = Formula::Algebraic { polynomials: self.polynomials.clone(), start };
            return Ok(Some(Fit { formula, series, description, spare: self.spare }));
        }
        Ok(None)
    }
}
