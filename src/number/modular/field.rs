//! Residues as floats. A fused multiply-add gives the exact low half of a product, so the primes
//! can have 49 bits, and every machine with vector floats can work on several at once.
//!
//! Operands are integers within 2p of zero. A product is within p, and a reduced value within p/2.
//! Times a reduced value, the first operand may be within 8p.

use std::array::from_fn;
use std::sync::{Mutex, PoisonError};

use rug::Integer;

use super::lanes::WIDTH;
use super::{Lanes, unfused};
use crate::number::simd::{ROUNDER, vectorise_lanes_only, vectorised};
use crate::number::words::is_prime_word;

/// Each prime is 1 modulo 2 to this power.
pub const TWO_ADICITY: u32 = 24;

/// The integers modulo eight primes, side by side.
#[derive(Clone, Copy)]
pub struct Field {
    pub(super) primes: Lanes,
    pub(super) reciprocals: Lanes,
    /// Of the order `2^TWO_ADICITY`.
    pub(super) root: Lanes,
    /// Its place in [`Field::nth`].
    pub(super) index: usize,
    pub(super) is_fused: bool,
}

impl Field {
    /// The product of a field's primes has more bits than this.
    pub const BITS: f64 = 390.0;
    /// There are this many fields of that size, and more.
    pub const MOST: usize = 20_000;

    /// The fields in a fixed order, with the primes falling from 2^49.
    pub fn nth(index: usize) -> Self {
        static FIELDS: Mutex<Vec<Field>> = Mutex::new(Vec::new());
        let mut fields = FIELDS.lock().unwrap_or_else(PoisonError::into_inner);
        while fields.len() <= index {
            let bound = fields.last().map_or(1 << 49, |last| last.primes()[WIDTH - 1]);
            let field = Self::below(bound, fields.len());
            fields.push(field);
        }
        fields[index]
    }

    fn below(bound: u64, index: usize) -> Self {
        let candidates = (1..bound >> TWO_ADICITY).rev().map(|k| k << TWO_ADICITY | 1);
        let primes: Vec<_> = candidates.filter(|&n| is_prime_word(n)).take(WIDTH).map(Integer::from).collect();
        let root = |prime: &Integer| {
            let generator = (3..).map(Integer::from).find(|n| n.legendre(prime) < 0).unwrap_or_default();
            generator.pow_mod(&Integer::from(prime >> TWO_ADICITY), prime).unwrap_or_default().to_f64()
        };
        let each = |value: &dyn Fn(&Integer) -> f64| Lanes(from_fn(|lane| value(&primes[lane])));
        let (primes, reciprocals, root) = (each(&Integer::to_f64), each(&|prime| prime.to_f64().recip()), each(&root));
        Self { primes, reciprocals, root, index, is_fused: unfused::has_fused_arithmetic() }
    }

    pub fn primes(&self) -> [u64; WIDTH] {
        self.primes.0.map(|prime| prime as u64)
    }

    /// Takes any integer below 2^53 in size.
    #[inline(always)]
    pub fn reduce(&self, mut x: Lanes) -> Lanes {
        if !self.is_fused {
            return unfused::reduce(x, self.primes, self.reciprocals);
        }
        vectorise_lanes_only();
        for lane in 0..WIDTH {
            let quotient = x.0[lane].mul_add(self.reciprocals.0[lane], ROUNDER) - ROUNDER;
            x.0[lane] = (-quotient).mul_add(self.primes.0[lane], x.0[lane]);
        }
        x
    }

