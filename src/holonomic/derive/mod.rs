//! The equation of a series, from the way that the series is made (Salvy and Zimmermann, "Gfun").

mod algebraic;
mod graph;
mod linear;
mod termwise;
mod tower;

use rustc_hash::FxHashMap;

use super::curve::FunctionField;
use super::{Action, Ode, OreOperator, Recurrence};
use crate::algebra::{Dense, Ring, Scalar, Sparse};
use crate::budget;
use crate::error::{Attempt, Error, Result};
use crate::series::Series;
use algebraic::Aspect;
use graph::{Making, SeriesGraph, has_floats};
use tower::Tower;

/// The steps that a search for an equation may take: a few seconds.
pub const EFFORT: u64 = 40_000_000;
/// Up to this degree of its equation, and its own in z, an algebraic series is not taken apart.
const SMALL_CURVE: (u32, u32) = (8, 50);
/// No polynomial with a longer span of exponents goes into an operator.
const LONGEST_SPAN: i64 = 5000;

struct Derivation {
    graph: SeriesGraph,
    tower: Tower,
    /// `None` for what is not known to be algebraic.
    values: FxHashMap<(Aspect, usize), Option<Scalar>>,
    /// With whether a lower order has been looked for.
    operators: FxHashMap<usize, (OreOperator, bool)>,
}

fn no_equation(kind: &str) -> Error {
    Error::undecided(format_args!("whether this series is holonomic: Ser knows no linear equation for {kind}"))
        .with_hint("`guess` looks for an equation that fits its first terms, and `coeff` reads them all the same")
}

/// Runs a search for an equation, which ends as undecided if it takes more steps.
pub fn with_effort<T>(steps: u64, search: impl FnOnce() -> Result<T>) -> Result<T> {
    budget::within(steps, search)?.ok_or_else(|| {
        Error::undecided("which equation this has: it is too large to find in good time")
            .with_hint("try numbers for its parameters, or its parts one by one; `guess` needs only its first terms")
    })
}

impl Ode {
    /// A proved equation of a series, of whatever order it comes.
    pub fn derive(series: &Series) -> Result<Self> {
        Self::new(&Derivation::of(series)?.operator(0)?, series.clone())
    }
}

impl Recurrence {
    /// A proved recurrence for the coefficients of a series from 0 on, with constant coefficients for a rational function.
    pub fn derive(series: &Series) -> Result<Self> {
        Self::derive_within(series, usize::MAX)
    }

    /// The same, unless it would take more initial values from the series.
    pub(super) fn derive_within(series: &Series, most_initial: usize) -> Result<Self> {
        if let Some(known) = Self::of_series(series)? {
            return Ok(known);
        }
        let mut derivation = Derivation::of(series)?;
        if let Some(known) = derivation.by_terms(0)? {
            return Ok(known);
        }
        if let Some(value) = derivation.algebraic(Aspect::Itself, 0).attempt()?
            && derivation.tower.size(&value).0 == 1
            && let Some(curve) = derivation.tower.curve(&value).attempt()?
            && let [numer, denom] = curve.coefficients()
        {
            let reversed = denom.coefficients().iter().rev().cloned().map(Dense::constant).collect();
            let from = (numer.degree() + 1).saturating_sub(denom.degree());
            return Self::new(&OreOperator::new(Action::Shift, reversed), from, |n| {
                series.coefficients(0, n as i64 - 1)
            });
        }
        let ode = Ode::new(&derivation.operator(0)?, series.clone())?;
        if ode.determined_from()? > most_initial {
            Err(Error::too_large("the number of initial values"))
        } else {
            ode.recurrence()
        }
    }
}

/// The coefficients of a polynomial that is zero at the series, if that is proved to be algebraic.
pub fn curve_of(series: &Series) -> Result<Vec<Dense<Scalar>>> {
    let mut derivation = Derivation::of(series)?;
    let value = derivation.algebraic(Aspect::Itself, 0)?;
    Ok(derivation.tower.curve(&value)?.coefficients().to_vec())
}

impl Derivation {
    fn of(series: &Series) -> Result<Self> {
        if series.is_truncated() {
            return Err(no_equation("a series with an O() term"));
        } else if series.modulus().is_some() {
            return Err(no_equation("a series modulo an integer"));
        }
        // What is no series at all says so here.
        series.vanishes_below(2)?;
        let (tower, values, operators) = Default::default();
        Ok(Self { graph: SeriesGraph::of(series)?, tower, values, operators })
    }

    fn operator(&mut self, place: usize) -> Result<OreOperator> {
        if !self.operators.contains_key(&place) {
            let operator = budget::deeper(|| self.find(place))?.primitive()?.0;
            self.operators.insert(place, (operator, false));
        }
        Ok(self.operators[&place].0.clone())
    }

    /// For an operand of a step that multiplies orders.
    fn least_operator(&mut self, place: usize) -> Result<OreOperator> {
        let operator = self.operator(place)?;
        if !self.operators[&place].1 {
            let least = Ode::new(&operator, self.graph.series[place].clone())?.least()?;
            self.operators.insert(place, (least.operator().clone(), true));
        }
        self.operator(place)
    }

    fn field(&mut self, aspect: Aspect, place: usize) -> Result<Option<FunctionField>> {
        self.algebraic(aspect, place).and_then(|value| FunctionField::new(self.tower.curve(&value)?)).attempt()
    }

