//! Zigzag numbers modulo small primes, after Harvey, "A multimodular algorithm for computing Bernoulli numbers".
//!
//! Euler's polynomials telescope an alternating sum of powers. So modulo an odd prime p, the sum of `(-1)^x x^n`
//! below p is `E(n, 0)`, and the sum of `(-1)^j (2 j + 1)^n` is the Euler number. With 2y or 4y for x, the
//! signs are those of the sine or the cosine of `2 pi y/p`.

use std::ops::Range;

use rug::Integer;

use crate::algebra::ProductTree;
use crate::error::Result;
use crate::number::simd::{ROUNDER, vectorise_lanes_only, vectorised};
use crate::number::{factor_word, power_modulo};

/// Below this, floats tell on which side of a quarter turn a product of two residues lies.
pub(super) const PRIME_LIMIT: usize = 1 << 24;
const LANES: usize = 16;

/// For an odd n, `E(n, 0)`; for an even n above 0, the Euler number with its sign.
pub(super) fn alternating_powers(n: u64, prime: u64) -> u64 {
    let mut cofactors = Vec::new();
    factor_word(prime - 1, |factor, _| cofactors.push((prime - 1) / factor));
    let generates = |&base: &u64| cofactors.iter().all(|&cofactor| power_modulo(base, cofactor, prime) != 1);
    let generator = (2..).find(generates).unwrap_or_default();
    // y and -y add the same, and half of the generator's powers have one of each pair. Those are taken in rows,
    // each a multiple of the first.
    let (count, steps) = (prime as usize / 2, [generator, power_modulo(generator, n, prime)]);
    let times = |a: [u64; 2], b: [u64; 2]| [a[0] * b[0] % prime, a[1] * b[1] % prime];
    let width = count.isqrt().next_multiple_of(LANES);
    let (mut turns, mut powers, mut stride) = (Vec::with_capacity(width), Vec::with_capacity(width), [1, 1]);
    for _ in 0..width {
        turns.push(stride[0] as f64 / prime as f64);
        powers.push(stride[1] as f64);
        stride = times(stride, steps);
    }
    let (phase, factor) = if n % 2 == 1 { (0.0, 2) } else { (0.25, 4) };
    let (mut sum, mut first) = (0, [1, if n.is_multiple_of(2) && prime % 4 == 3 { prime - 2 } else { 2 }]);
    for done in (0..count).step_by(width) {
        powers[width.min(count - done)..].fill(0.0);
        let row = signed_sum(turns.as_chunks().0, powers.as_chunks().0, first[0] as f64, phase) as i64;
        sum += row.rem_euclid(prime as i64) as u64 * first[1];
        first = times(first, stride);
    }
    sum % prime * power_modulo(factor, n, prime) % prime
}

vectorised! {
    /// Each power has the sign of the sine of `multiple * turn + phase` turns.
    fn signed_sum(turns: &[[f64; LANES]], powers: &[[f64; LANES]], multiple: f64, phase: f64) -> f64 {
        let mut sums = [0.0; LANES];
        for (turns, powers) in turns.iter().zip(powers) {
            vectorise_lanes_only();
            for lane in 0..LANES {
                let angle = multiple * turns[lane] + phase;
                sums[lane] += powers[lane].copysign(angle - (angle + ROUNDER - ROUNDER));
            }
        }
        sums.iter().sum()
    }
}

/// A number with these residues modulo these primes, and the primes' product.
pub(super) fn joined(residues: &[(u64, u64)]) -> Result<(Integer, Integer)> {
    if residues.is_empty() { Ok((0.into(), 1.into())) } else { Congruences(residues).product(0..residues.len() as u64) }
}

/// Their primes are not those of the transforms, for which `Crt` has tables.
struct Congruences<'a>(&'a [(u64, u64)]);

impl ProductTree for Congruences<'_> {
    type Partial = (Integer, Integer);

    fn leaf(&self, range: &Range<u64>) -> Result<Option<Self::Partial>> {
        let (residue, prime) = self.0[range.start as usize];
        Ok((range.end - range.start == 1).then(|| (residue.into(), prime.into())))
    }

    fn merge(&self, _: &Range<u64>, (a, m): Self::Partial, (b, n): Self::Partial) -> Result<Self::Partial> {
        let inverse = m.clone().invert(&n).expect("the primes are distinct");
        Ok(((b - &a) * inverse % &n * &m + a, m * n))
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        range.end - range.start > 1 << 10
    }
}
