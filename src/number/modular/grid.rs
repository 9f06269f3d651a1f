//! Transforms in two variables: cyclic in y, and in x at only as many points as a product needs, by van der Hoeven's
//! truncated Fourier transform. A grid has a column for each power of x, and the columns' height is a power of 2.

use super::{Lanes, Ntt};

impl Ntt {
    /// An even number of points from `least` on, in steps that keep the truncated transform shallow.
    pub fn points_for(least: usize) -> usize {
        least.next_multiple_of((least.next_power_of_two() / 16).max(2))
    }

    /// The values at so many points in x, which are at least the number of columns. Neighbours are x and -x.
    pub fn forward_grid(&self, mut grid: Vec<Lanes>, height: usize, points: usize) -> Vec<Lanes> {
        grid.chunks_mut(height).for_each(|column| self.forward_block(column, 0, 1));
        // While the upper half is zero, a step only copies the lower half.
        let (filled, length) = (grid.len().next_power_of_two(), points * height);
        grid.reserve_exact(length.next_multiple_of(filled) - grid.len());
        grid.resize(filled, Lanes::ZERO);
        while grid.len() < length {
            grid.extend_from_within(..filled);
        }
        for (index, block) in grid.chunks_mut(filled).enumerate() {
            self.forward_part(block, index, height, filled.min(length - index * filled));
        }
        grid.truncate(length);
        grid
    }

    fn forward_part(&self, block: &mut [Lanes], index: usize, height: usize, wanted: usize) {
        let half = block.len() / 2;
        if wanted == block.len() {
            self.forward_block(block, index, height);
        } else if wanted > 0 {
            self.forward_block(block, index, half);
            let (low, high) = block.split_at_mut(half);
            self.forward_part(low, 2 * index, height, wanted.min(half));
            self.forward_part(high, 2 * index + 1, height, wanted.saturating_sub(half));
        }
    }

    /// The first `width` columns of a polynomial that has no more columns than there are points.
    pub fn inverse_grid(&self, mut values: Vec<Lanes>, height: usize, width: usize) -> Vec<Lanes> {
        let known = values.len();
        values.resize(known.next_power_of_two(), Lanes::ZERO);
        // The factor that the truncated inverse leaves is that of a whole one.
        let scale = self.reciprocal_of(values.len());
        self.inverse_part(&mut values, 0, height, known);
        values.truncate(width * height);
        for column in values.chunks_mut(height) {
            self.inverse_block(column, 0, 1);
        }
        self.field.scale_all(&mut values, scale);
        values
    }

    /// The block has `known` values, and after them coefficients. All become coefficients, each times the number of columns.
    fn inverse_part(&self, block: &mut [Lanes], index: usize, height: usize, known: usize) {
        if known == block.len() {
            return self.inverse_block(block, index, height);
        } else if known == 0 {
            return;
        }
        let (field, half, root) = (&self.field, block.len() / 2, self.root(index));
        let (low, high) = block.split_at_mut(half);
        if let Some(rest) = known.checked_sub(half) {
            self.inverse_block(low, 2 * index, height);
            field.scale_all(&mut high[rest..], -root);
            field.add_all(&mut high[rest..], &low[rest..]);
            self.inverse_part(high, 2 * index + 1, height, rest);
            self.inverse_block(block, index, half);
        } else {
            field.add_multiple(&mut low[known..], &high[known..], root);
            field.scale_all(&mut low[known..], self.reciprocal_of(2));
            self.inverse_part(low, 2 * index, height, known);
            field.scale_all(low, Lanes::small(2));
            field.add_multiple(low, high, -root);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::modular::Field;

    #[test]
    fn products_of_grids_agree_with_the_schoolbook() {
        let (mut rng, field) = (fastrand::Rng::with_seed(1), Field::nth(1));
        let mut ntt = Ntt::new(field);
        ntt.prepare(256);
        for (width, height) in (1..70).zip([1, 2, 4, 8].into_iter().cycle()) {
            let [a, b] = [(); 2].map(|()| (0..width * height).map(|_| rng.i64(-999..999)).collect::<Vec<_>>());
            let mut expected = vec![0; 2 * width * height];
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                expected[(i / height + j / height) * height + (i + j) % height] += a[i] * b[j];
            }
            let points = Ntt::points_for(2 * width);
            let [a, b] =
                [a, b].map(|grid| ntt.forward_grid(grid.into_iter().map(Lanes::small).collect(), height, points));
            let mut product = vec![Lanes::ZERO; points * height];
            field.add_products(&mut product, &a, &b);
            for (found, expected) in ntt.inverse_grid(product, height, 2 * width).into_iter().zip(expected) {
                assert_eq!(field.times(found, Lanes::ONE).0, Lanes::small(expected).0, "{width} columns");
            }
        }
    }
}
