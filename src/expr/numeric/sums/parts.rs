//! From the monomials of a term to series with numbers for their parameters.

use rug::Integer;

use crate::error::Result;
use crate::expr::hypergeometric::{Monomial, Stretch, collect};
use crate::expr::{Expr, Symbol, numeric};
use crate::real::{Hypersum, Irrational};

/// A constant times a series.
pub struct Part {
    pub constant: Expr,
    pub series: Hypersum,
}

impl Part {
    fn new(term: &Monomial, n: &Symbol, length: Option<Integer>) -> Result<Self> {
        let reals = |exprs: &[Expr]| exprs.iter().map(numeric::real).collect();
        let irrational = Irrational {
            argument: (!term.base.is_one()).then(|| numeric::real(&term.base)),
            parameters: term.parameters.iter().map(|(parameter, power)| (numeric::real(parameter), *power)).collect(),
            factors: term.polynomials.iter().map(|(lower, power)| (reals(lower), *power)).collect(),
        };
        let (numer, divisor) = term.rational.split();
        let series = Hypersum { weight: numer.numerator()?, divisor, ratio: term.ratio.clone(), irrational, length };
        Ok(Self { constant: term.kernel.substitute(n, &Expr::int(0))?, series })
    }
}

/// All stretches are read before any is evaluated, so that a pole is found also behind terms that are too large to compute.
pub(super) fn parts_of(stretches: &[Stretch]) -> Result<Vec<Part>> {
    let monomials = stretches.iter().map(monomials).collect::<Result<Vec<_>>>()?;
    let parts = stretches.iter().zip(&monomials).flat_map(|(stretch, monomials)| {
        monomials.iter().map(|monomial| Part::new(monomial, &stretch.iterated.index, stretch.length.clone()))
    });
    parts.collect()
}

/// With those that are alike added up.
pub(super) fn monomials(stretch: &Stretch) -> Result<Vec<Monomial>> {
    let (n, monomials) = (&stretch.iterated.index, stretch.read()?);
    // Terms may be grouped only if they tend to 0: 1 - 1 + 1 - ··· has no sum.
    if stretch.period() > 1 && stretch.length.is_none() {
        monomials.iter().try_for_each(|monomial| Part::new(monomial, n, None)?.series.expect_vanishing_terms())?;
    }
    collect(monomials, n)
}
