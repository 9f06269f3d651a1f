//! A series with a linear differential equation, and the way to and from the recurrence of its
//! coefficients (Salvy and Zimmermann, "Gfun").

use super::{Action, OreOperator, Recurrence};
use crate::algebra::{Dense, Ring, Scalar, Sparse};
use crate::budget;
use crate::error::Result;
use crate::series::Series;

/// A Laurent series at 0, and a primitive operator in derivatives that takes it to zero. The series
/// stands for the initial values, however many it takes.
#[derive(Clone)]
pub struct Ode {
    operator: OreOperator,
    series: Series,
}

impl Ode {
    /// The operator is not 0, and is known to take the series to zero.
    pub fn new(operator: &OreOperator, series: Series) -> Result<Self> {
        Ok(Self { operator: operator.primitive()?.0, series })
    }

    /// The same for an operator that takes the series to a Laurent polynomial.
    pub fn inhomogeneous(operator: &OreOperator, forcing: &Sparse, series: Series) -> Result<Self> {
        Self::new(&OreOperator::of_ratio(forcing, &Sparse::one())?.after(operator)?, series)
    }

    /// That of the generating function.
    pub fn of_recurrence(recurrence: &Recurrence) -> Result<Self> {
        Self::of_coefficients(recurrence, recurrence.series())
    }

    /// For a series whose coefficients from 0 on are the terms of the recurrence.
    pub fn of_coefficients(recurrence: &Recurrence, series: Series) -> Result<Self> {
        let (operator, order) = (recurrence.operator(), recurrence.order() as i64);
        let initial = (0..).zip(recurrence.initial().iter().cloned());
        let mut forcing = Vec::new();
        for (index, term) in series.terms_below(0)?.0.terms().iter().cloned().chain(initial) {
            for (n, coefficient) in (0..).map(|shift| index - shift).zip(operator.coefficients()) {
                if n < recurrence.holds_from() as i64 && !term.is_zero() {
                    forcing.push((n + order, coefficient.at(&n.into())?.mul(&term)?));
                }
            }
        }
        Self::inhomogeneous(&operator.on_generating_functions()?, &Sparse::collect(forcing)?, series)
    }

    pub fn operator(&self) -> &OreOperator {
        &self.operator
    }

    pub fn order(&self) -> usize {
        self.operator.order()
    }

    pub fn series(&self) -> &Series {
        &self.series
    }

    /// That of the coefficients from 0 on.
    pub fn recurrence(&self) -> Result<Recurrence> {
        Recurrence::new(&self.operator.on_coefficients()?, 0, |count| self.series.coefficients(0, count as i64 - 1))
    }

    /// It is zero at the exponent of the first term of any solution.
    pub fn indicial_polynomial(&self) -> Result<Dense<Scalar>> {
        let operator = self.operator.on_coefficients()?;
        Ok(Dense::coprime(&[operator.leading().shifted(&(-(operator.order() as i64)).into())?])?.1)
    }

    /// The exponents at which a Laurent series that solves the equation may start, in order.
    pub fn exponents(&self) -> Result<Vec<i64>> {
        let roots = self.indicial_polynomial()?.rational_roots()?.into_iter().filter(|root| root.is_integer());
        roots.map(|root| Sparse::exponent(root.numer().to_i64().unwrap_or(i64::MAX), 1, 0)).collect()
    }

    /// An index from which on each coefficient follows from those before it.
    pub fn determined_from(&self) -> Result<usize> {
        self.indicial_polynomial()?.past_whole_roots()
    }

    /// The exponent of the first term that is not zero; nothing for the series 0.
    pub fn first_nonzero(&self) -> Result<Option<i64>> {
        for exponent in self.exponents()? {
            if !super::coefficient(&self.series, exponent)?.vanishes()? {
                return Ok(Some(exponent));
            }
        }
        Ok(None)
    }

    /// What an operator in derivatives makes of the series.
    pub fn image(&self, applied: &OreOperator) -> Result<Self> {
        Self::new(&self.operator.of_image(applied)?, applied.apply(&self.series)?)
    }
}

impl OreOperator {
    /// The operator in derivatives of least order that takes `numer/denom` to zero.
    pub fn of_ratio(numer: &Sparse, denom: &Sparse) -> Result<Self> {
        let (product, rate) =
            (numer.mul(denom)?, numer.mul(&denom.derivative()?)?.sub(&numer.derivative()?.mul(denom)?)?);
        let Some(order) = product.order() else { return Ok(Self::of_integers(Action::Derivative, &[1])) };
        let parts = [rate, product].map(|part| Dense::of_sparse(&part.compact(order - 1, 1)));
        Ok(Self::new(Action::Derivative, parts.into_iter().collect::<Result<_>>()?).primitive()?.0)
    }

    /// From derivatives to shifts: an operator that takes the coefficients of any solution to zero, at every integer.
    pub fn on_coefficients(&self) -> Result<Self> {
        let terms =
            || (0..).zip(self.coefficients()).flat_map(|(k, p)| p.terms().map(move |(j, c)| (k, k - j as i64, c)));
        let lowest = terms().map(|(_, shift, _)| shift).min().unwrap_or(0);
        let mut coefficients = vec![Dense::ZERO; (self.order() as i64 - lowest + 1) as usize];
        for (order, shift, scale) in terms() {
            let place = shift - lowest;
            let mut factors = (0..order).map(|step| Dense::linear(Scalar::ONE, (place - step).into()));
            let falling = factors.try_fold(Dense::constant(scale.clone()), |product, factor| product.mul(&factor))?;
            coefficients[place as usize] = falling.add(&coefficients[place as usize])?;
        }
        Ok(Self::new(Action::Shift, coefficients))
    }

    /// From shifts to derivatives: the operator that gives the sum of this at n times `z^(n + order)`, over all integers.
    pub fn on_generating_functions(&self) -> Result<Self> {
        let mut terms = vec![Vec::new(); self.degree() + 1];
        for (shift, coefficient) in self.coefficients().iter().enumerate() {
            budget::check()?;
            // z^k times the k-th derivative multiplies a coefficient by a falling power of its index.
            let falling = coefficient.shifted(&Scalar::int(-(shift as i64)))?.in_newton_basis(0)?;
            falling.into_iter().enumerate().for_each(|(k, scale)| terms[k].push((k + self.order() - shift, scale)));
        }
        Ok(Self::new(Action::Derivative, terms.into_iter().map(Dense::from_terms).collect::<Result<_>>()?))
    }
}
