//! Products, with the powers of each base collected.

use rustc_hash::FxHashMap;

use super::power::{as_radical, radicals};
use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Kind, numeric};
use crate::number::{BalancedProduct, Elementary, Number};

impl Expr {
    pub fn product(operands: impl IntoIterator<Item = Self>) -> Result<Self> {
        budget::check()?;
        let operands: Vec<_> = operands.into_iter().collect();
        let (mut coefficient, mut roots) = (BalancedProduct::default(), Vec::new());
        // The exponential function counts as one base, under the key `None`.
        let (mut groups, mut positions) = (Vec::<Vec<&Self>>::new(), FxHashMap::default());
        for factor in operands.iter().flat_map(Self::factors) {
            if let Some(number) = factor.as_number() {
                coefficient.multiply(number.clone())?;
            } else if as_radical(factor).is_some() {
                roots.push(factor.clone());
            } else {
                let base = factor.argument_of(Elementary::Exp).is_none().then(|| factor.base());
                let position = *positions.entry(base).or_insert(groups.len());
                match groups.get_mut(position) {
                    Some(group) => group.push(factor),
                    None => groups.push(vec![factor]),
                }
            }
        }
        if roots.len() > 1 {
            let (rational, merged) = radicals(roots.iter().filter_map(as_radical))?;
            coefficient.multiply(rational)?;
            roots = merged;
        }
        let (coefficient, mut factors) = (coefficient.finish()?, roots);
        for group in &groups {
            factors.push(merge(group)?);
        }
        if groups.iter().any(|group| group.len() > 1) {
            // A merged power may have become a number, a product, or a power of another base.
            return budget::deeper(|| Self::product(factors.into_iter().chain([coefficient.into()])));
        }
        Self::scaled(coefficient, factors)
    }

    pub fn scale(&self, factor: &Number) -> Result<Self> {
        let (coefficient, factors) = self.split_coefficient();
        Self::scaled(coefficient.checked_mul(factor)?, factors.to_vec())
    }

    fn scaled(mut coefficient: Number, mut factors: Vec<Self>) -> Result<Self> {
        if coefficient.is_float() {
            for constant in factors.extract_if(.., |factor| factor.is_constant()) {
                coefficient = coefficient.checked_mul(&numeric::to_float(&constant)?)?;
            }
        }
        match factors.as_slice() {
            _ if coefficient.is_zero() => Ok(coefficient.into()),
            [sum] if sum.terms().len() > 1 && !coefficient.is_one() => {
                Self::sum(sum.terms().iter().map(|term| term.scale(&coefficient)).collect::<Result<Vec<_>>>()?)
            }
            _ => Ok(Self::with_coefficient(coefficient, factors)),
        }
    }

    pub(super) fn with_coefficient(coefficient: Number, factors: Vec<Self>) -> Self {
        Self::join(Kind::Product, (!coefficient.is_one()).then_some(coefficient), factors, 1)
    }
}

fn merge(group: &[&Expr]) -> Result<Expr> {
    match group {
        [only] => Ok((*only).clone()),
        [first, ..] if first.argument_of(Elementary::Exp).is_none() => {
            first.base().pow(&Expr::sum(group.iter().map(|factor| factor.split_power().1))?)
        }
        _ => Expr::sum(group.iter().filter_map(|factor| factor.argument_of(Elementary::Exp)).cloned())?
            .apply(Elementary::Exp),
    }
}
