//! Binary splitting in exact integers.

use std::ops::Range;

use rug::{Assign, Integer, Rational};

use super::primes::{LinearFactors, Primes, Sieve};
use crate::algebra::{Dense, Factored, ProductTree, both};
use crate::error::Result;
use crate::number::multiply;
use crate::number::{allow_bits, log2};

const LEAF_TERMS: u64 = 24;
/// Smaller blocks are not worth another thread.
pub(super) const THREAD_BITS: f64 = 50_000.0;

/// `odd * 2^twos`. BallPowers of 2 are a large part of many terms, and cost nothing this way.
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
pub(super) struct ExactBlock {
    pub p: Dyadic,
    pub q: Dyadic,
    pub t: Dyadic,
    p_primes: Primes,
    q_primes: Primes,
}

pub(super) struct Splitter {
    weight: Dense,
    numer: Dense,
    denom: Dense,
    /// Absent where numerator and denominator have no linear factors to cancel.
    factoring: Option<(Sieve, [LinearFactors; 2])>,
    /// About how much a term adds to the size of a block, before cancelling.
    bits_per_term: f64,
}

/// Horner's rule, without allocating.
fn evaluate(value: &mut Integer, polynomial: &Dense, n: u64) {
    value.assign(0);
    for coefficient in polynomial.coefficients().iter().rev() {
        *value *= n;
        *value += coefficient;
    }
}

impl Splitter {
    pub fn new(weight: &Dense, ratio: &Factored, terms: u64, cancels: bool) -> Result<Self> {
        let (numer, denom) = ratio.split();
        let sides = [LinearFactors::of(&numer, terms), LinearFactors::of(&denom, terms)];
        let cancels = cancels && terms > 8 * LEAF_TERMS && !sides.iter().any(LinearFactors::is_empty);
        let factoring = if cancels { Some((Sieve::new(&sides)?, sides)) } else { None };
        let (numer, denom) = (numer.numerator()?, denom.numerator()?);
        let size = |side: &Dense| side.map(|c| c.clone().abs()).at(&(terms + 1).into()).map(|bound| log2(&bound));
        let bits_per_term = size(&numer)?.max(size(&denom)?).max(1.0);
        Ok(Self { weight: weight.clone(), numer, denom, factoring, bits_per_term })
    }

    pub fn bits(&self, range: &Range<u64>) -> f64 {
        (range.end - range.start) as f64 * self.bits_per_term
    }

    /// The sum of the first terms, and of the next one with `last_weight` for its weight.
    pub fn exact_sum(&self, terms: u64, last_weight: &Integer) -> Result<Rational> {
        allow_bits(self.bits(&(0..terms)) / if self.factoring.is_some() { 4.0 } else { 1.0 })?;
        let ExactBlock { p, q, t, .. } = self.product(0..terms)?;
        let total = t.plus(p.times(&Dyadic::new(last_weight.clone())));
        Ok(Rational::from((total.odd, q.odd)) << (total.twos as isize - q.twos as isize))
    }

    fn in_turn(&self, range: Range<u64>) -> ExactBlock {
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
        ExactBlock { p: Dyadic::new(p), q: Dyadic::new(q), t: Dyadic::new(t), p_primes, q_primes }
    }
}

impl ProductTree for Splitter {
    type Partial = ExactBlock;

    fn leaf(&self, range: &Range<u64>) -> Result<Option<ExactBlock>> {
        Ok((range.end - range.start <= LEAF_TERMS).then(|| self.in_turn(range.clone())))
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        self.bits(range) > THREAD_BITS
    }

    fn merge(&self, range: &Range<u64>, mut left: ExactBlock, mut right: ExactBlock) -> Result<ExactBlock> {
        let is_large = self.is_large(range);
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
        Ok(ExactBlock { p, q, t: early.plus(late), p_primes, q_primes })
    }
}
