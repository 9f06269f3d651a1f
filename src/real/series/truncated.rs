//! The top of the splitting tree, in balls. Exact blocks would grow longer than the precision, and
//! late terms, being small, need less of it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Head;
use super::split::{Dyadic, ExactBlock, Splitter, THREAD_BITS};
use crate::algebra::{ProductTree, both};
use crate::budget;
use crate::error::Result;
use crate::real::{Ball, Magnitude};

/// As a [`ExactBlock`], scaled so that `q` is exact and near 1. Rounding `q` would otherwise limit the
/// accuracy of the earlier terms that it multiplies.
struct BallBlock {
    p: Ball,
    q: Ball,
    t: Ball,
}

impl BallBlock {
    fn new(p: Ball, q: &Ball, t: Ball) -> Result<Self> {
        let drift = q.radius().clone() / &q.least_magnitude();
        let scale = -i64::from(q.mid().get_exp().unwrap_or(0));
        let adjusted = |ball: Ball| {
            let error: Magnitude = ball.magnitude() * &drift;
            ball.in_range()?.widened(&error).scaled(scale).in_range()
        };
        Ok(Self { p: adjusted(p)?, q: q.center().scaled(scale), t: adjusted(t)? })
    }
}

struct BallTree<'a> {
    splitter: &'a Splitter,
    bits_at: &'a (dyn Fn(u64) -> u32 + Sync),
    terms: u64,
    done: AtomicU64,
}

pub(super) fn head(splitter: &Splitter, terms: u64, bits_at: &(dyn Fn(u64) -> u32 + Sync)) -> Result<Head> {
    let BallBlock { p, q, t } = BallTree { splitter, bits_at, terms, done: 0.into() }.product(0..terms)?;
    Ok(Head { sum: &t / &q, next: &p / &q.with_bits(p.bits()) })
}

impl ProductTree for BallTree<'_> {
    type Partial = BallBlock;

    fn leaf(&self, range: &Range<u64>) -> Result<Option<BallBlock>> {
        let (bits, count) = ((self.bits_at)(range.start), range.end - range.start);
        if self.splitter.bits(range) >= f64::from(bits).max(4000.0) && count > 1 {
            return Ok(None);
        }
        let ExactBlock { p, q, t, .. } = self.splitter.product(range.clone())?;
        budget::progress(self.done.fetch_add(count, Relaxed), self.terms);
        let scale = (q.odd.significant_digits::<bool>() + q.twos) as i64;
        let ball = |value: &Dyadic, bits| Ball::dyadic(&value.odd, value.twos as i64 - scale, bits);
        BallBlock::new(ball(&p, (self.bits_at)(range.end)), &ball(&q, bits), ball(&t, bits)).map(Some)
    }

    fn is_large(&self, range: &Range<u64>) -> bool {
        self.splitter.is_large(range)
    }

    fn merge(&self, range: &Range<u64>, left: BallBlock, right: BallBlock) -> Result<BallBlock> {
        budget::check()?;
        let (bits, end_bits) = ((self.bits_at)(range.start), (self.bits_at)(range.end));
        let ((early, p), (late, q)) = both(
            f64::from(bits) > THREAD_BITS,
            || (&left.t * &right.q, &left.p.with_bits(end_bits) * &right.p),
            || (&left.p * &right.t, &left.q * &right.q),
        );
        BallBlock::new(p, &q, &early + &late)
    }
}
