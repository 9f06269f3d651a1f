//! From the syntax tree to code.

mod binders;
mod functions;
mod names;

use super::code::{Code, Deeper, ForLoop, Instruction, Op, Parameters, Target};
use super::{Operator, Runtime, Scope, Value};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::expr::Symbol;
use crate::syntax::Span;
use crate::syntax::tree::{self, NodeKind as Syntax, Operand};
use names::{Nesting, Usage};

/// Longer sums and products are not nested.
const MAX_NESTED_OPERANDS: usize = 8;
/// The levels of the syntax tree between two checks of the stack.
const DEPTH_PER_CHECK: usize = 16;

struct Resolver<'a> {
    runtime: &'a Runtime,
    scope: &'a Scope,
    /// The statement, and each function around the present node.
    levels: Vec<Nesting>,
    /// The levels since the last check of the stack.
    depth: usize,
    unset: Vec<tree::Name>,
}

/// Also gives each place that names a global which has no value yet.
pub fn statement(runtime: &Runtime, scope: &Scope, statement: &tree::Node) -> Result<(Code, Vec<tree::Name>)> {
    let mut resolver = Resolver { runtime, scope, levels: vec![Nesting::default()], depth: 0, unset: Vec::new() };
    let mut body = resolver.node(statement)?;
    quieten(&mut body);
    Ok((resolver.close_level(Parameters::default(), body), resolver.unset))
}

/// Keeps the assignments that end a statement from showing their values.
fn quieten(node: &mut Instruction) {
    match &mut node.kind {
        Op::Assign(_) => {
            let assignment = Instruction { kind: std::mem::replace(&mut node.kind, Op::Break), span: node.span };
            node.kind = Op::Quiet(Box::new(assignment));
        }
        Op::Block(statements) => statements.last_mut().into_iter().for_each(quieten),
        Op::If(branches, otherwise) => {
            branches.iter_mut().map(|(_, result)| result).chain([&mut **otherwise]).for_each(quieten)
        }
        Op::Deeper(inner) => budget::with_stack(|| quieten(&mut inner.0)),
        _ => {}
    }
}

