//! A product of binomials from its logarithmic derivative, whose coefficients are sums over divisors.

use std::ops::Range;

use super::{Binomials, EulerPart};
use crate::algebra::Scalar;
use crate::budget;
use crate::error::{Error, Result};
use crate::kernels::Modulus;
use crate::number::gcd;
use crate::series::Series;

pub fn product(mut factors: Vec<Binomials>) -> Result<Series> {
    let degrees = factors.iter().flat_map(|factor| [factor.first, factor.step]);
    let stride = degrees.fold(0, |stride, degree| gcd(stride, degree as u64)) as i64;
    for factor in &mut factors {
        (factor.first, factor.step) = (factor.first / stride, factor.step / stride);
    }
    Series::of_part(DivisorSums(factors)).exp_of_integral()?.stretch(stride)
}

/// The factor `(1 - c z^d)^e` adds `-e d c^j` at the degree `j d - 1`.
struct DivisorSums(Vec<Binomials>);

impl EulerPart for DivisorSums {
    fn block(&self, range: Range<i64>, modulus: Option<&Modulus>) -> Result<Vec<Scalar>> {
        let trim = |value: Scalar| match (modulus, value.as_number()) {
            (None, _) => Ok(value),
            (Some(modulus), number) => {
                let residue = number.and_then(|number| modulus.residue(number));
                residue.map(Scalar::from).ok_or_else(|| Error::not_supported("the residue of this factor"))
            }
        };
        budget::reserve(2 * range.end as usize * size_of::<Scalar>())?;
        let mut sums = vec![Scalar::ZERO; (range.end - range.start) as usize];
        for Binomials { scale, first, step, exponent } in &self.0 {
            let (base, mut powers) = (trim(scale.neg()?)?, vec![Scalar::ONE]);
            for j in 0..(range.end / first) as usize {
                budget::check()?;
                powers.push(trim(powers[j].mul(&base)?)?);
            }
            for (k, degree) in (0..).zip((*first..=range.end).step_by(*step as usize)) {
                budget::check()?;
                let term = |sum: Scalar, (n, c): &(i64, Scalar)| sum.add(&c.mul(&Scalar::from(k).powi(*n)?)?);
                let weight = trim(exponent.terms().iter().try_fold(Scalar::ZERO, term)?.mul(&(-degree).into())?)?;
                for j in range.start / degree + 1..=range.end / degree {
                    let sum = &mut sums[(j * degree - 1 - range.start) as usize];
                    *sum = sum.add(&trim(weight.mul(&powers[j as usize])?)?)?;
                }
            }
        }
        Ok(sums)
    }
}
