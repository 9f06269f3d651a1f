//! Maxima's scope is dynamic: a function sees its caller's variables. Here those become parameters.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::library::refusal;
use super::super::scope::{self, Bound, NameSet, Reached};
use crate::budget::with_stack;
use crate::syntax::build::name;
use crate::syntax::form;
use crate::syntax::tree::{Node, NodeKind};

/// The names that a construct binds, and the parts of it in which they are bound.
pub(super) fn binding(node: &Node) -> Option<(Vec<Rc<str>>, Vec<&Node>)> {
    let names = |declared: &[Node]| {
        let first_name = |node: &Node| match &node.kind {
            NodeKind::Assign(target, _) => target.as_name().cloned(),
            NodeKind::List(rest) => rest.first().and_then(Node::as_name).cloned(),
            _ => node.as_name().cloned(),
        };
        declared.iter().filter_map(first_name).collect()
    };
    Some(match node.as_call()? {
        (form::DEFINE, [Node { kind: NodeKind::Call(_, parameters) | NodeKind::Index(_, parameters), .. }, body]) => {
            (names(parameters), vec![body])
        }
        ("block" | "lambda", [Node { kind: NodeKind::List(locals), .. }, body @ ..]) => {
            (names(locals), body.iter().collect())
        }
        ("sum" | "product" | "prod" | "lsum" | "makelist", [body, variable, _, ..]) => {
            (names(std::slice::from_ref(variable)), vec![body])
        }
        ("create_list", [body, ranges @ ..]) => (
            super::calls::ranges(ranges)?.iter().filter_map(|(variable, _)| variable.as_name().cloned()).collect(),
            vec![body],
        ),
        (form::LOOP, clauses) => {
            let is_inside = |clause: &&Node| {
                clause.as_call().is_some_and(|(word, _)| !matches!(word, "for" | "from" | "in" | "by"))
            };
            (names(clauses.first()?.arguments_of("for")?), clauses.iter().filter(is_inside).collect())
        }
        _ => return None,
    })
}

/// Visits each node that is evaluated, with the names bound around it.
fn walk<'a>(node: &'a Node, bound: &mut Bound, visit: &mut dyn FnMut(&'a Node, &Bound)) {
    visit(node, bound);
    let Some((names, inside)) = binding(node) else {
        return match &node.kind {
            NodeKind::Call(head, arguments) if head.as_name().is_some() => {
                with_stack(|| arguments.iter().for_each(|argument| walk(argument, bound, visit)))
            }
            _ => node.each_child(&mut |child| walk(child, bound, visit)),
        };
    };
    let (head, parts) = node.as_call().expect("a binding is a call");
    let mut skipped = inside.iter().peekable();
    for (place, part) in parts.iter().enumerate() {
        match &part.kind {
            _ if skipped.next_if(|inner| std::ptr::eq(**inner, part)).is_some() => {}
            _ if head == form::DEFINE || part.arguments_of("for").is_some() => {}
            NodeKind::List(locals) if place == 0 => locals.iter().for_each(|local| {
                if let NodeKind::Assign(_, first_value) = &local.kind {
                    with_stack(|| walk(first_value, bound, visit));
                }
            }),
            NodeKind::Name(own) if names.contains(own) && (place == 1 || head == "create_list") => {}
            _ => with_stack(|| walk(part, bound, visit)),
        }
    }
    bound.enter(&names);
    with_stack(|| inside.iter().for_each(|part| walk(part, bound, visit)));
    bound.leave(&names);
}

/// The variables that a piece of code uses without binding them.
pub(super) fn free_variables(node: &Node) -> NameSet {
    let mut free = NameSet::new();
    walk(node, &mut Bound::default(), &mut |node, bound| {
        free.extend(node.as_name().filter(|name| !bound.has(name)).cloned())
    });
    free
}

/// The name in `f(...)` or `f[...]`.
pub(super) fn head_of(node: &Node) -> Option<&Rc<str>> {
    if let NodeKind::Call(head, _) | NodeKind::Index(head, _) = &node.kind { head.as_name() } else { None }
}

/// The functions and arrays, each with its definition.
type Definitions<'a> = Vec<(Rc<str>, &'a Node)>;
type Taken = FxHashMap<Rc<str>, NameSet>;

