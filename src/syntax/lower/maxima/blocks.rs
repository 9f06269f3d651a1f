//! Maxima's functions, blocks and loops: the variables that they bind, and where `return` goes.

use std::cell::LazyCell;
use std::rc::Rc;

use super::super::library::{CARRY_OVER, NOT_SUPPORTED, quoted, refusal};
use super::super::loops::Clauses;
use super::super::names::spelling;
use super::super::scope::{self, NameSet};
use super::{Enclosing, Exit, MaximaFront, Want, scoping, unshared};
use crate::syntax::build::{apply, assign, block, call, declared, name};
use crate::syntax::tree::{Node, NodeKind, Parameter};
use crate::syntax::{Span, form};

impl MaximaFront<'_, '_> {
    /// Lowers with some names bound as they are spelled.
    pub(super) fn binding<T>(&mut self, names: &[Rc<str>], lower: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.bound.len();
        self.bound.extend(names.iter().map(|own| (own.clone(), spelling(own))));
        let result = lower(self);
        self.bound.truncate(outside);
        result
    }

    /// Binds the variable of a block or a loop. Those have no scope in Ser, so a name that is in use gives way.
    fn localise(&mut self, own: &Rc<str>) {
        let is_in_use = self.local(own).is_some()
            || self.frame.free.contains(own)
            || self.bound.is_empty() && self.context.surroundings.is_open;
        let spelled =
            if is_in_use { self.context.names.fresh(&format!("{}_local", spelling(own))) } else { spelling(own) };
        self.frame.locals.insert(spelled.clone());
        self.bound.push((own.clone(), spelled));
    }

