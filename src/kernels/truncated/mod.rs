//! Composition, reversion and iteration of truncated rational series, modulo primes.
//!
//! Each kernel proves a multiple of the denominators and a bound on the sizes of its results, so
//! the number of primes is known beforehand. The fields are independent, and run on all threads.

mod bounds;
mod compose;
mod fexp;
mod flog;
mod revert;

use std::ops::Range;

use rug::{Integer, Rational};

pub use compose::compose;
pub use fexp::fexp;
pub use flog::flog;
pub use revert::revert;

use self::bounds::Denominators;
use crate::budget;
use crate::error::Result;
use crate::number::modular::{Crt, Digits, Field, Lanes, Ntt};
use crate::number::{log2, lowest_terms};

/// The results are rebuilt in this many runs, each with the bound for its last.
const RUNS: usize = 16;

/// The coefficients that were asked for, or nothing if the primes will not do for these inputs.
pub type Batch = Option<Vec<Rational>>;

/// Holds for all coefficients up to some index.
struct HeightBound {
    denominator: Integer,
    /// Of the magnitude, as a binary logarithm.
    size: f64,
}

fn is_feasible(denominators: &Denominators, weight: usize) -> bool {
    denominators.bits(weight) < Field::MOST as f64 * Field::BITS
}

/// Rationals, ready to be reduced in any field.
struct Reducible(Vec<[Digits; 2]>);

impl Reducible {
    fn of(values: &[Rational]) -> Self {
        Self(values.iter().map(|value| [value.numer(), value.denom()].map(Digits::of)).collect())
    }

    /// Nothing, if a denominator is a multiple of one of the primes.
    fn residues(&self, field: &Field) -> Option<Vec<Lanes>> {
        let mut inverses: Vec<_> = self.0.iter().map(|[_, denom]| field.residue(denom)).collect();
        field.invert_all(&mut inverses)?;
        Some(
            self.0
                .iter()
                .zip(inverses)
                .map(|([numer, _], inverse)| field.times(field.residue(numer), inverse))
                .collect(),
        )
    }
}

/// The `wanted` coefficients of a series that `image` computes from the start in any field.
fn reconstruct(
    wanted: Range<usize>,
    bound: impl Fn(Range<usize>) -> HeightBound + Sync,
    image: impl Fn(&mut Ntt) -> Result<Option<Vec<Lanes>>> + Sync,
) -> Result<Batch> {
    let step = wanted.len().div_ceil(RUNS).max(1);
    let runs: Vec<_> = wanted.clone().step_by(step).map(|first| first..wanted.end.min(first + step)).collect();
    let runs = budget::map(runs, |run| {
        let HeightBound { denominator, size } = bound(run.clone());
        Ok((run, Crt::fields_for(log2(&denominator) + size), denominator))
    })?;
    let fields = runs.iter().map(|&(_, fields, _)| fields).max().unwrap_or(0);
    if fields > Field::MOST || wanted.end > Ntt::LONGEST / 8 {
        return Ok(None);
    }
    budget::reserve((fields + 256) * wanted.end * size_of::<Lanes>())?;
    let images = budget::map(0..fields, |index| image(&mut Ntt::new(Field::nth(index))))?;
    let Some(images) = images.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let rebuilt = budget::map(runs, |(run, fields, denominator)| {
        let digits = Digits::of(&denominator);
        let scale = |field: Field| (field, field.residue(&digits));
        let (crt, scales) = (Crt::new(fields), (0..fields).map(Field::nth).map(scale).collect::<Vec<_>>());
        let coefficient = |n: usize| {
            budget::check()?;
            let numerator =
                crt.integer(scales.iter().zip(&images).map(|((field, scale), image)| field.times(image[n], *scale)));
            Ok(lowest_terms(numerator, denominator.clone()))
        };
        run.map(coefficient).collect::<Result<Vec<_>>>()
    })?;
    Ok(Some(rebuilt.into_iter().flatten().collect()))
}
