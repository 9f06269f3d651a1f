//! What the command line, the REPL and the kernel share: standard streams, the clock and the progress bar.

mod monitor;
mod printer;
mod progress;

pub use monitor::Monitor;
pub use printer::{Printer, interject, setting, wants_colour};
