//! The moduli of the zeros of a polynomial, as closed forms where they have simple ones.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::algebra::Dense;
use crate::error::{Error, Fault, Result};
use crate::expr::coefficients;
use crate::expr::{Expr, Symbol, numeric};
use crate::number::Number;
use crate::real::{LeastRoot, Roots};

/// Roots are found for degrees up to this.
const MOST_DEGREE: usize = 100;
/// Repeated factors and roots of unity are found for degrees up to this.
const MOST_DIVIDED_DEGREE: usize = 4000;

fn too_high() -> Error {
    Error::too_large("the degree of this polynomial")
}

/// The places of the least of some real numbers. Those that cannot be told apart count as equal,
/// and the simplest form comes first.
pub(super) fn least(values: &[Expr]) -> Result<Vec<usize>> {
    let mut places = Vec::<usize>::new();
    for (place, value) in values.iter().enumerate() {
        let order = match places.first().map(|&least| numeric::sign(&value.sub(&values[least])?)) {
            None => Ordering::Less,
            Some(Err(error)) if error.fault() == Fault::Undecided => Ordering::Equal,
            Some(order) => order?,
        };
        if order.is_lt() {
            places.clear();
        }
        places.extend(order.is_le().then_some(place));
    }
    places.sort_by_key(|&place| values[place].to_string().len());
    Ok(places)
}

/// For each irreducible or otherwise undivided factor whose multiplicity `matters`, the least modulus
/// of its zeros other than 0, and that multiplicity. Nothing where they cannot be found.
pub(super) fn moduli_of_zeros(
    polynomial: &Expr,
    z: &Symbol,
    matters: impl Fn(i64) -> bool,
) -> Result<Option<Vec<(Expr, i64)>>> {
    let Some(terms) = coefficients::polynomial(polynomial, z)? else { return Ok(None) };
    if terms.order() == terms.degree() || !(1..=terms.degree() as i64).any(&matters) {
        return Ok(Some(Vec::new()));
    }
    let (stride, reduced) = terms.deflated();
    let reduced = reduced.coefficients();
    if reduced.len() > MOST_DIVIDED_DEGREE {
        return Err(too_high());
    }
    let reduced = reduced.iter().map(|term| term.div(&reduced[0])?.expand()).collect::<Result<Vec<_>>>()?;
    let mut moduli = Vec::new();
    match reduced.iter().map(Expr::as_number).collect::<Option<Vec<_>>>() {
        Some(numbers) => {
            for (part, multiplicity) in Dense::without_denominators(&numbers).square_free_parts()? {
                let multiplicity = multiplicity.into();
                if matters(multiplicity) {
                    moduli.extend(of_square_free(&part)?.into_iter().map(|modulus| (modulus, multiplicity)));
                }
            }
        }
        None if reduced.len() == 2 => moduli.push((of_small(&reduced)?, 1)),
        None => return Ok(None),
    }
    let root =
        |(modulus, multiplicity): (Expr, i64)| Ok((modulus.pow(&Expr::fraction(1, stride as i64))?, multiplicity));
    moduli.into_iter().map(root).collect::<Result<_>>().map(Some)
}

fn of_square_free(polynomial: &Dense) -> Result<Vec<Expr>> {
    let small = |factor: &Dense| {
        of_small(&factor.coefficients().iter().map(|c| Number::from(c.clone()).into()).collect::<Vec<_>>())
    };
    let (stride, reduced) = polynomial.deflated();
    if stride > 1 {
        let root = |modulus: &Expr| modulus.pow(&Expr::fraction(1, stride as i64));
        return of_square_free(&reduced)?.iter().map(root).collect();
    }
    match polynomial.degree() {
        0 => Ok(Vec::new()),
        1 | 2 => Ok(vec![small(polynomial)?]),
        _ if polynomial.split_cyclotomic()?.1.degree() == 0 => Ok(vec![Expr::int(1)]),
        3..=MOST_DEGREE => {
            let factors = polynomial.factors()?.into_iter().map(|(factor, _)| factor);
            let (factors, large): (Vec<_>, Vec<_>) = factors.partition(|factor| factor.degree() <= 2);
            let rest = large.iter().try_fold(Dense::one(), |product, factor| product.mul(factor))?;
            let rest = if factors.is_empty() {
                vec![Expr::real(Rc::new(LeastRoot(Roots::new(rest)?)))]
            } else {
                of_square_free(&rest)?
            };
            factors.iter().map(small).chain(rest.into_iter().map(Ok)).collect()
        }
        _ => Err(too_high()),
    }
}

/// The least modulus of a zero, for degree 1 or 2.
fn of_small(terms: &[Expr]) -> Result<Expr> {
    let [c, b, a] = terms else { return terms[0].div(&terms[1])?.abs() };
    let discriminant = b.powi(2)?.sub(&a.mul(c)?.scale(&Number::Small(4))?)?;
    if numeric::sign(&discriminant)?.is_lt() {
        return c.div(a)?.sqrt();
    }
    b.abs()?.sub(&discriminant.sqrt()?)?.div(&a.scale(&Number::Small(2))?)?.abs()
}
