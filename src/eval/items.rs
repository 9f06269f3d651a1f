//! What a loop, a sum or a product runs over.

use super::{List, Value};
use crate::error::{Error, Result};
use crate::expr::numeric;
use crate::number::Number;

/// Whether the bounds are numbers that leave a gap between them the wrong way round.
#[inline]
pub(super) fn is_reversed(low: &Value, high: &Value) -> bool {
    match (low.as_small(), high.as_small()) {
        (Some(low), Some(high)) => high < low.saturating_sub(1),
        _ => {
            low.as_number().zip(high.as_number()).is_some_and(|(low, high)| (high + &Number::ONE).compare(low).is_lt())
        }
    }
}

/// The items of a list, or the numbers from a lower bound on, in steps, while they do not pass the upper.
pub enum Items {
    Words {
        next: i64,
        step: i64,
        left: u64,
    },
    /// Endless if `left` is `None`.
    Numbers {
        next: Number,
        step: Number,
        left: Option<u64>,
    },
    List(List, usize),
}

impl Items {
    pub fn new(over: &Value, step: &Value) -> Result<Self> {
        match over {
            Value::List(list) | Value::Set(list) | Value::Sequence(list) => Ok(Self::List(list.clone(), 0)),
            Value::Nothing => Ok(Self::Words { next: 0, step: 1, left: 0 }),
            Value::Range(bounds) => Self::between(&bounds[0], &bounds[1], step),
            _ => Err(over.mismatch("what is run over", "a range or a list")),
        }
    }

    pub fn finite(over: &Value, step: &Value) -> Result<Self> {
        match Self::new(over, step)? {
            Self::Numbers { left: None, .. } => Err(Error::too_large("an endless range")),
            items => Ok(items),
        }
    }

    #[inline]
    pub(super) fn between(low: &Value, high: &Value, step: &Value) -> Result<Self> {
        if let (Some(next), Some(last), Some(1)) = (low.as_small(), high.as_small(), step.as_small())
            && let Some(distance) = last.checked_sub(next)
        {
            return Ok(Self::Words {
                next,
                step: 1,
                left: distance.try_into().map_or(0, |distance: u64| distance + 1),
            });
        }
        Self::between_numbers(&low.plain(), &high.plain(), &step.plain())
    }

    fn between_numbers(low: &Value, high: &Value, step: &Value) -> Result<Self> {
        let next = low.as_number().ok_or_else(|| low.mismatch("the start of the range", "a number"))?.clone();
        let wrong_step = || step.mismatch("the step", "a number other than 0");
        let step = step.as_number().filter(|step| !step.is_zero()).ok_or_else(wrong_step)?.clone();
        let steps = match high {
            Value::Infinity { negative } if *negative == step.is_negative() => {
                return Ok(Self::Numbers { next, step, left: None });
            }
            Value::Infinity { .. } => Number::Small(-1),
            Value::Number(last) => last.checked_sub(&next)?.checked_div(&step)?.floor(),
            Value::Expr(last) if last.is_constant() => {
                numeric::floor(&last.sub(&next.clone().into())?.div(&step.clone().into())?)?
            }
            _ => return Err(high.mismatch("the end of the range", "a number")),
        };
        // No run gets as far as the largest count.
        let left = if steps.is_negative() { 0 } else { steps.to_i64().map_or(u64::MAX, |steps| steps as u64 + 1) };
        let last = &next + &(&step * &steps);
        Ok(match (&next, &step, last) {
            (&Number::Small(next), &Number::Small(step), Number::Small(_)) => Self::Words { next, step, left },
            _ => Self::Numbers { next, step, left: Some(left) },
        })
    }

    /// How many are left, or the largest count if they are endless.
    pub fn left(&self) -> u64 {
        match self {
            Self::Words { left, .. } => *left,
            Self::Numbers { left, .. } => left.unwrap_or(u64::MAX),
            Self::List(list, done) => (list.len() - done) as u64,
        }
    }
}

impl Iterator for Items {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        match self {
            Self::Words { next, step, left } => {
                *left = left.checked_sub(1)?;
                Some(std::mem::replace(next, next.wrapping_add(*step)).into())
            }
            Self::Numbers { next, step, left } => {
                if let Some(left) = left {
                    *left = left.checked_sub(1)?;
                }
                Some(std::mem::replace(next, &*next + step).into())
            }
            Self::List(list, done) => list.get(*done).cloned().inspect(|_| *done += 1),
        }
    }
}
