//! An infinite sum whose terms follow a recurrence, as a value of their generating function.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::Analytic;
use crate::algebra::{Dense, Ring, Scalar};
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::coefficients::linear;
use crate::expr::{Expr, Function, Iterated, Kind, Reality, Reals, Symbol, numeric, summation};
use crate::holonomic::{Action, Ode, OreOperator, Recurrence};
use crate::number::Elementary::{Cos, Exp, Sin};

/// A sum is asked for again at each precision, and by each test of a form that holds it. So many are kept.
const REMEMBERED: usize = 16;
/// The most by which the order of an equation is raised to keep it simple.
const MOST_REMOVED: usize = 8;
/// No higher power of a sine or a cosine is multiplied out.
const HIGHEST_WAVE_POWER: i64 = 16;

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
    let parts = match sum.term.terms() {
        [_] => by_exponentials(&sum.term, &sum.index)?,
        terms => terms.to_vec(),
    };
    let of_part = |term: &Expr| {
        let part = Iterated { term: term.clone(), ..sum.clone() }.build()?;
        part.expect_value().map(|()| part)
    };
    if parts.is_empty() {
        return Ok(None);
    }
    let total = Expr::sum(parts.iter().map(of_part).collect::<Result<Vec<_>>>()?)?;
    let is_real = sum.term.is_real(Reals::Indices)?;
    let looks_complex =
        parts.iter().try_fold(false, |any, part| Ok::<_, Error>(any || part.has_complex_constant()?))?;
    Ok(Some(if is_real && looks_complex { total.written_parts()[0].clone() } else { total }))
}

/// The summands of a term once a power of a sine or a cosine in it is written with exponentials; none if it has none.
fn by_exponentials(term: &Expr, n: &Symbol) -> Result<Vec<Expr>> {
    for factor in term.factors().iter().filter(|factor| factor.has(n)) {
        let (base, power) = factor.split_power();
        if let Kind::Call(Function::Elementary(function @ (Sin | Cos)), angle) = base.kind()
            && let Some(power @ 1..=HIGHEST_WAVE_POWER) = power.to_i64()
            && linear(&angle[0], n)?.is_some()
        {
            let (unit, rest) = (
                Expr::imaginary_unit(),
                Expr::product(term.factors().iter().filter(|other| *other != factor).cloned())?,
            );
            let (sign, divisor) = if *function == Sin { (-1, unit.clone()) } else { (1, Expr::int(1)) };
            let summand = |k: i64| {
                let wave = Expr::product([angle[0].clone(), unit.clone(), Expr::int(power - 2 * k)])?.apply(Exp)?;
                let count = Expr::call(Function::Binomial, vec![Expr::int(power), Expr::int(k)])?;
                Expr::product([
                    wave,
                    count,
                    Expr::int(sign).powi(k)?,
                    divisor.mul(&Expr::int(2))?.powi(-power)?,
                    rest.clone(),
                ])
            };
            return (0..=power).map(summand).collect();
        }
    }
    Ok(Vec::new())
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

/// The recurrence leaves a polynomial of the generating function, and `z d/dz - k` removes its k-th term, whatever that
/// is. Unlike the equation of least order, this has neither apparent singular points nor irrational first terms in it.
fn equation(recurrence: &Recurrence) -> Result<Ode> {
    let (series, count) = (recurrence.series(), recurrence.initial().len());
    if count > MOST_REMOVED {
        return Ode::of_recurrence(recurrence);
    }
    let mut operator = recurrence.operator().on_generating_functions()?;
    for (power, _) in operator.apply(&series)?.terms_below(count as i64)?.0.terms() {
        let remover = vec![Dense::int(-power), Dense::linear(Scalar::ONE, Scalar::ZERO)];
        operator = OreOperator::new(Action::Derivative, remover).after(&operator)?;
    }
    Ode::new(&operator, series)
}

/// Only the roots of the recurrence's own leading coefficient, and 0, can be truly singular. Any others come from
/// making the equation homogeneous.
fn generating_function(recurrence: &Recurrence) -> Result<Rc<Analytic>> {
    let function = Analytic::new(&equation(recurrence)?)?;
    let leading = recurrence.operator().on_generating_functions()?.leading().try_map(Expr::from_scalar)?;
    let leading = leading.try_map(|coefficient| numeric::enclose_complex(coefficient, 128))?;
    for point in function.singular.iter().filter(|point| !point.place.is_zero()) {
        if leading.at(&numeric::enclose_complex(&point.place, 128)?)?.excludes_zero() {
            point.declare_apparent();
        }
    }
    Ok(function)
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
    let function = generating_function(&recurrence.least()?)?;
    function.expect_convergence(&x)?;
    let text = sum.clone().build()?.div(&constant)?.abridged();
    constant.mul(&function.continuation(&[x], text)?).map(Some)
}
