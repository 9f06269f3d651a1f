//! A sum of products, kept over a common denominator and reduced once, at the end.

use rug::integer::MiniInteger;
use rug::{Assign, Integer, Rational};

use super::Number::{self, Big, Float, Ratio, Small};
use super::lowest_terms;
use crate::error::Result;

/// Each kind of term has an accumulator of its own, so that none pays for another's generality.
#[derive(Default)]
pub struct Sum {
    words: i128,
    integers: Integer,
    /// Allocated on demand: a recursion keeps one `Sum` on the stack for each level.
    fractions: Option<Box<FractionSum>>,
    floats: Option<Box<FloatSum>>,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, term: &Number) {
        self.add_product(term, &Number::ONE);
    }

    #[inline]
    pub fn add_product(&mut self, a: &Number, b: &Number) {
        match (a, b) {
            (Small(a), Small(b)) => {
                let product = i128::from(*a) * i128::from(*b);
                match self.words.checked_add(product) {
                    Some(words) => self.words = words,
                    None => self.integers += std::mem::replace(&mut self.words, product),
                }
            }
            (Float(_), _) | (_, Float(_)) => self.floats().add(a.to_f64() * b.to_f64()),
            (Small(0), _) | (_, Small(0)) => {}
            (Big(a), Big(b)) => self.integers += &**a * &**b,
            (Big(a), Small(b)) | (Small(b), Big(a)) => self.integers += &**a * *b,
            (Ratio(a), Ratio(b)) => self.fractions().add_product(a, b.numer(), b.denom()),
            (Ratio(a), Big(b)) | (Big(b), Ratio(a)) => self.fractions().add_product(a, b, Integer::ONE),
            (Ratio(a), Small(b)) | (Small(b), Ratio(a)) => {
                self.fractions().add_product(a, MiniInteger::from(*b).borrow_excl(), Integer::ONE);
            }
        }
    }

    /// The part that holds the float terms. Asking for it makes the result a float.
    pub fn floats(&mut self) -> &mut FloatSum {
        self.floats.get_or_insert_default()
    }

    fn fractions(&mut self) -> &mut FractionSum {
        self.fractions.get_or_insert_default()
    }

    pub fn finish(self) -> Result<Number> {
        let mut total = if self.integers.is_zero() { self.words.into() } else { (self.integers + self.words).into() };
        if let Some(fractions) = self.fractions {
            total = fractions.finish(&total).into();
        }
        self.floats.map_or(Ok(total.clone()), |floats| Number::finite(floats.total() + total.to_f64()))
    }
}

#[derive(Default)]
struct FractionSum {
    /// The terms whose denominators are powers of 2 add up to `dyadic / 2^shift`.
    dyadic: Integer,
    shift: u32,
    /// The latest other terms add up to `numer / denom`; a zero `denom` stands for none.
    numer: Integer,
    denom: Integer,
    /// Earlier terms, in partial sums of decreasing size. Unrelated denominators, as in a harmonic
    /// sum, are then added as a balanced tree.
    settled: Vec<Rational>,
    term_numer: Integer,
    term_denom: Integer,
    quotient: Integer,
    remainder: Integer,
}

#[inline]
fn exact_log2(n: &Integer) -> Option<u32> {
    let (top, rest) = n.as_limbs().split_last()?;
    (top.is_power_of_two() && rest.iter().all(|&limb| limb == 0))
        .then(|| size_of_val(rest) as u32 * 8 + top.trailing_zeros())
}

impl FractionSum {
    fn add_product(&mut self, a: &Rational, numer: &Integer, denom: &Integer) {
        self.term_numer.assign(a.numer() * numer);
        if let Some(left) = exact_log2(a.denom())
            && let Some(right) = exact_log2(denom)
        {
            self.add_dyadic(left + right);
        } else {
            self.term_denom.assign(a.denom() * denom);
            self.add_general();
        }
    }

    fn add_dyadic(&mut self, shift: u32) {
        if shift > self.shift {
            self.dyadic <<= shift - self.shift;
            self.shift = shift;
        }
        match self.shift - shift {
            gap @ 0..64 => self.dyadic += &self.term_numer * (1u64 << gap),
            gap => {
                self.term_numer <<= gap;
                self.dyadic += &self.term_numer;
            }
        }
    }

