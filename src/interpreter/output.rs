//! Where `print` and notes go.

use std::io::{self, Write};

use super::{Diagnostic, SessionValue};

/// Receives what a program prints while it runs.
///
/// ```
/// use std::{cell::RefCell, rc::Rc};
///
/// struct Log(Rc<RefCell<String>>);
///
/// impl serlang::Output for Log {
///     fn write(&self, text: &str) -> std::io::Result<()> {
///         Ok(self.0.borrow_mut().push_str(text))
///     }
/// }
///
/// let log = Rc::new(RefCell::default());
/// serlang::Interpreter::with_output(Log(log.clone())).eval("print(\"half:\", 1/2)")?;
/// assert_eq!(*log.borrow(), "half: 1/2\n");
/// # Ok::<(), serlang::Diagnostic>(())
/// ```
pub trait Output {
    /// Takes text just as it is.
    fn write(&self, text: &str) -> io::Result<()>;

    /// Takes the values of one `print`. By default it writes them as a line.
    fn print(&self, values: &[SessionValue]) -> Result<(), Diagnostic> {
        Ok(self.write(&(SessionValue::line(values)? + "\n"))?)
    }

    /// Takes a remark that is no part of the results, such as that a value is only an estimate.
    /// By default it goes to standard error.
    fn note(&self, text: &str) {
        let _ = writeln!(io::stderr(), "note: {text}");
    }
}

pub struct StandardOutput;

impl Output for StandardOutput {
    fn write(&self, text: &str) -> io::Result<()> {
        io::stdout().write_all(text.as_bytes())
    }
}
