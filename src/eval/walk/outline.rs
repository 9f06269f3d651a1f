//! The walk over the nodes of a term on one [`TermWay`] through it. What can be evaluated plainly is.

use super::way::{TermWay, is_outlined, no_outline, unknown_number};
use super::{CallFrame, Jump, Unwind, Walked};
use crate::eval::code::{Instruction, Op, Target};
use crate::eval::{Operator, UserFunction, Value};
use crate::syntax::tree::Comparison;

impl CallFrame<'_> {
    /// The outcome of plain evaluation, or `None` with the frame as it was if that fails or could meet an unknown.
    fn attempt<T>(&mut self, way: &TermWay, work: impl FnOnce(&mut Self) -> Walked<T>) -> Walked<Option<T>> {
        if self.slots.iter().any(|value| way.holds_unknown(value)) {
            return Ok(None);
        }
        let slots = self.slots.clone();
        match work(self) {
            Err(Unwind(Some(error))) if !error.ends_the_run() => {
                self.slots = slots;
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    pub(super) fn outline(&mut self, node: &Instruction, way: &mut TermWay) -> Walked<Value> {
        if let Some(value) = self.attempt(way, |frame| frame.eval(node))?.filter(is_outlined) {
            return Ok(value);
        }
        let value = match &node.kind {
            Op::Constant(_) | Op::Local(..) | Op::Global(_) => return self.leaf(node),
            Op::Binary(operator, operands) => {
                let (left, outer) = (self.outline(&operands[0], way)?, way.in_exponent);
                way.in_exponent |= *operator == Operator::Power && left.as_symbol() == Some(way.variable);
                let right = self.outline(&operands[1], way);
                way.in_exponent = outer;
                way.operate(*operator, &left, &right?)
            }
            Op::Unary(operate, operand) => operate(&self.outline(operand, way)?),
            Op::Range(bounds) => Ok(Value::range(self.outline(&bounds[0], way)?, self.outline(&bounds[1], way)?)),
            Op::List(items) => Ok(self.outlines(items, false, way)?.into()),
            Op::Call(callee, arguments) => {
                let callee = self.outline(callee, way)?;
                let takes_equations = matches!(callee, Value::Builtin(builtin) if builtin.takes_equations);
                let arguments = self.outlines(arguments, takes_equations, way)?;
                way.call(self.runtime, &callee, &arguments)
            }
            Op::Index(list, indices) => {
                let inputs = [vec![self.outline(list, way)?], self.outlines(indices, false, way)?].concat();
                way.is_free(&inputs).then(unknown_number).ok_or_else(no_outline)
            }
            Op::Binder(binder) if binder.rest.is_empty() => {
                let body = UserFunction::anonymous(self.close(&binder.body));
                let inputs = [self.outline(&binder.callee, way)?, body, self.outline(&binder.over, way)?];
                way.is_free(&inputs).then(unknown_number).ok_or_else(no_outline)
            }
            _ => return self.outline_statement(node, way),
        };
        self.at(node.span, value)
    }

    fn outline_statement(&mut self, node: &Instruction, way: &mut TermWay) -> Walked<Value> {
        match &node.kind {
            Op::If(branches, otherwise) => {
                for (condition, result) in branches {
                    if self.outline_test(condition, way)? {
                        return self.outline(result, way);
                    }
                }
                self.outline(otherwise, way)
            }
            Op::Block(statements) => statements.iter().try_fold(Value::Nothing, |_, next| self.outline(next, way)),
            Op::Assign(assignment) if let (target @ Target::Name(_), value) = &**assignment => {
                let value = self.outline(value, way)?;
                self.assign(target, value.clone()).map(|()| value)
            }
            Op::Return(value) => self.outline(value, way).and_then(|value| self.jump(Jump::Return(value))),
            _ => Err(Unwind(Some(no_outline()))),
        }
    }

    fn outlines(&mut self, nodes: &[Instruction], as_equations: bool, way: &mut TermWay) -> Walked<Vec<Value>> {
        let mut values = Vec::new();
        for node in nodes {
            let value = match &node.kind {
                Op::Compare(Comparison::Equal, sides) if as_equations => {
                    Value::equation(self.outline(&sides[0], way)?, self.outline(&sides[1], way)?)
                }
                _ => self.outline(node, way)?,
            };
            value.splice_into(&mut values);
        }
        Ok(values)
    }

    fn outline_test(&mut self, node: &Instruction, way: &mut TermWay) -> Walked<bool> {
        if let Some(truth) = self.attempt(way, |frame| frame.test(node))? {
            return Ok(truth);
        }
        let truth = match &node.kind {
            Op::Not(operand) => Ok(!self.outline_test(operand, way)?),
            Op::And(operands) | Op::Or(operands) => {
                let decisive = matches!(node.kind, Op::Or(_));
                for operand in operands {
                    if self.outline_test(operand, way)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Op::Compare(comparison, sides) => {
                let (left, right) = (self.outline(&sides[0], way)?, self.outline(&sides[1], way)?);
                way.compare(*comparison, &left, &right)
            }
            _ => self.outline(node, way)?.as_truth().map_or_else(|| way.answer(), Ok),
        };
        self.at(node.span, truth)
    }
}
