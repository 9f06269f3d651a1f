//! Linear operators with polynomial coefficients (Ore, "Theory of non-commutative polynomials").

use super::module::OreModule;
use crate::algebra::{Dense, Ring, Scalar, ScalarSum};
use crate::error::Result;
use crate::series::Series;

/// What an operator is a polynomial in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Takes `a(n)` to `a(n + 1)`.
    Shift,
    Derivative,
}

/// The sum of `coefficients[i](n) a(n + i)`, or of `coefficients[i](z)` times the i-th derivative.
#[derive(Clone, Debug, PartialEq)]
pub struct OreOperator {
    action: Action,
    coefficients: Dense<Dense<Scalar>>,
}

impl OreOperator {
    pub fn new(action: Action, coefficients: Vec<Dense<Scalar>>) -> Self {
        Self { action, coefficients: Dense::new(coefficients) }
    }

    /// With constant coefficients.
    pub fn of_integers(action: Action, coefficients: &[i64]) -> Self {
        Self::new(action, coefficients.iter().map(|&n| Dense::int(n)).collect())
    }

    pub fn action(&self) -> Action {
        self.action
    }

    pub fn coefficients(&self) -> &[Dense<Scalar>] {
        self.coefficients.coefficients()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_zero()
    }

    pub fn order(&self) -> usize {
        self.coefficients.degree()
    }

    /// The highest degree of a coefficient.
    pub fn degree(&self) -> usize {
        self.coefficients().iter().map(Dense::degree).max().unwrap_or(0)
    }

    pub fn leading(&self) -> Dense<Scalar> {
        self.coefficients.leading()
    }

    /// The coefficients, if they have only integers in them, as a [primitive](Self::primitive) operator
    /// without parameters has.
    pub fn to_integers(&self) -> Option<Vec<Dense>> {
        self.coefficients().iter().map(Dense::to_integers).collect()
    }

    /// Changes each coefficient, given with its place.
    pub fn map(&self, change: impl Fn(usize, &Dense<Scalar>) -> Result<Dense<Scalar>>) -> Result<Self> {
        let changed = self.coefficients().iter().enumerate().map(|(place, coefficient)| change(place, coefficient));
        Ok(Self::new(self.action, changed.collect::<Result<_>>()?))
    }

    /// With `x + offset` for the variable of the coefficients.
    pub fn translated(&self, offset: &Scalar) -> Result<Self> {
        self.map(|_, coefficient| coefficient.shifted(offset))
    }

    /// Adds `factor*other`.
    pub fn plus(self, factor: &Dense<Scalar>, other: &Self) -> Result<Self> {
        Ok(Self { action: self.action, coefficients: self.coefficients.plus(factor, &other.coefficients)? })
    }

    /// This, and then one shift or derivative.
    pub fn raised(&self) -> Result<Self> {
        let moved = |operator: &Self| Self::new(self.action, [&[Dense::ZERO], operator.coefficients()].concat());
        match self.action {
            Action::Shift => Ok(moved(&self.translated(&Scalar::ONE)?)),
            Action::Derivative => moved(self).plus(&Dense::one(), &self.map(|_, c| c.derivative())?),
        }
    }

    /// The operator that applies `first`, and then this.
    pub fn after(&self, first: &Self) -> Result<Self> {
        let (mut product, mut raised) = (Self::new(self.action, Vec::new()), first.clone());
        for coefficient in self.coefficients() {
            (product, raised) = (product.plus(coefficient, &raised)?, raised.raised()?);
        }
        Ok(product)
    }

    /// Without fractions, hidden zeros and common factors; and the polynomial that it was divided by. A
    /// recurrence need not hold at the roots of that.
    pub fn primitive(&self) -> Result<(Self, Dense<Scalar>)> {
        let (coefficients, common) = Dense::coprime(self.map(|_, c| c.without_hidden_zeros())?.coefficients())?;
        Ok((Self::new(self.action, coefficients), common))
    }

    /// The least operator that takes to zero the sum of any solutions of the two: their least common left
    /// multiple. Like the next two, for shifts it holds from where both do and neither leads with zero any more.
    pub fn of_sum(&self, other: &Self) -> Result<Self> {
        if self == other {
            return Ok(self.clone());
        }
        let (left, right) = (OreModule::of(self)?, OreModule::of(other)?);
        left.direct_sum(&right)?.annihilator(left.first().beside(&right.first())?)
    }

    /// The same for their product.
    pub fn of_product(&self, other: &Self) -> Result<Self> {
        let module = OreModule::of(self)?.tensor(&OreModule::of(other)?)?;
        module.annihilator(module.first())
    }

    /// The same for what `applied` makes of a solution.
    pub fn of_image(&self, applied: &Self) -> Result<Self> {
        let module = OreModule::of(self)?;
        module.annihilator(module.apply(applied, module.first())?)
    }

    /// For shifts: the value at `n`, from the terms from `n` on. Terms that are not given count as zero.
    pub fn at<'a>(&self, n: i64, terms: impl IntoIterator<Item = &'a Scalar>) -> Result<Scalar> {
        let mut sum = ScalarSum::default();
        for (coefficient, term) in self.coefficients().iter().zip(terms).filter(|(_, term)| !term.is_zero()) {
            sum.add_product(&coefficient.at(&n.into())?, term);
        }
        sum.finish()
    }

    /// For derivatives: what this makes of a series.
    pub fn apply(&self, series: &Series) -> Result<Series> {
        let (mut terms, mut derivative) = (Vec::new(), series.clone());
        for coefficient in self.coefficients() {
            terms.push(derivative.mul(&Series::polynomial(coefficient.to_sparse()?))?);
            derivative = derivative.derivative()?;
        }
        Series::sum(&terms)
    }
}
