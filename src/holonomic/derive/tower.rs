//! Algebraic series, as rational functions of z and of some generators. Each generator has a polynomial relation.
//! Resultants eliminate them, and of the factors of each, those are dropped that the series show not to be zero.

use std::collections::BTreeSet;

use crate::algebra::{Dense, Polynomial, Scalar, Sparse, Var};
use crate::budget;
use crate::error::{Error, Result};
use crate::holonomic::curve::Bivariate;
use crate::series::Series;

/// No polynomial in z of a higher degree is written out.
const MOST_DEGREE: u64 = 5000;
/// Factors that are all zero this far are all kept.
const MOST_WITNESSES: i64 = 256;

#[derive(Clone)]
struct Generator {
    var: Var,
    series: Series,
    /// Zero until it is known.
    relation: Polynomial,
}

#[derive(Clone)]
pub struct Tower {
    z: Var,
    generators: Vec<Generator>,
}

impl Default for Tower {
    fn default() -> Self {
        Self { z: Var::new((), None, None), generators: Vec::new() }
    }
}

/// The value of a polynomial in a variable, by Horner's rule.
fn horner<T>(
    polynomial: &Polynomial,
    var: &Var,
    zero: T,
    step: impl Fn(T, u32, &Polynomial) -> Result<T>,
) -> Result<T> {
    let mut terms = polynomial.coefficients(var);
    terms.insert(0, (0, Polynomial::ZERO));
    let mut last = terms[terms.len() - 1].0;
    terms.iter().try_rfold(zero, |value, (power, coefficient)| {
        step(value, std::mem::replace(&mut last, *power) - power, coefficient)
    })
}

pub fn variable(var: &Var) -> Scalar {
    Polynomial::var(var).into()
}

impl Tower {
    pub fn z(&self) -> Scalar {
        variable(&self.z)
    }

    pub fn polynomial(&self, terms: &Sparse) -> Result<Scalar> {
        terms.terms().iter().try_fold(Scalar::ZERO, |sum, (power, coefficient)| match power.unsigned_abs() {
            ..=MOST_DEGREE => sum.add(&coefficient.mul(&self.z().powi(*power)?)?),
            _ => Err(Error::too_large("the degree of the equation")),
        })
    }

    /// A new generator, whose relation is still to come.
    pub fn adjoin(&mut self, series: &Series) -> Var {
        let var = Var::new((), None, None);
        self.generators.push(Generator { var: var.clone(), series: series.clone(), relation: Polynomial::ZERO });
        var
    }

    pub fn relate(&mut self, var: &Var, zero: &Scalar) {
        let own = self.generators.iter_mut().filter(|generator| generator.var == *var);
        own.for_each(|generator| generator.relation = zero.to_fraction().numer.clone());
    }

    /// The generators in a value.
    pub fn generators_in(&self, value: &Scalar) -> Vec<Var> {
        let fraction = value.to_fraction();
        let (numer, denom) = (fraction.numer.vars(), fraction.denom.vars());
        let vars = self.generators.iter().map(|generator| &generator.var);
        vars.filter(|var| numer.contains(var) || denom.contains(var)).cloned().collect()
    }

    /// Those, and all that their relations lead to.
    fn needed_for(&self, value: &Scalar) -> Vec<&Generator> {
        let (mut needed, mut pending) = (BTreeSet::new(), self.generators_in(value));
        while let Some(var) = pending.pop() {
            let own = self.generators.iter().filter(|generator| generator.var == var && needed.insert(&generator.var));
            pending.extend(own.flat_map(|generator| self.generators_in(&generator.relation.clone().into())));
        }
        self.generators.iter().filter(|generator| needed.contains(&generator.var)).collect()
    }

    /// Roughly the degree of the equation of a value, and its own degree in z.
    pub fn size(&self, value: &Scalar) -> (u32, u32) {
        let degrees = self.needed_for(value).into_iter().map(|own| own.relation.degree_in(&own.var).max(1) as u32);
        let fraction = value.to_fraction();
        let in_z = fraction.numer.degree_in(&self.z).max(fraction.denom.degree_in(&self.z));
        (degrees.fold(1, u32::saturating_mul), in_z as u32)
    }

    fn series_of(&self, polynomial: &Polynomial) -> Result<Series> {
        let vars = polynomial.vars();
        let Some(Generator { var, series, .. }) = self.generators.iter().find(|own| vars.contains(&own.var)) else {
            return Ok(Series::polynomial(polynomial.over_fractions(&self.z)?.to_sparse()?));
        };
        horner(polynomial, var, Series::constant(Scalar::ZERO), |value, gap, coefficient| {
            value.mul(&series.power_by_squaring(gap.into())?)?.add(&budget::deeper(|| self.series_of(coefficient))?)
        })
    }

