//! One far term of a linear recurrence, without the terms before it.

use std::ops::Range;

use rug::Integer;

use crate::algebra::{Dense, ProductTree, Ring, Scalar, Sparse};
use crate::budget;
use crate::error::Result;
use crate::number::{Number, allow_bits};

/// The coefficient `n` of a quotient of polynomials, by Bostan and Mori: multiplying both by the
/// denominator at -z makes that even, and so halves n.
pub(super) fn of_ratio(mut numer: Sparse, mut denom: Sparse, mut n: i64) -> Result<Scalar> {
    let halved = |polynomial: Sparse, parity: i64, last: i64| {
        let kept = polynomial.terms().iter().filter(|(exponent, _)| exponent % 2 == parity && *exponent <= last);
        Sparse::collect(kept.map(|(exponent, coefficient)| (exponent / 2, coefficient.clone())))
    };
    while n > 0 {
        let bits = denom.terms().iter().filter_map(|(_, c)| c.as_number()).map(Number::bits).max().unwrap_or(0);
        // Each step left doubles the length.
        allow_bits(if bits > 256 { bits as f64 * n as f64 / 4.0 } else { 0.0 })?;
        budget::check()?;
        let mirrored = denom
            .terms()
            .iter()
            .map(|(exponent, c)| Ok((*exponent, if exponent % 2 == 0 { c.clone() } else { c.neg()? })));
        let mirrored = Sparse::collect(mirrored.collect::<Result<Vec<_>>>()?)?;
        (numer, denom, n) = (halved(numer.mul(&mirrored)?, n % 2, n)?, halved(denom.mul(&mirrored)?, 0, n)?, n / 2);
    }
    numer.get(0).unwrap_or(&Scalar::ZERO).div(denom.get(0).unwrap_or(&Scalar::ZERO))
}

/// `leading(n)*y[n]` is the sum of `weights[lag - 1](n)*y[n - lag]` over the lags from 1, and `y[0] = 1`.
pub(super) struct Companion {
    pub leading: Dense,
    pub weights: Vec<Dense>,
}

impl Companion {
    /// By binary splitting of the product of the companion matrices.
    pub fn term(&self, n: i64) -> Result<Number> {
        let coefficients = self.weights.iter().chain([&self.leading]).flat_map(Dense::coefficients);
        let widest = coefficients.map(Integer::significant_bits).max().unwrap_or(0);
        allow_bits(n as f64 * (self.leading.degree() as f64 * (n as f64).log2() + f64::from(widest)))?;
        let (mut matrix, denom) = self.product(1..n as u64 + 1)?;
        Ok(Number::quotient(matrix.swap_remove(0), denom))
    }
}

impl ProductTree for Companion {
    /// The matrix, column after column, that takes the terms before a range to those before its end; and its denominator.
    type Partial = (Vec<Integer>, Integer);

    fn leaf(&self, range: &Range<u64>) -> Result<Option<Self::Partial>> {
        if range.end - range.start > 1 {
            return Ok(None);
        }
        let (n, order) = (range.start.into(), self.weights.len());
        let denom = self.leading.at(&n)?;
        let entry = |place: usize| match (place % order, place / order) {
            (0, column) => self.weights[column].at(&n),
            (row, column) => Ok(if row == column + 1 { denom.clone() } else { Integer::new() }),
        };
        // At the start, only the first column meets a term that is not zero.
        let columns = if range.start == 1 { 1 } else { order };
        Ok(Some(((0..order * columns).map(entry).collect::<Result<_>>()?, denom)))
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        range.end - range.start > 1 << 12
    }

    fn merge(&self, _: &Range<u64>, early: Self::Partial, late: Self::Partial) -> Result<Self::Partial> {
        let (order, rows) = (self.weights.len(), &late.0);
        let entries = (early.0.chunks(order))
            .flat_map(|column| (0..order).map(move |row| Ring::dot(rows[row..].iter().step_by(order).zip(column))));
        Ok((entries.collect::<Result<Vec<Integer>>>()?, early.1.times(&late.1)?))
    }
}
