//! Long stretches of terms that change slowly, as when the ratio P/Q is just below 1, each added in one leap.
//!
//! Count t from the start of a leap of length M. Then H solves `Q ΔH + (Q - P) H = 0`, and is nearly a
//! polynomial h in the falling powers `f_k = t (t-1) ··· (t-k+1)`. As `Δf_k = k f_(k-1)`, each new term of
//! h cancels the lowest term of the residual R that h leaves in the equation. The error `e = h - H` obeys
//! `e(t+1) = P/Q e(t) + R/Q`, which bounds it, and sums of falling powers are falling powers.

use std::collections::VecDeque;

use super::step::BallRatio;
use super::{Head, plan};
use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Magnitude};

/// Fewer leaps than this are not worth planning, and more take too long to plan.
const FEWEST_LEAPS: u64 = 16;
const MOST_LEAPS: u64 = 1 << 13;
/// Within a leap, Q changes by at most this part of itself, and H by at most the `exp` of this.
const MOST_VARIATION: f64 = 0.25;
const MOST_DRIFT: f64 = 8.0;

/// The equation of H from some index on.
struct LeapEquation {
    denom: Dense<Ball>,
    /// `Q - P`.
    gap: Dense<Ball>,
}

/// A bound on `|p(t) - p(0)|` for `|t| ≤ span`.
fn variation(polynomial: &Dense<Ball>, span: u64) -> Magnitude {
    let (span, rising) = (Magnitude::above(span), polynomial.coefficients().iter().skip(1));
    rising.rev().fold(Magnitude::zero(), |sum, coefficient| (sum + &coefficient.magnitude()) * &span)
}

/// A ball around the values for `|t| ≤ span`.
fn range(polynomial: &Dense<Ball>, span: u64) -> Ball {
    polynomial.coefficient(0).widened(&variation(polynomial, span))
}

/// The sum of `coefficient(k) f_k(t)`.
fn falling_sum(coefficients: &[Ball], t: u64, bits: u32) -> Ball {
    let horner = |sum: Ball, (k, c): (usize, &Ball)| &(&sum * &sum.constant(t as i64 - k as i64)) + c;
    coefficients.iter().enumerate().rev().fold(Ball::small(0, bits), horner)
}

impl LeapEquation {
    fn new(step: &BallRatio, start: u64) -> Result<Self> {
        let [numer, denom] = step.ratio_from(&step.first.constant(start as i64))?;
        Ok(Self { gap: denom.clone().sub(&numer)?, denom })
    }

    /// A bound on the logarithm of any product of the ratios at `span` places up to `span`.
    fn drift(&self, span: u64) -> Magnitude {
        range(&self.gap, span).magnitude() * &Magnitude::above(span) / &range(&self.denom, span).least_magnitude()
    }

    /// Whether few terms of h will do for so long a leap.
    fn is_smooth(&self, length: u64) -> bool {
        let change = variation(&self.denom, length - 1) / &self.denom.coefficient(0).least_magnitude();
        *change.as_float() <= MOST_VARIATION && *self.drift(length - 1).as_float() <= MOST_DRIFT
    }

