//! Long polynomials with fractions, kept as a rational times a polynomial with integer coefficients. That spares
//! a gcd for each coefficient at each step; the usual form is found when something asks for it.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use rug::Integer;

use super::{Fraction, Polynomial, Scalar};
use crate::budget;
use crate::error::Result;
use crate::number::Number;

/// A polynomial with fewer terms has its fractions written out.
const FEWEST_TERMS: usize = 8;

#[derive(Debug)]
pub struct LazyFraction {
    /// Set from the start unless there is `scaled`.
    written: OnceCell<Fraction>,
    /// A polynomial with coprime integer coefficients, and an exact factor other than 0.
    pub(super) scaled: Option<(Polynomial, Number)>,
}

impl From<Fraction> for Scalar {
    /// The fraction has a variable.
    fn from(fraction: Fraction) -> Self {
        Self::Symbolic(Rc::new(LazyFraction { written: fraction.into(), scaled: None }))
    }
}

impl Deref for LazyFraction {
    type Target = Fraction;

    fn deref(&self) -> &Fraction {
        self.written.get_or_init(|| {
            let numer = self.scaled.as_ref().map_or(Polynomial::ZERO, |(whole, factor)| written_out(whole, factor));
            Fraction { numer, denom: Polynomial::ONE }
        })
    }
}

impl PartialEq for LazyFraction {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// Unlike [`Polynomial::map_numbers`], this cannot fail.
fn changed(polynomial: &Polynomial, change: &impl Fn(&Number) -> Number) -> Polynomial {
    match polynomial.main_var() {
        None => Polynomial::Constant(polynomial.as_number().map(change).unwrap_or_default()),
        Some(var) => budget::with_stack(|| {
            Polynomial::from_terms(var, polynomial.terms_in(var).map(|(n, part)| (n, changed(part, change))).collect())
        }),
    }
}

fn written_out(polynomial: &Polynomial, factor: &Number) -> Polynomial {
    let (numer, denom) = (factor.numer(), factor.denom());
    changed(polynomial, &|c| Number::quotient((&*c.numer() * &*numer).into(), (&*c.denom() * &*denom).into()))
}

/// A polynomial other than 0 as one with coprime integer coefficients, and a factor.
fn primitive(polynomial: &Polynomial) -> Result<(Polynomial, Number)> {
    let (mut divisor, mut multiple) = (Integer::new(), Integer::from(1));
    for number in polynomial.numbers() {
        budget::check()?;
        if divisor != 1 && !number.numer().is_divisible(&divisor) {
            divisor.gcd_mut(&number.numer());
        }
        if !multiple.is_divisible(&number.denom()) {
            multiple.lcm_mut(&number.denom());
        }
    }
    let whole = |c: &Number| {
        let cofactor = Integer::from(multiple.div_exact_ref(&c.denom()));
        (Integer::from(c.numer().div_exact_ref(&divisor)) * cofactor).into()
    };
    let whole = if divisor == 1 && multiple == 1 { polynomial.clone() } else { changed(polynomial, &whole) };
    Ok((whole, Number::quotient(divisor, multiple)))
}

impl Scalar {
    /// The product of an exact polynomial and an exact number other than 0.
    pub fn scaled(polynomial: Polynomial, factor: &Number) -> Result<Self> {
        if factor.is_integer() {
            return polynomial.scale(factor).map(Self::from);
        } else if polynomial.numbers().len() < FEWEST_TERMS {
            return Ok(written_out(&polynomial, factor).into());
        }
        let (whole, content) = primitive(&polynomial)?;
        Ok(Self::of_primitive(whole, content.checked_mul(factor)?))
    }

    pub(super) fn of_primitive(whole: Polynomial, factor: Number) -> Self {
        Self::Symbolic(Rc::new(LazyFraction { written: OnceCell::new(), scaled: Some((whole, factor)) }))
    }

    pub(super) fn as_scaled(&self) -> Option<&(Polynomial, Number)> {
        if let Self::Symbolic(fraction) = self { fraction.scaled.as_ref() } else { None }
    }

    /// Whether sums of this are quicker without fractions.
    pub(super) fn is_worth_scaling(&self) -> bool {
        let has_many_fractions = |fraction: &Fraction| {
            let numbers = fraction.numer.numbers();
            numbers.len() >= FEWEST_TERMS && numbers.iter().any(|number| matches!(number, Number::Ratio(_)))
        };
        matches!(self, Self::Symbolic(fraction) if fraction.scaled.is_some() || has_many_fractions(fraction))
    }

