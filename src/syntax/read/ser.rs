//! Reads Ser.

use std::rc::Rc;

use pest::iterators::{Pair, Pairs};

use super::definitions::{PARAMETERS, REST, assignment, doc_above, lambda, name, no_stray_parameters};
use super::operators::{Language, OperatorRole, common_infix, common_prefix};
use super::{TreeReader, call_of, conditional, next, number, slips, unquote};
use crate::syntax::build::call;
use crate::syntax::tree::{Comparison, Definition, For, Memory, Node, NodeKind, Parameter};
use crate::syntax::{Parsed, Span, SyntaxError};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ser.pest"]
pub(super) struct SerGrammar;

/// How tightly a comparison binds.
const COMPARISON: u8 = 8;

impl Language for Rule {
    type Grammar = SerGrammar;
    const PROGRAM: Self = Rule::program;

    fn top_level(reader: &mut TreeReader, pairs: Pairs<Self>) -> Parsed<Vec<Node>> {
        let statements = statements(reader, pairs)?;
        statements.iter().try_for_each(no_stray_parameters)?;
        Ok(statements)
    }

    fn role(pair: &Pair<Self>) -> OperatorRole {
        match (pair.as_rule(), pair.as_str()) {
            (Rule::infix, ":=") => OperatorRole::Infix(2, 1),
            (Rule::infix, "->") => OperatorRole::Infix(4, 1),
            (Rule::infix, "or") => OperatorRole::Infix(5, 5),
            (Rule::infix, "and") => OperatorRole::Infix(6, 6),
            (Rule::prefix, "not") => OperatorRole::Prefix(7),
            (Rule::infix, "..") => OperatorRole::Infix(9, 9),
            (Rule::infix, "+" | "-") => OperatorRole::Infix(10, 10),
            (Rule::infix, "*" | "/") => OperatorRole::Infix(11, 11),
            (Rule::prefix, _) => OperatorRole::Prefix(12),
            (Rule::infix, "^" | "**") => OperatorRole::Infix(14, 13),
            (Rule::infix, _) => OperatorRole::Infix(COMPARISON, COMPARISON),
            (Rule::postfix | Rule::arguments | Rule::subscripts, _) => OperatorRole::Postfix(15),
            _ => OperatorRole::Operand,
        }
    }

    fn atom(reader: &mut TreeReader, pair: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&pair);
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::expression, _) => return reader.expression(pair),
            (Rule::number, digits) => number(digits, span)?,
            (Rule::name, name) => NodeKind::Name(name.into()),
            (Rule::text, quoted) => NodeKind::Text(unquote(quoted).into()),
            (Rule::constant, "%") => NodeKind::Last,
            (Rule::constant, "break") => NodeKind::Break,
            (Rule::constant, "continue") => NodeKind::Continue,
            (Rule::constant, truth) => NodeKind::Bool(truth == "true"),
            (Rule::list, _) => NodeKind::List(nodes(reader, pair)?),
            (Rule::group, _) => match <[Node; 1]>::try_from(nodes(reader, pair)?) {
                Ok([inner]) => inner.into_kind(),
                Err(items) => call(PARAMETERS, items, span).into_kind(),
            },
            (Rule::rest, _) => call(REST, nodes(reader, pair)?, span).into_kind(),
            (Rule::block, _) => block(statements(reader, pair.into_inner())?)?,
            (Rule::exit, _) => NodeKind::Return(nodes(reader, pair)?.pop().map(Box::new)),
            (Rule::conditional, _) => conditional(nodes(reader, pair)?),
            (Rule::membership | Rule::for_loop | Rule::while_loop, _) => header(pair.as_rule(), nodes(reader, pair)?)?,
            _ => declaration(reader, pair)?,
        };
        Ok(Node::new(kind, span))
    }

    fn prefix(operator: &str, span: Span, operand: Node) -> Parsed<Node> {
        Ok(common_prefix(operator, span, operand))
    }

    fn postfix(reader: &mut TreeReader, operand: Node, operator: Pair<Self>) -> Parsed<Node> {
        let span = reader.span(&operator);
        let kind = match (operator.as_rule(), operator.as_str()) {
            (Rule::arguments, _) => call_of(operand, nodes(reader, operator)?, span)?,
            (Rule::subscripts, _) => NodeKind::Index(operand.into(), nodes(reader, operator)?),
            _ if reader.cleaned.text[operator.as_span().end()..].starts_with('=') => {
                let hint = "write `a <> b` for \"not equal\", or `a! = b` to compare a factorial";
                return Err(SyntaxError::new(span, "`!=` is not an operator of Ser", hint));
            }
            (_, "!") => NodeKind::Factorial(operand.into()),
            _ => NodeKind::DoubleFactorial(operand.into()),
        };
        Ok(Node::new(kind, span))
    }

    fn infix(reader: &TreeReader, left: Node, operator: &Pair<Self>, right: Node) -> Parsed<Node> {
        let span = left.span.to(right.span);
        let symbol = operator.as_str();
        let (before, after) = reader.cleaned.text.split_at(operator.as_span().start());
        let is_bracketed =
            || before.trim_end().ends_with(')') && reader.cleaned.source.text[left.span.range()].starts_with('(');
        let compares = matches!(Self::role(operator), OperatorRole::Infix(COMPARISON, _));
        if compares && matches!(left.kind, NodeKind::Compare(..)) && !is_bracketed() {
            return Err(SyntaxError::new(span, "comparisons cannot be chained", "write `a < b and b < c`"));
        }
        // `1...3` would be the empty range up to 0.3.
        if after.starts_with("...") {
            return Err(slips::three_dots(span));
        }
        let (left, right) = match common_infix(left, symbol, right) {
            Ok(node) => return Ok(node),
            Err(operands) => *operands,
        };
        let kind = if symbol == "->" { lambda(left, right)? } else { assignment(reader, left, right)? };
        Ok(Node::new(kind, span))
    }
}

