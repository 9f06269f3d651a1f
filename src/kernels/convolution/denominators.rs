//! Proved bounds on a coefficient of a product, from the values of the factors: a multiple of its
//! denominator, and its size.

use rug::Integer;

use crate::number::modular::{Crt, Digits, Field};
use crate::number::{Number, log2};

/// The sizes of a factor's values are kept as the maxima of at most so many blocks.
const MOST_PEAKS: usize = 128;

/// A factor's values as integers over the running least common denominator.
pub struct Multiplicand {
    pub values: Vec<OverCommon>,
    /// For each value: the common denominator so far, over the one before.
    growths: Vec<Integer>,
    common: Integer,
    peaks: Vec<f64>,
    peak_shift: u32,
}

pub struct OverCommon {
    pub numerator: Digits,
    /// The common denominator so far, over the value's own.
    pub cofactor: Digits,
    pub growth_digits: Digits,
}

impl Default for Multiplicand {
    fn default() -> Self {
        Self { values: Vec::new(), growths: Vec::new(), common: Integer::from(1), peaks: Vec::new(), peak_shift: 0 }
    }
}

impl Multiplicand {
    pub fn push(&mut self, value: &Number) {
        let cofactor = self.account(value.log2(), &value.denom());
        let growth = &self.growths[self.values.len()];
        let [numerator, cofactor, growth_digits] = [&*value.numer(), &cofactor, growth].map(Digits::of);
        self.values.push(OverCommon { numerator, cofactor, growth_digits });
    }

    /// Takes in the binary logarithm of a value's size, and its denominator. Returns the cofactor of that.
    pub fn account(&mut self, size: f64, denom: &Integer) -> Integer {
        if self.growths.len() >> self.peak_shift == MOST_PEAKS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
            self.peak_shift += 1;
        }
        self.peaks.resize((self.growths.len() >> self.peak_shift) + 1, f64::NEG_INFINITY);
        self.peaks.last_mut().into_iter().for_each(|peak| *peak = peak.max(size));
        let (cofactor, growth) = if size == f64::NEG_INFINITY {
            (Integer::new(), Integer::from(1))
        } else {
            let shared = Integer::from(self.common.gcd_ref(denom));
            (self.common.div_exact_ref(&shared).into(), denom.div_exact_ref(&shared).into())
        };
        self.common *= &growth;
        self.growths.push(growth);
        cofactor
    }

    pub fn has_fractions(&self) -> bool {
        self.common != 1
    }

    /// An upper bound on the binary logarithm of the coefficient `n` of the product.
    pub fn product_size(&self, other: &Self, n: usize) -> f64 {
        let largest = self.peaks.iter().enumerate().take((n >> self.peak_shift) + 1).map(|(block, peak)| {
            let highest = n - (block << self.peak_shift);
            let lowest = (highest + 1).saturating_sub(1 << self.peak_shift);
            let partners =
                (lowest >> other.peak_shift..=highest >> other.peak_shift).filter_map(|block| other.peaks.get(block));
            partners.fold(f64::NEG_INFINITY, |largest, partner| largest.max(peak + partner))
        });
        largest.fold(f64::NEG_INFINITY, f64::max) + ((n + 1) as f64).log2() + 1.0
    }
}

/// A common denominator for the coefficients of a product up to some index.
///
/// Let w(i) be a power of `(stride i)!`, so that `w(i) w(j)` divides `w(i + j)`. If `A w(i) a[i]`
/// and `B w(j) b[j]` are integers, then so is `A B w(n) c[n]`. For exponential generating functions
/// that is half as long as the product of the two common denominators, which is the power 0.
pub struct Scale {
    pub value: Integer,
    power: u32,
    stride: usize,
    index: usize,
    /// For each factor: how many values are covered, and `A w(i)` over their common denominator.
    covered: [(usize, Integer); 2],
}

impl Scale {
    /// The shortest among the powers that could be it.
    pub fn best(operands: [&Multiplicand; 2], stride: usize, n: usize) -> Self {
        let factorial_bits = (n * stride) as f64 * (((n * stride) as f64).log2() - 1.45);
        let plain_bits = log2(&operands[0].common) + log2(&operands[1].common);
        let candidates = (0..=3).filter(|&power| f64::from(power) * factorial_bits <= plain_bits).map(|power| {
            let mut scale = Self::new(power, stride);
            scale.advance(operands, n);
            scale
        });
        candidates.min_by_key(|scale| scale.value.significant_bits()).unwrap_or_else(|| Self::new(0, stride))
    }

    pub fn new(power: u32, stride: usize) -> Self {
        Self { value: Integer::from(1), power, stride, index: 0, covered: [(); 2].map(|()| (0, Integer::from(1))) }
    }

    /// Multiplies by `w(index)/w(index - 1)`.
    fn weigh(product: &mut Integer, power: u32, stride: usize, index: usize) {
        for _ in 0..power {
            ((index * stride + 1).saturating_sub(stride).max(1)..=index * stride)
                .for_each(|factor| *product *= factor as u64);
        }
    }

    /// Makes this hold for the coefficient `n`. Returns the factor by which it grew.
    pub fn advance(&mut self, operands: [&Multiplicand; 2], n: usize) -> Integer {
        let mut factor = Integer::from(1);
        while self.index < n {
            self.index += 1;
            Self::weigh(&mut factor, self.power, self.stride, self.index);
        }
        for ((count, slack), operand) in self.covered.iter_mut().zip(operands) {
            for growth in &operand.growths[*count..] {
                Self::weigh(slack, self.power, self.stride, *count);
                let shared = Integer::from(slack.gcd_ref(growth));
                slack.div_exact_mut(&shared);
                factor *= Integer::from(growth.div_exact_ref(&shared));
                *count += 1;
            }
        }
        self.value *= &factor;
        factor
    }
}

/// The scale that makes a coefficient of a product whole, and enough primes for that integer.
pub struct ProductBounds {
    /// One for a square, or two.
    pub operands: Vec<Multiplicand>,
    pub scale: Scale,
    pub crt: Crt,
    /// The index from which the scale is to be chosen anew.
    next_choice: usize,
}

impl ProductBounds {
    pub fn new(stride: usize, is_square: bool) -> Self {
        let operands = (0..if is_square { 1 } else { 2 }).map(|_| Multiplicand::default()).collect();
        Self { operands, scale: Scale::new(0, stride), crt: Crt::new(1), next_choice: 0 }
    }

    /// Makes these hold for the coefficient `n`, unless there are too few primes. Returns the factor
    /// by which the scale grew, if it is not a new one.
    pub fn advance(&mut self, n: usize) -> Option<Option<Integer>> {
        let both = [&self.operands[0], &self.operands[self.operands.len() - 1]];
        let growth = (n < self.next_choice).then(|| self.scale.advance(both, n));
        if growth.is_none() {
            (self.scale, self.next_choice) = (Scale::best(both, self.scale.stride, n), 2 * n);
        }
        let needed = Crt::fields_for(both[0].product_size(both[1], n) + log2(&self.scale.value));
        if needed > Field::MOST {
            return None;
        } else if needed > self.crt.fields() || needed < self.crt.fields() / 2 {
            self.crt = Crt::new(needed + needed / 32);
        }
        Some(growth)
    }
}
