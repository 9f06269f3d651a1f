//! Constants, the gamma function and Riemann's zeta function. At high precision, hypergeometric
//! series by binary splitting are far quicker than MPFR.

use std::rc::Rc;

use rug::float::Constant;
use rug::{Integer, Rational};

use crate::algebra::{Dense, Factored};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::number::Elementary::{Exp, Log, Sin};
use crate::real::{Ball, Complex, Hypersum, Irrational, Magnitude};

/// Below this precision MPFR is the quicker.
const SERIES_BITS: u32 = 4000;
/// From these precisions on, MPFR takes more than a moment for Euler's constant, and for gamma.
const SLOW_EULER_BITS: u32 = 1 << 16;
const SLOW_GAMMA_BITS: u32 = 1 << 14;

/// The series with these coefficients of its weight, and a ratio of factors `(slope*n + offset)^power`.
fn series(weight: &[i64], constant: (i64, i64), factors: &[(i64, i64, i32)], bits: u32) -> Result<Ball> {
    let mut ratio = Factored::from(Rational::from(constant));
    for &(slope, offset, power) in factors {
        ratio.include(Dense::linear(slope.into(), offset.into()), power);
    }
    Hypersum::new(Dense::new(weight.iter().map(|&c| c.into()).collect()), ratio).sum(bits)
}

impl Ball {
    /// By the Chudnovskys' series.
    pub fn pi(bits: u32) -> Result<Self> {
        if bits < SERIES_BITS {
            return Ok(Self::rounded(Constant::Pi, bits));
        }
        let factors = [(6, 1, 1), (2, 1, 1), (6, 5, 1), (1, 1, -3)];
        let (sum, root) = budget::join(
            || series(&[13_591_409, 545_140_134], (-24, 640_320_i64.pow(3)), &factors, bits),
            || Self::small(10_005 * 426_880 * 426_880, bits).root(2),
        );
        Ok(&root? / &sum?)
    }

    /// By Pilehrood's series.
    pub fn catalan(bits: u32) -> Result<Self> {
        let sum = series(&[411, 976, 580], (32, 9), &[(1, 1, 3), (2, 1, 1), (6, 7, -2), (6, 11, -2)], bits)?;
        Ok(&sum / &sum.constant(450))
    }

    pub fn euler_gamma(bits: u32) -> Result<Self> {
        // MPFR splits a series whose exact sums are some dozens of times as long as the result.
        budget::reserve(32 * bits as usize)?;
        Self::small(0, bits).stoppably(bits >= SLOW_EULER_BITS, move |_| Self::rounded(Constant::Euler, bits))
    }

    pub fn gamma(&self) -> Result<Self> {
        budget::check()?;
        let (x, bits, one) = (self.mid(), self.bits(), self.constant(1));
        if self.is_exact() && x.is_integer() && *x <= 0 {
            return Err(Error::new(Fault::Pole, format!("gamma({}) is at a pole", x.to_f64())));
        }
        if *self.radius() > Magnitude::power_of_two(-3) {
            return Ok(Self::unbounded(bits));
        }
        if *x < 0.25 {
            let pi = Self::pi(bits)?;
            return Ok(&pi / &(&(&pi * self).apply(Sin)? * &(&one - self).gamma()?));
        }
        if bits > 2 * SERIES_BITS && *x < bits {
            let irrational = Irrational { parameters: vec![(Rc::new(self + &one), -1)], ..Irrational::default() };
            let series = |cut| Hypersum { irrational, ..Hypersum::new(Dense::one(), Rational::from(cut).into()) };
            return self.gamma_by_integral(series);
        }
        // Stirling's series needs about so many Bernoulli numbers, of a like number of bytes, and MPFR keeps them.
        let bernoulli_count = (f64::from(bits) / self.log2().max(8.0)) as usize;
        budget::reserve(bernoulli_count.pow(2) + 8 * bits as usize)?;
        let value = self.stoppably(bits >= SLOW_GAMMA_BITS, move |x| Self::rounded(x.mid().gamma_ref(), bits))?;
        let value = value.in_range()?;
        // For x > 1/8, the logarithmic derivative is below 11 + log(1 + x) in size.
        let drift = (Magnitude::above(self.magnitude().as_float().ln_1p_ref()) + &Magnitude::above(11)) * self.radius();
        let error = value.magnitude() * &drift.exp() * &drift;
        Ok(value.widened(&error))
    }