/// The nodes inside a pair, without its keywords.
fn nodes(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<Vec<Node>> {
    let is_node = |pair: &Pair<Rule>| {
        matches!(
            pair.as_rule(),
            Rule::expression | Rule::name | Rule::text | Rule::block | Rule::rest | Rule::membership
        )
    };
    pair.into_inner().filter(is_node).map(|pair| Language::atom(reader, pair)).collect()
}

fn statements(reader: &mut TreeReader, pairs: Pairs<Rule>) -> Parsed<Vec<Node>> {
    let mut statements: Vec<Node> = Vec::new();
    for pair in pairs.filter(|pair| pair.as_rule() != Rule::EOI) {
        let (word, statement) = (pair.as_str().trim_end(), Language::atom(reader, pair)?);
        let after_if = statements.last().is_some_and(ends_in_conditional);
        if after_if && matches!(word, "fi" | "end") {
            return Err(slips::maple_ending(word, statement.span));
        }
        // `f = n -> e` has the shape of a function with an optional parameter f.
        if let NodeKind::Lambda(parameters, _) = &statement.kind
            && matches!(parameters[..], [Parameter::Optional(..)])
            && !word.starts_with('(')
        {
            return Err(slips::equals_for_assignment(statement.span));
        }
        statements.push(statement);
    }
    Ok(statements)
}

fn ends_in_conditional(statement: &Node) -> bool {
    let body = match &statement.kind {
        NodeKind::Define(definition) => &definition.body,
        NodeKind::Assign(_, value) => value,
        _ => statement,
    };
    matches!(body.kind, NodeKind::If(..))
}

/// A comparison whose answer is thrown away was meant as an assignment.
fn no_idle_comparison(statement: &Node) -> Parsed<()> {
    match statement.kind {
        NodeKind::Compare(Comparison::Equal, ..) => Err(slips::equals_for_assignment(statement.span)),
        _ => Ok(()),
    }
}

fn block(statements: Vec<Node>) -> Parsed<NodeKind> {
    statements.iter().rev().skip(1).try_for_each(no_idle_comparison)?;
    Ok(NodeKind::Block(statements))
}

/// A loop, or the `k in list` of a sum.
fn header(rule: Rule, mut parts: Vec<Node>) -> Parsed<NodeKind> {
    let (first, last) = (parts.remove(0), parts.remove(parts.len() - 1));
    if let NodeKind::Block(statements) = &last.kind
        && rule != Rule::membership
    {
        statements.iter().try_for_each(no_idle_comparison)?;
    }
    Ok(match rule {
        Rule::membership => NodeKind::In(name(&first)?, last.into()),
        Rule::while_loop => NodeKind::While(first.into(), last.into()),
        _ => {
            let (over, step) = (parts.remove(0), parts.pop());
            if let Some(step) = step.as_ref().filter(|_| !matches!(over.kind, NodeKind::Range(..))) {
                return Err(SyntaxError::new(step.span, "`by` needs a range", "write `for k = 1..n by 2`"));
            }
            NodeKind::For(Box::new(For { variable: name(&first)?, over, step, body: last }))
        }
    })
}

fn declaration(reader: &mut TreeReader, pair: Pair<Rule>) -> Parsed<NodeKind> {
    let (rule, start) = (pair.as_rule(), reader.span(&pair));
    let mut inner = pair.clone().into_inner().skip(1);
    let memory = if next(&mut inner).as_rule() == Rule::forever { Memory::Forever } else { Memory::Remember };
    let variable = inner.last().filter(|last| last.as_rule() == Rule::name).map(|last| reader.name(&last));
    let mut parts = nodes(reader, pair)?;
    let doc = doc_above(reader, start);
    Ok(match rule {
        Rule::symbols => NodeKind::Symbols(parts.iter().map(name).collect::<Parsed<_>>()?),
        Rule::globals => NodeKind::Global(parts.iter().map(name).collect::<Parsed<_>>()?),
        Rule::import => match &parts[0].kind {
            NodeKind::Text(path) => NodeKind::UseFile(path.clone()),
            _ => NodeKind::UseModule(name(&parts[0])?),
        },
        Rule::series => {
            parts.truncate(parts.len() - usize::from(variable.is_some()));
            let equations = parts.into_iter().map(|part| series_equation(part, doc.clone()));
            NodeKind::Series(equations.collect::<Parsed<_>>()?, variable)
        }
        _ => {
            no_idle_comparison(&parts[0])?;
            let NodeKind::Define(definition) = parts.remove(0).into_kind() else {
                return Err(SyntaxError::new(start, "`remember` needs a function", "write `remember f(n) := ...`"));
            };
            NodeKind::Define(Box::new(Definition { memory, doc, ..*definition }))
        }
    })
}

fn series_equation(equation: Node, doc: Option<Rc<str>>) -> Parsed<Definition> {
    no_idle_comparison(&equation)?;
    let span = equation.span;
    match equation.into_kind() {
        NodeKind::Define(definition) => Ok(Definition { doc, ..*definition }),
        NodeKind::Assign(target, body) => {
            Ok(Definition { name: name(&target)?, parameters: Vec::new(), body: *body, memory: Memory::Automatic, doc })
        }
        _ => Err(SyntaxError::new(span, "`series` needs an equation", "write `series A := 1 + z*A^2`")),
    }
}