    pub(super) fn function(
        &mut self,
        patterns: &[Node],
        whole: &Node,
        lower: impl FnOnce(&mut Self) -> Vec<Node>,
    ) -> Node {
        let span = whole.span;
        let parameter = |pattern: &Node| {
            let own = |node: &Node| node.as_name().map(|own| declared(&spelling(own), node.span));
            if let NodeKind::List(rest) = &pattern.kind {
                own(rest.first()?).map(Parameter::Rest)
            } else {
                own(pattern).map(Parameter::Required)
            }
        };
        let Some(parameters) = patterns.iter().map(parameter).collect::<Option<Vec<_>>>() else {
            return refusal("a parameter that is not a name", span);
        };
        if !scope::are_in_order(&parameters) {
            return refusal("a parameter after the one in brackets", span);
        }
        let names = scoping::binding(whole).filter(|_| !patterns.is_empty()).map_or(Vec::new(), |(names, _)| names);
        let frame = Enclosing {
            free: scoping::free_variables(whole),
            locals: scope::parameter_names(&parameters).collect(),
            exit: Exit::Function,
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let mut statements = self.binding(&names, lower);
        let edited = assigned_within(std::slice::from_ref(whole), |is_item| is_item);
        let shared = names.iter().filter(|own| edited.contains(*own));
        statements.splice(0..0, shared.map(|own| unshared(name(&spelling(own), patterns[0].span))));
        let locals = std::mem::replace(&mut self.frame, outer).locals;
        let assigned: NameSet = statements.iter().flat_map(scope::assigned).collect();
        let start = span.before();
        let global = assigned.difference(&locals).map(|own| declared(own, start)).collect();
        let locals = locals.iter().map(|own| name(own, start)).collect();
        let extent = statements.iter().map(|statement| statement.span).reduce(Span::to).unwrap_or(span);
        statements.splice(0..0, [call(form::LOCAL, locals, start), Node::new(NodeKind::Global(global), start)]);
        Node::new(NodeKind::Lambda(parameters, Node::new(NodeKind::Block(statements), extent).into()), span)
    }

    pub(super) fn definition(&mut self, whole: &Node, head: &Node, body: &Node) -> Node {
        let (NodeKind::Call(own, patterns) | NodeKind::Index(own, patterns), Some(own_name)) =
            (&head.kind, scoping::head_of(head))
        else {
            let what = if head.as_name().is_some() {
                "`:=` after a name, where `:` assigns,"
            } else {
                "this kind of definition"
            };
            return refusal(what, head.span);
        };
        if head.arguments_of(NOT_SUPPORTED).is_some() {
            return head.clone();
        }
        let mut function = self.function(patterns, whole, |front| match body.arguments_of("block") {
            Some(parts) => front.block_statements(parts, Want::Value),
            None => vec![front.value(body)],
        });
        if matches!(head.kind, NodeKind::Call(..)) {
            return assign(name(&self.survey.functions[own_name], own.span), function);
        }
        let span = whole.span;
        if let NodeKind::Lambda(_, body) = &mut function.kind
            && let NodeKind::Block(statements) = &mut body.kind
        {
            statements.insert(0, call(form::OPTION, vec![name("remember", span)], span));
        }
        let array = name(&self.survey.arrays[own_name], own.span);
        let definition = assign(array.clone(), function);
        self.ruled.insert(own_name.clone());
        if !self.filled.contains(own_name) && !self.context.surroundings.has(&self.survey.arrays[own_name]) {
            return definition;
        }
        // An array keeps its values when it is given a new rule.
        let old = name(&self.context.names.temporary("old"), span);
        block(vec![assign(old.clone(), array.clone()), definition, call(CARRY_OVER, vec![array, old], span)], span)
    }

    fn block_statements(&mut self, parts: &[Node], want: Want) -> Vec<Node> {
        let outside = self.bound.len();
        let (mut statements, mut body) = (Vec::new(), parts);
        if let [Node { kind: NodeKind::List(locals), .. }, rest @ ..] = parts {
            body = rest;
            let first_value = |local: &Node| match &local.kind {
                NodeKind::Assign(target, value) => {
                    let own = target.as_name()?;
                    let value =
                        if let Some(old) = value.as_name() { self.copy(own, old, value) } else { self.value(value) };
                    Some((own.clone(), Some(value), local.span))
                }
                _ => Some((local.as_name()?.clone(), None, local.span)),
            };
            let locals: Vec<_> = locals.iter().filter_map(first_value).collect();
            let assigned = assigned_within(body, |_| true);
            let free = LazyCell::new(|| body.iter().flat_map(scoping::free_variables).collect::<NameSet>());
            for (own, value, span) in locals {
                let is_assigned = assigned.contains(&own);
                let hides_a_value = !is_assigned && self.is_variable(&own) && free.contains(&own);
                let value = value.or_else(|| hides_a_value.then(|| quoted(&spelling(&own), span)));
                if value.is_some() || is_assigned {
                    self.localise(&own);
                    statements.extend(value.map(|value| assign(self.variable(&own, span), value)));
                }
            }
        }
        statements.extend(self.statements(body, want));
        self.bound.truncate(outside);
        statements
    }

    pub(super) fn block(&mut self, whole: &Node, parts: &[Node], want: Want) -> Node {
        if has_return(whole, true) {
            return apply(
                self.function(&[], whole, |front| front.block_statements(parts, want)),
                Vec::new(),
                whole.span,
            );
        }
        Node::new(NodeKind::Block(self.block_statements(parts, want)), whole.span)
    }

    pub(super) fn repetition(&mut self, whole: &Node, parts: &[Node], want: Want) -> Node {
        let span = whole.span;
        let result = (want != Want::Nothing && has_return(whole, true)).then(|| self.context.names.fresh("result"));
        self.frame.locals.extend(result.clone());
        let outer = std::mem::replace(&mut self.frame.exit, Exit::Loop(result.clone()));
        let outside = self.bound.len();
        let mut clauses = Clauses::default();
        let mut parts: Vec<_> = parts.iter().filter_map(Node::as_call).collect();
        parts.sort_by_key(|(keyword, _)| !matches!(*keyword, "from" | "in" | "by"));
        for (keyword, value) in parts {
            if let ("for", Some(own)) = (keyword, value[0].as_name()) {
                self.localise(own);
            }
            let want = match keyword {
                "do" => Want::Nothing,
                "while" | "unless" => Want::Truth,
                _ => Want::Value,
            };
            clauses.set(keyword, self.lower(&value[0], want));
        }
        self.bound.truncate(outside);
        self.frame.exit = outer;
        let (repeat, done) = (clauses.finish(span), quoted("done", span.after()));
        match result {
            Some(result) => block(vec![assign(name(&result, span), done), repeat, name(&result, span)], span),
            None if want == Want::Nothing => repeat,
            None => block(vec![repeat, done], span),
        }
    }

    pub(super) fn exit(&mut self, value: Option<&Node>, span: Span) -> Node {
        let value = value.map_or(Node::new(NodeKind::Bool(false), span), |value| self.value(value));
        let leave = Node::new(NodeKind::Break, span);
        match &self.frame.exit {
            Exit::Nowhere => refusal("`return` outside a block or a loop", span),
            Exit::Function => Node::new(NodeKind::Return(Some(value.into())), span),
            Exit::Loop(Some(result)) => block(vec![assign(name(result, span), value), leave], span),
            Exit::Loop(None)
                if value.contains(|part| matches!(part.kind, NodeKind::Call(..) | NodeKind::Assign(..))) =>
            {
                block(vec![value, leave], span)
            }
            Exit::Loop(None) => leave,
        }
    }
}

/// The names that are assigned anywhere inside, chosen by whether only an item of them is.
fn assigned_within(nodes: &[Node], is_wanted: fn(bool) -> bool) -> NameSet {
    let mut names = NameSet::new();
    for node in nodes {
        node.walk(&mut |part| {
            if let NodeKind::Assign(target, _) = &part.kind {
                let targets = scope::targets(target).into_iter().filter(|(_, is_item)| is_wanted(*is_item));
                names.extend(targets.map(|(name, _)| name.clone()));
            }
            true
        });
    }
    names
}

/// Whether a `return` leaves this construct, or a construct around it if it is not a loop or a block itself.
pub(super) fn has_return(node: &Node, is_outermost: bool) -> bool {
    let head = node.as_call().map(|(head, _)| head);
    let mut found = head == Some("return");
    if is_outermost || !matches!(head, Some("block" | "lambda" | form::LOOP | form::DEFINE)) {
        node.each_child(&mut |child| found = found || has_return(child, false));
    }
    found
}
