//! Which series of a graph are algebraic, or have an algebraic derivative or logarithmic derivative.

use super::Derivation;
use super::graph::Making;
use super::tower::{at, variable};
use crate::algebra::{Dense, Divisible, Ring, Scalar, Sparse};
use crate::budget;
use crate::error::{Attempt, Error, Result};
use crate::number::Number;

/// A power with a larger numerator or denominator is not taken for algebraic.
const LARGEST_EXPONENT: i64 = 64;
/// Nor is a series whose logarithmic derivative has more poles.
const MOST_POLES: usize = 24;

/// What an algebraic value is of a series.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aspect {
    Itself,
    Slope,
    /// The logarithmic derivative.
    Rate,
}

fn not_algebraic() -> Error {
    Error::undecided("whether this series is algebraic")
}

fn small_fraction(number: &Number) -> Result<(i64, i64)> {
    let parts = number.numer().to_i64().zip(number.denom().to_i64());
    parts.filter(|(numer, denom)| numer.saturating_abs().max(*denom) <= LARGEST_EXPONENT).ok_or_else(not_algebraic)
}

impl Derivation {
    /// As a value of the tower. It fails unless that is proved to be algebraic.
    pub(super) fn algebraic(&mut self, aspect: Aspect, place: usize) -> Result<Scalar> {
        if let Some(known) = self.values.get(&(aspect, place)) {
            return known.clone().ok_or_else(not_algebraic);
        }
        let is_generator =
            aspect == Aspect::Itself && self.graph.series[place].is_definition() && self.graph.is_on_cycle(place);
        if is_generator {
            return self.generator(place);
        } else if aspect != Aspect::Itself {
            self.values.insert((aspect, place), None);
        }
        let value = budget::deeper(|| match aspect {
            Aspect::Itself => self.value(place),
            Aspect::Slope => self.slope(place),
            Aspect::Rate => self.rate(place),
        });
        self.values.insert((aspect, place), value.as_ref().ok().cloned());
        value
    }

    /// A series on a cycle stands for itself while its relation is read. If that fails, all that rests on it is forgotten.
    fn generator(&mut self, place: usize) -> Result<Scalar> {
        let (before, var) = (self.values.clone(), self.tower.adjoin(&self.graph.series[place]));
        self.values.insert((Aspect::Itself, place), Some(variable(&var)));
        let zero = budget::deeper(|| match self.graph.makings[place] {
            Making::Root(zero) => self.algebraic(Aspect::Itself, zero),
            _ => self.value(place)?.sub(&variable(&var)),
        });
        zero.map(|zero| self.tower.relate(&var, &zero)).map(|()| variable(&var)).inspect_err(|_| {
            self.values = before;
            self.values.insert((Aspect::Itself, place), None);
        })
    }

    fn adjoined(&mut self, place: usize, zero: impl FnOnce(&Scalar) -> Result<Scalar>) -> Result<Scalar> {
        let var = self.tower.adjoin(&self.graph.series[place]);
        self.tower.relate(&var, &zero(&variable(&var))?);
        Ok(variable(&var))
    }

    fn value(&mut self, place: usize) -> Result<Scalar> {
        use Aspect::*;
        match self.graph.makings[place].clone() {
            Making::Ratio(numer, denom) => self.tower.polynomial(&numer)?.div(&self.tower.polynomial(&denom)?),
            Making::Sum(polynomial, terms) => {
                terms.iter().try_fold(self.tower.polynomial(&polynomial)?, |sum, (factor, input)| {
                    sum.add(&self.algebraic(Itself, *input)?.mul(&self.tower.polynomial(factor)?)?)
                })
            }
            Making::Product(a, b) => self.algebraic(Itself, a)?.mul(&self.algebraic(Itself, b)?),
            Making::Quotient(a, b) if matches!(self.graph.makings[a], Making::Derivative(input) if input == b) => {
                self.algebraic(Rate, b)
            }
            Making::Quotient(a, b) => self.algebraic(Itself, a)?.div(&self.algebraic(Itself, b)?),
            Making::Derivative(input) => self.algebraic(Slope, input),
            Making::Exponential(rate) => self.radical(place, rate),
            Making::Composition(outer, inner) => {
                let (outer, inner) = (self.algebraic(Itself, outer)?, self.algebraic(Itself, inner)?);
                let curve = self.tower.curve(&outer)?;
                self.adjoined(place, |y| at(&curve, &inner, y))
            }
            Making::Substituted(input, change) => {
                let (input, z) = (self.algebraic(Itself, input)?, self.tower.z());
                let curve = self.tower.curve(&input)?.try_map(|c| c.try_map(&*change)?.without_hidden_zeros())?;
                let is_exact = !curve.coefficients().iter().flat_map(Dense::coefficients).any(Scalar::has_floats);
                if is_exact { self.adjoined(place, |y| at(&curve, &z, y)) } else { Err(not_algebraic()) }
            }
            Making::Reversion(input) => {
                let (input, z) = (self.algebraic(Itself, input)?, self.tower.z());
                let curve = self.tower.curve(&input)?;
                self.adjoined(place, |y| at(&curve, y, &z))
            }
            _ => Err(not_algebraic()),
        }
    }

