//! `for`, `while`, and the loops of `sum`, `prod` and `seq`.

use super::{CallFrame, Jump, Unwind, Walked};
use crate::budget;
use crate::eval::code::{Binder, ForLoop, Instruction, Op};
use crate::eval::items::is_reversed;
use crate::eval::{Accumulator, Fold, Items, Operator, UserFunction, Value, endless};
use crate::syntax::Span;

impl CallFrame<'_> {
    #[inline(never)]
    pub(super) fn for_loop(&mut self, each: &ForLoop) -> Walked<Value> {
        let over = self.eval(&each.over)?;
        let step = each.step.as_ref().map_or(Ok(Value::ONE), |step| self.eval(step))?;
        let mut items = self.at(each.over.span, Items::new(&over, &step))?;
        let progress = self.take_progress(&items);
        while let Some(item) = items.next() {
            self.at(each.over.span, budget::check())?;
            self.assign(&each.variable, item)?;
            if !self.goes_on_after(&each.body)? {
                break;
            }
            report(progress, &items);
        }
        self.reports_progress = progress.is_some();
        Ok(Value::Nothing)
    }

    #[inline(never)]
    pub(super) fn while_loop(&mut self, condition: &Instruction, body: &Instruction) -> Walked<Value> {
        self.reports_progress = false;
        while self.test(condition)? && self.goes_on_after(body)? {
            self.at(condition.span, budget::check())?;
        }
        Ok(Value::Nothing)
    }

    fn goes_on_after(&mut self, body: &Instruction) -> Walked<bool> {
        match (self.eval(body), &self.jump) {
            (Ok(_), _) | (Err(Unwind(None)), Jump::Continue) => Ok(true),
            (Err(Unwind(None)), Jump::Break) => Ok(false),
            (Err(unwind), _) => Err(unwind),
        }
    }

    /// The length of this loop, if it is the one to report its progress.
    fn take_progress(&mut self, items: &Items) -> Option<u64> {
        std::mem::take(&mut self.reports_progress).then(|| items.left())
    }

    /// Runs the body in this frame, without making a function of it.
    #[inline(always)]
    pub(super) fn fold(&mut self, fold: Fold, is_signed: bool, binder: &Binder, span: Span) -> Walked<Value> {
        let mut items = match self.fold_items(fold, is_signed, binder, span)? {
            Ok(items) => items,
            Err(result) => return Ok(result),
        };
        let mut total = self.at(binder.over.span, Accumulator::for_items(fold, &items))?;
        let (body, progress) = (&binder.body.body, self.take_progress(&items));
        let mut dot_steps = binder.dot_steps.filter(|_| fold == Fold::Sum);
        loop {
            if let Some(steps) = dot_steps
                && !self.at(span, self.add_remembered(binder, steps, &mut items, &mut total))?
            {
                dot_steps = None;
            }
            let Some(item) = items.next() else { break };
            self.slots[binder.body.parameters.first_slot] = item;
            let added = match &body.kind {
                Op::Binary(Operator::Multiply, factors) if fold == Fold::Sum => {
                    total.add_product(&self.operand(&factors[0])?, &self.operand(&factors[1])?)
                }
                _ => total.add(self.eval(body)?),
            };
            self.at(body.span, added.and_then(|()| budget::check()))?;
            report(progress, &items);
        }
        self.reports_progress = progress.is_some();
        self.at(span, total.finish())
    }

    /// What to run over; or else the result, where the range is not one that can be run over.
    #[inline(never)]
    fn fold_items(&mut self, fold: Fold, is_signed: bool, binder: &Binder, span: Span) -> Walked<Result<Items, Value>> {
        let over = match &binder.over.kind {
            Op::Range(bounds) => match (self.operand(&bounds[0])?, self.operand(&bounds[1])?) {
                (ref from @ Value::Number(ref low), ref to @ Value::Number(ref high))
                    if !(is_signed && is_reversed(from, to)) =>
                {
                    let items = self.at(binder.over.span, Items::between(from, to, &Value::ONE))?;
                    if fold == Fold::Sequence || items.left() < endless::LONG || binder.only_loops.get() {
                        return Ok(Ok(items));
                    }
                    let term = UserFunction::anonymous(self.close(&binder.body));
                    let result =
                        self.at(span, endless::long(fold, self.runtime, &term, [low, high], &binder.only_loops))?;
                    return Ok(result.map_or(Ok(items), Err));
                }
                (low, high) => Value::range(low, high),
            },
            _ => self.eval(&binder.over)?,
        };
        if fold == Fold::Sequence || over.as_range().is_none() {
            return self.at(binder.over.span, Items::finite(&over, &Value::ONE)).map(Ok);
        }
        let term = UserFunction::anonymous(self.close(&binder.body));
        let total = match is_signed {
            true => {
                let builtin = self.eval(&binder.callee)?;
                self.runtime.call(&builtin, &[term, over])
            }
            false => fold.apply(self.runtime, &term, &over),
        };
        self.at(span, total).map(Err)
    }
}

#[inline]
fn report(total: Option<u64>, items: &Items) {
    if let Some(total) = total.filter(|&total| total < u64::MAX) {
        budget::progress(total - items.left(), total);
    }
}
