//! The kernels that shifts lead to from those of some formulas, and the equations among such formulas.

use super::reader::FormulaReader;
use super::term::{Combination, Kernel};
use crate::algebra::{RationalFunction, Var, dependency};
use crate::error::{Error, Result};
use crate::expr::Symbol;
use crate::expr::algebraic::var_of;
use crate::holonomic::{Action, OreOperator, ShiftSystem, telescope};

/// The most kernels in a span.
const MOST_DIMENSIONS: usize = 48;

/// Some formulas in k, by the sets of kernels that shifts of k do not leave.
#[derive(Default)]
pub(super) struct ShiftSpan {
    kernels: Vec<Vec<Kernel>>,
    systems: Vec<ShiftSystem>,
}

impl ShiftSpan {
    /// `extra` are more kernels that an antidifference may have.
    pub fn new(reader: &mut FormulaReader, k: &Symbol, terms: &[Combination], extra: &[Kernel]) -> Result<Self> {
        let (mut all, mut shifts) = (Vec::<Kernel>::new(), Vec::new());
        let include =
            |all: &mut Vec<Kernel>, kernel: &Kernel| all.extend((!all.contains(kernel)).then(|| kernel.clone()));
        terms.iter().flat_map(Combination::kernels).chain(extra).for_each(|kernel| include(&mut all, kernel));
        // The step back only bounds poles, so its conditions are not those of a result.
        let mut aside = FormulaReader::within(reader.ledger, reader.region.clone());
        while let Some(kernel) = all.get(shifts.len()).cloned().map(Combination::from) {
            let forward = reader.shifted(&kernel, k, 1)?;
            let both =
                [forward, if reader.sums.is_empty() { &mut aside } else { &mut *reader }.shifted(&kernel, k, -1)?];
            both.iter().flat_map(Combination::kernels).for_each(|kernel| include(&mut all, kernel));
            shifts.push(both);
            if all.len() > MOST_DIMENSIONS {
                return Err(Error::too_large("the number of unlike parts of this term"));
            }
        }
        let mut groups: Vec<_> = (0..all.len()).collect();
        for (place, [forward, _]) in shifts.iter().enumerate() {
            for other in forward.kernels().filter_map(|kernel| all.iter().position(|own| own == kernel)) {
                let (kept, merged) = (groups[place], groups[other]);
                groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
            }
        }
        let mut span = Self::default();
        for group in (0..all.len()).filter(|group| groups.contains(group)) {
            let members: Vec<_> = (0..all.len()).filter(|&place| groups[place] == group).collect();
            let coordinates = |it: &Combination| members.iter().map(|&m| it.coefficient(&all[m]).factored()).collect();
            let matrix = |side: usize| members.iter().map(|&m| coordinates(&shifts[m][side])).collect::<Result<_>>();
            let row = |term: &Combination| members.iter().map(|&m| term.coefficient(&all[m])).collect();
            span.systems.push(ShiftSystem {
                forward: matrix(0)?,
                backward: matrix(1)?,
                terms: terms.iter().map(row).collect(),
            });
            span.kernels.push(members.iter().map(|&m| all[m].clone()).collect());
        }
        Ok(span)
    }

    pub fn kernels(&self) -> impl Iterator<Item = &Kernel> {
        self.kernels.iter().flatten()
    }
}

/// Multipliers for `count` formulas, the last of them 1, and for each span the antidifference of that combination.
pub(super) fn telescope_all(
    spans: Vec<ShiftSpan>,
    count: usize,
    k: &Var,
) -> Result<Option<(Vec<RationalFunction>, Vec<Combination>)>> {
    let (kernels, systems): (Vec<_>, Vec<_>) = spans.into_iter().map(|span| (span.kernels, span.systems)).unzip();
    let systems: Vec<_> = systems.into_iter().flatten().collect();
    let Some(found) = telescope(&systems, count, k)? else { return Ok(None) };
    let mut coordinates = found.certificates.into_iter().flatten();
    let antidifference = |kernels: Vec<Vec<Kernel>>| {
        Combination::sum(
            kernels.into_iter().flatten().zip(&mut coordinates).map(|(kernel, c)| Combination::single(kernel, c)),
        )
    };
    Ok(Some((found.multipliers, kernels.into_iter().map(antidifference).collect::<Result<_>>()?)))
}

impl FormulaReader<'_> {
    /// For one variable: the least operator that takes a formula to zero as it is written, and from where on it does
    /// and leads with no zero.
    pub fn annihilator(&mut self, formula: &Combination) -> Result<(OreOperator, i64)> {
        let n = self.region.variables[0].symbol.clone();
        let (var, mut shifts) = (var_of(&n)?, vec![formula.clone()]);
        while shifts.len() <= MOST_DIMENSIONS {
            if let Some(multiples) = dependency(&Combination::columns(&shifts)?)? {
                let coefficients =
                    multiples.iter().map(|multiple| multiple.over_fractions(&var)).collect::<Result<_>>()?;
                // The relation is one of rational functions, so it also holds at the roots of a common factor.
                let (operator, _) = OreOperator::new(Action::Shift, coefficients).primitive()?;
                let past_roots = i64::try_from(operator.leading().past_whole_roots()?).unwrap_or(i64::MAX);
                return Ok((operator, self.region.start(past_roots)?));
            }
            let next = self.shifted(&shifts[shifts.len() - 1], &n, 1)?;
            shifts.push(next);
        }
        Err(Error::too_large("the order of this recurrence"))
    }
}
