//! The real and the imaginary part of a constant, as real numbers.

use rug::Rational;

use crate::error::Result;
use crate::expr::{Expr, numeric};
use crate::real::{Ball, Real, SHORT_PATIENCE};

struct Component {
    expr: Expr,
    is_imaginary: bool,
}

impl Real for Component {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let value = numeric::enclose_complex(&self.expr, bits)?;
        Ok(if self.is_imaginary { value.im } else { value.re })
    }

    fn describe(&self) -> String {
        format!("{}({})", if self.is_imaginary { "im" } else { "re" }, self.expr.abridged())
    }

    fn patience(&self) -> u32 {
        SHORT_PATIENCE
    }

    /// A decimal tie or a 0 that the normal form shows.
    fn rational(&self) -> Option<Rational> {
        let unit = Expr::int(-1).sqrt().ok()?;
        let turned = if self.is_imaginary { self.expr.div(&unit).ok()? } else { self.expr.clone() };
        let expanded = turned.is_cheap_to_expand().then(|| turned.expand().ok())??;
        let is_imaginary = |term: &&Expr| {
            term.div(&unit).and_then(|rest| numeric::enclose(&rest, 64)).is_ok_and(|ball| ball.is_bounded())
        };
        let rest = Expr::sum(expanded.terms().iter().filter(|term| !is_imaginary(term)).cloned()).ok()?;
        Some(rest.as_number()?.to_rational().into_owned())
    }
}

impl Expr {
    /// Fails unless this has a complex value.
    pub fn real_and_imaginary_parts(&self) -> Result<[Box<dyn Real>; 2]> {
        numeric::enclose_complex(self, 64)?;
        Ok([false, true].map(|is_imaginary| Box::new(Component { expr: self.clone(), is_imaginary }) as _))
    }
}
