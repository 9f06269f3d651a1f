//! Upper bounds of a few digits, for radii and remainders.

use std::ops::{Add, Div, Mul};

use rug::Float;
use rug::float::{Round, Special};
use rug::ops::AssignRound;

pub(super) const BITS: u32 = 32;

/// A bound in `[0, inf]`. Every operation rounds up, also where it leaves MPFR's exponent range.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Magnitude(Float);

impl Magnitude {
    /// Rounds up the result of one MPFR operation, which must not be negative. NaN bounds nothing.
    pub fn above<T>(value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
    {
        let bound = Float::with_val_round(BITS, value, Round::Up).0;
        if bound.is_nan() { Self::infinite() } else { Self(bound.abs()) }
    }

    pub fn of(value: &Float) -> Self {
        Self::above(&*value.as_abs())
    }

    pub fn zero() -> Self {
        Self(Float::new(BITS))
    }

    pub fn infinite() -> Self {
        Self(Float::with_val(BITS, Special::Infinity))
    }

    pub fn power_of_two(exponent: i64) -> Self {
        let exponent = exponent.clamp(rug::float::exp_min().into(), i32::MAX.into()) as i32;
        Self(Float::with_val(BITS, 1) << exponent)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    /// Whether this is so close to the least number of MPFR that no precision would make it much smaller.
    pub fn is_near_underflow(&self) -> bool {
        self.0.get_exp().is_some_and(|exponent| exponent < rug::float::exp_min() + 16)
    }

    pub fn as_float(&self) -> &Float {
        &self.0
    }

    /// An estimate of the base-2 logarithm.
    pub fn log2(&self) -> f64 {
        log2(&self.0)
    }

    /// An exponent of 10 that is a bound too.
    pub fn decimal_exponent(&self) -> i64 {
        (self.log2() * std::f64::consts::LOG10_2 + 1e-6).ceil().max(-4e8) as i64
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn exp(&self) -> Self {
        Self::above(self.0.exp_ref())
    }

    pub fn sqrt(&self) -> Self {
        Self::above(self.0.sqrt_ref())
    }
}

/// An estimate of the base-2 logarithm of `|value|`, at any size.
pub(super) fn log2(value: &Float) -> f64 {
    let (mantissa, exponent) = value.to_f64_exp();
    mantissa.abs().log2() + if value.is_normal() { exponent.into() } else { 0.0 }
}

impl Add<&Magnitude> for Magnitude {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        if other.is_zero() { self } else { Self::above(&self.0 + &other.0) }
    }
}

impl Mul<&Magnitude> for Magnitude {
    type Output = Self;

    /// An infinite bound stands for a finite number, so 0 times it is 0.
    fn mul(self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::zero() } else { Self::above(&self.0 * &other.0) }
    }
}

impl Div<&Float> for Magnitude {
    type Output = Self;

    /// Divides by a lower bound. One that is not positive bounds nothing.
    fn div(self, lower: &Float) -> Self {
        if *lower > 0 { Self::above(&self.0 / lower) } else { Self::infinite() }
    }
}
