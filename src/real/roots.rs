//! The complex roots of a square-free integer polynomial, each in a box of its own. They are found by
//! Aberth's iteration from the starting points of Bini, "Numerical computation of polynomial zeros by
//! means of Aberth's method". A root lies within the degree times `|p/p'|` of any point, which proves the boxes.

use std::f64::consts::TAU;
use std::ops::{Add, Div, Mul, Sub};

use num_complex::Complex64;
use rug::Float;

use super::refine::allow_precision;
use super::{Ball, Complex, Magnitude, Real};
use crate::algebra::Dense;
use crate::budget;
use crate::error::Result;
use crate::number::log2;

/// The most sweeps at one precision. A cluster of roots gains only about a bit from each.
const MOST_SWEEPS: usize = 100;
/// Boxes are this many times wider than they must be, so that Newton's iteration converges from their centres.
const MARGIN: usize = 8;

/// In the order of [`in_order`]. A box around a real root has no height.
pub struct Roots {
    polynomial: Dense,
    boxes: Vec<Complex>,
}

impl Roots {
    /// 0 must not be a root.
    pub fn new(polynomial: Dense) -> Result<Self> {
        let mut bits = 64 + polynomial.degree() as u32;
        let mut points = starting_points(&polynomial, bits)?;
        let boxes = loop {
            let coefficients = complex_coefficients(&polynomial, bits)?;
            if let Some(boxes) = isolate(&coefficients, &points)? {
                break boxes;
            }
            let coefficients = complex_coefficients(&polynomial, 2 * bits)?;
            bits *= 2;
            points = points.iter().map(|point| centre(point, bits)).collect();
            aberth(&coefficients, &mut points, |value, next, _| {
                (value.excludes_zero() && next.is_bounded()).then(|| centre(next, bits))
            })?;
        };
        let unordered = Self { polynomial, boxes };
        let order = in_order(unordered.boxes.len(), &|index, bits| unordered.enclose(index, bits))?;
        Ok(Self { boxes: order.into_iter().map(|index| unordered.boxes[index].clone()).collect(), ..unordered })
    }

    pub fn polynomial(&self) -> &Dense {
        &self.polynomial
    }

    pub fn is_real(&self, index: usize) -> bool {
        self.boxes[index].is_real()
    }

    /// The place of the conjugate of a root.
    pub fn conjugate(&self, index: usize) -> Result<usize> {
        let mut bits = 64;
        loop {
            let mirrored = self.enclose(index, bits)?.conjugate();
            if let Some(place) = (0..self.boxes.len()).find(|&place| meets_only(&mirrored, &self.boxes, place)) {
                return Ok(place);
            }
            bits = allow_precision(4.0 * f64::from(bits))?;
        }
    }

    /// To about `bits` bits of the modulus, by Newton's iteration.
    pub fn enclose(&self, index: usize, bits: u32) -> Result<Complex> {
        let accuracy = |found: &Complex| found.magnitude().log2() - found.re.radius().log2();
        let (mut found, mut guard) = (self.boxes[index].clone(), 32.0 + self.boxes.len() as f64);
        let (mut point, mut reached) = (found.clone(), accuracy(&found).clamp(16.0, bits.max(16).into()));
        while accuracy(&found) < f64::from(bits) {
            reached = (2.0 * reached).min(bits.into());
            let working = allow_precision(reached + guard)?;
            point = centre(&point, working);
            let (value, slope) = value_and_slope(&complex_coefficients(&self.polynomial, working)?, &point)?;
            let step = &value / &slope;
            let next = around(&point, &(step.magnitude() * &Magnitude::above(self.boxes.len())));
            if meets_only(&next, &self.boxes, index) {
                found = if self.is_real(index) { next.re.into() } else { next };
            }
            if step.excludes_zero() { point = &point - &step } else { guard *= 2.0 }
        }
        Ok(found.with_bits(bits))
    }
}

