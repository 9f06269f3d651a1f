//! Long products, multiplied as balanced trees.

use rug::Integer;

use super::Number;
use crate::error::Result;

/// A way to multiply integers. The layer above has one that beats GMP on long operands.
type Multiply = fn(&Integer, &Integer) -> Integer;

/// Partial products of this size, or so many factors, are simply multiplied in turn.
const LEAF_BITS: usize = 512;
const LEAF_FACTORS: usize = 8;

/// The product of factors that come one at a time, in whatever order of size.
#[derive(Default)]
pub struct BalancedProduct {
    /// Partial products, each larger than the next.
    partials: Vec<Number>,
}

impl BalancedProduct {
    pub fn multiply(&mut self, mut factor: Number) -> Result<()> {
        while let Some(last) = self.partials.pop_if(|last| last.bits() <= factor.bits().max(LEAF_BITS)) {
            factor = times(&last, &factor)?;
        }
        self.partials.push(factor);
        Ok(())
    }

    pub fn finish(self) -> Result<Number> {
        self.partials.iter().rev().try_fold(Number::ONE, |product, partial| times(&product, partial))
    }
}

#[inline]
fn times(a: &Number, b: &Number) -> Result<Number> {
    a.stoppably(b, a.is_long_with(b), Number::checked_mul)
}

/// The product of words or of integers. The caller sees to it that there is room for the result.
pub fn integer_product<T>(factors: &[T], multiply: Multiply) -> Integer
where
    Integer: for<'a> std::iter::Product<&'a T>,
{
    if factors.len() <= LEAF_FACTORS {
        return factors.iter().product();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    multiply(&integer_product(left, multiply), &integer_product(right, multiply))
}
