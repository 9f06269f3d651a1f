//! A memo table: nested rows for small integer arguments, and a hash map for all others.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::row::{MemoEntry, MemoRow};
use super::window::OffsetVec;
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::Result;
use crate::eval::Value;

/// Rows may take this many places for each entry. Keys that are sparser go to the hash map.
const PLACES_PER_ENTRY: i64 = 4;
const FREE_PLACES: i64 = 256;
/// Each hit in the hash map earns another place, up to this many: keys in heavy use are worth a sparse row.
const EARNED_PLACES: i64 = 1 << 22;
pub const MAX_DENSE_ARGUMENTS: usize = 4;

/// The entries whose leading arguments are fixed.
#[derive(Default)]
enum Tier {
    #[default]
    Vacant,
    Inner(OffsetVec<Tier>),
    Last(MemoRow),
}

pub struct Store {
    dense: Tier,
    sparse: FxHashMap<Box<[Value]>, MemoEntry>,
    spare_places: i64,
    earned_places: i64,
    len: usize,
    only_data: bool,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            dense: Tier::Vacant,
            sparse: FxHashMap::default(),
            spare_places: FREE_PLACES,
            earned_places: 0,
            len: 0,
            only_data: true,
        }
    }
}

impl Store {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The row for all arguments but the last.
    #[inline]
    pub fn row(&self, leading: impl IntoIterator<Item = Option<i64>>) -> Option<&MemoRow> {
        let mut level = &self.dense;
        for argument in leading {
            let Tier::Inner(levels) = level else { return None };
            level = levels.get(argument?)?;
        }
        if let Tier::Last(row) = level { Some(row) } else { None }
    }

    /// The value, if it is in a row.
    #[inline(always)]
    pub fn known(&self, key: &[i64]) -> Option<Value> {
        let (&last, leading) = key.split_last()?;
        self.row(leading.iter().copied().map(Some))?.known(last)
    }

    #[inline]
    pub fn get(&mut self, key: &[Value]) -> MemoEntry {
        let dense = key
            .split_last()
            .and_then(|(last, leading)| Some(self.row(leading.iter().map(Value::as_small))?.get(last.as_small()?)));
        match dense {
            None | Some(MemoEntry::Empty) if !self.sparse.is_empty() => self.get_sparse(key),
            entry => entry.unwrap_or_default(),
        }
    }

    #[inline(never)]
    fn get_sparse(&mut self, key: &[Value]) -> MemoEntry {
        let Some(entry) = self.sparse.get(key).cloned() else { return MemoEntry::Empty };
        if self.earned_places < EARNED_PLACES {
            self.earned_places += 1;
            self.spare_places += 1;
        }
        // The rows may have come near since, and sums run fastest over rows without holes.
        if self.set_dense(key, entry.clone()).is_ok() {
            self.sparse.remove(key);
        }
        entry
    }

    /// Marks an empty entry as running. [`Store::finish`] must follow.
    #[inline]
    pub fn begin(&mut self, key: &[Value]) -> Result<()> {
        self.allow_growth()?;
        self.count(1);
        self.set(key, MemoEntry::Running);
        Ok(())
    }

    /// The same, if the entry is empty and has a place in a row. Then [`Store::finish_dense`] must follow.
    #[inline(always)]
    pub fn begin_dense(&mut self, key: &[i64]) -> Result<bool> {
        self.allow_growth()?;
        if !self.sparse.is_empty() && self.is_sparse(key) {
            return Ok(false);
        }
        self.count(1);
        let Self { dense, spare_places, .. } = self;
        let has_begun = dense.row_mut(key, spare_places).is_some_and(|(row, index)| row.begin(index, spare_places));
        self.count(-isize::from(!has_begun));
        Ok(has_begun)
    }

    #[inline(never)]
    fn is_sparse(&self, key: &[i64]) -> bool {
        let values: [Value; MAX_DENSE_ARGUMENTS] = std::array::from_fn(|at| key.get(at).copied().unwrap_or(0).into());
        values.get(..key.len()).is_none_or(|key| self.sparse.contains_key(key))
    }

    #[inline(always)]
    fn allow_growth(&self) -> Result<()> {
        // Room for a row or the hash map to double.
        if self.len.is_multiple_of(1 << 12) { budget::reserve(self.len * 8 + self.sparse.len() * 80) } else { Ok(()) }
    }

    #[inline(always)]
    fn count(&mut self, entries: isize) {
        self.len = self.len.saturating_add_signed(entries);
        self.spare_places += PLACES_PER_ENTRY * entries as i64;
    }

    #[inline]
    pub fn finish(&mut self, key: &[Value], value: Option<Value>) {
        match &value {
            Some(value) => self.only_data &= value.is_data(),
            None => self.count(-1),
        }
        self.set(key, value.map_or(MemoEntry::Empty, MemoEntry::Known));
    }

