//! Arithmetic that takes long enough for a user to want to stop it.

use super::Number;
use crate::budget;
use crate::error::Result;

/// From this many bits on, one product or gcd takes more than a moment.
pub const LONG_BITS: usize = 1 << 21;

impl Number {
    /// `operate` on exact numbers. If that `is_long`, it runs where a stop need not wait for it.
    #[inline]
    pub fn stoppably(&self, other: &Self, is_long: bool, operate: fn(&Self, &Self) -> Result<Self>) -> Result<Self> {
        if is_long { self.aside(other, operate) } else { operate(self, other) }
    }

    #[cold]
    fn aside(&self, other: &Self, operate: fn(&Self, &Self) -> Result<Self>) -> Result<Self> {
        // A `Number` cannot cross threads. A square stays one, since it is much cheaper than a product.
        let copy = |operand: &Self| operand.to_rational().into_owned();
        let (a, b) = (copy(self), (self != other).then(|| copy(other)));
        let work = move || {
            let a = Self::from(a);
            operate(&a, &b.map_or_else(|| a.clone(), Self::from)).map(Self::into_rational)
        };
        budget::detached(work)?.map(Self::from)
    }

    /// Whether both are long. With one short operand, arithmetic takes linear time.
    #[inline]
    pub fn is_long_with(&self, other: &Self) -> bool {
        self.bits().min(other.bits()) >= LONG_BITS
    }
}
