//! Padé approximants, by Euclid's algorithm on z^(m+n+1) and the start of the series.

use super::expect_no_pole;
use crate::algebra::{Scalar, Sparse};
use crate::budget;
use crate::error::Result;
use crate::eval::{Arguments, Value};
use crate::expr::{Expansion, Expr, Symbol};
use crate::series::Series;

pub fn pade(call: &Arguments) -> Result<Value> {
    let (m, n) = (call.count(1)? as i64, call.count(2)? as i64);
    let end = m.saturating_add(n).saturating_add(1);
    let expansion = if call[0].as_items().is_some() { listed(call)? } else { call.expansion(0)? };
    expect_no_pole(call, &expansion)?;
    let start = Sparse::collect((0..).zip(expansion.reading(|series| series.coefficients(0, end - 1))?))?;

    // In each pair, the remainder is the series times the factor, up to z^end.
    let (mut older, mut newer) = ((Sparse::monomial(Scalar::ONE, end), Sparse::collect([])?), (start, Sparse::one()));
    while let Some((degree, leading)) = newer.0.terms().last().filter(|(degree, _)| *degree > m).cloned() {
        let monic = leading.recip()?;
        newer = (newer.0.transform(&monic, 0, 1)?, newer.1.transform(&monic, 0, 1)?);
        while let Some((top, factor)) = older.0.terms().last().filter(|(top, _)| *top >= degree).cloned() {
            budget::check()?;
            let reduce = |own: &Sparse, other: &Sparse| own.sub(&other.transform(&factor, top - degree, 1)?);
            // Floats need not cancel exactly.
            let lower = reduce(&older.0, &newer.0)?
                .terms()
                .iter()
                .filter(|(exponent, _)| *exponent < top)
                .cloned()
                .collect::<Vec<_>>();
            older = (Sparse::collect(lower)?, reduce(&older.1, &newer.1)?);
        }
        std::mem::swap(&mut older, &mut newer);
    }
    let (order, lowest) = newer.1.terms()[0].clone();
    let side = |polynomial: &Sparse| expansion.polynomial(&polynomial.transform(&lowest.recip()?, -order, 1)?);
    Ok(side(&newer.0)?.div(&side(&newer.1)?)?.into())
}

fn listed(call: &Arguments) -> Result<Expansion> {
    let as_coefficient = |term: &Expr| Expansion::as_coefficient(term, &Symbol::z());
    let terms = call.exprs(0)?.iter().map(as_coefficient).collect::<Result<Vec<_>>>()?;
    let unknown = Series::unknown(terms.len() as i64)?;
    Ok(Expansion::new(Series::polynomial(Sparse::collect((0..).zip(terms))?).add(&unknown)?, Symbol::z()))
}
