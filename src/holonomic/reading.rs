//! Coefficients of a series. For far ones, its recurrence is looked for unasked.

use std::cell::{Cell, RefCell};

use super::recurrence::Unrolled;
use super::{EFFORT, Recurrence};
use crate::algebra::{Scalar, Sparse};
use crate::budget;
use crate::error::{Attempt, Result};
use crate::series::{Series, Shape};

/// A polynomial of a higher degree is kept out of an equation, which would take that many initial values.
const HIGHEST_DEGREE: i64 = 100;
/// A jump costs about as much as so many coefficients, so after many jumps the series is read in order.
const COEFFICIENTS_PER_JUMP: i64 = 200;
/// What looking for an equation may cost, for each coefficient that it would spare.
const EFFORT_PER_COEFFICIENT: u64 = 200;

/// What is kept with a series that has been asked for a far coefficient.
#[derive(Default)]
struct Jumps {
    /// The terms of its recurrence.
    terms: RefCell<Option<Unrolled>>,
    /// The most that a search for that has had.
    effort: Cell<u64>,
    count: Cell<i64>,
    /// The index of the last request.
    last: Cell<i64>,
}

/// As [`Series::coefficient`], with a jump where that pays.
pub fn coefficient(series: &Series, n: i64) -> Result<Scalar> {
    let n = Sparse::exponent(n, 1, 0)?;
    let far = series.distance_if_far(n).map(|distance| jump(series, n, distance)).transpose()?;
    far.flatten().map_or_else(|| series.coefficient(n), Ok)
}

/// As [`Series::coefficients`], with a jump to the first where that pays.
pub fn coefficients(series: &Series, first: i64, last: i64) -> Result<Vec<Scalar>> {
    match series.distance_if_far(first) {
        Some(distance) if (0..distance).contains(&last.saturating_sub(first)) && series.as_ratio().is_none() => {
            let mut jumps =
                (first..=last).map(|n| jump(series, Sparse::exponent(n, 1, 0)?, distance).map(|found| (n, found)));
            let mut found = Vec::new();
            while let Some((n, next)) = jumps.next().transpose()? {
                match next {
                    Some(coefficient) => found.push(coefficient),
                    None => return Ok([found, series.coefficients(n, last)?].concat()),
                }
            }
            Ok(found)
        }
        _ => series.coefficients(first, last),
    }
}

fn jump(series: &Series, n: i64, distance: i64) -> Result<Option<Scalar>> {
    let exact = if let Some(Shape::Residues(exact)) = series.shape() { exact } else { series.clone() };
    // A rational function has a jump of its own.
    let Some(jumps) = exact.remark::<Jumps>().filter(|_| exact.as_ratio().is_none()) else { return Ok(None) };
    let is_next = (1..COEFFICIENTS_PER_JUMP).contains(&(n - jumps.last.replace(n))) && series.modulus().is_none();
    if is_next && let Some(terms) = &mut *jumps.terms.borrow_mut() {
        return terms.seek(n as usize).map(Some);
    }
    jumps.count.set(jumps.count.get() + 1);
    if jumps.count.get().saturating_mul(COEFFICIENTS_PER_JUMP) > distance {
        return Ok(None);
    } else if let Some(Shape::Sum(polynomial, terms)) = series.shape()
        && let Some(found) = by_parts(&polynomial, &terms, n)?
    {
        return Ok(Some(found));
    }
    let effort = EFFORT.min((distance as u64).saturating_mul(EFFORT_PER_COEFFICIENT));
    if jumps.terms.borrow().is_none() && effort > 2 * jumps.effort.get() {
        jumps.effort.set(effort);
        jumps.terms.replace(quickest(&exact, effort, distance as usize / 2)?.map(|found| found.terms()));
    }
    let Some(terms) = &*jumps.terms.borrow() else { return Ok(None) };
    crate::fast_path::ran("far coefficient");
    match series.modulus() {
        Some(modulus) => terms.recurrence().far_residue(n as usize, modulus),
        None => terms.recurrence().term(n as usize).map(Some),
    }
}

/// The coefficient of a sum from those of its parts, if their equations are the better ones.
fn by_parts(polynomial: &Sparse, terms: &[(Sparse, Series)], n: i64) -> Result<Option<Scalar>> {
    let is_high = |part: &Sparse| part.degree() > Some(HIGHEST_DEGREE);
    let mut total = polynomial.get(n).cloned().unwrap_or_default();
    if terms.len() == 1 || terms.iter().any(|(monomial, _)| is_high(monomial)) {
        for (monomial, term) in terms {
            for (shift, scale) in monomial.terms() {
                total = total.add(&budget::deeper(|| coefficient(term, n - shift))?.mul(scale)?)?;
            }
        }
    } else if is_high(polynomial) {
        let rest = terms.iter().map(|(monomial, term)| term.mul(&Series::polynomial(monomial.clone())));
        let rest = Series::sum(&rest.collect::<Result<Vec<_>>>()?)?;
        total = total.add(&budget::deeper(|| coefficient(&rest, n))?)?;
    } else {
        return Ok(None);
    }
    Ok(Some(total))
}

/// The recurrence of a series that is best for a jump.
fn quickest(series: &Series, effort: u64, most_initial: usize) -> Result<Option<Recurrence>> {
    let found = budget::within(effort, || Recurrence::derive_within(series, most_initial)).attempt()?.flatten();
    match found {
        Some(found) if found.operator().degree() > 0 => {
            let better = || found.with_constant_coefficients()?.map_or_else(|| found.least(), Ok);
            Ok(budget::within(effort, better)?.or(Some(found)))
        }
        found => Ok(found),
    }
}
