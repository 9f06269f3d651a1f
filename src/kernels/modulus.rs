//! Arithmetic modulo any integer above 1. A residue is an integer from 0 to below the modulus.

use rug::Integer;
use rug::ops::RemRounding;

use crate::number::Number::{self, Small};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Modulus(pub Number);

impl Modulus {
    /// The residue of an integer.
    #[inline]
    pub fn reduce(&self, integer: &Number) -> Number {
        match (integer, &self.0) {
            (Small(a), Small(m)) => Small(if (0..*m).contains(a) { *a } else { a.rem_euclid(*m) }),
            _ => Integer::from((&*integer.numer()).rem_euc(&*self.0.numer())).into(),
        }
    }

    /// The residue of a rational, unless its denominator has no inverse.
    #[inline]
    pub fn residue(&self, rational: &Number) -> Option<Number> {
        match rational {
            Number::Ratio(r) => Some(self.mul(&r.numer().clone().into(), &self.inverse(&r.denom().clone().into())?)),
            _ => Some(self.reduce(rational)),
        }
    }

    /// The residue of `a*b + c`, for any integers.
    #[inline]
    pub fn mul_add(&self, a: &Number, b: &Number, c: &Number) -> Number {
        match (a, b, c, &self.0) {
            (Small(a), Small(b), Small(c), Small(m)) => {
                let whole = i128::from(*a) * i128::from(*b) + i128::from(*c);
                Small(i64::try_from(whole).map_or_else(|_| whole.rem_euclid((*m).into()) as i64, |n| n.rem_euclid(*m)))
            }
            _ => self.reduce(&(&(a * b) + c)),
        }
    }

    #[inline]
    pub fn mul(&self, a: &Number, b: &Number) -> Number {
        self.mul_add(a, b, &Number::ZERO)
    }

    /// The sum of two residues.
    #[inline]
    pub fn add(&self, a: &Number, b: &Number) -> Number {
        match (a, b, &self.0) {
            (Small(a), Small(b), Small(m)) => Small(if *a >= m - b { a - (m - b) } else { a + b }),
            _ => self.reduce(&(a + b)),
        }
    }

    pub fn inverse(&self, integer: &Number) -> Option<Number> {
        integer.numer().invert_ref(&self.0.numer()).map(|inverse| Integer::from(inverse).into())
    }

    /// The inverses of several integers at the cost of one inversion, if all have one.
    pub fn inverses(&self, integers: &[Number]) -> Option<Vec<Number>> {
        let (mut partial, mut product) = (Vec::with_capacity(integers.len()), Number::ONE);
        for integer in integers {
            let next = self.mul(&product, integer);
            partial.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product)?;
        for (before, integer) in partial.iter_mut().zip(integers).rev() {
            (*before, inverse) = (self.mul(&inverse, before), self.mul(&inverse, integer));
        }
        Some(partial)
    }

    pub fn power(&self, base: &Number, exponent: i64) -> Option<Number> {
        base.numer().into_owned().pow_mod(&exponent.into(), &self.0.numer()).ok().map(Number::from)
    }

    /// What is in the way of inverting an integer other than 0: its greatest divisor that has only primes of the modulus.
    pub fn obstacle(&self, integer: &Number) -> Number {
        let mut part = integer.gcd(&self.0);
        while !part.is_one() {
            let larger = (&part * &part).gcd(integer);
            if larger == std::mem::replace(&mut part, larger.clone()) {
                break;
            }
        }
        part
    }
}
