//! At Maple's top level, the index of `seq`, `add` or `mul` is a global for the time being, which procedures see.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Context;
use super::scope::{self, Access, NameSet, Use};
use crate::syntax::Meaning;
use crate::syntax::build::{assign, name};
use crate::syntax::tree::{Node, NodeKind};

pub(super) fn resolve(statements: &mut [Node], context: &mut Context) {
    let mut bodies: FxHashMap<Rc<str>, Vec<Use>> = FxHashMap::default();
    for statement in statements.iter() {
        if let NodeKind::Define(definition) = &statement.kind {
            bodies
                .entry(definition.name.text.clone())
                .or_default()
                .extend(scope::uses(statement).into_iter().filter(|used| used.deferred));
        }
    }
    let read: NameSet =
        bodies.values().flatten().filter(|used| used.access == Access::Read).map(|used| used.name.clone()).collect();
    statements.iter_mut().for_each(|statement| visit(statement, &bodies, &read, context));
}

fn visit(node: &mut Node, bodies: &FxHashMap<Rc<str>, Vec<Use>>, read: &NameSet, context: &mut Context) {
    if scope::function(node).is_some() {
        return;
    }
    node.each_child_mut(&mut |child| visit(child, bodies, read, context));
    let Some((body, index, _)) = node.as_binder() else { return };
    let is_earlier = |own: &str| (context.surroundings.meaning)(own) == Some(Meaning::Function);
    if !(read.contains(index) || context.surroundings.is_open) || !is_seen(index, body, bodies, &is_earlier) {
        return;
    }
    let (span, global) = (node.span, name(index, node.span));
    let [inner, saved, result] =
        ["_index", "_saved", "_result"].map(|suffix| context.names.fresh(&format!("{index}{suffix}")));
    let body = node.binder_parts().0;
    *body = Node::new(NodeKind::Block(vec![assign(global.clone(), name(&inner, span)), body.take()]), body.span);
    if let NodeKind::Call(_, parts) = &mut node.kind {
        match &mut parts[1].kind {
            NodeKind::In(variable, _) => variable.text = inner,
            NodeKind::Compare(_, variable, _) => variable.kind = NodeKind::Name(inner),
            _ => {}
        }
    }
    let (saved, result) = (name(&saved, span), name(&result, span));
    let steps =
        vec![assign(saved.clone(), global.clone()), assign(result.clone(), node.take()), assign(global, saved), result];
    node.kind = NodeKind::Block(steps);
}

/// Whether a function that the body reaches may read the index as a global.
fn is_seen(
    index: &Rc<str>,
    body: &Node,
    bodies: &FxHashMap<Rc<str>, Vec<Use>>,
    is_earlier: &dyn Fn(&str) -> bool,
) -> bool {
    let mut pending: Vec<_> = scope::uses(body).into_iter().map(|used| used.name).collect();
    let mut entered = NameSet::new();
    while let Some(function) = pending.pop() {
        let inside = bodies.get(&function).filter(|_| entered.insert(function.clone())).map_or(&[][..], Vec::as_slice);
        if is_earlier(&function) || inside.iter().any(|used| used.name == *index && used.access == Access::Read) {
            return true;
        }
        pending.extend(inside.iter().map(|used| used.name.clone()));
    }
    false
}
