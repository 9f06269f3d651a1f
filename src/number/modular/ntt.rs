//! The number-theoretic transform. Spectra are in bit-reversed order, where one table of roots
//! serves every length.

use super::field::TWO_ADICITY;
use super::{Field, Lanes};
use crate::number::simd::vectorised;

pub struct Ntt {
    pub field: Field,
    roots: Vec<Lanes>,
    inverse_roots: Vec<Lanes>,
}

impl Ntt {
    pub const LONGEST: usize = 1 << TWO_ADICITY;

    pub fn new(field: Field) -> Self {
        Self { field, roots: vec![Lanes::ONE], inverse_roots: vec![Lanes::ONE] }
    }

    /// Makes ready for lengths up to this power of two.
    pub fn prepare(&mut self, length: usize) {
        let field = self.field;
        while self.roots.len() < length / 2 {
            let known = self.roots.len();
            let root = (known.ilog2() + 2..TWO_ADICITY).fold(field.root, |root, _| field.times(root, root));
            for (table, step) in
                [(&mut self.roots, root), (&mut self.inverse_roots, field.inverse(root).unwrap_or(root))]
            {
                table.extend_from_within(..);
                field.scale_all(&mut table[known..], step);
            }
        }
    }

    /// The first `length` coefficients of a product of polynomials.
    pub fn multiply(&mut self, a: &[Lanes], b: &[Lanes], length: usize) -> Vec<Lanes> {
        let (a, b) = (&a[..a.len().min(length)], &b[..b.len().min(length)]);
        let size = (a.len() + b.len()).saturating_sub(1).next_power_of_two();
        self.prepare(size);
        let mut product = vec![Lanes::ZERO; size];
        self.field.add_products(&mut product, &self.forward(a, size), &self.forward(b, size));
        self.inverse(&mut product);
        product.resize(length, Lanes::ZERO);
        product
    }

    /// The first `length` coefficients of a positive power.
    pub fn power(&mut self, base: &[Lanes], exponent: usize, length: usize) -> Vec<Lanes> {
        (0..exponent.ilog2()).rev().fold(base.to_vec(), |power, bit| {
            let square = self.multiply(&power, &power, length);
            if exponent >> bit & 1 == 1 { self.multiply(&square, base, length) } else { square }
        })
    }

    /// The spectrum of `values`, padded with zeros to a prepared length.
    pub fn forward(&self, values: &[Lanes], length: usize) -> Vec<Lanes> {
        let mut spectrum = Vec::with_capacity(length);
        // While the upper half is zero, a step only copies the lower half.
        let filled = values.len().next_power_of_two();
        for _ in 0..length / filled {
            spectrum.extend_from_slice(values);
            spectrum.resize(spectrum.len() + filled - values.len(), Lanes::ZERO);
        }
        for (index, block) in spectrum.chunks_mut(filled).enumerate() {
            self.forward_block(block, index);
        }
        spectrum
    }

    /// Halves a block until it fits the first-level cache.
    fn forward_block(&self, block: &mut [Lanes], index: usize) {
        let last_half = if block.len() > CACHED { block.len() / 2 } else { 1 };
        forward_steps(&self.field, &self.roots, block, index, last_half);
        if last_half > 1 {
            block.chunks_mut(last_half).zip(2 * index..).for_each(|(half, index)| self.forward_block(half, index));
        }
    }

    pub fn inverse(&self, spectrum: &mut [Lanes]) {
        self.inverse_block(spectrum, 0);
        // For a length n that divides p - 1, the inverse is -(p - 1)/n.
        let scale = self.field.primes().map(|prime| -((prime / spectrum.len() as u64) as f64));
        if spectrum.len() > 1 {
            self.field.scale_all(spectrum, Lanes(scale));
        }
    }

    fn inverse_block(&self, block: &mut [Lanes], index: usize) {
        let first_half = if block.len() > CACHED { block.len() / 2 } else { 1 };
        if first_half > 1 {
            block.chunks_mut(first_half).zip(2 * index..).for_each(|(half, index)| self.inverse_block(half, index));
        }
        inverse_steps(&self.field, &self.inverse_roots, block, index, first_half);
    }
}

const CACHED: usize = 256;

vectorised! {
    fn forward_steps(field: &Field, roots: &[Lanes], block: &mut [Lanes], mut first: usize, last_half: usize) {
        let (field, mut half) = (*field, block.len() / 2);
        while half >= last_half {
            for (pair, &root) in block.chunks_exact_mut(2 * half).zip(&roots[first..]) {
                let (low, high) = pair.split_at_mut(half);
                for (x, y) in low.iter_mut().zip(high) {
                    let (left, right) = (field.reduce(*x), field.mul(*y, root));
                    (*x, *y) = (left + right, left - right);
                }
            }
            (half, first) = (half / 2, first * 2);
        }
    }

    fn inverse_steps(field: &Field, roots: &[Lanes], block: &mut [Lanes], index: usize, mut half: usize) {
        let field = *field;
        while half < block.len() {
            let first = index * (block.len() / (2 * half));
            for (pair, &root) in block.chunks_exact_mut(2 * half).zip(&roots[first..]) {
                let (low, high) = pair.split_at_mut(half);
                for (x, y) in low.iter_mut().zip(high) {
                    (*x, *y) = (field.reduce(*x + *y), field.mul(*x - *y, root));
                }
            }
            half *= 2;
        }
    }
}
