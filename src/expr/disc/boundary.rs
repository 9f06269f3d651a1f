//! Convergence on the circle of convergence itself.
//!
//! If a function grows more slowly than 1/distance towards each singularity on the circle, it can be
//! integrated there, and its power series is its Fourier series. By Dini's test, that converges at each
//! point where all parts of the formula are finite, since roots and logarithms are then Hölder continuous.

use super::rationalise::{is_rational, rationalised};
use super::singularities::{circles, innermost};
use super::zeros::moduli_of_zeros;
use crate::budget;
use crate::error::Result;
use crate::expr::numeric::{enclose, sign};
use crate::expr::{Expr, Function, Kind, Symbol};
use crate::number::Elementary::*;

/// Covers the rounding of the exponents.
const MARGIN: f64 = 1e-9;

/// Whether the formula, which has no singularity inside the circle, is proved to be integrable on it.
pub(super) fn is_integrable(formula: &Expr, z: &Symbol, radius: &Expr) -> Result<bool> {
    Ok(BoundaryGrowth { z, radius }.of(&rationalised(formula, z)?)? < 1.0 - MARGIN)
}

struct BoundaryGrowth<'a> {
    z: &'a Symbol,
    radius: &'a Expr,
}

impl BoundaryGrowth<'_> {
    /// A power of 1/distance that bounds the function near the circle, up to logarithms. It may be infinite.
    fn of(&self, expr: &Expr) -> Result<f64> {
        budget::deeper(|| match expr.kind() {
            _ if is_rational(expr, self.z) => self.of_power(expr, 1.0),
            Kind::Sum(terms) => terms.iter().try_fold(0.0, |most, term| Ok(self.of(term)?.max(most))),
            Kind::Product(factors) => factors.iter().map(|factor| self.of(factor)).sum(),
            Kind::Power(base, exponent) if let Some(count @ 1..) = exponent.to_i64() => {
                Ok(self.of(base)? * count as f64)
            }
            Kind::Power(base, exponent) if exponent.is_constant() && is_rational(base, self.z) => {
                self.of_power(base, enclose(exponent, 128)?.mid().to_f64())
            }
            Kind::Call(Function::Elementary(Log | Atan | Atanh | Asin | Asinh | Acos | Acosh | LambertW), x)
                if is_rational(&x[0], self.z) =>
            {
                Ok(0.0)
            }
            _ => Ok(if self.is_regular(expr)? { 0.0 } else { f64::INFINITY }),
        })
    }

    fn reaches(&self, modulus: &Expr) -> Result<bool> {
        Ok(sign(&modulus.sub(self.radius)?)?.is_le())
    }

    fn is_regular(&self, expr: &Expr) -> Result<bool> {
        let Some(circles) = circles(expr, self.z)? else { return Ok(false) };
        innermost(&circles)?.map_or(Ok(true), |circle| Ok(!self.reaches(&circle.radius)?))
    }

    /// For a power of a rational function.
    fn of_power(&self, base: &Expr, exponent: f64) -> Result<f64> {
        let (numer, denom) = base.in_lowest_terms(self.z)?;
        let divisor = if exponent < 0.0 { numer } else { denom };
        let Some(zeros) = moduli_of_zeros(&divisor, self.z, |_| true)? else { return Ok(f64::INFINITY) };
        let mut highest = 0;
        for (modulus, multiplicity) in zeros {
            if self.reaches(&modulus)? {
                highest = highest.max(multiplicity);
            }
        }
        Ok(highest as f64 * exponent.abs())
    }
}
