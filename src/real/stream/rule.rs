//! The value of a stream whose terms a rule gives.

use std::cell::RefCell;

use super::{StreamKind, StreamTerm, any_rest};
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Real};

pub(super) struct StreamRule {
    kind: StreamKind,
    term: Box<dyn Fn(usize) -> Result<StreamTerm>>,
    terms: RefCell<Vec<StreamTerm>>,
}

impl StreamRule {
    pub fn new(kind: StreamKind, term: Box<dyn Fn(usize) -> Result<StreamTerm>>) -> Self {
        Self { kind, term, terms: RefCell::default() }
    }

    /// Reads the terms in order, each once.
    fn term(&self, index: usize) -> Result<StreamTerm> {
        budget::check()?;
        if index == self.terms.borrow().len() {
            let term = budget::deeper(|| (self.term)(index))?;
            let mut terms = self.terms.borrow_mut();
            self.kind.admit(&terms, &term)?;
            terms.push(term);
        }
        Ok(self.terms.borrow()[index].clone())
    }

    pub fn take(&self, count: usize) -> Result<Vec<StreamTerm>> {
        budget::reserve(count.saturating_mul(2 * size_of::<StreamTerm>()))?;
        (0..count).map(|index| self.term(index)).collect()
    }
}

impl Real for StreamRule {
    /// Reads only the terms that carry so many bits, counted from the growth of the continuants.
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let (mut terms, mut carried, mut previous) = (Vec::new(), 0.0, 1.0);
        while carried < f64::from(bits) {
            let term = self.term(terms.len())?;
            match (&term, self.kind) {
                (StreamTerm::Number(bit), StreamKind::Logarithm) if bit.is_one() => {
                    (carried, previous) = (carried + 1.0, previous / 2.0)
                }
                (StreamTerm::Number(whole), _) if !terms.is_empty() => {
                    let growth = whole.to_f64().max(1.0) + previous;
                    carried += 2.0 * if growth.is_finite() { growth.log2() } else { whole.log2() };
                    previous = growth.recip();
                }
                _ => {}
            }
            terms.push(term);
        }
        Ok(self.kind.product(&terms)?.enclose(&any_rest(), bits + 32))
    }

    fn describe(&self) -> String {
        "<rule>".into()
    }
}
