//! Sums, and formulas that depend on a residue, as sequences with a rule.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::reader::FormulaReader;
use super::relation::SumRelation;
use super::term::{Combination, Kernel, factors_of};
use crate::error::{Attempt, Error, Result};
use crate::expr::coefficients::coefficients;
use crate::expr::hypergeometric::{stepping_arguments, without_rounding};
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Iterated, Kind, Recurrent, StepRule, Symbol};
use crate::number::Number;

const HIGHEST_ORDER: usize = 12;
/// The most sums in several variables that no relation is found among.
const MOST_UNRELATED: usize = 10;
pub(super) const LONGEST_PERIOD: i64 = 60;

/// A relation that was proved: among which sums, in which variables, and from where on.
pub(super) struct Lemma {
    pub sums: Vec<Iterated>,
    pub relation: SumRelation,
    pub region: super::region::Region,
}

/// What all readers of one question share.
#[derive(Default)]
pub(super) struct Ledger {
    /// The parameters that stand for whole numbers from 0 on.
    naturals: Vec<Symbol>,
    /// Each sum in one variable, in terms of sequences, and from where on that is right.
    known: RefCell<FxHashMap<Expr, (Expr, Option<i64>)>>,
    /// The sums that have a rule of their own, with its variable.
    ruled: RefCell<Vec<(Iterated, Symbol, Rc<Recurrent>)>>,
    pub lemmas: RefCell<Vec<Lemma>>,
}

impl Ledger {
    pub fn new(naturals: Vec<Symbol>) -> Self {
        Self { naturals, ..Self::default() }
    }

    pub fn has_natural(&self, expr: &Expr) -> bool {
        self.naturals.iter().any(|symbol| expr.has(symbol))
    }

    /// Whether a constant is evidently one of 0, 1, 2, ...
    pub fn is_natural(&self, constant: &Expr) -> bool {
        constant.terms().iter().map(Expr::split_coefficient).all(|(number, factors)| {
            let is_natural = |factor: &Expr| factor.as_symbol().is_some_and(|symbol| self.naturals.contains(symbol));
            number.is_integer() && !number.is_negative() && factors.iter().all(is_natural)
        })
    }

    /// The sequence with the values of a formula in n at `stride*n + offset`, and zeros between.
    pub fn spread(&self, formula: &Expr, n: &Symbol, stride: i64, offset: i64) -> Result<Rc<Recurrent>> {
        let mut reader = FormulaReader::new(self, n)?;
        let read = reader.read(formula)?;
        let (operator, start) = reader.annihilator(&read)?;
        let m = Expr::from(StepRule::index()).plus(-offset)?.scale(&Number::fraction(1, stride))?;
        let rule = StepRule::of_operator(&operator, start)?.at(&m)?;
        let spaced =
            rule.coefficients.iter().flat_map(|c| [vec![c.clone()], vec![Expr::int(0); stride as usize - 1]].concat());
        let start = rule.start.map(|start| stride * (start - 1) + offset + 1);
        let rule = StepRule { coefficients: spaced.collect(), start, ..rule };
        Ok(Recurrent::auxiliary(Origin::Spread { formula: formula.clone(), variable: n.clone(), stride, offset }, rule))
    }
}

/// The least stride of n that takes the fractions out of the slopes where they matter.
pub(super) fn period(expr: &Expr, n: &Symbol) -> Result<i64> {
    let mut period = rug::Integer::from(1);
    for part in expr.parts().into_iter().filter(|part| part.has(n)) {
        let arguments = match part.kind() {
            Kind::Power(base, exponent) if base.has_minus_sign() => vec![exponent.clone()],
            Kind::Call(Function::Elementary(_), _) => Vec::new(),
            _ => stepping_arguments(part)?,
        };
        for argument in arguments {
            let slopes = coefficients(&argument, n)?.unwrap_or_default();
            slopes.iter().skip(1).filter_map(Expr::as_number).for_each(|slope| period.lcm_mut(&slope.denom()));
        }
    }
    period
        .to_i64()
        .filter(|&period| period <= LONGEST_PERIOD)
        .ok_or_else(|| Error::too_large("the period of this formula"))
}

