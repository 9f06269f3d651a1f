//! Online products of series whose coefficients are polynomials in symbols, constants and roots. Each
//! coefficient is rebuilt from primes under proved bounds on its degrees, its denominator and its size.

use rug::Integer;

use super::denominators::ProductBounds;
use super::rows::{RowForm, RowTrack, is_zero};
use crate::algebra::{Polynomial, RowLayout, Scalar};
use crate::budget;
use crate::error::Result;
use crate::number::Number;
use crate::number::modular::{Digits, Field, Lanes};

/// From so many residues on, a coefficient is worth spreading over threads.
const PARALLEL_RESIDUES: usize = 128;

pub struct PolynomialProduct {
    pub stride: usize,
    /// The bound of its last variable may be raised where rows hold coefficients.
    pub layout: RowLayout,
    pub form: RowForm,
    /// One for a square, or two.
    factors: Vec<Vec<WholeRow>>,
    bounds: ProductBounds,
    tracks: Vec<RowTrack>,
}

/// A polynomial as integers, with their places, times a numerator over a denominator.
struct WholeRow {
    integers: Vec<(usize, Digits)>,
    factor: [Digits; 2],
}

impl WholeRow {
    /// Nothing, if the denominator is a multiple of a prime.
    fn residues(&self, field: &Field) -> Option<Vec<Lanes>> {
        let mut row = vec![Lanes::ZERO; self.integers.last().map_or(0, |(place, _)| place + 1)];
        self.integers.iter().for_each(|(place, integer)| row[*place] = field.residue(integer));
        let [numer, denom] = self.factor.each_ref().map(|part| field.residue(part));
        field.scale_all(&mut row, field.times(numer, field.inverse(denom)?));
        Some(row)
    }
}

impl PolynomialProduct {
    pub fn new(stride: usize, is_square: bool, layout: RowLayout, form: RowForm) -> Self {
        let factors = (0..if is_square { 1 } else { 2 }).map(|_| Vec::new()).collect();
        Self { stride, layout, form, factors, bounds: ProductBounds::new(stride, is_square), tracks: Vec::new() }
    }

    fn push(&mut self, side: usize, (whole, factor): (Polynomial, Number)) {
        let places = self.layout.places(&whole);
        let largest = places.iter().map(|(_, number)| number.log2()).fold(f64::NEG_INFINITY, f64::max);
        // The sum of the magnitudes bounds every coefficient of a product.
        let size = largest + factor.log2() + (places.len().max(1) as f64).log2();
        self.bounds.operands[side].account(size, &factor.denom());
        let integers = places.into_iter().map(|(place, number)| (place, Digits::of(&number.numer()))).collect();
        self.factors[side].push(WholeRow { integers, factor: [&*factor.numer(), &*factor.denom()].map(Digits::of) });
    }

    /// `n` counts in strides. All values and this sum fit the layout. Gives nothing if the primes will not do.
    pub fn at(&mut self, n: usize, factors: [&[Scalar]; 2]) -> Result<Option<Scalar>> {
        for (side, values) in factors.into_iter().enumerate().take(self.factors.len()) {
            while let Some(value) = values.get(self.factors[side].len() * self.stride) {
                budget::check()?;
                let Some(scaled) = value.to_scaled()? else { return Ok(None) };
                self.push(side, scaled);
            }
        }
        if self.bounds.advance(n).is_none() {
            return Ok(None);
        }
        let (crt, scale, rows) = (&self.bounds.crt, &self.bounds.scale.value, &self.factors);
        let width = match self.form {
            RowForm::Values(count) => count,
            RowForm::Coefficients { .. } => self.layout.width().div_ceil(4),
        };
        let new_tracks = crt.fields().saturating_sub(self.tracks.len());
        budget::reserve((new_tracks * n + crt.fields() * 64) * width * 4 * size_of::<Lanes>())?;
        while self.tracks.len() < crt.fields() {
            self.tracks.push(RowTrack::new(Field::nth(self.tracks.len()), self.form, rows.len()));
        }
        let (is_parallel, digits) = (width * crt.fields() >= PARALLEL_RESIDUES, Digits::of(scale));
        let image = |track: &mut RowTrack| {
            let field = track.field();
            for (side, rows) in rows.iter().enumerate() {
                for row in &rows[track.known(side)..] {
                    let Some(residues) = row.residues(&field) else { return Ok(None) };
                    track.push(side, residues);
                }
            }
            Ok(Some((field, field.residue(&digits), track.at(n)?)))
        };
        let tracks = &mut self.tracks[..crt.fields()];
        let images = if is_parallel {
            budget::map(tracks, image)?
        } else {
            tracks.iter_mut().map(image).collect::<Result<_>>()?
        };
        let Some(images) = images.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        let rebuild = |place: usize| {
            let scaled = images
                .iter()
                .map(|(field, scale, row)| field.times(row.get(place).copied().unwrap_or_default(), *scale));
            let is_absent = scaled.clone().all(|residues| is_zero(&residues));
            Ok(if is_absent { Integer::new() } else { crt.integer(scaled) })
        };
        let places = 0..images.iter().map(|(.., row)| row.len()).max().unwrap_or(0);
        let row: Vec<Integer> =
            if is_parallel { budget::map(places, rebuild)? } else { places.map(rebuild).collect::<Result<_>>()? };
        let row: Vec<_> = row.into_iter().map(Number::from).collect();
        Scalar::scaled(self.layout.polynomial(&row)?, &Number::quotient(1.into(), scale.clone())).map(Some)
    }
}
