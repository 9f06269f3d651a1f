//! Euler's sums for the product of `1 + x q^k` over k from 0 on, and for its reciprocal. With (q)_j for
//! (1 - q)···(1 - q^j), their terms are `x^j q^(j(j - 1)/2)/(q)_j` and `(-x)^j/(q)_j`.

use super::Binomials;
use crate::algebra::{Scalar, ScalarSum};
use crate::budget;
use crate::cycles::Tracer;
use crate::error::Result;
use crate::number::Number;
use crate::series::node::{Rule, Series};

/// The exponent is a small integer.
pub fn product(factor: &Binomials) -> Result<Series> {
    let exponent = factor.small_exponent().unwrap_or(0);
    let rule = QExponential {
        base: factor.scale.mul(&exponent.signum().into())?,
        first: factor.first,
        step: factor.step,
        is_reciprocal: exponent < 0,
        terms: vec![(Scalar::ONE, vec![Number::ONE])],
    };
    Series::new(&[], rule).power_by_squaring(exponent.abs())
}

struct QExponential {
    base: Scalar,
    first: i64,
    step: i64,
    is_reciprocal: bool,
    /// For each j: that power of the base, and the known coefficients of 1/(q)_j.
    terms: Vec<(Scalar, Vec<Number>)>,
}

impl Rule for QExponential {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        let (mut sum, mut rest) = (ScalarSum::default(), n);
        sum.add(&i64::from(n == 0).into());
        for j in 1.. {
            rest -= self.first + if self.is_reciprocal { 0 } else { self.step * (j as i64 - 1) };
            let Ok(index) = usize::try_from(rest.div_euclid(self.step)) else { break };
            if self.terms.len() == j {
                self.terms.push((self.terms[j - 1].0.mul(&self.base)?, Vec::new()));
            }
            let [.., (_, before), (power, counts)] = &mut self.terms[..=j] else { break };
            budget::reserve(index.saturating_sub(counts.len()).saturating_mul(size_of::<Number>()))?;
            for m in counts.len()..=index {
                budget::check()?;
                let with_part = m.checked_sub(j).map_or(&Number::ZERO, |m| &counts[m]);
                counts.push(before.get(m).unwrap_or(&Number::ZERO).checked_add(with_part)?);
            }
            if rest % self.step == 0 {
                sum.add_product(power, &counts[index].clone().into());
            }
        }
        sum.finish()
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        self.next(n, &Series::variable()).map(Some)
    }

    fn trace(&self, _: &mut Tracer) {}
}
