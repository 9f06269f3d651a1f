//! Maple's `sum` and `product`. Over a range of numbers in order, the evaluator runs them itself.

use crate::budget;
use crate::error::{Attempt, Error, Fault, Result};
use crate::eval::{Arguments, Builtin, Fold, Intrinsic, Operator, Value};
use crate::expr::{Expr, Iterated, Kind, Operation, Symbol, numeric};
use crate::number::{Number, binomial};

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("maple_sum(e, k = a..b)", |call| fold(Fold::Sum, call))
        .intrinsic(Intrinsic::SignedFold(Fold::Sum))
        .doc("As `sum`, but over a reversed range it is minus the sum over b+1..a-1. Polynomials times powers get a formula."),
    Builtin::new("maple_prod(e, k = a..b)", |call| fold(Fold::Product, call))
        .intrinsic(Intrinsic::SignedFold(Fold::Product))
        .doc("As `prod`, but over a reversed range it is 1 over the product over b+1..a-1."),
];

/// Polynomials of a higher degree stay unsummed.
const MAX_DEGREE: i64 = 200;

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
        Value::Expr(expr) if let Kind::Iterated(sum) = expr.kind() => formula(sum).attempt()?.flatten(),
        _ => None,
    };
    Ok(formula.map_or(total, Value::from))
}

fn formula(sum: &Iterated) -> Result<Option<Expr>> {
    let mut parts = Vec::new();
    for term in sum.term.terms().iter().take_while(|_| sum.operation == Operation::Sum) {
        let Some((primitive, ratio)) = antidifference(term, &sum.index)? else { return Ok(None) };
        let end = match &sum.to {
            Some(to) => primitive.substitute(&sum.index, &to.plus(1)?)?,
            None if ratio.is_constant() && numeric::sign(&ratio.powi(2)?.plus(-1)?)?.is_lt() => Expr::int(0),
            None => return Ok(None),
        };
        parts.push(end.sub(&primitive.substitute(&sum.index, &sum.from)?)?);
    }
    if parts.is_empty() { Ok(None) } else { Expr::sum(parts)?.tidy().map(Some) }
}

/// For a term p(k) g(k), with a polynomial p and g(k+1) = r g(k): an S with S(k+1) - S(k) = the term, and r.
fn antidifference(term: &Expr, index: &Symbol) -> Result<Option<(Expr, Expr)>> {
    let (powers, others): (Vec<_>, Vec<_>) =
        term.factors().iter().cloned().partition(|factor| factor.split_power().1.has(index));
    let mut ratio = Expr::int(1);
    for (base, exponent) in powers.iter().map(Expr::split_power) {
        ratio = ratio.mul(&base.pow(&exponent.derivative(index)?)?)?;
    }
    let polynomial = Expr::product(others)?.polynomial_terms(index)?;
    let is_summable = |terms: &crate::algebra::Sparse| terms.order() >= Some(0) && terms.degree() <= Some(MAX_DEGREE);
    let Some(polynomial) = polynomial.filter(|terms| is_summable(terms) && !ratio.has(index)) else { return Ok(None) };

    // Solves r q(k+1) - q(k) = p(k) from the highest power down. For r = 1, q has one degree more.
    let is_flat = ratio.equals(&Expr::int(1))?;
    let degree = polynomial.degree().unwrap_or(0);
    let mut solution: Vec<(i64, Expr)> = Vec::new();
    for power in (0..=degree).rev() {
        budget::check()?;
        let mut rest = polynomial.get(power).map_or(Ok(Expr::int(0)), Expr::from_scalar)?;
        for (higher, coefficient) in &solution {
            rest = rest.sub(&coefficient.mul(&ratio)?.scale(&binomial(&(*higher).into(), &power.into())?)?)?;
        }
        let (own, divisor) = if is_flat { (power + 1, Expr::int(power + 1)) } else { (power, ratio.plus(-1)?) };
        solution.push((own, rest.div(&divisor)?.expand()?));
    }
    let terms = solution.iter().map(|(power, coefficient)| coefficient.mul(&Expr::from(index.clone()).powi(*power)?));
    Ok(Some((Expr::sum(terms.collect::<Result<Vec<_>>>()?)?.mul(&Expr::product(powers)?)?, ratio)))
}
