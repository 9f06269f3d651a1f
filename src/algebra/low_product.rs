//! The first coefficients of a product of long series of exact numbers.

use super::kronecker;
use crate::budget;
use crate::error::Result;
use crate::number::{MAX_BITS, Number};

/// Up to so many products for each coefficient, multiplying term by term is the quicker.
const MOST_PRODUCTS: usize = 16;

/// The first `length` coefficients of the product.
pub fn low_product(a: &[Number], b: &[Number], length: usize) -> Result<Vec<Number>> {
    let factors = [a, b].map(|factor| &factor[..factor.len().min(length)]);
    let support = |factor: &[Number]| (0..factor.len()).filter(|&n| !factor[n].is_zero()).collect::<Vec<_>>();
    budget::reserve(length.saturating_mul(4 * size_of::<Number>()))?;
    let [left, right] = factors.map(support);
    if left.len().saturating_mul(right.len()) > MOST_PRODUCTS * length {
        let [a, b] = factors;
        let slot: usize = factors.iter().map(|factor| factor.iter().map(Number::bits).max().unwrap_or(0) + 64).sum();
        if (a.len() + b.len()).saturating_mul(slot) > MAX_BITS as usize && a.len().max(b.len()) > 1 {
            return if a.len() >= b.len() { in_halves(a, b, length) } else { in_halves(b, a, length) };
        }
        let [a, b] = factors.map(|factor| (0..).zip(factor).collect::<Vec<_>>());
        if let Some(mut product) = kronecker::product(&a, &b, length)? {
            product.resize(length, Number::ZERO);
            return Ok(product);
        }
    }
    let mut product = vec![Number::ZERO; length];
    for &i in &left {
        budget::check()?;
        for &j in right.iter().take_while(|&j| i + j < length) {
            product[i + j] = match (&a[i], &b[j], &product[i + j]) {
                (Number::Small(a), Number::Small(b), Number::Small(sum)) => {
                    (i128::from(*a) * i128::from(*b) + i128::from(*sum)).into()
                }
                (a, b, sum) => sum.checked_add(&a.checked_mul(b)?)?,
            };
        }
    }
    Ok(product)
}

fn in_halves(long: &[Number], short: &[Number], length: usize) -> Result<Vec<Number>> {
    let (low, high) = long.split_at(long.len() / 2);
    let mut product = low_product(low, short, length)?;
    for (sum, term) in product[low.len()..].iter_mut().zip(low_product(high, short, length - low.len())?) {
        *sum = sum.checked_add(&term)?;
    }
    Ok(product)
}
