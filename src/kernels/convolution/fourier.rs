//! Products of blocks of floats by the fast Fourier transform.

use std::cell::RefCell;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::relaxed::{Pairs, Transform};
use crate::budget;
use crate::number::simd::{vectorise_lanes_only, vectorised};

pub struct Fourier;

/// Real and imaginary parts apart, as vector instructions want them.
#[derive(Clone, Copy, Default)]
struct Packet {
    re: [f64; 8],
    im: [f64; 8],
}

pub struct Spectrum {
    packets: Vec<Packet>,
    /// The value at the highest frequency, which is real.
    last: f64,
    /// The Euclidean norm of the block.
    norm: f64,
}

#[derive(Default)]
struct Workspace {
    planner: RealFftPlanner<f64>,
    reals: Vec<f64>,
    values: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

const PARALLEL_LENGTH: usize = 1 << 14;
/// So many packets of the sum stay in the cache while each pair of spectra streams by.
const PIECE: usize = 128;

impl Transform for Fourier {
    type Item = f64;
    type Spectrum = Spectrum;
    const HEAD: usize = 64;
    const RADIX: usize = 8;

    fn forward(&mut self, block: &[f64]) -> Spectrum {
        WORKSPACE.with_borrow_mut(|Workspace { planner, reals, values, scratch }| {
            let plan = planner.plan_fft_forward(2 * block.len());
            reals.clear();
            reals.extend_from_slice(block);
            reals.resize(2 * block.len(), 0.0);
            let values = at_least(values, block.len() + 1);
            plan.process_with_scratch(reals, values, at_least(scratch, plan.get_scratch_len()))
                .expect("the lengths are those of the plan");
            let packet =
                |values: &[Complex64; 8]| Packet { re: values.map(|value| value.re), im: values.map(|value| value.im) };
            Spectrum {
                packets: values.as_chunks().0.iter().map(packet).collect(),
                last: values[block.len()].re,
                norm: norm(block),
            }
        })
    }

    fn products(&mut self, length: usize, twice: &Pairs<Self>, once: &Pairs<Self>) -> (Vec<f64>, f64) {
        let total = |of: fn(&Spectrum) -> f64| {
            let [twice, once] = [twice, once].map(|pairs| pairs.iter().map(|[a, b]| of(a) * of(b)).sum::<f64>());
            2.0 * twice + once
        };
        let (mut sums, scale) = (vec![0.0; 2 * length], 0.5 / length as f64);
        WORKSPACE.with_borrow_mut(|Workspace { planner, values, scratch, .. }| {
            let values = at_least(values, length + 1);
            values[length] = Complex64::new(scale * total(|spectrum| spectrum.last), 0.0);
            let (packets, fill) =
                (values.as_chunks_mut().0, |part: &mut _, first| multiply(part, first, [twice, once], scale));
            if length >= PARALLEL_LENGTH {
                let (low, high) = packets.split_at_mut(length / 16);
                budget::join(|| fill(low, 0), || fill(high, length / 16));
            } else {
                fill(packets, 0);
            }
            let plan = planner.plan_fft_inverse(2 * length);
            // This complains only of values that overflowed, which the caller sees in the sums.
            let _ = plan.process_with_scratch(values, &mut sums, at_least(scratch, plan.get_scratch_len()));
        });
        // Rounding errors spread evenly over the outputs.
        let noise = (total(|spectrum| spectrum.norm) + norm(&sums)) * scale.sqrt();
        (sums, noise)
    }

    #[inline]
    fn add(&self, sum: &mut [f64], terms: &[f64]) {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
}

fn at_least(buffer: &mut Vec<Complex64>, length: usize) -> &mut [Complex64] {
    buffer.resize(length.max(buffer.len()), Complex64::ZERO);
    &mut buffer[..length]
}

vectorised! {
    fn norm(block: &[f64]) -> f64 {
        let (mut squares, mut magnitudes) = ([0.0; 8], [0.0; 8]);
        for values in block.as_chunks::<8>().0 {
            vectorise_lanes_only();
            for lane in 0..8 {
                squares[lane] += values[lane] * values[lane];
                magnitudes[lane] += values[lane].abs();
            }
        }
        // Squares leave the range of floats long before the values do.
        let squares: f64 = squares.iter().sum();
        if squares.is_normal() { squares.sqrt() } else { magnitudes.iter().sum() }
    }

    /// `groups` has the pairs that count twice, and those that count once.
    fn multiply(products: &mut [[Complex64; 8]], first: usize, groups: [&Pairs<Fourier>; 2], scale: f64) {
        let mut sums = vec![Packet::default(); PIECE.min(products.len())];
        for (first, products) in (first..).step_by(PIECE).zip(products.chunks_mut(PIECE)) {
            sums.fill(Packet::default());
            for (pairs, factor) in groups.into_iter().zip([2.0 * scale, scale]) {
                for [a, b] in pairs {
                    for (sum, (a, b)) in sums.iter_mut().zip(a.packets[first..].iter().zip(&b.packets[first..])) {
                        vectorise_lanes_only();
                        let (a, b, mut total) = (*a, *b, *sum);
                        for lane in 0..8 {
                            total.re[lane] += factor * (a.re[lane] * b.re[lane] - a.im[lane] * b.im[lane]);
                            total.im[lane] += factor * (a.re[lane] * b.im[lane] + a.im[lane] * b.re[lane]);
                        }
                        *sum = total;
                    }
                }
            }
            for (product, &sum) in products.iter_mut().zip(&sums) {
                vectorise_lanes_only();
                for (lane, value) in product.iter_mut().enumerate() {
                    *value = Complex64::new(sum.re[lane], sum.im[lane]);
                }
            }
        }
    }
}
