//! The terms of a sum as floats, for an estimate of it.

use rug::{Float, Integer};

use super::{enclose_at, to_float};
use crate::error::{Attempt, Result};
use crate::expr::{Expr, Iterated};
use crate::number::Number;
use crate::real::estimate::Summands;
use crate::real::{Ball, refine};

/// A narrow hump lies near the roots of some polynomial in the term, as that of `exp(-(n - 300)^2)` does.
pub fn horizon_of(formula: &Iterated, bits: u32) -> Result<usize> {
    let mut landmarks = Vec::new();
    for sum in formula.term.parts().into_iter().filter(|part| part.terms().len() > 1) {
        let centre = || {
            let Some(polynomial) = sum.polynomial_terms(&formula.index)? else { return Ok(None) };
            let Some((degree @ 1.., leading)) = polynomial.terms().last() else { return Ok(None) };
            let mean = polynomial.get(degree - 1).cloned().unwrap_or_default().div(&leading.mul(&(-degree).into())?)?;
            Ok(Some(to_float(&Expr::from_scalar(&mean)?.sub(&formula.from)?)?.to_f64()))
        };
        landmarks.extend(centre().attempt()?.flatten());
    }
    let apart = formula.term.terms().iter().filter(|&part| *part != formula.term);
    let readers: Vec<_> = [&formula.term]
        .into_iter()
        .chain(apart)
        .map(|term| Iterated { term: term.clone(), ..formula.clone() })
        .map(|part| move |offset: &Integer, bits| term_by_formula(&part, offset, bits))
        .collect();
    let all: Vec<_> = readers.iter().map(|at| Summands { at, reaches_far: true }).collect();
    all[0].horizon(&all[1..], &landmarks, bits)
}

pub fn term_by_formula(formula: &Iterated, offset: &Integer, bits: u32) -> Result<Float> {
    let index = formula.from.add(&Number::from(offset.clone()).into())?;
    significant(bits, offset.significant_bits(), |bits| enclose_at(&formula.term, &formula.index, &index, bits))
}

/// The value to so many significant bits; 0 if a few times that many leave it without a sign.
pub fn significant(bits: u32, extra: u32, enclose: impl Fn(u32) -> Result<Ball>) -> Result<Float> {
    let mut ball = enclose(bits + extra + 16)?;
    for _ in 0..4 {
        if ball.accuracy() < f64::from(bits) {
            ball = enclose(refine::allow_precision(2.0 * f64::from(ball.bits().max(bits + extra)))?)?;
        }
    }
    if !ball.is_bounded() {
        return Err(refine::undecided("a term of the sum", &ball));
    }
    Ok(if ball.sign().is_some() { Float::with_val(bits, ball.mid()) } else { Float::new(bits) })
}
