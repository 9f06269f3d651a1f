//! Factors in several variables, lifted from those at a point of all but one (Wang and Rothschild,
//! "Factoring multivariate polynomials over the integers").

use std::collections::BTreeMap;

use super::recombine::next_subset;
use crate::algebra::{Dense, Divisible, Polynomial, Var};
use crate::budget;
use crate::error::Result;
use crate::number::Number;

/// The factors at so many points are counted, and the fewest are lifted.
const POINTS_TRIED: usize = 3;

/// A polynomial in the main variable for each total degree in the others, which are measured from the point.
type Graded = Vec<Dense<Polynomial>>;

impl Polynomial {
    /// The irreducible factors other than numbers, with their multiplicities. Their product is this over
    /// its [content](Self::content). Roots count as independent variables, and there must be no floats.
    pub fn factors(&self) -> Result<Vec<(Self, u32)>> {
        let vars = self.vars();
        if vars.iter().any(|var| var.root_degree().is_some()) {
            let plain: BTreeMap<_, _> = vars.into_iter().map(|var| (var, Var::new(var.clone(), None, None))).collect();
            let back = |var: &Var| Self::var(var.origin().unwrap_or(var));
            let factors = self.substitute(&|var| Self::var(&plain[var]))?.factors()?;
            return factors.iter().map(|(factor, count)| Ok((factor.substitute(&back)?, *count))).collect();
        }
        // The leading coefficient is forced on each factor, so it should be short.
        let cost = |var: &&Var| {
            self.coefficients(var).pop().map(|(degree, leading)| (degree > 1, leading.numbers().len(), degree))
        };
        let Some(x) = vars.iter().copied().min_by_key(cost) else { return Ok(Vec::new()) };
        let coefficients = self.coefficients(x);
        let (order, content) = (coefficients[0].0, self.content_in(x)?);
        let rest = self.over(&content.mul(&Self::var(x).pow(order.into())?)?)?.primitive()?;
        let mut factors = budget::deeper(|| content.factors())?;
        factors.extend((order > 0).then(|| (Self::var(x), order)));
        match coefficients[coefficients.len() - 1].0 - order {
            0 => {}
            1 => factors.push((rest, 1)),
            _ if rest.vars().len() == 1 => {
                let found = Dense::of_polynomial(&rest, x)?.factors()?;
                factors.extend(found.iter().map(|(factor, count)| (factor.to_polynomial(x), *count)));
            }
            _ => factors.extend(rest.lifted_factors(x)?),
        }
        Ok(factors)
    }

    /// The gcd of the coefficients of the powers of x, up to a number.
    fn content_in(&self, x: &Var) -> Result<Self> {
        let mut coefficients = self.coefficients(x);
        coefficients.sort_by_cached_key(|(_, coefficient)| coefficient.numbers().len());
        coefficients.iter().try_fold(Self::ZERO, |common, (_, coefficient)| {
            if !common.is_zero() && coefficient.divide(&common)?.is_some() {
                Ok(common)
            } else {
                common.gcd(coefficient)
            }
        })
    }

    /// Every factor has x.
    fn lifted_factors(&self, x: &Var) -> Result<Vec<(Self, u32)>> {
        let (mut rng, degree) = (fastrand::Rng::with_seed(0), self.in_powers_of(x)?.degree());
        let mut tried = Vec::new();
        for attempt in 1.. {
            let others = self.vars().into_iter().filter(|var| *var != x);
            let values = others.map(|var| (var.clone(), Self::Constant(rng.i64(-3 * attempt..=3 * attempt).into())));
            let point = Specialisation { x, values: values.collect() };
            let image = Dense::of_polynomial(&point.apply(self, |_, value| Ok(value.clone()))?, x)?;
            let factors = image.factors()?;
            if image.degree() == degree && factors.iter().all(|(_, count)| *count == 1) {
                if factors.len() == 1 {
                    return Ok(vec![(self.clone(), 1)]);
                }
                tried.push((point, factors.into_iter().map(|(factor, _)| factor).collect::<Vec<_>>()));
            } else if attempt == POINTS_TRIED as i64 && tried.is_empty() {
                let parts = self.square_free_parts(x)?;
                if parts.iter().any(|(_, count)| *count > 1) {
                    let of_part = |(part, count): &(Self, u32)| {
                        Ok(part.factors()?.into_iter().map(|(factor, _)| (factor, *count)).collect())
                    };
                    return Ok(parts.iter().map(of_part).collect::<Result<Vec<Vec<_>>>>()?.concat());
                }
            }
            if tried.len() == POINTS_TRIED {
                break;
            }
        }
        tried.sort_by_key(|(_, images)| images.len());
        let (point, images) = tried.swap_remove(0);
        Ok(point.recombine(self.clone(), images)?.into_iter().map(|factor| (factor, 1)).collect())
    }
}

