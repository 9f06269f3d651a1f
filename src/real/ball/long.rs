//! Products, quotients and square roots of long balls, all from one fast multiplication. Each step
//! of Newton's method is written as an identity, so that ball arithmetic itself bounds its error.

use rug::{Float, Integer};

use super::Ball;
use crate::error::Result;
use crate::number::{TRANSFORM_BITS, multiply};

/// Below this precision, MPFR divides and takes roots more quickly.
const NEWTON_BITS: u32 = 8 * TRANSFORM_BITS;

/// The odd part and the power of 2.
pub(super) fn split(x: &Float) -> (Integer, i64) {
    let (mantissa, exponent) = x.to_integer_exp().unwrap_or_default();
    let twos = mantissa.find_one(0).unwrap_or(0);
    (mantissa >> twos, i64::from(exponent) + i64::from(twos))
}

/// The product of two midpoints, if both are long.
pub(super) fn product(a: &Float, b: &Float, bits: u32) -> Option<Ball> {
    (a.prec().min(b.prec()) >= 2 * TRANSFORM_BITS).then(|| {
        let (left, right) = (split(a), (!std::ptr::eq(a, b)).then(|| split(b)));
        let right = right.as_ref().unwrap_or(&left);
        Ball::dyadic(&multiply(&left.0, &right.0), left.1 + right.1, bits)
    })
}

fn half(bits: u32) -> u32 {
    bits / 2 + 32
}

/// `a/b = q + (a - b q)/b`, where q and `1/b` need only half of the precision.
pub(super) fn quotient(a: &Ball, b: &Ball, bits: u32) -> Option<Ball> {
    let is_moderate = |x: &Ball| x.log2().abs() < 1e8;
    (b.mid().prec() >= NEWTON_BITS && is_moderate(a) && is_moderate(b)).then(|| {
        let inverse = b.center().with_bits(half(bits)).recip();
        let rough = (&a.center().with_bits(half(bits)) * &inverse).center().with_bits(bits);
        let rest = &a.center() - &(&b.center() * &rough);
        &rough + &(&rest.with_bits(half(bits)) * &inverse)
    })
}

/// The root of the midpoint, as `s + (a - s^2)/(s + sqrt(a))`, with s and the divisor at half of the precision.
pub(super) fn square_root(a: &Ball) -> Result<Ball> {
    if a.bits() < NEWTON_BITS || a.log2().abs() > 1e8 {
        return Ok(Ball::rounded(a.mid().sqrt_ref(), a.bits()));
    }
    let root = a.center().with_bits(half(a.bits())).root(2)?;
    let rough = root.center().with_bits(a.bits());
    let rest = (&a.center() - &(&rough * &rough)).with_bits(root.bits());
    Ok(&rough + &(&rest / &(&root + &root.center())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_mpfr() {
        let bits = 5 * NEWTON_BITS;
        let [a, b] = [3, 7].map(|n| Float::with_val(bits, n).sqrt());
        let [x, y] = [&a, &b].map(|value| Ball::rounded(value, bits));
        let expected = [
            Float::with_val(2 * bits, &a * &b),
            Float::with_val(2 * bits, &a / &b),
            Float::with_val(2 * bits, a.sqrt_ref()),
        ];
        for (found, expected) in [&x * &y, &x / &y, x.root(2).unwrap()].iter().zip(expected) {
            assert!(found.overlaps(&Ball::rounded(expected, 2 * bits)) && found.accuracy() > f64::from(bits) - 6.0);
        }
    }
}
