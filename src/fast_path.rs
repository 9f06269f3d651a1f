//! Which fast paths have run on this thread. A test that holds one against a slow method asks, since it would
//! also pass if the slow method had run twice.

use std::cell::RefCell;

thread_local! {
    static RUN: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

pub fn ran(name: &'static str) {
    RUN.with_borrow_mut(|run| run.extend((!run.contains(&name)).then_some(name)));
}

/// Those since the last call.
pub fn take() -> Vec<&'static str> {
    RUN.take()
}
