//! Reads Maple, as it is written: what it means is left to the lowering.

use pest::iterators::{Pair, Pairs};

use super::operators::{Language, OperatorRole, common_infix, common_prefix};
use super::{TreeReader, call_of, conditional, ended_statements, next, number, repetition, slips, unquote};
use crate::error::Error;
use crate::syntax::build::{add, assign, call, integer, multiply, range};
use crate::syntax::tree::{Node, NodeKind, Parameter};
use crate::syntax::{Parsed, Span, SyntaxError, build, form};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/maple.pest"]
pub(super) struct MapleGrammar;

impl Language for Rule {
    type Grammar = MapleGrammar;
    const PROGRAM: Self = Rule::program;

    fn top_level(reader: &mut TreeReader, pairs: Pairs<Self>) -> Parsed<Vec<Node>> {
        ended_statements(reader, pairs, Rule::terminator)
    }

    fn role(pair: &Pair<Self>) -> OperatorRole {
        let left = |power| OperatorRole::Infix(power, power);
        match (pair.as_rule(), pair.as_str().trim_end_matches('~')) {
            (Rule::arrow_locals, _) => OperatorRole::Ignored,
            (Rule::infix, "assuming") => left(1),
            (Rule::infix, "->") => OperatorRole::Infix(3, 2),
            (Rule::infix, "implies" | "xor") => left(4),
            (Rule::infix, "or") => left(5),
            (Rule::infix, "and") => left(6),
            (Rule::prefix, "not") => OperatorRole::Prefix(7),
            (Rule::infix, "$") => left(8),
            (Rule::prefix, "$") => OperatorRole::Prefix(8),
            (Rule::infix, "=" | "<>" | "<" | "<=" | ">" | ">=" | "in" | "subset") => left(9),
            (Rule::prefix, "..") => OperatorRole::Prefix(10),
            (Rule::postfix, "..") => OperatorRole::Postfix(10),
            (Rule::infix, dots) if dots.starts_with("..") => left(10),
            // Looser than `+` on its left, and tighter on its right.
            (Rule::infix, "mod") => OperatorRole::Infix(11, 12),
            (Rule::infix, "+" | "-" | "union" | "minus") => left(12),
            (Rule::infix, "*" | "/" | "." | "@" | "&*" | "intersect") => left(13),
            (Rule::prefix, _) => OperatorRole::Prefix(14),
            (Rule::infix, "^" | "**" | "@@" | "&^") => OperatorRole::Infix(16, 15),
            (Rule::infix, "::") => left(17),
            (Rule::postfix | Rule::arguments | Rule::subscripts, _) => OperatorRole::Postfix(18),
            (Rule::infix, _) => left(19),
            _ => OperatorRole::Operand,
        }
    }

