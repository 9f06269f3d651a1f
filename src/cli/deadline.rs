//! What Ctrl-C and `--timeout` do to the process. Not every call into GMP can be stopped, so each has a last resort.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::INTERRUPTED;
use crate::budget::{self, Budget, Stop};
use crate::interpreter::{Diagnostic, Interrupter};
use crate::terminal::{Printer, interject};

/// How long a computation has to notice that it should stop.
const GRACE: Duration = Duration::from_millis(500);

/// For a script: ends the process soon after an interrupt or the timeout, whatever it is doing.
pub fn enforce(
    Interrupter(budget): Interrupter,
    timeout: Option<Duration>,
    printer: Printer,
) -> Result<(), Diagnostic> {
    let end = move |budget: &Arc<Budget>, why: Stop, status: u8| {
        budget.stop(why);
        thread::sleep(GRACE);
        // Opening a file withdraws a stop that came before it.
        budget.stop(why);
        if let Err(error) = budget.govern(budget::check) {
            interject(&printer.describe(&Diagnostic::without_place(&error)));
        }
        std::process::exit(status.into());
    };
    if let Some(timeout) = timeout {
        let budget = budget.clone();
        budget::spawn(move || {
            thread::sleep(timeout);
            end(&budget, Stop::Timeout, 1)
        })
        .map_err(|error| Diagnostic::without_place(&error))?;
    }
    // Without a handler the signal ends the process, which will do.
    let _ = ctrlc::set_handler(move || end(&budget, Stop::Interrupt, INTERRUPTED));
    Ok(())
}

/// For the REPL: Ctrl-C stops the computation. Only if that goes unheeded does another one end the process.
pub fn interrupt_on_signal(Interrupter(budget): Interrupter) {
    let (mut unheeded_since, mut has_warned) = (Instant::now(), false);
    let _ = ctrlc::set_handler(move || {
        if budget.govern(budget::check).is_ok() {
            (unheeded_since, has_warned) = (Instant::now(), false);
        } else if unheeded_since.elapsed() > GRACE {
            if std::mem::replace(&mut has_warned, true) {
                std::process::exit(INTERRUPTED.into());
            }
            interject("note: one long operation must end first; another Ctrl-C leaves Ser\n");
        }
        budget.stop(Stop::Interrupt);
    });
}
