//! The digits of a closed form that is not real.

use std::rc::Rc;

use super::digits::evalf;
use crate::error::{Attempt, Result};
use crate::eval::{Object, Operator, Runtime, Value};
use crate::expr::Expr;
use crate::syntax::ValueStyle;

/// Each part has its own significant digits. Nothing if the form has no complex value either.
pub fn complex_digits(runtime: &Runtime, expr: &Expr, digits: u64) -> Result<Option<Value>> {
    let Some(parts) = expr.real_and_imaginary_parts().attempt()? else { return Ok(None) };
    let [re, im] = parts.map(|part| evalf(runtime, &Expr::real(Rc::from(part)).into(), Some(digits)));
    let (re, im) = (re?, im?);
    Ok(Some(if im.plain() == Value::ZERO { re } else { Value::object(ComplexDecimal { re, im }) }))
}

/// Computes as the number that it shows.
struct ComplexDecimal {
    re: Value,
    im: Value,
}

impl Object for ComplexDecimal {
    fn kind(&self) -> &'static str {
        "a complex decimal"
    }

    fn text(&self, style: &dyn ValueStyle) -> Result<String> {
        let imaginary = format!("{}*I", self.im.text(style)?);
        if self.re.plain() == Value::ZERO {
            return Ok(imaginary);
        }
        Ok(format!("{} + {imaginary}", self.re.text(style)?).replace("+ -", "- "))
    }

    fn plain(&self) -> Option<Value> {
        let imaginary = Operator::Multiply.apply(&self.im, &Expr::imaginary_unit().into());
        Operator::Add.apply(&self.re, &imaginary.ok()?).ok()
    }
}