    /// The coefficients of h, and a bound on its error for t up to `length`.
    fn solve(&self, length: u64, bits: u32) -> Result<(Vec<Ball>, Magnitude)> {
        let (span, one) = (length - 1, Ball::small(1, bits));
        let growth = self.drift(span).exp() * &Magnitude::above(length) / &range(&self.denom, span).least_magnitude();
        let target = Magnitude::power_of_two(-i64::from(bits));
        // The coefficients of R from `f_k` on, and the largest value of `f_k` up to `span`.
        let mut residual = VecDeque::from(self.gap.in_newton_basis(0)?);
        let (mut coefficients, mut falling) = (vec![one.clone()], Magnitude::above(1));
        loop {
            budget::check()?;
            let k = coefficients.len() as i64 - 1;
            let size = |sum: Magnitude, rest: &Ball| sum * &Magnitude::above(span) + &rest.magnitude();
            let error = residual.iter().rev().fold(Magnitude::zero(), size) * &falling * &growth;
            if error <= target || !error.is_finite() || k > 2 * i64::from(bits) {
                return Ok((coefficients, error));
            }
            // `f_(k+1)` adds `(k+1) Q f_k + (Q - P) f_(k+1)` to R.
            let mut image: Vec<_> = self.denom.in_newton_basis(k)?.iter().map(|q| q * &one.constant(k + 1)).collect();
            let gap = self.gap.in_newton_basis(k + 1)?;
            image.resize(image.len().max(gap.len() + 1), one.constant(0));
            image[1..].iter_mut().zip(&gap).for_each(|(sum, term)| *sum = &*sum + term);
            residual.resize(residual.len().max(image.len()), one.constant(0));
            let multiple = -&(&residual[0] / &image[0]);
            residual.iter_mut().zip(&image).for_each(|(rest, term)| *rest = &*rest + &(&multiple * term));
            residual.pop_front();
            coefficients.push(multiple);
            falling = falling * &Magnitude::above(span - k as u64);
        }
    }

    /// One leap, in units of H at its start. The weight is a polynomial in t.
    fn leap(&self, weight: &Dense<Ball>, length: u64, bits: u32) -> Result<Head> {
        let (h, error) = self.solve(length, bits)?;
        // The sum of `f_j(t)` for t below M is `M f_j(M - 1)/(j + 1)`.
        let mut summed = vec![Ball::small(0, bits); h.len() + weight.degree()];
        for (k, coefficient) in h.iter().enumerate() {
            budget::check()?;
            for (j, part) in (k..).zip(weight.in_newton_basis(k as i64)?) {
                summed[j] = &summed[j] + &(&(coefficient * &part) / &coefficient.constant(j as i64 + 1));
            }
        }
        let mean = falling_sum(&summed, length - 1, bits).widened(&(range(weight, length - 1).magnitude() * &error));
        Ok(Head { sum: &mean * &mean.constant(length as i64), next: falling_sum(&h, length, bits).widened(&error) })
    }
}

/// The lengths of leaps that cover the first terms, unless adding those one by one would be quicker.
pub(super) fn lengths(step: &BallRatio, terms: u64) -> Result<Option<Vec<u64>>> {
    let terms_per_leap = 4 * u64::from(step.first.bits()) * (step.ratio.total_degree() + 1);
    let most = (terms / terms_per_leap).min(MOST_LEAPS);
    if most < FEWEST_LEAPS { Ok(None) } else { cover(&step.with_bits(plan::BITS), terms, most) }
}

pub(super) fn cover(step: &BallRatio, terms: u64, most: u64) -> Result<Option<Vec<u64>>> {
    let (mut lengths, mut start, mut length) = (Vec::new(), 0, 1);
    while start < terms {
        budget::check()?;
        if lengths.len() as u64 == most {
            return Ok(None);
        }
        let equation = LeapEquation::new(step, start)?;
        length = (2 * length).min(terms - start);
        while length > 1 && !equation.is_smooth(length) {
            length = length * 3 / 4;
        }
        lengths.push(length);
        start += length;
    }
    Ok(Some(lengths))
}

pub(super) fn head(step: &BallRatio, weight: &Dense, lengths: &[u64]) -> Result<Head> {
    let bits = step.first.bits();
    let (mut sum, mut next, mut start) = (Ball::small(0, bits), Ball::small(1, bits), 0);
    for (done, &length) in lengths.iter().enumerate() {
        budget::progress(done as u64, lengths.len() as u64);
        let leap =
            LeapEquation::new(step, start)?.leap(&weight.shifted(&start.into())?.to_balls(bits), length, bits)?;
        sum = (&sum + &(&next * &leap.sum)).in_range()?;
        next = (&next * &leap.next).in_range()?;
        start += length;
    }
    Ok(Head { sum, next })
}
