//! A row's integers and binary fractions of a few words, copied side by side in fixed point.
//!
//! In the table each number is up to three allocations, made at different times, and a sum of
//! products spends most of its time waiting for them. Here the products need no shift and no
//! call, and the words come in the order in which they are read.

use std::ops::Range;

use rug::integer::Order;
use rug::{Integer, Rational};

use super::window::OffsetVec;
use crate::number::Number;

/// GMP multiplies longer numbers faster than these loops do.
const MAX_WORDS: usize = 16;
/// A product lies within this many words on either side of the point.
const POINT: usize = 2 * MAX_WORDS;

/// The number `words / 2^(64 * fraction_words)`.
#[derive(Clone, Copy)]
pub struct Fixed {
    start: u32,
    length: u8,
    fraction_words: u8,
    is_negative: bool,
}

pub struct Limbs {
    pub index: OffsetVec<Option<Fixed>>,
    words: Vec<u64>,
}

impl Fixed {
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.length)
    }
}

impl Limbs {
    pub fn at(start: i64) -> Self {
        Self { index: OffsetVec::at(start), words: Vec::new() }
    }

    /// Copies a number in, if it has such a form.
    pub fn insert(&mut self, index: i64, number: &Number) -> Option<()> {
        if number.is_float() || number.bits() > 64 * MAX_WORDS || !number.denom().is_power_of_two() {
            return None;
        }
        let fraction_bits = number.denom().significant_bits() - 1;
        let fraction_words = fraction_bits.div_ceil(64);
        let scaled = Integer::from(&*number.numer() << (64 * fraction_words - fraction_bits));
        let length = Some(scaled.significant_digits::<u64>()).filter(|&length| length <= MAX_WORDS)?;
        let start = self.words.len().try_into().ok()?;
        let fixed = Fixed {
            start,
            length: length as u8,
            fraction_words: fraction_words as u8,
            is_negative: number.is_negative(),
        };
        self.words.resize(fixed.range().end, 0);
        scaled.write_digits(&mut self.words[fixed.range()], Order::Lsf);
        // The row itself reaches this far, so there is no need to ration places.
        *self.index.reach(index, &mut { i64::MAX }, || None)? = Some(fixed);
        Some(())
    }
}

/// A sum of products in fixed point: the positive ones and the negative ones.
pub struct FixedSum([[u64; 2 * POINT + 1]; 2]);

impl FixedSum {
    pub fn new() -> Self {
        Self([[0; 2 * POINT + 1]; 2])
    }

    #[inline]
    pub fn add_product(&mut self, (left, a): (&Limbs, Fixed), (right, b): (&Limbs, Fixed)) {
        let total = &mut self.0[usize::from(a.is_negative != b.is_negative)];
        let lowest = POINT - usize::from(a.fraction_words + b.fraction_words);
        let (a, b) = (&left.words[a.range()], &right.words[b.range()]);
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let (mut overflow, mut top) = (false, lowest + long.len());
        for (offset, &factor) in short.iter().enumerate() {
            let mut carry = 0;
            for (place, &word) in total[lowest + offset..top].iter_mut().zip(long) {
                (*place, carry) = factor.carrying_mul_add(word, *place, carry);
            }
            (total[top], overflow) = total[top].carrying_add(carry, overflow);
            top += 1;
        }
        while overflow {
            (total[top], overflow) = total[top].overflowing_add(1);
            top += 1;
        }
    }

    pub fn finish(&self) -> Number {
        let [positive, negative] = self.0.each_ref().map(|words| Integer::from_digits(words, Order::Lsf));
        (Rational::from(positive - negative) >> (64 * POINT as u32)).into()
    }
}
