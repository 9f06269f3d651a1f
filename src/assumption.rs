//! What has been taken on trust. Any layer may record an assumption; the evaluator tells the user of it,
//! and again whenever a result rests on it.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use crate::cycles::{Trace, Tracer};

pub type Assumption = Rc<str>;

thread_local! {
    /// Those that have not been told yet, each with the address of its holder, if it has one.
    static NEW: RefCell<Vec<(Assumption, *const ())>> = const { RefCell::new(Vec::new()) };
    static HELD: RefCell<Vec<(Assumption, Weak<dyn Trace>)>> = const { RefCell::new(Vec::new()) };
    /// How many have been made and not withdrawn, and the last of them.
    static MADE: Cell<i64> = const { Cell::new(0) };
    static LAST: RefCell<Option<Assumption>> = const { RefCell::new(None) };
}

fn made(assumption: Assumption) -> Assumption {
    MADE.set(MADE.get() + 1);
    LAST.set(Some(assumption.clone()));
    assumption
}

pub fn record(assumption: impl Into<Assumption>) {
    let entry = (made(assumption.into()), std::ptr::null());
    NEW.with_borrow_mut(|new| new.extend((!new.contains(&entry)).then_some(entry)));
}

/// Records that all which is read from a lazy value, now or later, rests on an assumption.
pub fn attach(holder: &Rc<dyn Trace>, assumption: &str) {
    NEW.with_borrow_mut(|new| new.push((made(assumption.into()), Rc::as_ptr(holder).cast())));
    HELD.with_borrow_mut(|held| held.push((assumption.into(), Rc::downgrade(holder))));
}

/// A proof has been found after all.
pub fn withdraw(holder: &Rc<dyn Trace>) {
    let address = Rc::as_ptr(holder).cast::<()>();
    MADE.set(MADE.get() - 1);
    NEW.with_borrow_mut(|new| new.retain(|&(_, other)| other != address));
    HELD.with_borrow_mut(|held| held.retain(|(_, other)| other.as_ptr().cast() != address));
}

/// Does work whose result `keeper` will keep, and so has that hold what the work assumed.
#[inline]
pub fn kept_by<T>(keeper: impl FnOnce() -> Option<Rc<dyn Trace>>, work: impl FnOnce() -> T) -> T {
    #[cold]
    fn hold(keeper: Option<Rc<dyn Trace>>) {
        let Some((keeper, last)) = keeper.as_ref().map(Rc::downgrade).zip(LAST.with_borrow(Clone::clone)) else {
            return;
        };
        HELD.with_borrow_mut(|held| {
            let is_held = held.iter().rev().any(|(other, holder)| holder.ptr_eq(&keeper) && *other == last);
            held.extend((!is_held).then_some((last, keeper)));
        });
    }
    let before = MADE.get();
    let result = work();
    if MADE.get() > before {
        hold(keeper());
    }
    result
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
