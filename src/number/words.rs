//! Primes and factors of machine words: trial division by inverses (Granlund and Montgomery), the
//! Miller–Rabin test, and Brent's form of Pollard's rho.

use smallvec::SmallVec;

use super::{by_squaring, gcd};

/// Trial division goes through the odd primes below this.
const TRIAL_LIMIT: u64 = 2048;
const TRIAL_PRIMES: usize = 308;
/// No composite below 2^32 passes the first set (Jaeschke), and none below 2^64 the second (Sinclair).
const WITNESSES: [&[u64]; 2] = [&[2, 7, 61], &[2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022]];
/// How many steps of rho share one gcd.
const BATCH: u64 = 64;

/// Multiplying by the inverse modulo 2^64 takes the multiples of a prime, and only those, to their quotients.
#[derive(Clone, Copy)]
struct TrialPrime {
    prime: u64,
    inverse: u64,
    largest_quotient: u64,
}

static TRIALS: [TrialPrime; TRIAL_PRIMES] = {
    let mut trials = [TrialPrime { prime: 0, inverse: 0, largest_quotient: 0 }; TRIAL_PRIMES];
    let (mut prime, mut count) = (3, 0);
    while prime < TRIAL_LIMIT {
        let mut divisor = 3;
        while divisor * divisor <= prime && prime % divisor != 0 {
            divisor += 2;
        }
        if divisor * divisor > prime {
            trials[count] = TrialPrime { prime, inverse: odd_inverse(prime), largest_quotient: u64::MAX / prime };
            count += 1;
        }
        prime += 2;
    }
    assert!(count == TRIAL_PRIMES);
    trials
};

/// The inverse modulo 2^64, by Newton's iteration.
const fn odd_inverse(n: u64) -> u64 {
    let mut inverse = n;
    while inverse.wrapping_mul(n) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(n)));
    }
    inverse
}

impl TrialPrime {
    #[inline]
    fn quotient(&self, n: u64) -> Option<u64> {
        Some(n.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.largest_quotient)
    }
}

/// Residues modulo an odd word, each times 2^64, which spares the divisions.
struct Montgomery {
    modulus: u64,
    inverse: u64,
}

impl Montgomery {
    fn new(modulus: u64) -> Self {
        Self { modulus, inverse: odd_inverse(modulus) }
    }

    fn of(&self, n: u64) -> u64 {
        ((u128::from(n) << 64) % u128::from(self.modulus)) as u64
    }

    #[inline]
    fn subtract(&self, a: u64, b: u64) -> u64 {
        let (difference, borrowed) = a.overflowing_sub(b);
        if borrowed { difference.wrapping_add(self.modulus) } else { difference }
    }

    #[inline]
    fn multiply(&self, a: u64, b: u64) -> u64 {
        let (low, high) = a.carrying_mul(b, 0);
        self.subtract(high, low.wrapping_mul(self.inverse).carrying_mul(self.modulus, 0).1)
    }

    fn is_prime(&self) -> bool {
        let (n, one) = (self.modulus, self.of(1));
        let twos = (n - 1).trailing_zeros();
        let passes = |&witness: &u64| {
            let (mut power, mut square, mut exponent) = (one, self.of(witness), (n - 1) >> twos);
            if square == 0 {
                return true;
            }
            while exponent > 0 {
                power = self.multiply(power, if exponent & 1 == 1 { square } else { one });
                (square, exponent) = (self.multiply(square, square), exponent >> 1);
            }
            let squares = std::iter::successors(Some(power), |&power| Some(self.multiply(power, power)));
            power == one || squares.take(twos as usize).any(|square| square == n - one)
        };
        WITNESSES[usize::from(n >> 32 > 0)].iter().all(passes)
    }

    /// A divisor above 1 of a composite modulus, which by bad luck is all of it.
    fn rho(&self, increment: u64) -> u64 {
        let step = |x: u64| self.subtract(self.multiply(x, x), increment);
        let (mut walker, mut product, mut lap) = (increment, 1, BATCH / 2);
        loop {
            let post = walker;
            walker = (0..lap).fold(walker, |x, _| step(x));
            for _ in 0..lap.div_ceil(BATCH) {
                let mut again = walker;
                for _ in 0..BATCH.min(lap) {
                    walker = step(walker);
                    product = self.multiply(product, post.abs_diff(walker));
                }
                // A batch that met all the factors is taken a step at a time.
                let mut divisor = if product == 0 { 1 } else { gcd(product, self.modulus) };
                while product == 0 && divisor == 1 {
                    again = step(again);
                    divisor = gcd(post.abs_diff(again), self.modulus);
                }
                if divisor > 1 {
                    return divisor;
                }
            }
            lap *= 2;
        }
    }
}

