//! The equations behind sequences and series: linear recurrences and differential equations with
//! polynomial coefficients, which may have parameters.
#![allow(dead_code, unused_imports)]

mod closure;
pub mod guess;
mod module;
mod ode;
mod operator;
mod recurrence;
#[cfg(test)]
mod tests;

pub use ode::Ode;
pub use operator::{Action, OreOperator};
pub use recurrence::Recurrence;
