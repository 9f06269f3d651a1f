//! Precedence, for all three grammars: from a flat run of operands and operators to a tree.

use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType};

use super::{TreeReader, next, too_deep};
use crate::budget::with_stack;
use crate::syntax::tree::{Comparison, MAX_DEPTH, Node, NodeKind, Operand};
use crate::syntax::{Parsed, Span};

/// How a pair of an expression binds. Higher numbers bind tighter.
pub(super) enum OperatorRole {
    Operand,
    Prefix(u8),
    /// Towards the left and towards the right.
    Infix(u8, u8),
    Postfix(u8),
    /// It may follow an infix operator, and means nothing.
    Ignored,
}

/// What a language adds to its grammar.
pub(super) trait Language: RuleType {
    type Grammar: Parser<Self>;
    const PROGRAM: Self;

    /// The statements, from what is inside [`Language::PROGRAM`].
    fn top_level(reader: &mut TreeReader, pairs: Pairs<Self>) -> Parsed<Vec<Node>>;

    fn role(pair: &Pair<Self>) -> OperatorRole;

    fn atom(reader: &mut TreeReader, pair: Pair<Self>) -> Parsed<Node>;

    fn prefix(operator: &str, span: Span, operand: Node) -> Parsed<Node>;

    fn postfix(reader: &mut TreeReader, operand: Node, operator: Pair<Self>) -> Parsed<Node>;

    /// Only for the operators that the languages do not share.
    fn infix(reader: &TreeReader, left: Node, operator: &Pair<Self>, right: Node) -> Parsed<Node>;
}

impl TreeReader<'_> {
    pub(super) fn expression<L: Language>(&mut self, pair: Pair<L>) -> Parsed<Node> {
        self.climb(&mut pair.into_inner().peekable(), 0)
    }

    /// Reads an operand, and then every operator that binds tighter than `floor`.
    fn climb<L: Language>(&mut self, pairs: &mut Peekable<Pairs<L>>, floor: u8) -> Parsed<Node> {
        self.depth += 1;
        let result = self.beside_the_others(|reader| with_stack(|| reader.climb_here(pairs, floor)));
        self.depth -= 1;
        result
    }

    /// Reads something whose depth does not add to that of what was read before it.
    pub(super) fn beside_the_others<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let others = std::mem::replace(&mut self.deepest, self.depth);
        let result = read(self);
        self.deepest = self.deepest.max(others);
        result
    }

    fn climb_here<L: Language>(&mut self, pairs: &mut Peekable<Pairs<L>>, floor: u8) -> Parsed<Node> {
        let first = next(pairs);
        // Unlike the span of a node, this takes in the brackets around it.
        let mut extent = self.span(&first);
        if self.depth > MAX_DEPTH {
            return Err(too_deep(extent.before()));
        }
        let mut left = match L::role(&first) {
            OperatorRole::Prefix(power) => L::prefix(first.as_str(), extent, self.climb(pairs, power)?)?,
            _ => L::atom(self, first)?,
        };
        let mut open_chain = None;
        let binds = |pair: &Pair<L>| matches!(L::role(pair), OperatorRole::Infix(power, _) | OperatorRole::Postfix(power) if power > floor);
        while let Some(operator) = pairs.next_if(binds) {
            let place = self.span(&operator);
            let role = L::role(&operator);
            let extends_chain = matches!(role, OperatorRole::Infix(power, _) if open_chain == Some(power))
                && chain(operator.as_str()).is_some();
            if !extends_chain {
                self.grow(place)?;
            }
            if let OperatorRole::Infix(power, right_power) = role {
                pairs.next_if(|pair| matches!(L::role(pair), OperatorRole::Ignored));
                let right = self.climb(pairs, right_power)?;
                extent = extent.to(right.span);
                let symbol = operator.as_str();
                if let Some(chain) = chain(symbol) {
                    if !extends_chain {
                        left = append(Node::new(chain, extent), left, false);
                    }
                    left = append(left, right, matches!(symbol, "-" | "/"));
                    open_chain = Some(power);
                } else {
                    open_chain = None;
                    left = L::infix(self, left, &operator, right)?;
                }
            } else {
                open_chain = None;
                left = L::postfix(self, left, operator)?;
            }
            extent = extent.to(place);
            left.span = extent;
        }
        Ok(left)
    }

    /// Counts a node put on top of those read so far.
    pub(super) fn grow(&mut self, place: Span) -> Parsed<()> {
        self.deepest += 1;
        if self.deepest > MAX_DEPTH { Err(too_deep(place)) } else { Ok(()) }
    }
}

fn chain(operator: &str) -> Option<NodeKind> {
    Some(match operator {
        "+" | "-" => NodeKind::Sum(Vec::new()),
        "*" | "/" => NodeKind::Product(Vec::new()),
        "and" => NodeKind::And(Vec::new()),
        "or" => NodeKind::Or(Vec::new()),
        _ => return None,
    })
}

fn append(mut chain: Node, node: Node, inverted: bool) -> Node {
    match &mut chain.kind {
        NodeKind::Sum(operands) | NodeKind::Product(operands) => operands.push(Operand { inverted, node }),
        NodeKind::And(nodes) | NodeKind::Or(nodes) => nodes.push(node),
        _ => unreachable!("only these kinds are chains"),
    }
    chain
}

/// The node of an infix operator that means the same in all three languages, or else the operands back.
pub(super) fn common_infix(left: Node, operator: &str, right: Node) -> Result<Node, Box<(Node, Node)>> {
    let span = left.span.to(right.span);
    let comparison = match operator {
        "^" | "**" => return Ok(Node::new(NodeKind::Power(left.into(), right.into()), span)),
        ".." => return Ok(Node::new(NodeKind::Range(left.into(), right.into()), span)),
        "=" => Comparison::Equal,
        "<>" | "#" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return Err(Box::new((left, right))),
    };
    Ok(Node::new(NodeKind::Compare(comparison, left.into(), right.into()), span))
}

/// The node of `-`, `+` or `not`.
pub(super) fn common_prefix(operator: &str, span: Span, operand: Node) -> Node {
    let span = span.to(operand.span);
    match operator {
        "-" => Node::new(NodeKind::Negate(operand.into()), span),
        "not" => Node::new(NodeKind::Not(operand.into()), span),
        _ => operand,
    }
}
