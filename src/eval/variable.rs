//! Globals and captured locals: the only things whose change can make a remembered value stale.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use super::Value;
use crate::budget;
use crate::cycles::{self, Trace, Tracer};

thread_local! {
    static LAST_STAMP: Cell<u64> = const { Cell::new(0) };
    static EPOCH: Cell<u64> = const { Cell::new(1) };
}

/// Changes whenever a watched variable does. While it stands, nothing need be checked again.
#[inline]
pub fn epoch() -> u64 {
    EPOCH.get()
}

/// The stamp of the latest assignment.
pub fn last_stamp() -> u64 {
    LAST_STAMP.get()
}

pub struct Variable {
    /// Only a global has one.
    pub name: Option<Rc<str>>,
    value: RefCell<Value>,
    /// Identifies the assignment that gave the value.
    stamp: Cell<u64>,
    watched: Cell<bool>,
    /// Whether the value came from the library rather than from the program.
    inherited: Cell<bool>,
    /// Whether the cycle collector has yet to be told of it. A global lives as long as its scope.
    unknown_to_collector: Cell<bool>,
}

/// A variable's state, for undoing a definition that failed.
pub struct Saved(Value, u64, bool);

impl Variable {
    fn new(name: Option<Rc<str>>) -> Rc<Self> {
        Rc::new(Self {
            unknown_to_collector: Cell::new(name.is_none()),
            name,
            value: RefCell::new(Value::Unset),
            stamp: Cell::new(0),
            watched: Cell::new(false),
            inherited: Cell::new(false),
        })
    }

    pub fn global(name: Rc<str>) -> Rc<Self> {
        Self::new(Some(name))
    }

    pub fn local() -> Rc<Self> {
        Self::new(None)
    }

    #[inline]
    pub fn value(&self) -> Ref<'_, Value> {
        self.value.borrow()
    }

    pub fn stamp(&self) -> u64 {
        self.stamp.get()
    }

    /// The stamp, with a promise that the [`epoch`] changes when it does.
    pub fn watch(&self) -> u64 {
        self.watched.set(true);
        self.stamp()
    }

    /// Whether the program itself has assigned it.
    pub fn is_assigned(&self) -> bool {
        !self.inherited.get() && !matches!(*self.value(), Value::Unset)
    }

    pub fn set(self: &Rc<Self>, value: Value) {
        let is_data = value.is_data();
        LAST_STAMP.set(LAST_STAMP.get() + 1);
        self.exchange(value, LAST_STAMP.get());
        self.inherited.set(false);
        if !is_data && self.unknown_to_collector.replace(false) {
            cycles::watch(self);
        }
    }

    pub fn inherit(self: &Rc<Self>, value: Value) {
        self.set(value);
        self.inherited.set(true);
    }

    /// Changes the value in place, so that an unshared list or function is not copied.
    pub fn update<T>(self: &Rc<Self>, change: impl FnOnce(&mut Value) -> T) -> T {
        let mut value = self.replace(Value::Nothing);
        let result = change(&mut value);
        self.set(value);
        result
    }

    /// Puts in an earlier or a later state, and gives back the present one.
    pub fn exchange(&self, value: Value, stamp: u64) -> (Value, u64) {
        if self.watched.get() {
            EPOCH.set(epoch() + 1);
        }
        (self.replace(value), self.stamp.replace(stamp))
    }

    #[inline]
    fn replace(&self, value: Value) -> Value {
        if let Value::Function(function) = &value {
            function.count_holders(1);
        }
        let old = self.value.replace(value);
        if let Value::Function(function) = &old {
            function.count_holders(-1);
        }
        old
    }

    pub fn save(&self) -> Saved {
        Saved(self.value().clone(), self.stamp(), self.inherited.get())
    }

    pub fn restore(&self, Saved(value, stamp, inherited): Saved) {
        self.exchange(value, stamp);
        self.inherited.set(inherited);
    }
}

impl Trace for Variable {
    fn trace(&self, tracer: &mut Tracer) {
        if let Ok(value) = self.value.try_borrow() {
            value.trace(tracer);
        }
    }

    fn untie(&self) {
        self.replace(Value::Nothing);
    }
}

impl Drop for Variable {
    fn drop(&mut self) {
        budget::dismantle(self.replace(Value::Nothing));
    }
}
