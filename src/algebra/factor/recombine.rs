//! Which products of modular factors are true ones: by trying subsets while those are few, and then by a lattice.

use rug::Integer;

use super::hensel::{Lifted, ModPower};
use super::knapsack::Knapsack;
use crate::algebra::{Dense, ModPrime, Ring};
use crate::budget;
use crate::error::Result;

/// The most subsets of one size that are tried.
const MOST_SUBSETS: u32 = 4000;
/// The modulus has this many bits to spare, and one for each modular factor.
const SPARE_BITS: u32 = 32;

/// The irreducible factors, from those modulo a prime.
pub(super) fn factors(polynomial: &Dense, prime: i64, images: &[Dense<ModPrime>]) -> Result<Vec<Dense>> {
    let mut spare = SPARE_BITS + images.len() as u32;
    let mut search = Recombination::new(polynomial.clone(), prime, images, spare)?;
    let mut factors = Vec::new();
    for size in 1.. {
        let count = search.lifted.factors.len();
        if 2 * size > count {
            factors.push(search.rest);
            return Ok(factors);
        } else if size > 1 && Integer::from(count).binomial(size as u32) > MOST_SUBSETS {
            break;
        }
        factors.extend(search.remove_subsets(size)?);
    }
    let mut knapsack = Knapsack::new(search.lifted.factors.len());
    loop {
        for column in search.logarithmic_derivatives()? {
            let Some(classes) = knapsack.constrain(&column, &search.lifted.modulus, spare)? else { continue };
            let found = classes.iter().map(|class| Ok(search.split(class)?.map(|(factor, _)| factor)));
            if let Some(found) = found.collect::<Result<Option<Vec<_>>>>()? {
                return Ok([factors, found].concat());
            }
        }
        let reduced = |factor: &Dense<ModPower>| factor.map(|c| ModPrime::of(&c.value, prime));
        let images: Vec<_> = search.lifted.factors.iter().map(reduced).collect();
        spare *= 2;
        search = Recombination::new(search.rest, prime, &images, spare)?;
    }
}

/// Steps to the next rising list of indices below `count`, if there is one.
pub(super) fn next_subset(subset: &mut [usize], count: usize) -> bool {
    let size = subset.len();
    let Some(place) = (0..size).rfind(|&place| subset[place] + size - place < count) else { return false };
    let first = subset[place] + 1;
    subset[place..].iter_mut().zip(first..).for_each(|(index, next)| *index = next);
    true
}

struct Recombination {
    rest: Dense,
    lifted: Lifted,
    /// Mignotte's bound on the length of the coefficients of a factor that is given the leading
    /// coefficient of the whole. It bounds those of [`Self::logarithmic_derivatives`] too.
    bits: u32,
}

impl Recombination {
    fn new(rest: Dense, prime: i64, images: &[Dense<ModPrime>], spare: u32) -> Result<Self> {
        let norm: Integer = rest.coefficients().iter().map(|c| c.clone().abs()).sum();
        let bits = norm.significant_bits() + rest.degree() as u32;
        Ok(Self { lifted: Lifted::new(&rest, prime, images, bits + spare)?, rest, bits })
    }

    /// The true factor that these modular ones make, and its cofactor.
    fn split(&self, subset: &[usize]) -> Result<Option<(Dense, Dense)>> {
        budget::check()?;
        let factors = || subset.iter().map(|&index| &self.lifted.factors[index]);
        let leading = ModPower::new(self.rest.leading(), &self.lifted.modulus);
        let is_long = |coefficient: &ModPower| coefficient.value.significant_bits() > self.bits;
        // Two coefficients that are quick to find rule out nearly all.
        let second = ModPower::dot(factors().map(|factor| (&factor.coefficients()[factor.degree() - 1], &leading)))?;
        let lowest = factors().try_fold(leading.clone(), |product, factor| product.times(&factor.coefficient(0)))?;
        if is_long(&second) || is_long(&lowest) {
            return Ok(None);
        }
        let product = factors().try_fold(Dense::constant(leading), |product, factor| product.mul(factor))?;
        if product.coefficients().iter().any(is_long) {
            return Ok(None);
        }
        let factor = product.map(|coefficient| coefficient.value.clone()).primitive();
        Ok(self.rest.divide(&factor)?.map(|cofactor| (factor, cofactor)))
    }

    /// Takes out the true factors that are made of so many modular ones.
    fn remove_subsets(&mut self, size: usize) -> Result<Vec<Dense>> {
        let (mut subset, mut factors) = ((0..size).collect::<Vec<_>>(), Vec::new());
        while 2 * size <= self.lifted.factors.len() && subset[size - 1] < self.lifted.factors.len() {
            if let Some((factor, cofactor)) = self.split(&subset)? {
                factors.push(factor);
                self.rest = cofactor;
                subset.iter().rev().for_each(|&index| drop(self.lifted.factors.remove(index)));
                subset = (subset[0]..subset[0] + size).collect();
            } else if !next_subset(&mut subset, self.lifted.factors.len()) {
                break;
            }
        }
        Ok(factors)
    }

    /// For each power, from both ends inward, its coefficient in `f g'/g` for each modular factor g of f.
    /// Those of the parts of a true factor add up to at most the degree times the norm of f.
    fn logarithmic_derivatives(&self) -> Result<Vec<Vec<Integer>>> {
        let whole = self.rest.map(|coefficient| ModPower::new(coefficient.clone(), &self.lifted.modulus));
        let rows = self.lifted.factors.iter().map(|factor| whole.div_rem(factor)?.0.mul(&factor.derivative()?));
        let (rows, count) = (rows.collect::<Result<Vec<_>>>()?, self.rest.degree() - 1);
        let powers = (0..count).map(|k| if k % 2 == 0 { count - 1 - k / 2 } else { k / 2 });
        Ok(powers.map(|power| rows.iter().map(|row| row.coefficient(power).value).collect()).collect())
    }
}
