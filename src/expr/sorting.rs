//! The order in which terms and factors are shown. It is the same in every run.

use std::cmp::Ordering;

use super::{Expr, Kind};
use crate::number::Number;

/// Bases with fewer nodes than this are sorted by their text, and longer ones by their hash.
const SHORT: u64 = 16;

/// Where a factor stands: constants, then symbols by name, then the rest. Its exponent does not count.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FactorPlace<'a> {
    varies: bool,
    rank: u8,
    name: &'a str,
    size: u64,
    text: Option<Box<str>>,
    hash: u64,
}

impl<'a> FactorPlace<'a> {
    fn of(factor: &'a Expr) -> Self {
        let base = factor.base();
        let (rank, name) = match base.kind() {
            Kind::Number(_) => (0, ""),
            Kind::Constant(constant) => (1, constant.name()),
            Kind::Symbol(symbol) => (2, symbol.name()),
            Kind::Sum(_) => (3, ""),
            Kind::Call(function, _) => (4, function.name()),
            _ => (5, ""),
        };
        let text = (base.0.size < SHORT && base.as_symbol().is_none()).then(|| base.to_string().into());
        Self { varies: !factor.is_constant(), rank, name, size: base.0.size, text, hash: base.0.hash }
    }
}

/// What a term is sorted by, worked out once.
struct Rank<'a> {
    degree: f64,
    /// The places of its factors in order, with their exponents.
    factors: Vec<(FactorPlace<'a>, f64)>,
}

impl<'a> Rank<'a> {
    fn of(term: &'a Expr) -> Self {
        let exponent = |factor: &Expr| match factor.kind() {
            Kind::Power(_, exponent) => exponent.as_number().map_or(1.0, Number::to_f64),
            _ => 1.0,
        };
        let mut factors: Vec<_> =
            term.split_coefficient().1.iter().map(|factor| (FactorPlace::of(factor), exponent(factor))).collect();
        factors.sort_by(|(a, _), (b, _)| a.cmp(b));
        let degree = factors.iter().filter(|(place, _)| place.varies).fold(0.0, |sum, (_, exponent)| sum + exponent);
        Self { degree, factors }
    }

    fn compare(&self, other: &Self) -> Ordering {
        let by_factors = || {
            let pairs = self.factors.iter().zip(&other.factors);
            let mut orders = pairs.map(|((a, a_power), (b, b_power))| a.cmp(b).then(b_power.total_cmp(a_power)));
            orders.find(|order| order.is_ne()).unwrap_or(other.factors.len().cmp(&self.factors.len()))
        };
        other.degree.total_cmp(&self.degree).then_with(by_factors)
    }
}

impl Expr {
    /// A total order of written forms.
    pub fn order(&self, other: &Self) -> Ordering {
        FactorPlace::of(self).cmp(&FactorPlace::of(other)).then(self.0.hash.cmp(&other.0.hash))
    }

    /// The terms by falling degree, with a number last among the constant ones.
    pub fn terms_by_degree(&self) -> Vec<&Self> {
        let Kind::Sum(terms) = self.kind() else { return vec![self] };
        let mut ranked: Vec<_> = terms.iter().map(|term| (Rank::of(term), term)).collect();
        ranked.sort_by(|(a, _), (b, _)| a.compare(b));
        ranked.into_iter().map(|(_, term)| term).collect()
    }

    /// By degree, but with no minus sign first if the reverse order has none.
    pub(super) fn terms_as_printed(&self) -> Vec<&Self> {
        let mut terms = self.terms_by_degree();
        if terms[0].has_minus_sign() && !terms[terms.len() - 1].has_minus_sign() {
            terms.reverse();
        }
        terms
    }

    /// The factors other than a number.
    pub(super) fn factors_in_order(&self) -> Vec<&Self> {
        let mut factors: Vec<_> = self.split_coefficient().1.iter().collect();
        factors.sort_by_cached_key(|&factor| FactorPlace::of(factor));
        factors
    }
}
