//! How a series is made, as a graph that may have cycles.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Dense, Scalar, Sparse};
use crate::budget;
use crate::error::{Attempt, Result};
use crate::holonomic::{Action, Ode, OreOperator, Recurrence};
use crate::series::{Homomorphism, Series, Shape};

/// What lies beyond so many series is not looked into.
const MOST_VERTICES: usize = 1000;

/// How a series is made from those at other places of the graph.
#[derive(Clone)]
pub enum Making {
    Ratio(Sparse, Sparse),
    /// A polynomial, plus distinct series with a polynomial factor each.
    Sum(Sparse, Vec<(Sparse, usize)>),
    Product(usize, usize),
    Quotient(usize, usize),
    /// It makes this other series zero.
    Root(usize),
    Derivative(usize),
    Integral(usize),
    /// It starts with 1, and has this logarithmic derivative.
    Exponential(usize),
    Hadamard(usize, usize),
    /// The outer series and the inner.
    Composition(usize, usize),
    Reversion(usize),
    /// With `z^stride` for its variable, it is the other series.
    Unstretched(usize, usize),
    Substituted(usize, Homomorphism),
    Solution(OreOperator),
    /// What kind of series it is, for a message.
    Opaque(&'static str),
}

impl Making {
    pub fn inputs(&self) -> Vec<usize> {
        match *self {
            Self::Sum(_, ref terms) => terms.iter().map(|&(_, input)| input).collect(),
            Self::Product(a, b) | Self::Quotient(a, b) | Self::Hadamard(a, b) | Self::Composition(a, b) => vec![a, b],
            Self::Root(a) | Self::Derivative(a) | Self::Integral(a) | Self::Exponential(a) => vec![a],
            Self::Reversion(a) | Self::Unstretched(a, _) | Self::Substituted(a, _) => vec![a],
            Self::Ratio(..) | Self::Solution(_) | Self::Opaque(_) => Vec::new(),
        }
    }

    fn same(input: usize) -> Self {
        Self::Sum(Sparse::default(), vec![(Sparse::one(), input)])
    }
}

/// The series that it is made for has the place 0.
#[derive(Default)]
pub struct SeriesGraph {
    pub series: Vec<Series>,
    pub makings: Vec<Making>,
    places: FxHashMap<*const (), usize>,
}

impl SeriesGraph {
    pub fn of(series: &Series) -> Result<Self> {
        let mut graph = Self::default();
        graph.place(series).map(|_| graph)
    }

