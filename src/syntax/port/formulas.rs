//! Ser's own `series`, `coeff`, `subs` and `diff`, where they agree with Maple's and Maxima's.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::facts::{Facts, Sort, Sorts};
use crate::syntax::build::{add, call, equals, integer};
use crate::syntax::lower::library::{EQUATION, is_library};
use crate::syntax::lower::scope::{self, NameSet};
use crate::syntax::tree::{Node, NodeKind};

const MAPLE_SERIES: &str = "maple_algebra.maple_series";
const EXPANDED: &str = "compat.expanded";
const TAYLOR: &str = "maxima.taylor";
const SERIES: &str = ".series";
const TRANSCENDENTAL: [&str; 10] = [".sqrt", ".exp", ".log", ".sin", ".cos", ".tan", ".sec", ".sinh", ".cosh", ".tanh"];
/// Larger formulas are not looked into.
const MAX_SIZE: usize = 500;

pub(super) struct Formulas {
    /// The values of the names that are assigned once, at the top level.
    values: FxHashMap<Rc<str>, Node>,
    /// The names that are assigned, or are parameters, anywhere.
    variables: NameSet,
    /// How many places may make a series with an `O` term.
    series_count: usize,
    /// Whether there may be sets, equations or arrays, which Ser's `subs` does not enter.
    has_containers: bool,
    /// Whether it may matter how an expression is written.
    looks_at_terms: bool,
}

/// The factors by which a product divides.
fn divisors(node: &Node) -> impl Iterator<Item = &Node> {
    let factors = if let NodeKind::Product(factors) = &node.kind { &factors[..] } else { &[] };
    factors.iter().filter(|factor| factor.inverted).map(|factor| &factor.node)
}

impl Formulas {
    pub fn of(statements: &[Node]) -> Self {
        let (mut variables, mut again) = (NameSet::new(), NameSet::new());
        let (mut series_count, mut has_containers, mut looks_at_terms) = (0, false, false);
        for statement in statements {
            statement.walk(&mut |node| {
                let bound: Vec<_> = match &node.kind {
                    NodeKind::Assign(target, _) => {
                        scope::targets(target).into_iter().map(|(own, _)| own.clone()).collect()
                    }
                    NodeKind::For(each) => vec![each.variable.text.clone()],
                    _ if let Some((parameters, _)) = scope::function(node) => {
                        scope::parameter_names(parameters).collect()
                    }
                    _ => node.as_binder().map(|(_, index, _)| index.clone()).into_iter().collect(),
                };
                again.extend(bound.into_iter().filter(|own| !variables.insert(own.clone())));
                if let Some((module, function)) = node.as_name().and_then(|name| name.split_once('.')) {
                    looks_at_terms |= module == "maxima"
                        || matches!(
                            function,
                            "operands"
                                | "elements"
                                | "op"
                                | "nops"
                                | "maple_map"
                                | "select"
                                | "remove"
                                | "type"
                                | "whattype"
                                | "convert"
                                | "same_form"
                        );
                    let makes_series =
                        module == "gfun" || matches!(function, "maple_series" | "taylor" | "O" | "maple_solve");
                    series_count += usize::from(makes_series);
                    has_containers |= matches!(module, "combstruct" | "maple_arrays")
                        || matches!(function, "set" | "equations" | "maple_solve");
                }
                has_containers |=
                    matches!(&node.kind, NodeKind::Assign(_, value) if value.arguments_of(EQUATION).is_some());
                true
            });
        }
        let once = statements.iter().filter_map(|statement| match &statement.kind {
            NodeKind::Assign(target, value) => target
                .as_name()
                .filter(|own| !again.contains(*own))
                .filter(|_| value.size_is_at_most(MAX_SIZE))
                .map(|own| (own.clone(), (**value).clone())),
            _ => None,
        });
        Self { values: once.collect(), variables, series_count, has_containers, looks_at_terms }
    }

    fn value_of<'a>(&'a self, node: &'a Node) -> &'a Node {
        node.as_name().and_then(|own| self.values.get(own)).unwrap_or(node)
    }

    fn is_symbol(&self, node: &Node) -> bool {
        node.as_name().is_some_and(|own| !self.variables.contains(own) && !own.contains('.'))
    }

    /// Whether some part satisfies the test, also among the values of names.
    fn has_part(&self, node: &Node, test: &dyn Fn(&Node) -> bool) -> bool {
        let (mut pending, mut seen, mut found) = (vec![node], NameSet::new(), false);
        while let Some(node) = pending.pop() {
            node.walk(&mut |part| {
                found = found || test(part);
                pending.extend(
                    part.as_name().filter(|own| seen.insert((*own).clone())).and_then(|own| self.values.get(own)),
                );
                !found
            });
        }
        found
    }

