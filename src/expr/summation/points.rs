//! The whole numbers that the symbols of a formula stand for.

use super::sums::unrounded;
use crate::error::Result;
use crate::expr::coefficients::linear;
use crate::expr::{Admissible, Expr, Symbol};
use crate::number::Number;

/// The whole numbers from 0 on that some symbols stand for: those at which no length is negative.
#[derive(Clone)]
pub(super) struct WholePoints {
    pub symbols: Vec<Symbol>,
    pub lengths: Vec<Expr>,
}

impl WholePoints {
    pub fn of(forms: &[&Expr]) -> Result<Self> {
        let admissible = Admissible::for_forms(forms)?;
        Ok(Self { symbols: admissible.whole_symbols().to_vec(), lengths: admissible.lengths().to_vec() })
    }

    /// Those with a formula in place of n. Nothing if that leaves none.
    pub fn at(&self, n: &Symbol, value: &Expr) -> Result<Option<Self>> {
        let mut lengths = self.lengths.iter().map(|length| length.substitute(n, value)).collect::<Result<Vec<_>>>()?;
        lengths.push(value.clone());
        if lengths.iter().any(|length| length.as_number().is_some_and(Number::is_negative)) {
            return Ok(None);
        }
        lengths.retain(|length| !length.is_constant());
        let symbols = self.symbols.iter().filter(|symbol| *symbol != n || value.has(n)).cloned().collect();
        Ok(Some(Self { symbols, lengths }))
    }

    pub fn admit(&self, n: &Symbol, value: i64) -> bool {
        self.at(n, &Expr::int(value)).is_ok_and(|rest| rest.is_some())
    }

    /// From where on n keeps all lengths that it is in from being negative, and the last n if one of them shrinks.
    pub fn range(&self, n: &Symbol) -> Result<(i64, Option<i64>)> {
        let zeros: Vec<_> =
            self.symbols.iter().filter(|it| *it != n).map(|it| (it.clone().into(), Expr::int(0))).collect();
        let (mut first, mut last) = (0, None);
        for written in self.lengths.iter().filter(|length| length.has(n)) {
            let length = unrounded(&written.replace(&zeros)?)?;
            let root = |(slope, offset): (Expr, Expr)| {
                let (slope, offset) = slope.as_number().zip(offset.as_number())?;
                Some((slope.is_negative(), (-offset).checked_div(slope).ok()?))
            };
            match linear(&length, n)?.and_then(root) {
                Some((false, root)) => first = root.ceil().to_i64().unwrap_or(i64::MAX).max(first),
                Some((true, _)) if written.symbols().len() == 1 => {
                    let end =
                        above_roundings(written)?.map(|most| linear(&most, n)).transpose()?.flatten().and_then(root);
                    last = end.and_then(|(_, root)| root.ceil().to_i64()).into_iter().chain(last).min();
                }
                _ => {}
            }
        }
        Ok((first, last))
    }

    /// A symbol and a formula for it that makes it the length of a range, where that shrinks with another symbol.
    pub fn straightening(&self) -> Result<Option<(Symbol, Expr)>> {
        for length in &self.lengths {
            let shrinks = shrinks(length)?;
            for n in self.symbols.iter().filter(|_| shrinks) {
                if let Some((_, others)) = linear(length, n)?.filter(|(slope, _)| slope.is_one()) {
                    return Ok(Some((n.clone(), Expr::from(n.clone()).sub(&others)?)));
                }
            }
        }
        Ok(None)
    }
}

/// Whether a length may fall as one of its symbols grows.
pub(super) fn shrinks(length: &Expr) -> Result<bool> {
    let smooth = unrounded(length)?.expand()?;
    Ok(!smooth.is_polynomial() || smooth.terms().iter().any(|term| !term.is_constant() && term.has_minus_sign()))
}

/// An upper bound without roundings, unless one is inside another.
fn above_roundings(length: &Expr) -> Result<Option<Expr>> {
    let mut slack = Number::ZERO;
    for term in length.terms() {
        match term.split_coefficient() {
            _ if unrounded(term)? == *term => {}
            (scale, [rounding]) if rounding.kind().children().all(|x| x.is_polynomial()) => {
                slack = &slack + &scale.abs()
            }
            _ => return Ok(None),
        }
    }
    unrounded(length)?.add(&slack.into()).map(Some)
}
