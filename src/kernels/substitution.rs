//! Composition, reversion and far coefficients modulo any integer. All three multiply a denominator by its
//! value at -x, which makes it even: Bostan and Mori, "A simple and fast algorithm for computing the N-th term of a
//! linearly recurrent sequence"; Kinoshita and Li, "Power series composition in near-linear time".

use super::Modulus;
use crate::algebra::low_product;
use crate::error::Result;
use crate::number::Number;

impl Modulus {
    /// The first `length` residues of a product.
    pub fn product(&self, a: &[Number], b: &[Number], length: usize) -> Result<Vec<Number>> {
        Ok(low_product(a, b, length)?.iter().map(|sum| self.reduce(sum)).collect())
    }

    /// The residue `n` of `numer/denom`, where `denom` starts with 1.
    pub fn far_residue(&self, mut numer: Vec<Number>, mut denom: Vec<Number>, mut n: u64) -> Result<Number> {
        while n > 0 {
            let mirror = mirrored(&denom);
            let half = |part: &[Number], parity| -> Result<Vec<_>> {
                Ok(self
                    .product(part, &mirror, part.len() + mirror.len() - 1)?
                    .into_iter()
                    .skip(parity)
                    .step_by(2)
                    .collect())
            };
            (numer, denom, n) = (half(&numer, n as usize % 2)?, half(&denom, 0)?, n / 2);
        }
        Ok(numer.first().cloned().unwrap_or_default())
    }

    /// The first `length` residues of `outer(inner)`, where `inner` has no constant term.
    pub fn composition(&self, outer: &[Number], inner: &[Number], length: usize) -> Result<Vec<Number>> {
        let mut denom = vec![Number::ZERO; 2 * length];
        denom[0] = Number::ONE;
        denom[length..].iter_mut().zip(inner).for_each(|(slot, coefficient)| *slot = -coefficient);
        self.top_rows(outer, &denom, length)
    }

    /// `denom` has rows of `width` coefficients in x, for the powers of y from 0 to k. Gives the k rows
    /// of the quotient that end at the degree of the reversed `outer`.
    fn top_rows(&self, outer: &[Number], denom: &[Number], width: usize) -> Result<Vec<Number>> {
        let (k, half) = (denom.len() / width - 1, width.div_ceil(2));
        if width == 1 {
            return Ok((0..k).rev().map(|index| outer.get(index).cloned().unwrap_or_default()).collect());
        }
        // Rows are spread so that a product in x does not reach the next.
        let spread = |rows: &[Number], count: usize, step: usize| {
            let mut spread = vec![Number::ZERO; rows.len() / count * 2 * width];
            for (wide, row) in spread.chunks_mut(2 * width).zip(rows.chunks(count)) {
                wide.iter_mut().step_by(step).zip(row).for_each(|(slot, value)| *slot = value.clone());
            }
            spread
        };
        let gather = |spread: &[Number], step: usize| -> Vec<_> {
            spread
                .chunks(2 * width)
                .flat_map(|wide| wide[..width].iter().step_by(step))
                .map(|n| self.reduce(n))
                .collect()
        };
        let mirror = mirrored(&spread(denom, width, 1));
        let even = gather(&low_product(&spread(denom, width, 1), &mirror, (2 * k + 1) * 2 * width)?, 2);
        let rows = spread(&self.top_rows(outer, &even, half)?, half, 2);
        Ok(gather(&low_product(&rows, &mirror, rows.len())?[k * 2 * width..], 1))
    }

    /// The first `length` residues of the inverse of `series`, which starts with `z/slope`. From g with
    /// `series(g) = z + e`, Newton's step to `g - e g'` nearly doubles the number of right terms.
    pub fn reversion(&self, series: &[Number], slope: &Number, length: usize) -> Result<Vec<Number>> {
        if length <= 2 {
            return Ok(vec![Number::ZERO, slope.clone()]);
        }
        let mut known = self.reversion(series, slope, length / 2 + 1)?;
        let error = self.composition(&series[..length], &known, length)?.split_off(known.len());
        let descent: Vec<_> =
            (1..).zip(&known[1..]).map(|(n, value): (i64, _)| self.mul(value, &(-n).into())).collect();
        known.extend(self.product(&error, &descent, error.len())?);
        Ok(known)
    }
}

/// The polynomial at -x.
fn mirrored(polynomial: &[Number]) -> Vec<Number> {
    polynomial.iter().enumerate().map(|(n, value)| if n % 2 == 0 { value.clone() } else { -value }).collect()
}
