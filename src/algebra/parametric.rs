//! Dense polynomials whose coefficients may have symbols and constants in them.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::{Dense, Divisible, Polynomial, Ring, Scalar, Sparse, Var};
use crate::error::Result;
use crate::number::Number;

impl Dense<Scalar> {
    pub fn of_integers(polynomial: &Dense) -> Self {
        polynomial.map(|coefficient| Number::from(coefficient.clone()).into())
    }

    /// Nothing unless all coefficients are integers.
    pub fn to_integers(&self) -> Option<Dense> {
        let whole = |coefficient: &Scalar| Some(coefficient.as_number()?.to_integer()?.into_owned());
        self.coefficients().iter().map(whole).collect::<Option<_>>().map(Dense::new)
    }

    /// The terms have no negative exponents.
    pub fn of_sparse(terms: &Sparse) -> Result<Self> {
        Self::from_terms(terms.terms().iter().map(|(power, coefficient)| (*power as usize, coefficient.clone())))
    }

    pub fn to_sparse(&self) -> Result<Sparse> {
        Sparse::collect(self.terms().map(|(power, coefficient)| (power as i64, coefficient.clone())))
    }

    /// The polynomial `x -> self(slope*x + offset)`.
    pub fn at_linear(&self, slope: &Scalar, offset: &Scalar) -> Result<Self> {
        let shifted = self.shifted(offset)?;
        let terms = shifted.terms().map(|(power, c)| Ok((power, c.mul(&slope.powi(power as i64)?)?)));
        Self::from_terms(terms.collect::<Result<Vec<_>>>()?)
    }

    /// Without the coefficients that only look as if they were not zero.
    pub fn without_hidden_zeros(&self) -> Result<Self> {
        self.try_map(|coefficient| Ok(if coefficient.vanishes()? { Scalar::ZERO } else { coefficient.clone() }))
    }

    /// The numerators of the coefficients, as one polynomial with `var` for the variable.
    pub fn numerators_in(&self, var: &Var) -> Result<Polynomial> {
        let power = |power: usize| Polynomial::from_terms(var, vec![(power as u32, Polynomial::ONE)]);
        let terms: Vec<_> = self.terms().map(|(n, c)| (power(n), c.to_fraction().numer.clone())).collect();
        Polynomial::dot(&terms.iter().map(|(power, coefficient)| (power, coefficient)).collect::<Vec<_>>())
    }

    /// The multiples of these by one scalar that have no fractions in their coefficients.
    fn cleared(polynomials: &[Self]) -> Result<Vec<Self>> {
        let (mut denom, mut whole) = (Polynomial::ONE, Integer::from(1));
        for coefficient in polynomials.iter().flat_map(Self::coefficients) {
            let fraction = coefficient.to_fraction();
            if !fraction.denom.is_one() {
                denom = denom.mul(&fraction.denom.over(&denom.gcd(&fraction.denom)?)?)?;
            }
            whole.lcm_mut(&fraction.numer.content().denom());
        }
        let scale = Scalar::from(denom.scale(&whole.into())?);
        polynomials.iter().map(|p| p.try_map(|coefficient| coefficient.mul(&scale))).collect()
    }

    /// A greatest common divisor of polynomials without fractions, and whether they have roots in them.
    fn common_divisor(polynomials: &[Self]) -> Result<(Self, bool)> {
        let x = Var::new((), None, None);
        let mut parts =
            polynomials.iter().filter(|p| !p.is_zero()).map(|p| p.numerators_in(&x)).collect::<Result<Vec<_>>>()?;
        let mut has_roots = false;
        while let Some(root) = parts.iter().filter_map(Polynomial::main_var).find(|var| var.root_degree().is_some()) {
            (parts, has_roots) = (parts.iter().flat_map(|p| p.coefficients(root)).map(|(_, c)| c).collect(), true);
        }
        parts.sort_by_cached_key(|part| part.numbers().len());
        let mut common = Polynomial::ZERO;
        for part in &parts {
            common = match !common.is_zero() && part.divide(&common)?.is_some() {
                true => common.primitive()?.scale(&common.content().gcd(&part.content()))?,
                false => common.gcd(part)?,
            };
        }
        Ok((common.over_fractions(&x)?, has_roots))
    }

