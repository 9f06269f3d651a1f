//! Balls as the coefficients of polynomials.

use super::Ball;
use crate::algebra::{Dense, Ring};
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

impl Dense {
    pub fn to_balls(&self, bits: u32) -> Dense<Ball> {
        self.map(|coefficient| Ball::integer(coefficient, bits))
    }
}
