//! Polynomials and rational functions.

mod fraction;
mod gcd;
mod kronecker;
mod polynomial;
mod power;
mod scalar;
mod sparse;
mod sum;
mod var;

pub use fraction::Fraction;
pub use polynomial::Polynomial;
pub use scalar::Scalar;
pub use sparse::Sparse;
pub use sum::ScalarSum;
pub use var::{Var, WeakVar};
