//! What has been taken on trust. Any layer may record an assumption; the evaluator tells the user of it,
//! and again whenever a result rests on it.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::cycles::{Trace, Tracer};

pub type Assumption = Rc<str>;

thread_local! {
    /// Those that have not been told yet, each with the address of its holder, if it has one.
    static NEW: RefCell<Vec<(Assumption, *const ())>> = const { RefCell::new(Vec::new()) };
    static HELD: RefCell<Vec<(Assumption, Weak<dyn Trace>)>> = const { RefCell::new(Vec::new()) };
}

pub fn record(assumption: impl Into<Assumption>) {
    let entry = (assumption.into(), std::ptr::null());
    NEW.with_borrow_mut(|new| new.extend((!new.contains(&entry)).then_some(entry)));
}

/// Records that all which is read from a lazy value, now or later, rests on an assumption.
pub fn attach(holder: &Rc<dyn Trace>, assumption: &str) {
    NEW.with_borrow_mut(|new| new.push((assumption.into(), Rc::as_ptr(holder).cast())));
    HELD.with_borrow_mut(|held| held.push((assumption.into(), Rc::downgrade(holder))));
}

/// A proof has been found after all.
pub fn withdraw(holder: &Rc<dyn Trace>) {
    let address = Rc::as_ptr(holder).cast::<()>();
    NEW.with_borrow_mut(|new| new.retain(|&(_, other)| other != address));
    HELD.with_borrow_mut(|held| held.retain(|(_, other)| other.as_ptr().cast() != address));
}

/// Those made on this thread since the last call.
pub fn take() -> Vec<Assumption> {
    let new = NEW.take();
    HELD.with_borrow_mut(|held| held.retain(|(_, holder)| holder.strong_count() > 0));
    new.into_iter().map(|(assumption, _)| assumption).collect()
}

pub fn any_is_held() -> bool {
    HELD.with_borrow(|held| !held.is_empty())
}

/// Those of all the lazy values that can be reached from the ones which `roots` shows.
pub fn held_by(roots: impl FnOnce(&mut Tracer)) -> Vec<Assumption> {
    if !any_is_held() {
        return Vec::new();
    }
    let reached = Tracer::reaching(roots);
    let is_reached = |(_, holder): &&(Assumption, Weak<dyn Trace>)| reached.has_met(holder.as_ptr().cast());
    HELD.with_borrow(|held| held.iter().filter(is_reached).map(|(assumption, _)| assumption.clone()).collect())
}
