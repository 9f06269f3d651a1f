//! Operators on [`Number`]. The `checked_` ones guard the size of the result, for a user's operands.

use std::ops::{Add, Mul, Neg, Sub};

use rug::ops::{Pow, RemRounding};
use rug::{Integer, Rational};

use super::Number::{self, Big, Float, Ratio, Small};
use super::reduce::add_fractions;
use super::{LONG_BITS, allow_bits};
use crate::error::{Error, Result};

/// GMP has a routine for each pair of representations, and none of them copies an operand.
/// Repeated squaring stops at this length. The two steps more that would fit take several times as long as all before.
const MAX_FACTOR_BITS: usize = 1 << 27;

#[inline]
fn allow_factor(bits: usize) -> Result<()> {
    if bits <= MAX_FACTOR_BITS {
        return Ok(());
    }
    Err(Error::too_large("the product").with_hint("only one factor can have more than 4e7 digits"))
}

macro_rules! ring_operator {
    ($Trait:ident, $method:ident, $op:tt, $of_fractions:expr) => {
        impl $Trait for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: Self) -> Number {
                fn large(a: &Number, b: &Number) -> Number {
                    match (a, b) {
                        (Float(_), _) | (_, Float(_)) => Float(a.to_f64() $op b.to_f64()),
                        (Small(a), Small(b)) => (i128::from(*a) $op i128::from(*b)).into(),
                        (Big(a), Small(b)) => Integer::from(&**a $op b).into(),
                        (Small(a), Big(b)) => Integer::from(a $op &**b).into(),
                        (Big(a), Big(b)) => Integer::from(&**a $op &**b).into(),
                        (Ratio(a), Ratio(b)) => $of_fractions(&**a, &**b).into(),
                        (Ratio(a), b) => Rational::from(&**a $op &*b.numer()).into(),
                        (a, Ratio(b)) => Rational::from(&*a.numer() $op &**b).into(),
                    }
                }
                match (self, other) {
                    (Small(a), Small(b)) => (i128::from(*a) $op i128::from(*b)).into(),
                    _ => large(self, other),
                }
            }
        }
    };
}

ring_operator!(Add, add, +, |a, b| add_fractions(a, b, false));
ring_operator!(Sub, sub, -, |a, b| add_fractions(a, b, true));
ring_operator!(Mul, mul, *, |a: &Rational, b: &Rational| Rational::from(a * b));

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        match self {
            Small(n) => (-i128::from(*n)).into(),
            Big(n) => Integer::from(-&**n).into(),
            Ratio(r) => Rational::from(-&**r).into(),
            Float(x) => Float(-x),
        }
    }
}

impl Number {
    #[inline]
    fn in_range(self) -> Result<Self> {
        if let Float(x) = self { Self::finite(x) } else { Ok(self) }
    }

    #[inline]
    fn allow_product(&self, other: &Self) -> Result<()> {
        allow_bits((self.bits() + other.bits()) as f64)
    }

