//! Definitions that are linear in the series that they define, with derivatives and integrals, and with algebraic
//! coefficients. Euclid's algorithm on operators eliminates all unknowns but one (Abramov and Zima, "A universal
//! program to uncouple linear systems").

use std::collections::BTreeMap;

use super::algebraic::Aspect;
use super::graph::Making;
use super::tower::variable;
use super::{Derivation, no_equation};
use crate::algebra::{Dense, Ring, Scalar};
use crate::budget;
use crate::error::{Attempt, Result};
use crate::holonomic::curve::FunctionField;
use crate::holonomic::module::Coordinates;
use crate::holonomic::{Action, OreOperator};

/// A derivative of the series at a place.
type Unknown = (usize, usize);

/// The series 1.
const ONE: Unknown = (usize::MAX, 0);

/// The derivative of an unknown, or else 0, is a sum of unknowns with algebraic factors.
struct LinearRelation {
    derivative_of: Option<Unknown>,
    terms: Vec<(Scalar, Unknown)>,
}

/// The operators on some unknowns, each times a power of the algebraic generator, whose results add up to 0.
type OperatorRow = BTreeMap<(Unknown, usize), OreOperator>;

impl Derivation {
    /// For a series on a cycle.
    pub(super) fn of_linear_system(&mut self, target: usize) -> Result<OreOperator> {
        let mut cycle: Vec<_> = self
            .graph
            .sources(target)
            .into_iter()
            .filter(|&place| self.graph.sources(place).contains(&target))
            .collect();
        cycle.sort_unstable();
        let mut relations = cycle.iter().map(|&place| self.relation(place, &cycle)).collect::<Result<Vec<_>>>()?;
        let mut inputs: Vec<_> = relations.iter().flat_map(|own| &own.terms).map(|&(_, (place, _))| place).collect();
        inputs.retain(|place| !cycle.contains(place) && *place != ONE.0);
        inputs.sort_unstable();
        inputs.dedup();
        for place in inputs {
            relations.extend(self.relations_of_input(place)?);
        }
        relations.push(LinearRelation { derivative_of: Some(ONE), terms: Vec::new() });
        uncoupled(self.rows(&relations)?, ((target, 0), 0))
    }

    fn relation(&mut self, place: usize, cycle: &[usize]) -> Result<LinearRelation> {
        let (own, is_known) = ((place, 0), |input| !cycle.contains(&input));
        let making = self.graph.makings[place].clone();
        let mut factor = |input| {
            let value = self.algebraic(Aspect::Itself, input).attempt()?;
            value.ok_or_else(|| no_equation("a definition with a factor that is not algebraic"))
        };
        let (derivative_of, mut terms) = match making {
            Making::Product(a, b) | Making::Product(b, a) if is_known(a) => (None, vec![(factor(a)?, (b, 0))]),
            Making::Quotient(a, b) if is_known(b) => (None, vec![(factor(b)?.recip()?, (a, 0))]),
            Making::Derivative(input) => (Some((input, 0)), vec![(Scalar::ONE, own)]),
            Making::Integral(input) => (Some(own), vec![(Scalar::ONE, (input, 0))]),
            Making::Sum(polynomial, terms) => {
                let terms = terms.into_iter().map(|(factor, input)| (factor, (input, 0))).chain([(polynomial, ONE)]);
                let terms = terms.map(|(factor, unknown)| Ok((self.tower.polynomial(&factor)?, unknown)));
                (None, terms.collect::<Result<_>>()?)
            }
            _ => return Err(no_equation("a definition that is neither algebraic nor linear")),
        };
        terms.extend(derivative_of.is_none().then(|| ((-1).into(), own)));
        Ok(LinearRelation { derivative_of, terms })
    }

    /// The equation of a series that goes into the cycle, as a system of the first order.
    fn relations_of_input(&mut self, place: usize) -> Result<Vec<LinearRelation>> {
        let (operator, z) = (self.least_operator(place)?, self.tower.z());
        let next = |order: usize| LinearRelation {
            derivative_of: Some((place, order)),
            terms: vec![(Scalar::ONE, (place, order + 1))],
        };
        let terms = operator.coefficients().iter().enumerate().map(|(order, c)| Ok((c.at(&z)?, (place, order))));
        let last = LinearRelation { derivative_of: None, terms: terms.collect::<Result<_>>()? };
        Ok((0..operator.order()).map(next).chain([last]).collect())
    }

