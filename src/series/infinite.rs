//! Infinite sums of series.
//!
//! A coefficient needs all terms that start at or below its degree. Where the terms come with a
//! bound on their orders, that says when to stop. Otherwise their orders are taken to keep rising
//! once several in a row have started above the degree. That is reported, and a term that breaks it is an error.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::node::{LinearCombination, Rule, Shape, Summand};
use super::{OrderBound, Series, Terms, context};
use crate::algebra::{Scalar, ScalarSum};
use crate::assumption;
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Fault, Result};

/// How many terms in a row, not counting those that are plainly zero, must start above a degree.
pub(super) const WITNESSES: usize = 16;
/// Once the orders have fallen, each term before those takes so many more.
const IRREGULAR_FACTOR: usize = 10;
/// How many new terms one coefficient may take before the orders are taken not to rise.
const MOST_TERMS: i64 = 20_000;

const LOOKS_AHEAD: &str = "this is an estimate: no bound was found on the orders in an infinite sum or product of \
    series, so it stops where its terms seem to start ever later; a finite range needs no such assumption";

impl Series {
    /// Records that all which is computed from this series rests on an assumption.
    pub fn assume(&self, text: &str) {
        assumption::attach(&(self.0.clone() as Rc<dyn Trace>), text);
    }

    pub fn infinite_sum(terms: Rc<dyn Terms>) -> Self {
        Self::new(&[], InfiniteSum::new(terms))
    }
}

struct InfiniteSum {
    source: Rc<dyn Terms>,
    order_from: Option<OrderBound>,
    /// Whether a bound is still to be looked for, once the constant terms have been read.
    may_find_bound: bool,
    /// Whether the lack of one has been recorded.
    looks_ahead: bool,
    made: i64,
    /// The latest terms, as long as they have shown no coefficient.
    witnesses: VecDeque<Series>,
    /// Whether a term has started below one before it.
    is_irregular: bool,
    /// A degree, and how many witnesses are known to start above it.
    checked: (i64, usize),
    monomials: FxHashMap<i64, Scalar>,
    parts: Vec<Summand>,
    /// For a degree, the parts that next have a coefficient there.
    calendar: FxHashMap<i64, Vec<usize>>,
    /// The degree for which the calendar is right, and how many parts it has.
    scheduled: (i64, usize),
}

pub(super) fn orders_do_not_rise() -> Error {
    Error::undecided("whether this infinite sum or product of series converges: its terms do not start ever later")
        .with_hint("each coefficient must come from finitely many terms, and their orders must rise")
}

impl InfiniteSum {
    fn new(source: Rc<dyn Terms>) -> Self {
        let (witnesses, monomials, parts, calendar) = Default::default();
        Self {
            source,
            order_from: None,
            may_find_bound: true,
            looks_ahead: false,
            made: 0,
            witnesses,
            is_irregular: false,
            checked: (0, 0),
            monomials,
            parts,
            calendar,
            scheduled: (i64::MIN, 0),
        }
    }

    fn look_for_bound(&mut self) -> Result<()> {
        if self.order_from.is_none() {
            self.order_from = context::isolated(|| self.source.order_bound())?;
        }
        if self.order_from.is_some() {
            self.witnesses.clear();
        }
        let holder: Rc<dyn Trace> = self.source.clone();
        match (std::mem::replace(&mut self.looks_ahead, self.order_from.is_none()), self.looks_ahead) {
            (false, true) => assumption::attach(&holder, LOOKS_AHEAD),
            (true, false) => assumption::withdraw(&holder),
            _ => {}
        }
        Ok(())
    }

    fn has_enough_terms(&mut self, n: i64) -> Result<bool> {
        if let Some(order_from) = &self.order_from {
            return Ok(order_from(self.made) > n as f64);
        }
        let checked = if self.checked.0 == n { self.checked.1 } else { 0 };
        for index in (checked..self.witnesses.len()).rev() {
            if !self.witnesses[index].is_zero_through(n)? {
                self.is_irregular |= index > 0 && self.witnesses[index - 1].is_zero_through(n)?;
                self.witnesses.drain(..=index);
                break;
            }
        }
        self.checked = (n, if context::settled() { self.witnesses.len() } else { 0 });
        let earlier = if self.is_irregular { self.made as usize - self.witnesses.len() } else { 0 };
        Ok(self.witnesses.len() >= WITNESSES + IRREGULAR_FACTOR * earlier)
    }

