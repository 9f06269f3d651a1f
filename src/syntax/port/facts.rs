//! What is known at a place in a program: the sorts of its values, and inequalities between them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inequalities::{LinearForm, Positive, contradict};
use crate::number::Number;
use crate::syntax::lower::library::{ELEMENTS, SEQ, SET};
use crate::syntax::tree::{Comparison, Node, NodeKind};

/// Larger expressions and longer lists of facts are not reasoned about, which keeps a port's time linear.
const MAX_SIZE: usize = 150;
const MAX_FACTS: usize = 40;
const MAX_UNKNOWNS: usize = 200;
const MAX_BITS: usize = 128;

/// From the most to the least that can be said.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    /// No value has been seen yet.
    Never,
    /// An integer from 0 up.
    Natural,
    Integer,
    Rational,
    List,
    Set,
    Anything,
}

impl Sort {
    pub fn or(self, other: Self) -> Self {
        let (low, high) = (self.min(other), self.max(other));
        if low == Self::Never || low == high || high <= Self::Rational { high } else { Self::Anything }
    }
}

#[derive(Clone, Default)]
pub(super) struct Facts {
    /// The names that do not change while they are in scope, each with its unknown if it has one.
    names: Rc<FxHashMap<Rc<str>, Option<usize>>>,
    sorts: Vec<Sort>,
    known: Vec<Positive>,
}

/// The sorts of the variables that are assigned, and of the results of functions, each by its name alone.
#[derive(Default)]
pub(super) struct Sorts {
    pub variables: FxHashMap<Rc<str>, Sort>,
    pub results: FxHashMap<Rc<str>, Sort>,
}

fn sort_of_result(function: &str) -> Option<Sort> {
    Some(match function.rsplit('.').next()? {
        "len" | "maxima_length" | "nops" | "igcd" | "ilcm" | "stirling2" | "any_stirling2" | "totient" | "phi"
        | "tau" | "bell" | "numbpart" | "ithprime" => Sort::Natural,
        "irem" | "iquo" | "stirling1" | "any_stirling1" | "moebius" | "ilog2" | "trunc" => Sort::Integer,
        "seq" | "divisors" | "concat" | "copies" => Sort::List,
        "set" | "union" | "minus" | "intersect" | "factorset" | "divisor_set" => Sort::Set,
        _ => return None,
    })
}

impl Facts {
    fn unknown(&mut self, sort: Sort) -> LinearForm {
        self.sorts.push(sort);
        let unknown = LinearForm::unknown(self.sorts.len() - 1);
        if sort <= Sort::Natural {
            self.add(unknown.clone(), false);
        }
        unknown
    }

