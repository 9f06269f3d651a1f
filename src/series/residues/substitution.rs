//! Images of compositions and reversions: a block at a time, and in a cycle by a table of powers.

use super::way::{Reduction, Way, no_residue};
use crate::cycles::Tracer;
use crate::error::Result;
use crate::number::Number;
use crate::series::blocks::last_of_block;
use crate::series::compose::PowerTable;
use crate::series::{Series, context};

/// The exact series gives the coefficients below this, and so checks that its inputs are of the right form.
const FIRST_IN_RESIDUES: i64 = 3;

pub struct SubstitutionImage {
    exact: Series,
    /// The image of the outer series; a reversion has none.
    outer: Option<Series>,
    powers: PowerTable,
    /// The images of the powers of the inner series, from the first.
    images: Vec<Series>,
    /// The residues from the constant one up, as far as a block has gone.
    ready: Vec<Number>,
    next_try: i64,
    reduction: Reduction,
}

impl SubstitutionImage {
    pub fn new(outer: Option<&Series>, exact: &Series, inner: Series, reduction: &Reduction) -> Self {
        Self {
            exact: exact.clone(),
            outer: outer.map(|outer| reduction.image(outer)),
            powers: PowerTable::of(&inner),
            images: vec![reduction.image(&inner)],
            ready: Vec::new(),
            next_try: 0,
            reduction: reduction.clone(),
        }
    }

    fn try_block(&mut self, n: i64, last: i64, order: i64) -> Result<()> {
        let (inner, modulus) = (&self.images[0], &self.reduction.modulus);
        let mut end = inner.reach(last)?.0;
        if let Some(outer) = &self.outer {
            end = end.min(outer.reach(last / order)?.0 * order);
        }
        self.next_try = end.max(n + n / 4);
        if end <= last && end < self.next_try {
            return Ok(());
        }
        let residues = |image: &Series, end: i64| (0..end).map(|n| image.residue(n)).collect::<Result<Vec<_>>>();
        self.ready = match &self.outer {
            Some(outer) => {
                modulus.composition(&residues(outer, (end - 1) / order + 1)?, &residues(inner, end)?, end as usize)?
            }
            None => modulus.reversion(&residues(inner, end)?, &self.slope()?, end as usize)?,
        };
        self.next_try = end;
        Ok(())
    }

    /// That of the inverse.
    fn slope(&self) -> Result<Number> {
        self.reduction.modulus.inverse(&self.images[0].residue(1)?).ok_or_else(|| self.reduction.cannot_invert())
    }

    fn by_powers(&mut self, outer: &Series, n: i64, order: i64) -> Result<Number> {
        let mut sum = Number::ZERO;
        for k in outer.start()?.max(1)..=n / order {
            while (self.images.len() as i64) < k {
                self.images.push(self.reduction.image(self.powers.power(self.images.len() as i64 + 1)?));
            }
            sum = self.reduction.modulus.mul_add(&outer.residue(k)?, &self.images[k as usize - 1].residue(n)?, &sum);
        }
        Ok(sum)
    }
}

impl Way for SubstitutionImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        if self.outer.is_none() && n > 0 {
            self.slope()?;
        }
        if n < FIRST_IN_RESIDUES || self.powers.base().is_zero_through(n - 1)? {
            return self.reduction.residue(&self.exact.at(n)?);
        }
        let order = self.powers.base().known().first().max(1);
        if n >= self.next_try && context::settled() {
            self.try_block(n, last_of_block(n).unwrap_or(n), order)?;
        }
        match (self.ready.get(n as usize), self.outer.clone()) {
            (Some(residue), _) => Ok(residue.clone()),
            (None, Some(outer)) => self.by_powers(&outer, n, order),
            (None, None) => Err(no_residue()),
        }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.images.iter().chain(&self.outer).chain([&self.exact]).for_each(|series| series.trace(tracer));
        self.powers.trace(tracer);
    }
}