/// The variables that a node's callee may take from its caller.
fn taken_by<'a>(node: &Node, taken: &'a Taken) -> impl Iterator<Item = &'a Rc<str>> + use<'a> {
    head_of(node).and_then(|callee| taken.get(callee)).into_iter().flatten()
}

/// What each function, with those that it calls, may take from a caller.
fn taken_variables(statements: &[Node]) -> (Definitions<'_>, Taken) {
    let mut definitions = Definitions::new();
    let mut ever_bound = NameSet::new();
    for statement in statements {
        statement.walk(&mut |node| {
            ever_bound.extend(binding(node).into_iter().flat_map(|(names, _)| names));
            let function = node.arguments_of(form::DEFINE).and_then(|parts| head_of(&parts[0]));
            definitions.extend(function.map(|function| (function.clone(), node)));
            true
        });
    }
    // The name of a function stands for that function, also where a parameter has it too.
    definitions.iter().for_each(|(function, _)| _ = ever_bound.remove(function));
    let mut taken = Taken::default();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        // Both ways, since callees may come before their callers or after them.
        for (function, definition) in definitions.iter().chain(definitions.iter().rev()) {
            let mut found = NameSet::new();
            walk(definition, &mut Bound::default(), &mut |node, bound| {
                let used = node.as_name().into_iter().chain(taken_by(node, &taken));
                found.extend(used.filter(|name| ever_bound.contains(*name) && !bound.has(name)).cloned());
            });
            let known = taken.entry(function.clone()).or_default();
            has_grown |= !found.is_subset(known);
            known.extend(found);
        }
    }
    (definitions, taken)
}

/// What each function does take from a caller, and the functions that cannot be given that as parameters.
fn plan(statements: &[Node]) -> (Taken, NameSet) {
    let (definitions, mut taken) = taken_variables(statements);
    let (mut dynamic, mut awkward) = (NameSet::new(), NameSet::new());
    for statement in statements {
        walk(statement, &mut Bound::default(), &mut |node, bound| {
            dynamic.extend(taken_by(node, &taken).filter(|name| bound.has(name)).cloned());
            awkward.extend(node.as_name().filter(|name| !bound.has(name)).cloned());
        });
    }
    taken.values_mut().for_each(|names| names.retain(|name| dynamic.contains(name)));
    taken.retain(|_, names| !names.is_empty());
    // An array, a function that is handed on, and one that assigns such a variable cannot take it as a parameter.
    let assigns = |(function, definition): &&(Rc<str>, &Node)| {
        taken.get(function).is_some_and(|names| !names.is_disjoint(&scope::assigned(definition)))
    };
    awkward.extend(definitions.iter().filter(assigns).map(|(function, _)| function.clone()));
    awkward.retain(|function| taken.contains_key(function));
    (taken, awkward)
}

pub(super) fn pass_dynamic_variables(statements: &mut [Node], reached: &Reached) {
    let (mut taken, mut awkward) = plan(statements);
    if awkward.iter().any(|function| reached.has(function)) {
        // A function that is never called must not have the others refused, so it gives way.
        for unreached in statements.iter_mut().filter(|statement| !reached.includes(statement)) {
            unreached.rewrite(&mut |node| {
                if let NodeKind::Call(head, parts) = &mut node.kind
                    && head.is_name(form::DEFINE)
                    && taken.keys().any(|function| parts[1].mentions(function))
                {
                    parts[1] = refusal("dynamic scope in this function", parts[1].span);
                }
            });
        }
        (taken, awkward) = plan(&reached.among(statements));
    }
    for statement in statements.iter_mut().filter(|_| !taken.is_empty()) {
        statement.rewrite(&mut |node| {
            let Some((function, names)) = head_of(node).and_then(|callee| taken.get_key_value(callee)) else { return };
            let span = node.span;
            match &mut node.kind {
                NodeKind::Call(_, arguments) if !awkward.contains(function) => {
                    drop(arguments.splice(0..0, names.iter().map(|variable| name(variable, span))))
                }
                _ => {
                    let variable = names.first().expect("not empty");
                    *node =
                        refusal(&format!("`{function}` taking `{variable}` from its caller, by dynamic scope,"), span);
                }
            }
        });
    }
}
