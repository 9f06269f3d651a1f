//! Recurrences and differential equations as closed forms to show.

use super::{Expr, Function, Symbol};
use crate::algebra::{Dense, Ring, Scalar};
use crate::error::Result;
use crate::holonomic::{OreOperator, Recurrence};

fn unknown(name: &str, arguments: Vec<Expr>) -> Result<Expr> {
    Expr::call(Function::Unknown(name.into()), arguments)
}

fn polynomial_in(polynomial: &Dense<Scalar>, x: &Expr) -> Result<Expr> {
    let monomials = polynomial.terms().map(|(power, c)| Expr::from_scalar(c)?.mul(&x.powi(power as i64)?));
    Expr::sum(monomials.collect::<Result<Vec<_>>>()?)
}

impl OreOperator {
    /// For derivatives: what it makes of `name(z)`. Its coefficients are polynomials in `local`, which is z less a constant.
    pub fn differential_form(&self, name: &str, z: &Symbol, local: &Expr) -> Result<Expr> {
        let y = unknown(name, vec![z.clone().into()])?;
        let summand = |(order, coefficient): (usize, &Dense<Scalar>)| {
            let derivative = match order {
                0 => y.clone(),
                1 => unknown("diff", vec![y.clone(), z.clone().into()])?,
                _ => unknown("diff", vec![y.clone(), z.clone().into(), Expr::int(order as i64)])?,
            };
            Ok((polynomial_in(coefficient, local)?, derivative))
        };
        Expr::linear_form(&self.coefficients().iter().enumerate().rev().map(summand).collect::<Result<Vec<_>>>()?)
    }
}

impl Recurrence {
    /// The coefficients and the terms of the rule, from that at n downward. The first product is the sum of the others.
    pub fn summands(&self, name: &str, n: &Symbol) -> Result<Vec<(Expr, Expr)>> {
        let (n, operator) = (Expr::from(n.clone()), self.operator().translated(&(-(self.order() as i64)).into())?);
        let summand = |(lag, coefficient): (i64, &Dense<Scalar>)| {
            let signed = if lag == 0 { coefficient.clone() } else { coefficient.negated()? };
            Ok((polynomial_in(&signed, &n)?, unknown(name, vec![n.plus(-lag)?])?))
        };
        (0..).zip(operator.coefficients().iter().rev()).map(summand).collect()
    }

    /// The two sides of each initial value.
    pub fn initial_equations(&self, name: &str) -> Result<Vec<(Expr, Expr)>> {
        let sides = |(index, value)| Ok((unknown(name, vec![Expr::int(index)])?, Expr::from_scalar(value)?));
        (0..).zip(self.initial()).map(sides).collect()
    }

    /// The two sides of the rule for the term at n, and then of each initial value. The rule is for all other terms.
    pub fn equations(&self, name: &str, n: &Symbol) -> Result<Vec<(Expr, Expr)>> {
        let summands = self.summands(name, n)?;
        let rule = (Expr::linear_form(&summands[..1])?, Expr::linear_form(&summands[1..])?);
        Ok([vec![rule], self.initial_equations(name)?].concat())
    }

    /// A symbol that is none of the parameters. See [`Symbol::apart_from`].
    pub fn unused_symbol(&self, name: &str) -> Result<Symbol> {
        let coefficients = self.operator().coefficients().iter().flat_map(Dense::coefficients);
        let symbolic = coefficients.chain(self.initial()).filter(|scalar| scalar.as_number().is_none());
        Ok(Symbol::apart_from(name, &symbolic.map(Expr::from_scalar).collect::<Result<Vec<_>>>()?))
    }
}

impl Symbol {
    /// The symbol with this name, or if one of the forms has that, with another that is usual in its place.
    pub fn apart_from(name: &str, forms: &[Expr]) -> Self {
        let usual = if name == "n" { ["k", "m"] } else { ["u", "w"] };
        let names =
            [name].into_iter().chain(usual).map(String::from).chain((1..).map(|count| format!("{name}{count}")));
        let mut symbols = names.map(|name| Self::new(&name));
        symbols.find(|symbol| !forms.iter().any(|form| form.has(symbol))).unwrap_or_else(|| Self::new(name))
    }
}
