//! From the syntax tree to code.

mod binders;
mod functions;
mod names;

use super::code::{Code, Deeper, For, Kind, Node, Parameters, Target};
use super::{Operator, Runtime, Scope, Value};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::expr::Symbol;
use crate::syntax::Span;
use crate::syntax::tree::{self, Kind as Syntax, Operand};
use names::{Access, Level};

/// Longer sums and products are not nested.
const MAX_NESTED_OPERANDS: usize = 8;
/// The levels of the syntax tree between two checks of the stack.
const DEPTH_PER_CHECK: usize = 16;

struct Resolver<'a> {
    runtime: &'a Runtime,
    scope: &'a Scope,
    /// The statement, and each function around the present node.
    levels: Vec<Level>,
    /// The levels since the last check of the stack.
    depth: usize,
    unset: Vec<tree::Name>,
}

/// Also gives each place that names a global which has no value yet.
pub fn statement(runtime: &Runtime, scope: &Scope, statement: &tree::Node) -> Result<(Code, Vec<tree::Name>)> {
    let mut resolver = Resolver { runtime, scope, levels: vec![Level::default()], depth: 0, unset: Vec::new() };
    let mut body = resolver.node(statement)?;
    quieten(&mut body);
    Ok((resolver.close_level(Parameters::default(), body), resolver.unset))
}

/// Keeps the assignments that end a statement from showing their values.
fn quieten(node: &mut Node) {
    match &mut node.kind {
        Kind::Assign(_) => {
            let assignment = Node { kind: std::mem::replace(&mut node.kind, Kind::Break), span: node.span };
            node.kind = Kind::Quiet(Box::new(assignment));
        }
        Kind::Block(statements) => statements.last_mut().into_iter().for_each(quieten),
        Kind::If(branches, otherwise) => {
            branches.iter_mut().map(|(_, result)| result).chain([&mut **otherwise]).for_each(quieten)
        }
        Kind::Deeper(inner) => budget::with_stack(|| quieten(&mut inner.0)),
        _ => {}
    }
}

