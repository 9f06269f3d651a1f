//! What the ways of computing an image share.

use crate::algebra::Scalar;
use crate::cycles::Tracer;
use crate::error::{Error, Fault, Result};
use crate::kernels::Modulus;
use crate::number::Number;
use crate::series::Series;

/// In a cycle, each lift of the modulus would lead to the next. So many may.
const MOST_LIFTS: u32 = 6;

/// How an image gets its coefficients from other images.
pub trait Way {
    /// The residue `n`; `own` has those before it.
    fn next(&mut self, n: i64, own: &Series) -> Result<Number>;

    /// A far residue, if it and all before it are sure to exist and there is a way to pass over those.
    fn jump(&mut self, _n: i64) -> Result<Option<Number>> {
        Ok(None)
    }

    /// Shows every series and callback that the way holds.
    fn trace(&self, tracer: &mut Tracer);
}

#[derive(Clone)]
pub struct Reduction {
    pub modulus: Modulus,
    lifts: u32,
}

impl Reduction {
    pub fn new(modulus: Modulus) -> Self {
        Self { modulus, lifts: 0 }
    }

    /// The reduction whose residues can be divided by `factor` to give these.
    pub fn lifted(&self, factor: &Number) -> Result<Self> {
        match self.lifts {
            _ if factor.is_one() => Ok(self.clone()),
            MOST_LIFTS => Err(self.cannot_invert()),
            lifts => Ok(Self { modulus: Modulus(self.modulus.0.checked_mul(factor)?), lifts: lifts + 1 }),
        }
    }

    pub fn cannot_invert(&self) -> Error {
        let message = format!("the modulus {} cannot invert a denominator of this series", self.modulus.0);
        Error::new(Fault::DivisionByZero, message)
    }

    pub fn residue(&self, value: &Scalar) -> Result<Number> {
        self.modulus.residue(rational(value)?).ok_or_else(|| self.cannot_invert())
    }

    /// The residue of `value/divisor`, which must be whole.
    pub fn exact_quotient(&self, value: Number, divisor: &Number) -> Result<Number> {
        if divisor.is_one() {
            return Ok(value);
        }
        let is_whole = value.modulo(divisor)?.is_zero();
        if is_whole { Ok(self.modulus.reduce(&value.checked_div(divisor)?)) } else { Err(self.cannot_invert()) }
    }
}

/// Only rationals run over residues. For all else, an image turns to the exact coefficients.
#[inline]
pub fn rational(value: &Scalar) -> Result<&Number> {
    value.as_number().filter(|number| !number.is_float()).ok_or_else(no_residue)
}

#[cold]
pub fn no_residue() -> Error {
    Error::not_supported("`mod` of a series whose coefficients are neither rationals nor polynomials")
}

impl Series {
    /// The coefficient `n` of an image.
    #[inline]
    pub(super) fn residue(&self, n: i64) -> Result<Number> {
        rational(&self.at(n)?).cloned()
    }
}
