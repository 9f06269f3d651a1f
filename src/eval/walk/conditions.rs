//! Conditions, `if` and blocks.

use super::{CallFrame, Walked};
use crate::eval::Value;
use crate::eval::code::{Instruction, Op};
use crate::syntax::Span;
use crate::syntax::tree::Comparison;

impl CallFrame<'_> {
    #[inline(never)]
    pub(super) fn conditional(
        &mut self,
        branches: &[(Instruction, Instruction)],
        otherwise: &Instruction,
    ) -> Walked<Value> {
        for (condition, result) in branches {
            if self.test(condition)? {
                return self.operand(result);
            }
        }
        self.operand(otherwise)
    }

    #[inline(never)]
    pub(super) fn block(&mut self, statements: &[Instruction]) -> Walked<Value> {
        let Some((last, others)) = statements.split_last() else { return Ok(Value::Nothing) };
        for statement in others {
            self.eval(statement)?.discard();
        }
        self.eval(last)
    }

    #[inline(always)]
    pub(super) fn test(&mut self, node: &Instruction) -> Walked<bool> {
        if let Op::Compare(comparison, operands) = &node.kind
            && let (Some(left), Some(right)) = (self.word(&operands[0]), self.word(&operands[1]))
        {
            return Ok(comparison.holds(left.cmp(&right)));
        }
        self.test_otherwise(node)
    }

    #[inline(never)]
    fn test_otherwise(&mut self, node: &Instruction) -> Walked<bool> {
        match &node.kind {
            Op::Compare(comparison, operands) => self.compare(*comparison, operands, node.span),
            Op::Not(operand) => Ok(!self.test_otherwise(operand)?),
            Op::And(operands) => self.any_is(false, operands).map(|found| !found),
            Op::Or(operands) => self.any_is(true, operands),
            _ => match self.eval(node)? {
                Value::Bool(truth) => Ok(truth),
                ref other if let Some((left, right)) = other.as_equation() => self.at(node.span, left.equals(right)),
                other => Err(self.fail(other.mismatch("a condition", "true or false"), node.span)),
            },
        }
    }

    fn any_is(&mut self, truth: bool, conditions: &[Instruction]) -> Walked<bool> {
        for condition in conditions {
            if self.test(condition)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn compare(&mut self, comparison: Comparison, [left, right]: &[Instruction; 2], span: Span) -> Walked<bool> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => Ok(comparison.holds(left.cmp(&right))),
            _ => self.at(span, left.satisfies(comparison, &right)),
        }
    }
}
