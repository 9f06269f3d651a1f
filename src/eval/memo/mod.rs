//! Remembered values, and the variables that they were computed from.

mod dot;
mod limbs;
mod row;
mod store;
mod window;

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::variable::Variable;
use crate::cycles::{Trace, Tracer};
pub use dot::{Cursor, add_products};
pub use row::MemoEntry;
pub use store::{MAX_DENSE_ARGUMENTS, Store};

/// What is known about a function in one state of the variables that it reaches. A call keeps
/// hold of the one that it started with, so a change during the call cannot plant a stale value.
#[derive(Default)]
pub struct Memo {
    inputs: RefCell<FxHashMap<usize, (Weak<Variable>, u64)>>,
    /// `None` if the function is not memoised.
    pub store: Option<RefCell<Store>>,
}

impl Memo {
    pub fn new(remembers: bool) -> Self {
        Self { store: remembers.then(RefCell::default), ..Self::default() }
    }

    pub fn depend_on<'a>(&self, variables: impl Iterator<Item = &'a Rc<Variable>>) {
        let mut inputs = self.inputs.borrow_mut();
        for variable in variables {
            inputs.entry(Rc::as_ptr(variable) as usize).or_insert_with(|| (Rc::downgrade(variable), variable.watch()));
        }
    }

    pub fn is_current(&self) -> bool {
        let unchanged =
            |(variable, stamp): &(Weak<Variable>, u64)| variable.upgrade().is_none_or(|it| it.stamp() == *stamp);
        self.inputs.borrow().values().all(unchanged)
    }
}

/// Its function traces the values. It is met only as a holder of assumptions.
impl Trace for Memo {
    fn trace(&self, _: &mut Tracer) {}
}
