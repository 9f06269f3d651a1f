//! A formula without its sums, products and sequences, right from the first whole number on.

use std::collections::BTreeSet;

use super::points::WholePoints;
use super::solve::{Eventual, Solver, not_found};
use super::sums::Ledger;
use super::{expect_exact, tails, value_at, with_effort, writing};
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::hypergeometric::as_iterated;
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Iterated, Kind, Operation, Symbol};
use crate::number::Number;

/// No formula is compared with more first values.
const MOST_FIRST_VALUES: i64 = 3000;

/// Whether a part is one that a closed form may not have.
pub fn is_open(part: &Expr) -> bool {
    match part.kind() {
        Kind::Iterated(_) | Kind::Call(Function::Hypergeometric(_), _) => true,
        _ => part.as_recurrent().is_some_and(|(sequence, _)| !sequence.is_classical()),
    }
}

/// It holds at every whole number that the symbols stand for, and for all values of the parameters but special ones.
pub fn closed_form(formula: &Expr) -> Result<Expr> {
    if !formula.parts().into_iter().any(is_open) && formula.as_recurrent().is_none() {
        return Ok(formula.clone());
    }
    expect_exact(formula)?;
    let points = WholePoints::of(&[formula])?;
    with_effort(|| match (by_parts(formula, &points), &points.symbols[..]) {
        // Parts that have no closed form may cancel.
        (Err(error), [n]) if error.fault() == Fault::Undecided && !is_open(formula) => {
            in_one(formula, n, &points).attempt()?.ok_or(error)
        }
        (Ok(closed), _) if closed == *formula => by_binet(closed),
        (closed, _) => closed,
    })
    .map_err(|error| match error.fault() {
        Fault::Undecided | Fault::TooLarge if !error.message().starts_with("no closed form") => {
            let reason = error.message().trim_start_matches("undecided: ");
            Error::new(
                Fault::Undecided,
                format!("no closed form was found, though it is not proved that there is none ({reason})"),
            )
            .with_hint("`subs` gives its values, and `guess` looks for a formula in them")
        }
        _ => error,
    })
}

/// A part without its Fibonacci or Lucas number, if it is one.
pub(super) fn by_binet(part: Expr) -> Result<Expr> {
    let Some((sequence, [index])) = part.as_recurrent() else { return Ok(part) };
    let root = Expr::int(5).sqrt()?;
    let power = |root: &Expr| root.plus(1)?.scale(&Number::fraction(1, 2))?.pow(index);
    match sequence.origin {
        Origin::Fibonacci => power(&root)?.sub(&power(&root.neg()?)?)?.div(&root),
        Origin::Lucas => power(&root)?.add(&power(&root.neg()?)?),
        _ => Ok(part),
    }
}

/// A sum or a product with closed forms for the inner ones whose bounds are free of its index.
fn with_closed_terms(outer: &Iterated, points: &WholePoints) -> Result<Expr> {
    let term = outer.term.transform(&|part| {
        let Kind::Iterated(Iterated { from, to: Some(to), .. }) = part.kind() else { return Ok(part) };
        if from.has_index() || to.has_index() {
            return Ok(part);
        }
        // The index is a parameter there, and must not meet a pole of the formula.
        let has_pole =
            |closed: &Expr| closed.parts().iter().any(|it| it.has_index() && it.split_power().1.has_minus_sign());
        Ok(by_parts(&part, points).attempt()?.filter(|closed| !has_pole(closed)).unwrap_or(part))
    })?;
    Iterated { term, ..outer.clone() }.build()
}

