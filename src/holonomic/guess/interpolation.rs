//! Terms that are a polynomial or a rational function of their index. This takes fewer of them than a recurrence does.

use super::relation::{self, Relation};
use super::{Fit, Formula, reproduces};
use crate::algebra::{Dense, ModPrime, Ring, Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::number::Number;
use crate::series::Series;

const MAX_DEGREE: usize = 20;
const FEWEST_SPARE: usize = 3;

pub(super) fn find(terms: &[Number]) -> Result<Option<Fit>> {
    let most_columns = (terms.len() + 1).saturating_sub(FEWEST_SPARE);
    for length in 1..most_columns.min(MAX_DEGREE + 2) {
        // The powers of n for the numerator, and then those times the terms for the denominator.
        let columns = |terms: &[ModPrime]| {
            let column = |place: usize| {
                let (power, is_below) = if place < length { (place, false) } else { (place - length, true) };
                let entry = |(n, term): (i64, &ModPrime)| {
                    let start = if is_below { *term } else { term.in_same_field(1) };
                    (0..power).try_fold(start, |product, _| product.times(&ModPrime::int(n)))
                };
                (0..).zip(terms).map(entry).collect()
            };
            (0..most_columns.min(length + MAX_DEGREE)).map(column).collect()
        };
        let Some(Relation { coefficients, spare }) = relation::first(terms, FEWEST_SPARE, columns)? else { continue };
        let (numer, denom) = coefficients.split_at(length.min(coefficients.len()));
        let (numer, denom) = (Dense::new(numer.to_vec()).scale(&(-1).into())?, Dense::new(denom.to_vec()));
        let formula = Formula::Interpolation { numer: numer.clone(), denom: denom.clone() };
        let value =
            move |n: i64, _| Ok(Number::from(numer.at(&n.into())?).checked_div(&denom.at(&n.into())?.into())?.into());
        let ones = Series::ratio(&Sparse::one(), &Sparse::collect([(0, Scalar::ONE), (1, Scalar::from(-1))])?)?;
        let series = ones.map(value)?;
        if reproduces(&series, terms).attempt()? == Some(true) {
            return Ok(Some(Fit { formula, series, description: "a rational function of the index".into(), spare }));
        }
    }
    Ok(None)
}
