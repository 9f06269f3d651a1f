//! Powers of polynomials.

use super::{Polynomial, Var};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::{Number, by_squaring};

/// The size of the largest power that is multiplied out.
const MOST_BITS: f64 = 3e10;

impl Polynomial {
    pub fn pow(&self, exponent: u64) -> Result<Self> {
        let is_plain = self.vars().iter().all(|var| var.root_degree().is_none())
            && !self.numbers().into_iter().any(Number::is_float);
        match self.main_var() {
            Some(var) if is_plain && exponent > 3 && self.numbers().len() > 1 => {
                self.allow_power(exponent as f64)?;
                let (order, unit) = self.without_lowest_power(var);
                let degree = u64::from(unit.leading_term(var).0);
                if degree <= 64 * unit.terms_in(var).count() as u64 {
                    let shift = Self::var(var).power_by_squaring(u64::from(order) * exponent)?;
                    budget::deeper(|| unit.power_by_recurrence(var, exponent))?.mul(&shift)
                } else {
                    self.power_by_squaring(exponent)
                }
            }
            _ => self.power_by_squaring(exponent),
        }
    }

    /// The number of terms is bounded both by the choices of terms and by the degrees.
    fn allow_power(&self, exponent: f64) -> Result<()> {
        let (terms, vars) = (self.numbers().len(), self.vars());
        let choices: f64 = (1..terms.min(200)).map(|k| (exponent + k as f64) / k as f64).product();
        let degree = |var| self.coefficients(var).last().map_or(0.0, |(degree, _)| f64::from(*degree));
        let monomials: f64 = vars.into_iter().map(|var| degree(var) * exponent + 1.0).product();
        let bits = choices.min(monomials) * (exponent * (terms as f64).log2() + 512.0);
        if bits > MOST_BITS { Err(Error::too_large("this power, multiplied out,")) } else { Ok(()) }
    }

    fn power_by_squaring(&self, exponent: u64) -> Result<Self> {
        by_squaring(self, exponent, Self::ONE, Self::mul)
    }

    /// J. C. P. Miller's recurrence, from `f y' = exponent f' y`. The constant term is not zero.
    fn power_by_recurrence(&self, var: &Var, exponent: u64) -> Result<Self> {
        let terms: Vec<_> = self.terms_in(var).map(|(n, coefficient)| (i64::from(n), coefficient)).collect();
        let ((_, constant), (degree, _)) = (terms[0], terms[terms.len() - 1]);
        let mut powers = vec![constant.pow(exponent)?];
        for n in 1..=degree * exponent as i64 {
            let reaching = terms[1..].iter().take_while(|&&(lag, _)| lag <= n);
            let weight = |&(lag, coefficient): &(i64, &Self)| {
                coefficient.scale(&Number::fraction((exponent as i64 + 1) * lag - n, n))
            };
            let weights = reaching.clone().map(weight).collect::<Result<Vec<_>>>()?;
            let pairs: Vec<_> = weights.iter().zip(reaching.map(|(lag, _)| &powers[(n - lag) as usize])).collect();
            powers.push(Self::dot(&pairs)?.divide(constant)?.unwrap_or(Self::ZERO));
        }
        Ok(Self::from_terms(var, (0..).zip(powers).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::super::gcd::tests::random;
    use super::*;

    #[test]
    fn the_recurrence_agrees_with_squaring() {
        let mut rng = fastrand::Rng::with_seed(8);
        let vars = [(); 2].map(|()| Var::new((), None, None));
        for exponent in (0..60).map(|round| round % 10) {
            let base = random(&mut rng, &vars);
            assert_eq!(base.pow(exponent).unwrap(), base.power_by_squaring(exponent).unwrap());
        }
    }
}
