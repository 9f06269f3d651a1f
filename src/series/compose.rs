//! Composition and reversion, from a table of the powers of the inner series.

use super::blocks::BlockKernel;
use super::node::{Ratio, Rule, Series};
use crate::algebra::{Scalar, ScalarSum, Sparse};
use crate::cycles::Tracer;
use crate::error::{Error, Result};

/// The powers of a series without a constant term, made as they are needed.
pub(super) struct PowerTable(Vec<Series>);

impl PowerTable {
    pub fn of(base: &Series) -> Self {
        Self(vec![Series::constant(Scalar::ONE), base.clone()])
    }

    pub fn base(&self) -> &Series {
        &self.0[1]
    }

    pub fn power(&mut self, k: i64) -> Result<&Series> {
        while self.0.len() as i64 <= k {
            self.0.push(self.0[self.0.len() - 1].mul(self.base())?);
        }
        Ok(&self.0[k as usize])
    }

    /// The coefficient `n` of the power `k`.
    pub fn at(&mut self, k: i64, n: i64) -> Result<Scalar> {
        self.power(k)?.at(n)
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        self.0.iter().for_each(|power| power.trace(tracer));
    }
}

fn needs_no_constant_term() -> Error {
    Error::domain("the inner series of a composition must have no constant term and no pole")
        .with_hint("only an outer series with a formula, such as exp(z), can take such an argument")
}

impl Series {
    /// `self(inner)`
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        if let Some([(stride @ 1.., scale)]) = inner.as_polynomial().map(Sparse::terms) {
            return self.dilate(scale)?.stretch(*stride);
        }
        if let Some(Ratio { numer, denom }) = self.as_ratio() {
            return inner.substitute_in(numer)?.div(&inner.substitute_in(denom)?);
        }
        if let Some((compact, stride)) = inner.compacted()? {
            return self.compose(&compact)?.stretch(stride);
        }
        Ok(Self::deferred([self, inner], |[outer, inner]| {
            inner.rule_out_pole("a series")?;
            let pole = (-outer.start()?).max(0);
            let rule = Composition { outer: outer.shift(pole)?, powers: PowerTable::of(inner) };
            let kernel = BlockKernel::Compose { outer: rule.outer.clone() };
            inner.in_blocks(kernel, Self::new(&[outer, inner], rule)).mul(&inner.power_by_squaring(-pole)?)
        }))
    }

    /// Horner's rule.
    fn substitute_in(&self, polynomial: &Sparse) -> Result<Self> {
        let (mut value, mut last) = (Self::constant(Scalar::ZERO), polynomial.degree().unwrap_or(0));
        for (exponent, coefficient) in polynomial.terms().iter().rev() {
            value = value.mul(&self.power_by_squaring(last - exponent)?)?.add(&Self::constant(coefficient.clone()))?;
            last = *exponent;
        }
        value.mul(&self.power_by_squaring(last)?)
    }

    /// The coefficient of z, for a series that has an inverse under composition.
    pub fn invertible_slope(&self) -> Result<Scalar> {
        let mut starts_right = true;
        for n in self.start()?..=1 {
            starts_right &= self.at(n)?.vanishes()? == (n < 1);
        }
        if starts_right && self.start()? <= 1 {
            self.at(1)
        } else {
            Err(Error::domain("only a series c*z + O(z^2), with c not zero, can be reverted"))
        }
    }

    /// The inverse under composition.
    pub fn revert(&self) -> Result<Self> {
        let stepwise = |inverse: &Self| {
            Ok(Self::new(&[self], Reversion { series: self.clone(), powers: PowerTable::of(inverse) }))
        };
        Ok(self.in_blocks(BlockKernel::Revert, Self::recursive(stepwise)?))
    }
}

/// The sum of `outer[k] powers[k][n]` from `k = lowest` on. It reads only what the sum depends on.
fn combine(outer: &Series, powers: &mut PowerTable, lowest: i64, n: i64) -> Result<Scalar> {
    let mut sum = ScalarSum::default();
    for k in lowest.max(outer.start()?)..=n {
        if powers.base().is_zero_through(n / k)? {
            break;
        }
        let coefficient = outer.at(k)?;
        if !coefficient.is_zero() {
            sum.add_product(&coefficient, &powers.at(k, n)?);
        }
    }
    sum.finish()
}

struct Composition {
    outer: Series,
    powers: PowerTable,
}

impl Rule for Composition {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        if n > 0 {
            return combine(&self.outer, &mut self.powers, 1, n);
        }
        if self.powers.base().is_zero_through(0)? { self.outer.at(0) } else { Err(needs_no_constant_term()) }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.outer.trace(tracer);
        self.powers.trace(tracer);
    }
}

struct Reversion {
    series: Series,
    powers: PowerTable,
}

impl Rule for Reversion {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        match n {
            0 if self.series.is_zero_through(0)? => Ok(Scalar::ZERO),
            0 => self.series.invertible_slope().map(|_| Scalar::ZERO),
            1 => self.series.invertible_slope()?.recip(),
            _ => combine(&self.series, &mut self.powers, 2, n)?.div(&self.series.at(1)?)?.neg(),
        }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.series.trace(tracer);
        self.powers.trace(tracer);
    }
}
