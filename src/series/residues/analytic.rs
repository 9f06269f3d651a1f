//! Images of integrals and exponentials, which divide by the index.
//!
//! Both work modulo the modulus times L, where L has each prime of the modulus as often as any index
//! has. That is enough for an exponential too, although each coefficient feeds the next (Lairez and
//! Vaccon, "On p-adic differential equations with separation of variables"): if an integral y with
//! y(0) = 1 solves `y' = r y` modulo ML, it is the true solution times the exponential of a multiple of M.

use super::way::{Reduction, Way, no_residue, rational};
use crate::algebra::Scalar;
use crate::budget;
use crate::cycles::Tracer;
use crate::error::Result;
use crate::kernels::{Coefficients, Convolution};
use crate::number::{Number, factorize};
use crate::series::{Series, context};

/// So many indices are inverted together.
const BATCH: i64 = 256;
/// A lift serves up to the reader's goal, and for at least this many times the index that calls for it.
const FORESIGHT: i64 = 64;

struct IndexDivision {
    reduction: Reduction,
    lift: Number,
    working: Reduction,
    /// The first index of a batch. For each of them: its obstacle, and the inverse of the rest.
    batch: (i64, Vec<(Number, Number)>),
}

impl IndexDivision {
    fn new(reduction: &Reduction) -> Self {
        Self { reduction: reduction.clone(), lift: Number::ONE, working: reduction.clone(), batch: (0, Vec::new()) }
    }

    #[inline]
    fn parts(&mut self, n: i64) -> Result<&(Number, Number)> {
        if !(0..self.batch.1.len() as i64).contains(&(n - self.batch.0)) {
            let modulus = &self.working.modulus;
            let indices = (n..n + BATCH.min(n.abs())).map(Number::from);
            let parts = match modulus.inverses(&indices.clone().collect::<Vec<_>>()) {
                Some(inverses) => inverses.into_iter().map(|inverse| (Number::ONE, inverse)).collect(),
                None => {
                    let obstacles: Vec<_> = indices.clone().map(|index| modulus.obstacle(&index)).collect();
                    let units = indices.zip(&obstacles).map(|(index, obstacle)| index.checked_div(obstacle));
                    let inverses = modulus.inverses(&units.collect::<Result<Vec<_>>>()?);
                    obstacles.into_iter().zip(inverses.ok_or_else(|| self.reduction.cannot_invert())?).collect()
                }
            };
            self.batch = (n, parts);
        }
        Ok(&self.batch.1[(n - self.batch.0) as usize])
    }

    /// Makes ready to divide by `n`, which is not 0. Tells whether that has changed the working modulus.
    #[inline]
    fn prepare(&mut self, n: i64) -> Result<bool> {
        let obstacle = self.parts(n)?.0.clone();
        if obstacle.is_one() || self.lift.modulo(&obstacle)?.is_zero() {
            return Ok(false);
        }
        let horizon = Number::from(n.saturating_abs().saturating_mul(FORESIGHT).max(context::goal().unwrap_or(0)));
        let mut lift = self.lift.clone();
        for prime in factorize(&obstacle.numer())?.into_iter().map(|(prime, _)| Number::from(prime)) {
            let mut power = prime.clone();
            while (&power * &prime).compare(&horizon).is_le() {
                power = &power * &prime;
            }
            lift = &lift * &power.checked_div(&power.gcd(&lift))?;
        }
        (self.working, self.lift, self.batch) = (self.reduction.lifted(&lift)?, lift, (0, Vec::new()));
        Ok(true)
    }

    /// A solution of `n x = value` modulo the working modulus.
    #[inline]
    fn divide(&mut self, value: Number, n: i64) -> Result<Number> {
        let (obstacle, inverse) = self.parts(n)?.clone();
        let quotient = self.working.exact_quotient(value, &obstacle).map_err(|_| self.reduction.cannot_invert())?;
        Ok(self.working.modulus.mul(&quotient, &inverse))
    }
}

pub struct IntegralImage {
    exact: Series,
    integrand: Series,
    image: Series,
    division: IndexDivision,
}

