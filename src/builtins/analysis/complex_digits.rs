//! The digits of a closed form that is not real.

use super::digits::note_doubt;
use crate::error::Result;
use crate::eval::{Object, Operator, Runtime, Value};
use crate::expr::{Expr, numeric};
use crate::real::{Decimal, Doubt};
use crate::syntax::ValueStyle;

/// Each part has its own significant digits. One that is 0 is left out, and so, with a note, is one that cannot be told
/// from 0 and lies below the last digit of the other.
pub fn complex_digits(runtime: &Runtime, expr: &Expr, digits: u64) -> Result<Value> {
    let [re, im] = expr.written_parts().map(|part| numeric::real(&part));
    let (re, im) = (Decimal::of(&*re, digits)?, Decimal::of(&*im, digits)?);
    let is_negligible = |part: &Decimal, name: &str, other: &Decimal| match part.doubt() {
        Some(Doubt::Zero(bound)) if other.last_place().is_some_and(|place| bound < place) => {
            runtime
                .note(format!("the {name} part cannot be told from 0, and is left out: its size is below 1e{bound}"));
            true
        }
        doubt => {
            note_doubt(runtime, part);
            doubt.is_none() && part.precision() == 0
        }
    };
    let (no_re, no_im) = (is_negligible(&re, "real", &im), is_negligible(&im, "imaginary", &re));
    Ok(if no_im { re.into() } else { Value::object(ComplexDecimal { re: (!no_re).then(|| re.into()), im: im.into() }) })
}

/// From two floats of any kind. One that is 0 is left out.
pub fn complex_decimal(re: Value, im: Value) -> Value {
    let is_zero = |part: &Value| part.plain() == Value::ZERO;
    if is_zero(&im) { re } else { Value::object(ComplexDecimal { re: Some(re).filter(|re| !is_zero(re)), im }) }
}

/// Computes as the number that it shows.
struct ComplexDecimal {
    re: Option<Value>,
    im: Value,
}

impl Object for ComplexDecimal {
    fn kind(&self) -> &'static str {
        "a complex decimal"
    }

    fn text(&self, style: &dyn ValueStyle) -> Result<String> {
        let ([plus, minus, _], imaginary) =
            (style.signs(), format!("{}*{}", self.im.text(style)?, style.imaginary_unit()));
        let Some(re) = &self.re else { return Ok(imaginary) };
        Ok(re.text(style)?
            + &imaginary.strip_prefix('-').map_or(format!("{plus}{imaginary}"), |size| format!("{minus}{size}")))
    }

    fn plain(&self) -> Option<Value> {
        let imaginary = Operator::Multiply.apply(&self.im, &Expr::imaginary_unit().into()).ok()?;
        self.re.as_ref().map_or(Some(imaginary.clone()), |re| Operator::Add.apply(re, &imaginary).ok())
    }
}
