//! Series modulo an integer.
//!
//! The *image* of a series has the residues of its coefficients. It is made as the series is, from
//! the images of its inputs, so the whole graph runs over residues. Where a step divides by
//! something that the modulus cannot invert, it asks its inputs for a multiple of the modulus. Where
//! that fails too, it reduces its own exact coefficients. So each image is right, or is an error.
//!
//! A residue 0 says nothing of a coefficient's order, so orders always come from the exact series.

mod analytic;
mod image;
mod linear;
mod products;
mod substitution;
mod way;

use self::way::Reduction;
use super::Series;
use crate::error::{Error, Result};
use crate::kernels::Modulus;
use crate::number::Number;

impl Series {
    /// The residues of the coefficients, where those of a reduced series count as plain integers.
    pub fn modulo(&self, modulus: &Number) -> Result<Self> {
        if !modulus.is_integer() || modulus.compare(&Number::ONE).is_le() {
            return Err(Error::domain(format!("the modulus of a series must be an integer above 1, not {modulus}")));
        }
        let (reduced, modulus) = (self.clone().normalised(), Modulus(modulus.clone()));
        Ok(match reduced.modulus() {
            Some(own) if *own != modulus => Reduction::new(modulus).image(&reduced.representatives()),
            _ => Reduction::new(modulus).image(&reduced),
        })
    }

    /// This, reduced if a reduced series went into it.
    pub fn normalised(self) -> Self {
        match self.modulus() {
            Some(modulus) => Reduction::new(modulus.clone()).image(&self),
            None => self,
        }
    }
}
