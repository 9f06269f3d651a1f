//! The tree walker. Its functions keep their stack frames small: a recurrence may be millions deep.

mod assign;
mod calls;
mod conditions;
mod dot;
mod loops;
mod outline;
mod series;
pub mod way;

use smallvec::SmallVec;

use super::code::{Code, Instruction, Op};
use super::function::Closure;
use super::variable::Variable;
use super::{Accumulator, Fold, List, Operator, Runtime, UserFunction, Value};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::number::Number;
use crate::syntax::Span;

/// An error; or, if there is none, the jump that is in [`CallFrame::jump`].
struct Unwind(Option<Error>);

type Walked<T> = Result<T, Unwind>;
type ValueVec = SmallVec<[Value; 4]>;

enum Jump {
    Return(Value),
    Break,
    Continue,
}

struct CallFrame<'a> {
    runtime: &'a Runtime,
    slots: ValueVec,
    jump: Jump,
    /// Whether the next loop is the outermost of a statement, whose progress is worth showing.
    reports_progress: bool,
}

/// Evaluates a function's body. The number of arguments has been checked.
#[inline(always)]
pub fn run(runtime: &Runtime, closure: &Closure, arguments: &[Value]) -> Result<Value> {
    let mut frame = CallFrame::new(runtime, false);
    frame.enter(closure, arguments).and_then(|()| frame.eval(&closure.code.body)).or_else(|unwind| frame.leave(unwind))
}

pub fn run_statement(runtime: &Runtime, closure: &Closure) -> Result<Value> {
    let mut frame = CallFrame::new(runtime, true);
    frame.enter(closure, &[]).and_then(|()| frame.eval(&closure.code.body)).or_else(|unwind| {
        match (&unwind, &frame.jump) {
            (Unwind(None), Jump::Return(_)) => Err(Error::new(Fault::Syntax, "`return` belongs inside a function")),
            _ => frame.leave(unwind),
        }
    })
}

impl<'a> CallFrame<'a> {
    #[inline(always)]
    fn new(runtime: &'a Runtime, reports_progress: bool) -> Self {
        Self { runtime, slots: ValueVec::new(), jump: Jump::Break, reports_progress }
    }

    #[inline(never)]
    fn enter(&mut self, Closure { code, captured, .. }: &Closure, arguments: &[Value]) -> Walked<()> {
        let parameters = &code.parameters;
        let named = parameters.required + parameters.defaults.len();
        let (given, rest) = arguments.split_at(named.min(arguments.len()));
        for slot in 0..code.slots {
            self.slots.push(given.get(slot.wrapping_sub(parameters.first_slot)).cloned().unwrap_or(Value::Unset));
        }
        if parameters.has_rest {
            self.slots[named] = rest.to_vec().into();
        }
        for (capture, value) in code.captures.iter().zip(captured) {
            self.slots[capture.to] = value.clone();
        }
        for &slot in &code.shared {
            let variable = Variable::local();
            match std::mem::replace(&mut self.slots[slot], Value::Shared(variable.clone())) {
                Value::Unset => {}
                argument => variable.set(argument),
            }
        }
        parameters.defaults[given.len() - parameters.required..]
            .iter()
            .try_for_each(|default| self.eval(default).map(drop))
    }

    #[inline(never)]
    fn leave(&mut self, Unwind(error): Unwind) -> Result<Value> {
        match (error, &mut self.jump) {
            (Some(error), _) => Err(error),
            (None, Jump::Return(value)) => Ok(std::mem::take(value)),
            (None, _) => Err(Error::new(Fault::Syntax, "`break` and `continue` belong inside a loop")),
        }
    }

    #[cold]
    fn fail(&self, error: Error, span: Span) -> Unwind {
        Unwind(Some(self.runtime.locate(error, span)))
    }

    #[inline(always)]
    fn at<T>(&self, span: Span, result: Result<T>) -> Walked<T> {
        result.map_err(|error| self.fail(error, span))
    }

    /// Only dispatches, so that it needs next to no stack itself.
    fn eval(&mut self, node: &Instruction) -> Walked<Value> {
        match &node.kind {
            Op::Binary(operator, operands) => self.binary(*operator, operands, node),
            Op::Call(callee, arguments) => self.call(callee, arguments, node),
            Op::If(branches, otherwise) => self.conditional(branches, otherwise),
            Op::Binder(binder) => self.binder(binder, node),
            Op::Block(statements) => self.block(statements),
            Op::Assign(assignment) => self.assignment(&assignment.0, &assignment.1),
            Op::For(each) => self.for_loop(each),
            Op::While(parts) => self.while_loop(&parts[0], &parts[1]),
            Op::Constant(_) | Op::Local(..) | Op::Shared(..) | Op::Global(_) => self.leaf(node),
            _ => self.other(node),
        }
    }

    /// The value of a machine integer, a local that holds one, or their sum or difference.
    #[inline(always)]
    fn word(&self, node: &Instruction) -> Option<i64> {
        let leaf = |node: &Instruction| match &node.kind {
            Op::Local(slot, _) => self.slots[*slot].as_small(),
            Op::Constant(value) => value.as_small(),
            _ => None,
        };
        match &node.kind {
            Op::Binary(Operator::Subtract, operands) => leaf(&operands[0])?.checked_sub(leaf(&operands[1])?),
            Op::Binary(Operator::Add, operands) => leaf(&operands[0])?.checked_add(leaf(&operands[1])?),
            _ => leaf(node),
        }
    }

