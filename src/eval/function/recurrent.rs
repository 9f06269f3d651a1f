//! A function that is defined by a linear recurrence, called with a symbol.
//!
//! Its rule is run once on an index that stands for every large integer. A comparison of that index with a number
//! has the answer that it has in the end, and a call that leads back to the function becomes an unknown.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::UserFunction;
use crate::error::{Attempt, Error, Fault, Result};
use crate::eval::code::Test;
use crate::eval::reach::Reach;
use crate::eval::walk::run;
use crate::eval::{Runtime, Value};
use crate::expr::summation::{self, member};
use crate::expr::{Expr, Recurrent, StepRule, Symbol};

const MOST_MEMBERS: usize = 16;
/// So many values after the initial ones are compared with the rule.
const CHECKED: i64 = 4;
const MOST_INITIAL: i64 = 100_000;
/// A function that stops by an inequality has values below 0 too. So many are kept.
const BELOW_ZERO: i64 = 8;

/// One run of the rule of a function, and of those that lead back to it.
struct Trial {
    index: Symbol,
    /// The arguments of the call, and which of them is the index.
    arguments: Vec<Value>,
    position: usize,
    /// The address of each function, and its value at the index once that is known.
    members: Vec<(usize, Option<Expr>)>,
    /// The indices that have a case of their own, and those at which an inequality turns.
    cases: Vec<i64>,
    turns: Vec<i64>,
    /// Whether the rule has read an earlier term, so that a run on a symbol would never end.
    descends: bool,
}

thread_local! {
    static TRIALS: RefCell<Vec<Trial>> = RefCell::default();
}

fn with_trial<T>(work: impl FnOnce(&mut Trial) -> Option<T>) -> Option<T> {
    TRIALS.with_borrow_mut(|trials| work(trials.last_mut()?))
}

fn not_linear() -> Error {
    Error::undecided("whether this function follows a linear recurrence")
}

/// The sign that a difference has for every large index of the running trial.
pub(in crate::eval) fn eventual_sign(difference: &Expr, is_equation: bool) -> Result<Option<Ordering>> {
    let Some(index) = with_trial(|trial| Some(trial.index.clone())) else { return Ok(None) };
    let line = if difference.symbols() == [index.clone()] { difference.dense_in(&index)? } else { None };
    let Some(line) = line.filter(|line| line.degree() == 1) else { return Ok(None) };
    let (slope, root) = (line.leading(), line.monic()?.coefficient(0).neg()?);
    let Some((slope, root)) = slope.as_number().zip(root.as_number().and_then(|root| root.floor().to_i64())) else {
        return Ok(None);
    };
    Ok(with_trial(|trial| {
        if is_equation { &mut trial.cases } else { &mut trial.turns }.push(root);
        Some(slope.sign())
    }))
}

