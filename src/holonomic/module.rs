//! Spaces of finite dimension over the rational functions, on which a shift or a derivative acts. Every closure
//! property is a linear dependency in one (Stanley, "Differentiably finite power series").

use std::iter::successors;

use super::{Action, OreOperator};
use crate::algebra::{Dense, Elimination, Ring, Scalar};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::Number;

/// A vector of rational functions with one denominator.
#[derive(Clone)]
pub(super) struct Coordinates {
    pub numers: Vec<Dense<Scalar>>,
    pub denom: Dense<Scalar>,
}

impl Coordinates {
    /// In lowest terms.
    pub fn new(mut numers: Vec<Dense<Scalar>>, denom: Dense<Scalar>) -> Result<Self> {
        numers.push(denom);
        let mut numers = Dense::coprime(&numers)?.0;
        let denom = numers.pop().filter(|denom| !denom.is_zero()).ok_or_else(Error::division_by_zero)?;
        Ok(Self { numers, denom })
    }

    pub fn zero(size: usize) -> Self {
        Self { numers: vec![Dense::ZERO; size], denom: Dense::one() }
    }

    pub fn unit(size: usize, place: usize) -> Self {
        Self { numers: (0..size).map(|i| Dense::int((i == place).into())).collect(), denom: Dense::one() }
    }

    fn scaled(&self, factor: &Dense<Scalar>) -> Result<Vec<Dense<Scalar>>> {
        self.numers.iter().map(|numer| numer.mul(factor)).collect()
    }

    /// The coordinates of this, and then those of the other.
    pub fn beside(&self, other: &Self) -> Result<Self> {
        Self::new([self.scaled(&other.denom)?, other.scaled(&self.denom)?].concat(), self.denom.mul(&other.denom)?)
    }

    /// Adds `factor*other`.
    pub fn plus(&self, factor: &Dense<Scalar>, other: &Self) -> Result<Self> {
        let factor = factor.mul(&self.denom)?;
        let sums = self.numers.iter().zip(&other.numers).map(|(a, b)| Ring::dot([(a, &other.denom), (b, &factor)]));
        Self::new(sums.collect::<Result<_>>()?, self.denom.mul(&other.denom)?)
    }
}

/// The coprime polynomials that combine the fewest first vectors to zero. There are enough vectors for that.
pub(super) fn first_relation(vectors: impl Iterator<Item = Result<Coordinates>>) -> Result<Vec<Dense<Scalar>>> {
    let (mut elimination, mut denoms) = (Elimination::default(), Vec::new());
    let (mut degree, mut words) = (0.0, 0.0_f64);
    for vector in vectors {
        let Coordinates { numers, denom } = vector?;
        // The minors have about the degrees and the lengths of all columns together.
        degree += numers.iter().map(Dense::degree).max().unwrap_or(0) as f64;
        let numbers = numers.iter().flat_map(Dense::coefficients).filter_map(Scalar::as_number);
        words += numbers.map(Number::bits).max().unwrap_or(0) as f64 / 64.0;
        let products = (denoms.len() * numers.len()) as f64 * degree * degree;
        budget::spend((products * (1.0 + words.powf(1.5) / 20.0) / 8.0) as u64)?;
        denoms.push(denom);
        if let Some(mut multiples) = elimination.add(numers)? {
            multiples.push(elimination.minor()?.negated()?);
            let multiples = Dense::coprime(&multiples)?.0;
            let relation = multiples.iter().zip(&denoms).map(|(multiple, denom)| multiple.mul(denom));
            return Ok(Dense::coprime(&relation.collect::<Result<Vec<_>>>()?)?.0);
        }
    }
    Err(Error::undecided("which equation this has"))
}

/// The action takes the i-th vector of the basis to `images[i]/denom`.
pub(super) struct OreModule {
    pub action: Action,
    pub images: Vec<Vec<Dense<Scalar>>>,
    pub denom: Dense<Scalar>,
}

impl OreModule {
    /// That of a solution, with its first shifts or derivatives for the basis.
    pub fn of(operator: &OreOperator) -> Result<Self> {
        let (order, denom) = (operator.order(), operator.leading());
        let image = |place: usize| match place < order {
            true => Coordinates::unit(order, place).scaled(&denom),
            false => operator.coefficients()[..order].iter().map(Ring::negated).collect(),
        };
        Ok(Self { action: operator.action(), images: (1..=order).map(image).collect::<Result<_>>()?, denom })
    }

