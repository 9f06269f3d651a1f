//! From a closed form to its series, with a series in place of each of some symbols.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::operations::{infinite, power};
use super::{Centre, Outline};
use crate::algebra::Scalar;
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Attempt, Error, Result};
use crate::expr::{Constant, Expr, Function, Iterated, Kind, Symbol, numeric};
use crate::number::{Elementary, Number, gcd};
use crate::series::{Constants, OrderBound, Series, Supplier, Terms};

/// The largest d for which a formula is expanded in the d-th root of its variable.
const MOST_RAMIFIED: i64 = 60;

/// Closed forms name the constants that series need.
pub(super) struct Names;

impl Constants for Names {
    fn apply(&self, function: Elementary, argument: &Scalar) -> Result<Scalar> {
        Expr::from_scalar(argument)?.apply(function)?.normal()
    }

    fn power(&self, base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        Expr::from_scalar(base)?.pow(&Expr::from_scalar(exponent)?)?.normal()
    }
}

pub(super) fn about(expr: &Expr, variable: &Symbol, centre: &Centre) -> Result<Series> {
    if *centre == Centre::default()
        && expr.is_shared_polynomial()
        && let Some(terms) = expr.polynomial_terms(variable)?
    {
        return Ok(Series::polynomial(terms));
    }
    let argument = match centre {
        Centre::At(point) => {
            Series::variable().add(&Series::constant(super::Expansion::as_coefficient(point, variable)?))?
        }
        Centre::Infinity => Series::monomial(Scalar::ONE, -1)?,
    };
    let with = |argument| Expander {
        one_sided: *centre == Centre::Infinity,
        ..Expander::new(vec![(variable.clone(), argument)])
    };
    let mut expander = with(argument.clone());
    match expander.ramification(expr)? {
        1 => expander.expand(expr),
        // Roots of the variable may cancel, as in cos(sqrt(z)).
        degree => Ok(with(argument.stretch(degree)?).expand(expr)?.unstretch(degree)),
    }
}

#[derive(Clone)]
pub(super) struct Expander {
    bindings: Vec<(Symbol, Series)>,
    /// Whether the variable of the series is known to be positive.
    one_sided: bool,
    done: FxHashMap<Expr, Series>,
}

impl Expander {
    pub fn new(bindings: Vec<(Symbol, Series)>) -> Self {
        Self { bindings, one_sided: false, done: FxHashMap::default() }
    }

    pub fn varies(&self, expr: &Expr) -> bool {
        self.bindings.iter().any(|(symbol, _)| expr.has(symbol))
    }

    /// The powers in `expr` other than whole positive ones, each as its exponent and the order of
    /// its base, where that can be found.
    pub fn singular_powers(
        &mut self,
        expr: &Expr,
        matters: impl Fn(&Number) -> bool,
    ) -> Result<Vec<(Number, Option<i64>)>> {
        let mut powers = Vec::new();
        for part in expr.parts() {
            if let Kind::Power(base, exponent) = part.kind()
                && let Some(exponent) = exponent.as_number().filter(|exponent| matters(exponent))
                && self.varies(base)
                && !base.has_index()
            {
                powers
                    .push((exponent.clone(), self.expand(base).and_then(|base| base.valuation()).attempt()?.flatten()));
            }
        }
        Ok(powers)
    }

    fn ramification(&mut self, expr: &Expr) -> Result<i64> {
        let powers = self.singular_powers(expr, |exponent| matches!(exponent, Number::Ratio(_)))?;
        let degrees =
            powers.iter().filter_map(|(exponent, order)| (exponent * &Number::Small((*order)?)).denom().to_i64());
        let lcm = |a: i64, b: i64| a / gcd(a as u64, b as u64) as i64 * b;
        Ok(degrees.filter(|&degree| degree <= MOST_RAMIFIED).fold(1, |a, b| lcm(a, b).min(MOST_RAMIFIED)))
    }

