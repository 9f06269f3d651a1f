//! Rational functions whose denominators stay in factors, so that arithmetic needs no gcd and poles can be read off.

use super::{Polynomial, Scalar, Var, merge_powers};
use crate::error::{Error, Result};
use crate::number::Number;

/// A polynomial times powers of distinct irreducible ones, which are primitive and free of roots.
/// None with a negative power divides the first.
#[derive(Clone, Debug)]
pub struct RationalFunction {
    rest: Polynomial,
    powers: Vec<(Polynomial, i32)>,
}

impl Polynomial {
    pub fn degree_in(&self, var: &Var) -> usize {
        self.coefficients(var).last().map_or(0, |(degree, _)| *degree as usize)
    }

    pub fn has_var(&self, var: &Var) -> bool {
        self.vars().contains(var)
    }

    pub fn has_roots(&self) -> bool {
        self.main_var().is_some_and(|var| var.root_degree().is_some())
    }

    /// With polynomials in place of some variables.
    pub fn replace(&self, values: &[(Var, Self)]) -> Result<Self> {
        let value = |var: &Var| values.iter().find(|(own, _)| own == var).map(|(_, value)| value.clone());
        self.substitute(&|var| value(var).unwrap_or_else(|| Self::var(var)))
    }

    /// With `var + by` for `var`.
    pub fn shifted(&self, var: &Var, by: i64) -> Result<Self> {
        self.replace(&[(var.clone(), Self::var(var).add(&Self::Constant(by.into()))?)])
    }
}

impl From<Polynomial> for RationalFunction {
    fn from(rest: Polynomial) -> Self {
        Self { rest, powers: Vec::new() }
    }
}

impl From<Number> for RationalFunction {
    fn from(number: Number) -> Self {
        Polynomial::Constant(number).into()
    }
}

impl RationalFunction {
    pub const ZERO: Self = Self { rest: Polynomial::ZERO, powers: Vec::new() };
    pub const ONE: Self = Self { rest: Polynomial::ONE, powers: Vec::new() };

    pub fn of(scalar: &Scalar) -> Result<Self> {
        let fraction = scalar.to_fraction();
        let powers = fraction.denom.factors()?.into_iter().map(|(factor, count)| (factor, -(count as i32)));
        Ok(Self { rest: fraction.numer.clone(), powers: powers.collect() })
    }

    /// The factors are distinct, irreducible, primitive and free of roots.
    pub fn of_powers(mut powers: Vec<(Polynomial, i32)>) -> Self {
        powers.retain(|(_, power)| *power != 0);
        Self { rest: Polynomial::ONE, powers }
    }

    /// The part of the numerator that is not in factors.
    pub fn rest(&self) -> &Polynomial {
        &self.rest
    }

    pub fn powers(&self) -> &[(Polynomial, i32)] {
        &self.powers
    }

    /// The power of an irreducible factor. The [rest](Self::rest) may hold more of it, unless this is negative.
    pub fn power_of(&self, factor: &Polynomial) -> i32 {
        self.powers.iter().find(|(own, _)| own == factor).map_or(0, |(_, power)| *power)
    }

    pub fn is_zero(&self) -> bool {
        self.rest.is_zero()
    }

    /// The numerator's degree less the denominator's.
    pub fn degree_in(&self, var: &Var) -> i64 {
        let powers = self.powers.iter().map(|(factor, power)| factor.degree_in(var) as i64 * i64::from(*power));
        self.rest.degree_in(var) as i64 + powers.sum::<i64>()
    }

    /// With the numerator in factors too, as far as they are free of roots.
    pub fn factored(mut self) -> Result<Self> {
        if self.rest.as_number().is_some() {
            return Ok(self);
        }
        let mut rest = Polynomial::Constant(self.rest.content());
        for (factor, count) in self.rest.factors()? {
            if factor.has_roots() {
                rest = rest.mul(&factor.pow(count.into())?)?;
            } else {
                merge_powers(&mut self.powers, &[(factor, count as i32)], 1);
            }
        }
        Ok(Self { rest, powers: self.powers })
    }

    fn cancel(numer: &mut Polynomial, factor: &Polynomial, power: &mut i32) -> Result<()> {
        while *power < 0
            && let Some(quotient) = numer.divide(factor)?
        {
            (*numer, *power) = (quotient, *power + 1);
        }
        Ok(())
    }

