//! Loops: from their clauses to `for`, and to `while` where the variable does more than count.

use std::rc::Rc;

use super::Context;
use super::library::{INFINITY, MAX_COPIED, refusal};
use super::scope::{self, Access, NameSet};
use crate::syntax::Span;
use crate::syntax::build::{add, assign, compare, declared, integer, multiply, name, range};
use crate::syntax::tree::{Comparison, For, Node, NodeKind};

/// The parts of a loop, each already lowered.
#[derive(Default)]
pub(super) struct Clauses {
    pub variable: Option<Node>,
    pub from: Option<Node>,
    pub to: Option<Node>,
    pub by: Option<Node>,
    pub over: Option<Node>,
    /// Maxima's `next`: the variable's next value.
    pub next: Option<Node>,
    pub conditions: Vec<Node>,
    pub body: Vec<Node>,
}

impl Clauses {
    pub fn set(&mut self, keyword: &str, value: Node) {
        let span = value.span;
        match keyword {
            "for" => self.variable = Some(value),
            "from" => self.from = Some(value),
            "to" => self.to = Some(value),
            "by" => self.by = Some(value),
            "in" => self.over = Some(value),
            "next" => self.next = Some(value),
            "while" => self.conditions.push(value),
            "unless" => self.conditions.push(negation(value)),
            "until"
                if self
                    .body
                    .iter()
                    .any(|statement| statement.contains(|node| matches!(node.kind, NodeKind::Continue))) =>
            {
                self.body = vec![refusal("`next` in a loop with `until`", span)];
            }
            "until" => self.body.push(leave_if(value)),
            _ => self.body = value.statements().to_vec(),
        }
    }

    pub fn finish(mut self, span: Span) -> Node {
        let head = span.before();
        let counts = [&self.variable, &self.from, &self.to, &self.over].iter().any(|clause| clause.is_some());
        if !counts {
            return while_loop(self.conditions, self.body, span);
        }
        let variable = self.variable.unwrap_or_else(|| name("_", head));
        let from = self.from.unwrap_or_else(|| integer(1, head));
        if let Some(next) = self.next {
            let limit = self.to.map(|to| compare(Comparison::LessOrEqual, variable.clone(), to));
            self.body.push(assign(variable.clone(), next));
            let repeat = while_loop(limit.into_iter().chain(self.conditions).collect(), self.body, span);
            return Node::new(NodeKind::Block(vec![assign(variable, from), repeat]), span);
        }
        let step = self.by.filter(|by| by.as_integer() != Some(1) && self.over.is_none());
        let endless = || match step.as_ref().map(|step| (step, step.as_integer())) {
            Some((_, Some(..0))) => Node::new(NodeKind::Negate(name(INFINITY, head).into()), head),
            Some((step, None)) if !step.size_is_at_most(MAX_COPIED) => {
                refusal("so long a step without a limit", step.span)
            }
            Some((step, None)) => multiply(step.clone(), false, name(INFINITY, head)),
            _ => name(INFINITY, head),
        };
        let over = self.over.unwrap_or_else(|| range(from, self.to.unwrap_or_else(endless)));
        let guards = self.conditions.into_iter().map(|condition| leave_if(negation(condition)));
        let body = Node::new(NodeKind::Block(guards.chain(self.body).collect()), span);
        let variable = declared(variable.as_name().map_or("_", |name| name), variable.span);
        Node::new(NodeKind::For(Box::new(For { variable, over, step, body })), span)
    }
}

fn while_loop(mut conditions: Vec<Node>, body: Vec<Node>, span: Span) -> Node {
    let condition = match conditions.len() {
        0 => Node::new(NodeKind::Bool(true), span),
        1 => conditions.remove(0),
        _ => Node::new(NodeKind::And(conditions), span),
    };
    Node::new(NodeKind::While(condition.into(), Node::new(NodeKind::Block(body), span).into()), span)
}

fn leave_if(condition: Node) -> Node {
    let span = condition.span;
    Node::new(NodeKind::If(vec![(condition, Node::new(NodeKind::Break, span))], None), span)
}

pub(super) fn negation(condition: Node) -> Node {
    use Comparison::*;
    let span = condition.span;
    let kind = match condition.into_kind() {
        NodeKind::Not(inner) => inner.into_kind(),
        NodeKind::Compare(comparison, left, right) => {
            let pairs = [(Equal, NotEqual), (Less, GreaterOrEqual), (Greater, LessOrEqual)];
            let opposite = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|(a, _)| *a == comparison);
            NodeKind::Compare(opposite.expect("all are listed").1, left, right)
        }
        other => NodeKind::Not(Node::new(other, span).into()),
    };
    Node::new(kind, span)
}

