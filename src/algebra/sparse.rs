//! Laurent polynomials in the variable of a series.

use std::collections::BTreeMap;

use super::{Scalar, ScalarSum};
use crate::error::{Error, Result};
use crate::number::gcd;

/// Exponents stay below this in size, so that a few of them can be added without a check.
const MAX_EXPONENT: i128 = 1 << 60;

/// The terms that are not zero, by rising exponent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sparse(Vec<(i64, Scalar)>);

impl Sparse {
    /// `n*stride + shift`, if that is in the range of exponents.
    pub fn exponent(n: i64, stride: i64, shift: i64) -> Result<i64> {
        let exponent = i128::from(n) * i128::from(stride) + i128::from(shift);
        if exponent.abs() < MAX_EXPONENT {
            Ok(exponent as i64)
        } else {
            Err(Error::too_large("an exponent beyond 2^60"))
        }
    }

    pub fn monomial(coefficient: Scalar, exponent: i64) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(exponent, coefficient)] })
    }

    pub fn one() -> Self {
        Self::monomial(Scalar::ONE, 0)
    }

    /// Adds up terms that come in any order.
    pub fn collect(terms: impl IntoIterator<Item = (i64, Scalar)>) -> Result<Self> {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|&(exponent, _)| exponent);
        let sums = terms.chunk_by(|a, b| a.0 == b.0).map(|like| {
            let mut sum = ScalarSum::default();
            like.iter().for_each(|(_, coefficient)| sum.add(coefficient));
            Ok((like[0].0, sum.finish()?))
        });
        Self::without_zeros(sums)
    }

    fn without_zeros(terms: impl Iterator<Item = Result<(i64, Scalar)>>) -> Result<Self> {
        terms.filter(|term| !term.as_ref().is_ok_and(|(_, c)| c.is_zero())).collect::<Result<_>>().map(Self)
    }

    pub fn terms(&self) -> &[(i64, Scalar)] {
        &self.0
    }

    pub fn order(&self) -> Option<i64> {
        self.0.first().map(|&(exponent, _)| exponent)
    }

    pub fn degree(&self) -> Option<i64> {
        self.0.last().map(|&(exponent, _)| exponent)
    }

    #[inline]
    pub fn get(&self, exponent: i64) -> Option<&Scalar> {
        self.0.binary_search_by_key(&exponent, |&(n, _)| n).ok().map(|index| &self.0[index].1)
    }

    /// The gcd of the exponents less `origin`.
    pub fn stride(&self, origin: i64) -> u64 {
        self.0.iter().fold(0, |stride, (n, _)| gcd(stride, (n - origin).unsigned_abs()))
    }

    /// The polynomial p with `self = z^origin p(z^stride)`.
    pub fn compact(&self, origin: i64, stride: i64) -> Self {
        Self(self.0.iter().map(|(n, c)| ((n - origin) / stride, c.clone())).collect())
    }

    /// `scale z^shift self(z^stride)`, for a positive stride.
    pub fn transform(&self, scale: &Scalar, shift: i64, stride: i64) -> Result<Self> {
        Self::without_zeros(self.0.iter().map(|(n, c)| Ok((Self::exponent(*n, stride, shift)?, c.mul(scale)?))))
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        Self::collect(self.0.iter().chain(&other.0).cloned())
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.transform(&Scalar::from(-1), 0, 1)?)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let mut sums = BTreeMap::<_, ScalarSum>::new();
        for (i, a) in &self.0 {
            for (j, b) in &other.0 {
                sums.entry(Self::exponent(*i, 1, *j)?).or_default().add_product(a, b);
            }
        }
        Self::without_zeros(sums.into_iter().map(|(n, sum)| Ok((n, sum.finish()?))))
    }

    pub fn derivative(&self) -> Result<Self> {
        Self::without_zeros(self.0.iter().map(|(n, c)| Ok((n - 1, c.mul(&Scalar::from(*n))?))))
    }
}
