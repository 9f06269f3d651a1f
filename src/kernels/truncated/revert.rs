//! Reversion by Newton's iteration over composition.

use std::ops::Range;

use rug::Rational;

use super::bounds::{Denominators, LogMajorant, MARGIN};
use super::compose::composition;
use super::{Batch, HeightBound, Reducible, is_feasible, reconstruct};
use crate::error::Result;
use crate::number::modular::{Lanes, Ntt};

/// The inverse of `z unit(z)`, where `unit` starts with 1, divided by z.
///
/// By Lagrange, its coefficient n is that of `unit^-(n+1)`, over n + 1. That is a polynomial of the
/// weight n with integer coefficients.
pub fn revert(unit: &[Rational], wanted: Range<usize>) -> Result<Batch> {
    let (length, denominators, majorant) = (wanted.end, Denominators::of(unit), LogMajorant::of(unit));
    if !is_feasible(&denominators, length) {
        return Ok(None);
    }
    let bound = |run: Range<usize>| {
        // Where the other terms add up to 1/2, the majorant of 1/unit is at most 2.
        let radius = majorant.radius_within(-1.0, run.end - 1);
        let size = |n: usize| (n + 1) as f64 - radius * n as f64;
        HeightBound {
            denominator: denominators.of_products(run.end - 1),
            size: size(run.start).max(size(run.end - 1)) + MARGIN,
        }
    };
    let unit = Reducible::of(unit);
    reconstruct(wanted, bound, |ntt| {
        let Some(unit) = unit.residues(&ntt.field) else { return Ok(None) };
        Ok(Some(inverse(ntt, &[vec![Lanes::ZERO], unit].concat(), length + 1)?.split_off(1)))
    })
}

/// From g with `f(g) = z + e`, the step to `g - e g'` nearly doubles the number of right terms.
fn inverse(ntt: &mut Ntt, series: &[Lanes], length: usize) -> Result<Vec<Lanes>> {
    if length <= 2 {
        return Ok(vec![Lanes::ZERO, Lanes::ONE]);
    }
    let mut known = inverse(ntt, series, length / 2 + 1)?;
    let error = composition(ntt, &series[..length.min(series.len())], &known, length)?.split_off(known.len());
    let slope = ntt.field.ramp(&known[1..], 1, 1);
    known.extend(ntt.multiply(&error, &slope, error.len()).into_iter().map(|correction| -correction));
    Ok(known)
}
