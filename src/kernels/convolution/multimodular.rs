//! Online products of rationals by relaxed multiplication modulo primes. Each coefficient is
//! rebuilt from as many primes as its proved bound needs, and primes join as the values grow.

use rug::Integer;

use super::denominators::{Multiplicand, ProductBounds};
use super::relaxed::{Pairs, Relaxed, Transform};
use crate::algebra::Scalar;
use crate::budget;
use crate::error::Result;
use crate::number::Number;
use crate::number::modular::{Digits, Field, Lanes, Ntt};

/// From so many fields on, a coefficient is worth spreading over threads.
const PARALLEL_FIELDS: usize = 24;
/// So many sums stay in the cache while all their products are added.
const CACHED_SUMS: usize = 1024;

pub struct Multimodular {
    stride: usize,
    tracks: Vec<Track>,
    bounds: ProductBounds,
    /// How many coefficients have been computed.
    steps: usize,
}

/// The product modulo the primes of one field.
struct Track {
    ntt: Ntt,
    /// For each operand: its values, and the inverse of its common denominator.
    factors: Vec<(Vec<Lanes>, Lanes)>,
    relaxed: Relaxed<Ntt>,
    /// The residue of the scale, and the step at which it was that.
    scale: (Lanes, Option<usize>),
}

/// What every track needs for one coefficient.
struct Request<'a> {
    n: usize,
    count: usize,
    operands: &'a [Multiplicand],
    scale: &'a Integer,
    /// The scale over that of the step before, unless it is a new one.
    growth: Option<Digits>,
}

impl Multimodular {
    pub const FIRST: usize = Relaxed::<Ntt>::FIRST;

    pub fn new(stride: usize, is_square: bool) -> Self {
        Self { stride, tracks: Vec::new(), bounds: ProductBounds::new(stride, is_square), steps: 0 }
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    /// `n` counts in strides, and all values are rational. Gives nothing if the primes will not do.
    pub fn at(&mut self, n: usize, factors: [&[Scalar]; 2]) -> Result<Option<Number>> {
        let number =
            |side: usize, index: usize| factors[side][index * self.stride].as_number().unwrap_or(&Number::ZERO);
        for (side, operand) in self.bounds.operands.iter_mut().enumerate() {
            for index in operand.values.len()..factors[side].len().div_ceil(self.stride) {
                budget::check()?;
                operand.push(number(side, index));
            }
        }
        let Some(growth) = self.bounds.advance(n) else { return Ok(None) };
        let (ProductBounds { operands, scale, crt, .. }, growth) = (&self.bounds, growth.as_ref().map(Digits::of));
        let fields = crt.fields();
        budget::reserve(fields.saturating_sub(self.tracks.len()) * n * 6 * size_of::<Lanes>())?;
        while self.tracks.len() < fields {
            self.tracks.push(Track::new(Field::nth(self.tracks.len()), operands.len()));
        }
        let tracks = &mut self.tracks[..fields];
        self.steps += 1;
        let step = Request { n, count: self.steps, operands, scale: &scale.value, growth };
        let residues = if fields >= PARALLEL_FIELDS {
            budget::map(tracks, |track| track.at(&step))?
        } else {
            tracks.iter_mut().map(|track| track.at(&step)).collect::<Result<_>>()?
        };
        let Some(residues) = residues.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        Ok(Some(Number::quotient(crt.integer(residues), scale.value.clone())))
    }
}

impl Track {
    fn new(field: Field, operands: usize) -> Self {
        let factors = vec![(Vec::new(), Lanes::ONE); operands];
        Self { ntt: Ntt::new(field), factors, relaxed: Relaxed::new(Ntt::LONGEST / 2), scale: (Lanes::ONE, None) }
    }

    /// Takes in the new values. Fails if a denominator is a multiple of a prime.
    fn catch_up(&mut self, step: &Request) -> Option<()> {
        let field = &self.ntt.field;
        let new_values = |side: usize| &step.operands[side].values[self.factors[side].0.len()..];
        let with_fractions = (0..self.factors.len()).filter(|&side| step.operands[side].has_fractions());
        let mut inverses: Vec<_> =
            with_fractions.flat_map(new_values).map(|value| field.residue(&value.growth_digits)).collect();
        if !inverses.is_empty() {
            field.invert_all(&mut inverses)?;
        }
        let mut inverses = inverses.into_iter();
        for ((residues, inverse), operand) in self.factors.iter_mut().zip(step.operands) {
            for value in &operand.values[residues.len()..] {
                let mut residue = field.residue(&value.numerator);
                if operand.has_fractions() {
                    *inverse = field.times(*inverse, inverses.next()?);
                    residue = field.times(residue, field.times(field.residue(&value.cofactor), *inverse));
                }
                residues.push(residue);
            }
        }
        Some(())
    }

    /// The coefficient times the scale.
    fn at(&mut self, step: &Request) -> Result<Option<Lanes>> {
        if self.catch_up(step).is_none() {
            return Ok(None);
        }
        let (n, field) = (step.n, self.ntt.field);
        let (a, b) = (self.factors[0].0.as_slice(), self.factors[self.factors.len() - 1].0.as_slice());
        let sum = self.relaxed.whole(&mut self.ntt, n, [a, b])?;
        let scale = match &step.growth {
            Some(growth) if self.scale.1 == Some(step.count - 1) => field.times(self.scale.0, field.residue(growth)),
            _ => field.residue(&Digits::of(step.scale)),
        };
        self.scale = (scale, Some(step.count));
        Ok(Some(field.times(sum, scale)))
    }
}

impl Relaxed<Ntt> {
    /// All terms of the coefficient `n`.
    #[inline]
    pub fn whole(&mut self, ntt: &mut Ntt, n: usize, [a, b]: [&[Lanes]; 2]) -> Result<Lanes> {
        let head =
            |a: &[Lanes], b: &[Lanes]| ntt.field.reversed_dot(&a[n + 1 - b.len()..Ntt::HEAD], &b[n + 1 - Ntt::HEAD..]);
        let ends = if std::ptr::eq(a, b) { [head(a, a); 2] } else { [head(a, b), head(b, a)] };
        Ok(ends[0] + ends[1] + self.body(ntt, n, [a, b])?.0)
    }
}

impl Transform for Ntt {
    type Item = Lanes;
    type Spectrum = Vec<Lanes>;
    const HEAD: usize = 16;
    const RADIX: usize = 4;

    fn forward(&mut self, block: &[Lanes]) -> Vec<Lanes> {
        self.prepare(2 * block.len());
        Ntt::forward(self, block, 2 * block.len())
    }

    fn products(&mut self, length: usize, twice: &Pairs<Self>, once: &Pairs<Self>) -> (Vec<Lanes>, f64) {
        let mut sums = vec![Lanes::ZERO; 2 * length];
        self.for_parts(&mut sums, CACHED_SUMS, |sums, number| {
            let first = number * CACHED_SUMS;
            twice.iter().for_each(|[a, b]| self.field.add_products(sums, &a[first..], &b[first..]));
            if !twice.is_empty() {
                self.field.scale_all(sums, Lanes::small(2));
            }
            once.iter().for_each(|[a, b]| self.field.add_products(sums, &a[first..], &b[first..]));
        });
        self.inverse(&mut sums);
        (sums, 0.0)
    }

    fn add(&self, sum: &mut [Lanes], terms: &[Lanes]) {
        self.field.add_all(sum, terms);
    }
}
