//! The roots of one irreducible polynomial: in radicals where those are simple, and else as numbers of their own.

use std::rc::Rc;

use crate::algebra::{Dense, Polynomial, Scalar, Var};
use crate::budget;
use crate::error::{Attempt, Error, Result};
use crate::expr::{AlgebraicNumber, Constant, Expr, Symbol, numeric};
use crate::number::Elementary::{Cos, Sin};
use crate::number::Number;
use crate::real::Roots;

/// The k for which the k-th roots of 1 and -1 need only square roots of 2 and 3.
const SIMPLE_STRIDES: [usize; 4] = [2, 3, 4, 6];

pub(super) fn roots_of(factor: &Polynomial, x: &Var) -> Result<Vec<Expr>> {
    let polynomial = factor.in_powers_of(x)?;
    if polynomial.degree() <= 2 {
        return by_formula(&polynomial);
    }
    let (stride, inner) = polynomial.deflated();
    let powers = if inner.degree() <= 2 { by_formula(&inner)? } else { Vec::new() };
    if factor.vars().len() == 1 {
        return of_rational(Dense::of_polynomial(factor, x)?, &powers, stride);
    } else if !powers.is_empty() {
        return all_roots(&powers, stride, |_| true);
    } else if polynomial.coefficients().iter().any(|coefficient| coefficient.separation_bits().is_none()) {
        return Err(Error::not_supported(format_args!(
            "an equation of degree {} with parameters",
            polynomial.degree()
        ))
        .with_hint("beyond degree 2, the coefficients must be rational or algebraic numbers"));
    }
    // The denominator of the reciprocal is a multiple with rational coefficients.
    let (norm, mut roots) = (Scalar::from(factor.clone()).recip()?.to_fraction().denom.clone(), Vec::new());
    let written = polynomial.try_map(Expr::from_polynomial)?;
    for (part, _) in norm.factors()? {
        for root in roots_of(&part, x)? {
            roots.extend(written.at(&root)?.vanishes()?.then_some(root));
        }
    }
    Ok(roots)
}

/// `powers` are the values of x^stride, if a formula gives them.
fn of_rational(polynomial: Dense, powers: &[Expr], stride: usize) -> Result<Vec<Expr>> {
    let is_real =
        powers.iter().map(|power| numeric::sign(power).attempt()).collect::<Result<Option<Vec<_>>>>()?.is_some();
    let powers = if is_real { powers } else { &[] };
    if !powers.is_empty() && SIMPLE_STRIDES.contains(&stride) {
        return all_roots(powers, stride, |_| true);
    }
    let mut found = all_roots(powers, stride, Number::is_integer)?;
    let written = Expr::from_dense(&polynomial, &Symbol::new("x").into())?;
    let roots = Rc::new(Roots::new(polynomial)?);
    let others = found.len()..roots.polynomial().degree();
    found.extend(others.map(|index| Expr::from(AlgebraicNumber::new(roots.clone(), written.clone(), index))));
    Ok(found)
}

/// For degree 1 or 2.
fn by_formula(polynomial: &Dense<Polynomial>) -> Result<Vec<Expr>> {
    let [c, b, a] = [0, 1, 2].map(|power| polynomial.coefficient(power));
    let ratio = |numer: &Polynomial, denom: &Polynomial, scale: i64| {
        Expr::from_scalar(&Scalar::ratio(numer.clone(), denom.scale(&scale.into())?)?)
    };
    if a.is_zero() {
        return Ok(vec![ratio(&c, &b, -1)?]);
    }
    let discriminant = b.mul(&b)?.sub(&a.mul(&c)?.scale(&Number::Small(4))?)?;
    if Scalar::from(discriminant.clone()).vanishes()? {
        return Ok(vec![ratio(&b, &a, -2)?]);
    }
    // Both signs are taken, so squares may leave the root.
    let content = discriminant.content();
    let (mut outside, mut inside) = (Polynomial::ONE, Polynomial::Constant(content.checked_div(&content.abs())?));
    for (factor, count) in discriminant.factors()? {
        outside = outside.mul(&factor.pow((count / 2).into())?)?;
        inside = inside.mul(&factor.pow((count % 2).into())?)?;
    }
    let root = Expr::from(content.abs()).sqrt()?.mul(&Expr::from_polynomial(&inside)?.sqrt()?)?;
    let (middle, half) = (ratio(&b, &a, -2)?, ratio(&outside, &a, 2)?.with_positive_lead()?.mul(&root)?);
    [middle.sub(&half)?, middle.add(&half)?].iter().map(Expr::tidy).collect()
}

/// The k-th roots of each value. Their angles, in half turns, must be `wanted`.
fn all_roots(values: &[Expr], k: usize, wanted: impl Fn(&Number) -> bool) -> Result<Vec<Expr>> {
    let mut roots = Vec::new();
    for value in values {
        let is_negative = value.is_constant() && numeric::sign(value).attempt()?.is_some_and(|sign| sign.is_lt());
        let size = if is_negative { value.neg()? } else { value.clone() }.pow(&Expr::fraction(1, k as i64))?;
        for turn in 0..k as i64 {
            budget::check()?;
            let half_turns = Number::fraction(2 * turn + i64::from(is_negative), k as i64);
            if wanted(&half_turns) {
                let angle = Expr::from(Constant::Pi).scale(&half_turns)?;
                let unit = angle.apply(Cos)?.add(&angle.apply(Sin)?.mul(&Expr::int(-1).sqrt()?)?)?;
                roots.push(size.mul(&unit)?);
            }
        }
    }
    Ok(roots)
}