impl UserFunction {
    fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }

    /// The call as a closed form, if the function follows a linear recurrence in an argument that has a symbol.
    pub(super) fn as_recurrent(&self, runtime: &Runtime, arguments: &[Value]) -> Result<Option<Value>> {
        let varies = |argument: &Value| matches!(argument, Value::Expr(expr) if !expr.is_constant());
        if self.is_family() || self.version().is_some() || !varies(&arguments[0]) {
            return Ok(None);
        }
        let reach = Reach::of_body(self);
        if let Some(unknown) = self.as_member(runtime, arguments, &reach)? {
            return Ok(Some(unknown.into()));
        } else if reach.has_effects || !reach.includes(self) {
            return Ok(None);
        }
        let positions = if arguments.iter().all(varies) { arguments.len() } else { 1 };
        let mut descends = false;
        for position in 0..positions {
            if let Some(call) = self.tried(runtime, arguments, position, &mut descends).attempt()? {
                return Ok(Some(call.into()));
            }
        }
        if descends && arguments.len() == 1 {
            let message = format!(
                "no closed form is known for `{}` at a symbol: its rule is not holonomic as it is written",
                self.heading()
            );
            return Err(Error::new(Fault::Recursion, message).with_hint(
                "a symbol never reaches a base case; call the function with a number, or let `guess` look at its values",
            ));
        }
        Ok(None)
    }

    /// The unknown for a call within the running trial.
    fn as_member(&self, runtime: &Runtime, arguments: &[Value], reach: &Reach) -> Result<Option<Expr>> {
        let running = with_trial(|trial| {
            Some((trial.members[0].0, trial.index.clone(), trial.arguments.clone(), trial.position))
        });
        let Some((_, index, own, position)) = running.filter(|(root, ..)| reach.has_seen(*root)) else {
            return Ok(None);
        };
        let is_alike =
            own.len() == arguments.len() && (0..own.len()).all(|at| at == position || own[at] == arguments[at]);
        let Some(at) = arguments.get(position).and_then(Value::to_expr).filter(|_| is_alike && reach.includes(self))
        else {
            return if reach.includes(self) { Err(not_linear()) } else { Ok(None) };
        };
        let descends = !at.has(&index) && at.has_index() || at.sub(&index.into())?.is_whole();
        with_trial(|trial| descends.then(|| trial.descends = true));
        let known = with_trial(|trial| trial.members.iter().position(|(address, _)| *address == self.address()));
        let place = known.map_or_else(|| self.join_trial(runtime), Ok)?;
        member(place, &at).map(Some)
    }

    /// Runs the rule on the index, and gives the function's place among the members.
    fn join_trial(&self, runtime: &Runtime) -> Result<usize> {
        let joined = with_trial(|trial| {
            let (position, count) = (trial.position, trial.arguments.len());
            let keys =
                self.definition.cases.keys().filter(|key| key.len() == count).map(|key| key[position].as_small());
            let tests = self.definition.patterns.iter().filter(|(tests, _)| tests.len() == count);
            let tested =
                tests.map(|(tests, _)| if let Test::Is(value) = &tests[position] { value.as_small() } else { None });
            trial.cases.extend(keys.chain(tested).collect::<Option<Vec<_>>>()?);
            trial.members.push((self.address(), None));
            (trial.members.len() <= MOST_MEMBERS).then(|| (trial.members.len() - 1, trial.arguments.clone()))
        });
        let (place, arguments) = joined.ok_or_else(not_linear)?;
        let fits =
            |rule: &&super::Closure| rule.code.parameters.required == arguments.len() && rule.series_in.is_none();
        let value = run(runtime, self.definition.rule.as_ref().filter(fits).ok_or_else(not_linear)?, &arguments)?;
        let value = value.to_expr().ok_or_else(not_linear)?;
        with_trial(|trial| trial.members[place].1.replace(value));
        Ok(place)
    }

    fn tried(&self, runtime: &Runtime, arguments: &[Value], position: usize, has_descended: &mut bool) -> Result<Expr> {
        let mut shown = arguments.iter().map(Value::to_expr).collect::<Option<Vec<_>>>().ok_or_else(not_linear)?;
        let (index, given) = (Symbol::index("n"), std::mem::replace(&mut shown[position], StepRule::index().into()));
        let with = |value: Value| [&arguments[..position], &[value], &arguments[position + 1..]].concat();
        let (members, cases, turns, descends) = Default::default();
        let trial = Trial { arguments: with(index.clone().into()), index, position, members, cases, turns, descends };
        TRIALS.with_borrow_mut(|trials| trials.push(trial));
        let joined = self.join_trial(runtime);
        let Trial { index, members, cases, turns, descends, .. } =
            TRIALS.with_borrow_mut(Vec::pop).ok_or_else(not_linear)?;
        *has_descended |= descends;
        joined?;
        let values: Vec<_> = members.into_iter().filter_map(|(_, value)| value).collect();
        if cases.iter().chain(&turns).any(|at| at.unsigned_abs() >= MOST_INITIAL as u64) {
            return Err(not_linear());
        }
        let from = cases.iter().chain(&turns).max().map(|last| last + 1);
        let rule = summation::rule_of_system(&values, &index, from)?;
        let lowest_case = cases.iter().min().copied();
        let lowest_turn = turns.into_iter().min().filter(|&turn| lowest_case.is_none_or(|case| turn <= case));
        let mut first = lowest_turn
            .map(|turn| turn.min(0).saturating_sub(BELOW_ZERO))
            .or(lowest_case)
            .unwrap_or(0)
            .max(-MOST_INITIAL);
        let (start, mut initial) = (rule.start.unwrap_or(0).min(MOST_INITIAL), Vec::new());
        let indices = first..start + rule.coefficients.len() as i64;
        for at in indices {
            match self.call(runtime, &with(at.into())).and_then(|value| value.to_expr().ok_or_else(not_linear)) {
                Err(error) if !error.ends_the_run() && at < start => (first, initial) = (at + 1, Vec::new()),
                value => initial.push(value?),
            }
        }
        if first > start || rule.start > Some(start) || initial.iter().any(|value| !value.is_exact()) {
            return Err(not_linear());
        }
        let next = first + initial.len() as i64;
        let sequence = Recurrent::defined(self.name().unwrap_or("f"), shown, rule, first, initial);
        if lowest_turn.is_some() && self.call(runtime, &with((first - 1).into())).attempt()?.is_some() {
            sequence.admit_earlier_terms();
        }
        // A rule that asks what kind of value its argument is may go another way for a number.
        for at in next..next + CHECKED {
            let own = self.call(runtime, &with(at.into())).attempt()?.and_then(|value| value.to_expr());
            if let Some((own, ruled)) = own.zip(sequence.at(&Expr::int(at)).attempt()?)
                && own.equals(&ruled).attempt()? == Some(false)
            {
                return Err(not_linear());
            }
        }
        sequence.at(&given)
    }
}
