//! Symbols, and the indices of sums and products.

use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol {
    name: Rc<str>,
    role: SymbolRole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum SymbolRole {
    Named,
    /// The index of a sum whose term is being built, with a number that no other has.
    Fresh(u64),
    /// The index of a finished sum, with the depth to which sums nest in it.
    Bound(u32),
}

impl Symbol {
    /// Symbols with one name are the same symbol.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), role: SymbolRole::Named }
    }

    /// The variable of a series, unless another is named.
    pub fn z() -> Self {
        Self::new("z")
    }

    /// A symbol unlike any other, which stands for each value of a range in turn.
    pub fn index(name: &str) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self { name: name.into(), role: SymbolRole::Fresh(MADE.fetch_add(1, Relaxed)) }
    }

    pub(super) fn bound(&self, depth: u32) -> Self {
        Self { name: self.name.clone(), role: SymbolRole::Bound(depth) }
    }

    pub(super) fn depth(&self) -> u32 {
        if let SymbolRole::Bound(depth) = self.role { depth } else { 0 }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_index(&self) -> bool {
        self.role != SymbolRole::Named
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}
