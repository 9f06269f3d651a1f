//! Powers in any monoid.

use crate::error::Result;

/// `base` to the power `exponent`, by repeated squaring. Besides squares, `multiply` gets only a power and the base.
pub fn by_squaring<T>(base: &T, exponent: u64, one: T, multiply: impl Fn(&T, &T) -> Result<T>) -> Result<T> {
    (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(one, |power, bit| {
        let square = multiply(&power, &power)?;
        if exponent >> bit & 1 == 1 { multiply(&square, base) } else { Ok(square) }
    })
}
