//! The fast Fourier transform of a real block, as Crandall's right-angle convolution needs it: a real product modulo
//! `x^(2n) + 1` is a complex one modulo `x^n - i`, whose imaginary parts are its upper half.
//!
//! A product needs its values in no order, and here nothing is reordered, padded or twisted. That makes it over twice
//! as quick as a library's transform. No step is fused, so every machine rounds alike.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::ops::{Add, Mul, Sub};
use std::sync::OnceLock;

use crate::number::simd::{quarters, vectorise_lanes_only, vectorised};

/// Like `array::from_fn`, which is not always inlined, and then is ten times slower.
macro_rules! four {
    (|$index:ident| $item:expr) => {
        four!($index, $item, 0 1 2 3)
    };
    ($index:ident, $item:expr, $($value:literal)*) => {
        [$({
            let $index: usize = $value;
            $item
        }),*]
    };
}

/// Four complex numbers, with real and imaginary parts apart, as vector instructions want them.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Packet {
    re: [f64; 4],
    im: [f64; 4],
}

/// So many packets are transformed within the first-level cache.
const CACHED: usize = 256;

impl Add for Packet {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: four!(|lane| self.re[lane] + other.re[lane]), im: four!(|lane| self.im[lane] + other.im[lane]) }
    }
}

impl Sub for Packet {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: four!(|lane| self.re[lane] - other.re[lane]), im: four!(|lane| self.im[lane] - other.im[lane]) }
    }
}

impl Mul for Packet {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: four!(|lane| self.re[lane] * other.re[lane] - self.im[lane] * other.im[lane]),
            im: four!(|lane| self.re[lane] * other.im[lane] + self.im[lane] * other.re[lane]),
        }
    }
}

impl Packet {
    const EIGHTH_TURN: Self = Self { re: [FRAC_1_SQRT_2; 4], im: [FRAC_1_SQRT_2; 4] };

    #[inline(always)]
    fn real(re: [f64; 4]) -> Self {
        Self { re, im: [0.0; 4] }
    }

    #[inline(always)]
    fn times_i(self) -> Self {
        Self { re: four!(|lane| -self.im[lane]), im: self.re }
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self { re: self.re, im: four!(|lane| -self.im[lane]) }
    }
}

/// Splitting `x^n - i` gives `2^depth` blocks. Block k is modulo `x^m - w^4`, and this has each w.
fn roots(depth: u32) -> &'static [Packet] {
    static ROOTS: [OnceLock<Vec<Packet>>; 32] = [const { OnceLock::new() }; 32];
    ROOTS[depth as usize].get_or_init(|| {
        let angle = |block: usize| (((2u64 << depth) + block as u64) * 4).reverse_bits() as f64 * 0.5f64.powi(64) * TAU;
        let packet = |first: usize| Packet {
            re: four!(|lane| angle(first + lane).cos()),
            im: four!(|lane| angle(first + lane).sin()),
        };
        (0..1 << depth).step_by(4).map(packet).collect()
    })
}

#[inline(always)]
fn root(roots: &[Packet], block: usize) -> Packet {
    Packet { re: [roots[block / 4].re[block % 4]; 4], im: [roots[block / 4].im[block % 4]; 4] }
}

#[inline(always)]
fn powers(root: Packet) -> [Packet; 3] {
    let square = root * root;
    [root, square, square * root]
}

/// From four coefficients to the values at w, -w, i w and -i w.
#[inline(always)]
fn split([a, b, c, d]: [Packet; 4], powers: &[Packet; 3]) -> [Packet; 4] {
    let (b, c, d) = (b * powers[0], c * powers[1], d * powers[2]);
    let (even, odd, left, right) = (a + c, b + d, a - c, (b - d).times_i());
    [even + odd, even - odd, left + right, left - right]
}

/// Back to four times the coefficients, with the powers of 1/w.
#[inline(always)]
fn merge([a, b, c, d]: [Packet; 4], powers: &[Packet; 3]) -> [Packet; 4] {
    let (even, odd, left, right) = (a + b, a - b, c + d, (c - d).times_i());
    [even + left, (odd - right) * powers[0], (even - left) * powers[1], (odd + right) * powers[2]]
}

#[inline(always)]
fn transposed(packets: [Packet; 4]) -> [Packet; 4] {
    four!(|lane| Packet { re: four!(|row| packets[row].re[lane]), im: four!(|row| packets[row].im[lane]) })
}

