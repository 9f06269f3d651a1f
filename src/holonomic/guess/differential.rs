//! Algebraic differential equations, after Hebisch and Rubey, "Extended Rate, more GFUN".

use std::collections::BTreeMap;

use super::relation::{self, Columns, Relation};
use super::view::polynomial_of;
use super::{Fit, Formula, reproduces};
use crate::algebra::{Dense, ModPrime, Ring, Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::number::Number;
use crate::series::Series;

/// Of the coefficients, in z.
const MAX_DEGREE: usize = 3;
const FEWEST_SPARE: usize = 3;

/// The orders of the derivatives of y in a product of them, ascending.
pub type Derivatives = Vec<usize>;
/// A polynomial in y and its derivatives.
pub type DifferentialPolynomial = BTreeMap<Derivatives, Sparse>;

pub(super) fn find(terms: &[Number]) -> Result<Option<Fit>> {
    let mut best: Option<Fit> = None;
    for (most_factors, degree) in
        [usize::MAX, 2].into_iter().flat_map(|most| (0..=MAX_DEGREE).map(move |it| (most, it)))
    {
        let products = products(most_factors, degree, terms.len());
        let Some(Relation { coefficients, spare }) =
            relation::first(terms, FEWEST_SPARE, |terms| columns(terms, &products, degree))?
        else {
            continue;
        };
        let factors = coefficients
            .chunks(degree + 1)
            .map(|own| polynomial_of(&own.iter().cloned().map(Number::from).collect::<Vec<_>>()));
        let mut equation: DifferentialPolynomial =
            products.into_iter().zip(factors.collect::<Result<Vec<_>>>()?).collect();
        equation.retain(|_, factor| factor.order().is_some());
        if best.as_ref().is_none_or(|best| spare > best.spare) {
            best = solve(equation, terms, spare).attempt()?.flatten().or(best);
        }
    }
    Ok(best)
}

/// The simplest products, as many as the terms can determine. A derivative of order k weighs k + 1.
fn products(most_factors: usize, degree: usize, terms: usize) -> Vec<Derivatives> {
    fn of_weight(weight: usize, highest: usize, most_factors: usize) -> Vec<Derivatives> {
        if weight == 0 || most_factors == 0 {
            return vec![Vec::new(); usize::from(weight == 0)];
        }
        let ending_in = |order: usize| {
            let before = of_weight(weight - order - 1, order, most_factors - 1);
            before.into_iter().map(move |before| [before, vec![order]].concat())
        };
        (0..=highest.min(weight - 1)).flat_map(ending_in).collect()
    }
    let mut order = 0;
    let fits = |(count, product): &(usize, Derivatives)| {
        order = order.max(highest_order(product));
        count * (degree + 1) + order + FEWEST_SPARE <= terms
    };
    let all = (0..).flat_map(|weight| of_weight(weight, weight, most_factors));
    all.enumerate().take_while(fits).map(|(_, product)| product).collect()
}

fn highest_order(product: &Derivatives) -> usize {
    product.last().copied().unwrap_or(0)
}

/// z^i times each product, with i running fastest.
fn columns(terms: &[ModPrime], products: &[Derivatives], degree: usize) -> Result<Columns> {
    let order = products.iter().map(highest_order).max().unwrap_or(0);
    let rows = terms.len() - order;
    let mut derivatives = vec![Dense::new(terms.to_vec())];
    for lower in 0..order {
        derivatives.push(derivatives[lower].derivative()?);
    }
    let mut columns = Columns::new();
    for product in products {
        let start = |whole: Dense<ModPrime>| Dense::new(whole.coefficients().iter().take(rows).copied().collect());
        let product = product.iter().try_fold(Dense::one(), |product, &k| product.mul(&derivatives[k]).map(start))?;
        let entry = |row: usize, i| row.checked_sub(i).map_or(ModPrime::int(0), |n| product.coefficient(n));
        columns.extend((0..=degree).map(|i| (0..rows).map(|row| entry(row, i)).collect()));
    }
    Ok(columns)
}

/// The same polynomial in t, where y is `start + t`.
fn shifted(equation: &DifferentialPolynomial, start: &Sparse) -> Result<DifferentialPolynomial> {
    let mut shifted = DifferentialPolynomial::new();
    for (product, factor) in equation {
        let mut parts = vec![(Derivatives::new(), factor.clone())];
        for &order in product {
            let known = (0..order).try_fold(start.clone(), |known, _| known.derivative())?;
            for place in 0..parts.len() {
                parts.push((parts[place].0.clone(), parts[place].1.mul(&known)?));
                parts[place].0.push(order);
            }
        }
        for (product, factor) in parts {
            let sum = shifted.entry(product).or_default();
            *sum = sum.add(&factor)?;
        }
    }
    shifted.retain(|_, factor| factor.order().is_some());
    Ok(shifted)
}

fn solve(equation: DifferentialPolynomial, terms: &[Number], spare: usize) -> Result<Option<Fit>> {
    let order = equation.keys().map(highest_order).max().unwrap_or(0);
    for given in order.max(1)..=terms.len() / 2 {
        let start = polynomial_of(&terms[..given])?;
        let Some(rest) = continued(shifted(&equation, &start)?, given as i64, terms.len() as i64)? else { continue };
        let start = Series::polynomial(start);
        let series = start.add(&rest)?;
        let description = format!("an algebraic differential equation of order {order}");
        let formula = Formula::Differential { equation, start: start.add(&Series::unknown(given as i64)?)? };
        return Ok(reproduces(&series, terms)?.then_some(Fit { formula, series, description, spare }));
    }
    Ok(None)
}

/// The solution that starts at the degree `given`, if the equation determines it up to `end`. Its coefficient n is
/// then first met at the degree `n + lag`, times a polynomial in n that the lowest linear terms make.
fn continued(mut equation: DifferentialPolynomial, given: i64, end: i64) -> Result<Option<Series>> {
    let lag_of = |(product, factor): (&Derivatives, &Sparse)| {
        factor.order().unwrap_or(0) + product.iter().map(|&order| given - order as i64).sum::<i64>() - given
    };
    let least_lag = |is_kind: fn(usize) -> bool| equation.iter().filter(|term| is_kind(term.0.len())).map(lag_of).min();
    let lag = least_lag(|factors| factors == 1);
    let Some(lag) = lag.filter(|&lag| least_lag(|factors| factors > 1).is_none_or(|other| other > lag)) else {
        return Ok(None);
    };
    let mut lowest = Vec::new();
    for (product, factor) in equation.iter_mut().filter(|(product, _)| product.len() == 1) {
        let (order, exponent) = (product[0] as i64, lag + product[0] as i64);
        let coefficient = factor.get(exponent).cloned().unwrap_or_default();
        *factor = factor.sub(&Sparse::monomial(coefficient.clone(), exponent))?;
        lowest.push((order, coefficient));
    }
    let indicial = move |n: i64| {
        lowest.iter().try_fold(Scalar::ZERO, |sum, (order, coefficient)| {
            sum.add(&(0..*order).try_fold(coefficient.clone(), |product, k| product.mul(&(n - k).into()))?)
        })
    };
    if (given..end).map(&indicial).collect::<Result<Vec<_>>>()?.iter().any(Scalar::is_zero) {
        return Ok(None);
    }
    let rest = Series::recursive(|rest| {
        let derivative = |order| (0..order).try_fold(rest.shift(given)?, |t, _| t.derivative());
        let summands = equation.iter().map(|(product, factor)| {
            product
                .iter()
                .try_fold(Series::polynomial(factor.clone()), |summand, &order| summand.mul(&derivative(order)?))
        });
        let others = Series::sum(&summands.collect::<Result<Vec<_>>>()?)?.shift(-given - lag)?;
        others.map(move |n, value| value.div(&indicial(given + n)?)?.neg())
    })?;
    rest.shift(given).map(Some)
}
