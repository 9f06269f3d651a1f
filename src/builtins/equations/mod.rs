//! The equations behind series and sequences.

mod value;

use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Role, Value};
use crate::expr::Centre;
pub use value::Defining;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("recurrence(f)", recurrence)
        .role(Role::MakesSeries)
        .doc(
            "A proved linear recurrence with polynomial coefficients for the coefficients of a series, with its initial values. \
             The result `r` serves as a series, and `r(n)` is a term, however far.",
        )
        .example(
            "series C := 1 + z*C^2\n\
             r := recurrence(C)\n\
             r  # => (n + 1)*a(n) = (4*n - 2)*a(n - 1), a(0) = 1\n\
             r(20)  # => 6564120420",
        ),
    Builtin::new("ode(f, x?)", ode)
        .role(Role::MakesSeries)
        .doc("A proved linear differential equation with polynomial coefficients for a series, with the terms that single it out. The result serves as a series.")
        .example("ode(sin(z))  # => y + diff(y, z, 2) = 0, y = z + O(z^2)"),
    Builtin::new("order(r)", order)
        .doc("The order of a recurrence or a differential equation.")
        .example("order(ode(exp(z)*asin(z)))  # => 2"),
];

fn recurrence(call: &Arguments) -> Result<Value> {
    let series = call.expansion(0)?;
    if !series.reading(|series| series.vanishes_below(0))? {
        let error = Error::domain("a recurrence starts at the index 0, but this series has a pole");
        return Err(call.blame(0, error.with_hint("multiply it by a power of its variable, or ask for its `ode`")));
    }
    let recurrence = series.recurrence().map_err(|error| call.blame(0, error))?;
    Defining::recurrence(&recurrence, &recurrence.unused_symbol("n")?, series.variable)
}

fn ode(call: &Arguments) -> Result<Value> {
    let series = call.expansion_in(0, call.variable(0, 1)?)?;
    if series.centre == Centre::Infinity {
        return Err(call.mismatch(0, "a series at a finite point"));
    }
    Defining::ode(&series.ode().map_err(|error| call.blame(0, error))?, series)
}

fn order(call: &Arguments) -> Result<Value> {
    let order = call.read(0, "a recurrence or a differential equation", |value| value.downcast::<Defining>()?.order)?;
    Ok((order as i64).into())
}
