//! Arguments that are series, or closed forms that become series.

use crate::error::{Error, Result};
use crate::eval::{Arguments, Value};
use crate::expr::{Centre, Expansion, Symbol};

impl Arguments<'_> {
    /// The symbol at `index` if there is one, or else the variable that the argument `of` suggests.
    pub fn variable(&self, of: usize, index: usize) -> Result<Symbol> {
        if index < self.len() { self.symbol(index) } else { self.own_variable(of) }
    }

    /// The variable of a series, or the one that a closed form is expanded in.
    pub fn own_variable(&self, index: usize) -> Result<Symbol> {
        match &self[index].unwrapped() {
            Value::Series(series) => Ok(series.variable.clone()),
            _ => Ok(self
                .runtime
                .series_variable(self.read(index, "a series or a closed form", Value::to_expr)?.symbols())),
        }
    }

    pub fn expansion(&self, index: usize) -> Result<Expansion> {
        self.expansion_in(index, self.own_variable(index)?)
    }

    /// A series in a given variable, about any point.
    pub fn expansion_in(&self, index: usize, variable: Symbol) -> Result<Expansion> {
        match &self[index].unwrapped() {
            Value::Series(series) if series.variable == variable => Ok(Expansion::clone(series)),
            Value::Series(series) => {
                Err(self
                    .blame(index, Error::domain(format!("this is a series in {}, not in {variable}", series.variable))))
            }
            _ => Expansion::about(&self.expr(index)?, variable, Centre::default())
                .map_err(|error| self.blame(index, error)),
        }
    }

    /// The first two arguments as series in one variable.
    pub fn expansion_pair(&self) -> Result<(Expansion, Expansion)> {
        let (left, right) = match self[0].unwrapped().series_pair(&self[1].unwrapped()) {
            Some(pair) => pair?,
            None => {
                let variable = self.shared_variable()?;
                (self.expansion_in(0, variable.clone())?, self.expansion_in(1, variable)?)
            }
        };
        left.expect_alike(&right)?;
        Ok((left, right))
    }

    /// The variable for two closed forms: the one that their sum would have.
    fn shared_variable(&self) -> Result<Symbol> {
        // One of them may be a series still, and then the other is the one at fault.
        let first = usize::from(matches!(self[0].unwrapped(), Value::Series(_)));
        let (left, right) = (self.expr(first)?, self.expr(1 - first)?);
        let mut symbols = [left.symbols(), right.symbols()].concat();
        symbols.sort_unstable();
        symbols.dedup();
        Ok(self.runtime.series_variable(&symbols))
    }

    /// A series at 0.
    pub fn expansion_at_zero(&self, index: usize) -> Result<Expansion> {
        let expansion = self.expansion(index)?;
        if expansion.centre == Centre::default() { Ok(expansion) } else { Err(self.mismatch(index, "a series at 0")) }
    }

    /// `x`, `x = a` or `x = inf`.
    pub fn variable_and_centre(&self, index: usize) -> Result<(Symbol, Centre)> {
        if let Some((_, Value::Infinity { negative: true })) = self[index].as_equation() {
            let error = Error::not_supported("a series at -inf").with_hint("substitute -x for x, and expand at inf");
            return Err(self.blame(index, error));
        }
        self.read(index, "a symbol, or an equation such as `x = 1` or `x = inf`", |value| {
            let (variable, centre) = match value.as_equation() {
                Some((variable, Value::Infinity { negative: false })) => (variable, Centre::Infinity),
                Some((variable, point)) => (variable, Centre::At(point.to_expr()?)),
                None => (value, Centre::default()),
            };
            Some((variable.to_expr()?.as_symbol()?.clone(), centre))
        })
    }
}
