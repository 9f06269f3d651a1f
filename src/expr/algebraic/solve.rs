//! Rational equations in one unknown.

use super::radicals::roots_of;
use super::{hides, var_of, without_hidden_lead};
use crate::algebra::{Dense, Polynomial, Ring, Scalar, Var};
use crate::error::{Attempt, Error, Fault, Result};
use crate::expr::{Expr, Symbol, numeric};
use crate::real::in_order;

/// The distinct values of x at which both sides are defined and equal. Numbers come first, in the order of [`in_order`].
pub fn roots(left: &Expr, right: &Expr, x: &Symbol) -> Result<Vec<Expr>> {
    let (var, difference) = (var_of(x)?, left.sub(right)?.exact_normal()?);
    if hides(&difference, x) {
        return Err(Error::domain(format!("the equation is not rational in {x}"))
            .with_hint(format!("both sides must be quotients of polynomials in {x}")));
    }
    let fraction = difference.to_fraction();
    let mut numer = without_hidden_lead(fraction.numer.over_fractions(&var)?)?;
    if numer.is_zero() {
        return Err(Error::domain(format!("the equation is an identity: it holds for every {x}")));
    }
    let divisors: Vec<_> = left.divisors().chain(right.divisors()).filter(|divisor| divisor.has(x)).collect();
    // The normal form cancels only over the rationals, and has multiplied by the conjugates of its denominator.
    let has_roots = fraction.numer.vars().into_iter().any(|var| var.root_degree().is_some());
    if has_roots {
        numer = numer.div_rem(&numer.gcd(&fraction.denom.over_fractions(&var)?)?)?.0;
        numer = numer.div_rem(&numer.gcd(&numer.derivative()?)?)?.0.monic()?;
    }
    let (numer, mut roots) = (numerator(&numer, &var)?, Vec::<Expr>::new());
    let has_atoms = numer.vars().into_iter().any(|var| var.zero_test().is_some());
    for (factor, _) in numer.factors()?.iter().filter(|(factor, _)| factor.vars().contains(&var)) {
        for root in roots_of(factor, &var)? {
            let is_repeated = has_atoms && any(&roots, |other| other.equals(&root))?;
            if !is_repeated && !any(&divisors, |divisor| is_zero_at(divisor, x, &root))? {
                roots.push(root);
            }
        }
    }
    let (numbers, formulas): (Vec<_>, Vec<_>) = roots.into_iter().partition(Expr::is_constant);
    let order = in_order(numbers.len(), &|place, bits| numeric::enclose_complex(&numbers[place], bits)).attempt()?;
    let order = order.unwrap_or_else(|| (0..numbers.len()).collect());
    Ok(order.into_iter().map(|place| numbers[place].clone()).chain(formulas).collect())
}

/// Those of [`roots`] that are real.
pub fn real_roots(left: &Expr, right: &Expr, x: &Symbol) -> Result<Vec<Expr>> {
    let mut real = Vec::new();
    for root in roots(left, right, x)? {
        if !root.is_constant() {
            return Err(Error::domain("whether a root is real depends on the parameters"));
        }
        real.extend(is_real(&root)?.then_some(root));
    }
    Ok(real)
}

fn is_real(constant: &Expr) -> Result<bool> {
    for bits in [64, 512, 4096] {
        let value = numeric::enclose_complex(constant, bits)?;
        if value.is_real() && value.is_bounded() || value.im.sign().is_some_and(|sign| sign.is_ne()) {
            return Ok(value.is_real());
        }
    }
    Err(Error::undecided(format_args!("whether {} is real", constant.abridged())))
}

fn numerator(polynomial: &Dense<Scalar>, x: &Var) -> Result<Polynomial> {
    let terms = polynomial.terms().map(|(power, c)| Ok((c, Polynomial::var(x).pow(power as u64)?.into())));
    let terms = terms.collect::<Result<Vec<(_, Scalar)>>>()?;
    Ok(Scalar::dot(terms.iter().map(|(c, power)| (*c, power)))?.to_fraction().numer.clone())
}

pub(super) fn any<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> Result<bool>) -> Result<bool> {
    items.into_iter().try_fold(false, |found, item| Ok(found || test(item)?))
}

/// A pole inside the divisor counts too.
fn is_zero_at(divisor: &Expr, x: &Symbol, root: &Expr) -> Result<bool> {
    match divisor.substitute(x, root).and_then(|value| value.vanishes()) {
        Err(error) if error.fault() == Fault::DivisionByZero => Ok(true),
        answer => answer,
    }
}
