//! One pass over a closed form in complex balls. What has no complex method is enclosed as a real number.

use rustc_hash::FxHashMap;

use super::enclose;
use crate::budget;
use crate::error::{Fault, Result};
use crate::expr::{Expr, Function, Kind, Symbol};
use crate::real::{Ball, Complex};

/// One enclosure, at a working precision of `bits`.
pub fn enclose_complex(expr: &Expr, bits: u32) -> Result<Complex> {
    match enclose(expr, bits) {
        Err(error) if error.fault() == Fault::Domain => ComplexPass { bits, done: FxHashMap::default() }.value(expr),
        real => real.map(Complex::from),
    }
}

/// Encloses the values for all of a ball in place of the symbol.
pub fn enclose_over(expr: &Expr, symbol: &Symbol, ball: Complex) -> Result<Complex> {
    ComplexPass { bits: ball.re.bits(), done: [(symbol.clone().into(), ball)].into_iter().collect() }.value(expr)
}

/// Whether a real or complex constant is 0. This may be undecided.
pub fn is_zero(expr: &Expr) -> Result<bool> {
    Ok(super::sign(&expr.abs()?)?.is_eq())
}

struct ComplexPass {
    bits: u32,
    done: FxHashMap<Expr, Complex>,
}

impl ComplexPass {
    fn value(&mut self, expr: &Expr) -> Result<Complex> {
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        let value = budget::deeper(|| self.compute(expr))?.in_range()?;
        self.done.insert(expr.clone(), value.clone());
        Ok(value)
    }

    fn compute(&mut self, expr: &Expr) -> Result<Complex> {
        let constant = |n| Complex::from(Ball::small(n, self.bits));
        match expr.kind() {
            Kind::Sum(terms) => terms.iter().try_fold(constant(0), |sum, term| (&sum + &self.value(term)?).in_range()),
            Kind::Product(factors) => {
                factors.iter().try_fold(constant(1), |product, factor| (&product * &self.value(factor)?).in_range())
            }
            Kind::Power(base, exponent) => match exponent.as_number() {
                Some(exponent) => self.value(base)?.pow_rational(&exponent.to_rational()),
                None => self.value(base)?.pow(&self.value(exponent)?),
            },
            Kind::Call(Function::Elementary(function), x) => self.value(&x[0])?.apply(*function),
            Kind::Call(Function::Root(root), _) => root.enclose_complex(self.bits),
            Kind::Call(Function::Abs, x) => self.value(&x[0])?.abs().map(Complex::from),
            _ => enclose(expr, self.bits).map(Complex::from),
        }
    }
}
