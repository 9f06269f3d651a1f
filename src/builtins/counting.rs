//! What `stdlib/divisors.ser` and `stdlib/combinatorics.ser` are built on. They have no docs, as users never see them.

use crate::counting;
use crate::error::{Error, Result};
use crate::eval::{Accumulator, Arguments, Builtin, Fold, Items, Operator, Topic, Value};
use crate::number::{self, Number};

pub static TOPICS: &[Topic] = &[
    Topic::new("Integers", DIVISORS).in_module("divisors"),
    Topic::new("Combinatorial numbers", FAR_TERMS).in_module("combinatorics"),
];

static DIVISORS: &[Builtin] = &[
    Builtin::new("_totient(n)", |call| Ok(number::totient(&whole(call, "totient")?)?.into())),
    Builtin::new("_moebius(n)", |call| Ok(number::moebius(&whole(call, "moebius")?)?.into())),
    Builtin::new("_sigma(n, k)", sigma),
];

static FAR_TERMS: &[Builtin] = &[
    Builtin::new("_bernoulli(n)", |call| Ok(counting::bernoulli(index(call, 0)?)?.into())),
    Builtin::new("_zigzag(n)", |call| Ok(counting::zigzag(index(call, 0)?)?.into())),
    Builtin::new("_bell(n)", |call| Ok(counting::bell(index(call, 0)?)?.into())),
    Builtin::new("_cycles(n, k)", |call| Ok(counting::stirling_cycles(index(call, 0)?, index(call, 1)?)?.into())),
    Builtin::new("_blocks(n, k)", |call| Ok(counting::stirling_blocks(index(call, 0)?, index(call, 1)?)?.into())),
    Builtin::new("_partitions(n)", |call| Ok(counting::partitions(index(call, 0)?)?.into())),
    // It chooses between ways to one result, so it does not count as an effect.
    Builtin::new("_remembered(f)", |call| {
        Ok(if let Value::Function(function) = &call[0] { function.remembered().into() } else { Value::ZERO })
    }),
];

#[inline]
fn whole(call: &Arguments, name: &str) -> Result<Number> {
    if let Some(n) = call[0].as_small() {
        return Ok(n.into());
    }
    match call[0].plain() {
        Value::Number(n) if n.is_integer() => Ok(n),
        _ => Err(call[0].mismatch(format_args!("the argument n of `{name}`"), "an integer")),
    }
}

/// The power may be anything that a prime can be raised to.
fn sigma(call: &Arguments) -> Result<Value> {
    let n = whole(call, "sigma")?;
    if let Some(power) = call[1].as_small() {
        return Ok(number::divisor_sum(&n, power)?.into());
    }
    let mut product = Accumulator::new(Fold::Product);
    for (prime, count) in number::factorize(&n.numer())? {
        let (prime, counts) = (Value::from(prime), Items::Words { next: 0, step: 1, left: u64::from(count) + 1 });
        let power = |count| Operator::Power.apply(&prime, &Operator::Multiply.apply(&call[1], &count)?);
        product.add(Fold::Sum.gather(counts, power)?)?;
    }
    product.finish()
}

fn index(call: &Arguments, position: usize) -> Result<usize> {
    call.integer(position)?.to_isize().and_then(|n| n.try_into().ok()).ok_or_else(|| Error::too_large("the result"))
}
