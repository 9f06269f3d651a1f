//! Van Hoeij, "Factoring polynomials and the knapsack problem", fed a column at a time as in Hart, van
//! Hoeij and Novocin, "Practical polynomial factoring in polynomial time".

use std::collections::BTreeMap;

use rug::Integer;

use super::lattice;
use crate::algebra::Ring;
use crate::error::Result;

/// A lattice that has a short vector for each true factor. The vector starts with `weight` for each
/// modular factor that is a part of it, and 0 for each other.
pub(super) struct Knapsack {
    basis: Vec<Vec<Integer>>,
    count: usize,
    weight: u32,
    /// On the square of the length of those vectors.
    bound: Integer,
}

impl Knapsack {
    pub fn new(count: usize) -> Self {
        let weight = count.isqrt() as u32;
        let row = |i| (0..count).map(|j| Integer::from(if i == j { weight } else { 0 })).collect();
        Self { basis: (0..count).map(row).collect(), count, weight, bound: Integer::from(count) * weight * weight }
    }

    /// Takes in a residue for each modular factor, where those of a true factor add up to less than
    /// `modulus/2^bits`. Gives a partition, if that seems to be all that the lattice still allows.
    /// Each true factor is a union of its classes.
    pub fn constrain(&mut self, column: &[Integer], modulus: &Integer, bits: u32) -> Result<Option<Vec<Vec<usize>>>> {
        let scale = Integer::from(1) << bits;
        let rounded: Vec<_> =
            column.iter().map(|n| Integer::from(n << bits).div_rem_round(modulus.clone()).0).collect();
        let entry = |row: &Vec<Integer>| {
            let sum: Integer = Ring::dot(row.iter().zip(&rounded))?;
            Ok(sum.div_exact_u(self.weight).div_rem_round(scale.clone()).1)
        };
        let entries = self.basis.iter().map(entry).collect::<Result<Vec<_>>>()?;
        if entries.iter().any(|entry| entry.significant_bits() > bits / 2) {
            let mut last = vec![Integer::new(); self.basis[0].len()];
            last.push(scale);
            self.basis.iter_mut().zip(entries).for_each(|(row, entry)| row.push(entry));
            self.basis.insert(0, last);
            self.bound += (self.count / 2 + 2).pow(2);
            lattice::keep_short(&mut self.basis, &self.bound)?;
        }
        let mut classes = BTreeMap::<Vec<_>, Vec<_>>::new();
        for index in 0..self.count {
            classes.entry(self.basis.iter().map(|row| &row[index]).collect()).or_default().push(index);
        }
        Ok((classes.len() <= self.basis.len()).then(|| classes.into_values().collect()))
    }
}
