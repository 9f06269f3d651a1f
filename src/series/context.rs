//! What the series that are being computed on this thread share: the guesses that stand, the
//! work that rests on them, and how far the reader wants to go.

use std::cell::{Cell, RefCell};

use super::node::{Series, cycle};
use crate::error::{Fault, Result};

/// Something learnt while a guess stood: the coefficient at `index`, or without one the start.
struct Finding {
    series: Series,
    index: Option<i64>,
    basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Computed,
    /// A value that stands in for the coefficient.
    Guessed,
    /// The coefficient is unknown, and taken not to be zero.
    Presumed,
    /// The same, but never to be read: it lies too deep in a family.
    CutOff,
}

thread_local! {
    static JOURNAL: RefCell<Vec<Finding>> = const { RefCell::new(Vec::new()) };
    static JOURNAL_LENGTH: Cell<usize> = const { Cell::new(0) };
    /// The depth of nested [`isolated`] calls, and the definitions opened in the innermost.
    static SCOPE: Cell<(u32, u32)> = const { Cell::new((0, 0)) };
    static GOAL: Cell<Option<i64>> = const { Cell::new(None) };
}

/// Whether no guess stands, so that all that is known is final.
#[inline]
pub fn settled() -> bool {
    mark() == 0
}

#[inline]
pub fn mark() -> usize {
    JOURNAL_LENGTH.get()
}

fn edit_journal<T>(edit: impl FnOnce(&mut Vec<Finding>) -> T) -> T {
    JOURNAL.with_borrow_mut(|journal| {
        let result = edit(journal);
        JOURNAL_LENGTH.set(journal.len());
        result
    })
}

#[inline]
pub fn record(series: &Series, index: Option<i64>) {
    if !settled() {
        append(series, index, Basis::Computed);
    }
}

#[cold]
fn append(series: &Series, index: Option<i64>, basis: Basis) {
    edit_journal(|journal| journal.push(Finding { series: series.clone(), index, basis }));
}

pub fn record_guess(series: &Series, index: i64) {
    append(series, Some(index), Basis::Guessed);
}

pub fn record_presumption(series: &Series, index: i64) {
    append(series, Some(index), Basis::Presumed);
}

pub fn record_cut_off(series: &Series, index: i64) {
    append(series, Some(index), Basis::CutOff);
}

pub fn has_cut_off() -> bool {
    JOURNAL.with_borrow(|journal| journal.iter().any(|entry| entry.basis == Basis::CutOff))
}

pub fn accept_cut_offs() {
    accept(|entry| entry.basis == Basis::CutOff);
}

/// The guess for `series` was right.
pub fn confirm(series: &Series) {
    accept(|entry| entry.basis == Basis::Guessed && entry.series.is(series));
}

fn accept(is_right: impl Fn(&Finding) -> bool) {
    edit_journal(|journal| {
        journal.iter_mut().filter(|entry| is_right(entry)).for_each(|entry| entry.basis = Basis::Computed);
        if journal.iter().all(|entry| entry.basis == Basis::Computed) { std::mem::take(journal) } else { Vec::new() }
    });
}

/// Reads the presumed coefficients, as far as they can be read now. Fails if one is zero.
#[cold]
pub fn check_presumptions() -> Result<()> {
    let first_with = |basis| {
        let find = |journal: &Vec<Finding>| {
            journal
                .iter()
                .find(|entry| entry.basis == basis)
                .and_then(|entry| Some((entry.series.clone(), entry.index?)))
        };
        JOURNAL.with_borrow(find)
    };
    while first_with(Basis::Guessed).is_none()
        && let Some((series, index)) = first_with(Basis::Presumed)
        && let Some(vanishes) = probe(|| series.at(index)?.vanishes())?
    {
        if vanishes {
            return Err(cycle(None));
        }
        accept(|entry| entry.series.is(&series) && entry.index == Some(index));
    }
    Ok(())
}

/// Forgets all that was learnt since the mark.
pub fn roll_back(mark: usize) {
    for entry in edit_journal(|journal| journal.split_off(mark.min(journal.len()))).iter().rev() {
        entry.series.rewind(entry.index);
    }
}

#[inline]
pub fn scope() -> u32 {
    SCOPE.get().0
}

/// Whether a definition is open that could be guessed from here.
pub fn may_guess() -> bool {
    SCOPE.get().1 > 0
}

#[inline]
pub fn with_open_definition<T>(work: impl FnOnce() -> T) -> T {
    let (depth, open) = SCOPE.get();
    SCOPE.set((depth, open + 1));
    let result = work();
    SCOPE.set((depth, open));
    result
}

/// Whether no series is being computed.
pub fn is_idle() -> bool {
    SCOPE.get() == (0, 0)
}

/// Runs `work` so that it cannot make a definition guess that is open already. The outermost call
/// leaves nothing behind that rests on a false presumption.
pub fn isolated<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = SCOPE.replace((scope() + 1, 0));
    let mut result = work();
    if outer == (0, 0) && !settled() {
        result = conclude(result);
    }
    SCOPE.set(outer);
    result
}

#[cold]
fn conclude<T>(result: Result<T>) -> Result<T> {
    // How far a truncated series is known is a result too.
    if result.as_ref().is_err_and(|error| error.fault() != Fault::BeyondOrder) {
        roll_back(0);
        return result;
    }
    check_presumptions().inspect_err(|_| roll_back(0))?;
    accept(|_| true);
    result
}

/// Tries `work` without a guess; gives `None` if it needs a coefficient that cannot be had now.
pub fn probe<T>(work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match isolated(work) {
        Err(error) if matches!(error.fault(), Fault::Cycle | Fault::BeyondOrder) => Ok(None),
        result => result.map(Some),
    }
}

/// The index that the outermost reader is after. Rules that work in blocks size them by it.
pub fn goal() -> Option<i64> {
    GOAL.get()
}

pub fn with_goal<T>(goal: i64, work: impl FnOnce() -> T) -> T {
    let outer = GOAL.get();
    GOAL.set(outer.or(Some(goal)));
    let result = work();
    GOAL.set(outer);
    result
}
