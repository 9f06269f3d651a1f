//! A recurrence as equations between closed forms.

use super::{Expr, Function, Symbol};
use crate::algebra::{Dense, Ring, Scalar};
use crate::error::Result;
use crate::holonomic::Recurrence;

impl Recurrence {
    /// The two sides of the rule for the term at n, and then of each initial value. The rule is for all other terms.
    pub fn equations(&self, name: &str, n: &Symbol) -> Result<Vec<(Expr, Expr)>> {
        let (n, order) = (Expr::from(n.clone()), self.order() as i64);
        let term = |index: Expr| Expr::call(Function::Unknown(name.into()), vec![index]);
        let summand = |(lag, coefficient): (i64, &Dense<Scalar>)| {
            let signed = if lag == 0 { coefficient.clone() } else { coefficient.negated()? };
            let monomials = signed.terms().map(|(power, c)| Expr::from_scalar(c)?.mul(&n.powi(power as i64)?));
            Expr::sum(monomials.collect::<Result<Vec<_>>>()?)?.mul(&term(n.plus(-lag)?)?)
        };
        let operator = self.operator().translated(&(-order).into())?;
        let mut summands = (0..).zip(operator.coefficients().iter().rev()).map(summand).collect::<Result<Vec<_>>>()?;
        let rule = Ok((summands.remove(0), Expr::sum(summands)?));
        let initial =
            (0..).zip(self.initial()).map(|(index, value)| Ok((term(Expr::int(index))?, Expr::from_scalar(value)?)));
        [rule].into_iter().chain(initial).collect()
    }

    /// The symbol with this name, unless it is a parameter; then one with a number after it.
    pub fn unused_symbol(&self, name: &str) -> Result<Symbol> {
        let coefficients = self.operator().coefficients().iter().flat_map(Dense::coefficients);
        let symbolic = coefficients.chain(self.initial()).filter(|scalar| scalar.as_number().is_none());
        Ok(Symbol::apart_from(name, &symbolic.map(Expr::from_scalar).collect::<Result<Vec<_>>>()?))
    }
}

impl Symbol {
    /// The symbol with this name, unless one of the forms has it; then one with a number after it.
    pub fn apart_from(name: &str, forms: &[Expr]) -> Self {
        let mut symbol = Self::new(name);
        for count in 1.. {
            if !forms.iter().any(|form| form.has(&symbol)) {
                break;
            }
            symbol = Self::new(&format!("{name}{count}"));
        }
        symbol
    }
}
