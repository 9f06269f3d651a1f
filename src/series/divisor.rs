//! The order of a divisor or a radicand, which a recursive definition needs before it can be read.

use std::cell::Cell;

use super::definition::inside_family;
use super::{Series, context};
use crate::error::{Error, Fault, Result};

/// In a continued fraction, each member's search would start the next one's for ever. So many may.
const MOST_SEARCHES: u32 = 32;

/// The searches that one outermost search has led to.
#[derive(Clone, Copy, Default)]
struct Chain {
    in_families: u32,
    /// Whether one passed a zero shortly before the cut-off, where the divisor may well start with one too.
    is_doubtful: bool,
}

thread_local! {
    static CHAIN: Cell<Option<Chain>> = const { Cell::new(None) };
}

impl Series {
    /// The valuation. Where a cycle keeps a coefficient from being read yet, that one is presumed to be
    /// the first that is not zero, which is checked before the reader gets an answer. In a family such
    /// checks would never end, so there the caller checks when it reads that coefficient.
    pub(super) fn presumed_order(&self) -> Result<i64> {
        if self.as_ratio().is_some() {
            return self.valuation()?.ok_or_else(Error::division_by_zero);
        } else if CHAIN.get().is_some() {
            return self.search();
        }
        let mark = context::mark();
        let mut order = self.search();
        if CHAIN.take().is_some_and(|chain| chain.is_doubtful) {
            order = order.and(Err(Error::undecided("the order of a divisor that depends on ever later members")
                .with_hint("divide each member by its leading power, so that it has a constant term")));
        }
        if context::has_cut_off() {
            if order.is_ok() { context::accept_cut_offs() } else { context::roll_back(mark) }
        }
        order
    }

    fn search(&self) -> Result<i64> {
        let mut chain = CHAIN.get().unwrap_or_default();
        chain.in_families += u32::from(inside_family());
        CHAIN.set(Some(chain));
        let had_cut_off = context::has_cut_off();
        let order = self.first_where(|n| {
            if chain.in_families > MOST_SEARCHES && inside_family() && self.known().end() <= n {
                context::record_cut_off(self, n);
                return Ok(true);
            }
            match context::isolated(|| self.at(n)) {
                Err(error) if inside_family() && !error.ends_the_run() => Ok(true),
                Err(error) if error.fault() == Fault::Cycle => {
                    context::record_presumption(self, n);
                    Ok(true)
                }
                coefficient => Ok(!coefficient?.vanishes()?),
            }
        })?;
        let is_deep = chain.in_families > MOST_SEARCHES / 2;
        if is_deep && order > self.start()? && !had_cut_off && context::has_cut_off() {
            CHAIN.set(CHAIN.get().map(|chain| Chain { is_doubtful: true, ..chain }));
        }
        Ok(order)
    }
}