pub(super) fn by_parts(formula: &Expr, points: &WholePoints) -> Result<Expr> {
    if !is_open(formula) {
        return crate::budget::deeper(|| formula.map_children(|child| by_parts(child, points)));
    } else if let Some(simpler) = without_exponents(formula)? {
        return by_parts(&simpler, points);
    } else if let Kind::Iterated(outer) = formula.kind()
        && points.symbols.len() > 1
        && let simpler = with_closed_terms(outer, points)?
        && simpler != *formula
    {
        return by_parts(&simpler, points);
    }
    let own = WholePoints::of(&[formula])?;
    if let Some(endless) = as_iterated(formula)? {
        // The terms may end where a symbol is whole.
        let is_whole = |n: &Symbol| formula.has(n) && points.symbols.contains(n);
        let ended =
            points.symbols.iter().find(|n| is_whole(n)).map(|n| in_one(formula, n, points).attempt()).transpose()?;
        return ended
            .flatten()
            .map_or_else(|| tails::value(&endless, points).and_then(|value| sampled(formula, value, &own)), Ok);
    }
    let others: Vec<_> =
        points.symbols.iter().filter(|it| formula.has(it) && !own.symbols.contains(it)).cloned().collect();
    let failure = match &own.symbols[..] {
        [n] if own.range(n)?.1.is_none() && !others.is_empty() => {
            return sampled(formula, exactly(formula, n, &own, &Ledger::new(others))?, points);
        }
        [n] if own.range(n)?.1.is_none() => {
            match in_one(formula, n, if points.symbols.len() == 1 { points } else { &own }) {
                Err(error)
                    if matches!(error.fault(), Fault::Undecided | Fault::TooLarge)
                        && !error.message().starts_with("no closed") =>
                {
                    error
                }
                closed => return closed,
            }
        }
        _ => not_found(formula, false),
    };
    match by_bounds(formula, &own)? {
        Some(closed) => Ok(closed),
        None => by_length(formula, &own)?.ok_or(failure),
    }
}

/// A product of powers of a constant, as a power of it with a sum for the exponent.
fn without_exponents(part: &Expr) -> Result<Option<Expr>> {
    let Kind::Iterated(product @ Iterated { operation: Operation::Product, index, .. }) = part.kind() else {
        return Ok(None);
    };
    let summed = |term: &Expr| Iterated { operation: Operation::Sum, term: term.clone(), ..product.clone() }.build();
    let (mut powers, mut others) = (Vec::new(), Vec::new());
    for factor in product.term.factors().iter() {
        let (base, exponent) = factor.split_power();
        let is_whole = exponent.is_polynomial() && exponent.normal()?.to_fraction().numer.content().is_integer();
        match factor.argument_of(crate::number::Elementary::Exp) {
            Some(exponent) if exponent.has(index) => {
                powers.push(summed(exponent)?.apply(crate::number::Elementary::Exp)?)
            }
            _ if exponent.has(index) && !base.has(index) && (is_whole || base.is_evidently_positive()) => {
                powers.push(base.pow(&summed(&exponent)?)?);
            }
            _ => others.push(factor.clone()),
        }
    }
    if powers.is_empty() {
        return Ok(None);
    }
    Expr::product(powers)?.mul(&Iterated { term: Expr::product(others)?, ..product.clone() }.build()?).map(Some)
}

/// The least value of a bound, if it grows with its symbols.
pub(super) fn least(bound: &Expr, points: &WholePoints) -> Result<Option<i64>> {
    let grows =
        bound.is_polynomial() && bound.expand()?.terms().iter().all(|it| it.is_constant() || !it.has_minus_sign());
    let zeros: Vec<_> = points.symbols.iter().map(|symbol| (symbol.clone().into(), Expr::int(0))).collect();
    Ok(bound.replace(&zeros)?.to_i64().filter(|_| grows))
}

