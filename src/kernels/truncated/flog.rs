//! The logarithm under composition, from Julia's equation `L(f) = f' L`.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use rug::{Integer, Rational};

use super::bounds::{Denominators, LogMajorant, MARGIN};
use super::{Batch, HeightBound, Reducible, is_feasible, reconstruct};
use crate::budget;
use crate::error::Result;
use crate::number::modular::{Lanes, Ntt};

/// The series L with `flog(z unit(z^stride)) = z L(z^stride)`, where `unit` starts with 1.
///
/// With R the composition with f, the logarithm is the sum of `±(R - 1)^j z / j`, in which the weight
/// n takes at most `n/order` terms. Each is an integer polynomial, below the j-th iterate of the
/// majorant. That iterate keeps a disc within e times its radius if each step adds at most 1/j.
pub fn flog(unit: &[Rational], stride: usize, wanted: Range<usize>) -> Result<Batch> {
    let (length, denominators, majorant) = (wanted.end, Denominators::of(unit), LogMajorant::of(unit));
    let order = (1..unit.len()).find(|&n| unit[n] != 0).filter(|_| is_feasible(&denominators, length));
    let Some(order) = order else { return Ok(None) };
    let bound = |run: Range<usize>| {
        let (last, steps) = (run.end - 1, (run.end - 1) / order + 2);
        let radius = majorant.radius_within(-(steps as f64).log2(), last) - LOG2_E * stride as f64;
        let size = (steps as f64).log2() - (radius * last as f64).min(radius * run.start as f64) + MARGIN;
        let divisors = (1..=steps as u32).fold(Integer::from(1), Integer::lcm_u);
        HeightBound { denominator: denominators.of_products(last) * divisors, size }
    };
    let unit = Reducible::of(unit);
    reconstruct(wanted, bound, |ntt| {
        unit.residues(&ntt.field).map_or(Ok(None), |unit| solve(ntt, &unit, stride, order, length))
    })
}

/// Each coefficient of L adds its multiple of `f^k - z^k f'` to the residual, and is the one that
/// clears the first term there.
fn solve(ntt: &mut Ntt, unit: &[Lanes], stride: usize, order: usize, length: usize) -> Result<Option<Vec<Lanes>>> {
    let field = ntt.field;
    let mut pivots = field.ramp(&vec![-unit[order]; length], stride, stride);
    if field.invert_all(&mut pivots).is_none() {
        return Ok(None);
    }
    let (slope, step) = (field.ramp(unit, 1, stride), ntt.power(unit, stride, length));
    let mut power = ntt.power(unit, 1 + stride * order, length);
    let (mut logarithm, mut residual) = (vec![Lanes::ZERO; length], vec![Lanes::ZERO; length + order]);
    for n in order..length {
        budget::check()?;
        logarithm[n] = if n == order { unit[n] } else { field.times(residual[n + order], pivots[n - order - 1]) };
        field.add_multiple(&mut residual[n..], &power, logarithm[n]);
        field.add_multiple(&mut residual[n..], &slope, -logarithm[n]);
        power = ntt.multiply(&power, &step, length + order - n - 1);
    }
    Ok(Some(logarithm))
}
