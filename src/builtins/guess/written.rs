//! A guess as equations that Ser could read.

use crate::algebra::{Scalar, Sparse};
use crate::error::Result;
use crate::eval::Value;
use crate::expr::{Expansion, Expr, Function, Iterated, Operation, Symbol};
use crate::holonomic::guess::{Formula, View};
use crate::number::Elementary;
use crate::series::{Binomials, Series};

/// The formula itself if it is a closed form, and else a sequence of equations.
pub fn written(formula: &Formula, series: &Expansion) -> Result<Value> {
    let writer = GuessWriter { series, z: series.variable.clone().into() };
    let n = Expr::from(Symbol::new("n"));
    Ok(match formula {
        Formula::Rational { .. } => writer.function(formula)?.giving_terms().into(),
        Formula::Through(..) | Formula::Binomials { .. } | Formula::Interpolation { .. } => {
            let term = Value::equation(call("a", [n.clone()])?.into(), writer.term(formula, &n)?.into());
            Value::sequence([vec![term], writer.equations(formula, "b")?].concat())
        }
        _ => Value::sequence(writer.equations(formula, "a")?),
    })
}

/// A call that is only shown.
fn call<const N: usize>(name: &str, arguments: [Expr; N]) -> Result<Expr> {
    Expr::call(Function::Unknown(name.into()), arguments.into())
}

/// The index is named apart from that of a product around this one.
fn over(operation: Operation, from: i64, to: Option<Expr>, term: impl FnOnce(&Expr) -> Result<Expr>) -> Result<Expr> {
    let index = Symbol::index(if to.as_ref().is_some_and(Expr::has_index) { "j" } else { "k" });
    Iterated { operation, term: term(&index.clone().into())?, index, from: Expr::int(from), to }.build()
}

struct GuessWriter<'a> {
    series: &'a Expansion,
    z: Expr,
}

