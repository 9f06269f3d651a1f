//! Constants as balls that are exact and short where they can be, which is what binary splitting needs.

use rug::{Integer, Rational};

use crate::algebra::Dense;
use crate::error::{Attempt, Result};
use crate::expr::{Expr, Kind, numeric};
use crate::real::continuation::{ComplexFraction, EXACT_BITS};
use crate::real::{Ball, Complex};

/// The real and the imaginary part, if both are rational.
fn rational_parts(constant: &Expr) -> Result<Option<[Rational; 2]>> {
    let is_plain = |part: &&Expr| match part.kind() {
        Kind::Number(_) | Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.is_whole() || **part == Expr::imaginary_unit(),
        _ => false,
    };
    if !constant.parts().iter().all(is_plain) {
        return Ok(None);
    }
    let Some([re, im]) = constant.real_and_imaginary().attempt()? else { return Ok(None) };
    Ok(re.as_number().zip(im.as_number()).map(|(re, im)| [re, im].map(|part| part.to_rational().into_owned())))
}

pub fn is_rational(constant: &Expr) -> Result<bool> {
    Ok(rational_parts(constant)?.is_some())
}

/// The constants times the common denominator of those that are rational, and that denominator.
fn over_one_denominator<'a>(constants: impl Iterator<Item = &'a Expr>, bits: u32) -> Result<(Vec<Complex>, Integer)> {
    let parts = constants.map(|constant| Ok((constant, rational_parts(constant)?))).collect::<Result<Vec<_>>>()?;
    let rationals = parts.iter().flat_map(|(_, parts)| parts.iter().flatten());
    let denom = rationals.fold(Integer::from(1), |denom, part| denom.lcm(part.denom()));
    let whole = |part: Rational| Ball::integer((part * &denom).numer(), bits.max(EXACT_BITS));
    let numer = |(constant, parts): (&Expr, Option<[Rational; 2]>)| match parts {
        Some([re, im]) => Ok(Complex { re: whole(re), im: whole(im) }),
        None => Ok(&numeric::enclose_complex(constant, bits)? * &Ball::integer(&denom, bits).into()),
    };
    Ok((parts.into_iter().map(numer).collect::<Result<_>>()?, denom))
}

pub fn fraction(constant: &Expr, bits: u32) -> Result<ComplexFraction> {
    let (mut numers, denom) = over_one_denominator(std::iter::once(constant), bits)?;
    Ok(ComplexFraction { numer: numers.swap_remove(0), denom })
}

/// A multiple of the equation with these coefficients.
pub fn equation(coefficients: &[Vec<Expr>], bits: u32) -> Result<Vec<Dense<Complex>>> {
    let mut all = over_one_denominator(coefficients.iter().flatten(), bits)?.0.into_iter();
    Ok(coefficients.iter().map(|polynomial| Dense::new(all.by_ref().take(polynomial.len()).collect())).collect())
}

pub fn enclose_all<'a>(constants: impl IntoIterator<Item = &'a Expr>, bits: u32) -> Result<Vec<Complex>> {
    constants.into_iter().map(|constant| numeric::enclose_complex(constant, bits)).collect()
}
