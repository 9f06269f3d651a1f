//! Binary fractions to decimal digits by a scaled remainder tree, on threads. It needs one
//! multiplication where the usual method for integers needs a division.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_10;

use rug::{Float, Integer};

use crate::budget;
use crate::error::Result;
use crate::number::multiply;

const LEAF_DIGITS: usize = 600;
const THREAD_DIGITS: usize = 20_000;

/// The bits of a fraction that decide so many digits, but for a small part of the last.
fn bits_for(digits: usize) -> usize {
    (digits as f64 * LOG2_10) as usize + 24
}

/// The first digits after the point of a number in `[0, 1)`, in ASCII. As an integer they are at
/// most the exact value, and short of it by less than 2.
pub(super) fn fraction_digits(fraction: &Float, count: usize) -> Result<Vec<u8>> {
    let (mantissa, exponent) = fraction.to_integer_exp().unwrap_or_default();
    let mut powers = BTreeMap::new();
    tabulate(count, &mut powers)?;
    let mut digits = vec![b'0'; count];
    convert(mantissa << (bits_for(count) as isize + exponent as isize), &mut digits, &powers)?;
    Ok(digits)
}

/// Adds 1 to a row of digits, and says whether it carried past the first.
pub(super) fn increment(digits: &mut [u8]) -> bool {
    digits.iter_mut().rev().all(|digit| {
        *digit = if *digit == b'9' { b'0' } else { *digit + 1 };
        *digit == b'0'
    })
}

/// How many digits one multiplication takes off the front.
fn front(count: usize) -> usize {
    if count <= LEAF_DIGITS { count } else { count / 2 }
}

/// The powers of 5 that [`convert`] needs. Each level of the tree has at most two sizes.
fn tabulate(count: usize, powers: &mut BTreeMap<usize, Integer>) -> Result<()> {
    let mut sizes = vec![count];
    let mut exponents = Vec::new();
    while !sizes.is_empty() {
        exponents.extend(sizes.iter().map(|&size| front(size)));
        sizes =
            sizes.iter().filter(|&&size| size > LEAF_DIGITS).flat_map(|size| [size / 2, size.div_ceil(2)]).collect();
        sizes.sort_unstable();
        sizes.dedup();
    }
    exponents.sort_unstable();
    exponents.dedup();
    for exponent in exponents {
        budget::check()?;
        let power = match (powers.get(&exponent.wrapping_sub(1)), powers.get(&(exponent / 2))) {
            (Some(previous), _) => Integer::from(previous * 5),
            (_, Some(root)) => multiply(root, root) * [1, 5][exponent % 2],
            _ => Integer::u_pow_u(5, exponent as u32).into(),
        };
        powers.insert(exponent, power);
    }
    Ok(())
}

/// Fills `digits` from a fraction with `bits_for(digits.len())` bits after the point.
fn convert(fraction: Integer, digits: &mut [u8], powers: &BTreeMap<usize, Integer>) -> Result<()> {
    budget::check()?;
    let (count, bits) = (digits.len(), bits_for(digits.len()));
    let (high, low) = digits.split_at_mut(front(count));
    let (power, point) = (&powers[&high.len()], bits - high.len());
    if low.is_empty() {
        let text = ((fraction * power) >> point).to_string();
        high[count - text.len()..].copy_from_slice(text.as_bytes());
        return Ok(());
    }
    let leading = Integer::from(&fraction >> (bits - bits_for(high.len())));
    let convert_high = || convert(leading, high, powers);
    let convert_low = || {
        let mut shifted = multiply(&fraction.keep_bits(point as u32 + 1), power);
        let is_odd = shifted.get_bit(point as u32);
        shifted.keep_bits_mut(point as u32);
        shifted >>= point as isize - bits_for(low.len()) as isize;
        shifted.shrink_to_fit();
        convert(shifted, low, powers).map(|()| is_odd)
    };
    let (converted, is_odd) =
        if count > THREAD_DIGITS { budget::join(convert_high, convert_low) } else { (convert_high(), convert_low()) };
    converted?;
    // The high half came from a shortened fraction, and is 1 short if its parity is wrong.
    if is_odd? != (high[high.len() - 1] % 2 == 1) {
        increment(high);
    }
    Ok(())
}
