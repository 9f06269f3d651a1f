//! Proved lower bounds on the orders of the terms of an infinite sum or product of series, by
//! interval arithmetic over all indices from a given one on.

use std::rc::Rc;

use super::Expansion;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Iterated, Kind, Operation, Symbol};
use crate::number::Elementary;
use crate::series::{OrderBound, Series};

/// A term with more nodes is not analysed.
const LONGEST_TERM: u64 = 500;
/// The name of the function that stands for an unknown power series.
const REST: &str = "the rest of a series";

#[derive(Clone, Copy)]
struct Range(f64, f64);

const ANY: Range = Range(f64::NEG_INFINITY, f64::INFINITY);
const ZERO: Range = Range(0.0, 0.0);

impl Range {
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    fn mul(self, other: Self) -> Self {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let ends = [times(self.0, other.0), times(self.0, other.1), times(self.1, other.0), times(self.1, other.1)];
        Self(ends.into_iter().fold(f64::MAX, f64::min), ends.into_iter().fold(f64::MIN, f64::max))
    }

    fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        Self(function(self.0).min(f64::MAX), function(self.1))
    }
}

/// The forms that the term of an infinite sum or product can take.
pub struct Outline {
    pub operation: Operation,
    pub index: Symbol,
    pub from: Expr,
    pub cases: Vec<Case>,
}

pub struct Case {
    /// Any other index in it is an unknown number.
    pub term: Expr,
    /// The term has this form at no later index.
    pub last_index: f64,
}

impl From<Iterated> for Outline {
    fn from(Iterated { operation, index, term, from, .. }: Iterated) -> Self {
        Self { operation, index, from, cases: vec![Case { term, last_index: f64::INFINITY }] }
    }
}

impl Outline {
    /// For an offset from the first index, a bound on the order of each later term, or factor less 1,
    /// with `argument` in place of `variable`. There is none unless it grows without limit.
    pub fn bound(mut self, variable: &Symbol, argument: &Series) -> Option<OrderBound> {
        // Beyond this, floats would round the indices.
        let first = Some(self.from.as_number()?.to_f64()).filter(|first| first.abs() < 1e15)?;
        let variable = variable.clone();
        let (order, leading) = argument.known_start()?;
        let unit = Range(order as f64, if leading.is_some() { order as f64 } else { f64::INFINITY });
        let neutral = Expr::int((self.operation == Operation::Product).into());
        self.cases.retain(|case| case.term != neutral);
        if self.cases.iter().any(|case| case.term.0.size > LONGEST_TERM) {
            return None;
        }
        let bound = move |offset: i64| {
            let least = first + offset as f64;
            let analysis = Analysis { variable: &variable, unit, indices: vec![(self.index.clone(), least)] };
            let order = |case: &Case| match self.operation {
                Operation::Sum => analysis.order(&case.term).0,
                Operation::Product => analysis.excess(&case.term),
            };
            let cases = self.cases.iter().filter(|case| least <= case.last_index);
            cases.map(order).map(whole_order).fold(f64::MAX, f64::min)
        };
        let (near, far) = (bound(1 << 20), bound(1 << 40));
        (far > 1e300 || far >= 100.0 && far >= 2.0 * near).then(|| Rc::new(bound) as _)
    }
}

/// Orders are integers. The margin covers rounding.
fn whole_order(order: f64) -> f64 {
    if order.is_nan() { f64::NEG_INFINITY } else { (order - 1e-9 * order.abs().clamp(1.0, 1e300)).ceil() }
}

impl Expansion {
    /// A closed form for an [`Outline`]: as much of the first term as is known, and an unknown rest.
    pub fn outline(&self) -> Result<Expr> {
        self.series.start()?;
        let (order, leading) = self.series.known_start().ok_or_else(|| Error::undecided("the order of a series"))?;
        let variable = Expr::from(self.variable.clone());
        let rest = Expr::call(Function::Unknown(REST.into()), vec![variable.clone(), Symbol::index("rest").into()])?;
        let unit = match leading {
            Some(leading) => Expr::from_scalar(&leading)?.add(&variable.mul(&rest)?)?,
            None => rest,
        };
        unit.mul(&variable.powi(order)?)
    }
}

#[derive(Clone)]
struct Analysis<'a> {
    variable: &'a Symbol,
    /// The orders of the series that stands for the variable.
    unit: Range,
    /// The indices in scope, each with its least value.
    indices: Vec<(Symbol, f64)>,
}