    #[inline(always)]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        if !self.is_fused {
            return unfused::mul(a, b, self.primes, self.reciprocals);
        }
        vectorise_lanes_only();
        let mut product = Lanes::ZERO;
        for lane in 0..WIDTH {
            let high = a.0[lane] * b.0[lane];
            let low = a.0[lane].mul_add(b.0[lane], -high);
            let quotient = high.mul_add(self.reciprocals.0[lane], ROUNDER) - ROUNDER;
            product.0[lane] = (-quotient).mul_add(self.primes.0[lane], high) + low;
        }
        product
    }

    /// The residues of a product, from 0 up.
    pub fn least(&self, a: Lanes, b: Lanes) -> [u64; WIDTH] {
        let x = self.times(a, b);
        from_fn(|lane| (if x.0[lane] < 0.0 { x.0[lane] + self.primes.0[lane] } else { x.0[lane] }) as u64)
    }

    pub fn times(&self, a: Lanes, b: Lanes) -> Lanes {
        times(self, a, b)
    }

    /// Nothing, if any of the residues is 0.
    pub fn inverse(&self, x: Lanes) -> Option<Lanes> {
        let inverse = inverse(self, x);
        inverse.0.iter().all(|&residue| residue != 0.0).then_some(inverse)
    }

    /// Replaces each by its inverse, at the cost of one inversion. Fails if any has none.
    pub fn invert_all(&self, values: &mut [Lanes]) -> Option<()> {
        invert_all(self, values)
    }

    /// The sum of `a[i]*b[last - i]`.
    pub fn reversed_dot(&self, a: &[Lanes], b: &[Lanes]) -> Lanes {
        reversed_dot(self, a, b)
    }

    /// Adds `a[i]*b[i]` to each `sum[i]`.
    pub fn add_products(&self, sum: &mut [Lanes], a: &[Lanes], b: &[Lanes]) {
        add_products(self, sum, a, b);
    }

    pub fn add_all(&self, sum: &mut [Lanes], terms: &[Lanes]) {
        add_all(self, sum, terms);
    }

    pub fn add_multiple(&self, sum: &mut [Lanes], terms: &[Lanes], factor: Lanes) {
        add_multiple(self, sum, terms, factor);
    }

    /// Each `values[i]` times `first + step*i`.
    pub fn ramp(&self, values: &[Lanes], first: usize, step: usize) -> Vec<Lanes> {
        values
            .iter()
            .enumerate()
            .map(|(i, value)| self.times(*value, Lanes::small((first + step * i) as i64)))
            .collect()
    }

    pub fn scale_all(&self, values: &mut [Lanes], factor: Lanes) {
        scale_all(self, values, factor);
    }
}

vectorised! {
    fn times(field: &Field, a: Lanes, b: Lanes) -> Lanes {
        field.reduce(field.mul(a, b))
    }

    /// The power p - 2, by Fermat's little theorem.
    fn inverse(field: &Field, x: Lanes) -> Lanes {
        let exponents = field.primes().map(|prime| prime - 2);
        let (mut power, mut square) = (Lanes::ONE, x);
        for bit in 0..49 {
            let mut factor = Lanes::ONE;
            for (lane, exponent) in exponents.iter().enumerate() {
                factor.0[lane] = if exponent >> bit & 1 == 1 { square.0[lane] } else { 1.0 };
            }
            (power, square) = (field.mul(power, factor), field.mul(square, square));
        }
        field.reduce(power)
    }

    fn invert_all(field: &Field, values: &mut [Lanes]) -> Option<()> {
        let (mut before, mut product) = (Vec::with_capacity(values.len()), Lanes::ONE);
        for &value in &*values {
            before.push(product);
            product = field.mul(product, value);
        }
        let mut inverse = field.inverse(product)?;
        for (value, before) in values.iter_mut().zip(before).rev() {
            (*value, inverse) = (field.mul(inverse, before), field.mul(inverse, *value));
        }
        Some(())
    }

    fn reversed_dot(field: &Field, a: &[Lanes], b: &[Lanes]) -> Lanes {
        let mut total = Lanes::ZERO;
        for (a, b) in a.chunks(8).zip(b.rchunks(8)) {
            for (a, b) in a.iter().zip(b.iter().rev()) {
                total = total + field.mul(*a, *b);
            }
            total = field.reduce(total);
        }
        total
    }

    fn add_products(field: &Field, sum: &mut [Lanes], a: &[Lanes], b: &[Lanes]) {
        for (sum, (a, b)) in sum.iter_mut().zip(a.iter().zip(b)) {
            *sum = field.reduce(*sum) + field.mul(*a, *b);
        }
    }

    fn add_all(field: &Field, sum: &mut [Lanes], terms: &[Lanes]) {
        for (sum, term) in sum.iter_mut().zip(terms) {
            *sum = field.reduce(*sum + *term);
        }
    }

    fn add_multiple(field: &Field, sum: &mut [Lanes], terms: &[Lanes], factor: Lanes) {
        for (sum, term) in sum.iter_mut().zip(terms) {
            *sum = field.reduce(*sum) + field.mul(*term, factor);
        }
    }

    fn scale_all(field: &Field, values: &mut [Lanes], factor: Lanes) {
        for value in values {
            *value = field.mul(*value, factor);
        }
    }
}
