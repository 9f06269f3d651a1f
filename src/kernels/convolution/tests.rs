//! Each engine against the schoolbook sum.

use fastrand::Rng;
use rug::{Integer, Rational};

use super::*;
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
    }
}