    #[inline(always)]
    pub fn finish_dense(&mut self, key: &[i64], value: Option<&Value>) {
        let number = value.filter(|value| value.as_number().is_some());
        let row = self.dense.row_mut(key, &mut self.spare_places);
        if !row.zip(number).is_some_and(|((row, index), number)| row.finish(index, number)) {
            self.finish_otherwise(key, value);
        }
    }

    #[inline(never)]
    fn finish_otherwise(&mut self, key: &[i64], value: Option<&Value>) {
        self.finish(&key.iter().map(|&word| word.into()).collect::<SmallVec<[_; 4]>>(), value.cloned());
    }

    pub fn insert(&mut self, key: &[Value], value: Value) -> Result<()> {
        if let MemoEntry::Empty = self.get(key) {
            self.begin(key)?;
        }
        self.finish(key, Some(value));
        Ok(())
    }

    #[inline]
    fn set(&mut self, key: &[Value], entry: MemoEntry) {
        match self.set_dense(key, entry) {
            Ok(()) if self.sparse.is_empty() => {}
            Ok(()) | Err(MemoEntry::Empty) => drop(self.sparse.remove(key)),
            Err(entry) => match self.sparse.get_mut(key) {
                Some(place) => *place = entry,
                None => {
                    self.only_data &= key.iter().all(Value::is_data);
                    self.sparse.insert(key.into(), entry);
                }
            },
        }
    }

    #[inline]
    fn set_dense(&mut self, key: &[Value], entry: MemoEntry) -> Result<(), MemoEntry> {
        let Self { dense, spare_places, .. } = self;
        let mut words = [0; MAX_DENSE_ARGUMENTS];
        let are_words = key.iter().zip(&mut words).all(|(value, word)| value.as_small().map(|n| *word = n).is_some());
        match words.get(..key.len()).filter(|_| are_words).and_then(|key| dense.row_mut(key, spare_places)) {
            Some((row, index)) => row.set(index, entry, spare_places),
            None => Err(entry),
        }
    }
}

impl Tier {
    #[inline(always)]
    fn row_mut(&mut self, key: &[i64], spare: &mut i64) -> Option<(&mut MemoRow, i64)> {
        // Far from the ends of the machine integers, no sum of indices overflows.
        let index = |&argument: &i64| Some(argument).filter(|index| index.unsigned_abs() < 1 << 60);
        let (last, leading) = key.split_last()?;
        let (mut level, last) = (self, index(last)?);
        for argument in leading {
            let index = index(argument)?;
            if let Self::Vacant = level {
                *level = Self::Inner(OffsetVec::at(index));
            }
            let Self::Inner(levels) = level else { return None };
            level = levels.reach(index, spare, Self::default)?;
        }
        if let Self::Vacant = level {
            *level = Self::Last(MemoRow::at(last));
        }
        if let Self::Last(row) = level { Some((row, last)) } else { None }
    }
}

impl Trace for MemoEntry {
    fn trace(&self, tracer: &mut Tracer) {
        if let Self::Known(value) = self {
            value.trace(tracer);
        }
    }
}

impl Trace for Tier {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Self::Inner(levels) => levels.items.iter().for_each(|level| level.trace(tracer)),
            Self::Last(MemoRow::Values(entries, _)) => entries.items.iter().for_each(|entry| entry.trace(tracer)),
            _ => {}
        }
    }
}

impl Trace for Store {
    fn trace(&self, tracer: &mut Tracer) {
        if !self.only_data {
            self.dense.trace(tracer);
            for (key, entry) in &self.sparse {
                key.iter().for_each(|argument| argument.trace(tracer));
                entry.trace(tracer);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Number;

    #[test]
    fn behaves_as_a_hash_map_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for spread in [3, 40, 3000, i64::MAX] {
            let (mut store, mut model) = (Store::default(), FxHashMap::default());
            for _ in 0..5000 {
                let length = [0, 1, 2, 2, 2, 3][rng.usize(..6)];
                let key: Vec<Value> = (0..length).map(|_| rng.i64(-spread..spread).into()).collect();
                match (store.get(&key), model.get(&key)) {
                    (MemoEntry::Known(found), Some(expected)) => assert!(found == *expected),
                    (MemoEntry::Empty, None) => {
                        store.begin(&key).unwrap();
                        assert!(matches!(store.get(&key), MemoEntry::Running));
                        let value = match rng.u8(..40) {
                            0 => None,
                            1 => Some(rng.i64(..).into()),
                            2..20 => Some(Number::Float(rng.f64() - 0.5).into()),
                            _ => Some(Value::from(rng.i64(-1 << 50..1 << 50))),
                        };
                        model.extend(value.clone().map(|value| (key.clone(), value)));
                        store.finish(&key, value);
                    }
                    _ => panic!("the store and the model differ"),
                }
            }
            assert_eq!(store.len(), model.len());
        }
    }
}
