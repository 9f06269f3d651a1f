//! Integers, rationals and machine floats behind one type.

mod arithmetic;
mod aside;
mod divisors;
mod elementary;
mod factorials;
mod minimum;
pub mod modular;
mod primes;
mod product;
mod radix;
mod reduce;
pub mod simd;
mod squaring;
mod sum;
mod text;
mod words;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rug::{Float, Integer, Rational};

use crate::budget;
use crate::error::{Error, Result};
pub use arithmetic::gcd;
pub use aside::LONG_BITS;
pub use divisors::{divisor_sum, divisors, moebius, prime_powers, totient};
pub use elementary::Elementary;
pub use factorials::{binomial, double_factorial, factorial, pochhammer};
pub use minimum::minimise;
pub use modular::{TRANSFORM_BITS, multiply, multiply_matrices};
pub use primes::{factorize, is_prime, is_prime_stoppably, primes_up_to, split_small_factors};
pub use product::{BalancedProduct, integer_product};
pub use radix::digits;
pub use reduce::{lowest_terms, without_denominators};
pub use squaring::by_squaring;
pub use sum::{FloatSum, Sum};
pub use words::{factor_word, power_modulo};

/// The size of the largest number, about 323 million digits. GMP itself aborts at 2^37 bits.
pub const MAX_BITS: u64 = 1 << 30;

/// Each exact value has one form: `Big` never fits an `i64`, and `Ratio` is never whole.
#[derive(Clone, Debug)]
pub enum Number {
    Small(i64),
    Big(Rc<Integer>),
    Ratio(Rc<Rational>),
    Float(f64),
}

/// Fails unless a number of about `bits` bits may be computed.
#[inline]
pub fn allow_bits(bits: f64) -> Result<()> {
    if bits < 1e6 {
        Ok(())
    } else if bits <= MAX_BITS as f64 {
        // GMP's scratch space for a product is several times the result.
        budget::reserve(bits as usize)
    } else {
        let size =
            if bits.is_finite() { format!(", of about {:.1e} digits,", bits * 2f64.log10()) } else { String::new() };
        Err(Error::too_large(format_args!("the result{size}")).with_hint("an exact number can have up to 3.2e8 digits"))
    }
}

/// The base-2 logarithm of the magnitude, at any size; minus infinity for 0.
pub fn log2(n: &Integer) -> f64 {
    let (mantissa, exponent) = n.to_f64_exp();
    mantissa.abs().log2() + f64::from(exponent)
}

impl Number {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    /// The denominator must not be zero.
    pub fn fraction(numer: i64, denom: i64) -> Self {
        if numer.checked_rem(denom) == Some(0) {
            Self::Small(numer / denom)
        } else {
            Rational::from((numer, denom)).into()
        }
    }

    /// A float, unless the computation that gave it left the range of floats.
    pub fn finite(value: f64) -> Result<Self> {
        if value.is_finite() {
            Ok(Self::Float(value))
        } else {
            Err(Error::too_large("a float beyond 1.8e308").with_hint("compute exactly, and use evalf for digits"))
        }
    }

