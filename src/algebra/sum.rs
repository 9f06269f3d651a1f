//! A sum of products of scalars, cancelled once, at the end.

use super::{Fraction, Polynomial, Scalar};
use crate::error::Result;
use crate::number::{Number, Sum};

#[derive(Default)]
pub struct ScalarSum {
    floats: Option<f64>,
    /// The first two exact products. Alone, they are cheaper to add directly, with small gcds.
    first: [Option<(Number, Number)>; 2],
    numbers: Option<Box<Sum>>,
    symbolic: Vec<(Scalar, Scalar)>,
}

impl ScalarSum {
    #[inline]
    pub fn add(&mut self, term: &Scalar) {
        self.add_product(term, &Scalar::ONE);
    }

    #[inline]
    pub fn add_product(&mut self, a: &Scalar, b: &Scalar) {
        match (a, b) {
            (Scalar::Number(Number::Small(0)), _) | (_, Scalar::Number(Number::Small(0))) => {}
            (Scalar::Number(a), Scalar::Number(b)) if a.is_float() || b.is_float() => {
                *self.floats.get_or_insert(0.0) += a.to_f64() * b.to_f64();
            }
            (Scalar::Number(a), Scalar::Number(b)) => match &mut self.first {
                [free @ None, _] | [_, free @ None] => *free = Some((a.clone(), b.clone())),
                _ => self.numbers.get_or_insert_default().add_product(a, b),
            },
            _ => self.symbolic.push((a.clone(), b.clone())),
        }
    }

    #[inline]
    pub fn finish(self) -> Result<Scalar> {
        match self.floats {
            Some(total) if self.first[0].is_none() && self.symbolic.is_empty() => {
                Number::finite(total).map(Scalar::Number)
            }
            _ => self.finish_mixed(),
        }
    }

    fn total_of_numbers(&mut self) -> Result<Number> {
        let product = |(a, b): &(Number, Number)| if b.is_one() { Ok(a.clone()) } else { a.checked_mul(b) };
        let exact = match (self.numbers.take(), &self.first) {
            (Some(mut sum), first) => {
                first.iter().flatten().for_each(|(a, b)| sum.add_product(a, b));
                sum.finish()?
            }
            (None, [Some(only), None]) => product(only)?,
            (None, [Some(left), Some(right)]) => product(left)?.checked_add(&product(right)?)?,
            (None, _) => Number::ZERO,
        };
        self.floats.map_or(Ok(exact.clone()), |floats| Number::finite(floats + exact.to_f64()))
    }

    fn finish_mixed(mut self) -> Result<Scalar> {
        let numbers = self.total_of_numbers()?;
        match self.symbolic.as_slice() {
            [] => return Ok(numbers.into()),
            [(a, b)] if numbers.is_zero() => return a.mul(b),
            _ => {}
        }
        if !numbers.is_float() && self.symbolic.iter().any(|(a, b)| a.is_worth_scaling() || b.is_worth_scaling()) {
            let constant = Scalar::from(numbers.clone());
            let pairs = self
                .symbolic
                .iter()
                .map(|(a, b)| [a, b])
                .chain((!constant.is_zero()).then_some([&constant, &Scalar::ONE]));
            if let Some(sum) = Scalar::scaled_dot(pairs)? {
                return Ok(sum);
            }
        }
        let factors: Vec<_> = self.symbolic.iter().map(|(a, b)| (a.to_fraction(), b.to_fraction())).collect();
        let mut by_denom: Vec<(Polynomial, Vec<_>)> = Vec::new();
        for (a, b) in &factors {
            let denom = a.denom.mul(&b.denom)?;
            match by_denom.iter_mut().find(|(known, _)| *known == denom) {
                Some((_, numers)) => numers.push((&a.numer, &b.numer)),
                None => by_denom.push((denom, vec![(&a.numer, &b.numer)])),
            }
        }
        let mut total = Fraction { numer: Polynomial::Constant(numbers), denom: Polynomial::ONE };
        for (denom, numers) in by_denom {
            let part = Fraction { numer: Polynomial::dot(&numers)?, denom };
            total = if total.numer.is_zero() { part } else { total.add_unreduced(&part)? };
        }
        Scalar::ratio(total.numer, total.denom)
    }
}
