//! Powers and radicals. An odd root of a negative number is real; every other power is the principal one.
//!
//! So the principal cube root, which is what `x^(1/6)*x^(1/6)` comes to, is not `x^(1/3)`. It is kept as `(x^(1/6))^2`.

use std::collections::BTreeMap;

use rug::Integer;

use crate::budget;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Kind, Reality, Reals, Symbol, numeric};
use crate::number::{Elementary, Number, split_small_factors};

/// Square factors are looked for among the primes up to this.
const TRIAL_LIMIT: u32 = 2000;

/// Which root a fraction with an odd denominator takes of a negative number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::expr) enum Branch {
    Principal,
    Real,
}

fn is_odd_root(exponent: &Expr) -> bool {
    matches!(exponent.as_number(), Some(Number::Ratio(ratio)) if ratio.denom().is_odd())
}

/// Whether an exponent may be an odd root for some values of an index, and an even one for others.
fn mixes_branches(exponent: &Expr) -> bool {
    let denominators = || exponent.terms().iter().map(|term| term.split_coefficient().0.denom().into_owned());
    exponent.symbols().iter().any(Symbol::is_index)
        && denominators().any(|denom| denom.is_even())
        && denominators().any(|denom| !denom.is_power_of_two())
}

impl Branch {
    /// The branch of a power that is written with this exponent.
    pub fn of(exponent: &Expr) -> Self {
        if is_odd_root(exponent) { Self::Real } else { Self::Principal }
    }
}

impl Expr {
    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        self.pow_given(exponent, Reals::Indices)
    }

    pub(in crate::expr) fn pow_given(&self, exponent: &Self, reals: Reals) -> Result<Self> {
        let has_float = [self, exponent].iter().any(|operand| operand.as_number().is_some_and(Number::is_float));
        if has_float && self.is_constant() && exponent.is_constant() {
            let power = numeric::to_float(self)?.pow(&numeric::to_float(exponent)?)?;
            return Ok(power.unwrap_or_default().into());
        }
        let whole = exponent.is_whole();
        match (self.kind(), exponent.as_number()) {
            _ if exponent.is_zero() || self.is_one() => {
                self.expect_value().and_then(|()| exponent.expect_value()).map(|()| Self::int(1))
            }
            _ if exponent.is_one() => Ok(self.clone()),
            (Kind::Number(base), Some(exponent)) => match base.pow(exponent)? {
                Some(power) => Ok(power.into()),
                None => radicals([(base, exponent.clone(), Branch::Real)])
                    .map(|(rational, roots)| Self::with_coefficient(rational, roots)),
            },
            (Kind::Number(base), None) if base.is_zero() && exponent.is_constant() => {
                Ok(base.powi(numeric::sign(exponent)? as i64)?.into())
            }
            _ if self.is_constant() && mixes_branches(exponent) && self.reality(reals)? < Reality::NotNegative => Err(
                Error::undecided(format_args!("which root ({self})^({exponent}) takes for each value of its index")),
            ),
            (Kind::Power(..), _) if whole => {
                let (inner, branch) = self.root_exponent()?;
                if inner.has_minus_sign() && exponent.has_minus_sign() {
                    self.expect_value()?;
                }
                budget::deeper(|| self.root_base().pow_on(&inner.mul(exponent)?, branch))
            }
            (Kind::Power(base, inner), _) if base.is_evidently_positive() && inner.is_real(reals)? => {
                budget::deeper(|| base.pow(&inner.mul(exponent)?))
            }
            (Kind::Product(factors), Some(_)) if whole || factors.iter().any(Self::is_evidently_positive) => {
                let (apart, together): (Vec<_>, Vec<_>) =
                    factors.iter().cloned().partition(|factor| whole || factor.is_evidently_positive());
                let bases = apart.into_iter().chain([Self::product(together)?]);
                Self::product(bases.map(|base| base.pow(exponent)).collect::<Result<Vec<_>>>()?)
            }
            _ => match self.argument_of(Elementary::Exp) {
                Some(argument) if whole || argument.is_real(reals)? => argument.mul(exponent)?.apply(Elementary::Exp),
                _ => Ok(Self::intern(Kind::Power(self.clone(), exponent.clone()))),
            },
        }
    }

    /// The power on a given branch.
    pub(in crate::expr) fn pow_on(&self, exponent: &Self, branch: Branch) -> Result<Self> {
        let is_plain = branch == Branch::Real || !is_odd_root(exponent);
        if is_plain || self.reality(Reals::Indices)? >= Reality::NotNegative {
            return self.pow(exponent);
        }
        let exponent = exponent.as_number().unwrap_or(&Number::ONE);
        if let Some(base) = self.as_number() {
            let (rational, roots) = radicals([(base, exponent.clone(), branch)])?;
            return Ok(Self::with_coefficient(rational, roots));
        }
        let (share, count) = as_square(exponent);
        match self.pow(&share)? {
            root if root.base() == self => Ok(Self::intern(Kind::Power(root, count))),
            simpler => budget::deeper(|| simpler.pow(&count)),
        }
    }

    pub fn is_whole(&self) -> bool {
        self.as_number().is_some_and(Number::is_integer)
    }

    /// The root inside a principal odd root, and how often it is taken.
    fn as_principal_root(&self) -> Option<(&Self, &Self)> {
        match self.kind() {
            Kind::Power(root, count) if count.is_whole() && root.base() != root => Some((root, count)),
            _ => None,
        }
    }

    /// As [`Self::base`], but x for `(x^(1/6))^2`.
    pub(super) fn root_base(&self) -> &Self {
        self.as_principal_root().map_or(self, |(root, _)| root).base()
    }

    /// The power of [`Self::root_base`] that this is.
    pub(super) fn root_exponent(&self) -> Result<(Self, Branch)> {
        match (self.as_principal_root(), self.split_power().1) {
            (Some((root, count)), _) => Ok((root.split_power().1.mul(count)?, Branch::Principal)),
            (None, exponent) => Ok((exponent.clone(), Branch::of(&exponent))),
        }
    }

    /// Whether the form alone shows a positive constant.
    pub(in crate::expr) fn is_evidently_positive(&self) -> bool {
        let all = |operands: &[Self]| operands.iter().all(Self::is_evidently_positive);
        let is_real = |value: &Self| value.as_number().is_some() || value.is_evidently_positive();
        self.0.size < 100
            && match self.kind() {
                Kind::Number(number) => number.sign().is_gt(),
                Kind::Constant(_) => true,
                Kind::Sum(operands) | Kind::Product(operands) => all(operands),
                Kind::Power(base, exponent) => base.is_evidently_positive() && is_real(exponent),
                Kind::Call(Function::Elementary(Elementary::Exp), arguments) => arguments.iter().all(is_real),
                _ => false,
            }
    }
}

