//! Polynomial coefficients, by binary splitting of the product of the companion matrices (Chudnovsky and Chudnovsky,
//! "Approximations and complex multiplication according to Ramanujan"). The product is taken in blocks about as long
//! as the terms, and what cancels is divided out after each.

use std::ops::Range;

use rug::ops::{NegAssign, RemRounding};
use rug::{Assign, Integer};

use crate::algebra::{Dense, ProductTree, Ring};
use crate::budget;
use crate::error::{Attempt, Error, Result};
use crate::kernels::Modulus;
use crate::number::{BalancedProduct, Number, allow_bits, multiply_matrices, without_denominators};

/// The entries of a product of up to so many bits are made a step at a time.
const LEAF_BITS: f64 = 1500.0;
/// A little less than what a transform holds.
const LEAST_BLOCK_BITS: f64 = 44_000.0;
const THREAD_BITS: f64 = 20_000.0;
const CHECKED_STEPS: u64 = 1 << 10;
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

    /// The product of the first steps, which are taken from the others. Its entries have about so many bits, and
    /// nearly fill the transforms of their products. `growth` is how the last block compared with its estimate.
    fn next_block(&self, steps: &mut Range<u64>, bits: f64, growth: &mut f64) -> Result<Transition> {
        let bits = LEAST_BLOCK_BITS * (bits / LEAST_BLOCK_BITS).log2().max(0.0).ceil().exp2();
        let estimate = self.bits_of_step(steps.end.min(2 * steps.start + bits as u64 / 16));
        let count = ((bits / (estimate * *growth)) as u64).clamp(1, steps.end - steps.start);
        let block = self.product(steps.start..steps.start + count)?;
        steps.start += count;
        *growth = (longest(&block.entries) / (count as f64 * estimate)).max(0.1);
        Ok(block)
    }

    /// The term that the last of the steps makes. The leading coefficient has no root among them.
    pub fn last_term(&self, mut steps: Range<u64>, latest: &[Number]) -> Result<Number> {
        crate::fast_path::ran("companion matrices");
        let (mut numers, mut denom) = over_one_denominator(latest);
        let length = |numers: &[Integer], denom: &Integer| longest(numers).max(denom.significant_bits().into());
        let (all, first_length, mut growth) = (allowed(steps.clone())?, length(&numers, &denom), 1.0);
        while !steps.is_empty() {
            let (bits, done) = (length(&numers, &denom), steps.start - all.start);
            budget::progress(done, all.end - all.start);
            if bits - first_length > 4.0 * LEAST_BLOCK_BITS {
                allow_bits((bits - first_length) * (all.end - all.start) as f64 / done as f64)?;
            }
            let mut block = self.next_block(&mut steps, bits / self.order() as f64, &mut growth)?;
            if steps.is_empty() {
                block.entries = block.entries.into_iter().skip(self.order() - 1).step_by(self.order()).collect();
            }
            let (next, rest) = cancelled(self.times(&block.entries, &numers)?, block.denom)?;
            (numers, denom) = (next, denom.times(&rest)?);
        }
        let numer = numers.pop().unwrap_or_default();
        Ok(Number::quotient(numer * denom.cmp0() as i32, denom.abs()))
    }

    /// The residue of the same, from terms that have residues; nothing if one on the way is found to have none.
    pub fn last_residue(&self, steps: Range<u64>, latest: &[Number], modulus: &Modulus) -> Result<Option<Number>> {
        if let Some(residue) = self.residue_by_steps(allowed(steps.clone())?, latest, modulus)? {
            return Ok(Some(residue));
        }
        // With small primes in it, the larger modulus is about as long as the term itself, which needs no remainders.
        let obstacle = self.obstacle(steps.clone(), modulus)?;
        if u64::from(obstacle.significant_bits()) > (steps.end - steps.start) / 2
            && let Some(term) = self.last_term(steps.clone(), latest).attempt()?
        {
            return Ok(modulus.residue(&term));
        }
        self.residue_by_blocks(steps, latest, modulus, &obstacle)
    }

    /// Nothing unless the modulus can invert the leading coefficients. The values of the coefficients come by differences.
    fn residue_by_steps(&self, steps: Range<u64>, latest: &[Number], modulus: &Modulus) -> Result<Option<Number>> {
        let Some(mut latest) = latest.iter().map(|term| modulus.residue(term)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let (order, mut unit, mut differences) = (self.order(), Number::ONE, Vec::new());
        for (place, polynomial) in self.coefficients.iter().enumerate() {
            let mut factorial = Integer::from(if place == order { -1 } else { 1 });
            let scaled =
                polynomial.in_newton_basis(steps.start as i64)?.into_iter().zip(0..).map(|(coefficient, k)| {
                    factorial *= k.max(1);
                    modulus.reduce(&(coefficient * &factorial).into())
                });
            differences.push(scaled.chain([Number::ZERO]).collect::<Vec<_>>());
        }
        for n in steps.clone() {
            if n % CHECKED_STEPS == 0 {
                budget::check()?;
                budget::progress(n - steps.start, steps.end - steps.start);
                if modulus.inverse(&unit).is_none() {
                    return Ok(None);
                }
            }
            let mut next = Number::ZERO;
            for place in 0..order {
                next = modulus.mul_add(&latest[place], &differences[place][0], &next);
                if place > 0 {
                    latest[place - 1] = modulus.mul(&latest[place], &differences[order][0]);
                }
            }
            (latest[order - 1], unit) = (next, modulus.mul(&unit, &differences[order][0]));
            for values in &mut differences {
                (2..values.len()).for_each(|k| values[k - 2] = modulus.add(&values[k - 2], &values[k - 1]));
            }
        }
        crate::fast_path::ran("steps modulo an integer");
        Ok(modulus.inverse(&unit).map(|inverse| modulus.mul(&latest[order - 1], &inverse)))
    }

    /// What the modulus cannot invert of the leading coefficients goes into a larger modulus first, and is divided
    /// out block by block.
    fn residue_by_blocks(
        &self,
        mut steps: Range<u64>,
        latest: &[Number],
        modulus: &Modulus,
        obstacle: &Integer,
    ) -> Result<Option<Number>> {
        crate::fast_path::ran("companion matrices modulo an integer");
        let mut working = obstacle.times(&modulus.0.numer())?;
        let ((mut numers, mut unit), all, mut growth) = (over_one_denominator(latest), steps.clone(), 1.0);
        while !steps.is_empty() {
            budget::progress(steps.start - all.start, all.end - all.start);
            let bits = f64::from(working.significant_bits()) / self.order() as f64;
            let block = self.next_block(&mut steps, bits, &mut growth)?;
            let part = modulus.obstacle(&block.denom.clone().into()).numer().into_owned();
            numers = self.times(&block.entries, &numers)?;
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
    fn obstacle(&self, steps: Range<u64>, modulus: &Modulus) -> Result<Integer> {
        let (mut product, mut value) = (BalancedProduct::default(), Integer::new());
        for n in steps {
            budget::check()?;
            evaluate(&self.coefficients[self.order()], n, &mut value);
            let part = modulus.obstacle(&value.to_i64().map_or_else(|| value.clone().into(), Number::Small));
            if !part.is_one() {
                product.multiply(part)?;
            }
        }
        Ok(product.finish()?.numer().into_owned())
    }

    /// The product of two matrices, each column after column. The right one has as many rows as the order.
    fn times(&self, left: &[Integer], right: &[Integer]) -> Result<Vec<Integer>> {
        let (order, rows) = (self.order(), left.len() / self.order());
        let entry =
            |place: usize| Ring::dot(left[place % rows..].iter().step_by(rows).zip(&right[place / rows * order..]));
        multiply_matrices(left, right, order).map_or_else(|| (0..rows * right.len() / order).map(entry).collect(), Ok)
    }
}

fn allowed(steps: Range<u64>) -> Result<Range<u64>> {
    if steps.end - steps.start > MOST_STEPS { Err(Error::too_large("the index of this term")) } else { Ok(steps) }
}

fn longest(integers: &[Integer]) -> f64 {
    integers.iter().map(Integer::significant_bits).max().unwrap_or(0).into()
}

fn over_one_denominator(terms: &[Number]) -> (Vec<Integer>, Integer) {
    let mut numers: Vec<_> = without_denominators(&terms.iter().chain([&Number::ONE]).collect::<Vec<_>>()).collect();
    let denom = numers.pop().unwrap_or_default();
    (numers, denom)
}

/// The numerators and the denominator without their common factor. As a rule that is all of the denominator.
fn cancelled(numers: Vec<Integer>, denom: Integer) -> Result<(Vec<Integer>, Integer)> {
    if denom.significant_bits() == 1 {
        return Ok((numers, denom));
    }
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
        let entries = self.times(&late.entries, &early.entries)?;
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
