//! A way to stop waiting for GMP, which cannot be stopped itself.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::{memory, parallel};
use crate::error::Result;

const POLL: Duration = Duration::from_millis(20);
const STACK: usize = 8 << 20;

/// Runs one long call on a thread of its own. On a stop this fails at once, and the thread is left to finish unheeded.
pub fn detached<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let failed = || super::refused("a thread");
    let (budget, (sender, receiver)) = (super::current(), mpsc::channel());
    let work = move || {
        let _ = sender.send(parallel::under(budget.as_ref(), work));
        memory::report_the_rest();
    };
    std::thread::Builder::new().stack_size(STACK).spawn(work).map_err(|_| failed())?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => super::check()?,
            Err(RecvTimeoutError::Disconnected) => return Err(failed()),
        }
    }
}
