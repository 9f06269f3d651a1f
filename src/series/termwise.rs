//! Series made a coefficient at a time: from a function of the index, or from the same
//! coefficient of other series.

use std::rc::Rc;

use super::node::{Form, Homomorphism, Ratio, Rule, Shape};
use super::{Series, Supplier, context};
use crate::algebra::{Scalar, Sparse};
use crate::cycles::Tracer;
use crate::error::{Error, Result};
use crate::number::Number;

impl Series {
    /// The power series with the coefficients `source(0)`, `source(1)`, and so on.
    pub fn generated(source: Rc<dyn Supplier<Scalar>>) -> Self {
        Self::new(&[], Generated(source))
    }

    /// Replaces each coefficient that is not zero by `change(index, coefficient)`. A series that
    /// `change` holds is never freed as part of a cycle.
    pub fn map(&self, change: impl Fn(i64, Scalar) -> Result<Scalar> + 'static) -> Result<Self> {
        if let Some(polynomial) = self.as_polynomial() {
            let terms = polynomial.terms().iter().map(|(n, c)| Ok((*n, change(*n, c.clone())?)));
            return Ok(Self::polynomial(Sparse::collect(terms.collect::<Result<Vec<_>>>()?)?));
        }
        Ok(Self::new(&[self], Mapped { input: self.clone(), change, meaning: MapMeaning::Unknown }))
    }

    /// The same, for values in place of symbols.
    pub fn substituted(&self, substitution: Homomorphism) -> Result<Self> {
        let meaning = MapMeaning::Substitution(substitution.clone());
        let change = move |_, coefficient| substitution(&coefficient);
        match self.as_polynomial() {
            Some(_) => self.map(change),
            None => Ok(Self::new(&[self], Mapped { input: self.clone(), change, meaning })),
        }
    }

    /// `self(factor z)`
    pub(super) fn dilate(&self, factor: &Scalar) -> Result<Self> {
        let base = factor.clone();
        let change = move |n, coefficient: Scalar| coefficient.mul(&base.powi(n)?);
        match self.as_ratio() {
            _ if factor.is_one() => Ok(self.clone()),
            Some(Ratio { numer, denom }) => {
                Self::polynomial(numer.clone()).map(change.clone())?.div(&Self::polynomial(denom.clone()).map(change)?)
            }
            None => Ok(Self::new(
                &[self],
                Mapped { input: self.clone(), change, meaning: MapMeaning::Dilation(factor.clone()) },
            )),
        }
    }

    /// The same coefficients, with no modulus to hand on.
    pub(super) fn representatives(&self) -> Self {
        let rule = Mapped { input: self.clone(), change: |_, value| Ok(value), meaning: MapMeaning::Unknown };
        Self::with_form(Some(Box::new(rule)), Form { truncated: self.is_truncated().into(), ..Form::default() })
    }

    pub fn hadamard(&self, other: &Self) -> Self {
        Self::new(&[self, other], Hadamard([self.clone(), other.clone()]))
    }

    /// The series g with `self = g(z^stride)`. Any other term is an error when it is passed.
    pub fn unstretch(&self, stride: i64) -> Self {
        Self::new(&[self], Unstretched { input: self.clone(), stride })
    }

    /// A series that `build` makes from the inputs when it is first read. Unlike other
    /// constructors, `build` may look at their coefficients.
    pub fn deferred<const N: usize>(inputs: [&Self; N], build: impl Fn(&[Self; N]) -> Result<Self> + 'static) -> Self {
        Self::new(&inputs, Deferred { inputs: inputs.map(Self::clone), build, built: Self::constant(Scalar::ZERO) })
    }
}

struct Generated(Rc<dyn Supplier<Scalar>>);

impl Rule for Generated {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        crate::assumption::kept_by(|| Some(self.0.clone() as _), || context::isolated(|| self.0.call(n)))
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Generated(self.0.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_dyn(self.0.clone());
    }
}

struct Mapped<F> {
    input: Series,
    change: F,
    meaning: MapMeaning,
}

/// What is known of a change of each coefficient.
enum MapMeaning {
    Unknown,
    /// It multiplies by the powers of this.
    Dilation(Scalar),
    Substitution(Homomorphism),
}

impl<F: Fn(i64, Scalar) -> Result<Scalar>> Mapped<F> {
    fn changed(&self, n: i64, value: Scalar) -> Result<Scalar> {
        if value.is_zero() { Ok(value) } else { (self.change)(n, value) }
    }
}

impl<F: Fn(i64, Scalar) -> Result<Scalar>> Rule for Mapped<F> {
    fn start(&mut self) -> Result<i64> {
        self.input.start()
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.changed(n, self.input.at(n)?)
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        self.changed(n, self.input.seek(n)?).map(Some)
    }

    fn shape(&self) -> Option<Shape> {
        match &self.meaning {
            MapMeaning::Unknown => None,
            MapMeaning::Dilation(factor) => Some(Shape::Dilated(self.input.clone(), factor.clone())),
            MapMeaning::Substitution(change) => Some(Shape::Substituted(self.input.clone(), change.clone())),
        }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.input.trace(tracer);
    }
}

struct Hadamard([Series; 2]);

impl Rule for Hadamard {
    fn start(&mut self) -> Result<i64> {
        Ok(self.0[0].start()?.max(self.0[1].start()?))
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.0[0].at(n)?.mul(&self.0[1].at(n)?)
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Hadamard(self.0[0].clone(), self.0[1].clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.iter().for_each(|input| input.trace(tracer));
    }
}

struct Unstretched {
    input: Series,
    stride: i64,
}

impl Rule for Unstretched {
    fn start(&mut self) -> Result<i64> {
        Ok(self.input.start()?.div_euclid(self.stride))
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        let index = Sparse::exponent(n, self.stride, 0)?;
        for between in index + 1..index + self.stride {
            if !self.input.at(between)?.vanishes()? {
                let degree = Number::fraction(between, self.stride);
                return Err(Error::domain(format!("this is not a Laurent series: it has a term of degree {degree}"))
                    .with_hint("substitute a power of the variable, as in subs(f, z = z^2)"));
            }
        }
        self.input.at(index)
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Unstretched(self.input.clone(), self.stride))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.input.trace(tracer);
    }
}

struct Deferred<const N: usize, F> {
    inputs: [Series; N],
    build: F,
    built: Series,
}

impl<const N: usize, F: Fn(&[Series; N]) -> Result<Series>> Rule for Deferred<N, F> {
    fn start(&mut self) -> Result<i64> {
        self.built = (self.build)(&self.inputs)?;
        self.built.start()
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        self.built.at(n)
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        self.built.seek(n).map(Some)
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Same(self.built.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.inputs.iter().chain([&self.built]).for_each(|series| series.trace(tracer));
    }
}
