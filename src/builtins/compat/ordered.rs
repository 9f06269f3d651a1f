//! Products and sums whose parts stay in the order in which Maple or Maxima writes them.

use crate::error::Result;
use crate::eval::{Arguments, Builtin, Value};
use crate::expr::{Expr, Kind};
use crate::number::Number;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("product_in_order(factors)", |call| Ok(Expr::product_in_order(&call.exprs(0)?)?.into()))
        .doc("The product, which prints and comes apart with these factors in this order."),
    Builtin::new("sum_in_order(terms)", |call| Ok(Expr::sum_in_order(&call.exprs(0)?)?.into()))
        .doc("The sum, which prints and comes apart with these terms in this order."),
    Builtin::new("is_in_order(v)", |call| Ok(matches!(&call[0], Value::Expr(expr) if expr.is_twin()).into()))
        .doc("Whether v is such a product or sum."),
    Builtin::new("has_floats(e)", |call| has_part(call, |part| part.as_number().is_some_and(Number::is_float)))
        .doc("Whether a closed form has a machine float in it."),
    Builtin::new("has_radicals(e)", |call| {
        has_part(call, |part| match part.kind() {
            Kind::Power(_, exponent) => exponent.as_number().is_some_and(|power| !power.is_integer()),
            kind => matches!(kind, Kind::Call(crate::expr::Function::Root(_), _)),
        })
    })
    .doc("Whether a closed form has a root in it."),
];

fn has_part(call: &Arguments, test: fn(&Expr) -> bool) -> Result<Value> {
    Ok(call.expr(0)?.parts().into_iter().any(test).into())
}

/// The numerator or the denominator of a product in order.
pub(super) fn side(product: &Expr, is_denominator: bool) -> Result<Expr> {
    let (number, factors) = product.shown().split_coefficient();
    let mut side = vec![Number::from(if is_denominator { number.denom() } else { number.numer() }.into_owned()).into()];
    for factor in factors.iter().filter(|factor| factor.split_power().1.has_minus_sign() == is_denominator) {
        side.push(factor.powi(if is_denominator { -1 } else { 1 })?);
    }
    Expr::product_in_order(&side)
}
