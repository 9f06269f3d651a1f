//! Whether and how a series converges, from the expansion of its ratio at infinity.

use std::cmp::Ordering;

use rug::Rational;

use super::Hypersum;
use crate::error::{Error, Fault, Result};
use crate::real::{Ball, SHORT_PATIENCE, refine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convergence {
    Finite,
    /// The ratio tends to 0.
    Factorial,
    Geometric,
    /// The ratio tends to -1, or to a limit close to it.
    Alternating,
    /// The ratio tends to 1.
    Algebraic,
}

impl Convergence {
    pub fn is_slow(self) -> bool {
        matches!(self, Self::Alternating | Self::Algebraic)
    }
}

fn diverges(reason: &str) -> Error {
    Error::new(Fault::Diverges, format!("the sum diverges: {reason}"))
}

impl Hypersum {
    /// The power of n that the ratio grows like.
    pub fn ratio_degree(&self) -> i64 {
        self.ratio.degree() + self.irrational.parameters.iter().map(|(_, power)| i64::from(*power)).sum::<i64>()
    }

    /// The constant that the ratio is like, times that power of n.
    pub fn ratio_limit(&self, bits: u32) -> Result<Ball> {
        let argument = self.irrational.argument.as_ref().map_or(Ok(Ball::small(1, bits)), |x| x.enclose(bits))?;
        Ok(&argument * &Ball::rational(&self.ratio.asymptotics().0, bits))
    }

    /// Fails unless the terms tend to 0, which is when they have a sum with alternating signs.
    pub fn expect_vanishing_terms(&self) -> Result<()> {
        let mut alternating = self.clone();
        if self.ratio_limit(64)?.is_positive() {
            alternating.ratio.scale(Rational::NEG_ONE);
        }
        alternating.convergence().map(|_| ())
    }

    /// Fails for a series that diverges.
    pub fn convergence(&self) -> Result<Convergence> {
        if self.length.is_some() {
            return Ok(Convergence::Finite);
        }
        match self.ratio_degree().cmp(&0) {
            Ordering::Less => return Ok(Convergence::Factorial),
            Ordering::Greater => return Err(diverges("the ratio of its terms grows without bound")),
            Ordering::Equal => {}
        }
        let limit = |bits| self.ratio_limit(bits);
        let size = match self.irrational.argument {
            Some(_) => sign("whether the ratio of the terms tends to 1 or -1", |bits| {
                Ok(&limit(bits)?.abs() - &Ball::small(1, bits))
            })?,
            None => self.ratio.asymptotics().0.cmp_abs(Rational::ONE),
        };
        match size {
            Ordering::Greater => Err(diverges("its terms grow geometrically")),
            Ordering::Less if limit(64)?.upper() < -0.9 => Ok(Convergence::Alternating),
            Ordering::Less => Ok(Convergence::Geometric),
            Ordering::Equal if !self.decays_faster_than(0)? => Err(diverges("its terms do not tend to 0")),
            Ordering::Equal if limit(64)?.is_negative() => Ok(Convergence::Alternating),
            Ordering::Equal if self.decays_faster_than(1)? => Ok(Convergence::Algebraic),
            Ordering::Equal => Err(diverges("its terms shrink no faster than 1/n")),
        }
    }

    /// Whether terms whose ratio tends to 1 or -1 are `o(n^-power)`.
    fn decays_faster_than(&self, power: i64) -> Result<bool> {
        let factors = self.irrational.factors.iter().map(|(lower, power)| lower.len() as i64 * i64::from(*power));
        let degree = self.weight.degree() as i64 - self.divisor.degree() + factors.sum::<i64>();
        let exponent = self.ratio.asymptotics().1 + degree + power;
        if self.irrational.parameters.is_empty() {
            return Ok(exponent.is_negative());
        }
        let sign = sign("how fast the terms shrink", |bits| {
            self.irrational.parameters.iter().try_fold(Ball::rational(&exponent, bits), |sum, (parameter, power)| {
                Ok(&sum + &(&parameter.enclose(bits)? * &Ball::small((*power).into(), bits)))
            })
        })?;
        Ok(sign.is_lt())
    }
}

fn sign(question: &str, enclose: impl Fn(u32) -> Result<Ball>) -> Result<Ordering> {
    let mut ball = enclose(64)?;
    while ball.sign().is_none() && ball.bits() < SHORT_PATIENCE {
        ball = enclose(ball.bits() * 4)?;
    }
    ball.sign().ok_or_else(|| refine::undecided(question, &ball))
}