    /// Takes in all terms that matter up to the degree `n`. The coefficients below `given` are out.
    fn gather(&mut self, n: i64, given: Option<i64>) -> Result<()> {
        let limit = self.made.saturating_add(if self.order_from.is_some() { i64::MAX } else { MOST_TERMS });
        while !self.has_enough_terms(n)? {
            crate::budget::check()?;
            if self.made >= limit {
                return Err(orders_do_not_rise());
            }
            let next = || context::isolated(|| self.source.call(self.made));
            let term = match assumption::kept_by(|| Some(self.source.clone() as _), next) {
                // The bound says that this term matters, unless a better one can be found by now.
                Err(error) if error.fault() == Fault::Cycle && self.order_from.is_some() => {
                    self.order_from = context::isolated(|| self.source.order_bound())?.or(self.order_from.take());
                    return if self.has_enough_terms(n)? { Ok(()) } else { Err(error) };
                }
                // A term that needs this very coefficient is taken not to add to it; that is checked when it comes.
                Err(error) if error.fault() == Fault::Cycle => return Ok(()),
                Err(error) if !error.ends_the_run() && !self.witnesses.is_empty() => return Ok(()),
                term => term?,
            };
            if let Some(given) = given
                && !term.is_zero_through(given - 1)?
            {
                return Err(orders_do_not_rise());
            }
            self.take_in(term)?;
        }
        Ok(())
    }

    fn take_in(&mut self, term: Series) -> Result<()> {
        let combination = LinearCombination::of(&term);
        let earlier = |n| self.monomials.get(n).unwrap_or(&Scalar::ZERO);
        let sums = combination.polynomial.terms().iter().map(|(n, c)| Ok((*n, c.add(earlier(n))?)));
        self.monomials.extend(sums.collect::<Result<Vec<_>>>()?);
        for part in combination.terms {
            let (scale, series) = self.source.stand_in(part.scale, part.series)?;
            self.parts.push(Summand { scale, series, ..part });
        }
        if self.order_from.is_none() && !term.is_plain_zero() {
            self.witnesses.push_back(term);
        }
        self.made += 1;
        Ok(())
    }

    fn schedule(&mut self, n: i64) -> Result<()> {
        if self.scheduled.0 != n {
            self.calendar.clear();
            self.scheduled = (n, 0);
        }
        while let Some(part) = self.parts.get(self.scheduled.1) {
            let from = part.start()?.max(n);
            let due = from + (part.shift - from).rem_euclid(part.stride);
            self.calendar.entry(due).or_default().push(self.scheduled.1);
            self.scheduled.1 += 1;
        }
        Ok(())
    }
}

impl Rule for InfiniteSum {
    fn start(&mut self) -> Result<i64> {
        self.look_for_bound()?;
        self.gather(-1, None)?;
        let starts = self.parts.iter().map(Summand::start).collect::<Result<Vec<_>>>()?;
        Ok(starts.into_iter().chain(self.monomials.keys().copied()).fold(0, i64::min))
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.gather(n, Some(n))?;
        if self.may_find_bound && n >= 0 && context::settled() {
            self.look_for_bound()?;
            self.gather(n, Some(n))?;
            self.may_find_bound = false;
        }
        self.schedule(n)?;
        let mut sum = ScalarSum::default();
        self.monomials.get(&n).into_iter().for_each(|coefficient| sum.add(coefficient));
        for part in self.calendar.get(&n).into_iter().flatten().map(|&index| &self.parts[index]) {
            sum.add_product(&part.series.at((n - part.shift) / part.stride)?, &part.scale);
        }
        for index in self.calendar.remove(&n).into_iter().flatten() {
            self.calendar.entry(n + self.parts[index].stride).or_default().push(index);
        }
        self.scheduled.0 = n + 1;
        sum.finish()
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Endless(self.source.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_dyn(self.source.clone());
        self.witnesses.iter().chain(self.parts.iter().map(|part| &part.series)).for_each(|series| series.trace(tracer));
    }
}
