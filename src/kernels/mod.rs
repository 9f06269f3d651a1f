//! The fast methods under series arithmetic: online products, composition, reversion and iteration.

mod coefficients;
mod convolution;
pub mod far;
mod modulus;
mod substitution;
pub mod truncated;

pub use coefficients::Coefficients;
pub use convolution::{Convolution, SquareAhead};
pub use modulus::Modulus;
