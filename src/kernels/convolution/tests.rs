//! Each engine against the schoolbook sum.

use fastrand::Rng;
use rug::{Integer, Rational};

use super::*;
use crate::algebra::{Polynomial, Var};
use crate::number::modular::Field;

type Family = fn(&mut Rng, u32) -> Number;

fn random(rng: &mut Rng, bits: u32) -> Integer {
    (Integer::from(rng.i64(..)) << bits) + rng.u64(..)
}

fn over(numer: Integer, denom: impl Into<Integer>) -> Number {
    Rational::from((numer, denom.into())).into()
}

/// Calls `check` with both sums for each index. With `lagging`, the second factor is one behind.
fn compare(families: [Family; 2], length: u32, lagging: bool, check: impl Fn(Scalar, Scalar)) {
    let (mut rng, mut products) = (Rng::with_seed(6), [(); 2].map(|()| Convolution::default()));
    let (mut a, mut b) = (Coefficients::starting_at(0), Coefficients::starting_at(0));
    for n in 0..length {
        a.push(families[0](&mut rng, n).into());
        if !lagging || n > 0 {
            b.push(families[1](&mut rng, n - u32::from(lagging)).into());
        }
        for (product, other) in products.iter_mut().zip([&a, &b]) {
            check(product.at(n.into(), &a, other, true).unwrap(), schoolbook(n.into(), &a, other).unwrap());
        }
    }
}

#[test]
fn exact_products_agree() {
    let families: [Family; 7] = [
        |rng, n| random(rng, 9 * n).into(),
        |rng, n| over(random(rng, n), Integer::factorial(n)),
        |rng, n| over(random(rng, 300), Integer::from(Integer::u_pow_u(6, n)) * rng.u8(1..)),
        |rng, n| {
            if n % 2 == 0 { over(random(rng, 5), Integer::from(Integer::factorial(n)).square()) } else { Number::ZERO }
        },
        |rng, n| if n % 3 == 0 || n > 200 { random(rng, 2000).into() } else { Number::ZERO },
        |rng, n| random(rng, if n % 50 == 7 { 9000 } else { 600 }).into(),
        |rng, n| over(random(rng, 900), if n == 150 { Field::nth(0).primes()[3] } else { 1 }),
    ];
    for (index, &family) in families.iter().enumerate() {
        compare([family, family], 270, true, |fast, slow| assert_eq!(fast, slow));
        compare([families[(index + 1) % 7], family], 170, false, |fast, slow| assert_eq!(fast, slow));
        assert!(crate::fast_path::take().contains(&"products modulo primes"), "family {index}");
    }
}

#[test]
fn float_products_keep_their_relative_accuracy() {
    let families: [Family; 5] = [
        |rng, _| Number::Float(rng.f64()),
        |rng, n| Number::Float(rng.f64() * 1.2f64.powi(n as i32)),
        |rng, n| Number::Float(rng.f64() * 0.97f64.powi(n as i32)),
        |rng, n| Number::Float(if n % 2 == 0 { rng.f64() } else { 0.0 }),
        |rng, n| Number::Float(rng.f64() * if n % 2 == 0 { 1.0 } else { 1e-30 }),
    ];
    for (index, family) in families.into_iter().enumerate() {
        compare([family, family], 2200, index % 2 == 0, |fast, slow| {
            let [fast, slow] = [fast, slow].map(|sum| sum.as_number().unwrap().to_f64());
            assert!((fast - slow).abs() <= 1e-11 * slow, "{fast} is not {slow}");
        });
        assert!(crate::fast_path::take().contains(&"products by FFT"), "family {index}");
    }
}

#[test]
fn blocks_whose_spectra_are_not_kept_agree() {
    use relaxed::{Relaxed, Transform};
    let (mut rng, n) = (Rng::with_seed(7), 900_001);
    let [a, b] = [(); 2].map(|()| (0..=n).map(|_| rng.f64()).collect::<Vec<_>>());
    for factors @ [a, b] in [[&a[..], &a[..]], [&a[..], &b[..]]] {
        let mut relaxed = Relaxed::new(usize::MAX);
        let (fast, _) = relaxed.body(&mut fourier::Fourier, n, factors).unwrap();
        let slow: f64 = (fourier::Fourier::HEAD..=n - fourier::Fourier::HEAD).map(|i| a[i] * b[n - i]).sum();
        assert!(relaxed.longest_block_in_use() > fourier::Fourier::LONGEST_KEPT && (fast / slow - 1.0).abs() < 1e-11);
    }
}

