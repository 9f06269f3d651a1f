//! Polynomial coefficients, by binary splitting of the product of the companion matrices (Chudnovsky and Chudnovsky,
//! "Approximations and complex multiplication according to Ramanujan"). The product is taken in blocks about as long
//! as the terms, and what cancels is divided out after each.

use std::ops::Range;

use rug::ops::{NegAssign, RemRounding};
use rug::{Assign, Integer};

use crate::algebra::{Dense, ProductTree, Ring};
use crate::budget;
use crate::error::{Error, Result};
use crate::kernels::Modulus;
use crate::number::{BalancedProduct, Number, allow_bits, without_denominators};

/// The entries of a product of up to so many bits are made a step at a time.
const LEAF_BITS: f64 = 1500.0;
const LEAST_BLOCK_BITS: f64 = 30_000.0;
const THREAD_BITS: f64 = 20_000.0;
const MOST_STEPS: u64 = 1 << 36;

/// In the step n, the sum of `coefficients[i](n)` times the i-th of the latest terms and the new one is 0.
pub struct Companion {
    coefficients: Vec<Dense>,
}

/// A matrix, column after column, that takes the latest terms before some steps to those after them.
pub struct Transition {
    entries: Vec<Integer>,
    denom: Integer,
}

impl Companion {
    /// There are at least two coefficients.
    pub fn new(coefficients: Vec<Dense>) -> Self {
        Self { coefficients }
    }

    fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// About how much longer the entries of a product get in the step n.
    fn bits_of_step(&self, n: u64) -> f64 {
        let bits = |(power, c): (usize, &Integer)| f64::from(c.significant_bits()) + power as f64 * (n as f64).log2();
        self.coefficients.iter().flat_map(Dense::terms).map(bits).fold(1.0, f64::max)
    }

    /// The first steps whose product has about so many bits. The others are left.
    fn take_block(&self, steps: &mut Range<u64>, bits: f64) -> Result<Range<u64>> {
        if steps.end - steps.start > MOST_STEPS {
            return Err(Error::too_large(format_args!("the index {}", steps.end - 1)));
        }
        let count = (bits.max(LEAST_BLOCK_BITS) / self.bits_of_step(steps.end)) as u64 + 1;
        let block = steps.start..steps.end.min(steps.start + count);
        steps.start = block.end;
        Ok(block)
    }

    /// The term that the last of the steps makes. The leading coefficient has no root among them.
    pub fn last_term(&self, mut steps: Range<u64>, latest: &[Number]) -> Result<Number> {
        crate::fast_path::ran("companion matrices");
        let whole = [latest, &[Number::ONE]].concat();
        let mut numers: Vec<_> = without_denominators(&whole.iter().collect::<Vec<_>>()).collect();
        let (mut denom, all) = (numers.pop().unwrap_or_default(), steps.clone());
        let length = |numers: &[Integer], denom: &Integer| {
            f64::from(numers.iter().chain([denom]).map(Integer::significant_bits).max().unwrap_or(0))
        };
        let first_length = length(&numers, &denom);
        while !steps.is_empty() {
            let (bits, done) = (length(&numers, &denom), steps.start - all.start);
            budget::progress(done, all.end - all.start);
            if bits - first_length > 4.0 * LEAST_BLOCK_BITS {
                allow_bits((bits - first_length) * (all.end - all.start) as f64 / done as f64)?;
            }
            let block = self.product(self.take_block(&mut steps, bits / 2.0)?)?;
            let rows = if steps.is_empty() { self.order() - 1 } else { 0 }..self.order();
            let (next, rest) = cancelled(self.times(&block, &numers, rows)?, block.denom)?;
            (numers, denom) = (next, denom.times(&rest)?);
        }
        let numer = numers.pop().unwrap_or_default();
        Ok(Number::quotient(numer * denom.cmp0() as i32, denom.abs()))
    }

    /// The residue of the same; nothing if a term on the way is found to have none. What the modulus cannot invert of
    /// the leading coefficients goes into a larger modulus first, and is divided out block by block.
    pub fn last_residue(&self, mut steps: Range<u64>, latest: &[Number], modulus: &Modulus) -> Result<Option<Number>> {
        crate::fast_path::ran("companion matrices modulo an integer");
        let residue = |term| Some(modulus.residue(term)?.numer().into_owned());
        if latest.iter().any(|term| residue(term).is_none()) {
            return Ok(None);
        }
        let mut working = self.obstacle(steps.clone(), modulus)?.times(&modulus.0.numer())?;
        let whole = [latest, &[Number::ONE]].concat();
        let mut numers: Vec<_> = without_denominators(&whole.iter().collect::<Vec<_>>()).collect();
        let (mut unit, all) = (numers.pop().unwrap_or_default(), steps.clone());
        while !steps.is_empty() {
            budget::progress(steps.start - all.start, all.end - all.start);
            let block = self.product(self.take_block(&mut steps, working.significant_bits().into())?)?;
            let part = modulus.obstacle(&block.denom.clone().into()).numer().into_owned();
            numers = self.times(&block, &numers, 0..self.order())?;
            if !numers.iter().all(|numer| numer.is_divisible(&part)) {
                return Ok(None);
            }
            working.div_exact_mut(&part);
            numers = numers.into_iter().map(|numer| numer.div_exact(&part).rem_euc(&working)).collect();
            unit = (unit * block.denom.div_exact(&part)).rem_euc(&*modulus.0.numer());
        }
        let numer = numers.pop().unwrap_or_default();
        Ok(modulus.inverse(&unit.into()).map(|inverse| modulus.mul(&numer.into(), &inverse)))
    }

