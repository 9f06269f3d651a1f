//! Series as text.

use super::{Centre, Expansion};
use crate::error::Result;
use crate::expr::print::{Binding, ExprPrinter};
use crate::expr::{Expr, Notation};

/// The part of a series that is printed.
pub struct Shown {
    /// The degrees and the coefficients that are not zero.
    pub terms: Vec<(i64, Expr)>,
    /// The order of the remainder; a polynomial has none.
    pub order: Option<i64>,
}

impl Expansion {
    /// All of a polynomial or a truncated series, and `count` coefficients of any other.
    pub fn shown(&self, count: i64) -> Result<Shown> {
        let series = &self.series;
        let (terms, order) = match series.as_polynomial() {
            Some(polynomial) => (polynomial.clone(), None),
            None => {
                let lazy_end = || -> Result<_> {
                    let (leading, end) = series.terms_below(series.start()?.saturating_add(count))?;
                    Ok(leading
                        .order()
                        .map_or(end, |first| if (0..count).contains(&first) { count } else { first + count }))
                };
                let (terms, end) = series.terms_below(series.precision()?.map_or_else(lazy_end, Ok)?)?;
                (terms, Some(end))
            }
        };
        let terms = terms.terms().iter().map(|(n, coefficient)| Ok((*n, Expr::from_scalar(coefficient)?)));
        Ok(Shown { terms: terms.collect::<Result<_>>()?, order })
    }

    pub fn written(&self, count: i64, notation: &dyn Notation) -> Result<String> {
        let Shown { terms, order } = self.shown(count)?;
        let remainder = order.map(|order| self.remainder(order, notation)).filter(|text| !text.is_empty());
        let text = ExprPrinter::print(notation, |printer| {
            let terms = terms.iter().map(|(n, coefficient)| self.term(*n, coefficient, printer));
            printer.signed(terms.chain(remainder.map(|text| (false, text))))
        });
        Ok(if text.is_empty() { notation.number(&0i64.into()) } else { text })
    }

    /// Whether the term is negative, and the text of its magnitude.
    fn term(&self, n: i64, coefficient: &Expr, printer: &ExprPrinter) -> (bool, String) {
        let is_sum = coefficient.terms().len() > 1;
        let is_negative = !is_sum && coefficient.has_minus_sign();
        let factor =
            if is_sum { printer.at_least(coefficient, Binding::Product) } else { printer.magnitude(coefficient).0 };
        let is_unit = matches!(coefficient.to_i64(), Some(1 | -1));
        let text = match self.exponent(n) {
            0 => factor,
            exponent @ 1.. if is_unit => self.power(exponent, printer),
            exponent @ 1.. if is_sum || !printer.notation.puts_denominator_last() => {
                format!("{factor}{}{}", printer.notation.signs()[2], self.power(exponent, printer))
            }
            exponent => match self.base().powi(exponent).and_then(|power| power.mul(coefficient)) {
                Ok(term) if !is_sum && term.terms().len() == 1 => printer.magnitude(&term).0,
                _ if exponent > 0 => {
                    format!("{factor}{}{}", printer.notation.signs()[2], self.power(exponent, printer))
                }
                _ => printer.notation.quotient(&factor, &self.power(-exponent, printer)),
            },
        };
        (is_negative, text)
    }

    fn exponent(&self, n: i64) -> i64 {
        if self.centre == Centre::Infinity { -n } else { n }
    }

    fn base(&self) -> Expr {
        let variable = Expr::from(self.variable.clone());
        if self.centre == Centre::Infinity { variable } else { self.local_variable().unwrap_or(variable) }
    }

    fn power(&self, exponent: i64, printer: &ExprPrinter) -> String {
        let base = self.base();
        if exponent == 1 {
            printer.at_least(&base, Binding::Power)
        } else {
            printer.power(&base, &Expr::int(exponent)).0
        }
    }

    pub(super) fn remainder(&self, order: i64, notation: &dyn Notation) -> String {
        let power = ExprPrinter::print(notation, |printer| match self.exponent(order) {
            0 => "1".into(),
            exponent @ 1.. => self.power(exponent, printer),
            exponent => notation.quotient("1", &self.power(-exponent, printer)),
        });
        notation.remainder(&power, (self.centre == Centre::Infinity).then_some(&self.variable))
    }
}
