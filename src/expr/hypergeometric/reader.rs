//! Reads a term as a sum of hypergeometric ones, on a stretch where no gamma function meets a pole
//! for the first or the last time.

use rug::Integer;
use rustc_hash::FxHashMap;

use super::monomial::{MOST_DEGREE, Monomial, too_high};
use super::not_hypergeometric;
use super::stretches::Stretch;
use crate::algebra::Dense;
use crate::budget;
use crate::error::{Error, Result};
use crate::expr::coefficients::{coefficients, linear};
use crate::expr::{Constant, Expr, Function, Kind, Symbol};
use crate::number::{Elementary, Number};

/// The most unlike terms that a term may be the sum of.
const MOST_MONOMIALS: usize = 1000;

/// Adds like terms, and drops those that cancel.
pub fn collect(monomials: impl IntoIterator<Item = Monomial>, n: &Symbol) -> Result<Vec<Monomial>> {
    let mut sum = Vec::<Monomial>::new();
    'next: for monomial in monomials {
        for place in 0..sum.len() {
            budget::check()?;
            if sum[place].absorb(&monomial, n)? {
                sum.retain(|monomial| !monomial.is_zero());
                continue 'next;
            }
        }
        sum.push(monomial);
        if sum.len() > MOST_MONOMIALS {
            return Err(Error::too_large("the number of unlike parts of this term"));
        }
    }
    Ok(sum)
}

fn is_pole(gamma_argument: &Expr) -> bool {
    gamma_argument.as_number().is_some_and(|x| x.is_integer() && x.sign().is_le())
}

pub(super) struct TermReader<'a> {
    stretch: &'a Stretch<'a>,
    /// Which of the stretch's interleaved terms is read.
    residue: i64,
    n: &'a Symbol,
    done: FxHashMap<Expr, Vec<Monomial>>,
}

impl<'a> TermReader<'a> {
    pub fn new(stretch: &'a Stretch<'a>, residue: i64) -> Self {
        Self { stretch, residue, n: &stretch.iterated.index, done: FxHashMap::default() }
    }

    /// No monomials stand for zero.
    pub fn read(&mut self, expr: &Expr) -> Result<Vec<Monomial>> {
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        let monomials = budget::deeper(|| self.compute(expr))?;
        self.done.insert(expr.clone(), monomials.clone());
        Ok(monomials)
    }

    fn refusal(&self) -> Error {
        let term = self.stretch.iterated.term.abridged();
        not_hypergeometric(if term.starts_with("this") { "the term".into() } else { format!("the term {term}") })
    }

    fn linear(&self, expr: &Expr) -> Result<(Expr, Expr)> {
        linear(expr, self.n)?.ok_or_else(|| self.refusal())
    }

    fn compute(&mut self, expr: &Expr) -> Result<Vec<Monomial>> {
        let mut monomial = Monomial::new(Expr::int(1));
        match expr.kind() {
            Kind::Number(number) if number.is_zero() => return Ok(Vec::new()),
            Kind::Number(number) => monomial.rational.scale(&number.to_rational()),
            _ if !expr.has(self.n) => monomial.kernel = expr.clone(),
            Kind::Symbol(_) => monomial.rational.include(Dense::linear(1.into(), 0.into()), 1),
            Kind::Sum(terms) => {
                let terms = terms.iter().map(|term| self.read(term)).collect::<Result<Vec<_>>>()?;
                return collect(terms.into_iter().flatten(), self.n);
            }
            Kind::Product(factors) => {
                let factors = factors.iter().map(|factor| self.read(factor)).collect::<Result<Vec<_>>>()?;
                return factors.iter().try_fold(vec![monomial], |product, factor| self.multiply(&product, factor));
            }
            Kind::Power(base, exponent) if let Some(exponent) = exponent.to_i64() => return self.power(base, exponent),
            Kind::Power(base, exponent) if !base.has(self.n) => {
                let (slope, offset) = self.linear(exponent)?;
                if base.is_zero() {
                    return self.read(&base.pow(&offset).map_err(|_| self.stretch.pole(self.residue, &Integer::ZERO))?);
                }
                monomial.kernel = expr.clone();
                monomial.grow(&base.pow(&slope)?)?;
            }
            // A root of an exponential, as in sqrt(2^n).
            Kind::Power(base, exponent)
                if base.factors().iter().all(|factor| factor.base().is_evidently_positive()) =>
            {
                let powers =
                    base.factors().iter().map(Expr::split_power).map(|(base, own)| base.pow(&own.mul(exponent)?));
                return self.read(&Expr::product(powers.collect::<Result<Vec<_>>>()?)?);
            }
            Kind::Call(Function::Elementary(function), arguments) => {
                return self.elementary(expr, *function, &arguments[0]);
            }
            Kind::Call(function, arguments) => return self.gammas(expr, function, arguments),
            _ => return Err(self.refusal()),
        }
        Ok(vec![monomial])
    }

