//! The digits of an integer in any base.

use rug::Integer;

use crate::budget;
use crate::error::Result;

/// Hands over those of a natural number, from the first that is not 0. Halving by repeated squares of the base is
/// quicker than a division for each digit.
pub fn digits(n: Integer, base: Integer, each: &mut dyn FnMut(Integer)) -> Result<()> {
    let mut powers = vec![base];
    while let Some(last) = powers.last().filter(|last| 2 * last.significant_bits() - 1 <= n.significant_bits()) {
        budget::check()?;
        powers.push(last.square_ref().into());
    }
    let mut has_begun = false;
    split(n, &powers, &mut |digit| {
        has_begun |= !digit.is_zero();
        if has_begun {
            each(digit);
        }
    })
}

fn split(n: Integer, powers: &[Integer], each: &mut dyn FnMut(Integer)) -> Result<()> {
    budget::check()?;
    let Some((power, smaller)) = powers.split_last() else {
        each(n);
        return Ok(());
    };
    let (high, low) = <(Integer, Integer)>::from(n.div_rem_ref(power));
    split(high, smaller, each).and_then(|()| split(low, smaller, each))
}
