//! Dense polynomials in one variable, over any ring.

use rug::Integer;

use super::Ring;
use crate::budget;
use crate::error::Result;
use crate::number::{by_squaring, gcd};

/// The coefficients from the constant one up, without zeros at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dense<R = Integer>(Vec<R>);

impl<R: Ring> Dense<R> {
    pub const ZERO: Self = Self(Vec::new());

    pub fn new(mut coefficients: Vec<R>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub fn constant(value: R) -> Self {
        Self::new(vec![value])
    }

    pub fn one() -> Self {
        Self::constant(R::int(1))
    }

    pub fn linear(slope: R, offset: R) -> Self {
        Self::new(vec![offset, slope])
    }

    /// The exponents are distinct.
    pub fn from_terms(terms: impl IntoIterator<Item = (usize, R)>) -> Result<Self> {
        let mut coefficients = Vec::new();
        for (power, coefficient) in terms {
            budget::reserve(power.saturating_sub(coefficients.len()).saturating_mul(2 * size_of::<R>()))?;
            coefficients.resize(coefficients.len().max(power + 1), R::int(0));
            coefficients[power] = coefficient;
        }
        Ok(Self::new(coefficients))
    }

    pub fn coefficients(&self) -> &[R] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> R {
        self.0.get(power).cloned().unwrap_or_else(|| R::int(0))
    }

    /// The coefficients that are not zero, with their exponents.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &R)> {
        self.0.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The lowest exponent; 0 for the zero polynomial.
    pub fn order(&self) -> usize {
        self.terms().next().map_or(0, |(power, _)| power)
    }

    pub fn leading(&self) -> R {
        self.coefficient(self.degree())
    }

    pub fn map<S: Ring>(&self, convert: impl FnMut(&R) -> S) -> Dense<S> {
        Dense::new(self.0.iter().map(convert).collect())
    }

    pub fn try_map<S: Ring>(&self, convert: impl FnMut(&R) -> Result<S>) -> Result<Dense<S>> {
        self.0.iter().map(convert).collect::<Result<_>>().map(Dense::new)
    }

    /// The largest k, and the q, for which this is a power of x times `q(x^k)`.
    pub fn deflated(&self) -> (usize, Self) {
        let order = self.order();
        let stride = self.terms().fold(0, |stride, (power, _)| gcd(stride, (power - order) as u64)).max(1) as usize;
        (stride, Self(self.0[order..].iter().step_by(stride).cloned().collect()))
    }

    pub fn at(&self, x: &R) -> Result<R> {
        self.0.iter().rev().try_fold(R::int(0), |value, coefficient| {
            let mut next = coefficient.clone();
            next.add_product(&value, x).map(|()| next)
        })
    }

    /// The polynomial `x -> self(x + offset)`.
    pub fn shifted(&self, offset: &R) -> Result<Self> {
        self.divided_in_turn(|_| offset.clone()).map(Self)
    }

    /// The coefficients of 1, `x - first`, `(x - first)(x - first - 1)` and so on.
    pub fn in_newton_basis(&self, first: i64) -> Result<Vec<R>> {
        self.divided_in_turn(|k| R::int(first + k as i64))
    }

    /// The remainders of dividing by `x - root(0)`, then the quotient by `x - root(1)`, and so on.
    fn divided_in_turn(&self, root: impl Fn(usize) -> R) -> Result<Vec<R>> {
        let mut coefficients = self.0.clone();
        for done in 0..self.degree() {
            budget::check()?;
            let root = root(done);
            for power in (done..self.degree()).rev() {
                let (low, high) = coefficients.split_at_mut(power + 1);
                low[power].add_product(&high[0], &root)?;
            }
        }
        Ok(coefficients)
    }

    pub fn derivative(&self) -> Result<Self> {
        let slopes = self.0.iter().zip(0..).skip(1).map(|(coefficient, power)| coefficient.times(&R::int(power)));
        slopes.collect::<Result<_>>().map(Self::new)
    }

    /// Adds `factor*other`.
    pub fn plus(mut self, factor: &R, other: &Self) -> Result<Self> {
        self.0.resize(self.0.len().max(other.0.len()), R::int(0));
        other.terms().try_for_each(|(power, term)| self.0[power].add_product(factor, term))?;
        Ok(Self::new(self.0))
    }

    pub fn add(self, other: &Self) -> Result<Self> {
        self.plus(&R::int(1), other)
    }

    pub fn sub(self, other: &Self) -> Result<Self> {
        self.plus(&R::int(-1), other)
    }

    pub fn scale(&self, factor: &R) -> Result<Self> {
        self.try_map(|coefficient| coefficient.times(factor))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let (a, b) = (&self.0[self.order()..], &other.0[other.order()..]);
        let mut product = vec![R::int(0); (self.0.len() + other.0.len()).saturating_sub(1)];
        for (power, sum) in product.iter_mut().skip(self.order() + other.order()).enumerate() {
            budget::check()?;
            sum.add_products(pairs_for(power, a, b))?;
        }
        Ok(Self::new(product))
    }

    pub fn pow(&self, exponent: usize) -> Result<Self> {
        if self.order() == self.degree() {
            let leading = by_squaring(&self.leading(), exponent as u64, R::int(1), R::times)?;
            return Self::from_terms([(self.degree() * exponent, leading)]);
        }
        // With products term by term, this is quicker than squaring.
        (0..exponent).try_fold(Self::one(), |power, _| power.mul(self))
    }
}

/// The `(a[i], b[j])` with `i + j = power`.
pub(super) fn pairs_for<'a, R>(power: usize, a: &'a [R], b: &'a [R]) -> impl Iterator<Item = (&'a R, &'a R)> {
    let count = b.len().min(power + 1);
    a[a.len().min(power + 1 - count)..].iter().zip(b[..count].iter().rev())
}
