//! Primes, divisors and digits.

use rug::Integer;

use crate::budget;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, List, Value};
use crate::expr::{Expr, Function};
use crate::number::{self, LONG_BITS, Number};

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("is_integer(v)", is_integer)
        .doc("Whether v is an exact integer.")
        .example("is_integer(6/3)  # => true"),
    Builtin::new("is_prime(n)", |call| Ok(number::is_prime_stoppably(&call.integer(0)?)?.into()))
        .doc("Whether n is prime: proved below 2^64, and by the Baillie–PSW test, which has no known exception, above.")
        .example("is_prime(2^61 - 1)  # => true"),
    Builtin::new("next_prime(n)", next_prime).doc("The least prime above n.").example("next_prime(100)  # => 101"),
    Builtin::new("primes(n)", primes)
        .doc("The list of the primes up to n.")
        .example("primes(20)  # => [2, 3, 5, 7, 11, 13, 17, 19]"),
    Builtin::new("factors(n)", factors)
        .doc("The prime factors of |n| in order, each with its exponent. For a polynomial over the rationals, its irreducible factors other than numbers.")
        .example("factors(360)  # => [[2, 3], [3, 2], [5, 1]]\nfactors(x^3 - x^2)  # => [[x, 2], [x - 1, 1]]"),
    Builtin::new("divisors(n)", divisors)
        .doc("The positive divisors of n, in order.")
        .example("divisors(12)  # => [1, 2, 3, 4, 6, 12]"),
    Builtin::new("jacobi(a, n)", jacobi)
        .doc("The Jacobi symbol, for an odd positive n.")
        .example("jacobi(2, 15)  # => 1"),
    Builtin::new("floor_root(n, k)", floor_root)
        .doc("The greatest integer whose k-th power is at most n, for n from 0 up.")
        .example("floor_root(1000, 4)  # => 5"),
    Builtin::new("isqrt(n)", isqrt).doc("The floor of the square root of an integer.").example("isqrt(99)  # => 9"),
    Builtin::new("powmod(a, n, m)", powmod)
        .doc("a^n modulo m, without forming a^n. A negative n uses the inverse of a.")
        .example("powmod(2, 10^18, 1000)  # => 376"),
    Builtin::new("digits(n, base?)", digits)
        .doc("The digits of n, the leading one first. The base is 10 unless given.")
        .example("digits(2024)  # => [2, 0, 2, 4]\ndigits(6, 2)  # => [1, 1, 0]"),
];

fn is_integer(call: &Arguments) -> Result<Value> {
    let value = call[0].plain();
    value.expect_definite()?;
    Ok(match &value {
        Value::Expr(expr) if expr.is_constant() || expr.has_whole_parts() => {
            expr.equals(&Expr::call(Function::Floor, vec![expr.clone()])?)?
        }
        _ => value.as_number().is_some_and(Number::is_integer),
    }
    .into())
}

fn natural(call: &Arguments, index: usize) -> Result<Integer> {
    Some(call.integer(index)?).filter(|n| !n.is_negative()).ok_or_else(|| call.mismatch(index, "0 or more"))
}

fn isqrt(call: &Arguments) -> Result<Value> {
    let n = natural(call, 0)?;
    number::allow_bits(n.significant_bits().into())?;
    Ok(if (n.significant_bits() as usize) < LONG_BITS { n.sqrt() } else { budget::detached(|| n.sqrt())? }.into())
}

fn next_prime(call: &Arguments) -> Result<Value> {
    let mut candidate = call.integer(0)?.max(1.into());
    loop {
        budget::check()?;
        candidate += 1;
        if number::is_prime_stoppably(&candidate)? {
            return Ok(candidate.into());
        }
    }
}

fn primes(call: &Arguments) -> Result<Value> {
    let limit = call.small(0)?.max(1) as usize;
    let most_primes = limit / limit.ilog2().max(1) as usize * 2;
    List::allow(most_primes)?;
    budget::reserve(limit + most_primes * size_of::<Value>())?;
    Ok(number::primes_up_to(limit)?.collect())
}

fn whole(call: &Arguments) -> Result<Number> {
    call[0].as_small().map_or_else(|| call.integer(0).map(Number::from), |n| Ok(n.into()))
}

fn jacobi(call: &Arguments) -> Result<Value> {
    let (a, n) = (call.integer(0)?, call.integer(1)?);
    if !n.is_positive() || n.is_even() {
        return Err(call.mismatch(1, "odd and positive"));
    }
    let is_long = n.significant_bits() as usize >= LONG_BITS;
    let symbol = move || i64::from(a.jacobi(&n));
    Ok(if is_long { budget::detached(symbol)? } else { symbol() }.into())
}

fn floor_root(call: &Arguments) -> Result<Value> {
    let n = natural(call, 0)?;
    let k = call.read(1, "a positive integer", |k| k.as_small().filter(|&k| k > 0))?;
    let is_long = n.significant_bits() as usize >= LONG_BITS;
    let root = move || n.root(u32::try_from(k).unwrap_or(u32::MAX));
    Ok(if is_long { budget::detached(root)? } else { root() }.into())
}

fn factors(call: &Arguments) -> Result<Value> {
    if let Value::Expr(polynomial) = &call[0]
        && !polynomial.is_constant()
        && polynomial.to_number()?.is_none()
    {
        return super::polynomials::factors(call, polynomial);
    }
    let mut pairs = Vec::with_capacity(4);
    number::prime_powers(&whole(call)?, |prime, count| pairs.push(vec![prime.into(), i64::from(count).into()].into()))?;
    Ok(pairs.into())
}

fn divisors(call: &Arguments) -> Result<Value> {
    match whole(call)? {
        Number::Small(0) => Err(Error::domain("every integer divides 0")),
        n => Ok(number::divisors::<Value>(&n, List::allow)?.into()),
    }
}

/// A modular power with so many bits takes more than a moment.
const LONG_MODULUS: u32 = 1 << 12;

fn powmod(call: &Arguments) -> Result<Value> {
    let (base, exponent, modulus) = (call.integer(0)?, call.integer(1)?, natural(call, 2)?);
    if modulus.is_zero() {
        return Err(Error::division_by_zero());
    }
    let no_inverse = |_| Error::domain(format!("{} has no inverse modulo {}", call[0].brief(), call[2].brief()));
    let is_long = exponent.significant_bits().max(modulus.significant_bits()) >= LONG_MODULUS;
    let power = move || base.pow_mod(&exponent, &modulus);
    Ok(if is_long { budget::detached(power)? } else { power() }.map_err(no_inverse)?.into())
}

fn digits(call: &Arguments) -> Result<Value> {
    let (n, base) = (natural(call, 0)?, call.optional(1, Arguments::integer)?.unwrap_or(10.into()));
    if base < 2 {
        return Err(call.mismatch(1, "2 or more"));
    }
    List::allow((number::log2(&n) / number::log2(&base)) as usize + 1)?;
    number::allow_bits(n.significant_bits().into())?;
    let mut digits = Vec::new();
    number::digits(n, base, &mut |digit| digits.push(digit.into()))?;
    Ok(if digits.is_empty() { vec![Value::ZERO] } else { digits }.into())
}
