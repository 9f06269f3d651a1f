//! Continued fractions and Gosper's continued logarithms, as lazy streams of terms.
//!
//! A stream hands on an enclosure of its value, and not only the terms that it has emitted. So a
//! value on a boundary, such as `sqrt(2)*sqrt(2)`, can still take part in further arithmetic.

mod emit;
mod limit;
mod map;
mod matrix;
mod rule;
mod term;

use std::cell::RefCell;
use std::rc::Rc;

use rug::{Integer, Rational};

use super::{Ball, Real, refine};
use crate::error::{Error, Result};
use emit::Emitter;
pub use limit::{Factors, MatrixLimit};
use map::Homographic;
pub use map::StreamOperation;
pub use matrix::{Matrix, Point};
use rule::StreamRule;
use term::any_rest;
pub use term::{StreamKind, StreamTerm};

/// The rational with a denominator below 2^64 that a very tight ball holds, if there is one.
pub fn simple_rational(ball: &Ball) -> Result<Option<Rational>> {
    if ball.radius().log2() >= -150.0 {
        return Ok(None);
    } else if ball.sign().is_none_or(|sign| sign.is_eq()) {
        return Ok(Some(Rational::new()));
    }
    let is_moderate = (-65.0..1e6).contains(&ball.log2());
    let Some(mid) = is_moderate.then(|| ball.mid().to_rational()).flatten() else { return Ok(None) };
    let convergents = Stream::new(StreamKind::Fraction, Rc::new(mid)).convergents(96)?;
    let mut simple = convergents.into_iter().take_while(|convergent| convergent.denom().significant_bits() <= 64);
    Ok(simple.find(|convergent| Ball::rational(convergent, ball.bits()).overlaps(ball)))
}

/// The terms found so far.
#[derive(Default)]
struct Known {
    terms: Vec<StreamTerm>,
    has_ended: bool,
    /// The precision that gave them.
    bits: f64,
}

pub struct Stream {
    kind: StreamKind,
    value: Homographic,
    /// Where the terms are given, and the value follows from them.
    rule: Option<Rc<StreamRule>>,
    known: RefCell<Known>,
}

impl Stream {
    pub fn new(kind: StreamKind, value: Rc<dyn Real>) -> Self {
        Self::of(kind, Homographic::of(value))
    }

    fn of(kind: StreamKind, value: Homographic) -> Self {
        Self { kind, value, rule: None, known: RefCell::default() }
    }

    /// The finite stream with these terms, in its canonical form.
    pub fn of_terms(kind: StreamKind, terms: &[StreamTerm]) -> Result<Self> {
        (0..terms.len()).try_for_each(|index| kind.admit(&terms[..index], &terms[index]))?;
        let last = terms.last().ok_or_else(|| Error::domain("a stream needs at least one term"))?;
        Ok(Self::new(kind, Rc::new(kind.cut_off(&kind.product(terms)?, last))))
    }

    /// The infinite stream whose terms are `term(0)`, `term(1)` and so on.
    pub fn of_rule(kind: StreamKind, term: impl Fn(usize) -> Result<StreamTerm> + 'static) -> Self {
        let rule = Rc::new(StreamRule::new(kind, Box::new(term)));
        Self { rule: Some(rule.clone()), ..Self::new(kind, rule) }
    }

    pub fn kind(&self) -> StreamKind {
        self.kind
    }

    pub fn is_finite(&self) -> bool {
        self.rational().is_some()
    }

    /// The same value, in terms of this kind.
    pub fn converted(&self, kind: StreamKind) -> Self {
        Self { rule: self.rule.clone().filter(|_| kind == self.kind), ..Self::of(kind, self.value.clone()) }
    }

    /// A stream of this one's kind.
    pub fn combine(&self, operation: StreamOperation, other: &Self) -> Result<Self> {
        Ok(Self::of(self.kind, self.value.combine(operation, &other.value)?))
    }

    /// The first terms; fewer if the stream ends before.
    pub fn take(&self, count: usize) -> Result<Vec<StreamTerm>> {
        let (terms, obstacle) = self.take_certain(count)?;
        let question = || format!("term {} of a {} stream", terms.len() + 1, self.kind.name());
        obstacle.map_or(Ok(()), |ball| Err(refine::undecided(&question(), &ball)))?;
        Ok(terms)
    }

