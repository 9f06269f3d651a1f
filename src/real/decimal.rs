//! A real number rounded to so many significant digits, all of them certain.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use rug::ops::Pow;
use rug::{Float, Rational};

use super::refine::{allow_precision, refine, undecided};
use super::{Ball, Real, radix};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    is_negative: bool,
    /// Empty for a zero.
    digits: String,
    /// The power of 10 of the first digit.
    exponent: i64,
    doubt: Option<Doubt>,
}

/// What no precision could settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The value is within this power of 10 of zero.
    Zero(i64),
    /// The value cannot be told from the midpoint of two decimals, and is rounded away from zero.
    Tie,
}

impl Decimal {
    /// Rounds to nearest, and a tie away from zero.
    pub fn of(value: &dyn Real, digits: u64) -> Result<Self> {
        let accuracy = digits as f64 * LOG2_10;
        allow_precision(accuracy)?;
        let digits = digits as usize;
        let rounded = refine(value, accuracy, |ball| {
            Ok(match (Self::nearest(ball, digits)?, ball.is_zero()) {
                (_, true) => Some(Self::zero(None)),
                (Some(decimal), _) if decimal.doubt.is_none() => Some(decimal),
                _ => value.rational().or_else(|| ball.to_rational()).map(|exact| Self::of_rational(&exact, digits)),
            })
        })?;
        match rounded {
            Ok(decimal) => Ok(decimal),
            Err(ball)
                if ball.is_bounded()
                    && ball.sign().is_none()
                    && ball.magnitude().decimal_exponent() < -(digits as i64) =>
            {
                Ok(Self::zero(Some(Doubt::Zero(ball.magnitude().decimal_exponent()))))
            }
            Err(ball) => match Self::nearest(&ball, digits)? {
                Some(tie) if ball.accuracy() > accuracy + 256.0 => Ok(tie),
                _ => {
                    Self::of_ends(&ball, digits).ok_or_else(|| undecided(&format!("the first {digits} digits"), &ball))
                }
            },
        }
    }

    fn zero(doubt: Option<Doubt>) -> Self {
        Self { is_negative: false, digits: String::new(), exponent: 0, doubt }
    }

    /// For a number that converges too slowly to give any digits to spare.
    fn of_ends(ball: &Ball, digits: usize) -> Option<Self> {
        let rounded = |end: Float| Some(Self::of_rational(&end.to_rational()?, digits));
        let is_near = ball.accuracy() > digits as f64 && ball.log2().abs() < 1e6;
        is_near.then(|| rounded(ball.lower()))?.filter(|low| rounded(ball.upper()).as_ref() == Some(low))
    }

    fn of_rational(value: &Rational, digits: usize) -> Self {
        if value.is_zero() {
            return Self::zero(None);
        }
        let mut exponent = (Ball::rational(value, 64).log2() * LOG10_2).floor() as i64 - 1;
        loop {
            let scaled = &*value.as_abs() * Rational::from(10).pow((digits as i64 - 1 - exponent) as i32);
            let text = scaled.round().numer().to_string();
            if text.len() == digits {
                return Self { is_negative: value.is_negative(), digits: text, exponent, doubt: None };
            }
            exponent += 1;
        }
    }

