//! Series whose coefficients follow a linear recurrence, at a fixed cost for each.

use rug::Integer;

use super::Series;
use super::node::{Ratio, Rule, Shape};
use crate::algebra::{Dense, Scalar, ScalarSum, Sparse};
use crate::cycles::Tracer;
use crate::error::{Error, Fault, Result};
use crate::kernels::far::{Companion, coefficient_of_ratio};
use crate::number::Number;

/// The term `(slope*n + offset) y[n - lag]`.
struct Tap {
    lag: i64,
    slope: Scalar,
    offset: Scalar,
}

/// `y[n] = forcing[n] + (the sum of the taps)/n`, or without the division if no tap has a slope.
pub(super) struct Feedback {
    taps: Vec<Tap>,
    forcing: Sparse,
    divides_by_index: bool,
    jumps: i64,
}

/// A jump costs about as much as so many steps, so after many jumps the steps are the better way.
const STEPS_PER_JUMP: i64 = 500;
/// The longest lags at which a jump pays: with constant weights, and with weights that vary.
const LONGEST_LAGS: [i64; 2] = [100, 6];

impl Feedback {
    pub fn of_ratio(ratio: &Ratio) -> Result<Self> {
        let (constant, rest) = ratio.denom.terms().split_first().ok_or_else(Error::division_by_zero)?;
        let inverse = constant.1.recip()?;
        let tap =
            |(lag, c): &(i64, Scalar)| Ok(Tap { lag: *lag, slope: Scalar::ZERO, offset: c.mul(&inverse)?.neg()? });
        let taps = rest.iter().map(tap).collect::<Result<_>>()?;
        Ok(Self { taps, forcing: ratio.numer.transform(&inverse, 0, 1)?, divides_by_index: false, jumps: 0 })
    }

    /// The solution of `p y' = q y` with `y(0) = 1`, for polynomials with `p(0)` not zero.
    pub fn of_equation(p: &Sparse, q: &Sparse) -> Result<Self> {
        let inverse = p.get(0).ok_or_else(Error::division_by_zero)?.recip()?;
        let slopes = p.transform(&inverse.neg()?, 0, 1)?;
        let offsets = q.add(&p.derivative()?)?.transform(&inverse, 1, 1)?;
        let mut lags: Vec<_> = slopes.terms()[1..].iter().chain(offsets.terms()).map(|&(lag, _)| lag).collect();
        lags.sort_unstable();
        lags.dedup();
        let at = |polynomial: &Sparse, lag| polynomial.get(lag).cloned().unwrap_or_default();
        let taps = lags.into_iter().map(|lag| Tap { lag, slope: at(&slopes, lag), offset: at(&offsets, lag) });
        Ok(Self { taps: taps.collect(), forcing: Sparse::one(), divides_by_index: true, jumps: 0 })
    }

    /// The recurrence with integer weights, if they are rational.
    fn companion(&self, order: i64) -> Option<Companion> {
        let mut weights = self.taps.iter().flat_map(|tap| [&tap.slope, &tap.offset]).map(Scalar::as_number);
        let scale = weights.try_fold(Integer::from(1), |scale, weight| Some(scale.lcm(&weight?.denom())))?;
        let whole = |weight: &Scalar| Some((weight.as_number()? * &Number::from(scale.clone())).numer().into_owned());
        let mut coefficients = vec![Dense::ZERO; order as usize];
        for tap in &self.taps {
            coefficients[(order - tap.lag) as usize] = Dense::linear(whole(&tap.slope)?, whole(&tap.offset)?);
        }
        coefficients.push(Dense::linear(-scale, Integer::new()));
        Some(Companion::new(coefficients))
    }

    fn weight(&self, tap: &Tap, n: i64) -> Result<Scalar> {
        if self.divides_by_index { tap.slope.add(&tap.offset.div(&n.into())?) } else { Ok(tap.offset.clone()) }
    }
}

impl Rule for Feedback {
    fn start(&mut self) -> Result<i64> {
        Ok(self.forcing.order().unwrap_or(0))
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        let (known, mut sum) = (own.known(), ScalarSum::default());
        for tap in self.taps.iter().take_while(|tap| n - tap.lag >= known.first()) {
            sum.add_product(&known.get(n - tap.lag).unwrap_or_default(), &self.weight(tap, n)?);
        }
        self.forcing.get(n).into_iter().for_each(|forcing| sum.add(forcing));
        sum.finish()
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        self.jumps += 1;
        let (start, order) = (self.start()?, self.taps.last().map_or(0, |tap| tap.lag));
        let is_exact = self.taps.iter().all(|tap| !tap.slope.is_float() && !tap.offset.is_float());
        if !is_exact
            || self.jumps * STEPS_PER_JUMP > n - start
            || !(1..=LONGEST_LAGS[usize::from(self.divides_by_index)]).contains(&order)
        {
            Ok(None)
        } else if self.divides_by_index {
            let latest: Vec<_> = (1..=order).map(|place| Number::from(i64::from(place == order))).collect();
            self.companion(order).map(|steps| steps.last_term(1..n as u64 + 1, &latest).map(Scalar::from)).transpose()
        } else {
            let denom =
                Sparse::one().sub(&Sparse::collect(self.taps.iter().map(|tap| (tap.lag, tap.offset.clone())))?)?;
            coefficient_of_ratio(self.forcing.compact(start, 1), denom, n - start).map(Some)
        }
    }

    fn trace(&self, _: &mut Tracer) {}
}

/// Each coefficient is a rational multiple of the one before.
struct Hypergeometric {
    upper: Vec<Scalar>,
    lower: Vec<Scalar>,
}

impl Series {
    /// The series pFq(upper; lower; z).
    pub fn hypergeometric(upper: Vec<Scalar>, lower: Vec<Scalar>) -> Self {
        Self::new(&[], Hypergeometric { upper, lower })
    }
}

impl Rule for Hypergeometric {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        if n == 0 {
            return Ok(Scalar::ONE);
        }
        let product = |parameters: &[Scalar]| {
            parameters.iter().try_fold(Scalar::ONE, |product, parameter| product.mul(&parameter.add(&(n - 1).into())?))
        };
        let (previous, numer, denom) = (own.at(n - 1)?, product(&self.upper)?, product(&self.lower)?);
        if previous.is_zero() || numer.is_zero() {
            Ok(Scalar::ZERO)
        } else if denom.is_zero() {
            Err(Error::new(Fault::Pole, format!("the hypergeometric series has a pole at the term of degree {n}")))
        } else {
            previous.mul(&numer.div(&denom.mul(&n.into())?)?)
        }
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Hypergeometric(self.upper.clone(), self.lower.clone()))
    }

    fn trace(&self, _: &mut Tracer) {}
}