impl Resolver<'_> {
    fn node(&mut self, node: &tree::Node) -> Result<Node> {
        // The walker looks for these kinds as arguments, so they stay bare and the check moves down.
        let stays_bare = match &node.kind {
            Syntax::Name(_) | Syntax::Number(_) => true,
            Syntax::Compare(..) | Syntax::List(_) => self.depth < DEPTH_PER_CHECK + 3,
            _ => false,
        };
        let (outer, checks) = (self.depth, self.depth >= DEPTH_PER_CHECK && !stays_bare);
        self.depth = if checks { 0 } else { outer + 1 };
        let resolved = Node { kind: budget::deeper(|| self.kind(node))?, span: node.span };
        self.depth = outer;
        Ok(if checks { Node { kind: Kind::Deeper(Deeper(Box::new(resolved))), span: node.span } } else { resolved })
    }

    fn boxed(&mut self, node: &tree::Node) -> Result<Box<Node>> {
        self.node(node).map(Box::new)
    }

    fn pair(&mut self, left: &tree::Node, right: &tree::Node) -> Result<Box<[Node; 2]>> {
        Ok(Box::new([self.node(left)?, self.node(right)?]))
    }

    fn nodes<C: FromIterator<Node>>(&mut self, nodes: &[tree::Node]) -> Result<C> {
        budget::reserve(nodes.len() * size_of::<Node>())?;
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn or_nothing(&mut self, node: Option<&tree::Node>, span: Span) -> Result<Box<Node>> {
        node.map_or(Ok(Box::new(Node { kind: Kind::Constant(Value::Nothing), span })), |node| self.boxed(node))
    }

    fn kind(&mut self, node: &tree::Node) -> Result<Kind> {
        Ok(match &node.kind {
            Syntax::Number(number) => Kind::Constant(number.clone().into()),
            Syntax::Text(text) => Kind::Constant((**text).into()),
            Syntax::Bool(truth) => Kind::Constant((*truth).into()),
            Syntax::Name(name) => {
                let kind = self.name(name, Access::Read)?;
                if matches!(&kind, Kind::Global(variable) if matches!(*variable.value(), Value::Unset)) {
                    self.unset.push(tree::Name { text: name.clone(), span: node.span });
                }
                kind
            }
            Syntax::Last => self.use_global(self.runtime.last(), Access::Read),
            Syntax::List(items) => Kind::List(self.nodes(items)?),
            Syntax::Sum(terms) => self.chain(terms, Operator::Add, Operator::Subtract)?,
            Syntax::Product(factors) => self.chain(factors, Operator::Multiply, Operator::Divide)?,
            Syntax::Negate(operand) if let Syntax::Number(number) = &operand.kind => Kind::Constant((-number).into()),
            Syntax::Negate(operand) => Kind::Unary(Value::negated, self.boxed(operand)?),
            Syntax::Power(base, exponent) => Kind::Binary(Operator::Power, self.pair(base, exponent)?),
            Syntax::Factorial(operand) => Kind::Unary(Value::factorial, self.boxed(operand)?),
            Syntax::DoubleFactorial(operand) => Kind::Unary(Value::double_factorial, self.boxed(operand)?),
            Syntax::Range(low, high) => Kind::Range(self.pair(low, high)?),
            Syntax::Compare(comparison, left, right) => Kind::Compare(*comparison, self.pair(left, right)?),
            Syntax::Not(operand) => Kind::Not(self.boxed(operand)?),
            Syntax::And(operands) => Kind::And(self.nodes(operands)?),
            Syntax::Or(operands) => Kind::Or(self.nodes(operands)?),
            Syntax::Call(callee, arguments) => self.call(callee, arguments)?,
            Syntax::Index(list, indices) => Kind::Index(self.boxed(list)?, self.nodes(indices)?),
            Syntax::Lambda(parameters, body) => Kind::Lambda(self.function(parameters, body)?),
            Syntax::If(branches, otherwise) => {
                let branches =
                    branches.iter().map(|(condition, result)| Ok((self.node(condition)?, self.node(result)?)));
                Kind::If(branches.collect::<Result<_>>()?, self.or_nothing(otherwise.as_deref(), node.span)?)
            }
            Syntax::Block(statements) => Kind::Block(self.nodes(statements)?),
            Syntax::For(each) => Kind::For(Box::new(For {
                variable: Target::Name(self.assigned(&each.variable)?),
                over: self.node(&each.over)?,
                step: each.step.as_ref().map(|step| self.node(step)).transpose()?,
                body: self.node(&each.body)?,
            })),
            Syntax::While(condition, body) => Kind::While(self.pair(condition, body)?),
            Syntax::Return(value) => Kind::Return(self.or_nothing(value.as_deref(), node.span)?),
            Syntax::Break => Kind::Break,
            Syntax::Continue => Kind::Continue,
            Syntax::Assign(target, value) => Kind::Assign(Box::new((self.target(target)?, self.node(value)?))),
            Syntax::Define(definition) => Kind::Define(Box::new(self.definition(definition, false)?)),
            Syntax::Series(equations, variable) => self.equations(equations, variable.as_ref())?,
            Syntax::Symbols(names) => self.symbols(names, node.span)?,
            Syntax::Global(_) => Kind::Constant(Value::Nothing),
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

    fn chain(&mut self, operands: &[Operand], plain: Operator, inverse: Operator) -> Result<Kind> {
        let operand =
            |operand: &Operand| Ok((if operand.inverted { inverse } else { plain }, self.node(&operand.node)?));
        let operands = operands.iter().map(operand).collect::<Result<Vec<_>>>()?;
        if operands.len() > MAX_NESTED_OPERANDS {
            return Ok(Kind::Chain(operands));
        }
        let nested = operands.into_iter().reduce(|(_, left), (operator, right)| {
            let span = left.span.to(right.span);
            let kind = constant(operator, &left, &right)
                .map_or_else(|| Kind::Binary(operator, Box::new([left, right])), Kind::Constant);
            (operator, Node { kind, span })
        });
        Ok(nested.map_or(Kind::Constant(Value::Nothing), |(_, node)| node.kind))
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
                let name = Node { kind: self.name(text, Access::Assign)?, span: name.span };
                Ok(if path.is_empty() { Target::Name(name) } else { Target::Item(name, path) })
            }
            Syntax::List(targets) if path.is_empty() => {
                let targets = targets.iter().map(|target| budget::deeper(|| self.target(target)));
                Ok(Target::List(targets.collect::<Result<_>>()?, target.span))
            }
            _ => Err(self.misplaced(target.span, "only a name, an item or a list of names can be assigned")),
        }
    }

    fn symbols(&mut self, names: &[tree::Name], span: Span) -> Result<Kind> {
        let constant = |value| Node { kind: Kind::Constant(value), span };
        let declare = |name: &tree::Name| {
            let assignment = (Target::Name(self.assigned(name)?), constant(Symbol::new(&name.text).into()));
            Ok(Node { kind: Kind::Assign(Box::new(assignment)), span })
        };
        names.iter().map(declare).chain([Ok(constant(Value::Nothing))]).collect::<Result<_>>().map(Kind::Block)
    }

    fn assigned(&mut self, name: &tree::Name) -> Result<Node> {
        Ok(Node { kind: self.name(&name.text, Access::Assign)?, span: name.span })
    }

    fn misplaced(&self, span: Span, message: &str) -> Error {
        self.runtime.locate(Error::new(Fault::Syntax, message), span)
    }
}

/// The value of a literal such as `1/2`.
fn constant(operator: Operator, left: &Node, right: &Node) -> Option<Value> {
    match (&left.kind, &right.kind) {
        (Kind::Constant(left @ Value::Number(_)), Kind::Constant(right @ Value::Number(_))) => {
            operator.apply(left, right).ok()
        }
        _ => None,
    }
}
