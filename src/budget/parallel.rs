//! Work on rayon's threads, under the budget of the thread that hands it out.

use std::num::NonZero;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use rayon::prelude::*;

use super::{Budget, current, system};
use crate::error::Result;

pub(super) fn under<T>(budget: Option<&Arc<Budget>>, work: impl FnOnce() -> T) -> T {
    match budget {
        Some(budget) => budget.govern(work),
        None => work(),
    }
}

/// Sets the number of threads for the process: one for each core unless others are `wanted`, as far as they fit.
pub fn limit_threads(wanted: Option<usize>) -> Result<()> {
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let threads = system::most_threads().map(|most| wanted.unwrap_or_else(cores).min(most)).or(wanted);
    // Otherwise the threads start only if there is work for them.
    let Some(threads) = threads else { return Ok(()) };
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(|_| super::refused("a thread"))
}

/// Starts a thread for light work outside any budget, such as watching the clock.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    thread::Builder::new().spawn(work).map_err(|_| super::refused("a thread"))
}

/// Runs both, at the same time if a thread is free.
pub fn join<A: Send, B: Send>(left: impl FnOnce() -> A + Send, right: impl FnOnce() -> B + Send) -> (A, B) {
    let budget = current();
    rayon::join(|| under(budget.as_ref(), left), || under(budget.as_ref(), right))
}

/// Maps the items on all threads, in order, with a check before each.
pub fn map<I, T>(items: I, work: impl Fn(I::Item) -> Result<T> + Sync) -> Result<Vec<T>>
where
    I: IntoParallelIterator,
    T: Send,
{
    let budget = current();
    items.into_par_iter().map(|item| under(budget.as_ref(), || super::check().and_then(|()| work(item)))).collect()
}
