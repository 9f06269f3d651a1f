//! Frees reference-counted values that only refer to each other.
//!
//! Every cycle passes through a *knot*: something assigned after it was made, such as a series
//! definition or a captured variable. [`collect`] walks what the knots reach and counts the
//! references that it meets. A value with more owners than that is held from outside, and so is
//! all that it reaches. The other knots are untied, and reference counting does the rest.
//!
//! A reference that [`Trace`] leaves out counts as one from outside, so leaving one out can only leak.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::budget;

/// A value that owns `Rc`s through which a cycle may pass.
pub trait Trace {
    /// Shows the tracer each such `Rc` that this value owns, once. Skip what is borrowed mutably.
    fn trace(&self, tracer: &mut Tracer);

    /// For a knot: drops what was assigned to it. Called only when nothing can reach it any more.
    fn untie(&self) {}
}

struct Found {
    value: Rc<dyn Trace>,
    /// The references to it that were met.
    met: usize,
    /// Where its own references start in `Tracer::edges`.
    first_edge: usize,
}

#[derive(Default)]
pub struct Tracer {
    index: FxHashMap<*const (), usize>,
    found: Vec<Found>,
    edges: Vec<usize>,
}

impl Tracer {
    /// Meets all that can be reached from the values which `roots` shows.
    pub fn reaching(roots: impl FnOnce(&mut Self)) -> Self {
        let mut tracer = Self::default();
        roots(&mut tracer);
        tracer.explore();
        tracer
    }

    pub fn has_met(&self, address: *const ()) -> bool {
        self.index.contains_key(&address)
    }

    pub fn visit<T: Trace + 'static>(&mut self, value: &Rc<T>) {
        self.visit_dyn(value.clone());
    }

    /// Takes a fresh clone of the owned reference.
    pub fn visit_dyn(&mut self, value: Rc<dyn Trace>) {
        let index = self.insert(value);
        self.found[index].met += 1;
        self.edges.push(index);
    }

    fn insert(&mut self, value: Rc<dyn Trace>) -> usize {
        *self.index.entry(Rc::as_ptr(&value).cast()).or_insert_with(|| {
            self.found.push(Found { value, met: 0, first_edge: 0 });
            self.found.len() - 1
        })
    }

    fn explore(&mut self) {
        let mut next = 0;
        while let Some(found) = self.found.get_mut(next) {
            found.first_edge = self.edges.len();
            found.value.clone().trace(self);
            next += 1;
        }
    }

    fn held_from_outside(&self) -> Vec<bool> {
        // The tracer itself holds one reference to each.
        let mut held: Vec<_> = self.found.iter().map(|found| Rc::strong_count(&found.value) > found.met + 1).collect();
        let mut pending: Vec<_> = (0..held.len()).filter(|&index| held[index]).collect();
        while let Some(index) = pending.pop() {
            let end = self.found.get(index + 1).map_or(self.edges.len(), |next| next.first_edge);
            for &target in &self.edges[self.found[index].first_edge..end] {
                if !std::mem::replace(&mut held[target], true) {
                    pending.push(target);
                }
            }
        }
        held
    }
}

const FEWEST_KNOTS: usize = 512;
const FEWEST_BYTES: usize = 16 << 20;

thread_local! {
    static KNOTS: RefCell<Vec<Weak<dyn Trace>>> = const { RefCell::new(Vec::new()) };
    /// The number of knots, and the memory in use, at which the next collection is due.
    static DUE: Cell<(usize, usize)> = const { Cell::new((FEWEST_KNOTS, FEWEST_BYTES)) };
}

/// Registers a new knot. This may collect, so that cycles made in a loop do not pile up.
pub fn watch<T: Trace + 'static>(knot: &Rc<T>) {
    collect_if_due();
    KNOTS.with_borrow_mut(|knots| knots.push(Rc::downgrade(knot) as Weak<dyn Trace>));
}

/// Collects once the knots or the memory have grown by half, which keeps the total cost linear.
pub fn collect_if_due() {
    let (knots, bytes) = DUE.get();
    if KNOTS.with_borrow(Vec::len) >= knots || budget::in_use() >= bytes {
        collect();
    }
}

pub fn collect() {
    let mut tracer = Tracer::default();
    for knot in KNOTS.take().iter().filter_map(Weak::upgrade) {
        tracer.insert(knot);
    }
    let knots = tracer.found.len();
    tracer.explore();
    let held = tracer.held_from_outside();
    for (knot, &held) in tracer.found[..knots].iter().zip(&held) {
        if held {
            KNOTS.with_borrow_mut(|knots| knots.push(Rc::downgrade(&knot.value)));
        } else {
            knot.value.untie();
        }
    }
    drop(tracer);
    let alive = held.iter().filter(|&&held| held).count();
    DUE.set((KNOTS.with_borrow(Vec::len) + FEWEST_KNOTS + alive / 2, budget::in_use() / 2 * 3 + FEWEST_BYTES));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Link(RefCell<Option<Rc<Link>>>);

    impl Trace for Link {
        fn trace(&self, tracer: &mut Tracer) {
            self.0.borrow().iter().for_each(|next| tracer.visit(next));
        }

        fn untie(&self) {
            self.0.take();
        }
    }

    #[test]
    fn a_ring_is_freed_only_when_nothing_else_holds_it() {
        let (a, b) = (Rc::new(Link::default()), Rc::new(Link::default()));
        watch(&a);
        a.0.replace(Some(b.clone()));
        b.0.replace(Some(a.clone()));
        let weak = Rc::downgrade(&a);
        drop(a);
        collect();
        assert!(weak.upgrade().is_some_and(|a| a.0.borrow().is_some()));
        drop(b);
        collect();
        assert!(weak.upgrade().is_none());
    }
}