    #[inline(always)]
    fn operand(&mut self, node: &Instruction) -> Walked<Value> {
        match self.word(node) {
            Some(word) => Ok(word.into()),
            None => self.eval(node),
        }
    }

    #[inline(never)]
    fn leaf(&self, node: &Instruction) -> Walked<Value> {
        let value = match &node.kind {
            Op::Constant(value) => value.clone(),
            Op::Global(variable) => variable.value().clone(),
            Op::Local(slot, _) | Op::Shared(slot, _) => match &self.slots[*slot] {
                Value::Shared(variable) => variable.value().clone(),
                value => value.clone(),
            },
            _ => Value::Unset,
        };
        if let Value::Unset = value { Err(self.unassigned(node)) } else { Ok(value) }
    }

    #[cold]
    fn unassigned(&self, node: &Instruction) -> Unwind {
        let name = node.name().map_or("", |name| name);
        let error = match node.kind {
            Op::Global(_) => self.runtime.unknown_name(name),
            _ => Error::new(Fault::UnknownName, format!("`{name}` is read before it is assigned")).with_hint(format!(
                "a name assigned in a function is local to it; `global {name}` means the outer one"
            )),
        };
        self.fail(error, node.span)
    }

    #[inline(never)]
    fn binary(&mut self, operator: Operator, [left, right]: &[Instruction; 2], node: &Instruction) -> Walked<Value> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        if let (&Value::Number(Number::Small(a)), &Value::Number(Number::Small(b))) = (&left, &right)
            && let Some(word) = operator.on_words(a, b)
        {
            // Machine integers own nothing, so this spares the calls of `drop`.
            std::mem::forget((left, right));
            return Ok(word.into());
        }
        self.operate(operator, &left, &right, node.span)
    }

    #[inline(never)]
    fn operate(&self, operator: Operator, left: &Value, right: &Value, span: Span) -> Walked<Value> {
        self.at(span, operator.apply(left, right))
    }

    #[inline(never)]
    fn other(&mut self, node: &Instruction) -> Walked<Value> {
        match &node.kind {
            Op::List(items) => self.list(items, node.span).map(Value::from),
            Op::Range(bounds) => Ok(Value::range(self.eval(&bounds[0])?, self.eval(&bounds[1])?)),
            Op::Chain(operands) => self.chain(operands, node.span),
            Op::Unary(operate, operand) => self.eval(operand).and_then(|value| self.at(node.span, operate(&value))),
            Op::Index(list, indices) => self.index(list, indices, node.span),
            Op::Lambda(code) => Ok(UserFunction::anonymous(self.close(code))),
            Op::Return(value) => self.eval(value).and_then(|value| self.jump(Jump::Return(value))),
            Op::Break => self.jump(Jump::Break),
            Op::Continue => self.jump(Jump::Continue),
            Op::Define(definition) => self.define(definition, None).map(|()| Value::Nothing),
            Op::Series(equations) => self.define_series(equations).map(|()| Value::Nothing),
            Op::Quiet(assignment) => self.eval(assignment).map(|value| {
                self.runtime.keep_as_last(&value);
                Value::Nothing
            }),
            Op::Deeper(inner) => budget::with_stack(|| self.eval(&inner.0)),
            _ => self.test(node).map(Value::Bool),
        }
    }

    fn jump(&mut self, jump: Jump) -> Walked<Value> {
        self.jump = jump;
        Err(Unwind(None))
    }

    fn close(&self, code: &std::rc::Rc<Code>) -> Closure {
        Closure {
            code: code.clone(),
            captured: code.captures.iter().map(|capture| self.slots[capture.from].clone()).collect(),
            series_in: None,
        }
    }

    #[inline(never)]
    fn list(&mut self, nodes: &[Instruction], span: Span) -> Walked<Vec<Value>> {
        let mut items = Vec::with_capacity(nodes.len());
        for node in nodes {
            let item = self.operand(node)?;
            if let Value::Sequence(spliced) = &item {
                self.at(span, List::allow(items.len() + spliced.len()))?;
            }
            item.splice_into(&mut items);
        }
        Ok(items)
    }

    #[inline(never)]
    fn index(&mut self, list: &Instruction, nodes: &[Instruction], span: Span) -> Walked<Value> {
        let (value, mut indices) = (self.eval(list)?, ValueVec::new());
        self.arguments(nodes, &mut indices)?;
        self.at(span, value.index_as(list.name().map(|name| &**name), &indices))
    }

    #[inline(never)]
    fn chain(&mut self, operands: &[(Operator, Instruction)], span: Span) -> Walked<Value> {
        let mut total = Accumulator::new(if operands[0].0 == Operator::Add { Fold::Sum } else { Fold::Product });
        for (operator, operand) in operands {
            let value = self.eval(operand)?;
            let term = match operator {
                Operator::Subtract => value.negated(),
                Operator::Divide => operator.apply(&Value::ONE, &value),
                _ => Ok(value),
            };
            self.at(operand.span, term.and_then(|term| total.add(term)))?;
        }
        self.at(span, total.finish())
    }
}