/// Whole numbers for all variables but x.
struct Specialisation<'a> {
    x: &'a Var,
    values: BTreeMap<Var, Polynomial>,
}

impl Specialisation<'_> {
    /// Replaces each of those variables by `change` of it and its value.
    fn apply(
        &self,
        p: &Polynomial,
        change: impl Fn(&Polynomial, &Polynomial) -> Result<Polynomial>,
    ) -> Result<Polynomial> {
        let changed = self.values.iter().map(|(var, value)| Ok((var, change(&Polynomial::var(var), value)?)));
        let changed = changed.collect::<Result<BTreeMap<_, _>>>()?;
        p.substitute(&|var| changed.get(var).cloned().unwrap_or_else(|| Polynomial::var(var)))
    }

    fn graded(&self, polynomial: &Polynomial) -> Result<Graded> {
        let grade = Var::new((), None, None);
        let shifted = self.apply(polynomial, |y, value| y.mul(&Polynomial::var(&grade))?.add(value))?;
        shifted.in_powers_of(&grade)?.coefficients().iter().map(|part| part.in_powers_of(self.x)).collect()
    }

    /// At nearly every point, each image is that of a true factor.
    fn recombine(&self, mut rest: Polynomial, mut images: Vec<Dense>) -> Result<Vec<Polynomial>> {
        images.sort_by_key(Dense::degree);
        let (mut factors, mut subset) = (Vec::new(), vec![0]);
        while 2 * subset.len() <= images.len() {
            let image = subset.iter().try_fold(Dense::one(), |product, &index| product.mul(&images[index]))?;
            if let Some(factor) = self.lift(&rest, &image)?
                && let Some(cofactor) = rest.divide(&factor)?
            {
                factors.push(factor);
                rest = cofactor;
                subset.iter().rev().for_each(|&index| drop(images.remove(index)));
                subset = (0..subset.len()).collect();
            } else if !next_subset(&mut subset, images.len()) {
                subset = (0..=subset.len()).collect();
            }
        }
        factors.push(rest);
        Ok(factors)
    }

    /// The only candidate for a factor with this image. It and its cofactor are both given the leading
    /// coefficient of the whole, so their coefficients are integers, and a fraction shows a false start.
    fn lift(&self, polynomial: &Polynomial, image: &Dense) -> Result<Option<Polynomial>> {
        let leading = polynomial.in_powers_of(self.x)?.leading();
        let (product, leads) = (self.graded(&polynomial.mul(&leading)?)?, self.graded(&leading)?);
        let first = image.map(|c| Polynomial::Constant(c.clone().into())).monic()?.mul(&leads[0])?;
        let second = product[0].div_rem(&first)?.0;
        let inverse = second.inverse_modulo(&first)?;
        let (mut factor, mut cofactor): (Graded, Graded) = (vec![first.clone()], vec![second.clone()]);
        for (grade, part) in product.iter().enumerate().skip(1) {
            let lead = leads.get(grade).map_or(Polynomial::ZERO, Dense::leading);
            let top = Dense::from_terms([(first.degree(), lead)])?;
            let mut error = part.clone().sub(&top.mul(&second)?)?;
            for (a, b) in factor[1..].iter().zip(cofactor[1..].iter().rev()) {
                error = error.sub(&a.mul(b)?)?;
            }
            let lower = error.rem(&first)?.mul(&inverse)?.rem(&first)?;
            if !lower.coefficients().iter().flat_map(Polynomial::numbers).all(Number::is_integer) {
                return Ok(None);
            }
            cofactor.push(error.sub(&lower.mul(&second)?)?.div_rem(&first)?.0);
            factor.push(lower.add(&top)?);
        }
        let degree = |graded: &Graded| graded.iter().rposition(|part| !part.is_zero()).unwrap_or(0);
        if degree(&factor) + degree(&cofactor) != degree(&product) {
            return Ok(None);
        }
        let shifted = factor.iter().try_fold(Dense::ZERO, Dense::add)?.at(&Polynomial::var(self.x))?;
        let factor = self.apply(&shifted, Polynomial::sub)?;
        factor.over(&factor.content_in(self.x)?)?.primitive().map(Some)
    }
}
