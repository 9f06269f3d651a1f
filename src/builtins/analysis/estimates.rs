//! `nsum`.

use std::f64::consts::LOG2_10;

use rug::Integer;

use super::digits::estimated;
use crate::assumption;
use crate::error::{Error, Fault, Result};
use crate::eval::{Arguments, Builtin, Fold, Operator, Value};
use crate::expr::numeric::summands::{horizon_of, significant, term_by_formula};
use crate::expr::{Expr, Kind, numeric};
use crate::real::estimate::{Estimate, Summands};
use crate::real::{Ball, Magnitude, refine};

pub static BUILTINS: &[Builtin] = &[Builtin::new("nsum(e, n = a..inf, digits?)", nsum)
    .arity(2, 3)
    .doc(
        "An estimate of an infinite sum whose term need not be hypergeometric, to so many digits (20 unless given). \
         It is checked against a second cut-off, and refused if the two disagree; that is evidence, and no proof.",
    )
    .example("nsum((-1)^n/sqrt(n + 1), n = 0..inf, 15)  # => 0.604898643421630\n# note: estimate")];

/// Terms up to this index are computed exactly first, which shows their zeros and poles.
const LAST_EXACT: u32 = 1 << 15;

fn nsum(call: &Arguments) -> Result<Value> {
    let term = call.function(0).map_err(|error| error.with_hint("write `nsum(e, n = a..inf, digits)`"))?;
    let ((low, high), digits) = (call.range(1)?, call.digits(2)?);
    let bits = refine::allow_precision(digits as f64 * LOG2_10 + 12.0)?;
    let is_open =
        |error: &Error| matches!(error.fault(), Fault::NotHypergeometric | Fault::Undecided | Fault::TooLarge);
    let written = Fold::Sum.apply(call.runtime, term, &call[1]);
    let formula = match &written {
        Ok(Value::Expr(sum)) if let Kind::Iterated(formula) = sum.kind() => Some(formula.clone()),
        _ => None,
    };
    let refusal = match written.and_then(|sum| proved(call, &sum, digits, bits)) {
        Ok(proved) => {
            call.runtime.note("this sum needs no estimate: its digits are proved, as those of `evalf` are");
            return Ok(proved);
        }
        Err(error) if is_open(&error) => error,
        Err(error) => return Err(error),
    };
    let rays = match (low, high) {
        (Value::Infinity { .. }, Value::Infinity { .. }) => vec![(Value::ZERO, 1), (Value::from(-1_i64), -1)],
        (Value::Infinity { .. }, _) => vec![(high.clone(), -1)],
        (_, Value::Infinity { .. }) => vec![(low.clone(), 1)],
        _ => return Err(refusal),
    };
    let exactly = |offset: &Integer| {
        let terms = rays.iter().map(|(start, direction): &(Value, i32)| {
            let value =
                call.runtime.call(term, &[Operator::Add.apply(start, &Integer::from(offset * direction).into())?])?;
            value.to_expr().ok_or_else(|| value.mismatch("the term", "a real number"))
        });
        Expr::sum(terms.collect::<Result<Vec<_>>>()?)
    };
    let at = |offset: &Integer, bits| match &formula {
        Some(formula) if *offset > LAST_EXACT => term_by_formula(formula, offset, bits),
        _ => match (exactly(offset), &formula) {
            (Err(error), Some(formula)) if error.fault() == Fault::TooLarge => term_by_formula(formula, offset, bits),
            (term, _) => term.and_then(|term| significant(bits, 0, |bits| numeric::enclose(&term, bits))),
        },
    };
    let terms = Summands { at: &at, reaches_far: formula.is_some() };
    let horizon = match &formula {
        Some(formula) => horizon_of(formula, bits)?,
        None => terms.horizon(&[], &[], bits)?,
    };
    let Estimate { value, method } = terms.estimate(horizon, bits)?;
    assumption::record(format!("this is an estimate, by {}; its digits are not proved", method.name()));
    estimated(with_accuracy(&Ball::rounded(&value, value.prec()), bits - 4), digits)
}

fn with_accuracy(ball: &Ball, bits: u32) -> Ball {
    ball.clone().widened(&(ball.magnitude() * &Magnitude::power_of_two(-i64::from(bits))))
}

/// The digits of `evalf`. Like an estimate, they do not pass for the whole of the sum.
fn proved(call: &Arguments, sum: &Value, digits: u64, bits: u32) -> Result<Value> {
    let decimal = super::evalf(call.runtime, sum, Some(digits))?;
    let Some(sum) = sum.to_expr().filter(|_| decimal.plain() != Value::ZERO) else { return Ok(decimal) };
    let is_accurate = |ball: &Ball| Ok((ball.accuracy() > f64::from(bits + 64)).then(|| ball.clone()));
    match refine::refine(&*numeric::real(&sum), f64::from(bits + 64), is_accurate)? {
        Ok(ball)
            if let shown = estimated(with_accuracy(&ball, bits), digits)?
                && shown.plain() == decimal.plain() =>
        {
            Ok(shown)
        }
        _ => Ok(decimal),
    }
}
