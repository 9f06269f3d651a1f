//! A number made of rationals and roots is 0 or far from it: Burnikel, Funke, Mehlhorn, Schirra and Schmitt,
//! "A separation bound for real algebraic expressions". Its proof holds for complex ones too.

use rustc_hash::FxHashMap;

use super::enclose_complex;
use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Kind};
use crate::number::log2;

/// A closer bound is not put to the test.
const MOST_BITS: f64 = 100_000.0;

/// The number is a quotient of two algebraic integers. These bound the binary logarithms of all their conjugates.
type Heights = [f64; 2];

/// Whether this is such a number, and is proved to be 0.
pub fn is_radical_zero(expr: &Expr) -> Result<bool> {
    let mut done = FxHashMap::default();
    let Some([numer, denom]) = heights(expr, &mut done) else { return Ok(false) };
    let degree: f64 = done.keys().filter_map(|part| Some(part.split_power().1.as_number()?.denom().to_f64())).product();
    let gap = ((degree - 1.0) * numer + denom) * 1.001 + 2.0;
    let bits = gap + 2.0 * (numer + denom) + 64.0;
    Ok(bits < MOST_BITS && enclose_complex(expr, bits as u32)?.magnitude().log2() < -gap)
}

fn heights(expr: &Expr, done: &mut FxHashMap<Expr, Heights>) -> Option<Heights> {
    if let Some(&known) = done.get(expr) {
        return Some(known);
    }
    let mut of = |part: &Expr| budget::with_stack(|| heights(part, done));
    let found = match expr.kind() {
        Kind::Number(number) if !number.is_float() => [number.numer(), number.denom()].map(|part| log2(&part).max(0.0)),
        Kind::Sum(terms) => terms.iter().try_fold([0.0; 2], |[a, b], term| {
            of(term).map(|[numer, denom]| [f64::max(a + denom, b + numer) + 1.0, b + denom])
        })?,
        Kind::Product(factors) => factors
            .iter()
            .try_fold([0.0; 2], |[a, b], factor| of(factor).map(|[numer, denom]| [a + numer, b + denom]))?,
        Kind::Power(base, exponent) => {
            let (exponent, [numer, denom]) = (exponent.as_number().filter(|number| !number.is_float())?, of(base)?);
            let (count, degree) = (exponent.numer().to_f64().abs(), exponent.denom().to_f64());
            let power = [(numer + (degree - 1.0) * denom) / degree * count, denom * count];
            if exponent.is_negative() { [power[1], power[0]] } else { power }
        }
        _ => return None,
    };
    done.insert(expr.clone(), found);
    Some(found)
}