impl Resolver<'_> {
    fn node(&mut self, node: &tree::Node) -> Result<Instruction> {
        // The walker looks for these kinds as arguments, so they stay bare and the check moves down.
        let stays_bare = match &node.kind {
            Syntax::Name(_) | Syntax::Number(_) => true,
            Syntax::Compare(..) | Syntax::List(_) => self.depth < DEPTH_PER_CHECK + 3,
            _ => false,
        };
        let (outer, checks) = (self.depth, self.depth >= DEPTH_PER_CHECK && !stays_bare);
        self.depth = if checks { 0 } else { outer + 1 };
        let resolved = Instruction { kind: budget::deeper(|| self.kind(node))?, span: node.span };
        self.depth = outer;
        Ok(if checks {
            Instruction { kind: Op::Deeper(Deeper(Box::new(resolved))), span: node.span }
        } else {
            resolved
        })
    }

    fn boxed(&mut self, node: &tree::Node) -> Result<Box<Instruction>> {
        self.node(node).map(Box::new)
    }

    fn pair(&mut self, left: &tree::Node, right: &tree::Node) -> Result<Box<[Instruction; 2]>> {
        Ok(Box::new([self.node(left)?, self.node(right)?]))
    }

    fn nodes<C: FromIterator<Instruction>>(&mut self, nodes: &[tree::Node]) -> Result<C> {
        budget::reserve(nodes.len() * size_of::<Instruction>())?;
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn or_nothing(&mut self, node: Option<&tree::Node>, span: Span) -> Result<Box<Instruction>> {
        node.map_or(Ok(Box::new(Instruction { kind: Op::Constant(Value::Nothing), span })), |node| self.boxed(node))
    }

    fn kind(&mut self, node: &tree::Node) -> Result<Op> {
        Ok(match &node.kind {
            Syntax::Number(number) => Op::Constant(number.clone().into()),
            Syntax::Text(text) => Op::Constant((**text).into()),
            Syntax::Bool(truth) => Op::Constant((*truth).into()),
            Syntax::Name(name) => {
                let kind = self.name(name, Usage::Read)?;
                if matches!(&kind, Op::Global(variable) if matches!(*variable.value(), Value::Unset)) {
                    self.unset.push(tree::Name { text: name.clone(), span: node.span });
                }
                kind
            }
            Syntax::Last => self.use_global(self.runtime.last(), Usage::Read),
            Syntax::List(items) => Op::List(self.nodes(items)?),
            Syntax::Sum(terms) => self.chain(terms, Operator::Add, Operator::Subtract)?,
            Syntax::Product(factors) => self.chain(factors, Operator::Multiply, Operator::Divide)?,
            Syntax::Negate(operand) if let Syntax::Number(number) = &operand.kind => Op::Constant((-number).into()),
            Syntax::Negate(operand) => Op::Unary(Value::negated, self.boxed(operand)?),
            Syntax::Power(base, exponent) => Op::Binary(Operator::Power, self.pair(base, exponent)?),
            Syntax::Factorial(operand) => Op::Unary(Value::factorial, self.boxed(operand)?),
            Syntax::DoubleFactorial(operand) => Op::Unary(Value::double_factorial, self.boxed(operand)?),
            Syntax::Range(low, high) => Op::Range(self.pair(low, high)?),
            Syntax::Compare(comparison, left, right) => Op::Compare(*comparison, self.pair(left, right)?),
            Syntax::Not(operand) => Op::Not(self.boxed(operand)?),
            Syntax::And(operands) => Op::And(self.nodes(operands)?),
            Syntax::Or(operands) => Op::Or(self.nodes(operands)?),
            Syntax::Call(callee, arguments) => self.call(callee, arguments)?,
            Syntax::Index(list, indices) => Op::Index(self.boxed(list)?, self.nodes(indices)?),
            Syntax::Lambda(parameters, body) => Op::Lambda(self.function(parameters, body)?),
            Syntax::If(branches, otherwise) => {
                let branches =
                    branches.iter().map(|(condition, result)| Ok((self.node(condition)?, self.node(result)?)));
                Op::If(branches.collect::<Result<_>>()?, self.or_nothing(otherwise.as_deref(), node.span)?)
            }
            Syntax::Block(statements) => Op::Block(self.nodes(statements)?),
            Syntax::For(each) => Op::For(Box::new(ForLoop {
                variable: Target::Name(self.assigned(&each.variable)?),
                over: self.node(&each.over)?,
                step: each.step.as_ref().map(|step| self.node(step)).transpose()?,
                body: self.node(&each.body)?,
            })),
            Syntax::While(condition, body) => Op::While(self.pair(condition, body)?),
            Syntax::Return(value) => Op::Return(self.or_nothing(value.as_deref(), node.span)?),
            Syntax::Break => Op::Break,
            Syntax::Continue => Op::Continue,
            Syntax::Assign(target, value) => Op::Assign(Box::new((self.target(target)?, self.node(value)?))),
            Syntax::Define(definition) => Op::Define(Box::new(self.definition(definition, false)?)),
            Syntax::Series(equations, variable) => self.equations(equations, variable.as_ref())?,
            Syntax::Symbols(names) => self.symbols(names, node.span)?,
            Syntax::Global(_) => Op::Constant(Value::Nothing),
            Syntax::In(..) => {
                return Err(
                    self.misplaced(node.span, "`k in list` belongs second in a call, as in `sum(e, k in list)`")
                );
            }
            Syntax::UseModule(_) | Syntax::UseFile(_) => {
                return Err(self.misplaced(node.span, "`use` belongs at the top level"));
            }
        })
    }

    fn chain(&mut self, operands: &[Operand], plain: Operator, inverse: Operator) -> Result<Op> {
        let operand =
            |operand: &Operand| Ok((if operand.inverted { inverse } else { plain }, self.node(&operand.node)?));
        let operands = operands.iter().map(operand).collect::<Result<Vec<_>>>()?;
        if operands.len() > MAX_NESTED_OPERANDS {
            return Ok(Op::Chain(operands));
        }
        let nested = operands.into_iter().reduce(|(_, left), (operator, right)| {
            let span = left.span.to(right.span);
            let kind = constant(operator, &left, &right)
                .map_or_else(|| Op::Binary(operator, Box::new([left, right])), Op::Constant);
            (operator, Instruction { kind, span })
        });
        Ok(nested.map_or(Op::Constant(Value::Nothing), |(_, node)| node.kind))
    }

    fn target(&mut self, target: &tree::Node) -> Result<Target> {
        let (mut name, mut path) = (target, Vec::new());
        while let Syntax::Index(inner, indices) = &name.kind {
            path.push(self.nodes(indices)?);
            name = inner;
        }
        path.reverse();
        match &name.kind {
            Syntax::Name(text) => {
                let name = Instruction { kind: self.name(text, Usage::Assign)?, span: name.span };
                Ok(if path.is_empty() { Target::Name(name) } else { Target::Item(name, path) })
            }
            Syntax::List(targets) if path.is_empty() => {
                let targets = targets.iter().map(|target| budget::deeper(|| self.target(target)));
                Ok(Target::List(targets.collect::<Result<_>>()?, target.span))
            }
            _ => Err(self.misplaced(target.span, "only a name, an item or a list of names can be assigned")),
        }
    }

    fn symbols(&mut self, names: &[tree::Name], span: Span) -> Result<Op> {
        let constant = |value| Instruction { kind: Op::Constant(value), span };
        let declare = |name: &tree::Name| {
            let assignment = (Target::Name(self.assigned(name)?), constant(Symbol::new(&name.text).into()));
            Ok(Instruction { kind: Op::Assign(Box::new(assignment)), span })
        };
        names.iter().map(declare).chain([Ok(constant(Value::Nothing))]).collect::<Result<_>>().map(Op::Block)
    }

    fn assigned(&mut self, name: &tree::Name) -> Result<Instruction> {
        Ok(Instruction { kind: self.name(&name.text, Usage::Assign)?, span: name.span })
    }

    fn misplaced(&self, span: Span, message: &str) -> Error {
        self.runtime.locate(Error::new(Fault::Syntax, message), span)
    }
}

/// The value of a literal such as `1/2`.
fn constant(operator: Operator, left: &Instruction, right: &Instruction) -> Option<Value> {
    match (&left.kind, &right.kind) {
        (Op::Constant(left @ Value::Number(_)), Op::Constant(right @ Value::Number(_))) => {
            operator.apply(left, right).ok()
        }
        _ => None,
    }
}
