//! Estimates of infinite sums that Ser cannot bound. Each is checked against the same method with
//! a later cut-off and a higher order, which is evidence and not proof.

mod approximation;
mod horizon;
mod radius;
mod survey;
mod transforms;

use std::ops::Range;

use rug::{Float, Integer};

use super::magnitude::log2;
use super::refine::allow_precision;
use crate::budget;
use crate::error::{Attempt, Error, Fault, Result};
pub use approximation::Approximation;
pub use radius::{EstimatedRadius, radius};
use survey::{Survey, is_one_signed, is_steady, largest};
pub(super) use transforms::chebyshev_weights;

/// Each round doubles the cut-off.
const ROUNDS: u32 = 10;
const FIRST_CUT: usize = 16;
/// There are at least so many, however late the first cut-off is.
const FEWEST_ROUNDS: u32 = 5;
/// Fewer for the inner sums of a condensation, whose indices have as many bits as the cut-off.
const INNER_ROUNDS: u32 = 6;
/// From this round on, terms that steadily shrink too slowly are given up.
const STEADY_ROUND: u32 = 7;
/// The round after which dearer methods are tried where Levin's transform has not settled.
const FALLBACK_ROUND: u32 = 2;
/// The highest precision for Richardson's extrapolation, whose cost is cubic in its order.
const RICHARDSON_BITS: u32 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Direct,
    Alternating,
    Levin,
    Richardson,
    Epsilon,
    Condensation,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "adding terms until they are negligible",
            Self::Alternating => "the method of Cohen, Rodriguez Villegas and Zagier",
            Self::Levin => "Levin's u transform",
            Self::Richardson => "Richardson's extrapolation with logarithms",
            Self::Epsilon => "Wynn's epsilon algorithm",
            Self::Condensation => "van Wijngaarden's condensation",
        }
    }
}

pub struct Estimate {
    pub value: Float,
    pub method: Method,
}

pub struct Summands<'a> {
    /// The term with this index, from 0, to so many significant bits.
    pub at: &'a dyn Fn(&Integer, u32) -> Result<Float>,
    /// Whether a term with a huge index is as cheap as any, as that of a closed form is.
    pub reaches_far: bool,
}

impl Summands<'_> {
    fn range(&self, range: Range<usize>, bits: u32) -> Result<Vec<Float>> {
        budget::reserve(range.len() * bits as usize / 8)?;
        range.map(|n| budget::check().and_then(|()| (self.at)(&n.into(), bits))).collect()
    }

    /// The sum, to about `bits` bits, with no cut-off before the [horizon](Self::horizon).
    pub fn estimate(&self, horizon: usize, bits: u32) -> Result<Estimate> {
        let first_cut = horizon.max(FIRST_CUT).next_power_of_two();
        self.estimate_within(first_cut, ROUNDS.saturating_sub((first_cut / FIRST_CUT).ilog2()).max(FEWEST_ROUNDS), bits)
    }

    fn estimate_within(&self, first_cut: usize, rounds: u32, bits: u32) -> Result<Estimate> {
        let (mut previous, mut decays): (Option<Estimate>, _) = (None, false);
        // A method is chosen from rough terms, so that a sum without one costs little.
        let (mut rough, mut survey) = (Vec::new(), Survey::new(self, bits));
        for round in 0..rounds {
            let (cut, order) = (first_cut << round, (bits as usize * 2 / 5 + 8) * (4 + round as usize) / 4);
            rough.extend(self.range(rough.len()..cut + order, bits + 32)?);
            let method = survey.choose(&rough, cut, round + 1 == rounds)?;
            decays = method.is_some();
            let Some(method) = method else {
                if round >= STEADY_ROUND && is_steady(&rough) {
                    break;
                }
                continue;
            };
            let cancelled = if is_one_signed(&rough) { 0.0 } else { cut.min(FIRST_CUT << ROUNDS) as f64 / 2.0 };
            let working = allow_precision(f64::from(bits + 32) * f64::from(2 + round) / 2.0 + cancelled)?;
            let value = self.sum_by(method, cut, order, working)?;
            if let Some(earlier) = &previous {
                if agree(&earlier.value, &value, bits) {
                    return Ok(Estimate { value, method });
                }
                let size = log2(&value).max(log2(&earlier.value));
                if round + 1 == rounds && size < largest(&rough) - 2.0 * f64::from(bits) {
                    return Err(Error::undecided(
                        "the estimates cannot be told from 0, so they have no significant digit",
                    ));
                }
            } else if rough.iter().all(Float::is_zero) {
                return Ok(Estimate { value, method });
            }
            if round == FALLBACK_ROUND
                && method == Method::Levin
                && let Some(estimate) = self.fallback(cut, bits)?
            {
                return Ok(estimate);
            }
            previous = Some(Estimate { value, method });
        }
        Err(if decays || survey.decays_far_out() {
            Error::undecided("the estimates of this sum at two cut-offs disagree")
                .with_hint("ask for fewer digits, or split the term into parts that behave regularly")
        } else {
            Error::new(Fault::Diverges, "the sum diverges, as far as its terms show: they do not shrink fast enough")
        })
    }

    /// The terms before the cut-off, and what the method makes of `order` more.
    fn sum_by(&self, method: Method, cut: usize, order: usize, bits: u32) -> Result<Float> {
        let rest = match method {
            Method::Alternating => transforms::alternating(&self.range(cut..cut + order, bits)?)?,
            Method::Levin => {
                // Differences of high order cancel about this many bits.
                let cancelled = order as f64 * ((cut + order) as f64).log2();
                transforms::levin(&self.range(cut..cut + order, allow_precision(f64::from(bits) + cancelled)?)?, cut)?
            }
            Method::Epsilon => transforms::epsilon(&self.range(cut..cut + 2 * order, 2 * bits + 2 * order as u32)?)?,
            _ => self.sum(cut..cut + order, bits)?,
        };
        Ok(self.sum(0..cut, bits)? + rest)
    }

    fn sum(&self, range: Range<usize>, bits: u32) -> Result<Float> {
        Ok(Float::with_val(bits, Float::sum(self.range(range, bits)?.iter())))
    }

    fn fallback(&self, cut: usize, bits: u32) -> Result<Option<Estimate>> {
        type Run<'a> = &'a dyn Fn(usize, u32) -> Result<Float>;
        let methods: [(Method, bool, Run); 2] = [
            (Method::Richardson, bits <= RICHARDSON_BITS, &|cut, bits| self.extrapolated(cut, bits)),
            (Method::Condensation, self.reaches_far, &|cut, bits| self.condensed(cut, bits)),
        ];
        for (method, _, run) in methods.into_iter().filter(|(_, applies, _)| *applies) {
            if let Some(first) = run(cut / 2, bits + 8).attempt()?
                && let Some(value) = run(cut, bits + 24).attempt()?.filter(|second| agree(&first, second, bits))
            {
                return Ok(Some(Estimate { value, method }));
            }
        }
        Ok(None)
    }

    fn extrapolated(&self, cut: usize, bits: u32) -> Result<Float> {
        let count = 3 * (bits as usize / 6 + 2) + 1;
        let (cut, working) = (cut + 2 * count, 2 * bits + 16 * count as u32);
        Ok(transforms::richardson(&self.range(cut..cut + count, working)?, cut)? + self.sum(0..cut, working)?)
    }

    /// Turns the terms `a(1), a(2), ...` from the cut-off on into the alternating sum of
    /// `b(k) = a(k) + 2 a(2k) + 4 a(4k) + ...`, which copes with mixed powers.
    fn condensed(&self, cut: usize, bits: u32) -> Result<Float> {
        let working = bits + 32;
        let mut condensed: Vec<Float> = Vec::new();
        for k in 1..bits as usize * 2 / 5 + 8 {
            let at = |k: usize, j: u32, bits| Ok((self.at)(&((Integer::from(k) << j) + (cut - 1)), bits)? << j);
            condensed.push(if k % 2 == 0 {
                (condensed[k / 2 - 1].clone() - at(k / 2, 0, working)?) / 2
            } else {
                let inner = Summands { at: &|j, bits| at(k, j.to_u32_wrapping(), bits), reaches_far: false };
                inner.estimate_within(FIRST_CUT, INNER_ROUNDS, bits)?.value
            });
        }
        condensed.iter_mut().skip(1).step_by(2).for_each(|term| *term *= -1);
        Ok(transforms::alternating(&condensed)? + self.sum(0..cut, working)?)
    }
}

