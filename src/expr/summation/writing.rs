//! The ways to write a formula in n, of which the shortest is taken.

use super::closed::is_open;
use super::layout::{Arrangement, upright_factors};
use super::reader::FormulaReader;
use super::solve::Eventual;
use super::sums::Ledger;
use super::term::{Combination, Kernel, as_rising};
use crate::algebra::RationalFunction;
use crate::error::{Attempt, Result};
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Kind, Recurrent, Symbol};
use crate::number::Number;

/// A formula may be shortest in terms of n plus one of these.
const SHIFTS: [i64; 4] = [0, 1, 2, -1];
/// The highest power of the golden ratio that is recognised.
const MOST_GOLDEN: i64 = 12;

/// 1 where n has this residue, and 0 elsewhere.
pub(super) fn indicator(n: &Expr, modulus: i64, residue: i64) -> Result<Expr> {
    Expr::int(0).pow(&Expr::call(Function::Mod, vec![n.plus(-residue)?, Expr::int(modulus)])?)
}

/// With the sums and waves themselves in place of the sequences that stand for them.
pub(super) fn with_formulas(formula: &Expr) -> Result<Expr> {
    formula.transform(&|part| {
        let Some((sequence, arguments)) = part.as_recurrent() else { return Ok(part) };
        match &sequence.origin {
            Origin::Formula(own) => own.substitute(&sequence.rule(arguments)?.variable, &arguments[0]),
            Origin::Spread { formula, variable, stride, offset } => {
                let index = arguments[0].plus(-offset)?;
                let quotient = Expr::call(Function::Floor, vec![index.scale(&Number::fraction(1, *stride))?])?;
                with_formulas(formula)?.substitute(variable, &quotient)?.mul(&indicator(
                    &arguments[0],
                    *stride,
                    *offset,
                )?)
            }
            _ => Ok(part),
        }
    })
}

/// The equation that defines a sequence or a sum with a fixed term, if a part is one.
pub(super) fn rule_of(part: &Expr, n: &Symbol) -> Result<Option<[Expr; 2]>> {
    let variable = Expr::from(n.clone());
    if let Kind::Iterated(iterated) = part.kind()
        && let Some(to) = iterated.to.as_ref().filter(|to| to.has(n) && !iterated.term.has(n) && !iterated.from.has(n))
        && !part.has_index()
        && to.substitute(n, &variable.plus(1)?)? == to.plus(1)?
    {
        let term = iterated.term.substitute(&iterated.index, &to.plus(1)?)?;
        let next = if iterated.operation == crate::expr::Operation::Sum { part.add(&term)? } else { part.mul(&term)? };
        return Ok(Some([part.substitute(n, &variable.plus(1)?)?, next]));
    }
    let Some((sequence, arguments)) = part.as_recurrent() else { return Ok(None) };
    let rule = sequence.rule(arguments)?.at(&variable)?;
    let term = |by: usize| {
        Expr::call(Function::Recurrent(sequence.clone()), [&[variable.plus(by as i64)?], &arguments[1..]].concat())
    };
    let terms = rule.coefficients.iter().enumerate().map(|(by, coefficient)| coefficient.mul(&term(by)?));
    Ok(Some([
        term(rule.coefficients.len())?,
        Expr::sum(terms.chain([Ok(rule.rest.clone())]).collect::<Result<Vec<_>>>()?)?,
    ]))
}

/// The product of the binomials and factorials in each term of a formula.
pub(super) fn hints_in(formula: &Expr) -> Vec<Expr> {
    let is_gamma = |factor: &&Expr| {
        use Function::*;
        matches!(factor.base().kind(), Kind::Call(Binomial | Pochhammer | Gamma | Factorial | DoubleFactorial, _))
    };
    formula
        .terms()
        .iter()
        .filter_map(|term| Expr::product(term.factors().iter().filter(is_gamma).cloned()).ok())
        .collect()
}

/// Those of the last term of a sum, and of the one after it.
pub(super) fn hints(formula: &Expr) -> Result<Vec<Expr>> {
    let Kind::Iterated(sum) = formula.kind() else { return Ok(Vec::new()) };
    let ends = sum.to.iter().flat_map(|to| [Ok(to.clone()), to.plus(1)]);
    Ok(ends
        .filter_map(|end| sum.term.substitute(&sum.index, &end.ok()?).ok())
        .flat_map(|term| hints_in(&term))
        .collect())
}

/// The ways to write a part with the factors of a hint.
fn hinted(
    reader: &mut FormulaReader,
    kernel: &Kernel,
    coefficient: &RationalFunction,
    hints: &[Expr],
) -> Result<Vec<Expr>> {
    let mut ways = Vec::new();
    for hint in hints.iter().filter(|hint| !hint.is_constant()) {
        if let Some(read) = reader.read(hint).attempt()?
            && let [(own, unit)] = &read.0[..]
            && let rest = kernel.times(own, -1)?
            && rest.atoms.iter().all(|(atom, _)| as_rising(atom).is_none())
        {
            let coefficient = coefficient.div(unit)?;
            reader.avoid_poles(&coefficient)?;
            ways.push(Expr::product([rest.factors()?, upright_factors(&coefficient)?, vec![hint.clone()]].concat())?);
        }
    }
    Ok(ways)
}

