//! The residues of a long integer in many fields, by a remainder tree (Borodin and Moenck).

use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use rug::Integer;
use rustc_hash::FxHashMap;

use super::{Digits, Field, Lanes};

/// The tree ends at so many fields, where Horner's rule takes over.
const LEAF: usize = 64;
/// One tree covers up to so many fields.
const WIDEST: usize = 4096;

/// The fields are cut into spans, and all residues in a span are found when the first is asked for.
pub struct Remainders {
    value: Integer,
    /// Spans double in length up to this, so that few fields cost little.
    widest: usize,
    /// By the first leaf of the span.
    spans: Vec<OnceLock<Vec<Lanes>>>,
}

impl Remainders {
    /// From this length on, the divisions save more than they cost.
    pub const SHORTEST_BITS: usize = 8 * LEAF * Field::BITS as usize;

    pub fn of(value: &Integer) -> Self {
        let fields = value.significant_digits::<bool>() / Field::BITS as usize;
        let widest = (1 << (fields / 2).max(LEAF).ilog2()).min(WIDEST);
        Self { value: value.clone(), widest, spans: vec![OnceLock::new(); (Field::MOST + WIDEST) / LEAF] }
    }

    pub fn residue(&self, index: usize) -> Lanes {
        let count = (1 << index.max(LEAF).ilog2()).min(self.widest);
        let first = index / count * count;
        // Only GMP runs in here. A thread that took other work while it held the lock could come to wait for itself.
        let find = || descend(&self.value, first, count);
        self.spans.get(first / LEAF).unwrap_or(&OnceLock::new()).get_or_init(find)[index - first]
    }
}

fn descend(value: &Integer, first: usize, count: usize) -> Vec<Lanes> {
    let rest = Integer::from(value % &*modulus(first, count));
    if count > LEAF {
        return [first, first + count / 2].map(|first| descend(&rest, first, count / 2)).concat();
    }
    let digits = Digits::of(&rest);
    (first..first + count).map(|index| Field::nth(index).residue(&digits)).collect()
}

/// The product of the primes of so many fields. All of these together take a few megabytes.
fn modulus(first: usize, count: usize) -> Arc<Integer> {
    type Products = FxHashMap<(usize, usize), Arc<Integer>>;
    static PRODUCTS: LazyLock<Mutex<Products>> = LazyLock::new(Mutex::default);
    let products = || PRODUCTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(product) = products().get(&(first, count)) {
        return product.clone();
    }
    let product = Arc::new(if count > LEAF {
        Integer::from(&*modulus(first, count / 2) * &*modulus(first + count / 2, count / 2))
    } else {
        (first..first + count).flat_map(|index| Field::nth(index).primes()).map(Integer::from).product()
    });
    products().insert((first, count), product.clone());
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_agrees_with_a_division_by_each_prime() {
        let value = 12345 - Integer::from(Integer::u_pow_u(3, Remainders::SHORTEST_BITS as u32));
        let digits = Digits::of(&value);
        assert!(matches!(digits, Digits::Long(_)));
        for field in (0..600).step_by(7).map(Field::nth) {
            let expected = field.primes().map(|prime| Integer::modulo(value.clone(), &prime.into()).to_u64_wrapping());
            assert_eq!(field.least(field.residue(&digits), Lanes::ONE), expected);
        }
    }
}