/// The products of two random series, and the square of one, against the schoolbook sums as `reduce` changes them.
fn compare_scalars(
    make: impl Fn() -> Convolution,
    length: i64,
    value: impl Fn(&mut Rng, usize, i64) -> Scalar,
    reduce: impl Fn(Scalar) -> Scalar,
) {
    let (mut rng, mut products) = (Rng::with_seed(8), [make(), make()]);
    let (mut a, mut b) = (Coefficients::starting_at(0), Coefficients::starting_at(0));
    for n in 0..length {
        a.push(value(&mut rng, 0, n));
        for (product, is_square) in products.iter_mut().zip([true, false]).filter(|_| n % 29 != 3) {
            let other = if is_square { &a } else { &b };
            assert!(product.at(n, &a, other, true).unwrap() == reduce(schoolbook(n, &a, other).unwrap()), "at {n}");
        }
        b.push(value(&mut rng, 1, n));
    }
    assert!(products.iter().all(|product| product.exact.as_ref().unwrap().uses_transforms()));
}

#[test]
fn products_of_residues_agree() {
    let moduli = [3, 998_244_353, 1 << 32, (1 << 32) + 1, i64::MAX].map(Integer::from);
    for (round, modulus) in moduli.into_iter().chain([Integer::from(1) << 400]).enumerate() {
        let modulus = Modulus(modulus.into());
        let value = |rng: &mut Rng, _, n: i64| match n {
            _ if round == 1 && n % 2 == 1 && n < 400 => Scalar::ZERO,
            _ if n == 0 || rng.bool() => modulus.reduce(&Number::from(-1_i64)).into(),
            _ => modulus.reduce(&random(rng, 400).into()).into(),
        };
        compare_scalars(
            || Convolution::modulo(&modulus),
            900,
            value,
            |sum| modulus.reduce(sum.as_number().unwrap()).into(),
        );
    }
}

#[test]
fn products_of_polynomials_agree() {
    let symbol = || Polynomial::var(&Var::new((), None, None));
    let (t, u) = (symbol(), symbol());
    let root = |degree, radicand| Polynomial::var(&Var::new((), Some((degree, radicand)), None));
    let [two, of_t] = [root(3, Polynomial::Constant(Number::Small(2))), root(2, t.clone())];
    let [t, u, two, of_t] = [t, u, two, of_t].map(Scalar::from);
    type Degree = fn(usize, i64) -> i64;
    let kinds: [&[(&Scalar, Degree)]; 6] = [
        &[(&t, |_, n| n / 4)],
        &[(&t, |side, n| if side == 0 { n / 3 } else { 1 })],
        &[(&t, |side, n| if side == 1 || n > 50 { 9 } else { 2 })],
        &[(&two, |_, _| 2)],
        &[(&t, |_, n| n / 20), (&u, |_, n| if n > 45 { 1 } else { 0 })],
        &[(&t, |_, n| n / 30), (&of_t, |_, _| 1)],
    ];
    for (round, kind) in kinds.into_iter().enumerate() {
        let value = |rng: &mut Rng, side, n: i64| {
            let denom = if round % 2 == 0 { Integer::from(1) } else { Integer::factorial(n as u32).into() };
            kind.iter().fold(over(random(rng, 4 * n as u32), denom).into(), |product: Scalar, (var, degree)| {
                let horner = |sum: Scalar, _| sum.mul(var).unwrap().add(&rng.i64(-99..99).into()).unwrap();
                product.mul(&(0..degree(side, n)).fold(Scalar::ONE, horner)).unwrap()
            })
        };
        compare_scalars(Convolution::default, 110, value, |sum| sum);
    }
}
