//! Determinants, inverses and linear systems. Large ones over the rationals are solved modulo enough
//! primes for Hadamard's bound.

use rug::Integer;

use super::{Divisible, Elimination, ModPrime, PRIMES_PER_FIELD, Polynomial, Ring, Scalar};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::number::modular::{Crt, Field};
use crate::number::{Number, log2};

/// With fewer rows or columns, primes do not pay.
const FEWEST_FOR_PRIMES: usize = 16;

/// How the columns of a matrix depend on each other.
pub struct Echelon {
    /// For each column that depends on those before it, the multiples of the independent ones that make it.
    pub columns: Vec<Option<Vec<Scalar>>>,
    /// That of the independent columns, if they make a square.
    determinant: Scalar,
}

/// The same without fractions. Each list is some multiples and their denominator; that of an independent
/// column is empty, and after all columns comes the last minor alone.
type Minors<R> = Vec<Vec<R>>;

impl Echelon {
    /// The rows have one length. Floats count as the fractions that they are, and the results are rounded.
    pub fn new(rows: &[Vec<Scalar>]) -> Result<Self> {
        let is_rounded = |entry: &Scalar| {
            let fraction = entry.to_fraction();
            [&fraction.numer, &fraction.denom].into_iter().flat_map(Polynomial::numbers).any(Number::is_float)
        };
        let unit = Scalar::from(if rows.iter().flatten().any(is_rounded) { Number::Float(1.0) } else { Number::ONE });
        let (rows, scales): (Vec<_>, Vec<_>) = rows.iter().map(|row| cleared(row)).collect::<Result<_>>()?;
        let whole = |row: &Vec<Scalar>| row.iter().map(|c| Some(c.as_number()?.numer().into_owned())).collect();
        let mut minors = match rows.iter().map(whole).collect::<Option<Vec<Vec<_>>>>() {
            Some(rows) => {
                let found = if let Some(found) = by_primes(&rows)? { found } else { minors(&rows, Integer::clone)?.0 };
                found.into_iter().map(|list| list.into_iter().map(|n| Number::from(n).into()).collect()).collect()
            }
            None => minors(&rows, Scalar::clone)?.0,
        };
        let last = minors.pop().and_then(|mut last| last.pop()).unwrap_or_default();
        let determinant = scales.iter().try_fold(last, |rest, scale| rest.over(scale))?.mul(&unit)?;
        let coordinates = |mut multiples: Vec<Scalar>| {
            let minor = multiples.pop()?;
            // A pivot may have been zero in a way that could not be proved.
            Some(minor.vanishes().and_then(|_| {
                multiples.iter().map(|c| budget::check().and_then(|()| c.over(&minor)?.mul(&unit))).collect()
            }))
        };
        let columns = minors.into_iter().map(|multiples| coordinates(multiples).transpose()).collect::<Result<_>>()?;
        Ok(Self { columns, determinant })
    }
}

/// The rows make a square.
pub fn determinant(rows: &[Vec<Scalar>]) -> Result<Scalar> {
    let Echelon { columns, determinant } = Echelon::new(rows)?;
    Ok(if columns.iter().all(Option::is_none) { determinant } else { Scalar::ZERO })
}

/// The rows make a square.
pub fn inverse(rows: &[Vec<Scalar>]) -> Result<Vec<Vec<Scalar>>> {
    let size = rows.len();
    let widened = |i: usize| rows[i].iter().cloned().chain((0..size).map(|j| i64::from(i == j).into())).collect();
    let columns = Echelon::new(&(0..size).map(widened).collect::<Vec<_>>())?.columns;
    let Some(columns) = columns.into_iter().skip(size).collect::<Option<Vec<_>>>() else {
        return Err(Error::new(Fault::DivisionByZero, "division by zero: the matrix is singular"));
    };
    Ok((0..size).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect())
}

/// A row as polynomials with whole coefficients, and what it was multiplied by.
fn cleared(row: &[Scalar]) -> Result<(Vec<Scalar>, Scalar)> {
    let exact = |part: &Polynomial| part.map_numbers(&|number| Ok(number.to_rational().into_owned().into()));
    let (mut entries, mut denom, mut whole) = (Vec::new(), Polynomial::ONE, Integer::from(1));
    budget::reserve(size_of_val(row))?;
    for entry in row {
        let entry = match entry {
            Scalar::Number(number) if !number.is_float() => entry.clone(),
            _ => Scalar::ratio(exact(&entry.to_fraction().numer)?, exact(&entry.to_fraction().denom)?)?,
        };
        let fraction = entry.to_fraction();
        if !fraction.denom.is_one() {
            denom = denom.mul(&fraction.denom.over(&denom.gcd(&fraction.denom)?)?)?;
        }
        whole.lcm_mut(&fraction.numer.content().denom());
        entries.push(entry);
    }
    let scale = Scalar::from(denom.scale(&whole.into())?);
    Ok((entries.iter().map(|entry| entry.mul(&scale)).collect::<Result<_>>()?, scale))
}

