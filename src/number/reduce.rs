//! Lowest terms for long fractions, without a gcd of their full length.
//!
//! The denominators of a series or a recurrence are mostly high powers of few primes, like those
//! of n!, and each has nearly the same primes as the last. So a multiple of the recent denominators
//! is kept, with a much shorter number that has all its primes. Results never depend on it.

use std::cell::RefCell;

use rug::{Integer, Rational};

use super::Number;

/// Below this length, GMP's gcd is quick enough.
const SLOW_GCD_BITS: u32 = 2000;
/// How many fractions go by after one that had nothing to do with those before it.
const PAUSE: u32 = 8;

#[derive(Default)]
struct Recent {
    multiple: Integer,
    /// Has every prime of `multiple`.
    cover: Integer,
    pause: u32,
}

thread_local! {
    static RECENT: RefCell<Recent> = RefCell::default();
}

impl Recent {
    /// Learns a denominator. Returns a short number that has all its primes, if there is one.
    fn cover_of(&mut self, denom: &Integer) -> Option<&Integer> {
        if self.pause > 0 {
            self.pause -= 1;
            return None;
        }
        let bits = denom.significant_bits();
        let is_near = (1..bits.saturating_mul(4)).contains(&self.multiple.significant_bits());
        let new = is_near.then(|| Integer::from(denom.div_exact_ref(&self.multiple.gcd_ref(denom).into())));
        match new.filter(|new| new.significant_bits() < bits / 4 * 3) {
            Some(new) => {
                self.multiple *= &new;
                self.cover *= without_primes_of(new, &self.cover);
            }
            None => {
                let small = Integer::from(Integer::primorial((bits / 8).min(1 << 16))).gcd(denom);
                self.cover = without_primes_of(denom.clone(), &small) * small;
                (self.multiple, self.pause) = (denom.clone(), if is_near { PAUSE } else { 0 });
            }
        }
        if self.cover.significant_bits() > bits / 4 * 3 {
            self.pause = PAUSE;
        }
        (self.cover.significant_bits() < bits / 2).then_some(&self.cover)
    }
}

fn without_primes_of(mut n: Integer, primes: &Integer) -> Integer {
    let mut common = Integer::from(n.gcd_ref(primes));
    while common != 1 {
        n.div_exact_mut(&common);
        common = common.square().gcd(&n);
    }
    n
}

/// Divides both by their gcd. The denominator is positive.
fn cancel(numer: &mut Integer, denom: &mut Integer) {
    let twos = numer.find_one(0).unwrap_or(u32::MAX).min(denom.find_one(0).unwrap_or(0));
    *numer >>= twos;
    *denom >>= twos;
    let odd_bits = denom.significant_bits() - denom.find_one(0).unwrap_or(0);
    let is_long = odd_bits.min(numer.significant_bits()) >= SLOW_GCD_BITS;
    let first = is_long
        .then(|| RECENT.with_borrow_mut(|recent| Some(Integer::from(numer.gcd_ref(recent.cover_of(denom)?)))))
        .flatten();
    let is_complete = first.is_none();
    let mut common = first.map_or_else(|| numer.gcd_ref(denom).into(), |first| first.gcd(denom));
    while common != 1 {
        numer.div_exact_mut(&common);
        denom.div_exact_mut(&common);
        if is_complete {
            break;
        }
        common = common.square().gcd(numer).gcd(denom);
    }
}

/// The measured reason for `unsafe`: rug's safe constructor repeats the full gcd. Those of the Bell
/// numbers with their factorials to 3,000 take 0.4 s, and that whole series takes 0.9 s.
#[allow(unsafe_code)]
pub(super) fn from_coprime(numer: Integer, denom: Integer) -> Rational {
    // SAFETY: the callers have cancelled all common factors, and the denominator is positive.
    unsafe { Rational::from_canonical(numer, denom) }
}

/// The denominator is positive.
pub fn lowest_terms(mut numer: Integer, mut denom: Integer) -> Rational {
    cancel(&mut numer, &mut denom);
    from_coprime(numer, denom)
}

impl Number {
    /// The denominator is positive.
    pub fn quotient(numer: Integer, denom: Integer) -> Self {
        if denom == 1 { numer.into() } else { lowest_terms(numer, denom).into() }
    }
}

/// The numbers times their least common denominator.
pub fn without_denominators<'a>(numbers: &'a [&Number]) -> impl Iterator<Item = Integer> + 'a {
    let common = numbers.iter().fold(Integer::from(1), |common, number| common.lcm(&number.denom()));
    numbers.iter().map(move |number| Integer::from(common.div_exact_ref(&number.denom())) * &*number.numer())
}

/// `a + b`, or `a - b`.
pub(super) fn add_fractions(a: &Rational, b: &Rational, subtract: bool) -> Rational {
    if a.denom().significant_bits().min(b.denom().significant_bits()) < SLOW_GCD_BITS {
        return if subtract { Rational::from(a - b) } else { Rational::from(a + b) };
    }
    // Only the common part of the denominators can cancel.
    let mut common = Integer::from(a.denom().gcd_ref(b.denom()));
    let [a_part, b_part] = [a, b].map(|fraction| Integer::from(fraction.denom().div_exact_ref(&common)));
    let mut numer = Integer::from(a.numer() * &b_part);
    if subtract {
        numer -= b.numer() * &a_part;
    } else {
        numer += b.numer() * &a_part;
    }
    cancel(&mut numer, &mut common);
    if numer.is_zero() { Rational::new() } else { from_coprime(numer, a_part * b_part * common) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_full_gcd() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut previous = Rational::new();
        for n in (300..700).chain([3000, 310, 311]) {
            let stranger = (Integer::from(rng.u64(..)) << [0, 0, 0, 0, 0, 0, 0, 9000][rng.usize(..8)]) + 1;
            let denom = Integer::from(Integer::factorial(n)) * &stranger * rng.u16(1..);
            let planted = Integer::from(Integer::factorial(rng.u32(..n + 20)))
                * if rng.bool() { &stranger } else { Integer::ONE };
            let numer: Integer = ((Integer::from(rng.i64(..)) << 4000) + rng.u64(..)) * planted;
            let fraction = lowest_terms(numer.clone(), denom.clone());
            assert_eq!(fraction, Rational::from((numer, denom)));
            assert_eq!(add_fractions(&fraction, &previous, true), Rational::from(&fraction - &previous));
            assert_eq!(add_fractions(&fraction, &fraction, true), 0);
            previous = fraction;
        }
    }
}
