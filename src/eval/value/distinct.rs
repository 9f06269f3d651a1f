//! Telling which of many values are equal, without comparing each with all.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{List, Value};
use crate::budget;
use crate::error::{Attempt, Result};
use crate::expr::{Admissible, Expr};
use crate::number::Number;
use crate::real::{Ball, Complex};

/// Sizes whose logarithms are further apart than this are told apart without a look at their balls.
const SLOT_WIDTH: f64 = 1e-6;

impl Value {
    /// The items that `=` finds unequal to all before them. This may be undecided.
    pub fn distinct(items: &[Self]) -> Result<Vec<Self>> {
        List::allow(items.len())?;
        let mut seen = FxHashSet::default();
        let unlike: Vec<_> = items.iter().filter(|&item| seen.insert(item)).collect();
        let mut forms = Vec::new();
        if unlike
            .iter()
            .try_fold(true, |all, item| item.gather_forms(&mut forms).map(|is_literal| all && is_literal))?
        {
            return Ok(unlike.into_iter().cloned().collect());
        }
        let point = Admissible::for_forms(&forms.iter().collect::<Vec<_>>())?.points()?.into_iter().next();
        // An item without a slot is compared with all.
        let (mut kept, mut slots) = (Vec::<(&Self, Option<Ball>)>::new(), BTreeMap::<Option<i64>, Vec<usize>>::new());
        for item in unlike {
            budget::check()?;
            let sample = item.sample(point.as_deref().unwrap_or_default())?;
            let slot =
                sample.as_ref().filter(|ball| ball.accuracy() > 40.0).map(|ball| (ball.log2() / SLOT_WIDTH) as i64);
            let rivals: Vec<_> = match slot {
                Some(slot) => {
                    let near = slots.range(Some(slot.saturating_sub(1))..=Some(slot.saturating_add(1)));
                    near.map(|(_, places)| places).chain(slots.get(&None)).flatten().copied().collect()
                }
                None => (0..kept.len()).collect(),
            };
            let mut outcome = Ok(false);
            for (rival, rival_sample) in rivals.into_iter().map(|place| &kept[place]) {
                if sample.as_ref().zip(rival_sample.as_ref()).is_none_or(|(own, other)| own.overlaps(other)) {
                    match rival.equals(item) {
                        Ok(false) => {}
                        Err(error) if error.ends_the_run() => return Err(error),
                        _ if matches!(outcome, Ok(true)) => {}
                        found => outcome = found,
                    }
                }
            }
            if !outcome? {
                slots.entry(slot).or_default().push(kept.len());
                kept.push((item, sample));
            }
        }
        Ok(kept.into_iter().map(|(item, _)| item.clone()).collect())
    }

    /// Collects the closed forms inside. Tells whether only what is written alike can equal this.
    fn gather_forms(&self, forms: &mut Vec<Expr>) -> Result<bool> {
        Ok(match self {
            Self::Expr(expr) => {
                forms.push(expr.clone());
                false
            }
            Self::Number(Number::Float(_)) | Self::Series(_) | Self::Object(_) => false,
            Self::List(items) | Self::Set(items) => budget::deeper(|| {
                items.iter().try_fold(true, |all, item| item.gather_forms(forms).map(|is_literal| all && is_literal))
            })?,
            _ => true,
        })
    }

    /// A real number that equal values have in common, if one can be had.
    fn sample(&self, point: &[(Expr, Expr)]) -> Result<Option<Ball>> {
        let mix = |a: &Ball, b: &Ball| &(a * &Ball::rounded(0.739_085_133_215, 128)) + b;
        let zero = Ball::small(0, 128);
        match self {
            Self::List(items) => budget::deeper(|| {
                let samples = items.iter().map(|item| item.sample(point)).collect::<Result<Option<Vec<_>>>>()?;
                Ok(samples.map(|samples| samples.iter().fold(zero.constant(1), |mixed, sample| mix(&mixed, sample))))
            }),
            _ if let Some(expr) = self.to_expr() => {
                let value = expr.enclose_at_point(point)?;
                value.map(|Complex { re, im }| mix(&im, &re).in_range()).transpose().attempt().map(Option::flatten)
            }
            _ => Ok(None),
        }
    }
}
