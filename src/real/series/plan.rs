//! How many terms a sum needs, and the bound on the rest.

use super::step::BallRatio;
use super::{Hypersum, MAX_INDEX, MAX_TERMS, too_many_terms};
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Magnitude};

/// The precision of estimates and bounds.
pub(super) const BITS: u32 = 128;
/// The most bits that are allowed for the error of the estimates, which grows with the number of strides.
const MOST_SLACK: f64 = 64.0;
/// Terms that take more strides than this do not change slowly enough for leaps.
const MOST_STRIDES: usize = 1 << 13;

/// Only estimates go into a plan: a poor one would widen the result, but never make it wrong.
pub(super) struct TermPlan {
    pub terms: u64,
    /// Whether the term after those is the last.
    pub is_whole: bool,
    /// For some n in order, the precision that the terms from n on need.
    precisions: Vec<(u64, u32)>,
}

impl TermPlan {
    /// Follows the logarithm of the terms in strides, by Simpson's rule on that of the ratio.
    pub fn new(series: &Hypersum, step: &BallRatio, bits: u32) -> Result<Self> {
        let last = series.length.as_ref().and_then(|length| length.to_u64()).map_or(u64::MAX, |length| length - 1);
        let weight = series.weight.to_balls(BITS);
        let rate = |n| rate(step, n);
        let (mut n, mut stride, mut level, mut peak) = (0, 1, 0.0, f64::NEG_INFINITY);
        let mut sizes = Vec::new();
        loop {
            budget::check()?;
            let size = level + weight.at(&Ball::small(n as i64, BITS))?.magnitude().log2();
            sizes.push((n, size.max(level)));
            peak = peak.max(size);
            let target = peak - f64::from(bits) - 8.0 - (n as f64).cbrt().min(MOST_SLACK);
            let excess = if size > target { size } else { level + tail_factor(series, step, n)?.log2() } - target;
            if n == last || excess <= 0.0 {
                break;
            }
            if n > MAX_INDEX || n > MAX_TERMS && sizes.len() > MOST_STRIDES {
                return Err(too_many_terms());
            }
            let first = rate(n)?;
            let enough = if first < 0.0 { (excess / -first) as u64 } else { u64::MAX };
            stride = (2 * stride + 1).min(n / 8).min(enough).min(last - n - 1) | 1;
            let gain = loop {
                let [middle, end] =
                    if stride > 1 { [rate(n + stride / 2)?, rate(n + stride - 1)?] } else { [first; 2] };
                if (first + end - 2.0 * middle).abs() * (stride as f64) < 1.0 {
                    break stride as f64 * (first + 4.0 * middle + end) / 6.0;
                }
                stride = (stride / 2) | 1;
            };
            level += gain;
            n += stride;
        }
        let mut largest = f64::NEG_INFINITY;
        let precisions = sizes.iter().rev().map(|&(n, size)| {
            largest = largest.max(size);
            (n, (f64::from(bits) + (largest - peak).min(0.0)).max(0.0) as u32 + 64)
        });
        let mut precisions: Vec<_> = precisions.collect();
        precisions.reverse();
        Ok(Self { terms: n, is_whole: n == last, precisions })
    }

    pub fn bits_at(&self, n: u64) -> u32 {
        self.precisions[self.precisions.partition_point(|&(start, _)| start <= n) - 1].1
    }
}

/// An estimate of the base-2 logarithm of the ratio at n, good also for a ratio very close to 1.
fn rate(step: &BallRatio, n: u64) -> Result<f64> {
    let [numer, denom] = step.ratio.at(&Ball::small(n as i64, BITS))?;
    let rough = step.argument.magnitude().log2() + numer.magnitude().log2() - denom.magnitude().log2();
    if rough.abs() < 1e-3 {
        let excess = &(&(&numer * &step.argument) / &denom).abs() - &numer.constant(1);
        return Ok(excess.mid().to_f64().max(-0.5).ln_1p() * std::f64::consts::LOG2_E);
    }
    Ok(rough.clamp(-1e9, 1e9))
}

/// A bound on the sum of the absolute terms from `start` on, in units of `H(start)`.
///
/// Write the ratio at `start + t` as P(t)/Q(t). If Q's coefficients are positive, the ratio is at
/// most the largest quotient `r` of corresponding coefficients, for every t ≥ 0. The sum of `t^k r^t`
/// is at most `k!/(1-r)^(k+1)`. The divisor is a whole number, so at least 1, even near a root.
pub(super) fn tail_factor(series: &Hypersum, step: &BallRatio, start: u64) -> Result<Magnitude> {
    let index = Ball::small(start as i64, BITS);
    let [numer, denom] = step.plain_ratio.shifted(&index)?;
    let sign = denom.leading().sign();
    if numer.degree() > denom.degree() || sign.is_none() || denom.coefficients().iter().any(|c| c.sign() != sign) {
        return Ok(Magnitude::infinite());
    }
    let quotients =
        numer.coefficients().iter().zip(denom.coefficients()).map(|(p, q)| (&(p * &step.argument) / q).abs());
    let gaps = quotients.map(|quotient| (&index.constant(1) - &quotient).lower());
    let gap = gaps.fold(index.constant(1).lower(), |least, gap| least.min(&gap));
    let weight = series.weight.shifted(&start.into())?.to_balls(BITS);
    let powers = weight.coefficients().iter().enumerate().rev();
    let sum = powers.fold(Magnitude::zero(), |sum, (k, c)| (sum * &Magnitude::above(k + 1) + &c.magnitude()) / &gap);
    Ok(sum * &Ball::rational(&series.divisor.at(&start.into())?, BITS).magnitude())
}
