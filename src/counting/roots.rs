//! Roots and roots of unity by Newton's iteration, which at a high precision beats the exponential and the cosine.
//!
//! If `y^k a = 1 + d`, then `y (1 + d)^(-1/k)` is the root of `1/a` next to y. For |d| up to 1/4 that is within
//! `4 |y| |d|^2` of `y (1 - d/k)`, so each step proves its own error.

use rug::Float;

use crate::budget;
use crate::error::Result;
use crate::number::by_squaring;
use crate::real::{Ball, Complex, Magnitude};

/// Below these precisions MPFR's functions are the quicker.
pub(super) const ROOT_BITS: u32 = 1500;
pub(super) const UNITY_BITS: u32 = 8000;

fn half(bits: u32) -> u32 {
    bits / 2 + 48
}

/// The error of a step, over |y|.
fn remainder(defect: Magnitude) -> Magnitude {
    if defect < Magnitude::power_of_two(-2) {
        Magnitude::power_of_two(2) * &defect * &defect
    } else {
        Magnitude::infinite()
    }
}

/// `a^(-1/k)` for a positive a. `start` gives it at a low precision.
pub(super) fn inverse_root(a: &Ball, k: u64, bits: u32, start: &impl Fn(u32) -> Result<Ball>) -> Result<Ball> {
    if bits < ROOT_BITS {
        return start(bits);
    }
    let rough = inverse_root(a, k, half(bits), start)?.center();
    let y = rough.with_bits(bits + 32);
    let defect = (&(&y.powi(&k.into())? * &a.with_bits(y.bits())) - &y.constant(1)).with_bits(rough.bits());
    let step = &(&rough * &defect) / &rough.constant(k as i64);
    Ok((&y - &step).widened(&(remainder(defect.magnitude()) * &y.magnitude())))
}

/// `exp(2 pi i turns/order)`
pub(super) fn root_of_unity(turns: u32, order: u32, bits: u32) -> Result<Complex> {
    if bits < UNITY_BITS / 4 {
        let turns = Float::with_val(32, turns);
        let (re, im) = (Ball::rounded(turns.cos_u_ref(order), bits), Ball::rounded(turns.sin_u_ref(order), bits));
        return Ok(Complex { re, im });
    }
    let rough = each_part(&root_of_unity(turns, order, half(bits))?, Ball::center);
    let y = each_part(&rough, |part| part.with_bits(bits + 48));
    let one = Complex::from(y.re.constant(1));
    let power = by_squaring(&y, order.into(), one.clone(), |a, b| {
        let square = || Complex { re: &(&a.re + &a.im) * &(&a.re - &a.im), im: (&a.re * &a.im).scaled(1) };
        budget::check().map(|()| if std::ptr::eq(a, b) { square() } else { a * b })
    })?;
    let defect = each_part(&(&power - &one), |part| part.with_bits(half(bits)));
    let step = each_part(&(&rough * &defect), |part| part / &part.constant(order.into()));
    let error = remainder(defect.magnitude()) * &y.magnitude();
    Ok(each_part(&(&y - &step), |part| part.clone().widened(&error)))
}

fn each_part(value: &Complex, change: impl Fn(&Ball) -> Ball) -> Complex {
    Complex { re: change(&value.re), im: change(&value.im) }
}