    fn slope(&mut self, place: usize) -> Result<Scalar> {
        match self.graph.makings[place].clone() {
            Making::Integral(input) => self.algebraic(Aspect::Itself, input),
            Making::Sum(polynomial, terms) => {
                let mut sum = self.tower.polynomial(&polynomial.derivative()?)?;
                for (factor, input) in terms {
                    sum = sum.add(&self.algebraic(Aspect::Slope, input)?.mul(&self.tower.polynomial(&factor)?)?)?;
                    if let change @ Scalar::Symbolic(_) = self.tower.polynomial(&factor)?
                        && let change = self.tower.derivative(&change)?
                        && !change.is_zero()
                    {
                        sum = sum.add(&self.algebraic(Aspect::Itself, input)?.mul(&change)?)?;
                    }
                }
                Ok(sum)
            }
            _ => self.algebraic(Aspect::Itself, place).and_then(|value| self.tower.derivative(&value)),
        }
    }

    fn rate(&mut self, place: usize) -> Result<Scalar> {
        let by_factors = match self.graph.makings[place].clone() {
            Making::Exponential(rate) => self.algebraic(Aspect::Itself, rate),
            Making::Product(a, b) => self.rates(a, b).and_then(|(a, b)| a.add(&b)),
            Making::Quotient(a, b) => self.rates(a, b).and_then(|(a, b)| a.sub(&b)),
            Making::Sum(ref polynomial, ref terms)
                if let ([], [(factor, input)]) = (polynomial.terms(), &terms[..]) =>
            {
                let factor = self.tower.polynomial(factor)?;
                self.algebraic(Aspect::Rate, *input)
                    .and_then(|rate| rate.add(&self.tower.derivative(&factor)?.div(&factor)?))
            }
            _ => Err(not_algebraic()),
        };
        if let Some(rate) = by_factors.attempt()? {
            return Ok(rate);
        }
        let value = self.algebraic(Aspect::Itself, place)?;
        self.graph.series[place].valuation()?.ok_or_else(Error::division_by_zero)?;
        self.tower.derivative(&value)?.div(&value)
    }

    fn rates(&mut self, a: usize, b: usize) -> Result<(Scalar, Scalar)> {
        Ok((self.algebraic(Aspect::Rate, a)?, self.algebraic(Aspect::Rate, b)?))
    }

    /// The series with a logarithmic derivative, if it is a product of rational powers.
    fn radical(&mut self, place: usize, rate: usize) -> Result<Scalar> {
        let powers = match &self.graph.makings[rate] {
            Making::Ratio(numer, denom) => {
                let base = |(base, exponent): (Dense<Scalar>, _)| Ok((base.at(&self.tower.z())?, exponent));
                residues(numer, denom)?.into_iter().map(base).collect::<Result<Vec<_>>>()?
            }
            Making::Sum(polynomial, terms)
                if let ([], [(factor, quotient)]) = (polynomial.terms(), &terms[..])
                    && let [(0, Scalar::Number(exponent))] = factor.terms()
                    && let Making::Quotient(slope, base) = self.graph.makings[*quotient]
                    && matches!(self.graph.makings[slope], Making::Derivative(input) if input == base) =>
            {
                let (exponent, first) = (exponent.clone(), self.graph.series[base].coefficient(0)?);
                vec![(self.algebraic(Aspect::Itself, base)?.div(&first)?, exponent)]
            }
            _ => return Err(not_algebraic()),
        };
        let common = powers.iter().fold(Number::ONE, |common, (_, exponent)| common.gcd(exponent));
        let (degree, mut radicand) = (small_fraction(&common)?.1, Scalar::ONE);
        for (base, exponent) in powers {
            let (numer, denom) = small_fraction(&exponent)?;
            radicand = radicand.mul(&base.powi(numer * degree / denom)?)?;
        }
        if degree == 1 { Ok(radicand) } else { self.adjoined(place, |y| y.powi(degree)?.sub(&radicand)) }
    }
}

/// The polynomials that start with 1, and the rational exponents, of a product with `numer/denom` for its logarithmic
/// derivative (Trager, "Algebraic factoring and rational function integration").
fn residues(numer: &Sparse, denom: &Sparse) -> Result<Vec<(Dense<Scalar>, Number)>> {
    if numer.order() < Some(0) || numer.degree() >= denom.degree() || denom.degree() > Some(4 * MOST_POLES as i64) {
        return Err(not_algebraic());
    }
    let parts = Dense::coprime(&[Dense::of_sparse(numer)?, Dense::of_sparse(denom)?])?.0;
    let (numer, denom, slope) = (&parts[0], &parts[1], parts[1].derivative()?);
    if denom.degree() > MOST_POLES {
        return Err(not_algebraic());
    }
    let lifted = |p: &Dense<Scalar>| p.map(|coefficient| Dense::constant(coefficient.clone()));
    let pencil = lifted(numer).plus(&Dense::linear((-1).into(), Scalar::ZERO), &lifted(&slope))?;
    let mut powers = Vec::new();
    for residue in lifted(denom).resultant(&pencil)?.rational_roots()?.into_iter().map(Number::from) {
        let base = Dense::coprime(&[denom.clone(), numer.clone().plus(&Scalar::from(-&residue), &slope)?])?.1;
        powers.push((base.scale(&Scalar::int(1).over(&base.coefficient(0))?)?, residue));
    }
    let poles: usize = powers.iter().map(|(base, _)| base.degree()).sum();
    if poles == denom.degree() { Ok(powers) } else { Err(not_algebraic()) }
}
