//! Whether some linear inequalities contradict each other, by Fourier–Motzkin elimination.

use std::collections::BTreeMap;

use crate::number::Number;

/// Past this many inequalities, the question is left open.
const MAX_INEQUALITIES: usize = 200;

/// A constant plus multiples of numbered unknowns.
#[derive(Clone, Default)]
pub(super) struct LinearForm {
    pub constant: Number,
    pub multiples: BTreeMap<usize, Number>,
}

impl LinearForm {
    pub fn constant(constant: Number) -> Self {
        Self { constant, multiples: BTreeMap::new() }
    }

    pub fn unknown(id: usize) -> Self {
        Self { constant: Number::ZERO, multiples: [(id, Number::ONE)].into() }
    }

    pub fn as_constant(&self) -> Option<&Number> {
        self.multiples.is_empty().then_some(&self.constant)
    }

    pub fn plus_multiple(mut self, factor: &Number, other: &Self) -> Self {
        self.constant = &self.constant + &(factor * &other.constant);
        for (id, multiple) in &other.multiples {
            let total = &self.multiples.remove(id).unwrap_or_default() + &(factor * multiple);
            self.multiples.extend((!total.is_zero()).then_some((*id, total)));
        }
        self
    }

    pub fn times(&self, factor: &Number) -> Self {
        Self::default().plus_multiple(factor, self)
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus_multiple(&Number::Small(-1), other)
    }

    pub fn plus(self, constant: i64) -> Self {
        self.plus_multiple(&constant.into(), &Self::constant(Number::ONE))
    }
}

/// The form is positive, or if not strictly so, may be zero too.
#[derive(Clone)]
pub(super) struct Positive {
    pub form: LinearForm,
    pub strictly: bool,
}

pub(super) fn contradict(mut system: Vec<Positive>) -> bool {
    while system.len() <= MAX_INEQUALITIES {
        let is_false = |claim: &Positive| {
            claim.form.as_constant().is_some_and(|value| value.is_negative() || claim.strictly && value.is_zero())
        };
        if system.iter().any(is_false) {
            return true;
        }
        let Some(id) = system.iter().filter_map(|claim| claim.form.multiples.keys().next_back().copied()).max() else {
            break;
        };
        let (involved, others): (Vec<_>, Vec<_>) =
            system.into_iter().partition(|claim| claim.form.multiples.contains_key(&id));
        let (upper, lower): (Vec<_>, Vec<_>) =
            involved.iter().partition(|claim| claim.form.multiples[&id].is_negative());
        system = others;
        for (above, below) in upper.iter().flat_map(|above| lower.iter().map(move |below| (above, below))) {
            let form = above
                .form
                .times(&below.form.multiples[&id])
                .plus_multiple(&above.form.multiples[&id].abs(), &below.form);
            system.push(Positive { form, strictly: above.strictly || below.strictly });
        }
    }
    false
}
