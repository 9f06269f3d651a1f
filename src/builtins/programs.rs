//! Output, checks, and a look at memoisation.

use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::eval::{Arguments, Builtin, Role, UserFunction, Value};
use crate::expr::{Plain, Symbol};

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("x", |_| Ok(Symbol::new("x").into()))
        .doc("A symbol from the start. `symbol t, q` declares more.")
        .example("(x + 1)^2  # => x^2 + 2*x + 1"),
    Builtin::new("z", |_| Ok(Symbol::z().into()))
        .doc("A symbol from the start, and the variable of a series unless another is named.")
        .example("series C := 1 + z*C^2\nC  # => 1 + z + 2*z^2 + 5*z^3 + 14*z^4 + ..."),
    Builtin::new("print(...values)", |call| call.runtime.console.print(call).map(|()| Value::Nothing))
        .effects()
        .doc("Prints the values on one line, with spaces between them. A text prints without its quotes.")
        .example("print(\"half of\", 3, \"is\", 3/2)  # => half of 3 is 3/2"),
    Builtin::new("text(...values)", |call| Ok(joined(call)?.into()))
        .role(Role::Inspects)
        .doc("The values as they print, joined into one text.")
        .example("text(\"a(\", 2 + 3, \")\")  # => \"a(5)\""),
    Builtin::new("assert(condition, ...message)", assert)
        .equations()
        .doc("Fails unless the condition holds. For an equation, the error shows both sides.")
        .example("assert(sum(k, k = 1..4) = 10)\nassert(2^3 = 9)  # error: 8 is not 9"),
    Builtin::new("error(message, ...values)", |call| Err(Error::domain(joined(call)?)))
        .doc("Fails, with the arguments joined as the message.")
        .example("error(\"no solution for n = \", 3)  # error: no solution for n = 3"),
    Builtin::new("calls(f)", |call| Ok((defined(call)?.calls() as usize).into()))
        .effects()
        .doc("How many times the body of f has been evaluated since f was defined.")
        .example("f(n) := if n < 2 then n else f(n-1) + f(n-2)\nf(30)  # => 832040\ncalls(f)  # => 31"),
    Builtin::new("forget(f)", |call| defined(call).map(UserFunction::forget).map(|()| Value::Nothing))
        .effects()
        .doc("Empties the table of f's remembered values. Its base cases stay.")
        .example("remember f(n) := n^2\nf(3); forget(f); f(3)  # => 9\n# => 9\ncalls(f)  # => 2"),
];

fn joined(values: &[Value]) -> Result<String> {
    values.iter().try_fold(String::new(), |joined, value| {
        let next = value.unquoted(&Plain)?;
        budget::reserve(2 * (joined.len() + next.len())).map(|()| joined + &next)
    })
}

fn defined<'a>(call: &Arguments<'a>) -> Result<&'a UserFunction> {
    call.read(0, "a function that is not built in", |value| {
        if let Value::Function(function) = value { Some(&**function) } else { None }
    })
}

fn assert(call: &Arguments) -> Result<Value> {
    let detail = match call[0].as_equation() {
        Some((left, right)) if left.equals(right)? => return Ok(Value::Nothing),
        Some((left, right)) => Some(format!("{} is not {}", left.brief(), right.brief())),
        None if call.truth(0)? => return Ok(Value::Nothing),
        None => None,
    };
    let reason = Some(joined(&call[1..])?).filter(|reason| !reason.is_empty());
    let parts: Vec<_> = ["the assertion failed".to_owned()].into_iter().chain(reason).chain(detail).collect();
    Err(call.blame(0, Error::new(Fault::Assertion, parts.join(": "))))
}
