//! Walks a program with the [`Facts`] of each place. It starts by assuming the best of every variable, parameter
//! and result, and walks again until what it meets no longer contradicts that.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::facts::{Facts, Sort, Sorts};
use crate::budget::with_stack;
use crate::syntax::build::{integer, name};
use crate::syntax::lower::library::{INFINITY, ITEMS, MAPLE_PRODUCT, MAPLE_SUM, STORE};
use crate::syntax::lower::scope::{self, NameSet};
use crate::syntax::tree::{Node, NodeKind, Parameter};

/// After so many walks, nothing is assumed any more.
const MAX_WALKS: usize = 12;

pub(super) type Visitor<'a> = &'a mut dyn FnMut(&mut Node, &Facts, &Sorts);

#[derive(Default)]
struct Inference {
    sorts: Sorts,
    /// For the functions with one rule that are only ever called by name.
    parameters: FxHashMap<Rc<str>, Vec<Sort>>,
    /// The arguments of the top-level base cases of functions of one argument.
    cases: FxHashMap<Rc<str>, Vec<Node>>,
    has_changed: bool,
}

/// Visits each node after its children.
pub(super) fn visit_with_facts(statements: &mut [Node], visit: Visitor) {
    let mut inference = Inference::of(statements);
    for _ in 0..MAX_WALKS {
        inference.has_changed = false;
        statements.iter_mut().for_each(|statement| inference.walk(statement, &Facts::default(), &mut |_, _, _| {}));
        if !inference.has_changed {
            return statements.iter_mut().for_each(|statement| inference.walk(statement, &Facts::default(), visit));
        }
    }
}

fn widen(sort: &mut Sort, seen: Sort, has_changed: &mut bool) {
    *has_changed |= std::mem::replace(sort, sort.or(seen)) != *sort;
}

impl Inference {
    fn of(statements: &[Node]) -> Self {
        let mut inference = Self::default();
        let (mut escaping, mut called) = (NameSet::new(), NameSet::new());
        let mut last_rule = None;
        for statement in statements {
            // A base case covers the rule only if nothing can run between the two.
            match &statement.kind {
                NodeKind::Define(rule) if rule.is_rule() => last_rule = Some(&rule.name),
                NodeKind::Define(case)
                    if let [Parameter::Value(at)] = &case.parameters[..]
                        && last_rule == Some(&case.name)
                        && at.as_integer().is_some() =>
                {
                    inference.cases.entry(case.name.text.clone()).or_default().push(at.clone());
                }
                _ => last_rule = None,
            }
            let mut heads = rustc_hash::FxHashSet::default();
            statement.walk(&mut |node| {
                match &node.kind {
                    NodeKind::Call(head, _) => _ = heads.insert(std::ptr::from_ref(&**head)),
                    NodeKind::Name(own) if heads.contains(&std::ptr::from_ref(node)) => _ = called.insert(own.clone()),
                    NodeKind::Name(own) => _ = escaping.insert(own.clone()),
                    NodeKind::Symbols(names) => escaping.extend(names.iter().map(|own| own.text.clone())),
                    NodeKind::Define(rule) if rule.is_rule() => {
                        let sorts = vec![Sort::Never; rule.parameters.len()];
                        let is_plain =
                            rule.parameters.iter().all(|parameter| matches!(parameter, Parameter::Required(_)));
                        if inference.parameters.insert(rule.name.text.clone(), sorts).is_some() || !is_plain {
                            escaping.insert(rule.name.text.clone());
                        }
                    }
                    _ => {}
                }
                true
            });
        }
        let functions: Vec<_> = inference.parameters.keys().cloned().collect();
        inference
            .sorts
            .variables
            .extend(functions.into_iter().chain(["x".into(), "z".into()]).map(|own| (own, Sort::Anything)));
        // What the top level never reaches is there for someone else to call, with anything.
        let reached = scope::Reached::of(statements);
        inference.parameters.retain(|own, _| !escaping.contains(own) && called.contains(own) && reached.has(own));
        inference.sorts.results = inference.parameters.keys().map(|own| (own.clone(), Sort::Never)).collect();
        inference
    }

