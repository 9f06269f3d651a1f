//! Formulas that fit given terms, after Salvy and Zimmermann, "Gfun".

mod algebraic;
mod recurrence;
mod relation;

use crate::algebra::{Dense, Sparse};
use crate::error::Result;
use crate::number::Number;
use crate::series::Series;

pub enum Formula {
    Rational {
        numer: Sparse,
        denom: Sparse,
    },
    /// The sum of `polynomials[j](n) a(n - j)` is 0 after so many given terms.
    Recurrence {
        polynomials: Vec<Dense>,
        given: usize,
    },
    /// The sum of `polynomials[k](z) y^k` is 0, and the start of y singles out the branch.
    Algebraic {
        polynomials: Vec<Sparse>,
        start: Series,
    },
}

pub struct Fit {
    pub formula: Formula,
    pub series: Series,
    pub description: String,
    /// How many more equations the terms gave than the formula has free coefficients.
    pub spare: usize,
}

type Search = fn(&[Number]) -> Result<Option<Fit>>;

pub const KINDS: [(&str, Search); 3] =
    [("rational", algebraic::rational), ("recurrence", recurrence::find), ("algebraic", algebraic::find)];

/// A rational function if there is one, and else what is best confirmed.
pub fn best(kinds: &[(&str, Search)], terms: &[Number]) -> Result<Option<Fit>> {
    let mut best: Option<Fit> = None;
    for (name, search) in kinds {
        best = search(terms)?.filter(|fit| best.as_ref().is_none_or(|best| fit.spare > best.spare)).or(best);
        if *name == "rational" && best.is_some() {
            break;
        }
    }
    Ok(best)
}

/// The formulas are found modulo primes and from the first terms, so each is checked exactly against all.
fn reproduces(series: &Series, terms: &[Number]) -> Result<bool> {
    let found = series.coefficients(0, terms.len() as i64 - 1)?;
    Ok(found.iter().zip(terms).all(|(found, term)| found.as_number() == Some(term)))
}
