//! Dense polynomials in the index of a sum, over the integers or over balls.

use std::cmp::Ordering;

use rug::Integer;

use super::Ball;
use crate::budget;
use crate::error::Result;

pub trait Coefficient: Clone {
    fn zero() -> Self;
    fn is_zero(&self) -> bool;
    /// Adds `a*b`.
    fn add_product(&mut self, a: &Self, b: &Self);
}

impl Coefficient for Integer {
    fn zero() -> Self {
        Self::new()
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }
}

impl Coefficient for Ball {
    fn zero() -> Self {
        Self::small(0, 1)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = &*self + &(a * b);
    }
}

/// The coefficients from the constant one up, without zeros at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial<C = Integer>(Vec<C>);

impl<C: Coefficient> Polynomial<C> {
    pub fn new(mut coefficients: Vec<C>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub fn linear(slope: C, offset: C) -> Self {
        Self::new(vec![offset, slope])
    }

    pub fn coefficients(&self) -> &[C] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> C {
        self.0.get(power).cloned().unwrap_or_else(C::zero)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> C {
        self.coefficient(self.degree())
    }

    pub fn at(&self, n: &C) -> C {
        self.0.iter().rev().fold(C::zero(), |value, coefficient| {
            let mut next = coefficient.clone();
            next.add_product(&value, n);
            next
        })
    }

    /// The polynomial `n -> self(n + offset)`.
    pub fn shifted(&self, offset: &C) -> Self {
        let mut coefficients = self.0.clone();
        for done in 0..self.degree() {
            for power in (done..self.degree()).rev() {
                let (low, high) = coefficients.split_at_mut(power + 1);
                low[power].add_product(&high[0], offset);
            }
        }
        Self(coefficients)
    }

    /// Adds `factor*other`.
    pub fn plus(mut self, factor: &C, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), C::zero());
        self.0.iter_mut().zip(&other.0).for_each(|(sum, term)| sum.add_product(factor, term));
        Self::new(self.0)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![C::zero(); self.0.len() + other.0.len()];
        for (power, a) in self.0.iter().enumerate() {
            product[power..].iter_mut().zip(&other.0).for_each(|(sum, b)| sum.add_product(a, b));
        }
        Self::new(product)
    }

    pub fn map<D: Coefficient>(&self, convert: impl FnMut(&C) -> D) -> Polynomial<D> {
        Polynomial::new(self.0.iter().map(convert).collect())
    }
}

impl Polynomial<Ball> {
    /// The coefficients of 1, `n - first`, `(n - first)(n - first - 1)` and so on.
    pub fn in_newton_basis(&self, first: i64) -> Vec<Ball> {
        // Dividing by those factors in turn leaves the coefficients as remainders.
        let mut coefficients = self.0.clone();
        for done in 0..self.degree() {
            let root = coefficients[0].constant(first + done as i64);
            for power in (done..self.degree()).rev() {
                coefficients[power] = &coefficients[power] + &(&coefficients[power + 1] * &root);
            }
        }
        coefficients
    }
}

impl Polynomial {
    pub fn one() -> Self {
        Self(vec![1.into()])
    }

    pub fn to_balls(&self, bits: u32) -> Polynomial<Ball> {
        self.map(|coefficient| Ball::integer(coefficient, bits))
    }

    /// The greatest common divisor of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Integer {
        self.0.iter().fold(Integer::new(), |content, coefficient| content.gcd(coefficient)) * self.leading().signum()
    }

    /// The polynomial `n -> self(n + 1) - self(n)`.
    fn difference(&self) -> Self {
        self.shifted(Integer::ONE).plus(Integer::NEG_ONE, self)
    }

    /// The values at 0 of this, of its difference, of that one's difference and so on.
    pub fn differences_at_zero(&self) -> Result<Vec<Integer>> {
        let value = |n: usize| budget::check().map(|()| self.at(&n.into()));
        let mut table = (0..=self.degree()).map(value).collect::<Result<Vec<_>>>()?;
        for order in 1..table.len() {
            budget::check()?;
            for n in (order..table.len()).rev() {
                let (earlier, later) = table.split_at_mut(n);
                later[0] -= &earlier[n - 1];
            }
        }
        Ok(table)
    }

    /// The roots among 0, 1, 2, ..., in order, however large they are.
    pub fn natural_roots(&self) -> Result<Vec<Integer>> {
        let run =
            |start: Integer| (0..self.degree()).map(move |k| start.clone() + k).take_while(|n| self.at(n).is_zero());
        let mut roots: Vec<_> = self.turning_points()?.into_iter().flat_map(run).collect();
        roots.dedup();
        Ok(roots)
    }

    /// Natural numbers from 0 on, such that the sign is constant from each up to the next. They are
    /// found by bisection on the stretches where the difference has one sign.
    fn turning_points(&self) -> Result<Vec<Integer>> {
        let sign_at = |n: &Integer| self.at(n).cmp0();
        let last_sign = self.leading().cmp0();
        if self.0.iter().all(|coefficient| coefficient.cmp0() != last_sign.reverse()) || self.is_zero() {
            return Ok(vec![0.into(), 1.into()]);
        }
        budget::check()?;
        let mut ends = budget::deeper(|| self.difference().turning_points())?;
        let mut beyond = Integer::from(&ends[ends.len() - 1] + 1);
        while sign_at(&beyond) != last_sign {
            beyond.square_mut();
            beyond += 1;
        }
        ends.push(beyond);
        let mut points = vec![Integer::new()];
        for stretch in ends.windows(2) {
            let mut low = stretch[0].clone();
            while sign_at(&low) != sign_at(&stretch[1]) {
                low = first_change(low, stretch[1].clone(), sign_at)?;
                points.push(low.clone());
            }
        }
        Ok(points)
    }
}

/// The first number past `low` with another sign, for a sign that is monotone up to `high`.
fn first_change(mut low: Integer, mut high: Integer, sign_at: impl Fn(&Integer) -> Ordering) -> Result<Integer> {
    let sign = sign_at(&low);
    while Integer::from(&high - &low) > 1 {
        budget::check()?;
        let middle: Integer = Integer::from(&low + &high) >> 1;
        if sign_at(&middle) == sign { low = middle } else { high = middle }
    }
    Ok(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_natural_roots() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut polynomial = Polynomial::new(vec![rng.i32(1..9).into(), 0.into(), rng.i32(0..3).into()]);
            let mut expected = Vec::new();
            for _ in 0..rng.usize(..6) {
                let (slope, offset) = (rng.i32(1..4), Integer::from(rng.i32(-6..12)) << [0, 0, 90_u32][rng.usize(..3)]);
                if offset >= 0 && offset.is_divisible_u(slope as u32) {
                    expected.push(offset.clone() / slope);
                }
                polynomial = polynomial.times(&Polynomial::linear((-slope).into(), offset));
            }
            expected.sort();
            expected.dedup();
            assert_eq!(polynomial.natural_roots().unwrap(), expected, "{polynomial:?}");
        }
    }
}
