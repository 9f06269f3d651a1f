//! `evalf`, and the decimals that it gives.

use std::cell::OnceCell;

use super::complex_digits::complex_digits;
use crate::budget;
use crate::error::{Fault, Result};
use crate::eval::{Builtin, Object, Runtime, Value};
use crate::expr::numeric;
use crate::number::Number;
use crate::real::{Decimal, Doubt};
use crate::syntax::ValueStyle;

pub static BUILTINS: &[Builtin] = &[Builtin::new("evalf(e, digits?)", |call| {
    evalf(call.runtime, &call[0], call.digits(1)?)
})
.doc(
    "The value of a closed form, an infinite sum or a stream to so many significant digits (20 unless given), \
     rounded to nearest. Every digit is proved. A list is done item by item. In further arithmetic the result is \
     exactly the decimal that it shows.",
)
.example(
    "evalf(pi, 30)  # => 3.14159265358979323846264338328\nevalf(sum(1/n!, n = 0..inf))  # => 2.7182818284590452354",
)];

/// Prints with all its significant digits, and computes as the rational that it shows.
pub struct DecimalValue {
    pub decimal: Decimal,
    exact: OnceCell<Number>,
}

impl From<Decimal> for Value {
    fn from(decimal: Decimal) -> Self {
        Self::object(DecimalValue { decimal, exact: OnceCell::new() })
    }
}

impl Object for DecimalValue {
    fn kind(&self) -> &'static str {
        "a decimal"
    }

    fn text(&self, _: &dyn ValueStyle) -> Result<String> {
        Ok(self.decimal.to_string())
    }

    fn plain(&self) -> Option<Value> {
        if self.exact.get().is_none() {
            let is_zero = self.decimal.precision() == 0;
            let exact = if is_zero { Number::ZERO } else { Number::from_decimal(&self.decimal.to_string()).ok()? };
            self.exact.get_or_init(|| exact);
        }
        self.exact.get().cloned().map(Value::from)
    }
}

pub fn evalf(runtime: &Runtime, value: &Value, digits: u64) -> Result<Value> {
    let wrong_kind = || value.mismatch("the first argument of `evalf`", "a real number or a list of them");
    match value {
        Value::List(items) => budget::deeper(|| items.iter().map(|item| evalf(runtime, item, digits)).collect()),
        Value::Infinity { .. } => Ok(value.clone()),
        Value::Series(_) => Err(wrong_kind().with_hint("try `evalf(coeffs(f, n))`, or `evalf(at(f, x0))`")),
        _ => {
            value.expect_definite()?;
            let expr = value.to_expr().ok_or_else(wrong_kind)?;
            let decimal = match Decimal::of(&*numeric::real(&expr), digits) {
                Err(error) if error.fault() == Fault::Domain => {
                    return complex_digits(runtime, &expr, digits)?.ok_or(error);
                }
                decimal => decimal?,
            };
            match decimal.doubt() {
                Some(Doubt::Zero(bound)) => {
                    runtime.note(format!("the value cannot be told from 0: its size is below 1e{bound}"));
                }
                Some(Doubt::Tie) => {
                    runtime
                        .note("the value cannot be told from the midpoint of two decimals, and is rounded away from 0");
                }
                None => {}
            }
            Ok(decimal.into())
        }
    }
}
