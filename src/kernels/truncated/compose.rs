//! Composition in quasi-linear time, by Kinoshita and Li.
//!
//! f(g(x)) is one coefficient in y of `reversed f(y) / (1 - y g(x))`. Multiplying above and below by
//! the denominator at -x halves the length in x and doubles the degree in y, so each step is a
//! product of the same size.

use std::ops::Range;

use rug::Rational;

use super::bounds::{Denominators, LogMajorant, MARGIN};
use super::{Batch, HeightBound, Reducible, is_feasible, reconstruct};
use crate::budget;
use crate::error::Result;
use crate::number::minimise;
use crate::number::modular::{Field, Lanes, Ntt};
use crate::number::simd::vectorised;

/// `outer(z^order unit(z))`, where `unit` starts with 1.
pub fn compose(outer: &[Rational], order: usize, unit: &[Rational], wanted: Range<usize>) -> Result<Batch> {
    let (length, denominators, majorants) =
        (wanted.end, [outer, unit].map(Denominators::of), [outer, unit].map(LogMajorant::of));
    if !is_feasible(&denominators[1], length) {
        return Ok(None);
    }
    let bound = |run: Range<usize>| {
        let last = run.end - 1;
        let value =
            |radius: f64| majorants[0].at(radius * order as f64 + majorants[1].at(radius, 0, last), 0, last / order);
        let guess = majorants[1].natural_radius(last).min(majorants[0].natural_radius(last / order) / order as f64);
        let radius = minimise(|radius| value(radius) - radius * last as f64, guess, 16.0);
        let size = value(radius) - (radius * last as f64).min(radius * run.start as f64) + MARGIN;
        HeightBound { denominator: denominators[1].with_outer(&denominators[0], order, last), size }
    };
    let outer = Reducible::of(outer);
    let unit = Reducible::of(unit);
    reconstruct(wanted, bound, |ntt| {
        let Some((outer, unit)) = outer.residues(&ntt.field).zip(unit.residues(&ntt.field)) else { return Ok(None) };
        composition(ntt, &outer, &[vec![Lanes::ZERO; order], unit].concat(), length).map(Some)
    })
}

/// The first `length` coefficients of `outer(inner)`, where `inner` has no constant term.
pub(super) fn composition(ntt: &mut Ntt, outer: &[Lanes], inner: &[Lanes], length: usize) -> Result<Vec<Lanes>> {
    ntt.prepare(2 * length.next_power_of_two());
    let mut denom = vec![Lanes::ZERO; 2 * length];
    denom.chunks_mut(2).zip(inner).for_each(|(column, coefficient)| column[1] = -*coefficient);
    denom[0] = Lanes::ONE;
    top_rows(ntt, outer, denom, 2)
}

/// `denom` has a column for each power of x, with the powers of y up to half its height. Gives that half as many
/// rows of the quotient, which end at the degree of the reversed `outer`.
fn top_rows(ntt: &Ntt, outer: &[Lanes], denom: Vec<Lanes>, height: usize) -> Result<Vec<Lanes>> {
    budget::check()?;
    let width = denom.len() / height;
    if width == 1 {
        return Ok((0..height / 2).rev().map(|index| outer.get(index).copied().unwrap_or_default()).collect());
    }
    let points = Ntt::points_for(2 * width);
    let mut spectrum = ntt.forward_grid(denom, height, points);
    let even = ntt.inverse_grid(neighbour_products(&ntt.field, &spectrum, height), height, width.div_ceil(2));
    // The top row has wrapped around onto the row 0. That is 0, but in the first column, which is just 1.
    let mut next = vec![Lanes::ZERO; 2 * even.len()];
    next[0] = Lanes::ONE;
    for (tall, column) in next.chunks_mut(2 * height).zip(even.chunks(height)).skip(1) {
        tall[1..height].copy_from_slice(&column[1..]);
        tall[height] = column[0];
    }
    drop(even);
    let rows = ntt.forward_grid(top_rows(ntt, outer, next, 2 * height)?, height, points / 2);
    swap_neighbours_and_scale(&ntt.field, &mut spectrum, &rows, height);
    let product = ntt.inverse_grid(spectrum, height, width);
    let mut top = Vec::with_capacity(points * height / 2);
    product.chunks(height).for_each(|column| top.extend_from_slice(&column[height / 2..]));
    Ok(top)
}

vectorised! {
    /// Neighbouring columns of a spectrum are the values at x and -x.
    fn neighbour_products(field: &Field, spectrum: &[Lanes], height: usize) -> Vec<Lanes> {
        let (field, mut products) = (*field, Vec::with_capacity((spectrum.len() / 2).next_power_of_two()));
        for pair in spectrum.chunks(2 * height) {
            for (a, b) in pair.iter().zip(&pair[height..]) {
                products.push(field.mul(*a, *b));
            }
        }
        products
    }

    fn swap_neighbours_and_scale(field: &Field, spectrum: &mut [Lanes], factors: &[Lanes], height: usize) {
        let field = *field;
        for (pair, factors) in spectrum.chunks_mut(2 * height).zip(factors.chunks(height)) {
            let (left, right) = pair.split_at_mut(height);
            for ((a, b), &factor) in left.iter_mut().zip(right).zip(factors) {
                (*a, *b) = (field.mul(*b, factor), field.mul(*a, factor));
            }
        }
    }
}