    /// Brings a name into scope. Without a sort it is an ordinary variable.
    pub fn bind(&mut self, name: &Rc<str>, sort: Option<Sort>) {
        Rc::make_mut(&mut self.names).insert(name.clone(), sort.map(|_| self.sorts.len()));
        sort.into_iter().for_each(|sort| drop(self.unknown(sort)));
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    fn id(&self, name: &str) -> Option<usize> {
        *self.names.get(name)?
    }

    fn is_whole(&self, form: &LinearForm) -> bool {
        form.constant.is_integer()
            && form.multiples.iter().all(|(id, multiple)| multiple.is_integer() && self.sorts[*id] <= Sort::Integer)
    }

    fn add(&mut self, form: LinearForm, strictly: bool) {
        let claim = if strictly && self.is_whole(&form) {
            Positive { form: form.plus(-1), strictly: false }
        } else {
            Positive { form, strictly }
        };
        self.known.extend((self.known.len() < MAX_FACTS).then_some(claim));
    }

    fn is_full(&self) -> bool {
        self.known.len() >= MAX_FACTS || self.sorts.len() >= MAX_UNKNOWNS
    }

    pub fn is_impossible(&self) -> bool {
        contradict(self.known.clone())
    }

    fn shows(&self, form: &LinearForm, strictly: bool) -> bool {
        let mut opposite = self.clone();
        opposite.add(form.times(&Number::Small(-1)), !strictly);
        opposite.is_impossible()
    }

    /// Whether `left - right` is at least `margin`.
    pub fn shows_gap(&self, left: &Node, right: Option<&Node>, margin: i64, sorts: &Sorts) -> bool {
        let mut facts = self.clone();
        let right = right.map(|right| facts.linear(right, sorts)).unwrap_or_default();
        let form = facts.linear(left, sorts).minus(&right).plus(-margin);
        facts.shows(&form, false)
    }

    /// What is not linear becomes an unknown of its own.
    fn linear(&mut self, node: &Node, sorts: &Sorts) -> LinearForm {
        match &node.kind {
            _ if !node.size_is_at_most(MAX_SIZE) => self.unknown(Sort::Anything),
            NodeKind::Number(number) if number.bits() <= MAX_BITS => LinearForm::constant(number.clone()),
            NodeKind::Name(name) if let Some(id) = self.id(name) => LinearForm::unknown(id),
            NodeKind::Negate(inner) => self.linear(inner, sorts).times(&Number::Small(-1)),
            NodeKind::Sum(terms) => terms.iter().fold(LinearForm::default(), |total, term| {
                total.plus_multiple(&Number::Small(if term.inverted { -1 } else { 1 }), &self.linear(&term.node, sorts))
            }),
            NodeKind::Product(factors) => {
                let parts: Vec<_> =
                    factors.iter().map(|factor| (factor.inverted, self.linear(&factor.node, sorts))).collect();
                let scaled =
                    parts.iter().try_fold(LinearForm::constant(Number::ONE), |total, (inverted, part)| {
                        match (part.as_constant(), inverted) {
                            (Some(divisor), true) => Some(total.times(&divisor.recip().ok()?)),
                            (Some(factor), false) => Some(total.times(factor)),
                            (None, false) => Some(part.times(total.as_constant()?)),
                            (None, true) => None,
                        }
                    });
                scaled.unwrap_or_else(|| {
                    let product = self.unknown(self.sort(node, sorts));
                    if parts.iter().all(|(_, part)| self.shows(part, false)) {
                        self.add(product.clone(), false);
                    }
                    product
                })
            }
            NodeKind::Call(head, arguments)
                if (head.is_name(".floor") || head.is_name(".ceil")) && arguments.len() == 1 =>
            {
                let (exact, rounded) = (self.linear(&arguments[0], sorts), self.unknown(Sort::Integer));
                let (high, low) =
                    if head.is_name(".floor") { (exact, rounded.clone()) } else { (rounded.clone(), exact) };
                self.add(low.clone().minus(&high).plus(1), true);
                self.add(high.minus(&low), false);
                rounded
            }
            _ => self.unknown(self.sort(node, sorts)),
        }
    }

    pub fn assume_order(&mut self, low: &Node, high: &Node, strictly: bool, sorts: &Sorts) {
        let form = self.linear(high, sorts).minus(&self.linear(low, sorts));
        self.add(form, strictly);
    }

    pub fn assume_different(&mut self, left: &Node, right: &Node, sorts: &Sorts) {
        if self.is_full() {
            return;
        }
        let difference = self.linear(left, sorts).minus(&self.linear(right, sorts));
        let sides = [difference.times(&Number::Small(-1)), difference];
        if let Some(side) = sides.into_iter().find(|side| self.shows(side, false)) {
            self.add(side, true);
        }
    }

    pub fn assume(&mut self, condition: &Node, holds: bool, sorts: &Sorts) {
        match (&condition.kind, holds) {
            _ if self.is_full() || !condition.size_is_at_most(MAX_SIZE) => {}
            (NodeKind::Not(inner), _) => self.assume(inner, !holds, sorts),
            (NodeKind::And(parts), true) | (NodeKind::Or(parts), false) => {
                parts.iter().for_each(|part| self.assume(part, holds, sorts))
            }
            (NodeKind::Compare(comparison, left, right), _) => match (comparison, holds) {
                (Comparison::Equal, true) | (Comparison::NotEqual, false) => {
                    self.assume_order(left, right, false, sorts);
                    self.assume_order(right, left, false, sorts);
                }
                (Comparison::Equal | Comparison::NotEqual, _) => self.assume_different(left, right, sorts),
                (Comparison::Less, true) | (Comparison::GreaterOrEqual, false) => {
                    self.assume_order(left, right, true, sorts)
                }
                (Comparison::LessOrEqual, true) | (Comparison::Greater, false) => {
                    self.assume_order(left, right, false, sorts)
                }
                (Comparison::Greater | Comparison::LessOrEqual, _) => self.assume_order(right, left, true, sorts),
                (Comparison::GreaterOrEqual | Comparison::Less, _) => self.assume_order(right, left, false, sorts),
            },
            _ => {}
        }
    }

    /// The sort of each item of a range or a list.
    pub fn sort_of_items(&self, domain: &Node, sorts: &Sorts) -> Sort {
        match (&domain.kind, domain.as_call()) {
            (NodeKind::Range(from, _), _) => self.sort(from, sorts).or(Sort::Integer),
            (_, Some((".divisors" | "numtheory.divisor_set", _))) => Sort::Natural,
            (_, Some((SET | "maple.minus" | ELEMENTS, [inner, ..]))) => self.sort_of_items(inner, sorts),
            _ => Sort::Anything,
        }
    }

    /// Whether it is known to be a list or a set.
    pub fn is_collection(&self, node: &Node, sorts: &Sorts) -> bool {
        matches!(self.sort(node, sorts), Sort::List | Sort::Set)
    }

    pub fn best_sort(&self, node: &Node, sorts: &Sorts) -> Sort {
        match self.sort(node, sorts) {
            Sort::Integer if self.shows_gap(node, None, 0, sorts) => Sort::Natural,
            sort => sort,
        }
    }

    pub fn sort(&self, node: &Node, sorts: &Sorts) -> Sort {
        if matches!(node.kind, NodeKind::List(_)) || node.arguments_of(SEQ).is_some() {
            return Sort::List;
        } else if !node.size_is_at_most(MAX_SIZE) {
            return Sort::Anything;
        }
        let sort = |node: &Node| self.sort(node, sorts);
        let numeric = |sort: Sort| if sort <= Sort::Rational { sort } else { Sort::Anything };
        let joined = |nodes: &[Node]| numeric(nodes.iter().map(sort).fold(Sort::Natural, Sort::or));
        let variable = |name: &str| sorts.variables.get(name).copied().unwrap_or(Sort::Never);
        match &node.kind {
            NodeKind::Number(number) if number.is_integer() => Sort::Natural,
            NodeKind::Number(_) => Sort::Rational,
            NodeKind::Name(name) if name.contains('.') => Sort::Anything,
            NodeKind::Name(name) => self.id(name).map_or_else(|| variable(name), |id| self.sorts[id]),
            NodeKind::Negate(inner) => sort(inner).or(Sort::Integer),
            NodeKind::Call(head, inner) if head.is_name(".factorial") && joined(inner) <= Sort::Integer => {
                Sort::Natural
            }
            NodeKind::Factorial(inner) if sort(inner) <= Sort::Integer => Sort::Natural,
            NodeKind::Sum(operands) | NodeKind::Product(operands) => {
                let inverse = if matches!(node.kind, NodeKind::Sum(_)) { Sort::Integer } else { Sort::Rational };
                let sorts = operands
                    .iter()
                    .map(|operand| sort(&operand.node).or(if operand.inverted { inverse } else { Sort::Natural }));
                sorts.fold(Sort::Natural, Sort::or)
            }
            NodeKind::Power(base, exponent) => match sort(exponent) {
                Sort::Never | Sort::Natural => numeric(sort(base)),
                Sort::Integer if base.as_integer() == Some(-1) => Sort::Integer,
                Sort::Integer => sort(base).or(Sort::Rational),
                _ => Sort::Anything,
            },
            NodeKind::If(branches, Some(otherwise)) => {
                branches.iter().map(|(_, result)| sort(result)).fold(sort(otherwise), Sort::or)
            }
            NodeKind::Block(statements) if let Some(last) = statements.last() => sort(last),
            NodeKind::Assign(_, value) => sort(value),
            NodeKind::Return(_) => Sort::Never,
            NodeKind::Call(..) if let Some((body, variable, domain)) = node.as_binder() => {
                let mut inner = self.clone();
                inner.bind(variable, Some(self.sort_of_items(domain, sorts)));
                let is_signed = node.as_call().is_some_and(|(head, _)| head.starts_with("maple."));
                inner.sort(body, sorts).or(if is_signed { Sort::Rational } else { Sort::Natural })
            }
            _ => match node.as_call() {
                Some((own, _)) if !own.contains('.') => {
                    sorts.results.get(own).copied().filter(|_| !self.is_bound(own)).unwrap_or(Sort::Anything)
                }
                Some((
                    ".floor" | ".ceil" | ".round" | ".numer" | ".denom" | "maxima.maxima_num" | "maxima.maxima_denom",
                    parts,
                )) if joined(parts) <= Sort::Rational => joined(parts).min(Sort::Integer),
                Some((".binomial" | "maple.maple_binomial" | "maxima.maxima_binomial", [n, k]))
                    if sort(k) <= Sort::Integer =>
                {
                    numeric(sort(n))
                }
                Some((".mod" | "maple.modp" | "maxima.maxima_mod", [a, m])) if sort(a) <= Sort::Integer => {
                    numeric(sort(m)).or(sort(a))
                }
                Some((".abs" | ".fibonacci" | ".min" | ".max" | "maple.maple_min" | "maple.maple_max", parts)) => {
                    joined(parts)
                }
                Some((function, _)) => sort_of_result(function).unwrap_or(Sort::Anything),
                None => Sort::Anything,
            },
        }
    }
}
