//! The equations behind sequences and series: linear recurrences and differential equations with
//! polynomial coefficients, which may have parameters.

mod closure;
mod curve;
mod derive;
mod far;
mod frobenius;
pub mod guess;
mod least;
mod module;
mod ode;
mod operator;
mod reading;
mod recurrence;
mod solving;
mod telescoping;
#[cfg(test)]
mod tests;
mod valuations;

pub use derive::{EFFORT, curve_of, with_effort};
pub use frobenius::Frobenius;
pub use ode::Ode;
pub use operator::{Action, OreOperator};
pub use reading::{coefficient, coefficients};
pub use recurrence::Recurrence;
pub use solving::HypergeometricSolution;
pub use telescoping::{ShiftSystem, telescope};