/// The places of distinct numbers: the real ones first, ascending, and then the others by real and by
/// imaginary part. Real parts of those that agree to 512 bits count as equal.
pub fn in_order(count: usize, enclose: &dyn Fn(usize, u32) -> Result<Complex>) -> Result<Vec<usize>> {
    let (mut pending, mut order) = (vec![((0..count).collect::<Vec<_>>(), 32)], Vec::new());
    while let Some((places, bits)) = pending.pop() {
        if let [only] = places[..] {
            order.push(only);
            continue;
        }
        let mut values = places.iter().map(|&place| Ok((enclose(place, bits)?, place))).collect::<Result<Vec<_>>>()?;
        values.sort_by(|(a, _), (b, _)| b.is_real().cmp(&a.is_real()).then(a.re.mid().total_cmp(b.re.mid())));
        // A wide ball may reach past its neighbour, so a cut must part all before it from all after it.
        let is_cut = |end: usize| {
            let (before, after) = values.split_at(end);
            let alike = |other: &&(Complex, usize)| other.0.is_real() == after[0].0.is_real();
            let highest = before.iter().filter(alike).map(|(value, _)| value.re.upper()).max_by(Float::total_cmp);
            highest.is_none_or(|highest| after.iter().filter(alike).all(|(value, _)| value.re.lower() > highest))
        };
        let cuts: Vec<_> = (1..values.len()).filter(|&end| is_cut(end)).collect();
        for start in [0].into_iter().chain(cuts).rev() {
            let mut group = values.split_off(start);
            let is_pair = matches!(&group[..], [(a, _), (b, _)] if a.im.is_positive() && meets(&a.conjugate(), b)
                || b.im.is_positive() && meets(&b.conjugate(), a));
            if group.first().is_some_and(|(first, _)| first.is_real()) || !is_pair && bits < 512 {
                pending
                    .push((group.iter().map(|(_, place)| *place).collect(), allow_precision(4.0 * f64::from(bits))?));
            } else {
                group.sort_by(|(a, _), (b, _)| b.im.mid().total_cmp(a.im.mid()));
                pending.extend(group.iter().map(|(_, place)| (vec![*place], bits)));
            }
        }
    }
    Ok(order)
}

fn complex_coefficients(polynomial: &Dense, bits: u32) -> Result<Vec<Complex>> {
    budget::reserve(polynomial.degree() * allow_precision(bits.into())? as usize)?;
    Ok(polynomial.coefficients().iter().map(|coefficient| Ball::integer(coefficient, bits).into()).collect())
}

fn centre(value: &Complex, bits: u32) -> Complex {
    value.with_bits(bits).center()
}

fn around(point: &Complex, radius: &Magnitude) -> Complex {
    point.clone().widened(radius)
}

fn meets(a: &Complex, b: &Complex) -> bool {
    a.re.overlaps(&b.re) && a.im.overlaps(&b.im)
}

fn meets_only(found: &Complex, boxes: &[Complex], own: usize) -> bool {
    found.is_bounded() && boxes.iter().enumerate().all(|(index, other)| index == own || !meets(found, other))
}

/// The boxes, if the points are good enough to tell the roots apart and the real ones from the others.
fn isolate(coefficients: &[Complex], points: &[Complex]) -> Result<Option<Vec<Complex>>> {
    let boxes = budget::map(points, |point| {
        let (value, slope) = value_and_slope(coefficients, point)?;
        Ok(around(point, &((&value / &slope).magnitude() * &Magnitude::above(MARGIN * points.len()))))
    })?;
    let settled = |(index, found): (usize, &Complex)| {
        budget::check()?;
        // The conjugate of a root is a root, which is the same one if it can be in no other box.
        Ok(match found.im.sign() {
            _ if !meets_only(found, &boxes, index) => None,
            Some(_) => Some(found.clone()),
            None => meets_only(&found.conjugate(), &boxes, index).then(|| found.re.clone().into()),
        })
    };
    boxes.iter().enumerate().map(settled).collect()
}

