//! Forms with one square root, brought to a shape in which its branch points can be seen.

use crate::error::Result;
use crate::expr::coefficients::coefficients;
use crate::expr::{Expr, Kind, Symbol};
use crate::number::Number;

pub(super) fn is_rational(expr: &Expr, z: &Symbol) -> bool {
    expr.parts().into_iter().filter(|part| part.has(z)).all(|part| match part.kind() {
        Kind::Symbol(_) | Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.to_i64().is_some(),
        _ => false,
    })
}

/// A rational function of z and of one square root s, as `A + B s`, where s occurs once.
pub(super) fn rationalised(expr: &Expr, z: &Symbol) -> Result<Expr> {
    let halves = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if base.has(z) => exponent
            .as_number()
            .filter(|exponent| *exponent.denom() == 2)
            .map(|exponent| (base.clone(), exponent * &Number::Small(2))),
        _ => None,
    };
    let Some((radicand, _)) = expr.parts().into_iter().find_map(halves) else { return Ok(expr.clone()) };
    let s = Symbol::index("s");
    let with_symbol = expr.transform(&|part| match halves(&part) {
        Some((base, count)) if base == radicand => Expr::from(s.clone()).pow(&count.into()),
        _ => Ok(part),
    })?;
    if !is_rational(&with_symbol, z) || !is_rational(&with_symbol, &s) || !is_rational(&radicand, z) {
        return Ok(expr.clone());
    }
    let (numer, denom) = Expr::numer_and_denom_of(&with_symbol.normal()?)?;
    let parity_parts = |polynomial: &Expr| -> Result<[Expr; 2]> {
        let mut parts = [Expr::int(0), Expr::int(0)];
        for (power, coefficient) in coefficients(polynomial, &s)?.unwrap_or_default().iter().enumerate() {
            parts[power % 2] = parts[power % 2].add(&coefficient.mul(&radicand.powi(power as i64 / 2)?)?)?;
        }
        Ok(parts)
    };
    let ([a, b], [c, d]) = (parity_parts(&numer)?, parity_parts(&denom)?);
    let norm = c.powi(2)?.sub(&d.powi(2)?.mul(&radicand)?)?;
    let even = a.mul(&c)?.sub(&b.mul(&d)?.mul(&radicand)?)?.div(&norm)?.expand()?;
    let odd = b.mul(&c)?.sub(&a.mul(&d)?)?.div(&norm)?.expand()?;
    even.add(&odd.mul(&radicand.sqrt()?)?)
}
