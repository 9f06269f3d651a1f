//! What can be asked of a series.

use crate::algebra::Scalar;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, List, Role, Value};
use crate::expr::{Expansion, Expr};
use crate::holonomic;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("coeff(f, x?, n)", coeff)
        .role(Role::ReadsCoefficient)
        .doc("The coefficient of z^n. Unless the variable is named, a closed form is expanded in its only symbol, or else in z or in x.")
        .example("coeff(1/(1 - z - z^2), 10)  # => 89\ncoeff((x + z)^3, x, 1)  # => 3*z^2"),
    Builtin::new("coeffs(f, x?, n)", |call| values(&coefficients(call)?.1))
        .doc("The first n coefficients from z^0, or with a range `a..b` those from z^a to z^b.")
        .example("coeffs(1/(1 - 2*z), 4)  # => [1, 2, 4, 8]\ncoeffs(1/sin(z), -1..1)  # => [1, 0, 1/6]"),
    Builtin::new("egf(f, x?, n)", egf)
        .doc("Like `coeffs`, with the coefficient of z^k multiplied by k!.")
        .example("egf(1/cos(z), 7)  # => [1, 0, 1, 0, 5, 0, 61]"),
    Builtin::new("triangle(f, n, t?)", super::triangle::triangle)
        .doc("For a series with one more symbol t: the rows 0 to n - 1, each the coefficients of t up to its degree. A row that is 0 is empty.")
        .example("triangle(1/(1 - z - x*z), 4)  # => [[1], [1, 1], [1, 2, 1], [1, 3, 3, 1]]"),
    Builtin::new("truncate(f, n)", |call| Ok(call.expansion(0)?.truncated(call.small(1)?)?.into()))
        .role(Role::MakesSeries)
        .doc("`f + O(z^n)`, which prints all its terms.")
        .example("truncate(exp(z), 3)  # => 1 + z + 1/2*z^2 + O(z^3)"),
    Builtin::new("polynomial(f, n?)", polynomial)
        .doc("The terms below z^n, or all terms of a truncated series, as a closed form.")
        .example("polynomial(1/(1 - z), 3)  # => z^2 + z + 1"),
    Builtin::new("valuation(f, x?)", valuation)
        .doc("The degree of the first term. It is undecided for a series that starts with 1,000 zeros and has no known equation.")
        .example("valuation(sin(z) - z)  # => 3"),
    Builtin::new("precision(f)", |call| Ok(or_infinity(call.expansion(0)?.series.precision()?)))
        .doc("The n of the `O(z^n)` that ends a truncated series, and inf for any other.")
        .example("precision((z + O(z^5))^2)  # => 6"),
    Builtin::new("agree(f, g, n)", agree)
        .doc("Whether two series are equal below z^n.")
        .example("agree(sin(z)^2 + cos(z)^2, 1, 50)  # => true"),
    Builtin::new("is_series(v)", |call| Ok(matches!(call[0], Value::Series(_)).into()))
        .doc("Whether v is a series, and not a number or a closed form that could become one.")
        .example("is_series(sin(z))  # => false\nis_series(series(sin(z)))  # => true"),
];

fn or_infinity(degree: Option<i64>) -> Value {
    degree.map_or(Value::Infinity { negative: false }, Value::from)
}

fn value(scalar: &Scalar) -> Result<Value> {
    scalar.as_number().map_or_else(|| Expr::from_scalar(scalar).map(Value::from), |number| Ok(number.clone().into()))
}

fn values(scalars: &[Scalar]) -> Result<Value> {
    List::allow(scalars.len())?;
    scalars.iter().map(value).collect()
}

/// The series of a call `name(f, x?, n)`.
fn subject(call: &Arguments) -> Result<Expansion> {
    if call.len() == 3 { call.expansion_in(0, call.symbol(1)?) } else { call.expansion(0) }
}

fn coeff(call: &Arguments) -> Result<Value> {
    if let Value::Expr(index) = &call[call.len() - 1]
        && !index.is_constant()
    {
        return Ok(subject(call)?.coefficient_at(index)?.into());
    }
    let n = call.small(call.len() - 1)?;
    if let (Value::Series(series), 3) = (&call[0], call.len())
        && let parameter = call.symbol(1)?
        && parameter != series.variable
    {
        let part = move |coefficient: &Expr| {
            Expansion::about(coefficient, parameter.clone(), Default::default())?.coefficient(n)
        };
        return Ok(series.map(part)?.into());
    }
    value(&subject(call)?.reading(|series| holonomic::coefficient(series, n))?)
}

/// The first index, and the coefficients from there.
fn coefficients(call: &Arguments) -> Result<(i64, Vec<Scalar>)> {
    let index = call.len() - 1;
    let (first, last) = match call[index].as_range() {
        Some((first, last)) => {
            first.as_small().zip(last.as_small()).ok_or_else(|| call.mismatch(index, "a finite range of integers"))?
        }
        None => (0, call.count(index)? as i64 - 1),
    };
    List::allow(last.saturating_sub(first).max(0) as usize)?;
    Ok((first, subject(call)?.reading(|series| holonomic::coefficients(series, first, last))?))
}

fn egf(call: &Arguments) -> Result<Value> {
    let (first, mut coefficients) = coefficients(call)?;
    if first < 0 {
        return Err(
            call.blame(call.len() - 1, Error::domain("an exponential generating function has no negative powers"))
        );
    }
    let mut factorial = crate::number::factorial(&first.into())?;
    for (n, coefficient) in (first + 1..).zip(&mut coefficients) {
        crate::budget::check()?;
        *coefficient = coefficient.mul(&factorial.clone().into())?;
        factorial = factorial.checked_mul(&n.into())?;
    }
    values(&coefficients)
}

fn polynomial(call: &Arguments) -> Result<Value> {
    let f = call.expansion(0)?;
    let terms = match (call.optional(1, Arguments::small)?, f.series.as_polynomial()) {
        (None, Some(polynomial)) => polynomial.clone(),
        (None, None) => {
            let endless = || {
                Error::domain("this series has no last term").with_hint("say where to stop, as in polynomial(f, 10)")
            };
            f.series.terms_below(f.series.precision()?.ok_or_else(endless)?)?.0
        }
        (Some(end), _) => {
            f.reading(|series| series.coefficient(end.saturating_sub(1)).and_then(|_| series.terms_below(end)))?.0
        }
    };
    Ok(f.polynomial(&terms)?.into())
}

fn valuation(call: &Arguments) -> Result<Value> {
    let f = call.expansion_in(0, call.variable(0, 1)?)?;
    Ok(or_infinity(f.reading(|_| f.valuation())?))
}

fn agree(call: &Arguments) -> Result<Value> {
    let (f, g) = call.expansion_pair()?;
    let end = call.small(2)?;
    Ok(f.with_series(f.series.sub(&g.series)?).reading(|difference| difference.vanishes_below(end))?.into())
}
