//! The ring operations. Each picks the cheapest node that the forms of its operands allow.

use super::node::{LinearCombination, Ratio, Series, Summand};
use super::product::{ProductRule, Quotient};
use crate::algebra::{Scalar, Sparse};
use crate::error::Result;
use crate::number::by_squaring;

/// A product with a polynomial of up to so many terms is a combination of shifts.
const MOST_SHIFTS: usize = 4;
/// A product of powers and exponentials of rational functions follows a recurrence of its own.
/// That is used while it has about this many terms.
const LONGEST_RATE: usize = 24;
/// A sum of up to so many terms is added up in turn, which keeps a rational function one.
const MOST_ADDED_IN_TURN: usize = 8;

impl Series {
    fn both_ratios<'a>(&'a self, other: &'a Self) -> Option<(&'a Ratio, &'a Ratio)> {
        self.as_ratio().zip(other.as_ratio()).filter(|(a, b)| a.combines_with(b))
    }

    /// `scale z^shift self(z^stride)`, for a positive stride.
    pub fn transform(&self, scale: &Scalar, shift: i64, stride: i64) -> Result<Self> {
        let ratio = match self.as_ratio().filter(|_| !scale.is_zero()) {
            Some(Ratio { numer, denom }) => Some(Ratio {
                numer: numer.transform(scale, shift, stride)?,
                denom: denom.transform(&Scalar::ONE, 0, stride)?,
            }),
            None => None,
        };
        Ok(LinearCombination::of(self).transform(scale, shift, stride)?.into_series(ratio))
    }

    pub fn scale(&self, factor: &Scalar) -> Result<Self> {
        self.transform(factor, 0, 1)
    }

    pub fn shift(&self, by: i64) -> Result<Self> {
        self.transform(&Scalar::ONE, by, 1)
    }

    pub fn stretch(&self, stride: i64) -> Result<Self> {
        self.transform(&Scalar::ONE, 0, stride)
    }

    pub fn neg(&self) -> Result<Self> {
        self.scale(&Scalar::from(-1))
    }

    pub fn sum(terms: &[Self]) -> Result<Self> {
        if terms.len() <= MOST_ADDED_IN_TURN {
            terms.iter().try_fold(Self::constant(Scalar::ZERO), |sum, term| sum.add(term))
        } else {
            Ok(LinearCombination::sum(terms.iter().map(LinearCombination::of))?.into_series(None))
        }
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        if let Some((a, b)) = self.as_polynomial().zip(other.as_polynomial()) {
            return a.add(b).map(Self::polynomial);
        }
        match self.both_ratios(other) {
            _ if self.is_plain_zero() => Ok(other.clone()),
            Some((a, b)) => a.add(b),
            None => Ok(LinearCombination::sum([self, other].map(LinearCombination::of))?.into_series(None)),
        }
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg()?)
    }

    pub(super) fn plus(&self, constant: i64) -> Result<Self> {
        self.add(&Self::constant(constant.into()))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        if let Some((a, b)) = self.both_ratios(other) {
            return Self::ratio(&a.numer.mul(&b.numer)?, &a.denom.mul(&b.denom)?);
        }
        let size = |series: &Self| series.as_ratio().map_or(usize::MAX, Ratio::size);
        let (short, long) = if size(self) <= size(other) { (self, other) } else { (other, self) };
        match short.as_ratio() {
            Some(ratio) => long.mul_polynomial(&ratio.numer)?.div_polynomial(&ratio.denom),
            None => self.mul_dense(other),
        }
    }

    fn mul_polynomial(&self, polynomial: &Sparse) -> Result<Self> {
        if polynomial.terms().len() > MOST_SHIFTS {
            return Ok(ProductRule::series(self, &Self::polynomial(polynomial.clone())));
        }
        let shifts =
            polynomial.terms().iter().map(|(shift, scale)| LinearCombination::of(self).transform(scale, *shift, 1));
        Ok(LinearCombination::sum(shifts.collect::<Result<Vec<_>>>()?)?.into_series(None))
    }

    fn div_polynomial(&self, polynomial: &Sparse) -> Result<Self> {
        if polynomial.terms().len() > 1 {
            return Ok(Quotient::series(self, &Self::polynomial(polynomial.clone())));
        }
        let inverse = Self::ratio(&Sparse::one(), polynomial)?;
        inverse.as_polynomial().map_or_else(|| self.mul(&inverse), |monomial| self.mul_polynomial(monomial))
    }

    /// This as `scale z^shift` times a series.
    fn without_monomial(&self) -> (Scalar, i64, Self) {
        match self.0.form.combination.as_deref() {
            Some(LinearCombination { polynomial, terms })
                if let ([], [Summand { scale, shift, stride: 1, series }]) = (polynomial.terms(), &terms[..]) =>
            {
                (scale.clone(), *shift, series.clone())
            }
            _ => (Scalar::ONE, 0, self.clone()),
        }
    }

    /// Scales and shifts move out of the product, so that `(z*A)*A` is found to be a square.
    fn mul_dense(&self, other: &Self) -> Result<Self> {
        if let Some(product) = self.times_eta_powers(other, 1)? {
            return Ok(product);
        }
        let ((left_scale, left_shift, left), (right_scale, right_shift, right)) =
            (self.without_monomial(), other.without_monomial());
        let rate = left.0.form.rate.as_ref().zip(right.0.form.rate.as_ref()).map(|(a, b)| a.add(b)).transpose()?;
        let product = match rate.filter(|rate| rate.as_ratio().is_some_and(|ratio| ratio.size() <= LONGEST_RATE)) {
            Some(rate) => rate.exp_of_integral()?,
            None => ProductRule::series(&left, &right),
        };
        product.transform(&left_scale.mul(&right_scale)?, left_shift + right_shift, 1)
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        if let Some((a, b)) = self.both_ratios(other) {
            return Self::ratio(&a.numer.mul(&b.denom)?, &a.denom.mul(&b.numer)?);
        }
        match other.as_ratio() {
            Some(ratio) => self.mul_polynomial(&ratio.denom)?.div_polynomial(&ratio.numer),
            None if let (scale, shift, unit) = other.without_monomial()
                && let Some(rate) = &unit.0.form.rate
                && self.without_monomial().2.0.form.rate.is_some() =>
            {
                self.mul(&rate.neg()?.exp_of_integral()?.transform(&scale.recip()?, -shift, 1)?)
            }
            None => Ok(self.times_eta_powers(other, -1)?.unwrap_or_else(|| Quotient::series(self, other))),
        }
    }

    pub fn recip(&self) -> Result<Self> {
        Self::constant(Scalar::ONE).div(self)
    }

    /// A whole power, by repeated squaring.
    pub fn power_by_squaring(&self, exponent: i64) -> Result<Self> {
        if let Some([(order, scale)]) = self.as_polynomial().map(Sparse::terms) {
            return Self::monomial(scale.powi(exponent)?, Sparse::exponent(*order, exponent, 0)?);
        }
        let base = if exponent < 0 { &self.recip()? } else { self };
        by_squaring(base, exponent.unsigned_abs(), Self::constant(Scalar::ONE), Self::mul)
    }
}
