//! Images of sums, and of steps that take one coefficient to one.

use std::rc::Rc;

use super::way::{Reduction, Way, rational};
use crate::algebra::{Scalar, Sparse};
use crate::cycles::{Trace, Tracer};
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::Number;
use crate::series::node::{LinearCombination, Series, Summand};
use crate::series::{OrderBound, Supplier, Terms};

/// A combination times `divisor`, which clears the denominators that the modulus cannot invert.
pub struct SumImage {
    /// With residues modulo `working` for its numbers. A term with the factor 0 is still read: it may have no residue.
    multiple: LinearCombination,
    divisor: Number,
    working: Modulus,
    reduction: Reduction,
}

impl SumImage {
    pub fn new(LinearCombination { polynomial, terms }: &LinearCombination, reduction: &Reduction) -> Result<Self> {
        let obstacle = |value: &Scalar| Ok(reduction.modulus.obstacle(&rational(value)?.denom().into_owned().into()));
        let mut numbers = terms.iter().map(|term| &term.scale).chain(polynomial.terms().iter().map(|(_, c)| c));
        let divisor = numbers.try_fold(Number::ONE, |divisor, value| {
            obstacle(value).and_then(|part: Number| divisor.checked_mul(&part.checked_div(&part.gcd(&divisor))?))
        })?;
        let working = reduction.lifted(&divisor)?;
        let cleared = |value: &Scalar| working.residue(&value.mul(&divisor.clone().into())?).map(Scalar::from);
        let image = |term: &Summand| {
            let Summand { scale, series, .. } = term;
            let series = reduction.lifted(&obstacle(scale)?)?.image(series);
            Ok(Summand { scale: cleared(scale)?, series, ..*term })
        };
        let monomials = polynomial.terms().iter().map(|(n, c)| Ok((*n, cleared(c)?))).collect::<Result<Vec<_>>>()?;
        let multiple = LinearCombination {
            polynomial: Sparse::collect(monomials)?,
            terms: terms.iter().map(image).collect::<Result<_>>()?,
        };
        Ok(Self { multiple, divisor, working: working.modulus, reduction: reduction.clone() })
    }

    #[inline]
    fn evaluate(&self, n: i64, read: impl Fn(&Series, i64) -> Result<Scalar>) -> Result<Number> {
        let mut sum = rational(self.multiple.polynomial.get(n).unwrap_or(&Scalar::ZERO))?.clone();
        for term in &self.multiple.terms {
            if let Some(index) = term.source(n) {
                sum = self.working.mul_add(rational(&read(&term.series, index)?)?, rational(&term.scale)?, &sum);
            }
        }
        self.reduction.exact_quotient(sum, &self.divisor)
    }
}

impl Way for SumImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        self.evaluate(n, Series::at)
    }

    fn jump(&mut self, n: i64) -> Result<Option<Number>> {
        self.divisor.is_one().then(|| self.evaluate(n, Series::seek)).transpose()
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.multiple.trace(tracer);
    }
}

pub enum TermwiseImage {
    Same(Series),
    /// A series whose coefficients are congruent to those that are wanted.
    Congruent(Series, Reduction),
    Derivative(Series, Modulus),
    Hadamard([Series; 2], Modulus),
    Dilated(Series, Number, Reduction),
}

impl TermwiseImage {
    pub fn derivative(input: &Series, reduction: &Reduction) -> Self {
        Self::Derivative(reduction.image(input), reduction.modulus.clone())
    }

    pub fn hadamard(inputs: [&Series; 2], reduction: &Reduction) -> Self {
        Self::Hadamard(inputs.map(|input| reduction.image(input)), reduction.modulus.clone())
    }

    pub fn dilated(input: &Series, factor: &Scalar, reduction: &Reduction) -> Result<Self> {
        Ok(Self::Dilated(reduction.image(input), reduction.residue(factor)?, reduction.clone()))
    }
}

impl Way for TermwiseImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        match self {
            Self::Same(input) => input.residue(n),
            Self::Congruent(input, reduction) => reduction.residue(&input.at(n)?),
            Self::Derivative(..) if n == -1 => Ok(Number::ZERO),
            Self::Derivative(input, modulus) => Ok(modulus.mul(&input.residue(n + 1)?, &(n + 1).into())),
            Self::Hadamard([left, right], modulus) => Ok(modulus.mul(&left.residue(n)?, &right.residue(n)?)),
            Self::Dilated(input, factor, reduction) => {
                let power = reduction.modulus.power(factor, n).ok_or_else(|| reduction.cannot_invert())?;
                Ok(reduction.modulus.mul(&input.residue(n)?, &power))
            }
        }
    }

    fn jump(&mut self, n: i64) -> Result<Option<Number>> {
        match self {
            Self::Same(input) => rational(&input.seek(n)?).cloned().map(Some),
            Self::Congruent(input, reduction) => reduction.residue(&input.seek(n)?).map(Some),
            _ => Ok(None),
        }
    }

    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Self::Same(input) | Self::Congruent(input, _) | Self::Derivative(input, _) | Self::Dilated(input, ..) => {
                input.trace(tracer)
            }
            Self::Hadamard(inputs, _) => inputs.iter().for_each(|input| input.trace(tracer)),
        }
    }
}

/// An infinite sum that stops by its exact terms, and adds up their images.
pub struct EndlessImage {
    sum: Series,
    reduction: Reduction,
}

impl EndlessImage {
    pub fn new(exact: Rc<dyn Terms>, reduction: &Reduction) -> Self {
        let terms = Rc::new(ReducedTerms { exact, reduction: reduction.clone() });
        Self { sum: Series::infinite_sum(terms), reduction: reduction.clone() }
    }
}

impl Way for EndlessImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        self.reduction.residue(&self.sum.at(n)?)
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.sum.trace(tracer);
    }
}

struct ReducedTerms {
    exact: Rc<dyn Terms>,
    reduction: Reduction,
}

impl Supplier<Series> for ReducedTerms {
    fn call(&self, index: i64) -> Result<Series> {
        self.exact.call(index)
    }
}

impl Terms for ReducedTerms {
    fn order_bound(&self) -> Result<Option<OrderBound>> {
        self.exact.order_bound()
    }

    fn stand_in(&self, scale: Scalar, series: Series) -> Result<(Scalar, Series)> {
        Ok((self.reduction.residue(&scale)?.into(), self.reduction.image(&series)))
    }
}

impl Trace for ReducedTerms {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_dyn(self.exact.clone());
    }
}
