//! The fast methods under series arithmetic: online products, composition, reversion and iteration.

mod coefficients;
mod convolution;
mod modulus;
mod substitution;
pub mod truncated;

pub use coefficients::Coefficients;
pub use convolution::Convolution;
pub use modulus::Modulus;
