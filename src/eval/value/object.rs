//! The extension point for kinds of value that the evaluator need not know.

use std::any::Any;
use std::cmp::Ordering;

use super::{Operator, Value};
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Result};
use crate::eval::Runtime;
use crate::expr::Expr;
use crate::syntax::ValueStyle;

/// An immutable value defined by a builtin: a stream, a decimal, a plot.
pub trait Object: Any {
    /// For messages: "a stream".
    fn kind(&self) -> &'static str;

    /// How it prints.
    fn text(&self, style: &dyn ValueStyle) -> Result<String>;

    /// An ordinary value that prints as it does, for typesetting.
    fn formula(&self) -> Option<Value> {
        None
    }

    /// An ordinary value that stands in for it in arithmetic, comparisons and arguments.
    fn plain(&self) -> Option<Value> {
        None
    }

    /// What stands in for it inside a closed form.
    fn closed_form(&self) -> Option<Expr> {
        self.plain()?.to_expr()
    }

    /// `left operator right`, one of which is this object; `None` to decline. `-a` arrives as `-1 * a`.
    fn operate(&self, _operator: Operator, _left: &Value, _right: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// How `left` compares with `right`, one of which is this object; `None` to decline.
    fn compare(&self, _left: &Value, _right: &Value) -> Result<Option<Ordering>> {
        Ok(None)
    }

    fn is_callable(&self) -> bool {
        false
    }

    fn call(&self, _runtime: &Runtime, _arguments: &[Value]) -> Result<Value> {
        Err(Error::wrong_type(format!("{} cannot be called", self.kind())))
    }

    /// A picture, for notebooks.
    fn svg(&self) -> Option<String> {
        None
    }

    /// Traces the values and callbacks that it owns.
    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Trace for Box<dyn Object> {
    fn trace(&self, tracer: &mut Tracer) {
        (**self).trace(tracer);
    }
}
