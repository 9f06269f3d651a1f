//! The partition number by the series of Hardy, Ramanujan and Rademacher, after Johansson, "Efficient
//! implementation of the Hardy–Ramanujan–Rademacher formula".
//!
//! With `C = pi sqrt(24 n - 1)/6` and `U(x) = cosh(x) - sinh(x)/x`, it is `4/(24 n - 1)` times the sum of
//! `S(k) U(C/k)`. In Selberg's form, S(k) is half the sum of `(12/x) exp(2 pi i x/(12 k))` over the x modulo 12 k
//! with `x^2 = 1 - 24 n` modulo 24 k. That splits into a sine or a cosine for each prime power in 12 k.

use std::f64::consts::{LN_2, PI};

use rug::{Float, Integer};

use super::integer_in;
use super::roots::{ROOT_BITS, UNITY_BITS, inverse_root, root_of_unity};
use crate::budget;
use crate::error::Result;
use crate::number::{Elementary, factor_word, power_modulo};
use crate::real::refine::allow_precision;
use crate::real::{Ball, Magnitude};

/// From so many terms on, they are shared between threads.
const THREAD_TERMS: u64 = 400;
const SHARES: u64 = 8;

/// For n from 0 up.
pub fn partitions(n: usize) -> Result<Integer> {
    if n < 2 {
        return Ok(1.into());
    }
    let growth = PI * (24.0 * n as f64 - 1.0).sqrt() / 6.0;
    allow_precision(growth / LN_2)?;
    let (terms, divisor) = (terms_needed(n as f64), 24 * n as u64 - 1);
    // The errors of all terms add up, the exponential magnifies that of C/k, and the divisor makes up for some.
    let guard = 16.0 + ((terms as f64).powi(2) * growth / divisor as f64).log2().max(0.0);
    let bits = |k: u64| (growth / k as f64 / LN_2 + guard) as u32 + (growth / k as f64).log2().max(0.0) as u32;
    let top = bits(1) + 32;
    let c = &(&Ball::pi(top)? * &Ball::small(divisor as i64, top).root(2)?) / &Ball::small(6, top);
    let series = Rademacher { divisor, inverse: c.recip(), c };
    let share = |terms: &mut dyn Iterator<Item = u64>, decay: Option<&Ball>| {
        let mut sum = Ball::small(0, 2);
        for k in terms {
            budget::check()?;
            sum = series.term(k, bits(k), decay)?.map_or(sum.clone(), |term| &sum + &term);
        }
        Ok(sum)
    };
    // Short terms first, so that the sum grows with them.
    let shares = |first: u64, last: u64, decay: Option<&Ball>| {
        budget::map(0..SHARES, |offset| {
            share(&mut (first + offset..=last).rev().filter(|k| (k - first) % SHARES == offset), decay)
        })
    };
    let sums = if terms < THREAD_TERMS {
        vec![share(&mut (1..=terms).rev(), None)?]
    } else {
        let long = (1..=terms).take_while(|&k| bits(k) >= ROOT_BITS).count() as u64;
        let (first, rest) = budget::join(
            || shares(1, long, Some(&(-&series.c).apply(Elementary::Exp)?)),
            || shares(long + 1, terms, None),
        );
        [rest?, first?].concat()
    };
    let sum = sums.iter().fold(Ball::small(0, top), |sum, share| &sum + share);
    integer_in(&(&sum.scaled(2) / &Ball::small(divisor as i64, top)).widened(&Magnitude::power_of_two(-2)))
}

/// How many terms leave less than 1/4, by Rademacher's bound. The rounding of floats is far within the margin.
fn terms_needed(n: f64) -> u64 {
    let rest = |terms: f64| {
        44.0 * PI * PI / (225.0 * (3.0 * terms).sqrt())
            + PI / 75.0 * (2.0 * terms / (n - 1.0)).sqrt() * (PI / terms * (2.0 * n / 3.0).sqrt()).sinh()
    };
    let mut terms = 20;
    while rest(terms as f64) > 0.24 {
        terms += 1 + terms / 128;
    }
    terms
}

