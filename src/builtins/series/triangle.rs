//! `triangle`: the coefficients of a series in two symbols, as rows.

use crate::algebra::Scalar;
use crate::error::{Error, Result};
use crate::eval::{Arguments, List, Value};
use crate::expr::{Expr, Symbol};

pub fn triangle(call: &Arguments) -> Result<Value> {
    let count = call.count(1)?;
    List::allow(count)?;
    let rows = call.expansion(0)?.reading(|series| series.coefficients(0, count as i64 - 1))?;
    let rows = rows.iter().map(Expr::from_scalar).collect::<Result<Vec<_>>>()?;
    let mut symbols: Vec<_> = rows.iter().flat_map(Expr::symbols).collect();
    symbols.sort();
    symbols.dedup();
    let symbol = match (call.optional(2, Arguments::symbol)?, &symbols[..]) {
        (Some(symbol), _) => symbol,
        (None, []) => Symbol::z(),
        (None, [only]) => (*only).clone(),
        (None, [first, second, ..]) => {
            return Err(Error::domain(format!("the rows of this triangle hold both {first} and {second}"))
                .with_hint(format!("name the symbol that counts the columns, as in triangle(f, {count}, {first})")));
        }
    };
    let entries = |(n, row): (usize, &Expr)| {
        let terms = row.polynomial_terms(&symbol)?.filter(|terms| terms.order().is_none_or(|order| order >= 0));
        let terms = terms.ok_or_else(|| Error::domain(format!("the row {n} is not a polynomial in {symbol}")))?;
        let length = terms.degree().map_or(0, |degree| degree + 1);
        List::allow(length as usize)?;
        (0..length)
            .map(|k| Expr::from_scalar(terms.get(k).unwrap_or(&Scalar::ZERO)).map(Value::from))
            .collect::<Result<Value>>()
    };
    rows.iter().enumerate().map(entries).collect()
}
