//! The divisors of an integer, and the multiplicative functions. None of them sees its sign.

use rug::Integer;

use super::{BalancedProduct, Number, factor_word, factorize};
use crate::budget;
use crate::error::Result;

/// Shows `visit` each prime factor in order, with its exponent.
#[inline]
pub fn prime_powers(n: &Number, mut visit: impl FnMut(Number, u32)) -> Result<()> {
    match *n {
        Number::Small(n) if n != 0 => factor_word(n.unsigned_abs(), |prime, count| visit((prime as i64).into(), count)),
        _ => factorize(&n.numer())?.into_iter().for_each(|(prime, count)| visit(prime.into(), count)),
    }
    Ok(())
}

/// The product of a function over the prime powers. `of_words` gives up if its value does not fit.
#[inline]
fn multiplicative(
    n: &Number,
    of_words: impl Fn(i64, u32) -> Option<i64>,
    of_numbers: impl Fn(&Number, i64) -> Result<Number>,
) -> Result<Number> {
    if let Some(n) = n.to_i64().filter(|&n| n != 0) {
        let mut product = Some(1i64);
        factor_word(n.unsigned_abs(), |prime, count| {
            product = product.and_then(|product| product.checked_mul(of_words(prime as i64, count)?));
        });
        if let Some(product) = product {
            return Ok(product.into());
        }
    }
    let (mut product, mut factors) = (BalancedProduct::default(), Vec::new());
    prime_powers(n, |prime, count| factors.push((prime, count)))?;
    factors.iter().try_for_each(|(prime, count)| product.multiply(of_numbers(prime, (*count).into())?))?;
    product.finish()
}

pub fn totient(n: &Number) -> Result<Number> {
    multiplicative(
        n,
        |prime, count| Some((prime - 1) * prime.pow(count - 1)),
        |prime, count| (prime - &Number::ONE).checked_mul(&prime.powi(count - 1)?),
    )
}

pub fn moebius(n: &Number) -> Result<Number> {
    multiplicative(n, |_, count| Some(-i64::from(count == 1)), |_, count| Ok((-i64::from(count == 1)).into()))
}

/// The sum of the divisors, each to a whole power.
pub fn divisor_sum(n: &Number, power: i64) -> Result<Number> {
    let of_words = |prime: i64, count| {
        let ratio = prime.checked_pow(power.try_into().ok()?)?;
        (0..count).try_fold(1i64, |sum, _| sum.checked_mul(ratio)?.checked_add(1))
    };
    multiplicative(n, of_words, |prime, count| match prime.powi(power)? {
        Number::Small(1) => Ok((count + 1).into()),
        ratio if count == 1 => ratio.checked_add(&Number::ONE),
        ratio => ratio.powi(count + 1)?.checked_sub(&Number::ONE)?.checked_div(&(&ratio - &Number::ONE)),
    })
}

/// The positive divisors in order. `allow` is told their number first.
pub fn divisors<T: From<Number>>(n: &Number, allow: impl FnOnce(usize) -> Result<()>) -> Result<Vec<T>> {
    let mut factors = smallvec::SmallVec::<[_; 8]>::new();
    prime_powers(n, |prime, count| factors.push((prime, count as usize)))?;
    let count = factors.iter().fold(1, |product: usize, (_, count)| product.saturating_mul(count + 1));
    allow(count)?;
    if n.to_i64().is_some_and(|n| n != i64::MIN) {
        let factors = factors.iter().filter_map(|(prime, count)| Some((prime.to_i64()?, *count)));
        let words = sorted_products(factors, count, |a, b| a * b)?;
        return Ok(words.into_iter().map(|word| Number::Small(word).into()).collect());
    }
    let factors = factors.iter().map(|(prime, count)| (prime.numer().into_owned(), *count));
    let integers = sorted_products(factors, count, |a, b| Integer::from(a * b))?;
    Ok(integers.into_iter().map(|integer| Number::from(integer).into()).collect())
}

fn sorted_products<T: Ord + From<u8>>(
    factors: impl Iterator<Item = (T, usize)>,
    count: usize,
    multiply: impl Fn(&T, &T) -> T,
) -> Result<Vec<T>> {
    let mut products = Vec::with_capacity(count);
    products.push(T::from(1));
    for (prime, count) in factors {
        for earlier in 0..products.len() * count {
            budget::check()?;
            products.push(multiply(&products[earlier], &prime));
        }
    }
    products.sort_unstable();
    Ok(products)
}
