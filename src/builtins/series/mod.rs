//! Power series.

mod arguments;
mod generated;
mod iteration;
mod making;
mod reading;
mod triangle;

use crate::eval::Topic;

pub static TOPICS: &[Topic] = &[
    Topic::new("Reading a series", reading::BUILTINS),
    Topic::new("Making a series", making::BUILTINS),
    Topic::new("Iteration", iteration::BUILTINS),
];
