//! One far term of a linear recurrence, without the terms before it.

mod companion;
mod rational;

pub use companion::Companion;
pub use rational::coefficient_of_ratio;
