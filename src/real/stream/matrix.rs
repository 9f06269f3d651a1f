//! 2×2 integer matrices, read as the maps `t -> (a t + b)/(c t + d)`.

use rug::Integer;

use crate::budget;
use crate::error::Result;
use crate::number::allow_bits;
use crate::number::multiply;
use crate::real::Ball;

/// `numer/denom`, not reduced. A zero denominator stands for infinity.
pub type Point = [Integer; 2];

/// `[a, b, c, d]`. Multiples of a matrix are the same map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix(pub [Integer; 4]);

impl Matrix {
    pub fn of<T: Into<Integer>>(entries: [T; 4]) -> Self {
        Self(entries.map(Into::into))
    }

    pub fn identity() -> Self {
        Self::of([1, 0, 0, 1])
    }

    /// The composition, without a common power of 2.
    pub fn times(&self, other: &Self) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (&self.0, &other.0);
        let mut entries = [dot(a, e, b, g), dot(a, f, b, h), dot(c, e, d, g), dot(c, f, d, h)];
        remove_twos(&mut entries);
        Self(entries)
    }

    /// The composition of all, as a balanced tree.
    pub fn product(matrices: &[Self]) -> Result<Self> {
        budget::check()?;
        if matrices.len() <= 1 {
            return Ok(matrices.first().cloned().unwrap_or_else(Self::identity));
        }
        let (left, right) = matrices.split_at(matrices.len() / 2);
        let (left, right) = (Self::product(left)?, Self::product(right)?);
        allow_bits((left.bits() + right.bits()) as f64)?;
        Ok(left.times(&right))
    }

    /// The size of the largest entry.
    pub fn bits(&self) -> usize {
        self.0.iter().map(Integer::significant_digits::<bool>).max().unwrap_or(0)
    }

    pub fn inverse(&self) -> Self {
        let [a, b, c, d] = self.0.clone();
        Self([d, -b, -c, a])
    }

    pub fn apply(&self, [numer, denom]: &Point) -> Point {
        let [a, b, c, d] = &self.0;
        [dot(a, numer, b, denom), dot(c, numer, d, denom)]
    }

    /// A ball around the image of the interval between two points whose denominators are not negative.
    pub fn enclose(&self, interval: &[Point; 2], bits: u32) -> Ball {
        let [first, second] = interval.each_ref().map(|end| self.apply(end));
        if first[1].cmp0() != second[1].cmp0() {
            return Ball::unbounded(bits);
        }
        Ball::quotient(&first[0], &first[1], bits).hull(&Ball::quotient(&second[0], &second[1], bits))
    }
}

/// `a b + c d`.
pub(super) fn dot(a: &Integer, b: &Integer, c: &Integer, d: &Integer) -> Integer {
    multiply(a, b) + multiply(c, d)
}

pub(super) fn remove_twos(entries: &mut [Integer]) {
    if let Some(twos @ 1..) = entries.iter().filter_map(|entry| entry.find_one(0)).min() {
        entries.iter_mut().for_each(|entry| *entry >>= twos);
    }
}
