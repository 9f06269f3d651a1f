//! Numbers from and to decimal text.

use std::fmt;

use rug::Integer;

use super::Number;
use crate::error::{Error, Fault, Result};

impl Number {
    /// Reads `12`, `-1.5`, `.5`, `2.` or `1e-3`, exactly.
    pub fn from_decimal(text: &str) -> Result<Self> {
        if let Ok(small) = text.parse() {
            return Ok(Self::Small(small));
        }
        let malformed = || Error::new(Fault::Syntax, format!("`{text}` is not a number"));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let parse = |digits: &str| {
            let plain = digits.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
            digits.parse::<Integer>().ok().filter(|_| plain).ok_or_else(malformed)
        };
        let digits = Self::from(parse(&format!("{whole}{fraction}"))?);
        let exponent = parse(exponent)? - fraction.len();
        if digits.is_zero() {
            return Ok(digits);
        }
        digits.checked_mul(&Self::Small(10).pow(&exponent.into())?.ok_or_else(malformed)?)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Small(n) => write!(f, "{n}"),
            Self::Big(n) => write!(f, "{n}"),
            Self::Ratio(r) => write!(f, "{r}"),
            // The shortest digits that read back, always with a point or an exponent.
            Self::Float(x) => write!(f, "{:?}", x + 0.0),
        }
    }
}
