//! `sum(f(.., j) * g(.., m - j), j = a..b)` as a dot product of two rows of memo tables.

use std::rc::Rc;

use super::{CallFrame, ValueVec};
use crate::error::Result;
use crate::eval::code::{Binder, Instruction, Op};
use crate::eval::memo::{Cursor, Memo, add_products};
use crate::eval::{Accumulator, Items, UserFunction, Value};

/// Shorter sums are not worth finding the rows for.
const FEWEST_TERMS: u64 = 6;

/// One of the two calls, at the next value of the index.
struct DotCall {
    function: Rc<UserFunction>,
    memo: Rc<Memo>,
    leading: ValueVec,
    last: i64,
}

impl CallFrame<'_> {
    /// Adds the next terms for as long as both factors are remembered numbers. Gives `false` if
    /// there is no use in asking again.
    #[inline(never)]
    pub(super) fn add_remembered(
        &self,
        binder: &Binder,
        steps: [i64; 2],
        items: &mut Items,
        total: &mut Accumulator,
    ) -> Result<bool> {
        let (Items::Words { next, step: 1, left: left @ FEWEST_TERMS.. }, Some(sum)) = (items, total.sum()) else {
            return Ok(false);
        };
        let Op::Binary(_, calls) = &binder.body.body.kind else { return Ok(false) };
        let index = (binder.body.parameters.first_slot, *next);
        let (Some(f), Some(g)) = (self.factor(&calls[0], index), self.factor(&calls[1], index)) else {
            return Ok(false);
        };
        let (Some(f_store), Some(g_store)) = (&f.memo.store, &g.memo.store) else { return Ok(false) };
        let (f_store, g_store) = (f_store.borrow(), g_store.borrow());
        if let (Some(f_row), Some(g_row)) =
            (f_store.row(f.leading.iter().map(Value::as_small)), g_store.row(g.leading.iter().map(Value::as_small)))
        {
            let cursors = [
                Cursor { row: f_row, first: f.last, step: steps[0] },
                Cursor { row: g_row, first: g.last, step: steps[1] },
            ];
            let added = add_products(sum, cursors, (*left).min(1 << 40) as i64)?;
            (*next, *left) = (next.wrapping_add(added), *left - added as u64);
            if added > 0 {
                crate::fast_path::ran("dot product");
            }
            f.function.count_hits(added as u64);
            g.function.count_hits(added as u64);
        }
        Ok(true)
    }

    fn factor(&self, call: &Instruction, index: (usize, i64)) -> Option<DotCall> {
        let Op::Call(callee, arguments) = &call.kind else { return None };
        let Value::Function(function) = self.peek(callee, index)? else { return None };
        let (last, leading) = arguments.split_last()?;
        let leading = leading
            .iter()
            .map(|node| self.peek(node, index).filter(|it| it.as_small().is_some()))
            .collect::<Option<_>>()?;
        let last = self.peek(last, index)?.as_small().filter(|last| last.unsigned_abs() < 1 << 60)?;
        Some(DotCall { memo: function.memo(self.runtime)?, function, leading, last })
    }

    /// The value of a name or of arithmetic on machine integers, if the index had the given value.
    fn peek(&self, node: &Instruction, index: (usize, i64)) -> Option<Value> {
        match &node.kind {
            Op::Local(slot, _) if *slot == index.0 => Some(index.1.into()),
            Op::Binary(operator, operands) => {
                let [left, right] = [&operands[0], &operands[1]].map(|operand| self.peek(operand, index)?.as_small());
                operator.on_words(left?, right?).map(Value::from)
            }
            _ => self.leaf(node).ok(),
        }
    }
}
