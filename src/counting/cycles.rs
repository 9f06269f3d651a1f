//! The permutations of n things with k cycles: a coefficient of `x (x + 1) ··· (x + n - 1)`, by a product tree
//! that is cut off at that degree, counted from the nearer end.

use std::ops::Range;

use rug::Integer;

use super::{bits_for, from_residues, primes_suffice};
use crate::algebra::low_product;
use crate::budget;
use crate::error::Result;
use crate::number::modular::{Lanes, Ntt};
use crate::number::{self, Number, minimise};

/// So many factors are multiplied in turn. One less than a power of 2 lets every product just fit its transform.
const LEAF: usize = 31;
/// Where n is this many times k, there are few coefficients but long ones, and primes do not pay.
const FEW_CYCLES: usize = 12;

/// The unsigned Stirling number of the first kind, for k from 1 to n - 1.
pub fn stirling_cycles(n: usize, k: usize) -> Result<Integer> {
    // Cauchy's bound, by the logarithm of the radius. Stirling's formula is short of gamma(r), which only raises it.
    let bound = |x: f64| {
        let (radius, n) = (x.exp(), n as f64);
        (radius - 0.5) * (n / radius).ln_1p() + n * (radius + n).ln() - n - k as f64 * x
    };
    let bits = bits_for(bound(minimise(bound, 40.0, 48.0)));
    number::allow_bits(bits)?;
    if k == 1 {
        Ok(number::factorial(&(n - 1).into())?.numer().into_owned())
    } else if k < n / FEW_CYCLES || 2 * k < n && !primes_suffice(bits) {
        by_integers(n, k)
    } else {
        by_residues(n, k, bits)
    }
}

/// Two parts near the middle, the first of them whole leaves.
fn halves(range: &Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start + LEAF * range.len().div_ceil(LEAF).div_ceil(2);
    [range.start..middle.min(range.end), middle.min(range.end)..range.end]
}

pub(super) fn by_residues(n: usize, k: usize, bits: f64) -> Result<Integer> {
    let (is_reversed, length) = (n - k < k, k.min(n - k + 1));
    from_residues(bits, n.saturating_mul(100), |field| {
        budget::reserve(16 * length * size_of::<Lanes>())?;
        let mut ntt = Ntt::new(field);
        let [low, high] = halves(&(1..n)).map(|range| -> Result<_> {
            let mut product = residues(&mut ntt, range, is_reversed, length)?;
            product.resize(length, Lanes::ZERO);
            Ok(product)
        });
        Ok(field.reversed_dot(&low?, &high?))
    })
}

/// Up to `length` coefficients of the product of the `x + j`, or if it `is_reversed` of the `1 + j x`.
fn residues(ntt: &mut Ntt, range: Range<usize>, is_reversed: bool, length: usize) -> Result<Vec<Lanes>> {
    let length = length.min(range.len() + 1);
    if range.len() > LEAF {
        budget::check()?;
        let [low, high] = halves(&range).map(|half| residues(ntt, half, is_reversed, length));
        return Ok(ntt.multiply(&low?, &high?, length));
    }
    let (mut product, mut before, count) = ([Lanes::ZERO; LEAF + 1], [Lanes::ZERO; LEAF], range.len());
    product[0] = Lanes::ONE;
    for (terms, j) in (1..).zip(range) {
        before[..terms].copy_from_slice(&product[..terms]);
        ntt.field.add_multiple(&mut product[1..], &before[..terms], Lanes::small(j as i64));
    }
    if !is_reversed {
        product[..=count].reverse();
    }
    Ok(product[..length].to_vec())
}

pub(super) fn by_integers(n: usize, k: usize) -> Result<Integer> {
    let [low, high] = both_halves(&(1..n), k)?;
    let terms = k.saturating_sub(high.len())..low.len();
    Ok(budget::map(terms, |degree| Ok(number::multiply(&low[degree], &high[k - 1 - degree])))?.into_iter().sum())
}

fn both_halves(range: &Range<usize>, length: usize) -> Result<[Vec<Integer>; 2]> {
    let [low, high] = halves(range);
    let (low, high) = budget::join(|| integers(low, length), || integers(high, length));
    Ok([low?, high?])
}

/// Up to `length` coefficients of the product of the `x + j`.
fn integers(range: Range<usize>, length: usize) -> Result<Vec<Integer>> {
    let length = length.min(range.len() + 1);
    if range.len() > 4 * LEAF {
        let [low, high] = both_halves(&range, length)?;
        let [low, high] = [low, high].map(|half| half.into_iter().map(Number::from).collect::<Vec<_>>());
        return Ok(low_product(&low, &high, length)?.iter().map(|sum| sum.numer().into_owned()).collect());
    }
    let mut product = vec![Integer::new(); length];
    product[0] += 1;
    for (terms, j) in (2..).zip(range) {
        for degree in (0..length.min(terms)).rev() {
            let (lower, rest) = product.split_at_mut(degree);
            rest[0] *= j;
            lower.last().into_iter().for_each(|lower| rest[0] += lower);
        }
    }
    Ok(product)
}