    fn atom(reader: &mut TreeReader, pair: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&pair);
        let form = |head, reader: &mut TreeReader, pair| Ok(call(head, nodes(reader, pair)?, span));
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::expression | Rule::cell | Rule::result, _) => return reader.expression(pair),
            (Rule::number, digits) if digits.contains(['.', 'e', 'E']) => {
                return Ok(call(form::FLOAT, vec![Node::new(number(digits, span)?, span)], span));
            }
            (Rule::number, digits) => number(digits, span)?,
            (Rule::name, quoted) if quoted.starts_with('`') => {
                // A space keeps a name from being taken for one of the forms.
                let name = unquote(quoted).replace("``", "`");
                NodeKind::Name(if form::is_form(&name) { format!("{name} ") } else { name }.into())
            }
            (Rule::name, name) => NodeKind::Name(name.into()),
            (Rule::text, quoted) => NodeKind::Text(unquote(quoted).into()),
            (Rule::ditto, signs) => return Ok(call(form::DITTO, vec![integer(signs.len() as i64, span)], span)),
            (Rule::jump, "break") => NodeKind::Break,
            (Rule::jump, "next") => NodeKind::Continue,
            (Rule::jump, _) => return Ok(call("quit", Vec::new(), span)),
            (Rule::list, _) => NodeKind::List(nodes(reader, pair)?),
            (Rule::body, _) => NodeKind::Block(nodes(reader, pair)?),
            (Rule::exit, _) => NodeKind::Return(nodes(reader, pair)?.pop().map(Box::new)),
            (Rule::conditional, _) => conditional(nodes(reader, pair)?),
            (Rule::globals, _) => NodeKind::Global(pair.into_inner().skip(1).map(|name| reader.name(&name)).collect()),
            (Rule::usage, _) => {
                let mut parts = nodes(reader, pair)?;
                let body = parts.pop().expect("a body");
                let imports = parts.into_iter().map(|package| call("with", vec![package], span));
                NodeKind::Block(imports.chain(body.statements().iter().cloned()).collect())
            }
            (Rule::group | Rule::sequence, _) => match <[Node; 1]>::try_from(nodes(reader, pair)?) {
                Ok([inner]) => inner.into_kind(),
                Err(items) => return Ok(call(form::SEQUENCE, items, span)),
            },
            (Rule::set, _) => return form(form::SET, reader, pair),
            (Rule::quoted, _) => return form(form::QUOTE, reader, pair),
            (Rule::failure, _) => return form("ERROR", reader, pair),
            (Rule::locals, _) => return form(form::LOCAL, reader, pair),
            (Rule::options, _) => return form(form::OPTION, reader, pair),
            (Rule::uses, _) => return form("with", reader, pair),
            (Rule::variable, _) => return variable(reader, pair),
            (Rule::assignment, _) => return reader.beside_the_others(|reader| assignment(reader, pair)),
            (Rule::angles, _) => return angles(reader, pair),
            (Rule::repetition, _) => return repetition(reader, pair),
            (Rule::procedure, _) => procedure(reader, pair)?,
            (rule, _) => unreachable!("{rule:?} is not an operand"),
        };
        Ok(Node::new(kind, span))
    }

    fn prefix(operator: &str, span: Span, operand: Node) -> Parsed<Node> {
        let whole = span.to(operand.span);
        Ok(match operator {
            "$" => call("$", vec![operand], whole),
            ".." => range(call(form::OPEN_END, Vec::new(), span), operand),
            _ => common_prefix(operator, span, operand),
        })
    }

    fn postfix(reader: &mut TreeReader, operand: Node, operator: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&operator);
        let kind = match (operator.as_rule(), operator.as_str()) {
            (Rule::arguments, _) => call_of(operand, nodes(reader, operator)?, span)?,
            (Rule::subscripts, _) => NodeKind::Index(operand.into(), nodes(reader, operator)?),
            (_, "!") => NodeKind::Factorial(operand.into()),
            (_, "~") => return Ok(call("~", vec![operand], span)),
            _ => return Ok(range(operand, call(form::OPEN_END, Vec::new(), span))),
        };
        Ok(Node::new(kind, span))
    }

    fn infix(_: &TreeReader, left: Node, operator: &Pair<Self>, right: Node) -> Parsed<Node> {
        let span = left.span.to(right.span);
        let symbol = if operator.as_str().starts_with("..") { ".." } else { operator.as_str() };
        let (left, right) = match common_infix(left, symbol, right) {
            Ok(node) => return Ok(node),
            Err(operands) => *operands,
        };
        if symbol != "->" {
            return Ok(call(symbol, vec![left, right], span));
        }
        let patterns = left.arguments_of(form::SEQUENCE).unwrap_or(std::slice::from_ref(&left));
        let untyped =
            |pattern: &Node| parameter(pattern.arguments_of("::").and_then(<[Node]>::first).unwrap_or(pattern));
        Ok(Node::new(NodeKind::Lambda(patterns.iter().map(untyped).collect::<Parsed<_>>()?, right.into()), span))
    }
}

