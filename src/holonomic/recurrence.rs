//! A sequence, as a linear recurrence and its first terms.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::{Action, OreOperator};
use crate::algebra::{Dense, Scalar};
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Result};
use crate::series::{Series, Shape, Supplier};

/// No recurrence is given more first terms.
const MOST_INITIAL: usize = 1 << 21;
/// From this distance on, jumps are quicker than steps.
const MOST_STEPPED: usize = 1000;

/// The sequence a(0), a(1), ... It starts with the initial terms. From [`Self::holds_from`] on, the operator takes it
/// to zero and its leading coefficient has no whole root, so that it gives all other terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence {
    operator: OreOperator,
    initial: Vec<Scalar>,
}

impl Recurrence {
    /// The sequence that a shift operator other than 0 takes to zero at every n from `from` on, whatever its leading
    /// coefficient is there. `first_terms` gives as many terms from a(0) on as it is asked for.
    pub fn new(
        operator: &OreOperator,
        from: usize,
        first_terms: impl FnOnce(usize) -> Result<Vec<Scalar>>,
    ) -> Result<Self> {
        let (operator, common) = operator.primitive()?;
        let Some(unused) = operator.coefficients().iter().position(|coefficient| !coefficient.is_zero()) else {
            return Err(Error::domain("an equation whose coefficients are all 0 defines no sequence"));
        };
        let from = from.max(common.past_whole_roots()?).max(operator.leading().past_whole_roots()?);
        let count = from.saturating_add(operator.order());
        if count > MOST_INITIAL {
            return Err(Error::too_large("the number of initial values that this recurrence needs"));
        }
        let operator = OreOperator::new(Action::Shift, operator.coefficients()[unused..].to_vec())
            .translated(&(-(unused as i64)).into())?;
        let mut recurrence = Self { operator, initial: first_terms(count)? };
        recurrence.initial.truncate(count);
        while let Some(n) = recurrence.holds_from().checked_sub(1)
            && !recurrence.operator.leading().at(&(n as i64).into())?.vanishes()?
            && recurrence.operator.at(n as i64, &recurrence.initial[n..])?.is_zero()
        {
            budget::check()?;
            recurrence.initial.pop();
        }
        Ok(recurrence)
    }

    /// For an operator that holds from the end of the initial terms on, and need not be primitive. That of a guess
    /// may lead with zero later: then only its [series](Self::series) is of use, and that ends there.
    pub(super) fn unchecked(operator: OreOperator, initial: Vec<Scalar>) -> Self {
        Self { operator, initial }
    }

    /// These terms, and then zeros.
    pub fn finite(mut terms: Vec<Scalar>) -> Self {
        while terms.pop_if(|term| term.is_zero()).is_some() {}
        Self { operator: OreOperator::of_integers(Action::Shift, &[1]), initial: terms }
    }

    /// It is primitive, and its lowest coefficient is not zero. It may fail below [`Self::holds_from`].
    pub fn operator(&self) -> &OreOperator {
        &self.operator
    }

    pub fn order(&self) -> usize {
        self.operator.order()
    }

    /// The terms that the operator does not give. There are at least as many as its order.
    pub fn initial(&self) -> &[Scalar] {
        &self.initial
    }

    pub fn holds_from(&self) -> usize {
        self.initial.len() - self.order()
    }

    /// The index of the first term that is not zero. If no initial term is one, the sequence is zero.
    pub fn first_nonzero(&self) -> Result<Option<usize>> {
        for (index, term) in self.initial.iter().enumerate() {
            if !term.vanishes()? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// All terms in order. Only the latest are kept.
    pub fn terms(&self) -> Unrolled {
        Unrolled { recurrence: self.clone(), leading: self.operator.leading(), latest: VecDeque::new(), index: 0 }
    }

    pub fn first_terms(&self, count: usize) -> Result<Vec<Scalar>> {
        budget::reserve(count.saturating_mul(size_of::<Scalar>()))?;
        self.terms().take(count).collect()
    }

    pub fn term(&self, n: usize) -> Result<Scalar> {
        self.far_term(n)?.map_or_else(|| self.terms().advance_to(n), Ok)
    }

    /// The generating function.
    pub fn series(&self) -> Series {
        Series::generated(Rc::new(RefCell::new(self.terms())))
    }

    /// The recurrence behind a series that [`Self::series`] made.
    pub(super) fn of_series(series: &Series) -> Result<Option<Self>> {
        let Some(Shape::Generated(source)) = series.shape() else { return Ok(None) };
        let Some(terms) = (&*source as &dyn Any).downcast_ref::<RefCell<Unrolled>>() else { return Ok(None) };
        let Unrolled { recurrence, leading, .. } = &*terms.borrow();
        Ok((leading.past_whole_roots()? <= recurrence.holds_from()).then(|| recurrence.clone()))
    }
}

/// The terms of a recurrence, without end.
pub struct Unrolled {
    recurrence: Recurrence,
    leading: Dense<Scalar>,
    /// As many terms before `index` as the order.
    latest: VecDeque<Scalar>,
    index: usize,
}

impl Unrolled {
    fn advance(&mut self) -> Result<Scalar> {
        budget::check()?;
        let Recurrence { operator, initial } = &self.recurrence;
        let term = match initial.get(self.index) {
            Some(term) => term.clone(),
            None => {
                let n = (self.index - operator.order()) as i64;
                let leading = self.leading.at(&n.into())?;
                if leading.is_zero() {
                    return Err(Error::undecided(format_args!(
                        "the guessed recurrence does not determine a({})",
                        self.index
                    )));
                }
                operator.at(n, &self.latest)?.div(&leading.neg()?)?
            }
        };
        self.latest.push_back(term.clone());
        self.latest.drain(..self.latest.len().saturating_sub(operator.order()));
        self.index += 1;
        Ok(term)
    }

    pub(super) fn recurrence(&self) -> &Recurrence {
        &self.recurrence
    }

    /// The term n, as one of many in a row. Unless it is near, jumps give those just before it.
    pub(super) fn seek(&mut self, n: usize) -> Result<Scalar> {
        if n < self.index || n - self.index > MOST_STEPPED {
            let latest = (n.saturating_sub(self.recurrence.order())..n).map(|index| self.recurrence.far_term(index));
            if let Some(latest) = latest.collect::<Result<Option<_>>>()? {
                (self.index, self.latest) = (n, latest);
            }
        }
        self.advance_to(n)
    }

    fn advance_to(&mut self, n: usize) -> Result<Scalar> {
        if n < self.index {
            (self.index, self.latest) = (0, VecDeque::new());
        }
        while self.index < n {
            self.advance()?;
        }
        self.advance()
    }
}

impl Iterator for Unrolled {
    type Item = Result<Scalar>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.advance())
    }
}

impl Supplier<Scalar> for RefCell<Unrolled> {
    fn call(&self, index: i64) -> Result<Scalar> {
        self.borrow_mut().advance_to(index as usize)
    }
}

impl Trace for RefCell<Unrolled> {
    fn trace(&self, _: &mut Tracer) {}
}
