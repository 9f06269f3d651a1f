//! From an integer to its residues.

use rug::Integer;
use smallvec::SmallVec;

use super::lanes::WIDTH;
use super::remainders::Remainders;
use super::{Field, Lanes};
use crate::number::simd::vectorised;

/// Horner's rule runs on this many digits at a time, or it would wait for each product.
const CHAINS: usize = 6;
const DIGIT_BYTES: usize = 6;

/// An integer cut into digits that are smaller than the primes, ready to be reduced in any field.
pub enum Digits {
    Short(SmallVec<[f64; 2]>),
    /// Horner's rule in each of as many fields as it has digits would take quadratic time.
    Long(Box<Remainders>),
}

impl Digits {
    pub fn of(n: &Integer) -> Self {
        if n.significant_digits::<bool>() >= Remainders::SHORTEST_BITS {
            return Self::Long(Box::new(Remainders::of(n)));
        }
        let sign = if n.is_negative() { -1.0 } else { 1.0 };
        let mut bytes = Vec::with_capacity(size_of_val(n.as_limbs()) + 8);
        n.as_limbs().iter().for_each(|limb| bytes.extend_from_slice(&limb.to_le_bytes()));
        bytes.extend_from_slice(&[0; 8]);
        let windows =
            bytes.array_windows().step_by(DIGIT_BYTES).take(n.significant_digits::<u8>().div_ceil(DIGIT_BYTES));
        Self::Short(
            windows
                .map(|window| sign * (i64::from_le_bytes(*window) & ((1 << (8 * DIGIT_BYTES)) - 1)) as f64)
                .collect(),
        )
    }
}

impl Field {
    pub fn residue(&self, n: &Digits) -> Lanes {
        match n {
            Digits::Short(digits) => match digits[..] {
                [] => Lanes::ZERO,
                [digit] => Lanes([digit; WIDTH]),
                _ => residue(self, digits),
            },
            Digits::Long(remainders) => remainders.residue(self.index),
        }
    }
}

vectorised! {
    fn residue(field: &Field, digits: &[f64]) -> Lanes {
        let (field, base) = (*field, Lanes::small(1 << (8 * DIGIT_BYTES)));
        let (rounds, rest) = if digits.len() > 2 * CHAINS { digits.as_chunks::<CHAINS>() } else { (&[][..], digits) };
        let mut total = Lanes::ZERO;
        for &digit in rest.iter().rev() {
            total = field.mul(total, base) + Lanes([digit; WIDTH]);
        }
        if rounds.is_empty() {
            return total;
        }
        let (mut step, mut chains) = (base, [Lanes::ZERO; CHAINS]);
        for _ in 1..CHAINS {
            step = field.mul(step, base);
        }
        chains[0] = total;
        for round in rounds.iter().rev() {
            for (chain, &digit) in chains.iter_mut().zip(round) {
                *chain = field.mul(*chain, step) + Lanes([digit; WIDTH]);
            }
        }
        total = Lanes::ZERO;
        for chain in chains.into_iter().rev() {
            total = field.reduce(field.mul(total, base) + chain);
        }
        total
    }
}
