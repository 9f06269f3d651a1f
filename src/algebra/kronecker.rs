//! Long dense polynomials multiplied as two integers, with a slot for each coefficient (Kronecker's substitution).

use rug::Integer;
use rug::integer::Order;

use crate::budget;
use crate::error::Result;
use crate::number::multiply;
use crate::number::{MAX_BITS, Number, allow_bits};

/// With fewer terms in either factor, multiplying term by term is quick enough.
const FEWEST_TERMS: usize = 64;
/// A product too large for one integer is left to that method, unless it would take more products of words than this.
const MOST_WORK: f64 = 1e12;
/// The slots may take this many times the room that the coefficients do.
const MOST_WASTE: usize = 16;

/// Coefficients with their exponents, which rise.
pub(super) type NumericTerms<'a> = [(u32, &'a Number)];

struct Packable<'a> {
    terms: &'a NumericTerms<'a>,
    denom: Integer,
    /// A bound on the length of a coefficient times `denom`.
    bits: usize,
}

impl<'a> Packable<'a> {
    /// Nothing if the terms are too few, too sparse or too uneven to pack.
    fn of(terms: &'a NumericTerms<'a>) -> Result<Option<Self>> {
        if terms.len() < FEWEST_TERMS || terms.iter().any(|(_, c)| c.is_float()) {
            return Ok(None);
        }
        let room = MOST_WASTE * terms.iter().map(|(_, c)| c.bits()).sum::<usize>();
        let mut factor = Self { terms, denom: 1.into(), bits: 0 };
        let (slots, longest) = (factor.slots(), terms.iter().map(|(_, c)| c.bits()).max().unwrap_or(0));
        for (_, coefficient) in terms {
            budget::check()?;
            factor.denom.lcm_mut(&coefficient.denom());
            factor.bits = longest + factor.denom.significant_bits() as usize;
            if slots.saturating_mul(factor.bits) > room {
                return Ok(None);
            }
        }
        Ok(Some(factor))
    }

    fn slots(&self) -> usize {
        self.terms[self.terms.len() - 1].0 as usize + 1
    }

    fn words(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.bits() / 64).sum::<usize>() as f64
    }

    /// The value at 2^(64 width), times `denom`.
    fn pack(&self, width: usize) -> Integer {
        let mut by_sign = [(); 2].map(|()| vec![0_u64; self.slots() * width]);
        for (exponent, coefficient) in self.terms {
            let whole = Integer::from(self.denom.div_exact_ref(&coefficient.denom())) * &*coefficient.numer();
            let words = &mut by_sign[usize::from(whole.is_negative())];
            whole.write_digits(&mut words[*exponent as usize * width..][..width], Order::Lsf);
        }
        let [positive, negative] = by_sign.map(|words| Integer::from_digits(&words, Order::Lsf));
        positive - negative
    }
}

/// All coefficients of the product from the constant one up, unless packing would not pay.
pub(super) fn product(a: &NumericTerms, b: &NumericTerms) -> Result<Option<Vec<Number>>> {
    let (Some(left), Some(right)) = (Packable::of(a)?, Packable::of(b)?) else { return Ok(None) };
    // A slot holds a sum of up to 2^32 products, and a sign.
    let (width, count) = ((left.bits + right.bits + 33).div_ceil(64), left.slots() + right.slots() - 1);
    let bits = 64.0 * width as f64 * count as f64;
    if bits > MAX_BITS as f64 && left.words() * right.words() < MOST_WORK {
        return Ok(None);
    }
    allow_bits(bits)?;
    let first = left.pack(width);
    let packed = if a == b { multiply(&first, &first) } else { multiply(&first, &right.pack(width)) };
    let mut words = vec![0_u64; count * width];
    packed.write_digits(&mut words, Order::Lsf);
    let (denom, base, mut borrow) = (left.denom * right.denom, Integer::from(1) << (64 * width), false);
    let coefficients = words.chunks(width).map(|slot| {
        budget::check()?;
        let mut numer = Integer::from_digits(slot, Order::Lsf) + u8::from(borrow);
        borrow = slot[width - 1] >> 63 == 1;
        if borrow {
            numer -= &base;
        }
        Ok(Number::quotient(if packed.is_negative() { -numer } else { numer }, denom.clone()))
    });
    coefficients.collect::<Result<_>>().map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_multiplying_term_by_term() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..20 {
            let mut polynomial = || -> Vec<_> {
                let coefficient = |_| {
                    let numer =
                        Integer::from([0, -1, 1, i64::MAX, rng.i64(..)][rng.usize(..5)]) << [0, 70][rng.usize(..2)];
                    Number::quotient(numer, rng.u8(1..2 + round % 4).into())
                };
                (0..70 + round).map(coefficient).collect()
            };
            let (a, b) = (polynomial(), polynomial());
            let b = if round % 3 == 0 { &a } else { &b };
            let mut expected = vec![Number::ZERO; a.len() + b.len() - 1];
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                expected[i + j] = &expected[i + j] + &(&a[i] * &b[j]);
            }
            let [a, b] = [&a, b].map(|terms| (0..).zip(terms).collect::<Vec<_>>());
            assert_eq!(product(&a, &b).unwrap(), Some(expected));
        }
    }
}
