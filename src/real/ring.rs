//! Balls as the coefficients of polynomials.

use super::{Ball, Complex};
use crate::algebra::{Dense, Divisible, Ring};
use crate::error::Result;

impl Ring for Ball {
    fn int(n: i64) -> Self {
        Self::small(n, 64)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        pairs.for_each(|(a, b)| *self = &*self + &(a * b));
        Ok(())
    }
}

impl Ring for Complex {
    fn int(n: i64) -> Self {
        Ball::int(n).into()
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).for_each(|(a, b)| *self = &*self + &(a * b));
        Ok(())
    }
}

impl Divisible for Complex {
    fn quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        Ok(Some(self / divisor))
    }
}

impl Dense {
    pub fn to_balls(&self, bits: u32) -> Dense<Ball> {
        self.map(|coefficient| Ball::integer(coefficient, bits))
    }
}
