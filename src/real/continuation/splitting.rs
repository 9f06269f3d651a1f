//! Binary splitting for the terms of a recurrence and their moments (Chudnovsky and Chudnovsky, "Computer algebra
//! in the service of mathematical physics and number theory").

use std::mem::swap;
use std::ops::Range;

use super::entry::BlockEntry;
use super::jet::Jet;
use crate::algebra::{Dense, ProductTree, Ring};
use crate::budget;
use crate::error::Result;

/// A leaf has at most so many terms, and entries of about so many bits.
const LEAF_TERMS: u64 = 48;
const LEAF_BITS: f64 = 1500.0;
/// Smaller blocks are not worth another thread.
const THREAD_BITS: f64 = 12_000.0;

/// The terms are `W(m)/(d(1) d(2) ... d(m))`, where `W(m)` is the sum of `b_k(m) W(m - k)` for k from 1 on. With the
/// denominators kept apart, the matrices grow no faster than the terms' numerators.
pub(super) struct TermRule<R> {
    /// d, and then each `b_k`.
    pub polynomials: Vec<Dense<R>>,
    /// How many of the sums of the terms times 1, m, m^2, ... are wanted.
    pub moments: usize,
}

/// A range of terms, as a linear map of the latest W before it, the last one first.
pub(super) struct TermBlock<R> {
    /// The rows that give the latest W after the range.
    next: Vec<Vec<R>>,
    /// The rows that give the moments.
    sums: Vec<Vec<R>>,
    denom: R,
}

fn evaluate<R: BlockEntry>(value: &mut R, polynomial: &Dense<R>, m: u64) {
    value.clear();
    polynomial.coefficients().iter().rev().for_each(|coefficient| value.scale_and_add(m, coefficient));
}

impl<R: BlockEntry> TermRule<R> {
    pub fn order(&self) -> usize {
        self.polynomials.len() - 1
    }

    pub fn rounded(&self, bits: u32) -> Self {
        Self { polynomials: self.polynomials.iter().map(|p| p.map(|c| c.rounded(bits))).collect(), ..*self }
    }

    fn value(&self, place: usize, m: u64) -> R {
        let mut value = R::int(0);
        evaluate(&mut value, &self.polynomials[place], m);
        value
    }

    /// For each of the latest W before m, the factor that makes a term of it: 1, `d(m - 1)`, `d(m - 1) d(m - 2)`, ...
    pub fn scales(&self, m: u64, bits: u32) -> Result<Vec<Jet>> {
        let mut scales = vec![Jet::int(1)];
        for back in 1..self.order() {
            scales.push(scales[back - 1].times(&self.value(0, m - back as u64).to_balls(0, bits))?);
        }
        Ok(scales)
    }

    /// How many terms from m on make a leaf. Fewer than the order would not pay for a product of matrices.
    pub fn leaf_terms(&self, m: u64) -> u64 {
        ((LEAF_BITS / self.bits_per_term(m)) as u64).clamp(1, LEAF_TERMS).max(2 * self.order() as u64 - 1)
    }

    /// An estimate of the base-2 logarithm of the last terms of a block, from those of the latest W before it.
    pub fn size_after(&self, block: &TermBlock<R>, end: u64, latest: &[f64]) -> f64 {
        let scale = self.value(0, end).log2();
        let of_row = |(back, row): (usize, &Vec<R>)| {
            let parts = row.iter().zip(latest).map(|(entry, size)| entry.log2() + size);
            parts.fold(f64::NEG_INFINITY, f64::max) + back as f64 * scale
        };
        block.next.iter().enumerate().map(of_row).fold(f64::NEG_INFINITY, f64::max) - block.denom.log2()
    }

    fn bits_per_term(&self, m: u64) -> f64 {
        let of_polynomial = |(k, polynomial): (usize, &Dense<R>)| {
            let of_term = |(power, c): (usize, &R)| c.length() + power as f64 * ((m + 1) as f64).log2();
            polynomial.terms().map(of_term).fold(1.0, f64::max) / k.max(1) as f64
        };
        self.polynomials.iter().enumerate().map(of_polynomial).fold(1.0, f64::max)
    }