/// The nodes inside a pair, without its keywords.
fn nodes(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Vec<Node>> {
    use Rule::*;
    let is_keyword = |pair: &Pair<Rule>| {
        let rule = pair.as_rule();
        matches!(rule, if_word | then_word | elif_word | else_word | end_if | end_word | in_word | use_word | uses_word)
            || matches!(rule, terminator | return_word | error_word | local_word | option_word)
    };
    pair.into_inner().filter(|pair| !is_keyword(pair)).map(|pair| Language::atom(reader, pair)).collect()
}

/// A name, or an assignment of its first value. Its type is left out.
fn variable(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Node> {
    let mut parts = pair.into_inner().filter(|part| part.as_rule() != Rule::result);
    let name = Language::atom(reader, next(&mut parts))?;
    Ok(match parts.next() {
        Some(value) => assign(name, reader.expression(value)?),
        None => name,
    })
}

fn assignment(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Node> {
    let mut parts = pair.into_inner().rev();
    let mut value = Language::atom(reader, next(&mut parts))?;
    while let Some(operator) = parts.next() {
        let target = Language::atom(reader, next(&mut parts))?;
        let span = target.span.to(value.span);
        if operator.as_str() != ":=" {
            // The target is evaluated twice.
            if target.contains(|part| matches!(part.kind, NodeKind::Assign(..))) {
                return Err(SyntaxError::at(
                    span,
                    Error::not_supported("an assignment inside the left side of another"),
                ));
            }
            value = match operator.as_str() {
                ",=" => call(form::SEQUENCE, vec![target.clone(), value], span),
                sign @ ("+=" | "-=") => add(target.clone(), sign == "-=", value),
                sign => multiply(target.clone(), sign == "/=", value),
            };
        }
        value = assign(target, value);
        reader.grow(span)?;
    }
    Ok(value)
}

fn angles(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Node> {
    let span = reader.span(&pair);
    let (dividers, cells): (Vec<_>, Vec<_>) = pair.into_inner().partition(|part| part.as_rule() == Rule::divider);
    let has = |sign| dividers.iter().any(|divider| divider.as_str() == sign);
    let (outer, inner, sign) = match (has(";"), has("|")) {
        (true, _) => (form::STACKED, form::SIDE_BY_SIDE, ";"),
        (false, true) => (form::SIDE_BY_SIDE, form::STACKED, "|"),
        (false, false) => (form::STACKED, form::STACKED, ","),
    };
    let mut groups = vec![Vec::new()];
    for (place, cell) in cells.into_iter().enumerate() {
        groups.last_mut().expect("never empty").push(reader.expression(cell)?);
        if dividers.get(place).is_some_and(|divider| divider.as_str() == sign) {
            groups.push(Vec::new());
        }
    }
    let join = |mut group: Vec<Node>| if group.len() == 1 { group.remove(0) } else { call(inner, group, span) };
    Ok(call(outer, groups.into_iter().map(join).collect(), span))
}

fn procedure(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<NodeKind> {
    let span = reader.span(&pair);
    let (mut parameters, mut statements) = (Vec::new(), Vec::new());
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::parameters => {
                for declared in part.into_inner() {
                    if declared.as_rule() == Rule::keywords {
                        return Err(SyntaxError::at(
                            reader.span(&declared),
                            Error::not_supported("a keyword parameter"),
                        ));
                    }
                    let kind = declared.clone().into_inner().find(|part| part.as_rule() == Rule::result);
                    let declared = variable(reader, declared)?;
                    parameters.push(parameter(&declared)?);
                    if let Some(kind) = kind.filter(|_| declared.as_name().is_some()) {
                        let place = declared.span.to(reader.span(&kind));
                        statements.push(call(form::TYPED, vec![declared, reader.expression(kind)?], place));
                    }
                }
            }
            Rule::locals | Rule::globals | Rule::options | Rule::uses => statements.push(Language::atom(reader, part)?),
            Rule::body => statements.extend(nodes(reader, part)?),
            _ => {}
        }
    }
    Ok(NodeKind::Lambda(parameters, Node::new(NodeKind::Block(statements), span).into()))
}

fn parameter(pattern: &Node) -> Parsed<Parameter> {
    let declared = |node: &Node| node.as_name().map(|name| build::declared(name, node.span));
    let parameter = match &pattern.kind {
        NodeKind::Assign(name, default) => declared(name).map(|name| Parameter::Optional(name, (**default).clone())),
        _ => declared(pattern).map(Parameter::Required),
    };
    parameter.ok_or_else(|| match pattern.as_equation() {
        Some(_) => slips::equals_for_assignment(pattern.span),
        None => slips::unnamed_parameter(pattern.span),
    })
}