/// The same, apart from roundings that are only added and multiplied.
fn inner_period(expr: &Expr, n: &Symbol) -> Result<i64> {
    match expr.kind() {
        Kind::Sum(parts) | Kind::Product(parts) => {
            parts.iter().try_fold(1, |longest, part| Ok(inner_period(part, n)?.max(longest)))
        }
        Kind::Power(base, exponent) if exponent.to_i64() > Some(0) => inner_period(base, n),
        Kind::Call(Function::Floor | Function::Ceil | Function::Mod, x) if x[0].is_polynomial() => Ok(1),
        _ => period(expr, n),
    }
}

pub(super) fn without_roundings(expr: &Expr, n: &Symbol) -> Result<Expr> {
    expr.transform(&|part| without_rounding(part, n))
}

/// A formula that differs from a bound by a bounded amount.
pub(super) fn unrounded(bound: &Expr) -> Result<Expr> {
    bound.transform(&|part| match part.kind() {
        Kind::Call(Function::Floor | Function::Ceil, x) => Ok(x[0].clone()),
        _ => Ok(part),
    })
}

/// The formula at `stride*n + offset`.
pub(super) fn section(expr: &Expr, n: &Symbol, stride: i64, offset: i64) -> Result<Expr> {
    without_roundings(&expr.substitute(n, &Expr::from(n.clone()).scale(&stride.into())?.plus(offset)?)?, n)
}

fn map_sum(sum: &Iterated, change: impl Fn(&Expr) -> Result<Expr>) -> Result<Iterated> {
    let to = sum.to.as_ref().map(&change).transpose()?;
    Ok(Iterated { term: change(&sum.term)?, from: change(&sum.from)?, to, ..sum.clone() })
}

fn shifted(sum: &Iterated, n: &Symbol, by: usize) -> Result<Iterated> {
    map_sum(sum, |part| part.substitute(n, &Expr::from(n.clone()).plus(by as i64)?))
}

