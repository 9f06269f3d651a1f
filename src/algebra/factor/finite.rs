//! Factors modulo an odd prime (Cantor and Zassenhaus, "A new algorithm for factoring polynomials over finite fields").

use rug::Integer;
use rug::ops::Pow;

use crate::algebra::{Dense, ModPrime, Ring};
use crate::budget;
use crate::error::Result;

type PrimeImage = Dense<ModPrime>;

/// So many degrees share a gcd, which is dearer than a product.
const BATCH: usize = 16;

/// For each degree, the product of the irreducible factors that have it.
pub(super) struct DegreeParts {
    pub prime: i64,
    parts: Vec<(usize, PrimeImage)>,
}

impl DegreeParts {
    /// For a monic polynomial without repeated factors. Those whose degree divides d make up `x^(p^d) - x`.
    pub fn new(image: &PrimeImage, prime: i64) -> Result<Self> {
        let x = Dense::linear(ModPrime::new(1, prime), ModPrime::int(0));
        let frobenius = frobenius_matrix(&power_modulo(&x, &prime.into(), image)?, image)?;
        let (mut rest, mut power, mut degree, mut parts) = (image.clone(), x.clone(), 0, Vec::new());
        while 2 * (degree + 1) <= rest.degree() {
            let (mut batch, mut product) = (Vec::new(), Dense::one());
            while batch.len() < BATCH && 2 * (degree + 1) <= rest.degree() {
                let next = frobenius.iter().map(|row| Ring::dot(row.iter().zip(power.coefficients())));
                (power, degree) = (Dense::new(next.collect::<Result<_>>()?), degree + 1);
                let multiple = power.clone().sub(&x)?.rem(&rest)?;
                product = product.mul(&multiple)?.rem(&rest)?;
                batch.push((degree, multiple));
            }
            let mut found = rest.gcd(&product)?;
            rest = rest.div_rem(&found)?.0;
            for (degree, multiple) in batch {
                let part = found.gcd(&multiple)?;
                found = found.div_rem(&part)?.0;
                parts.push((degree, part));
            }
        }
        parts.push((rest.degree(), rest));
        parts.retain(|(_, part)| part.degree() > 0);
        Ok(Self { prime, parts })
    }

    /// Those of all the irreducible factors.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(degree, part)| std::iter::repeat_n(*degree, part.degree() / degree))
    }

    /// A random polynomial is a square modulo about half of the factors of a part.
    pub fn factors(&self) -> Result<Vec<PrimeImage>> {
        let (mut rng, mut pending, mut factors) = (fastrand::Rng::with_seed(0), self.parts.clone(), Vec::new());
        while let Some((degree, part)) = pending.pop() {
            if part.degree() <= degree {
                factors.extend((part.degree() > 0).then_some(part));
                continue;
            }
            let random = (0..part.degree()).map(|_| ModPrime::new(rng.i64(0..self.prime), self.prime));
            let half = Integer::from(self.prime).pow(degree as u32) >> 1;
            let character = power_modulo(&Dense::new(random.collect()), &half, &part)?;
            let squares = part.gcd(&character.sub(&Dense::one())?)?;
            pending.extend([(degree, part.div_rem(&squares)?.0), (degree, squares)]);
        }
        Ok(factors)
    }
}

fn power_modulo(base: &PrimeImage, exponent: &Integer, modulus: &PrimeImage) -> Result<PrimeImage> {
    (0..exponent.significant_bits()).rev().try_fold(Dense::one(), |power, bit| {
        let square = power.mul(&power)?.rem(modulus)?;
        if exponent.get_bit(bit) { square.mul(base)?.rem(modulus) } else { Ok(square) }
    })
}

/// The rows of the linear map that takes p-th powers, from that of x.
fn frobenius_matrix(power_of_x: &PrimeImage, modulus: &PrimeImage) -> Result<Vec<Vec<ModPrime>>> {
    let size = modulus.degree();
    budget::reserve(size.saturating_mul(size).saturating_mul(size_of::<ModPrime>()))?;
    let (mut rows, mut column) = (vec![vec![ModPrime::int(0); size]; size], Dense::one());
    for place in 0..size {
        rows.iter_mut().zip(column.coefficients()).for_each(|(row, entry)| row[place] = *entry);
        column = column.mul(power_of_x)?.rem(modulus)?;
    }
    Ok(rows)
}
