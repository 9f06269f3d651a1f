//! From factors modulo a prime to factors modulo a power of it, by quadratic Hensel lifting on a tree
//! (von zur Gathen and Gerhard, "Modern Computer Algebra", chapter 15).

use std::rc::Rc;

use rug::ops::Pow;
use rug::{Complete, Integer};

use crate::algebra::{Dense, Divisible, ModPrime, Ring};
use crate::error::Result;
use crate::number::allow_bits;

/// The residue nearest to zero. One made by [`Ring::int`] has no modulus until it meets another.
#[derive(Clone)]
pub(super) struct ModPower {
    pub value: Integer,
    modulus: Option<Rc<Integer>>,
}

impl ModPower {
    pub fn new(value: Integer, modulus: &Rc<Integer>) -> Self {
        Self { value: value.div_rem_round_ref(modulus).complete().1, modulus: Some(modulus.clone()) }
    }
}

impl Ring for ModPower {
    fn int(n: i64) -> Self {
        Self { value: Integer::int(n), modulus: None }
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    fn add_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<()> {
        let mut modulus = self.modulus.as_ref();
        self.value.add_products(pairs.map(|(a, b)| {
            modulus = modulus.or(a.modulus.as_ref()).or(b.modulus.as_ref());
            (&a.value, &b.value)
        }))?;
        if let Some(modulus) = modulus {
            *self = Self::new(std::mem::take(&mut self.value), modulus);
        }
        Ok(())
    }
}

impl Divisible for ModPower {
    const IS_MODULAR: bool = true;

    fn quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        let inverse = divisor.modulus.as_ref().and_then(|m| Some(Self::new(divisor.value.invert_ref(m)?.into(), m)));
        inverse.map(|inverse| self.times(&inverse)).transpose()
    }
}

/// The monic factors of a polynomial modulo a power of a prime.
pub(super) struct Lifted {
    pub modulus: Rc<Integer>,
    pub factors: Vec<Dense<ModPower>>,
}

impl Lifted {
    /// The modulus has at least so many bits.
    pub fn new(polynomial: &Dense, prime: i64, images: &[Dense<ModPrime>], bits: u32) -> Result<Self> {
        allow_bits(f64::from(bits) * polynomial.degree() as f64)?;
        let last = (f64::from(bits) / (prime as f64).log2()) as u32 + 2;
        let exponents = std::iter::successors(Some(last), |&exponent| (exponent > 2).then(|| exponent.div_ceil(2)));
        let mut moduli: Vec<_> = exponents.map(|exponent| Rc::new(Integer::from(prime).pow(exponent))).collect();
        let modulus = moduli[0].clone();
        moduli.reverse();
        let monic = polynomial.map(|coefficient| ModPower::new(coefficient.clone(), &modulus)).monic()?;
        Ok(Self { factors: lift(monic, images, &moduli)?, modulus })
    }
}

/// Each modulus divides the square of the one before, and the first that of the prime.
fn lift(product: Dense<ModPower>, images: &[Dense<ModPrime>], moduli: &[Rc<Integer>]) -> Result<Vec<Dense<ModPower>>> {
    if images.len() == 1 {
        return Ok(vec![product]);
    }
    let (left, right) = images.split_at(images.len() / 2);
    let [first, second] = [left, right].map(|half| half.iter().try_fold(Dense::one(), |product, f| product.mul(f)));
    let first = first?;
    let widened = |image: &Dense<ModPrime>| image.map(|c| ModPower::new(c.representative().into(), &moduli[0]));
    // The inverse is that of the cofactor modulo the factor. It stays one step behind.
    let (mut factor, mut inverse) = (widened(&first), widened(&second?.inverse_modulo(&first)?));
    for modulus in moduli {
        let anew = |polynomial: &Dense<ModPower>| polynomial.map(|c| ModPower::new(c.value.clone(), modulus));
        (factor, inverse) = (anew(&factor), anew(&inverse));
        let (cofactor, error) = anew(&product).div_rem(&factor)?;
        let times = |a: &Dense<ModPower>, b: &Dense<ModPower>| a.mul(b)?.rem(&factor);
        let defect = Dense::constant(ModPower::int(2)).sub(&times(&inverse, &cofactor.rem(&factor)?)?)?;
        inverse = times(&inverse, &defect)?;
        factor = times(&inverse, &error)?.add(&factor)?;
    }
    let cofactor = product.div_rem(&factor)?.0;
    Ok([lift(factor, left, moduli)?, lift(cofactor, right, moduli)?].concat())
}