    /// As many of the first terms as can be decided, and the enclosure that left the next one open.
    pub fn take_certain(&self, count: usize) -> Result<(Vec<StreamTerm>, Option<Ball>)> {
        if let Some(rule) = &self.rule {
            return Ok((rule.take(count)?, None));
        }
        let obstacle = self.extend(count)?;
        Ok((self.known.borrow().terms.iter().take(count).cloned().collect(), obstacle))
    }

    /// Raises the precision at the rate that terms have come so far, and starts afresh each time.
    fn extend(&self, count: usize) -> Result<Option<Ball>> {
        let (mut bits, mut fruitful) = (self.known.borrow().bits, self.known.borrow().bits);
        let limit = count.saturating_mul(2).saturating_add(64);
        loop {
            let found = self.known.borrow().terms.len();
            if found >= count || self.known.borrow().has_ended {
                return Ok(None);
            }
            let mut next =
                if bits > fruitful || found == 0 { 2.0 * bits } else { 1.02 * bits * count as f64 / found as f64 };
            if found > 1000 {
                refine::allow_precision(next)?;
            }
            while next > 16.0 * bits {
                next /= 8.0;
            }
            bits = next.max(1.125 * bits) + 8.0;
            let ball = self.enclose(refine::allow_precision(bits)?)?;
            let emitter = match self.rational().or_else(|| ball.to_rational()) {
                Some(exact) => Emitter::of_rational(self.kind, &exact, limit)?,
                None => Emitter::of_ball(self.kind, &ball, limit)?,
            };
            if emitter.terms.len() > found || emitter.has_ended {
                fruitful = bits;
                self.known.replace(Known { terms: emitter.terms, has_ended: emitter.has_ended, bits });
            } else if bits > 2.0 * fruitful + self.patience_with(&ball) {
                return Ok(Some(ball));
            }
        }
    }

    /// How many further bits to spend without a new term. A huge or a tiny value has a term of like size.
    fn patience_with(&self, ball: &Ball) -> f64 {
        let size = if ball.sign().is_some() { ball.log2().abs().min(1e7) } else { 0.0 };
        f64::from(self.patience()) + 2.0 * size
    }

    /// The values of the stream cut off after each of its first terms.
    pub fn convergents(&self, count: usize) -> Result<Vec<Rational>> {
        let mut product = Matrix::identity();
        let convergents = self.take(count)?.into_iter().map(|term| {
            crate::budget::check()?;
            product = product.times(&self.kind.matrix(&term));
            Ok(self.kind.cut_off(&product, &term))
        });
        convergents.collect()
    }

    /// The ends, in order, of the interval of all numbers whose streams start with the same terms.
    /// They are the same if this stream has ended.
    pub fn enclosure(&self, count: usize) -> Result<[Point; 2]> {
        let terms = self.take(count)?;
        let ends = match (&terms[..], self.rational()) {
            (_, Some(exact)) if self.take(count.saturating_add(1))?.len() <= count => {
                [(); 2].map(|()| exact.clone().into_numer_denom().into())
            }
            ([], _) => [[-1, 0], [1, 0]].map(|end| end.map(Integer::from)),
            ([StreamTerm::Minus], _) => [[-1, 0], [0, 1]].map(|end| end.map(Integer::from)),
            _ => {
                let product = self.kind.product(&terms)?;
                let mut ends = any_rest().map(|end| product.apply(&end));
                if limit::is_below(&ends[1], &ends[0]) {
                    ends.reverse();
                }
                ends
            }
        };
        Ok(ends)
    }
}

impl Real for Stream {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        self.value.enclose(bits)
    }

    fn describe(&self) -> String {
        format!("{}({})", self.kind.name(), self.value.describe())
    }

    fn patience(&self) -> u32 {
        self.value.patience()
    }

    fn rational(&self) -> Option<Rational> {
        self.value.rational()
    }
}

#[cfg(test)]
mod tests;
