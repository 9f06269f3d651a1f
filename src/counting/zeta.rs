//! Bernoulli and zigzag numbers from Euler's product for zeta and for Dirichlet's beta, after Fillebrown,
//! "Faster computation of Bernoulli numbers". Congruences give the last part of a long one, and each n bits that they
//! give halve the number of primes in the product.

use std::f64::consts::{FRAC_PI_2, TAU};

use rug::float::Constant;
use rug::{Integer, Rational};

use super::congruences::{PRIME_LIMIT, alternating_powers, joined};
use super::{bits_for, integer_in, log_factorial};
use crate::budget;
use crate::error::Result;
use crate::number::{self, Number, power_modulo};
use crate::real::Ball;
use crate::real::refine::allow_precision;

/// From this precision on, the work is shared between threads.
const THREAD_BITS: u32 = 1 << 16;
const SHARES: usize = 4;
/// From this index on, congruences pay.
const FIRST_WITH_CONGRUENCES: usize = 1000;

/// With B(1) = -1/2. For an even n, its size is `2 n! zeta(n)/(2 pi)^n`.
pub fn bernoulli(n: usize) -> Result<Number> {
    match n {
        0 => return Ok(Number::ONE),
        1 => return Ok(Number::fraction(-1, 2)),
        _ if n % 2 == 1 => return Ok(Number::ZERO),
        _ => {}
    }
    let size = log_factorial(n) - n as f64 * TAU.ln();
    allow_precision(bits_for(size))?;
    // By von Staudt and Clausen, the denominator has each prime p for which p - 1 divides n.
    let divisors = number::divisors::<Number>(&Number::Small(n as i64), |_| Ok(()))?;
    let denom: Integer =
        divisors.iter().map(|divisor| divisor.numer().into_owned() + 1u8).filter(number::is_prime).product();
    let scale = &*number::factorial(&n.into())?.numer() * denom.clone();
    let (exponent, negate) = (n as u64, n.is_multiple_of(4));
    // 2 (1 - 2^n) B(n) = n E(n - 1, 0)
    let known = congruence(n, 2 * n, negate, |prime| {
        let divisor =
            Some(2 * (prime + 1 - power_modulo(2, exponent, prime)) % prime).filter(|&divisor| divisor > 0)?;
        let factors = [exponent % prime, denom.mod_u(prime as u32).into(), power_modulo(divisor, prime - 2, prime)];
        Some(factors.iter().fold(alternating_powers(exponent - 1, prime), |product, factor| product * factor % prime))
    })?;
    let numer = scaled_value(&scale, 1 - n as i64, n, false, bits_for(size) + number::log2(&denom), known)?;
    Ok(Rational::from((if negate { -numer } else { numer }, denom)).into())
}

/// A residue and its modulus, from the odd primes up to `limit` at which there is a `residue`.
fn congruence(
    n: usize,
    limit: usize,
    negate: bool,
    residue: impl Fn(u64) -> Option<u64> + Sync,
) -> Result<(Integer, Integer)> {
    if n < FIRST_WITH_CONGRUENCES {
        return joined(&[]);
    }
    let primes: Vec<_> = number::primes_up_to(limit.min(PRIME_LIMIT))?.skip(1).map(|prime| prime as u64).collect();
    let residues = budget::map(primes, |prime| Ok(residue(prime).map(|residue| (residue, prime))))?;
    let (residue, modulus) = joined(&residues.into_iter().flatten().collect::<Vec<_>>())?;
    Ok((if negate { -residue } else { residue }, modulus))
}

/// The coefficient of `z^n/n!` in sec + tan. For an even n, it is `2 n! beta(n + 1) (2/pi)^(n + 1)`.
pub fn zigzag(n: usize) -> Result<Integer> {
    let bits = bits_for(log_factorial(n) - n as f64 * FRAC_PI_2.ln());
    allow_precision(bits)?;
    if n == 0 {
        Ok(1.into())
    } else if n % 2 == 1 {
        let bernoulli = bernoulli(n + 1)?;
        let size = bernoulli.numer().into_owned().abs();
        Ok(((Integer::from(&size << (n + 1)) - size) << (n + 1)).div_exact(&(bernoulli.denom().into_owned() * (n + 1))))
    } else {
        let known = congruence(n, 3 * n, n % 4 == 2, |prime| Some(alternating_powers(n as u64, prime)))?;
        scaled_value(&number::factorial(&n.into())?.numer(), n as i64 + 2, n + 1, true, bits, known)
    }
}

/// `scale 2^twos zeta(s)/pi^s`, or with beta for zeta, which is known to be an integer of fewer than `size` bits
/// with this residue.
fn scaled_value(
    scale: &Integer,
    twos: i64,
    s: usize,
    is_beta: bool,
    size: f64,
    (residue, modulus): (Integer, Integer),
) -> Result<Integer> {
    let size = size - number::log2(&modulus);
    let bits = allow_precision(size + 2.0 * (s as f64).log2() + 16.0)?;
    // The factors of the primes above this change the product by less than last^(1 - s).
    let last = (size / (s - 1) as f64).exp2().ceil() as usize;
    let tail = Ball::small(last as i64, 64).powi(&(1 - s as i64).into())?.magnitude();
    let primes: Vec<_> = number::primes_up_to(last)?.filter(|&prime| !is_beta || prime > 2).collect();
    let share = |first: usize, step: usize| excess(primes.iter().skip(first).step_by(step).rev(), s, is_beta, bits);
    let (power, excesses) = if bits < THREAD_BITS {
        // MPFR remembers pi, which a table of these numbers asks for again and again.
        (Ball::rounded(Constant::Pi, bits).powi(&s.into()), share(0, 1).map(|excess| vec![excess]))
    } else {
        budget::join(|| Ball::pi(bits)?.powi(&s.into()), || budget::map(0..SHARES, |first| share(first, SHARES)))
    };
    let product = excesses?.iter().fold(Ball::small(1, bits), |product, excess| &product + &(&product * excess));
    let value = &Ball::dyadic(scale, twos, bits) / &(&power? * &product.widened(&tail));
    let multiple = integer_in(&(&(&value - &Ball::integer(&residue, bits)) / &Ball::integer(&modulus, bits)))?;
    Ok(number::multiply(&multiple, &modulus) + residue)
}

/// The product of the `1 ± p^-s`, less 1, to so many bits after the point. With the primes falling, each
/// step needs only as many bits as its own term has.
fn excess<'a>(primes: impl Iterator<Item = &'a usize>, s: usize, is_beta: bool, bits: u32) -> Result<Ball> {
    let (mut excess, exponent) = (Ball::small(0, 2), Integer::from(s));
    for &prime in primes {
        let own_bits = |logarithm: f64| (f64::from(bits) + logarithm).max(0.0) as u32 + 32;
        let term = Ball::small(prime as i64, own_bits(-(s as f64) * (prime as f64).log2())).powi(&exponent)?.recip();
        let cross_bits = own_bits(term.log2() + excess.log2());
        let step = &term + &(&term.with_bits(cross_bits) * &excess.with_bits(cross_bits));
        excess = if is_beta && prime % 4 == 3 { &excess + &step } else { &excess - &step };
    }
    Ok(excess)
}
