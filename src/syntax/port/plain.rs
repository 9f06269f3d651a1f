//! Puts Ser's own functions in place of the compatibility modules', wherever the two provably agree.

use super::facts::{Facts, Sort, Sorts};
use super::formulas::Formulas;
use super::inference::visit_with_facts;
use crate::syntax::build::{call, compare, index, integer, multiply};
use crate::syntax::lower::library::*;
use crate::syntax::lower::scope;
use crate::syntax::lower::special::{may_have_forms, mention_any};
use crate::syntax::tree::{Comparison, Node, NodeKind};

pub(super) fn prefer_plain_functions(statements: &mut [Node]) {
    let (has_symbols, has_other_wholes) = (may_have_symbols(statements), may_have_other_wholes(statements));
    let has_floats = mention_any(statements, &[DECIMAL, ".float", "maxima.maxima_float"]);
    drop_idle_calls(statements, has_symbols || has_floats);
    let has_equations = statements.iter().any(|statement| statement.contains(may_give_equation));
    let formulas = Formulas::of(statements);
    visit_with_facts(statements, &mut |node, facts, sorts| {
        if let Some(plain) =
            (CallSite { facts, sorts, has_symbols, has_other_wholes, has_equations, formulas: &formulas }).plainer(node)
        {
            *node = plain;
        }
        // What is only run over need not be a set.
        let is_binder = node.as_binder().is_some();
        let domain = match node {
            _ if is_binder => node.binder_parts().1,
            Node { kind: NodeKind::For(each), .. } => &mut each.over,
            _ => return,
        };
        if let Some([n]) = domain
            .arguments_of("numtheory.divisor_set")
            .filter(|n| n.len() == 1 && facts.shows_gap(&n[0], None, 1, sorts))
        {
            *domain = call(".divisors", vec![n.clone()], domain.span);
        }
    });
}

/// Takes out the calls that deal with a kind of value that the program cannot make.
fn drop_idle_calls(statements: &mut [Node], has_inexact_or_symbols: bool) {
    let has_series =
        mention_any(statements, &["maxima.taylor", "maple_algebra.maple_series", "maple_algebra.taylor", ".O"])
            || statements
                .iter()
                .any(|it| it.contains(|node| node.as_name().is_some_and(|own| own.starts_with("gfun."))));
    let (has_forms, has_equations) = (may_have_forms(statements), mention_any(statements, &[EQUATION]));
    let mut drop_idle = |node: &mut Node| {
        let span = node.span;
        *node = match node.as_call() {
            Some(("compat.without_order", [value]) | ("maple_algebra.to_order", [_, value])) if !has_series => {
                value.clone()
            }
            Some(("maxima.maxima_expand", [value])) if !has_series => {
                call("compat.expanded", vec![value.clone()], span)
            }
            Some((BARE, [value])) if !has_forms => value.clone(),
            Some(("compat.decided" | "compat.is_true" | "maxima.maxima_is", [value])) if !has_equations => {
                value.clone()
            }
            _ if !has_inexact_or_symbols && let Some(plain) = plain_comparison(node, |_| true) => plain,
            _ => return,
        };
    };
    statements.iter_mut().for_each(|statement| statement.rewrite(&mut drop_idle));
}

/// Ser's `=` or `<>`, in place of a comparison of two values that can be written in only one way.
fn plain_comparison(node: &Node, is_plain: impl Fn(&Node) -> bool) -> Option<Node> {
    let (comparison, left, right) = match (&node.kind, node.as_call()) {
        (NodeKind::Not(inner), _) => inner.as_equation().map(|(left, right)| (Comparison::NotEqual, left, right))?,
        (_, Some((function, [left, right]))) if is_plain(left) && is_plain(right) => match function {
            SAME_FORM | IDENTICAL | "maxima.equal" => (Comparison::Equal, left, right),
            "maxima.notequal" => (Comparison::NotEqual, left, right),
            _ => return None,
        },
        _ => return None,
    };
    Some(compare(comparison, left.clone(), right.clone()))
}

fn may_give_equation(node: &Node) -> bool {
    scope::function(node).is_some_and(|(_, body)| body.mentions(EQUATION))
}

