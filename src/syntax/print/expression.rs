//! Expressions, with no more brackets than their precedence needs.

use rug::Integer;
use rug::ops::Pow;

use super::layout::Breaks;
use super::{CodePrinter, INDENT};
use crate::budget::with_stack;
use crate::number::Number;
use crate::syntax::tree::{Kind, Node, Operand, Parameter};

// How tightly a node must hold together to stand in a place without brackets.
pub(super) const ANYTHING: u8 = 0;
/// Anything that does not run on to the right, as `if` and `->` do.
pub(super) const CLOSED: u8 = 1;
const AND: u8 = 2;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
pub(super) const RANGE: u8 = 5;
const SUM: u8 = 6;
const PRODUCT: u8 = 7;
const SIGNED: u8 = 8;
const POWER: u8 = 9;
const FACTORIAL: u8 = 10;
const ATOM: u8 = 11;

/// An integer that ends in more zeros is written with an exponent.
const MOST_ZEROS: usize = 30;

fn tightness(node: &Node) -> u8 {
    match node.kind {
        Kind::If(..) | Kind::Lambda(..) | Kind::Return(_) | Kind::Assign(..) | Kind::Define(_) | Kind::In(..) => {
            ANYTHING
        }
        Kind::Or(_) => CLOSED,
        Kind::And(_) => AND,
        Kind::Not(_) => NOT,
        Kind::Compare(..) => COMPARISON,
        Kind::Range(..) => RANGE,
        Kind::Sum(_) => SUM,
        Kind::Product(_) => PRODUCT,
        Kind::Negate(_) => SIGNED,
        Kind::Power(..) => POWER,
        Kind::Factorial(_) | Kind::DoubleFactorial(_) => FACTORIAL,
        _ => ATOM,
    }
}

