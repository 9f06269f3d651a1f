//! The entries of a memo table for consecutive values of the last argument.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::RangeInclusive;

use super::limbs::Limbs;
use super::window::OffsetVec;
use crate::eval::Value;
use crate::number::Number;

#[derive(Clone, Default)]
pub enum MemoEntry {
    #[default]
    Empty,
    /// Being computed: to ask for it now is a cycle.
    Running,
    Known(Value),
}

/// A packed entry is a float, which is never NaN, or a NaN that holds a mark or a short integer.
const EMPTY: u64 = 0x7ff8 << 48;
const RUNNING: u64 = EMPTY + 1;
const INTEGER: u64 = 0xfff8 << 48;
const TAG_BITS: u32 = 13;

#[inline]
fn pack(entry: &MemoEntry) -> Option<f64> {
    match entry {
        MemoEntry::Empty => Some(f64::from_bits(EMPTY)),
        MemoEntry::Running => Some(f64::from_bits(RUNNING)),
        MemoEntry::Known(value) => pack_value(value),
    }
}

#[inline]
fn pack_value(value: &Value) -> Option<f64> {
    match *value {
        Value::Number(Number::Float(x)) if !x.is_nan() => Some(x),
        Value::Number(Number::Small(n)) if n << TAG_BITS >> TAG_BITS == n => Some(f64::from_bits(INTEGER | n as u64)),
        _ => None,
    }
}

#[inline]
fn unpack_integer(word: f64) -> Option<i64> {
    (word.to_bits() >= INTEGER).then(|| (word.to_bits() as i64) << TAG_BITS >> TAG_BITS)
}

#[inline]
fn unpack(word: f64) -> MemoEntry {
    match word.to_bits() {
        _ if let Some(n) = unpack_integer(word) => MemoEntry::Known(n.into()),
        EMPTY => MemoEntry::Empty,
        RUNNING => MemoEntry::Running,
        _ => MemoEntry::Known(Number::Float(word).into()),
    }
}

pub enum MemoRow {
    /// With the first and last index of a stretch that is known to hold only floats.
    Packed(OffsetVec<f64>, Cell<(i64, i64)>),
    /// With a copy of the entries that sums of products have read.
    Values(OffsetVec<MemoEntry>, OnceCell<Box<RefCell<Limbs>>>),
}

const NO_STRETCH: (i64, i64) = (0, -1);

impl MemoRow {
    pub fn at(start: i64) -> Self {
        Self::Packed(OffsetVec::at(start), Cell::new(NO_STRETCH))
    }

    #[inline]
    pub fn get(&self, index: i64) -> MemoEntry {
        match self {
            Self::Packed(words, _) => words.get(index).map_or(MemoEntry::Empty, |&word| unpack(word)),
            Self::Values(entries, _) => entries.get(index).cloned().unwrap_or_default(),
        }
    }

    #[inline(always)]
    pub fn known(&self, index: i64) -> Option<Value> {
        match self {
            Self::Packed(words, _) => {
                let word = *words.get(index)?;
                unpack_integer(word).map(Value::from).or_else(|| (!word.is_nan()).then(|| Number::Float(word).into()))
            }
            Self::Values(entries, _) => match entries.get(index)? {
                MemoEntry::Known(value) => Some(value.copied()),
                _ => None,
            },
        }
    }

    /// Marks the entry as running, if it is empty and its place is not too far away.
    #[inline(always)]
    pub fn begin(&mut self, index: i64, spare: &mut i64) -> bool {
        match self {
            Self::Packed(words, _) => match words.reach(index, spare, || f64::from_bits(EMPTY)) {
                Some(place) if place.to_bits() == EMPTY => *place = f64::from_bits(RUNNING),
                _ => return false,
            },
            Self::Values(entries, _) => match entries.reach(index, spare, MemoEntry::default) {
                Some(place @ MemoEntry::Empty) => *place = MemoEntry::Running,
                _ => return false,
            },
        }
        true
    }

