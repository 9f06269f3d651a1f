//! Paths among singular points, and the centres of the discs that cover them.

use crate::algebra::Ring;
use crate::budget;
use crate::error::Result;
use crate::number::Elementary::Log;
use crate::real::{Ball, Complex};

/// The part of the way to the nearest singular point that a step takes: in general, from the origin, and at most to
/// reach the end. Longer steps need more terms, and shorter ones are more.
const STEP: f64 = 0.42;
const FIRST_STEP: f64 = 0.5;
const LAST_STEP: f64 = 0.6;
/// A centre lies on a grid that is so many bits finer than its distance from the singular points.
const GRID_BITS: f64 = 3.0;

/// Straight lines from 0.
#[derive(Clone)]
pub struct Polyline {
    /// The first is 0. There are at least two, and neighbours differ.
    pub vertices: Vec<Complex>,
}

/// The singular points of an equation, as a path meets them.
pub struct Obstacles<'a> {
    /// Without those at the ends of the path.
    pub others: &'a [Complex],
    pub at_origin: bool,
    /// For a singular end, how many bits nearer than any other singular point the last centre must be.
    pub at_end: Option<f64>,
}

/// The base-2 logarithm of a distance, to a few digits.
fn distance(a: &Complex, b: &Complex) -> f64 {
    let gap = (a - b).with_bits(64);
    let (low, high) = (gap.re.log2().min(gap.im.log2()), gap.re.log2().max(gap.im.log2()));
    if high.is_finite() { high + (1.0 + (2.0 * (low - high)).exp2()).log2() / 2.0 } else { high }
}

pub(super) fn clearance<'a>(point: &Complex, others: impl IntoIterator<Item = &'a Complex>) -> f64 {
    others.into_iter().map(|other| distance(point, other)).fold(f64::INFINITY, f64::min)
}

fn power_of_two(exponent: f64) -> Complex {
    Ball::rounded((exponent - exponent.floor()).exp2(), 64).scaled(exponent.floor() as i64).into()
}

/// `a + t (b - a)`, written so that the radii do not add up.
fn between(a: &Complex, b: &Complex, t: &Complex) -> Complex {
    let t = t.with_bits(a.re.bits().max(b.re.bits()));
    &(a * &(&Complex::int(1) - &t)) + &(b * &t)
}

/// The nearest multiple of `2^grid`.
pub(super) fn on_grid(point: &Complex, grid: i64) -> Complex {
    let rounded = |part: &Ball| {
        let whole = part.center().scaled(-grid).mid().to_integer().unwrap_or_default();
        Ball::dyadic(&whole, grid, part.bits().max(whole.significant_bits()))
    };
    Complex { re: rounded(&point.re), im: rounded(&point.im) }
}

/// Whether the point is proved not to lie between the two.
pub fn is_off_segment(point: &Complex, a: &Complex, b: &Complex) -> bool {
    (&(b - point) / &(a - point)).is_off_the_cut()
}

/// Whether the point is proved to lie outside the triangle.
pub fn is_off_triangle(point: &Complex, corners: &[Complex]) -> Result<bool> {
    let mut angle = Ball::small(0, 64);
    for (a, b) in [(0, 1), (1, 2), (2, 0)].map(|(a, b)| (&corners[a], &corners[b])) {
        let turn = &(b - point) / &(a - point);
        if !turn.is_off_the_cut() {
            return Ok(false);
        }
        angle = &angle + &turn.apply(Log)?.im;
    }
    Ok(angle.magnitude().log2() < 1.0)
}

impl Polyline {
    /// Goes around a point wherever it lies on the path, other than at its ends, inside a disc that holds no other.
    pub fn avoid(&mut self, point: &Complex, others: &[Complex]) {
        let old = std::mem::take(&mut self.vertices);
        let apart: Vec<_> = (0..old.len()).filter(|&place| (&old[place] - point).excludes_zero()).collect();
        let radius = clearance(point, others.iter().chain(apart.iter().map(|&place| &old[place]))) - 1.0;
        self.vertices.extend_from_slice(&old[..apart.first().map_or(0, |first| first + 1)]);
        for places in apart.windows(2) {
            let (a, b) = (&old[places[0]], &old[places[1]]);
            if places[1] > places[0] + 1 || !is_off_segment(point, a, b) {
                let [near, far] = [a, b].map(|end| between(point, end, &power_of_two(radius - distance(point, end))));
                let (turn, aside) = (&(&far - point) / &(&near - point), (&near - point).times_i());
                let aside = if turn.im.is_negative() { point - &aside } else { point + &aside };
                self.vertices
                    .extend([Some(near), turn.re.is_negative().then_some(aside), Some(far)].into_iter().flatten());
            }
            self.vertices.push(b.clone());
        }
        self.vertices.extend_from_slice(&old[apart.last().map_or(0, |last| last + 1)..]);
    }

    /// Short points, each well inside the disc of convergence of the one before, and such that these discs cover the
    /// path. An ordinary end is inside the last disc too. Nothing if the balls are too wide.
    pub fn centres(&self, obstacles: &Obstacles) -> Result<Option<Vec<Complex>>> {
        let (origin, last) = (&self.vertices[0], self.vertices.len() - 1);
        let end = &self.vertices[last];
        let ends = [obstacles.at_origin.then_some(origin), obstacles.at_end.map(|_| end)];
        let room = |point: &Complex, [origin, end]: [Option<&Complex>; 2]| {
            clearance(point, obstacles.others.iter().chain(origin).chain(end))
        };
        let blur = obstacles.others.iter().chain(&self.vertices);
        // A singular end that is the origin once more is no obstacle to either.
        let is_loop = end.is_zero();
        let end_room = room(end, [ends[0].filter(|_| !is_loop), None]);
        let (mut centres, mut here, mut next) = (Vec::<Complex>::new(), origin.clone(), 1);
        loop {
            budget::check()?;
            let (centre, is_first) = (centres.last().unwrap_or(origin), centres.is_empty());
            let radius = room(centre, if is_first { [None, ends[1].filter(|_| !is_loop)] } else { ends });
            let is_blurred = |point: &Complex| point.radius().log2() + 16.0 > distance(point, centre).max(radius);
            if radius == f64::NEG_INFINITY || blur.clone().chain([&here]).any(is_blurred) {
                return Ok(None);
            }
            let reach = radius + if is_first { FIRST_STEP } else { STEP }.log2();
            // A solution at a singular origin may have other values on the way around it.
            let may_turn = !(is_first && obstacles.at_origin);
            while may_turn && next < last && distance(&self.vertices[next], centre) <= reach {
                (here, next) = (self.vertices[next].clone(), next + 1);
            }
            let has_arrived = match obstacles.at_end {
                None => distance(end, centre) <= radius + LAST_STEP.log2(),
                Some(bits) => !is_first && distance(end, centre) <= end_room - bits,
            };
            if next == last && has_arrived {
                return Ok(Some(centres));
            }
            let used = (distance(&here, centre) - reach).exp2();
            let part = reach + (1.0 - used).max(0.0).log2() - distance(&here, &self.vertices[next]);
            if part >= 0.0 && next < last {
                (here, next) = (self.vertices[next].clone(), next + 1);
            } else if part.is_finite() {
                here = between(&here, &self.vertices[next], &power_of_two(part.min(0.0)));
            }
            let grid = room(&here, ends).min(radius) - GRID_BITS;
            centres.push(on_grid(&here, if grid.is_finite() { grid.floor() as i64 } else { return Ok(None) }));
        }
    }
}
