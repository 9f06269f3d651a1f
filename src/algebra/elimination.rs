//! Gaussian elimination, a column at a time. Unless the ring is modular it is free of fractions
//! (Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian elimination").

use super::Divisible;
use crate::budget;
use crate::error::Result;

/// The independent columns of a matrix so far.
pub struct Elimination<R> {
    pivots: Vec<Pivot<R>>,
    minor: R,
}

/// The k-th holds a column after k steps, and after the swap of its k-th entry with that in `row`.
struct Pivot<R> {
    row: usize,
    column: Vec<R>,
    inverse: Option<R>,
}

impl<R: Divisible> Default for Elimination<R> {
    fn default() -> Self {
        Self { pivots: Vec::new(), minor: R::int(1) }
    }
}

impl<R: Divisible> Elimination<R> {
    /// Takes in a column that is independent of those before it. For any other, gives the multiples of
    /// the independent ones that add up to it times the [minor](Self::minor): a vector of the null space.
    pub fn add(&mut self, column: Vec<R>) -> Result<Option<Vec<R>>> {
        let (mut column, rank) = (self.reduced(column)?, self.pivots.len());
        for row in rank..column.len() {
            if !column[row].is_proved_zero()? {
                column.swap(rank, row);
                let inverse = R::IS_MODULAR.then(|| R::int(1).over(&column[rank])).transpose()?;
                self.minor = if R::IS_MODULAR { self.minor.times(&column[rank])? } else { column[rank].clone() };
                self.pivots.push(Pivot { row, column, inverse });
                return Ok(None);
            }
        }
        self.combination(&column[..rank]).map(Some)
    }

    /// A largest minor of the independent columns that is not zero: their determinant, if they make a square.
    pub fn minor(&self) -> Result<R> {
        let swaps = self.pivots.iter().enumerate().filter(|(k, pivot)| pivot.row != *k).count();
        if swaps % 2 == 1 { self.minor.negated() } else { Ok(self.minor.clone()) }
    }

    /// The row that each step swapped in. Two eliminations that agree in these have the same rows in their minors.
    pub fn pivot_rows(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.row).collect()
    }

    fn reduced(&self, mut column: Vec<R>) -> Result<Vec<R>> {
        let mut previous = &R::int(1);
        for (k, pivot) in self.pivots.iter().enumerate() {
            budget::check()?;
            column.swap(k, pivot.row);
            let factor = column[k].negated()?;
            let mut below = column[k + 1..].iter_mut().zip(&pivot.column[k + 1..]);
            match &pivot.inverse {
                Some(_) if factor.is_zero() => {}
                Some(inverse) => {
                    let factor = factor.times(inverse)?;
                    below.try_for_each(|(entry, other)| entry.add_product(&factor, other))?;
                }
                None => below.try_for_each(|(entry, other)| {
                    budget::check()?;
                    R::dot([(&pivot.column[k], &*entry), (&factor, other)])?.over(previous).map(|next| *entry = next)
                })?,
            }
            previous = &pivot.column[k];
        }
        Ok(column)
    }

    /// By back substitution. Cramer's rule shows that the divisions are exact.
    fn combination(&self, reduced: &[R]) -> Result<Vec<R>> {
        let minor = self.minor()?;
        let mut multiples = reduced.iter().map(|entry| entry.times(&minor)).collect::<Result<Vec<_>>>()?;
        for (k, Pivot { column, inverse, .. }) in self.pivots.iter().enumerate().rev() {
            budget::check()?;
            let own = &multiples[k];
            multiples[k] = inverse.as_ref().map_or_else(|| own.over(&column[k]), |inverse| own.times(inverse))?;
            let factor = multiples[k].negated()?;
            multiples[..k].iter_mut().zip(column).try_for_each(|(entry, other)| entry.add_product(&factor, other))?;
        }
        Ok(multiples)
    }
}
