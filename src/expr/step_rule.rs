//! A linear recurrence whose coefficients are closed forms, solved for its last term.

use super::{Expr, Symbol};
use crate::error::Result;
use crate::holonomic::OreOperator;

/// `s(m + order)` is the sum of `coefficients[i]*s(m + i)` and `rest`, wherever those have a value.
#[derive(Clone, PartialEq)]
pub struct StepRule {
    /// The m.
    pub variable: Symbol,
    /// The first is not zero.
    pub coefficients: Vec<Expr>,
    pub rest: Expr,
    /// The least m, unless it holds for all integers.
    pub start: Option<i64>,
}

impl StepRule {
    pub fn new(variable: Symbol, mut coefficients: Vec<Expr>, rest: Expr, start: Option<i64>) -> Result<Self> {
        let unused = coefficients.iter().take_while(|coefficient| coefficient.is_zero()).count();
        let earlier = Expr::from(variable.clone()).plus(-(unused as i64))?;
        let start = start.map(|start| start + unused as i64);
        let rule = Self { coefficients: coefficients.split_off(unused), rest, start, variable: variable.clone() };
        rule.replace(&[(variable.into(), earlier)])
    }

    /// For an operator in m that holds from `start` on, and whose leading coefficient has no root there.
    pub fn of_operator(operator: &OreOperator, start: i64) -> Result<Self> {
        let m = Expr::from(Self::index()).normal()?;
        let (leading, lower) = (operator.leading().at(&m)?.neg()?, &operator.coefficients()[..operator.order()]);
        let coefficients = lower.iter().map(|c| Expr::from_scalar(&c.at(&m)?.div(&leading)?));
        Self::new(Self::index(), coefficients.collect::<Result<_>>()?, Expr::int(0), Some(start))
    }

    /// A variable that no formula of a user has.
    pub fn index() -> Symbol {
        Symbol::new("#")
    }

    /// Changes the coefficients and the rest.
    pub fn replace(&self, pairs: &[(Expr, Expr)]) -> Result<Self> {
        let coefficients = self.coefficients.iter().map(|c| c.replace(pairs)).collect::<Result<_>>()?;
        Ok(Self { coefficients, rest: self.rest.replace(pairs)?, variable: self.variable.clone(), start: self.start })
    }

    pub fn at(&self, m: &Expr) -> Result<Self> {
        self.replace(&[(self.variable.clone().into(), m.clone())])
    }
}
