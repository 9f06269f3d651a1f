//! Logarithms, exponentials and iterates of series under composition.

use crate::algebra::Scalar;
use crate::error::Result;
use crate::eval::{Arguments, Builtin, Role, Value};
use crate::expr::Expansion;
use crate::series::Series;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("flog(f)", |call| change(call, |f| Ok(f.flog())))
        .doc("The logarithm of a series z + O(z^2) under composition: the vector field whose flow for time 1 is f.")
        .example("truncate(flog(sin(z)), 6)  # => -1/6*z^3 - 1/30*z^5 + O(z^6)"),
    Builtin::new("fexp(v)", |call| change(call, |field| Ok(field.flow(&Scalar::ONE))))
        .role(Role::MakesSeries)
        .doc("The flow for time 1 of a vector field O(z^2). It undoes `flog`.")
        .example("coeffs(fexp(z^2), 5)  # => [0, 1, 1, 1, 1]"),
    Builtin::new("iterate(f, t)", iterate)
        .role(Role::MakesSeries)
        .doc("f composed with itself t times. For a series z + O(z^2), t may be a fraction or hold symbols.")
        .example("coeffs(iterate(2*z + z^2, 2), 5)  # => [0, 4, 6, 4, 1]\nsymbol t\ncoeff(iterate(z + z^2, t), 3)  # => t^2 - t"),
    Builtin::new("fsqrt(f)", |call| change(call, Series::fsqrt))
        .doc("The series g = z + O(z^2) with g(g(z)) = f, solved for term by term. `iterate(f, 1/2)` is the same, and faster.")
        .example("coeffs(fsqrt(sin(z)), 6)  # => [0, 1, 0, -1/12, 0, -1/160]"),
];

fn change(call: &Arguments, change: impl FnOnce(&Series) -> Result<Series>) -> Result<Value> {
    let f = call.expansion_at_zero(0)?;
    Ok(f.with_series(change(&f.series)?).into())
}

fn iterate(call: &Arguments) -> Result<Value> {
    let f = call.expansion_at_zero(0)?;
    Ok(f.iterate(&Expansion::as_coefficient(&call.expr(1)?, &f.variable)?)?.into())
}
