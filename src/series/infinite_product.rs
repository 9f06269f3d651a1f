//! Infinite products of series, by way of infinite sums.

use std::rc::Rc;

use super::infinite::{WITNESSES, orders_do_not_rise};
use super::node::{Rule, Shape};
use super::{Constants, OrderBound, Series, Supplier, Terms, context};
use crate::algebra::Scalar;
use crate::cycles::{Trace, Tracer};
use crate::error::{Attempt, Result};
use crate::number::Elementary;

/// How many factors may come before all are `1 + O(z)`.
const LONGEST_HEAD: usize = 2000;

impl Series {
    /// The exponential of the sum of the logarithms, after the first factors that are not `1 + O(z)`.
    pub fn infinite_product(factors: Rc<dyn Terms>, constants: &'static dyn Constants) -> Self {
        Self::new(&[], InfiniteProduct { factors, constants, built: Self::constant(Scalar::ONE) })
    }
}

struct InfiniteProduct {
    factors: Rc<dyn Terms>,
    constants: &'static dyn Constants,
    built: Series,
}

impl InfiniteProduct {
    /// The factors up to the last that is not `1 + O(z)`.
    fn head(&self) -> Result<Vec<Series>> {
        let (mut head, mut length) = (Vec::new(), 0);
        let order_from = context::isolated(|| self.factors.order_bound())?;
        let proved = |index: usize| order_from.as_ref().map(|order_from| order_from(index as i64) > 0.0);
        while !proved(head.len()).unwrap_or(head.len() >= length + WITNESSES) {
            if length > LONGEST_HEAD {
                return Err(orders_do_not_rise());
            }
            let factor = context::isolated(|| self.factors.call(head.len() as i64));
            let Some(factor) = factor.attempt()? else { break };
            let less_one = factor.plus(-1)?;
            head.push(factor);
            if context::probe(|| less_one.is_zero_through(0))? == Some(false) {
                length = head.len();
            }
        }
        head.truncate(length);
        Ok(head)
    }
}

impl Rule for InfiniteProduct {
    fn start(&mut self) -> Result<i64> {
        let head = self.head()?;
        let skipped = head.len() as i64;
        let logarithms = Rc::new(Logarithms { factors: self.factors.clone(), skipped, constants: self.constants });
        let tail = Series::infinite_sum(logarithms).apply(Elementary::Exp, self.constants)?;
        self.built = head.iter().try_fold(tail, |product, factor| product.mul(factor))?;
        self.built.start()
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.built.at(n)
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Same(self.built.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_dyn(self.factors.clone());
        self.built.trace(tracer);
    }
}

struct Logarithms {
    factors: Rc<dyn Terms>,
    skipped: i64,
    constants: &'static dyn Constants,
}

impl Supplier<Series> for Logarithms {
    fn call(&self, index: i64) -> Result<Series> {
        self.factors.call(index + self.skipped)?.apply(Elementary::Log, self.constants)
    }
}

impl Terms for Logarithms {
    fn order_bound(&self) -> Result<Option<OrderBound>> {
        let skipped = self.skipped;
        Ok(self.factors.order_bound()?.map(|bound| Rc::new(move |index| bound(index + skipped)) as _))
    }
}

impl Trace for Logarithms {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_dyn(self.factors.clone());
    }
}
