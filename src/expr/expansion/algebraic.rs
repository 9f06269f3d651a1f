//! The equation of a series that is defined by one.

use super::Expansion;
use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Symbol};
use crate::series::{Series, Shape};

/// A longer definition is not written out.
const MOST_NODES: usize = 500;

/// A series as `value`, a closed form in its variable and in `unknown`, which stands for the
/// series `branch` with `equation = 0`.
#[derive(Clone)]
pub struct Algebraic {
    pub unknown: Symbol,
    pub equation: Expr,
    pub value: Expr,
    pub branch: Series,
}

impl Expansion {
    /// For a series from `implicit`, or made by arithmetic from one definition that is rational in itself.
    pub fn algebraic(&self) -> Result<Option<Algebraic>> {
        if let Some((unknown, equation)) = self.equation.clone() {
            return Ok(Some(Algebraic {
                value: unknown.clone().into(),
                unknown,
                equation,
                branch: self.series.clone(),
            }));
        }
        let mut reader = Reader { expansion: self, unknown: Symbol::new("y'"), definition: None, nodes: 0 };
        let Some(value) = reader.read(&self.series)? else { return Ok(None) };
        let Some((branch, body)) = reader.definition.clone() else { return Ok(None) };
        let equation = reader.read(&body)?.map(|body| body.sub(&reader.unknown.clone().into())).transpose()?;
        Ok(equation.map(|equation| Algebraic { unknown: reader.unknown, equation, value, branch }))
    }
}

struct Reader<'a> {
    expansion: &'a Expansion,
    unknown: Symbol,
    /// The one definition that has been met, and its body.
    definition: Option<(Series, Series)>,
    nodes: usize,
}

impl Reader<'_> {
    fn read(&mut self, series: &Series) -> Result<Option<Expr>> {
        self.nodes += 1;
        if series.as_ratio().is_some() {
            return self.expansion.with_series(series.clone()).formula();
        }
        let Some(shape) = series.shape().filter(|_| self.nodes < MOST_NODES) else { return Ok(None) };
        let mut both = |a, b| budget::deeper(|| Ok(self.read(a)?.zip(self.read(b)?)));
        match &shape {
            Shape::Product(a, b) => both(a, b)?.map(|(a, b)| a.mul(&b)).transpose(),
            Shape::Quotient(a, b) => both(a, b)?.map(|(a, b)| a.div(&b)).transpose(),
            Shape::Sum(polynomial, terms) => {
                let mut sum = self.expansion.polynomial(polynomial)?;
                for (monomial, term) in terms {
                    let Some(term) = budget::deeper(|| self.read(term))? else { return Ok(None) };
                    sum = sum.add(&term.mul(&self.expansion.polynomial(monomial)?)?)?;
                }
                Ok(Some(sum))
            }
            Shape::Defined(body) => {
                let (known, _) = self.definition.get_or_insert_with(|| (series.clone(), body.clone()));
                Ok(known.is(series).then(|| self.unknown.clone().into()))
            }
            _ => Ok(None),
        }
    }
}
