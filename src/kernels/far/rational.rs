//! Constant coefficients (Bostan and Mori, "A simple and fast algorithm for computing the N-th term of a linearly
//! recurrent sequence").

use crate::algebra::{Scalar, Sparse};
use crate::budget;
use crate::error::Result;
use crate::number::{Number, allow_bits};

/// The coefficient `n` of a quotient of polynomials. Multiplying both by the
/// denominator at -z makes that even, and so halves n.
pub fn coefficient_of_ratio(mut numer: Sparse, mut denom: Sparse, mut n: i64) -> Result<Scalar> {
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