/// Where the whole symbols are only in the bounds or in the index, a formula for any bound serves.
fn by_bounds(part: &Expr, points: &WholePoints) -> Result<Option<Expr>> {
    let m = Symbol::index("m");
    let from_zero = WholePoints { symbols: vec![m.clone()], lengths: Vec::new() };
    let is_free = |inner: &Expr| !points.symbols.iter().any(|symbol| inner.has(symbol));
    let is_whole = |bound: &Expr| {
        Ok::<_, Error>(bound.is_polynomial() && bound.normal()?.to_fraction().numer.content().is_integer())
    };
    let from = |first: i64, general: &Expr| {
        let closed = in_one(&general.substitute(&m, &Expr::from(m.clone()).plus(first)?)?, &m, &from_zero)?;
        closed.substitute(&m, &Expr::from(m.clone()).plus(-first)?)
    };
    if let Some((sequence, [index, parameters @ ..])) = part.as_recurrent() {
        let least = least(index, points)?;
        let is_known = |first: &i64| !sequence.has_earlier_terms() || least >= Some(*first);
        let Some(first) = least.max(sequence.first()).filter(is_known) else { return Ok(None) };
        let letters: Vec<_> =
            parameters.iter().map(|it| if is_free(it) { it.clone() } else { Symbol::index("p").into() }).collect();
        let general = Expr::call(Function::Recurrent(sequence.clone()), [&[m.clone().into()], &letters[..]].concat())?;
        let pairs: Vec<_> =
            letters.into_iter().zip(parameters.iter().cloned()).chain([(m.clone().into(), index.clone())]).collect();
        let closed = from(first, &general)?.replace(&pairs)?;
        return if parameters.iter().all(is_free) { Ok(closed) } else { sampled(part, closed, points) }.map(Some);
    }
    let Kind::Iterated(iterated @ Iterated { to: Some(to), .. }) = part.kind() else { return Ok(None) };
    let Some(mut first) = least(&iterated.from, points)?.filter(|_| is_free(&iterated.term)) else { return Ok(None) };
    let is_rounded = matches!(to.kind(), Kind::Call(Function::Floor | Function::Ceil, _));
    let to = &if is_rounded || is_whole(to)? { to.clone() } else { Expr::call(Function::Floor, vec![to.clone()])? };
    if !is_whole(&iterated.from)? {
        return Ok(None);
    }
    // A lower bound with a symbol cannot be meant to reach a pole, and a factor 0 would spoil the quotient.
    let term = |at: i64| iterated.term.substitute(&iterated.index, &Expr::int(at)).attempt();
    while !iterated.from.is_constant() && term(first)?.is_none() && first < MOST_FIRST_VALUES {
        first += 1;
    }
    let closed =
        from(first - 1, &Iterated { from: Expr::int(first), to: Some(m.clone().into()), ..iterated.clone() }.build()?)?;
    let (upper, lower) = (closed.substitute(&m, to)?, closed.substitute(&m, &iterated.from.plus(-1)?)?);
    match iterated.operation {
        Operation::Sum => upper.sub(&lower).map(Some),
        Operation::Product if iterated.from.is_constant() => Ok(Some(upper)),
        Operation::Product => Ok(None),
    }
}

/// With the number of terms for a whole symbol, the others are parameters.
fn by_length(part: &Expr, points: &WholePoints) -> Result<Option<Expr>> {
    let Kind::Iterated(Iterated { from, to: Some(to), .. }) = part.kind() else { return Ok(None) };
    let (length, m) = (to.sub(from)?.plus(1)?, Symbol::index("m"));
    // A symbol of the upper bound leaves the others free to grow.
    let (upper, lower): (Vec<_>, Vec<_>) = points.symbols.iter().partition(|n| to.has(n));
    for n in upper.into_iter().chain(lower) {
        let Some((slope, others)) = crate::expr::coefficients::linear(&length, n)? else { continue };
        if slope.to_i64().is_some_and(|slope| slope.abs() == 1) {
            let general = part.substitute(n, &Expr::from(m.clone()).sub(&others)?.mul(&slope)?)?;
            let naturals = points.symbols.iter().filter(|other| *other != n).cloned().collect();
            let closed = exactly(
                &general,
                &m,
                &WholePoints { symbols: vec![m.clone()], lengths: Vec::new() },
                &Ledger::new(naturals),
            )?;
            return sampled(part, closed.substitute(&m, &length)?, points).map(Some);
        }
    }
    Ok(None)
}

/// A formula for most values of the whole symbols may fail at small ones, or where it has a pole that the sum has not.
fn sampled(part: &Expr, closed: Expr, points: &WholePoints) -> Result<Expr> {
    let Some(n) = points.symbols.first() else {
        return if closed.parts().iter().any(|it| is_open(it)) { Err(not_found(part, false)) } else { Ok(closed) };
    };
    for index in suspects(part, &closed, n, points)?.into_iter().map(Expr::int) {
        if let Some(rest) = points.at(n, &index)?
            && let Some(value) = part.substitute(n, &index).attempt()?
        {
            let own = closed.substitute(n, &index).attempt()?.ok_or_else(|| not_found(part, false))?;
            if rest.symbols.is_empty() && value.is_constant() && value.as_number().is_some() && !value.equals(&own)? {
                return Err(not_found(part, false));
            }
            sampled(&value, own, &rest)?;
        }
    }
    Ok(closed)
}

/// The first values of n, and those at which a divisor that has only whole symbols may begin to be 0.
fn suspects(part: &Expr, closed: &Expr, n: &Symbol, points: &WholePoints) -> Result<BTreeSet<i64>> {
    let mut indices: BTreeSet<_> = (0..4).collect();
    let others = points.symbols.iter().filter(|other| *other != n);
    let zeros: Vec<_> = others.map(|other| (other.clone().into(), Expr::int(0))).collect();
    for divisor in closed.divisors() {
        if divisor.has(n)
            && divisor.symbols().iter().all(|symbol| points.symbols.contains(symbol))
            && let Some(Some(polynomial)) = divisor.replace(&zeros).and_then(|it| it.dense_in(n)).attempt()?
            && !polynomial.is_zero()
        {
            for root in polynomial.rational_roots()?.iter().filter(|root| !root.is_negative()) {
                let near = root.clone().ceil().numer().to_i64().filter(|near| *near < MOST_FIRST_VALUES);
                indices.extend(near.map(|near| near..near + 4).ok_or_else(|| not_found(part, false))?);
            }
        }
    }
    Ok(indices)
}

