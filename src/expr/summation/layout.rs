//! One hypergeometric term as a person would write it: with factorials of multiples, binomials, and few loose factors.

use super::gammas::pochhammer;
use super::reader::constant;
use super::term::{Kernel, as_rising, factors_of};
use crate::algebra::{RationalFunction, Scalar, merge_powers};
use crate::error::Result;
use crate::expr::{Expr, Function, Symbol};
use crate::number::Number;

const LARGEST_MULTIPLE: i64 = 12;
const MOST_FACTORS: i32 = 24;

/// In factors that are printed with a positive first term.
pub(super) fn upright_factors(function: &RationalFunction) -> Result<Vec<Expr>> {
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
pub(super) struct Arrangement {
    n: Expr,
    /// The least n at which it should have a value.
    least: i64,
    coefficient: RationalFunction,
    base: Scalar,
    risings: Vec<Rising>,
    finished: Vec<Expr>,
}

impl Arrangement {
    /// Undoes the multiplication formula.
    pub fn new(kernel: &Kernel, coefficient: &RationalFunction, n: &Symbol, least: i64) -> Result<Self> {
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
        for (top, lower) in (0..count).flat_map(|top| (0..count).rev().map(move |lower| (top, lower))) {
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

    pub fn written(mut self, pairs_first: bool) -> Result<Expr> {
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
