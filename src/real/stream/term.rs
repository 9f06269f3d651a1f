//! The terms of the two kinds of stream, and the maps that they stand for.

use std::fmt;

use rug::{Integer, Rational};

use super::{Matrix, Point};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamKind {
    Logarithm,
    Fraction,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StreamTerm {
    /// A partial quotient, or a bit of a continued logarithm.
    Number(Number),
    /// The value was negative, and is negated.
    Minus,
    /// The value was below 1, and is inverted.
    Slash,
}

impl fmt::Display for StreamTerm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Minus => f.write_str("\"-\""),
            Self::Slash => f.write_str("\"/\""),
        }
    }
}

impl StreamKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Logarithm => "clog",
            Self::Fraction => "cfrac",
        }
    }

    /// The map from the value after the term to the value before it.
    pub(super) fn matrix(self, term: &StreamTerm) -> Matrix {
        match (self, term) {
            (_, StreamTerm::Minus) => Matrix::of([-1, 0, 0, 1]),
            (_, StreamTerm::Slash) => Matrix::of([0, 1, 1, 0]),
            (Self::Logarithm, StreamTerm::Number(bit)) => {
                Matrix::of(if bit.is_one() { [2, 0, 0, 1] } else { [1, 1, 1, 0] })
            }
            (Self::Fraction, StreamTerm::Number(whole)) => {
                Matrix([whole.numer().into_owned(), 1.into(), 1.into(), 0.into()])
            }
        }
    }

    pub(super) fn product(self, terms: &[StreamTerm]) -> Result<Matrix> {
        let blocks = terms.chunks(32).map(|block| {
            budget::check()?;
            Ok(block.iter().fold(Matrix::identity(), |product, term| product.times(&self.matrix(term))))
        });
        Matrix::product(&blocks.collect::<Result<Vec<_>>>()?)
    }

    /// The value of a stream that ends with `last`, from the product of its terms.
    pub(super) fn cut_off(self, product: &Matrix, last: &StreamTerm) -> Rational {
        let was_halved = self == Self::Logarithm && *last == StreamTerm::Number(Number::ONE);
        let rest = if *last == StreamTerm::Minus { [0, 1] } else { [1, was_halved.into()] };
        let [numer, denom] = product.apply(&rest.map(Integer::from));
        Rational::from((numer, denom))
    }

    /// Fails unless `term` may follow the terms before it.
    pub(super) fn admit(self, before: &[StreamTerm], term: &StreamTerm) -> Result<()> {
        let (is_valid, rule) = match self {
            Self::Fraction => (
                matches!(term, StreamTerm::Number(n) if n.is_integer() && (before.is_empty() || n.sign().is_gt())),
                "the terms are integers, and positive after the first",
            ),
            Self::Logarithm => (
                matches!(
                    (before, term),
                    ([], StreamTerm::Minus)
                        | ([] | [StreamTerm::Minus], StreamTerm::Slash)
                        | (_, StreamTerm::Number(Number::Small(0 | 1)))
                ),
                "the terms are 0 and 1, after an optional \"-\" and an optional \"/\"",
            ),
        };
        if is_valid {
            return Ok(());
        }
        let message =
            format!("{term} cannot be a term of a {} stream, as it is at index {}", self.name(), before.len());
        Err(Error::domain(message).with_hint(rule))
    }
}

/// Between 1 and infinity, where the value lies after any term but a `Minus`.
pub(super) fn any_rest() -> [Point; 2] {
    [[1.into(), 1.into()], [1.into(), 0.into()]]
}
