//! The tail of a series whose ratio P/Q tends to 1 or -1.
//!
//! For any function y, `G(n) = Q(n-1) y(n) H(n)` has the differences `G(n) - G(n+1) = Ly(n) H(n)`,
//! where `Ly(n) = Q(n-1) y(n) - P(n) y(n+1)`. So the tail from N is `G(N)` plus the sum of
//! `(weight - Ly)(n) H(n)`. In the basis `φ_j(n) = 1/((n+1)(n+2)···(n+j))`, L is a band, since
//! `n φ_j = φ_(j-1) - j φ_j` and `φ_j(n+1) = φ_j - j φ_(j+1)`. Each new term of y thus cancels the
//! leading term of that residual, which stays a few exact terms that are easy to bound.

use std::collections::VecDeque;

use rug::Integer;

use super::step::BallRatio;
use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Magnitude};

/// The sum of the terms from some N on, in units of `H(N)`.
pub(super) struct Tail {
    pub order: u64,
    pub value: Ball,
    pub remainder: Magnitude,
}

/// The polynomials are in `n + center`. With the poles around 0, a sum may start far out.
pub(super) struct TailExpansion<'a> {
    step: &'a BallRatio,
    center: Integer,
    weight: Dense<Ball>,
    /// `Q(n-1)`.
    before: Dense<Ball>,
    numer: Dense<Ball>,
    tends_to_one: bool,
}

/// Minus the sum of the roots.
fn trace(polynomial: &Dense<Ball>) -> Ball {
    &polynomial.coefficient(polynomial.degree().wrapping_sub(1)) / &polynomial.leading()
}

/// `polynomial * φ_j`, as the coefficients of `φ_j`, `φ_(j-1)` and so on.
fn in_basis(polynomial: &Dense<Ball>, j: i64) -> Result<Vec<Ball>> {
    polynomial.in_newton_basis(-j)
}

impl<'a> TailExpansion<'a> {
    /// Nothing if the precision is too low to show that the leading coefficients cancel.
    pub fn new(weight: &Dense, step: &'a BallRatio, tends_to_one: bool) -> Result<Option<Self>> {
        let zero = step.first.constant(0);
        let [numer, denom] = step.ratio_from(&zero)?;
        let is_clear = (&denom.leading() - &numer.leading().abs()).sign().is_some();
        let mean = &trace(&denom) / &zero.constant(denom.degree().max(1) as i64);
        let Some(center) = mean.mid().to_integer().filter(|_| is_clear) else { return Ok(None) };
        let center = center.max(Integer::ZERO);
        let [numer, denom] = step.ratio_from(&Ball::integer(&center.as_neg(), zero.bits()))?;
        let (weight, before) =
            (weight.shifted(&center.as_neg())?.to_balls(zero.bits()), denom.shifted(&zero.constant(-1))?);
        Ok(Some(Self { step, center, weight, before, numer, tends_to_one }))
    }

    /// Adding a term is far cheaper than a step of the expansion, which gains more the later it starts.
    /// Terms that fall like a high power of n need neither for long.
    pub fn first_start(&self, bits: u32) -> u64 {
        let degree = self.before.degree() as f64;
        let decay = (&trace(&self.before) - &trace(&self.numer)).mid().to_f64() + degree - self.weight.degree() as f64;
        let negligible = (f64::from(bits) / decay.max(1.0) + 4.0).exp2();
        negligible.min(f64::from(bits) * (2.0 + degree)) as u64 + self.weight.degree() as u64
    }

    pub fn is_past_the_poles(&self, start: u64) -> Result<bool> {
        let [_, denom] = self.step.ratio_from(&self.step.first.constant(start as i64))?;
        Ok(!denom.coefficients().iter().any(Ball::is_negative))
    }

    /// `Lφ_j`, from its leading term down to that of `φ_(j+1)`.
    fn image(&self, j: i64) -> Result<Vec<Ball>> {
        let (zero, factor) = (self.before.leading().constant(0), self.before.leading().constant(j));
        let mut image = vec![zero; self.before.degree() + 2];
        for (place, (q, p)) in in_basis(&self.before, j)?.iter().zip(in_basis(&self.numer, j)?).enumerate() {
            image[place + 1] = q - &p;
        }
        for (sum, p) in image.iter_mut().zip(in_basis(&self.numer, j + 1)?) {
            *sum = &*sum + &(&factor * &p);
        }
        Ok(image.into_iter().rev().skip(self.tends_to_one.into()).collect())
    }

    /// The tail to `bits` bits of the larger of its first term and `scale`, unless the expansion
    /// converges too slowly at `start`.
    pub fn tail(&self, start: u64, scale: Magnitude, bits: u32) -> Result<Option<Tail>> {
        let (weight, point) = (&self.weight, &Ball::integer(&(self.center.clone() + start), self.step.first.bits()));
        let ratio = &self.step.ratio_from(&point.constant(start as i64))?;
        let target = weight.at(point)?.magnitude().max(scale) * &Magnitude::power_of_two(-i64::from(bits) - 4);
        let lag = self.before.degree() as i64 - i64::from(self.tends_to_one);
        let past = |j: i64| point + &point.constant(j);
        let first = -(weight.degree() as i64);
        // The residual's coefficients from `φ_top` on, each times `φ_top(point)`.
        let scale = (first..0).fold(point.constant(1), |product, j| &product * &past(j + 1));
        let mut residual: VecDeque<_> = in_basis(weight, 0)?.iter().rev().map(|c| c * &scale).collect();
        let (before, mut value) = (self.before.at(point)?, point.constant(0));
        let last = i64::from(bits) / 2 + 32;
        for top in first..last {
            budget::check()?;
            budget::progress((top - first) as u64, (last - first) as u64 / 3);
            let image = self.image(top + lag)?;
            residual.resize(residual.len().max(image.len()), point.constant(0));
            let multiple = &residual[0] / &image[0];
            residual.iter_mut().zip(&image).for_each(|(rest, term)| *rest = &*rest - &(&multiple * term));
            residual.pop_front();
            let gap = (top..top + lag).fold(point.constant(1), |product, j| &product * &past(j + 1));
            value = &value + &(&multiple / &gap);
            let next = past(top + 1);
            residual.iter_mut().for_each(|rest| *rest = &*rest / &next);
            // If H grows no faster than n^(top-1), the sum of H φ_i is at most point + i times its first term.
            let spacing = next.least_magnitude();
            let sizes = residual.iter().rev().fold(Magnitude::zero(), |sum, rest| sum / &spacing + &rest.magnitude());
            let remainder = sizes * &past(top + residual.len() as i64).magnitude();
            if remainder <= target && top > 0 && grows_slowly(ratio, point, top - 1)? {
                return Ok(Some(Tail { order: (top - first + 1) as u64, value: &value * &before, remainder }));
            }
        }
        Ok(None)
    }
}

/// Whether `|P(t)/Q(t)| ≤ (point + t + 1 + power)/(point + t + 1)` for all t ≥ 0.
fn grows_slowly([numer, denom]: &[Dense<Ball>; 2], point: &Ball, power: i64) -> Result<bool> {
    let line = |offset| Dense::linear(point.constant(1), point + &point.constant(offset));
    let room = denom.mul(&line(1 + power))?.sub(&numer.map(Ball::abs).mul(&line(1))?)?;
    Ok(denom.coefficients().iter().chain(room.coefficients()).all(|c| c.sign().is_some_and(|sign| sign.is_ge())))
}