    /// A factor of a polynomial that is zero too, without repeated factors; irreducible, unless several look zero.
    fn vanishing_factor(&self, zero: &Polynomial) -> Result<Polynomial> {
        let mut factors: Vec<_> = zero.factors()?.into_iter().map(|(factor, _)| factor).collect();
        factors.retain(|factor| !self.generators_in(&factor.clone().into()).is_empty());
        if factors.len() > 1 {
            let mut values = factors.iter().map(|factor| self.series_of(factor)).collect::<Result<Vec<_>>>()?;
            for end in 1..=MOST_WITNESSES {
                for place in (0..factors.len()).rev() {
                    if factors.len() > 1 && !values[place].vanishes_below(end)? {
                        drop((factors.remove(place), values.remove(place)));
                    }
                }
            }
        }
        if factors.is_empty() {
            return Ok(Polynomial::ZERO);
        }
        factors.iter().try_fold(Polynomial::ONE, |product, factor| product.mul(factor))
    }

    /// A polynomial in z and y that is zero with the value for y.
    pub fn curve(&self, value: &Scalar) -> Result<Bivariate> {
        let (fraction, mut tower) = (value.to_fraction(), self.clone());
        let y = tower.adjoin(&self.series_of(&fraction.numer)?.div(&self.series_of(&fraction.denom)?)?);
        let needed = self.needed_for(value);
        let mut zeros = vec![fraction.denom.mul(&Polynomial::var(&y))?.sub(&fraction.numer)?];
        for generator in needed.iter().filter(|generator| !generator.relation.is_zero()) {
            zeros.push(tower.vanishing_factor(&generator.relation)?);
        }
        let mut left: Vec<_> = needed.iter().map(|generator| &generator.var).collect();
        // The least degree first, then the fewest resultants, then the shortest polynomial.
        let cost = |zeros: &[Polynomial], var: &Var| {
            let having = zeros.iter().enumerate().filter(|(_, zero)| zero.degree_in(var) > 0);
            let count = having.clone().count();
            having.map(|(place, zero)| (zero.degree_in(var), count, zero.numbers().len(), place)).min()
        };
        while let Some(((.., pivot), next)) = (0..left.len()).filter_map(|i| Some((cost(&zeros, left[i])?, i))).min() {
            let (var, pivot) = (left.remove(next), zeros.remove(pivot));
            for zero in zeros.iter_mut().filter(|zero| zero.degree_in(var) > 0) {
                let resultant = pivot.over_fractions(var)?.resultant(&zero.over_fractions(var)?)?;
                *zero = tower.vanishing_factor(&resultant.to_fraction().numer)?;
            }
        }
        let found = zeros.iter().filter(|zero| zero.degree_in(&y) > 0).min_by_key(|zero| zero.degree_in(&y));
        let found = found.ok_or_else(|| Error::undecided("which algebraic equation this series has"))?;
        let curve = self.bivariate(found, Some(&y))?.try_map(Dense::without_hidden_zeros)?;
        if curve.degree() == 0 { Err(Error::undecided("which algebraic equation this series has")) } else { Ok(curve) }
    }

    /// For a polynomial in z and at most one generator.
    pub fn bivariate(&self, polynomial: &Polynomial, y: Option<&Var>) -> Result<Bivariate> {
        let terms = y.map_or_else(|| vec![(0, polynomial.clone())], |y| polynomial.coefficients(y));
        let terms = terms.iter().map(|(power, c)| Ok((*power as usize, c.over_fractions(&self.z)?)));
        Dense::from_terms(terms.collect::<Result<Vec<_>>>()?)
    }

    pub fn derivative(&self, value: &Scalar) -> Result<Scalar> {
        let fraction = value.to_fraction();
        let partial = |var: &Var| {
            let (numer, denom) = (&fraction.numer, &fraction.denom);
            Scalar::ratio(numer.derivative(var)?.mul(denom)?.sub(&numer.mul(&denom.derivative(var)?)?)?, denom.pow(2)?)
        };
        let mut sum = partial(&self.z)?;
        for var in self.generators_in(value) {
            let (y, curve) = (variable(&var), self.curve(&variable(&var))?);
            let [by_z, by_y] = [curve.try_map(Dense::derivative)?, curve.derivative()?].map(|p| at(&p, &self.z(), &y));
            let by_y = by_y?;
            // If that is zero, this fails.
            self.series_of(&by_y.to_fraction().numer)?.valuation()?.ok_or_else(Error::division_by_zero)?;
            sum = sum.sub(&partial(&var)?.mul(&by_z?.div(&by_y)?)?)?;
        }
        Ok(sum)
    }
}

pub fn at(polynomial: &Bivariate, z: &Scalar, y: &Scalar) -> Result<Scalar> {
    polynomial.try_map(|coefficient| coefficient.at(z))?.at(y)
}
