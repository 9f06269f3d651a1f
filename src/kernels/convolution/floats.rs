//! Online products of machine floats, by FFT where that is as accurate as a direct sum.
//!
//! The error of an FFT goes by the largest values in a block, so each coefficient is checked against
//! the size of its own terms, and summed directly if it fails. Where that keeps happening, as for
//! coefficients that grow or decay fast, shorter blocks take over.

use super::fourier::Fourier;
use super::relaxed::{Relaxed, Transform};
use crate::error::Result;
use crate::kernels::coefficients::Stored;
use crate::number::simd::{AHEAD, prefetch, vectorised};
use crate::number::{FloatSum, gcd};

/// The scale of an FFT's errors may exceed the sum of the terms' magnitudes by this factor, or by an
/// eighth of their number: the error bound of a direct sum grows with that too.
const TOLERANCE: f64 = 16384.0;
/// A factor that ends within so many terms is summed directly.
const SHORT: usize = 4 * HEAD;
const HEAD: usize = Fourier::HEAD;
/// So many more direct sums than are allowed for show that the blocks are too long.
const MOST_OVERDRAFT: usize = 64;

pub struct Floats {
    factors: [FloatFactor; 2],
    /// The stride that `relaxed` works with.
    stride: usize,
    relaxed: Relaxed<Fourier>,
    /// The work that direct sums have taken beyond what they may.
    overdraft: usize,
}

#[derive(Default)]
struct FloatFactor {
    seen: usize,
    /// The last index of a value that is not zero, and the gcd of all such.
    degree: usize,
    stride: usize,
    /// Every value at the common stride, where the series does not store just those as floats.
    copy: Vec<f64>,
}

impl FloatFactor {
    #[inline]
    fn observe(&mut self, values: Stored) {
        while self.seen < values.len() {
            if values.float(self.seen) != Some(0.0) {
                self.degree = self.seen;
                self.stride = if self.stride == 1 { 1 } else { gcd(self.stride as u64, self.seen as u64) as usize };
            }
            self.seen += 1;
        }
    }

    #[inline]
    fn compact<'a>(&'a mut self, values: Stored<'a>, stride: usize) -> Option<&'a [f64]> {
        if let (Stored::Floats(floats), 1) = (values, stride) {
            return Some(floats);
        }
        let count = values.len().div_ceil(stride);
        while self.copy.len() < count {
            self.copy.push(values.float(self.copy.len() * stride)?);
        }
        Some(&self.copy[..count])
    }
}

impl Default for Floats {
    fn default() -> Self {
        Self { factors: Default::default(), stride: 0, relaxed: Relaxed::new(usize::MAX), overdraft: 0 }
    }
}

impl Floats {
    /// Nothing, if a factor has values that are not numbers.
    #[inline]
    pub fn at(&mut self, n: usize, values: [Stored; 2], is_square: bool) -> Result<Option<f64>> {
        let [left, right] = &mut self.factors;
        left.observe(values[0]);
        if is_square {
            (right.degree, right.stride) = (left.degree, left.stride);
        } else {
            right.observe(values[1]);
        }
        if left.stride.max(right.stride) != 1 || self.stride != 1 {
            let stride = (gcd(left.stride as u64, right.stride as u64) as usize).max(1);
            if stride != self.stride {
                (self.stride, self.relaxed, left.copy, right.copy) =
                    (stride, Relaxed::new(usize::MAX), Vec::new(), Vec::new());
            }
            if !n.is_multiple_of(stride) {
                return Ok(Some(0.0));
            }
        }
        let compacted = |index: usize| if self.stride == 1 { index } else { index / self.stride };
        let (n, degrees) = (compacted(n), [compacted(left.degree), compacted(right.degree)]);
        let Some(a) = left.compact(values[0], self.stride) else { return Ok(None) };
        let Some(b) = (if is_square { Some(a) } else { right.compact(values[1], self.stride) }) else {
            return Ok(None);
        };
        let direct = || direct(n, &a[..a.len().min(degrees[0] + 1)], &b[..b.len().min(degrees[1] + 1)]);
        if degrees[0].min(degrees[1]) < SHORT || n > degrees[0] + degrees[1] || self.overdraft == usize::MAX {
            return Ok(Some(direct()));
        }
        prefetch(a, n + AHEAD);
        let ends = if is_square { [2.0 * head(n, a, a), 0.0] } else { [head(n, a, b), head(n, b, a)] };
        let (body, noise) = self.relaxed.body(&mut Fourier, n, [a, b])?;
        let sum = ends[0] + ends[1] + body;
        if is_accurate(sum, noise, n, a, b) {
            self.overdraft = self.overdraft.saturating_sub(SHORT);
            #[cfg(test)]
            crate::fast_path::ran("products by FFT");
            return Ok(Some(sum));
        }
        self.overdraft += n;
        if self.overdraft > MOST_OVERDRAFT * n {
            let shorter = self.relaxed.longest_block_in_use() / Fourier::RADIX;
            (self.relaxed, self.overdraft) = (Relaxed::new(shorter), if shorter < HEAD { usize::MAX } else { 0 });
        }
        Ok(Some(direct()))
    }
}

