//! Online products of residues: the product over the integers, by relaxed multiplication modulo primes, reduced.

use std::array::from_fn;

use rug::Integer;

use super::relaxed::Relaxed;
use crate::algebra::Scalar;
use crate::budget;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::Number;
use crate::number::modular::{Crt, Digits, Field, Lanes, Ntt};

/// A sum has fewer terms than 2 to this power.
const TERM_BITS: f64 = 31.0;
/// Up to this modulus, two primes determine a sum of half as many terms.
const LARGEST_PAIRED: i64 = 1 << 32;

pub struct Residual {
    pub stride: usize,
    modulus: Modulus,
    tracks: Vec<ResidueTrack>,
    width: ResidueWidth,
}

enum ResidueWidth {
    /// Each vector holds two neighbours and their sum, on two primes each: Karatsuba's three products run side
    /// by side. With it are the last index of a pair, and the three sums for that pair and for the one before.
    Half(WordRemainders<2>, Option<usize>, [[i64; 3]; 2]),
    Word(WordRemainders<8>),
    Long(Crt),
}

/// The product modulo the primes of one field.
struct ResidueTrack {
    ntt: Ntt,
    /// One for a square, or two.
    factors: Vec<Vec<Lanes>>,
    relaxed: Relaxed<Ntt>,
}

/// Bernstein's explicit Chinese remainder theorem, for each `N` neighbouring primes p of the first field. With P
/// their product, an integer well below P is the sum of `y P/p` over its weighted residues y, less the nearest multiple of P.
struct WordRemainders<const N: usize> {
    modulus: u64,
    field: Field,
    weights: Lanes,
    reciprocals: [f64; 8],
    /// For each prime: the residues of P/p, and of -P.
    cofactors: [[u64; 2]; 8],
}

impl<const N: usize> WordRemainders<N> {
    fn new(modulus: i64) -> Self {
        let (field, modulus) = (Field::nth(0), modulus as u64);
        let primes = field.primes();
        let product = |lane: usize| primes[lane / N * N..][..N].iter().product::<Integer>();
        let cofactor = |lane: usize| product(lane) / primes[lane];
        let residue = |n: Integer| (n % modulus).to_u64_wrapping();
        Self {
            modulus,
            field,
            weights: Lanes(from_fn(|lane| cofactor(lane).invert(&primes[lane].into()).unwrap_or_default().to_f64())),
            reciprocals: primes.map(|prime| (prime as f64).recip()),
            cofactors: from_fn(|lane| [residue(cofactor(lane)), modulus - residue(product(lane))]),
        }
    }

    /// The residues of the first `COUNT` integers in a vector.
    #[inline]
    fn residues<const COUNT: usize>(&self, residues: Lanes) -> [i64; COUNT] {
        let digits = self.field.least(residues, self.weights);
        from_fn(|group| {
            let (mut sum, mut multiple) = (0, 0.5);
            for (lane, &digit) in digits.iter().enumerate().skip(group * N).take(N) {
                sum += u128::from(digit) * u128::from(self.cofactors[lane][0]);
                multiple += digit as i64 as f64 * self.reciprocals[lane];
            }
            sum += u128::from(multiple as u32) * u128::from(self.cofactors[group * N][1]);
            (sum % u128::from(self.modulus)) as i64
        })
    }
}

fn fields_for(modulus: &Modulus) -> usize {
    Crt::fields_for(2.0 * modulus.0.log2() + TERM_BITS)
}

impl Residual {
    pub fn new(modulus: &Modulus, stride: usize, is_square: bool) -> Self {
        let track = |index| ResidueTrack {
            ntt: Ntt::alone(Field::nth(index)),
            factors: vec![Vec::new(); if is_square { 1 } else { 2 }],
            relaxed: Relaxed::new(Ntt::LONGEST / 2),
        };
        let width = match modulus.0.to_i64() {
            Some(half @ ..=LARGEST_PAIRED) => ResidueWidth::Half(WordRemainders::new(half), None, Default::default()),
            Some(word) => ResidueWidth::Word(WordRemainders::new(word)),
            None => ResidueWidth::Long(Crt::new(fields_for(modulus))),
        };
        Self { stride, modulus: modulus.clone(), tracks: (0..fields_for(modulus)).map(track).collect(), width }
    }

