//! Lattice reduction (Lenstra, Lenstra and Lovász), in de Weger's form with integers alone, so that
//! what it says of short vectors is proved. See Cohen, "A Course in Computational Algebraic Number Theory", 2.6.7.

use rug::{Assign, Integer};

use crate::algebra::Ring;
use crate::budget;
use crate::error::Result;

/// Reduces independent rows, and drops those that no vector needs whose squared length is within the bound.
pub(super) fn keep_short(basis: &mut Vec<Vec<Integer>>, bound: &Integer) -> Result<()> {
    let mut reduction = LatticeReduction { basis, volumes: vec![1.into()], shares: Vec::new() };
    let mut k = 0;
    while k < reduction.basis.len() {
        budget::check()?;
        if k == reduction.shares.len() {
            reduction.orthogonalise_next()?;
        }
        if k > 0 && reduction.swap_if_shorter(k) {
            k -= 1;
        } else {
            (0..k.saturating_sub(1)).rev().for_each(|earlier| reduction.subtract(k, earlier));
            k += 1;
        }
    }
    let volumes = reduction.volumes;
    let last_short = volumes.windows(2).rposition(|pair| pair[1] <= Integer::from(&pair[0] * bound));
    basis.truncate(last_short.map_or(0, |last| last + 1));
    Ok(())
}

struct LatticeReduction<'a> {
    basis: &'a mut [Vec<Integer>],
    /// The Gram determinants of the first 0, 1, 2, ... rows.
    volumes: Vec<Integer>,
    /// The Gram–Schmidt coefficient of row i along row j, times `volumes[j + 1]`.
    shares: Vec<Vec<Integer>>,
}

impl LatticeReduction<'_> {
    fn orthogonalise_next(&mut self) -> Result<()> {
        let (k, mut own) = (self.shares.len(), Vec::<Integer>::new());
        for j in 0..=k {
            let mut share: Integer = Ring::dot(self.basis[k].iter().zip(&self.basis[j]))?;
            for (i, (a, b)) in own.iter().zip(self.shares.get(j).unwrap_or(&own)).enumerate() {
                share = (share * &self.volumes[i + 1] - a * b).div_exact(&self.volumes[i]);
            }
            own.push(share);
        }
        self.volumes.extend(own.pop());
        self.shares.push(own);
        Ok(())
    }

    /// Takes from row k the nearest multiple of an earlier one.
    fn subtract(&mut self, k: usize, earlier: usize) {
        let (share, volume) = (&self.shares[k][earlier], &self.volumes[earlier + 1]);
        if share.significant_bits() + 1 < volume.significant_bits() {
            return;
        }
        let multiple;
        (multiple, self.shares[k][earlier]) = <(Integer, Integer)>::from(share.div_rem_round_ref(volume));
        for rows in [&mut *self.basis, &mut self.shares[..]] {
            let (before, own) = rows.split_at_mut(k);
            own[0].iter_mut().zip(&before[earlier]).for_each(|(entry, other)| *entry -= &multiple * other);
        }
    }

    /// Swaps row k with the one before, if that shrinks the volume there by a quarter.
    fn swap_if_shorter(&mut self, k: usize) -> bool {
        self.subtract(k, k - 1);
        let (share, volumes) = (self.shares[k][k - 1].clone(), &mut self.volumes);
        let swapped = (Integer::from(share.square_ref()) + &volumes[k - 1] * &volumes[k + 1]).div_exact(&volumes[k]);
        if Integer::from(&swapped * 4) >= Integer::from(&volumes[k] * 3) {
            return false;
        }
        self.basis.swap(k - 1, k);
        let (before, own) = self.shares.split_at_mut(k);
        before[k - 1].swap_with_slice(&mut own[0][..k - 1]);
        let mut old = Integer::new();
        for later in &mut own[1..] {
            let (low, high) = later.split_at_mut(k);
            let (low, high) = (&mut low[k - 1], &mut high[0]);
            std::mem::swap(&mut old, high);
            high.assign(&volumes[k + 1] * &*low);
            *high -= &share * &old;
            high.div_exact_mut(&volumes[k]);
            low.assign(&swapped * &old);
            *low += &share * &*high;
            low.div_exact_mut(&volumes[k + 1]);
        }
        volumes[k] = swapped;
        true
    }
}