/// The square of a series that is known some way beyond each coefficient that is asked for.
pub struct SquareAhead {
    relaxed: Relaxed<Fourier>,
    /// The first index of the `sums`.
    first: Option<usize>,
    sums: [f64; HEAD],
    overdraft: usize,
}

impl SquareAhead {
    pub const WINDOW: usize = HEAD;

    /// The square's coefficient n is asked for when `n + lead` values are known. Nothing, if that is of no use.
    pub fn new(lead: usize) -> Option<Self> {
        Some(Self { relaxed: Relaxed::ahead(lead)?, first: None, sums: [0.0; HEAD], overdraft: 0 })
    }

    pub fn has_given_up(&self) -> bool {
        self.overdraft == usize::MAX
    }

    /// The coefficients from `first` on, a multiple of their number that never falls. Nothing, if the values are
    /// too uneven for long blocks.
    pub fn window(&mut self, first: usize, a: &[f64]) -> Result<Option<&[f64; HEAD]>> {
        if a.is_empty() {
            return Ok(None);
        } else if self.first != Some(first) {
            let (sums, noise) = self.relaxed.window(&mut Fourier, first, [a, a])?;
            for ((n, slot), &sum) in (first..).zip(&mut self.sums).zip(sums) {
                (*slot, self.overdraft) = match n {
                    ..SHORT => (direct(n, a, a), 0),
                    _ if is_accurate(sum, noise, n, a, a) => (sum, self.overdraft.saturating_sub(SHORT)),
                    _ => (direct(n, a, a), self.overdraft + n),
                };
            }
            self.first = Some(first);
            if self.overdraft > MOST_OVERDRAFT * (first + HEAD) {
                (self.relaxed, self.overdraft) = (Relaxed::new(0), usize::MAX);
                return Ok(None);
            }
        }
        Ok(Some(&self.sums))
    }
}

#[inline(always)]
fn is_accurate(sum: f64, noise: f64, n: usize, a: &[f64], b: &[f64]) -> bool {
    let tolerance = TOLERANCE.max(n as i64 as f64 / 8.0);
    sum.is_finite() && (noise <= tolerance * sum.abs() || noise <= tolerance * some_magnitudes(n, a, b))
}

fn direct(n: usize, a: &[f64], b: &[f64]) -> f64 {
    let (first, end) = ((n + 1).saturating_sub(b.len()), a.len().min(n + 1));
    let mut sum = FloatSum::default();
    if first < end {
        sum.add_dot(&a[first..end], &b[n + 1 - end..=n - first], true);
    }
    sum.total()
}

/// The terms with the first values of `a`.
#[inline]
fn head(n: usize, a: &[f64], b: &[f64]) -> f64 {
    match (a.first_chunk::<HEAD>(), b[n + 1 - HEAD..].first_chunk::<HEAD>()) {
        (Some(a), Some(b)) => short_dot(a, b),
        _ => direct(n, &a[..HEAD], b),
    }
}

/// A lower bound on the sum of the magnitudes of the terms, from both ends and a sample between.
fn some_magnitudes(n: usize, a: &[f64], b: &[f64]) -> f64 {
    let sample = (1..2 * HEAD).chain((2 * HEAD..n - 2 * HEAD).step_by(n / HEAD)).chain(n - 2 * HEAD..n);
    sample.map(|i| (a[i] * b[n - i]).abs()).sum()
}

vectorised! {
    fn short_dot(a: &[f64; HEAD], b: &[f64; HEAD]) -> f64 {
        let mut sums = [0.0; 8];
        for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0.iter().rev()) {
            for lane in 0..8 {
                sums[lane] += a[lane] * b[7 - lane];
            }
        }
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
    }
}
