//! Relaxed multiplication, after van der Hoeven: a coefficient of a product in quasi-linear
//! amortised time, from no coefficients of the factors beyond its own index.
//!
//! The term `a[i]*b[j]` belongs to a level by the smaller of i and j. Below `HEAD` the caller sums
//! the terms directly. Each level above cuts the factors into blocks `RADIX` times as long as the
//! one before, and multiplies those by transforms. A level computes a block of the result when it
//! is asked for, so a product can begin at any index. Where the factors are known a block ahead, the
//! level of that block takes all the terms below it too.

use crate::budget;
use crate::error::Result;
use crate::number::simd::prefetch;

pub trait Transform {
    type Item: Clone + Default;
    type Spectrum;
    const HEAD: usize;
    const RADIX: usize;
    /// The spectra of longer blocks are not kept, but computed anew for each use.
    const LONGEST_KEPT: usize = usize::MAX;

    /// The spectrum of a block, padded to twice its length.
    fn forward(&mut self, block: &[Self::Item]) -> Self::Spectrum;

    /// The sum of the products of blocks of this length, with those in `twice` counted twice, and
    /// the scale of its rounding errors.
    fn products(&mut self, length: usize, twice: &Pairs<Self>, once: &Pairs<Self>) -> (Vec<Self::Item>, f64);

    /// The same from the blocks themselves, each pair with whether it counts twice.
    fn products_of_blocks(&mut self, length: usize, pairs: &[BlockPair<Self::Item>]) -> Result<(Vec<Self::Item>, f64)> {
        let spectra: Vec<_> =
            pairs.iter().map(|(blocks, twice)| (blocks.map(|block| self.forward(block)), *twice)).collect();
        let [twice, once] = [true, false].map(|wanted| {
            spectra.iter().filter(|(_, twice)| *twice == wanted).map(|(pair, _)| pair.each_ref()).collect::<Vec<_>>()
        });
        Ok(self.products(length, &twice, &once))
    }

    fn add(&self, sum: &mut [Self::Item], terms: &[Self::Item]);
}

pub type Pairs<'a, T> = [[&'a <T as Transform>::Spectrum; 2]];
pub type BlockPair<'a, T> = ([&'a [T]; 2], bool);

/// A further level starts when the result has reached so many of its blocks.
const BLOCKS_TO_START: usize = 6;

pub struct Relaxed<T: Transform> {
    levels: Vec<Stage<T>>,
    longest_block: usize,
    /// The shares of all levels added up, for the `HEAD` coefficients from `HEAD * window` on.
    window: Option<usize>,
    sums: Vec<T::Item>,
    noise: f64,
}

struct Stage<T: Transform> {
    length: usize,
    /// The first block of a factor that it multiplies: 1, or 0 if there is no level and no head below it.
    first: usize,
    spectra: [Vec<Option<T::Spectrum>>; 2],
    /// The block of the result that `sums` starts with. Its second half is carried into the next.
    block: Option<usize>,
    sums: Vec<T::Item>,
    /// For the two halves of `sums`.
    noise: [f64; 2],
}

impl<T: Transform> Relaxed<T> {
    /// The least index at which this can be used.
    pub const FIRST: usize = 2 * T::HEAD;

    pub fn new(longest_block: usize) -> Self {
        Self { levels: Vec::new(), longest_block, window: None, sums: Vec::new(), noise: 0.0 }
    }

    /// For factors that are known `lead` values beyond the index. The caller has no terms to sum.
    pub fn ahead(lead: usize) -> Option<Self> {
        let lowest = (lead >= T::HEAD).then(|| Stage::new(1 << lead.min(T::LONGEST_KEPT).ilog2(), 0))?;
        Some(Self { levels: vec![lowest], ..Self::new(usize::MAX) })
    }

    pub fn longest_block_in_use(&self) -> usize {
        self.levels.last().map_or(0, |level| level.length)
    }

    /// The terms of the coefficient `n` above `HEAD`, and the scale of their rounding error. For a
    /// square, both factors are the same slice.
    #[inline]
    pub fn body(&mut self, transform: &mut T, n: usize, factors: [&[T::Item]; 2]) -> Result<(T::Item, f64)> {
        self.window(transform, n, factors).map(|(sums, noise)| (sums[n % T::HEAD].clone(), noise))
    }

    /// The same for the `HEAD` coefficients around `n`.
    #[inline(always)]
    pub fn window(&mut self, transform: &mut T, n: usize, factors: [&[T::Item]; 2]) -> Result<(&[T::Item], f64)> {
        if self.window != Some(n / T::HEAD) {
            self.advance(transform, n, factors)?;
        }
        Ok((&self.sums, self.noise))
    }

