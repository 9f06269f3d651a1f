//! Euler products whose exponents are a polynomial on each residue class, as those of most partition functions are.

use super::view::{Seen, View};
use super::{Fit, Formula};
use crate::algebra::{Scalar, Sparse};
use crate::error::Result;
use crate::number::Number;
use crate::series::{Binomials, Series};

const MAX_DEGREE: usize = 4;
/// Exponents are small, and so agree by chance: they must also show the whole pattern twice.
const FEWEST_SPARE: usize = 4;

/// The last view of `exponents` is that of the product.
pub(super) fn find(exponents: &Seen) -> Result<Option<Fit>> {
    let Some((View::Euler { leading }, [_, terms @ ..])) = exponents.views.last().zip(Some(&exponents.terms[..]))
    else {
        return Ok(None);
    };
    for size in 1..=(terms.len() / 2).min(terms.len().saturating_sub(FEWEST_SPARE)) {
        for length in (1..=MAX_DEGREE + 1).filter(|length| size.is_multiple_of(*length)) {
            let step = size / length;
            let classes =
                (0..step).map(|first| interpolated(terms[first..].iter().step_by(step).cloned().collect(), length));
            let Some(classes) = classes.collect::<Result<Option<Vec<_>>>>()? else { continue };
            let scale = Scalar::from(-1);
            let factor = |(first, exponent): (i64, Sparse)| {
                Ok(Binomials {
                    scale: scale.clone(),
                    first,
                    step: step as i64,
                    exponent: exponent.transform(&scale, 0, 1)?,
                })
            };
            let present = (1..).zip(classes).filter(|(_, exponent)| exponent.order().is_some());
            let factors = present.map(factor).collect::<Result<Vec<_>>>()?;
            let series = Series::product_of_binomials(factors.clone())?.scale(leading)?;
            let formula = Formula::Binomials { leading: leading.clone(), factors };
            return Ok(Some(Fit {
                formula,
                series,
                description: "an Euler product".into(),
                spare: terms.len() - size,
            }));
        }
    }
    Ok(None)
}

/// The polynomial with so many coefficients that has these values from 0 on, by Newton's differences.
fn interpolated(mut values: Vec<Number>, length: usize) -> Result<Option<Sparse>> {
    let (mut polynomial, mut binomial) = (Sparse::default(), Sparse::one());
    for k in 0..length as i64 {
        polynomial = polynomial.add(&binomial.transform(&values[0].clone().into(), 0, 1)?)?;
        let factor = [(0, Number::fraction(-k, k + 1).into()), (1, Number::fraction(1, k + 1).into())];
        binomial = binomial.mul(&Sparse::collect(factor)?)?;
        values = values.windows(2).map(|pair| pair[1].checked_sub(&pair[0])).collect::<Result<_>>()?;
    }
    Ok(values.iter().all(Number::is_zero).then_some(polynomial))
}