    /// Each relation times each power of one series in which all the factors are rational.
    fn rows(&mut self, relations: &[LinearRelation]) -> Result<Vec<OperatorRow>> {
        let factors = relations.iter().flat_map(|relation| &relation.terms).map(|(factor, _)| factor);
        let irrational: Vec<_> = factors.filter(|factor| !self.tower.generators_in(factor).is_empty()).collect();
        let mut generators: Vec<_> = irrational.iter().flat_map(|factor| self.tower.generators_in(factor)).collect();
        generators.sort();
        generators.dedup();
        let primitive = match &generators[..] {
            [] => Scalar::ZERO,
            [only] => variable(only),
            _ if irrational.iter().all(|factor| *factor == irrational[0]) => irrational[0].clone(),
            _ => return Err(no_equation("a linear definition with several algebraic factors")),
        };
        let field = FunctionField::new(self.tower.curve(&primitive)?)?;
        let element = |factor: &Scalar| {
            let (fraction, y) = (factor.to_fraction(), generators.first());
            match *factor == primitive {
                true => field.root(),
                false => field
                    .quotient(&self.tower.bivariate(&fraction.numer, y)?, &self.tower.bivariate(&fraction.denom, y)?),
            }
        };
        let mut rows = Vec::new();
        for LinearRelation { derivative_of, terms } in relations {
            let elements = terms.iter().map(|(factor, _)| element(factor)).collect::<Result<Vec<_>>>()?;
            for power in 0..field.degree() {
                let mut parts =
                    elements.iter().map(|factor| field.raised(factor, power)).collect::<Result<Vec<_>>>()?;
                parts.extend(derivative_of.map(|_| field.slope_of_power(power)).transpose()?);
                let all = parts.iter().try_fold(Coordinates::zero(0), |all, part| all.beside(part))?;
                let unknowns = terms.iter().map(|&(_, unknown)| unknown).chain(*derivative_of);
                let columns = unknowns.flat_map(|unknown| (0..field.degree()).map(move |power| (unknown, power)));
                let mut row = OperatorRow::new();
                for (column, factor) in columns.zip(&all.numers) {
                    add(&mut row, column, factor, &OreOperator::of_integers(Action::Derivative, &[1]))?;
                }
                if let Some(unknown) = *derivative_of {
                    add(
                        &mut row,
                        (unknown, power),
                        &all.denom,
                        &OreOperator::of_integers(Action::Derivative, &[0, -1]),
                    )?;
                }
                rows.push(row);
            }
        }
        Ok(rows)
    }
}

fn add(row: &mut OperatorRow, column: (Unknown, usize), factor: &Dense<Scalar>, operator: &OreOperator) -> Result<()> {
    let old = row.remove(&column).unwrap_or_else(|| OreOperator::new(Action::Derivative, Vec::new()));
    let sum = old.plus(factor, operator)?.map(|_, coefficient| coefficient.without_hidden_zeros())?;
    row.extend((!sum.is_zero()).then_some((column, sum)));
    Ok(())
}

/// A combination of the rows, without a common factor, whose order in the column is below that of the first.
fn lowered(row: &OperatorRow, pivot: &OperatorRow, column: (Unknown, usize)) -> Result<OperatorRow> {
    let factors = Dense::coprime(&[pivot[&column].leading(), row[&column].leading().negated()?])?.0;
    let (gap, mut sum) = (row[&column].order() - pivot[&column].order(), OperatorRow::new());
    row.iter().try_for_each(|(column, operator)| add(&mut sum, *column, &factors[0], operator))?;
    for (column, operator) in pivot {
        add(&mut sum, *column, &factors[1], &(0..gap).try_fold(operator.clone(), |raised, _| raised.raised())?)?;
    }
    let all: Vec<_> = sum.values().flat_map(OreOperator::coefficients).cloned().collect();
    let mut coprime = Dense::coprime(&all)?.0.into_iter();
    for operator in sum.values_mut() {
        *operator = OreOperator::new(Action::Derivative, coprime.by_ref().take(operator.order() + 1).collect());
    }
    Ok(sum)
}

fn uncoupled(mut rows: Vec<OperatorRow>, target: (Unknown, usize)) -> Result<OreOperator> {
    loop {
        // The target goes last. Before it, the least order comes first, and then the least work.
        let entries =
            rows.iter().enumerate().flat_map(|(place, row)| row.iter().map(move |entry| (place, row.len(), entry)));
        let cost = entries.map(|(place, length, (&column, operator))| {
            (column == target, operator.order(), operator.degree(), length, column, place)
        });
        let Some((.., column, mut place)) = cost.min() else {
            return Err(no_equation("a definition that leaves its series open"));
        };
        let pivot = loop {
            let pivot = rows.swap_remove(place);
            for row in &mut rows {
                while row.get(&column).is_some_and(|operator| operator.order() >= pivot[&column].order()) {
                    budget::check()?;
                    *row = lowered(row, &pivot, column)?;
                }
            }
            let orders = rows.iter().enumerate().filter_map(|(place, row)| Some((row.get(&column)?.order(), place)));
            let Some((_, next)) = orders.min() else { break pivot };
            rows.push(pivot);
            place = next;
        };
        if column == target {
            return Ok(pivot[&target].clone());
        }
    }
}
