//! Sums of products along two rows, by the quickest way that their entries allow.

use super::limbs::FixedSum;
use super::row::MemoRow;
use crate::budget;
use crate::error::Result;
use crate::number::{Number, Sum};

/// Larger numbers are left to the general loop, which checks the size of a product.
const MAX_BITS: usize = 1 << 19;
/// Fewer terms do not pay for turning a sum in fixed point into a fraction.
const FEWEST_FIXED: i64 = 12;

/// A walk along a row, in steps of 1 or -1.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub row: &'a MemoRow,
    pub first: i64,
    pub step: i64,
}

impl Cursor<'_> {
    fn at(self, offset: i64) -> i64 {
        self.first + offset * self.step
    }

    fn floats(&self, offset: i64, count: i64) -> &[f64] {
        let (first, last) = (self.at(offset), self.at(offset + count - 1));
        self.row.floats(first.min(last)..=first.max(last))
    }
}

/// Adds up to `limit` products, as long as both entries are numbers, and gives how many it added.
pub fn add_products(sum: &mut Sum, [a, b]: [Cursor; 2], limit: i64) -> Result<i64> {
    // Floats are added in the order of the index, and a dot product runs forward in its first row.
    let (a, b) = if a.step > 0 { (a, b) } else { (b, a) };
    let mut done = if limit >= FEWEST_FIXED { add_fixed(sum, a, b, limit) } else { 0 };
    while done < limit {
        budget::check()?;
        let mut add = |x: &Number, y: &Number| {
            (x.bits() + y.bits() < MAX_BITS).then(|| sum.add_product(x, y)).map(|()| x.is_float())
        };
        let Some(is_float) = a.row.with_number(a.at(done), |x| b.row.with_number(b.at(done), |y| add(x, y))) else {
            break;
        };
        done += 1;
        if is_float && a.step > 0 && done < limit {
            // Looking no further than a multiple of what is done bounds the cost of a hole in one row.
            let count = b.row.count_floats(b.at(done), b.step, (limit - done).min(64 * done));
            let count = if count > 0 { a.row.count_floats(a.at(done), a.step, count) } else { 0 };
            if count > 0 {
                sum.floats().add_dot(a.floats(done, count), b.floats(done, count), b.step < 0);
                done += count;
            }
        }
    }
    Ok(done)
}

#[inline(never)]
fn add_fixed(sum: &mut Sum, a: Cursor, b: Cursor, limit: i64) -> i64 {
    let Some((left, right)) = a.row.limbs().zip(b.row.limbs()) else { return 0 };
    let (mut total, mut done) = (FixedSum::new(), 0);
    loop {
        let (left, right) = (left.borrow(), right.borrow());
        while done < limit
            && let (Some(&Some(x)), Some(&Some(y))) = (left.index.get(a.at(done)), right.index.get(b.at(done)))
        {
            total.add_product((&left, x), (&right, y));
            done += 1;
        }
        drop((left, right));
        if done == limit || !a.row.copy_to_limbs(a.at(done)) || !b.row.copy_to_limbs(b.at(done)) {
            break;
        }
    }
    if done > 0 {
        sum.add(&total.finish());
    }
    done
}
