//! Polynomials in roots: their reciprocals, by the Faddeev–LeVerrier recurrence, and how close to 0 they can be.

use std::collections::BTreeSet;

use rug::Integer;

use super::{Polynomial, Scalar, Var};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::{Number, log2};

impl Polynomial {
    /// The reciprocal, as a quotient whose denominator has no roots.
    pub(super) fn rationalised(&self) -> Result<(Self, Self)> {
        let by = |is_zero: &dyn Fn(&Self) -> Result<bool>| {
            let (mut numer, mut denom) = (Self::ONE, self.clone());
            while let Some((root, degree)) = denom.main_var().and_then(|var| Some((var.clone(), var.root_degree()?))) {
                let (cofactor, norm) = denom.without_root(&root, degree, is_zero)?;
                (numer, denom) = (numer.mul(&cofactor)?, norm);
            }
            Ok::<_, Error>((numer, denom))
        };
        let (numer, denom) = by(&|_| Ok(false))?;
        // A conjugate may be 0 although this is not, as that of the difference of two roots of one polynomial is.
        let vanishes = |p: &Self| Scalar::from(p.clone()).vanishes();
        match denom.is_zero() {
            false => Ok((numer, denom)),
            true if self.separation_bits().is_none() => {
                Err(Error::undecided("whether a divisor with roots in it is zero"))
            }
            true if vanishes(self)? => Err(Error::division_by_zero()),
            true => by(&vanishes),
        }
    }

    /// A cofactor, and its product with this, which is free of the root: the last coefficient of the
    /// characteristic polynomial that is not zero (Decell, "An application of the Cayley–Hamilton theorem").
    fn without_root(&self, root: &Var, degree: u32, is_zero: &dyn Fn(&Self) -> Result<bool>) -> Result<(Self, Self)> {
        if let ([(exponent, _)], Some(_)) = (&self.terms_in(root).collect::<Vec<_>>()[..], root.root_of()) {
            let cofactor = Self::var(root).pow((degree - exponent).into())?;
            return Ok((cofactor.clone(), self.mul(&cofactor)?));
        }
        let (mut adjugate, mut last) = (Self::ONE, (Self::ONE, Self::ZERO));
        for step in 1..=degree {
            let product = adjugate.mul(self)?;
            let coefficient = product.trace(root, degree)?.scale(&Number::fraction(1, step.into()))?;
            let next = product.sub(&coefficient)?;
            if !is_zero(&coefficient)? {
                last = (adjugate, coefficient);
            }
            adjugate = next;
        }
        Ok(last)
    }

    /// The sum over all conjugates of the root. By Euler, it is a coefficient of this times the slope of its polynomial.
    fn trace(&self, root: &Var, degree: u32) -> Result<Self> {
        let Some(minimal) = root.minimal_polynomial() else {
            let constant = self.terms_in(root).find(|(exponent, _)| *exponent == 0);
            return constant.map_or(Ok(Self::ZERO), |(_, constant)| constant.scale(&i64::from(degree).into()));
        };
        Ok(self.in_powers_of(root)?.mul(&minimal.derivative()?)?.rem(minimal)?.coefficient(degree as usize - 1))
    }

    /// If this is an algebraic number, a b such that it is 0 or larger than 2^-b. A multiple of it is an algebraic
    /// integer, and the product of the conjugates of that is whole (Liouville).
    pub fn separation_bits(&self) -> Option<f64> {
        let mut roots = BTreeSet::new();
        let (scale, size) = self.heights(&mut roots)?;
        let mut degree = 1.0;
        for root in &roots {
            // Each root of a polynomial leaves one choice fewer for the next.
            let minimal = root.minimal_polynomial();
            let before =
                roots.range(..root.clone()).filter(|other| minimal.is_some() && other.minimal_polynomial() == minimal);
            degree *= f64::from(root.root_degree()?) - before.count() as f64;
        }
        Some(degree * (scale + size) * 1.001 + 2.0)
    }

    /// Bounds, in bits, on a whole number that makes this an algebraic integer, and on its conjugates.
    fn heights(&self, roots: &mut BTreeSet<Var>) -> Option<(f64, f64)> {
        let of_numbers = |numbers: &[&Number]| {
            let denom = numbers.iter().fold(Integer::from(1), |denom, number| denom.lcm(&number.denom()));
            let size = numbers.iter().map(|number| number.log2()).fold(0.0, f64::max) + (numbers.len() as f64).log2();
            (!numbers.iter().any(|number| number.is_float())).then(|| (log2(&denom), size))
        };
        let (mut scale, mut size) = of_numbers(&self.numbers())?;
        for var in self.vars() {
            let (own_scale, own_size) = match (var.root_of(), var.minimal_polynomial()) {
                (Some((degree, radicand)), _) => budget::with_stack(|| radicand.heights(roots))
                    .map(|(scale, size)| (scale, size / f64::from(*degree)))?,
                // Cauchy's bound.
                (_, minimal) => {
                    of_numbers(&minimal?.coefficients().iter().flat_map(Self::numbers).collect::<Vec<_>>())?
                }
            };
            let degree = f64::from(self.coefficients(var).last()?.0);
            (scale, size) = (scale + degree * own_scale, size + degree * own_size);
            roots.insert(var.clone());
        }
        Some((scale, size))
    }
}
