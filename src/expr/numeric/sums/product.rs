//! Products of rational functions, and of 1 plus terms that shrink geometrically.

use rug::{Integer, Rational};

use super::{Compiled, Part, parts_of};
use crate::algebra::Factored;
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::hypergeometric::Stretch;
use crate::expr::{Expr, Iterated, numeric};
use crate::number::Number;
use crate::real::{Ball, Convergence, Hypersum, exact_product, infinite_product};

/// The term, if it is a rational function over the rationals.
fn rational(parts: &[Part]) -> Option<Factored> {
    let [Part { constant, series }] = parts else { return None };
    let is_rational =
        series.irrational.is_empty() && series.ratio.factors().is_empty() && *series.ratio.constant() == 1;
    let mut term = Factored::from(constant.as_number().filter(|_| is_rational)?.to_rational().into_owned());
    term.include(series.weight.clone(), 1);
    Some(term.times(&series.divisor, -1))
}

pub(super) fn finite(parts: &[Part], count: &Integer) -> Result<Option<Expr>> {
    let Some(term) = rational(parts) else { return Ok(None) };
    let has_zero = parts[0].series.weight.first_natural_root()?.is_some_and(|root| root < *count);
    Ok(Some(if has_zero { Expr::int(0) } else { Number::from(exact_product(&term, count)?).into() }))
}

/// The parts of a term that is of one form throughout.
fn uniform_parts(iterated: &Iterated, term: &Expr) -> Result<Option<Vec<Part>>> {
    match &Stretch::all(&Iterated { term: term.clone(), ..iterated.clone() }, None)?[..] {
        [only] if only.period() == 1 => match parts_of(std::slice::from_ref(only)) {
            Err(error) if error.fault() == Fault::NotHypergeometric => Ok(None),
            parts => parts.map(Some),
        },
        _ => Ok(None),
    }
}

pub(super) fn compile(iterated: &Iterated) -> Result<Compiled> {
    if iterated.term.is_zero() {
        return Ok(zero());
    }
    if let Some(term) = uniform_parts(iterated, &iterated.term)?.as_deref().and_then(rational) {
        return of_rational(&term);
    }
    let shrinking = |base: &Expr| -> Result<Option<Vec<Part>>> {
        let is_fast =
            |part: &Part| matches!(part.series.convergence(), Ok(Convergence::Factorial | Convergence::Geometric));
        Ok(uniform_parts(iterated, &base.plus(-1)?).attempt()?.flatten().filter(|parts| parts.iter().all(is_fast)))
    };
    if let Some(parts) = shrinking(&iterated.term)? {
        return Ok(Compiled::Product(vec![(parts, 1)]));
    }
    let factors = iterated
        .term
        .factors()
        .iter()
        .map(Expr::split_power)
        .map(|(base, power)| Ok(shrinking(&base)?.zip(power.to_i64())));
    factors.collect::<Result<Option<_>>>()?.map(Compiled::Product).ok_or_else(|| {
        Error::new(
            Fault::NotHypergeometric,
            "the partial products are not hypergeometric, nor close to 1 plus such terms",
        )
        .with_hint("for an estimate, take `exp` of the `nsum` of the logarithms")
    })
}

fn zero() -> Compiled {
    Compiled::Sum { offset: Expr::int(0), parts: Vec::new() }
}

/// The partial products H are hypergeometric, and their limit is 1 plus the sum of `H(n+1) - H(n)`.
fn of_rational(term: &Factored) -> Result<Compiled> {
    let ((numer, denom), (limit, drift)) = (term.split(), term.asymptotics());
    let size = term.degree().cmp(&0).then(limit.cmp_abs(Rational::ONE)).then(drift.cmp0());
    if size.is_lt() || numer.numerator()?.first_natural_root()?.is_some() {
        return Ok(zero());
    }
    if size.is_gt() || limit != 1 {
        return Err(Error::new(Fault::Diverges, "the product diverges: its factors do not approach 1 fast enough"));
    }
    let weight = numer.numerator()?.sub(&denom.numerator()?)?;
    let series = (!weight.is_zero()).then(|| Hypersum { divisor: denom, ..Hypersum::new(weight, term.clone()) });
    let parts = series.into_iter().map(|series| Part { constant: Expr::int(1), series }).collect();
    Ok(Compiled::Sum { offset: Expr::int(1), parts })
}

pub(super) fn enclose(factors: &[(Vec<Part>, i64)], bits: u32) -> Result<Ball> {
    factors.iter().try_fold(Ball::small(1, bits), |product, (parts, power)| {
        let parts = parts.iter().map(|part| Ok((numeric::enclose(&part.constant, bits)?, &part.series)));
        let factor = infinite_product(&parts.collect::<Result<Vec<_>>>()?, bits)?;
        Ok(&product * &factor.pow_rational(&(*power).into())?)
    })
}
