//! Products of blocks of floats by the fast Fourier transform.

use super::fft::{self, Packet};
use super::relaxed::{BlockPair, Pairs, Transform};
use crate::budget;
use crate::error::Result;
use crate::number::simd::{vectorise_lanes_only, vectorised};

pub struct Fourier;

#[derive(Default)]
pub struct Spectrum {
    packets: Vec<Packet>,
    /// The Euclidean norm of the block.
    norm: f64,
}

const PARALLEL_LENGTH: usize = 1 << 14;

impl Spectrum {
    fn transform(&mut self, block: &[f64]) {
        self.norm = norm(block);
        fft::forward(block, &mut self.packets);
    }
}

impl Transform for Fourier {
    type Item = f64;
    type Spectrum = Spectrum;
    const HEAD: usize = 64;
    const RADIX: usize = 8;
    /// A spectrum is twice the size of its block, so keeping them all would double the memory of a long series.
    const LONGEST_KEPT: usize = 1 << 16;

    fn forward(&mut self, block: &[f64]) -> Spectrum {
        let mut spectrum = Spectrum::default();
        spectrum.transform(block);
        spectrum
    }

    fn products(&mut self, length: usize, twice: &Pairs<Self>, once: &Pairs<Self>) -> (Vec<f64>, f64) {
        let mut sum = vec![Packet::default(); length / 4];
        if length >= PARALLEL_LENGTH {
            let (low, high) = sum.split_at_mut(length / 8);
            budget::join(|| add_products(low, 0, twice, once), || add_products(high, length / 8, twice, once));
        } else {
            add_products(&mut sum, 0, twice, once);
        }
        coefficients(&mut sum, norms(twice, once))
    }

    fn products_of_blocks(&mut self, length: usize, pairs: &[BlockPair<f64>]) -> Result<(Vec<f64>, f64)> {
        budget::reserve(12 * length * size_of::<f64>())?;
        let share = |first: usize| -> Result<_> {
            let (mut sum, mut total) = (vec![Packet::default(); length / 4], 0.0);
            let [mut left, mut right] = [(); 2].map(|()| Spectrum::default());
            for &([a, b], is_doubled) in pairs.iter().skip(first).step_by(2) {
                budget::check()?;
                left.transform(a);
                let other = if std::ptr::eq(a, b) {
                    &left
                } else {
                    right.transform(b);
                    &right
                };
                let pair = [[&left, other]];
                let (twice, once) = pair.split_at(is_doubled.into());
                add_products(&mut sum, 0, twice, once);
                total += norms(twice, once);
            }
            Ok((sum, total))
        };
        let (even, odd) = budget::join(|| share(0), || share(1));
        let ((mut sum, total), (other, more)) = (even?, odd?);
        sum.iter_mut().zip(other).for_each(|(sum, other)| *sum = *sum + other);
        Ok(coefficients(&mut sum, total + more))
    }

    #[inline]
    fn add(&self, sum: &mut [f64], terms: &[f64]) {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
}

fn norms(twice: &Pairs<Fourier>, once: &Pairs<Fourier>) -> f64 {
    let [twice, once] = [twice, once].map(|pairs| pairs.iter().map(|[a, b]| a.norm * b.norm).sum::<f64>());
    2.0 * twice + once
}

/// Those of a sum of products, and the scale of their rounding errors, which spread evenly over them.
fn coefficients(sum: &mut [Packet], norms: f64) -> (Vec<f64>, f64) {
    let coefficients = fft::inverse(sum, 0.25 / sum.len() as f64);
    let noise = (norms + norm(&coefficients)) / (coefficients.len() as f64).sqrt();
    (coefficients, noise)
}

vectorised! {
    fn norm(block: &[f64]) -> f64 {
        let mut squares = [0.0; 16];
        for values in block.as_chunks::<16>().0 {
            vectorise_lanes_only();
            for lane in 0..16 {
                squares[lane] += values[lane] * values[lane];
            }
        }
        // Squares leave the range of floats long before the values do.
        let squares: f64 = squares.iter().sum();
        if squares.is_normal() { squares.sqrt() } else { block.iter().map(|value| value.abs()).sum() }
    }

    /// The spectra are rarely in the cache, and reading all of them side by side hides the wait.
    fn add_products(sums: &mut [Packet], first: usize, twice: &Pairs<Fourier>, once: &Pairs<Fourier>) {
        for (sums, place) in sums.as_chunks_mut::<2>().0.iter_mut().zip(first / 2..) {
            let mut totals = [Packet::default(); 2];
            for pairs in [twice, once] {
                totals = [totals[0] + totals[0], totals[1] + totals[1]];
                for [a, b] in pairs {
                    vectorise_lanes_only();
                    let (a, b) = (&a.packets.as_chunks::<2>().0[place], &b.packets.as_chunks::<2>().0[place]);
                    totals = [totals[0] + a[0] * b[0], totals[1] + a[1] * b[1]];
                }
            }
            *sums = [sums[0] + totals[0], sums[1] + totals[1]];
        }
    }
}
