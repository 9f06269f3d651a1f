//! Online products of residues: the product over the integers, by relaxed multiplication modulo primes, reduced.

use rug::Integer;

use super::relaxed::Relaxed;
use crate::algebra::Scalar;
use crate::budget;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::number::Number;
use crate::number::modular::{Crt, Digits, Field, Lanes, Ntt};

/// A sum has fewer terms than 2 to this power.
const TERM_BITS: f64 = 32.0;

pub struct Residual {
    pub stride: usize,
    modulus: Modulus,
    tracks: Vec<ResidueTrack>,
    remainders: Remainders,
}

/// The product modulo the primes of one field.
struct ResidueTrack {
    ntt: Ntt,
    /// One for a square, or two.
    factors: Vec<Vec<Lanes>>,
    relaxed: Relaxed<Ntt>,
}

enum Remainders {
    Word(Box<WordRemainders>),
    Long(Crt),
}

/// Bernstein's explicit Chinese remainder theorem, for a modulus of one word and the first field.
/// With P the product of its primes p, an integer far below P is the sum of `y P/p` over its
/// weighted residues y, less the nearest multiple of P.
struct WordRemainders {
    modulus: u64,
    weights: Lanes,
    reciprocals: [f64; 8],
    /// The residues of each P/p, and of -P.
    cofactors: [u64; 8],
    excess: u64,
}

impl WordRemainders {
    fn new(modulus: u64) -> Option<Self> {
        let field = Field::nth(0);
        let product: Integer = field.primes().iter().product();
        let cofactors = field.primes().map(|prime| Integer::from(&product / prime));
        let residue = |n: Integer| (n % modulus).to_u64_wrapping();
        Some(Self {
            modulus,
            weights: field.inverse(field.residue(&Digits::of(&cofactors.iter().sum())))?,
            reciprocals: field.primes().map(|prime| (prime as f64).recip()),
            cofactors: cofactors.map(residue),
            excess: modulus - residue(product),
        })
    }

    fn residue(&self, field: &Field, residues: Lanes) -> Number {
        let (mut sum, mut multiple) = (0, 0.5);
        for (lane, digit) in field.least(residues, self.weights).into_iter().enumerate() {
            sum += u128::from(digit) * u128::from(self.cofactors[lane]);
            multiple += digit as i64 as f64 * self.reciprocals[lane];
        }
        Number::Small(((sum + u128::from(multiple as u32) * u128::from(self.excess)) % u128::from(self.modulus)) as i64)
    }
}

impl Residual {
    pub fn new(modulus: &Modulus, stride: usize, is_square: bool) -> Self {
        let fields = Crt::fields_for(2.0 * modulus.0.log2() + TERM_BITS);
        let word = modulus.0.to_i64().and_then(|word| WordRemainders::new(word as u64));
        let track = |index| ResidueTrack {
            ntt: Ntt::new(Field::nth(index)),
            factors: vec![Vec::new(); if is_square { 1 } else { 2 }],
            relaxed: Relaxed::new(Ntt::LONGEST / 2),
        };
        Self {
            stride,
            modulus: modulus.clone(),
            tracks: (0..fields).map(track).collect(),
            remainders: word.map_or_else(|| Remainders::Long(Crt::new(fields)), |word| Remainders::Word(word.into())),
        }
    }

    /// Whether there are enough primes for this modulus.
    pub fn serves(modulus: &Modulus) -> bool {
        Crt::fields_for(2.0 * modulus.0.log2() + TERM_BITS) <= Field::MOST
    }

    /// `n` counts in strides, and all values are residues.
    pub fn at(&mut self, n: usize, factors: [&[Scalar]; 2]) -> Result<Number> {
        match &self.remainders {
            Remainders::Word(word) => {
                let sum = self.tracks[0].at(n, self.stride, factors)?;
                Ok(word.residue(&self.tracks[0].ntt.field, sum))
            }
            Remainders::Long(crt) => {
                let sums = self.tracks.iter_mut().map(|track| track.at(n, self.stride, factors));
                Ok(self.modulus.reduce(&crt.integer(sums.collect::<Result<Vec<_>>>()?).into()))
            }
        }
    }
}

impl ResidueTrack {
    #[inline]
    fn at(&mut self, n: usize, stride: usize, factors: [&[Scalar]; 2]) -> Result<Lanes> {
        let field = &self.ntt.field;
        for (residues, values) in self.factors.iter_mut().zip(factors) {
            while let Some(value) = values.get(residues.len() * stride) {
                if residues.len() == residues.capacity() {
                    budget::reserve(2 * residues.len() * size_of::<Lanes>())?;
                }
                residues.push(match value.as_number().unwrap_or(&Number::ZERO) {
                    Number::Small(word) if word >> 48 == 0 => Lanes::small(*word),
                    Number::Small(word) => {
                        field.times(Lanes::small(word >> 32), Lanes::small(1 << 32)) + Lanes::small(word & 0xffff_ffff)
                    }
                    long => field.residue(&Digits::of(&long.numer())),
                });
            }
        }
        self.relaxed.whole(&mut self.ntt, n, [&self.factors[0], &self.factors[self.factors.len() - 1]])
    }
}
