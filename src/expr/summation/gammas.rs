//! Factorials, binomials and products as kernels, with the values that Ser gives them at negative integers.
//!
//! An atom is a Pochhammer symbol whose number of factors is a primitive form that is large in the region. It starts
//! at 1, which makes it a factorial, or at a constant that is not whole and whose whole part is 0.

use super::reader::{FormulaReader, constant, few_steps};
use super::region::Line;
use super::term::{Combination, Kernel};
use crate::algebra::{Polynomial, RationalFunction};
use crate::error::{Error, Fault, Result};
use crate::expr::algebraic::var_of;
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Iterated, Recurrent, StepRule};
use crate::number::Number;

pub(super) fn pochhammer(first: &Expr, count: &Expr) -> Result<Expr> {
    if first.is_one() {
        return Expr::call(Function::Factorial, vec![count.clone()]);
    }
    Expr::call(Function::Pochhammer, vec![first.clone(), count.clone()])
}

impl FormulaReader<'_> {
    pub(super) fn gammas(&mut self, function: &Function, arguments: &[Expr]) -> Result<Option<Combination>> {
        match (function, arguments) {
            (Function::Pochhammer, [first, count]) if let Some(count) = self.whole(count)? => {
                self.rising(first, &count)
            }
            (Function::Binomial, [top, lower]) => self.binomial(top, lower),
            (Function::DoubleFactorial, [x]) => self.double_factorial(x),
            (Function::Gamma | Function::Factorial | Function::Pochhammer, _) => {
                self.gamma_quotient(function, arguments)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn whole(&self, expr: &Expr) -> Result<Option<Line>> {
        Ok(self.region.line(expr)?.filter(Line::is_whole))
    }

    fn binomial(&mut self, top: &Expr, lower: &Expr) -> Result<Option<Combination>> {
        // Below a negative top, the value at whole numbers is not the limit of those nearby.
        if self.ledger.has_natural(lower) {
            match self.region.split(top)? {
                Some((line, rest)) if self.ledger.is_natural(&rest) => self.region.require(&line)?,
                Some((_, rest)) if rest.symbols().iter().any(|it| !self.ledger.has_natural(&it.clone().into())) => {}
                _ => return Ok(None),
            }
        }
        // For the same reason, it is symmetric only if `lower` is never whole.
        let is_never_whole = self.region.split(lower)?.is_some_and(|(line, rest)| line.is_whole() && !rest.is_zero());
        let Some(count) = self.whole(lower)?.or(self.whole(&top.sub(lower)?)?.filter(|_| is_never_whole)) else {
            return self.gamma_quotient(&Function::Binomial, &[top.clone(), lower.clone()]);
        };
        if !self.region.is_natural(&count) {
            return Ok(Some(Combination::ZERO));
        }
        let sign = self.sign(&count)?;
        let Some(falling) = self.rising(&top.neg()?, &count)? else { return Ok(None) };
        let divisor = self.factorial(&count)?;
        self.quotient(&falling.mul(&sign)?, &divisor)
    }

    fn double_factorial(&mut self, x: &Expr) -> Result<Option<Combination>> {
        let Some(line) = self.whole(x)? else { return Ok(None) };
        let half = line.scale(&Number::fraction(1, 2));
        let count = half.with_offset(half.offset.ceil());
        if !count.is_whole() {
            return Ok(None);
        }
        let (first, count) =
            (if half.is_whole() { Expr::int(1) } else { Expr::fraction(1, 2) }, self.region.written(&count)?);
        self.product(&[Expr::int(2).pow(&count)?, pochhammer(&first, &count)?]).map(Some)
    }

    fn gamma_quotient(&mut self, function: &Function, arguments: &[Expr]) -> Result<Option<Combination>> {
        let mut product = Combination::one();
        for (argument, power) in function.gamma_factors(arguments)? {
            let Some((line, rest)) = self.region.split(&argument)?.filter(|(line, _)| line.is_whole()) else {
                return Ok(None);
            };
            let gamma = if rest.is_zero() {
                self.factorial(&line.plus(-1))?
            } else {
                self.generic(&rest, &line)?.scale(&constant(&Expr::call(Function::Gamma, vec![rest])?)?)?
            };
            let Some(power) = self.power(&gamma, power.into())? else { return Ok(None) };
            product = product.mul(&power)?;
        }
        Ok(Some(product))
    }

    /// `first (first + 1) ···`
    fn rising(&mut self, first: &Expr, count: &Line) -> Result<Option<Combination>> {
        if count.is_constant() {
            return self.written_out(first, few_steps(&count.offset)?).map(Some);
        }
        let Some((line, rest)) = self.region.split(first)?.filter(|(line, _)| line.is_whole()) else { return Ok(None) };
        let end = line.add(count);
        let (numer, denom) = if !rest.is_zero() {
            (self.generic(&rest, &end)?, self.generic(&rest, &line)?)
        } else if self.region.is_natural(&line.plus(-1)) {
            (self.factorial(&end.plus(-1))?, self.factorial(&line.plus(-1))?)
        } else if self.region.is_natural(&end.plus(-1)) {
            return Ok(Some(Combination::ZERO));
        } else {
            (self.factorial(&line.neg())?.mul(&self.sign(count)?)?, self.factorial(&end.neg())?)
        };
        self.quotient(&numer, &denom)
    }

    fn written_out(&mut self, first: &Expr, count: i64) -> Result<Combination> {
        let mut product = Combination::one();
        for step in count.min(0)..count.max(0) {
            let factor = self.read(&first.plus(step)?)?;
            let power = self.power(&factor, count.signum())?.ok_or_else(|| super::not_holonomic(first))?;
            product = product.mul(&power)?;
        }
        Ok(product)
    }

    fn raised(&self, base: i64, exponent: &Line) -> Result<Combination> {
        let slopes: Vec<_> = exponent.slopes().iter().cloned().map(Expr::from).collect();
        self.geometric(&slopes, &exponent.offset.clone().into(), |exponent| Expr::int(base).pow(exponent))
    }

    fn sign(&self, exponent: &Line) -> Result<Combination> {
        self.raised(-1, exponent)
    }

    fn factorial(&mut self, line: &Line) -> Result<Combination> {
        let written = self.region.written(line)?;
        if line.is_constant() {
            return Ok(constant(&pochhammer(&Expr::int(1), &written)?)?.into());
        } else if !self.region.is_natural(line) {
            return Err(Error::new(Fault::Pole, format!("({written})! is at a pole: {written} becomes negative")));
        }
        self.region.require(&line.with_offset(Number::ZERO))?;
        self.generic(&Expr::int(1), line)
    }

    /// A Pochhammer symbol that starts as an atom does.
    fn generic(&mut self, first: &Expr, count: &Line) -> Result<Combination> {
        let bare = count.with_offset(Number::ZERO);
        let tail = self.written_out(&first.add(&self.region.written(&bare)?)?, few_steps(&count.offset)?)?;
        if bare.is_constant() {
            return Ok(tail);
        } else if self.region.sign(&bare).is_lt() {
            let mirrored = pochhammer(&first.neg()?.plus(1)?, &self.region.written(&bare.neg())?)?;
            return self.read(&mirrored.powi(-1)?)?.mul(&self.sign(&bare)?)?.mul(&tail);
        }
        // Gauss's multiplication formula.
        let parts = few_steps(&bare.content())?;
        let count = self.region.written(&bare.scale(&Number::fraction(1, parts)))?;
        (0..parts).try_fold(tail.mul(&self.raised(parts, &bare)?)?, |product, part| {
            let first = first.plus(part)?.scale(&Number::fraction(1, parts))?;
            product.mul(&Kernel::of(pochhammer(&first, &count)?).into())
        })
    }

    /// A product of rational functions of its index.
    pub(super) fn iterated_product(&mut self, product: &Iterated) -> Result<Option<Combination>> {
        let Iterated { index, term, from, to: Some(to), .. } = product else { return Ok(None) };
        let count = to.sub(from)?.plus(1)?;
        let Some(length) = self.whole(&count)? else { return Ok(None) };
        if !self.region.is_natural(&length) {
            return Ok(Some(Combination::one()));
        }
        let (k, function) = (var_of(index)?, RationalFunction::of(&term.normal()?)?.factored()?);
        let hides_index = |factor: &Polynomial| {
            factor.vars().into_iter().any(|var| *var != k && var.origin().is_some_and(|atom: &Expr| atom.has(index)))
        };
        let mut factors = Vec::new();
        for (factor, power) in function.powers().iter().chain([&(function.rest().clone(), 1)]) {
            let (polynomial, written) = (factor.over_fractions(&k)?, Expr::from_polynomial(factor)?);
            let leading = Expr::from_scalar(&polynomial.leading())?.pow(&count)?;
            let whole = match polynomial.degree() {
                _ if hides_index(factor) => return Ok(None),
                0 => leading,
                1 => leading.mul(&Expr::call(
                    Function::Pochhammer,
                    vec![from.add(&Expr::from_scalar(&polynomial.monic()?.coefficient(0))?)?, count.clone()],
                )?)?,
                _ if self.region.varies(&written) || factor.has_roots() || from.to_i64().is_none() => return Ok(None),
                _ => {
                    let m = Expr::from(StepRule::index());
                    let step = vec![written.substitute(index, &m.plus(1)?)?];
                    let rule =
                        StepRule::new(StepRule::index(), step, Expr::int(0), from.to_i64().map(|from| from - 1))?;
                    let formula = Iterated { term: written, to: Some(m), ..product.clone() }.build()?;
                    Recurrent::auxiliary(Origin::Formula(formula), rule).at(to)?
                }
            };
            factors.push(whole.powi((*power).into())?);
        }
        self.product(&factors).map(Some)
    }
}