fn may_have_symbols(statements: &[Node]) -> bool {
    let is_symbolic = |node: &Node| {
        matches!(node.kind, NodeKind::Symbols(_))
            || node.as_name().is_some_and(|name| matches!(&**name, EQUATION | QUOTED | ".sqrt" | ".pi"))
    };
    // x and z are symbols without being declared.
    statements.iter().any(|statement| statement.contains(is_symbolic))
        || statements.iter().flat_map(scope::uses).any(|used| matches!(&*used.name, "x" | "z"))
}

fn may_have_other_wholes(statements: &[Node]) -> bool {
    let makes_one =
        |name: &str| name.starts_with("maple_arrays.") || matches!(name, TABLE | "maple.cat" | "compat.sprintf");
    let keeps_one = |node: &Node| {
        let uses_up = match node.as_call() {
            Some((function, _)) => is_library(function) && !matches!(function, OPERANDS | ELEMENTS | "maple.nops"),
            None => matches!(node.kind, NodeKind::Compare(..) | NodeKind::For(_) | NodeKind::Index(..)),
        };
        let mut found = false;
        node.each_child(&mut |part| match &part.kind {
            // `convert(v, string)` makes a text.
            NodeKind::Text(word) => found |= !uses_up || &**word == "string",
            NodeKind::Range(..) => found |= !uses_up,
            _ => {}
        });
        found
    };
    let is_other = |node: &Node| node.as_name().is_some_and(|name| makes_one(name)) || keeps_one(node);
    statements.iter().any(|statement| statement.contains(is_other))
}

struct CallSite<'a> {
    facts: &'a Facts,
    sorts: &'a Sorts,
    /// Whether the program may have expressions, which Maple takes apart as it does lists.
    has_symbols: bool,
    /// Whether it may have texts, tables or ranges as values, which Maple takes apart in ways of their own.
    has_other_wholes: bool,
    /// Whether a test may give an equation, which Ser's `filter` does not decide.
    has_equations: bool,
    formulas: &'a Formulas,
}