/// In Maple a variable keeps its value after its loop, one step past the limit. In Maxima the limit may move.
pub(super) fn resolve(statements: &mut [Node], is_maple: bool, context: &mut Context) {
    let read_outside = |statements: &[Node]| if is_maple { read_after_counting(statements) } else { NameSet::new() };
    let read = read_outside(statements);
    let any_may_be_read = is_maple && context.surroundings.is_open;
    for statement in statements {
        unroll(statement, &|name| any_may_be_read || read.contains(name), !is_maple, context);
        statement.rewrite(&mut |node| {
            let body = match &mut node.kind {
                NodeKind::Lambda(_, body) => &mut **body,
                NodeKind::Define(definition) => &mut definition.body,
                _ => return,
            };
            let read = &read_outside(body.statements()) | &scope::declared_global(body);
            unroll(body, &|name| read.contains(name), !is_maple, context);
        });
    }
}

/// The names of one scope whose values may matter outside the loop that counts with them.
fn read_after_counting(statements: &[Node]) -> NameSet {
    let (mut counted, mut read) = (NameSet::new(), NameSet::new());
    for statement in statements {
        for used in scope::uses(statement) {
            match used.access {
                // The loop around it goes on from where this one ends.
                Access::Count if used.counting => _ = read.insert(used.name),
                Access::Count => _ = counted.insert(used.name),
                Access::Read if used.counting => {}
                Access::Read | Access::Write if used.deferred => _ = read.insert(used.name),
                Access::Read if used.repeated || counted.contains(&used.name) => _ = read.insert(used.name),
                _ => {}
            }
        }
        // Only an assignment that is sure to happen ends the matter.
        if let NodeKind::Assign(target, _) = &statement.kind
            && let Some(name) = target.as_name()
        {
            counted.remove(name);
        }
    }
    read
}

/// Rewrites the loops of one scope whose variable is read afterwards or assigned inside, or whose limit moves.
fn unroll(node: &mut Node, is_read: &dyn Fn(&str) -> bool, limits_move: bool, context: &mut Context) {
    if scope::function(node).is_some() {
        return;
    }
    node.each_child_mut(&mut |child| unroll(child, is_read, limits_move, context));
    let span = node.span;
    let NodeKind::For(each) = &mut node.kind else { return };
    let changed = scope::assigned(&each.body);
    let NodeKind::Range(from, to) = &mut each.over.kind else { return };
    let is_moving = |name: &Rc<str>| changed.contains(name) || *name == each.variable.text;
    let limit_moves = limits_move && to.contains(|part| part.as_name().is_some_and(is_moving));
    if !is_read(&each.variable.text) && !changed.contains(&each.variable.text) && !limit_moves {
        return;
    }
    let variable = name(&each.variable.text, each.variable.span);
    let is_endless = to.mentions(INFINITY);
    let mut before = Vec::new();
    // The step, and a limit that does not move, are evaluated once.
    let mut fixed = |value: Node, stem: &str| {
        let moves = |part: &Node| matches!(part.kind, NodeKind::Call(..)) || part.as_name().is_some_and(is_moving);
        if !value.contains(moves) {
            return value;
        }
        let holder = name(&context.names.fresh(stem), value.span);
        before.push(assign(holder.clone(), value));
        holder
    };
    let step = fixed(each.step.take().unwrap_or_else(|| integer(1, variable.span)), "step");
    let limit = (!is_endless).then(|| if limit_moves { to.take() } else { fixed(to.take(), "limit") });
    let limit = limit.map(|limit| match step.as_integer() {
        Some(0..) => compare(Comparison::LessOrEqual, variable.clone(), limit),
        Some(_) => compare(Comparison::GreaterOrEqual, variable.clone(), limit),
        None => {
            let distance = multiply(add(limit, true, variable.clone()), false, step.clone());
            compare(Comparison::GreaterOrEqual, distance, integer(0, span))
        }
    });
    let next = match step.as_integer() {
        Some(size @ ..0) => add(variable.clone(), true, integer(-size, span)),
        _ => add(variable.clone(), false, step),
    };
    let advance = assign(variable.clone(), next);
    let mut conditions: Vec<_> = limit.into_iter().collect();
    let mut body = each.body.statements().to_vec();
    if let Some(NodeKind::If(branches, None)) = body.first().map(|first| &first.kind)
        && let [(condition, Node { kind: NodeKind::Break, .. })] = branches.as_slice()
    {
        conditions.push(negation(condition.clone()));
        body.remove(0);
    }
    body.iter_mut().for_each(|statement| advance_before_continue(statement, &advance));
    body.push(Node::new(advance.into_kind(), span.after()));
    before.extend([assign(variable, from.take()), while_loop(conditions, body, span)]);
    node.kind = NodeKind::Block(before);
}

fn advance_before_continue(node: &mut Node, advance: &Node) {
    match node.kind {
        NodeKind::Continue => node.kind = NodeKind::Block(vec![advance.clone(), node.clone()]),
        NodeKind::For(_) | NodeKind::While(..) | NodeKind::Lambda(..) | NodeKind::Define(_) => {}
        _ => node.each_child_mut(&mut |child| advance_before_continue(child, advance)),
    }
}
