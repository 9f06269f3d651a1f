//! The terms that an enclosure makes certain. As in the half-gcd, the leading half of the bits
//! decides a block of terms, whose matrix is then applied to all the bits at once.

use rug::{Integer, Rational};

use super::matrix::{Matrix, Point, remove_twos};
use super::{StreamKind, StreamTerm};
use crate::budget;
use crate::error::Result;
use crate::number::{Number, allow_bits};
use crate::real::{Ball, refine};

const WORD_BITS: usize = 62;
/// How far each entry of an inexact window may be off.
const SLACK: u32 = 2;

/// What is left of the value, which is at least 1.
struct Window {
    point: Point,
    is_exact: bool,
}

impl Window {
    /// The ball is bounded, and not exact.
    fn of(ball: &Ball) -> Self {
        let scale = -(ball.radius().log2().ceil() as isize) - 1;
        let (mantissa, exponent) = ball.mid().to_integer_exp().unwrap_or_default();
        Self { point: [mantissa << (exponent as isize + scale), Integer::from(1) << scale], is_exact: false }
    }

    fn bits(&self) -> usize {
        self.point.iter().map(Integer::significant_digits::<bool>).max().unwrap_or(0)
    }

    fn leading(&self, bits: usize) -> Self {
        let shift = self.bits().saturating_sub(bits);
        Self { point: self.point.each_ref().map(|entry| (entry >> shift).into()), is_exact: false }
    }

    /// Takes off the terms whose matrix this is, and the bits that they leave uncertain.
    fn remove(&mut self, terms: &Matrix) {
        self.point = terms.inverse().apply(&self.point);
        // The larger entry has a certain sign, unless too few bits are left to decide a term.
        if self.point[0].is_negative() {
            self.point.iter_mut().for_each(|entry| *entry *= -1);
        }
        if self.is_exact {
            remove_twos(&mut self.point);
        } else {
            self.point.iter_mut().for_each(|entry| *entry >>= terms.bits() + 2);
        }
    }
}

/// Collects terms until it has at least `limit`.
pub(super) struct Emitter {
    kind: StreamKind,
    limit: usize,
    pub terms: Vec<StreamTerm>,
    pub has_ended: bool,
}

impl Emitter {
    pub fn of_rational(kind: StreamKind, value: &Rational, limit: usize) -> Result<Self> {
        let mut emitter = Self { kind, limit, terms: Vec::new(), has_ended: false };
        let (mut numer, denom) = value.clone().into_numer_denom();
        let is_inverted = match kind {
            StreamKind::Fraction => {
                let (whole, rest) = numer.div_rem_floor(denom.clone());
                numer = rest;
                emitter.terms.push(StreamTerm::Number(whole.into()));
                true
            }
            StreamKind::Logarithm => emitter.prefix(numer.is_negative(), *numer.as_abs() < denom),
        };
        let point = if is_inverted { [denom, numer.abs()] } else { [numer.abs(), denom] };
        emitter.drain(Window { point, is_exact: true })?;
        Ok(emitter)
    }

    pub fn of_ball(kind: StreamKind, ball: &Ball, limit: usize) -> Result<Self> {
        let mut emitter = Self { kind, limit, terms: Vec::new(), has_ended: false };
        let rest = match kind {
            StreamKind::Fraction => {
                let Some(whole) = refine::certain_floor(ball) else { return Ok(emitter) };
                let rest = ball - &Ball::integer(&whole, ball.bits());
                emitter.terms.push(StreamTerm::Number(whole.into()));
                rest.recip()
            }
            StreamKind::Logarithm => {
                let side = (&ball.abs() - &ball.constant(1)).sign();
                let Some(sign) = ball.sign() else { return Ok(emitter) };
                let is_inverted = emitter.prefix(sign.is_lt(), side.is_some_and(|side| side.is_lt()));
                match side {
                    None => return Ok(emitter),
                    Some(_) if is_inverted => ball.abs().recip(),
                    Some(_) => ball.abs(),
                }
            }
        };
        if rest.is_bounded() {
            emitter.drain(Window::of(&rest))?;
        }
        Ok(emitter)
    }

    fn prefix(&mut self, is_negative: bool, is_small: bool) -> bool {
        self.terms.extend(is_negative.then_some(StreamTerm::Minus));
        self.terms.extend(is_small.then_some(StreamTerm::Slash));
        is_small
    }

