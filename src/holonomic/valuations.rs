//! Bounds on the poles of the rational solutions of a difference equation (van Hoeij, "Rational solutions of linear
//! difference equations"). Poles that are a whole step apart are linked by the equation, and there are none far away.

use crate::algebra::{Polynomial, RationalFunction, Var};
use crate::budget;
use crate::error::{Error, Result};

/// The most steps between two linked factors.
const WIDEST_CLASS: i64 = 2000;

/// The h for which `other` is `factor` at `x + h`.
pub(super) fn distance(factor: &Polynomial, other: &Polynomial, x: &Var) -> Result<Option<i64>> {
    let (own, others) = (factor.in_powers_of(x)?, other.in_powers_of(x)?);
    let degree = own.degree();
    if degree == 0 || others.degree() != degree || own.leading() != others.leading() {
        return Ok(None);
    }
    let gap = others.coefficient(degree - 1).sub(&own.coefficient(degree - 1))?;
    let steps = gap.divide(&own.leading().scale(&(degree as i64).into())?)?;
    let Some(steps) = steps.and_then(|steps| steps.as_number()?.to_i64()) else { return Ok(None) };
    Ok((degree == 1 || factor.shifted(x, steps)? == *other).then_some(steps))
}

/// The shifts of one irreducible polynomial, numbered by how far each is shifted.
pub(super) struct ShiftClass {
    first: i64,
    factors: Vec<Polynomial>,
}

impl ShiftClass {
    /// Those of the factors of some functions, from `margin` before the first to `margin` after the last.
    pub fn all<'a>(functions: impl Iterator<Item = &'a RationalFunction>, x: &Var, margin: i64) -> Result<Vec<Self>> {
        let mut spans = Vec::<(&Polynomial, i64, i64)>::new();
        'factors: for (factor, _) in functions.flat_map(RationalFunction::powers).filter(|(f, _)| f.has_var(x)) {
            for (known, first, last) in &mut spans {
                if let Some(place) = distance(known, factor, x)? {
                    (*first, *last) = (place.min(*first), place.max(*last));
                    continue 'factors;
                }
            }
            spans.push((factor, 0, 0));
        }
        let class = |(factor, first, last): (&Polynomial, i64, i64)| {
            if last.saturating_sub(first) > WIDEST_CLASS {
                return Err(Error::too_large("the distance between the poles of this term"));
            }
            let factors = (first - margin..=last + margin).map(|place| factor.shifted(x, place));
            Ok(Self { first: first - margin, factors: factors.collect::<Result<_>>()? })
        };
        spans.into_iter().map(class).collect()
    }

    /// At most the least power of the factor at a place in any of the functions. It is huge if they are all zero.
    pub fn least<'a>(&self, place: i64, functions: impl IntoIterator<Item = &'a RationalFunction>) -> i32 {
        let factor = usize::try_from(place - self.first).ok().and_then(|index| self.factors.get(index));
        let nonzero = functions.into_iter().filter(|function| !function.is_zero());
        nonzero.map(|function| factor.map_or(0, |factor| function.power_of(factor))).min().unwrap_or(i32::MAX / 2)
    }

    /// The powers of these factors that divide every solution. `upward` bounds the power at a place from those at
    /// lower places, and `downward` from those at higher ones.
    pub fn divisor(&self, upward: &Sweep, downward: &Sweep) -> Result<Vec<(Polynomial, i32)>> {
        let count = self.factors.len();
        let swept = |order: &mut dyn Iterator<Item = usize>, bound: &Sweep| {
            let mut powers = vec![0; count];
            for index in order {
                budget::check()?;
                let known =
                    |place: i64| *usize::try_from(place - self.first).ok().and_then(|i| powers.get(i)).unwrap_or(&0);
                powers[index] = bound(self.first + index as i64, &known);
            }
            Ok::<_, Error>(powers)
        };
        let (rising, falling) = (swept(&mut (0..count), upward)?, swept(&mut (0..count).rev(), downward)?);
        Ok(self.factors.iter().cloned().zip(rising.into_iter().zip(falling).map(|(a, b)| a.max(b))).collect())
    }
}

pub(super) type Sweep<'a> = dyn Fn(i64, &dyn Fn(i64) -> i32) -> i32 + 'a;
