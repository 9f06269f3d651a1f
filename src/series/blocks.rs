//! Composition, reversion and iteration a block of coefficients at a time.
//!
//! The kernels need their inputs ahead of the coefficient that is wanted, and need them rational.
//! Where they are not, as in a cycle, the rule that works a coefficient at a time takes over.

use std::ops::Range;

use rug::Rational;

use super::node::{Rule, Shape};
use super::reading::Extent;
use super::{Series, context};
use crate::algebra::Scalar;
use crate::cycles::Tracer;
use crate::error::{Fault, Result};
use crate::kernels::truncated::{self, Batch};
use crate::number::{Number, gcd};

/// The coefficients below this check that the inputs are of the right form.
const FIRST_IN_BLOCKS: i64 = 12;
/// Below this, nothing is read that was not asked for: the terms of a `gf` may be very dear.
const FIRST_READ_AHEAD: i64 = 48;

pub(super) enum BlockKernel {
    Compose { outer: Series },
    Revert,
    Logarithm,
    Flow { time: Scalar },
}

impl BlockKernel {
    fn name(&self) -> &'static str {
        match self {
            Self::Compose { .. } => "composition in blocks",
            Self::Revert => "reversion in blocks",
            Self::Logarithm => "flog in blocks",
            Self::Flow { .. } => "fexp in blocks",
        }
    }
}

struct Blockwise {
    kernel: BlockKernel,
    input: Series,
    stepwise: Series,
    /// The coefficients that are ready, and the index of the first.
    ready: (i64, Vec<Scalar>),
    next_try: i64,
}

impl Series {
    /// The same series as `stepwise`, which applies the kernel's operation to this one.
    pub(super) fn in_blocks(&self, kernel: BlockKernel, stepwise: Self) -> Self {
        let rule = Blockwise {
            kernel,
            input: self.clone(),
            stepwise: stepwise.clone(),
            ready: Default::default(),
            next_try: FIRST_IN_BLOCKS,
        };
        Self::new(&[self, &stepwise], rule)
    }

    /// The known coefficients in a range, if all are rational.
    fn rationals(&self, range: Range<i64>, stride: usize) -> Option<Vec<Rational>> {
        let known = self.known();
        let rational =
            |value: Scalar| value.as_number().filter(|number| !number.is_float()).map(|n| n.to_rational().into_owned());
        range.step_by(stride).map_while(|n| known.get(n)).map(rational).collect()
    }

    /// The gcd of the n - 1 for the known terms from z^2 to below `end`.
    fn stride_from_linear_term(&self, end: i64) -> usize {
        let terms = (2..end).filter(|&n| self.known().get(n).is_some_and(|value| !value.is_zero()));
        terms.fold(0, |stride, n| gcd(n as u64 - 1, stride)).max(1) as usize
    }
}

/// Blocks grow by a fixed factor, and the last ends where the reader does.
pub(super) fn last_of_block(n: i64) -> Option<i64> {
    let mut last = context::goal().filter(|&goal| goal > n + n / 8).unwrap_or(0);
    while last > 16 * n {
        last /= 4;
    }
    match last {
        0 => (n >= FIRST_READ_AHEAD).then_some(n + n / 2),
        ..FIRST_READ_AHEAD => Some(last),
        // A derivative or a quotient of the result needs a few more.
        _ => Some(last + 4),
    }
}

impl Blockwise {
    /// How far the inputs determine the result.
    fn reach(&self, last: i64) -> Result<Extent> {
        let BlockKernel::Compose { outer } = &self.kernel else { return self.input.reach(last) };
        let order = self.input.known().first();
        let (outer_end, outer_error) = outer.reach(last / order)?;
        let lowest =
            (1..outer_end).find(|&k| outer.known().get(k).is_some_and(|value| !value.is_zero())).unwrap_or(outer_end);
        let spared = (lowest - 1) * order;
        let (inner_end, inner_error) = self.input.reach(last - spared)?;
        let ends = [((outer_end * order).min(last + 1), outer_error), (inner_end + spared, inner_error)];
        Ok(ends.into_iter().min_by_key(|(end, error)| (*end, error.is_none())).unwrap_or_default())
    }

