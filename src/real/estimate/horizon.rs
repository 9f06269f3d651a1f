//! How far out the terms of a sum still rise. No extrapolation from before that place can know what comes.

use rug::Integer;

use super::Summands;
use crate::budget;
use crate::error::{Attempt, Error, Result};
use crate::real::magnitude::log2;

/// Terms are sampled at indices that grow by this factor, up to a limit for those of a formula and one for others.
const GROWTH: f64 = 1.19;
const FARTHEST: [f64; 2] = [1e13, 32_768.0];
/// Terms without a formula are all read up to here, and sampled further only while they rise.
const READ_ALL: f64 = 1024.0;
/// So many terms in a row make a sample, since one of an oscillating sequence may be small by chance.
const RUN: u64 = 4;
/// The terms before the cut-off are added one by one.
const LATEST_HUMP: f64 = 1e5;

/// An index, and the binary logarithm of the largest term just after it.
type Probe = (f64, f64);

impl Summands<'_> {
    /// An index past the last rise that matters to so many bits. `parts` add up to the term, and each may hide a
    /// hump under the others. `landmarks` are indices near which a narrow one may lie.
    pub fn horizon(&self, parts: &[Summands], landmarks: &[f64], bits: u32) -> Result<usize> {
        let whole = self.probes(landmarks)?;
        let negligible = whole.iter().map(|probe| probe.1).fold(f64::NEG_INFINITY, f64::max) - f64::from(bits) - 8.0;
        let mut last = last_hump(&whole, negligible);
        for part in parts {
            last = last.max(last_hump(&part.probes(landmarks)?, negligible));
        }
        if last > LATEST_HUMP {
            return Err(Error::undecided(format_args!("the terms of this sum still rise after {last:.1e} of them"))
                .with_hint("add those up apart, and start the infinite sum after them"));
        }
        Ok(2 * last as usize)
    }

    fn probes(&self, landmarks: &[f64]) -> Result<Vec<Probe>> {
        let farthest = FARTHEST[usize::from(!self.reaches_far)];
        let is_dense = |index: f64| !self.reaches_far && index < READ_ALL;
        let next = |&index: &f64| Some(if is_dense(index) { index } else { (index * GROWTH).floor() } + RUN as f64);
        let mut indices: Vec<_> =
            std::iter::successors(Some(0.0), next).take_while(|&index| index < farthest).collect();
        indices.extend(landmarks.iter().filter(|index| (2.0..1e18).contains(*index)).map(|index| index.floor() - 1.0));
        indices.sort_by(f64::total_cmp);
        let mut probes: Vec<Probe> = Vec::new();
        for index in indices {
            budget::check()?;
            let has_fallen = || (probes.len().saturating_sub(8)..probes.len()).all(|place| !rises(&probes, place));
            if !self.reaches_far && index >= READ_ALL && has_fallen() {
                break;
            }
            let sizes = (0..RUN).map(|step| Ok(log2(&(self.at)(&Integer::from(index as u64 + step), 32)?)));
            let Some(sizes) = sizes.collect::<Result<Vec<_>>>().attempt()? else { break };
            probes.push((index, sizes.into_iter().fold(f64::NEG_INFINITY, f64::max)));
        }
        Ok(probes)
    }
}

/// Whether a probe tops all those from a quarter of its index on.
fn rises(probes: &[Probe], place: usize) -> bool {
    let (index, size) = probes[place];
    let mut before = probes[..place].iter().rev().take_while(|earlier| earlier.0 >= index / 4.0);
    size.is_finite() && before.all(|earlier| earlier.1 + 1e-6 < size)
}

/// 0 if there is none. Terms that are still on the rise at the end have no hump: they cancel, or have no sum.
fn last_hump(probes: &[Probe], negligible: f64) -> f64 {
    let matters = |place: &usize| probes[*place].1 + probes[*place].0.max(1.0).log2() > negligible;
    match (0..probes.len()).rev().filter(matters).find(|&place| rises(probes, place)) {
        Some(place) if probes[place].0 * 2.0 < probes[probes.len() - 1].0 || place + 4 < probes.len() => {
            probes[place].0
        }
        _ => 0.0,
    }
}