/// A combination with the factors of the hints where they fit, so that it has values wherever they do.
pub(super) fn like(reader: &mut FormulaReader, combination: &Combination, hints: &[Expr]) -> Result<Expr> {
    let mut parts = Vec::new();
    for (kernel, coefficient) in &combination.0 {
        let own = Combination::single(kernel.clone(), coefficient.clone());
        parts.push(hinted(reader, kernel, coefficient, hints)?.pop().map_or_else(|| own.written(), Ok)?);
    }
    Expr::sum(parts)
}

/// Some ways to write a formula that is to have values from `first` on.
pub(super) fn forms(
    ledger: &Ledger,
    eventual: &Eventual,
    n: &Symbol,
    first: i64,
    hints: &[Expr],
) -> Result<Vec<Eventual>> {
    let moved = |formula: &Expr, by: i64| formula.substitute(n, &Expr::from(n.clone()).plus(by)?);
    let way = |by: i64, is_hinted: bool, is_odd: bool| {
        let mut reader = FormulaReader::new(ledger, n)?;
        let mut read = reader.read(&moved(&eventual.formula, -by)?)?;
        // No shift of n leads from the harmonic number at 2n to the next.
        let twice = Expr::from(n.clone()).scale(&Number::Small(2))?;
        let [even, odd] = [&twice, &twice.plus(1)?].map(|index| Recurrent::harmonic(1)?.at(index));
        let renamed = [(even?, odd?)];
        if is_odd {
            let lowered = renamed[0].0.sub(&twice.plus(1)?.powi(-1)?)?;
            read = reader.read(&read.written()?.replace(&[(renamed[0].0.clone(), lowered)])?)?;
        }
        let hints = hints.iter().filter(|_| is_hinted).map(|hint| moved(hint, -by)).collect::<Result<Vec<_>>>()?;
        let mut parts = Vec::new();
        for (kernel, coefficient) in &read.0 {
            let mut ways = hinted(&mut reader, kernel, coefficient, &hints)?;
            for pairs_first in [true, false].into_iter().filter(|_| ways.is_empty()).collect::<Vec<_>>() {
                ways.push(Arrangement::new(kernel, coefficient, n, first + by)?.written(pairs_first)?);
            }
            let ways = ways
                .iter()
                .map(|way| moved(&way.replace(&renamed[..usize::from(is_odd)])?, by))
                .collect::<Result<Vec<_>>>()?;
            parts.extend(ways.into_iter().min_by_key(|way| way.0.size));
        }
        let is_closed = !read.kernels().flat_map(Kernel::sequences).any(|(atom, _)| is_open(atom));
        let start = eventual.start.max(reader.region.start(0)? - by);
        Ok(is_closed.then_some(Eventual { formula: with_formulas(&Expr::sum(parts)?)?, start }))
    };
    let mut forms = Vec::new();
    let others =
        [(!hints.is_empty()).then_some((0, true, false)), eventual.formula.has_recurrent().then_some((0, false, true))];
    for (by, is_hinted, is_odd) in SHIFTS.map(|by| (by, false, false)).into_iter().chain(others.into_iter().flatten()) {
        forms.extend(Result::attempt(way(by, is_hinted, is_odd))?.flatten());
    }
    if forms.is_empty() {
        forms.push(Eventual { formula: with_formulas(&eventual.formula)?, start: eventual.start });
    }
    Ok(forms)
}

/// The shortest form that is right from `start` on.
pub(super) fn shortest(formula: &Expr, n: &Symbol, start: i64) -> Result<Expr> {
    if formula.parts().into_iter().any(is_open) {
        return Ok(formula.clone());
    }
    let forms = forms(&Ledger::default(), &Eventual { formula: formula.clone(), start }, n, start, &[])?;
    let right = forms.into_iter().filter(|form| form.start == start).map(|form| form.formula);
    Ok(right.min_by_key(|form| form.0.size).unwrap_or_else(|| formula.clone()))
}

/// The same without sqrt(5), if that stands only for powers of the golden ratio.
pub(super) fn with_fibonacci(ledger: &Ledger, eventual: &Eventual, n: &Symbol) -> Result<Option<Eventual>> {
    let root = Expr::int(5).sqrt()?;
    if !eventual.formula.parts().contains(&&root) {
        return Ok(None);
    }
    let (mut reader, n, fibonacci) =
        (FormulaReader::new(ledger, n)?, Expr::from(n.clone()), Recurrent::fibonacci(false)?);
    let read = reader.read(&eventual.formula)?.written()?;
    let replaced = read.transform(&|part| {
        let (base, exponent) = part.split_power();
        for golden in [root.clone(), root.neg()?].iter().filter(|_| exponent == n && base.as_number().is_none()) {
            let golden = golden.plus(1)?.scale(&Number::fraction(1, 2))?;
            for power in 1..=MOST_GOLDEN {
                if let Some(factor) = base.div(&golden.powi(power)?)?.to_number()? {
                    let index = n.scale(&power.into())?;
                    let raised = fibonacci.at(&index)?.mul(&golden)?.add(&fibonacci.at(&index.plus(-1)?)?)?;
                    return raised.mul(&Expr::from(factor).pow(&n)?);
                }
            }
        }
        Ok(part)
    })?;
    let formula = reader.read(&replaced)?.written()?;
    let start = reader.region.start(eventual.start)?;
    Ok((!formula.parts().contains(&&root)).then_some(Eventual { formula, start }))
}
