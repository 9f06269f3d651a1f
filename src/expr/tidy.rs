//! Choosing the form in which a closed form is shown.

use rustc_hash::FxHashMap;

use super::{Expr, Kind};
use crate::algebra::Scalar;
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::number::Number;

/// How many terms are worth multiplying out unasked: of a polynomial, and of anything else.
const MOST_POLYNOMIAL_TERMS: f64 = 20_000.0;
const MOST_OTHER_TERMS: f64 = 1_000.0;
/// A form with more nodes than this is no use as it is written.
const LONG: u64 = 2_000;
const MOST_PRINTED: u64 = 100_000_000;
/// No normal form has a higher degree.
const HIGHEST_DEGREE: f64 = u32::MAX as f64;

impl Expr {
    /// A polynomial multiplied out; anything else as it is written or in normal form, whichever is shorter.
    pub fn tidy(&self) -> Result<Self> {
        if self.is_twin() {
            return Ok(self.clone());
        }
        let written = self.for_real_symbols()?;
        let tidy = match written.is_cheap_to_expand().then(|| written.expand()) {
            Some(Ok(expanded)) if written.is_polynomial() || expanded.0.size <= written.0.size => expanded,
            Some(Err(error)) if error.fault() != Fault::Undecided => return Err(error),
            _ => written,
        };
        if tidy.0.size > MOST_PRINTED { Err(Error::too_large("this closed form, written out,")) } else { Ok(tidy) }
    }

    /// Whether this is built from numbers and symbols by sums, products and whole powers.
    pub fn is_polynomial(&self) -> bool {
        self.parts().into_iter().all(is_polynomial_step)
    }

    pub(super) fn is_cheap_to_expand(&self) -> bool {
        let (parts, mut extents) = (self.parts(), FxHashMap::default());
        let is_atom = |part: &&&Self| {
            !matches!(part.kind(), Kind::Number(_) | Kind::Sum(_) | Kind::Product(_)) && whole_power(part).is_none()
        };
        let (terms, degree) = self.extent(&mut extents);
        let terms = terms.min(monomials(parts.iter().filter(is_atom).count() as f64 + 1.0, degree));
        let is_polynomial = parts.iter().all(|part| is_polynomial_step(part));
        if self.is_unreadable(parts.len()) {
            return !is_polynomial || degree <= HIGHEST_DEGREE;
        }
        // The coefficients grow with the degree.
        let limit = if is_polynomial {
            MOST_POLYNOMIAL_TERMS.min(1e7 / degree).max(MOST_OTHER_TERMS)
        } else {
            MOST_OTHER_TERMS
        };
        let mut operands = parts.iter().filter(|part| is_opaque(part)).flat_map(|part| part.kind().children());
        terms <= limit && operands.all(|operand| operand.extent(&mut extents).1 <= MOST_OTHER_TERMS)
    }

    /// Shared parts make a short graph a long text, as in a recurrence; their normal form is the only use.
    fn is_unreadable(&self, distinct_parts: usize) -> bool {
        self.0.size > LONG && self.0.size / 20 > distinct_parts as u64
    }

    /// Rough bounds on the number of terms and on the degree of the normal form.
    fn extent(&self, done: &mut FxHashMap<Self, (f64, f64)>) -> (f64, f64) {
        if self.as_number().is_some() {
            return (1.0, 0.0);
        } else if let Some(&known) = done.get(self) {
            return known;
        }
        let mut of = |operand: &Self| budget::with_stack(|| operand.extent(done));
        let is_divided = |term: &Self| {
            term.factors().iter().any(|f| whole_power(f).is_some_and(|(base, n)| n < 0 && base.terms().len() > 1))
        };
        let extent = match (self.kind(), whole_power(self)) {
            (Kind::Sum(terms), _) if !terms.iter().any(is_divided) => {
                terms.iter().map(of).fold((0.0, 0.0), |a, b| (a.0 + b.0, b.1.max(a.1)))
            }
            (Kind::Sum(terms), _) => {
                terms.iter().map(of).fold((terms.len() as f64, 0.0), |a, b| (a.0 * b.0, a.1 + b.1))
            }
            (Kind::Product(factors), _) => factors.iter().map(of).fold((1.0, 0.0), |a, b| (a.0 * b.0, a.1 + b.1)),
            (_, Some((base, exponent))) => {
                let ((terms, degree), count) = (of(base), (exponent as f64).abs());
                (if count > 1e9 { f64::INFINITY } else { monomials(terms, count) }, degree * count)
            }
            _ => (1.0, 1.0),
        };
        if self.is_shared() {
            done.insert(self.clone(), extent);
        }
        extent
    }

    /// This or its negative, whichever has a positive term of the highest degree.
    pub fn with_positive_lead(&self) -> Result<Self> {
        if self.terms_by_degree()[0].has_minus_sign() { self.neg() } else { Ok(self.clone()) }
    }

    /// Whether this is a polynomial of moderate degree whose parts are much shared, as one from a
    /// recurrence is. Its normal form is then the cheap way to its coefficients.
    pub(super) fn is_shared_polynomial(&self) -> bool {
        self.0.size > LONG
            && self.is_unreadable(self.parts().len())
            && self.is_polynomial()
            && self.extent(&mut FxHashMap::default()).1 <= LONG as f64
    }

    /// A coprime numerator and denominator with integer coefficients, and few minus signs.
    pub fn numer_and_denom_of(scalar: &Scalar) -> Result<(Self, Self)> {
        let fraction = scalar.to_fraction();
        let is_exact = !fraction.numer.numbers().into_iter().any(Number::is_float);
        let scale = if is_exact { fraction.numer.content().denom().into_owned().into() } else { Number::ONE };
        let [numer, denom] = [&fraction.numer, &fraction.denom].map(|part| Self::from_polynomial(&part.scale(&scale)?));
        let (numer, denom) = (numer?, denom?);
        let sign = |term: &Self| term.split_coefficient().0.sign() as i64;
        let balance = |part: &Self| part.terms().iter().map(sign).sum::<i64>();
        let is_positive = if balance(&denom).unsigned_abs() as usize == denom.terms().len() {
            balance(&denom) > 0
        } else {
            (balance(&numer), denom.terms_by_degree().last().map_or(1, |&term| sign(term))) > (0, 0)
        };
        if is_positive { Ok((numer, denom)) } else { Ok((numer.neg()?, denom.neg()?)) }
    }
}

fn is_polynomial_step(part: &Expr) -> bool {
    match part.kind() {
        Kind::Number(_) | Kind::Symbol(_) | Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.to_i64() >= Some(0),
        _ => false,
    }
}

/// Whether the normal form keeps this part, with its operands multiplied out.
fn is_opaque(part: &Expr) -> bool {
    matches!(part.kind(), Kind::Call(..) | Kind::Power(..)) && whole_power(part).is_none()
}

fn whole_power(expr: &Expr) -> Option<(&Expr, i64)> {
    if let Kind::Power(base, exponent) = expr.kind() { Some((base, exponent.to_i64()?)) } else { None }
}

/// The number of monomials of one degree in so many variables.
fn monomials(variables: f64, degree: f64) -> f64 {
    let (few, many) = ((variables - 1.0).min(degree), (variables - 1.0).max(degree));
    (1..=few.min(64.0) as u32).map(|k| (many + f64::from(k)) / f64::from(k)).product()
}
