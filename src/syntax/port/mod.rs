//! `ser port`: the lowered tree, with the compatibility modules called only where they may matter, printed as Ser.

mod facts;
mod formulas;
mod inequalities;
mod inference;
mod plain;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lower::library::{EXTERNAL, NOT_SUPPORTED};
use super::lower::scope::NameSet;
use super::tree::{Kind, Node};
use super::{Parsed, Source, Surroundings, SyntaxError, lower, print, translate};
use crate::error::Error;

/// The text of a source as Ser.
pub fn port(source: &Source) -> Parsed<String> {
    let mut program = translate(source, Surroundings::NONE, true)?;
    let statements = &mut program.statements;
    refuse_what_would_fail(statements)?;
    plain::prefer_plain_functions(statements);
    lower::tidy::tidy(statements, true);
    lower::names::settle(statements);
    Ok(print::print(&program, &source.text))
}

fn defined_name(statement: &Node) -> Option<&Rc<str>> {
    if let Kind::Define(definition) = &statement.kind { Some(&definition.name.text) } else { None }
}

/// The names in the statements that run, and in the functions that those name.
fn reached_names(statements: &[Node]) -> NameSet {
    let mut definitions: FxHashMap<_, Vec<_>> = FxHashMap::default();
    statements.iter().for_each(|statement| definitions.entry(defined_name(statement)).or_default().push(statement));
    let (mut reached, mut pending) = (NameSet::new(), definitions.remove(&None).unwrap_or_default());
    while let Some(statement) = pending.pop() {
        statement.walk(&mut |node| {
            if let Some(name) = node.as_name().filter(|name| reached.insert((*name).clone())) {
                pending.extend(definitions.remove(&Some(name)).unwrap_or_default());
            }
            true
        });
    }
    reached
}

/// What Ser lacks is refused here if the program would get to it. In a function that is never called, it may stay.
fn refuse_what_would_fail(statements: &[Node]) -> Parsed<()> {
    let reached = reached_names(statements);
    let mut result = Ok(());
    for statement in
        statements.iter().filter(|statement| defined_name(statement).is_none_or(|name| reached.contains(name)))
    {
        statement.walk(&mut |node| {
            if let (Ok(()), Some((function @ (NOT_SUPPORTED | EXTERNAL), [Node { kind: Kind::Text(what), .. }]))) =
                (&result, node.as_call())
            {
                let error =
                    if function == EXTERNAL { super::missing_function(what) } else { Error::not_supported(what) };
                result = Err(SyntaxError::at(node.span, error));
            }
            true
        });
    }
    result
}
