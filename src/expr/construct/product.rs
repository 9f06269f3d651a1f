//! Products, with the powers of each base collected.

use rustc_hash::FxHashMap;

use super::power::{Branch, as_radical, radicals};
use crate::budget;
use crate::error::Result;
use crate::expr::{Expr, Kind, Reality, Reals, numeric};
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
                let base = factor.argument_of(Elementary::Exp).is_none().then(|| factor.root_base());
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
        let mut has_merged = false;
        for group in &groups {
            let count = factors.len();
            merge(group, &mut factors)?;
            has_merged |= factors.len() - count < group.len();
        }
        if has_merged {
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
            _ if coefficient.is_zero() => factors.iter().try_for_each(Self::expect_value).map(|()| coefficient.into()),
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

/// Adds the exponents of one base. Unless that cannot be negative, those of odd roots are added apart from the others.
fn merge(group: &[&Expr], factors: &mut Vec<Expr>) -> Result<()> {
    let base = group[0].root_base();
    if let [only] = group {
        factors.push((*only).clone());
        return Ok(());
    } else if group[0].argument_of(Elementary::Exp).is_some() {
        let arguments = group.iter().filter_map(|factor| factor.argument_of(Elementary::Exp)).cloned();
        factors.push(Expr::sum(arguments)?.apply(Elementary::Exp)?);
        return Ok(());
    }
    let mut exponents = [Vec::new(), Vec::new()];
    for factor in group {
        let (exponent, branch) = factor.root_exponent()?;
        exponents[branch as usize].push(exponent);
    }
    if exponents.iter().flatten().any(|exponent| !exponent.has_minus_sign()) {
        group.iter().filter(|factor| factor.split_power().1.has_minus_sign()).try_for_each(|it| it.expect_value())?;
    }
    let [principal, real] = exponents.map(Expr::sum);
    let (principal, real) = (principal?, real?);
    if real.is_whole() {
        factors.push(base.pow_on(&principal.add(&real)?, Branch::Principal)?);
    } else if principal.is_whole() || base.reality(Reals::Indices)? >= Reality::NotNegative {
        factors.push(base.pow(&principal.add(&real)?)?);
    } else {
        factors.extend([base.pow_on(&principal, Branch::Principal)?, base.pow(&real)?]);
    }
    Ok(())
}