    fn compute(&self, wanted: Range<i64>) -> Result<Option<Vec<Scalar>>> {
        let (order, end) = (self.input.known().first(), wanted.end);
        let leading = self.input.known().get(order).unwrap_or_default();
        let unit = || {
            let values = self.input.rationals(order..end, 1)?;
            Some(values.iter().map(|value| Rational::from(value / &values[0])).collect::<Vec<_>>())
        };
        let block = match &self.kernel {
            BlockKernel::Compose { outer } => match outer.rationals(0..(end - 1) / order + 1, 1).zip(unit()) {
                Some((outer, unit)) => {
                    let outer = dilated(outer, &leading, 0)?;
                    truncated::compose(&outer, order as usize, &unit, wanted.start as usize..end as usize)?
                }
                None => None,
            },
            BlockKernel::Revert => {
                let block = unit().map(|unit| truncated::revert(&unit, wanted.start as usize - 1..end as usize - 1));
                block.transpose()?.flatten().map(|block| dilated(block, &leading.recip()?, wanted.start)).transpose()?
            }
            BlockKernel::Logarithm => self.strided(wanted, truncated::flog)?,
            BlockKernel::Flow { time: Scalar::Number(time) } if !time.is_float() => {
                self.strided(wanted, |rate, stride, wanted| {
                    truncated::fexp(
                        &rate.iter().map(|value| (value * &*time.to_rational()).into()).collect::<Vec<_>>(),
                        stride,
                        wanted,
                    )
                })?
            }
            BlockKernel::Flow { .. } => None,
        };
        Ok(block.map(|block| block.into_iter().map(|value| Number::from(value).into()).collect()))
    }

    /// Runs a kernel that takes and gives series of the form `z f(z^stride)`, as f.
    fn strided(
        &self,
        wanted: Range<i64>,
        kernel: impl FnOnce(&[Rational], usize, Range<usize>) -> Result<Batch>,
    ) -> Result<Batch> {
        let stride = self.input.stride_from_linear_term(wanted.end);
        let Some(values) = self.input.rationals(1..wanted.end, stride) else { return Ok(None) };
        let [first, end] = [wanted.start, wanted.end].map(|n| (n as usize - 1).div_ceil(stride));
        Ok(kernel(&values, stride, first..end)?.map(|block| {
            let mut block = block.into_iter();
            wanted
                .map(|n| (n as usize - 1).is_multiple_of(stride).then(|| block.next()).flatten().unwrap_or_default())
                .collect()
        }))
    }

    fn try_block(&mut self, n: i64) -> Result<()> {
        let Some(last) = last_of_block(n) else { return Ok(()) };
        // Until the input shows a term, the other rule has nothing to do.
        if self.input.known().count() == 0 || self.input.known().first() >= n {
            return Ok(());
        }
        match self.reach(last)? {
            (end, Some(error)) if error.fault() == Fault::Cycle && end < n + n / 4 => self.next_try = n + n / 4,
            (end, Some(error)) if end <= n => return Err(error),
            (end, _) => match self.compute(n..end)? {
                Some(block) => {
                    crate::fast_path::ran(self.kernel.name());
                    (self.ready, self.next_try) = ((n, block), end);
                }
                None => self.next_try = 4 * n,
            },
        }
        Ok(())
    }
}

/// Multiplies by the powers of a rational, from the power `first` on.
fn dilated(mut values: Vec<Rational>, factor: &Scalar, first: i64) -> Result<Vec<Rational>> {
    let Some(factor) = factor.as_number().filter(|factor| !factor.is_one()) else { return Ok(values) };
    let mut power = factor.powi(first)?;
    for value in &mut values {
        crate::budget::check()?;
        *value *= &*power.to_rational();
        power = power.checked_mul(factor)?;
    }
    Ok(values)
}

impl Rule for Blockwise {
    fn start(&mut self) -> Result<i64> {
        self.stepwise.start()
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        let is_ready = |(first, values): &(i64, Vec<_>)| (*first..first + values.len() as i64).contains(&n);
        if !is_ready(&self.ready) && n >= self.next_try && context::settled() {
            self.try_block(n)?;
        }
        if is_ready(&self.ready) { Ok(self.ready.1[(n - self.ready.0) as usize].clone()) } else { self.stepwise.at(n) }
    }

    fn shape(&self) -> Option<Shape> {
        Some(match &self.kernel {
            BlockKernel::Compose { outer } => Shape::Composition(outer.clone(), self.input.clone()),
            BlockKernel::Revert => Shape::Reversion(self.input.clone()),
            BlockKernel::Logarithm | BlockKernel::Flow { .. } => Shape::Iteration,
        })
    }

    fn trace(&self, tracer: &mut Tracer) {
        if let BlockKernel::Compose { outer } = &self.kernel {
            outer.trace(tracer);
        }
        self.input.trace(tracer);
        self.stepwise.trace(tracer);
    }
}
