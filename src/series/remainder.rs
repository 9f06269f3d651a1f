//! `O(z^n)`: a series whose coefficients are errors. The order of a result is where reading it fails.

use super::node::{Form, LinearCombination, Rule};
use super::{Series, context};
use crate::algebra::{Scalar, Sparse};
use crate::assumption;
use crate::cycles::Tracer;
use crate::error::{Error, Fault, Result};

/// After so many zeros in a row, the `O()` is taken to have dropped out.
const MOST_ZEROS: i64 = 1 << 20;

struct Remainder {
    order: i64,
}

impl Rule for Remainder {
    fn start(&mut self) -> Result<i64> {
        Ok(self.order)
    }

    fn next(&mut self, _: i64, _: &Series) -> Result<Scalar> {
        Err(Error::new(Fault::BeyondOrder, "this coefficient is hidden by an O() term"))
    }

    fn trace(&self, _: &mut Tracer) {}
}

impl Series {
    /// `O(z^order)`
    pub fn unknown(order: i64) -> Result<Self> {
        let order = Sparse::exponent(order, 1, 0)?;
        let form = Form { truncated: true.into(), is_remainder: true, ..Form::default() };
        Ok(Self::with_form(Some(Box::new(Remainder { order })), form))
    }

    /// This as a series that has no `O()` in it, and the order of the `O()` that is added to it.
    pub(super) fn split_remainder(&self) -> Result<Option<(Self, i64)>> {
        let mut known =
            self.0.form.combination.as_deref().map_or_else(|| LinearCombination::of(self), LinearCombination::clone);
        let remainders = known.terms.extract_if(.., |term| term.series.0.form.is_remainder);
        let order = remainders.map(|term| term.start()).collect::<Result<Vec<_>>>()?.into_iter().min();
        Ok(Some(known.into_series(None)).filter(|known| !known.is_truncated()).zip(order))
    }

    /// The n of the `O(z^n)` that ends a truncated series.
    pub fn precision(&self) -> Result<Option<i64>> {
        if let Some((_, order)) = self.split_remainder()? {
            return Ok(Some(order));
        }
        let (mut n, mut zeros) = (self.start()?, 0);
        while self.is_truncated() {
            if zeros == MOST_ZEROS {
                assumption::record(
                    "this is an estimate: after a million zeros, an O() term is taken to have dropped out",
                );
                break;
            }
            match context::isolated(|| self.at(n)) {
                Ok(coefficient) => zeros = if coefficient.is_zero() { zeros + 1 } else { 0 },
                Err(error) if error.fault() == Fault::BeyondOrder => return Ok(Some(n)),
                Err(error) => return Err(error),
            }
            n += 1;
        }
        Ok(None)
    }
}
