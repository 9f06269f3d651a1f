//! Dropping a deep structure in little stack. It must succeed just when memory has run out.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

/// So many nested drops fit easily in the room that `deeper` keeps free.
const MAX_NESTING: u32 = 64;

thread_local! {
    static NESTING: Cell<u32> = const { Cell::new(0) };
    /// It has no destructor, so that those of other thread-locals can still use it.
    static POSTPONED: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// For a `Drop` that may recurse: drops the parts now, or else before the outermost such call returns.
#[inline]
pub fn dismantle<T: 'static>(parts: T) {
    let nesting = NESTING.get();
    if nesting == MAX_NESTING {
        return POSTPONED.with(|postponed| postponed.borrow_mut().push(Box::new(parts)));
    }
    NESTING.set(nesting + 1);
    drop(parts);
    while nesting == 0
        && let Some(parts) = POSTPONED.with(|postponed| postponed.borrow_mut().pop())
    {
        drop(parts);
    }
    NESTING.set(nesting);
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    struct ChainLink {
        next: Option<Box<ChainLink>>,
        _witness: Rc<()>,
    }

    impl Drop for ChainLink {
        fn drop(&mut self) {
            dismantle(self.next.take());
        }
    }

    #[test]
    fn a_long_chain_is_dropped_whole() {
        let witness = Rc::new(());
        drop((0..1_000_000).fold(None, |next, _| Some(Box::new(ChainLink { next, _witness: witness.clone() }))));
        assert_eq!(Rc::strong_count(&witness), 1);
    }
}
