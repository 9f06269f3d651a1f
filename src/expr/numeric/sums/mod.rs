//! The values of sums and products of hypergeometric terms.

mod parts;
mod product;

use std::sync::OnceLock;

use rug::Integer;

use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::hypergeometric::{Stretch, as_iterated};
use crate::expr::{Expr, Iterated, Operation, numeric};
use crate::number::Number;
use crate::real::{Ball, Convergence, Magnitude};
pub use parts::Part;
use parts::{monomials, parts_of};

/// The longest finite series whose exact sum is worth finding unasked.
const MOST_EXACT_TERMS: u32 = 100_000;

/// An infinite sum or product that converges.
pub enum Compiled {
    Sum {
        offset: Expr,
        parts: Vec<Part>,
    },
    /// Each is a power of the product over n of 1 plus the n-th terms of the parts.
    Product(Vec<(Vec<Part>, i64)>),
    /// The value of a sum of other terms that follow a recurrence.
    Recurrent(Expr),
}

/// Gives the value of such a sum, or nothing if no recurrence is found. Finding one takes all that stands above digits.
pub type RecurrentSummation = fn(&Iterated) -> Result<Option<Expr>>;

static RECURRENT_SUMMATION: OnceLock<RecurrentSummation> = OnceLock::new();

pub fn sum_recurrent_terms_by(method: RecurrentSummation) {
    RECURRENT_SUMMATION.get_or_init(|| method);
}

impl Compiled {
    /// Fails for a term that follows no recurrence, for a pole in the range, and for divergence.
    pub fn new(expr: &Expr) -> Result<Self> {
        let iterated = as_iterated(expr)?.filter(|_| expr.is_constant()).ok_or_else(|| numeric::no_value(expr))?;
        if iterated.operation == Operation::Product {
            return product::compile(&iterated);
        }
        let hypergeometric = Self::of_hypergeometric_terms(&iterated);
        let needs_more = match &hypergeometric {
            Ok(_) => iterated.term.has_complex_constant()?,
            Err(error) => matches!(error.fault(), Fault::NotHypergeometric | Fault::Undecided | Fault::Domain),
        };
        match RECURRENT_SUMMATION.get().filter(|_| needs_more) {
            Some(method) if let Some(value) = method(&iterated)? => Ok(Self::Recurrent(value)),
            _ => hypergeometric,
        }
    }

    fn of_hypergeometric_terms(sum: &Iterated) -> Result<Self> {
        let parts = parts_of(&Stretch::all(sum, None)?)?;
        check_convergence(&parts)?;
        Ok(Self::Sum { offset: Expr::int(0), parts })
    }

    pub fn enclose(&self, bits: u32) -> Result<Ball> {
        match self {
            Self::Sum { offset, parts } => parts.iter().try_fold(numeric::enclose(offset, bits)?, |sum, part| {
                Ok(&sum + &(&numeric::enclose(&part.constant, bits)? * &part.series.sum(bits)?).in_range()?)
            }),
            Self::Product(factors) => product::enclose(factors, bits),
            Self::Recurrent(value) => numeric::enclose(value, bits),
        }
    }

    /// Whether the cost is nearly linear in the precision.
    pub fn is_quick(&self) -> bool {
        let is_quick = |Part { series, .. }: &Part| {
            series.irrational.is_empty() && series.convergence().is_ok_and(|convergence| !convergence.is_slow())
        };
        matches!(self, Self::Sum { parts, .. } if parts.iter().all(is_quick))
    }

    /// The value, where each series ends or is a polynomial times a geometric one.
    pub fn exact(&self) -> Result<Option<Expr>> {
        let (offset, parts) = match self {
            Self::Sum { offset, parts } => (offset, parts),
            Self::Recurrent(value) => return Ok(Some(value.clone())),
            Self::Product(_) => return Ok(None),
        };
        if parts.iter().any(|part| part.series.length.as_ref().is_some_and(|length| *length > MOST_EXACT_TERMS)) {
            return Ok(None);
        }
        exact_sum(parts)?.map(|sum| sum.add(offset)).transpose()
    }
}

/// Whether all terms from some index on are 0, for every value of the symbols in them.
pub fn ends(sum: &Iterated) -> Result<bool> {
    Ok(Stretch::all(sum, None)?.last().map(monomials).transpose()?.is_none_or(|terms| terms.is_empty()))
}

/// A bound on the sum of the absolute terms, which may be infinite.
pub fn absolute_sum(sum: &Iterated) -> Result<Magnitude> {
    let mut bound = Magnitude::zero();
    for Part { constant, series } in parts_of(&Stretch::all(sum, None)?)? {
        bound = series.absolute_sum()? * &numeric::enclose(&constant, 64)?.magnitude() + &bound;
    }
    Ok(bound)
}

fn exact_sum(parts: &[Part]) -> Result<Option<Expr>> {
    let mut terms = Vec::new();
    for Part { constant, series } in parts {
        let Some(sum) = series.exact_sum()? else { return Ok(None) };
        terms.push(constant.scale(&sum.into())?);
    }
    Expr::sum(terms).map(Some)
}

/// Divergent parts might cancel, but not one whose terms grow at a rate of their own.
fn check_convergence(parts: &[Part]) -> Result<()> {
    let mut divergent = Vec::new();
    for Part { series, constant } in parts {
        match series.convergence() {
            Err(error) if error.fault() == Fault::Diverges && numeric::sign(constant)?.is_ne() => {
                divergent.push((series.ratio_degree(), series.ratio_limit(128)?, error));
            }
            other => other.map(|_: Convergence| ())?,
        }
    }
    let rivals = |(degree, limit, _): &(i64, Ball, Error)| {
        divergent.iter().filter(|(other, other_limit, _)| other == degree && other_limit.overlaps(limit)).count()
    };
    match divergent.iter().position(|part| rivals(part) == 1) {
        Some(alone) => Err(divergent.swap_remove(alone).2),
        None if divergent.is_empty() => Ok(()),
        None => Err(Error::undecided("each of several parts of the term diverges, and they may cancel")
            .with_hint("`nsum` gives an estimate")),
    }
}

/// The sum or product of `count` terms by binary splitting, where the term is hypergeometric (for a
/// product, rational) and is defined throughout. The bound `iterated.to` is not read.
pub fn finite(iterated: &Iterated, count: &Integer) -> Result<Option<Expr>> {
    let has_float = iterated.term.parts().iter().any(|part| part.as_number().is_some_and(Number::is_float));
    if has_float || iterated.term.symbols().iter().any(|symbol| *symbol != iterated.index) {
        return Ok(None);
    }
    let Some(stretches) = Stretch::all(iterated, Some(count)).attempt()? else { return Ok(None) };
    let Some(parts) = parts_of(&stretches).attempt()? else { return Ok(None) };
    match iterated.operation {
        Operation::Sum => exact_sum(&parts),
        Operation::Product if stretches.len() == 1 => product::finite(&parts, count),
        Operation::Product => Ok(None),
    }
}
