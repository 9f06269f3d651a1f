//! Products of powers of Euler's series E(z) = (1 - z)(1 - z^2)···, at powers of z. E has terms only at the
//! pentagonal numbers, and by Jacobi its cube only at the triangular ones.

use std::ops::Range;

use super::{Binomials, EulerPart};
use crate::algebra::{Scalar, Sparse, low_product};
use crate::budget;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::{Number, Sum, gcd};
use crate::series::Series;

/// The exponents of the factors `1 - z^n` are tabulated if their period is at most this.
const LONGEST_PERIOD: i64 = 1 << 16;
/// A progression may lack so many of its first factors.
const MOST_MISSING: i64 = 8;

/// The product as a quotient of such powers, if it is one.
pub fn quotient(factors: &[Binomials]) -> Result<Option<Series>> {
    let Some(progressions) = progressions(factors) else { return Ok(None) };
    let lcm = |period: i64, &[_, step, _]: &[i64; 3]| {
        period.checked_mul(step / gcd(period as u64, step as u64) as i64).filter(|&lcm| lcm <= LONGEST_PERIOD)
    };
    let Some(period) = progressions.iter().try_fold(1, lcm) else { return Ok(None) };
    let (mut exponents, mut missing) = (vec![0; period as usize + 1], Vec::new());
    for [first, step, exponent] in progressions {
        for degree in ((first - 1) % step + 1..=period.max(first - 1)).step_by(step as usize) {
            missing.extend((degree < first).then_some((degree, exponent)));
            exponents.get_mut(degree as usize).into_iter().for_each(|sum| *sum += exponent);
        }
    }
    let mut powers = Vec::new();
    for stride in 1..exponents.len() {
        match exponents[stride] {
            0 => {}
            _ if period % stride as i64 != 0 => return Ok(None),
            exponent => {
                exponents[stride..].iter_mut().step_by(stride).for_each(|rest| *rest -= exponent);
                powers.push((stride, exponent));
            }
        }
    }
    let common = powers.iter().fold(0, |common, &(stride, _)| gcd(common, stride as u64)).max(1) as usize;
    let side = |sign: i64| {
        let powers = powers.iter().filter(|(_, exponent)| exponent.signum() == sign);
        let powers: Vec<_> = powers.map(|(stride, exponent)| (stride / common, exponent.unsigned_abs())).collect();
        if powers.is_empty() { Series::constant(Scalar::ONE) } else { Series::of_part(EtaPowers(powers)) }
    };
    let whole = side(1).div(&side(-1))?.stretch(common as i64)?;
    missing
        .into_iter()
        .try_fold(whole, |product, (degree, exponent)| {
            let binomial = Series::polynomial(Sparse::one().sub(&Sparse::monomial(Scalar::ONE, degree))?);
            product.mul(&binomial.power_by_squaring(-exponent)?)
        })
        .map(Some)
}

/// The first degree, the step and the exponent of each progression of factors `1 - z^n`.
fn progressions(factors: &[Binomials]) -> Option<Vec<[i64; 3]>> {
    let mut progressions = Vec::new();
    for factor @ &Binomials { first, step, .. } in factors {
        let exponent = factor.small_exponent().filter(|_| (first - 1) / step <= MOST_MISSING)?;
        match factor.scale.to_i64()? {
            -1 => progressions.push([first, step, exponent]),
            1 => progressions.extend([[2 * first, 2 * step, exponent], [first, step, -exponent]]),
            _ => return None,
        }
    }
    Some(progressions)
}

/// The product of `E(z^stride)^exponent`.
struct EtaPowers(Vec<(usize, u64)>);

/// E or its cube at `z^stride`.
fn sparse_series(stride: usize, is_cube: bool, length: usize) -> Vec<Number> {
    let mut series = vec![Number::ZERO; length];
    for k in (0..).take_while(|k: &usize| k * k / 2 * stride < length) {
        let sign = if k % 2 == 0 { 1 } else { -1 };
        let terms = match is_cube {
            true => [((k * k + k) / 2, sign * (2 * k as i64 + 1)); 2],
            false => [((3 * k * k - k) / 2, sign), ((3 * k * k + k) / 2, sign)],
        };
        for (degree, value) in terms {
            series.get_mut(degree * stride).into_iter().for_each(|slot| *slot = value.into());
        }
    }
    series
}

impl EulerPart for EtaPowers {
    /// All powers share their squarings. The last product waits, since one coefficient of it is only a sum.
    fn block(&self, range: Range<i64>, modulus: Option<&Modulus>) -> Result<Vec<Scalar>> {
        let length = range.end as usize;
        budget::reserve(3 * length * size_of::<Number>())?;
        let multiply = |(a, b): (Vec<Number>, Option<Vec<Number>>)| match (b.as_ref().unwrap_or(&a), modulus) {
            (b, Some(modulus)) => modulus.product(&a, b, length),
            (b, None) => low_product(&a, b, length),
        };
        let atoms =
            || self.0.iter().flat_map(|&(stride, power)| [(stride, true, power / 3), (stride, false, power % 3)]);
        // Two factors, or one that is to be squared.
        let mut pending = (vec![Number::ONE], None);
        for bit in (0..=atoms().map(|(.., power)| power).max().unwrap_or(1).ilog2()).rev() {
            pending = (multiply(pending)?, None);
            for (stride, is_cube, _) in atoms().filter(|(.., power)| power >> bit & 1 == 1) {
                pending = (multiply(pending)?, Some(sparse_series(stride, is_cube, length)));
            }
        }
        if range.start + 1 < range.end {
            return Ok(multiply(pending)?.drain(range.start as usize..).map(Scalar::from).collect());
        }
        let (mut sum, (a, b)) = (Sum::default(), &pending);
        a.iter().zip(b.as_ref().unwrap_or(a).iter().rev()).for_each(|(a, b)| sum.add_product(a, b));
        Ok(vec![sum.finish()?.into()])
    }
}
