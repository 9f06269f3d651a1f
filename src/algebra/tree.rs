//! Binary splitting: a long product as a balanced tree, on all threads.

use std::ops::Range;

use crate::budget;
use crate::error::Result;

/// Factors with an index, whose product is associative.
pub trait ProductTree: Sync {
    type Partial: Send;

    /// The product over a range that is short enough to need no splitting, as any of one factor is.
    fn leaf(&self, range: &Range<u64>) -> Result<Option<Self::Partial>>;

    /// The product over a range, from those over its halves.
    fn merge(&self, range: &Range<u64>, early: Self::Partial, late: Self::Partial) -> Result<Self::Partial>;

    /// Whether the halves are worth a thread each.
    fn is_large(&self, range: &Range<u64>) -> bool;

    fn product(&self, range: Range<u64>) -> Result<Self::Partial> {
        budget::check()?;
        if let Some(leaf) = self.leaf(&range)? {
            return Ok(leaf);
        }
        let middle = range.start.midpoint(range.end);
        let (early, late) = (|| self.product(range.start..middle), || self.product(middle..range.end));
        let (early, late) = both(self.is_large(&range), early, late);
        self.merge(&range, early?, late?)
    }
}

pub fn both<A: Send, B: Send>(
    on_threads: bool,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    if on_threads { budget::join(left, right) } else { (left(), right()) }
}
