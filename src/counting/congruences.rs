//! Zigzag numbers modulo small primes, after Harvey, "A multimodular algorithm for computing Bernoulli numbers".
//!
//! Euler's polynomials telescope an alternating sum of powers. So modulo an odd prime p, the sum of `(-1)^x x^n`
//! below p is `E(n, 0)`, and the sum of `(-1)^j (2 j + 1)^n` is the Euler number.

use std::array::from_fn;

use rug::Integer;

use crate::budget;
use crate::error::Result;
use crate::number::simd::vectorised;
use crate::number::{factor_word, power_modulo};

/// So many powers of a generator advance side by side.
const CHAINS: usize = 32;

/// For an odd n, `E(n, 0)`; for an even n above 0, the Euler number with its sign. The prime is below 2^31.
pub(super) fn alternating_powers(n: u64, prime: u64) -> u64 {
    let mut cofactors = Vec::new();
    factor_word(prime - 1, |factor, _| cofactors.push((prime - 1) / factor));
    let generates = |&base: &u64| cofactors.iter().all(|&cofactor| power_modulo(base, cofactor, prime) != 1);
    let generator = (2..).find(generates).unwrap_or_default();
    // x and p - x add the same, and half of the generator's powers have one of each pair.
    let sum = half_sum(prime as u32, [generator, power_modulo(generator, n, prime)], n % 2 == 1);
    2 * (sum % prime) % prime
}

/// Shoup's product by a fixed factor, whose `share` of the prime is in units of 2^-32.
#[inline(always)]
fn times(x: u32, (factor, share): (u32, u32), prime: u32) -> u32 {
    let quotient = ((u64::from(x) * u64::from(share)) >> 32) as u32;
    let product = x.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(prime));
    product.min(product.wrapping_sub(prime))
}

vectorised! {
    /// `steps` are a generator and its n-th power.
    fn half_sum(prime: u32, steps: [u64; 2], is_odd: bool) -> u64 {
        let modulus = u64::from(prime);
        let [(mut bases, base_step), (mut powers, power_step)] = steps.map(|step| {
            let mut next = 1;
            let firsts: [u32; CHAINS] = from_fn(|_| {
                let value = next;
                next = next * step % modulus;
                value as u32
            });
            (firsts, (next as u32, ((next << 32) / modulus) as u32))
        });
        // The sign is in one bit: of x, or of the odd one of x and x + p.
        let (offset, sign_bit) = if is_odd { (0, 1) } else { (prime, 2) };
        let term = |x: u32, power: u32| {
            let odd = if x & 1 == 0 { x + offset } else { x };
            if odd & sign_bit == 0 { power } else { prime - power }
        };
        let (count, mut sums) = (prime as usize / 2, [0u32; CHAINS]);
        for _ in 0..count / CHAINS {
            for lane in 0..CHAINS {
                let sum = sums[lane] + term(bases[lane], powers[lane]);
                sums[lane] = sum.min(sum.wrapping_sub(prime));
                bases[lane] = times(bases[lane], base_step, prime);
                powers[lane] = times(powers[lane], power_step, prime);
            }
        }
        let rest = (0..count % CHAINS).map(|lane| term(bases[lane], powers[lane]));
        sums.into_iter().chain(rest).map(u64::from).sum()
    }
}

/// A number with these residues modulo these primes, and the primes' product.
pub(super) fn joined(residues: &[(u64, u64)]) -> Result<(Integer, Integer)> {
    budget::check()?;
    match *residues {
        [] => Ok((0.into(), 1.into())),
        [(residue, prime)] => Ok((residue.into(), prime.into())),
        _ => {
            let (left, right) = residues.split_at(residues.len() / 2);
            let ((a, m), (b, n)) = (joined(left)?, joined(right)?);
            let inverse = m.clone().invert(&n).expect("the primes are distinct");
            Ok(((b - &a) * inverse % &n * &m + a, m * n))
        }
    }
}