    /// The part of the product of the leading coefficients that the modulus cannot invert.
    fn obstacle(&self, mut steps: Range<u64>, modulus: &Modulus) -> Result<Integer> {
        let leading = Self::new(vec![Dense::one(), self.coefficients[self.order()].clone()]);
        let mut product = BalancedProduct::default();
        while !steps.is_empty() {
            let block = leading.take_block(&mut steps, 0.0)?;
            for start in block.clone().step_by(64) {
                product.multiply(modulus.obstacle(&leading.product(start..block.end.min(start + 64))?.denom.into()))?;
            }
        }
        Ok(product.finish()?.numer().into_owned())
    }

    /// Some rows of the product of the matrix and a column.
    fn times(&self, matrix: &Transition, column: &[Integer], rows: Range<usize>) -> Result<Vec<Integer>> {
        let entry = |row: usize| Ring::dot(matrix.entries[row..].iter().step_by(self.order()).zip(column));
        if f64::from(column[0].significant_bits()) > THREAD_BITS {
            budget::map(rows, entry)
        } else {
            rows.map(entry).collect()
        }
    }
}

/// The numerators and the denominator without their common factor. As a rule that is all of the denominator.
fn cancelled(numers: Vec<Integer>, denom: Integer) -> Result<(Vec<Integer>, Integer)> {
    let divided = budget::map(numers, |numer| Ok(numer.div_rem(denom.clone())))?;
    let common = divided.iter().fold(denom.clone(), |common, (_, rest)| common.gcd(rest));
    let left = denom.div_exact(&common);
    let numers = budget::map(divided, |(quotient, rest)| Ok(quotient.times(&left)? + rest.div_exact(&common)))?;
    Ok((numers, left))
}

impl ProductTree for Companion {
    type Partial = Transition;

    fn leaf(&self, range: &Range<u64>) -> Result<Option<Transition>> {
        let count = range.end - range.start;
        if count > 1 && count as f64 * self.bits_of_step(range.end) > LEAF_BITS {
            return Ok(None);
        }
        let (order, room) = (self.order(), || Integer::with_capacity(LEAF_BITS as usize + 256));
        let mut entries: Vec<_> = (0..order * order).map(|place| room() + u8::from(place % (order + 1) == 0)).collect();
        let (mut denom, mut values, mut next) = (room() + 1, vec![Integer::new(); order + 1], room());
        for n in range.clone() {
            for (value, polynomial) in values.iter_mut().zip(&self.coefficients) {
                evaluate(polynomial, n, value);
            }
            values[order].neg_assign();
            for column in entries.chunks_mut(order) {
                next.assign(&column[0] * &values[0]);
                for (entry, value) in column[1..].iter_mut().zip(&values[1..]) {
                    next += &*entry * value;
                    *entry *= &values[order];
                }
                std::mem::swap(&mut column[0], &mut next);
                column.rotate_left(1);
            }
            denom *= &values[order];
        }
        Ok(Some(Transition { entries, denom }))
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        (range.end - range.start) as f64 * self.bits_of_step(range.end) > THREAD_BITS
    }

    fn merge(&self, _: &Range<u64>, early: Transition, late: Transition) -> Result<Transition> {
        let columns = early.entries.chunks(self.order()).map(|column| self.times(&late, column, 0..self.order()));
        let entries = columns.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        Ok(Transition { entries, denom: early.denom.times(&late.denom)? })
    }
}

/// In machine words as long as those will do, and without allocating.
#[inline]
fn evaluate(polynomial: &Dense, n: u64, value: &mut Integer) {
    let step = |sum: i64, coefficient: &Integer| sum.checked_mul(n as i64)?.checked_add(coefficient.to_i64()?);
    if let Some(small) = polynomial.coefficients().iter().try_rfold(0, step) {
        return value.assign(small);
    }
    value.assign(0);
    for coefficient in polynomial.coefficients().iter().rev() {
        *value *= n;
        *value += coefficient;
    }
}
