//! Infinite products of binomials whose degrees rise in equal steps (Andrews, "The theory of partitions").
//!
//! Those that make a quotient of powers of Euler's sparse series are multiplied out as such. One with a symbol
//! is a sum by another identity of Euler's. All others are the exponential of a sum over divisors.

mod blocks;
mod eta;
mod q_exponential;
mod sieve;

use std::rc::Rc;

use super::node::{EulerPart, Series};
use crate::algebra::{Scalar, Sparse};
use crate::error::Result;
use crate::fast_path;

/// Up to this exponent, a power is multiplied out.
const MOST_MULTIPLIED: i64 = 1024;

/// The product of `(1 + scale z^(first + step k))^exponent(k)` for k from 0 on. Both `first` and `step` are positive.
#[derive(Clone)]
pub struct Binomials {
    pub scale: Scalar,
    pub first: i64,
    pub step: i64,
    /// A polynomial in k.
    pub exponent: Sparse,
}

impl Binomials {
    fn small_exponent(&self) -> Option<i64> {
        let [(0, constant)] = self.exponent.terms() else { return None };
        constant.to_i64().filter(|exponent| (-MOST_MULTIPLIED..=MOST_MULTIPLIED).contains(exponent))
    }
}

impl Series {
    pub fn product_of_binomials(mut factors: Vec<Binomials>) -> Result<Self> {
        let has_symbol =
            |factor: &mut Binomials| factor.scale.as_number().is_none() && factor.small_exponent().is_some();
        let sums: Vec<_> = factors.extract_if(.., has_symbol).collect();
        let (rest, method) = match eta::quotient(&factors)? {
            Some(quotient) => (quotient, "eta quotient"),
            None => (sieve::product(factors)?, "divisor sieve"),
        };
        fast_path::ran(method);
        sums.iter().for_each(|_| fast_path::ran("q-exponential"));
        sums.iter().try_fold(rest, |product, factor| product.mul(&q_exponential::product(factor)?))
    }

    fn of_part(part: impl EulerPart + 'static) -> Self {
        Self::of_euler_part(Rc::new(part), None)
    }
}