    fn add_general(&mut self) {
        if self.denom.significant_bits() > 8 * self.term_denom.significant_bits() + 2048 {
            self.settle();
        }
        if self.denom.is_zero() {
            std::mem::swap(&mut self.numer, &mut self.term_numer);
            std::mem::swap(&mut self.denom, &mut self.term_denom);
            return;
        }
        (&mut self.quotient, &mut self.remainder).assign(self.denom.div_rem_ref(&self.term_denom));
        if !self.remainder.is_zero() {
            self.remainder.gcd_mut(&self.term_denom);
            self.quotient.assign(self.denom.div_exact_ref(&self.remainder));
            self.term_denom.div_exact_mut(&self.remainder);
            self.numer *= &self.term_denom;
            self.denom *= &self.term_denom;
        }
        self.numer += &self.term_numer * &self.quotient;
    }

    fn settle(&mut self) {
        let mut partial = lowest_terms(std::mem::take(&mut self.numer), std::mem::take(&mut self.denom));
        let size = |r: &Rational| r.denom().significant_bits();
        while let Some(last) = self.settled.pop_if(|last| size(last) <= size(&partial).saturating_mul(2)) {
            partial += last;
        }
        self.settled.push(partial);
    }

    fn finish(mut self, whole: &Number) -> Rational {
        if !self.denom.is_zero() {
            self.settle();
        }
        let mut total = Rational::from(self.dyadic) >> self.shift;
        if !whole.is_zero() {
            total += &*whole.numer();
        }
        self.settled.into_iter().rev().fold(total, |total, partial| if total == 0 { partial } else { total + partial })
    }
}

const LANES: usize = 32;

/// Floats added in turn into several partial sums. The order is fixed, so the result is the same
/// to the last bit whether the terms come one at a time or as vectors.
#[derive(Default)]
pub struct FloatSum {
    lanes: [f64; LANES],
    count: usize,
}

impl FloatSum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        self.lanes[self.count % LANES] += term;
        self.count += 1;
    }

    /// Adds `a[i]*b[i]` for each i, or `a[i]*b[last - i]` if `reversed`. The lengths are equal.
    pub fn add_dot(&mut self, a: &[f64], b: &[f64], reversed: bool) {
        self.lanes.rotate_left(self.count % LANES);
        dot(&mut self.lanes, a, b, reversed);
        self.lanes.rotate_right(self.count % LANES);
        self.count += a.len();
    }

    pub fn total(&self) -> f64 {
        self.lanes.iter().sum()
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn dot(lanes: &mut [f64; LANES], a: &[f64], b: &[f64], reversed: bool) {
    let mut sums = *lanes;
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    if reversed {
        let (b_rest, b_blocks) = b.as_rchunks::<LANES>();
        for (a, b) in a_blocks.iter().zip(b_blocks.iter().rev()) {
            for lane in 0..LANES {
                sums[lane] += a[lane] * b[LANES - 1 - lane];
            }
        }
        *lanes = sums;
        lanes.iter_mut().zip(a_rest.iter().zip(b_rest.iter().rev())).for_each(|(sum, (a, b))| *sum += a * b);
    } else {
        let (b_blocks, b_rest) = b.as_chunks::<LANES>();
        for (a, b) in a_blocks.iter().zip(b_blocks) {
            for lane in 0..LANES {
                sums[lane] += a[lane] * b[lane];
            }
        }
        *lanes = sums;
        lanes.iter_mut().zip(a_rest.iter().zip(b_rest)).for_each(|(sum, (a, b))| *sum += a * b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_number(rng: &mut fastrand::Rng) -> Number {
        let numer = Integer::from(rng.i64(..)) << [0, 0, 100][rng.usize(..3)];
        let denom = match rng.u8(..3) {
            0 => Integer::from(1),
            1 => Integer::from(1) << rng.u32(..200),
            _ => Integer::from(rng.u32(1..)),
        };
        Rational::from((numer, denom)).into()
    }

    #[test]
    fn agrees_with_adding_reduced_fractions() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in [0, 1, 2, 10, 600] {
            let (mut sum, mut expected) = (Sum::default(), Rational::new());
            for _ in 0..length {
                let (a, b) = (random_number(&mut rng), random_number(&mut rng));
                sum.add_product(&a, &b);
                expected += Rational::from(&*a.to_rational() * &*b.to_rational());
            }
            assert_eq!(sum.finish().unwrap(), expected.into());
        }
    }

    #[test]
    fn vectors_of_floats_add_as_single_terms_do() {
        let mut rng = fastrand::Rng::with_seed(2);
        let (a, b): (Vec<_>, Vec<_>) = (0..211).map(|_| (rng.f64() - 0.5, rng.f64())).unzip();
        for reversed in [false, true] {
            let (mut single, mut vector) = (FloatSum::default(), FloatSum::default());
            for _ in 0..3 {
                (0..211).for_each(|i| single.add(a[i] * b[if reversed { 210 - i } else { i }]));
                vector.add_dot(&a, &b, reversed);
            }
            assert_eq!(single.total().to_bits(), vector.total().to_bits());
        }
    }
}
