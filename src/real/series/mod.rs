//! Hypergeometric series: exact partial sums, and sums with a proved bound on the tail.

mod accelerate;
mod convergence;
mod leaps;
mod plan;
mod primes;
mod split;
mod step;
mod termwise;
mod truncated;

use std::rc::Rc;

use rug::{Integer, Rational};

use super::{Ball, Magnitude, Real};
use crate::algebra::{Dense, Factored};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::allow_bits;
use accelerate::TailExpansion;
pub use convergence::Convergence;
use plan::TermPlan;
use split::Splitter;
use step::BallRatio;
pub use termwise::infinite_product;

/// The most terms that are added one by one.
const MAX_TERMS: u64 = 1 << 30;
/// The most terms that are added in leaps.
const MAX_INDEX: u64 = 1 << 60;

/// At a lower precision, no block is long enough to gain from cancelling common factors.
const CANCELLING_BITS: u32 = 15_000;

/// The sum from n = 0 of `weight(n) / divisor(n) * H(n)`, where `H(0) = 1` and
/// `H(n+1) = ratio(n) * H(n)`. Within the range, the divisor has no zero, and the ratio neither a
/// zero nor a pole before the last term.
#[derive(Clone)]
pub struct Hypersum {
    pub weight: Dense,
    /// A polynomial with whole coefficients.
    pub divisor: Factored,
    pub ratio: Factored,
    pub irrational: Irrational,
    /// How many terms there are, at least 1; none for an infinite series.
    pub length: Option<Integer>,
}

/// The factors of a term that have irrational numbers in them.
#[derive(Clone, Default)]
pub struct Irrational {
    /// A constant factor of the ratio.
    pub argument: Option<Rc<dyn Real>>,
    /// Factors `(n + parameter)^power` of the ratio.
    pub parameters: Vec<(Rc<dyn Real>, i32)>,
    /// BallPowers of monic polynomials that multiply the term, by their lower coefficients.
    pub factors: Vec<(Vec<Rc<dyn Real>>, i32)>,
}

impl Irrational {
    pub fn is_empty(&self) -> bool {
        self.argument.is_none() && self.parameters.is_empty() && self.factors.is_empty()
    }
}

/// A sum, and how it was found.
pub struct Summation {
    pub value: Ball,
    /// How many terms were added.
    pub terms: u64,
    /// How many leaps added them, if they were not added one by one.
    pub leaps: Option<usize>,
    /// The order of the expansion that stands for the other terms, if one does.
    pub tail_order: Option<u64>,
    /// A bound on what was left out.
    pub remainder: Magnitude,
}

impl Summation {
    /// For a precision too low to say anything.
    fn unbounded(bits: u32) -> Self {
        Self { value: Ball::unbounded(bits), terms: 0, leaps: None, tail_order: None, remainder: Magnitude::infinite() }
    }
}

/// The sum of the terms before some N, and the factor `H(N)` of the next one.
struct Head {
    sum: Ball,
    next: Ball,
}

fn too_many_terms() -> Error {
    Error::too_large("the number of terms that this sum needs")
        .with_hint("Ser adds up to 10^9 terms, and 10^18 that change slowly")
}

impl Hypersum {
    pub fn new(weight: Dense, ratio: Factored) -> Self {
        Self { weight, divisor: Factored::one(), ratio, irrational: Irrational::default(), length: None }
    }

    /// The rational part of the ratio, with the divisor taken into `H`.
    fn folded_ratio(&self) -> Result<Factored> {
        Ok(self.ratio.clone().times(&self.divisor, 1).times(&self.divisor.shifted(Integer::ONE)?, -1))
    }

    pub fn sum(&self, bits: u32) -> Result<Ball> {
        Ok(self.summation(bits)?.value)
    }

    /// The sum, to about `bits` bits of its largest term.
    pub fn summation(&self, bits: u32) -> Result<Summation> {
        let convergence = self.convergence()?;
        let step = BallRatio::new(self, bits + 64)?;
        let mut summation = if !step.is_bounded() {
            Summation::unbounded(bits)
        } else if convergence.is_slow() {
            self.accelerated(&step, convergence == Convergence::Algebraic, bits)?
        } else {
            self.direct(&step, bits)?
        };
        summation.remainder = summation.remainder * &step.first.magnitude();
        summation.value = (&summation.value * &step.first).with_bits(bits).in_range()?;
        Ok(summation)
    }

