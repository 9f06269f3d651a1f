//! Replacing the parts of a closed form.

use rustc_hash::FxHashMap;

use super::{Expr, Iterated, Kind, Symbol};
use crate::budget;
use crate::error::Result;

impl Expr {
    pub fn substitute(&self, symbol: &Symbol, value: &Self) -> Result<Self> {
        self.replace(&[(symbol.clone().into(), value.clone())])
    }

    /// Replaces, all at once, each part that is the first of a pair by the second.
    pub fn replace(&self, pairs: &[(Self, Self)]) -> Result<Self> {
        let may_hold = |part: &Self| pairs.iter().any(|(old, _)| old.symbols().iter().all(|symbol| part.has(symbol)));
        self.rebuild(&mut pairs.iter().cloned().collect(), &may_hold, &Ok)
    }

    /// Rebuilds this from the leaves up, and passes each part through `change`.
    pub fn transform(&self, change: &impl Fn(Self) -> Result<Self>) -> Result<Self> {
        self.rebuild(&mut FxHashMap::default(), &|_| true, change)
    }

    fn rebuild(
        &self,
        done: &mut FxHashMap<Self, Self>,
        enters: &impl Fn(&Self) -> bool,
        change: &impl Fn(Self) -> Result<Self>,
    ) -> Result<Self> {
        if let Some(known) = done.get(self) {
            return Ok(known.clone());
        } else if !enters(self) {
            return Ok(self.clone());
        }
        let rebuilt = change(budget::deeper(|| self.map_children(|child| child.rebuild(done, enters, change)))?)?;
        if self.is_shared() {
            done.insert(self.clone(), rebuilt.clone());
        }
        Ok(rebuilt)
    }

    pub fn map_children(&self, change: impl FnMut(&Self) -> Result<Self>) -> Result<Self> {
        let children = self.kind().children().map(change).collect::<Result<Vec<_>>>()?;
        match self.kind() {
            kind if kind.children().eq(&children) => Ok(self.clone()),
            Kind::Sum(_) => Self::sum(children),
            Kind::Product(_) => Self::product(children),
            Kind::Power(..) => children[0].pow(&children[1]),
            Kind::Call(function, _) => Self::call(function.clone(), children),
            Kind::Iterated(iterated) => {
                let (term, from, to) = (children[0].clone(), children[1].clone(), children.get(2).cloned());
                Iterated { term, from, to, ..iterated.clone() }.build()
            }
            Kind::Number(_) | Kind::Symbol(_) | Kind::Constant(_) | Kind::Real(_) => Ok(self.clone()),
        }
    }
}
