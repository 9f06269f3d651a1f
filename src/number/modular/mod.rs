//! Arithmetic modulo many word-sized primes, eight at a time in vector registers.

mod crt;
mod digits;
mod field;
mod grid;
mod integer;
mod lanes;
mod ntt;
mod remainders;
mod unfused;

pub use crt::Crt;
pub use digits::Digits;
pub use field::Field;
pub use integer::{TRANSFORM_BITS, multiply, multiply_matrices};
pub use lanes::Lanes;
pub use ntt::Ntt;
