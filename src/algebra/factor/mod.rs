//! Irreducible factors over the rationals. In one variable they are found modulo a prime, lifted, and
//! recombined (Zassenhaus, "On Hensel factorization I"); those in several are lifted from those in one.

mod cyclotomic;
mod finite;
mod hensel;
mod knapsack;
mod lattice;
mod multivariate;
mod recombine;
#[cfg(test)]
mod tests;

use super::Dense;
use crate::error::Result;
use crate::number::split_small_factors;
use finite::DegreeParts;

/// The factors modulo so many primes are counted, and the fewest are lifted.
const PRIMES_TRIED: usize = 4;
/// Where a search for cyclotomic factors pays, and takes no more than seconds.
const CYCLOTOMIC_DEGREES: std::ops::Range<usize> = 16..50_000;

impl Dense {
    /// The irreducible factors of a positive degree, primitive and with positive leading coefficients,
    /// and their multiplicities.
    pub fn factors(&self) -> Result<Vec<(Self, u32)>> {
        let (stride, deflated) = self.deflated();
        let mut factors = Vec::new();
        factors.extend((self.order() > 0).then(|| (Self::linear(1.into(), 0.into()), self.order() as u32)));
        for (part, multiplicity) in deflated.square_free_parts()? {
            let mut found = part.distinct_factors()?;
            // A factor of q gives one of q(x^k), so k is put back a prime at a time, in small problems.
            for (prime, count) in split_small_factors(&stride.into(), u32::MAX).0 {
                for _ in 0..count {
                    let inflated = |factor: &Self| {
                        Self::from_terms(factor.terms().map(|(n, c)| (n * prime.to_usize_wrapping(), c.clone())))
                    };
                    let parts = found.iter().map(|factor| inflated(factor)?.distinct_factors());
                    found = parts.collect::<Result<Vec<_>>>()?.concat();
                }
            }
            factors.extend(found.into_iter().map(|factor| (factor, multiplicity)));
        }
        Ok(factors)
    }

    /// For a primitive polynomial without repeated factors.
    fn distinct_factors(&self) -> Result<Vec<Self>> {
        if !CYCLOTOMIC_DEGREES.contains(&self.degree()) {
            return self.factors_by_lifting();
        }
        let (mut factors, rest) = self.split_cyclotomic()?;
        if !factors.is_empty() {
            crate::fast_path::ran("cyclotomic factors");
        }
        if rest.degree() > 0 {
            factors.extend(rest.factors_by_lifting()?);
        }
        Ok(factors)
    }

    fn factors_by_lifting(&self) -> Result<Vec<Self>> {
        let (mut tried, mut possible) = (Vec::<DegreeParts>::new(), vec![true; self.degree()]);
        while possible[1..].contains(&true) {
            if tried.len() == PRIMES_TRIED
                && let Some(fewest) = tried.iter().min_by_key(|parts| parts.degrees().count())
            {
                return recombine::factors(self, fewest.prime, &fewest.factors()?);
            }
            let (prime, image) = self.square_free_image(tried.last().map_or(2, |parts| parts.prime))?;
            let parts = DegreeParts::new(&image, prime)?;
            // The degree of a true factor is a sum of those modulo each prime.
            let mut sums: Vec<_> = (0..self.degree()).map(|degree| degree == 0).collect();
            for degree in parts.degrees() {
                (degree..sums.len()).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
            }
            possible.iter_mut().zip(sums).for_each(|(possible, is_sum)| *possible &= is_sum);
            tried.push(parts);
        }
        Ok(vec![self.clone()])
    }
}