impl CodePrinter<'_> {
    pub(super) fn node(&mut self, node: &Node, level: u8) {
        let bracketed = tightness(node) < level;
        self.out.text(if bracketed { "(" } else { "" });
        if bracketed {
            self.enclosed(node)
        } else {
            with_stack(|| self.bare(node))
        }
        self.out.text(if bracketed { ")" } else { "" });
    }

    /// A node that stands inside brackets.
    fn enclosed(&mut self, node: &Node) {
        with_stack(|| match &node.kind {
            Kind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), INDENT),
            _ => self.bare(node),
        });
    }

    fn dense(&mut self, is_dense: bool, node: &Node, level: u8) {
        let was_dense = std::mem::replace(&mut self.is_dense, is_dense);
        self.node(node, level);
        self.is_dense = was_dense;
    }

    fn after(&mut self, text: &str, node: &Node, level: u8) {
        self.out.text(text);
        self.node(node, level);
    }

    fn bare(&mut self, node: &Node) {
        match &node.kind {
            Kind::Number(number) => self.out.text(&decimal(number)),
            Kind::Text(text) => self.out.text(&quoted(text)),
            Kind::Bool(truth) => self.out.text(if *truth { "true" } else { "false" }),
            Kind::Name(name) => self.out.text(name),
            Kind::Last => self.out.text("%"),
            Kind::Break => self.out.text("break"),
            Kind::Continue => self.out.text("continue"),
            Kind::List(items) => self.items("[", items, "]"),
            Kind::Sum(terms) if self.is_dense && is_short(node) => self.chain(terms, ["+", "-"], None, PRODUCT),
            Kind::Sum(terms) => self.chain(terms, [" +", " -"], Some(" "), PRODUCT),
            Kind::Product(factors) => self.product(factors),
            Kind::Negate(inner) => self.after("-", inner, POWER),
            Kind::Not(inner) => self.after("not ", inner, NOT),
            Kind::Power(base, exponent) => {
                self.dense(true, base, FACTORIAL);
                self.out.text("^");
                self.dense(true, exponent, POWER);
            }
            Kind::Factorial(inner) | Kind::DoubleFactorial(inner) => {
                self.dense(true, inner, ATOM);
                self.out.text(if matches!(node.kind, Kind::Factorial(_)) { "!" } else { "!!" });
            }
            Kind::Range(from, to) => {
                self.dense(true, from, SUM);
                self.out.text("..");
                self.dense(true, to, SUM);
            }
            Kind::Compare(comparison, left, right) => {
                self.node(left, RANGE);
                self.after(&format!(" {} ", comparison.symbol()), right, RANGE);
            }
            Kind::In(variable, list) => self.after(&format!("{} in ", variable.text), list, ANYTHING),
            Kind::And(parts) => self.joined(parts, " and", NOT),
            Kind::Or(parts) => self.joined(parts, " or", AND),
            Kind::Call(head, arguments) => {
                self.node(head, ATOM);
                self.items("(", arguments, ")");
            }
            Kind::Index(base, subscripts) => {
                self.node(base, ATOM);
                self.items("[", subscripts, "]");
            }
            Kind::Lambda(parameters, body) => {
                match parameters.as_slice() {
                    [Parameter::Required(only)] => self.out.text(&only.text),
                    _ => self.parameters(parameters),
                }
                self.out.text(" ->");
                self.hanging(body, ANYTHING);
            }
            Kind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref(), 0),
            Kind::Block(statements) => self.block(statements, node.span),
            Kind::For(each) => self.for_loop(each),
            Kind::While(condition, body) => {
                self.after("while ", condition, CLOSED);
                self.loop_body(body);
            }
            Kind::Return(None) => self.out.text("return"),
            Kind::Return(Some(value)) => self.after("return ", value, ANYTHING),
            Kind::Assign(target, value) => {
                self.node(target, ATOM);
                self.out.text(" :=");
                self.hanging(value, ANYTHING);
            }
            Kind::Define(definition) => self.definition(definition, true),
            Kind::Series(equations, variable) => self.series(equations, variable.as_ref()),
            Kind::Symbols(names) => self.names("symbol", names),
            Kind::Global(names) => self.names("global", names),
            Kind::UseModule(name) => self.out.text(&format!("use {}", name.text)),
            Kind::UseFile(path) => self.out.text(&format!("use {}", quoted(path))),
        }
    }

    fn items(&mut self, opening: &str, items: &[Node], closing: &str) {
        self.out.text(opening);
        self.out.open(Breaks::AsNeeded);
        for (place, item) in items.iter().enumerate() {
            if place > 0 {
                self.out.text(",");
                self.out.may_break(" ", INDENT);
            }
            let was_dense = std::mem::replace(&mut self.is_dense, is_short(item));
            self.enclosed(item);
            self.is_dense = was_dense;
        }
        self.out.text(closing);
        self.out.close();
    }

    /// A line may end after an operator, where `gap` gives what stands there otherwise.
    fn chain(&mut self, operands: &[Operand], signs: [&str; 2], gap: Option<&'static str>, level: u8) {
        self.out.open(Breaks::AsNeeded);
        for (place, Operand { inverted, node }) in operands.iter().enumerate() {
            if place > 0 {
                self.out.text(signs[usize::from(*inverted)]);
                gap.into_iter().for_each(|gap| self.out.may_break(gap, INDENT));
            }
            let is_signed = place > 0 && matches!(node.kind, Kind::Negate(_));
            let is_factor = level == SIGNED && is_short(node);
            self.dense(self.is_dense || is_factor, node, if is_signed { POWER } else { level });
        }
        self.out.close();
    }

    /// Spaces go around the signs where a factor is long: `u(n-1, j) * u(n-1, k-j)`, but `2*f(n)`.
    fn product(&mut self, factors: &[Operand]) {
        if factors.iter().filter(|factor| !is_short(&factor.node)).count() > 1 {
            self.chain(factors, [" *", " /"], Some(" "), SIGNED);
        } else {
            self.chain(factors, ["*", "/"], Some(""), SIGNED);
        }
    }

    fn joined(&mut self, parts: &[Node], word: &str, level: u8) {
        self.out.open(Breaks::AsNeeded);
        for (place, part) in parts.iter().enumerate() {
            if place > 0 {
                self.out.text(word);
                self.out.may_break(" ", 2 * INDENT);
            }
            self.node(part, level);
        }
        self.out.close();
    }
}

/// Whether it is a little arithmetic on a few names and numbers.
fn is_short(node: &Node) -> bool {
    let mut room = 9;
    node.walk(&mut |part| {
        room -= match &part.kind {
            Kind::Name(name) => 1 + name.len() as isize / 4,
            Kind::Sum(operands) | Kind::Product(operands) if operands.len() <= 4 => 1,
            Kind::Number(_) | Kind::Negate(_) | Kind::Power(..) | Kind::Factorial(_) => 1,
            _ => 10,
        };
        room >= 0
    });
    room >= 0
}

/// A literal's denominator divides a power of ten.
fn decimal(number: &Number) -> String {
    if number.is_integer() {
        let digits = number.to_string();
        let significant = digits.trim_end_matches('0');
        let zeros = digits.len() - significant.len();
        return if zeros > MOST_ZEROS { format!("{significant}e{zeros}") } else { digits };
    }
    let denominator = number.denom().into_owned();
    let places = denominator.find_one(0).unwrap_or(0).max(denominator.clone().remove_factor(&5.into()).1);
    let digits = (Integer::from(10).pow(places) / denominator * &*number.numer()).to_string();
    match digits.len().checked_sub(places as usize) {
        Some(0) => format!("0.{digits}"),
        Some(whole) => format!("{}.{}", &digits[..whole], &digits[whole..]),
        None if places < 6 => format!("0.{digits:0>width$}", width = places as usize),
        None => format!("{digits}e-{places}"),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t"))
}
