//! Polynomials and rational functions in symbols, and the kernels under series arithmetic.

mod coefficients;
mod convolution;
mod fraction;
mod gcd;
mod kronecker;
mod modular;
mod polynomial;
mod power;
mod scalar;
mod simd;
mod sparse;
mod sum;
pub mod truncated;
mod var;

pub use coefficients::Coefficients;
pub use convolution::Convolution;
pub use fraction::Fraction;
pub use modular::{TRANSFORM_BITS, multiply};
pub use polynomial::Polynomial;
pub use scalar::Scalar;
pub use sparse::Sparse;
pub use sum::ScalarSum;
pub use var::{Var, WeakVar};
