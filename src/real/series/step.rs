//! The ratio of a series in balls, irrational factors included.

use rug::Integer;

use super::{Head, Hypersum};
use crate::algebra::{Dense, Factored};
use crate::budget;
use crate::error::Result;
use crate::real::Ball;

/// BallPowers of polynomials. Unlike their product, they can be evaluated without cancellation.
#[derive(Clone)]
pub(super) struct BallPowers(Vec<(Dense<Ball>, i32)>);

/// The series as the sum of `first * weight(n) * H(n)`, with every other factor taken into `H`.
pub(super) struct BallRatio {
    pub first: Ball,
    pub argument: Ball,
    /// The ratio of `H`, without the argument.
    pub ratio: BallPowers,
    /// The same without the part that comes from the divisor.
    pub plain_ratio: BallPowers,
}

impl BallPowers {
    fn of(function: &Factored, bits: u32) -> Self {
        let constant = |n: &Integer| Dense::constant(Ball::integer(n, bits));
        let constants = [(constant(function.constant().numer()), 1), (constant(function.constant().denom()), -1)];
        let factors = function.factors().iter().map(|(factor, power)| (factor.to_balls(bits), *power));
        Self(constants.into_iter().chain(factors).collect())
    }

    fn with_bits(&self, bits: u32) -> Self {
        Self(self.0.iter().map(|(factor, power)| (factor.map(|c| c.with_bits(bits)), *power)).collect())
    }

    /// The sum of the degrees of the numerator and the denominator.
    pub fn total_degree(&self) -> u64 {
        self.0.iter().map(|(factor, power)| factor.degree() as u64 * u64::from(power.unsigned_abs())).sum()
    }

    /// The values of the numerator and of the denominator.
    pub fn at(&self, n: &Ball) -> Result<[Ball; 2]> {
        let mut sides = [n.constant(1), n.constant(1)];
        for (factor, power) in &self.0 {
            let (side, value) = (&mut sides[usize::from(*power < 0)], factor.at(n)?);
            (0..power.abs()).for_each(|_| *side = &*side * &value);
        }
        Ok(sides)
    }

    /// The numerator and the denominator at `n + offset`, multiplied out.
    pub fn shifted(&self, offset: &Ball) -> Result<[Dense<Ball>; 2]> {
        let mut sides = [(); 2].map(|()| Dense::constant(offset.constant(1)));
        for (factor, power) in &self.0 {
            let (side, factor) = (&mut sides[usize::from(*power < 0)], factor.shifted(offset)?);
            *side = (0..power.abs()).try_fold(side.clone(), |product, _| product.mul(&factor))?;
        }
        Ok(sides)
    }
}

impl BallRatio {
    pub fn new(series: &Hypersum, bits: u32) -> Result<Self> {
        let one = Ball::small(1, bits);
        let mut first = Ball::rational(&series.divisor.at(&Integer::ZERO)?.recip(), bits);
        let mut irrational = Vec::new();
        for (parameter, power) in &series.irrational.parameters {
            irrational.push((Dense::linear(one.clone(), parameter.enclose(bits)?), *power));
        }
        for (lower, power) in &series.irrational.factors {
            let coefficients = lower.iter().map(|coefficient| coefficient.enclose(bits)).chain([Ok(one.clone())]);
            let factor = Dense::new(coefficients.collect::<Result<_>>()?);
            first = &first * &factor.coefficient(0).powi(&(*power).into())?;
            irrational.extend([(factor.shifted(&one)?, *power), (factor, -power)]);
        }
        let [ratio, plain_ratio] = [&series.folded_ratio()?, &series.ratio].map(|rational| {
            let mut powers = BallPowers::of(rational, bits);
            powers.0.extend(irrational.iter().cloned());
            powers
        });
        let argument = series.irrational.argument.as_ref().map_or(Ok(one), |argument| argument.enclose(bits))?;
        Ok(Self { first, argument, ratio, plain_ratio })
    }

    /// Whether the irrational numbers are known well enough to plan with.
    pub fn is_bounded(&self) -> bool {
        let coefficients = self.ratio.0.iter().flat_map(|(factor, _)| factor.coefficients());
        let is_tight = |ball: &Ball| ball.accuracy() > 40.0 || ball.radius().log2() < -40.0;
        coefficients.chain([&self.first, &self.argument]).all(is_tight)
    }

    pub fn with_bits(&self, bits: u32) -> Self {
        Self {
            first: self.first.with_bits(bits),
            argument: self.argument.with_bits(bits),
            ratio: self.ratio.with_bits(bits),
            plain_ratio: self.plain_ratio.with_bits(bits),
        }
    }

    /// The numerator and the denominator of the ratio at `n + offset`, with the argument.
    pub fn ratio_from(&self, offset: &Ball) -> Result<[Dense<Ball>; 2]> {
        let [numer, denom] = self.ratio.shifted(offset)?;
        Ok([numer.map(|coefficient| coefficient * &self.argument), denom])
    }

    /// Adds the terms in turn. Those with the same n modulo a stride share a power of the argument,
    /// so that few multiplications have two long operands (Smith's rectangular splitting).
    pub fn head(&self, weight: &Dense, terms: u64) -> Result<Head> {
        let bits = self.first.bits();
        let stride = terms.isqrt().clamp(1, 256);
        budget::reserve(stride as usize * bits as usize / 8)?;
        let (weight, leap) = (weight.to_balls(bits), self.argument.powi(&stride.into())?);
        let mut sums = vec![Ball::small(0, bits); stride as usize];
        let mut next = Ball::small(1, bits);
        for n in 0..terms {
            budget::check()?;
            budget::progress(n, terms);
            let (index, sum) = (Ball::small(n as i64, bits), &mut sums[(n % stride) as usize]);
            *sum = &*sum + &(&next * &weight.at(&index)?);
            let [numer, denom] = self.ratio.at(&index)?;
            next = (&(&next * &numer) / &denom).in_range()?;
            if (n + 1) % stride == 0 {
                next = (&next * &leap).in_range()?;
            }
        }
        let next = &next * &self.argument.powi(&(terms % stride).into())?;
        Ok(Head { sum: Dense::new(sums).at(&self.argument)?.with_bits(bits), next })
    }
}
