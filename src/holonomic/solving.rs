//! The hypergeometric solutions of a recurrence (Petkovšek, "Hypergeometric solutions of linear recurrences with
//! polynomial coefficients"). Factors that are a whole step apart are tried together, and the growth at infinity rules
//! out most choices, as in van Hoeij, "Finite singularities and hypergeometric solutions of linear recurrence equations".

use super::OreOperator;
use super::valuations::{ShiftClass, distance};
use crate::algebra::{Dense, Echelon, Polynomial, RationalFunction, Ring, Scalar, Var};
use crate::budget;
use crate::error::Result;
use crate::number::Number;

const MOST_CHOICES: usize = 20_000;
const HIGHEST_DEGREE: i64 = 1100;

/// `rational(n)*base^n` times powers of Pochhammer symbols with n factors.
pub struct HypergeometricSolution {
    pub base: Scalar,
    /// The first factor and the power of each.
    pub rising: Vec<(Scalar, i32)>,
    pub rational: RationalFunction,
}

/// Gives one root of a monic irreducible polynomial of degree 2 or more, if it can compute with it.
pub type Adjoin<'a> = dyn FnMut(&Dense<Scalar>) -> Result<Option<Scalar>> + 'a;

/// Linear factors that are whole steps apart: the offset of one, and the powers that its Pochhammer symbol may have.
struct Choice {
    offset: Scalar,
    least: i32,
    most: i32,
}

impl OreOperator {
    /// A basis of the hypergeometric solutions for large n, without conjugates; and whether it is proved that no other exists.
    pub fn hypergeometric_solutions(
        &self,
        n: &Var,
        adjoin: &mut Adjoin,
    ) -> Result<(Vec<HypergeometricSolution>, bool)> {
        let x = Scalar::from(Polynomial::var(n));
        let mut functions =
            self.coefficients().iter().map(|c| RationalFunction::of(&c.at(&x)?)).collect::<Result<Vec<_>>>()?;
        for end in [0, self.order()] {
            functions[end] = functions[end].clone().factored()?;
        }
        let (choices, mut is_complete) = choices(&functions[0], &functions[self.order()], n)?;
        is_complete &= !functions.iter().any(|function| function.rest().has_roots());
        let mut selections = vec![(Vec::new(), 0, Scalar::ZERO)];
        for Choice { offset, least, most } in &choices {
            if selections.len() * (most - least + 1) as usize > MOST_CHOICES {
                return Ok((Vec::new(), false));
            }
            let mut longer = Vec::new();
            for (rising, slope, drift) in &selections {
                for power in *least..=*most {
                    let rising = rising.iter().cloned().chain((power != 0).then(|| (offset.clone(), power))).collect();
                    longer.push((rising, slope + power, drift.add(&offset.mul(&i64::from(power).into())?)?));
                }
            }
            selections = longer;
        }
        let mut solutions = Vec::new();
        for slope in -(self.degree() as i32)..=self.degree() as i32 {
            for polynomial in self.characteristic_factors(slope)? {
                let base = if polynomial.degree() == 1 {
                    Some(polynomial.coefficient(0).neg()?)
                } else {
                    adjoin(&polynomial)?
                };
                is_complete &= base.is_some();
                let Some(base) = base else { continue };
                let indicial = self.indicial(slope, &base)?;
                for (rising, _, drift) in selections.iter().filter(|(_, own, _)| *own == slope) {
                    budget::check()?;
                    let degrees = indicial.shifted(drift)?.rational_roots()?;
                    let Some(degree) = degrees.iter().rfind(|degree| degree.is_integer()) else { continue };
                    let ratio = ratio(&base, rising, n)?;
                    let found = rational_solutions(&functions, &ratio, degree.to_f64() as i64, n)?;
                    is_complete &= found.is_some();
                    let solution =
                        |rational| HypergeometricSolution { base: base.clone(), rising: rising.clone(), rational };
                    solutions.extend(found.into_iter().flatten().map(solution));
                }
            }
        }
        Ok((solutions, is_complete))
    }

    /// The monic irreducible polynomials for the c of the solutions whose ratio is like `c*n^slope`.
    fn characteristic_factors(&self, slope: i32) -> Result<Vec<Dense<Scalar>>> {
        let terms = || self.coefficients().iter().enumerate().filter(|(_, c)| !c.is_zero());
        let height = |(place, c): &(usize, &Dense<Scalar>)| c.degree() as i64 + *place as i64 * i64::from(slope);
        let top = terms().map(|term| height(&term)).max();
        let edge = terms().filter(|term| Some(height(term)) == top).map(|(place, c)| (place, c.leading()));
        let (edge, c) = (Dense::from_terms(edge)?, Var::new((), None, None));
        let edge = Dense::new(edge.coefficients()[edge.order()..].to_vec()).at(&Polynomial::var(&c).into())?;
        let factors = edge.to_fraction().numer.factors()?;
        factors.iter().filter(|(f, _)| f.has_var(&c)).map(|(factor, _)| factor.over_fractions(&c)?.monic()).collect()
    }