    fn in_turn(&self, range: Range<u64>) -> Result<TermBlock<R>> {
        let order = self.order();
        let unit = |place| (0..order).map(|column| R::int((column == place).into())).collect();
        let (mut next, mut sums): (Vec<Vec<R>>, _) = ((0..order).map(unit).collect(), vec![unit(order); self.moments]);
        let (mut values, mut denom) = (vec![R::int(0); order + 1], R::int(1));
        let (mut scratch, mut weighted, zero) = (R::int(0), R::int(0), R::int(0));
        for m in range {
            values.iter_mut().zip(&self.polynomials).for_each(|(value, polynomial)| evaluate(value, polynomial, m));
            for column in 0..order {
                scratch.clear();
                scratch.add_products(values[1..].iter().zip(next.iter().map(|row| &row[column])))?;
                swap(&mut scratch, &mut next[order - 1][column]);
                let term = &next[order - 1][column];
                for (power, row) in sums.iter_mut().enumerate() {
                    weighted.clear();
                    weighted.scale_and_add(0, term);
                    (0..power).for_each(|_| weighted.scale_and_add(m, &zero));
                    weighted.add_product(&row[column], &values[0])?;
                    swap(&mut weighted, &mut row[column]);
                }
            }
            next.rotate_right(1);
            scratch.clear();
            scratch.add_product(&denom, &values[0])?;
            swap(&mut scratch, &mut denom);
        }
        Ok(TermBlock { next, sums, denom })
    }
}

impl<R: BlockEntry> ProductTree for TermRule<R> {
    type Partial = TermBlock<R>;

    fn leaf(&self, range: &Range<u64>) -> Result<Option<TermBlock<R>>> {
        let count = range.end - range.start;
        let is_short = count <= LEAF_TERMS.max(2 * self.order() as u64) && count <= self.leaf_terms(range.start);
        is_short.then(|| self.in_turn(range.clone())).transpose()
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        (range.end - range.start) as f64 * self.bits_per_term(range.end) > THREAD_BITS
    }

    fn merge(&self, _: &Range<u64>, early: TermBlock<R>, late: TermBlock<R>) -> Result<TermBlock<R>> {
        let (order, length) = (self.order(), early.length() + late.length());
        let rows: Vec<&[R]> = late.next.iter().chain(&late.sums).map(Vec::as_slice).collect();
        let product = (order > 1 && length > THREAD_BITS).then(|| R::matrix_product(&rows, &early.next)).flatten();
        // The entries row by row, and the denominator last.
        let entry = |place: usize| {
            let (row, column) = (place / order, place % order);
            let mut entry = match (rows.get(row), &product) {
                (None, _) => return early.denom.times(&late.denom),
                (_, Some(product)) => product[place].clone(),
                (Some(row), None) => R::dot(row.iter().zip(early.next.iter().map(|early| &early[column])))?,
            };
            if let Some(row) = row.checked_sub(order) {
                entry.add_product(&early.sums[row][column], &late.denom)?;
            }
            Ok(entry)
        };
        let places = 0..order * (order + self.moments) + 1;
        let entries: Vec<R> = if length > 4.0 * THREAD_BITS {
            budget::reserve(places.len() * length as usize / 4)?;
            budget::map(places, entry)?
        } else {
            places.map(entry).collect::<Result<_>>()?
        };
        let mut entries = entries.into_iter();
        let mut rows = |count| (0..count).map(|_| entries.by_ref().take(order).collect()).collect();
        let (next, sums) = (rows(order), rows(self.moments));
        Ok(TermBlock { next, sums, denom: entries.next().expect("the denominator is the last entry") })
    }
}

impl<R: BlockEntry> TermBlock<R> {
    pub fn length(&self) -> f64 {
        self.next[0].iter().map(R::length).fold(self.denom.length(), f64::max)
    }

    /// The moments of its terms to `bits` bits, and the latest W after it to `next_bits`.
    pub fn apply(&self, latest: &[Jet], bits: u32, next_bits: u32) -> Result<(Vec<Jet>, Vec<Jet>)> {
        let scale = -self.denom.log2().clamp(-1e15, 1e15) as i64;
        let (denom, mut latest): (_, Vec<_>) =
            (self.denom.to_balls(scale, bits), latest.iter().map(|w| w.with_bits(bits)).collect());
        // A short vector is multiplied for nothing, so it is better divided last.
        let is_short = latest.iter().flat_map(|w| &w.0).all(|part| part.re.mid().prec() < bits / 8 && part.is_real());
        if !is_short {
            latest = latest.iter().map(|w| w.over(&denom)).collect::<Result<_>>()?;
        }
        let by = |rows: &[Vec<R>], bits| {
            let latest: Vec<_> = latest.iter().map(|w| w.with_bits(bits)).collect();
            let of_row = |row: &Vec<R>| {
                budget::check()?;
                let row: Vec<_> = row.iter().map(|entry| entry.to_balls(scale, bits)).collect();
                let sum = Jet::dot(row.iter().zip(&latest))?;
                if is_short { sum.over(&denom.with_bits(bits)) } else { Ok(sum) }
            };
            rows.iter().map(of_row).collect::<Result<Vec<_>>>()
        };
        Ok((by(&self.sums, bits)?, by(&self.next, next_bits)?))
    }
}
