//! Creative telescoping: a combination of some terms that is a difference G(k + 1) - G(k). For hypergeometric terms
//! this is Gosper's and Zeilberger's algorithm (Petkovšek, Wilf and Zeilberger, "A = B"); for others Chyzak's ("An
//! extension of Zeilberger's fast algorithm to general holonomic functions"), with an ansatz in place of uncoupling.

use super::valuations::ShiftClass;
use crate::algebra::{Dense, Polynomial, RationalFunction, Var, dependency};
use crate::budget;
use crate::error::{Error, Result};

/// The most unknown coefficients of a certificate.
const MOST_UNKNOWNS: usize = 1200;

type FunctionRows = Vec<Vec<RationalFunction>>;

/// Some functions of k whose span over the rational functions is closed under shifts, and the part of each term in it.
/// Each row holds the coordinates of one thing.
pub struct ShiftSystem {
    /// The functions at k + 1.
    pub forward: FunctionRows,
    /// The functions at k - 1.
    pub backward: FunctionRows,
    pub terms: FunctionRows,
}

pub struct Telescoped {
    /// One for each term. They are free of k, and the last is 1.
    pub multipliers: Vec<RationalFunction>,
    /// The coordinates of G in each system.
    pub certificates: FunctionRows,
}

/// A system's equations for the polynomials z in `G = divisor*z`.
struct Ansatz {
    divisor: RationalFunction,
    equations: Vec<Equation>,
    /// One more than the degree of z.
    length: usize,
}

/// That for the i-th function: the sum of `next[j]*z[j](k + 1)`, less `own*z[i](k)`, is a combination of the terms.
struct Equation {
    next: Vec<Dense<Polynomial>>,
    own: Dense<Polynomial>,
    terms: Vec<Dense<Polynomial>>,
}

/// There are `count` terms. Where each system has one function, nothing is found only if there is nothing.
pub fn telescope(systems: &[ShiftSystem], count: usize, k: &Var) -> Result<Option<Telescoped>> {
    let ansatzes = systems.iter().map(|system| system.ansatz(k)).collect::<Result<Vec<_>>>()?;
    if ansatzes.iter().map(|ansatz| ansatz.length * ansatz.equations.len()).sum::<usize>() > MOST_UNKNOWNS {
        return Err(Error::too_large("the certificate of this sum"));
    }
    // A column has a polynomial in k for each equation of each system.
    let height = ansatzes.iter().map(|ansatz| ansatz.equations.len()).sum();
    let (mut columns, mut top) = (Vec::new(), 0);
    for ansatz in &ansatzes {
        for images in ansatz.images()? {
            let mut column = vec![Dense::ZERO; height];
            column.splice(top..top + images.len(), images);
            columns.push(column);
        }
        top += ansatz.equations.len();
    }
    let equations = || ansatzes.iter().flat_map(|ansatz| &ansatz.equations);
    columns.extend((0..count).map(|term| equations().map(|equation| equation.terms[term].clone()).collect()));
    let length = |row: usize| columns.iter().map(|column| column[row].coefficients().len()).max().unwrap_or(0);
    let lengths: Vec<_> = (0..height).map(length).collect();
    budget::reserve(lengths.iter().sum::<usize>() * columns.len() * size_of::<Polynomial>())?;
    let flat = |column: &Vec<Dense<Polynomial>>| {
        column.iter().zip(&lengths).flat_map(|(entry, &length)| (0..length).map(|n| entry.coefficient(n))).collect()
    };
    let Some(mut multiples) = dependency(&columns.iter().map(flat).collect::<Vec<_>>())? else { return Ok(None) };
    let multipliers = multiples.split_off(multiples.len() - count);
    let unit = RationalFunction::from(multipliers[count - 1].clone()).recip()?;
    let (mut multiples, mut certificates) = (multiples.as_slice(), Vec::new());
    for Ansatz { divisor, equations, length } in &ansatzes {
        let (own, later) = multiples.split_at(length * equations.len());
        let scale = divisor.mul(&unit)?.neg()?;
        let coordinate = |j: usize| {
            let z = Dense::new(own.iter().skip(j).step_by(equations.len()).cloned().collect());
            scale.mul(&z.at(&Polynomial::var(k))?.into())
        };
        certificates.push((0..equations.len()).map(coordinate).collect::<Result<_>>()?);
        multiples = later;
    }
    let multipliers = multipliers.into_iter().map(|multiplier| unit.mul(&multiplier.into())).collect::<Result<_>>()?;
    Ok(Some(Telescoped { multipliers, certificates }))
}

