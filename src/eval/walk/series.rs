//! `series A := e, B(n) := f in x`.

use std::rc::Rc;

use super::{CallFrame, Walked, run};
use crate::eval::Value;
use crate::eval::code::{Equations, SeriesEquation};
use crate::expr::{Expansion, Symbol};
use crate::series::Series;

impl CallFrame<'_> {
    #[inline(never)]
    pub(super) fn define_series(&mut self, equations: &Equations) -> Walked<()> {
        let variable = match &equations.variable {
            None => Symbol::z(),
            Some(node) => {
                let value = self.eval(node)?;
                let symbol =
                    value.as_symbol().cloned().ok_or_else(|| value.mismatch("the variable of a series", "a symbol"));
                self.at(node.span, symbol)?
            }
        };
        let names = equations
            .single
            .iter()
            .map(|single| &single.name)
            .chain(equations.families.iter().map(|family| &family.name));
        let before: Vec<_> = names.filter_map(|name| self.variable(name)).map(|it| (it.clone(), it.save())).collect();
        self.solve(equations, &Rc::new(variable)).inspect_err(|_| {
            before.into_iter().for_each(|(variable, saved)| variable.restore(saved));
        })
    }

    /// Binds every name before it evaluates any body, so that each can refer to all.
    fn solve(&mut self, equations: &Equations, variable: &Rc<Symbol>) -> Walked<()> {
        let unknowns: Vec<_> = equations.single.iter().map(|_| Series::undefined()).collect();
        for (SeriesEquation { name, .. }, unknown) in equations.single.iter().zip(&unknowns) {
            let series = Value::from(Expansion::new(unknown.clone(), (**variable).clone()));
            self.variable(name).into_iter().for_each(|name| name.set(series.clone()));
        }
        for family in &equations.families {
            self.define(family, Some(variable))?;
        }
        // A body that was made before a series in it was known to be reduced is made again.
        let reduced = || unknowns.iter().filter(|unknown| unknown.modulus().is_some()).count();
        loop {
            let before = reduced();
            let open = equations.single.iter().zip(&unknowns).filter(|(_, unknown)| unknown.modulus().is_none());
            for (SeriesEquation { body: code, is_recursive, .. }, unknown) in open {
                let body = run(self.runtime, &self.close(code), &[]).and_then(|body| body.to_series_in(variable));
                unknown.define(self.at(code.body.span, body)?.series, *is_recursive);
            }
            if reduced() == before {
                return Ok(());
            }
        }
    }
}
