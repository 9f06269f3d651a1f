//! The coefficients of a series that are known so far.

use crate::algebra::Scalar;
use crate::number::Number;
use crate::number::simd::{AHEAD, prefetch};

/// Leading zeros take no room. Floats are packed, after whatever exact values came before them.
#[derive(Debug)]
pub struct Coefficients {
    first: i64,
    exact: Vec<Scalar>,
    /// Empty, or all the values: then it starts with rounded copies of the exact ones.
    floats: Vec<f64>,
    /// Whether a mixture of floats and other values has ruled out packing.
    mixed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Stored<'a> {
    Scalars(&'a [Scalar]),
    Floats(&'a [f64]),
}

impl Stored<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Scalars(values) => values.len(),
            Self::Floats(values) => values.len(),
        }
    }

    /// The nearest float, if the value is a number within their range.
    #[inline(always)]
    pub fn float(&self, index: usize) -> Option<f64> {
        match self {
            Self::Scalars(values) => rounded(&values[index]),
            Self::Floats(values) => Some(values[index]),
        }
    }
}

#[inline(never)]
fn rounded(value: &Scalar) -> Option<f64> {
    value.as_number().map(Number::to_f64).filter(|x| x.is_finite())
}

impl Coefficients {
    /// Knows only that the coefficients below `start` are zero.
    pub fn starting_at(start: i64) -> Self {
        Self { first: start, exact: Vec::new(), floats: Vec::new(), mixed: false }
    }

    /// The index of the first value that is not zero; while there is none, the same as `end`.
    #[inline]
    pub fn first(&self) -> i64 {
        self.first
    }

    /// The index of the first unknown coefficient.
    #[inline]
    pub fn end(&self) -> i64 {
        self.first + self.count() as i64
    }

    /// How many values there are, from the first that is not zero.
    #[inline]
    pub fn count(&self) -> usize {
        self.exact.len().max(self.floats.len())
    }

    /// All values from the first that is not zero, if they are packed.
    #[inline]
    pub fn floats(&self) -> &[f64] {
        &self.floats
    }

    /// Adds the multiples of the coefficients from `first` on, if those are zeros or packed.
    #[inline]
    pub fn add_floats_to(&self, sums: &mut [f64], first: i64, scale: f64) -> bool {
        let zeros = self.first.saturating_sub(first).clamp(0, sums.len() as i64) as usize;
        let (sums, offset) = (&mut sums[zeros..], first.saturating_sub(self.first).max(0) as usize);
        let Some(values) = self.floats.get(offset..offset + sums.len()) else { return false };
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * scale);
        true
    }

    /// For a store that is packed already.
    pub fn push_floats(&mut self, values: &[f64]) {
        if self.floats.len() + values.len() > self.floats.capacity() {
            self.make_room();
        }
        self.floats.extend_from_slice(values);
    }

    #[inline]
    pub fn get(&self, n: i64) -> Option<Scalar> {
        if n < self.first {
            return Some(Scalar::ZERO);
        }
        let offset = n.wrapping_sub(self.first) as usize;
        match self.exact.get(offset) {
            Some(value) => Some(value.clone()),
            None => self.floats.get(offset).map(|&x| Number::Float(x).into()),
        }
    }

    /// The coefficient `n`, if it is known and packed.
    #[inline(always)]
    pub fn packed(&self, n: i64) -> Option<f64> {
        let offset = n.wrapping_sub(self.first) as usize;
        self.floats.get(offset).copied().inspect(|_| prefetch(&self.floats, offset + AHEAD))
    }

    /// Up to `count` values, from the first that is not zero.
    #[inline]
    pub(super) fn values(&self, count: usize) -> Stored<'_> {
        let count = count.min(self.count());
        self.exact.get(..count).map_or_else(|| Stored::Floats(&self.floats[..count]), Stored::Scalars)
    }

    #[inline(always)]
    pub fn push(&mut self, value: Scalar) {
        match value {
            Scalar::Number(Number::Float(x)) if !self.floats.is_empty() => {
                if self.floats.len() == self.floats.capacity() {
                    self.make_room();
                }
                prefetch(&self.floats, self.floats.len() + AHEAD);
                self.floats.push(x);
            }
            _ => self.push_other(value),
        }
    }

    /// A long store leaves the heap in one step, so as to leave no large holes there. After that the system moves
    /// its pages without a copy, and small steps keep the memory that is counted near what is used.
    #[cold]
    fn make_room(&mut self) {
        const OFF_THE_HEAP: usize = 1 << 21;
        let count = self.floats.len();
        let wanted = if count < OFF_THE_HEAP / 8 { 2 * count } else { (count + count / 8).max(OFF_THE_HEAP) };
        self.floats.reserve_exact(wanted - count);
    }

    fn push_other(&mut self, value: Scalar) {
        if value.is_zero() && self.exact.is_empty() && self.floats.is_empty() {
            self.first += 1;
        } else if self.floats.is_empty() {
            if value.is_float() && !self.mixed {
                self.floats =
                    self.exact.iter().chain([&value]).map(rounded).collect::<Option<Vec<_>>>().unwrap_or_default();
                self.mixed = self.floats.is_empty();
            }
            if self.floats.is_empty() {
                self.exact.push(value);
            }
        } else if value.is_zero() {
            self.floats.push(0.0);
        } else {
            let floats = std::mem::take(&mut self.floats);
            self.exact.extend(floats[self.exact.len()..].iter().map(|&x| Scalar::from(Number::Float(x))));
            self.exact.push(value);
            self.mixed = true;
        }
    }

    /// Forgets the coefficients from `end` on.
    pub fn truncate(&mut self, end: i64) {
        self.first = self.first.min(end);
        let count = end.wrapping_sub(self.first) as usize;
        self.exact.truncate(count);
        self.floats.truncate(if count > self.exact.len() { count } else { 0 });
    }
}
