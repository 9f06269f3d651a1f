//! Finds the first column of a rational matrix that depends on those before it, by elimination
//! modulo primes and rational reconstruction.

use rug::ops::RemRounding;
use rug::{Integer, Rational};

use crate::budget;
use crate::error::Result;
use crate::number::Number;

/// No formula with more coefficients is looked for.
pub const MAX_COLUMNS: usize = 240;
/// The search reads this many terms. The rest only check its result.
const MAX_TERMS: usize = 300;
/// With so many primes, coefficients of some 1,800 digits are found.
const MAX_PRIMES: usize = 400;

/// Arithmetic modulo a prime below 2^31.
#[derive(Clone, Copy)]
pub struct Field(u64);

impl Field {
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        (a * b + c) % self.0
    }

    fn inverse(self, a: u64) -> Option<u64> {
        Integer::from(a).invert(&self.0.into()).ok()?.to_u64()
    }

    fn reduce(self, number: &Number) -> Option<u64> {
        let residue = |n: &Integer| u64::from(n.mod_u(self.0 as u32));
        Some(self.mul_add(residue(&number.numer()), self.inverse(residue(&number.denom()))?, 0))
    }
}

pub struct Relation {
    /// Coprime integers, one for each column up to the dependent one.
    pub coefficients: Vec<Integer>,
    /// The rows, less the coefficients that were free.
    pub spare: usize,
}

/// `columns` makes the matrix from the residues of the terms.
pub fn first(
    terms: &[Number],
    fewest_spare: usize,
    columns: impl Fn(Field, &[u64]) -> Vec<Vec<u64>>,
) -> Result<Option<Relation>> {
    let (mut prime, mut modulus, mut residues) = (Integer::from(1u32 << 31), Integer::from(1), Vec::<Integer>::new());
    let mut previous = None;
    // Zeros agree by chance all too easily, so a formula must outlast the gaps between other terms twice over.
    // Lone zeros, as in an even series, are left to `spare_rows`.
    let fewest_spare = fewest_spare + longest_gap(terms) / 2 * 4;
    for _ in 0..MAX_PRIMES {
        prime.prev_prime_mut();
        let field = Field(prime.to_u64_wrapping());
        let Some(terms) = terms.iter().take(MAX_TERMS).map(|term| field.reduce(term)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let columns = columns(field, &terms);
        let Some(combination) = dependency(field, &columns)? else { return Ok(None) };
        // An unlucky prime sees a dependency too early, and never too late.
        if combination.len() < residues.len() {
            continue;
        } else if combination.len() > residues.len() {
            (modulus, residues) = (1.into(), vec![Integer::new(); combination.len()]);
        }
        let spare = spare_rows(&columns, &combination);
        if spare < fewest_spare.max(combination.len() / 4) && previous.is_some() {
            return Ok(None);
        }
        let step = Integer::from(modulus.invert_ref(&prime).expect("the primes are distinct"));
        for (residue, &factor) in residues.iter_mut().zip(&combination) {
            *residue += ((Integer::from(factor) - &*residue) * &step).rem_euc(&prime) * &modulus;
        }
        modulus *= &prime;
        let fractions: Vec<_> = residues.iter().map(|residue| reconstruct(residue, &modulus)).collect();
        if previous.as_ref() == Some(&fractions) {
            let scale = fractions.iter().fold(Integer::from(1), |scale, fraction| scale.lcm(fraction.denom()));
            let coefficients = fractions.into_iter().map(|fraction| (fraction * &scale).into_numer_denom().0).collect();
            return Ok(Some(Relation { coefficients, spare }));
        }
        previous = Some(fractions);
    }
    Ok(None)
}

/// The most zeros in a row that stand between two other terms.
fn longest_gap(terms: &[Number]) -> usize {
    let inner = &terms[..terms.iter().rposition(|term| !term.is_zero()).unwrap_or(0)];
    inner.split(|term| !term.is_zero()).skip(1).map(<[_]>::len).max().unwrap_or(0)
}

/// A row in which all the columns in use are 0 confirms nothing, unless only such rows follow it.
/// An even series has as many of those as of the others.
fn spare_rows(columns: &[Vec<u64>], combination: &[u64]) -> usize {
    let used: Vec<_> =
        columns.iter().zip(combination).filter(|&(_, &factor)| factor != 0).map(|(column, _)| column).collect();
    let rows = columns[0].len();
    let is_empty = |row: &usize| used.iter().all(|column| column[*row] == 0);
    let empty = (0..rows).rev().skip_while(is_empty).filter(is_empty).count();
    (rows + 1).saturating_sub(combination.len().max(empty + used.len()))
}

/// The combination of the first columns that is 0, with 1 as its last factor.
fn dependency(field: Field, columns: &[Vec<u64>]) -> Result<Option<Vec<u64>>> {
    // Each reduced column is 1 at its pivot, and carries the combination that gave it after its rows.
    let mut basis: Vec<(usize, Vec<u64>)> = Vec::new();
    for column in columns {
        budget::check()?;
        let rows = column.len();
        let mut reduced = [column, &vec![0; basis.len()][..], &[1]].concat();
        for (pivot, earlier) in &basis {
            let factor = field.0 - reduced[*pivot];
            reduced.iter_mut().zip(earlier).for_each(|(entry, &other)| *entry = field.mul_add(factor, other, *entry));
        }
        let Some(pivot) = reduced[..rows].iter().position(|&entry| entry != 0) else {
            return Ok(Some(reduced.split_off(rows)));
        };
        let scale = field.inverse(reduced[pivot]).unwrap_or_default();
        basis.push((pivot, reduced.into_iter().map(|entry| field.mul_add(entry, scale, 0)).collect()));
    }
    Ok(None)
}

/// The fraction with this residue whose numerator is below the square root of half the modulus.
fn reconstruct(residue: &Integer, modulus: &Integer) -> Rational {
    let bound = Integer::from(modulus >> 1).sqrt();
    let (mut older, mut newer) = ((modulus.clone(), Integer::new()), (residue.clone(), Integer::from(1)));
    while newer.0 > bound {
        let (quotient, remainder) = <(Integer, Integer)>::from(older.0.div_rem_ref(&newer.0));
        let next = (remainder, older.1 - quotient * &newer.1);
        older = std::mem::replace(&mut newer, next);
    }
    newer.into()
}