    fn direct(&self, step: &BallRatio, bits: u32) -> Result<Summation> {
        let coarse = step.with_bits(plan::BITS);
        let plan = TermPlan::new(self, &coarse, bits)?;
        let (Head { sum, next }, leaps) = self.head(step, plan.terms, &|n| plan.bits_at(n))?;
        Ok(if plan.is_whole {
            let value = &sum + &(&next * &Ball::integer(&self.weight.at(&plan.terms.into())?, bits));
            Summation { value, terms: plan.terms + 1, leaps, tail_order: None, remainder: Magnitude::zero() }
        } else {
            let remainder = next.magnitude() * &plan::tail_factor(self, &coarse, plan.terms)?;
            Summation { value: sum.widened(&remainder), terms: plan.terms, leaps, tail_order: None, remainder }
        })
    }

    /// Adds more terms until the expansion of the tail converges quickly enough.
    fn accelerated(&self, step: &BallRatio, tends_to_one: bool, bits: u32) -> Result<Summation> {
        let Some(expansion) = TailExpansion::new(&self.weight, step, tends_to_one)? else {
            return Ok(Summation::unbounded(bits));
        };
        let mut terms = expansion.first_start(bits);
        while terms <= MAX_INDEX && !expansion.is_past_the_poles(terms)? {
            terms *= 2;
        }
        while terms <= MAX_INDEX {
            let (Head { sum, next }, leaps) = self.head(step, terms, &|_| bits + 64)?;
            if !sum.is_bounded() || !next.is_bounded() {
                return Ok(Summation::unbounded(bits));
            }
            let scale = Magnitude::above(&sum.least_magnitude().max(&rug::Float::new(1)) / next.magnitude().as_float());
            if let Some(tail) = expansion.tail(terms, scale, bits)? {
                let remainder = next.magnitude() * &tail.remainder;
                let value = (&sum + &(&next * &tail.value)).widened(&remainder);
                return Ok(Summation { value, terms, leaps, tail_order: Some(tail.order), remainder });
            }
            terms *= 4;
        }
        Err(too_many_terms())
    }

    /// With the number of leaps, if it took any. `bits_at(n)` is the precision that the terms from n on need.
    fn head(
        &self,
        step: &BallRatio,
        terms: u64,
        bits_at: &(dyn Fn(u64) -> u32 + Sync),
    ) -> Result<(Head, Option<usize>)> {
        if let Some(lengths) = leaps::lengths(step, terms)? {
            return Ok((leaps::head(step, &self.weight, &lengths)?, Some(lengths.len())));
        } else if terms > MAX_TERMS {
            return Err(too_many_terms());
        }
        let head = if self.irrational.is_empty() {
            let cancels = bits_at(0) > CANCELLING_BITS;
            truncated::head(&Splitter::new(&self.weight, &self.folded_ratio()?, terms, cancels)?, terms, bits_at)
        } else {
            step.head(&self.weight, terms)
        };
        Ok((head?, None))
    }

    /// The sum of a rational series that ends, or that is a polynomial times a convergent geometric one.
    pub fn exact_sum(&self) -> Result<Option<Rational>> {
        let ratio = self.folded_ratio()?;
        let (x, is_geometric) = (ratio.constant(), ratio.factors().is_empty());
        // The weight is a sum of falling powers of n, each of which has a simple sum.
        let falling = || self.weight.in_newton_basis(0).map(|multiples| multiples.into_iter().zip(1_u32..));
        let sum: Rational = match &self.length {
            _ if !self.irrational.is_empty() => return Ok(None),
            Some(length) if is_geometric && *x == 1 => {
                allow_bits(f64::from(length.significant_bits()) * (self.weight.degree() + 1) as f64)?;
                let (mut sum, mut power) = (Integer::new(), Integer::from(1));
                for (multiple, k) in falling()? {
                    budget::check()?;
                    power *= Integer::from(length - (k - 1));
                    sum += power.clone().div_exact_u(k) * multiple;
                }
                sum.into()
            }
            Some(length) => {
                let last = countable(length)? - 1;
                Splitter::new(&self.weight, &ratio, last, true)?.exact_sum(last, &self.weight.at(&last.into())?)?
            }
            None if is_geometric => {
                let odds = x / Rational::from(1 - x);
                let horner = |sum: Rational, (multiple, k)| budget::check().map(|()| sum * &odds * k + multiple);
                falling()?.collect::<Vec<_>>().into_iter().try_rfold(Rational::new(), horner)? / Rational::from(1 - x)
            }
            None => return Ok(None),
        };
        Ok(Some(sum / self.divisor.at(&Integer::ZERO)?))
    }
}

/// The product of `factor(n)` for n from 0 up to but without `count`, where it has no zero or pole.
pub fn exact_product(factor: &Factored, count: &Integer) -> Result<Rational> {
    let count = countable(count)?;
    Splitter::new(&Dense::ZERO, factor, count, true)?.exact_sum(count, Integer::ONE)
}

fn countable(count: &Integer) -> Result<u64> {
    count.to_u64().filter(|&count| count <= MAX_TERMS).ok_or_else(too_many_terms)
}

#[cfg(test)]
mod tests;