    pub fn expand(&mut self, expr: &Expr) -> Result<Series> {
        if !self.varies(expr) {
            return expr.normal().map(Series::constant);
        } else if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        let series = budget::deeper(|| self.compute(expr))?.normalised();
        self.done.insert(expr.clone(), series.clone());
        Ok(series)
    }

    /// As [`Self::expand`] for an operand of what is being expanded, which is not kept if nothing else has it.
    fn operand(&mut self, expr: &Expr) -> Result<Series> {
        if expr.is_shared() || !self.varies(expr) { self.expand(expr) } else { budget::deeper(|| self.compute(expr)) }
    }

    fn compute(&mut self, expr: &Expr) -> Result<Series> {
        match expr.kind() {
            Kind::Sum(terms) => Series::sum(&terms.iter().map(|term| self.operand(term)).collect::<Result<Vec<_>>>()?),
            Kind::Product(factors) => self.product(factors),
            Kind::Power(base, exponent) => power(&self.expand(base)?, &self.expand(exponent)?),
            Kind::Call(function, arguments) => self.call(expr, function, arguments),
            Kind::Iterated(iterated) if iterated.to.is_none() && iterated.from.is_constant() => self.infinite(iterated),
            Kind::Iterated(_) => Err(Error::domain("a sum or a product with symbolic bounds has no series")),
            _ => {
                let binding = self.bindings.iter().find(|(symbol, _)| expr.has(symbol));
                Ok(binding.map_or_else(Series::variable, |(_, series)| series.clone()))
            }
        }
    }

    /// One division serves for all the divisors, and the rational factors meet first.
    fn product(&mut self, factors: &[Expr]) -> Result<Series> {
        let one = Series::constant(Scalar::ONE);
        let (mut rational, mut numer, mut denom) = (one.clone(), one.clone(), one);
        for factor in factors {
            let divides = self.varies(factor) && factor.split_power().1.to_i64().is_some_and(|exponent| exponent < 0);
            let series = if divides { self.expand(&factor.powi(-1)?)? } else { self.operand(factor)? };
            match (series.as_ratio().is_some(), divides) {
                (true, true) => rational = rational.div(&series)?,
                (true, false) => rational = rational.mul(&series)?,
                (false, true) => denom = denom.mul(&series)?,
                (false, false) => numer = numer.mul(&series)?,
            }
        }
        numer.div(&denom)?.mul(&rational)
    }

    fn call(&mut self, call: &Expr, function: &Function, arguments: &[Expr]) -> Result<Series> {
        match (function, arguments) {
            (Function::Elementary(Elementary::Atan), [argument]) if self.one_sided => {
                Ok(Series::deferred([&self.expand(argument)?], |[x]| arctangent_from_the_right(x)))
            }
            (Function::Elementary(function), [argument]) => self.expand(argument)?.apply(*function, &Names),
            (Function::Abs, [argument]) => {
                let one_sided = self.one_sided;
                Ok(Series::deferred([&self.expand(argument)?], move |[x]| match leading_sign(x)? {
                    (order, sign) if one_sided || order % 2 == 0 => x.scale(&sign.into()),
                    _ => Err(Error::domain("abs has no series where its argument changes sign")),
                }))
            }
            (Function::Mod, [argument, modulus]) if let Some(modulus) = modulus.as_number() => {
                self.expand(argument)?.modulo(modulus)
            }
            (Function::Gamma, [argument]) => Ok(Series::deferred([&self.expand(argument)?], |[x]| gamma(x))),
            (Function::Factorial, [argument]) => self.expand(&Expr::call(Function::Gamma, vec![argument.plus(1)?])?),
            (Function::Binomial | Function::Pochhammer, [_, count])
                if count.to_i64().is_some() && call.expand()? != *call =>
            {
                self.expand(&call.expand()?)
            }
            (Function::Hypergeometric(upper), [parameters @ .., argument])
                if !parameters.iter().any(|p| self.varies(p)) =>
            {
                let mut parameters = parameters.iter().map(Expr::normal).collect::<Result<Vec<_>>>()?;
                let lower = parameters.split_off(*upper);
                Series::hypergeometric(parameters, lower).compose(&self.expand(argument)?)
            }
            _ => Err(Error::not_supported(format_args!("the series of {}", call.abridged()))),
        }
    }

