//! One far term of a linear recurrence, without the terms before it.

use rug::Integer;

use crate::algebra::{Scalar, Sparse};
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

/// `scale*n*y[n]` is the sum of `(slope*n + offset)*y[n - lag]` over the lags from 1, and `y[0] = 1`.
pub(super) struct Holonomic {
    pub scale: Integer,
    /// The slope and the offset for each lag.
    pub taps: Vec<[Integer; 2]>,
}

type Matrix = Vec<Vec<Integer>>;

impl Holonomic {
    /// By binary splitting of the product of the companion matrices.
    pub fn term(&self, n: i64) -> Result<Number> {
        let widest = self.taps.iter().flatten().chain([&self.scale]).map(Integer::significant_bits).max().unwrap_or(0);
        allow_bits(n as f64 * ((n as f64).log2() + f64::from(widest)))?;
        let (mut matrix, denom) = self.steps(1, n + 1)?;
        Ok(Number::quotient(matrix.swap_remove(0).swap_remove(0), denom))
    }

    /// Takes the latest terms before `first` to those before `end`.
    fn steps(&self, first: i64, end: i64) -> Result<(Matrix, Integer)> {
        budget::check()?;
        let order = self.taps.len();
        if end - first == 1 {
            let denom = Integer::from(&self.scale * first);
            let entry = |row: usize, column: usize| match row {
                0 => Integer::from(&self.taps[column][0] * first) + &self.taps[column][1],
                _ if row == column + 1 => denom.clone(),
                _ => Integer::new(),
            };
            return Ok(((0..order).map(|row| (0..order).map(|column| entry(row, column)).collect()).collect(), denom));
        }
        let middle = first.midpoint(end);
        let (early, late) = (|| self.steps(first, middle), || self.steps(middle, end));
        let (early, late) = if end - first > 1 << 12 { budget::join(early, late) } else { (early(), late()) };
        let ((early, early_denom), (late, late_denom)) = (early?, late?);
        let entry = |row: &[Integer], column: usize| {
            row.iter().zip(&early).fold(Integer::new(), |sum, (a, b)| sum + a * &b[column])
        };
        // Only the first column meets a term that is not zero.
        let columns = if first == 1 { 1 } else { order };
        Ok((
            late.iter().map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect(),
            early_denom * late_denom,
        ))
    }
}
