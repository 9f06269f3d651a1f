//! The report of `--stats`.

use std::io::{self, Write};
use std::rc::Rc;

use crate::eval::Value;
use crate::interpreter::Interpreter;

const WIDEST_NAME: usize = 80;

pub fn report(interpreter: &Interpreter) {
    let scopes = [interpreter.scope.clone()].into_iter().chain(interpreter.session.runtime.library_scopes());
    let (mut seen, mut rows) = (Vec::new(), Vec::new());
    for (name, value) in scopes.flat_map(|scope| scope.assigned()) {
        if let Value::Function(function) = value
            && function.calls() + function.hits() > 0
            && !seen.contains(&Rc::as_ptr(&function))
        {
            seen.push(Rc::as_ptr(&function));
            rows.push((name, [function.calls(), function.hits(), function.remembered() as u64]));
        }
    }
    let total = [0, 1, 2].map(|column| rows.iter().map(|(_, counts)| counts[column]).sum());
    rows.push(("total".into(), total));
    let width = rows.iter().map(|(name, _)| name.chars().count()).fold("function".len(), usize::max).min(WIDEST_NAME);
    let mut table = format!("{:width$} {:>12} {:>12} {:>12}\n", "function", "calls", "hits", "table size");
    for (name, [calls, hits, size]) in rows {
        table += &format!("{name:width$} {calls:>12} {hits:>12} {size:>12}\n");
    }
    let _ = io::stderr().write_all(table.as_bytes());
}
