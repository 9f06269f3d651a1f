//! The ratio of successive terms as a closed form, which may hold other symbols.

use super::not_hypergeometric;
use super::stretches::without_products;
use crate::error::{Error, Result};
use crate::expr::coefficients::{coefficients, linear};
use crate::expr::{Constant, Expr, Function, Kind, Symbol};
use crate::number::Number;

fn gamma_quotient(gammas: &[(Expr, i32)]) -> Result<Expr> {
    let power = |(x, power): &(Expr, i32)| Expr::call(Function::Gamma, vec![x.clone()])?.powi((*power).into());
    Expr::product(gammas.iter().map(power).collect::<Result<Vec<_>>>()?)
}

/// Writes a call with gamma functions, whose shifts the normal form knows.
fn with_gammas(part: Expr, n: &Symbol) -> Result<Expr> {
    let Kind::Call(function, arguments) = part.kind() else { return Ok(part) };
    let gammas = function.gamma_factors(arguments)?;
    if gammas.is_empty() || !part.has(n) {
        return Ok(part);
    }
    let quotient = gamma_quotient(&gammas)?;
    if *function != Function::DoubleFactorial {
        return Ok(quotient);
    }
    // The constant depends on the parity of the argument, which an odd slope would not keep.
    match linear(&arguments[0], n)? {
        Some((slope, offset)) if slope.to_i64().is_some_and(|slope| slope % 2 == 0) => {
            let varying = quotient.mul(&Expr::int(2).pow(&arguments[0].scale(&Number::fraction(1, 2))?)?)?;
            let is_odd = offset.to_i64().is_some_and(|offset| offset % 2 != 0);
            if is_odd { varying.mul(&Expr::int(2).div(&Constant::Pi.into())?.sqrt()?) } else { Ok(varying) }
        }
        _ => Ok(part),
    }
}

/// `term(n+1)/term(n)`, as a product or in normal form, whichever is shorter.
pub fn term_ratio(term: &Expr, n: &Symbol) -> Result<Expr> {
    if term.is_zero() {
        return Err(Error::domain("a term that is 0 has no ratio"));
    }
    let term = &term.transform(&|part| without_products(part, n))?;
    let varying = |factor: &Expr| {
        let (base, power) = factor.split_power();
        let Kind::Call(function @ (Function::Binomial | Function::Pochhammer), arguments) = base.kind() else {
            return Ok(factor.clone());
        };
        // The gamma functions without n do not matter, and may be at a pole.
        let mut gammas = function.gamma_factors(arguments)?;
        gammas.retain(|(argument, _)| argument.has(n));
        gamma_quotient(&gammas)?.pow(&power)
    };
    let factors = term.factors().iter().filter(|factor| factor.has(n)).map(varying).collect::<Result<Vec<_>>>()?;
    let gammas = Expr::product(factors)?.transform(&|part| with_gammas(part, n))?;
    let next = Expr::from(n.clone()).plus(1)?;
    // Factor by factor, so that no large polynomial in several atoms is multiplied out.
    let ratios = gammas.factors().iter().map(Expr::split_power).map(|(base, power)| match power.to_i64() {
        Some(power) => base.substitute(n, &next)?.div(&base)?.expand()?.powi(power),
        None => base.pow(&power).and_then(|factor| factor.substitute(n, &next)?.div(&factor)?.expand()),
    });
    let factored = Expr::product(ratios.collect::<Result<Vec<_>>>()?)?;
    sides(&factored, n)?.ok_or_else(|| not_hypergeometric(term.abridged()))?;
    let normal = factored.expand()?;
    Ok(if factored.0.size < normal.0.size { factored } else { normal })
}

/// The coefficients of the numerator and the denominator, if `ratio` is a rational function of n.
fn sides(ratio: &Expr, n: &Symbol) -> Result<Option<(Vec<Expr>, Vec<Expr>)>> {
    let (numer, denom) = Expr::numer_and_denom_of(&ratio.normal()?)?;
    Ok(coefficients(&numer, n)?.zip(coefficients(&denom, n)?))
}

/// `(c, d)`, where the ratio of successive terms is like `c*n^d` for large n.
pub fn limit_of_ratio(term: &Expr, n: &Symbol) -> Result<(Expr, i64)> {
    let (numer, denom) = sides(&term_ratio(term, n)?, n)?.ok_or_else(|| not_hypergeometric(term.abridged()))?;
    Ok((numer[numer.len() - 1].div(&denom[denom.len() - 1])?.expand()?, numer.len() as i64 - denom.len() as i64))
}
