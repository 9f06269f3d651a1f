//! The complex roots of a square-free integer polynomial, each in a disc of its own.

use std::f64::consts::TAU;

use rug::Integer;

use super::refine::allow_precision;
use super::{Ball, Magnitude, Real};
use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::number::log2;

const MOST_SWEEPS: usize = 500;

/// The real and the imaginary part.
#[derive(Clone)]
struct Complex(Ball, Ball);

impl Complex {
    fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0, &self.1 - &other.1)
    }

    fn times(&self, other: &Self) -> Self {
        Self(&(&self.0 * &other.0) - &(&self.1 * &other.1), &(&self.0 * &other.1) + &(&self.1 * &other.0))
    }

    fn norm(&self) -> Ball {
        &(&self.0 * &self.0) + &(&self.1 * &self.1)
    }

    fn over(&self, other: &Self) -> Self {
        let (Self(re, im), norm) = (self.times(&Self(other.0.clone(), -&other.1)), other.norm());
        Self(&re / &norm, &im / &norm)
    }

    fn magnitude(&self) -> Magnitude {
        self.0.magnitude() + &self.1.magnitude()
    }
}

/// Weierstrass's correction of one approximation: `p(x)` over `leading * Π (x - other)`.
fn correction(polynomial: &Dense<Ball>, points: &[Complex], index: usize) -> Complex {
    let (x, zero) = (&points[index], points[index].0.constant(0));
    let value =
        polynomial.coefficients().iter().rev().fold(Complex(zero.clone(), zero.clone()), |value, coefficient| {
            let Complex(re, im) = value.times(x);
            Complex(&re + coefficient, im)
        });
    let others = points.iter().enumerate().filter(|&(other, _)| other != index);
    value.over(&others.fold(Complex(polynomial.leading(), zero), |product, (_, other)| product.times(&x.minus(other))))
}

impl Dense {
    /// By the Durand–Kerner iteration. The discs with the degree times the correction for a radius
    /// hold all the roots, one each if they are apart. Nothing if they are not. 0 must not be a root.
    fn complex_roots(&self, bits: u32) -> Result<Option<Vec<Complex>>> {
        let degree = self.degree();
        let working = bits + 2 * degree as u32 + 32;
        let polynomial = self.to_balls(working);
        let scale = (log2(&self.coefficient(0)) - log2(&self.leading())) / degree as f64;
        let start = |k: usize| {
            let (sin, cos) = (TAU * k as f64 / degree as f64 + 0.4).sin_cos();
            let [re, im] =
                [cos, sin].map(|x| Ball::rounded(1.1 * x * scale.fract().exp2(), working).scaled(scale as i64));
            Complex(re, im)
        };
        let mut points: Vec<_> = (0..degree).map(start).collect();
        for _ in 0..MOST_SWEEPS {
            let mut has_settled = true;
            for index in 0..degree {
                budget::check()?;
                let step = correction(&polynomial, &points, index);
                has_settled &=
                    step.0.log2().max(step.1.log2()) < points[index].magnitude().log2() - f64::from(bits) / 2.0 - 16.0;
                let Complex(re, im) = points[index].minus(&step);
                points[index] = Complex(re.center(), im.center());
            }
            if has_settled {
                break;
            }
        }
        let disc = |(index, Complex(re, im)): (usize, &Complex)| {
            let radius = correction(&polynomial, &points, index).magnitude() * &Magnitude::above(degree);
            Complex(re.clone().widened(&radius), im.clone().widened(&radius))
        };
        let roots: Vec<_> = points.iter().enumerate().map(disc).collect();
        let is_apart =
            |(index, a): (usize, &Complex)| roots[..index].iter().all(|b| !(a.0.overlaps(&b.0) && a.1.overlaps(&b.1)));
        Ok(roots.iter().enumerate().all(is_apart).then_some(roots))
    }

    /// The factors of degree 1 and 2, guessed from the roots and checked by division, and the rest.
    pub fn split_small_factors(&self) -> Result<(Vec<Self>, Self)> {
        let height = self.coefficients().iter().map(Integer::significant_bits).max().unwrap_or(0);
        let bits = allow_precision(4.0 * f64::from(height) + 64.0)?;
        let (roots, leading) = (self.complex_roots(bits)?.unwrap_or_default(), Ball::integer(&self.leading(), bits));
        let whole = |x: Ball| {
            (&x * &leading).mid().to_integer().filter(|n| (&x * &leading).overlaps(&Ball::integer(n, leading.bits())))
        };
        let linear = roots.iter().filter_map(|root| Some(vec![whole(-&root.0)?, self.leading()]));
        let pairs = roots.iter().enumerate().flat_map(|(index, a)| roots[..index].iter().map(move |b| (a, b)));
        let quadratic =
            pairs.filter_map(|(a, b)| Some(vec![whole(a.times(b).0)?, whole(-&(&a.0 + &b.0))?, self.leading()]));
        let (mut factors, mut rest) = (Vec::new(), self.clone());
        for factor in linear.chain(quadratic).map(|coefficients| Self::new(coefficients).primitive()) {
            budget::check()?;
            if let Some(quotient) = rest.divide(&factor)? {
                factors.push(factor);
                rest = quotient;
            }
        }
        Ok((factors, rest))
    }
}

/// The least modulus of a root of a square-free polynomial that does not vanish at 0.
pub struct LeastRoot(pub Dense);

impl Real for LeastRoot {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let norms: Vec<_> = self.0.complex_roots(bits)?.unwrap_or_default().iter().map(Complex::norm).collect();
        let least = |end: fn(&Ball) -> rug::Float| norms.iter().map(end).reduce(|a, b| a.min(&b));
        match (least(Ball::lower), least(Ball::upper)) {
            (Some(low), Some(high)) => Ball::rounded(low, bits).hull(&Ball::rounded(high, bits)).root(2),
            _ => Ok(Ball::unbounded(bits)),
        }
    }

    fn describe(&self) -> String {
        let coefficients: Vec<_> =
            self.0.coefficients().iter().map(|c| (c * self.0.coefficient(0).signum()).to_string()).collect();
        let terms = coefficients.iter().enumerate().filter(|(_, c)| *c != "0").map(|(power, c)| {
            let monomial = if power == 1 { "z".into() } else { format!("z^{power}") };
            if power == 0 { c.clone() } else { format!("{c}*{monomial}") }
        });
        format!("radius(1/({}))", terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ").replace(" 1*", " "))
    }

    fn patience(&self) -> u32 {
        1 << 10
    }
}
