//! One coefficient of a product after another, from factors that are still growing.

mod denominators;
mod exact;
mod fft;
mod floats;
mod fourier;
mod multimodular;
mod polynomials;
mod relaxed;
mod residual;
mod rows;
mod symbolic;

use super::coefficients::Stored;
use super::{Coefficients, Modulus};
use crate::algebra::{Scalar, ScalarSum};
use crate::error::Result;
use crate::number::Number;
pub use floats::SquareAhead;

/// Up to this many terms, a sum is not worth keeping any state for.
const FEW_TERMS: usize = 8;

#[derive(Default)]
pub struct Convolution {
    exact: Option<Box<exact::Exact>>,
    floats: Option<Box<floats::Floats>>,
}

impl Convolution {
    /// For factors that are residues. The sums are residues too, unless a factor has symbols.
    pub fn modulo(modulus: &Modulus) -> Self {
        Self { exact: Some(Box::new(exact::Exact::modulo(modulus))), floats: None }
    }

    /// The sum of `a[i]*b[n - i]`. The last coefficient of either that it involves may be unknown,
    /// and is then left out. Unless they are `settled`, the known ones may yet be taken back.
    #[inline]
    pub fn at(&mut self, n: i64, a: &Coefficients, b: &Coefficients, settled: bool) -> Result<Scalar> {
        let Ok(index) = usize::try_from(n - a.first() - b.first()) else { return Ok(Scalar::ZERO) };
        let is_square = std::ptr::eq(a, b);
        let sum = match (a.values(index + 1), b.values(index + 1)) {
            _ if !settled || index < FEW_TERMS || a.count().min(b.count()) < index => None,
            (Stored::Scalars(a), Stored::Scalars(b)) => {
                Some(self.exact.get_or_insert_default().at(index, [a, b], is_square)?)
            }
            (a, b) => {
                let sum = self.floats.get_or_insert_default().at(index, [a, b], is_square)?;
                sum.map(Number::finite).transpose()?.map(Scalar::Number)
            }
        };
        let sum = sum.map_or_else(|| schoolbook(n, a, b), Ok)?;
        Ok(match (self.exact.as_ref().and_then(|exact| exact.modulus.as_ref()), sum.as_number()) {
            (Some(modulus), Some(integer)) => modulus.reduce(integer).into(),
            _ => sum,
        })
    }
}

fn schoolbook(n: i64, a: &Coefficients, b: &Coefficients) -> Result<Scalar> {
    let mut sum = ScalarSum::default();
    for i in a.first().max(n - b.end() + 1)..a.end().min(n - b.first() + 1) {
        sum.add_product(&a.get(i).unwrap_or_default(), &b.get(n - i).unwrap_or_default());
    }
    sum.finish()
}

#[cfg(test)]
mod tests;
