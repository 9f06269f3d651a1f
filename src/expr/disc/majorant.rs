//! A bound on the sum of `|a(n)| r^n` over the coefficients of a closed form, by Cauchy's method of
//! majorants. A finite bound M proves convergence at r, and `|a(n)| ≤ M/r^n`.

use rustc_hash::FxHashMap;

use crate::budget;
use crate::error::{Attempt, Result};
use crate::expr::hypergeometric::as_iterated;
use crate::expr::numeric::enclose;
use crate::expr::numeric::sums::absolute_sum;
use crate::expr::{Centre, Expansion, Expr, Function, Kind, Symbol};
use crate::number::Elementary::{self, *};
use crate::real::{Ball, Magnitude};

const BITS: u32 = 128;

/// For one closed form, at any radius.
pub struct Majorant {
    z: Symbol,
    expr: Expr,
    /// The valuation and the leading coefficient of each part, and its constant coefficient.
    starts: FxHashMap<Expr, (i64, Ball, Ball)>,
}

fn size(bound: &Magnitude) -> Ball {
    Ball::rounded(bound.as_float(), BITS)
}

impl Majorant {
    pub fn new(expr: &Expr, z: &Symbol) -> Self {
        Self { z: z.clone(), expr: expr.clone(), starts: FxHashMap::default() }
    }

    /// Infinite where the method fails, which it may also do inside the disc of convergence.
    pub fn at(&mut self, radius: &Expr) -> Result<Magnitude> {
        let bound = self.norm(&self.expr.clone(), radius, &mut FxHashMap::default()).attempt()?;
        Ok(bound.map_or_else(Magnitude::infinite, |bound| bound.magnitude()))
    }

    fn start(&mut self, expr: &Expr) -> Result<(i64, Ball, Ball)> {
        if !self.starts.contains_key(expr) {
            let expansion = Expansion::about(expr, self.z.clone(), Centre::default())?;
            let valuation = expansion.series.valuation()?.unwrap_or(0);
            let coefficient = |n| enclose(&expansion.coefficient(n)?, BITS);
            self.starts.insert(expr.clone(), (valuation, coefficient(valuation)?, coefficient(0)?));
        }
        Ok(self.starts[expr].clone())
    }

    /// The bound without the constant term, and that term.
    fn split(&mut self, expr: &Expr, r: &Expr, done: &mut FxHashMap<Expr, Ball>) -> Result<(Ball, Ball)> {
        let constant = self.start(expr)?.2;
        Ok((size(&(&self.norm(expr, r, done)? - &constant.abs()).magnitude()), constant))
    }

    /// The leading term's size, and the bound on the other terms relative to it.
    fn relative(&mut self, expr: &Expr, r: &Expr, done: &mut FxHashMap<Expr, Ball>) -> Result<(Ball, Ball)> {
        let (valuation, leading, _) = self.start(expr)?;
        let term = &leading.abs() * &enclose(r, BITS)?.powi(&valuation.into())?;
        let rest = &(&self.norm(expr, r, done)? / &term) - &term.constant(1);
        Ok((term, size(&rest.magnitude())))
    }

    fn norm(&mut self, expr: &Expr, r: &Expr, done: &mut FxHashMap<Expr, Ball>) -> Result<Ball> {
        if let Some(known) = done.get(expr) {
            return Ok(known.clone());
        }
        let norm = budget::deeper(|| self.compute(expr, r, done))?;
        done.insert(expr.clone(), norm.clone());
        Ok(norm)
    }

    fn compute(&mut self, expr: &Expr, r: &Expr, done: &mut FxHashMap<Expr, Ball>) -> Result<Ball> {
        let one = Ball::small(1, BITS);
        match expr.kind() {
            _ if !expr.has(&self.z) => Ok(enclose(expr, BITS)?.abs()),
            Kind::Symbol(_) => enclose(r, BITS),
            Kind::Sum(terms) => {
                let constant = self.start(expr)?.2.abs();
                terms.iter().try_fold(constant, |sum, term| Ok(&sum + &self.split(term, r, done)?.0))
            }
            Kind::Product(factors) => {
                factors.iter().try_fold(one, |product, factor| Ok(&product * &self.norm(factor, r, done)?))
            }
            Kind::Power(base, exponent) if let Some(count @ 1..) = exponent.to_i64() => {
                self.norm(base, r, done)?.powi(&count.into())
            }
            Kind::Power(base, exponent) if exponent.has(&self.z) => {
                self.elementary(Exp, &exponent.mul(&base.apply(Log)?)?, r, done)
            }
            Kind::Power(base, exponent) if exponent.to_i64().is_some() || self.start(base)?.0 == 0 => {
                let ((term, rest), exponent) = (self.relative(base, r, done)?, enclose(exponent, BITS)?);
                let logarithm = (&one - &rest).apply(Log)?;
                // Up to the power 1, the binomial series has terms of one sign after the first.
                let series = if exponent.is_positive() && (&one - &exponent).is_positive() {
                    &one.constant(2) - &(&logarithm * &exponent).apply(Exp)?
                } else {
                    (&logarithm * &-&exponent.abs()).apply(Exp)?
                };
                Ok(&term.pow(&exponent)? * &series)
            }
            Kind::Call(Function::Elementary(function), arguments) => self.elementary(*function, &arguments[0], r, done),
            _ => match as_iterated(&expr.substitute(&self.z, r)?)? {
                Some(sum) if super::singularities::circles(expr, &self.z)?.is_some() => {
                    absolute_sum(&sum).map(|sum| size(&sum))
                }
                _ => Ok(Ball::unbounded(BITS)),
            },
        }
    }

    fn elementary(
        &mut self,
        function: Elementary,
        x: &Expr,
        r: &Expr,
        done: &mut FxHashMap<Expr, Ball>,
    ) -> Result<Ball> {
        let (rest, constant) = self.split(x, r, done)?;
        let at_constant = |function| Ok(constant.apply(function)?.abs());
        let by_addition = |even, odd| -> Result<Ball> {
            let [even, odd]: [Result<Ball>; 2] = [at_constant(even), at_constant(odd)];
            Ok(&(&even? * &rest.apply(Cosh)?) + &(&odd? * &rest.apply(Sinh)?))
        };
        match function {
            _ if self.start(x)?.0 < 0 => Ok(Ball::unbounded(BITS)),
            Exp => (&constant + &rest).apply(Exp),
            Sin => by_addition(Sin, Cos),
            Cos => by_addition(Cos, Sin),
            Sinh => by_addition(Sinh, Cosh),
            Cosh => by_addition(Cosh, Sinh),
            Log => Ok(&at_constant(Log)? - &(&rest.constant(1) - &(&rest / &constant.abs())).apply(Log)?),
            _ if !constant.is_zero() => Ok(Ball::unbounded(BITS)),
            Tan | Tanh if (&Ball::pi(BITS)?.scaled(-1) - &rest).is_positive() => rest.apply(Tan),
            Atan | Atanh => rest.apply(Atanh),
            Asin | Asinh => rest.apply(Asin),
            Acos => Ok(&rest.apply(Asin)? + &at_constant(Acos)?),
            LambertW => Ok((-&rest).apply(LambertW)?.abs()),
            Tan | Tanh | Acosh => Ok(Ball::unbounded(BITS)),
        }
    }
}
