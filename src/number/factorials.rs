//! Factorials and their relatives, where the value is rational.

use rug::Integer;

use super::reduce::from_coprime;
use super::{BalancedProduct, Number, allow_bits, log2};
use crate::budget;
use crate::error::{Error, Fault, Result};

/// The count as GMP takes it, if that many factors of so many bits may be multiplied.
fn allow_factors(count: &Integer, bits_each: f64) -> Result<u32> {
    allow_bits(count.to_f64() * bits_each.max(1.0))?;
    Ok(count.to_u32_wrapping())
}

/// A long product runs where a stop need not wait for it.
fn multiply_out(count: u32, product: impl FnOnce(u32) -> Integer + Send + 'static) -> Result<Number> {
    if count < 1 << 18 { Ok(product(count)) } else { budget::detached(move || product(count)) }.map(Number::from)
}

fn pole(n: &Integer, operator: &str) -> Error {
    Error::new(Fault::Pole, format!("({n}){operator} is at a pole: the factorial of a negative integer is infinite"))
}

pub fn factorial(n: &Integer) -> Result<Number> {
    if n.is_negative() {
        return Err(pole(n, "!"));
    }
    multiply_out(allow_factors(n, log2(n) - 1.0)?, |n| Integer::factorial(n).into())
}

/// `n (n-2) (n-4) ···`, continued to negative odd n by `n!! = (n+2)!!/(n+2)`.
pub fn double_factorial(n: &Integer) -> Result<Number> {
    if !n.is_negative() {
        return multiply_out(allow_factors(n, log2(n) / 2.0)?, |n| Integer::factorial_2(n).into());
    }
    if n.is_even() {
        return Err(pole(n, "!!"));
    }
    let mirrored = double_factorial(&Integer::from(-n))?;
    let numer = if n.mod_u(4) == 3 { Integer::from(-n) } else { n.clone() };
    Number::from(numer).checked_div(&mirrored)
}

/// `top (top-1) ··· (top-k+1) / k!`, and 0 for a negative k.
pub fn binomial(top: &Number, k: &Integer) -> Result<Number> {
    if k.is_negative() {
        return Ok(Number::ZERO);
    }
    let Some(n) = top.to_integer() else {
        return if top.is_float() { float_binomial(top.to_f64(), k) } else { fractional_binomial(top, k) };
    };
    if n.is_negative() {
        let mirrored = binomial(&(Integer::from(k - &*n) - 1u8).into(), k)?;
        return Ok(if k.is_odd() { -&mirrored } else { mirrored });
    }
    let k = Integer::from(&*n - k).min(k.clone());
    if k.is_negative() || k.is_zero() {
        return Ok(Number::Small(k.is_zero().into()));
    }
    let k = allow_factors(&k, log2(&n) - log2(&k) + 1.5)?;
    let n = n.into_owned();
    multiply_out(k, move |k| n.to_u32().map_or_else(|| n.binomial_ref(k).into(), |n| Integer::binomial_u(n, k).into()))
}

fn fractional_binomial(top: &Number, k: &Integer) -> Result<Number> {
    let first = &(top - &k.clone().into()) + &Number::ONE;
    let (falling, divisor) = (pochhammer(&first, k)?, factorial(k)?);
    falling.stoppably(&divisor, falling.is_long_with(&divisor), Number::checked_div)
}

/// Factor by factor, since k! leaves the range of floats long before the result does.
fn float_binomial(top: f64, k: &Integer) -> Result<Number> {
    let count = f64::from(allow_factors(k, 1.0)?);
    // Past the middle, the way to a small result would lead through huge ones.
    let count = if top >= 0.0 && top.fract() == 0.0 { count.min(top - count) } else { count };
    let mut value = f64::from(count >= 0.0);
    for step in (0..count as u32).map(f64::from) {
        budget::check()?;
        value = value * (top - step) / (step + 1.0);
    }
    Number::finite(value)
}

/// The rising factorial `a (a+1) ··· (a+n-1)`; for a negative n, `1/((a-1) ··· (a+n))`.
pub fn pochhammer(a: &Number, n: &Integer) -> Result<Number> {
    if n.is_negative() {
        return pochhammer(&(a + &n.clone().into()), &Integer::from(-n))?.recip();
    }
    if a.to_integer().is_some_and(|a| !a.is_positive() && a.cmp_abs(n).is_lt()) {
        return Ok(Number::ZERO);
    }
    let count = allow_factors(n, log2(&a.numer()).max(log2(n) + log2(&a.denom())))?;
    let rising = |first: &Number, stride: &Number| {
        let mut product = BalancedProduct::default();
        for step in 0..count {
            budget::check()?;
            product.multiply(first + &(stride * &Number::Small(step.into())))?;
        }
        product.finish()
    };
    let Number::Ratio(a) = a else { return rising(a, &Number::ONE) };
    // Each numerator is prime to the denominator, so nothing cancels.
    let stride = Number::from(a.denom().clone());
    let (numer, denom) = (rising(&a.numer().clone().into(), &stride)?, stride.powi(count.into())?);
    Ok(from_coprime(numer.numer().into_owned(), denom.numer().into_owned()).into())
}
