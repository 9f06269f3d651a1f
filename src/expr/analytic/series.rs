//! The values of a series away from its centre.

use std::rc::Rc;

use super::Analytic;
use super::formula::along_formula;
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::disc::{self, local_formula, local_point};
use crate::expr::{Centre, Expansion, Expr};

fn name(series: &Expansion) -> Result<String> {
    Ok(series.formula()?.map_or("<series>".into(), |formula| formula.abridged()))
}

/// The value at the end of a straight line from the centre, if the formula of the series gives it.
fn by_formula(series: &Expansion, function: &Rc<Analytic>, end: &Expr) -> Result<Option<Expr>> {
    let Some(formula) = local_formula(series).attempt()?.flatten() else { return Ok(None) };
    along_formula(function, &formula, &series.variable, end)
}

/// The value that is reached from the centre along straight lines through the points.
pub fn continuation(series: &Expansion, points: &[Expr]) -> Result<Expr> {
    if series.centre == Centre::Infinity {
        return Err(Error::not_supported("the continuation of a series at infinity")
            .with_hint("substitute 1/x for x, and continue from 0"));
    }
    let function = Analytic::new(&series.ode()?)?;
    let local = points.iter().map(|point| local_point(series, point)).collect::<Result<Vec<_>>>()?;
    let path = points.iter().map(Expr::abridged).collect::<Vec<_>>().join(", ");
    let path = if points.len() == 1 { path } else { format!("[{path}]") };
    if let [end] = &local[..]
        && let Some(value) = by_formula(series, &function, end)?
    {
        return Ok(value);
    }
    function.continuation(&local, format!("continuation({}, {path})", name(series)?))
}

/// The sum of a series at a point, and whether its convergence there is proved. Its formula decides that if it can,
/// and else its differential equation.
pub fn sum_at(series: &Expansion, point: &Expr) -> Result<(Expr, bool)> {
    let by_its_formula = disc::value_at(series, point);
    match &by_its_formula {
        Ok((_, true)) => return by_its_formula,
        Err(error) if error.ends_the_run() || error.fault() == Fault::Pole => return by_its_formula,
        _ => {}
    }
    let Some(equation) = series.ode().attempt()? else { return by_its_formula };
    let by_its_equation = || {
        let (function, x) = (Analytic::new(&equation)?, local_point(series, point)?);
        function.expect_convergence(&x)?;
        match by_formula(series, &function, &x)? {
            Some(value) => Ok(value),
            None => function.continuation(&[x], format!("at({}, {})", name(series)?, point.abridged())),
        }
    };
    match (by_its_equation(), by_its_formula) {
        (Ok(value), _) => Ok((value, true)),
        (Err(error), _) if error.ends_the_run() => Err(error),
        (Err(error), Ok(estimate)) if error.fault() != Fault::Diverges => Ok(estimate),
        (Err(_), Err(error)) if error.fault() != Fault::Undecided => Err(error),
        (Err(error), _) => Err(error),
    }
}
