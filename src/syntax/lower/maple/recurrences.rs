//! `f := rectoproc({a(n) = ..., a(0) = ...}, a(n))`, where it is plain enough to be written as base cases and a rule.

use super::super::names::rename;
use super::MapleFront;
use super::survey::last_name;
use crate::syntax::build::{assign, call, declared, name, unquoted};
use crate::syntax::form;
use crate::syntax::tree::{Node, NodeKind, Parameter};

impl MapleFront<'_, '_> {
    pub(super) fn recurrence_as_definitions(&mut self, statement: &Node) -> Option<Vec<Node>> {
        let NodeKind::Assign(target, value) = &statement.kind else { return None };
        let NodeKind::Call(head, arguments) = &value.kind else { return None };
        let (own, [equations, term, options @ ..]) = (target.as_name()?, arguments.as_slice()) else { return None };
        let (unknown, [variable]) = term.as_call()? else { return None };
        let variable = variable.as_name()?;
        if &**last_name(head)? != "rectoproc" || !options.iter().all(|option| unquoted(option).is_name("remember")) {
            return None;
        }
        let (mut rules, mut cases) = (Vec::new(), Vec::new());
        for equation in equations.arguments_of(form::SET)? {
            let (left, right) = equation.as_equation()?;
            match left.arguments_of(unknown)? {
                [at] if at.is_name(variable) && looks_only_back(right, unknown, variable) => rules.push(right),
                [at] if at.as_integer().is_some() && !right.mentions(unknown) => cases.push((at, right)),
                _ => return None,
            }
        }
        let [rule] = rules[..] else { return None };
        if rule.contains(|part| {
            part.as_name()
                .is_some_and(|name| self.survey.globals.contains(name) && &**name != unknown && name != variable)
        }) {
            return None;
        }
        let span = statement.span;
        let mut body = rule.clone();
        rename(&mut body, unknown, own);
        let body = Node::new(NodeKind::Block(vec![call(form::OPTION, vec![name("remember", span)], span), body]), span);
        let procedure =
            Node::new(NodeKind::Lambda(vec![Parameter::Required(declared(variable, span))], body.into()), span);
        let cases = cases.into_iter().map(|(at, value)| assign(call(own, vec![at.clone()], span), value.clone()));
        self.assigned.insert(own.clone());
        let definitions = [assign((**target).clone(), procedure)]
            .into_iter()
            .chain(cases)
            .map(|definition| self.value(&definition))
            .collect();
        Some(definitions)
    }
}

/// Whether every use of the unknown is `a(n - c)` with a positive c.
fn looks_only_back(right: &Node, unknown: &str, variable: &str) -> bool {
    let is_earlier = |at: &Node| match &at.kind {
        NodeKind::Sum(terms) => {
            matches!(&terms[..], [n, c] if n.node.is_name(variable) && c.inverted && c.node.as_integer() > Some(0))
        }
        _ => false,
    };
    !right.contains(|part| part.arguments_of(unknown).is_some_and(|at| !matches!(at, [at] if is_earlier(at))))
}
