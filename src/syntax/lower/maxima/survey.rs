//! What must be known of a whole Maxima program before its first line can be understood.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::names::{TakenNames, spelling};
use super::super::scope::{self, NameSet};
use super::scoping;
use crate::syntax::form;
use crate::syntax::tree::{Node, NodeKind};

#[derive(Clone)]
pub(super) struct MaximaSurvey {
    /// Functions, memoising arrays and variables have separate names in Maxima. These give each its name in Ser.
    pub functions: FxHashMap<Rc<str>, Rc<str>>,
    pub arrays: FxHashMap<Rc<str>, Rc<str>>,
    /// The variables that are assigned somewhere.
    pub assigned: NameSet,
    /// The names of which an item is assigned somewhere.
    pub edited: NameSet,
}

/// The names that are assigned, and those of which an item is.
fn targets(statements: &[Node]) -> (NameSet, NameSet) {
    let (mut assigned, mut edited) = (NameSet::new(), NameSet::new());
    for statement in statements {
        statement.walk(&mut |node| {
            if let NodeKind::Assign(target, _) = &node.kind {
                for (name, is_item) in scope::targets(target) {
                    if is_item { &mut edited } else { &mut assigned }.insert(name.clone());
                }
            }
            true
        });
    }
    (assigned, edited)
}

impl MaximaSurvey {
    /// For a part of the program, whose functions keep their names.
    pub fn within(&self, statements: &[Node]) -> Self {
        let (assigned, edited) = targets(statements);
        Self { assigned, edited, ..self.clone() }
    }

    pub fn of(statements: &[Node], names: &mut TakenNames) -> Self {
        let (assigned, edited) = targets(statements);
        let [mut functions, mut arrays, mut bound] = [const { NameSet::new() }; 3];
        for statement in statements {
            statement.walk(&mut |node| {
                bound.extend(scoping::binding(node).into_iter().flat_map(|(names, _)| names));
                if let Some((form::DEFINE | "define", [head, _])) = node.as_call() {
                    let defined = if matches!(head.kind, NodeKind::Index(..)) { &mut arrays } else { &mut functions };
                    defined.extend(scoping::head_of(head).cloned());
                }
                true
            });
        }
        let is_variable = |own: &Rc<str>| bound.contains(own) || assigned.contains(own);
        let mut named = |all: &NameSet, suffix: &str, is_shared: &dyn Fn(&Rc<str>) -> bool| {
            let in_ser = |own| match is_shared(own) {
                true => names.fresh(&format!("{}{suffix}", spelling(own))),
                false => spelling(own),
            };
            all.iter().cloned().zip(all.iter().map(in_ser)).collect()
        };
        Self {
            functions: named(&functions, "_of", &|own| {
                is_variable(own) || edited.contains(own) && !arrays.contains(own)
            }),
            arrays: named(&arrays, "_array", &|own| is_variable(own) || functions.contains(own)),
            assigned,
            edited,
        }
    }
}