    /// The rounded value, marked as a tie if the ball holds one; nothing if the ball is too wide.
    fn nearest(ball: &Ball, digits: usize) -> Result<Option<Self>> {
        let accuracy = ball.accuracy().min(ball.bits().into());
        if ball.is_zero() || ball.sign().is_none() || accuracy * LOG10_2 < digits as f64 + 6.0 {
            return Ok(None);
        }
        // One more than the exponent, or two, so that the scaled value is below 1.
        let above = (ball.log2() * LOG10_2 + 1e-6).floor() as i64 + 1;
        let fifths = Ball::small(5, ball.bits() + 64).powi(&above.unsigned_abs().into())?;
        let fraction = if above < 0 { &ball.abs() * &fifths } else { &ball.abs() / &fifths }.scaled(-above);
        // The last of these digits is off by at most 1 for the radius, and 2 for the conversion.
        let known = (-fraction.radius().log2() * LOG10_2 - 1e-6).min(accuracy * LOG10_2) as usize;
        let all = radix::fraction_digits(fraction.mid(), known)?;
        let leading_zeros = usize::from(all[0] == b'0');
        let (kept, guard) = all[leading_zeros..].split_at(digits);
        let (middle, last) = (&guard[1..guard.len() - 1], guard[guard.len() - 1]);
        let is_tie = match guard[0] {
            b'4' => middle.iter().all(|&digit| digit == b'9') && last >= b'6',
            b'5' => middle.iter().all(|&digit| digit == b'0') && last <= b'2',
            _ => false,
        };
        let (mut kept, mut exponent) = (kept.to_vec(), above - 1 - leading_zeros as i64);
        if (is_tie || guard[0] >= b'5') && radix::increment(&mut kept) {
            kept[0] = b'1';
            exponent += 1;
        }
        let digits = kept.into_iter().map(char::from).collect();
        Ok(Some(Self { is_negative: ball.is_negative(), digits, exponent, doubt: is_tie.then_some(Doubt::Tie) }))
    }

    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    /// The power of 10 of its last digit; nothing for a zero.
    pub fn last_place(&self) -> Option<i64> {
        (!self.digits.is_empty()).then(|| self.exponent + 1 - self.digits.len() as i64)
    }

    /// How many significant digits it has; none for a zero.
    pub fn precision(&self) -> usize {
        self.digits.len()
    }
}

impl fmt::Display for Decimal {
    /// Always with a point or an exponent, and never with a digit that is not significant.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { digits, exponent, .. } = self;
        let sign = if self.is_negative { "-" } else { "" };
        match (self.doubt, *exponent) {
            (Some(Doubt::Zero(bound)), _) => write!(f, "0e{bound}"),
            _ if digits.is_empty() => write!(f, "0.0"),
            (_, -5..0) => write!(f, "{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
            (_, whole @ 0..) if whole < digits.len() as i64 => {
                let (whole, fraction) = digits.split_at(whole as usize + 1);
                write!(f, "{sign}{whole}.{fraction}")
            }
            _ if digits.len() == 1 => write!(f, "{sign}{digits}e{exponent}"),
            _ => write!(f, "{sign}{}.{}e{exponent}", &digits[..1], &digits[1..]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::real::Blurred;
    use rug::Integer;

    #[test]
    fn digits_from_balls_are_those_of_exact_rounding() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let near = Rational::from([1, 5, 25, 995, rng.i32(..)][rng.usize(..5)]);
            let nudge = Rational::from((rng.i32(-1..2), Integer::from(rng.u32(2..12)).pow(rng.u32(1..60))));
            let value = (near + nudge) * Rational::from(10).pow(rng.i32(-40..40));
            let digits = [1, 2, rng.usize(1..70), 2500][rng.usize(..4)];
            let found = Decimal::of(&Blurred(value.clone()), digits as u64).unwrap();
            assert_eq!(found.to_string(), Decimal::of_rational(&value, digits).to_string(), "{value}");
        }
    }

    #[test]
    fn prints_only_significant_digits() {
        let text = |value: (i64, i64), digits| Decimal::of(&Rational::from(value), digits).unwrap().to_string();
        assert_eq!(text((-4, 1), 3), "-4.00");
        assert_eq!(text((1, 8), 2), "0.13");
        assert_eq!(text((999, 1), 3), "999.");
        assert_eq!(text((999, 1), 2), "1.0e3");
        assert_eq!(text((1, 30_000), 2), "0.000033");
        assert_eq!(text((1, 300_000), 1), "3e-6");
        assert_eq!(text((0, 1), 5), "0.0");
    }

    #[test]
    fn a_zero_and_a_tie_end_with_their_doubt() {
        assert!(matches!(Decimal::of(&Blurred(0.into()), 5).unwrap().doubt(), Some(Doubt::Zero(..-300))));
        assert_eq!(Decimal::of(&Blurred((3, 20).into()), 1).unwrap().doubt(), Some(Doubt::Tie));
    }
}
