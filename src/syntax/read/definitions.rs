//! The left sides of Ser's `:=` and `->`, which the grammar reads as expressions.

use std::rc::Rc;

use super::{Cleaned, TreeReader, slips};
use crate::budget::with_stack;
use crate::syntax::tree::{Comparison, Definition, Memory, Name, Node, NodeKind, Parameter};
use crate::syntax::{Parsed, Span, SyntaxError};

/// Marks a group that can only be a list of parameters, and a `...rest` in one, until they become that.
pub(super) const PARAMETERS: &str = "(,)";
pub(super) const REST: &str = "...";

/// The `##` lines that end just above a place.
pub(super) fn doc_above(reader: &TreeReader, place: Span) -> Option<Rc<str>> {
    let Cleaned { comments, source, .. } = reader.cleaned;
    let mut start = place.start;
    let mut lines = Vec::new();
    for comment in comments[..comments.partition_point(|comment| comment.span.end <= place.start)].iter().rev() {
        let gap = source.text[comment.span.end as usize..start as usize].strip_prefix('\n');
        let adjacent = gap.is_some_and(|gap| gap.bytes().all(|byte| matches!(byte, b' ' | b'\t'))) && !comment.trailing;
        let Some(line) = comment.text.strip_prefix('#').filter(|_| adjacent) else { break };
        lines.push(line.strip_prefix(' ').unwrap_or(line));
        start = comment.span.start;
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n").into())
}

pub(super) fn assignment(reader: &TreeReader, target: Node, value: Node) -> Parsed<NodeKind> {
    let span = target.span;
    match target.into_kind() {
        NodeKind::Call(head, patterns) => Ok(NodeKind::Define(Box::new(Definition {
            name: name(&head)?,
            parameters: parameters(patterns, &reader.cleaned.source.text)?,
            body: value,
            memory: Memory::Automatic,
            doc: doc_above(reader, span),
        }))),
        kind => {
            let target = Node::new(kind, span);
            assignable(&target)?;
            Ok(NodeKind::Assign(target.into(), value.into()))
        }
    }
}

fn assignable(target: &Node) -> Parsed<()> {
    match &target.kind {
        NodeKind::Name(_) => Ok(()),
        NodeKind::Index(base, _) if !matches!(base.kind, NodeKind::List(_)) => with_stack(|| assignable(base)),
        NodeKind::List(targets) => with_stack(|| targets.iter().try_for_each(assignable)),
        _ => Err(SyntaxError::new(
            target.span,
            "this cannot be assigned to",
            "the left of `:=` is a name, `f(n)`, `a[i]` or `[a, b]`; to compare, write `=`",
        )),
    }
}

pub(super) fn lambda(left: Node, body: Node) -> Parsed<NodeKind> {
    let span = left.span;
    let patterns = match left.into_kind() {
        NodeKind::Call(head, items) if head.as_name().is_some_and(|head| &**head == PARAMETERS) => items,
        single => vec![Node::new(single, span)],
    };
    let parameters = parameters(patterns, "")?;
    if let Some(Parameter::Value(value)) = parameters.iter().find(|parameter| parameter.name().is_none()) {
        return Err(slips::unnamed_parameter(value.span));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    if let Some(name) =
        parameters.iter().filter_map(Parameter::name).find(|name| &*name.text != "_" && !seen.insert(&name.text))
    {
        return Err(SyntaxError::new(name.span, format!("the parameter `{}` is named twice", name.text), "rename one"));
    }
    Ok(NodeKind::Lambda(parameters, body.into()))
}

/// A name in brackets, in `text`, stands for its value: `f((k)) := v` is a base case.
fn parameters(patterns: Vec<Node>, text: &str) -> Parsed<Vec<Parameter>> {
    let mut parameters: Vec<Parameter> = Vec::new();
    for pattern in patterns {
        let span = pattern.span;
        let parameter = match pattern.into_kind() {
            NodeKind::Name(own) if !text.get(span.range()).is_some_and(|written| written.starts_with('(')) => {
                Parameter::Required(Name { text: own, span })
            }
            NodeKind::Compare(Comparison::Equal, left, default) => Parameter::Optional(name(&left)?, *default),
            NodeKind::Call(head, inner) if head.as_name().is_some_and(|head| &**head == REST) => {
                Parameter::Rest(name(&inner[0])?)
            }
            value => Parameter::Value(Node::new(value, span)),
        };
        if parameters.last().is_some_and(|last| !last.may_precede(&parameter)) {
            return Err(SyntaxError::new(span, "this parameter is out of order", "write `f(n, digits = 10, ...rest)`"));
        }
        parameters.push(parameter);
    }
    Ok(parameters)
}

pub(super) fn name(node: &Node) -> Parsed<Name> {
    let name = node.as_name().map(|text| Name { text: text.clone(), span: node.span });
    name.ok_or_else(|| {
        SyntaxError::new(node.span, "a name is needed here", "a name is a letter, then letters, digits or `_`")
    })
}

pub(super) fn no_stray_parameters(node: &Node) -> Parsed<()> {
    let mut result = match node.as_name().map(|name| &**name) {
        Some(PARAMETERS) => {
            Err(SyntaxError::new(node.span, "round brackets hold one value", "write a list as `[a, b]`"))
        }
        Some(REST) => {
            Err(SyntaxError::new(node.span, "`...` marks a last parameter only", "write `f(n, ...rest) := ...`"))
        }
        _ => Ok(()),
    };
    node.each_child(&mut |child| {
        if result.is_ok() {
            result = no_stray_parameters(child);
        }
    });
    result
}
