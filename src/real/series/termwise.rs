//! What needs the terms of a series one by one: their absolute sum, and the product of 1 plus each.

use super::step::BallRatio;
use super::{Hypersum, MAX_TERMS, plan, too_many_terms};
use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Magnitude};

struct Walk<'a> {
    series: &'a Hypersum,
    step: BallRatio,
    weight: Dense<Ball>,
    n: u64,
    /// The next term without its weight.
    next: Ball,
}

impl<'a> Walk<'a> {
    /// Fails if the terms would take too long to become negligible.
    fn new(constant: &Ball, series: &'a Hypersum, bits: u32) -> Result<Option<Self>> {
        let step = BallRatio::new(series, bits + 32)?;
        if !step.is_bounded() || !constant.is_bounded() {
            return Ok(None);
        }
        if plan::TermPlan::new(series, &step.with_bits(plan::BITS), bits)?.terms > MAX_TERMS {
            return Err(too_many_terms());
        }
        Ok(Some(Self { series, weight: series.weight.to_balls(bits + 32), n: 0, next: constant * &step.first, step }))
    }

    fn term(&mut self) -> Result<Ball> {
        budget::check()?;
        let index = self.next.constant(self.n as i64);
        let (term, [numer, denom]) = (&self.next * &self.weight.at(&index)?, self.step.ratio.at(&index)?);
        self.next = (&(&(&self.next * &self.step.argument) * &numer) / &denom).in_range()?;
        self.n += 1;
        Ok(term)
    }

    /// A bound on the absolute sum of the remaining terms, if it is below the target.
    fn rest(&self, target: &Magnitude) -> Result<Option<Magnitude>> {
        if self.series.length.as_ref().is_some_and(|length| *length <= self.n) {
            return Ok(Some(Magnitude::zero()));
        }
        let Some(size) = Some(self.next.magnitude()).filter(|size| size < target) else { return Ok(None) };
        let rest = size * &plan::tail_factor(self.series, &self.step.with_bits(plan::BITS), self.n)?;
        Ok((rest < *target).then_some(rest))
    }
}

impl Hypersum {
    /// A bound on the sum of the absolute terms; infinite unless they shrink at least geometrically.
    pub fn absolute_sum(&self) -> Result<Magnitude> {
        let is_slow =
            self.length.is_none() && self.ratio_degree() == 0 && self.ratio_limit(64)?.magnitude().log2() > -1e-3;
        let mut walk = if is_slow { None } else { Walk::new(&Ball::small(1, 64), self, 32)? };
        let mut sum = Magnitude::zero();
        while let Some(walk) = walk.as_mut().filter(|walk| sum.is_finite() && walk.n < 1 << 16) {
            sum = sum + &walk.term()?.magnitude();
            if let Some(rest) = walk.rest(&(sum.clone() * &Magnitude::power_of_two(-10)))? {
                return Ok(sum + &rest);
            }
        }
        Ok(Magnitude::infinite())
    }
}

/// The product over n of 1 plus the n-th terms of the series, each times its constant. If the other
/// terms have an absolute sum s, their factors change the product by at most `exp(s) - 1` times itself.
pub fn infinite_product(parts: &[(Ball, &Hypersum)], bits: u32) -> Result<Ball> {
    let walks =
        parts.iter().map(|(constant, series)| Walk::new(constant, series, bits)).collect::<Result<Option<Vec<_>>>>()?;
    let Some(mut walks) = walks else { return Ok(Ball::unbounded(bits)) };
    let (mut product, target) = (Ball::small(1, bits + 32), Magnitude::power_of_two(-i64::from(bits)));
    while product.is_bounded() {
        if let Some(rests) = walks.iter().map(|walk| walk.rest(&target)).collect::<Result<Option<Vec<_>>>>()? {
            let rest = rests.iter().fold(Magnitude::zero(), |sum, rest| sum + rest);
            let error = product.magnitude() * &rest.exp() * &rest;
            return Ok(product.widened(&error));
        }
        let factor =
            walks.iter_mut().try_fold(product.constant(1), |sum, walk| walk.term().map(|term| &sum + &term))?;
        product = (&product * &factor).in_range()?;
    }
    Ok(product)
}
