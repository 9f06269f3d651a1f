//! Online products of exact values: term by term while there are few terms or small ones, and
//! modulo primes once that is estimated to be faster.

use super::multimodular::Multimodular;
use super::residual::Residual;
use super::symbolic::Symbolic;
use crate::algebra::{Scalar, ScalarSum};
use crate::budget;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::{Number, gcd};

/// With more terms, residues are multiplied by transforms.
const MOST_RESIDUE_TERMS: usize = 128;
/// With more, polynomials may be.
const MOST_SYMBOLIC_TERMS: usize = 12;

#[derive(Default)]
pub struct Exact {
    profiles: [Profile; 2],
    engine: Option<Multimodular>,
    /// Set when a denominator turned out to have one of the primes.
    engine_failed: bool,
    /// Set if the values are residues.
    pub modulus: Option<Modulus>,
    residual: Option<Box<Residual>>,
    symbolic: Option<Box<Symbolic>>,
}

/// What has been seen of a factor.
#[derive(Default)]
struct Profile {
    seen: usize,
    /// The indices of the values that are not zero, and their gcd.
    support: Vec<u32>,
    stride: u64,
    /// The sizes of those values in words: the total, and the largest.
    words: f64,
    most_words: f64,
    has_fractions: bool,
    has_others: bool,
}

impl Profile {
    fn observe(&mut self, values: &[Scalar]) {
        for (index, value) in values.iter().enumerate().skip(self.seen).filter(|(_, value)| !value.is_zero()) {
            self.support.push(index as u32);
            self.stride = if self.stride == 1 { 1 } else { gcd(index as u64, self.stride) };
            let words = value.as_number().map_or(0.0, |number| number.bits() as f64 / 64.0);
            (self.words, self.most_words) = (self.words + words, self.most_words.max(words));
            self.has_fractions |= matches!(value, Scalar::Number(Number::Ratio(_)));
            self.has_others |= value.as_number().is_none_or(Number::is_float);
        }
        self.seen = self.seen.max(values.len());
    }

    fn mean_words(&self) -> f64 {
        self.words / self.support.len() as f64
    }
}

impl Exact {
    pub fn modulo(modulus: &Modulus) -> Self {
        Self { modulus: Some(modulus.clone()), engine_failed: !Residual::serves(modulus), ..Self::default() }
    }

    pub fn at(&mut self, n: usize, factors: [&[Scalar]; 2], is_square: bool) -> Result<Scalar> {
        self.profiles.iter_mut().zip(factors).for_each(|(profile, values)| profile.observe(values));
        let [a, b] = &self.profiles;
        let stride = if a.stride == 1 || b.stride == 1 { 1 } else { gcd(a.stride, b.stride) as usize };
        let (terms, has_others) = (a.support.len().min(b.support.len()), a.has_others || b.has_others);
        if stride != 1 && !n.is_multiple_of(stride) {
            return Ok(Scalar::ZERO);
        }
        if has_others {
            if terms > MOST_SYMBOLIC_TERMS
                && n / stride >= Multimodular::FIRST
                && let Some(sum) = self.symbolic.get_or_insert_default().at(n, stride, factors, is_square)?
            {
                return Ok(sum);
            }
        } else if let Some(modulus) = &self.modulus {
            if terms > MOST_RESIDUE_TERMS && !self.engine_failed {
                let known = self.residual.take().filter(|engine| engine.stride == stride);
                let mut engine = known.unwrap_or_else(|| Residual::new(modulus, stride, is_square).into());
                return engine.at(n / stride, factors).inspect(|_| self.residual = Some(engine)).map(Scalar::from);
            }
        } else if self.primes_are_faster(n / stride, is_square) {
            self.engine.take_if(|engine| engine.stride() != stride);
            let engine = self.engine.get_or_insert_with(|| Multimodular::new(stride, is_square));
            // An engine that was interrupted halfway is not used again.
            match engine.at(n / stride, factors) {
                Ok(Some(sum)) => {
                    crate::fast_path::ran("products modulo primes");
                    return Ok(sum.into());
                }
                Ok(None) => (self.engine, self.engine_failed) = (None, true),
                Err(error) => {
                    self.engine = None;
                    return Err(error);
                }
            }
        }
        self.term_by_term(n, factors, is_square)
    }

    #[cfg(test)]
    pub fn uses_transforms(&self) -> bool {
        self.residual.is_some() || self.symbolic.as_ref().is_some_and(|symbolic| symbolic.engine.is_some())
    }

    /// Compares two rough estimates in nanoseconds, from counts of word operations.
    fn primes_are_faster(&self, n: usize, is_square: bool) -> bool {
        let [a, b] = &self.profiles;
        if n < Multimodular::FIRST || self.engine_failed {
            return false;
        }
        let terms = a.support.len().min(b.support.len()) as f64 / if is_square { 2.0 } else { 1.0 };
        let (short, long) = (a.mean_words().min(b.mean_words()), a.mean_words().max(b.mean_words()));
        let product = 0.4 * long * short.min(4.0 * short.powf(0.55));
        let has_fractions = a.has_fractions || b.has_fractions;
        let each_term = match long {
            _ if has_fractions => 100.0 + 4.0 * product + 2.0 * long,
            ..=1.0 => 4.0,
            _ => 20.0 + product,
        };
        let fields = 1.0 + a.most_words.max(b.most_words) / if has_fractions { 4.0 } else { 6.0 };
        let by_primes =
            1000.0 + fields * (if has_fractions { 1200.0 } else { 700.0 } + 15.0 * fields.min(20.0 * fields.powf(0.5)));
        terms * each_term > by_primes * if self.engine.is_some() { 0.7 } else { 1.5 }
    }

    fn term_by_term(&self, n: usize, factors: [&[Scalar]; 2], is_square: bool) -> Result<Scalar> {
        let sparser = usize::from(self.profiles[1].support.len() < self.profiles[0].support.len());
        let (support, a, b) = (&self.profiles[sparser].support, factors[sparser], factors[1 - sparser]);
        // A square has each pair twice, but for the middle one.
        let end = if is_square { n.div_ceil(2) } else { a.len() };
        if let ([0], Some(only), false) = (&support[..], b.get(n), is_square) {
            return only.mul(&a[0]);
        }
        let mut sum = ScalarSum::default();
        for indices in support[..support.partition_point(|&i| (i as usize) < end)].chunks(64) {
            budget::check()?;
            for &i in indices {
                b.get(n - i as usize).into_iter().for_each(|other| sum.add_product(&a[i as usize], other));
            }
        }
        let sum = sum.finish()?;
        if !is_square {
            return Ok(sum);
        }
        let doubled = sum.mul(&Scalar::from(2))?;
        if n.is_multiple_of(2) { doubled.add(&a[n / 2].mul(&a[n / 2])?) } else { Ok(doubled) }
    }
}