impl FormulaReader<'_> {
    /// The variable of a formula that has only one.
    fn only_variable(&self, expr: &Expr) -> Option<Symbol> {
        let mut own = self.region.variables.iter().filter(|variable| expr.has(&variable.symbol));
        own.next().filter(|_| own.next().is_none()).map(|variable| variable.symbol.clone())
    }

    /// A part with floors or fractional slopes, as the sum of its values on each residue class.
    pub(super) fn by_residues(&mut self, part: &Expr) -> Result<Option<Combination>> {
        let Some(n) = self.only_variable(part).filter(|_| !matches!(part.kind(), Kind::Sum(_))) else {
            return Ok(None);
        };
        let stride = period(part, &n)?;
        if stride == 1 {
            return Ok(None);
        }
        let class =
            |offset| self.ledger.spread(&section(part, &n, stride, offset)?, &n, stride, offset)?.at(&n.clone().into());
        let Some(classes) = (0..stride).map(class).collect::<Result<Vec<_>>>().attempt()? else { return Ok(None) };
        self.read(&Expr::sum(classes)?).map(Some)
    }

    pub(super) fn sum(&mut self, expr: &Expr, sum: &Iterated) -> Result<Combination> {
        if let Some(plainer) = self.with_whole_bounds(sum)? {
            return self.read(&plainer);
        } else if let (from, Some(to)) = self.edges(sum)?
            && self.region.sign(&to.sub(&from)).is_lt()
        {
            let span = sum.to.as_ref().map_or(Ok(None), |to| self.whole(&sum.from.sub(to)?))?;
            return self
                .region
                .require(&span.ok_or_else(|| super::not_holonomic(expr))?.plus(-1))
                .map(|()| Combination::ZERO);
        } else if let Some((to, from)) = sum.to.as_ref().zip(sum.from.to_i64())
            && !self.region.varies(&sum.term)
            && self.region.split(to)?.is_some()
        {
            return self.read(&partial_sums(sum, from)?.at(to)?);
        }
        let Some(n) = self.only_variable(expr) else { return self.sum_in_several(expr, sum) };
        let known = self.ledger.known.borrow().get(expr).cloned();
        let (formula, start) = match known {
            Some(known) => known,
            None => self.ledger.sum_in_one(expr, sum, &n)?,
        };
        self.ledger.known.borrow_mut().insert(expr.clone(), (formula.clone(), start));
        if let Some(line) = self.whole(&n.into())?.zip(start).map(|(line, start)| line.plus(-start)) {
            self.region.require(&line)?;
        }
        self.read(&formula)
    }

    /// The same sum with whole bounds and whole slopes in its index, unless it has them.
    fn with_whole_bounds(&self, sum: &Iterated) -> Result<Option<Expr>> {
        let is_whole = |bound: &Expr| {
            let is_rounded = |part: &Expr| matches!(part.kind(), Kind::Call(Function::Floor | Function::Ceil, _));
            bound.terms().iter().map(Expr::split_coefficient).all(|(number, factors)| {
                let is_variable = |factor: &Expr| factor.as_symbol().is_some() && self.region.varies(factor);
                number.is_integer() && factors.iter().all(|factor| is_rounded(factor) || is_variable(factor))
            })
        };
        let rounded = |function, x: &Expr| Expr::call(function, vec![x.clone()]);
        let (k, index) = (&sum.index, Expr::from(sum.index.clone()));
        if !is_whole(&sum.from) {
            let to = sum.to.as_ref().map(|to| to.sub(&sum.from)).transpose()?;
            let term = sum.term.substitute(k, &index.add(&sum.from)?)?;
            return Iterated { term, from: Expr::int(0), to, ..sum.clone() }.build().map(Some);
        } else if let Some(to) = sum.to.as_ref().filter(|to| !is_whole(to) && !self.ledger.has_natural(to)) {
            return Iterated { to: Some(rounded(Function::Floor, to)?), ..sum.clone() }.build().map(Some);
        }
        let stride = if self.region.varies(&sum.term) { inner_period(&sum.term, k)? } else { 1 };
        let class = |offset: i64| {
            let bound =
                |function, bound: &Expr| rounded(function, &bound.plus(-offset)?.scale(&Number::fraction(1, stride))?);
            let to = sum.to.as_ref().map(|to| bound(Function::Floor, to)).transpose()?;
            let (term, from) = (section(&sum.term, k, stride, offset)?, bound(Function::Ceil, &sum.from)?);
            Iterated { term, from, to, ..sum.clone() }.build()
        };
        (stride > 1).then(|| Expr::sum((0..stride).map(class).collect::<Result<Vec<_>>>()?)).transpose()
    }

    /// It becomes an atom unless it is related to those that are. Only finitely many of its shifts can fail to be.
    fn sum_in_several(&mut self, expr: &Expr, sum: &Iterated) -> Result<Combination> {
        let (mut atoms, mut sums) = (Vec::new(), Vec::new());
        for atom in &self.sums {
            if let Kind::Iterated(other) = atom.kind()
                && let Some(other) = self.alongside(other, sum)?
            {
                atoms.push(atom.clone());
                sums.push(other);
            }
        }
        sums.push(sum.clone());
        let Some(relation) = self.relate(&sums)? else {
            if atoms.len() == MOST_UNRELATED {
                return Err(Error::undecided(format_args!("which recurrences {} follows", expr.abridged())));
            }
            self.sums.push(expr.clone());
            return Ok(Kernel::of(expr.clone()).into());
        };
        let value = solved(&relation, &atoms)?;
        self.ledger.lemmas.borrow_mut().push(Lemma { sums, relation, region: self.region.clone() });
        self.read(&value)
    }

    /// A sum with the index of another, if their bounds differ by constants.
    fn alongside(&self, sum: &Iterated, other: &Iterated) -> Result<Option<Iterated>> {
        let is_near = |a: &Expr, b: &Expr| a.sub(b).is_ok_and(|gap| gap.to_i64().is_some());
        let ends_near = sum.to.as_ref().zip(other.to.as_ref()).map_or(sum.to == other.to, |(a, b)| is_near(a, b));
        if !is_near(&sum.from, &other.from) || !ends_near {
            return Ok(None);
        }
        let (index, term) = (other.index.clone(), sum.term.substitute(&sum.index, &other.index.clone().into())?);
        Ok(Some(Iterated { index, term, ..sum.clone() }))
    }
}

