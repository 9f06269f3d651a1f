//! Sums and products over a range that is infinite or has symbolic bounds.

use super::{Expr, Kind, Symbol, numeric};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Sum,
    Product,
}

#[derive(Clone, PartialEq)]
pub struct Iterated {
    pub operation: Operation,
    pub index: Symbol,
    pub term: Expr,
    pub from: Expr,
    /// `None` for infinity.
    pub to: Option<Expr>,
}

impl Iterated {
    /// The term at `from + offset`.
    pub fn term_at(&self, offset: i64) -> Result<Expr> {
        self.term.substitute(&self.index, &self.from.plus(offset)?)
    }

    /// The closed form: the terms written out, if their number is known.
    pub fn build(mut self) -> Result<Expr> {
        let neutral = Expr::int((self.operation == Operation::Product).into());
        let span = self.to.as_ref().map(|to| to.sub(&self.from)).transpose()?;
        match span {
            _ if self.term == neutral => Ok(neutral),
            Some(span) if span.is_constant() => self.written_out(&numeric::floor(&span)?),
            _ => {
                // Naming the index by its depth makes a sum equal to itself written again.
                let bounds = [&self.from].into_iter().chain(&self.to);
                let in_use = bounds.chain([&self.term]).flat_map(Expr::symbols).filter(|&symbol| *symbol != self.index);
                let index =
                    self.printable_index().bound(in_use.map(Symbol::depth).fold(self.term.0.nesting, u32::max) + 1);
                self.term = self.term.substitute(&self.index, &index.clone().into())?;
                Ok(Expr::intern(Kind::Iterated(Self { index, ..self })))
            }
        }
    }

    /// The index, renamed if the term has another symbol that prints as it does.
    fn printable_index(&self) -> Symbol {
        let is_taken =
            |name: &String| self.term.symbols().iter().any(|other| *other != self.index && other.name() == name);
        let names =
            (0..).map(|count| format!("{}{}", self.index, if count == 0 { String::new() } else { count.to_string() }));
        Symbol::new(&names.into_iter().find(|name| !is_taken(name)).unwrap_or_default())
    }

    fn written_out(&self, last: &Number) -> Result<Expr> {
        let last = if last.is_negative() { Some(-1) } else { last.to_i64().filter(|&last| last < 1 << 31) };
        let last = last.ok_or_else(|| Error::too_large("this range"))?;
        budget::reserve((last + 1) as usize * size_of::<Expr>())?;
        let terms = (0..=last).map(|offset| self.term_at(offset)).collect::<Result<Vec<_>>>()?;
        if self.operation == Operation::Sum { Expr::sum(terms) } else { Expr::product(terms) }
    }
}