impl ShiftSystem {
    fn ansatz(&self, k: &Var) -> Result<Ansatz> {
        let [forward, backward, terms] = [&self.forward, &self.backward, &self.terms].map(|m| m.iter().flatten());
        if terms.clone().all(RationalFunction::is_zero) {
            return Ok(Ansatz {
                divisor: RationalFunction::ONE,
                equations: self.equations(&RationalFunction::ONE, k)?,
                length: 0,
            });
        }
        let mut powers = RationalFunction::common(terms.clone()).powers().to_vec();
        powers.retain(|(factor, _)| !factor.has_var(k));
        for class in ShiftClass::all(forward.clone().chain(backward.clone()).chain(terms.clone()), k, 1)? {
            let given = |place| class.least(place, terms.clone());
            powers.extend(class.divisor(
                &|place, known| given(place).min(class.least(place, forward.clone()) + known(place - 1)),
                &|place, known| class.least(place, backward.clone()) + given(place + 1).min(known(place + 1)),
            )?);
        }
        let divisor = RationalFunction::of_powers(powers);
        let equations = self.equations(&divisor, k)?;
        let degree = match &equations[..] {
            [only] => only.degree_bound()?,
            _ => {
                let highest = |entries: &mut dyn Iterator<Item = &RationalFunction>| {
                    entries.filter(|entry| !entry.is_zero()).map(|entry| entry.degree_in(k)).fold(0, i64::max)
                };
                let slack = equations.len().min(4) as i64 * highest(&mut forward.chain(backward)).max(1);
                highest(&mut terms.clone()) + slack - divisor.degree_in(k)
            }
        };
        Ok(Ansatz { divisor, equations, length: degree.saturating_add(1).clamp(0, 1 << 20) as usize })
    }

    fn equations(&self, divisor: &RationalFunction, k: &Var) -> Result<Vec<Equation>> {
        let (shifted, size) = (divisor.shifted(k, 1)?, self.forward.len());
        let equation = |i: usize| {
            let mut entries = self.forward.iter().map(|row| row[i].mul(&shifted)).collect::<Result<Vec<_>>>()?;
            entries.extend([divisor].into_iter().chain(self.terms.iter().map(|term| &term[i])).cloned());
            let (entries, _) = RationalFunction::cleared(&entries)?;
            let mut next = entries.iter().map(|entry| entry.in_powers_of(k)).collect::<Result<Vec<_>>>()?;
            let terms = next.split_off(size + 1);
            Ok(Equation { own: next.remove(size), next, terms })
        };
        (0..size).map(equation).collect()
    }
}

impl Equation {
    /// Gosper's bound.
    fn degree_bound(&self) -> Result<i64> {
        let (next, own) = (&self.next[0], &self.own);
        let excess =
            self.terms.iter().map(Dense::degree).max().unwrap_or(0) as i64 - next.degree().max(own.degree()) as i64;
        let gap = own.clone().sub(next)?;
        if next.degree() != own.degree() || next.leading() != own.leading() {
            return Ok(excess);
        }
        let below = own.degree().checked_sub(1).map_or(Polynomial::ZERO, |power| gap.coefficient(power));
        let cancelling = crate::algebra::Scalar::ratio(below, own.leading())?.to_i64();
        Ok((excess + 1).max(cancelling.unwrap_or(-1)))
    }
}

impl Ansatz {
    /// The left sides of the equations for each power of k in each z, the lower powers first.
    fn images(&self) -> Result<Vec<Vec<Dense<Polynomial>>>> {
        let [k, next_k] = [Polynomial::ZERO, Polynomial::ONE].map(|offset| Dense::linear(Polynomial::ONE, offset));
        let mut raised: Vec<_> = self.equations.iter().map(|it| (it.next.clone(), it.own.clone())).collect();
        let mut images = Vec::new();
        for _ in 0..self.length {
            for j in 0..raised.len() {
                let side = |(i, (next, own)): (usize, &(Vec<Dense<_>>, _))| {
                    if i == j { next[j].clone().sub(own) } else { Ok(next[j].clone()) }
                };
                images.push(raised.iter().enumerate().map(side).collect::<Result<_>>()?);
            }
            for (next, own) in &mut raised {
                *own = own.mul(&k)?;
                next.iter_mut().try_for_each(|entry| entry.mul(&next_k).map(|product| *entry = product))?;
            }
        }
        Ok(images)
    }
}
