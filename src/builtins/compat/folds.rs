//! Maple's `sum` and `product`. Over a range of numbers in order, the evaluator runs them itself.

use crate::error::{Attempt, Error, Fault, Result};
use crate::eval::{Arguments, Builtin, Fold, Intrinsic, Operator, Value};
use crate::expr::Kind;
use crate::expr::summation::geometric_formula;
use crate::number::Number;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("maple_sum(e, k = a..b)", |call| fold(Fold::Sum, call))
        .intrinsic(Intrinsic::SignedFold(Fold::Sum))
        .doc("As `sum`, but over a reversed range it is minus the sum over b+1..a-1. Polynomials times powers get a formula."),
    Builtin::new("maple_prod(e, k = a..b)", |call| fold(Fold::Product, call))
        .intrinsic(Intrinsic::SignedFold(Fold::Product))
        .doc("As `prod`, but over a reversed range it is 1 over the product over b+1..a-1."),
];

fn fold(fold: Fold, call: &Arguments) -> Result<Value> {
    let (term, bounds) = (call.function(0)?, call.range(1)?);
    if let (Value::Number(low), Value::Number(high)) = bounds
        && (high + &Number::ONE).compare(low).is_lt()
    {
        let first = low + &(&(high - low).floor() + &Number::ONE);
        let total = fold.apply(call.runtime, term, &Value::range(first.into(), (low - &Number::ONE).into()))?;
        return if fold == Fold::Sum { total.negated() } else { Operator::Divide.apply(&Value::ONE, &total) };
    }
    let is_symbolic = |bound: &Value| matches!(bound, Value::Expr(expr) if !expr.is_constant() && !expr.has_index());
    let total = fold.apply(call.runtime, term, &call[1]).map_err(|error| {
        if error.fault() != Fault::Undecided || !(is_symbolic(bounds.0) || is_symbolic(bounds.1)) {
            return error;
        }
        Error::not_supported("a symbolic bound for this term")
            .with_hint("the term is not one formula for every index; give the bound a value first")
    })?;
    let formula = match &total {
        Value::Expr(expr) if let Kind::Iterated(sum) = expr.kind() => geometric_formula(sum).attempt()?.flatten(),
        _ => None,
    };
    Ok(formula.map_or(total, Value::from))
}