/// One step on each block of `length` packets. The first of them is block `first` at this depth.
#[inline(always)]
fn step<const FORWARD: bool>(packets: &mut [Packet], length: usize, depth: u32, first: usize) {
    let roots = roots(depth);
    if length == 1 {
        // Each block lies within a packet, so four blocks are turned to lie side by side.
        for (four, root) in packets.as_chunks_mut().0.iter_mut().zip(&roots[first / 4..]) {
            vectorise_lanes_only();
            if FORWARD {
                *four = split(transposed(*four), &powers(*root));
            } else {
                *four = merge(*four, &powers(root.conjugate()));
            }
        }
        // Within the loop above, this would keep the compiler from vectorising it.
        for four in packets.as_chunks_mut().0.iter_mut().filter(|_| !FORWARD) {
            vectorise_lanes_only();
            *four = transposed(*four);
        }
        return;
    }
    for (block, index) in packets.chunks_exact_mut(length).zip(first..) {
        let powers = powers(if FORWARD { root(roots, index) } else { root(roots, index).conjugate() });
        for [a, b, c, d] in quarters(block) {
            vectorise_lanes_only();
            let four = [*a, *b, *c, *d];
            [*a, *b, *c, *d] = if FORWARD { split(four, &powers) } else { merge(four, &powers) };
        }
    }
}

/// Puts in `spectrum` the values of a block whose length is a power of 2, from 32 up.
pub fn forward(block: &[f64], spectrum: &mut Vec<Packet>) {
    let depth = block.len().ilog2() % 2;
    spectrum.resize(block.len() / 4, Packet::default());
    load(block.as_chunks().0, spectrum, depth == 1);
    spectrum.chunks_mut((block.len() / 4) >> depth).enumerate().for_each(|(index, part)| descend(part, depth, index));
}

/// The coefficients of a product of two blocks, each times `scale` and the length of a block.
pub fn inverse(spectrum: &mut [Packet], scale: f64) -> Vec<f64> {
    let depth = spectrum.len().ilog2() % 2;
    spectrum.chunks_mut(spectrum.len() >> depth).enumerate().for_each(|(index, part)| ascend(part, depth, index));
    unload(spectrum, depth == 1, scale)
}

vectorised! {
    /// With an odd number of halvings, the first is done here.
    fn load(block: &[[f64; 4]], spectrum: &mut [Packet], halves: bool) {
        let ((low, high), (left, right)) = (block.split_at(block.len() / 2), spectrum.split_at_mut(block.len() / 2));
        for ((&low, &high), (left, right)) in low.iter().zip(high).zip(left.iter_mut().zip(right)) {
            vectorise_lanes_only();
            let (low, part) = (Packet::real(low), four!(|lane| high[lane] * FRAC_1_SQRT_2));
            let turned = Packet { re: part, im: part };
            (*left, *right) = if halves { (low + turned, low - turned) } else { (low, Packet::real(high)) };
        }
    }

    fn unload(spectrum: &mut [Packet], halves: bool, scale: f64) -> Vec<f64> {
        let (left, right) = spectrum.split_at_mut(spectrum.len() / 2);
        if halves {
            for (left, right) in left.iter_mut().zip(right) {
                vectorise_lanes_only();
                (*left, *right) = (*left + *right, (*left - *right) * Packet::EIGHTH_TURN.conjugate());
            }
        }
        let mut coefficients = vec![[0.0; 4]; 2 * spectrum.len()];
        let (low, high) = coefficients.split_at_mut(spectrum.len());
        for (packet, (low, high)) in spectrum.iter().zip(low.iter_mut().zip(high)) {
            vectorise_lanes_only();
            (*low, *high) = (four!(|lane| scale * packet.re[lane]), four!(|lane| scale * packet.im[lane]));
        }
        coefficients.into_flattened()
    }

    fn descend(block: &mut [Packet], depth: u32, index: usize) {
        let steps = if block.len() > CACHED { 1 } else { block.len().ilog2() / 2 + 1 };
        for done in (0..steps).map(|step| 2 * step) {
            step::<true>(block, block.len() >> done, depth + done, index << done);
        }
        if block.len() > CACHED {
            block.chunks_mut(block.len() / 4).zip(4 * index..).for_each(|(part, index)| descend(part, depth + 2, index));
        }
    }

    fn ascend(block: &mut [Packet], depth: u32, index: usize) {
        if block.len() > CACHED {
            block.chunks_mut(block.len() / 4).zip(4 * index..).for_each(|(part, index)| ascend(part, depth + 2, index));
        }
        let steps = if block.len() > CACHED { 1 } else { block.len().ilog2() / 2 + 1 };
        for done in (0..steps).rev().map(|step| 2 * step) {
            step::<false>(block, block.len() >> done, depth + done, index << done);
        }
    }
}