    /// Whether there are enough primes for this modulus.
    pub fn serves(modulus: &Modulus) -> bool {
        fields_for(modulus) <= Field::MOST
    }

    /// `n` counts in strides, and all values are residues.
    pub fn at(&mut self, n: usize, factors: [&[Scalar]; 2]) -> Result<Number> {
        let stride = self.stride;
        let value = |side: usize, index: usize| factors[side].get(index * stride).and_then(Scalar::as_number);
        let word = |side: usize, index: usize| value(side, index).and_then(Number::to_i64).unwrap_or(0);
        let lanes = |field: &Field, side: usize, index: usize| {
            Some(match value(side, index)? {
                Number::Small(word) => {
                    field.times(Lanes::small(word >> 32), Lanes::small(1 << 32)) + Lanes::small(word & 0xffff_ffff)
                }
                long => field.residue(&Digits::of(&long.numer())),
            })
        };
        match &mut self.width {
            ResidueWidth::Half(remainders, last, sums) => {
                let (pair, modulus) = (n / 2, remainders.modulus as i64);
                for next in last
                    .map_or(pair - 1, |last| if last + 1 < pair || last > pair { pair - 1 } else { last + 1 })
                    ..=pair
                {
                    // The first pair and this one are left out.
                    let sum = self.tracks[0].at(next, next, |_, side, index| {
                        let (even, odd) = (word(side, 2 * index), word(side, 2 * index + 1));
                        let both = even + odd - if even + odd >= modulus { modulus } else { 0 };
                        Some(Lanes([even, even, odd, odd, both, both, 0, 0].map(|residue| residue as f64)))
                    })?;
                    (*last, *sums) = (Some(next), [remainders.residues(sum), sums[0]]);
                }
                let [[evens, odds, both], [_, earlier_odds, _]] = *sums;
                let inner = if n.is_multiple_of(2) { evens + earlier_odds } else { both - evens - odds };
                let ends = [0, 1, n - 1, n].map(|i| i128::from(word(0, i)) * i128::from(word(1, n - i)));
                Ok(Number::Small(
                    ((ends.iter().sum::<i128>() + i128::from(inner + 2 * modulus)) as u128 % modulus as u128) as i64,
                ))
            }
            ResidueWidth::Word(remainders) => {
                Ok(remainders.residues::<1>(self.tracks[0].at(n, n + 1, lanes)?)[0].into())
            }
            ResidueWidth::Long(crt) => {
                let sums = self.tracks.iter_mut().map(|track| track.at(n, n + 1, lanes));
                Ok(self.modulus.reduce(&crt.integer(sums.collect::<Result<Vec<_>>>()?).into()))
            }
        }
    }
}

impl ResidueTrack {
    /// The sum for `n`, from the items below `end` that `item` gives for each side and index.
    #[inline]
    fn at(&mut self, n: usize, end: usize, item: impl Fn(&Field, usize, usize) -> Option<Lanes>) -> Result<Lanes> {
        for (side, residues) in self.factors.iter_mut().enumerate() {
            while residues.len() < end
                && let Some(next) = item(&self.ntt.field, side, residues.len())
            {
                if residues.len() == residues.capacity() {
                    budget::reserve(2 * residues.len() * size_of::<Lanes>())?;
                }
                residues.push(next);
            }
        }
        let factors = [&self.factors[0], &self.factors[self.factors.len() - 1]];
        self.relaxed.whole(&mut self.ntt, n, factors.map(|residues| &residues[..end.min(residues.len())]))
    }
}