/// For a modulus up to 2^32.
pub fn power_modulo(base: u64, exponent: u64, modulus: u64) -> u64 {
    by_squaring(&(base % modulus), exponent, 1 % modulus, |a, b| Ok(a * b % modulus)).unwrap_or_default()
}

pub fn is_prime_word(n: u64) -> bool {
    if n < 2 || n.is_multiple_of(2) {
        return n == 2;
    }
    let small_factor = TRIALS[..24].iter().find(|trial| trial.quotient(n).is_some());
    small_factor.map_or_else(|| n < TRIALS[24].prime.pow(2) || Montgomery::new(n).is_prime(), |trial| trial.prime == n)
}

/// Shows `visit` each prime factor of n in order, with its exponent. `n` is not 0.
#[inline]
pub fn factor_word(mut n: u64, mut visit: impl FnMut(u64, u32)) {
    if n.is_multiple_of(2) {
        visit(2, n.trailing_zeros());
        n >>= n.trailing_zeros();
    }
    for trials in TRIALS.as_chunks::<4>().0 {
        if n < trials[0].prime * trials[0].prime {
            break;
        }
        // Few trials succeed, and one branch serves for several.
        if trials.iter().fold(true, |fail, trial| fail & trial.quotient(n).is_none()) {
            continue;
        }
        for trial in trials {
            let mut exponent = 0;
            while let Some(quotient) = trial.quotient(n) {
                (n, exponent) = (quotient, exponent + 1);
            }
            if exponent > 0 {
                visit(trial.prime, exponent);
            }
        }
    }
    if n >= TRIAL_LIMIT * TRIAL_LIMIT {
        large_primes(n).chunk_by(|a, b| a == b).for_each(|equal| visit(equal[0], equal.len() as u32));
    } else if n > 1 {
        visit(n, 1);
    }
}

/// The prime factors in order and with repeats, of a number that has no small ones.
fn large_primes(n: u64) -> SmallVec<[u64; 5]> {
    let (mut parts, mut done) = (SmallVec::from_slice(&[n]), 0);
    while let Some(&part) = parts.get(done) {
        let ring = Montgomery::new(part);
        if part < TRIAL_LIMIT * TRIAL_LIMIT || ring.is_prime() {
            done += 1;
        } else if let Some(divisor) = (1..).map(|increment| ring.rho(increment)).find(|&divisor| divisor != part) {
            parts[done] = divisor;
            parts.push(part / divisor);
        }
    }
    parts.sort_unstable();
    parts
}

#[cfg(test)]
mod tests {
    use rug::Integer;
    use rug::integer::IsPrime;

    use super::*;

    #[test]
    fn primes_and_factors_agree_with_gmp() {
        let mut rng = fastrand::Rng::with_seed(1);
        let is_prime = |n: u64| Integer::from(n).is_probably_prime(25) != IsPrime::No;
        // Strong pseudoprimes to many bases, powers of primes just past the trials, and the ends of the range.
        let hard = [3_215_031_751, 4_759_123_141, 3_825_123_056_546_413_051, 2053 * 2053, 2053u64.pow(5), u64::MAX];
        let more = [4_294_967_291 * 4_294_967_291, 4_294_967_291 * 4_294_967_279, u64::MAX - 58, 1 << 63];
        let random = (0..3000).map(|_| rng.u64(..) >> rng.u32(..48) | 1);
        for n in (1..20_000).chain(hard).chain(more).chain(random) {
            assert_eq!(is_prime_word(n), is_prime(n), "{n}");
            let (mut product, mut last) = (1, 1);
            factor_word(n, |prime, exponent| {
                assert!(prime > last && is_prime(prime), "{prime} in {n}");
                (product, last) = (product * prime.pow(exponent), prime);
            });
            assert_eq!(product, n);
        }
    }
}
