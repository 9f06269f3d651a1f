//! The number-theoretic transform. Spectra are in bit-reversed order, where one table of roots
//! serves every length.

use super::field::TWO_ADICITY;
use super::{Field, Lanes};
use crate::budget;
use crate::number::simd::{quarters, vectorised};

pub struct Ntt {
    pub field: Field,
    roots: Vec<Lanes>,
    inverse_roots: Vec<Lanes>,
    /// Whether long work is spread over threads. Where many fields run side by side, it is not.
    is_alone: bool,
}

impl Ntt {
    pub const LONGEST: usize = 1 << TWO_ADICITY;

    pub fn new(field: Field) -> Self {
        Self { field, roots: vec![Lanes::ONE], inverse_roots: vec![Lanes::ONE], is_alone: false }
    }

    /// For a field that has the threads to itself.
    pub fn alone(field: Field) -> Self {
        Self { is_alone: true, ..Self::new(field) }
    }

    /// Runs `work` on each part of this length, with its number.
    pub fn for_parts(&self, values: &mut [Lanes], length: usize, work: impl Fn(&mut [Lanes], usize) + Sync) {
        let each = |values: &mut [Lanes], first: usize| {
            values.chunks_mut(length).zip(first..).for_each(|(part, number)| work(part, number));
        };
        if self.is_alone && values.len() >= THREAD_LENGTH.max(2 * length) {
            let half = values.len() / length / 2;
            let (low, high) = values.split_at_mut(half * length);
            budget::join(|| each(low, 0), || each(high, half));
        } else {
            each(values, 0);
        }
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
                table[known..].iter_mut().for_each(|root| *root = field.times(*root, step));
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
        self.for_parts(&mut spectrum, filled, |block, index| self.forward_block(block, index, 1));
        spectrum
    }

    pub fn inverse(&self, spectrum: &mut [Lanes]) {
        self.inverse_block(spectrum, 0, 1);
        if spectrum.len() > 1 {
            self.field.scale_all(spectrum, self.reciprocal_of(spectrum.len()));
        }
    }

    /// For a length n above 1 that divides p - 1, the inverse is -(p - 1)/n.
    pub(super) fn reciprocal_of(&self, length: usize) -> Lanes {
        Lanes(self.field.primes().map(|prime| if length > 1 { -((prime >> length.ilog2()) as f64) } else { 1.0 }))
    }

    /// The block with this index holds a polynomial modulo `x^length - root^2`.
    pub(super) fn root(&self, index: usize) -> Lanes {
        self.roots[index]
    }

    /// Splits a block into parts of `unit` values. It is quartered until it fits the first-level cache.
    pub(super) fn forward_block(&self, block: &mut [Lanes], index: usize, unit: usize) {
        let part = cached_part(block, unit);
        forward_steps(&self.field, &self.roots, block, index, part);
        if part > unit {
            self.for_parts(block, part, |part, number| self.forward_block(part, 4 * index + number, unit));
        }
    }

    /// Undoes [`Self::forward_block`], but for a factor: the number of parts.
    pub(super) fn inverse_block(&self, block: &mut [Lanes], index: usize, unit: usize) {
        let part = cached_part(block, unit);
        if part > unit {
            self.for_parts(block, part, |part, number| self.inverse_block(part, 4 * index + number, unit));
        }
        inverse_steps(&self.field, &self.inverse_roots, block, index, part);
    }
}

const CACHED: usize = 256;
const THREAD_LENGTH: usize = 1 << 13;

fn cached_part(block: &[Lanes], unit: usize) -> usize {
    if block.len() > CACHED { unit.max(block.len() / 4) } else { unit }
}

