use rug::Integer;

use super::lattice::keep_short;
use crate::algebra::gcd::tests::random;
use crate::algebra::{Dense, Polynomial, Var};

fn dense(coefficients: &[i64]) -> Dense {
    Dense::new(coefficients.iter().map(|&c| c.into()).collect())
}

fn sorted(mut factors: Vec<(Dense, u32)>) -> Vec<(Dense, u32)> {
    factors.sort_by(|a, b| a.0.coefficients().cmp(b.0.coefficients()));
    factors
}

/// The polynomial with the roots `±sqrt(p) ± sqrt(q) ± ...`. Modulo any prime its factors have degree 1 or 2.
fn swinnerton_dyer(primes: &[i64]) -> Dense {
    let x = Var::new((), None, None);
    let product = primes.iter().fold(Polynomial::var(&x), |product, &prime| {
        let root = Polynomial::var(&Var::new((), Some((2, Polynomial::Constant(prime.into()))), None));
        let [a, b] = [Polynomial::add, Polynomial::sub].map(|shift| shift(&Polynomial::var(&x), &root).unwrap());
        product.substitute(&|_| a.clone()).unwrap().mul(&product.substitute(&|_| b.clone()).unwrap()).unwrap()
    });
    Dense::of_polynomial(&product, &x).unwrap()
}

#[test]
fn planted_eisenstein_factors_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut planted = Vec::new();
        for _ in 0..rng.usize(1..6) {
            let mut coefficients: Vec<_> = (0..rng.usize(1..9)).map(|_| 2 * rng.i64(-40..40)).collect();
            coefficients[0] = 4 * rng.i64(-999..999) + 2;
            coefficients.push(2 * rng.i64(0..5) + 1);
            planted.push((dense(&coefficients).primitive(), rng.u32(1..3)));
        }
        let power = |(factor, count): &(Dense, u32)| factor.pow(*count as usize).unwrap();
        let product = planted.iter().fold(dense(&[-6]), |product, factor| product.mul(&power(factor)).unwrap());
        assert_eq!(sorted(product.factors().unwrap()), sorted(planted));
    }
}

#[test]
fn there_is_a_cyclotomic_factor_for_each_divisor() {
    for n in 1..=72 {
        let polynomial = Dense::from_terms([(0, Integer::from(-1)), (n, 1.into())]).unwrap();
        assert_eq!(polynomial.factors().unwrap().len(), (1..=n).filter(|d| n % d == 0).count());
    }
}

#[test]
fn trial_division_by_cyclotomic_polynomials_agrees_with_lifting() {
    let mut rng = fastrand::Rng::with_seed(3);
    for n in 16..=50 {
        let binomial = Dense::from_terms([(0, Integer::from(if rng.bool() { 1 } else { -1 })), (n, 1.into())]).unwrap();
        let others = dense(&[-2, 1]).mul(&dense(&[rng.i64(2..9), 0, rng.i64(-9..9), 1])).unwrap();
        let polynomial = binomial.mul(&others).unwrap();
        if !matches!(polynomial.square_free_parts().unwrap()[..], [(_, 1)]) {
            continue;
        }
        let once = |factors: Vec<Dense>| sorted(factors.into_iter().map(|factor| (factor, 1)).collect());
        let quick = once(polynomial.distinct_factors().unwrap());
        assert!(crate::fast_path::take().contains(&"cyclotomic factors"));
        assert_eq!(quick, once(polynomial.factors_by_lifting().unwrap()));
    }
}

/// Each has 16 modular factors or more, so subsets cannot find either.
#[test]
fn the_lattice_parts_factors_with_many_modular_ones() {
    let planted = [(swinnerton_dyer(&[2, 3, 5, 7, 11]), 1), (swinnerton_dyer(&[2, 3, 5, 7, 13]), 1)];
    let planted = planted.map(|(factor, count)| (factor.shifted(&1.into()).unwrap(), count));
    assert_eq!(sorted(planted[0].0.mul(&planted[1].0).unwrap().factors().unwrap()), sorted(planted.into()));
}

#[test]
fn reduction_finds_a_planted_relation() {
    let big = |n: i64| Integer::from(n * 1_000_000);
    let weights = [big(918_273_645), big(192_837_465), big(2 * 918_273_645 - 3 * 192_837_465)];
    let row = |i: usize| (0..3).map(|j| Integer::from(i == j)).chain([weights[i].clone()]).collect();
    let mut basis: Vec<Vec<_>> = (0..3).map(row).collect();
    keep_short(&mut basis, &100.into()).unwrap();
    assert!(basis == [[2, -3, -1, 0]] || basis == [[-2, 3, 1, 0]], "{basis:?}");
}

#[test]
fn the_factors_of_a_product_are_those_of_its_parts() {
    let mut rng = fastrand::Rng::with_seed(2);
    let vars = [(); 3].map(|()| Var::new((), None, None));
    for round in 0..60 {
        let parts: [Polynomial; 3] = [(); 3].map(|()| random(&mut rng, &vars[round % 2..]));
        let product =
            [0, 1, 2, 2][..3 + round % 2].iter().fold(Polynomial::ONE, |p, &i: &usize| p.mul(&parts[i]).unwrap());
        let factors = product.factors().unwrap();
        let multiply =
            |p: Polynomial, (factor, n): &(Polynomial, u32)| p.mul(&factor.pow((*n).into()).unwrap()).unwrap();
        assert_eq!(factors.iter().fold(Polynomial::Constant(product.content()), multiply), product);
        for (factor, _) in parts.iter().filter(|_| !product.is_zero()).flat_map(|part| part.factors().unwrap()) {
            assert!(factors.iter().any(|(found, _)| *found == factor));
        }
    }
}
