//! Derivatives and integrals.

use super::node::{Rule, Series, Shape};
use crate::algebra::Scalar;
use crate::cycles::Tracer;
use crate::error::{Error, Result};

impl Series {
    pub fn derivative(&self) -> Result<Self> {
        match self.as_ratio() {
            Some(ratio) if ratio.is_polynomial() => Ok(Self::polynomial(ratio.numer.derivative()?)),
            Some(ratio) if ratio.combines_with(ratio) => {
                Self::ratio(&ratio.wronskian()?, &ratio.denom.mul(&ratio.denom)?)
            }
            _ => Ok(Self::new(&[self], Derivative(self.clone()))),
        }
    }

    /// The integral without a constant term.
    pub fn integral(&self) -> Result<Self> {
        match self.as_polynomial() {
            Some(polynomial) if polynomial.get(-1).is_none() => self.map(|n, c| c.div(&(n + 1).into()))?.shift(1),
            _ => Ok(Self::new(&[self], Integral(self.clone()))),
        }
    }
}

struct Derivative(Series);

impl Rule for Derivative {
    fn start(&mut self) -> Result<i64> {
        self.0.start().map(|start| if start == 0 { 0 } else { start - 1 })
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        if n == -1 { Ok(Scalar::ZERO) } else { self.0.at(n + 1)?.mul(&(n + 1).into()) }
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Derivative(self.0.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

struct Integral(Series);

impl Rule for Integral {
    fn start(&mut self) -> Result<i64> {
        Ok(self.0.start()? + 1)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        let integrand = self.0.at(n - 1)?;
        if n != 0 {
            integrand.div(&n.into())
        } else if integrand.vanishes()? {
            Ok(Scalar::ZERO)
        } else {
            Err(Error::domain("the integral of a term of degree -1 is a logarithm, which is not a Laurent series"))
        }
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        if self.0.start()? < 0 { Ok(None) } else { self.0.seek(n - 1)?.div(&n.into()).map(Some) }
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Integral(self.0.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}
