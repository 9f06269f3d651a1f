//! Closed forms as polynomials: their factors, partial fractions, resultants and roots, and systems of equations.

mod arranged;
mod radicals;
mod solve;
mod systems;

use super::{Expr, Symbol};
use crate::algebra::{Dense, Polynomial, Scalar, Var};
use crate::error::{Error, Result};
use crate::number::Number;
pub use solve::{real_roots, roots};
pub use systems::{solutions, solve_linear};

pub(super) fn var_of(x: &Symbol) -> Result<Var> {
    let normal = Expr::from(x.clone()).normal()?;
    normal.to_fraction().numer.vars().pop_first().cloned().ok_or_else(|| Error::domain(format!("{x} is no variable")))
}

/// Whether the symbol is inside an atom, as it is in `sin(x)`.
fn hides(function: &Scalar, x: &Symbol) -> bool {
    let fraction = function.to_fraction();
    let mut atoms = [&fraction.numer, &fraction.denom].into_iter().flat_map(Polynomial::vars).filter_map(Var::origin);
    atoms.any(|atom: &Expr| atom.has(x) && atom.as_symbol().is_none())
}

impl Expr {
    /// The normal form, for questions that rounding would change the answer to.
    fn exact_normal(&self) -> Result<Scalar> {
        if self.parts().iter().any(|part| part.as_number().is_some_and(Number::is_float)) {
            return Err(Error::domain("this needs exact coefficients, and one is a float"));
        }
        self.normal()
    }

    /// The coefficients up to the last that does not vanish, if this is a polynomial in x.
    pub fn dense_in(&self, x: &Symbol) -> Result<Option<Dense<Scalar>>> {
        let Some(terms) = self.polynomial_terms(x)?.filter(|terms| terms.order().unwrap_or(0) >= 0) else {
            return Ok(None);
        };
        without_hidden_lead(Dense::from_terms(terms.terms().iter().map(|(n, c)| (*n as usize, c.clone())))?).map(Some)
    }
}

fn without_hidden_lead(mut polynomial: Dense<Scalar>) -> Result<Dense<Scalar>> {
    while !polynomial.is_zero() && polynomial.leading().vanishes()? {
        polynomial = Dense::new(polynomial.coefficients()[..polynomial.degree()].to_vec());
    }
    Ok(polynomial)
}
