//! Adds the terms of local solutions in blocks, until the bound on the tail is met. A block is about as long as the
//! precision, and late terms, being small, need less of it.

use super::bounds::TailBound;
use super::entry::BlockEntry;
use super::jet::Jet;
use super::splitting::{TermBlock, TermRule};
use crate::algebra::{ProductTree, Ring};
use crate::budget;
use crate::error::{Error, Result};
use crate::real::Magnitude;

const MOST_TERMS: u64 = 1 << 30;
/// The bits beyond those that a block's terms add to the sum.
const GUARD_BITS: f64 = 48.0;
/// However low the precision, blocks may be this long.
const SHORTEST_BLOCK: f64 = 4000.0;

/// One solution, as far as it has been added. Its terms have the indices `class + stride*m`.
pub(super) struct Running {
    /// The sums of the terms times 1, m, m^2, ...
    pub moments: Vec<Jet>,
    /// A bound on the sum of the other terms.
    pub tail: Magnitude,
    /// The latest W of the rule, the last one first.
    latest: Vec<Jet>,
    /// The base-2 logarithm of the largest term or sum that has been seen.
    peak: f64,
}

pub(super) struct Summer<'a, R> {
    pub rule: TermRule<R>,
    pub bound: &'a TailBound,
    pub class: u64,
    pub stride: usize,
    pub bits: u32,
}

impl Running {
    /// With the terms so far, the first one first.
    pub fn new(terms: &[Jet], moments: usize) -> Self {
        let mut sums = vec![Jet::int(0); moments];
        for (m, term) in terms.iter().enumerate() {
            let mut weighted = term.clone();
            for sum in &mut sums {
                sum.scale_and_add(1, &weighted);
                weighted.scale_and_add(m as u64, &Jet::int(0));
            }
        }
        let peak = terms.iter().map(Jet::log2).fold(f64::NEG_INFINITY, f64::max);
        Self { moments: sums, tail: Magnitude::zero(), latest: terms.iter().rev().cloned().collect(), peak }
    }

    /// The base-2 logarithm of an error that does not matter.
    fn goal(&self, bits: u32) -> f64 {
        (self.peak - f64::from(bits)).max(self.moments[0].radius().log2())
    }
}

impl<R: BlockEntry> Summer<'_, R> {
    /// Adds the terms from m on, and gives the index of the first that it has left out.
    pub fn finish(&self, solutions: &mut [Running], mut m: u64) -> Result<u64> {
        let scales = self.rule.scales(m, self.bits)?;
        for Running { latest, .. } in &mut *solutions {
            *latest = latest.iter().zip(&scales).map(|(term, scale)| term.over(scale)).collect::<Result<_>>()?;
        }
        loop {
            let (n, scales) = (self.class + self.stride as u64 * m, self.rule.scales(m, 64)?);
            let scales: Vec<_> = scales.iter().map(Jet::magnitude).collect();
            // By how many bits the terms must still shrink, how many of theirs matter, and the W in units of them.
            let (mut drop, mut bits, mut sizes) = (0.0_f64, 0.0_f64, vec![f64::NEG_INFINITY; self.rule.order()]);
            for solution in &mut *solutions {
                let terms: Vec<_> = solution.latest.iter().zip(&scales).map(|(w, by)| w.magnitude() * by).collect();
                let (size, goal) =
                    (terms.iter().map(Magnitude::log2).fold(f64::MIN, f64::max), solution.goal(self.bits));
                let is_far = terms[0].log2() > goal + 1000.0 && terms[0].log2() > size - 100.0;
                solution.tail = if is_far { Magnitude::infinite() } else { self.bound.tail(n, self.stride, &terms)? };
                if solution.tail.log2() <= goal || !(size < f64::INFINITY && goal < f64::INFINITY) {
                    continue;
                }
                let excess = if solution.tail.is_finite() { solution.tail.log2() - goal } else { size - goal };
                drop = drop.max(if excess > 0.0 { excess + 12.0 } else { f64::INFINITY });
                bits = bits.max(excess);
                sizes.iter_mut().zip(&solution.latest).for_each(|(most, w)| *most = most.max(w.log2() - size));
            }
            if drop == 0.0 {
                return Ok(n);
            } else if m > MOST_TERMS {
                return Err(Error::too_large("the number of terms that this value needs"));
            }
            let bits = bits.min(self.bits.into()) + GUARD_BITS;
            budget::progress(u64::from(self.bits).saturating_sub(bits as u64), self.bits.into());
            let (block, end) = self.block(m, &sizes, drop, bits)?;
            let next_bits = (bits + self.rule.size_after(&block, end, &sizes) + GUARD_BITS).clamp(GUARD_BITS, bits);
            for solution in &mut *solutions {
                let (moments, latest) = block.apply(&solution.latest, bits as u32, next_bits as u32)?;
                solution.moments.iter_mut().zip(&moments).for_each(|(sum, part)| sum.scale_and_add(1, part));
                solution.peak = solution.peak.max(moments[0].log2()).max(latest[0].log2());
                solution.latest = latest;
            }
            m = end;
        }
    }

    /// Doubles a block from m on until its terms have shrunk by `drop` bits, or it is long enough.
    fn block(&self, m: u64, sizes: &[f64], drop: f64, bits: f64) -> Result<(TermBlock<R>, u64)> {
        let rule = self.rule.rounded(bits as u32);
        let mut added = rule.leaf_terms(m).min(if drop.is_finite() { drop as u64 } else { m });
        let (mut block, mut end, mut before) = (rule.product(m..m + added)?, m + added, 0.0);
        loop {
            let (count, gained) = (end - m, -rule.size_after(&block, end, sizes));
            // Each block widens the balls by a few bits, which its terms must make up for.
            let pays = gained >= 64.0 || count >= (m / 16).max(16);
            let is_long = 1.5 * block.length() > (bits / rule.order().min(2) as f64).max(SHORTEST_BLOCK);
            if gained >= drop || pays && is_long || drop.is_infinite() && count >= m || count > MOST_TERMS {
                return Ok((block, end));
            }
            let rate = (gained - before) / added as f64;
            added =
                if rate > 0.0 { (((drop - gained) / rate).ceil() as u64).clamp(count / 64 + 1, count) } else { count };
            block = rule.merge(&(m..end + added), block, rule.product(end..end + added)?)?;
            (end, before) = (end + added, gained);
        }
    }
}
