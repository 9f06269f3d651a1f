//! What each name refers to, and what each function therefore captures, reads and writes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::error::Result;
use crate::eval::code::{Capture, Code, Instruction, Op, Parameters, Target};
use crate::eval::variable::Variable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Read,
    Assign,
}

#[derive(Clone, Copy)]
pub struct Local {
    pub slot: usize,
    pub is_shared: bool,
    /// Its position among the captures, if it belongs to an enclosing function.
    capture: Option<usize>,
}

/// What a stretch of code touches.
#[derive(Default)]
pub struct Uses {
    /// Globals by address, whether each is assigned, and how often it is named.
    globals: FxHashMap<usize, (Rc<Variable>, bool, usize)>,
    /// Slots, and whether each is assigned.
    pub slots: FxHashMap<usize, bool>,
}

/// The names of one function.
#[derive(Default)]
pub struct Nesting {
    pub locals: FxHashMap<Rc<str>, Local>,
    /// The indices of the open binders, innermost last. They hide locals.
    pub indices: Vec<(Rc<str>, usize)>,
    pub slots: usize,
    shared: Vec<usize>,
    captures: Vec<Capture>,
    pub uses: Uses,
}

impl Nesting {
    pub fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }

    pub fn declare(&mut self, name: Rc<str>, is_shared: bool) {
        let slot = self.new_slot();
        self.shared.extend(is_shared.then_some(slot));
        self.locals.insert(name, Local { slot, is_shared, capture: None });
    }

    fn find(&self, name: &str) -> Option<Local> {
        let index = self.indices.iter().rev().find(|(index, _)| &**index == name);
        index
            .map(|&(_, slot)| Local { slot, is_shared: false, capture: None })
            .or_else(|| self.locals.get(name).copied())
    }

    fn capture(&mut self, name: &Rc<str>, outer: Local) -> Local {
        let local = Local { slot: self.new_slot(), is_shared: outer.is_shared, capture: Some(self.captures.len()) };
        self.captures.push(Capture { from: outer.slot, to: local.slot, is_assigned: false });
        self.locals.insert(name.clone(), local);
        local
    }
}

impl Uses {
    fn add_global(&mut self, variable: Rc<Variable>, is_assigned: bool) {
        let entry = self.globals.entry(Rc::as_ptr(&variable) as usize).or_insert((variable, false, 0));
        (entry.1, entry.2) = (entry.1 | is_assigned, entry.2 + 1);
    }

    pub fn add_globals_of(&mut self, inner: &Self) {
        inner.globals.values().for_each(|(variable, is_assigned, _)| self.add_global(variable.clone(), *is_assigned));
    }

    pub fn code(&self, parameters: Parameters, slots: usize, captures: Vec<Capture>, body: Instruction) -> Code {
        // A plain assignment does not read the value that it replaces.
        let replaces = |variable: &Rc<Variable>| {
            let Op::Quiet(statement) = &body.kind else { return false };
            let Op::Assign(assignment) = &statement.kind else { return false };
            matches!(&assignment.0, Target::Name(Instruction { kind: Op::Global(own), .. }) if Rc::ptr_eq(own, variable))
        };
        let read = self.globals.values().filter(|(variable, _, mentions)| *mentions > 1 || !replaces(variable));
        let reads = read.map(|(variable, ..)| variable.clone()).collect();
        let writes = self.globals.values().filter(|entry| entry.1).map(|(variable, ..)| variable.clone()).collect();
        Code { parameters, slots, shared: Box::default(), captures: captures.into(), body, reads, writes }
    }
}

impl Resolver<'_> {
    pub(super) fn level(&mut self) -> &mut Nesting {
        self.levels.last_mut().expect("the statement is a level")
    }

    pub(super) fn name(&mut self, name: &Rc<str>, access: Usage) -> Result<Op> {
        let Some(owner) = self.levels.iter().rposition(|level| level.find(name).is_some()) else {
            return Ok(self.use_global(self.runtime.global(self.scope, name)?, access));
        };
        let mut found = None;
        for level in &mut self.levels[owner..] {
            found = found.map(|outer| level.capture(name, outer)).or_else(|| level.find(name));
        }
        // Each function from here out to the name's owner has touched it.
        for level in self.levels.iter_mut().rev() {
            let Some(local) = level.find(name) else { break };
            *level.uses.slots.entry(local.slot).or_default() |= access == Usage::Assign;
            let Some(capture) = local.capture else { break };
            level.captures[capture].is_assigned |= access == Usage::Assign;
        }
        let Local { slot, is_shared, .. } = found.expect("its owner has the name");
        Ok(if is_shared { Op::Shared(slot, name.clone()) } else { Op::Local(slot, name.clone()) })
    }

    pub(super) fn use_global(&mut self, variable: Rc<Variable>, access: Usage) -> Op {
        self.level().uses.add_global(variable.clone(), access == Usage::Assign);
        Op::Global(variable)
    }

    pub(super) fn close_level(&mut self, parameters: Parameters, body: Instruction) -> Code {
        let level = self.levels.pop().expect("a level is open");
        if let Some(outer) = self.levels.last_mut() {
            outer.uses.add_globals_of(&level.uses);
        }
        Code { shared: level.shared.into(), ..level.uses.code(parameters, level.slots, level.captures, body) }
    }
}
