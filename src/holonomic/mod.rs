//! The equations behind sequences and series.

pub mod guess;
