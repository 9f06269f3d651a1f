//! Polynomials, rational functions and linear systems.

mod dense;
mod elimination;
mod euclid;
mod factored;
mod fraction;
mod gcd;
mod integral;
mod kronecker;
mod layout;
mod low_product;
mod modular;
mod parametric;
mod polynomial;
mod power;
mod ring;
mod scalar;
mod scaled;
mod sparse;
mod sum;
mod tree;
mod var;

pub use dense::Dense;
pub use elimination::Elimination;
pub use factored::{Factored, merge_powers};
pub use fraction::Fraction;
pub use layout::RowLayout;
pub use low_product::low_product;
pub use modular::{ModPrime, PRIMES_PER_FIELD};
pub use polynomial::Polynomial;
pub use ring::{Divisible, Ring};
pub use scalar::Scalar;
pub use sparse::Sparse;
pub use sum::ScalarSum;
pub use tree::{ProductTree, both};
pub use var::{Var, WeakVar};
