//! A linear relation among sums, by creative telescoping, with all that comes from the edges.
//!
//! The range is cut into cells along each line where the term changes its form or may have a pole. Within a cell
//! the combination of the terms is a difference, wherever the conditions of its reading hold. The few terms near the
//! lines are left out of the cells and are added one by one. So nothing is assumed about natural boundaries.

use super::reader::{FormulaReader, few_steps};
use super::region::{Line, Region};
use super::span::{ShiftSpan, telescope_all};
use super::sums::{LONGEST_PERIOD, period, unrounded, without_roundings};
use super::term::Combination;
use crate::algebra::RationalFunction;
use crate::error::{Error, Result};
use crate::expr::algebraic::var_of;
use crate::expr::{Expr, Iterated};
use crate::number::Number;

pub(super) struct SumRelation {
    /// One for each sum. The last is 1.
    pub multipliers: Vec<RationalFunction>,
    /// What the combination of the sums equals.
    pub value: Expr,
    pub cells: Vec<Cell>,
}

pub(super) struct Cell {
    /// The lines between which it lies, without offsets. The last cell of an infinite range has no upper one.
    pub edges: (Line, Option<Line>),
    pub region: Region,
    /// That of the first sum.
    pub term: Combination,
    pub antidifference: Combination,
}

impl FormulaReader<'_> {
    /// The sums have one index, and bounds that differ by constants. The relation holds under the region's conditions.
    pub(super) fn relate(&mut self, sums: &[Iterated]) -> Result<Option<SumRelation>> {
        let (k, place) = (&sums[0].index, self.region.variables.len());
        let (mut edge, end) = self.edges(&sums[0])?;
        let (mut readers, mut spans, mut outlines) = (Vec::new(), Vec::new(), Vec::new());
        while end.as_ref().is_none_or(|end| self.region.sign(&end.sub(&edge)).is_gt()) {
            let mut reader = FormulaReader::within(self.ledger, self.region.above(k, &edge)?);
            let terms = sums.iter().map(|sum| reader.read(&sum.term)).collect::<Result<Vec<_>>>()?;
            spans.push(ShiftSpan::new(&mut reader, k, &terms, &[])?);
            let lines = reader.region.conditions.iter().filter_map(|it| it.root(place)).chain(end.clone());
            let higher =
                lines.map(|line| line.with_offset(Number::ZERO)).filter(|it| self.region.sign(&it.sub(&edge)).is_gt());
            let next = higher.min_by(|a, b| self.region.sign(&a.sub(b)));
            if next.is_none() && !terms.iter().all(Combination::is_zero) {
                return Err(Error::undecided("which recurrence a sum follows whose terms do not end"));
            }
            readers.push(reader);
            outlines.push(((edge, next.clone()), terms[0].clone()));
            let Some(next) = next else { break };
            edge = next;
        }
        let var = var_of(k)?;
        let Some((multipliers, antidifferences)) = telescope_all(spans, sums.len(), &var)? else { return Ok(None) };
        let mut cells = Vec::new();
        for ((mut reader, (edges, term)), antidifference) in readers.into_iter().zip(outlines).zip(antidifferences) {
            for (_, coordinate) in &antidifference.0 {
                reader.avoid_poles(coordinate)?;
                reader.avoid_poles(&coordinate.shifted(&var, 1)?)?;
            }
            cells.push(Cell { edges, region: reader.region, term, antidifference });
        }
        multipliers.iter().try_for_each(|multiplier| self.avoid_poles(multiplier))?;
        let mut relation = SumRelation { multipliers, value: Expr::int(0), cells };
        relation.value = self.value_of(&relation, sums)?;
        Ok(Some(relation))
    }

    /// The slopes of the bounds.
    pub(super) fn edges(&self, sum: &Iterated) -> Result<(Line, Option<Line>)> {
        let edge = |bound: &Expr| {
            let line = self.region.line(&unrounded(bound)?)?.ok_or_else(|| super::not_holonomic(bound))?;
            Ok::<_, Error>(line.with_offset(Number::ZERO))
        };
        Ok((edge(&sum.from)?, sum.to.as_ref().map(edge).transpose()?))
    }

    /// Where a line has a fractional slope, each residue of the variable has its own edges.
    fn value_of(&mut self, relation: &SumRelation, sums: &[Iterated]) -> Result<Expr> {
        let n = self.region.variables[0].symbol.clone();
        let edges = relation.cells.iter().flat_map(|cell| [&cell.edges.0].into_iter().chain(&cell.edges.1));
        let mut stride = edges.flat_map(Line::slopes).fold(rug::Integer::from(1), |lcm, slope| lcm.lcm(&slope.denom()));
        for bound in [&sums[0].from].into_iter().chain(&sums[0].to) {
            stride.lcm_u_mut(period(bound, &n)? as u32);
        }
        let stride = stride.to_i64().filter(|&it| it == 1 || it <= LONGEST_PERIOD && self.region.variables.len() == 1);
        let stride = stride.ok_or_else(|| Error::undecided("what the edges of this sum add"))?;
        if stride == 1 {
            return self.edge_terms(relation, sums, &Line::new(vec![Number::ONE], Number::ZERO))?.written();
        }
        let mut parts = Vec::new();
        for offset in 0..stride {
            let mut reader = FormulaReader::new(self.ledger, &n)?;
            let part = reader.edge_terms(relation, sums, &Line::new(vec![stride.into()], offset.into()))?;
            if !part.is_zero() {
                parts.push(self.ledger.spread(&part.written()?, &n, stride, offset)?.at(&n.clone().into())?);
            }
            let start = stride * (reader.region.start(0)? - 1) + offset + 1;
            self.region.require(&Line::new(vec![Number::ONE], (-start).into()))?;
        }
        Expr::sum(parts)
    }

    /// The value of the relation, with `first` in place of the first variable.
    fn edge_terms(&mut self, relation: &SumRelation, sums: &[Iterated], first: &Line) -> Result<Combination> {
        let (n, k, place) = (self.region.variables[0].symbol.clone(), &sums[0].index, self.region.variables.len());
        let (value, moved) = (self.region.written(first)?, |line: &Line| line.at(0, first));
        let bound = |bound: &Expr| {
            let line = self.whole(&without_roundings(&bound.substitute(&n, &value)?, &n)?)?;
            line.ok_or_else(|| super::not_holonomic(bound))
        };
        let starts = sums.iter().map(|sum| bound(&sum.from)).collect::<Result<Vec<_>>>()?;
        let ends = sums.iter().filter_map(|sum| sum.to.as_ref()).map(bound).collect::<Result<Vec<_>>>()?;
        let (mut parts, mut covered) = (Vec::new(), Vec::<(Line, Option<Line>)>::new());
        for Cell { edges: (lower, upper), region, antidifference, .. } in &relation.cells {
            let conditions: Vec<_> = region.conditions.iter().map(moved).collect();
            let along = |edge: &Line, side| {
                let facing = conditions.iter().filter(move |condition| condition.slope(place).sign() == side);
                let edge = moved(edge);
                facing.filter_map(|it| it.root(place)).filter(|root| root.slopes() == edge.slopes()).collect::<Vec<_>>()
            };
            let earlier =
                covered.last().and_then(|(_, high)| high.as_ref()).map_or(starts.clone(), |high| vec![high.plus(1)]);
            let lows = along(lower, std::cmp::Ordering::Greater).into_iter().chain(earlier).map(|it| it.offset.ceil());
            let low = moved(lower).with_offset(lows.max_by(Number::compare).unwrap_or_default());
            let high = upper.as_ref().map(|upper| {
                let last = ends.iter().filter(|end| end.slopes() == moved(upper).slopes()).cloned();
                let highs = along(upper, std::cmp::Ordering::Less).into_iter().chain(last).map(|it| it.offset.floor());
                moved(upper).with_offset(highs.min_by(Number::compare).unwrap_or_default())
            });
            for condition in &conditions {
                [&low].into_iter().chain(&high).try_for_each(|end| self.region.require(&condition.at(place, end)))?;
            }
            if let Some(high) = &high {
                self.region.require(&high.sub(&low).plus(1))?;
                let [above, below] = [&high.plus(1), &low].map(|end| self.region.written(end));
                parts.push(self.at(antidifference, &[(&n, &value), (k, &above?)])?);
                parts.push(self.at(antidifference, &[(&n, &value), (k, &below?)])?.neg()?);
            }
            covered.push((low, high));
        }
        for (which, (sum, multiplier)) in sums.iter().zip(&relation.multipliers).enumerate() {
            let (term, mut terms) = (sum.term.substitute(&n, &value)?, Vec::new());
            let gap_starts =
                [starts[which].clone()].into_iter().chain(covered.iter().filter_map(|it| Some(it.1.as_ref()?.plus(1))));
            let gap_ends = covered.iter().map(|(low, _)| low.clone()).chain(ends.get(which).map(|end| end.plus(1)));
            for (start, end) in gap_starts.zip(gap_ends) {
                if start.slopes() != end.slopes() {
                    return Err(Error::undecided("what the edges of this sum add"));
                }
                for step in 0..few_steps(&end.sub(&start).offset)? {
                    terms.push(self.read(&term.substitute(k, &self.region.written(&start.plus(step))?)?)?);
                }
            }
            parts.push(self.at(&multiplier.clone().into(), &[(&n, &value)])?.mul(&Combination::sum(terms)?)?);
        }
        Combination::sum(parts)
    }
}