    /// The places that one is made from, in any number of steps. It is among them if it is on a cycle.
    pub fn sources(&self, place: usize) -> FxHashSet<usize> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![place]);
        while let Some(next) = pending.pop() {
            pending.extend(self.makings[next].inputs().into_iter().filter(|&input| found.insert(input)));
        }
        found
    }

    pub fn is_on_cycle(&self, place: usize) -> bool {
        self.sources(place).contains(&place)
    }

    fn place(&mut self, series: &Series) -> Result<usize> {
        let place = *self.places.entry(series.address()).or_insert(self.series.len());
        if place == self.series.len() {
            self.series.push(series.clone());
            self.makings.push(Making::Opaque("a series that is made in so many steps"));
            if place < MOST_VERTICES {
                self.makings[place] = budget::deeper(|| self.making(series))?;
            }
        }
        Ok(place)
    }

    fn making(&mut self, series: &Series) -> Result<Making> {
        let polynomial = |terms: Sparse| Making::Ratio(terms, Sparse::one());
        let making = match series.as_ratio() {
            Some(ratio) => Making::Ratio(ratio.numer.clone(), ratio.denom.clone()),
            None if let Some(zero) = series.constraint() => Making::Root(self.place(&zero)?),
            None => match series.settled_shape()? {
                Some(Shape::Constant) => polynomial(Sparse::monomial(series.coefficient(0)?, 0)),
                Some(Shape::Sum(polynomial, terms)) => self.sum(polynomial, &terms)?,
                Some(Shape::Product(a, b)) => self.product(&a, &b)?,
                Some(Shape::Quotient(a, b)) => Making::Quotient(self.place(&a)?, self.place(&b)?),
                Some(Shape::Defined(body) | Shape::Same(body)) => Making::same(self.place(&body)?),
                Some(Shape::Derivative(a)) => Making::Derivative(self.place(&a)?),
                Some(Shape::Integral(a)) => Making::Integral(self.place(&a)?),
                Some(Shape::Exponential(rate)) => Making::Exponential(self.place(&rate)?),
                Some(Shape::Hadamard(a, b)) => Making::Hadamard(self.place(&a)?, self.place(&b)?),
                Some(Shape::Dilated(a, factor)) => self.composition(&a, &Series::monomial(factor, 1)?)?,
                Some(Shape::Stretched(a, stride)) => self.composition(&a, &Series::monomial(Scalar::ONE, stride)?)?,
                Some(Shape::Composition(outer, inner)) => self.composition(&outer, &inner)?,
                Some(Shape::Substituted(a, change)) => Making::Substituted(self.place(&a)?, change),
                Some(Shape::Reversion(a)) => Making::Reversion(self.place(&a)?),
                Some(Shape::Unstretched(a, stride)) => Making::Unstretched(self.place(&a)?, stride as usize),
                Some(Shape::Hypergeometric(upper, lower)) => Making::Solution(hypergeometric(&upper, &lower)?),
                _ if let Some(recurrence) = Recurrence::of_series(series)? => {
                    Making::Solution(Ode::of_recurrence(&recurrence)?.operator().clone())
                }
                Some(Shape::Generated(source)) => {
                    self.restated(source.restated(), "a series whose coefficients have no known recurrence")?
                }
                Some(Shape::Endless(terms)) => self.restated(terms.restated(), "this infinite sum")?,
                Some(Shape::Euler(_)) => Making::Opaque("an infinite product"),
                Some(Shape::Iteration) => Making::Opaque("an iterate"),
                Some(Shape::Residues(_)) => Making::Opaque("a series modulo an integer"),
                None => Making::Opaque("a series of this kind"),
            },
        };
        Ok(if has_floats(&making) { Making::Opaque("a series with floats") } else { making })
    }

    fn restated(&mut self, restated: Result<Option<Series>>, kind: &'static str) -> Result<Making> {
        restated.attempt()?.flatten().map_or(Ok(Making::Opaque(kind)), |same| self.place(&same).map(Making::same))
    }

    fn composition(&mut self, outer: &Series, inner: &Series) -> Result<Making> {
        Ok(Making::Composition(self.place(outer)?, self.place(inner)?))
    }

    fn sum(&mut self, polynomial: Sparse, terms: &[(Sparse, Series)]) -> Result<Making> {
        let mut gathered: Vec<(Sparse, usize)> = Vec::new();
        for (monomial, term) in terms {
            let place = self.place(term)?;
            match gathered.iter_mut().find(|(_, other)| *other == place) {
                Some((factor, _)) => *factor = factor.add(monomial)?,
                None => gathered.push((monomial.clone(), place)),
            }
        }
        Ok(Making::Sum(polynomial, gathered))
    }

    fn product(&mut self, left: &Series, right: &Series) -> Result<Making> {
        let (left, right) = (self.place(left)?, self.place(right)?);
        let scaled = |factor: usize, other: usize| match &self.makings[factor] {
            Making::Ratio(numer, denom) if *denom == Sparse::one() => {
                Some(Making::Sum(Sparse::default(), vec![(numer.clone(), other)]))
            }
            _ => None,
        };
        Ok(scaled(left, right).or_else(|| scaled(right, left)).unwrap_or(Making::Product(left, right)))
    }
}

pub fn has_floats(making: &Making) -> bool {
    let is_rounded = |part: &Sparse| part.terms().iter().any(|(_, coefficient)| coefficient.has_floats());
    match making {
        Making::Ratio(numer, denom) => is_rounded(numer) || is_rounded(denom),
        Making::Sum(polynomial, terms) => is_rounded(polynomial) || terms.iter().any(|(factor, _)| is_rounded(factor)),
        Making::Solution(operator) => {
            operator.coefficients().iter().flat_map(Dense::coefficients).any(Scalar::has_floats)
        }
        _ => false,
    }
}

/// The recurrence of the coefficients holds at all integers, since it leads with a factor n + 1.
fn hypergeometric(upper: &[Scalar], lower: &[Scalar]) -> Result<OreOperator> {
    let product = |first: Dense<Scalar>, parameters: &[Scalar]| {
        parameters
            .iter()
            .try_fold(first, |product, parameter| product.mul(&Dense::linear(Scalar::ONE, parameter.clone())))
    };
    let coefficients =
        vec![product(Dense::constant((-1).into()), upper)?, product(Dense::linear(Scalar::ONE, Scalar::ONE), lower)?];
    OreOperator::new(Action::Shift, coefficients).on_generating_functions()
}