    /// These without fractions and without a common factor, so that the last that is not zero leads with a
    /// positive number; and up to a scalar, the factor that is gone.
    pub fn coprime(polynomials: &[Self]) -> Result<(Vec<Self>, Self)> {
        let divided = |all: &[Self], by: &Self| all.iter().map(|p| p.over(by)).collect::<Result<Vec<_>>>();
        let Some(last) = polynomials.iter().rposition(|p| !p.is_zero()) else {
            return Ok((polynomials.to_vec(), Self::one()));
        };
        let mut parts = Self::cleared(polynomials)?;
        let (mut common, has_roots) = Self::common_divisor(&parts)?;
        parts = divided(&parts, &common)?;
        if has_roots {
            // A factor with roots in it takes Euclid's algorithm.
            let rest = parts.iter().try_fold(parts[last].clone(), |rest, part| rest.gcd(part))?;
            parts = Self::cleared(&divided(&parts, &rest.scale(&parts[last].leading())?)?)?;
            (parts, common) = (divided(&parts, &Self::common_divisor(&parts)?.0)?, common.mul(&rest)?);
        }
        if parts[last].leading().to_fraction().numer.content().is_negative() {
            parts = parts.iter().map(Ring::negated).collect::<Result<_>>()?;
        }
        Ok((parts, common))
    }

    /// The rationals that are roots whatever the symbols stand for, in order. This is not the zero polynomial.
    pub fn rational_roots(&self) -> Result<Vec<Rational>> {
        let cleared = Self::cleared(std::slice::from_ref(&self.monic()?))?;
        // Two such atoms may be tied by more than their monomials show, as log(2) and log(32) are.
        let numerators: Vec<_> = cleared[0].terms().map(|(_, c)| c.to_fraction().numer.clone()).collect();
        let atoms = numerators
            .iter()
            .flat_map(Polynomial::vars)
            .filter(|var| var.zero_test().is_some() && var.root_degree().is_none());
        if atoms.collect::<std::collections::BTreeSet<_>>().len() > 1 {
            return Err(crate::error::Error::undecided(
                "the whole roots of a polynomial with several transcendental numbers in it",
            ));
        }
        let mut by_monomial = BTreeMap::<_, Vec<_>>::new();
        for (power, coefficient) in cleared[0].terms() {
            for (number, monomial) in coefficient.to_fraction().numer.monomials() {
                by_monomial.entry(monomial).or_default().push((power, number.numer().into_owned()));
            }
        }
        let Some(shortest) = by_monomial.into_values().min_by_key(Vec::len) else { return Ok(Vec::new()) };
        let mut roots = Vec::new();
        for root in Dense::<Integer>::from_terms(shortest)?.rational_roots()? {
            if self.at(&Number::from(root.clone()).into())?.vanishes()? {
                roots.push(root);
            }
        }
        Ok(roots)
    }

    /// The least of 0, 1, 2, ... from which on no integer is a root. It saturates.
    pub fn past_whole_roots(&self) -> Result<usize> {
        let signs: Option<Vec<_>> = self.terms().map(|(_, c)| c.as_number().map(Number::sign)).collect();
        if signs.is_some_and(|signs| signs.windows(2).all(|pair| pair[0] == pair[1])) {
            return Ok(usize::from(self.order() > 0));
        }
        let last = self.rational_roots()?.into_iter().rfind(|root| root.is_integer() && !root.is_negative());
        Ok(last.map_or(0, |root| root.numer().to_usize().unwrap_or(usize::MAX).saturating_add(1)))
    }
}

impl<R: Ring> Ring for Dense<R> {
    fn int(n: i64) -> Self {
        Self::constant(R::int(n))
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()>
    where
        Self: 'a,
    {
        for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            *self = if self.is_zero() { a.mul(b)? } else { a.mul(b)?.add(self)? };
        }
        Ok(())
    }
}

impl<R: Divisible> Divisible for Dense<R> {
    fn quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        self.divide(divisor)
    }

    fn is_proved_zero(&self) -> Result<bool> {
        for coefficient in self.coefficients() {
            if !coefficient.is_proved_zero()? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
