//! Relaxed multiplication of series whose coefficients are polynomials, each a row of residues.
//!
//! Where one factor has few monomials, a row holds coefficients. Otherwise it holds the values at
//! the roots of unity, which multiply place by place.

use super::relaxed::{Pairs, Relaxed, Transform};
use crate::error::Result;
use crate::number::modular::{Field, Lanes, Ntt};

#[derive(Clone, Copy, PartialEq)]
pub enum RowForm {
    /// The factor on this side has few monomials.
    Coefficients { short: usize },
    /// The number of values, a power of two.
    Values(usize),
}

/// The product modulo the primes of one field.
pub struct RowTrack {
    rows: RowTransform,
    /// One for a square, or two.
    factors: Vec<Vec<Vec<Lanes>>>,
    relaxed: Relaxed<RowTransform>,
}

struct RowTransform {
    ntt: Ntt,
    form: RowForm,
}

/// For each place in the rows of a block, the spectrum of what stands there; for zeros, nothing.
struct PointColumns {
    spectra: Vec<Vec<Lanes>>,
    occupied: Vec<usize>,
}

pub fn is_zero(residues: &Lanes) -> bool {
    residues.0 == Lanes::ZERO.0
}

fn widened(row: &mut Vec<Lanes>, width: usize) -> &mut [Lanes] {
    row.resize(row.len().max(width), Lanes::ZERO);
    row
}

impl RowTrack {
    pub fn new(field: Field, form: RowForm, factors: usize) -> Self {
        let rows = RowTransform { ntt: Ntt::new(field), form };
        Self { rows, factors: vec![Vec::new(); factors], relaxed: Relaxed::new(Ntt::LONGEST / 2) }
    }

    pub fn field(&self) -> Field {
        self.rows.ntt.field
    }

    pub fn known(&self, side: usize) -> usize {
        self.factors[side].len()
    }

    pub fn push(&mut self, side: usize, coefficients: Vec<Lanes>) {
        self.factors[side].push(match self.rows.form {
            RowForm::Values(count) if !coefficients.is_empty() => {
                self.rows.ntt.prepare(count);
                self.rows.ntt.forward(&coefficients, count)
            }
            _ => coefficients,
        });
    }

    /// The coefficients of the polynomial `n` of the product.
    pub fn at(&mut self, n: usize) -> Result<Vec<Lanes>> {
        let (a, b) = (self.factors[0].as_slice(), self.factors[self.factors.len() - 1].as_slice());
        let (mut sum, _) = self.relaxed.body(&mut self.rows, n, [a, b])?;
        for i in (0..RowTransform::HEAD).chain(n + 1 - RowTransform::HEAD..=n) {
            if let (Some(a), Some(b)) = (a.get(i), b.get(n - i)) {
                self.rows.add_product(&mut sum, [a, b]);
            }
        }
        if matches!(self.rows.form, RowForm::Values(_)) && !sum.is_empty() {
            self.rows.ntt.inverse(&mut sum);
        }
        Ok(sum)
    }
}

impl RowTransform {
    fn add_product(&self, sum: &mut Vec<Lanes>, factors: [&[Lanes]; 2]) {
        let field = &self.ntt.field;
        match self.form {
            _ if factors.iter().any(|row| row.is_empty()) => {}
            RowForm::Values(count) => field.add_products(widened(sum, count), factors[0], factors[1]),
            RowForm::Coefficients { short } => {
                let long = factors[1 - short];
                for (place, factor) in factors[short].iter().enumerate().filter(|(_, factor)| !is_zero(factor)) {
                    field.add_multiple(&mut widened(sum, place + long.len())[place..], long, *factor);
                }
            }
        }
    }

    /// The pairs of spectra whose products land on a place.
    fn landing<'a>(&self, place: usize, pairs: &Pairs<'a, Self>) -> Vec<[&'a Vec<Lanes>; 2]> {
        let mut landing = Vec::new();
        for pair in pairs {
            let column =
                |side: usize, place: usize| pair[side].spectra.get(place).filter(|spectrum| !spectrum.is_empty());
            match self.form {
                RowForm::Values(_) => landing.extend(column(0, place).zip(column(1, place)).map(<[_; 2]>::from)),
                RowForm::Coefficients { short } => landing.extend(
                    (pair[short].occupied.iter().take_while(|&&own| own <= place))
                        .filter_map(|&own| Some([column(short, own)?, column(1 - short, place - own)?])),
                ),
            }
        }
        landing
    }
}

impl Transform for RowTransform {
    type Item = Vec<Lanes>;
    type Spectrum = PointColumns;
    const HEAD: usize = Ntt::HEAD;
    const RADIX: usize = Ntt::RADIX;

    fn forward(&mut self, block: &[Vec<Lanes>]) -> PointColumns {
        let spectrum = |place: usize| {
            let column: Vec<_> = block.iter().map(|row| row.get(place).copied().unwrap_or_default()).collect();
            if column.iter().all(is_zero) { Vec::new() } else { Transform::forward(&mut self.ntt, &column) }
        };
        let spectra: Vec<_> = (0..block.iter().map(Vec::len).max().unwrap_or(0)).map(spectrum).collect();
        PointColumns { occupied: (0..spectra.len()).filter(|&place| !spectra[place].is_empty()).collect(), spectra }
    }

    fn products(&mut self, length: usize, twice: &Pairs<Self>, once: &Pairs<Self>) -> (Vec<Vec<Lanes>>, f64) {
        let width = match self.form {
            RowForm::Values(count) => count,
            RowForm::Coefficients { .. } => {
                let widths = twice.iter().chain(once).map(|[a, b]| a.spectra.len() + b.spectra.len());
                widths.max().unwrap_or(0).saturating_sub(1)
            }
        };
        let mut rows: Vec<_> = (0..2 * length).map(|_| Vec::with_capacity(width)).collect();
        for place in 0..width {
            let [twice, once] = [twice, once].map(|pairs| self.landing(place, pairs));
            if twice.is_empty() && once.is_empty() {
                rows.iter_mut().for_each(|row| row.push(Lanes::ZERO));
            } else {
                rows.iter_mut().zip(self.ntt.products(length, &twice, &once).0).for_each(|(row, sum)| row.push(sum));
            }
        }
        (rows, 0.0)
    }

    fn add(&self, sum: &mut [Vec<Lanes>], terms: &[Vec<Lanes>]) {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| self.ntt.field.add_all(widened(sum, term.len()), term));
    }
}
