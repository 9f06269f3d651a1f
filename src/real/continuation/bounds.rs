//! A bound on the tail of a local solution, from the last terms that were added (Mezzarobba, "Truncation bounds for
//! differentially finite series").
//!
//! Write the equation as the sum of `θ^j a_j(x)` for j up to r, with `a_r(0) = 1`, and let Q be its indicial
//! polynomial. The tail e leaves a residual q of a few terms, and `u = a_r e` satisfies
//! `Q(θ) u = q - sum θ^j (a_j/a_r - a_j(0)) u`. On exponents beyond the last term, `θ^j/Q(θ)` is at most some `g_j`.
//! So with hats for majorants, `û <= g_0 q̂ + û sum g_j (a_j/a_r - a_j(0))^`, which bounds û once that sum is below 1.

use super::jet::Jet;
use crate::algebra::{Dense, Ring};
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Complex, Magnitude};

/// The majorants are taken on a circle that is larger by one part in so many, which pays for derivatives.
const MARGIN: i64 = 16;
/// The most terms of the reciprocal of the leading coefficient.
const LONGEST_INVERSE: usize = 512;

pub(super) struct TailBound {
    indicial: Dense<Jet>,
    exponent: Jet,
    /// For each shift of the recurrence from 1 on, a bound on its coefficient as a polynomial in the exponent.
    shifts: Vec<Vec<Magnitude>>,
    /// Majorants of `1/a_r`, and of each `a_j/a_r - a_j(0)`.
    inverse: Magnitude,
    drifts: Vec<Magnitude>,
    bits: u32,
}

fn majorant(polynomial: &Dense<Complex>) -> Magnitude {
    polynomial.coefficients().iter().fold(Magnitude::zero(), |sum, c| sum + &c.magnitude())
}

/// A lower bound on 1 less the magnitude.
fn gap_to_one(size: &Magnitude) -> rug::Float {
    Ball::small(1, 64).widened(size).lower()
}

/// A polynomial w and a bound on the majorant of `1/(w leading)`, which shows that there is no root in the unit disc.
fn reciprocal(leading: &Dense<Complex>, bits: u32) -> Result<Option<(Dense<Complex>, Magnitude)>> {
    let mut terms = vec![Complex::from(Ball::small(1, bits))];
    while terms.len() <= LONGEST_INVERSE {
        budget::check()?;
        let inverse = Dense::new(terms.clone());
        let gap = gap_to_one(&majorant(&inverse.mul(leading)?.sub(&Dense::one())?));
        if gap > 0.5 {
            return Ok(Some((inverse, Magnitude::power_of_two(0) / &gap)));
        }
        for _ in 0..terms.len() {
            terms.push(-&Complex::dot(leading.coefficients()[1..].iter().zip(terms.iter().rev()))?.center());
        }
    }
    Ok(None)
}

impl TailBound {
    /// For the recurrence whose k-th polynomial, at the exponent of a term, multiplies the k-th term before it.
    /// Nothing if the balls are too wide to show that the series converges at `step`.
    pub fn new(shifts: &[Dense<Complex>], step: &Complex, exponent: &Jet) -> Result<Option<Self>> {
        let (order, bits) = (shifts[0].degree(), 64 + 2 * shifts.len() as u32);
        let radius = &step.with_bits(bits) * &Ball::quotient(&(MARGIN + 1).into(), &MARGIN.into(), bits).into();
        let mut scale = &Complex::int(1) / &shifts[0].leading().with_bits(bits);
        let mut scaled = Vec::new();
        for shift in shifts {
            scaled.push(shift.map(|c| &c.with_bits(bits) * &scale));
            scale = &scale * &radius;
        }
        let of_power = |power| Dense::new(scaled.iter().map(|shift| shift.coefficient(power)).collect());
        let leading = of_power(order);
        let is_tight = leading.coefficients().iter().all(|c| c.radius().log2() < -8.0);
        let Some((inverse, excess)) = is_tight.then(|| reciprocal(&leading, bits)).transpose()?.flatten() else {
            return Ok(None);
        };
        let drift = |power| {
            let numer = of_power(power).plus(&-&scaled[0].coefficient(power), &leading)?;
            let numer = Dense::from_terms(numer.terms().filter(|term| term.0 > 0).map(|(k, c)| (k, c.clone())))?;
            Ok(majorant(&numer.mul(&inverse)?) * &excess)
        };
        Ok(Some(Self {
            indicial: scaled[0].map(|c| Jet::constant(c.clone())),
            exponent: exponent.with_bits(bits),
            shifts: scaled[1..].iter().map(|p| p.coefficients().iter().map(Complex::magnitude).collect()).collect(),
            inverse: majorant(&inverse) * &excess,
            drifts: (0..order).map(drift).collect::<Result<_>>()?,
            bits,
        }))
    }

    /// The `g_j` for the terms from n on. A quotient of polynomials with positive coefficients is at most the largest
    /// quotient of their coefficients.
    fn gains(&self, n: u64) -> Result<Vec<Magnitude>> {
        let mut first = self.exponent.clone();
        first.0[0] = &first.0[0] + &Ball::small(n as i64, self.bits).into();
        let least = |c: &Jet| c.0[0].re.clone().widened(&Jet(c.0[1..].to_vec()).magnitude()).lower();
        let lower: Vec<_> = self.indicial.shifted(&first)?.coefficients().iter().map(least).collect();
        if lower.iter().any(|coefficient| *coefficient <= 0 || coefficient.is_nan()) {
            return Ok(vec![Magnitude::infinite(); self.drifts.len()]);
        }
        let exponent = Dense::linear(Ball::int(1), Ball::rounded(first.magnitude().as_float(), 64));
        let gain = |power| {
            let upper = exponent.pow(power)?;
            let quotients = upper.coefficients().iter().zip(&lower).map(|(upper, lower)| upper.magnitude() / lower);
            Ok(quotients.fold(Magnitude::zero(), Magnitude::max))
        };
        (0..self.drifts.len()).map(gain).collect()
    }

    /// A bound on the sum of the terms from n on. `latest` bounds those that are `stride`, twice that and so on
    /// before n; the others are 0.
    pub fn tail(&self, n: u64, stride: usize, latest: &[Magnitude]) -> Result<Magnitude> {
        let highest = self.exponent.magnitude() + &Magnitude::above(n + self.shifts.len() as u64);
        let (mut residual, mut reach) = (Magnitude::zero(), Magnitude::zero());
        for (term, shift) in latest.iter().zip(self.shifts.iter().skip(stride - 1).step_by(stride)).rev() {
            reach = shift.iter().rfold(Magnitude::zero(), |sum, c| sum * &highest + c) + &reach;
            residual = reach.clone() * term + &residual;
        }
        let gains = self.gains(n)?;
        let drift = gains.iter().zip(&self.drifts).fold(Magnitude::zero(), |sum, (a, b)| a.clone() * b + &sum);
        Ok(residual * &((gains[0].clone() * &self.inverse) / &gap_to_one(&drift)))
    }

    /// What each derivative, up to the `count`-th, multiplies that bound by. The larger circle outweighs the growth
    /// of the exponents beyond this value.
    pub fn derivative_factor(&self, n: u64, count: usize) -> Magnitude {
        let exponent = self.exponent.magnitude() + &Magnitude::above(n + count as u64);
        exponent.max(Magnitude::above((MARGIN + 1) * count as i64))
    }
}