/// Two steps at a time, which need only one reduction.
#[inline(always)]
fn split(field: Field, roots: &[Lanes], block: &mut [Lanes], mut first: usize, unit: usize) {
    let mut length = block.len();
    if (length / unit).ilog2() % 2 == 1 {
        let ((low, high), root) = (block.split_at_mut(length / 2), roots[first]);
        for (x, y) in low.iter_mut().zip(high) {
            let (left, right) = (field.reduce(*x), field.mul(*y, root));
            (*x, *y) = (left + right, left - right);
        }
        (length, first) = (length / 2, first * 2);
    }
    while length > unit {
        let roots = roots[first..].iter().zip(roots[2 * first..].as_chunks().0);
        for (part, (&root, &[low_root, high_root])) in block.chunks_exact_mut(length).zip(roots) {
            for [a, b, c, d] in quarters(part) {
                let (x, y, z) = (field.reduce(*a), field.mul(*c, root), field.mul(*d, root));
                let (low, high) = (field.mul(*b + z, low_root), field.mul(*b - z, high_root));
                (*a, *b, *c, *d) = (x + y + low, x + y - low, x - y + high, x - y - high);
            }
        }
        (length, first) = (length / 4, first * 4);
    }
}

#[inline(always)]
fn merge(field: Field, roots: &[Lanes], block: &mut [Lanes], index: usize, mut length: usize) {
    while 4 * length <= block.len() {
        length *= 4;
        let first = index * (block.len() / length);
        let roots = roots[first..].iter().zip(roots[2 * first..].as_chunks().0);
        for (part, (&root, &[low_root, high_root])) in block.chunks_exact_mut(length).zip(roots) {
            for [a, b, c, d] in quarters(part) {
                let (x, y) = (*a + *b, *c + *d);
                let (low, high) = (field.mul(*a - *b, low_root), field.mul(*c - *d, high_root));
                (*a, *b, *c, *d) =
                    (field.reduce(x + y), low + high, field.mul(x - y, root), field.mul(low - high, root));
            }
        }
    }
    if length < block.len() {
        let ((low, high), root) = (block.split_at_mut(length), roots[index]);
        for (x, y) in low.iter_mut().zip(high) {
            (*x, *y) = (field.reduce(*x + *y), field.mul(*x - *y, root));
        }
    }
}

// Each is compiled twice, so that no loop asks which arithmetic it has.
vectorised! {
    fn forward_steps(field: &Field, roots: &[Lanes], block: &mut [Lanes], index: usize, unit: usize) {
        match field.is_fused {
            true => split(Field { is_fused: true, ..*field }, roots, block, index, unit),
            false => split(*field, roots, block, index, unit),
        }
    }

    fn inverse_steps(field: &Field, roots: &[Lanes], block: &mut [Lanes], index: usize, unit: usize) {
        match field.is_fused {
            true => merge(Field { is_fused: true, ..*field }, roots, block, index, unit),
            false => merge(*field, roots, block, index, unit),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_extreme_residues_are_right_with_and_without_fused_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (length, is_fused) in [1, 2, 3, 8, 100, 300, 600].into_iter().flat_map(|n| [(n, true), (n, false)]) {
            let mut field = Field::nth(0);
            field.is_fused &= is_fused;
            let primes = field.primes().map(|prime| prime as i64);
            let mut residue =
                || primes.map(|prime| (2 * prime - (rng.i64(0..prime) >> rng.u32(..40))) * [1, 1, -1][rng.usize(..3)]);
            let [a, b] = [(); 2].map(|()| (0..length).map(|_| residue()).collect::<Vec<_>>());
            let [x, y] = [&a, &b].map(|p| p.iter().map(|c| Lanes(c.map(|c| c as f64))).collect::<Vec<_>>());
            for (n, found) in Ntt::new(field).multiply(&x, &y, length).into_iter().enumerate() {
                let sum =
                    |lane: usize| (0..=n).map(|i| i128::from(a[i][lane]) * i128::from(b[n - i][lane])).sum::<i128>();
                let expected = std::array::from_fn(|lane| sum(lane).rem_euclid(primes[lane].into()) as u64);
                assert_eq!(field.least(found, Lanes::ONE), expected);
            }
        }
    }
}
