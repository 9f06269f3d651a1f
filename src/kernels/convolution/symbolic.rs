//! When and how to multiply coefficients with symbols modulo primes: by the degrees and the numbers of their terms.

use std::collections::BTreeMap;

use super::polynomials::PolynomialProduct;
use super::rows::RowForm;
use crate::algebra::{Polynomial, RowLayout, Scalar, Var};
use crate::budget;
use crate::error::Result;
use crate::number::Number;
use crate::number::modular::{Field, Ntt};

const MOST_VARIABLES: usize = 8;
/// A factor with up to so many monomials in all is multiplied by each of them.
const FEW_MONOMIALS: usize = 4;

#[derive(Default)]
pub struct Symbolic {
    census: [Census; 2],
    pub engine: Option<PolynomialProduct>,
    /// Set by a value that is no polynomial, by too many variables, and by a denominator that has one of the primes.
    is_hopeless: bool,
}

/// What has been seen of a factor.
#[derive(Default)]
struct Census {
    /// For each value.
    terms: Vec<u32>,
    /// For each variable: the degree of each value up to the last that has it, and the greatest.
    degrees: BTreeMap<Var, (Vec<u32>, u32)>,
    /// The monomials, until there are more than a few.
    monomials: Vec<Vec<(Var, u32)>>,
    /// The lengths of the numbers in words: the total, their count, and the largest.
    words: (f64, f64, f64),
    has_fractions: bool,
}

impl Census {
    /// Takes in a value as a polynomial and a factor. Fails if it has too many variables.
    fn observe(&mut self, (whole, factor): (Polynomial, Number)) -> Option<()> {
        let (index, numbers) = (self.terms.len(), if whole.is_zero() { Vec::new() } else { whole.numbers() });
        whole.visit_degrees(&mut |var, degree| {
            let (degrees, greatest) = self.degrees.entry(var.clone()).or_default();
            degrees.resize(index + 1, 0);
            (degrees[index], *greatest) = (degrees[index].max(degree), degree.max(*greatest));
        });
        if self.is_short() && !whole.is_zero() {
            for (_, powers) in whole.monomials().into_iter().take(FEW_MONOMIALS + 1) {
                self.monomials.extend(Some(powers).filter(|powers| !self.monomials.contains(powers)));
            }
        }
        for number in &numbers {
            let words = (number.bits() as f64 + factor.height()) / 64.0;
            self.words = (self.words.0 + words, self.words.1 + 1.0, self.words.2.max(words));
        }
        self.has_fractions |= !factor.is_integer();
        self.terms.push(numbers.len() as u32);
        (self.degrees.len() <= MOST_VARIABLES).then_some(())
    }

    fn is_short(&self) -> bool {
        self.monomials.len() <= FEW_MONOMIALS
    }

    fn degrees_in(&self, var: &Var) -> (&[u32], usize) {
        self.degrees.get(var).map_or((&[], 0), |(degrees, greatest)| (degrees, *greatest as usize))
    }
}

impl Symbolic {
    /// The sum for the index `n`, a multiple of the stride, unless term by term is the better way.
    pub fn at(&mut self, n: usize, stride: usize, factors: [&[Scalar]; 2], is_square: bool) -> Result<Option<Scalar>> {
        for (census, values) in self.census.iter_mut().zip(factors) {
            while let Some(value) = values.get(census.terms.len()).filter(|_| !self.is_hopeless) {
                budget::check()?;
                self.is_hopeless = value.to_scaled()?.and_then(|scaled| census.observe(scaled)).is_none();
            }
        }
        // An engine that was interrupted halfway is not used again.
        let known = self.engine.take().filter(|engine| engine.stride == stride);
        let Some(mut engine) = self.engine_for(n, stride, is_square, known) else { return Ok(None) };
        let sum = engine.at(n / stride, factors)?;
        (self.is_hopeless, self.engine) = (sum.is_none(), sum.is_some().then_some(engine));
        Ok(sum)
    }

    fn engine_for(
        &self,
        n: usize,
        stride: usize,
        is_square: bool,
        known: Option<PolynomialProduct>,
    ) -> Option<PolynomialProduct> {
        if self.is_hopeless {
            return None;
        }
        let layout = self.layout(n, known.as_ref().map(|engine| &engine.layout));
        let short =
            (0..2).filter(|&side| self.census[side].is_short()).min_by_key(|&side| self.census[side].monomials.len());
        let form = short.map_or(RowForm::Values(layout.width()), |short| RowForm::Coefficients { short });
        match known {
            Some(engine) if engine.layout == layout && engine.form == form => Some(engine),
            _ if !self.primes_are_faster(n, stride, &layout, short, known.is_some()) => None,
            Some(mut engine) if engine.form == form && engine.layout.has_places_of(&layout) => {
                engine.layout = layout;
                Some(engine)
            }
            _ => Some(PolynomialProduct::new(stride, is_square, layout, form)),
        }
    }

    /// A layout that holds all values so far and the sum for `n`, and is no smaller than the `known` one.
    fn layout(&self, n: usize, known: Option<&RowLayout>) -> RowLayout {
        let mut vars: Vec<_> = self.census.iter().flat_map(|census| census.degrees.keys()).collect();
        vars.sort();
        vars.dedup();
        let bound = |var: &Var| {
            let [(a, a_greatest), (b, b_greatest)] = self.census.each_ref().map(|census| census.degrees_in(var));
            let before =
                known.and_then(|known| known.0.iter().find(|(own, _)| own == var)).map_or(1, |(_, bound)| *bound);
            if a_greatest + b_greatest < before {
                return before;
            }
            let sums = a.iter().enumerate().filter_map(|(i, a)| Some(*a as usize + *b.get(n - i)? as usize));
            before.max((sums.fold(a_greatest.max(b_greatest), usize::max) + 1).next_power_of_two())
        };
        RowLayout(vars.into_iter().map(|var| (var.clone(), bound(var))).collect())
    }

    /// Compares two rough estimates in nanoseconds. Rows that would not fit in memory are never the faster.
    fn primes_are_faster(
        &self,
        n: usize,
        stride: usize,
        layout: &RowLayout,
        short: Option<usize>,
        is_running: bool,
    ) -> bool {
        let [a, b] = &self.census;
        let pairs =
            a.terms.iter().enumerate().filter_map(|(i, a)| Some(f64::from(*a) * f64::from(*b.terms.get(n - i)?)));
        let (pairs, products) = pairs
            .filter(|&products| products > 0.0)
            .fold((0.0, 0.0), |(pairs, sum), products| (pairs + 1.0, sum + products));
        let product = 0.4 * a.words.0 / a.words.1 * b.words.0 / b.words.1;
        let each = if a.has_fractions || b.has_fractions { 30.0 + 2.0 * product } else { 15.0 + product };
        let fields = 1.0 + a.words.2.max(b.words.2) * 64.0 / Field::BITS;
        let residues = fields * layout.width() as f64;
        let by_primes =
            3000.0 * fields + residues * short.map_or(500.0, |side| 200.0 * self.census[side].monomials.len() as f64);
        let bytes = residues * (n / stride) as f64 * if short.is_some() { 128.0 } else { 512.0 };
        200.0 * pairs + products * each > by_primes * if is_running { 0.5 } else { 1.5 }
            && layout.width() <= Ntt::LONGEST
            && budget::reserve(bytes as usize).is_ok()
    }
}