    fn assigned(&mut self, variable: &Rc<str>, sort: Sort) {
        widen(self.sorts.variables.entry(variable.clone()).or_insert(Sort::Never), sort, &mut self.has_changed);
    }

    fn returned(&mut self, function: &str, sort: Sort) {
        self.sorts.results.get_mut(function).into_iter().for_each(|result| widen(result, sort, &mut self.has_changed));
    }

    fn walk(&mut self, node: &mut Node, facts: &Facts, visit: Visitor) {
        with_stack(|| self.walk_children(node, facts, visit));
        self.learn(node, facts);
        visit(node, facts, &self.sorts);
    }

    fn counting(&self, variable: &Rc<str>, domain: &Node, step: Option<&Node>, facts: &Facts) -> Facts {
        let items =
            facts.sort_of_items(domain, &self.sorts).or(step.map_or(Sort::Never, |step| facts.sort(step, &self.sorts)));
        let mut inner = facts.clone();
        inner.bind(variable, Some(items));
        if domain.arguments_of("numtheory.divisor_set").or(domain.arguments_of(".divisors")).is_some() {
            inner.assume_order(&integer(1, domain.span), &name(variable, domain.span), false, &self.sorts);
        }
        if let Some((from, to)) = domain.as_range().filter(|_| !domain.mentions(variable)) {
            let index = name(variable, domain.span);
            let bounds = match step.map_or(Some(1), Node::as_integer) {
                Some(0..) => vec![(from, &index), (&index, to)],
                Some(_) => vec![(to, &index), (&index, from)],
                None => Vec::new(),
            };
            bounds.into_iter().for_each(|(low, high)| inner.assume_order(low, high, false, &self.sorts));
        }
        inner
    }

    fn walk_children(&mut self, node: &mut Node, facts: &Facts, visit: Visitor) {
        if matches!(node.kind, NodeKind::Name(_) | NodeKind::Number(_)) {
            return;
        }
        if let Some((_, variable, domain)) = node.as_binder() {
            let (function, parts) = node.as_call().expect("a binder is a call");
            let is_in_order =
                |(from, to): (&Node, &Node)| to.is_name(INFINITY) || facts.shows_gap(to, Some(from), -1, &self.sorts);
            let mut inner = self.counting(variable, domain, parts.get(2), facts);
            // Over a reversed range, the index of Maple's `sum` runs outside its bounds.
            if matches!(function, MAPLE_SUM | MAPLE_PRODUCT) && !domain.as_range().is_some_and(is_in_order) {
                inner = facts.clone();
                inner.bind(variable, Some(facts.sort_of_items(domain, &self.sorts)));
            }
            let (body, domain) = node.binder_parts();
            self.walk(domain, facts, visit);
            self.walk(body, &inner, visit);
            if let NodeKind::Call(_, parts) = &mut node.kind {
                parts[2..].iter_mut().for_each(|step| self.walk(step, facts, visit));
            }
            return;
        }
        let mut inner = if scope::function(node).is_some() { self.entering(node, facts) } else { facts.clone() };
        match &mut node.kind {
            NodeKind::If(branches, otherwise) => {
                for (condition, result) in branches {
                    self.walk(condition, &inner, visit);
                    let mut taken = inner.clone();
                    taken.assume(condition, true, &self.sorts);
                    self.walk(result, &taken, visit);
                    inner.assume(condition, false, &self.sorts);
                }
                otherwise.iter_mut().for_each(|result| self.walk(result, &inner, visit));
            }
            NodeKind::Block(statements) => {
                for statement in statements {
                    self.walk(statement, &inner, visit);
                    let NodeKind::If(branches, None) = &statement.kind else { continue };
                    let leaves = |(_, result): &&(Node, Node)| {
                        matches!(result.kind, NodeKind::Return(_) | NodeKind::Break | NodeKind::Continue)
                    };
                    branches
                        .iter()
                        .take_while(leaves)
                        .for_each(|(condition, _)| inner.assume(condition, false, &self.sorts));
                }
            }
            NodeKind::For(each) => {
                let body_facts = self.counting(&each.variable.text, &each.over, each.step.as_ref(), facts);
                self.assigned(
                    &each.variable.text,
                    body_facts.sort(&name(&each.variable.text, each.variable.span), &self.sorts),
                );
                [&mut each.over].into_iter().chain(&mut each.step).for_each(|part| self.walk(part, facts, visit));
                // A closure may read the variable after it has moved on.
                let is_steady = !scope::assigned(&each.body).contains(&each.variable.text)
                    && !each.body.contains(|part| matches!(part.kind, NodeKind::Define(_)));
                self.walk(&mut each.body, if is_steady { &body_facts } else { facts }, visit);
            }
            _ => node.each_child_mut(&mut |child| self.walk(child, &inner, visit)),
        }
        if let NodeKind::Define(definition) = &node.kind {
            let result = self.sort_of_result(&definition.body, &inner);
            self.returned(&definition.name.text, result);
        }
    }

