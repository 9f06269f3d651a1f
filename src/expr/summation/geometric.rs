//! Sums of a polynomial times a power, by back substitution. This needs no search, so it can be tried unasked.

use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Iterated, Operation, Symbol, numeric};
use crate::number::binomial;

/// Polynomials of a higher degree stay unsummed.
const MAX_DEGREE: i64 = 200;

/// Nothing unless each term is of that kind.
pub fn geometric_formula(sum: &Iterated) -> Result<Option<Expr>> {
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
