//! The flow of a vector field, as its Lie series.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use rug::{Integer, Rational};

use super::bounds::{Denominators, LogMajorant, MARGIN};
use super::{Batch, HeightBound, Reducible, is_feasible, reconstruct};
use crate::budget;
use crate::error::Result;
use crate::number::modular::{Lanes, Ntt};

/// The series U with `fexp(z rate(z^stride)) = z U(z^stride)`, where `rate` starts with 0.
///
/// The term j is an integer polynomial over j!, and the weight n takes at most `n/order` terms.
/// While the majorant of the rate is below 1, its flow keeps a disc within e times its radius.
pub fn fexp(rate: &[Rational], stride: usize, wanted: Range<usize>) -> Result<Batch> {
    let (length, denominators, majorant) = (wanted.end, Denominators::of(rate), LogMajorant::of(rate));
    let order = rate.iter().position(|value| *value != 0).filter(|_| is_feasible(&denominators, length));
    let Some(order) = order else { return Ok(None) };
    let bound = |run: Range<usize>| {
        let last = run.end - 1;
        let radius = majorant.radius_within(-0.1, last) - LOG2_E * stride as f64;
        let size = MARGIN - (radius * last as f64).min(radius * run.start as f64);
        HeightBound {
            denominator: denominators.of_products(last) * Integer::from(Integer::factorial((last / order) as u32)),
            size,
        }
    };
    let rate = Reducible::of(rate);
    reconstruct(wanted, bound, |ntt| {
        rate.residues(&ntt.field).map_or(Ok(None), |rate| sum(ntt, &rate[order..], stride, order, length))
    })
}

/// `rate` and each term are kept without their leading zeros.
fn sum(ntt: &mut Ntt, rate: &[Lanes], stride: usize, order: usize, length: usize) -> Result<Option<Vec<Lanes>>> {
    let field = ntt.field;
    let mut reciprocals = field.ramp(&vec![Lanes::ONE; length], 1, 1);
    if field.invert_all(&mut reciprocals).is_none() {
        return Ok(None);
    }
    let (mut flow, mut term, mut weight) = (vec![Lanes::ZERO; length], vec![Lanes::ONE], Lanes::ONE);
    flow[0] = Lanes::ONE;
    for (start, reciprocal) in (order..length).step_by(order).zip(reciprocals) {
        budget::check()?;
        term = ntt.multiply(&field.ramp(&term, 1 + stride * (start - order), stride), rate, length - start);
        weight = field.times(weight, reciprocal);
        field.add_multiple(&mut flow[start..], &term, weight);
    }
    Ok(Some(flow))
}
