//! An infinite sum whose terms follow a recurrence, as a value of their generating function.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::Analytic;
use crate::algebra::{Dense, Ring, Scalar};
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::coefficients::linear;
use crate::expr::{Expr, Iterated, Kind, Reality, Reals, Symbol, summation};
use crate::holonomic::{Action, Ode, OreOperator, Recurrence};
use crate::number::Elementary::Exp;

/// A sum is asked for again at each precision, and by each test of a form that holds it. So many are kept.
const REMEMBERED: usize = 16;
/// The most by which the order of an equation is raised to make it rational.
const MOST_REMOVED: usize = 8;

thread_local! {
    static RECENT: RefCell<VecDeque<(Iterated, Option<Expr>)>> = RefCell::default();
}

/// The value, if the terms are found to follow a recurrence. Fails unless the sum is proved to converge.
pub fn infinite_sum(sum: &Iterated) -> Result<Option<Expr>> {
    if let Some(known) = RECENT.with_borrow(|recent| recent.iter().find(|(other, _)| other == sum).cloned()) {
        return Ok(known.1);
    }
    let value = match in_parts(sum).attempt()?.flatten() {
        Some(value) => Some(value),
        None => by_generating_function(sum)?,
    };
    let forgotten = RECENT.with_borrow_mut(|recent| {
        recent.push_front((sum.clone(), value.clone()));
        recent.split_off(recent.len().min(REMEMBERED))
    });
    drop(forgotten);
    Ok(value)
}

/// The parts of a term have shorter recurrences than the whole, and serve if each converges.
fn in_parts(sum: &Iterated) -> Result<Option<Expr>> {
    let parts @ [_, _, ..] = sum.term.terms() else { return Ok(None) };
    let of_part = |term: &Expr| {
        let part = Iterated { term: term.clone(), ..sum.clone() }.build()?;
        part.expect_value().map(|()| part)
    };
    Expr::sum(parts.iter().map(of_part).collect::<Result<Vec<_>>>()?).map(Some)
}

/// The x and the c of a factor that is `c*x^n` at every whole n.
fn as_geometric(factor: &Expr, n: &Symbol) -> Result<Option<[Expr; 2]>> {
    let (base, exponent) = match (factor.kind(), factor.argument_of(Exp)) {
        (Kind::Power(base, exponent), _) if base.is_constant() && !base.is_zero() => (Some(base), exponent),
        (_, Some(exponent)) => (None, exponent),
        _ => return Ok(None),
    };
    let Some(line) = linear(exponent, n)?.map(<[Expr; 2]>::from) else { return Ok(None) };
    // An odd root of a negative number is not the principal one.
    let is_dyadic = |part: &Expr| part.as_number().is_some_and(|part| part.denom().is_power_of_two());
    if !line.iter().all(is_dyadic) && base.map(|base| base.reality(Reals::Indices)).transpose()? == Some(Reality::Real)
    {
        return Ok(None);
    }
    let [ratio, first] = line.map(|part| base.map_or_else(|| part.apply(Exp), |base| base.pow(&part)));
    Ok(Some([ratio?, first?]))
}

/// Irrational first terms are kept out of the equation, where each step would pay for them. The recurrence leaves
/// a polynomial of the generating function, and `z d/dz - k` removes its k-th term, whatever that is.
fn equation(recurrence: &Recurrence) -> Result<Ode> {
    let (ode, count) = (Ode::of_recurrence(recurrence)?, recurrence.initial().len());
    if ode.operator().to_integers().is_some() || recurrence.operator().to_integers().is_none() || count > MOST_REMOVED {
        return Ok(ode);
    }
    let mut operator = recurrence.operator().on_generating_functions()?;
    for (power, _) in operator.apply(ode.series())?.terms_below(count as i64)?.0.terms() {
        let remover = vec![Dense::int(-power), Dense::linear(Scalar::ONE, Scalar::ZERO)];
        operator = OreOperator::new(Action::Derivative, remover).after(&operator)?;
    }
    Ode::new(&operator, ode.series().clone())
}

/// Geometric factors become the point and constant ones stay in front, so that the equation is rational if it can be.
fn by_generating_function(sum: &Iterated) -> Result<Option<Expr>> {
    let n = Symbol::index("n");
    let term = sum.term.substitute(&sum.index, &sum.from.add(&n.clone().into())?)?;
    let (mut constants, mut ratios, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for factor in term.factors() {
        match as_geometric(factor, &n)? {
            _ if factor.is_constant() => constants.push(factor.clone()),
            Some([ratio, first]) => {
                ratios.push(ratio);
                constants.push(first);
            }
            None => others.push(factor.clone()),
        }
    }
    let recurrence = match summation::recurrence(&Expr::product(others)?, &n) {
        Err(error) if error.ends_the_run() => return Err(error),
        Err(error) if matches!(error.fault(), Fault::Pole | Fault::DivisionByZero) => {
            return Err(Error::new(Fault::Pole, "the term has a pole in the range of the sum"));
        }
        Err(_) => return Ok(None),
        Ok(recurrence) => recurrence,
    };
    let (constant, x) = (Expr::product(constants)?, Expr::product(ratios)?);
    if constant.vanishes()? {
        return Ok(Some(Expr::int(0)));
    }
    let function = Analytic::new(&equation(&recurrence.least()?)?)?;
    function.expect_convergence(&x)?;
    let text = sum.clone().build()?.div(&constant)?.abridged();
    constant.mul(&function.continuation(&[x], text)?).map(Some)
}