fn agree(a: &Float, b: &Float, bits: u32) -> bool {
    b.is_normal() && log2(&Float::with_val(64, a - b)) < log2(b) - f64::from(bits)
}

#[cfg(test)]
mod tests {
    use rug::float::Constant;
    use rug::ops::Pow;

    use super::*;

    fn estimate(term: impl Fn(Float) -> Float) -> Result<Estimate> {
        let at = |n: &Integer, bits: u32| Ok(term(Float::with_val(bits + n.significant_bits() + 32, n) + 1));
        Summands { at: &at, reaches_far: true }.estimate(0, 100)
    }

    type Term = fn(Float) -> Float;

    fn sign(n: &Float) -> Float {
        -n.clone().cos_pi()
    }

    #[test]
    fn each_method_finds_a_known_sum() {
        let float = |x: f64| Float::with_val(200, x);
        let slope = (float(2.0) + (float(1.0) >> 60_u32)).zeta() - (float(2.0) - (float(1.0) >> 60_u32)).zeta();
        let cases: [(Term, Float, Method); 6] = [
            (
                |n| (-n.square()).exp(),
                (1..15).fold(float(0.0), |sum, n| sum + float(-f64::from(n * n)).exp()),
                Method::Direct,
            ),
            (|n| sign(&n) / n.sqrt(), (1 - float(2.0).sqrt()) * float(0.5).zeta(), Method::Alternating),
            (|n| n.pow(-1.5), float(1.5).zeta(), Method::Levin),
            (|n| n.clone().sin() / n, (Float::with_val(200, Constant::Pi) - 1) / 2, Method::Epsilon),
            (|n| n.clone().ln() / n.square(), -slope << 59, Method::Richardson),
            (|n| n.clone().pow(-1.5) + n.pow(-2.25), float(1.5).zeta() + float(2.25).zeta(), Method::Condensation),
        ];
        for (term, expected, method) in cases {
            let found = estimate(term).unwrap();
            assert!(agree(&found.value, &expected, 98), "{method:?}");
            assert_eq!(found.method, method);
        }
    }

    #[test]
    fn divergent_sums_get_no_value() {
        let terms: [Term; 4] = [|n| sign(&n), |n| n.recip_sqrt(), |n| n.recip(), |n| sign(&n) * (n.recip_sqrt() + 1)];
        for term in terms {
            assert_eq!(estimate(term).err().map(|error| error.fault()), Some(Fault::Diverges));
        }
    }
}
