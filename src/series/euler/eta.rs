//! Products of powers of Euler's series E(z) = (1 - z)(1 - z^2)···, at powers of z. E has terms only at the
//! pentagonal numbers, and by Jacobi its cube only at the triangular ones.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Binomials, EulerPart};
use crate::algebra::{Scalar, Sparse, low_product};
use crate::budget;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::{Number, Sum, gcd};
use crate::series::Series;
use crate::series::product::Quotient;

/// The exponents of the factors `1 - z^n` are tabulated if their period is at most this.
const LONGEST_PERIOD: i64 = 1 << 16;
/// A progression may lack so many of its first factors.
const MOST_MISSING: i64 = 8;

/// Each stride with its exponent.
type EtaExponents = Vec<(i64, i64)>;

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
                powers.push((stride as i64, exponent));
            }
        }
    }
    let whole = Series::of_eta_powers(powers)?;
    missing
        .into_iter()
        .try_fold(whole, |product, (degree, exponent)| {
            let binomial = Series::polynomial(Sparse::one().sub(&Sparse::monomial(Scalar::ONE, degree))?);
            product.mul(&binomial.power_by_squaring(-exponent)?)
        })
        .map(Some)
}

impl Series {
    /// The product of `E(z^stride)^exponent`, for distinct strides and exponents other than 0.
    fn of_eta_powers(powers: EtaExponents) -> Result<Self> {
        let common = powers.iter().fold(0, |common, &(stride, _)| gcd(common, stride as u64)) as i64;
        let (above, below): (Vec<_>, Vec<_>) = powers.iter().partition(|(_, exponent)| *exponent > 0);
        let series = if powers.is_empty() {
            return Ok(Self::constant(Scalar::ONE));
        } else if common > 1 {
            let compact = powers.iter().map(|&(stride, exponent)| (stride / common, exponent));
            return Self::of_eta_powers(compact.collect())?.stretch(common);
        } else if below.is_empty() {
            Self::of_part(EtaPowers(above.iter().map(|&(stride, power)| (stride as usize, power as u64)).collect()))
        } else {
            let below = below.into_iter().map(|(stride, exponent): (i64, i64)| (stride, -exponent));
            Quotient::series(&Self::of_eta_powers(above)?, &Self::of_eta_powers(below.collect())?)
        };
        series.0.form.eta.get_or_init(|| powers.into());
        Ok(series)
    }

    /// This as a scale and a power of z times such a product.
    fn as_eta_powers(&self) -> Option<(Scalar, i64, EtaExponents)> {
        let Some(combination) = &self.0.form.combination else {
            return Some((Scalar::ONE, 0, self.0.form.eta.get()?.to_vec()));
        };
        match (combination.polynomial.terms(), &combination.terms[..]) {
            ([(shift, scale)], []) => Some((scale.clone(), *shift, Vec::new())),
            ([], [term]) if term.stride <= LONGEST_PERIOD => {
                let stretched = |&(stride, exponent): &(i64, i64)| (stride * term.stride, exponent);
                Some((term.scale.clone(), term.shift, term.series.0.form.eta.get()?.iter().map(stretched).collect()))
            }
            _ => None,
        }
    }

    /// This times the power 1 or -1 of the other, if their powers of Euler's series can be gathered.
    pub(in crate::series) fn times_eta_powers(&self, other: &Self, sign: i64) -> Result<Option<Self>> {
        let Some((factor, offset, others)) = other.as_eta_powers().filter(|(.., powers)| !powers.is_empty()) else {
            return Ok(None);
        };
        let Some((scale, shift, own)) = self.as_eta_powers() else { return Ok(None) };
        let mut powers = BTreeMap::from_iter(own);
        others.into_iter().for_each(|(stride, exponent)| *powers.entry(stride).or_default() += sign * exponent);
        powers.retain(|_, exponent| *exponent != 0);
        let is_too_large = |(&stride, exponent): (&i64, &i64)| stride.max(exponent.abs()) > LONGEST_PERIOD;
        if powers.iter().any(is_too_large) || factor.as_number().is_none() {
            return Ok(None);
        }
        let product = Self::of_eta_powers(powers.into_iter().collect())?;
        product.transform(&scale.mul(&factor.powi(sign)?)?, shift + sign * offset, 1).map(Some)
    }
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
