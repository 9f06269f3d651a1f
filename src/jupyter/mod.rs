//! A Jupyter kernel. The interpreter answers requests on the main thread, and the sockets have a thread of their own.

mod install;
mod kernel;
mod message;
mod publisher;
mod sockets;

use std::path::Path;
use std::time::Duration;

use crate::error::{Error, Fault, Result};
use crate::eval::read_text;
use crate::interpreter::Interpreter;
pub use install::install;
use kernel::NotebookKernel;
use publisher::Publisher;

/// A cell that prints has to wait when so many messages are unsent.
const BACKLOG: usize = 1024;

/// Serves at the addresses in the connection file, until it is shut down.
pub fn serve(
    connection_file: &Path,
    timeout: Option<Duration>,
    interpreter: impl FnOnce(Publisher) -> Interpreter,
) -> Result<()> {
    let connection = serde_json::from_str(&read_text(connection_file)?).map_err(|why| {
        Error::new(Fault::Io, format!("{} is not a connection file: {why}", connection_file.display()))
    })?;
    let (outbox, outgoing) = tokio::sync::mpsc::channel(BACKLOG);
    let publisher = Publisher::new(outbox);
    let interpreter = interpreter(publisher.clone());
    let requests = sockets::open(&connection, outgoing, interpreter.interrupter())?;
    NotebookKernel::new(interpreter, publisher, timeout).serve(&requests);
    Ok(())
}