/// The last sum of a relation, where these stand for the others.
fn solved(relation: &SumRelation, others: &[Expr]) -> Result<Expr> {
    let products = relation
        .multipliers
        .iter()
        .zip(others)
        .map(|(multiplier, other)| Expr::product(factors_of(multiplier)?)?.mul(other));
    relation.value.sub(&Expr::sum(products.collect::<Result<Vec<_>>>()?)?)
}

/// The sequence of the sums up to each index.
fn partial_sums(sum: &Iterated, from: i64) -> Result<Rc<Recurrent>> {
    let m = Expr::from(StepRule::index());
    let next = sum.term.substitute(&sum.index, &m.plus(1)?)?;
    let rule = StepRule::new(StepRule::index(), vec![Expr::int(1)], next, Some(from.saturating_sub(1)))?;
    Ok(Recurrent::auxiliary(Origin::Formula(Iterated { to: Some(m), ..sum.clone() }.build()?), rule))
}

impl Ledger {
    /// Zeilberger's search: a relation among more and more shifts of the sum.
    fn sum_in_one(&self, expr: &Expr, sum: &Iterated, n: &Symbol) -> Result<(Expr, Option<i64>)> {
        if let Some(found) = self.by_an_earlier_sum(sum, n)? {
            return Ok(found);
        }
        for order in 0..=HIGHEST_ORDER {
            let sums = (0..=order).map(|by| shifted(sum, n, by)).collect::<Result<Vec<_>>>()?;
            let mut reader = FormulaReader::new(self, n)?;
            let Some(relation) = reader.relate(&sums)? else { continue };
            let lower =
                relation.multipliers[..order].iter().map(|multiplier| Expr::product(factors_of(&multiplier.neg()?)?));
            let start = Some(reader.region.start(0)?);
            let rule = StepRule::new(n.clone(), lower.collect::<Result<_>>()?, relation.value.clone(), start)?;
            let sequence = Recurrent::auxiliary(Origin::Formula(expr.clone()), rule);
            self.lemmas.borrow_mut().push(Lemma { sums, relation, region: reader.region });
            self.ruled.borrow_mut().push((sum.clone(), n.clone(), sequence.clone()));
            return Ok((sequence.at(&n.clone().into())?, None));
        }
        Err(Error::undecided(format_args!(
            "{} has no recurrence up to order {HIGHEST_ORDER} that Ser finds",
            expr.abridged()
        )))
    }

    /// A sum with the kernels of an earlier one is often a combination of its shifts, and needs no rule of its own.
    fn by_an_earlier_sum(&self, sum: &Iterated, n: &Symbol) -> Result<Option<(Expr, Option<i64>)>> {
        let earlier = self.ruled.borrow().clone();
        for (other, _, sequence) in earlier.iter().filter(|(_, variable, _)| variable == n) {
            let (mut reader, variable) = (FormulaReader::new(self, n)?, Expr::from(n.clone()));
            let Some(other) = reader.alongside(other, sum)? else { continue };
            let order = sequence.rule(std::slice::from_ref(&variable))?.coefficients.len();
            let sums =
                (0..order).map(|by| shifted(&other, n, by)).chain([Ok(sum.clone())]).collect::<Result<Vec<_>>>()?;
            if let Some(relation) = reader.relate(&sums).attempt()?.flatten() {
                let terms = (0..order).map(|by| sequence.at(&variable.plus(by as i64)?)).collect::<Result<Vec<_>>>()?;
                let found = (solved(&relation, &terms)?, Some(reader.region.start(0)?));
                self.lemmas.borrow_mut().push(Lemma { sums, relation, region: reader.region });
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
