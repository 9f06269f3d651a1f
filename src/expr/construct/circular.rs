//! The circular functions at multiples of 30 and 45 degrees, and their inverses there.

use super::call::pole;
use crate::error::Result;
use crate::expr::{Constant, Expr, Kind};
use crate::number::{Elementary, Number};

/// Angles are counted in twelfths of pi. Four times the square of the sine is an integer at these.
const SQUARED_SINES: [(i64, i64); 5] = [(0, 0), (2, 1), (3, 2), (4, 3), (6, 4)];

fn sine(twelfths: i64) -> Result<Option<Expr>> {
    let within_half = twelfths.rem_euclid(12);
    let acute = within_half.min(12 - within_half);
    let sign = if twelfths.rem_euclid(24) < 12 { 1 } else { -1 };
    let known = SQUARED_SINES.iter().find(|&&(angle, _)| angle == acute);
    known.map(|&(_, square)| Expr::int(square).sqrt()?.scale(&Number::fraction(sign, 2))).transpose()
}

fn at_twelfths(function: Elementary, twelfths: i64) -> Result<Option<Expr>> {
    match (function, sine(twelfths)?, sine(twelfths + 6)?) {
        (Elementary::Sin, sine, _) => Ok(sine),
        (Elementary::Cos, _, cosine) => Ok(cosine),
        (_, Some(_), Some(cosine)) if cosine.is_zero() => Err(pole("tan", "each odd multiple of pi/2")),
        (_, sine, cosine) => sine.zip(cosine).map(|(sine, cosine)| sine.div(&cosine)).transpose(),
    }
}

/// `sin`, `cos` or `tan`.
pub(super) fn value(function: Elementary, argument: &Expr) -> Result<Option<Expr>> {
    let (multiple, [factor]) = argument.split_coefficient() else { return Ok(None) };
    match (multiple * &Number::Small(12)).modulo(&Number::Small(24))?.to_i64() {
        Some(twelfths) if *factor.kind() == Kind::Constant(Constant::Pi) => at_twelfths(function, twelfths),
        _ => Ok(None),
    }
}

/// `asin` or `atan` of a value that is not negative, or `acos`.
pub(super) fn angle(inverse: Elementary, value: &Expr) -> Result<Option<Expr>> {
    let (function, end) = match inverse {
        Elementary::Asin => (Elementary::Sin, 7),
        Elementary::Acos => (Elementary::Cos, 13),
        _ => (Elementary::Tan, 6),
    };
    for twelfths in 0..if value.is_constant() { end } else { 0 } {
        if at_twelfths(function, twelfths)?.as_ref() == Some(value) {
            return Expr::from(Constant::Pi).scale(&Number::fraction(twelfths, 12)).map(Some);
        }
    }
    Ok(None)
}