    /// Whether Maple would put an `O` term on its series, whatever the order, and find no fractional power in it.
    fn is_endless(&self, formula: &Node, variable: &Node) -> bool {
        let depends = |part: &Node| self.has_part(part, &|inner| inner == variable);
        let is_power = |part: &Node| match &part.kind {
            NodeKind::Power(base, _) => **base == *variable,
            _ => part == variable,
        };
        let is_root = |part: &Node| match (&part.kind, part.arguments_of(".sqrt")) {
            (NodeKind::Power(base, exponent), _) => {
                **base == *variable && exponent.contains(|inner| divisors(inner).next().is_some())
            }
            (_, radicand) => radicand.is_some_and(|radicand| radicand.iter().all(is_power)),
        };
        let is_transcendental = |part: &Node| match part.as_call() {
            Some((function, _)) => TRANSCENDENTAL.contains(&function) && depends(part),
            None => divisors(part).any(|divisor| !is_power(divisor) && depends(divisor)),
        };
        let is_opaque =
            |part: &Node| part.as_call().is_some_and(|(head, _)| !head.starts_with('.') && !head.starts_with("maple."));
        formula.size_is_at_most(MAX_SIZE)
            && self.has_part(formula, &is_transcendental)
            && !self.has_part(formula, &|part| is_root(part) || is_opaque(part) || part.arguments_of(SERIES).is_some())
    }

    /// Whether a formula that is expanded as a series may hold another one, whose order may be lower.
    fn may_hold_series(&self, formula: &Node, facts: &Facts, sorts: &Sorts) -> bool {
        let is_unseen = |part: &Node| match (part.as_name(), part.as_call()) {
            (Some(own), _) => self.variables.contains(own) && !self.values.contains_key(own),
            (_, Some((function, _))) => !is_library(function),
            _ => false,
        };
        let may_be_series = |part: &Node| {
            matches!(part.as_call(), Some((SERIES | MAPLE_SERIES | TAYLOR | ".O", _)))
                || is_unseen(part) && facts.sort(part, sorts) > Sort::Rational
        };
        self.series_count > 1 && self.has_part(formula, &may_be_series)
    }

    pub fn plainer(&self, function: &str, arguments: &[Node], facts: &Facts, sorts: &Sorts) -> Option<Node> {
        let span = arguments.first()?.span;
        let is_integer = |node: &Node| facts.sort(node, sorts) <= Sort::Integer;
        let plain = |function: &str| Some(call(function, arguments.to_vec(), span));
        // Ser's own functions take one formula, where those of Maple and Maxima go over a list.
        if arguments.iter().any(|argument| facts.is_collection(argument, sorts))
            && function != "maple_algebra.maple_subs"
        {
            return None;
        }
        match (function, arguments) {
            (MAPLE_SERIES, [formula, variable, order])
                if self.is_symbol(variable) && is_integer(order) && self.is_endless(formula, variable) =>
            {
                plain(SERIES)
            }
            (TAYLOR, [formula, variable, centre, order])
                if centre.as_integer() == Some(0)
                    && is_integer(order)
                    && !self.may_hold_series(formula, facts, sorts)
                    && !self.has_part(formula, &|part| {
                        part.arguments_of(TAYLOR).or(part.arguments_of(SERIES)).is_some()
                    }) =>
            {
                let order = order.as_integer().map_or_else(
                    || add(order.clone(), false, integer(1, span)),
                    |order| integer(order.saturating_add(1), span),
                );
                Some(call(SERIES, vec![formula.clone(), variable.clone(), order], span))
            }
            ("compat.coefficient" | "maxima.maxima_coeff" | "maxima.ratcoef", [whole, variable, power])
                if self.is_symbol(variable) && is_integer(power) =>
            {
                let series = self.value_of(whole);
                let Some([formula, own, order]) = series.arguments_of(SERIES).or(series.arguments_of(MAPLE_SERIES))
                else {
                    let is_expanded = function == "compat.coefficient" || whole.arguments_of(EXPANDED).is_some();
                    let whole = whole
                        .arguments_of(EXPANDED)
                        .or(whole.arguments_of(".expand"))
                        .and_then(<[Node]>::first)
                        .unwrap_or(whole);
                    return (is_expanded && self.series_count == 0)
                        .then(|| call(".coeff", vec![whole.clone(), variable.clone(), power.clone()], span));
                };
                // The facts about a name hold here, and not where the series was assigned.
                let order = if whole.as_name().is_some() {
                    Some(self.value_of(order)).filter(|order| order.as_integer().is_some())?
                } else {
                    order
                };
                if own != variable
                    || !facts.shows_gap(order, Some(power), 1, sorts)
                    || self.may_hold_series(formula, facts, sorts)
                {
                    return None;
                }
                // A lazy series needs no order.
                let whole = if whole.as_name().is_some() { whole } else { formula };
                Some(call(".coeff", vec![whole.clone(), variable.clone(), power.clone()], span))
            }
            (EXPANDED, [_]) if !self.looks_at_terms => plain(".expand"),
            ("maple_algebra.coeftayl", [_, variable, _]) if self.is_symbol(variable) => plain(".coeff"),
            ("maple_algebra.maple_diff" | "maxima.maxima_diff", [_, variable]) if variable.as_name().is_some() => {
                plain(".diff")
            }
            ("maple_algebra.order", [series]) if self.value_of(series).arguments_of(MAPLE_SERIES).is_some() => {
                plain(".precision")
            }
            ("maple_algebra.maple_subs", [rule, formula]) if !self.has_containers => {
                match rule.arguments_of(EQUATION)? {
                    [old, new]
                        if self.is_symbol(old) && new.as_range().is_none() && !facts.is_collection(new, sorts) =>
                    {
                        Some(call(".subs", vec![formula.clone(), equals(old.clone(), new.clone())], span))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
