//! Questions about a real number, answered by raising the precision until the answer is certain.

use std::cmp::Ordering;

use rug::float::Round;
use rug::{Float, Integer};

use super::{Ball, Real};
use crate::budget;
use crate::error::{Error, Result};

const GUARD_BITS: f64 = 48.0;

/// The highest working precision, which keeps a number and its last bit within MPFR's exponents.
const MAX_PRECISION: u32 = 1 << 29;

/// Fails unless a computation with balls of so many bits may be started.
pub fn allow_precision(bits: f64) -> Result<u32> {
    if bits > f64::from(MAX_PRECISION) {
        let digits = bits * std::f64::consts::LOG10_2;
        return Err(Error::too_large(format_args!("a precision of {digits:.1e} digits"))
            .with_hint("Ser computes with up to 1.6e8 digits"));
    }
    budget::reserve(bits as usize * 3)?;
    Ok(bits as u32)
}

/// Offers ever tighter balls, from about `accuracy` bits on, until `answer` gives one. When the
/// number's patience runs out, the last ball comes back as the inner error.
pub fn refine<T>(
    value: &dyn Real,
    accuracy: f64,
    mut answer: impl FnMut(&Ball) -> Result<Option<T>>,
) -> Result<Result<T, Ball>> {
    let first = accuracy + GUARD_BITS;
    let (mut bits, mut cancelled) = (first, None);
    loop {
        let ball = value.enclose(allow_precision(bits)?)?;
        if let Some(answer) = answer(&ball)? {
            return Ok(Ok(answer));
        }
        // Terms as large as 2^k that cancel may well leave 2^-k.
        if ball.is_bounded() && cancelled.is_none() {
            cancelled = Some(2.0 * (ball.radius().log2() + bits).max(0.0));
        }
        let last = first + f64::from(extended(value.patience(), cancelled.unwrap_or(0.0)));
        if bits + GUARD_BITS >= last || ball.radius().is_near_underflow() {
            return Ok(Err(ball));
        }
        let missing = if ball.accuracy() > 8.0 { first - ball.accuracy() } else { bits };
        bits = last.min(bits + missing.max(bits - first).max(GUARD_BITS));
    }
}

/// Adds the bits that numbers of extreme size call for, as far as the price of a bit allows.
pub fn extended(patience: u32, wanted: f64) -> u32 {
    patience.saturating_add(wanted.min((f64::from(patience) / 16.0).powi(2)).min(4e6) as u32)
}

/// The error for a `question` that the tightest ball left open.
pub fn undecided(question: &str, ball: &Ball) -> Error {
    if !ball.is_bounded() {
        return Error::undecided(format_args!("{question}: the value has no bound at {} bits", ball.bits()))
            .with_hint("a divisor may be 0, or an argument may be at the edge of its function's domain");
    }
    let hint = if ball.radius().is_near_underflow() {
        "a real number below about 10^-323228400 has no digits to spare"
    } else if ball.log2().max(0.0) - ball.radius().log2() < 256.0 {
        "its bounds close in too slowly to tell more"
    } else {
        "it may lie exactly on the boundary, which no number of digits can show"
    };
    Error::undecided(format_args!("{question}: the value is {}", enclosure(ball))).with_hint(hint)
}

/// Reads "within 1e-50 of 2.5".
fn enclosure(ball: &Ball) -> String {
    let digits = (ball.accuracy() * std::f64::consts::LOG10_2 + 2.0).clamp(1.0, 20.0) as usize;
    let shown = if ball.sign().is_some() { format!("{:.digits$}", ball.mid()) } else { "0".into() };
    let shown = if shown.contains('.') && !shown.contains('e') { shown.trim_end_matches('0') } else { &shown };
    let center = Float::parse(shown).map_or_else(|_| ball.center(), |center| Ball::rounded(center, ball.bits() + 64));
    format!("within 1e{} of {}", (ball - &center).magnitude().decimal_exponent(), shown.trim_end_matches('.'))
}

pub fn sign(value: &dyn Real) -> Result<Ordering> {
    refine(value, 16.0, |ball| Ok(ball.sign().or_else(|| Some(value.rational()?.cmp0()))))?
        .map_err(|ball| undecided("whether a difference is 0", &ball))
}

pub fn floor(value: &dyn Real) -> Result<Integer> {
    let rough = value.enclose(64)?;
    if let Some(floor) = certain_floor(&rough) {
        return Ok(floor);
    }
    // All the bits before the point are needed, however little patience the number has.
    let whole_bits = if rough.sign().is_some() { rough.log2().max(0.0) } else { 0.0 };
    let answer = |ball: &Ball| Ok(certain_floor(ball).or_else(|| Some(value.rational()?.floor_ref().into())));
    refine(value, whole_bits + 16.0, answer)?
        .map_err(|ball| undecided("on which side of an integer a number lies", &ball))
}

/// The floor that all of the ball has.
pub(super) fn certain_floor(ball: &Ball) -> Option<Integer> {
    let whole = |end: Float| end.to_integer_round(Round::Down).map(|(whole, _)| whole);
    if ball.radius().log2() >= 0.0 {
        return None;
    }
    whole(ball.lower()).filter(|low| whole(ball.upper()).as_ref() == Some(low))
}

/// The nearest machine float. A value that cannot be told from 0 gives 0.
pub fn to_f64(value: &dyn Real) -> Result<f64> {
    let is_tight = |ball: &Ball| ball.accuracy() > 100.0 || ball.magnitude().log2() < -1100.0;
    refine(value, 100.0, |ball| Ok(is_tight(ball).then(|| ball.mid().to_f64())))?
        .map_err(|ball| undecided("the nearest float", &ball))
}
