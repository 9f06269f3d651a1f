//! Sums, with like terms collected.

use rustc_hash::FxHashMap;

use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Kind, numeric};
use crate::number::{Number, Sum};

impl Expr {
    pub fn sum(operands: impl IntoIterator<Item = Self>) -> Result<Self> {
        budget::check()?;
        let operands: Vec<_> = operands.into_iter().collect();
        let mut constant = Sum::default();
        // A term that meets no other is kept as it is.
        let mut collected: Vec<(&[Self], Number, Option<&Self>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for term in operands.iter().flat_map(Self::terms) {
            let (coefficient, factors) = term.split_coefficient();
            if factors.is_empty() {
                constant.add(coefficient);
                continue;
            }
            let position = *positions.entry(factors).or_insert(collected.len());
            match collected.get_mut(position) {
                Some((_, total, alone)) => (*total, *alone) = (total.checked_add(coefficient)?, None),
                None => collected.push((factors, coefficient.clone(), Some(term))),
            }
        }
        let (mut constant, mut terms) = (constant.finish()?, Vec::new());
        for (factors, coefficient, alone) in collected {
            if coefficient.is_zero() {
                factors.iter().try_for_each(Self::expect_value)?;
                continue;
            }
            let term = alone.cloned().unwrap_or_else(|| Self::with_coefficient(coefficient, factors.to_vec()));
            if constant.is_float() && term.is_constant() {
                constant = constant.checked_add(&numeric::to_float(&term)?)?;
            } else {
                terms.push(term);
            }
        }
        let keeps_constant = !constant.is_zero() || terms.is_empty();
        Ok(Self::join(Kind::Sum, keeps_constant.then_some(constant), terms, 0))
    }
}