impl IntegralImage {
    pub fn new(exact: &Series, integrand: Series, reduction: &Reduction) -> Self {
        Self {
            exact: exact.clone(),
            image: reduction.image(&integrand),
            integrand,
            division: IndexDivision::new(reduction),
        }
    }
}

impl Way for IntegralImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        if n == 0 {
            // Only the exact series can tell that there is no logarithm.
            return self.exact.at(0).map(|_| Number::ZERO);
        } else if self.division.prepare(n)? {
            self.image = self.division.working.image(&self.integrand);
        }
        let quotient = self.division.divide(self.image.residue(n - 1)?, n)?;
        Ok(self.division.reduction.modulus.reduce(&quotient))
    }

    fn trace(&self, tracer: &mut Tracer) {
        [&self.exact, &self.integrand, &self.image].iter().for_each(|series| series.trace(tracer));
    }
}

/// The y with `denom y' = numer y` and y(0) = 1, where `denom` starts with 1.
pub struct ExponentialImage {
    numer: Series,
    denom: Option<Series>,
    division: IndexDivision,
    run: Solution,
}

/// y and y' modulo the working modulus.
struct Solution {
    numer: Series,
    denom: Option<Series>,
    values: Coefficients,
    slopes: Coefficients,
    convolutions: [Convolution; 2],
}

impl Solution {
    fn new(numer: &Series, denom: Option<&Series>, working: &Reduction) -> Self {
        let mut values = Coefficients::starting_at(0);
        values.push(Scalar::ONE);
        Self {
            numer: working.image(numer),
            denom: denom.map(|denom| working.image(denom)),
            values,
            slopes: Coefficients::starting_at(0),
            convolutions: [(); 2].map(|()| Convolution::modulo(&working.modulus)),
        }
    }

    #[inline]
    fn advance(&mut self, division: &mut IndexDivision) -> Result<()> {
        let n = self.values.end() - 1;
        self.numer.fill(n)?;
        if self.numer.known().first() < 0 {
            return Err(no_residue());
        }
        let product = self.convolutions[0].at(n, &self.numer.known(), &self.values, context::settled())?;
        let mut slope = rational(&product)?.clone();
        if let Some(denom) = &self.denom {
            denom.fill(n)?;
            self.slopes.truncate(n);
            let earlier = self.convolutions[1].at(n, &denom.known(), &self.slopes, context::settled())?;
            slope = division.working.modulus.reduce(&(&slope - rational(&earlier)?));
            self.slopes.push(slope.clone().into());
        }
        self.values.push(division.divide(slope, n + 1)?.into());
        Ok(())
    }
}

impl ExponentialImage {
    /// For `y' = rate y`.
    pub fn new(rate: &Series, reduction: &Reduction) -> Result<Self> {
        let (numer, denom) = match rate.as_ratio().filter(|ratio| !ratio.is_polynomial()) {
            Some(ratio) => {
                let inverse = ratio.denom.terms()[0].1.recip()?;
                let [numer, denom] = [&ratio.numer, &ratio.denom].map(|part| part.transform(&inverse, 0, 1));
                (Series::polynomial(numer?), Some(Series::polynomial(denom?)))
            }
            None => (rate.clone(), None),
        };
        let run = Solution::new(&numer, denom.as_ref(), reduction);
        Ok(Self { numer, denom, division: IndexDivision::new(reduction), run })
    }
}

impl Way for ExponentialImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        if n == 0 {
            return Ok(Number::ONE);
        } else if self.division.prepare(n)? {
            self.run = Solution::new(&self.numer, self.denom.as_ref(), &self.division.working);
        }
        // What lies beyond has rested on a guess.
        self.run.values.truncate(n);
        while self.run.values.end() <= n {
            budget::check()?;
            self.run.advance(&mut self.division)?;
        }
        self.division.reduction.residue(&self.run.values.get(n).unwrap_or_default())
    }

    fn trace(&self, tracer: &mut Tracer) {
        let all = [&self.numer, &self.run.numer].into_iter().chain(&self.denom).chain(&self.run.denom);
        all.for_each(|series| series.trace(tracer));
    }
}
