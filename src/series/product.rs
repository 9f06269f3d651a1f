//! Products and quotients. Each reads no more of its operands than the coefficient depends on,
//! which is what makes recursive definitions work.

use super::node::{Rule, Shape, cycle};
use super::{Series, context};
use crate::algebra::Scalar;
use crate::cycles::Tracer;
use crate::error::Result;
use crate::kernels::Convolution;

pub(super) struct ProductRule {
    left: Series,
    right: Series,
    convolution: Convolution,
    passing: Passing,
}

#[derive(Clone, Copy)]
enum Passing {
    NotYet,
    /// The last index that was computed and not stored.
    At(i64),
    /// A coefficient was wanted again, so all are stored.
    Over,
}

impl ProductRule {
    pub fn series(left: &Series, right: &Series) -> Series {
        let (convolution, passing) = (Convolution::default(), Passing::NotYet);
        Series::new(&[left, right], Self { left: left.clone(), right: right.clone(), convolution, passing })
    }

    #[inline(always)]
    fn coefficient(&mut self, n: i64) -> Result<Scalar> {
        let Some((left, right)) = self.orders(n)? else { return Ok(Scalar::ZERO) };
        self.left.fill(n - right)?;
        self.right.fill(n - left)?;
        self.convolution.at(n, &self.left.known(), &self.right.known(), context::settled())
    }

    /// The orders of both factors, unless they add up to more than `n`.
    #[inline]
    fn orders(&self, n: i64) -> Result<Option<(i64, i64)>> {
        loop {
            let state = |factor: &Series| {
                let known = factor.known();
                (known.first(), known.count() > 0)
            };
            match (state(&self.left), state(&self.right)) {
                ((left, _), (right, _)) if left + right > n => return Ok(None),
                ((left, true), (right, true)) => return Ok(Some((left, right))),
                ((_, true), (right, _)) => self.right.fill(right)?,
                ((left, _), (_, true)) => self.left.fill(left)?,
                ((left, _), (right, _)) => self.advance_either(left, right)?,
            }
        }
    }

    /// Neither factor has shown a term yet. One more zero of either may spare reading the other.
    fn advance_either(&self, left: i64, right: i64) -> Result<()> {
        let mut factors = [(&self.left, left), (&self.right, right)];
        if left - self.left.start()? > right - self.right.start()? {
            factors.reverse();
        }
        let [(first, first_index), (second, second_index)] = factors;
        if first.is(second) {
            return first.fill(first_index);
        }
        if context::probe(|| first.fill(first_index))?.is_some() {
            Ok(())
        } else if context::may_guess() {
            context::probe(|| second.fill(second_index))?.map_or_else(|| first.fill(first_index), Ok)
        } else {
            second.fill(second_index)
        }
    }
}

impl Rule for ProductRule {
    fn start(&mut self) -> Result<i64> {
        Ok(self.left.start()? + self.right.start()?)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        if let Passing::At(_) = self.passing {
            (self.convolution, self.passing) = (Convolution::default(), Passing::Over);
        }
        self.coefficient(n)
    }

    fn in_passing(&mut self, n: i64) -> Result<Option<Scalar>> {
        match self.passing {
            Passing::At(last) if n < last => Ok(None),
            Passing::Over => Ok(None),
            _ => {
                self.passing = Passing::At(n);
                self.coefficient(n).map(Some)
            }
        }
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Product(self.left.clone(), self.right.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.left.trace(tracer);
        self.right.trace(tracer);
    }
}

pub(super) struct Quotient {
    numer: Series,
    denom: Series,
    /// The order of the denominator.
    order: i64,
    convolution: Convolution,
}

impl Quotient {
    pub fn series(numer: &Series, denom: &Series) -> Series {
        let rule = Self { numer: numer.clone(), denom: denom.clone(), order: 0, convolution: Convolution::default() };
        Series::new(&[numer, denom], rule)
    }
}

impl Rule for Quotient {
    fn start(&mut self) -> Result<i64> {
        self.order = self.denom.presumed_order()?;
        Ok(self.numer.start()? - self.order)
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        let numer = self.numer.at(n + self.order)?;
        let is_first = own.known().count() == 0;
        // A zero needs no divisor, which may be the very series that is being defined.
        if is_first && numer.is_zero() && !(context::settled() && self.denom.known().end() > self.order) {
            return Ok(Scalar::ZERO);
        }
        let leading = self.denom.at(self.order)?;
        if is_first {
            return if leading.vanishes()? { Err(cycle(None)) } else { numer.div(&leading) };
        }
        let last = n + self.order - own.known().first();
        self.denom.fill(last)?;
        let earlier = self.convolution.at(n + self.order, &self.denom.known(), &own.known(), context::settled())?;
        numer.sub(&earlier)?.div(&leading)
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Quotient(self.numer.clone(), self.denom.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.numer.trace(tracer);
        self.denom.trace(tracer);
    }
}
