//! The continuation of a series whose formula stays on its branch.

use std::rc::Rc;

use super::Analytic;
use crate::algebra::Ring;
use crate::error::{Attempt, Result};
use crate::expr::expansion::expect_continuation;
use crate::expr::{Centre, Expansion, Expr, Function, Kind, Symbol, numeric};
use crate::real::Complex;
use crate::real::continuation::is_off_segment;

/// The value at the end of the straight line from 0, if the formula of the function is elementary and gives it. Off its
/// cuts such a formula can fail only at a singular point of the equation, and its series there shows whether it does.
pub(super) fn along_formula(function: &Rc<Analytic>, formula: &Expr, z: &Symbol, end: &Expr) -> Result<Option<Expr>> {
    let is_elementary = |part: &&Expr| match part.kind() {
        Kind::Call(Function::Elementary(_), _) => true,
        Kind::Call(..) | Kind::Iterated(_) => !part.has(z),
        _ => true,
    };
    let value_at = |point: &Expr| {
        let local = Expansion::about(formula, z.clone(), Centre::At(point.clone()))?;
        let is_analytic = local.series.terms_below(0)?.0.terms().is_empty();
        is_analytic.then(|| local.coefficient(0)).transpose()
    };
    let value = || {
        expect_continuation(formula, z, end)?;
        let (origin, far) = (Complex::int(0), numeric::enclose_complex(end, 256)?);
        for point in function.singular.iter().map(|point| &point.place).filter(|place| !place.is_zero()) {
            if !is_off_segment(&numeric::enclose_complex(point, 256)?, &origin, &far) && value_at(point)?.is_none() {
                return Ok(None);
            }
        }
        match formula.substitute(z, end).and_then(|value| value.expect_value().map(|()| value)).attempt()? {
            Some(value) => Ok(Some(value)),
            None => value_at(end),
        }
    };
    if end.is_zero() || !formula.parts().iter().all(is_elementary) {
        return Ok(None);
    }
    Ok(value().attempt()?.flatten())
}
