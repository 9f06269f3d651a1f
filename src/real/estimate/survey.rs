//! Whether terms seem to have a sum, and which method suits them.

use rug::{Float, Integer};

use super::{Method, Summands};
use crate::error::{Attempt, Result};
use crate::real::magnitude::log2;

/// The base-2 logarithms of some indices far beyond any cut-off.
const FAR: [u32; 3] = [64, 512, 4096];
/// So many terms in a row are read there, since one of an oscillating sequence may be small by chance.
const FAR_TERMS: u32 = 4;

/// The base-2 logarithm of the largest absolute value.
pub(super) fn largest(terms: &[Float]) -> f64 {
    terms.iter().map(log2).fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn is_one_signed(terms: &[Float]) -> bool {
    terms.iter().all(|term| *term >= 0) || terms.iter().all(|term| *term <= 0)
}

/// The powers of 1/n at which the terms shrink over the last two doublings of n.
fn powers(terms: &[Float]) -> [f64; 2] {
    let [early, middle, end] = [4, 2, 1].map(|part| largest(&terms[terms.len() / part / 2..terms.len() / part]));
    [early - middle, middle - end]
}

/// Whether the terms have settled on one power of n, so that more of them would tell nothing new.
pub(super) fn is_steady(terms: &[Float]) -> bool {
    let [earlier, later] = powers(terms);
    (later - earlier).abs() < 0.05
}

pub(super) struct Survey<'a> {
    terms: &'a Summands<'a>,
    bits: u32,
    /// Once they have been asked for, the sizes at the far indices, if they can be had.
    far: Option<Option<[f64; 3]>>,
    decays_far: bool,
}

impl<'a> Survey<'a> {
    pub fn new(terms: &'a Summands<'a>, bits: u32) -> Self {
        Self { terms, bits, far: (!terms.reaches_far).then_some(None), decays_far: false }
    }

    /// The method that suits the terms after the cut-off; none unless they seem to have a sum.
    pub fn choose(&mut self, terms: &[Float], cut: usize, is_last: bool) -> Result<Option<Method>> {
        let (count, late) = (terms.len(), &terms[cut..]);
        if terms.iter().all(Float::is_zero) {
            return Ok(is_last.then_some(Method::Direct));
        }
        if largest(&terms[count * 3 / 4..]) < largest(terms) - 1.5 * f64::from(self.bits) - 32.0 {
            return Ok(Some(Method::Direct));
        }
        let keeps_pattern = |alternates: bool| {
            late.iter().all(Float::is_normal)
                && late.windows(2).all(|pair| ((pair[0] < 0) != (pair[1] < 0)) == alternates)
        };
        let method = if keeps_pattern(true) {
            Method::Alternating
        } else if keeps_pattern(false) {
            Method::Levin
        } else {
            Method::Epsilon
        };
        Ok(self.decays(terms, is_one_signed(late))?.then_some(method))
    }

    /// Terms of one sign must shrink faster than 1/n, and others must tend to 0.
    fn decays(&mut self, terms: &[Float], is_one_signed: bool) -> Result<bool> {
        let (powers, least_power) = (powers(terms), f64::from(is_one_signed));
        // The power must exceed the least, and not tend to it.
        let margins = powers.map(|power| power - least_power);
        let decays_here = margins[1] > 1e-3 && margins[1] > 0.8 * margins[0];
        let Some(sizes) = self.far_sizes()? else { return Ok(decays_here) };
        // How many bits the terms lose between the far indices, beyond what the least power accounts for.
        let [early, late] = [0, 1].map(|k| sizes[k] - sizes[k + 1] - least_power * f64::from(FAR[k + 1] - FAR[k]));
        // The sum of 1/(n log n) diverges too, but a power of n, however low, loses more the further it goes.
        let least_fall = if is_one_signed { f64::from(FAR[2] / FAR[0]).log2() + 0.01 } else { 1.0 };
        let decays_far = early + late > least_fall || late > (2.0 * early).max(0.8);
        self.decays_far = decays_far;
        Ok(powers[1] > 0.0 && (decays_far || sizes[2] == f64::NEG_INFINITY && decays_here))
    }

    /// Whether the far terms that have been read speak against divergence.
    pub fn decays_far_out(&self) -> bool {
        self.decays_far
    }

    fn far_sizes(&mut self) -> Result<Option<[f64; 3]>> {
        if self.far.is_none() {
            let size_at = |power: u32| {
                let run = (0..FAR_TERMS).map(|offset| (self.terms.at)(&((Integer::from(1) << power) + offset), 32));
                run.collect::<Result<Vec<_>>>().map(|run| largest(&run))
            };
            self.far = Some(size_at(FAR[0]).and_then(|near| Ok([near, size_at(FAR[1])?, size_at(FAR[2])?])).attempt()?);
        }
        Ok(self.far.flatten())
    }
}