/// On a circle for each edge of the Newton polygon, and then improved as far as machine floats go.
fn starting_points(polynomial: &Dense, bits: u32) -> Result<Vec<Complex>> {
    let slope = |a: (usize, f64), b: (usize, f64)| (b.1 - a.1) / (b.0 - a.0) as f64;
    let mut hull = Vec::new();
    for corner in polynomial.terms().map(|(power, coefficient)| (power, log2(coefficient))) {
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, corner)) {
            hull.pop();
        }
        hull.push(corner);
    }
    let mut polar = Vec::new();
    for edge in hull.windows(2) {
        let (first, count) = (edge[0].0 as f64, edge[1].0 - edge[0].0);
        polar.extend((0..count).map(|k| (-slope(edge[0], edge[1]), TAU * k as f64 / count as f64 + first + 0.4)));
    }
    let mut points: Vec<_> = polar.iter().map(|&(size, angle)| Complex64::from_polar(size.exp2(), angle)).collect();
    let coefficients: Vec<_> = polynomial.coefficients().iter().map(|c| Complex64::from(c.to_f64())).collect();
    aberth(&coefficients, &mut points, |_, next, point| {
        (next.is_finite() && (next - point).norm() > 1e-14 * point.norm()).then_some(*next)
    })?;
    let ball = |(point, (size, angle)): (Complex64, (f64, f64))| {
        // The nudge parts points that floats have merged.
        let (point, scale) = match point.norm().is_normal() {
            true => (point * (1.0 + Complex64::from_polar(4e-15, angle)), 0),
            false => (Complex64::from_polar(size.fract().exp2(), angle), size as i64),
        };
        let [re, im] = [point.re, point.im].map(|part| Ball::rounded(part, bits).scaled(scale));
        Complex { re, im }
    };
    Ok(points.into_iter().zip(polar).map(ball).collect())
}

/// Complex balls or machine floats.
trait Arithmetic<C>: Sized + Add<Output = C> + Sub<Output = C> + Mul<Output = C> + Div<Output = C> {}

impl Arithmetic<Complex> for &Complex {}
impl Arithmetic<Complex64> for &Complex64 {}

/// For a positive degree.
fn value_and_slope<C: Clone>(coefficients: &[C], x: &C) -> Result<(C, C)>
where
    for<'a> &'a C: Arithmetic<C>,
{
    let (degree, leading) = (coefficients.len() - 1, &coefficients[coefficients.len() - 1]);
    let first = (&(leading * x) + &coefficients[degree - 1], leading.clone());
    coefficients[..degree - 1].iter().try_rfold(first, |(value, slope), coefficient| {
        budget::check().map(|()| (&(&value * x) + coefficient, &(&slope * x) + &value))
    })
}

/// `accept` sees the value at a point, the next point and the point itself. It gives nothing once that has settled.
fn aberth<C: Clone>(coefficients: &[C], points: &mut [C], accept: impl Fn(&C, &C, &C) -> Option<C>) -> Result<()>
where
    for<'a> &'a C: Arithmetic<C>,
{
    let mut moving: Vec<_> = (0..points.len()).collect();
    for _ in 0..MOST_SWEEPS {
        for index in std::mem::take(&mut moving) {
            let (point, (value, slope)) = (&points[index], value_and_slope(coefficients, &points[index])?);
            let others = points[..index].iter().chain(&points[index + 1..]);
            let slope = others.fold(slope, |slope, other| &slope - &(&value / &(point - other)));
            if let Some(next) = accept(&value, &(point - &(&value / &slope)), point) {
                points[index] = next;
                moving.push(index);
            }
        }
    }
    Ok(())
}

/// The least modulus of a root.
pub struct LeastRoot(pub Roots);

impl Real for LeastRoot {
    fn enclose(&self, bits: u32) -> Result<Ball> {
        let least = |norms: &[Ball], end: fn(&Ball) -> Float| {
            Ball::rounded(norms.iter().map(end).fold(end(&norms[0]), |a, b| a.min(&b)), bits)
        };
        let rough: Vec<_> = self.0.boxes.iter().map(Complex::norm).collect();
        let limit = least(&rough, Ball::upper).upper();
        let nearest = (0..rough.len()).filter(|&index| rough[index].lower() <= limit);
        let norms = nearest.map(|index| Ok(self.0.enclose(index, bits)?.norm())).collect::<Result<Vec<_>>>()?;
        least(&norms, Ball::lower).hull(&least(&norms, Ball::upper)).root(2)
    }

    fn describe(&self) -> String {
        let coefficients: Vec<_> = self
            .0
            .polynomial
            .coefficients()
            .iter()
            .map(|c| (c * self.0.polynomial.coefficient(0).signum()).to_string())
            .collect();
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
