//! Arithmetic on Maxima's lists goes item by item. Ser's refuses most of it, so it is spelled out where a list may occur.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::library::{ELEMENTWISE, PRODUCT_OPERATORS, SUM_OPERATORS};
use super::super::scope::NameSet;
use super::{MaximaFront, scoping};
use crate::budget::with_stack;
use crate::syntax::build::{call, name};
use crate::syntax::tree::{Node, NodeKind};
use crate::syntax::{Meaning, Surroundings, form};

/// Larger expressions are left to Ser, so that they do not become deep.
const MAX_SIZE: usize = 500;
/// Each pass over the program follows lists one call further.
const PASSES: usize = 4;
/// Functions that go over a list item by item.
const DISTRIBUTING: [&str; 9] = ["abs", "floor", "ceiling", "round", "mod", "sqrt", "exp", "log", "binomial"];
/// Functions that give lists.
const MAKERS: [&str; 14] = [
    "solve",
    "linsolve",
    "makelist",
    "create_list",
    "append",
    "cons",
    "endcons",
    "rest",
    "reverse",
    "map",
    "sort",
    "listify",
    "sublist",
    "flatten",
];
const MATRIX_MAKERS: [&str; 3] = ["matrix", "genmatrix", "ident"];

pub(super) struct Lists {
    /// The variables and functions that evidently give lists or matrices.
    names: NameSet,
    /// If there are any, or other lists of lists, every product may be of two, whose `*` Ser would misread.
    has_matrices: bool,
}

impl Lists {
    pub fn of(statements: &[Node], surroundings: Surroundings) -> Self {
        let is_matrix = |node: &Node| {
            let name = node.as_name();
            name.is_some_and(|name| {
                MATRIX_MAKERS.contains(&&**name) || (surroundings.meaning)(name) == Some(Meaning::Matrix)
            })
        };
        let keeps_rows = |statement: &Node| {
            let mut inner = statement.and_is_quiet().0;
            // A triangle that is only shown meets no arithmetic.
            while let Some(("makelist", [item, ..])) = inner.as_call() {
                inner = item;
            }
            inner.contains(|node| first_item(node).and_then(first_item).is_some())
        };
        let has_matrices = statements.iter().any(|statement| statement.contains(is_matrix) || keeps_rows(statement));
        Self { names: names_of_lists(statements, surroundings), has_matrices }
    }

    fn is_evident(&self, node: &Node) -> bool {
        node.size_is_at_most(MAX_SIZE) && is_list(node, &self.names)
    }

    fn may_multiply_matrices(&self, node: &Node) -> bool {
        let is_no_number = |node: &Node| !matches!(node.kind, NodeKind::Number(_));
        self.has_matrices
            && match &node.kind {
                NodeKind::Power(base, _) => is_no_number(base),
                NodeKind::Product(factors) => factors.iter().filter(|factor| is_no_number(&factor.node)).count() > 1,
                _ => false,
            }
    }

    /// Whether this call of one of Maxima's functions may have to go over a list.
    pub fn distribute(&self, function: &str, arguments: &[Node]) -> bool {
        DISTRIBUTING.contains(&function) && arguments.iter().any(|argument| self.is_evident(argument))
    }
}

fn first_item(list: &Node) -> Option<&Node> {
    if let NodeKind::List(items) = &list.kind { items.first() } else { list.arguments_of("makelist")?.first() }
}

fn names_of_lists(statements: &[Node], surroundings: Surroundings) -> NameSet {
    let holds_list = |name: &&Rc<str>| matches!((surroundings.meaning)(name), Some(Meaning::List | Meaning::Matrix));
    let makers = MAKERS.iter().chain(&MATRIX_MAKERS).chain(&[form::DITTO]);
    let mut names: NameSet = makers.map(|&maker| maker.into()).collect();
    for statement in statements {
        statement.walk(&mut |node| {
            names.extend(node.as_name().filter(holds_list).cloned());
            true
        });
    }
    let mut parameters = FxHashMap::default();
    for statement in (0..PASSES).flat_map(|_| statements) {
        statement.walk(&mut |node| {
            match (&node.kind, node.as_call()) {
                (NodeKind::Assign(target, value), _) if is_list(value, &names) => {
                    names.extend(target.as_name().cloned())
                }
                (_, Some((form::DEFINE, [head, body]))) => {
                    parameters.extend(head.as_call());
                    names.extend(scoping::head_of(head).filter(|_| is_list(body, &names)).cloned());
                }
                (_, Some((function, arguments))) if let Some(own) = parameters.get(function) => {
                    let given = own.iter().zip(arguments).filter(|(_, argument)| is_list(argument, &names));
                    let given: Vec<_> = given.filter_map(|(parameter, _)| parameter.as_name().cloned()).collect();
                    names.extend(given);
                }
                _ => {}
            }
            true
        });
    }
    names
}

fn is_list(node: &Node, names: &NameSet) -> bool {
    with_stack(|| match &node.kind {
        NodeKind::List(_) => true,
        NodeKind::Name(own) => names.contains(own),
        NodeKind::Call(head, parts) if head.is_name("block") => parts.last().is_some_and(|last| is_list(last, names)),
        NodeKind::Call(head, parts) if DISTRIBUTING.iter().any(|function| head.is_name(function)) => {
            parts.iter().any(|part| is_list(part, names))
        }
        NodeKind::Call(head, _) | NodeKind::Negate(head) | NodeKind::Power(head, _) if is_list(head, names) => true,
        NodeKind::Power(_, exponent) => is_list(exponent, names),
        NodeKind::Sum(operands) | NodeKind::Product(operands) => {
            operands.iter().any(|operand| is_list(&operand.node, names))
        }
        NodeKind::If(branches, _) => branches.iter().any(|(_, result)| is_list(result, names)),
        _ => false,
    })
}

impl MaximaFront<'_, '_> {
    pub(super) fn elementwise(&mut self, node: &Node) -> Option<Node> {
        let may_be_list = self.lists.is_evident(node) || self.lists.may_multiply_matrices(node);
        let span = node.span;
        let apply = |operator: &str, left, right| call(ELEMENTWISE, vec![name(operator, span), left, right], span);
        let (operands, signs) = match &node.kind {
            NodeKind::Power(base, exponent) if may_be_list => {
                return Some(apply("compat.power", self.value(base), self.value(exponent)));
            }
            NodeKind::Sum(terms) if may_be_list => (terms, SUM_OPERATORS),
            NodeKind::Product(factors) if may_be_list && factors.len() <= MAX_SIZE => (factors, PRODUCT_OPERATORS),
            _ => return None,
        };
        let first = self.value(&operands[0].node);
        Some(
            operands[1..]
                .iter()
                .fold(first, |left, right| apply(signs[usize::from(right.inverted)], left, self.value(&right.node))),
        )
    }
}
