//! One hypergeometric term, taken apart.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use crate::algebra::{Dense, Factored, merge_powers};
use crate::error::{Error, Result};
use crate::expr::{Expr, Symbol};
use crate::number::{Number, allow_bits};

/// The highest degree of a term's polynomials.
pub(super) const MOST_DEGREE: i64 = 4000;
/// The most linear factors that may lie between two terms that are added as one.
const MOST_SHIFT: u32 = 64;

/// `kernel(n) * rational(n)` times powers of monic polynomials, for n from 0.
#[derive(Clone)]
pub struct Monomial {
    /// Constants, exponentials and gamma functions. Its value is asked for late, since a far
    /// stretch on which the term is zero may have one that is too large.
    pub kernel: Expr,
    pub rational: Factored,
    /// The lower coefficients, not all rational, and the power.
    pub polynomials: Vec<(Vec<Expr>, i32)>,
    /// With `base` and the factors `(n + parameter)^power`, this is `kernel(n+1)/kernel(n)`.
    pub ratio: Factored,
    pub base: Expr,
    pub parameters: Vec<(Expr, i32)>,
}

pub(super) fn too_high() -> Error {
    Error::too_large("the degree of this term").with_hint(format!("Ser compiles terms of degree up to {MOST_DEGREE}"))
}

impl Monomial {
    /// A kernel whose ratio is 1 until it is told otherwise.
    pub fn new(kernel: Expr) -> Self {
        let (rational, ratio) = (Factored::one(), Factored::one());
        Self { kernel, rational, polynomials: Vec::new(), ratio, base: Expr::int(1), parameters: Vec::new() }
    }

    /// Multiplies the ratio by a constant.
    pub fn grow(&mut self, base: &Expr) -> Result<()> {
        let base = self.base.mul(base)?;
        let (rational, others) = base.split_coefficient();
        self.ratio.scale(&rational.to_rational());
        self.base = Expr::product(others.to_vec())?;
        Ok(())
    }

    /// Multiplies the ratio by `(slope*n + offset)^power`.
    pub fn step(&mut self, slope: i64, offset: &Expr, power: i32) -> Result<()> {
        match offset.as_number() {
            Some(offset) => {
                self.ratio
                    .include(Dense::linear(offset.denom().into_owned() * slope, offset.numer().into_owned()), power);
                self.grow(&Number::from(offset.denom().into_owned()).powi((-power).into())?.into())
            }
            None => {
                merge_powers(&mut self.parameters, &[(offset.scale(&Number::fraction(1, slope))?, power)], 1);
                self.grow(&Expr::int(slope).powi(power.into())?)
            }
        }
    }

    fn degree(&self) -> i64 {
        let rational = [&self.rational, &self.ratio].into_iter().flat_map(Factored::factors);
        let degrees = (rational.map(|(factor, power)| (factor.degree(), power)))
            .chain(self.polynomials.iter().map(|(lower, power)| (lower.len(), power)))
            .chain(self.parameters.iter().map(|(_, power)| (1, power)));
        degrees.map(|(degree, power)| degree as i64 * i64::from(power.unsigned_abs())).sum()
    }

    /// Multiplies by `other^power`.
    pub fn times(mut self, other: &Self, power: i64) -> Result<Self> {
        if other.degree().saturating_mul(power.saturating_abs()).saturating_add(self.degree()) > MOST_DEGREE {
            return Err(too_high());
        }
        for constant in [other.rational.constant(), other.ratio.constant()] {
            allow_bits(Number::from(constant.clone()).height() * (power as f64).abs())?;
        }
        let small = i32::try_from(power).map_err(|_| too_high())?;
        self.kernel = self.kernel.mul(&other.kernel.powi(power)?)?;
        self.grow(&other.base.powi(power)?)?;
        merge_powers(&mut self.polynomials, &other.polynomials, small);
        merge_powers(&mut self.parameters, &other.parameters, small);
        Ok(Self {
            rational: self.rational.times(&other.rational, small),
            ratio: self.ratio.times(&other.ratio, small),
            ..self
        })
    }

    /// The rational function `other.kernel / self.kernel`, if it is one without zeros or poles.
    fn kernel_quotient(&self, other: &Self, n: &Symbol) -> Result<Option<Factored>> {
        let ratio = other.ratio.clone().times(&self.ratio, -1);
        let mut parameters = self.parameters.clone();
        merge_powers(&mut parameters, &other.parameters, -1);
        if self.base != other.base || !parameters.is_empty() || ratio.asymptotics().0 != 1 {
            return Ok(None);
        }
        // (n + a + 1)/(n + a) is the ratio of n + a, so powers are passed on from each offset to the next.
        let offset = |factor: &Dense| Rational::from((factor.coefficient(0), factor.leading()));
        let mut powers: BTreeMap<_, _> =
            ratio.factors().iter().map(|(factor, power)| (offset(factor), *power)).collect();
        let (mut quotient, mut steps) = (Factored::one(), 0);
        while let Some((offset, power)) = powers.pop_first() {
            if power == 0 {
                continue;
            }
            steps += 1;
            if steps > MOST_SHIFT || offset.is_integer() && !offset.is_positive() {
                return Ok(None);
            }
            quotient.include(Dense::linear(offset.denom().clone(), offset.numer().clone()), -power);
            *powers.entry(offset + 1u8).or_default() += power;
        }
        let start = other.kernel.div(&self.kernel)?.substitute(n, &Expr::int(0))?;
        let start = if start.is_cheap_to_expand() { start.to_number()? } else { None };
        let Some(start) = start else { return Ok(None) };
        quotient.scale(&(quotient.at(&Integer::ZERO)?.recip() * &*start.to_rational()));
        Ok(Some(quotient))
    }

    /// Adds a term that is a rational multiple of this one; says whether it was.
    pub fn absorb(&mut self, other: &Self, n: &Symbol) -> Result<bool> {
        if self.polynomials != other.polynomials {
            return Ok(false);
        }
        let quotient =
            if self.kernel == other.kernel { Some(Factored::one()) } else { self.kernel_quotient(other, n)? };
        let Some(quotient) = quotient else { return Ok(false) };
        self.rational = self.rational.plus(&quotient.times(&other.rational, 1))?;
        if self.degree() > MOST_DEGREE { Err(too_high()) } else { Ok(true) }
    }

    pub fn is_zero(&self) -> bool {
        self.rational.constant().is_zero()
    }
}
