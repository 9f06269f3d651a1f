//! `proc ... end` and arrows.

use std::rc::Rc;

use super::super::names::spelling;
use super::super::scope::{self, NameSet};
use super::{MapleFront, SETTINGS, survey};
use crate::syntax::build::{apply, assign, call, compare, declared, index, integer, list, name, text};
use crate::syntax::tree::{Comparison, Node, NodeKind, Parameter};
use crate::syntax::{Span, form};

/// The types that a parameter is checked for. Others are read and ignored.
const CHECKED_TYPES: [&str; 9] =
    ["integer", "posint", "nonnegint", "negint", "even", "odd", "prime", "rational", "boolean"];

impl MapleFront<'_, '_> {
    pub(super) fn procedure(
        &mut self,
        parameters: &[Parameter],
        body: &Node,
        own: Option<&Rc<str>>,
        span: Span,
    ) -> Node {
        let (global, explicit) = (scope::declared_global(body), scope::declared_local(body));
        let mut locals = &survey::assigned(body) - &global;
        let global = &global | &(&self.survey.call_tables - &explicit);
        let settings: Vec<_> =
            SETTINGS.iter().map(|(setting, _)| *setting).filter(|setting| locals.remove(*setting)).collect();
        locals.extend(explicit.iter().cloned().chain(scope::parameter_names(parameters)));

        self.bound.enter(&locals);
        self.depth += 1;
        let outer_uses_arguments = std::mem::take(&mut self.uses_arguments);
        let mut parameters: Vec<_> = parameters.iter().map(|parameter| self.parameter(parameter)).collect();
        let (options, statements): (Vec<_>, Vec<_>) =
            body.statements().iter().partition(|node| node.arguments_of(form::OPTION).is_some());
        let mut statements: Vec<_> = statements.into_iter().filter_map(|statement| self.statement(statement)).collect();
        let uses_arguments = std::mem::replace(&mut self.uses_arguments, outer_uses_arguments);
        self.depth -= 1;
        self.bound.leave(&locals);

        let start = body.span.before();
        let ignores_arguments = parameters.is_empty()
            && (self.context.surroundings.is_open
                || own.is_none_or(|own| self.survey.called_with_arguments.contains(own)));
        if uses_arguments || ignores_arguments || !scope::are_in_order(&parameters) {
            let named = std::mem::replace(&mut parameters, vec![Parameter::Rest(declared("args", start))]);
            statements
                .splice(0..0, (1..).zip(named).filter_map(|(place, parameter)| taken_from_arguments(place, parameter)));
        }
        let spelled = |names: &NameSet| names.iter().map(|name| declared(&spelling(name), start)).collect::<Vec<_>>();
        let mut global = spelled(&global);
        global.extend(settings.iter().map(|setting| declared(setting, start)));
        let explicit = spelled(&explicit).iter().map(|local| name(&local.text, start)).collect();
        statements.splice(0..0, [call(form::LOCAL, explicit, start), Node::new(NodeKind::Global(global), start)]);

        if !settings.is_empty() {
            statements = self.undoing(&settings, Node::new(NodeKind::Block(statements), body.span));
        }
        let remembers = |option: &&Node| option.mentions("remember") || option.mentions("cache");
        statements.splice(
            0..0,
            options.into_iter().find(remembers).map(|_| call(form::OPTION, vec![name("remember", start)], start)),
        );
        Node::new(NodeKind::Lambda(parameters, Node::new(NodeKind::Block(statements), body.span).into()), span)
    }

    /// What a procedure assigns to `Digits` or `Order` holds for those that it calls, and is undone when it ends.
    fn undoing(&mut self, settings: &[&str], body: Node) -> Vec<Node> {
        let (span, start) = (body.span, body.span.before());
        let inner = Node::new(NodeKind::Lambda(Vec::new(), body.into()), span);
        let result = name(&self.context.names.temporary("result"), start);
        let saved = name(&self.context.names.temporary("saved"), start);
        let current = list(settings.iter().map(|setting| name(setting, start)).collect(), start);
        vec![
            call(form::LOCAL, vec![saved.clone(), result.clone()], start),
            Node::new(NodeKind::Global(settings.iter().map(|setting| declared(setting, start)).collect()), start),
            assign(saved.clone(), current.clone()),
            assign(result.clone(), apply(inner, Vec::new(), span)),
            assign(current, saved),
            result,
        ]
    }

    fn parameter(&mut self, parameter: &Parameter) -> Parameter {
        let own = parameter.name().map(|own| declared(&spelling(&own.text), own.span)).expect("the reader gives names");
        match parameter {
            Parameter::Optional(_, default) => Parameter::Optional(own, self.value(default)),
            _ => Parameter::Required(own),
        }
    }

    fn statement(&mut self, statement: &Node) -> Option<Node> {
        let Some([parameter, kind]) = statement.arguments_of(form::TYPED) else { return Some(self.value(statement)) };
        let kind = kind.as_name().filter(|kind| CHECKED_TYPES.contains(&&***kind) && !self.context.is_port)?;
        Some(call("maple.expect_type", vec![self.value(parameter), text(kind, statement.span)], statement.span))
    }
}

/// `p := args[i]`, if there are that many.
fn taken_from_arguments(place: i64, parameter: Parameter) -> Option<Node> {
    let own = parameter.name()?.clone();
    let span = own.span;
    let is_given =
        compare(Comparison::GreaterOrEqual, call(".len", vec![name("args", span)], span), integer(place, span));
    let set = |value| assign(name(&own.text, span), value);
    let default = if let Parameter::Optional(_, default) = parameter { Some(set(default).into()) } else { None };
    Some(Node::new(
        NodeKind::If(vec![(is_given, set(index(name("args", span), vec![integer(place, span)], span)))], default),
        span,
    ))
}
