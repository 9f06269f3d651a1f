//! Reads Maxima, as it is written: what it means is left to the lowering.

use pest::iterators::{Pair, Pairs};

use super::operators::{Language, OperatorRole, common_infix, common_prefix};
use super::{TreeReader, call_of, conditional, ended_statements, number, repetition, unquote};
use crate::syntax::build::{assign, call, integer};
use crate::syntax::tree::{Node, NodeKind};
use crate::syntax::{Parsed, Span, form};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/maxima.pest"]
pub(super) struct MaximaGrammar;

impl Language for Rule {
    type Grammar = MaximaGrammar;
    const PROGRAM: Self = Rule::program;

    fn top_level(reader: &mut TreeReader, pairs: Pairs<Self>) -> Parsed<Vec<Node>> {
        ended_statements(reader, pairs, Rule::terminator)
    }

    /// Maxima's own binding powers.
    fn role(pair: &Pair<Self>) -> OperatorRole {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::infix, ":" | "::" | ":=" | "::=") => OperatorRole::Infix(180, 20),
            (Rule::infix, "or") => OperatorRole::Infix(60, 60),
            (Rule::infix, "and") => OperatorRole::Infix(65, 65),
            (Rule::prefix, "not") => OperatorRole::Prefix(70),
            (Rule::infix, "+" | "-") => OperatorRole::Infix(100, 100),
            (Rule::infix, "*" | "/") => OperatorRole::Infix(120, 120),
            (Rule::infix, ".") => OperatorRole::Infix(130, 129),
            (Rule::prefix, "-" | "+") => OperatorRole::Prefix(134),
            (Rule::infix, "^" | "**" | "^^") => OperatorRole::Infix(140, 139),
            (Rule::infix, _) => OperatorRole::Infix(80, 80),
            (Rule::postfix, _) => OperatorRole::Postfix(160),
            (Rule::prefix, _) => OperatorRole::Prefix(190),
            (Rule::arguments | Rule::subscripts, _) => OperatorRole::Postfix(200),
            _ => OperatorRole::Operand,
        }
    }

    fn atom(reader: &mut TreeReader, pair: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&pair);
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::expression, _) => return reader.expression(pair),
            (Rule::number, digits) => {
                let digits = digits.trim_end_matches('.');
                let value = Node::new(number(&digits.replace(['b', 'B', 'd', 'D'], "e"), span)?, span);
                let marker = if digits.contains(['b', 'B']) { form::BIG_FLOAT } else { form::FLOAT };
                let whole = digits.bytes().all(|digit| digit.is_ascii_digit());
                return Ok(if whole { value } else { call(marker, vec![value], span) });
            }
            (Rule::name, "%" | "%%") => return Ok(call(form::DITTO, vec![integer(1, span)], span)),
            (Rule::name, name) => NodeKind::Name(name.into()),
            (Rule::text, quoted) => NodeKind::Text(unquote(quoted).into()),
            (Rule::list, _) => NodeKind::List(nodes(reader, pair)?),
            (Rule::set, _) => return Ok(call(form::SET, nodes(reader, pair)?, span)),
            (Rule::conditional, _) => conditional(nodes(reader, pair)?),
            (Rule::repetition, _) => return repetition(reader, pair),
            (rule, _) => match <[Node; 1]>::try_from(nodes(reader, pair)?) {
                Ok([inner]) => inner.into_kind(),
                Err(parts) if rule == Rule::statement => return Ok(call("ev", parts, span)),
                Err(parts) => NodeKind::Block(parts),
            },
        };
        Ok(Node::new(kind, span))
    }

    fn prefix(operator: &str, span: Span, operand: Node) -> Parsed<Node> {
        let whole = span.to(operand.span);
        Ok(match operator {
            "'" => call(form::QUOTE, vec![operand], whole),
            "''" => call(form::EARLY, vec![operand], whole),
            _ => common_prefix(operator, span, operand),
        })
    }

    fn postfix(reader: &mut TreeReader, operand: Node, operator: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&operator);
        let kind = match (operator.as_rule(), operator.as_str()) {
            (Rule::arguments, _) => call_of(operand, nodes(reader, operator)?, span)?,
            (Rule::subscripts, _) => NodeKind::Index(operand.into(), nodes(reader, operator)?),
            (_, "!") => NodeKind::Factorial(operand.into()),
            _ => NodeKind::DoubleFactorial(operand.into()),
        };
        Ok(Node::new(kind, span))
    }

    fn infix(_: &TreeReader, left: Node, operator: &Pair<Self>, right: Node) -> Parsed<Node> {
        let span = left.span.to(right.span);
        Ok(common_infix(left, operator.as_str(), right).unwrap_or_else(|operands| match operator.as_str() {
            ":" => assign(operands.0, operands.1),
            ":=" => call(form::DEFINE, vec![operands.0, operands.1], span),
            other => call(other, vec![operands.0, operands.1], span),
        }))
    }
}

fn nodes(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Vec<Node>> {
    pair.into_inner().filter(|part| part.as_rule() == Rule::expression).map(|part| reader.expression(part)).collect()
}