    fn cancelled(mut self) -> Result<Self> {
        if self.is_zero() {
            return Ok(Self::ZERO);
        }
        for (factor, power) in &mut self.powers {
            Self::cancel(&mut self.rest, factor, power)?;
        }
        self.powers.retain(|(_, power)| *power != 0);
        Ok(self)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let mut powers = self.powers.clone();
        merge_powers(&mut powers, &other.powers, 1);
        if self.is_zero() || other.is_zero() || self.rest.has_roots() && other.rest.has_roots() {
            return Self { rest: self.rest.mul(&other.rest)?, powers }.cancelled();
        }
        // Only the poles of one can divide the rest of the other.
        let mut rests = [self.rest.clone(), other.rest.clone()];
        for (rest, own) in rests.iter_mut().zip([self, other]).filter(|(rest, _)| rest.as_number().is_none()) {
            for (factor, power) in powers.iter_mut().filter(|(factor, power)| *power < 0 && own.power_of(factor) >= 0) {
                Self::cancel(rest, factor, power)?;
            }
        }
        Ok(Self { rest: rests[0].mul(&rests[1])?, ..Self::of_powers(powers) })
    }

    pub fn neg(&self) -> Result<Self> {
        Ok(Self { rest: self.rest.scale(&Number::Small(-1))?, powers: self.powers.clone() })
    }

    pub fn recip(&self) -> Result<Self> {
        let Self { rest, powers } = self.clone().factored()?;
        let inverted = Self::of_powers(powers.into_iter().map(|(factor, power)| (factor, -power)).collect());
        Self::of(&Scalar::from(rest).recip()?)?.mul(&inverted)
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        self.mul(&other.recip()?)
    }

    pub fn powi(&self, exponent: i32) -> Result<Self> {
        let Self { rest, powers } = if exponent < 0 { self.recip()? } else { self.clone().factored()? };
        let raise = |(factor, power): (_, i32)| Some((factor, power.checked_mul(exponent.checked_abs()?)?));
        let powers = powers.into_iter().map(raise).collect::<Option<_>>();
        let powers = Self::of_powers(powers.ok_or_else(|| Error::too_large("this power"))?).powers;
        Self { rest: rest.pow(exponent.unsigned_abs().into())?, powers }.cancelled()
    }

    /// The product of each factor to the least power that it has in any of those that are not zero.
    pub fn common<'a>(functions: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut functions = functions.into_iter().filter(|function| !function.is_zero());
        let mut common = functions.next().map_or_else(Vec::new, |first| first.powers.clone());
        for function in functions {
            common.iter_mut().for_each(|(factor, power)| *power = function.power_of(factor).min(*power));
            for (factor, power) in function.powers.iter().filter(|(_, power)| *power < 0) {
                if !common.iter().any(|(own, _)| own == factor) {
                    common.push((factor.clone(), *power));
                }
            }
        }
        Self::of_powers(common)
    }

    /// The quotients by what they have in [common](Self::common), multiplied out; and that.
    pub fn cleared(functions: &[Self]) -> Result<(Vec<Polynomial>, Self)> {
        let common = Self::common(functions);
        let quotient = |function: &Self| {
            let mut powers = if function.is_zero() { return Ok(Polynomial::ZERO) } else { function.powers.clone() };
            merge_powers(&mut powers, &common.powers, -1);
            let raise =
                |product: Polynomial, (factor, power): &(Polynomial, i32)| product.mul(&factor.pow(*power as u64)?);
            powers.iter().try_fold(Polynomial::ONE, raise)?.mul(&function.rest)
        };
        Ok((functions.iter().map(quotient).collect::<Result<_>>()?, common))
    }

    pub fn sum(functions: &[Self]) -> Result<Self> {
        if let [only] = functions {
            return Ok(only.clone());
        }
        let (numerators, common) = Self::cleared(functions)?;
        let rest = Polynomial::dot(&numerators.iter().map(|numer| (numer, &Polynomial::ONE)).collect::<Vec<_>>())?;
        Self { rest, ..common }.cancelled()
    }

    /// With `var + by` for `var`.
    pub fn shifted(&self, var: &Var, by: i64) -> Result<Self> {
        let powers = self.powers.iter().map(|(factor, power)| Ok((factor.shifted(var, by)?, *power)));
        Ok(Self { rest: self.rest.shifted(var, by)?, powers: powers.collect::<Result<_>>()? })
    }

    pub fn to_scalar(&self) -> Result<Scalar> {
        let (sides, _) = Self::cleared(&[self.clone(), Self::ONE])?;
        Scalar::ratio(sides[0].clone(), sides[1].clone())
    }
}
