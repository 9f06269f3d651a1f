//! Bounds on polynomials in the coefficients a(1), a(2), ... of a series, where a(j) has the weight j.

use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::number::multiply;
use crate::number::{integer_product, log2, split_small_factors};

/// How the least common denominator of a series grows with the index.
pub struct Denominators {
    /// For each small prime: the indices at which its exponent rises, and what it rises to.
    exponents: BTreeMap<u32, Vec<(usize, u64)>>,
    /// The other factors, with the index at which each joins.
    others: Vec<(usize, Integer)>,
}

impl Denominators {
    pub fn of(values: &[Rational]) -> Self {
        let (mut common, mut exponents, mut others) =
            (Integer::from(1), BTreeMap::<_, Vec<(_, u64)>>::new(), Vec::new());
        for (index, value) in values.iter().enumerate() {
            let growth = Integer::from(value.denom().div_exact_ref(&common.gcd_ref(value.denom()).into()));
            let (primes, mut rest) = split_small_factors(&growth, 4 * values.len() as u32 + 1000);
            for (prime, count) in primes {
                let Some(prime) = prime.to_u32() else {
                    rest *= prime;
                    continue;
                };
                let rises = exponents.entry(prime).or_default();
                rises.push((index, rises.last().map_or(0, |&(_, exponent)| exponent) + u64::from(count)));
            }
            others.extend((rest != 1).then_some((index, rest)));
            common *= growth;
        }
        Self { exponents, others }
    }

    /// The most that the exponent of a prime can be in a product of this weight. a(0) is an integer.
    fn exponent(&self, prime: u32, weight: usize) -> u64 {
        let rises = self.exponents.get(&prime).into_iter().flatten().take_while(|&&(index, _)| index <= weight);
        rises.map(|&(index, exponent)| exponent * weight as u64 / index as u64).max().unwrap_or(0)
    }

    /// A factor that joins at j is in at most `weight/j` of the coefficients in a product.
    fn other_powers(&self, weight: usize) -> impl Iterator<Item = Integer> {
        self.others.iter().map(move |(index, factor)| factor.pow((weight / index) as u32).into())
    }

    /// A common denominator of all products of up to this weight.
    pub fn of_products(&self, weight: usize) -> Integer {
        let powers =
            self.exponents.keys().map(|&prime| Integer::u_pow_u(prime, self.exponent(prime, weight) as u32).into());
        product(powers.chain(self.other_powers(weight)))
    }

    /// A common denominator of each `outer[k]` times a product of the weight up to `n - order*k`.
    pub fn with_outer(&self, outer: &Self, order: usize, n: usize) -> Integer {
        let mut exponents: BTreeMap<_, _> =
            self.exponents.keys().map(|&prime| (prime, self.exponent(prime, n))).collect();
        for (&prime, rises) in &outer.exponents {
            // The slope is kept as the exponent that it gives for the weight n, plus one for rounding.
            let steepest = exponents.get(&prime).map_or(0, |exponent| exponent + 1);
            let inner = |k: usize| steepest * (n - order * k) as u64 / n.max(1) as u64;
            let most = rises.iter().filter(|&&(k, _)| order * k <= n).map(|&(k, exponent)| exponent + inner(k)).max();
            exponents.insert(prime, most.unwrap_or(0).max(steepest.saturating_sub(1)));
        }
        let powers = exponents.into_iter().map(|(prime, exponent)| Integer::u_pow_u(prime, exponent as u32).into());
        let outer_others = outer.others.iter().filter(|(k, _)| order * k <= n).map(|(_, factor)| factor.clone());
        product(powers.chain(self.other_powers(n)).chain(outer_others))
    }

    /// A bound on the length of `of_products`, to tell whether that can be computed.
    pub fn bits(&self, weight: usize) -> f64 {
        let small = self.exponents.keys().map(|&prime| f64::from(prime).log2() * self.exponent(prime, weight) as f64);
        small.chain(self.others.iter().map(|(index, factor)| log2(factor) * (weight / index) as f64)).sum()
    }
}

fn product(factors: impl Iterator<Item = Integer>) -> Integer {
    integer_product(&factors.collect::<Vec<_>>(), multiply)
}

/// The series of the magnitudes. Its value M(r) bounds the coefficient n by `M(r)/r^n`, for any r.
/// Coefficients, radii and values are all binary logarithms.
pub struct LogMajorant(Vec<f64>);

/// Covers the rounding of the logarithms, with much to spare.
pub const MARGIN: f64 = 8.0;

impl LogMajorant {
    pub fn of(values: &[Rational]) -> Self {
        Self(values.iter().map(|value| log2(value.numer()) - log2(value.denom())).collect())
    }

    /// The sum of the terms from `first` to `last`.
    pub fn at(&self, radius: f64, first: usize, last: usize) -> f64 {
        let terms = || self.0.iter().enumerate().take(last + 1).skip(first).map(|(n, size)| size + radius * n as f64);
        let largest = terms().fold(f64::NEG_INFINITY, f64::max);
        let is_felt = |term: &f64| *term > largest - 64.0;
        if largest.is_finite() {
            largest + terms().filter(is_felt).map(|term| (term - largest).exp2()).sum::<f64>().log2()
        } else {
            largest
        }
    }

    /// The largest radius at which no term from 1 to `last` exceeds 1.
    pub fn natural_radius(&self, last: usize) -> f64 {
        let radii = self.0.iter().enumerate().take(last + 1).skip(1).map(|(n, size)| -size / n as f64);
        Some(radii.fold(f64::INFINITY, f64::min)).filter(|radius| radius.is_finite()).unwrap_or(0.0)
    }

    /// A radius, nearly the largest, at which the terms from 1 to `last` add up to at most `limit`, below 1.
    pub fn radius_within(&self, limit: f64, last: usize) -> f64 {
        let natural = self.natural_radius(last);
        // There the terms are below those of a geometric series with the ratio limit/2.
        let (mut inside, mut outside) = (natural + limit - 1.0, natural);
        for _ in 0..12 {
            let middle = (inside + outside) / 2.0;
            *(if self.at(middle, 1, last) <= limit { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }
}
