//! Digits, infinite sums, the value of a series at a point, and streams.

mod complex_digits;
mod digits;
mod disc;
mod estimates;
mod streams;
mod sums;

use crate::error::Result;
use crate::eval::{Arguments, Topic, Value};
use crate::expr::Expr;
pub use complex_digits::complex_decimal;
pub use digits::evalf;

pub static TOPICS: &[Topic] = &[
    Topic::new("Digits", digits::BUILTINS),
    Topic::new("Hypergeometric sums", sums::BUILTINS),
    Topic::new("Estimates", estimates::BUILTINS),
    Topic::new("A series at a point", disc::BUILTINS),
    Topic::new("Streams", streams::BUILTINS),
];

const DEFAULT_DIGITS: u64 = 20;

impl Arguments<'_> {
    /// A number, or a closed form without symbols.
    fn real(&self, index: usize) -> Result<Expr> {
        self.read(index, "a real number", |value| value.to_expr().filter(Expr::is_constant))
    }

    /// An optional number of digits. One beyond a machine word is too large for whatever takes it.
    fn digits(&self, index: usize) -> Result<u64> {
        let positive = |value: &Value| Some(value.as_number()?.to_integer()?.into_owned()).filter(|n| *n > 0);
        let digits = self.optional(index, |call, index| call.read(index, "a number of digits, 1 or more", positive))?;
        Ok(digits.map_or(DEFAULT_DIGITS, |digits| digits.to_u64().unwrap_or(u64::MAX)))
    }
}