    #[inline(never)]
    fn advance(&mut self, transform: &mut T, n: usize, factors: [&[T::Item]; 2]) -> Result<()> {
        loop {
            let above = |top: &Stage<T>| T::HEAD * T::RADIX.pow((top.length / T::HEAD).ilog(T::RADIX) + 1);
            let length = self.levels.last().map_or(T::HEAD, above);
            // The last level that keeps its spectra hands over as soon as it can, before it has piled them up.
            let blocks =
                if length > T::LONGEST_KEPT && length / T::RADIX <= T::LONGEST_KEPT { 2 } else { BLOCKS_TO_START };
            if length > self.longest_block || length > T::HEAD && n < blocks * length {
                break;
            }
            self.levels.last_mut().into_iter().for_each(|top| top.block = None);
            self.levels.push(Stage::new(length, 1));
        }
        (self.window, self.noise) = (None, 0.0);
        self.sums.clear();
        self.sums.resize(T::HEAD, T::Item::default());
        let mut above = None;
        for level in self.levels.iter_mut().rev() {
            let (shift, above) = (level.length.ilog2(), above.replace(level.length));
            let (block, reach) = (n >> shift, above.map_or(usize::MAX, |length| length >> shift));
            if level.block != Some(block) {
                if block > 0 && level.block != Some(block - 1) {
                    level.compute(transform, block - 1, reach, factors)?;
                }
                level.compute(transform, block, reach, factors)?;
            }
            let share = &level.sums[(n - (block << shift)) / T::HEAD * T::HEAD..];
            (T::HEAD..2 * T::HEAD).step_by(8).for_each(|next| prefetch(share, next));
            transform.add(&mut self.sums, share);
            self.noise += level.noise[0];
        }
        self.window = Some(n / T::HEAD);
        Ok(())
    }
}

impl<T: Transform> Stage<T> {
    fn new(length: usize, first: usize) -> Self {
        Self { length, first, spectra: Default::default(), block: None, sums: Vec::new(), noise: [0.0; 2] }
    }

    /// Multiplies the blocks p and q with `p + q = block`, where the smaller is from the first to below `reach`.
    fn compute(&mut self, transform: &mut T, block: usize, reach: usize, factors: [&[T::Item]; 2]) -> Result<()> {
        let (length, is_square) = (self.length, std::ptr::eq(factors[0], factors[1]));
        budget::reserve(4 * length * size_of::<T::Item>())?;
        let (mut sums, noise) = if length > T::LONGEST_KEPT {
            let part = |side: usize, p: usize| &factors[side][p * length..][..length];
            let pair = |p: usize| ([part(0, p), part(1, block - p)], is_square && 2 * p < block);
            let pairs: Vec<_> =
                ends(self.first, block, reach).filter(|p| !is_square || 2 * p <= block).map(pair).collect();
            transform.products_of_blocks(length, &pairs)?
        } else {
            self.products_of_spectra(transform, block, reach, factors)
        };
        transform.add(&mut sums[..length], self.sums.get(length..).unwrap_or_default());
        (self.block, self.sums, self.noise) = (Some(block), sums, [noise + self.noise[1], noise]);
        Ok(())
    }

    fn products_of_spectra(
        &mut self,
        transform: &mut T,
        block: usize,
        reach: usize,
        factors: [&[T::Item]; 2],
    ) -> (Vec<T::Item>, f64) {
        let (length, is_square) = (self.length, std::ptr::eq(factors[0], factors[1]));
        for (spectra, factor) in self.spectra.iter_mut().zip(factors).take(if is_square { 1 } else { 2 }) {
            spectra.resize_with((block + 1).max(spectra.len()), || None);
            if self.block != block.checked_sub(1) {
                (reach..block.saturating_sub(reach)).for_each(|p| spectra[p] = None);
            } else if block >= reach.saturating_mul(2) {
                spectra[block - reach] = None;
            }
            for p in ends(self.first, block, reach) {
                spectra[p].get_or_insert_with(|| transform.forward(&factor[p * length..][..length]));
            }
        }
        let (left, right) = (&self.spectra[0], &self.spectra[usize::from(!is_square)]);
        let pair = |p: usize| Some([left[p].as_ref()?, right[block - p].as_ref()?]);
        let twice: Vec<_> =
            ends(self.first, block, reach).filter(|p| is_square && 2 * p < block).filter_map(pair).collect();
        let once: Vec<_> =
            ends(self.first, block, reach).filter(|p| !is_square || 2 * p == block).filter_map(pair).collect();
        transform.products(length, &twice, &once)
    }
}

/// The p from `first` to `block - first` for which p or `block - p` is below `reach`.
fn ends(first: usize, block: usize, reach: usize) -> impl Iterator<Item = usize> {
    let end = block + 1 - first;
    let near = reach.min(end);
    (first..near).chain((block + 1 - near).max(near)..end)
}