    fn multiply(&self, left: &[Monomial], right: &[Monomial]) -> Result<Vec<Monomial>> {
        let products =
            left.iter().flat_map(|a| right.iter().map(|b| budget::check().and_then(|()| a.clone().times(b, 1))));
        collect(products.collect::<Result<Vec<_>>>()?, self.n)
    }

    fn power(&mut self, base: &Expr, exponent: i64) -> Result<Vec<Monomial>> {
        // The reciprocal of the gamma function is 0 at its poles. A finite sum has no such reading.
        if let Kind::Call(function @ (Function::Gamma | Function::Factorial), arguments) = base.kind()
            && exponent < 0
            && self.stretch.is_of_infinite_range
            && is_pole(&self.linear(&function.gamma_factors(arguments)?[0].0)?.1)
        {
            return Ok(Vec::new());
        }
        let one = Monomial::new(Expr::int(1));
        match &self.read(base)?[..] {
            [] if exponent < 0 => Err(self.stretch.pole(self.residue, &Integer::ZERO)),
            [] => Ok(Vec::new()),
            [only] => {
                for (factor, _) in only.rational.factors().iter().filter(|(_, power)| exponent < 0 && *power > 0) {
                    if let Some(root) = factor.first_natural_root()?.filter(|root| self.stretch.holds(root)) {
                        return Err(self.stretch.pole(self.residue, &root));
                    }
                }
                Ok(vec![one.times(only, exponent)?])
            }
            _ if let Some(mut lower) = coefficients(base, self.n)? => {
                let leading = lower.pop().unwrap_or_else(|| Expr::int(1));
                let lower = lower.iter().map(|coefficient| coefficient.div(&leading)).collect::<Result<_>>()?;
                Ok(vec![one.times(&Monomial { polynomials: vec![(lower, 1)], ..Monomial::new(leading) }, exponent)?])
            }
            several if exponent > 0 => (0..exponent).try_fold(vec![one], |power, _| self.multiply(&power, several)),
            _ => Err(self.refusal()),
        }
    }

    fn elementary(&mut self, call: &Expr, function: Elementary, argument: &Expr) -> Result<Vec<Monomial>> {
        let (slope, offset) = self.linear(argument)?;
        let half_turns = slope.div(&Constant::Pi.into())?;
        match function {
            Elementary::Exp => {
                let mut monomial = Monomial::new(call.clone());
                monomial.grow(&slope.apply(function)?)?;
                Ok(vec![monomial])
            }
            Elementary::Sinh | Elementary::Cosh => {
                let falling = argument.neg()?.apply(Elementary::Exp)?;
                let falling = if function == Elementary::Sinh { falling.neg()? } else { falling };
                self.read(&argument.apply(Elementary::Exp)?.add(&falling)?.scale(&Number::fraction(1, 2))?)
            }
            Elementary::Sin | Elementary::Cos if half_turns.to_i64().is_some() => {
                self.read(&Expr::int(-1).pow(&half_turns.mul(&self.n.clone().into())?)?.mul(&offset.apply(function)?)?)
            }
            _ => Err(self.refusal()),
        }
    }

    fn gammas(&self, call: &Expr, function: &Function, arguments: &[Expr]) -> Result<Vec<Monomial>> {
        let (factors, mut monomial) = (function.gamma_factors(arguments)?, Monomial::new(call.clone()));
        let mut poles = Vec::new();
        for (argument, power) in &factors {
            let (slope, offset) = self.linear(argument)?;
            let slope = slope.to_i64().ok_or_else(|| self.refusal())?;
            if slope.unsigned_abs() > MOST_DEGREE as u64 {
                return Err(too_high());
            }
            for step in slope.min(0)..slope.max(0) {
                monomial.step(slope, &offset.plus(step)?, power * slope.signum() as i32)?;
            }
            if *function == Function::DoubleFactorial {
                monomial.grow(&Expr::int(2).powi(slope)?)?;
            }
            poles.push(if is_pole(&offset) { *power } else { 0 });
        }
        match poles.iter().sum::<i32>() {
            _ if factors.is_empty() => Err(self.refusal()),
            _ if *function == Function::Binomial && poles[1] != 0 => Ok(Vec::new()),
            ..0 => Ok(Vec::new()),
            0 => Ok(vec![monomial]),
            1.. => Err(self.stretch.pole(self.residue, &Integer::ZERO)),
        }
    }
}