    fn infinite(&mut self, iterated: &Iterated) -> Result<Series> {
        if let Some(product) = self.binomials(iterated)? {
            return Ok(product);
        }
        // What does not change with the index is expanded once for all terms.
        for part in iterated.term.parts().into_iter().filter(|part| !part.has_index()) {
            self.expand(part).attempt()?;
        }
        let whole =
            infinite(iterated.operation, Rc::new(Instances { iterated: iterated.clone(), shared: self.clone() }));
        iterated.term.parts().into_iter().try_fold(whole, |whole, part| match part.kind() {
            Kind::Call(Function::Mod, arguments) if self.varies(part) => match arguments[1].as_number() {
                Some(modulus) if whole.modulus().is_none() => whole.modulo(modulus),
                _ => Ok(whole),
            },
            _ => Ok(whole),
        })
    }
}

struct Instances {
    iterated: Iterated,
    shared: Expander,
}

impl Supplier<Series> for Instances {
    fn call(&self, index: i64) -> Result<Series> {
        let mut expander = self.shared.clone();
        expander.expand(&self.iterated.term_at(index)?)
    }
}

impl Terms for Instances {
    fn order_bound(&self) -> Result<Option<OrderBound>> {
        let [(variable, argument)] = self.shared.bindings.as_slice() else { return Ok(None) };
        Ok(Outline::from(self.iterated.clone()).bound(variable, argument))
    }
}

impl Trace for Instances {
    fn trace(&self, tracer: &mut Tracer) {
        let shared = &self.shared;
        shared
            .done
            .values()
            .chain(shared.bindings.iter().map(|(_, series)| series))
            .for_each(|series| series.trace(tracer));
    }
}

/// The order of the first term, and the sign of its coefficient.
fn leading_sign(x: &Series) -> Result<(i64, i64)> {
    let Some(order) = x.valuation()? else { return Ok((0, 0)) };
    Ok((order, numeric::sign(&Expr::from_scalar(&x.coefficient(order)?)?)? as i64))
}

fn arctangent_from_the_right(x: &Series) -> Result<Series> {
    if x.valuation()? >= Some(0) || x.is_plain_zero() {
        return x.apply(Elementary::Atan, &Names);
    }
    let limit = Expr::from(Constant::Pi).scale(&Number::fraction(leading_sign(x)?.1, 2))?;
    Series::constant(limit.normal()?).sub(&x.recip()?.apply(Elementary::Atan, &Names)?)
}

/// The coefficients of `log(gamma(1 + z))`.
struct LogGamma;

impl Supplier<Scalar> for LogGamma {
    fn call(&self, n: i64) -> Result<Scalar> {
        let value = match n {
            0 => return Ok(Scalar::ZERO),
            1 => Constant::EulerGamma.into(),
            _ => Expr::call(Function::Zeta, vec![Expr::int(n)])?,
        };
        value.scale(&Number::fraction(1 - n % 2 * 2, n))?.normal()
    }
}

impl Trace for LogGamma {
    fn trace(&self, _: &mut Tracer) {}
}

fn gamma(x: &Series) -> Result<Series> {
    let centre = x.coefficient(0)?.to_i64().filter(|centre| centre.unsigned_abs() <= 1000);
    let centre =
        centre.ok_or_else(|| Error::not_supported("the series of gamma at a point that is not a small integer"))?;
    let offset = |by: i64| x.sub(&Series::constant(by.into()));
    let at_one = Series::generated(Rc::new(LogGamma)).compose(&offset(centre)?)?.apply(Elementary::Exp, &Names)?;
    let raised = (1..centre).try_fold(at_one, |gamma, step| gamma.mul(&offset(step)?))?;
    (centre..=0).try_fold(raised, |gamma, step| gamma.div(&offset(step)?))
}