/// Nothing where it has no value.
fn value_if_any(formula: &Expr, n: &Symbol, index: i64) -> Result<Option<Expr>> {
    match value_at(formula, n, index) {
        Err(error)
            if matches!(error.fault(), Fault::Pole | Fault::DivisionByZero | Fault::Domain | Fault::Diverges) =>
        {
            Ok(None)
        }
        value => value.map(Some),
    }
}

fn in_one(formula: &Expr, n: &Symbol, points: &WholePoints) -> Result<Expr> {
    exactly(formula, n, points, &Ledger::default())
}

/// The shortest way to write what a formula is for large n, once it is mended where it misses a first value.
fn exactly(formula: &Expr, n: &Symbol, points: &WholePoints, ledger: &Ledger) -> Result<Expr> {
    let solver = Solver::new(ledger, n);
    let eventual = solver.eventually(formula)?;
    let first = (0..MOST_FIRST_VALUES).find(|&at| points.admit(n, at));
    let first = first.map_or_else(|| points.range(n).map(|range| range.0), Ok)?;
    let mut forms = writing::forms(ledger, &eventual, n, first, &writing::hints(formula)?)?;
    if matches!(formula.kind(), Kind::Iterated(_))
        && let Some(rational) = writing::with_fibonacci(ledger, &eventual, n).attempt()?.flatten()
    {
        forms = writing::forms(ledger, &rational, n, first, &[])?;
    }
    forms.sort_by_key(|form| form.formula.0.size);
    let (mut values, mut best) = (Vec::new(), None::<Expr>);
    for Eventual { formula: form, start } in forms {
        if best.as_ref().is_some_and(|best| best.0.size <= form.0.size) {
            break;
        } else if start - first > MOST_FIRST_VALUES {
            return Err(Error::too_large("the number of first values that this formula may miss"));
        }
        // A pole in the range shows in all later values.
        let last = value_at(formula, n, start.max(first))?;
        if differs(&last, &value_at(&form, n, start.max(first))?)?
            && last.equals(&value_at(&form, n, start.max(first))?).attempt()? == Some(false)
        {
            continue;
        }
        for index in first + values.len() as i64..start {
            let value = value_if_any(formula, n, index)?;
            values.push(value.map(|value| by_parts(&value, &WholePoints::of(&[&value])?)).transpose()?);
        }
        if let Some(mended) = mended(form, n, first, &values[..(start - first).max(0) as usize])? {
            best = best.filter(|best| best.0.size <= mended.0.size).or(Some(mended));
        }
    }
    best.ok_or_else(|| not_found(formula, false))
}

fn differs(a: &Expr, b: &Expr) -> Result<bool> {
    let difference = a.sub(b)?;
    Ok(!difference.normal()?.is_zero() && !difference.is_evidently_zero()?)
}

/// `binomial(0, n - j)` is 1 at j and 0 elsewhere. It corrects a value, and keeps a divisor from being 0.
fn mended(mut form: Expr, n: &Symbol, first: i64, values: &[Option<Expr>]) -> Result<Option<Expr>> {
    let mut corrections = Vec::new();
    for (index, value) in (first..).zip(values) {
        let Some(value) = value else { continue };
        let spike = Expr::call(Function::Binomial, vec![Expr::int(0), Expr::from(n.clone()).plus(-index)?])?;
        if value_at(&form, n, index).attempt()?.is_none() {
            form = form.transform(&|part| match part.kind() {
                Kind::Power(base, exponent)
                    if exponent.as_number().is_some_and(Number::is_negative)
                        && value_at(base, n, index).is_ok_and(|it| it.is_zero()) =>
                {
                    base.add(&spike)?.pow(exponent)
                }
                _ => Ok(part),
            })?;
        }
        let Some(own) = value_at(&form, n, index).attempt()? else { return Ok(None) };
        if differs(value, &own)? {
            corrections.push(value.sub(&own)?.expand()?.mul(&spike)?);
        }
    }
    Expr::sum(corrections.into_iter().chain([form])).map(Some)
}
