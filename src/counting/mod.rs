//! One far term of a combinatorial sequence, without those before it. Each is exact: it is either the only
//! integer in a ball, or rebuilt from its residues under a proved bound on its size.

mod congruences;
mod cycles;
mod partitions;
mod roots;
mod sets;
mod zeta;

use std::f64::consts::{LN_2, TAU};

use rug::Integer;

pub use cycles::stirling_cycles;
pub use partitions::partitions;
pub use sets::{bell, stirling_blocks};
pub use zeta::{bernoulli, zigzag};

use crate::budget;
use crate::error::{Error, Result};
use crate::number::allow_bits;
use crate::number::modular::{Crt, Field, Lanes};
use crate::real::{Ball, refine};

/// Covers the rounding in a bound on a size, with much to spare.
const MARGIN: f64 = 8.0;
/// Fewer products than this are not worth handing to threads.
const THREAD_WORK: usize = 1 << 15;

/// By Stirling's formula: at most the natural logarithm of n!, and within 0.09 of it.
fn log_factorial(n: usize) -> f64 {
    let x = n as f64 + 1.0;
    (x - 0.5) * x.ln() - x + TAU.ln() / 2.0
}

/// A number of bits that holds an integer whose natural logarithm is at most this.
fn bits_for(logarithm: f64) -> f64 {
    logarithm.max(0.0) / LN_2 + MARGIN
}

/// The integer that a ball is known to hold. Fails unless there is only one.
fn integer_in(ball: &Ball) -> Result<Integer> {
    refine::floor(&(ball + &ball.constant(1).scaled(-1)))
}

fn primes_suffice(bits: f64) -> bool {
    Crt::fields_for(bits) <= Field::MOST
}

/// The integer below `2^bits` with these residues, each of which takes about `work` products.
fn from_residues(bits: f64, work: usize, residue: impl Fn(Field) -> Result<Lanes> + Sync) -> Result<Integer> {
    allow_bits(bits)?;
    if !primes_suffice(bits) {
        return Err(Error::too_large("the result").with_hint("this function gives up to 2.3 million digits"));
    }
    let fields = Crt::fields_for(bits);
    let nth = |index| residue(Field::nth(index));
    let (residues, crt) = if fields.saturating_mul(work) < THREAD_WORK {
        ((0..fields).map(nth).collect(), Crt::new(fields))
    } else {
        budget::join(|| budget::map(0..fields, nth), || Crt::new(fields))
    };
    Ok(crt.integer(residues?))
}

#[cfg(test)]
mod tests;
