//! Cyclotomic factors, by trial division. They are common, and have many factors modulo every prime.

use rug::Integer;
use rug::ops::Pow;

use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::number::factor_word;

/// No index below 10^18 is more than this many times its totient.
const MOST_INDEX_RATIO: usize = 8;

impl Dense {
    /// The cyclotomic polynomials that divide this, and what is left after dividing once by each. This is not 0.
    pub fn split_cyclotomic(&self) -> Result<(Vec<Self>, Self)> {
        let (mut found, mut rest, mut point) = (Vec::new(), self.clone(), Integer::from(2));
        while self.at(&point)?.is_zero() {
            point += 1;
        }
        let (mut value, mut index) = (self.at(&point)?, 1);
        while index <= MOST_INDEX_RATIO * rest.degree() {
            budget::check()?;
            let product = MoebiusProduct::of(index);
            // A factor's value divides that of the whole, which rules out nearly all.
            if product.degree() <= rest.degree()
                && let own = product.at(&point)
                && value.is_divisible(&own)
                && let factor = product.polynomial()?
                && let Some(cofactor) = rest.divide(&factor)?
            {
                found.push(factor);
                (rest, value) = (cofactor, value.div_exact(&own));
            }
            index += 1;
        }
        Ok((found, rest))
    }
}

/// A cyclotomic polynomial as a quotient of products of `x^e - 1`, by their exponents e.
struct MoebiusProduct {
    above: Vec<usize>,
    below: Vec<usize>,
}

impl MoebiusProduct {
    fn of(index: usize) -> Self {
        let (mut above, mut below) = (vec![index], Vec::new());
        factor_word(index as u64, |prime, _| {
            let lowered = |exponents: &[usize]| exponents.iter().map(|e| e / prime as usize).collect::<Vec<_>>();
            let (more_above, more_below) = (lowered(&below), lowered(&above));
            above.extend(more_above);
            below.extend(more_below);
        });
        Self { above, below }
    }

    fn degree(&self) -> usize {
        self.above.iter().sum::<usize>() - self.below.iter().sum::<usize>()
    }

    fn at(&self, point: &Integer) -> Integer {
        let side =
            |exponents: &[usize]| exponents.iter().map(|&e| point.clone().pow(e as u32) - 1u8).product::<Integer>();
        side(&self.above).div_exact(&side(&self.below))
    }

    /// As a series in factors `1 - x^e`, up to the degree.
    fn polynomial(&self) -> Result<Dense> {
        let mut terms = vec![Integer::new(); self.degree() + 1];
        terms[0] += 1;
        for &exponent in &self.above {
            budget::check()?;
            for power in (exponent..terms.len()).rev() {
                let (low, high) = terms.split_at_mut(power);
                high[0] -= &low[power - exponent];
            }
        }
        for &exponent in &self.below {
            budget::check()?;
            for power in exponent..terms.len() {
                let (low, high) = terms.split_at_mut(power);
                high[0] += &low[power - exponent];
            }
        }
        Ok(Dense::new(terms).primitive())
    }
}
