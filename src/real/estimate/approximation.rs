//! A number that is known only so far.

use crate::error::Result;
use crate::real::{Ball, Real};

/// It computes as the midpoint of its ball. Whoever prints digits asks for the ball.
pub struct Approximation {
    pub ball: Ball,
    pub text: String,
}

impl Real for Approximation {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        Ok(self.ball.center().with_bits(bits))
    }

    fn describe(&self) -> String {
        self.text.clone()
    }

    fn uncertainty(&self) -> Option<&Ball> {
        Some(&self.ball)
    }
}
