//! The coefficients of a polynomial in one symbol as it is written, without the normal form.

use super::{Expr, Kind, Symbol};
use crate::budget;
use crate::error::{Error, Result};

/// The highest degree of a product that is multiplied out, and of a single power of the symbol.
const MOST_DENSE_DEGREE: usize = 4000;
const MOST_DEGREE: usize = 1 << 20;

/// From the constant one up, without zeros at the end. Nothing if `expr` is no polynomial in `n`.
pub(super) fn coefficients(expr: &Expr, n: &Symbol) -> Result<Option<Vec<Expr>>> {
    let of = |operand: &Expr| budget::deeper(|| coefficients(operand, n));
    let of_all = |operands: &[Expr]| operands.iter().map(of).collect::<Result<Option<Vec<_>>>>();
    let polynomial = match expr.kind() {
        _ if !expr.has(n) => Some(vec![expr.clone()]),
        Kind::Symbol(_) => Some(vec![Expr::int(0), Expr::int(1)]),
        Kind::Sum(terms) => of_all(terms)?.map(|terms| sum(&terms)).transpose()?,
        Kind::Product(factors) => of_all(factors)?.map(|factors| product(&factors)).transpose()?,
        Kind::Power(base, exponent) if let Some(count @ 1..) = exponent.to_i64() => {
            of(base)?.map(|base| power(&base, count)).transpose()?
        }
        _ => None,
    };
    Ok(polynomial.map(|mut terms| {
        terms.truncate(terms.iter().rposition(|term| !term.is_zero()).unwrap_or(0) + 1);
        terms
    }))
}

/// The slope and the offset.
pub(super) fn linear(expr: &Expr, n: &Symbol) -> Result<Option<(Expr, Expr)>> {
    let polynomial = coefficients(expr, n)?.filter(|terms| terms.len() <= 2);
    Ok(polynomial.map(|terms| (terms.get(1).cloned().unwrap_or_else(|| Expr::int(0)), terms[0].clone())))
}

fn non_zero(polynomial: &[Expr]) -> Vec<(usize, &Expr)> {
    polynomial.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero()).collect()
}

fn allow_degree(degree: usize, is_dense: bool) -> Result<()> {
    if degree > if is_dense { MOST_DENSE_DEGREE } else { MOST_DEGREE } {
        return Err(Error::too_large("the degree of this term")
            .with_hint(format!("Ser multiplies out terms of degree up to {MOST_DENSE_DEGREE}")));
    }
    budget::reserve(degree * size_of::<Vec<Expr>>())
}

/// Adds up terms, each given with its degree.
fn gather(degree: usize, terms: impl Iterator<Item = Result<(usize, Expr)>>) -> Result<Vec<Expr>> {
    let mut columns = vec![Vec::new(); degree + 1];
    for term in terms {
        let (power, term) = term?;
        columns[power].push(term);
    }
    columns.into_iter().map(|column| if column.is_empty() { Ok(Expr::int(0)) } else { Expr::sum(column) }).collect()
}

fn sum(polynomials: &[Vec<Expr>]) -> Result<Vec<Expr>> {
    let degree = polynomials.iter().map(|polynomial| polynomial.len() - 1).max().unwrap_or(0);
    let terms = polynomials.iter().flat_map(|polynomial| non_zero(polynomial));
    gather(degree, terms.map(|(power, term)| Ok((power, term.clone()))))
}

fn multiply(a: &[Expr], b: &[Expr]) -> Result<Vec<Expr>> {
    let (degree, a, b) = (a.len() + b.len() - 2, non_zero(a), non_zero(b));
    allow_degree(degree, a.len().min(b.len()) > 1)?;
    gather(degree, a.iter().flat_map(|&(i, a)| b.iter().map(move |&(j, b)| Ok((i + j, a.mul(b)?)))))
}

fn product(factors: &[Vec<Expr>]) -> Result<Vec<Expr>> {
    factors.iter().try_fold(vec![Expr::int(1)], |product, factor| multiply(&product, factor))
}

fn power(base: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (degree, terms) = ((base.len() - 1).saturating_mul(count as usize), non_zero(base));
    allow_degree(degree, terms.len() > 1)?;
    if terms.len() > 1 {
        return (0..count).try_fold(vec![Expr::int(1)], |power, _| multiply(&power, base));
    }
    gather(degree, terms.into_iter().map(|(_, only)| Ok((degree, only.powi(count)?))))
}
