//! Polynomials in several variables as rows of numbers, by Kronecker's substitution of powers of one variable.

use super::{Polynomial, Var};
use crate::error::Result;
use crate::number::Number;

/// Variables in rising order, each with a bound above its exponents. The first changes fastest along a row.
#[derive(Clone, Default, PartialEq)]
pub struct RowLayout(pub Vec<(Var, usize)>);

impl RowLayout {
    pub fn width(&self) -> usize {
        self.0.iter().fold(1, |width, (_, bound)| width.saturating_mul(*bound))
    }

    /// Whether each monomial has the same place in both.
    pub fn has_places_of(&self, other: &Self) -> bool {
        match (self.0.split_last(), other.0.split_last()) {
            (Some((own, own_lesser)), Some((others, lesser))) => own.0 == others.0 && own_lesser == lesser,
            _ => false,
        }
    }

    /// The numbers of a polynomial that fits, with their places, which rise.
    pub fn places<'a>(&self, polynomial: &'a Polynomial) -> Vec<(usize, &'a Number)> {
        fn visit<'a>(vars: &[(Var, usize)], part: &'a Polynomial, place: usize, out: &mut Vec<(usize, &'a Number)>) {
            match vars.split_last() {
                None => out.extend(part.as_number().filter(|number| !number.is_zero()).map(|number| (place, number))),
                Some(((var, bound), lesser)) => {
                    part.terms_in(var)
                        .for_each(|(exponent, c)| visit(lesser, c, place * bound + exponent as usize, out));
                }
            }
        }
        let mut places = Vec::new();
        visit(&self.0, polynomial, 0, &mut places);
        places
    }

    /// The polynomial of a row, with powers of roots reduced.
    pub fn polynomial(&self, row: &[Number]) -> Result<Polynomial> {
        let Some(((var, _), lesser)) = self.0.split_last() else {
            return Ok(Polynomial::Constant(row.first().cloned().unwrap_or_default()));
        };
        let lesser = Self(lesser.to_vec());
        let parts = row.chunks(lesser.width()).map(|part| lesser.polynomial(part)).collect::<Result<Vec<_>>>()?;
        let mut terms: Vec<_> = (0..).zip(parts).collect();
        let Some((degree, radicand)) = var.root_of().filter(|(degree, _)| terms.len() > *degree as usize) else {
            return Ok(Polynomial::from_terms(var, terms));
        };
        for high in (*degree as usize..terms.len()).rev() {
            let low = high - *degree as usize;
            terms[low].1 = Polynomial::dot(&[(&terms[low].1, &Polynomial::ONE), (&terms[high].1, radicand)])?;
        }
        terms.truncate(*degree as usize);
        Ok(Polynomial::from_terms(var, terms))
    }
}

impl Polynomial {
    /// Calls `each` with every variable and a degree, so that the greatest for a variable is the degree in it.
    pub fn visit_degrees(&self, each: &mut impl FnMut(&Var, u32)) {
        if let Some(var) = self.main_var() {
            each(var, self.leading_term(var).0);
            crate::budget::with_stack(|| self.terms_in(var).for_each(|(_, part)| part.visit_degrees(each)));
        }
    }
}
