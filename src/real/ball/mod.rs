//! Midpoint-radius arithmetic on MPFR.

mod arithmetic;
mod elementary;
mod long;
mod special;

use std::cmp::Ordering;

use rug::float::{FreeCache, Round, Special};
use rug::ops::AssignRound;
use rug::{Float, Integer, Rational};

use super::magnitude::{self, Magnitude};
use crate::budget;
use crate::error::{Error, Result};

/// The real numbers within `radius` of `mid`. An operation gives a ball around every possible
/// result, at the higher of its operands' working precisions. Where that cannot be bounded, as in a
/// division by a ball around 0, the radius is infinite: the caller tries again with more bits.
#[derive(Clone, Debug)]
pub struct Ball {
    /// No longer than it needs to be, so that short exact values are cheap at any precision.
    mid: Float,
    radius: Magnitude,
    bits: u32,
}

impl Ball {
    /// The result of one correctly rounded MPFR operation.
    pub fn rounded<T>(value: T, bits: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        Self::rounded_to(value, bits.into(), bits)
    }

    /// As [`Self::rounded`], for a result that `length` bits hold exactly.
    fn rounded_to<T>(value: T, length: i64, bits: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, direction) = Float::with_val_round(length.clamp(1, bits.into()) as u32, value, Round::Nearest);
        let radius = match mid.get_exp() {
            _ if mid.is_nan() => return Self::unbounded(bits),
            _ if mid.is_infinite() => Magnitude::infinite(),
            _ if direction.is_eq() => Magnitude::zero(),
            Some(exponent) => Magnitude::power_of_two(i64::from(exponent) - i64::from(mid.prec())),
            None => Magnitude::power_of_two(i64::MIN),
        };
        Self { mid, radius, bits }
    }

    /// `call` of this ball. MPFR cannot be stopped, so a call that `is_long` runs where a stop need not wait for it.
    fn stoppably(&self, is_long: bool, call: impl FnOnce(&Self) -> Self + Send + 'static) -> Result<Self> {
        if !is_long {
            return Ok(call(self));
        }
        let operand = self.clone();
        budget::detached(move || {
            let value = call(&operand);
            // MPFR keeps pi, log(2) and Bernoulli numbers for each thread, and does not free them when it ends.
            rug::float::free_cache(FreeCache::Local);
            value
        })
    }

    pub fn unbounded(bits: u32) -> Self {
        Self::around_zero(Magnitude::infinite(), bits)
    }

    pub fn around_zero(radius: Magnitude, bits: u32) -> Self {
        Self { mid: Float::with_val(1, Special::Zero), radius, bits }
    }

    pub fn small(n: i64, bits: u32) -> Self {
        Self::rounded_to(n, (64 - n.unsigned_abs().leading_zeros()).into(), bits)
    }

    pub fn integer(n: &Integer, bits: u32) -> Self {
        Self::dyadic(n, 0, bits)
    }

    /// `n * 2^exponent`, where `n` alone may be beyond MPFR's exponent range.
    pub fn dyadic(n: &Integer, exponent: i64, bits: u32) -> Self {
        let length = n.significant_digits::<bool>() as i64;
        let excess = length - i64::from(bits) - 64;
        if excess > 0 {
            let leading = Self::rounded(Integer::from(n >> excess as usize), bits);
            return leading.widened(&Magnitude::power_of_two(0)).scaled(exponent + excess);
        }
        Self::rounded_to(n, length - i64::from(n.find_one(0).unwrap_or(0)), bits).scaled(exponent)
    }

    /// `numer / denom`, which need not be in lowest terms.
    pub fn quotient(numer: &Integer, denom: &Integer, bits: u32) -> Self {
        let scale = -(denom.significant_digits::<bool>() as i64);
        &Self::dyadic(numer, scale, bits) / &Self::dyadic(denom, scale, bits)
    }

    pub fn rational(value: &Rational, bits: u32) -> Self {
        Self::quotient(value.numer(), value.denom(), bits)
    }

    /// A ball around both, and all that lies between them.
    pub fn hull(&self, other: &Self) -> Self {
        (self + other).scaled(-1).widened(&(self - other).scaled(-1).magnitude())
    }

    pub fn widened(mut self, error: &Magnitude) -> Self {
        self.radius = self.radius + error;
        self
    }

    /// The same ball at another working precision.
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::rounded_to(&self.mid, self.mid.prec().into(), bits).widened(&self.radius)
    }

    /// An exact integer at this ball's working precision.
    pub fn constant(&self, n: i64) -> Self {
        Self::small(n, self.bits)
    }

    /// The midpoint as a ball of its own.
    pub fn center(&self) -> Self {
        Self { mid: self.mid.clone(), radius: Magnitude::zero(), bits: self.bits }
    }

    pub fn mid(&self) -> &Float {
        &self.mid
    }

    pub fn radius(&self) -> &Magnitude {
        &self.radius
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// The value of an exact ball.
    pub fn to_rational(&self) -> Option<Rational> {
        self.is_exact().then(|| self.mid.to_rational()).flatten()
    }

    /// The midpoint, as an odd number or 0 and a power of 2.
    pub fn to_dyadic(&self) -> (Integer, i64) {
        long::split(&self.mid)
    }

    pub fn is_zero(&self) -> bool {
        self.is_exact() && self.mid.is_zero()
    }

    pub fn is_bounded(&self) -> bool {
        self.radius.is_finite()
    }

    /// Fails if the operation that gave this ball overflowed.
    pub fn in_range(self) -> Result<Self> {
        if self.mid.is_finite() { Ok(self) } else { Err(Error::too_large("a real number beyond 10^323228496")) }
    }

    /// The sign that all of the ball has.
    pub fn sign(&self) -> Option<Ordering> {
        let is_clear = self.is_exact() || self.mid.cmp_abs(self.radius.as_float()) == Some(Ordering::Greater);
        self.mid.cmp0().filter(|_| is_clear)
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (self - other).sign().is_none_or(Ordering::is_eq)
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> Magnitude {
        Magnitude::of(&self.mid) + &self.radius
    }

    /// A short lower bound on the absolute value; not positive if the ball holds 0.
    pub fn least_magnitude(&self) -> Float {
        Float::with_val_round(magnitude::BITS, &*self.mid.as_abs() - self.radius.as_float(), Round::Down).0
    }

    pub fn lower(&self) -> Float {
        Float::with_val_round(self.bits, &self.mid - self.radius.as_float(), Round::Down).0
    }

    pub fn upper(&self) -> Float {
        Float::with_val_round(self.bits, &self.mid + self.radius.as_float(), Round::Up).0
    }

    /// An estimate of the base-2 logarithm of the midpoint's absolute value.
    pub fn log2(&self) -> f64 {
        magnitude::log2(&self.mid)
    }

    /// About how many leading bits are right.
    pub fn accuracy(&self) -> f64 {
        if self.is_exact() { f64::INFINITY } else { self.log2() - self.radius.log2() }
    }

    /// Multiplies by `2^exponent`.
    pub fn scaled(self, exponent: i64) -> Self {
        if exponent == 0 {
            return self;
        }
        let shift = exponent.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let radius = Magnitude::above(self.radius.as_float() << shift);
        Self::rounded_to(&self.mid << shift, self.mid.prec().into(), self.bits).widened(&radius)
    }

    pub fn abs(&self) -> Self {
        Self { mid: self.mid.clone().abs(), radius: self.radius.clone(), bits: self.bits }
    }
}
