//! Dense polynomials over the integers. Rational roots are lifted from those modulo a prime (Loos,
//! "Computing rational zeros of integral polynomials by p-adic expansion").

use rug::ops::RemRounding;
use rug::{Integer, Rational};

use super::{Dense, ModPrime, Polynomial, Ring, Var};
use crate::budget;
use crate::error::Result;
use crate::number::{Number, without_denominators};

impl Dense {
    /// With these coefficients, times their common denominator.
    pub fn without_denominators(coefficients: &[&Number]) -> Self {
        Self::new(without_denominators(coefficients).collect())
    }

    /// The greatest common divisor of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Integer {
        self.coefficients().iter().fold(Integer::new(), |content, c| content.gcd(c)) * self.leading().signum()
    }

    /// Divided by its content.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        self.map(|coefficient| coefficient.div_exact_ref(&content).into())
    }

    pub fn to_polynomial(&self, var: &Var) -> Polynomial {
        let terms = self.terms().map(|(power, c)| (power as u32, Polynomial::Constant(c.clone().into())));
        Polynomial::from_terms(var, terms.collect())
    }

    /// The primitive part of a rational polynomial that has no other variable.
    pub fn of_polynomial(polynomial: &Polynomial, var: &Var) -> Result<Self> {
        let whole = |c: &Polynomial| c.as_number().map_or(Integer::new(), |number| number.numer().into_owned());
        Self::from_terms(polynomial.primitive()?.terms_in(var).map(|(power, c)| (power as usize, whole(c))))
    }

    /// For each multiplicity that a root has, the polynomial whose simple roots are those that have it.
    pub fn square_free_parts(&self) -> Result<Vec<(Self, u32)>> {
        let x = Var::new((), None, None);
        let parts = self.to_polynomial(&x).square_free_parts(&x)?;
        parts.iter().map(|(part, multiplicity)| Ok((Self::of_polynomial(part, &x)?, *multiplicity))).collect()
    }

    /// The first prime beyond `floor` that keeps the degree and keeps the roots distinct, as they
    /// must be, and the monic image modulo it.
    pub(super) fn square_free_image(&self, floor: i64) -> Result<(i64, Dense<ModPrime>)> {
        let mut candidate = Integer::from(floor);
        loop {
            candidate.next_prime_mut();
            let prime = candidate.to_i64_wrapping();
            let image = self.map(|coefficient| ModPrime::of(coefficient, prime));
            if image.degree() == self.degree() && image.gcd(&image.derivative()?)?.degree() == 0 {
                return Ok((prime, image.monic()?));
            }
        }
    }

    /// The distinct rational roots, in order, however large they are.
    pub fn rational_roots(&self) -> Result<Vec<Rational>> {
        let mut roots = Vec::new();
        for (part, _) in self.square_free_parts()? {
            let (prime, image) = part.square_free_image(part.degree() as i64)?;
            for residue in 0..prime {
                budget::check()?;
                if image.at(&ModPrime::new(residue, prime))?.is_zero() {
                    roots.extend(part.lifted_root(residue.into(), prime.into())?);
                }
            }
        }
        roots.sort();
        Ok(roots)
    }

    /// The rational root with this residue, if there is one, by Newton's iteration.
    fn lifted_root(&self, mut root: Integer, mut modulus: Integer) -> Result<Option<Rational>> {
        let (slope, leading, lowest) = (self.derivative()?, self.leading(), self.coefficient(self.order()));
        // A root times the leading coefficient is whole, and divides this.
        let multiple = leading.times(&lowest)?.abs();
        loop {
            let whole = Integer::from(&root * &leading).div_rem_round(modulus.clone()).1;
            if whole.is_zero() || multiple.is_divisible(&whole) {
                let factor = Self::linear(leading.clone(), -whole.clone()).primitive();
                if self.divide(&factor)?.is_some() {
                    return Ok(Some((whole, leading).into()));
                }
            }
            if Integer::from(&modulus >> 1) > multiple {
                return Ok(None);
            }
            budget::check()?;
            modulus.square_mut();
            let at = |p: &Self| p.coefficients().iter().rfold(Integer::new(), |sum, c| (sum * &root + c) % &modulus);
            let step = at(self) * at(&slope).invert(&modulus).unwrap_or_default();
            root = (root - step).rem_euc(&modulus);
        }
    }

    /// The least root among 0, 1, 2, ...
    pub fn first_natural_root(&self) -> Result<Option<Integer>> {
        let sign = self.coefficient(0).cmp0();
        if sign.is_eq() || self.coefficients().iter().all(|coefficient| coefficient.cmp0() != sign.reverse()) {
            return Ok(sign.is_eq().then(Integer::new));
        }
        let root = self.rational_roots()?.into_iter().find(|root| root.is_integer() && root.is_positive());
        Ok(root.map(|root| root.into_numer_denom().0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_rational_roots() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut polynomial = Dense::new(vec![rng.i32(1..9).into(), 0.into(), rng.i32(0..3).into()]);
            let mut expected = Vec::new();
            for _ in 0..rng.usize(..6) {
                let (slope, offset) = (rng.i32(1..4), Integer::from(rng.i32(-6..12)) << [0, 0, 90_u32][rng.usize(..3)]);
                expected.push(Rational::from((&offset, slope)));
                polynomial = polynomial.mul(&Dense::linear((-slope).into(), offset)).unwrap();
            }
            expected.sort();
            expected.dedup();
            assert_eq!(polynomial.rational_roots().unwrap(), expected, "{polynomial:?}");
            let natural = expected.iter().find(|root| root.is_integer() && !root.is_negative());
            assert_eq!(polynomial.first_natural_root().unwrap().as_ref(), natural.map(Rational::numer));
        }
    }
}
