//! Transforms of a series that may show a formula where the series itself does not, and the way back from each.

use std::rc::Rc;

use crate::algebra::{Scalar, Sparse};
use crate::cycles::{Trace, Tracer};
use crate::error::Result;
use crate::number::{Number, factorial};
use crate::series::{Series, Supplier};

/// How a series f comes from the series g that is looked at instead.
#[derive(Clone)]
pub enum View {
    /// g is the exponential generating function.
    Exponential,
    /// f is `constant + integral(g)`.
    Derivative { constant: Scalar },
    /// f is the derivative of g.
    Integral,
    /// f is `leading*exp(integral(g))`.
    LogDerivative { leading: Scalar },
    /// f is `constant + revert(g)`.
    Reversion { constant: Scalar },
    /// f is `z^offset*g(z^stride)`.
    Section { offset: i64, stride: i64 },
    /// f is `leading` times the product of `(1 - z^k)^(-g[k])`.
    Euler { leading: Scalar },
    /// Each coefficient of f is the one before it times that of g.
    Quotients { first: Scalar },
}

/// Terms, and the views through which they were got, the outermost first.
#[derive(Clone)]
pub(super) struct Seen {
    pub views: Vec<View>,
    pub terms: Vec<Number>,
}

pub(super) fn polynomial_of(terms: &[Number]) -> Result<Sparse> {
    Sparse::collect((0..).zip(terms.iter().map(|term| term.clone().into())))
}

impl Seen {
    fn through(&self, view: View, terms: Vec<Number>) -> Option<Self> {
        Some(Self { views: [&self.views[..], &[view]].concat(), terms })
    }

    /// `change` loses so many terms.
    fn changed(&self, view: View, lost: i64, change: impl FnOnce(Series) -> Result<Series>) -> Result<Option<Self>> {
        let changed = change(Series::polynomial(polynomial_of(&self.terms)?))?;
        let terms = changed.coefficients(0, self.terms.len() as i64 - lost - 1)?;
        Ok(self.through(view, terms.iter().filter_map(Scalar::as_number).cloned().collect()))
    }

    fn term(&self, index: usize) -> Scalar {
        self.terms.get(index).cloned().unwrap_or_default().into()
    }

    pub fn exponential(&self) -> Result<Option<Self>> {
        self.changed(View::Exponential, 0, |f| f.map(|n, term| term.div(&factorial(&n.into())?.into())))
    }

    pub fn derivative(&self) -> Result<Option<Self>> {
        self.changed(View::Derivative { constant: self.term(0) }, 1, |f| f.derivative())
    }

    /// Without the zeros at the start, and those that come at regular steps.
    pub fn section(&self) -> Result<Self> {
        let polynomial = polynomial_of(&self.terms)?;
        let offset = polynomial.order().unwrap_or(0);
        let stride = polynomial.stride(offset).max(1) as i64;
        let terms = self.terms.iter().skip(offset as usize).step_by(stride as usize).cloned().collect();
        let section = self.through(View::Section { offset, stride }, terms).filter(|_| (offset, stride) != (0, 1));
        Ok(section.unwrap_or_else(|| self.clone()))
    }

    pub fn log_derivative(&self) -> Result<Option<Self>> {
        match self.term(0) {
            leading if leading.is_zero() => Ok(None),
            leading => self.changed(View::LogDerivative { leading }, 1, |f| f.derivative()?.div(&f)),
        }
    }

    /// Those of f without its constant, and if it has one, of `z*f` and of its integral.
    pub fn reversions(&self) -> Result<Vec<Self>> {
        let mut bases = vec![self.clone()];
        if !self.term(0).is_zero() {
            bases.extend(self.changed(View::Section { offset: -1, stride: 1 }, -1, |f| f.shift(1))?);
            bases.extend(self.changed(View::Integral, -1, |f| f.integral())?);
        }
        let reverted = bases.iter().filter(|base| !base.term(1).is_zero()).map(|base| {
            let constant = base.term(0);
            let view = View::Reversion { constant: constant.clone() };
            base.changed(view, 0, |f| f.sub(&Series::constant(constant))?.revert())
        });
        reverted.filter_map(Result::transpose).collect()
    }

    /// The exponents follow from the logarithmic derivative by Moebius inversion.
    pub fn euler_exponents(&self) -> Result<Option<Self>> {
        let Some(rate) = self.log_derivative()? else { return Ok(None) };
        let mut exponents = [&[Number::ZERO], &rate.terms[..]].concat();
        for k in 1..exponents.len() {
            for multiple in (2 * k..exponents.len()).step_by(k) {
                exponents[multiple] = exponents[multiple].checked_sub(&exponents[k])?;
            }
            exponents[k] = exponents[k].checked_div(&Number::Small(k as i64))?;
        }
        Ok(self.through(View::Euler { leading: self.term(0) }, exponents))
    }

    pub fn quotients(&self) -> Result<Option<Self>> {
        if self.terms.iter().any(Number::is_zero) {
            return Ok(None);
        }
        let quotients = self.terms.windows(2).map(|pair| pair[1].checked_div(&pair[0])).collect::<Result<_>>()?;
        Ok(self.through(View::Quotients { first: self.term(0) }, quotients))
    }
}

impl View {
    /// f from g.
    pub(super) fn undo(&self, g: &Series) -> Result<Series> {
        match self {
            Self::Exponential => Ok(g.hadamard(&Series::hypergeometric(vec![Scalar::ONE; 2], Vec::new()))),
            Self::Derivative { constant } => g.integral()?.add(&Series::constant(constant.clone())),
            Self::Integral => g.derivative(),
            Self::LogDerivative { leading } => g.exp_of_integral()?.scale(leading),
            Self::Reversion { constant } => g.revert()?.add(&Series::constant(constant.clone())),
            Self::Section { offset, stride } => g.transform(&Scalar::ONE, *offset, *stride),
            Self::Euler { leading } => {
                Series::generated(Rc::new(EulerRate(g.clone()))).exp_of_integral()?.scale(leading)
            }
            Self::Quotients { first } => {
                Series::recursive(|f| g.hadamard(f).shift(1)?.add(&Series::constant(first.clone())))
            }
        }
    }

    pub(super) fn name(&self) -> Option<&'static str> {
        Some(match self {
            Self::Exponential => "the exponential generating function",
            Self::Derivative { .. } => "the derivative",
            Self::Integral => "the integral",
            Self::LogDerivative { .. } => "the logarithmic derivative",
            Self::Reversion { .. } => "the reversion",
            Self::Section { .. } => return None,
            Self::Euler { .. } => "the exponents of the Euler product",
            Self::Quotients { .. } => "the quotients",
        })
    }
}

/// The logarithmic derivative of the Euler product with these exponents.
struct EulerRate(Series);

impl Supplier<Scalar> for EulerRate {
    fn call(&self, index: i64) -> Result<Scalar> {
        let degree = index + 1;
        let exponents = self.0.coefficients(1, degree)?;
        let mut divisors = (1..).zip(&exponents).filter(|(k, _)| degree % k == 0);
        divisors.try_fold(Scalar::ZERO, |sum, (k, exponent)| sum.add(&exponent.mul(&k.into())?))
    }
}

impl Trace for EulerRate {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}