    fn sort_of_result(&self, body: &Node, facts: &Facts) -> Sort {
        let mut result = facts.sort(body, &self.sorts);
        body.walk(&mut |part| {
            let returned = match &part.kind {
                NodeKind::Return(Some(value)) => facts.sort(value, &self.sorts),
                NodeKind::Return(None) => Sort::Anything,
                // Out here, nothing is known of the index on which such a value may depend.
                _ if part.as_binder().is_some() && part.contains(|inner| matches!(inner.kind, NodeKind::Return(_))) => {
                    Sort::Anything
                }
                _ => Sort::Never,
            };
            result = result.or(returned);
            scope::function(part).is_none() && part.as_binder().is_none()
        });
        result
    }

    fn entering(&mut self, function: &Node, facts: &Facts) -> Facts {
        let (parameters, body) = scope::function(function).expect("a function");
        let own = if let NodeKind::Define(definition) = &function.kind { Some(&definition.name.text) } else { None };
        let sorts = own.and_then(|own| self.parameters.get(own)).cloned().unwrap_or_default();
        let mut changed = NameSet::new();
        body.walk(&mut |part| {
            changed.extend(scope::function(part).into_iter().flat_map(|(_, inner)| scope::assigned(inner)));
            true
        });
        changed.extend(scope::assigned(body));
        let mut inner = facts.clone();
        scope::locals(parameters, body).iter().for_each(|local| inner.bind(local, None));
        for (place, parameter) in
            parameters.iter().enumerate().filter_map(|(place, parameter)| Some((place, parameter.name()?)))
        {
            let sort = sorts.get(place).copied().unwrap_or(Sort::Anything);
            if changed.contains(&parameter.text) {
                self.assigned(&parameter.text, sort);
            } else {
                inner.bind(&parameter.text, Some(sort));
                let cases = own.and_then(|own| self.cases.get(own)).filter(|_| parameters.len() == 1);
                cases
                    .into_iter()
                    .flatten()
                    .for_each(|at| inner.assume_different(&name(&parameter.text, at.span), at, &self.sorts));
            }
        }
        inner
    }

    fn learn(&mut self, node: &Node, facts: &Facts) {
        match &node.kind {
            NodeKind::Symbols(names) => names.iter().for_each(|own| self.assigned(&own.text, Sort::Anything)),
            NodeKind::Assign(target, value) => match &target.kind {
                NodeKind::Name(variable) => self.assigned(variable, facts.best_sort(value, &self.sorts)),
                NodeKind::Index(..) => {}
                _ => scope::assigned(node).iter().for_each(|variable| self.assigned(variable, Sort::Anything)),
            },
            NodeKind::Call(head, arguments) if head.is_name(STORE) => {
                arguments[0].as_name().into_iter().for_each(|own| self.returned(own, Sort::Anything))
            }
            NodeKind::Call(head, arguments) => {
                let Some(sorts) = head.as_name().and_then(|own| self.parameters.get_mut(own)) else { return };
                let is_aligned = arguments.len() == sorts.len()
                    && arguments.iter().all(|argument| argument.arguments_of(ITEMS).is_none());
                for (place, sort) in sorts.iter_mut().enumerate() {
                    let seen =
                        if is_aligned { facts.best_sort(&arguments[place], &self.sorts) } else { Sort::Anything };
                    widen(sort, seen, &mut self.has_changed);
                }
            }
            _ => {}
        }
    }
}
