//! Rational functions of one variable, kept as the products that a term is written as.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Dense;
use crate::error::Result;

/// A constant times powers of distinct primitive polynomials with positive leading coefficients.
#[derive(Clone, Debug)]
pub struct Factored {
    constant: Rational,
    factors: Vec<(Dense, i32)>,
}

/// Multiplies a product of powers by a power of another.
pub fn merge_powers<T: Clone + PartialEq>(powers: &mut Vec<(T, i32)>, others: &[(T, i32)], times: i32) {
    for (item, power) in others {
        match powers.iter_mut().find(|(known, _)| known == item) {
            Some((_, known)) => *known += power * times,
            None => powers.push((item.clone(), power * times)),
        }
    }
    powers.retain(|(_, power)| *power != 0);
}

impl From<Rational> for Factored {
    fn from(constant: Rational) -> Self {
        Self { constant, factors: Vec::new() }
    }
}

impl Factored {
    pub fn one() -> Self {
        Rational::from(1).into()
    }

    pub fn constant(&self) -> &Rational {
        &self.constant
    }

    pub fn factors(&self) -> &[(Dense, i32)] {
        &self.factors
    }

    pub fn scale(&mut self, factor: &Rational) {
        self.constant *= factor;
    }

    /// Multiplies by a power of a polynomial. Only a positive power may be of the zero polynomial.
    pub fn include(&mut self, factor: Dense, power: i32) {
        let content = factor.content();
        self.constant *= Rational::from(&content).pow(power);
        if factor.degree() == 0 {
            return;
        }
        merge_powers(&mut self.factors, &[(factor.primitive(), power)], 1);
    }

    /// Multiplies by `other^power`.
    pub fn times(mut self, other: &Self, power: i32) -> Self {
        self.constant *= other.constant.clone().pow(power);
        merge_powers(&mut self.factors, &other.factors, power);
        self
    }

    /// The sum, with the factors that both have kept as they are.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        let (numer, denom) = self.clone().times(other, -1).split();
        let mut sum = other.clone().times(&denom, -1);
        sum.include(numer.numerator()?.add(&denom.numerator()?)?, 1);
        Ok(sum)
    }

    pub fn shifted(&self, offset: &Integer) -> Result<Self> {
        let factors = self.factors.iter().map(|(factor, power)| Ok((factor.shifted(offset)?, *power)));
        Ok(Self { constant: self.constant.clone(), factors: factors.collect::<Result<_>>()? })
    }

    /// The numerator and the denominator, each with a whole constant and positive powers.
    pub fn split(&self) -> (Self, Self) {
        let side = |constant: &Integer, sign: i32| {
            let factors = self.factors.iter().map(|(factor, power)| (factor.clone(), power * sign));
            Self { constant: constant.into(), factors: factors.filter(|(_, power)| *power > 0).collect() }
        };
        (side(self.constant.numer(), 1), side(self.constant.denom(), -1))
    }

    /// The numerator, multiplied out.
    pub fn numerator(&self) -> Result<Dense> {
        let mut factors = self.factors.iter().flat_map(|(factor, power)| (0..*power).map(move |_| factor));
        factors.try_fold(Dense::constant(self.constant.numer().clone()), |product, factor| product.mul(factor))
    }

    /// The value at an integer that is not a pole.
    pub fn at(&self, n: &Integer) -> Result<Rational> {
        let values = self.factors.iter().map(|(factor, power)| Ok(Rational::from(factor.at(n)?).pow(power)));
        Ok(values.product::<Result<Rational>>()? * &self.constant)
    }

    /// The numerator's degree less the denominator's.
    pub fn degree(&self) -> i64 {
        self.factors.iter().map(|(factor, power)| factor.degree() as i64 * i64::from(*power)).sum()
    }

    /// `(c, s)`, where the function is `c n^degree (1 + s/n + ...)` for large n.
    pub fn asymptotics(&self) -> (Rational, Rational) {
        let (mut leading, mut next) = (self.constant.clone(), Rational::new());
        for (factor, power) in &self.factors {
            leading *= Rational::from(factor.leading()).pow(power);
            next += Rational::from((factor.coefficient(factor.degree() - 1) * power, factor.leading()));
        }
        (leading, next)
    }
}
