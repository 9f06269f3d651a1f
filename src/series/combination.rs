//! Sums of scaled, shifted and stretched series. Combinations of combinations are flattened, so
//! the steps on the way to one store nothing.

use std::rc::Rc;

use super::node::{Form, LinearCombination, Ratio, Rule, Series, Shape, Summand};
use crate::algebra::{Scalar, ScalarSum, Sparse};
use crate::cycles::{Trace, Tracer};
use crate::error::Result;
use crate::number::Number;

/// A longer combination is kept as a node, or a sum built term by term would take quadratic time.
const MOST_FLATTENED: usize = 16;
/// So is one with a longer polynomial, or a product of many factors would be multiplied out whole.
const MOST_MONOMIALS: usize = 256;

impl Summand {
    /// The index in the series that lands on `n`.
    #[inline]
    pub fn source(&self, n: i64) -> Option<i64> {
        let offset = n - self.shift;
        if self.stride == 1 { Some(offset) } else { (offset % self.stride == 0).then(|| offset / self.stride) }
    }

    pub fn start(&self) -> Result<i64> {
        Sparse::exponent(self.series.start()?, self.stride, self.shift)
    }
}

impl LinearCombination {
    pub fn of(series: &Series) -> Self {
        match &series.0.form.combination {
            Some(combination)
                if combination.terms.len() <= MOST_FLATTENED
                    && combination.polynomial.terms().len() <= MOST_MONOMIALS =>
            {
                Self::clone(combination)
            }
            _ => {
                let term = Summand { scale: Scalar::ONE, shift: 0, stride: 1, series: series.clone() };
                Self { polynomial: Sparse::default(), terms: vec![term] }
            }
        }
    }

    /// `scale z^shift self(z^stride)`
    pub fn transform(mut self, scale: &Scalar, shift: i64, stride: i64) -> Result<Self> {
        self.polynomial = self.polynomial.transform(scale, shift, stride)?;
        for term in &mut self.terms {
            term.scale = term.scale.mul(scale)?;
            term.shift = Sparse::exponent(term.shift, stride, shift)?;
            term.stride = Sparse::exponent(term.stride, stride, 0)?;
        }
        self.terms.retain(|term| !term.scale.is_zero());
        Ok(self)
    }

    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Result<Self> {
        let (mut monomials, mut terms) = (Vec::new(), Vec::<Summand>::new());
        for part in parts {
            monomials.extend_from_slice(part.polynomial.terms());
            for term in part.terms {
                // Two unknown remainders do not cancel.
                let alike = |other: &&mut Summand| {
                    other.series.is(&term.series)
                        && (other.shift, other.stride) == (term.shift, term.stride)
                        && !term.series.is_truncated()
                };
                match terms.iter_mut().rev().take(2 * MOST_FLATTENED).find(alike) {
                    Some(other) => other.scale = other.scale.add(&term.scale)?,
                    None => terms.push(term),
                }
            }
        }
        terms.retain(|term| !term.scale.is_zero());
        // Past its order, a truncated term spares the others their work.
        terms.sort_by_key(|term| !term.series.is_truncated());
        Ok(Self { polynomial: Sparse::collect(monomials)?, terms })
    }

    #[inline]
    pub fn at(&self, n: i64) -> Result<Scalar> {
        match self.of_floats(n)? {
            Some(sum) if sum.is_finite() => Ok(Number::Float(sum).into()),
            _ => self.evaluate(n, Series::at),
        }
    }

    /// The coefficient `n` in the common case that all its terms are products of two floats.
    #[inline(always)]
    fn of_floats(&self, n: i64) -> Result<Option<f64>> {
        let mut sum = 0.0;
        for term in &self.terms {
            let (Scalar::Number(Number::Float(scale)), 1) = (&term.scale, term.stride) else { return Ok(None) };
            let Some(value) = term.series.float_at(n - term.shift)? else { return Ok(None) };
            sum += value * scale;
        }
        Ok((!self.terms.is_empty() && self.polynomial.degree() < Some(n)).then_some(sum))
    }

    #[inline(never)]
    fn evaluate(&self, n: i64, read: impl Fn(&Series, i64) -> Result<Scalar>) -> Result<Scalar> {
        let mut sum = ScalarSum::default();
        for term in &self.terms {
            if let Some(index) = term.source(n) {
                sum.add_product(&read(&term.series, index)?, &term.scale);
            }
        }
        if let Some(coefficient) = self.polynomial.get(n) {
            sum.add(coefficient);
        }
        sum.finish()
    }

    /// `ratio` is the same series as a rational function, if it is known to be one.
    pub fn into_series(self, ratio: Option<Ratio>) -> Series {
        if let ([only], []) = (self.terms.as_slice(), self.polynomial.terms())
            && (only.scale.is_one(), only.shift, only.stride) == (true, 0, 1)
        {
            return only.series.clone();
        }
        let inherited = Form::inherited(self.terms.iter().map(|term| &term.series));
        let ratio = ratio.or_else(|| self.terms.is_empty().then(|| Ratio::from(self.polynomial.clone()))).map(Rc::new);
        let shared = Rc::new(self);
        let form = Form { combination: Some(shared.clone()), ratio, ..inherited };
        Series::with_form(Some(Box::new(shared)), form)
    }
}

impl Trace for LinearCombination {
    fn trace(&self, tracer: &mut Tracer) {
        self.terms.iter().for_each(|term| term.series.trace(tracer));
    }
}

impl Rule for Rc<LinearCombination> {
    fn start(&mut self) -> Result<i64> {
        let starts = self.terms.iter().map(Summand::start).collect::<Result<Vec<_>>>()?;
        Ok(starts.into_iter().chain(self.polynomial.order()).min().unwrap_or(0))
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.at(n)
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        self.evaluate(n, Series::seek).map(Some)
    }

    fn shape(&self) -> Option<Shape> {
        if let ([Summand { scale, shift: 0, stride: stride @ 2.., series }], []) =
            (&self.terms[..], self.polynomial.terms())
            && scale.is_one()
        {
            return Some(Shape::Stretched(series.clone(), *stride));
        }
        let plain = |term: &Summand| {
            let series = if term.stride == 1 { term.series.clone() } else { term.series.stretch(term.stride).ok()? };
            Some((Sparse::monomial(term.scale.clone(), term.shift), series))
        };
        Some(Shape::Sum(self.polynomial.clone(), self.terms.iter().map(plain).collect::<Option<_>>()?))
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self);
    }
}