/// With the row of each pivot.
fn minors<T, R: Divisible>(rows: &[Vec<T>], convert: impl Fn(&T) -> R) -> Result<(Minors<R>, Vec<usize>)> {
    let (mut elimination, mut minors) = (Elimination::default(), Vec::new());
    for place in 0..rows.first().map_or(0, Vec::len) {
        minors.push(match elimination.add(rows.iter().map(|row| convert(&row[place])).collect())? {
            Some(multiples) => [multiples, vec![elimination.minor()?]].concat(),
            None => Vec::new(),
        });
    }
    minors.push(vec![elimination.minor()?]);
    Ok((minors, elimination.pivot_rows()))
}

/// Nothing if primes would not pay, or if one divides a pivot.
fn by_primes(rows: &[Vec<Integer>]) -> Result<Option<Minors<Integer>>> {
    let width = rows.first().map_or(0, Vec::len);
    let length = |row: &Vec<Integer>| Ring::dot(row.iter().zip(row)).map(|square| log2(&square).max(0.0) / 2.0);
    let fields = Crt::fields_for(rows.iter().map(length).sum::<Result<f64>>()?);
    if rows.len().min(width) < FEWEST_FOR_PRIMES || fields > Field::MOST {
        return Ok(None);
    }
    let primes: Vec<_> = ModPrime::primes().take(fields * PRIMES_PER_FIELD).collect();
    let images = budget::map(primes, |prime| {
        budget::reserve(2 * rows.len() * width * size_of::<ModPrime>())?;
        let (minors, pivots) = minors(rows, |n| ModPrime::of(n, prime))?;
        Ok((minors.concat(), (minors.iter().map(Vec::len).collect::<Vec<_>>(), pivots)))
    })?;
    let (images, shapes): (Vec<_>, Vec<_>) = images.into_iter().unzip();
    if shapes.iter().any(|shape| *shape != shapes[0]) {
        return Ok(None);
    }
    let mut integers = ModPrime::integers(&images)?.into_iter();
    Ok(Some(shapes[0].0.iter().map(|&count| integers.by_ref().take(count).collect()).collect()))
}

#[cfg(test)]
mod tests {
    use super::super::Dense;
    use super::*;

    #[test]
    fn primes_agree_with_fraction_free_elimination() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..12 {
            let (height, width) = (rng.usize(16..20), rng.usize(16..24));
            let mut entry = || Integer::from(rng.i64(-1..2) * rng.i64(0..1 << 40)) << (round % 3 * 40);
            let mut rows: Vec<Vec<_>> = (0..height).map(|_| (0..width).map(|_| entry()).collect()).collect();
            if round % 2 == 0 {
                rows.iter_mut().for_each(|row| row[5] = Integer::from(&row[1] - &row[3]));
                rows[2] = rows[0].clone();
            }
            assert_eq!(by_primes(&rows).unwrap(), Some(minors(&rows, Integer::clone).unwrap().0));
        }
    }

    #[test]
    fn a_prime_that_divides_the_determinant_changes_nothing() {
        let prime = ModPrime::primes().next().unwrap();
        let rows: Vec<Vec<Scalar>> =
            (0..16).map(|i| (0..16).map(|j| (prime * i64::from(i == j)).into()).collect()).collect();
        assert_eq!(determinant(&rows).unwrap(), Scalar::from(prime).powi(16).unwrap());
        assert_eq!(inverse(&rows).unwrap()[3][3], Number::fraction(1, prime).into());
    }

    #[test]
    fn the_resultant_is_the_determinant_of_sylvesters_matrix() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| {
                let lower: Vec<_> = (0..rng.usize(..7)).map(|_| rng.i64(-1..2) * rng.i64(0..3)).collect();
                Dense::<Scalar>::new(lower.into_iter().chain([rng.i64(1..4)]).map(Scalar::from).collect())
            });
            let size = a.degree() + b.degree();
            let row = |p: &Dense<Scalar>, i: usize| {
                (0..size).map(|j| p.coefficient((p.degree() + i).wrapping_sub(j))).collect()
            };
            let rows: Vec<_> = (0..b.degree()).map(|i| row(&a, i)).chain((0..a.degree()).map(|i| row(&b, i))).collect();
            assert_eq!(a.resultant(&b).unwrap(), determinant(&rows).unwrap());
        }
    }
}
