//! Composition in quasi-linear time, by Kinoshita and Li.
//!
//! f(g(x)) is one coefficient in y of `reversed f(y) / (1 - y g(x))`. Multiplying above and below by
//! the denominator at -x halves the length in x and doubles the degree in y, so each step is a
//! product of the same size.

use std::ops::Range;

use rug::Rational;

use super::bounds::{Denominators, LogMajorant, MARGIN, minimise};
use super::{Batch, HeightBound, Reducible, is_feasible, reconstruct};
use crate::budget;
use crate::error::Result;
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
    let size = length.next_power_of_two();
    ntt.prepare(4 * size);
    let mut denom = vec![Lanes::ZERO; 2 * size];
    denom[0] = Lanes::ONE;
    denom[size..].iter_mut().zip(inner).for_each(|(slot, coefficient)| *slot = -*coefficient);
    let mut composed = top_rows(ntt, outer, denom, size)?;
    composed.truncate(length);
    Ok(composed)
}

/// `denom` has rows of `width` coefficients in x, for the powers of y from 0 to k. Gives the k rows
/// of the quotient that end at the degree of the reversed `outer`.
fn top_rows(ntt: &Ntt, outer: &[Lanes], denom: Vec<Lanes>, width: usize) -> Result<Vec<Lanes>> {
    budget::check()?;
    let size = denom.len() - width;
    if width == 1 {
        return Ok((0..size).rev().map(|index| outer.get(index).copied().unwrap_or_default()).collect());
    }
    // Rows are spread so that a product in x does not reach the next. Neighbours in a spectrum are
    // the values at x and -x.
    let spectrum = ntt.forward(&spread(&denom, width), 4 * size);
    let mut even = neighbour_products(&ntt.field, &spectrum);
    ntt.inverse(&mut even);
    // The top row has wrapped around onto the row 0, which is 1.
    let mut next = gather(&even, width / 2);
    next.extend_from_within(..width / 2);
    next[size] = ntt.field.times(next[size] - Lanes::ONE, Lanes::ONE);
    next[..width / 2].fill(Lanes::ZERO);
    next[0] = Lanes::ONE;
    drop((denom, even));
    let rows = ntt.forward(&spread(&top_rows(ntt, outer, next, width / 2)?, width / 2), 2 * size);
    let mut product = spectrum;
    swap_neighbours_and_scale(&ntt.field, &mut product, &rows);
    ntt.inverse(&mut product);
    Ok(gather(&product[2 * size..], width))
}

fn spread(rows: &[Lanes], width: usize) -> Vec<Lanes> {
    let mut spread = vec![Lanes::ZERO; 2 * rows.len()];
    spread.chunks_mut(2 * width).zip(rows.chunks(width)).for_each(|(wide, row)| wide[..width].copy_from_slice(row));
    spread
}

fn gather(spread: &[Lanes], width: usize) -> Vec<Lanes> {
    let mut rows = Vec::with_capacity(spread.len() / 2 + width);
    spread.chunks(2 * width).for_each(|wide| rows.extend_from_slice(&wide[..width]));
    rows
}

vectorised! {
    fn neighbour_products(field: &Field, spectrum: &[Lanes]) -> Vec<Lanes> {
        let mut products = vec![Lanes::ZERO; spectrum.len() / 2];
        for (product, [a, b]) in products.iter_mut().zip(spectrum.as_chunks().0) {
            *product = field.mul(*a, *b);
        }
        products
    }

    fn swap_neighbours_and_scale(field: &Field, spectrum: &mut [Lanes], factors: &[Lanes]) {
        for ([a, b], &factor) in spectrum.as_chunks_mut().0.iter_mut().zip(factors) {
            (*a, *b) = (field.mul(*b, factor), field.mul(*a, factor));
        }
    }
}
