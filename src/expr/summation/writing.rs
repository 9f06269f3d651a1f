//! Ways to write a formula in n as a person would: with factorials of multiples, binomials, and few loose factors.

use super::closed::is_open;
use super::gammas::pochhammer;
use super::reader::{FormulaReader, constant};
use super::solve::Eventual;
use super::sums::Ledger;
use super::term::{Combination, Kernel, as_rising, factors_of};
use crate::algebra::{RationalFunction, Scalar, merge_powers};
use crate::error::{Attempt, Result};
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Kind, Symbol};
use crate::number::Number;

/// A formula may be shortest in terms of n plus one of these.
const SHIFTS: [i64; 4] = [0, 1, 2, -1];
const LARGEST_MULTIPLE: i64 = 12;
const MOST_FACTORS: i32 = 24;

/// With the sums and waves themselves in place of the sequences that stand for them.
pub(super) fn with_formulas(formula: &Expr) -> Result<Expr> {
    formula.transform(&|part| {
        let Some((sequence, arguments)) = part.as_recurrent() else { return Ok(part) };
        match &sequence.origin {
            Origin::Formula(own) => own.substitute(&sequence.rule(arguments)?.variable, &arguments[0]),
            Origin::Spread { formula, variable, stride, offset } => {
                let index = arguments[0].plus(-offset)?;
                let residue = Expr::call(Function::Mod, vec![index.clone(), Expr::int(*stride)])?;
                let quotient = Expr::call(Function::Floor, vec![index.scale(&Number::fraction(1, *stride))?])?;
                with_formulas(formula)?.substitute(variable, &quotient)?.mul(&Expr::int(0).pow(&residue)?)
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
    let way = |by: i64, is_hinted: bool| {
        let mut reader = FormulaReader::new(ledger, n)?;
        let read = reader.read(&moved(&eventual.formula, -by)?)?;
        let hints = hints.iter().filter(|_| is_hinted).map(|hint| moved(hint, -by)).collect::<Result<Vec<_>>>()?;
        let mut parts = Vec::new();
        for (kernel, coefficient) in &read.0 {
            let mut ways = hinted(&mut reader, kernel, coefficient, &hints)?;
            for pairs_first in [true, false].into_iter().filter(|_| ways.is_empty()).collect::<Vec<_>>() {
                ways.push(Layout::new(kernel, coefficient, n, first + by)?.written(pairs_first)?);
            }
            let ways = ways.iter().map(|way| moved(way, by)).collect::<Result<Vec<_>>>()?;
            parts.extend(ways.into_iter().min_by_key(|way| way.0.size));
        }
        let is_closed = !read.kernels().flat_map(Kernel::sequences).any(|(atom, _)| is_open(atom));
        let start = eventual.start.max(reader.region.start(0)? - by);
        Ok(is_closed.then_some(Eventual { formula: with_formulas(&Expr::sum(parts)?)?, start }))
    };
    let mut forms = Vec::new();
    for (by, is_hinted) in SHIFTS.map(|by| (by, false)).into_iter().chain((!hints.is_empty()).then_some((0, true))) {
        forms.extend(Result::attempt(way(by, is_hinted))?.flatten());
    }
    if forms.is_empty() {
        forms.push(Eventual { formula: with_formulas(&eventual.formula)?, start: eventual.start });
    }
    Ok(forms)
}

/// In factors that are printed with a positive first term.
fn upright_factors(function: &RationalFunction) -> Result<Vec<Expr>> {
    let mut factors = Vec::new();
    for factor in factors_of(&function.clone().factored()?)? {
        let (base, power) = factor.split_power();
        let upright =
            if base.terms().len() > 1 && power.is_whole() { base.with_positive_lead()? } else { base.clone() };
        factors.extend([upright.pow(&power)?, if upright == base { Expr::int(1) } else { Expr::int(-1).pow(&power)? }]);
    }
    Ok(factors)
}

/// `pochhammer(first, multiple*n + offset)`, or its reciprocal for the sign -1.
#[derive(Clone)]
struct Rising {
    first: Expr,
    multiple: i64,
    offset: i64,
    sign: i32,
}

/// One part of a formula while it is being arranged.
struct Layout {
    n: Expr,
    /// The least n at which it should have a value.
    least: i64,
    coefficient: RationalFunction,
    base: Scalar,
    risings: Vec<Rising>,
    finished: Vec<Expr>,
}

impl Layout {
    /// Undoes the multiplication formula.
    fn new(kernel: &Kernel, coefficient: &RationalFunction, n: &Symbol, least: i64) -> Result<Self> {
        let (coefficient, base) = (coefficient.clone().factored()?, kernel.base(n));
        let mut layout =
            Self { n: n.clone().into(), least, coefficient, base, risings: Vec::new(), finished: Vec::new() };
        let mut firsts = Vec::new();
        for (atom, power) in &kernel.atoms {
            match as_rising(atom).filter(|_| power.abs() <= MOST_FACTORS) {
                Some((first, _)) => firsts.push((first, *power)),
                None => layout.finished.push(atom.powi((*power).into())?),
            }
        }
        for multiple in (1..=LARGEST_MULTIPLE).rev() {
            let parts = |first: &Expr| {
                (0..multiple)
                    .map(|j| first.plus(j)?.scale(&Number::fraction(1, multiple))?.expand())
                    .collect::<Result<Vec<_>>>()
            };
            let mut place = 0;
            while let Some((own, power)) = firsts.get(place).cloned() {
                let (first, sign) = (own.scale(&multiple.into())?.expand()?, power.signum());
                let is_there =
                    |part: &Expr| firsts.iter().any(|(other, power)| other == part && power.signum() == sign);
                // The factorial of a multiple may bring in those of its divisors.
                let is_of_a_divisor =
                    |part: &Expr| first.is_one() && part.as_number().is_some_and(|it| *it.denom() != multiple);
                let parts = parts(&first)?;
                if (first.is_one() || first.as_number().is_none() || multiple == 1)
                    && parts.iter().all(|it| is_there(it) || is_of_a_divisor(it))
                {
                    merge_powers(&mut firsts, &parts.into_iter().map(|part| (part, sign)).collect::<Vec<_>>(), -1);
                    layout.base = layout.base.mul(&Scalar::from(multiple).powi(-multiple * i64::from(sign))?)?;
                    layout.risings.push(Rising { first, multiple, offset: 0, sign });
                    place = 0;
                } else {
                    place += 1;
                }
            }
        }
        Ok(layout)
    }

    fn count(&self, rising: &Rising) -> Result<Expr> {
        self.n.scale(&rising.multiple.into())?.plus(rising.offset)
    }

    /// Divides the coefficient by a power of a linear factor, if it has that.
    fn takes(&mut self, factor: &Expr, sign: i32) -> Result<bool> {
        let factor = RationalFunction::of(&factor.normal()?)?.factored()?;
        let has_it = factor.powers().iter().all(|(own, power)| *power < 0 || self.coefficient.power_of(own) * sign > 0);
        if has_it {
            self.coefficient = self.coefficient.mul(&factor.powi(-sign)?)?;
        }
        Ok(has_it)
    }

    /// Lets each factorial take in the linear factors that continue it.
    fn absorb(&mut self) -> Result<()> {
        for place in 0..self.risings.len() {
            loop {
                let rising = self.risings[place].clone();
                let (next, sign) = (rising.first.add(&self.count(&rising)?)?, rising.sign);
                let may_shrink = !rising.first.is_one() || rising.multiple * self.least + rising.offset > 0;
                let step = if self.takes(&next, sign)? {
                    1
                } else if may_shrink && self.takes(&next.plus(-1)?, -sign)? {
                    -1
                } else {
                    break;
                };
                if rising.first.is_one() {
                    self.risings[place].offset += step;
                } else {
                    let end = constant(&rising.first.plus(step.min(0))?)?;
                    self.coefficient = self.coefficient.mul(&end.powi(sign * step as i32)?)?;
                    self.risings[place].first = rising.first.plus(step)?;
                }
            }
        }
        Ok(())
    }

    /// Finds one binomial, and says whether it did.
    fn pair(&mut self) -> Result<bool> {
        let count = self.risings.len();
        for (top, lower) in (0..count).flat_map(|top| (0..count).map(move |lower| (top, lower))) {
            let (a, b) = (self.risings[top].clone(), self.risings[lower].clone());
            if a.sign == b.sign || !b.first.is_one() {
                continue;
            }
            let fits = |&other: &usize| {
                let c = &self.risings[other];
                other != lower
                    && c.first.is_one()
                    && (c.sign, c.multiple, c.offset) == (b.sign, a.multiple - b.multiple, a.offset - b.offset)
            };
            let (length, mut used) = (self.count(&b)?, vec![top, lower]);
            let upper = match (0..count).find(fits) {
                Some(other) if a.first.is_one() => {
                    used.push(other);
                    self.count(&a)?
                }
                _ if a.first.is_constant() || (a.multiple, a.offset) != (b.multiple, b.offset) => continue,
                _ if a.first.with_positive_lead()? == a.first => a.first.add(&length)?.plus(-1)?,
                _ => {
                    self.base = self.base.mul(&Scalar::from(-1).powi(a.multiple)?)?;
                    a.first.neg()?
                }
            };
            self.finished.push(Expr::call(Function::Binomial, vec![upper, length])?.powi(a.sign.into())?);
            self.risings =
                (0..count).filter(|place| !used.contains(place)).map(|place| self.risings[place].clone()).collect();
            return Ok(true);
        }
        Ok(false)
    }

    fn written(mut self, pairs_first: bool) -> Result<Expr> {
        for absorbs in [!pairs_first, true] {
            if absorbs {
                self.absorb()?;
            }
            while self.pair()? {}
        }
        for rising in self.risings.clone() {
            let (count, gamma) = (self.count(&rising)?, |x: Expr| Expr::call(Function::Gamma, vec![x]));
            let with_gamma = self.coefficient.mul(&constant(&gamma(rising.first.clone())?)?.powi(-rising.sign)?)?;
            let factor = if !rising.first.is_constant() && with_gamma.powers().len() < self.coefficient.powers().len() {
                self.coefficient = with_gamma;
                gamma(rising.first.add(&count)?)?
            } else {
                pochhammer(&rising.first, &count)?
            };
            self.finished.push(factor.powi(rising.sign.into())?);
        }
        let power = |base: &Scalar, sign: i64| Expr::from_scalar(base)?.pow(&self.n.scale(&sign.into())?);
        let powers = match self.base.as_number() {
            Some(number) if number.numer().to_i64().is_some_and(|numer| numer.abs() == 1) => {
                vec![
                    power(&Number::from(number.numer().into_owned()).into(), 1)?,
                    power(&Number::from(number.denom().into_owned()).into(), -1)?,
                ]
            }
            _ => vec![power(&self.base, 1)?],
        };
        Expr::product([self.finished.clone(), powers, upright_factors(&self.coefficient)?].concat())
    }
}
