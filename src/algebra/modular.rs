//! Words modulo a prime, and the way back to integers and rationals (Wang, "A p-adic algorithm for
//! univariate partial fractions").

use std::array::from_fn;

use rug::{Integer, Rational};

use super::{Divisible, Ring};
use crate::budget;
use crate::error::Result;
use crate::number::Number;
use crate::number::modular::{Crt, Field, Lanes};
use crate::number::simd::ROUNDER;

/// How many primes a [`Field`] has.
pub const PRIMES_PER_FIELD: usize = 8;

/// A residue modulo a prime below 2^49. One made by [`Ring::int`] has 0 for its prime, until it meets another.
#[derive(Clone, Copy, Debug)]
pub struct ModPrime {
    /// Less than the prime in size.
    value: i64,
    prime: i64,
}

impl ModPrime {
    /// The primes that [`Self::integers`] expects, in order.
    pub fn primes() -> impl Iterator<Item = i64> {
        (0..Field::MOST).flat_map(|index| Field::nth(index).primes()).map(|prime| prime as i64)
    }

    pub fn new(n: i64, prime: i64) -> Self {
        Self { value: n % prime, prime }
    }

    pub fn in_same_field(self, n: i64) -> Self {
        Self::new(n, self.prime)
    }

    pub fn of(n: &Integer, prime: i64) -> Self {
        Self::new(n.to_i64().unwrap_or_else(|| Integer::from(n % prime).to_i64_wrapping()), prime)
    }

    /// Nothing if the prime divides the denominator.
    pub fn of_rational(number: &Number, prime: i64) -> Result<Option<Self>> {
        Self::of(&number.numer(), prime).quotient(&Self::of(&number.denom(), prime))
    }

    /// The integer nearest to 0 with this residue.
    pub fn representative(self) -> i64 {
        (self.value + self.prime / 2).checked_rem_euclid(self.prime).map_or(self.value, |rest| rest - self.prime / 2)
    }

    /// The least integers with these residues: a list for each prime of some whole fields.
    pub fn integers(images: &[Vec<Self>]) -> Result<Vec<Integer>> {
        let crt = Crt::new(images.len() / PRIMES_PER_FIELD);
        budget::reserve(images.len() * images[0].len() * size_of::<u64>())?;
        budget::map(0..images[0].len(), |place| {
            let lanes = |field: &[Vec<Self>]| Lanes(from_fn(|lane| field[lane][place].value as f64));
            Ok(crt.integer(images.chunks(PRIMES_PER_FIELD).map(lanes)))
        })
    }

    /// Fractions with these residues, if all are too short to be chance. A few of the lists may be wrong.
    pub fn rationals(images: &[Vec<Self>]) -> Result<Option<Vec<Number>>> {
        let modulus: Integer = Self::primes().take(images.len()).map(Integer::from).product();
        let bound = Integer::from(&modulus >> 64).sqrt();
        let fraction = |residue: Integer| {
            let (mut older, mut newer) = ((modulus.clone(), Integer::new()), (residue, Integer::from(1)));
            while newer.0.cmp_abs(&bound).is_gt() {
                budget::check()?;
                let (quotient, rest) = older.0.div_rem_round_ref(&newer.0).into();
                (newer, older) = ((rest, older.1 - Integer::times(&quotient, &newer.1)?), newer);
            }
            Ok(newer.1.cmp_abs(&bound).is_le().then(|| Rational::from(newer).into()))
        };
        Self::integers(images)?.into_iter().map(fraction).collect()
    }
}

impl Ring for ModPrime {
    fn int(n: i64) -> Self {
        Self { value: n, prime: 0 }
    }

    fn is_zero(&self) -> bool {
        self.value == 0
    }

    #[inline]
    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        let (sum, prime) = pairs.fold((i128::from(self.value), self.prime), |(sum, prime), (a, b)| {
            (sum + i128::from(a.value) * i128::from(b.value), prime | a.prime | b.prime)
        });
        let value =
            i64::try_from(sum).map_or_else(|_| (sum % i128::from(prime)) as i64, |n| n.checked_rem(prime).unwrap_or(n));
        *self = Self { value, prime };
        Ok(())
    }

    /// Floats give the nearest quotient closely enough, and adding 3*2^51 leaves it in their low bits.
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) -> Result<()> {
        let prime = self.prime | a.prime | b.prime;
        let rounded = (a.value as f64 * b.value as f64 + self.value as f64) / prime as f64 + ROUNDER;
        let multiple = (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64).wrapping_mul(prime);
        *self = Self { value: a.value.wrapping_mul(b.value).wrapping_add(self.value).wrapping_sub(multiple), prime };
        Ok(())
    }
}

impl Divisible for ModPrime {
    const IS_MODULAR: bool = true;

    fn quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        let prime = self.prime | divisor.prime;
        let (mut older, mut newer) = ((prime, 0), (divisor.value, 1));
        while newer.0.abs() > 1 {
            (newer, older) = ((older.0 % newer.0, older.1 - older.0 / newer.0 * newer.1), newer);
        }
        (newer.0 != 0).then(|| self.times(&Self { value: newer.0 * newer.1, prime })).transpose()
    }
}
