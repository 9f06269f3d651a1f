//! How `sum`, `prod` and `seq` gather their terms.

use super::{Items, List, Operator, Runtime, Value, endless};
use crate::budget;
use crate::error::Result;
use crate::expr::Expr;
use crate::number::{BalancedProduct, Number, Sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Product,
    Sequence,
}

impl Fold {
    /// Folds `term(k)` for each k in `over`.
    pub fn apply(self, runtime: &Runtime, term: &Value, over: &Value) -> Result<Value> {
        match over.as_range() {
            Some((low, high)) if self != Self::Sequence && low.as_number().and(high.as_number()).is_none() => {
                endless::fold(self, runtime, term, low, high)
            }
            _ => self.gather(Items::finite(over, &Value::ONE)?, |item| runtime.call(term, &[item])),
        }
    }

    pub fn gather(self, items: Items, mut term: impl FnMut(Value) -> Result<Value>) -> Result<Value> {
        let mut total = Accumulator::for_items(self, &items)?;
        for item in items {
            budget::check()?;
            total.add(term(item)?)?;
        }
        total.finish()
    }
}

/// Numbers are gathered as they come; other values are combined at the end, as a balanced tree.
pub struct Accumulator {
    numbers: Numbers,
    others: Vec<Value>,
}

enum Numbers {
    Sum(Sum),
    Product(BalancedProduct),
    Listed,
}

impl Accumulator {
    pub fn new(fold: Fold) -> Self {
        let numbers = match fold {
            Fold::Sum => Numbers::Sum(Sum::default()),
            Fold::Product => Numbers::Product(BalancedProduct::default()),
            Fold::Sequence => Numbers::Listed,
        };
        Self { numbers, others: Vec::new() }
    }

    pub(super) fn for_items(fold: Fold, items: &Items) -> Result<Self> {
        if fold == Fold::Sequence {
            List::allow(items.left().try_into().unwrap_or(usize::MAX))?;
        }
        Ok(Self::new(fold))
    }

    pub(super) fn sum(&mut self) -> Option<&mut Sum> {
        if let Numbers::Sum(sum) = &mut self.numbers { Some(sum) } else { None }
    }

    #[inline]
    pub fn add(&mut self, term: Value) -> Result<()> {
        match (&mut self.numbers, term) {
            (Numbers::Sum(sum), Value::Number(term)) => sum.add(&term),
            (Numbers::Product(product), Value::Number(factor)) => product.multiply(factor)?,
            (Numbers::Listed, item) => {
                List::allow_push(&self.others)?;
                item.splice_into(&mut self.others);
            }
            (_, other) => {
                List::allow_push(&self.others)?;
                self.others.push(other);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn add_product(&mut self, a: &Value, b: &Value) -> Result<()> {
        match (&mut self.numbers, a, b) {
            (Numbers::Sum(sum), Value::Number(a), Value::Number(b)) if a.bits() + b.bits() < 1 << 20 => {
                sum.add_product(a, b);
                Ok(())
            }
            _ => self.add(Operator::Multiply.apply(a, b)?),
        }
    }

    #[inline(never)]
    pub fn finish(self) -> Result<Value> {
        let (operator, number, neutral) = match self.numbers {
            Numbers::Sum(sum) => (Operator::Add, sum.finish()?, Number::ZERO),
            Numbers::Product(product) => (Operator::Multiply, product.finish()?, Number::ONE),
            Numbers::Listed => return Ok(self.others.into()),
        };
        if self.others.is_empty() {
            return Ok(number.into());
        }
        let as_expr = |value: &Value| if let Value::Expr(expr) = value { Some(expr.clone()) } else { None };
        if let Some(exprs) = self.others.iter().map(as_expr).collect::<Option<Vec<_>>>() {
            let all = exprs.into_iter().chain([number.into()]);
            return if operator == Operator::Add { Expr::sum(all) } else { Expr::product(all) }.map(Value::from);
        }
        match combine(operator, &self.others)? {
            total @ (Value::List(_) | Value::Series(_)) if number == neutral => Ok(total),
            total => operator.apply(&number.into(), &total),
        }
    }
}

fn combine(operator: Operator, values: &[Value]) -> Result<Value> {
    if let [only] = values {
        return Ok(only.clone());
    }
    let (left, right) = values.split_at(values.len() / 2);
    operator.apply(&combine(operator, left)?, &combine(operator, right)?)
}
