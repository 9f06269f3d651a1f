//! Binary splitting in exact integers.

use std::ops::Range;

use rug::{Assign, Integer, Rational};

use super::primes::{Linear, Primes, Sieve};
use crate::budget;
use crate::error::Result;
use crate::number::multiply;
use crate::number::{allow_bits, log2};
use crate::real::{Factored, Polynomial};

const LEAF_TERMS: u64 = 24;
/// Smaller blocks are not worth another thread.
pub(super) const THREAD_BITS: f64 = 50_000.0;

/// `odd * 2^twos`. Powers of 2 are a large part of many terms, and cost nothing this way.
pub(super) struct Dyadic {
    pub odd: Integer,
    pub twos: usize,
}

impl Dyadic {
    fn new(value: Integer) -> Self {
        let twos = value.find_one(0).unwrap_or(0) as usize;
        Self { odd: value >> twos, twos }
    }

    fn times(&self, other: &Self) -> Self {
        Self { odd: multiply(&self.odd, &other.odd), twos: self.twos + other.twos }
    }

    fn plus(self, other: Self) -> Self {
        let (low, high) = if self.twos <= other.twos { (self, other) } else { (other, self) };
        Self { odd: low.odd + (high.odd << (high.twos - low.twos)), twos: low.twos }
    }
}

/// A range of terms, in units of `H` at its start: their sum is `t/q`, and `H` at its end is `p/q`.
pub(super) struct Block {
    pub p: Dyadic,
    pub q: Dyadic,
    pub t: Dyadic,
    p_primes: Primes,
    q_primes: Primes,
}

pub(super) struct Splitter {
    weight: Polynomial,
    numer: Polynomial,
    denom: Polynomial,
    /// Absent where numerator and denominator have no linear factors to cancel.
    factoring: Option<(Sieve, [Linear; 2])>,
    /// About how much a term adds to the size of a block, before cancelling.
    bits_per_term: f64,
}

/// Horner's rule, without allocating.
fn evaluate(value: &mut Integer, polynomial: &Polynomial, n: u64) {
    value.assign(0);
    for coefficient in polynomial.coefficients().iter().rev() {
        *value *= n;
        *value += coefficient;
    }
}

impl Splitter {
    pub fn new(weight: &Polynomial, ratio: &Factored, terms: u64, cancels: bool) -> Result<Self> {
        let (numer, denom) = ratio.split();
        let sides = [Linear::of(&numer, terms), Linear::of(&denom, terms)];
        let cancels = cancels && terms > 8 * LEAF_TERMS && !sides.iter().any(Linear::is_empty);
        let factoring = if cancels { Some((Sieve::new(&sides)?, sides)) } else { None };
        let (numer, denom) = (numer.numerator(), denom.numerator());
        let size = |side: &Polynomial| log2(&side.map(|c| c.clone().abs()).at(&(terms + 1).into()));
        let bits_per_term = size(&numer).max(size(&denom)).max(1.0);
        Ok(Self { weight: weight.clone(), numer, denom, factoring, bits_per_term })
    }

    pub fn bits(&self, range: &Range<u64>) -> f64 {
        (range.end - range.start) as f64 * self.bits_per_term
    }

    /// The sum of the first terms, and of the next one with `last_weight` for its weight.
    pub fn exact_sum(&self, terms: u64, last_weight: &Integer) -> Result<Rational> {
        allow_bits(self.bits(&(0..terms)) / if self.factoring.is_some() { 4.0 } else { 1.0 })?;
        let Block { p, q, t, .. } = self.block(0..terms)?;
        let total = t.plus(p.times(&Dyadic::new(last_weight.clone())));
        Ok(Rational::from((total.odd, q.odd)) << (total.twos as isize - q.twos as isize))
    }

    pub fn block(&self, range: Range<u64>) -> Result<Block> {
        budget::check()?;
        if range.end - range.start <= LEAF_TERMS {
            return Ok(self.leaf(range));
        }
        let is_large = self.bits(&range) > THREAD_BITS;
        let middle = range.start.midpoint(range.end);
        let (left, right) = both(is_large, || self.block(range.start..middle), || self.block(middle..range.end));
        let (mut left, mut right) = (left?, right?);
        allow_bits(log2(&left.q.odd).max(log2(&left.p.odd)) + log2(&right.q.odd).max(log2(&right.p.odd)))?;
        let common = left.p_primes.cancel(&mut right.q_primes);
        if common != 1 {
            both(is_large, || left.p.odd.div_exact_mut(&common), || right.q.odd.div_exact_mut(&common));
        }
        let ((early, p), (late, q)) = both(
            is_large,
            || (left.t.times(&right.q), left.p.times(&right.p)),
            || (left.p.times(&right.t), left.q.times(&right.q)),
        );
        let (p_primes, q_primes) = (left.p_primes.times(right.p_primes), left.q_primes.times(right.q_primes));
        Ok(Block { p, q, t: early.plus(late), p_primes, q_primes })
    }

    fn leaf(&self, range: Range<u64>) -> Block {
        let capacity = self.bits(&range) as usize + 256;
        let [mut p, mut q, mut t, mut value] = [(); 4].map(|()| Integer::with_capacity(capacity));
        p.assign(1);
        q.assign(1);
        for n in range.clone() {
            evaluate(&mut value, &self.weight, n);
            t += &p * &value;
            evaluate(&mut value, &self.denom, n);
            t *= &value;
            q *= &value;
            evaluate(&mut value, &self.numer, n);
            p *= &value;
        }
        let [p_primes, q_primes] = match &self.factoring {
            Some((sieve, sides)) => sides.each_ref().map(|side| sieve.factor(side, range.clone())),
            None => Default::default(),
        };
        Block { p: Dyadic::new(p), q: Dyadic::new(q), t: Dyadic::new(t), p_primes, q_primes }
    }
}

pub(super) fn both<A: Send, B: Send>(
    on_threads: bool,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    if on_threads { budget::join(left, right) } else { (left(), right()) }
}
