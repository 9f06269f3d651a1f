//! A sequence, as a linear recurrence and its first terms.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::{Action, OreOperator};
use crate::algebra::{Dense, Ring, Scalar};
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Result};
use crate::series::{Series, Supplier};

/// No recurrence is given more first terms.
pub(super) const MOST_INITIAL: usize = 1 << 21;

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

    /// The same for an operator that takes the sequence to `forcing`.
    pub fn inhomogeneous(
        operator: &OreOperator,
        forcing: &Self,
        from: usize,
        first_terms: impl FnOnce(usize) -> Result<Vec<Scalar>>,
    ) -> Result<Self> {
        Self::new(&forcing.operator.after(operator)?, from.max(forcing.holds_from()), first_terms)
    }

    /// For an operator that holds from the end of the initial terms on, and need not be primitive.
    pub(super) fn unchecked(operator: OreOperator, initial: Vec<Scalar>) -> Self {
        Self { operator, initial }
    }

    /// These terms, and then zeros.
    pub fn finite(mut terms: Vec<Scalar>) -> Self {
        while terms.pop_if(|term| term.is_zero()).is_some() {}
        Self { operator: OreOperator::of_integers(Action::Shift, &[1]), initial: terms }
    }

    /// `first*ratio^n`
    pub fn geometric(first: Scalar, ratio: &Scalar) -> Result<Self> {
        let operator = OreOperator::new(Action::Shift, vec![Dense::constant(ratio.neg()?), Dense::one()]);
        Self::new(&operator, 0, |_| Ok(vec![first]))
    }

    /// The values of a polynomial.
    pub fn polynomial(values: &Dense<Scalar>) -> Result<Self> {
        if values.is_zero() {
            return Ok(Self::finite(Vec::new()));
        }
        let operator = OreOperator::new(Action::Shift, vec![values.shifted(&Scalar::ONE)?.negated()?, values.clone()]);
        Self::new(&operator, 0, |count| (0..count as i64).map(|n| values.at(&n.into())).collect())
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

    /// The operator, times `n - k` for each k at which it fails: one that holds at every n from 0 on.
    pub fn operator_from_zero(&self) -> Result<OreOperator> {
        let mut operator = self.operator.clone();
        for n in 0..self.holds_from() {
            if !self.operator.at(n as i64, &self.initial[n..])?.is_zero() {
                operator = operator.scale(&Dense::linear(Scalar::ONE, (-(n as i64)).into()))?;
            }
        }
        Ok(operator)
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

    pub fn is_zero(&self) -> Result<bool> {
        Ok(self.first_nonzero()?.is_none())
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
    pub(super) fn behind(source: &dyn Supplier<Scalar>) -> Option<Self> {
        (source as &dyn Any).downcast_ref::<RefCell<Unrolled>>().map(|terms| terms.borrow().recurrence.clone())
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
                operator.at(n, &self.latest)?.div(&self.leading.at(&n.into())?.neg()?)?
            }
        };
        self.latest.push_back(term.clone());
        self.latest.drain(..self.latest.len().saturating_sub(operator.order()));
        self.index += 1;
        Ok(term)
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
