//! Hypergeometric terms, read from the way they are written. `numeric::sums` finds the values of their sums.

mod monomial;
mod ratio;
mod reader;
mod stretches;

use super::{Expr, Function, Iterated, Kind, Operation, Symbol};
use crate::error::{Error, Fault, Result};
use crate::number::Number;
pub(super) use monomial::Monomial;
pub use ratio::{limit_of_ratio, term_ratio};
pub(super) use reader::collect;
pub(super) use stretches::{Stretch, stepping_arguments, without_rounding};

fn not_hypergeometric(subject: impl std::fmt::Display) -> Error {
    Error::new(Fault::NotHypergeometric, format!("{subject} is not hypergeometric"))
        .with_hint("Ser has no bound on the tail of such a sum; `nsum` gives an estimate")
}

impl Function {
    /// The arguments and the powers of the gamma functions that this is a quotient of. For the
    /// double factorial, that holds up to a constant and a power of 2.
    pub(super) fn gamma_factors(&self, arguments: &[Expr]) -> Result<Vec<(Expr, i32)>> {
        Ok(match (self, arguments) {
            (Self::Gamma, [x]) => vec![(x.clone(), 1)],
            (Self::Factorial, [x]) => vec![(x.plus(1)?, 1)],
            (Self::DoubleFactorial, [x]) => vec![(x.scale(&Number::fraction(1, 2))?.plus(1)?, 1)],
            (Self::Binomial, [n, k]) => vec![(n.plus(1)?, 1), (k.plus(1)?, -1), (n.sub(k)?.plus(1)?, -1)],
            (Self::Pochhammer, [a, n]) => vec![(a.add(n)?, 1), (a.clone(), -1)],
            _ => Vec::new(),
        })
    }
}

/// An infinite sum or product, or a hypergeometric function as the sum that defines it.
pub fn as_iterated(expr: &Expr) -> Result<Option<Iterated>> {
    match expr.kind() {
        Kind::Iterated(iterated) if iterated.to.is_none() => Ok(Some(iterated.clone())),
        Kind::Call(Function::Hypergeometric(upper), arguments) => {
            let (index, (parameters, x)) = (Symbol::index("n"), arguments.split_at(arguments.len() - 1));
            let n = Expr::from(index.clone());
            let rising = |(place, a): (usize, &Expr)| {
                Expr::call(Function::Pochhammer, vec![a.clone(), n.clone()])?.powi(if place < *upper { 1 } else { -1 })
            };
            let power = x[0].pow(&n)?.div(&Expr::call(Function::Factorial, vec![n.clone()])?);
            let term =
                Expr::product(parameters.iter().enumerate().map(rising).chain([power]).collect::<Result<Vec<_>>>()?)?;
            Ok(Some(Iterated { operation: Operation::Sum, index, term, from: Expr::int(0), to: None }))
        }
        _ => Ok(None),
    }
}
