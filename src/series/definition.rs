//! Series that refer to themselves.
//!
//! When a coefficient is needed for its own computation, 0 stands in for it. If the computation
//! gives another value, all that rested on the guess is forgotten, and that value is tried next.
//! So the solution is the one that iteration from 0 reaches.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::node::{Form, Rule, Shape, cycle};
use super::{Series, context};
use crate::algebra::Scalar;
use crate::cycles::{self, Trace, Tracer};
use crate::error::{Attempt, Error, Fault, Result};

/// An iteration that has not come to rest after so many guesses is taken never to.
const GUESSES: usize = 3;
/// A float series with more than `LONG` coefficients computes up to `LONGEST_RUN` at a time.
const LONG: usize = 4096;
const LONGEST_RUN: i64 = 256;

thread_local! {
    static STARTING_MEMBERS: Cell<u32> = const { Cell::new(0) };
}

/// Whether a member of a family is computing its first coefficient.
pub(super) fn inside_family() -> bool {
    STARTING_MEMBERS.get() > 0
}

/// Code of a higher layer that gives the body of a member of a family.
pub trait Maker: Trace {
    fn make(&self) -> Result<Series>;
}

impl Series {
    /// A series that can be built upon now, and given its body by [`Self::define`] later.
    pub fn undefined() -> Self {
        let series = Self::with_form(None, Form { knot: Some(Box::default()), ..Form::default() });
        cycles::watch(&series.0);
        series
    }

    pub fn is_undefined(&self) -> bool {
        self.0.rule.try_borrow().is_ok_and(|rule| rule.is_none())
    }

    /// If the body leads back to this series, it has no negative powers. Knowing so spares reading them in a cycle.
    pub fn define(&self, body: Self, is_recursive: bool) {
        self.0.form.truncated.set(body.is_truncated());
        self.0
            .rule
            .replace(Some(Box::new(Definition::Made { body, least_start: if is_recursive { 0 } else { i64::MIN } })));
    }

    /// The power series y with `y = body(y)`.
    pub fn recursive(body: impl FnOnce(&Self) -> Result<Self>) -> Result<Self> {
        let series = Self::undefined();
        series.set_start(0);
        series.define(body(&series)?, true);
        Ok(series)
    }

    /// A power series whose body is made when its first coefficient is needed.
    pub fn member(maker: Rc<dyn Maker>) -> Self {
        let series = Self::undefined();
        series.set_start(0);
        series.0.rule.replace(Some(Box::new(Definition::Member { maker, body: None })));
        series
    }
}

/// The state of a definition that is computing a coefficient.
#[derive(Default)]
pub(super) struct Knot {
    /// The scope in which it began, and the index.
    open: Cell<Option<(u32, i64)>>,
    /// What to try next, if not 0.
    guess: RefCell<Option<Scalar>>,
    /// How often a run ahead has failed.
    setbacks: Cell<u32>,
}

impl Knot {
    /// Adds the coefficient `n`, for a reader who is after `wanted`.
    #[inline]
    pub fn extend(&self, series: &Series, n: i64, wanted: i64) -> Result<()> {
        match self.open.get() {
            None => {
                self.open.set(Some((context::scope(), n)));
                let result = context::with_open_definition(|| self.iterate(series, n));
                self.open.set(None);
                if self.guess.borrow().is_some() {
                    self.guess.take();
                }
                result
            }
            Some(open) if open == (context::scope(), wanted) => {
                context::record_guess(series, n);
                series.0.store.borrow_mut().push(self.guess.borrow().clone().unwrap_or_default());
                Ok(())
            }
            Some((_, index)) => Err(cycle(Some(index))),
        }
    }

    /// A long float series goes on as far as its inputs have been found to allow. Taking turns a
    /// coefficient at a time, the members of a family would keep each other out of the cache.
    #[inline]
    pub fn run_ahead(&self, series: &Series, from: i64) -> Result<()> {
        let run = LONGEST_RUN >> self.setbacks.get();
        if run > 1
            && self.open.get().is_none()
            && series.known().count() > LONG
            && series.known().packed(from).is_some()
            && context::settled()
        {
            let outcome = context::isolated(|| (from + 1..from + run).try_for_each(|n| self.extend(series, n, n)));
            self.setbacks.set(self.setbacks.get() + u32::from(outcome.attempt()?.is_none()));
        }
        Ok(())
    }

    #[inline(always)]
    fn iterate(&self, series: &Series, n: i64) -> Result<()> {
        let mark = context::mark();
        for _ in 0..GUESSES {
            let value = series.with_rule(Some(n), |rule| rule.next(n, series));
            if series.known().end() == n {
                series.push(n, value?);
                return Ok(());
            }
            match value.and_then(|value| Ok((value.sub(&series.at(n)?)?.is_zero(), value))) {
                Ok((true, _)) => {
                    context::confirm(series);
                    return Ok(());
                }
                wrong => {
                    context::roll_back(mark);
                    self.guess.replace(Some(wrong?.1));
                }
            }
        }
        Err(cycle(Some(n)))
    }
}

enum Definition {
    Made { body: Series, least_start: i64 },
    Member { maker: Rc<dyn Maker>, body: Option<Series> },
}

/// A combination is read in place, so that its coefficients are not stored twice.
#[inline(always)]
fn read(body: &Series, n: i64) -> Result<Scalar> {
    match &body.0.form.combination {
        Some(combination) => combination.at(n),
        None => body.at(n),
    }
}

fn first_coefficient(body: &Series, n: i64) -> Result<Scalar> {
    for index in body.start()?..n {
        if !read(body, index)?.vanishes()? {
            return Err(Error::domain(format!(
                "a recursive series has no negative powers, but this has degree {index}"
            )));
        }
    }
    read(body, n)
}

impl Rule for Definition {
    fn start(&mut self) -> Result<i64> {
        match self {
            Self::Made { body, least_start } => match context::isolated(|| body.start()) {
                Err(error) if error.fault() == Fault::Cycle => Ok(0),
                start => Ok(start?.max(*least_start)),
            },
            Self::Member { .. } => Ok(0),
        }
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        match self {
            Self::Made { body, .. } | Self::Member { body: Some(body), .. } if n > own.start()? => read(body, n),
            Self::Made { body, .. } => first_coefficient(body, n),
            Self::Member { maker, body } => {
                STARTING_MEMBERS.set(STARTING_MEMBERS.get() + 1);
                let made = body.take().map_or_else(|| context::isolated(|| maker.make()), Ok);
                let value = made.and_then(|made| first_coefficient(body.insert(made), n));
                STARTING_MEMBERS.set(STARTING_MEMBERS.get() - 1);
                value
            }
        }
    }

    fn shape(&self) -> Option<Shape> {
        if let Self::Made { body, .. } = self { Some(Shape::Defined(body.clone())) } else { None }
    }

    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Self::Made { body, .. } => body.trace(tracer),
            Self::Member { maker, body } => {
                tracer.visit_dyn(maker.clone());
                body.iter().for_each(|body| body.trace(tracer));
            }
        }
    }
}
