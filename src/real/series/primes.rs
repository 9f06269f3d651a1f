//! The odd prime factors of products of linear polynomials, by which binary splitting cancels.

use rug::Integer;

use crate::algebra::Factored;
use crate::budget;
use crate::error::Result;
use crate::number::multiply;
use crate::number::{integer_product, split_small_factors};

/// Odd primes in order, with their exponents. They need not be all the factors of their number.
#[derive(Default)]
pub(super) struct Primes(Vec<(u32, u32)>);

impl Primes {
    pub fn times(self, other: Self) -> Self {
        let mut merged = Vec::with_capacity(self.0.len() + other.0.len());
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let (takes_left, takes_right) = (a.0 <= b.0, b.0 <= a.0);
            merged.push((a.0.min(b.0), a.1 * u32::from(takes_left) + b.1 * u32::from(takes_right)));
            (left, right) = (&left[takes_left.into()..], &right[takes_right.into()..]);
        }
        merged.extend_from_slice(left);
        merged.extend_from_slice(right);
        Self(merged)
    }

    /// Takes the common factors out of both, and gives their product.
    pub fn cancel(&mut self, other: &mut Self) -> Integer {
        let (mut words, mut word) = (Vec::new(), 1_u64);
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.0.get_mut(i), other.0.get_mut(j)) {
            if a.0 == b.0 {
                let common = a.1.min(b.1);
                (a.1, b.1) = (a.1 - common, b.1 - common);
                for _ in 0..common {
                    word = word.checked_mul(a.0.into()).unwrap_or_else(|| {
                        words.push(word);
                        a.0.into()
                    });
                }
            }
            (i, j) = (i + usize::from(a.0 <= b.0), j + usize::from(b.0 <= a.0));
        }
        [self, other].into_iter().for_each(|primes| primes.0.retain(|&(_, exponent)| exponent > 0));
        words.push(word);
        integer_product(&words, multiply)
    }
}

/// The factors of a polynomial that are small enough to be looked up.
pub(super) struct LinearFactors {
    constant: Vec<(u32, u32)>,
    /// Slope, offset and power.
    factors: Vec<(i64, i64, u32)>,
    largest: u64,
}

impl LinearFactors {
    pub fn of(polynomial: &Factored, terms: u64) -> Self {
        let limit = (16 * terms).min(1 << 28);
        let (primes, _) = split_small_factors(polynomial.constant().numer(), 1000);
        let constant = primes.iter().filter_map(|(prime, power)| Some((prime.to_u32()?, *power)));
        let mut linear = Self {
            constant: constant.filter(|&(p, power)| p > 2 && power < 4).collect(),
            factors: Vec::new(),
            largest: 0,
        };
        for (factor, power) in polynomial.factors() {
            if let [offset, slope] = factor.coefficients()
                && let (Some(slope), Some(offset)) = (slope.to_i32(), offset.to_i32())
                && let largest = slope as u64 * terms + u64::from(offset.unsigned_abs())
                && largest <= limit
                && terms * (*power as u64) < 1 << 28
            {
                linear.factors.push((slope.into(), offset.into(), *power as u32));
                linear.largest = linear.largest.max(largest);
            }
        }
        linear
    }

    pub fn is_empty(&self) -> bool {
        self.factors.is_empty()
    }
}

/// The least prime factor of each odd composite number, and 0 for a prime.
pub(super) struct Sieve(Vec<u16>);

impl Sieve {
    pub fn new(sides: &[LinearFactors; 2]) -> Result<Self> {
        let limit = sides[0].largest.max(sides[1].largest) as usize;
        budget::reserve(limit)?;
        let mut least = vec![0; limit / 2 + 1];
        for prime in (3..=limit.isqrt()).step_by(2) {
            if least[prime / 2] == 0 {
                budget::check()?;
                for entry in least[prime * prime / 2..].iter_mut().step_by(prime) {
                    *entry = if *entry == 0 { prime as u16 } else { *entry };
                }
            }
        }
        Ok(Self(least))
    }

    /// The primes of the product of the polynomial's values on the range.
    pub fn factor(&self, polynomial: &LinearFactors, range: std::ops::Range<u64>) -> Primes {
        let count = (range.end - range.start) as u32;
        let mut primes = Vec::with_capacity(4 * count as usize * polynomial.factors.len());
        primes.extend(polynomial.constant.iter().map(|&(prime, power)| (prime, power * count)));
        for &(slope, offset, power) in &polynomial.factors {
            for n in range.clone() {
                let value = (slope * n as i64 + offset).unsigned_abs().max(1) as u32;
                let mut rest = value >> value.trailing_zeros();
                while rest > 1 {
                    let prime = match self.0[rest as usize / 2] {
                        0 => rest,
                        least => least.into(),
                    };
                    primes.push((prime, power));
                    rest /= prime;
                }
            }
        }
        primes.sort_unstable_by_key(|&(prime, _)| prime);
        primes.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        Primes(primes)
    }
}