    fn drain(&mut self, mut window: Window) -> Result<()> {
        while !(window.is_exact && window.point[1].is_zero()) {
            if self.advance(&mut window)?.is_none() {
                return Ok(());
            }
        }
        self.has_ended = true;
        Ok(())
    }

    /// Emits what the leading half decides, or else one term from all the bits.
    fn advance(&mut self, window: &mut Window) -> Result<Option<Matrix>> {
        budget::check()?;
        if self.terms.len() >= self.limit {
            return Ok(None);
        }
        let terms = match self.exhaust(window.leading((window.bits() / 2).max(WORD_BITS)))? {
            Some(terms) => Some(terms),
            None => self.step(window)?,
        };
        Ok(terms.inspect(|terms| window.remove(terms)))
    }

    /// Emits all that an inexact window decides, and gives the matrix of those terms.
    fn exhaust(&mut self, mut window: Window) -> Result<Option<Matrix>> {
        if window.bits() <= WORD_BITS {
            return Ok(self.exhaust_word(&window));
        }
        let Some(first) = self.advance(&mut window)? else { return Ok(None) };
        Ok(Some(self.exhaust(window)?.map(|rest| first.times(&rest)).unwrap_or(first)))
    }

    /// One quotient, a 0, or a run of 1s.
    fn step(&mut self, window: &Window) -> Result<Option<Matrix>> {
        let ([numer, denom], slack) = (&window.point, if window.is_exact { 0 } else { SLACK });
        let (least, over) = (Integer::from(numer - slack), Integer::from(denom + slack));
        if !over.is_positive() || least < over || least == over && slack > 0 {
            return Ok(None);
        }
        allow_bits(window.bits() as f64)?;
        let whole = least / over;
        if self.kind == StreamKind::Logarithm && whole > 1 {
            let run = (whole.significant_digits::<bool>() - 1).min(self.limit.saturating_sub(self.terms.len()).max(1));
            budget::reserve(2 * run * size_of::<StreamTerm>())?;
            self.terms.extend(std::iter::repeat_n(StreamTerm::Number(Number::ONE), run));
            return Ok(Some(Matrix([Integer::from(1) << run, 0.into(), 0.into(), 1.into()])));
        }
        if Integer::from(numer + slack) >= Integer::from(&whole + 1) * Integer::from(denom - slack) {
            return Ok(None);
        }
        self.terms.push(StreamTerm::Number(if self.kind == StreamKind::Fraction {
            whole.clone().into()
        } else {
            Number::ZERO
        }));
        Ok(Some(Matrix([whole, 1.into(), 1.into(), 0.into()])))
    }

    /// As [`Self::step`], repeated in machine words on both ends of the window.
    fn exhaust_word(&mut self, window: &Window) -> Option<Matrix> {
        let (numer, denom, slack) = (window.point[0].to_u64()?, window.point[1].to_u64()?, u64::from(SLACK));
        let mut low = [numer.checked_sub(slack)?, denom + slack];
        let mut high = [numer + slack, denom.saturating_sub(slack)];
        let ([mut a, mut b, mut c, mut d], before) = ([1_u128, 0, 0, 1], self.terms.len());
        while low[0] > low[1] && (a | b | c | d) >> 64 == 0 {
            if self.kind == StreamKind::Logarithm && low[0] / 2 >= low[1] {
                (low[1], high[1], a, c) = (2 * low[1], 2 * high[1], 2 * a, 2 * c);
                self.terms.push(StreamTerm::Number(Number::ONE));
                continue;
            }
            let whole = low[0] / low[1];
            if high[0].checked_div(high[1]) != Some(whole) {
                break;
            }
            (low, high) = ([high[1], high[0] - whole * high[1]], [low[1], low[0] - whole * low[1]]);
            [a, b, c, d] = [a * u128::from(whole) + b, a, c * u128::from(whole) + d, c];
            self.terms.push(StreamTerm::Number(Number::Small(if self.kind == StreamKind::Fraction {
                whole as i64
            } else {
                0
            })));
        }
        let twos = (a | b | c | d).trailing_zeros();
        (self.terms.len() > before).then(|| Matrix::of([a, b, c, d].map(|entry| entry >> twos)))
    }
}
