//! Proved lower bounds on the orders of the terms of an infinite sum or product of series, by
//! interval arithmetic over all indices from a given one on.

use std::rc::Rc;

use super::Expansion;
use super::interval::{ANY, Indices, Interval, ZERO};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Iterated, Kind, Operation, Symbol};
use crate::number::Elementary;
use crate::series::{OrderBound, Series};

/// A term with more nodes is not analysed.
const LONGEST_TERM: u64 = 500;
/// The name of the function that stands for an unknown power series.
const REST: &str = "the rest of a series";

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
        let unit = Interval(order as f64, if leading.is_some() { order as f64 } else { f64::INFINITY });
        let neutral = Expr::int((self.operation == Operation::Product).into());
        self.cases.retain(|case| case.term != neutral);
        if self.cases.iter().any(|case| case.term.0.size > LONGEST_TERM) {
            return None;
        }
        let bound = move |offset: i64| {
            let least = first + offset as f64;
            let analysis = Analysis { variable: &variable, unit, indices: Indices(vec![(self.index.clone(), least)]) };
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
        // A zero that has not been read is not known.
        self.series.reach(self.series.start()?.max(0) + 1)?;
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
    unit: Interval,
    indices: Indices,
}

impl Analysis<'_> {
    /// The orders that a series may have where it is not zero.
    fn order(&self, expr: &Expr) -> Interval {
        use Elementary::*;
        match expr.kind() {
            _ if !expr.has(self.variable) => ZERO,
            Kind::Symbol(_) => self.unit,
            Kind::Product(factors) => factors.iter().fold(ZERO, |sum, factor| sum.add(self.order(factor))),
            Kind::Power(base, exponent) if !exponent.has(self.variable) => {
                self.order(base).mul(self.indices.values(exponent))
            }
            Kind::Sum(terms) => self.order_of_sum(expr, terms),
            Kind::Call(Function::Elementary(function), arguments) => match (function, self.order(&arguments[0])) {
                (Log, _) => Interval(self.excess(&arguments[0]).max(0.0), f64::INFINITY),
                (Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | LambertW, order) if order.0 > 0.0 => order,
                (Exp, order) if order.0 >= 0.0 => ZERO,
                (_, order) if order.0 > 0.0 => ZERO,
                _ => ANY,
            },
            Kind::Call(Function::Unknown(name), arguments) if &**name == REST && self.order(&arguments[0]).0 > 0.0 => {
                Interval(0.0, f64::INFINITY)
            }
            _ if self.excess(expr) > 0.0 => ZERO,
            Kind::Iterated(inner) => match (inner.operation, self.within(inner).order(&inner.term)) {
                (Operation::Sum, order) => Interval(order.0, f64::INFINITY),
                // There may be any number of factors, or none.
                (Operation::Product, order) => order.mul(Interval(0.0, f64::INFINITY)),
            },
            _ => ANY,
        }
    }

    fn order_of_sum(&self, sum: &Expr, terms: &[Expr]) -> Interval {
        let mut orders: Vec<_> = terms.iter().map(|term| (self.order(term), term)).collect();
        orders.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let (lowest, term) = orders[0];
        if let [constant, other] = terms
            && constant.to_i64() == Some(-1)
            && self.excess(other) > 0.0
        {
            return Interval(self.excess(other), f64::INFINITY);
        }
        let cancels = || sum.substitute(self.variable, &Expr::int(0)).is_ok_and(|constant| constant.is_zero());
        if lowest.0 == 0.0 && orders[1].0.0 == 0.0 && self.unit.0 > 0.0 && cancels() {
            return Interval(1.0, f64::INFINITY);
        }
        // The lowest term sets the order only if no index can make it vanish.
        let leads = lowest.1 < orders[1].0.0 && !term.has_index();
        Interval(lowest.0, if leads { lowest.1 } else { f64::INFINITY })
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
        nested.indices.0.push((inner.index.clone(), self.indices.values(&inner.from).0));
        nested
    }
}
