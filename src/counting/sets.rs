//! The partitions of a set, as sums of n-th powers. Modulo primes only the powers of primes are dear; the others
//! come from a sieve.

use std::f64::consts::LN_2;

use rug::Integer;

use super::{bits_for, from_residues, log_factorial, primes_suffice};
use crate::budget;
use crate::error::Result;
use crate::number::modular::{Field, Lanes};
use crate::number::simd::vectorised;
use crate::number::{self, Number, minimise};

/// So few powers are quicker to compute in full than to rebuild from residues.
const FEW_POWERS: usize = 256;

/// Dobinski's sum, cut off exactly: the weight of `j^n` is the number of permutations with j fixed points, over n!.
pub fn bell(n: usize) -> Result<Integer> {
    // Cauchy's bound for the coefficients of exp(exp(z) - 1), at a radius near the best.
    let radius = (0..4).fold(1.0, |radius: f64, _| (n as f64 / radius).ln().max(1.0));
    power_sum(n, n, true, bits_for(log_factorial(n) + radius.exp_m1() - n as f64 * radius.ln()))
}

/// The Stirling number of the second kind, for k from 1 to n - 1: the k-th difference of `j^n`, over k!.
pub fn stirling_blocks(n: usize, k: usize) -> Result<Integer> {
    // Cauchy's bound for the coefficients of (exp(z) - 1)^k, by the logarithm of the radius.
    let bound = |x: f64| k as f64 * (x.exp() + (-(-x.exp()).exp_m1()).ln()) - n as f64 * x;
    let bits = bits_for(log_factorial(n) - log_factorial(k) + bound(minimise(bound, 0.0, 44.0)));
    let is_near_full_size = n as f64 * (k as f64).ln() / LN_2 < 2.0 * bits;
    if k <= FEW_POWERS && is_near_full_size || !primes_suffice(bits) {
        difference_of_powers(n, k)
    } else {
        power_sum(n, k, false, bits)
    }
}

/// The power of each odd number serves for its doubles too.
pub(super) fn difference_of_powers(n: usize, k: usize) -> Result<Integer> {
    number::allow_bits(n as f64 * (k as f64).log2())?;
    let share = |first: usize| {
        let mut sum = Integer::new();
        for odd in (first..=k).step_by(4) {
            let power = number::by_squaring(&odd.into(), n as u64, Integer::from(1), |a, b| {
                budget::check().map(|()| number::multiply(a, b))
            })?;
            for twos in 0..=(k / odd).ilog2() as usize {
                let term = (&*number::binomial(&Number::Small(k as i64), &(odd << twos).into())?.numer()
                    * power.clone())
                    << (twos * n);
                if (k - (odd << twos)).is_multiple_of(2) { sum += term } else { sum -= term }
            }
        }
        Ok(sum)
    };
    let sum: Integer = budget::map([1, 3], share)?.into_iter().sum();
    Ok(sum.div_exact(&number::factorial(&k.into())?.numer()))
}

/// The sum of `binomial(m, j) w(j) (m - j)^n/m!`, where w(j) is `(-1)^j` or the number of derangements of j things.
pub(super) fn power_sum(n: usize, m: usize, deranges: bool, bits: f64) -> Result<Integer> {
    number::allow_bits(bits)?;
    budget::reserve(m.saturating_mul(4 + 2 * size_of::<Lanes>()))?;
    let mut factors = vec![1u32; m + 1];
    for prime in number::primes_up_to(m.isqrt())? {
        factors[prime * prime..].iter_mut().step_by(prime).for_each(|factor| *factor = prime as u32);
    }
    from_residues(bits, 8 * m, |field| {
        budget::reserve(m * size_of::<Lanes>())?;
        let (sum, factorial) = weighted_powers(&field, n, &factors, deranges);
        let inverse = field.inverse(factorial).expect("the primes are far above any index");
        Ok(field.times(sum, field.times(inverse, inverse)))
    })
}

vectorised! {
    /// The sum times m! twice over, by Horner's rule, and m!. `factors` has a prime factor of each composite, and else 1.
    fn weighted_powers(field: &Field, n: usize, factors: &[u32], deranges: bool) -> (Lanes, Lanes) {
        let (field, m) = (*field, factors.len() - 1);
        let mut powers: Vec<Lanes> = Vec::with_capacity(m + 1);
        for (base, &factor) in (0u32..).zip(factors) {
            let mut power = Lanes::ONE;
            if factor > 1 {
                power = field.mul(powers[factor as usize], powers[(base / factor) as usize]);
            } else {
                let (mut square, mut exponent) = (Lanes::small(base.into()), n);
                while exponent > 0 {
                    if exponent & 1 == 1 {
                        power = field.mul(power, square);
                    }
                    (square, exponent) = (field.mul(square, square), exponent >> 1);
                }
            }
            powers.push(power);
        }
        let (mut sum, mut falling, mut weight, mut sign) = (powers[m], Lanes::ONE, Lanes::ONE, Lanes::ONE);
        for j in 1..=m {
            let index = Lanes::small(j as i64);
            (sign, falling) = (-sign, field.mul(falling, Lanes::small((m + 1 - j) as i64)));
            weight = if deranges { field.mul(weight, index) + sign } else { sign };
            sum = field.mul(sum, index) + field.mul(field.mul(falling, weight), powers[m - j]);
        }
        (sum, falling)
    }
}
