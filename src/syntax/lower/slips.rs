//! Slips that Maple and Maxima take for valid code. Ser runs them as those do, but says what it saw.

use crate::syntax::build::{call, text};
use crate::syntax::tree::{Node, NodeKind};
use crate::syntax::{Dialect, Source, Span, form};

/// Statements that write a note for the first slip of each kind.
pub(super) fn remarks(statements: &[Node], source: &Source) -> Vec<Node> {
    let (assigns, differs) = match source.dialect {
        Dialect::Maxima => ("to assign write `:`, and to define a function `:=`", "#"),
        _ => ("to assign or define, write `:=`", "<>"),
    };
    // `%` may take up any value.
    let drops_values = !statements.iter().any(|statement| statement.mentions(form::DITTO));
    let (mut idle, mut unequal) = (None, None);
    for statement in statements {
        statement.walk(&mut |node| {
            idle = idle.or_else(|| dropped(node).iter().find(|part| looks_assigned(part)).map(|part| part.span));
            unequal = unequal.or_else(|| factorial_before_equals(node, &source.text));
            true
        });
    }
    let remark = |(span, words): (Option<Span>, String)| {
        let span = span?;
        let line = 1 + source.text[..span.start as usize].matches('\n').count();
        Some(call("compat.remark", vec![text(&format!("{}, line {line}: {words}", source.name), span)], span))
    };
    let slips = [
        (idle.filter(|_| drops_values), format!("this `=` changes nothing; {assigns}")),
        (unequal, format!("`a != b` is read as `a! = b`; for \"not equal\", write `{differs}`")),
    ];
    slips.into_iter().filter_map(remark).collect()
}

/// The statements directly inside a node whose values nothing takes.
fn dropped(node: &Node) -> &[Node] {
    let updates = |last: &Node| {
        last.as_equation().is_some_and(|(left, right)| left.as_name().is_some_and(|name| right.mentions(name)))
    };
    match (&node.kind, node.as_call()) {
        (_, Some((form::QUIET, statement))) => statement,
        // Maple may show the last value of a loop's body, so that is a slip only in the shape `s = s + k`.
        (_, Some(("do", [body]))) if body.statements().last().is_some_and(updates) => body.statements(),
        (NodeKind::Block(statements), _) => &statements[..statements.len().saturating_sub(1)],
        (_, Some(("block", [statements @ .., _]))) => statements,
        _ => &[],
    }
}

fn looks_assigned(statement: &Node) -> bool {
    statement
        .as_equation()
        .is_some_and(|(left, _)| matches!(left.kind, NodeKind::Name(_) | NodeKind::Call(..) | NodeKind::Index(..)))
}

/// The place of `a != b`, with that spacing.
fn factorial_before_equals(node: &Node, text: &str) -> Option<Span> {
    let end = node.as_equation()?.0.span.end as usize;
    (text[..end].ends_with(" !") && text[end..].starts_with('=')).then_some(node.span)
}
