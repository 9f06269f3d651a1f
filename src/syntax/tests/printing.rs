use fastrand::Rng;

use super::read;
use crate::number::Number;
use crate::syntax::build::{declared, name};
use crate::syntax::print::print;
use crate::syntax::tree::{Comparison, Definition, For, Memory, Node, NodeKind, Operand, Parameter, Program};
use crate::syntax::{Dialect, Span};

struct Trees(Rng);

impl Trees {
    fn word(&mut self) -> &'static str {
        self.0.choice(["n", "f", "series", "by", "use", "a_rather_long_name", "α"]).unwrap()
    }

    fn boxed(&mut self, depth: u32) -> Box<Node> {
        Box::new(self.node(depth))
    }

    fn some(&mut self, least: usize, depth: u32) -> Vec<Node> {
        (0..self.0.usize(least..4)).map(|_| self.node(depth)).collect()
    }

    fn operands(&mut self, depth: u32) -> Vec<Operand> {
        let nodes = self.some(2, depth).into_iter().enumerate();
        nodes.map(|(place, node)| Operand { inverted: place > 0 && self.0.bool(), node }).collect()
    }

    fn block(&mut self, depth: u32) -> Node {
        let mut statements = self.some(0, depth);
        statements.retain(|statement| statement.as_equation().is_none());
        Node::new(NodeKind::Block(statements), Span::default())
    }

    fn parameters(&mut self, depth: u32) -> Vec<Parameter> {
        let own = |text| declared(text, Span::default());
        let all =
            [Parameter::Required(own("a")), Parameter::Optional(own("b"), self.node(depth)), Parameter::Rest(own("c"))];
        all.into_iter().filter(|_| self.0.bool()).collect()
    }

    fn node(&mut self, depth: u32) -> Node {
        let (span, below) = (Span::default(), depth.saturating_sub(1));
        let kind = match self.0.u32(..if depth == 0 { 5 } else { 27 }) {
            0 => NodeKind::Number(Number::fraction(self.0.i64(0..2000), 10_i64.pow(self.0.u32(..12)))),
            1 => NodeKind::Text(self.0.choice(["", "a \"b\" # c", "\\n\n\t", "−“”"]).unwrap().into()),
            2 => self
                .0
                .choice([
                    NodeKind::Bool(true),
                    NodeKind::Last,
                    NodeKind::Break,
                    NodeKind::Continue,
                    NodeKind::Return(None),
                ])
                .unwrap(),
            3 | 4 => NodeKind::Name(self.word().into()),
            5 => NodeKind::List(self.some(0, below)),
            6 => NodeKind::Sum(self.operands(below)),
            7 => NodeKind::Product(self.operands(below)),
            8 => NodeKind::Negate(self.boxed(below)),
            9 => NodeKind::Power(self.boxed(below), self.boxed(below)),
            10 => NodeKind::Factorial(self.boxed(below)),
            11 => NodeKind::DoubleFactorial(self.boxed(below)),
            12 => NodeKind::Range(self.boxed(below), self.boxed(below)),
            13 => NodeKind::Compare(
                self.0.choice([Comparison::Equal, Comparison::Less]).unwrap(),
                self.boxed(below),
                self.boxed(below),
            ),
            14 => NodeKind::Not(self.boxed(below)),
            15 => NodeKind::And(self.some(2, below)),
            16 => NodeKind::Or(self.some(2, below)),
            17 => {
                let member =
                    self.0.bool().then(|| Node::new(NodeKind::In(declared("k", span), self.boxed(below)), span));
                NodeKind::Call(name(self.word(), span).into(), self.some(0, below).into_iter().chain(member).collect())
            }
            18 => NodeKind::Index(self.boxed(below), self.some(1, below)),
            19 => NodeKind::Lambda(self.parameters(below), self.boxed(below)),
            20 => {
                let branches = self.some(1, below).into_iter().map(|condition| (condition, self.node(below))).collect();
                NodeKind::If(branches, self.0.bool().then(|| self.boxed(below)))
            }
            21 => return self.block(below),
            22 => {
                let over = self.node(below);
                let step = over.as_range().map(|_| self.node(below));
                NodeKind::For(Box::new(For {
                    variable: declared(self.word(), span),
                    over,
                    step,
                    body: self.block(below),
                }))
            }
            23 => NodeKind::While(self.boxed(below), self.block(below).into()),
            24 => NodeKind::Return(Some(self.boxed(below))),
            25 => NodeKind::Assign(name(self.word(), span).into(), self.boxed(below)),
            _ => {
                let (name, parameters) = (declared(self.word(), span), self.parameters(below));
                NodeKind::Define(Box::new(Definition {
                    name,
                    parameters,
                    body: self.node(below),
                    memory: Memory::Automatic,
                    doc: None,
                }))
            }
        };
        Node::new(kind, span)
    }
}

#[test]
fn a_random_tree_is_read_back_from_its_text() {
    for seed in 0..4000 {
        let statements = Trees(Rng::with_seed(seed)).some(1, 1 + seed as u32 % 5);
        let program = Program { statements, comments: Vec::new() };
        let text = print(&program, "");
        let again = read(&text, Dialect::Ser).unwrap_or_else(|error| panic!("seed {seed}: {error:?}\n{text}"));
        assert!(again.statements == program.statements, "seed {seed}:\n{text}");
    }
}

#[test]
fn tidy_ser_is_printed_as_it_was_written() {
    let text = "\
# Paths
use combstruct
symbol t, q

remember forever paths(n, k) :=
  if k < 0 or k > n then 0  # outside
  elif n = 0 then 1
  else sum(paths(n-1, j), j = 0..k)
paths((k), 0) := 1

series A := 1 + x*B(0), B(n) := A^2 in x
step(n) := {
  global count
  # Both at once.
  [a, b[n]] := [n!, 0.25]
  for k = n..1 by -2 { count := count + 1 }
}
";
    assert_eq!(print(&read(text, Dialect::Ser).unwrap(), text), text);
}
