//! The value of a series from its coefficients and the user's bound `|a(n)| ≤ s^n` for n > N.

use std::rc::Rc;

use super::local_point;
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::expr::numeric::{enclose, sign};
use crate::expr::{Expansion, Expr};
use crate::real::{Ball, Real};

struct Bounded {
    series: Expansion,
    x: Expr,
    growth: Expr,
    last_free: i64,
}

pub fn value_by_bound(series: &Expansion, point: &Expr, growth: &Expr, last_free: i64) -> Result<Expr> {
    let x = local_point(series, point)?;
    if sign(growth)?.is_le() {
        return Err(Error::domain("s must be positive in the bound |a(n)| <= s^n"));
    }
    if sign(&x.abs()?.mul(growth)?.plus(-1)?)?.is_ge() {
        return Err(Error::new(Fault::Diverges, "the bound diverges at this point: s*|x0| must be below 1"));
    }
    if x.is_zero() {
        return Ok(super::value_at(series, point)?.0);
    }
    Ok(Expr::real(Rc::new(Bounded { series: series.clone(), x, growth: growth.clone(), last_free })))
}

impl Real for Bounded {
    /// Horner's rule, from the smallest term. Each coefficient that is read is held against the bound.
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let working = bits + 32;
        let (x, growth) = (enclose(&self.x, working)?, enclose(&self.growth, working)?.with_bits(128));
        let ratio = &x.abs().with_bits(128) * &growth;
        let gap = &ratio.constant(1) - &ratio;
        if !gap.is_positive() {
            return Ok(Ball::unbounded(bits));
        }
        let needed = (f64::from(bits) - gap.log2()) / -ratio.magnitude().log2();
        if !(0.0..1e9).contains(&needed) {
            return Err(Error::too_large("the number of terms that this bound asks for"));
        }
        let (first, last) = (self.series.series.start()?.min(0), self.last_free.max(needed as i64));
        let mut sum = x.constant(0);
        for n in (first..=last).rev() {
            budget::check()?;
            let coefficient = enclose(&self.series.coefficient(n)?, working)?;
            if n > self.last_free && (&growth.powi(&n.into())? - &coefficient.abs().with_bits(128)).is_negative() {
                return Err(Error::domain(format!("the bound |a(n)| <= s^n does not hold at n = {n}"))
                    .with_hint("take a larger s or a larger N"));
            }
            sum = (&(&sum * &x) + &coefficient).in_range()?;
        }
        let tail = &ratio.powi(&(last + 1).into())? / &gap;
        Ok((&sum * &x.powi(&first.into())?).widened(&tail.magnitude()))
    }

    fn describe(&self) -> String {
        format!("at(<series>, {}, {}, {})", self.x.abridged(), self.growth.abridged(), self.last_free)
    }

    fn patience(&self) -> u32 {
        1 << 10
    }
}