/// p/q as 1/(2q) times 2p.
fn as_square(exponent: &Number) -> (Expr, Expr) {
    let [numer, denom] = [exponent.numer(), exponent.denom()].map(|part| Integer::from(&*part << 1));
    (Number::quotient(1.into(), denom).into(), Number::from(numer).into())
}

/// A rational power of a rational.
pub(super) type Radical<'a> = (&'a Number, Number, Branch);

pub(super) fn as_radical(factor: &Expr) -> Option<Radical<'_>> {
    let base = factor.root_base().as_number().filter(|_| factor.base() != factor)?;
    let (exponent, branch) = factor.root_exponent().ok()?;
    Some((base, exponent.as_number()?.clone(), branch))
}

/// A rational that is not 0 as a product of powers: of -1, of small primes, and of what is left.
pub(in crate::expr) fn prime_powers(number: &Number) -> Vec<(Integer, i64)> {
    let mut powers: Vec<_> = number.is_negative().then(|| (Integer::from(-1), 1)).into_iter().collect();
    for (part, sign) in [(number.numer(), 1), (number.denom(), -1)] {
        let (primes, mut rest) = split_small_factors(&part, TRIAL_LIMIT);
        powers.extend(primes.into_iter().map(|(prime, exponent)| (prime, sign * i64::from(exponent))));
        let mut exponent = sign;
        while rest > 1 && rest.is_perfect_square() {
            (rest, exponent) = (rest.sqrt(), 2 * exponent);
        }
        powers.extend((rest > 1).then_some((rest, exponent)));
    }
    powers
}

/// A product of rational powers of rationals, as a rational times roots of coprime integers.
pub(super) fn radicals<'a>(powers: impl IntoIterator<Item = Radical<'a>>) -> Result<(Number, Vec<Expr>)> {
    let mut exponents = BTreeMap::<Integer, Number>::new();
    for (base, exponent, branch) in powers {
        for (prime, multiplicity) in prime_powers(base) {
            let is_real_root = prime == -1 && branch == Branch::Real && exponent.denom().is_odd();
            let share =
                if is_real_root { exponent.numer().into_owned().into() } else { &exponent * &multiplicity.into() };
            let total = exponents.entry(prime).or_default();
            *total = &*total + &share;
        }
    }
    let (mut rational, mut roots) = (Number::ONE, Vec::<(Number, Number)>::new());
    for (prime, exponent) in exponents {
        let (base, whole) = (Number::from(prime), exponent.floor());
        let fraction = &exponent - &whole;
        rational = rational.checked_mul(&base.pow(&whole)?.unwrap_or_default())?;
        match roots.iter_mut().find(|(other, exponent)| *exponent == fraction && !other.is_negative()) {
            Some((other, _)) => *other = &*other * &base,
            None if fraction.is_zero() => {}
            None => roots.push((base, fraction)),
        }
    }
    let power = |base, exponent| Expr::intern(Kind::Power(base, exponent));
    let root = |(base, exponent): (Number, Number)| {
        if base.is_negative() && exponent.denom().is_odd() {
            let (share, count) = as_square(&exponent);
            power(power(base.into(), share), count)
        } else {
            power(base.into(), exponent.into())
        }
    };
    Ok((rational, roots.into_iter().map(root).collect()))
}
