//! The value of an infinite product of 2×2 matrices, from bounds on its tails.

use std::cell::RefCell;

use rug::{Integer, Rational};

use super::matrix::{Matrix, Point};
use crate::budget;
use crate::error::{Error, Result};
use crate::real::{Ball, Real, SHORT_PATIENCE};

/// How many factors are absorbed at least, at a time.
const FEWEST_FACTORS: u64 = 16;

/// The factors `M(1)`, `M(2)` and so on.
pub trait Factors {
    fn factor(&self, k: u64) -> Result<Matrix>;
    /// Two bounds, in either order, on the value of `M(k+1) M(k+2) ···`. Denominators are not negative.
    fn tail(&self, k: u64) -> Result<[Point; 2]>;
}

/// What is known after `count` factors.
#[derive(Clone)]
struct Progress {
    count: u64,
    product: Matrix,
    tail: Option<[Point; 2]>,
}

pub struct MatrixLimit<F> {
    factors: F,
    progress: RefCell<Progress>,
}

pub(super) fn is_below(a: &Point, b: &Point) -> bool {
    if a[1].is_zero() && b[1].is_zero() {
        return a[0].cmp0() < b[0].cmp0();
    }
    Integer::from(&a[0] * &b[1]) < Integer::from(&b[0] * &a[1])
}

/// Whether `factor` maps all that lies between the `inner` bounds outside the `outer` ones.
fn contradicts(outer: &[Point; 2], factor: &Matrix, inner: &[Point; 2]) -> bool {
    let mut image = inner.each_ref().map(|end| factor.apply(end));
    if image[0][1].cmp0() != image[1][1].cmp0() || image[0][1].is_zero() {
        return false;
    }
    if image[0][1].is_negative() {
        image.iter_mut().flatten().for_each(|entry| *entry *= -1);
    }
    let all_below = |low: &[Point; 2], high: &[Point; 2]| low.iter().all(|a| high.iter().all(|b| is_below(a, b)));
    all_below(&image, outer) || all_below(outer, &image)
}

fn contradiction(earlier: u64, later: u64) -> Error {
    Error::domain(format!("the bounds from `tail` contradict one another: tail({later}) rules out tail({earlier})"))
        .with_hint("tail(k) must enclose the value of M(k+1) M(k+2) ···")
}

impl Progress {
    fn enclose(&self, bits: u32) -> Ball {
        self.tail.as_ref().map_or_else(|| Ball::unbounded(bits), |tail| self.product.enclose(tail, bits))
    }
}

impl<F: Factors> MatrixLimit<F> {
    pub fn new(factors: F) -> Self {
        Self { factors, progress: RefCell::new(Progress { count: 0, product: Matrix::identity(), tail: None }) }
    }

    /// Reads the first factors, so that a fault in them shows at once.
    pub fn start(&self) -> Result<()> {
        let progress = self.absorb(&self.progress.borrow().clone(), FEWEST_FACTORS)?;
        self.progress.replace(progress);
        Ok(())
    }

    /// Absorbs the factors up to `count` by binary splitting, and checks each tail against the last.
    fn absorb(&self, before: &Progress, count: u64) -> Result<Progress> {
        let (mut block, mut tail) = (Vec::new(), before.tail.clone());
        for k in before.count + 1..=count {
            budget::check()?;
            let factor = budget::deeper(|| self.factors.factor(k))?;
            // Nothing after a constant map matters, and a fraction that ends may not define it.
            let ends = is_constant(&factor);
            let bounds = if ends { generic_point(&factor) } else { budget::deeper(|| self.factors.tail(k))? };
            if tail.is_some_and(|outer| contradicts(&outer, &factor, &bounds)) {
                return Err(contradiction(k - 1, k));
            }
            tail = Some(bounds);
            block.push(factor);
            if ends {
                break;
            }
        }
        let count = before.count + block.len() as u64;
        let product = Matrix::product(&[before.product.clone(), Matrix::product(&block)?])?;
        if block.last().is_some_and(is_constant) && product.0[2..].iter().all(Integer::is_zero) {
            return Err(Error::domain(format!("the product of the first {count} matrices has no finite value")));
        }
        Ok(Progress { count, product, tail })
    }
}

/// A point at which a constant map is defined, as both ends of an interval.
fn generic_point(Matrix([a, _, c, _]): &Matrix) -> [Point; 2] {
    [(); 2].map(|()| if a.is_zero() && c.is_zero() { [0, 1] } else { [1, 0] }.map(Integer::from))
}

fn is_constant(Matrix([a, b, c, d]): &Matrix) -> bool {
    Integer::from(a * d) == Integer::from(b * c)
}

impl<F: Factors> Real for MatrixLimit<F> {
    /// Gives up on a product that gains less than a bit in 16 factors, with the ball that it has.
    fn enclose(&self, bits: u32) -> Result<Ball> {
        if let Some(exact) = self.rational() {
            return exact.enclose(bits);
        }
        let most = (1 << 16) + 16 * u64::from(bits);
        let mut progress = self.progress.borrow().clone();
        let mut ball = progress.enclose(bits + 32);
        loop {
            let gained = ball.log2().max(0.0) - ball.radius().log2();
            if gained >= f64::from(bits) || progress.count >= most {
                return Ok(ball);
            }
            let count = progress.count as f64;
            let enough = if gained > 0.0 { count * f64::from(bits) / gained } else { 0.0 };
            let next =
                self.absorb(&progress, (enough.clamp(1.125 * count, 4.0 * count) as u64 + FEWEST_FACTORS).min(most))?;
            let tighter = next.enclose(bits + 32);
            if !tighter.overlaps(&ball) {
                return Err(contradiction(progress.count, next.count));
            }
            self.progress.replace(next.clone());
            (progress, ball) = (next, tighter);
        }
    }

    fn describe(&self) -> String {
        "matrix_limit(...)".into()
    }

    fn patience(&self) -> u32 {
        SHORT_PATIENCE
    }

    fn rational(&self) -> Option<Rational> {
        let progress = self.progress.borrow();
        let [first, second] = progress.tail.as_ref()?.each_ref().map(|end| progress.product.apply(end));
        let is_point = !first[1].is_zero() && first[1].cmp0() == second[1].cmp0() && {
            let [a, b] = &first;
            is_constant(&Matrix([a, b, &second[0], &second[1]].map(Clone::clone)))
        };
        is_point.then(|| Rational::from((&first[0], &first[1])))
    }
}