impl CallSite<'_> {
    fn is(&self, node: &Node, sort: Sort) -> bool {
        self.facts.sort(node, self.sorts).or(sort) == sort
    }

    fn is_at_least(&self, node: &Node, least: i64) -> bool {
        self.facts.shows_gap(node, None, least, self.sorts)
    }

    fn is_natural(&self, node: &Node) -> bool {
        self.is(node, Sort::Integer) && self.is_at_least(node, 0)
    }

    fn has_items(&self, node: &Node) -> bool {
        let nothing_else_has = !self.has_symbols && !self.has_other_wholes;
        self.is(node, Sort::List) || self.is(node, Sort::Set) || nothing_else_has && !self.is(node, Sort::Rational)
    }

    fn are_numbers(&self, nodes: &[Node]) -> bool {
        !nodes.iter().any(|node| self.facts.is_collection(node, self.sorts))
            && (!self.has_symbols || nodes.iter().any(|node| self.is(node, Sort::Rational)))
    }

    /// The conventions part only where k <= n < 0.
    fn binomials_agree(&self, n: &Node, k: &Node) -> bool {
        let mut apart = self.facts.clone();
        apart.assume_order(k, n, false, self.sorts);
        apart.assume_order(n, &integer(0, n.span), true, self.sorts);
        apart.is_impossible()
    }

    fn plainer(&self, node: &mut Node) -> Option<Node> {
        let span = node.span;
        if let Some(plain) = plain_comparison(node, |side| self.is(side, Sort::Rational)) {
            return Some(plain);
        }
        let (function, arguments) = node.as_call()?;
        let is_spliced = |argument: &Node| argument.arguments_of(ITEMS).is_some();
        let are_natural = |a, m| self.is_natural(a) && self.is_at_least(m, 1);
        if let Some(plain) = self.formulas.plainer(function, arguments, self.facts, self.sorts) {
            return Some(Node::new(plain.into_kind(), span));
        }
        let plain = match (function, arguments) {
            ("compat.lprint", _) => PRINT,
            _ if arguments.iter().any(is_spliced) => return None,
            (MAPLE_SUM | MAPLE_PRODUCT, _) => {
                let (term, _, range) = node.as_binder()?;
                let (from, to) = range.as_range()?;
                // Maple finds a formula for a polynomial times a power.
                let has_no_formula =
                    || term.contains(|part| matches!(part.kind, NodeKind::Call(..) | NodeKind::Factorial(_)));
                let agrees = match to.is_name(INFINITY) {
                    true => function == MAPLE_PRODUCT || has_no_formula(),
                    false => self.facts.shows_gap(to, Some(from), -1, self.sorts),
                };
                agrees.then_some(if function == MAPLE_SUM { SUM } else { PRODUCT })?
            }
            ("maple.maple_binomial" | "maxima.maxima_binomial", [n, k]) if self.binomials_agree(n, k) => ".binomial",
            ("maple.modp", [a, m]) if self.is(a, Sort::Integer) && self.is_at_least(m, 1) => ".mod",
            ("maxima.maxima_mod", [_, m]) if self.is_at_least(m, 1) => ".mod",
            ("maple.irem", [a, m]) if are_natural(a, m) => ".mod",
            ("maple.iquo", [a, m]) if are_natural(a, m) => {
                return Some(call(".floor", vec![multiply(a.clone(), true, m.clone())], span));
            }
            ("maple.maple_min" | "maxima.maxima_min", [_, _, ..]) if self.are_numbers(arguments) => ".min",
            ("maple.maple_max" | "maxima.maxima_max", [_, _, ..]) if self.are_numbers(arguments) => ".max",
            ("maxima.maxima_num", [v]) if self.is(v, Sort::Rational) => ".numer",
            ("maxima.maxima_denom", [v]) if self.is(v, Sort::Rational) => ".denom",
            ("maxima.maxima_first", [items]) if self.has_items(items) => ".first",
            ("maxima.maxima_last", [items]) if self.has_items(items) => ".last",
            ("maple.igcd", [_, ..]) => ".gcd",
            ("maple.ilcm", [_, ..]) => ".lcm",
            ("compat.any_stirling1", [n, k]) if self.is_natural(n) && self.is(k, Sort::Integer) => ".stirling1",
            ("compat.any_stirling2", [n, k]) if self.is_natural(n) && self.is(k, Sort::Integer) => ".stirling2",
            ("maxima.maxima_totient", [n]) if self.is_at_least(n, 1) => ".totient",
            ("numtheory.maple_sigma", [n, ..]) if self.is_at_least(n, 1) => ".sigma",
            ("numtheory.phi", [n]) if self.is_at_least(n, 1) => ".totient",
            ("numtheory.isprime", [n]) if self.is_natural(n) => ".is_prime",
            ("combinat.numbpart", [n]) if self.is_at_least(n, 0) => ".partitions",
            (OPERANDS | ELEMENTS, [items]) if self.has_items(items) => return Some(items.clone()),
            ("maxima.listed", [items]) if self.is(items, Sort::List) => return Some(items.clone()),
            ("maple.nops" | "maple.numelems" | "maxima.maxima_length", [items]) if self.has_items(items) => ".len",
            ("maple.op", [place, items])
                if self.is(items, Sort::List) && self.is(place, Sort::Integer) && self.is_at_least(place, 1) =>
            {
                return Some(index(items.clone(), vec![place.clone()], span));
            }
            ("maple.maple_map" | "maxima.maxima_map", [_, items]) if self.is(items, Sort::List) => ".map",
            ("maple.select", [_, items]) if self.is(items, Sort::List) && !self.has_equations => ".filter",
            (".factorial", [n]) if self.is(n, Sort::Rational) => {
                return Some(Node::new(NodeKind::Factorial(n.clone().into()), span));
            }
            ("maple.maple_sort", [items]) if self.is(items, Sort::List) && !self.has_symbols => ".sort",
            _ => return None,
        };
        let NodeKind::Call(_, arguments) = &mut node.kind else { return None };
        Some(call(plain, std::mem::take(arguments), span))
    }
}
