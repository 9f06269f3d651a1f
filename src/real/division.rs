//! Division, greatest common divisors and square-free parts of integer polynomials.

use rug::Integer;

use super::Polynomial;
use crate::budget;
use crate::error::Result;

impl Polynomial {
    /// Divided by its content. It must not be zero.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        self.map(|coefficient| coefficient.div_exact_ref(&content).into())
    }

    /// `multiple * n^power`.
    fn monomial(multiple: Integer, power: usize) -> Self {
        Self::new(std::iter::repeat_n(Integer::new(), power).chain([multiple]).collect())
    }

    pub(super) fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        let mut rest = self.coefficients().to_vec();
        let mut quotient = vec![Integer::new(); (self.degree() + 1).checked_sub(divisor.degree())?];
        for power in (0..quotient.len()).rev() {
            quotient[power] = rest[power + divisor.degree()].clone() / divisor.leading();
            rest[power..]
                .iter_mut()
                .zip(divisor.coefficients())
                .for_each(|(rest, term)| *rest -= term * &quotient[power]);
        }
        rest.iter().all(Integer::is_zero).then(|| Self::new(quotient))
    }

    /// Euclid's algorithm, with each remainder made primitive.
    fn gcd(mut self, mut other: Self) -> Result<Self> {
        while !other.is_zero() {
            while !self.is_zero() && self.degree() >= other.degree() {
                budget::check()?;
                let step = Self::monomial(self.leading(), self.degree() - other.degree()).times(&other);
                self = step.plus(&-other.leading(), &self);
            }
            (self, other) = (other, if self.is_zero() { self } else { self.primitive() });
        }
        Ok(self.primitive())
    }

    /// For each multiplicity from 1 on, the polynomial whose simple roots are those that have it.
    pub fn square_free_parts(&self) -> Result<Vec<Self>> {
        let mut radicals = Vec::new();
        let mut rest = self.primitive();
        while rest.degree() > 0 {
            let slopes = rest.coefficients().iter().zip(0_usize..).skip(1).map(|(c, power)| Integer::from(c * power));
            let repeated = rest.clone().gcd(Self::new(slopes.collect()))?;
            radicals.extend(rest.exact_quotient(&repeated));
            rest = repeated;
        }
        radicals.push(Self::one());
        Ok(radicals.windows(2).filter_map(|pair| pair[0].exact_quotient(&pair[1])).collect())
    }
}
