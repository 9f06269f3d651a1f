//! The shared, copy-on-write storage of lists, sets and sequences.

use std::ops::Deref;
use std::rc::Rc;

use super::Value;
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Result};

/// The length of the longest list.
const MAX_ITEMS: usize = 1 << 28;

#[derive(Clone)]
pub struct List(Rc<ListStore>);

#[derive(Clone)]
struct ListStore {
    values: Vec<Value>,
    /// Whether every item is known to be plain data, so that nobody need search it for functions.
    is_data: bool,
}

impl List {
    /// Fails unless a list of this length may be made.
    pub fn allow(length: usize) -> Result<()> {
        if length > MAX_ITEMS {
            return Err(Error::too_large("the list").with_hint(format!("a list can have up to {MAX_ITEMS} items")));
        }
        budget::reserve(length * size_of::<Value>())
    }

    /// Fails unless `items` may grow by one.
    #[inline]
    pub fn allow_push(items: &Vec<Value>) -> Result<()> {
        if items.len() == items.capacity() { Self::allow(items.len() + 1) } else { Ok(()) }
    }

    pub fn is_data(&self) -> bool {
        self.0.is_data
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    /// The items, unshared, for a change that puts in only data or else says so.
    pub(super) fn edit(&mut self, adds_only_data: bool) -> &mut Vec<Value> {
        let items = Rc::make_mut(&mut self.0);
        items.is_data &= adds_only_data;
        &mut items.values
    }

    pub fn push(&mut self, value: Value) -> Result<()> {
        let items = self.edit(value.is_data());
        Self::allow_push(items)?;
        value.splice_into(items);
        Ok(())
    }
}

impl From<Vec<Value>> for List {
    fn from(values: Vec<Value>) -> Self {
        Self(Rc::new(ListStore { is_data: values.iter().all(Value::is_data), values }))
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

impl PartialEq for List {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || budget::with_stack(|| **self == **other)
    }
}

impl Eq for List {}

impl Trace for List {
    fn trace(&self, tracer: &mut Tracer) {
        if !self.is_data() {
            tracer.visit(&self.0);
        }
    }
}

impl Trace for ListStore {
    fn trace(&self, tracer: &mut Tracer) {
        self.values.iter().for_each(|value| value.trace(tracer));
    }
}

impl Drop for ListStore {
    fn drop(&mut self) {
        budget::dismantle(std::mem::take(&mut self.values));
    }
}
