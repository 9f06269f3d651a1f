//! Float definitions that hold their own square times a high power of the variable. The square is then known
//! well ahead of its use, so it needs no short blocks, and the definition can add up many coefficients at a time.

use super::context;
use super::node::{LinearCombination, Series, Shape, Summand};
use crate::algebra::Scalar;
use crate::error::Result;
use crate::kernels::SquareAhead;
use crate::number::Number;

pub(super) struct Delayed {
    /// The place of the square among the terms.
    place: usize,
    square: SquareAhead,
}

fn float_scale(term: &Summand) -> Option<f64> {
    if let (Scalar::Number(Number::Float(scale)), 1) = (&term.scale, term.stride) { Some(*scale) } else { None }
}

impl Delayed {
    /// The lead comes from the definition alone, so no rounding depends on what has been read.
    pub fn of(body: &LinearCombination, own: &Series) -> Option<Self> {
        body.terms.iter().try_for_each(|term| float_scale(term).map(drop))?;
        body.terms.iter().enumerate().find_map(|(place, term)| {
            let Some(Shape::Product(left, right)) = term.series.shape() else { return None };
            let lead = usize::try_from(term.shift + own.known().first()).ok().filter(|_| left.is(own) && right.is(own));
            Some(Self { place, square: SquareAhead::new(lead?)? })
        })
    }

    /// Puts some coefficients from `first` on in `sums`, and tells how many. With none, another way must be taken.
    pub fn run(&mut self, body: &LinearCombination, own: &Series, first: i64, sums: &mut [f64]) -> Result<usize> {
        if !context::settled() || self.square.has_given_up() || body.polynomial.degree() >= Some(first) {
            return Ok(0);
        }
        let index = first - body.terms[self.place].shift - 2 * own.known().first();
        let offset = index.rem_euclid(SquareAhead::WINDOW as i64) as usize;
        let count = sums.len().min(SquareAhead::WINDOW - offset);
        let sums = &mut sums[..count];
        sums.fill(0.0);
        for (_, term) in body.terms.iter().enumerate().filter(|(place, _)| *place != self.place) {
            term.series.fill(first + count as i64 - 1 - term.shift)?;
            if !term.series.known().add_floats_to(sums, first - term.shift, float_scale(term).unwrap_or(0.0)) {
                return Ok(0);
            }
        }
        if let Ok(index) = usize::try_from(index) {
            let known = own.known();
            let Some(squares) = self.square.window(index - offset, known.floats())? else { return Ok(0) };
            let scale = float_scale(&body.terms[self.place]).unwrap_or(0.0);
            sums.iter_mut().zip(&squares[offset..]).for_each(|(sum, square)| *sum += square * scale);
        }
        Ok(if context::settled() && sums.iter().all(|sum| sum.is_finite()) { count } else { 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delayed_square_agrees_with_a_product() {
        let float = |x: f64| Scalar::from(Number::Float(x));
        for (delay, order) in [(64, 0), (300, 2), (5000, 0)] {
            let [fast, slow] = [true, false].map(|is_square| {
                let start = Series::constant(float(1.0)).div(&Series::variable().neg()?.plus(1)?)?.shift(order)?;
                Series::recursive(|y| {
                    let other = if is_square { y.clone() } else { Series::recursive(|_| Ok(y.clone()))? };
                    start.scale(&float(0.5))?.add(&y.mul(&other)?.transform(&float(1e-8), delay, 1)?)
                })
            });
            let [fast, slow] = [fast, slow].map(Result::unwrap);
            for (a, b) in fast.coefficients(2, 9000).unwrap().iter().zip(slow.coefficients(2, 9000).unwrap()) {
                let [a, b] = [a, &b].map(|value| value.as_number().unwrap().to_f64());
                assert!((a - b).abs() < 1e-14, "{a} is not {b}");
            }
            let next = fast.known().end();
            assert!(fast.with_rule(None, |rule| rule.floats(next, &mut [0.0; 8], &fast)).unwrap() > 0);
        }
    }
}