struct Rademacher {
    /// `24 n - 1`
    divisor: u64,
    c: Ball,
    /// `1/C`
    inverse: Ball,
}

impl Rademacher {
    /// `S(k) U(C/k)`, unless it is 0. From the `decay`, `exp(-C)`, the exponential is found as a root.
    fn term(&self, k: u64, bits: u32, decay: Option<&Ball>) -> Result<Option<Ball>> {
        let Some(angles) = self.angles(k) else { return Ok(None) };
        let exponential = |bits| (&self.c.with_bits(bits + 32) / &Ball::small(k as i64, bits)).apply(Elementary::Exp);
        let rising = decay.map_or_else(|| exponential(bits), |decay| inverse_root(decay, k, bits, &exponential))?;
        let falling = rising.with_bits((f64::from(bits) - 2.0 * rising.log2()).max(0.0) as u32 + 32).recip();
        let ratio = &self.inverse.with_bits(bits) * &Ball::small(k as i64, bits);
        let mut term = &(&rising + &falling) - &(&(&rising - &falling) * &ratio);
        for &(turns, order) in &angles {
            // The primes 2 and 3 give sines.
            let is_sine = order % 2 == 0 || order % 3 == 0;
            let factor = match Float::with_val(32, turns) {
                _ if bits >= UNITY_BITS => {
                    root_of_unity(turns, order, bits).map(|root| if is_sine { root.im } else { root.re })?
                }
                turns if is_sine => Ball::rounded(turns.sin_u_ref(order), bits),
                turns => Ball::rounded(turns.cos_u_ref(order), bits),
            };
            term = &term * &factor;
        }
        Ok(Some(-&term.scaled(angles.len() as i64 - 2)))
    }

    /// For each prime power q in 12 k, the fraction of a turn that its roots ±x contribute. Nothing if S(k) is 0.
    fn angles(&self, k: u64) -> Option<Vec<(u32, u32)>> {
        let mut prime_powers = Vec::new();
        factor_word(12 * k, |prime, count| prime_powers.push((prime, prime.pow(count))));
        let mut angles = Vec::new();
        for (prime, order) in prime_powers {
            let modulus = if prime == 2 { 2 * order } else { order };
            let square = modulus - self.divisor % modulus;
            if square.is_multiple_of(prime) {
                // The root 0 gives 1. Modulo a higher power, the roots come in whole cycles, which cancel.
                (order == prime).then_some(())?;
                continue;
            }
            let root = lifted(if prime <= 3 { 1 } else { square_root(square % prime, prime)? }, square, prime, modulus);
            let cofactor_inverse = power_modulo(12 * k / order, order / prime * (prime - 1) - 1, order);
            angles.push(((root * cofactor_inverse % order) as u32, order as u32));
        }
        Some(angles)
    }
}

/// A root of a unit modulo an odd prime, by Tonelli and Shanks.
fn square_root(square: u64, prime: u64) -> Option<u64> {
    let is_square = |n: u64| power_modulo(n, prime / 2, prime) == 1;
    if !is_square(square) {
        return None;
    }
    let twos = (prime - 1).trailing_zeros();
    let odd = prime >> twos;
    let (mut root, mut defect) = (power_modulo(square, odd.div_ceil(2), prime), power_modulo(square, odd, prime));
    if defect != 1 {
        let mut unit = power_modulo((2..).find(|&n| !is_square(n))?, odd, prime);
        for level in (0..twos - 1).rev() {
            if power_modulo(defect, 1 << level, prime) != 1 {
                (root, defect) = (root * unit % prime, defect * unit % prime * unit % prime);
            }
            unit = unit * unit % prime;
        }
    }
    Some(root)
}

/// The root modulo a power of the prime that agrees with this one modulo the prime, or for 2 modulo 4.
fn lifted(mut root: u64, square: u64, prime: u64, modulus: u64) -> u64 {
    let (mut step, mut known) = if prime == 2 { (4, 8) } else { (prime, prime) };
    while known < modulus {
        known *= prime;
        while root * root % known != square % known {
            root += step;
        }
        step *= prime;
    }
    root
}