    /// Its roots are the e of the solutions that are like `n^e` times a term with the ratio `base*n^slope`.
    fn indicial(&self, slope: i32, base: &Scalar) -> Result<Dense<Scalar>> {
        let mut twisted = Vec::new();
        for (place, coefficient) in self.coefficients().iter().enumerate() {
            let mut steps = if slope < 0 { place..self.order() } else { 0..place };
            let step = |at: usize| Dense::linear(Scalar::ONE, (at as i64).into()).pow(slope.unsigned_abs() as usize);
            let scaled = coefficient.scale(&base.powi(place as i64)?)?;
            twisted.push(steps.try_fold(scaled, |product, at| product.mul(&step(at)?))?);
        }
        // The shift is 1 plus the difference, which lowers a degree by one.
        let differences = Dense::new(twisted).shifted(&Dense::one())?;
        let height = |(place, c): &(usize, &Dense<Scalar>)| c.degree() as i64 - *place as i64;
        let top = differences.terms().map(|term| height(&term)).max();
        let mut indicial = Dense::ZERO;
        for (place, coefficient) in differences.terms().filter(|term| Some(height(term)) == top) {
            let mut factors = (0..place as i64).map(|at| Dense::linear(Scalar::ONE, (-at).into()));
            indicial = indicial.plus(&coefficient.leading(), &factors.try_fold(Dense::one(), |p, f| p.mul(&f))?)?;
        }
        Ok(indicial)
    }
}

/// The ratio has the factors of `lowest` above and those of `leading` below. Also tells whether all are linear.
fn choices(lowest: &RationalFunction, leading: &RationalFunction, n: &Var) -> Result<(Vec<Choice>, bool)> {
    let (mut classes, mut are_linear) = (Vec::<(&Polynomial, Choice)>::new(), true);
    for (side, is_above) in [(lowest, true), (leading, false)] {
        for (factor, power) in side.powers().iter().filter(|(factor, _)| factor.has_var(n)) {
            if factor.degree_in(n) > 1 {
                are_linear = false;
                continue;
            }
            let mut place = 0;
            while place < classes.len() && distance(classes[place].0, factor, n)?.is_none() {
                place += 1;
            }
            if place == classes.len() {
                let offset = reduced_offset(&factor.over_fractions(n)?.monic()?.coefficient(0))?;
                classes.push((factor, Choice { offset, least: 0, most: 0 }));
            }
            let choice = &mut classes[place].1;
            if is_above { choice.most += power } else { choice.least -= power }
        }
    }
    Ok((classes.into_iter().map(|(_, choice)| choice).collect(), are_linear))
}

/// A number is brought above 0 and up to 1, so that its Pochhammer symbol is never zero.
fn reduced_offset(offset: &Scalar) -> Result<Scalar> {
    offset.as_number().map_or(Ok(offset.clone()), |number| offset.sub(&(&number.ceil() - &Number::ONE).into()))
}

fn ratio(base: &Scalar, rising: &[(Scalar, i32)], n: &Var) -> Result<RationalFunction> {
    rising.iter().try_fold(RationalFunction::of(base)?, |ratio, (offset, power)| {
        ratio.mul(&RationalFunction::of(&offset.add(&Polynomial::var(n).into())?)?.powi(*power)?)
    })
}

/// The rational functions up to a degree that make a solution of a term with this ratio. Nothing if that is too high.
fn rational_solutions(
    coefficients: &[RationalFunction],
    ratio: &RationalFunction,
    degree: i64,
    n: &Var,
) -> Result<Option<Vec<RationalFunction>>> {
    let (mut twisted, mut product, order) = (Vec::new(), RationalFunction::ONE, coefficients.len() as i64 - 1);
    for (place, coefficient) in (0..).zip(coefficients) {
        twisted.push(coefficient.mul(&product)?);
        product = product.mul(&ratio.shifted(n, place)?)?;
    }
    let mut powers = Vec::new();
    for class in ShiftClass::all(twisted.iter(), n, order)? {
        let power = |place: i64, i: i64| class.least(place, [&twisted[i as usize]]);
        let solved_for = |own: i64, place: i64, known: &dyn Fn(i64) -> i32| {
            let others = (0..=order).filter(|&i| i != own).map(|i| power(place + own, i) + known(place + own - i));
            others.min().unwrap_or(0) - power(place + own, own)
        };
        powers.extend(class.divisor(&|at, known| solved_for(0, at, known), &|at, known| solved_for(order, at, known))?);
    }
    let divisor = RationalFunction::of_powers(powers);
    let degree = degree.saturating_sub(divisor.degree_in(n));
    if degree > HIGHEST_DEGREE {
        return Ok(None);
    }
    let entries = (0..).zip(&twisted).map(|(place, entry)| entry.mul(&divisor.shifted(n, place)?));
    let (entries, _) = RationalFunction::cleared(&entries.collect::<Result<Vec<_>>>()?)?;
    let mut raised = entries.iter().map(|entry| entry.over_fractions(n)).collect::<Result<Vec<_>>>()?;
    let mut images = Vec::new();
    for _ in 0..=degree {
        images.push(raised.iter().try_fold(Dense::ZERO, Dense::add)?);
        for (place, entry) in (0..).zip(&mut raised) {
            *entry = entry.mul(&Dense::linear(Scalar::ONE, Scalar::int(place)))?;
        }
    }
    let height = images.iter().map(Dense::degree).max().unwrap_or(0);
    let rows: Vec<Vec<_>> = (0..=height).map(|row| images.iter().map(|it| it.coefficient(row)).collect()).collect();
    let (mut solutions, mut independent) = (Vec::new(), Vec::new());
    for (power, column) in Echelon::new(&rows)?.columns.into_iter().enumerate() {
        let Some(multiples) = column else {
            independent.push(power);
            continue;
        };
        let polynomial =
            Dense::from_terms(independent.iter().copied().zip(multiples).chain([(power, Scalar::int(-1))]))?;
        solutions.push(divisor.mul(&RationalFunction::of(&polynomial.at(&Polynomial::var(n).into())?)?)?);
    }
    Ok(Some(solutions))
}