impl Analysis<'_> {
    /// The values of an exponent.
    fn value(&self, expr: &Expr) -> Range {
        match expr.kind() {
            Kind::Number(number) => Range(number.to_f64(), number.to_f64()),
            Kind::Symbol(symbol) => self
                .indices
                .iter()
                .find(|(index, _)| index == symbol)
                .map_or(ANY, |&(_, least)| Range(least, f64::INFINITY)),
            Kind::Sum(terms) => {
                let termwise = terms.iter().fold(ZERO, |sum, term| sum.add(self.value(term)));
                self.rising_polynomial(expr).unwrap_or(termwise)
            }
            Kind::Product(factors) => {
                factors.iter().fold(Range(1.0, 1.0), |product, factor| product.mul(self.value(factor)))
            }
            Kind::Power(base, exponent) => match (self.value(base), self.value(exponent)) {
                (base, exponent) if base.0 >= 1.0 && exponent.0 >= 0.0 => {
                    Range(base.0.powf(exponent.0).min(f64::MAX), base.1.powf(exponent.1))
                }
                _ => ANY,
            },
            Kind::Call(function, arguments) => {
                match (function, arguments.first().map_or(ANY, |first| self.value(first))) {
                    (Function::Floor, x) => Range((x.0 - 1e-9).floor(), x.1),
                    (Function::Ceil | Function::Abs, x) => Range(x.0, f64::INFINITY),
                    (Function::Factorial, x) if x.0 >= 1.0 => {
                        x.rising(|x| if x > 170.0 { f64::INFINITY } else { (1..=x as u8).map(f64::from).product() })
                    }
                    (Function::Mod, _) if self.value(&arguments[1]).0 > 0.0 => Range(0.0, self.value(&arguments[1]).1),
                    (Function::Binomial, _) => self.rising_polynomial(expr).unwrap_or(ANY),
                    _ => ANY,
                }
            }
            _ => ANY,
        }
    }

    /// A polynomial in one index rises from where all its Taylor coefficients are positive.
    fn rising_polynomial(&self, expr: &Expr) -> Option<Range> {
        let [index] = expr.symbols() else { return None };
        let least = self.indices.iter().find(|(known, _)| known == index)?.1;
        let mut polynomial = expr.expand().ok().filter(Expr::is_polynomial)?;
        let point = Expr::int(least.floor() as i64);
        let at_point = |polynomial: &Expr| Some(polynomial.substitute(index, &point).ok()?.as_number()?.to_f64());
        let value = at_point(&polynomial)?;
        while !polynomial.is_constant() {
            polynomial = polynomial.derivative(index).ok()?;
            at_point(&polynomial).filter(|&slope| slope >= 0.0)?;
        }
        Some(Range(value, f64::INFINITY))
    }

    /// The orders that a series may have where it is not zero.
    fn order(&self, expr: &Expr) -> Range {
        use Elementary::*;
        match expr.kind() {
            _ if !expr.has(self.variable) => ZERO,
            Kind::Symbol(_) => self.unit,
            Kind::Product(factors) => factors.iter().fold(ZERO, |sum, factor| sum.add(self.order(factor))),
            Kind::Power(base, exponent) if !exponent.has(self.variable) => self.order(base).mul(self.value(exponent)),
            Kind::Sum(terms) => self.order_of_sum(expr, terms),
            Kind::Call(Function::Elementary(function), arguments) => match (function, self.order(&arguments[0])) {
                (Log, _) => Range(self.excess(&arguments[0]).max(0.0), f64::INFINITY),
                (Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | LambertW, order) if order.0 > 0.0 => order,
                (Exp, order) if order.0 >= 0.0 => ZERO,
                (_, order) if order.0 > 0.0 => ZERO,
                _ => ANY,
            },
            Kind::Call(Function::Unknown(name), arguments) if &**name == REST && self.order(&arguments[0]).0 > 0.0 => {
                Range(0.0, f64::INFINITY)
            }
            _ if self.excess(expr) > 0.0 => ZERO,
            Kind::Iterated(inner) => match (inner.operation, self.within(inner).order(&inner.term)) {
                (Operation::Sum, order) => Range(order.0, f64::INFINITY),
                // There may be any number of factors, or none.
                (Operation::Product, order) => order.mul(Range(0.0, f64::INFINITY)),
            },
            _ => ANY,
        }
    }

    fn order_of_sum(&self, sum: &Expr, terms: &[Expr]) -> Range {
        let mut orders: Vec<_> = terms.iter().map(|term| (self.order(term), term)).collect();
        orders.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let (lowest, term) = orders[0];
        if let [constant, other] = terms
            && constant.to_i64() == Some(-1)
            && self.excess(other) > 0.0
        {
            return Range(self.excess(other), f64::INFINITY);
        }
        let cancels = || sum.substitute(self.variable, &Expr::int(0)).is_ok_and(|constant| constant.is_zero());
        if lowest.0 == 0.0 && orders[1].0.0 == 0.0 && self.unit.0 > 0.0 && cancels() {
            return Range(1.0, f64::INFINITY);
        }
        // The lowest term sets the order only if no index can make it vanish.
        let leads = lowest.1 < orders[1].0.0 && !term.has_index();
        Range(lowest.0, if leads { lowest.1 } else { f64::INFINITY })
    }

    /// A lower bound on the order of `expr - 1`, of use only where it is positive.
    fn excess(&self, expr: &Expr) -> f64 {
        let least = |bounds: &mut dyn Iterator<Item = f64>| bounds.fold(f64::MAX, f64::min);
        match expr.kind() {
            Kind::Sum(terms) if terms[0].is_one() => least(&mut terms[1..].iter().map(|term| self.order(term).0)),
            Kind::Product(factors) => least(&mut factors.iter().map(|factor| self.excess(factor))),
            Kind::Power(base, exponent) if !exponent.has(self.variable) => self.excess(base),
            Kind::Call(Function::Elementary(Elementary::Exp | Elementary::Cos | Elementary::Cosh), arguments) => {
                self.order(&arguments[0]).0
            }
            Kind::Iterated(inner) if inner.operation == Operation::Product => self.within(inner).excess(&inner.term),
            _ => f64::NEG_INFINITY,
        }
    }

    fn within(&self, inner: &Iterated) -> Self {
        let mut nested = self.clone();
        nested.indices.push((inner.index.clone(), self.value(&inner.from).0));
        nested
    }
}