    /// Gives a running entry its value, in the common cases where that needs no other change.
    #[inline(always)]
    pub fn finish(&mut self, index: i64, value: &Value) -> bool {
        match self {
            Self::Packed(words, _) => match (words.get_mut(index), pack_value(value)) {
                (Some(place), Some(word)) if place.to_bits() == RUNNING => *place = word,
                _ => return false,
            },
            Self::Values(entries, _) => match entries.get_mut(index) {
                Some(place @ MemoEntry::Running) => {
                    std::mem::forget(std::mem::replace(place, MemoEntry::Known(value.copied())));
                }
                _ => return false,
            },
        }
        true
    }

    /// Gives the entry back if its place is too far away.
    #[inline]
    pub fn set(&mut self, index: i64, entry: MemoEntry, spare: &mut i64) -> Result<(), MemoEntry> {
        match self {
            Self::Packed(words, stretch) => match pack(&entry) {
                Some(word) => {
                    let place = words.reach(index, spare, || f64::from_bits(EMPTY)).ok_or(entry)?;
                    if !std::mem::replace(place, word).is_nan() {
                        stretch.set(NO_STRETCH);
                    }
                }
                None => {
                    *self = Self::Values(
                        OffsetVec { start: words.start, items: words.items.iter().copied().map(unpack).collect() },
                        OnceCell::new(),
                    );
                    return self.set(index, entry, spare);
                }
            },
            Self::Values(entries, limbs) => match entries.reach(index, spare, MemoEntry::default) {
                Some(place) => {
                    if let MemoEntry::Known(_) = std::mem::replace(place, entry) {
                        limbs.take();
                    }
                }
                None => return Err(entry),
            },
        }
        Ok(())
    }

    /// Lends the entry at `index` to `read`, if it is a number.
    #[inline]
    pub fn with_number<T>(&self, index: i64, read: impl FnOnce(&Number) -> Option<T>) -> Option<T> {
        let unpacked;
        let entry = match self {
            Self::Packed(words, _) => {
                unpacked = unpack(*words.get(index)?);
                &unpacked
            }
            Self::Values(entries, _) => entries.get(index)?,
        };
        if let MemoEntry::Known(Value::Number(number)) = entry { read(number) } else { None }
    }

    pub fn limbs(&self) -> Option<&RefCell<Limbs>> {
        let Self::Values(entries, limbs) = self else { return None };
        Some(limbs.get_or_init(|| Box::new(RefCell::new(Limbs::at(entries.start)))))
    }

    /// Whether the entry is among the [`MemoRow::limbs`] now.
    pub fn copy_to_limbs(&self, index: i64) -> bool {
        self.limbs().map(RefCell::borrow_mut).is_some_and(|mut limbs| {
            matches!(limbs.index.get(index), Some(Some(_)))
                || self.with_number(index, |number| limbs.insert(index, number)).is_some()
        })
    }

    /// How many of the `limit` entries from `first` on, in steps of 1 or -1, are floats without a gap.
    pub fn count_floats(&self, first: i64, step: i64, limit: i64) -> i64 {
        let Self::Packed(words, stretch) = self else { return 0 };
        let is_float = |index: i64| words.get(index).is_some_and(|word| !word.is_nan());
        if !is_float(first) {
            return 0;
        }
        let (mut low, mut high) =
            Some(stretch.get()).filter(|&(low, high)| low - 1 <= first && first - 1 <= high).unwrap_or((first, first));
        (low, high) = (low.min(first), high.max(first));
        let end = if step > 0 { &mut high } else { &mut low };
        while (*end - first).abs() + 1 < limit && is_float(*end + step) {
            *end += step;
        }
        let count = limit.min((*end - first).abs() + 1);
        stretch.set((low, high));
        count
    }

    /// Entries that [`MemoRow::count_floats`] has counted.
    pub fn floats(&self, indices: RangeInclusive<i64>) -> &[f64] {
        match self {
            Self::Packed(words, _) => &words.items[words.offset(*indices.start())..=words.offset(*indices.end())],
            Self::Values(..) => &[],
        }
    }
}