    /// An exact polynomial as one with integer coefficients, and a factor whose denominator is the least that will do.
    pub fn to_scaled(&self) -> Result<Option<(Polynomial, Number)>> {
        match self {
            _ if let Some(scaled) = self.as_scaled() => Ok(Some(scaled.clone())),
            _ if self.has_floats() => Ok(None),
            Self::Number(number) if number.is_zero() => Ok(Some((Polynomial::ZERO, Number::ONE))),
            Self::Number(number) => Ok(Some((Polynomial::ONE, number.clone()))),
            Self::Symbolic(fraction) if !fraction.denom.is_one() => Ok(None),
            Self::Symbolic(fraction) if fraction.numer.numbers().into_iter().all(Number::is_integer) => {
                Ok(Some((fraction.numer.clone(), Number::ONE)))
            }
            Self::Symbolic(fraction) => primitive(&fraction.numer).map(Some),
        }
    }

    /// The quotient of a long polynomial by one without roots, if nothing remains. That spares their gcd.
    pub(super) fn long_quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        let Some((whole, factor)) = self.to_scaled()?.filter(|(whole, _)| whole.numbers().len() >= FEWEST_TERMS) else {
            return Ok(None);
        };
        let has_no_roots = |(whole, _): &(Polynomial, _)| whole.vars().iter().all(|var| var.root_degree().is_none());
        let Some((divisor, scale)) = divisor.to_scaled()?.filter(has_no_roots) else { return Ok(None) };
        let (divisor, content) = primitive(&divisor)?;
        let factor = factor.checked_div(&scale.checked_mul(&content)?)?;
        whole.divide(&divisor)?.map(|quotient| Self::scaled(quotient, &factor)).transpose()
    }

    /// The sum of the products, none of them 0, if all factors are exact polynomials.
    pub(super) fn scaled_dot<'a>(pairs: impl Iterator<Item = [&'a Self; 2]>) -> Result<Option<Self>> {
        let (mut products, mut common) = (Vec::new(), Number::ZERO);
        for [a, b] in pairs {
            let (Some(a), Some(b)) = (a.to_scaled()?, b.to_scaled()?) else { return Ok(None) };
            let weight = a.1.checked_mul(&b.1)?;
            common = common.gcd(&weight);
            products.push(if a.0.numbers().len() < b.0.numbers().len() {
                (a.0, b.0, weight)
            } else {
                (b.0, a.0, weight)
            });
        }
        for (short, _, weight) in &mut products {
            *short = short.scale(&weight.checked_div(&common)?)?;
        }
        let pairs: Vec<_> = products.iter().map(|(short, long, _)| (short, long)).collect();
        Self::scaled(Polynomial::dot(&pairs)?, &common).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{ScalarSum, Var};

    #[test]
    fn agrees_with_fractions_that_are_written_out() {
        let mut rng = fastrand::Rng::with_seed(2);
        let t = Var::new((), None, None);
        for _ in 0..50 {
            let [(a, plain_a), (b, plain_b)] = [(); 2].map(|()| {
                let terms = (0..12).map(|n| (n, Polynomial::Constant((6 * rng.i64(1..99)).into()))).collect();
                let (whole, factor) =
                    (Polynomial::from_terms(&t, terms), Number::fraction(rng.i64(-9..0), 77 * rng.i64(1..9)));
                (Scalar::scaled(whole.clone(), &factor).unwrap(), whole.scale(&factor).unwrap())
            });
            let mut sum = ScalarSum::default();
            sum.add_product(&a, &b);
            sum.add_product(&a, &Number::fraction(2, 3).into());
            sum.add(&Scalar::ONE);
            let third = plain_a.scale(&Number::fraction(2, 3)).unwrap();
            let expected = plain_a.mul(&plain_b).unwrap().add(&third).unwrap().add(&Polynomial::ONE).unwrap();
            let sum = sum.finish().unwrap();
            assert!(sum.as_scaled().is_some() && a.sub(&a).unwrap().is_zero());
            assert_eq!(sum, expected.into());
            assert_eq!(a.mul(&b).unwrap().long_quotient(&b).unwrap(), Some(a.clone()));
            assert_eq!(a.sub(&b).unwrap(), plain_a.sub(&plain_b).unwrap().into());
        }
    }
}
