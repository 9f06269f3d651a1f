//! From residues back to an integer, by the Chinese remainder theorem on a product tree.

use rug::Integer;

use super::{Digits, Field, Lanes};

pub struct Crt {
    /// For each field: the inverses of M/p, where M is the product of all primes.
    weights: Vec<(Field, Lanes)>,
    tree: CrtTree,
    half: Integer,
}

struct CrtTree {
    product: Integer,
    parts: Parts,
}

enum Parts {
    /// For each prime of a few fields, the product of the others.
    Cofactors(Vec<Integer>),
    /// The number of fields in the first.
    Halves(usize, Box<[CrtTree; 2]>),
}

const LEAF_FIELDS: usize = 4;

impl CrtTree {
    fn new(fields: &[Field]) -> Self {
        if fields.len() <= LEAF_FIELDS {
            let primes = || fields.iter().flat_map(Field::primes);
            let product: Integer = primes().map(Integer::from).product();
            let cofactors = primes().map(|prime| Integer::from(&product / prime)).collect();
            return Self { product, parts: Parts::Cofactors(cofactors) };
        }
        let (left, right) = fields.split_at(fields.len() / 2);
        let halves = [left, right].map(Self::new);
        Self {
            product: Integer::from(&halves[0].product * &halves[1].product),
            parts: Parts::Halves(left.len(), Box::new(halves)),
        }
    }

    /// The sum of `digit * product/p` over the primes.
    fn combine(&self, digits: &[[u64; 8]]) -> Integer {
        let mut sum = Integer::with_capacity(self.product.significant_bits() as usize + 128);
        match &self.parts {
            Parts::Cofactors(cofactors) => {
                cofactors.iter().zip(digits.as_flattened()).for_each(|(cofactor, digit)| sum += cofactor * digit);
            }
            Parts::Halves(split, halves) => {
                sum += &halves[0].combine(&digits[..*split]) * &halves[1].product;
                sum += &halves[1].combine(&digits[*split..]) * &halves[0].product;
            }
        }
        sum
    }
}

impl Crt {
    /// How many fields determine an integer whose magnitude is below `2^bits`.
    pub fn fields_for(bits: f64) -> usize {
        ((bits.max(0.0) + 2.0) / Field::BITS).ceil() as usize
    }

    /// For the first `count` fields.
    pub fn new(count: usize) -> Self {
        let fields: Vec<_> = (0..count).map(Field::nth).collect();
        let tree = CrtTree::new(&fields);
        // All other terms of this sum are multiples of p.
        let cofactors = Digits::of(&tree.combine(&vec![[1; 8]; count]));
        let weight = |field: Field| (field, field.inverse(field.residue(&cofactors)).unwrap_or_default());
        Self { weights: fields.into_iter().map(weight).collect(), half: Integer::from(&tree.product >> 1), tree }
    }

    pub fn fields(&self) -> usize {
        self.weights.len()
    }

    /// The integer nearest to zero with these residues.
    pub fn integer(&self, residues: impl IntoIterator<Item = Lanes>) -> Integer {
        let digit = |((field, weight), residue): (&(Field, Lanes), _)| field.least(residue, *weight);
        let digits: Vec<_> = self.weights.iter().zip(residues).map(digit).collect();
        let value = self.tree.combine(&digits) % &self.tree.product;
        if value > self.half { value - &self.tree.product } else { value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_come_back_from_their_residues() {
        let mut rng = fastrand::Rng::with_seed(5);
        for words in [0, 1, 2, 6, 7, 50, 301] {
            let digits: Vec<_> = (0..words).map(|_| rng.u64(..)).collect();
            let n = Integer::from_digits(&digits, rug::integer::Order::Lsf) * if rng.bool() { 1 } else { -1 };
            let crt = Crt::new(Crt::fields_for(64.0 * f64::from(words)));
            assert_eq!(crt.integer((0..).map(|index| Field::nth(index).residue(&Digits::of(&n)))), n);
        }
    }
}