    /// A sum of fractions is as long as a product.
    #[inline]
    fn allow_sum(&self, other: &Self) -> Result<()> {
        if let (Ratio(_), _) | (_, Ratio(_)) = (self, other) { self.allow_product(other) } else { Ok(()) }
    }

    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.allow_sum(other)?;
        (self + other).in_range()
    }

    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.allow_sum(other)?;
        (self - other).in_range()
    }

    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        self.allow_product(other)?;
        allow_factor(self.bits().min(other.bits()))?;
        (self * other).in_range()
    }

    pub fn checked_div(&self, other: &Self) -> Result<Self> {
        if other.is_zero() {
            return Err(Error::division_by_zero());
        }
        self.allow_product(other)?;
        Ok(match (self, other) {
            (Float(_), _) | (_, Float(_)) => Self::finite(self.to_f64() / other.to_f64())?,
            (_, Small(1)) => self.clone(),
            (Small(a), Small(b)) => Self::fraction(*a, *b),
            (Ratio(a), Ratio(b)) => Rational::from(&**a / &**b).into(),
            (Ratio(a), b) => Rational::from(&**a / &*b.numer()).into(),
            (a, Ratio(b)) => Rational::from(&*a.numer() / &**b).into(),
            (a, b) => Rational::from((&*a.numer(), &*b.numer())).into(),
        })
    }

    pub fn recip(&self) -> Result<Self> {
        Self::ONE.checked_div(self)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// A whole power; `0^0` is 1.
    pub fn powi(&self, exponent: i64) -> Result<Self> {
        if let (Small(base), Ok(exponent)) = (self, u32::try_from(exponent))
            && let Some(power) = base.checked_pow(exponent)
        {
            return Ok(Small(power));
        }
        match self {
            _ if exponent < 0 && self.is_zero() => Err(Error::division_by_zero()),
            Float(x) => Self::finite(x.powf(exponent as f64)),
            Small(-1) => Ok(Small(if exponent % 2 == 0 { 1 } else { -1 })),
            Small(0 | 1) => Ok(self.clone()),
            _ => {
                let bits = self.height() * exponent.unsigned_abs() as f64;
                allow_bits(bits)?;
                allow_factor(if exponent.unsigned_abs() > 1 { self.bits() } else { 0 })?;
                self.stoppably(&Small(exponent), bits > 8.0 * LONG_BITS as f64, |base, exponent| {
                    // It fits, since each factor adds a bit at least.
                    let exponent = exponent.numer().to_i32_wrapping();
                    Ok(match base.to_integer() {
                        Some(base) if exponent >= 0 => Integer::from((&*base).pow(exponent as u32)).into(),
                        _ => Rational::from((&*base.to_rational()).pow(exponent)).into(),
                    })
                })
            }
        }
    }

    /// The power, where it is a number: `4^(1/2)` is, and `2^(1/2)` is not.
    pub fn pow(&self, exponent: &Self) -> Result<Option<Self>> {
        match (self, exponent) {
            (_, Small(n)) => self.powi(*n).map(Some),
            _ if self.is_zero() && exponent.is_negative() => Err(Error::division_by_zero()),
            (Float(_), _) | (_, Float(_)) => match self.to_f64().powf(exponent.to_f64()) {
                power if power.is_nan() => Err(Error::domain("a fractional power of a negative float is not real")),
                power => Self::finite(power).map(Some),
            },
            (Small(0 | 1), _) => Ok(Some(self.clone())),
            (Small(-1), Big(n)) => Ok(Some(Small(if n.is_even() { 1 } else { -1 }))),
            (_, Big(_)) => allow_bits(f64::INFINITY).map(|()| None),
            (_, Ratio(r)) => match r.denom().to_u32().and_then(|degree| self.exact_root(degree)) {
                Some(root) => root.pow(&r.numer().clone().into()),
                None => Ok(None),
            },
        }
    }

    /// The real root, if it is rational.
    fn exact_root(&self, degree: u32) -> Option<Self> {
        if self.is_negative() && degree.is_multiple_of(2) {
            return None;
        }
        let root = |n: &Integer| {
            let (root, rest) = <(Integer, Integer)>::from(n.root_rem_ref(degree));
            rest.is_zero().then_some(root)
        };
        Some(Rational::from((root(&self.numer())?, root(&self.denom())?)).into())
    }

    /// Always an exact integer, also for a float.
    pub fn floor(&self) -> Self {
        if self.is_integer() { self.clone() } else { Integer::from(self.to_rational().floor_ref()).into() }
    }

    pub fn ceil(&self) -> Self {
        if self.is_integer() { self.clone() } else { Integer::from(self.to_rational().ceil_ref()).into() }
    }

    /// The nearest integer; halves go away from zero.
    pub fn round(&self) -> Self {
        if self.is_integer() { self.clone() } else { Integer::from(self.to_rational().round_ref()).into() }
    }

    /// `self - modulus*floor(self/modulus)`, which has the sign of the modulus.
    pub fn modulo(&self, modulus: &Self) -> Result<Self> {
        match (self, modulus) {
            _ if modulus.is_zero() => Err(Error::division_by_zero()),
            (Small(a), Small(m)) if *m > 0 => Ok(Small(a.rem_euclid(*m))),
            _ if self.is_integer() && modulus.is_integer() => {
                Ok(Integer::from((&*self.numer()).rem_floor(&*modulus.numer())).into())
            }
            _ => Ok(self - &(modulus * &self.checked_div(modulus)?.floor())),
        }
    }

    /// The largest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Small(a), Small(b)) = (self, other) {
            return i128::from(gcd(a.unsigned_abs(), b.unsigned_abs())).into();
        }
        let numer = Integer::from(self.numer().gcd_ref(&other.numer()));
        Rational::from((numer, Integer::from(self.denom().lcm_ref(&other.denom())))).into()
    }
}

/// Stein's binary method, after one division that evens out the lengths.
pub fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, larger) = (a.min(b), a.max(b));
    let Some(mut b) = larger.checked_rem(a) else { return larger };
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}
