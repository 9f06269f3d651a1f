//! Assignments and definitions.

use std::rc::Rc;

use super::{CallFrame, Walked};
use crate::budget;
use crate::error::{Error, Result};
use crate::eval::code::{Clause, Declaration, Instruction, Op, Target, Test};
use crate::eval::function::{self, Closure};
use crate::eval::variable::Variable;
use crate::eval::{Builtin, Intrinsic, UserFunction, Value};
use crate::expr::Symbol;
use crate::syntax::tree::Memory;

impl CallFrame<'_> {
    #[inline(never)]
    pub(super) fn assignment(&mut self, target: &Target, value: &Instruction) -> Walked<Value> {
        if let (Target::Name(name), Op::Call(callee, arguments)) = (target, &value.kind)
            && let [list, item] = &**arguments
            && name.name() == list.name()
            && let Op::Global(callee) = &callee.kind
            && matches!(*callee.value(), Value::Builtin(Builtin { intrinsic: Some(Intrinsic::Append), .. }))
            && matches!(self.leaf(name)?, Value::List(_))
        {
            return self.append(name, item);
        }
        let value = self.operand(value)?;
        self.assign(target, value.copied())?;
        Ok(value)
    }

    /// `a := append(a, item)` without a copy.
    #[inline(never)]
    fn append(&mut self, name: &Instruction, item: &Instruction) -> Walked<Value> {
        let (list, item) = (self.leaf(name)?, self.eval(item)?);
        self.update(name, |held| {
            *held = list;
            if let Value::List(list) = held { list.push(item) } else { Ok(()) }
        })?;
        self.leaf(name)
    }

    pub(super) fn variable<'a>(&'a self, name: &'a Instruction) -> Option<&'a Rc<Variable>> {
        match &name.kind {
            Op::Global(variable) => Some(variable),
            Op::Shared(slot, _) if let Value::Shared(variable) = &self.slots[*slot] => Some(variable),
            _ => None,
        }
    }

    fn update(&mut self, name: &Instruction, change: impl FnOnce(&mut Value) -> Result<()>) -> Walked<()> {
        let result = match (&name.kind, self.variable(name)) {
            (_, Some(variable)) => variable.update(change),
            (Op::Local(slot, _), _) => change(&mut self.slots[*slot]),
            _ => Ok(()),
        };
        self.at(name.span, result)
    }

    #[inline]
    pub(super) fn assign(&mut self, target: &Target, value: Value) -> Walked<()> {
        match target {
            Target::Name(Instruction { kind: Op::Local(slot, _), .. }) => {
                std::mem::replace(&mut self.slots[*slot], value).discard()
            }
            Target::Name(name) if let Some(variable) = self.variable(name) => variable.set(value),
            _ => return self.assign_parts(target, value),
        }
        Ok(())
    }

    #[inline(never)]
    fn assign_parts(&mut self, target: &Target, value: Value) -> Walked<()> {
        match target {
            Target::Name(_) => Ok(()),
            Target::Item(name, path) => {
                let path = path.iter().map(|indices| self.list(indices, name.span)).collect::<Walked<Vec<_>>>()?;
                self.leaf(name)?;
                self.update(name, |held| held.replace(&[], &path, value))
            }
            Target::List(targets, span) => match value.as_items() {
                Some(items) if items.len() == targets.len() => budget::with_stack(|| {
                    targets.iter().zip(items).try_for_each(|(target, item)| self.assign(target, item.clone()))
                }),
                Some(items) => {
                    let message = format!("{} names cannot be assigned {} values", targets.len(), items.len());
                    Err(self.fail(Error::domain(message), *span))
                }
                None => Err(self.fail(value.mismatch("what is assigned to several names", "a list"), *span)),
            },
        }
    }

    #[inline(never)]
    pub(super) fn define(&mut self, definition: &Declaration, series_in: Option<&Rc<Symbol>>) -> Walked<()> {
        let close = |frame: &Self, code| Closure { series_in: series_in.cloned(), ..frame.close(code) };
        let span = definition.name.span;
        match &definition.clause {
            Clause::Rule(code) => {
                let rule = close(self, code);
                self.extend(definition, |function| {
                    (function.rule, function.memory) = (Some(rule), Some(definition.memory))
                })
            }
            Clause::Case(arguments, value) => {
                let (arguments, value) = (self.list(arguments, span)?, self.eval(value)?);
                self.extend(definition, |function| drop(function.cases.insert(arguments.into(), value)))
            }
            Clause::Pattern(tests, code) => {
                let test = |test: &Test<Instruction>| match test {
                    Test::Any => Ok(Test::Any),
                    Test::SameAs(earlier) => Ok(Test::SameAs(*earlier)),
                    Test::Is(node) => self.eval(node).map(Test::Is),
                };
                let (tests, closure) = (tests.iter().map(test).collect::<Walked<_>>()?, close(self, code));
                self.extend(definition, |function| function.add_pattern(tests, closure))
            }
        }
    }

    /// Adds a clause to the function that was defined under this name, or else to a new one.
    fn extend(&mut self, definition: &Declaration, add: impl FnOnce(&mut function::Rules)) -> Walked<()> {
        let home = self.variable(&definition.name).map_or(0, |variable| Rc::as_ptr(variable) as usize);
        self.update(&definition.name, |held| {
            let mut function = match std::mem::take(held) {
                Value::Function(function) if function.definition.home == home => function,
                _ => UserFunction::new(function::Rules {
                    name: definition.name.name().cloned(),
                    home,
                    ..Default::default()
                }),
            };
            let edited = UserFunction::edit(&mut function);
            add(edited);
            edited.doc = definition.doc.clone().or(edited.doc.take());
            if definition.memory != Memory::Automatic {
                edited.memory = Some(definition.memory);
            }
            *held = Value::Function(function);
            Ok(())
        })
    }
}