    pub fn dimension(&self) -> usize {
        self.images.len()
    }

    /// The first vector of the basis.
    pub fn first(&self) -> Coordinates {
        Coordinates::unit(self.dimension(), 0)
    }

    fn with_entries(
        &self,
        size: usize,
        denom: Dense<Scalar>,
        entry: impl Fn(usize, usize) -> Result<Dense<Scalar>>,
    ) -> Result<Self> {
        let entries = (0..size * size).map(|place| entry(place / size, place % size)).collect::<Result<_>>()?;
        let Coordinates { numers, denom } = Coordinates::new(entries, denom)?;
        Ok(Self { action: self.action, images: numers.chunks(size.max(1)).map(<[_]>::to_vec).collect(), denom })
    }

    pub fn direct_sum(&self, other: &Self) -> Result<Self> {
        let own = self.dimension();
        self.with_entries(own + other.dimension(), self.denom.mul(&other.denom)?, |i, j| match (i < own, j < own) {
            (true, true) => self.images[i][j].mul(&other.denom),
            (false, false) => other.images[i - own][j - own].mul(&self.denom),
            _ => Ok(Dense::ZERO),
        })
    }

    /// Its basis is the products of the two, with that of the other running fastest.
    pub fn tensor(&self, other: &Self) -> Result<Self> {
        let inner = other.dimension();
        self.with_entries(self.dimension() * inner, self.denom.mul(&other.denom)?, |i, j| {
            let (left, right) = (&self.images[i / inner][j / inner], &other.images[i % inner][j % inner]);
            if self.action == Action::Shift {
                return left.mul(right);
            }
            let left = (i % inner == j % inner).then_some((left, &other.denom));
            Ring::dot(left.into_iter().chain((i / inner == j / inner).then_some((right, &self.denom))))
        })
    }

    /// The shift or the derivative of a vector.
    pub fn step(&self, vector: &Coordinates) -> Result<Coordinates> {
        let Coordinates { numers, denom } = vector;
        let moved =
            |numers: &[Dense<Scalar>], j: usize| Ring::dot(numers.iter().zip(self.images.iter().map(|i| &i[j])));
        let places = 0..self.dimension();
        if self.action == Action::Shift {
            let shifted = numers.iter().map(|numer| numer.shifted(&Scalar::ONE)).collect::<Result<Vec<_>>>()?;
            let numers = places.map(|j| moved(&shifted, j)).collect::<Result<_>>()?;
            return Coordinates::new(numers, denom.shifted(&Scalar::ONE)?.mul(&self.denom)?);
        }
        // The logarithmic derivative of the denominator is much shorter than the denominator.
        let rate = Coordinates::new(vec![denom.derivative()?], denom.clone())?;
        let (both, loss) = (rate.denom.mul(&self.denom)?, rate.numers[0].mul(&self.denom)?.negated()?);
        let entry = |j: usize| {
            Ring::dot([(&numers[j].derivative()?, &both), (&numers[j], &loss), (&moved(numers, j)?, &rate.denom)])
        };
        Coordinates::new(places.map(entry).collect::<Result<_>>()?, denom.mul(&both)?)
    }

    /// A vector, and its shifts or derivatives. Each is made only when it is asked for.
    pub fn orbit(&self, vector: Coordinates) -> impl Iterator<Item = Result<Coordinates>> {
        let mut last = vector;
        successors(Some(true), |_| Some(false)).map(move |is_first| {
            if !is_first {
                last = self.step(&last)?;
            }
            Ok(last.clone())
        })
    }

    pub fn apply(&self, operator: &OreOperator, vector: Coordinates) -> Result<Coordinates> {
        let zero = Coordinates::zero(self.dimension());
        let mut terms = operator.coefficients().iter().zip(self.orbit(vector));
        terms.try_fold(zero, |sum, (coefficient, vector)| sum.plus(coefficient, &vector?))
    }

    /// The least operator that takes the vector to zero.
    pub fn annihilator(&self, vector: Coordinates) -> Result<OreOperator> {
        Ok(OreOperator::new(self.action, first_relation(self.orbit(vector))?))
    }
}