impl GuessWriter<'_> {
    fn y(&self) -> Expr {
        Symbol::new(if self.series.variable.name() == "y" { "w" } else { "y" }).into()
    }

    /// Those that define y, or the sequence with this name.
    fn equations(&self, formula: &Formula, name: &str) -> Result<Vec<Value>> {
        match formula {
            Formula::Rational { .. } | Formula::Binomials { .. } | Formula::Interpolation { .. } => Ok(Vec::new()),
            Formula::Through(_, inner) => self.equations(inner, name),
            Formula::Recurrence(recurrence) => {
                let summands = recurrence.summands(name, &Symbol::new("n"))?;
                let mut summands =
                    summands.iter().map(|(factor, term)| factor.mul(term)).collect::<Result<Vec<_>>>()?;
                let sides = [vec![(summands.remove(0), Expr::sum(summands)?)], recurrence.initial_equations(name)?];
                Ok(sides
                    .into_iter()
                    .flatten()
                    .map(|(left, right)| Value::equation(left.into(), right.into()))
                    .collect())
            }
            Formula::Algebraic { polynomials, start } => {
                self.in_y((0..).zip(polynomials).map(|(power, factor)| (vec![0; power], factor)), start)
            }
            Formula::Differential { equation, start } => {
                self.in_y(equation.iter().map(|(orders, factor)| (orders.clone(), factor)), start)
            }
        }
    }

    /// Each summand is a polynomial times the derivatives of y of these orders.
    fn in_y<'a>(&self, summands: impl Iterator<Item = (Vec<usize>, &'a Sparse)>, start: &Series) -> Result<Vec<Value>> {
        let derivative = |order: usize| match order {
            0 => Ok(self.y()),
            1 => call("diff", [self.y(), self.z.clone()]),
            _ => call("diff", [self.y(), self.z.clone(), Expr::int(order as i64)]),
        };
        let summands = summands.map(|(orders, factor)| {
            orders
                .into_iter()
                .try_fold(self.series.polynomial(factor)?, |product, order| product.mul(&derivative(order)?))
        });
        let left = Expr::sum(summands.collect::<Result<Vec<_>>>()?)?;
        let start = self.series.with_series(start.clone());
        Ok(vec![Value::equation(left.into(), Value::ZERO), Value::equation(self.y().into(), start.into())])
    }

    /// The coefficient with this index.
    fn term(&self, formula: &Formula, n: &Expr) -> Result<Expr> {
        match formula {
            Formula::Recurrence(_) => call("b", [n.clone()]),
            Formula::Interpolation { numer, denom } => {
                Expr::from_dense(numer, n)?.div(&Expr::from_dense(denom, n)?)?.expand()
            }
            Formula::Through(View::Exponential, inner) => {
                Expr::call(Function::Factorial, vec![n.clone()])?.mul(&self.term(inner, n)?)
            }
            Formula::Through(View::Quotients { first }, inner) => {
                over(Operation::Product, 0, Some(n.plus(-1)?), |k| self.term(inner, k))?.mul(&Expr::from_scalar(first)?)
            }
            _ => call("coeff", [self.function(formula)?, n.clone()]),
        }
    }

    /// The generating function.
    fn function(&self, formula: &Formula) -> Result<Expr> {
        let (view, inner) = match formula {
            Formula::Rational { numer, denom } => {
                return self.series.polynomial(numer)?.div(&self.series.polynomial(denom)?);
            }
            Formula::Recurrence(_) => return call("gf", [Symbol::new("b").into()]),
            Formula::Algebraic { .. } | Formula::Differential { .. } => return Ok(self.y()),
            Formula::Binomials { leading, factors } => return self.binomials(leading, factors),
            Formula::Interpolation { .. } => return self.summed(formula),
            Formula::Through(view, inner) => (view, inner),
        };
        let of_inner = |name| call(name, [self.function(inner)?]);
        match view {
            View::Exponential => of_inner("laplace"),
            View::Derivative { constant } => of_inner("integrate")?.add(&Expr::from_scalar(constant)?),
            View::Integral => of_inner("diff"),
            View::LogDerivative { leading } => {
                of_inner("integrate")?.apply(Elementary::Exp)?.mul(&Expr::from_scalar(leading)?)
            }
            View::Reversion { constant } => of_inner("revert")?.add(&Expr::from_scalar(constant)?),
            View::Section { offset, stride: 1 } => self.function(inner)?.mul(&self.z.powi(*offset)?),
            View::Section { offset, stride } => {
                call("compose", [self.function(inner)?, self.z.powi(*stride)?])?.mul(&self.z.powi(*offset)?)
            }
            View::Euler { leading } => {
                let factor = |k: &Expr| Expr::int(1).sub(&self.z.pow(k)?)?.pow(&self.term(inner, k)?.neg()?);
                over(Operation::Product, 1, None, factor)?.mul(&Expr::from_scalar(leading)?)
            }
            View::Quotients { .. } => self.summed(formula),
        }
    }

    fn summed(&self, formula: &Formula) -> Result<Expr> {
        over(Operation::Sum, 0, None, |k| self.term(formula, k)?.mul(&self.z.pow(k)?))
    }

    fn binomials(&self, leading: &Scalar, factors: &[Binomials]) -> Result<Expr> {
        // Factors with every degree are counted from 1, as on paper.
        let from = i64::from(factors.iter().all(|factor| factor.first == factor.step));
        let term = |k: &Expr| {
            let k = k.plus(-from)?;
            let power = |Binomials { scale, first, step, exponent }: &Binomials| {
                let degree = k.mul(&Expr::int(*step))?.plus(*first)?.expand()?;
                let summands = exponent.terms().iter().map(|(power, c)| Expr::from_scalar(c)?.mul(&k.powi(*power)?));
                let exponent = Expr::sum(summands.collect::<Result<Vec<_>>>()?)?.expand()?;
                Expr::from_scalar(scale)?.mul(&self.z.pow(&degree)?)?.plus(1)?.pow(&exponent)
            };
            Expr::product(factors.iter().map(power).collect::<Result<Vec<_>>>()?)
        };
        over(Operation::Product, from, None, term)?.mul(&Expr::from_scalar(leading)?)
    }
}
