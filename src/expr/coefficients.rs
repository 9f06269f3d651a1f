//! The coefficients of a polynomial in one symbol as it is written, without the normal form.

use rustc_hash::FxHashMap;

use super::{Expr, Kind, Symbol};
use crate::algebra::{Dense, Ring};
use crate::budget;
use crate::error::{Error, Result};

/// The highest degree of a product that is multiplied out, and of a single power of the symbol.
const MOST_DENSE_DEGREE: usize = 4000;
const MOST_DEGREE: usize = 1 << 20;

impl Ring for Expr {
    fn int(n: i64) -> Self {
        Self::int(n)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        let products = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a.mul(b));
        Self::sum(products.chain([Ok(self.clone())]).collect::<Result<Vec<_>>>()?).map(|sum| *self = sum)
    }
}

impl Expr {
    /// Found without multiplying out. Nothing unless this is written as a polynomial in the symbol.
    pub fn degree_bound(&self, variable: &Symbol) -> Option<i64> {
        degree_bound(self, variable, &mut FxHashMap::default())
    }

    /// The polynomial at `x`, as a sum of powers.
    pub fn from_dense(polynomial: &Dense, x: &Self) -> Result<Self> {
        let terms = polynomial.terms().map(|(power, c)| x.powi(power as i64)?.scale(&c.clone().into()));
        Self::sum(terms.collect::<Result<Vec<_>>>()?)
    }
}

/// Nothing if `expr` is no polynomial in `n`.
pub(super) fn polynomial(expr: &Expr, n: &Symbol) -> Result<Option<Dense<Expr>>> {
    let of = |operand: &Expr| budget::deeper(|| polynomial(operand, n));
    let of_all = |operands: &[Expr]| operands.iter().map(of).collect::<Result<Option<Vec<_>>>>();
    let is_dense = |polynomial: &Dense<Expr>| polynomial.order() < polynomial.degree();
    let multiply = |a: Dense<Expr>, b: &Dense<Expr>| {
        allow_degree(a.degree() + b.degree(), is_dense(&a) && is_dense(b)).and_then(|()| a.mul(b))
    };
    match expr.kind() {
        _ if !expr.has(n) => Some(Ok(Dense::constant(expr.clone()))),
        Kind::Symbol(_) => Some(Ok(Dense::linear(Expr::int(1), Expr::int(0)))),
        Kind::Sum(terms) => of_all(terms)?.map(|terms| terms.iter().try_fold(Dense::ZERO, Dense::add)),
        Kind::Product(factors) => of_all(factors)?.map(|factors| factors.iter().try_fold(Dense::one(), multiply)),
        Kind::Power(base, exponent) if let Some(count @ 1..) = exponent.to_i64() => of(base)?.map(|base| {
            allow_degree(base.degree().saturating_mul(count as usize), is_dense(&base))?;
            base.pow(count as usize)
        }),
        _ => None,
    }
    .transpose()
}

/// From the constant one up to the leading one, which is 0 only if it is alone.
pub(super) fn coefficients(expr: &Expr, n: &Symbol) -> Result<Option<Vec<Expr>>> {
    Ok(polynomial(expr, n)?.map(|found| (0..=found.degree()).map(|power| found.coefficient(power)).collect()))
}

/// The slope and the offset.
pub(super) fn linear(expr: &Expr, n: &Symbol) -> Result<Option<(Expr, Expr)>> {
    Ok(polynomial(expr, n)?.filter(|line| line.degree() <= 1).map(|line| (line.coefficient(1), line.coefficient(0))))
}

fn degree_bound(expr: &Expr, variable: &Symbol, done: &mut FxHashMap<Expr, i64>) -> Option<i64> {
    if let Some(known) = done.get(expr).copied().or((!expr.has(variable)).then_some(0)) {
        return Some(known);
    }
    let mut of = |part: &Expr| budget::with_stack(|| degree_bound(part, variable, done));
    let bound = match expr.kind() {
        Kind::Symbol(_) => 1,
        Kind::Sum(terms) => terms.iter().try_fold(0, |most, term| Some(of(term)?.max(most)))?,
        Kind::Product(factors) => factors.iter().try_fold(0, |total, factor| of(factor)?.checked_add(total))?,
        Kind::Power(base, exponent) => exponent.to_i64().filter(|&exponent| exponent >= 0)?.checked_mul(of(base)?)?,
        _ => return None,
    };
    done.insert(expr.clone(), bound);
    Some(bound)
}

fn allow_degree(degree: usize, is_dense: bool) -> Result<()> {
    if degree > if is_dense { MOST_DENSE_DEGREE } else { MOST_DEGREE } {
        return Err(Error::too_large("the degree of this term")
            .with_hint(format!("Ser multiplies out terms of degree up to {MOST_DENSE_DEGREE}")));
    }
    budget::reserve(degree * size_of::<Expr>())
}