    /// Whether this is 0, exact or as a float.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0) | Self::Float(0.0))
    }

    /// Whether this is the exact 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Self::Small(1))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Small(_) | Self::Big(_))
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Self::Float(_))
    }

    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    pub fn sign(&self) -> Ordering {
        match self {
            Self::Small(n) => n.cmp(&0),
            Self::Big(n) => n.cmp0(),
            Self::Ratio(r) => r.cmp0(),
            Self::Float(x) => x.partial_cmp(&0.0).unwrap_or(Ordering::Equal),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Self::Small(n) = self { Some(*n) } else { None }
    }

    pub fn to_integer(&self) -> Option<Cow<'_, Integer>> {
        self.is_integer().then(|| self.numer())
    }

    /// The exact value; for a float, the binary fraction that it is.
    pub fn to_rational(&self) -> Cow<'_, Rational> {
        match self {
            Self::Small(n) => Cow::Owned((*n).into()),
            Self::Big(n) => Cow::Owned((&**n).into()),
            Self::Ratio(r) => Cow::Borrowed(r),
            Self::Float(x) => Cow::Owned(Rational::from_f64(*x).unwrap_or_default()),
        }
    }

    fn into_rational(self) -> Rational {
        match self {
            Self::Big(n) => Rc::unwrap_or_clone(n).into(),
            Self::Ratio(r) => Rc::unwrap_or_clone(r),
            _ => self.to_rational().into_owned(),
        }
    }

    /// The nearest float.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Small(n) => *n as f64,
            Self::Float(x) => *x,
            // GMP's own conversions round toward zero.
            Self::Big(n) => Float::with_val(53, &**n).to_f64(),
            Self::Ratio(r) => Float::with_val(53, &**r).to_f64(),
        }
    }

    pub fn numer(&self) -> Cow<'_, Integer> {
        match self {
            Self::Small(n) => Cow::Owned((*n).into()),
            Self::Big(n) => Cow::Borrowed(n),
            Self::Ratio(r) => Cow::Borrowed(r.numer()),
            Self::Float(_) => Cow::Owned(self.to_rational().numer().clone()),
        }
    }

    pub fn denom(&self) -> Cow<'_, Integer> {
        match self {
            Self::Small(_) | Self::Big(_) => Cow::Borrowed(Integer::ONE),
            Self::Ratio(r) => Cow::Borrowed(r.denom()),
            Self::Float(_) => Cow::Owned(self.to_rational().denom().clone()),
        }
    }

    /// The storage size in bits: that of the longer of numerator and denominator, in whole words.
    #[inline]
    pub fn bits(&self) -> usize {
        let bits = |n: &Integer| size_of_val(n.as_limbs()) * 8;
        match self {
            Self::Small(_) | Self::Float(_) => 64,
            Self::Big(n) => bits(n),
            Self::Ratio(r) => bits(r.numer()).max(bits(r.denom())),
        }
    }

    /// The base-2 logarithm of the magnitude, at any size; minus infinity for 0.
    pub fn log2(&self) -> f64 {
        match self {
            Self::Small(_) | Self::Float(_) => self.to_f64().abs().log2(),
            Self::Big(n) => log2(n),
            Self::Ratio(r) => log2(r.numer()) - log2(r.denom()),
        }
    }

    /// The base-2 logarithm of the larger of numerator and denominator: the length that a power gains with each factor.
    pub fn height(&self) -> f64 {
        log2(&self.numer()).max(log2(&self.denom()))
    }

    /// Compares values, so that the float 1.0 equals 1. `==` tells those two apart.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            (Self::Big(a), Self::Big(b)) => a.cmp(b),
            (Self::Big(a), Self::Small(_)) => a.cmp0(),
            (Self::Small(_), Self::Big(b)) => b.cmp0().reverse(),
            (Self::Float(_), _) | (_, Self::Float(_)) => (self.to_f64() + 0.0).total_cmp(&(other.to_f64() + 0.0)),
            _ => self.to_rational().cmp(&other.to_rational()),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a == b,
            (Self::Big(a), Self::Big(b)) => a == b,
            (Self::Ratio(a), Self::Ratio(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a.to_bits() == b.to_bits(),
            _ => false,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Small(n) => n.hash(state),
            Self::Big(n) => n.hash(state),
            Self::Ratio(r) => r.hash(state),
            Self::Float(x) => (!x.to_bits()).hash(state),
        }
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(n: i64) -> Self {
        Self::Small(n)
    }
}

impl From<i128> for Number {
    #[inline]
    fn from(n: i128) -> Self {
        i64::try_from(n).map_or_else(|_| Self::Big(Rc::new(n.into())), Self::Small)
    }
}

impl From<Integer> for Number {
    fn from(n: Integer) -> Self {
        n.to_i64().map_or_else(|| Self::Big(Rc::new(n)), Self::Small)
    }
}

impl From<Rational> for Number {
    fn from(r: Rational) -> Self {
        if r.is_integer() { r.into_numer_denom().0.into() } else { Self::Ratio(Rc::new(r)) }
    }
}
