//! Primality and factoring.

use rug::Integer;
use rug::integer::IsPrime;

use super::words::{factor_word, is_prime_word};
use crate::budget;
use crate::error::{Error, Result};

const TRIAL_LIMIT: u32 = 10_000;
const RHO_ROUNDS: u32 = 1 << 17;
const SLOW_TEST_BITS: u32 = 4096;

/// Proved below 2^64. Above, by Baillie–PSW and more, which has no known exception.
pub fn is_prime(n: &Integer) -> bool {
    n.to_u64().map_or_else(|| *n > 1 && n.is_probably_prime(25) != IsPrime::No, is_prime_word)
}

/// As [`is_prime`], but a stop need not wait for a long test, and a yes without a proof is marked.
pub fn is_prime_stoppably(n: &Integer) -> Result<bool> {
    let passes = if n.significant_bits() < SLOW_TEST_BITS {
        is_prime(n)
    } else {
        let n = n.clone();
        budget::detached(move || is_prime(&n))?
    };
    if passes && n.significant_bits() > 64 {
        crate::assumption::record(
            "a number above 2^64 is taken to be prime by the Baillie–PSW test, which has no known exception but is no proof",
        );
    }
    Ok(passes)
}

/// By the sieve of Eratosthenes.
pub fn primes_up_to(limit: usize) -> Result<impl Iterator<Item = usize>> {
    budget::reserve(limit)?;
    let mut is_composite = vec![false; limit + 1];
    for prime in 2..=limit.isqrt() {
        if !is_composite[prime] {
            budget::check()?;
            is_composite[prime * prime..].iter_mut().step_by(prime).for_each(|mark| *mark = true);
        }
    }
    Ok((2..=limit).filter(move |&n| !is_composite[n]))
}

/// The prime factors of `|n|` up to `limit`, with their exponents, and the rest. `n` is not 0.
pub fn split_small_factors(n: &Integer, limit: u32) -> (Vec<(Integer, u32)>, Integer) {
    let (mut factors, mut rest) = (Vec::new(), n.clone().abs());
    for divisor in std::iter::once(2).chain((3..=limit).step_by(2)) {
        if rest < u64::from(divisor).pow(2) {
            if rest > 1 {
                factors.push((std::mem::replace(&mut rest, 1.into()), 1));
            }
            break;
        }
        if rest.is_divisible_u(divisor) {
            let prime = Integer::from(divisor);
            let exponent = rest.remove_factor_mut(&prime);
            factors.push((prime, exponent));
        }
    }
    (factors, rest)
}

/// The prime factors of `|n|` in order, with their exponents.
pub fn factorize(n: &Integer) -> Result<Vec<(Integer, u32)>> {
    if n.is_zero() {
        return Err(Error::domain("0 has no prime factorisation"));
    }
    let (mut factors, mut rest) = split_small_factors(n, if n.significant_bits() > 64 { TRIAL_LIMIT } else { 2 });
    while rest > 1 {
        if let Some(word) = rest.to_u64() {
            factor_word(word, |prime, exponent| factors.push((prime.into(), exponent)));
            break;
        }
        let mut prime = rest.clone();
        while !is_prime_stoppably(&prime)? {
            prime = proper_divisor(&prime)?;
        }
        let exponent = rest.remove_factor_mut(&prime);
        factors.push((prime, exponent));
    }
    factors.sort();
    Ok(factors)
}

/// A root of a perfect power; otherwise by Pollard's rho, with one gcd for a batch of steps.
fn proper_divisor(n: &Integer) -> Result<Integer> {
    if n.is_perfect_power() {
        for degree in 2.. {
            budget::check()?;
            let (root, rest) = <(Integer, Integer)>::from(n.root_rem_ref(degree));
            if rest.is_zero() {
                return Ok(root);
            }
        }
    }
    let mut batch = 128;
    for increment in 1..20u32 {
        let step = |x: Integer| (x.square() + increment) % n;
        let (mut slow, mut fast, mut product) = (Integer::from(2), Integer::from(2), Integer::from(1));
        let mut rounds = 0;
        while product == 1 && rounds < RHO_ROUNDS {
            budget::check()?;
            for _ in 0..batch {
                (slow, fast) = (step(slow), step(step(fast)));
                product = product * Integer::from(&slow - &fast) % n;
            }
            product.gcd_mut(n);
            rounds += 1;
        }
        if product == 1 {
            break;
        } else if product != *n {
            return Ok(product);
        }
        // One batch met every factor, so they are small.
        batch = (batch / 8).max(1);
    }
    Err(Error::too_large("this number to factor").with_hint("Ser finds prime factors of up to about 14 digits"))
}
