//! Arithmetic on streams. With a rational it changes one matrix, and between two streams it makes
//! a bihomographic map of the numbers behind them.

use std::cell::RefCell;
use std::rc::Rc;

use rug::{Integer, Rational};

use super::matrix::{Matrix, dot};
use crate::budget;
use crate::error::{Error, Result};
use crate::real::{Ball, Real, refine};

/// Extra precision for a map's own arithmetic, so that its inputs need not be read further.
const GUARD_BITS: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamOperation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// `(a x + b)/(c x + d)`.
#[derive(Clone)]
pub(super) struct Homographic {
    matrix: Matrix,
    x: Rc<dyn Real>,
}

/// The coefficients of `x y`, `x`, `y` and 1.
type Bilinear = [Integer; 4];

impl Homographic {
    pub fn of(x: Rc<dyn Real>) -> Self {
        Self { matrix: Matrix::identity(), x }
    }

    /// The map, constant if the value is rational.
    fn rows(&self) -> Matrix {
        match self.rational().map(Rational::into_numer_denom) {
            Some((numer, denom)) => Matrix([0.into(), numer, 0.into(), denom]),
            None => self.matrix.clone(),
        }
    }

    pub fn combine(&self, operation: StreamOperation, other: &Self) -> Result<Self> {
        let (left, right) = (self.rows(), other.rows());
        crate::number::allow_bits((left.bits() + right.bits()) as f64)?;
        let product = |i: usize, j: usize| -> Bilinear {
            [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(x, y)| Integer::from(&left.0[2 * i + x] * &right.0[2 * j + y]))
        };
        let sum = |sign: i32| -> Bilinear {
            let (first, second) = (product(0, 1), product(1, 0));
            std::array::from_fn(|k| Integer::from(&second[k] * sign) + &first[k])
        };
        let (mut numer, mut denom) = match operation {
            StreamOperation::Add => (sum(1), product(1, 1)),
            StreamOperation::Subtract => (sum(-1), product(1, 1)),
            StreamOperation::Multiply => (product(0, 0), product(1, 1)),
            StreamOperation::Divide => (product(0, 1), product(1, 0)),
        };
        if denom.iter().all(Integer::is_zero) {
            return Err(Error::division_by_zero());
        }
        let common = numer.iter().chain(&denom).fold(Integer::new(), Integer::gcd);
        numer.iter_mut().chain(&mut denom).for_each(|entry| entry.div_exact_mut(&common));
        let is_absent = |places: [usize; 2]| places.iter().all(|&k| numer[k].is_zero() && denom[k].is_zero());
        let only = |k: usize, x: &Rc<dyn Real>| Self {
            matrix: Matrix([&numer[k], &numer[3], &denom[k], &denom[3]].map(Clone::clone)),
            x: x.clone(),
        };
        let (result, constant) = if is_absent([0, 1]) || is_absent([0, 2]) {
            let result = if is_absent([0, 2]) { only(1, &self.x) } else { only(2, &other.x) };
            let constant = quotient_if_constant(&result.matrix.0[..2], &result.matrix.0[2..]);
            (result, constant)
        } else {
            let diagonal = |form: &Bilinear| [form[0].clone(), Integer::from(&form[1] + &form[2]), form[3].clone()];
            let constant =
                Rc::ptr_eq(&self.x, &other.x).then(|| quotient_if_constant(&diagonal(&numer), &diagonal(&denom)));
            let (inputs, patience) = (vec![self.x.clone(), other.x.clone()], self.patience().min(other.patience()));
            (
                Self::of(Rc::new(Bihomographic { numer, denom, inputs, patience, last: RefCell::default() })),
                constant.flatten(),
            )
        };
        let Some(constant) = constant else { return Ok(result) };
        // Such as `a - a` or `a/a`, which is constant only where it is defined.
        refine::refine(&result, 0.0, |ball| Ok(ball.is_bounded().then_some(())))?
            .map_err(|ball| refine::undecided("a quotient of streams", &ball))?;
        Ok(Self::of(Rc::new(constant)))
    }
}

/// The quotient of two polynomials, given by their coefficients, if they are proportional.
fn quotient_if_constant(numer: &[Integer], denom: &[Integer]) -> Option<Rational> {
    let (top, bottom) = numer.iter().zip(denom).find(|(_, bottom)| !bottom.is_zero())?;
    let is_constant = numer.iter().zip(denom).all(|(n, d)| dot(n, bottom, &d.as_neg(), top).is_zero());
    is_constant.then(|| Rational::from((top, bottom)))
}

fn linear(slope: &Integer, x: &Ball, offset: &Integer) -> Ball {
    &(&Ball::integer(slope, x.bits()) * x) + &Ball::integer(offset, x.bits())
}

impl Real for Homographic {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let (x, [a, b, c, d]) = (self.x.enclose(bits)?.with_bits(bits + GUARD_BITS), &self.matrix.0);
        (&linear(a, &x, b) / &linear(c, &x, d)).in_range()
    }

    fn describe(&self) -> String {
        if self.matrix == Matrix::identity() { self.x.describe() } else { "<arithmetic>".into() }
    }

    fn patience(&self) -> u32 {
        self.x.patience().saturating_add((self.matrix.bits() as u32).saturating_mul(4))
    }

    fn rational(&self) -> Option<Rational> {
        let [numer, denom] = self.matrix.apply(&self.x.rational()?.into_numer_denom().into());
        (!denom.is_zero()).then(|| Rational::from((numer, denom)))
    }
}

struct Bihomographic {
    numer: Bilinear,
    denom: Bilinear,
    /// x and y.
    inputs: Vec<Rc<dyn Real>>,
    patience: u32,
    /// The last enclosure and its precision, as one stream may be the input of many.
    last: RefCell<Option<(u32, Ball)>>,
}

impl Real for Bihomographic {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        if let Some((_, ball)) = self.last.borrow().as_ref().filter(|(known, _)| *known == bits) {
            return Ok(ball.clone());
        }
        let input = |k: usize| budget::deeper(|| Ok(self.inputs[k].enclose(bits)?.with_bits(bits + GUARD_BITS)));
        let (x, y) = (input(0)?, input(1)?);
        budget::check()?;
        let [numer, denom] =
            [&self.numer, &self.denom].map(|[a, b, c, d]| &(&x * &linear(a, &y, b)) + &linear(c, &y, d));
        let ball = (&numer.in_range()? / &denom).in_range()?;
        self.last.replace(Some((bits, ball.clone())));
        Ok(ball)
    }

    fn describe(&self) -> String {
        "<arithmetic>".into()
    }

    fn patience(&self) -> u32 {
        self.patience
    }
}

impl Drop for Bihomographic {
    fn drop(&mut self) {
        budget::dismantle(std::mem::take(&mut self.inputs));
    }
}
