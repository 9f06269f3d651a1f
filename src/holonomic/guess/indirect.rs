//! The searches that look at the terms through views.

use super::view::Seen;
use super::{DIRECT, Fit, Formula, Search, best, binomials, differential, reproduces};
use crate::algebra::Scalar;
use crate::error::{Attempt, Result};
use crate::number::Number;

/// There are many views, so each is of the first terms only. The rest check what is found.
const MOST_TERMS: usize = 80;
/// Rate's three nested products: a recurrence of order 1 is the innermost.
const MOST_QUOTIENTS: usize = 2;
/// With so many views, it takes more than in a direct search to rule out chance.
const FEWEST_SPARE: usize = 3;

fn start(terms: &[Number]) -> Seen {
    Seen { views: Vec::new(), terms: terms.iter().take(MOST_TERMS).cloned().collect() }
}

/// The best confirmed of the formulas for what is seen, each with the way back to the terms.
fn choose(terms: &[Number], found: Vec<(Seen, Option<Fit>)>) -> Result<Option<Fit>> {
    let mut fits: Vec<_> = found.into_iter().filter_map(|(seen, fit)| Some((seen.views, fit?))).collect();
    fits.sort_by_key(|(_, fit)| std::cmp::Reverse(fit.spare));
    for (views, mut fit) in fits.into_iter().filter(|(_, fit)| fit.spare >= FEWEST_SPARE) {
        let names: Vec<_> = views.iter().rev().filter_map(|view| view.name()).collect();
        if !names.is_empty() {
            fit.description += &format!(" for {}", names.join(" of "));
        }
        for view in views.into_iter().rev() {
            fit = Fit { series: view.undo(&fit.series)?, formula: Formula::Through(view, fit.formula.into()), ..fit };
        }
        if reproduces(&fit.series, terms).attempt()? == Some(true) {
            return Ok(Some(fit));
        }
    }
    Ok(None)
}

/// A direct search in what is seen, and one without its gaps.
fn direct(seen: Seen, found: &mut Vec<(Seen, Option<Fit>)>) -> Result<()> {
    for seen in with_section(seen)? {
        let fit = best(&DIRECT, &seen.terms)?;
        found.push((seen, fit));
    }
    Ok(())
}

/// A few zeros at the start are no obstacle to a search.
fn with_section(seen: Seen) -> Result<Vec<Seen>> {
    let section = seen.section()?;
    Ok(if section.terms.len() + 1 < seen.terms.len() { vec![seen, section] } else { vec![seen] })
}

/// The formula for the terms without their gaps gives as many more terms as one for the whole needs.
pub(super) fn without_gaps(kinds: &[(&str, Search)], terms: &[Number]) -> Result<Option<Fit>> {
    let section = Seen { views: Vec::new(), terms: terms.to_vec() }.section()?;
    let compact = if section.views.is_empty() { None } else { best(kinds, &section.terms)? };
    let Some(fit) = choose(terms, vec![(section, compact)])? else { return Ok(None) };
    let Some(more) = fit.series.coefficients(0, (3 * terms.len() + 20) as i64).attempt()? else { return Ok(Some(fit)) };
    let more: Vec<_> = more.iter().filter_map(Scalar::as_number).cloned().collect();
    Ok(Some(best(kinds, &more)?.map(|whole| Fit { spare: fit.spare, ..whole }).unwrap_or(fit)))
}

pub(super) fn euler_product(terms: &[Number]) -> Result<Option<Fit>> {
    let (section, mut found) = (start(terms).section()?, Vec::new());
    let Some(exponents) = section.euler_exponents()? else { return Ok(None) };
    if let Some(fit) = choose(terms, vec![(section, binomials::find(&exponents)?)])? {
        return Ok(Some(fit));
    }
    direct(exponents, &mut found)?;
    choose(terms, found)
}

pub(super) fn nested_product(terms: &[Number]) -> Result<Option<Fit>> {
    let (mut seen, mut found) = (start(terms).section()?, Vec::new());
    for _ in 0..MOST_QUOTIENTS {
        let Some(quotients) = seen.quotients()? else { break };
        found.push((quotients.clone(), best(&DIRECT[..2], &quotients.terms)?));
        seen = quotients;
    }
    choose(terms, found)
}

/// The generating functions of gfun's `guessgf`, and their derivatives.
pub(super) fn transformed(terms: &[Number]) -> Result<Option<Fit>> {
    let (ordinary, mut found) = (start(terms), Vec::new());
    let exponential = ordinary.exponential()?;
    let mut views: Vec<_> = exponential.iter().cloned().collect();
    for function in exponential.into_iter().chain([ordinary]) {
        views.extend(function.derivative()?.into_iter().chain(function.section()?.log_derivative()?));
        views.extend(function.reversions()?);
    }
    views.into_iter().try_for_each(|seen| direct(seen, &mut found))?;
    choose(terms, found)
}

pub(super) fn differential(terms: &[Number]) -> Result<Option<Fit>> {
    let (ordinary, mut found) = (start(terms), Vec::new());
    for function in ordinary.exponential()?.into_iter().chain([ordinary]) {
        for seen in with_section(function)? {
            let fit = differential::find(&seen.terms)?;
            found.push((seen, fit));
        }
    }
    choose(terms, found)
}