    fn is_small(&mut self, aspect: Aspect, place: usize) -> Result<bool> {
        let size = self.algebraic(aspect, place).attempt()?.map(|value| self.tower.size(&value));
        Ok(size.is_some_and(|(degree, in_z)| degree <= SMALL_CURVE.0 && in_z <= SMALL_CURVE.1))
    }

    fn find(&mut self, place: usize) -> Result<OreOperator> {
        let is_direct = matches!(self.graph.makings[place], Making::Ratio(..) | Making::Exponential(_));
        if !is_direct
            && self.is_small(Aspect::Itself, place)?
            && let Some(field) = self.field(Aspect::Itself, place)?
        {
            return field.of_root();
        }
        let by_parts = if self.graph.is_on_cycle(place) { self.of_linear_system(place) } else { self.of_parts(place) };
        match by_parts {
            Err(error) if !error.ends_the_run() => self.field(Aspect::Itself, place)?.ok_or(error)?.of_root(),
            found => found,
        }
    }

    fn of_parts(&mut self, place: usize) -> Result<OreOperator> {
        let derivative = OreOperator::of_integers(Action::Derivative, &[0, 1]);
        match self.graph.makings[place].clone() {
            Making::Ratio(numer, denom) => of_ratio(&numer, &denom),
            Making::Solution(operator) => Ok(operator),
            Making::Sum(polynomial, terms) => {
                let mut operator = of_ratio(&polynomial, &Sparse::one())?;
                for (factor, input) in terms {
                    operator =
                        operator.of_sum(&self.operator(input)?.of_product(&of_ratio(&factor, &Sparse::one())?)?)?;
                }
                Ok(operator)
            }
            Making::Product(a, b) => self.least_operator(a)?.of_product(&self.least_operator(b)?),
            Making::Quotient(a, b) => self.of_reciprocal(b)?.of_product(&self.least_operator(a)?),
            Making::Derivative(input) => self.operator(input)?.of_image(&derivative),
            Making::Integral(input) => self.operator(input)?.after(&derivative),
            Making::Exponential(rate) => match self.field(Aspect::Itself, rate)? {
                Some(field) => field.of_exponential(),
                None => Err(no_equation("an exponential or a power of a series that is not algebraic")),
            },
            Making::Composition(outer, inner) => match self.field(Aspect::Itself, inner)? {
                Some(field) => field.of_composition(&self.least_operator(outer)?),
                None => Err(no_equation("a function of a series that is not algebraic")),
            },
            Making::Hadamard(..) => self.recurrence(place).and_then(|product| self.of_coefficients(&product, place)),
            Making::Unstretched(input, stride) => {
                let whole = self.recurrence(input)?;
                for offset in 1..stride {
                    if let Some(index) = whole.section(stride, offset)?.first_nonzero()? {
                        // This fails, and names the fractional power.
                        self.graph.series[place].coefficients(0, index as i64)?;
                    }
                }
                self.of_coefficients(&whole.section(stride, 0)?, place)
            }
            Making::Substituted(input, change) => {
                let operator = self.operator(input)?.map(|_, c| c.try_map(&*change)?.without_hidden_zeros())?;
                let is_lost = operator.is_zero() || has_floats(&Making::Solution(operator.clone()));
                if is_lost { Err(no_equation("a series with these values for its parameters")) } else { Ok(operator) }
            }
            Making::Reversion(_) | Making::Root(_) => Err(no_equation("the inverse of a series that is not algebraic")),
            Making::Opaque(kind) => Err(no_equation(kind)),
        }
    }

    fn of_coefficients(&self, recurrence: &Recurrence, place: usize) -> Result<OreOperator> {
        Ok(Ode::of_coefficients(&recurrence.least()?, self.graph.series[place].clone())?.operator().clone())
    }

    /// The reciprocal of a holonomic series is one only if its logarithmic derivative is algebraic (Harris and
    /// Sibuya, "The reciprocals of solutions of linear ordinary differential equations").
    fn of_reciprocal(&mut self, place: usize) -> Result<OreOperator> {
        if let Some(rate) = self.algebraic(Aspect::Rate, place).attempt()? {
            return FunctionField::new(self.tower.curve(&rate.neg()?)?)?.of_exponential();
        }
        match self.least_operator(place)?.coefficients() {
            [rate, leading] => Ok(OreOperator::new(Action::Derivative, vec![rate.negated()?, leading.clone()])),
            _ => Err(no_equation("a quotient by a series that is neither algebraic nor an exponential")),
        }
    }
}

/// A long polynomial with few terms has a shorter operator of a higher order.
fn of_ratio(numer: &Sparse, denom: &Sparse) -> Result<OreOperator> {
    let span = |part: &Sparse| part.degree().unwrap_or(0) - part.order().unwrap_or(0);
    if span(numer) > 50 && numer.terms().len() <= 4 {
        let mut terms = numer.terms().iter().map(|(power, _)| of_ratio(&Sparse::monomial(Scalar::ONE, *power), denom));
        return terms.try_fold(OreOperator::of_integers(Action::Derivative, &[1]), |sum, term| sum.of_sum(&term?));
    } else if span(numer) + span(denom) > LONGEST_SPAN {
        return Err(no_equation("a polynomial of so high a degree"));
    }
    OreOperator::of_ratio(numer, denom)
}