    pub fn gamma_of_rational(x: &Rational, bits: u32) -> Result<Self> {
        if bits < SERIES_BITS / 4 || x.is_integer() || *x.as_abs() > bits {
            return Self::rational(x, bits).gamma();
        }
        Self::rational(x, bits + 32).gamma_by_integral(|cut| {
            let mut ratio = Factored::from(Rational::from(Integer::from(x.denom() * cut)));
            ratio.include(Dense::linear(x.denom().clone(), Integer::from(x.numer() + x.denom())), -1);
            Hypersum::new(Dense::one(), ratio)
        })
    }

    /// Where Euler's integral for gamma of a number with this real part is cut, for an error of so many nats. It is at
    /// least twice that part, so that the rest is below `2 cut^(x-1) exp(-cut)`.
    pub(in crate::real) fn gamma_cut(x: f64, nats: f64) -> i64 {
        let size = x.max(1.0);
        let cut = (0..20).fold(nats + 2.0 * size, |cut, _| nats + size * (2.0 + (cut / size).ln()));
        (cut + 2.0 * (-x).max(0.0)) as i64 + 16
    }

    /// Euler's integral up to a cut c is `c^x exp(-c)/x` times a series with the ratio `c/(n + x + 1)`.
    fn gamma_by_integral(&self, series: impl FnOnce(i64) -> Hypersum) -> Result<Self> {
        let cut = Self::gamma_cut(self.mid().to_f64(), f64::from(self.bits()) * std::f64::consts::LN_2);
        let (sum, cut) = (&series(cut).sum(self.bits())? / self, self.constant(cut));
        let scale = (&(self * &cut.apply(Log)?) - &cut).apply(Exp)?;
        Ok(&scale * &sum.widened(&cut.recip().scaled(1).magnitude()))
    }

    pub fn zeta(&self) -> Result<Self> {
        let (s, bits, one) = (self.mid(), self.bits(), self.constant(1));
        match s.to_u32_saturating().filter(|n| self.is_exact() && s == n) {
            Some(0) => Ok(self.constant(-1).scaled(-1)),
            Some(1) => Err(Error::new(Fault::Pole, "zeta(1) is at a pole")),
            // Amdeberhan and Zeilberger's series.
            Some(3) => Ok(series(&[77, 250, 205], (-1, 32), &[(1, 1, 5), (2, 3, -5)], bits)?.scaled(-6)),
            _ if self.lower() > bits + 2 => Ok(one.widened(&Magnitude::power_of_two(-i64::from(bits)))),
            _ => Ok(Complex::from(self.clone()).zeta()?.re),
        }
    }
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    fn assert_same(ball: &Ball, expected: &Ball) {
        assert!(ball.overlaps(expected) && ball.accuracy() > f64::from(expected.bits()) - 40.0, "{ball:.20?}");
    }

    #[test]
    fn the_series_for_constants_agree_with_mpfr() {
        for bits in [64, 5000, 20_000] {
            assert_same(&Ball::pi(bits).unwrap(), &Ball::rounded(Constant::Pi, bits));
            assert_same(&Ball::catalan(bits).unwrap(), &Ball::rounded(Constant::Catalan, bits));
            for n in [3, 5, 70] {
                assert_same(&Ball::small(n.into(), bits).zeta().unwrap(), &Ball::rounded(Float::zeta_u(n), bits));
            }
        }
    }

    #[test]
    fn gamma_of_a_long_ball_is_that_of_its_fraction() {
        let (x, bits) = (Rational::from((-10, 3)), 3 * SERIES_BITS);
        assert_same(&Ball::rational(&x, bits + 64).gamma().unwrap(), &Ball::gamma_of_rational(&x, bits).unwrap());
    }

    #[test]
    fn gamma_and_zeta_of_fractions_agree_with_mpfr() {
        for x in [(1, 3), (-7, 3), (101, 7), (3001, 3), (-2999, 5), (1, 1000)] {
            let (x, bits) = (Rational::from(x), 1200);
            let precise = Float::with_val(bits + 64, &x);
            let expected = Ball::rounded(precise.gamma_ref(), bits);
            assert_same(&Ball::gamma_of_rational(&x, bits).unwrap(), &expected);
            assert_same(&Ball::rational(&x, bits).gamma().unwrap(), &expected);
            assert_same(&Ball::rational(&x, 200).zeta().unwrap(), &Ball::rounded(precise.zeta_ref(), 200));
        }
    }
}
