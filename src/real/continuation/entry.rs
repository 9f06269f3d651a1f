//! The rings in which the matrices of a recurrence are multiplied: exact where its coefficients are, else balls.

use std::mem::take;

use rug::ops::NegAssign;
use rug::{Assign, Integer};

use super::jet::Jet;
use crate::algebra::Ring;
use crate::error::Result;
use crate::number::{log2, multiply_matrices};
use crate::real::{Ball, Complex};

/// Below so many limbs, a product gains nothing from leaving out zeros or from a transform.
const SHORT_LIMBS: usize = 12;

pub(super) trait BlockEntry: Ring + Send + Sync {
    /// Sets this to 0, and keeps its memory.
    fn clear(&mut self);

    /// One step of Horner's rule.
    fn scale_and_add(&mut self, factor: u64, term: &Self);

    /// An estimate of the base-2 logarithm of the modulus.
    fn log2(&self) -> f64;

    /// The bits that it takes to write.
    fn length(&self) -> f64 {
        self.log2()
    }

    /// No longer than a computation with so many bits needs.
    fn rounded(&self, _bits: u32) -> Self {
        self.clone()
    }

    /// The product of some rows and a square matrix, row after row, if there is a quicker way than entry by entry.
    fn matrix_product(_rows: &[&[Self]], _square: &[Vec<Self>]) -> Option<Vec<Self>> {
        None
    }

    /// This times `2^scale`.
    fn to_balls(&self, scale: i64, bits: u32) -> Jet;
}

#[derive(Clone, Debug)]
pub(super) struct Gaussian {
    pub re: Integer,
    pub im: Integer,
}

/// Adds a product. Denominators of dyadic steps end in many zeros, which cost nothing this way.
#[inline]
fn accumulate(sum: &mut Integer, a: &Integer, b: &Integer) -> Result<()> {
    match (a.as_limbs(), b.as_limbs()) {
        ([], _) | (_, []) => {}
        (left, right) if left.len().min(right.len()) < SHORT_LIMBS => *sum += a * b,
        ([0, ..], _) | (_, [0, ..]) => {
            let twos = [a, b].map(|n| n.find_one(0).unwrap_or(0) as usize);
            *sum += Integer::from(a >> twos[0]).times(&Integer::from(b >> twos[1]))? << (twos[0] + twos[1]);
        }
        _ => sum.add_product(a, b)?,
    }
    Ok(())
}

impl Ring for Gaussian {
    fn int(n: i64) -> Self {
        Self { re: Integer::int(n), im: Integer::new() }
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    #[inline]
    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        for (a, b) in pairs {
            accumulate(&mut self.re, &a.re, &b.re)?;
            if !a.im.is_zero() || !b.im.is_zero() {
                self.re.neg_assign();
                accumulate(&mut self.re, &a.im, &b.im)?;
                self.re.neg_assign();
                accumulate(&mut self.im, &a.re, &b.im)?;
                accumulate(&mut self.im, &a.im, &b.re)?;
            }
        }
        Ok(())
    }
}

impl BlockEntry for Gaussian {
    #[inline]
    fn clear(&mut self) {
        for part in [&mut self.re, &mut self.im].into_iter().filter(|part| !part.is_zero()) {
            part.assign(0_u64);
        }
    }

    #[inline]
    fn scale_and_add(&mut self, factor: u64, term: &Self) {
        for (part, term) in [(&mut self.re, &term.re), (&mut self.im, &term.im)] {
            if !part.is_zero() {
                *part *= factor;
            }
            if !term.is_zero() {
                *part += term;
            }
        }
    }

    fn log2(&self) -> f64 {
        [&self.re, &self.im].into_iter().filter(|part| !part.is_zero()).map(log2).fold(f64::NEG_INFINITY, f64::max)
    }

    /// A complex row is a real one of twice the length. Read column after column, both matrices are transposed.
    fn matrix_product(rows: &[&[Self]], square: &[Vec<Self>]) -> Option<Vec<Self>> {
        let all = || rows.iter().copied().flatten().chain(square.iter().flatten());
        let (size, is_real) = (square.len(), all().all(|entry| entry.im.is_zero()));
        let flat = |row: &[Self]| -> Vec<Integer> {
            let imaginary = row.iter().filter(|_| !is_real).map(|entry| entry.im.clone());
            row.iter().map(|entry| entry.re.clone()).chain(imaginary).collect()
        };
        let turned = |row: &Vec<Self>| -> Vec<Integer> {
            row.iter().map(|entry| -entry.im.clone()).chain(row.iter().map(|entry| entry.re.clone())).collect()
        };
        let turned = square.iter().filter(|_| !is_real).flat_map(turned);
        let left: Vec<_> = square.iter().flat_map(|row| flat(row)).chain(turned).collect();
        let (right, inner): (Vec<_>, _) =
            (rows.iter().flat_map(|row| flat(row)).collect(), if is_real { size } else { 2 * size });
        let mut product = multiply_matrices(&left, &right, inner)?;
        let mut entry = |place: usize| {
            let at = place / size * inner + place % size;
            Self {
                re: take(&mut product[at]),
                im: if is_real { Integer::new() } else { take(&mut product[at + size]) },
            }
        };
        Some((0..rows.len() * size).map(&mut entry).collect())
    }

    fn to_balls(&self, scale: i64, bits: u32) -> Jet {
        Jet::constant(Complex { re: Ball::dyadic(&self.re, scale, bits), im: Ball::dyadic(&self.im, scale, bits) })
    }
}

impl BlockEntry for Complex {
    fn clear(&mut self) {
        *self = Self::int(0);
    }

    fn scale_and_add(&mut self, factor: u64, term: &Self) {
        *self = &(&*self * &Self::int(factor as i64)) + term;
    }

    fn log2(&self) -> f64 {
        self.magnitude().log2()
    }

    fn length(&self) -> f64 {
        self.re.bits().into()
    }

    fn rounded(&self, bits: u32) -> Self {
        self.with_bits(bits)
    }

    fn to_balls(&self, scale: i64, bits: u32) -> Jet {
        Jet::constant(self.with_bits(bits).scaled(scale))
    }
}

impl<R: BlockEntry> BlockEntry for Jet<R> {
    fn clear(&mut self) {
        self.0.iter_mut().for_each(R::clear);
    }

    fn scale_and_add(&mut self, factor: u64, term: &Self) {
        let zero = R::int(0);
        self.0.resize(self.0.len().max(term.0.len()), R::int(0));
        for (power, part) in self.0.iter_mut().enumerate() {
            part.scale_and_add(factor, term.0.get(power).unwrap_or(&zero));
        }
    }

    fn log2(&self) -> f64 {
        self.0.iter().map(R::log2).fold(f64::NEG_INFINITY, f64::max)
    }

    fn length(&self) -> f64 {
        self.0.iter().map(R::length).fold(0.0, f64::max)
    }

    fn rounded(&self, bits: u32) -> Self {
        self.map(|part| part.rounded(bits))
    }

    fn to_balls(&self, scale: i64, bits: u32) -> Jet {
        Jet(self.0.iter().flat_map(|part| part.to_balls(scale, bits).0).collect())
    }
}
