use rug::Rational;

use super::*;
use crate::number::Elementary::{Atan, Exp, Log};

fn whole(n: i64) -> Complex {
    Ball::small(n, 1 << 15).into()
}

fn equation(coefficients: &[&[i64]]) -> Vec<Dense<Complex>> {
    coefficients.iter().map(|polynomial| Dense::new(polynomial.iter().map(|&n| whole(n)).collect())).collect()
}

fn random_point(rng: &mut fastrand::Rng) -> ComplexFraction {
    let numer = &whole(rng.i64(1..400) * [1, -1][rng.usize(..2)]) + &whole(rng.i64(1..400)).times_i();
    ComplexFraction { numer, denom: rng.u32(20..300).into() }
}

/// Along the straight line from an ordinary origin.
fn value(
    equation: &[Dense<Complex>],
    head: &[Complex],
    singular: &[Complex],
    end: &ComplexFraction,
    bits: u32,
) -> Complex {
    let path = Polyline { vertices: vec![whole(0), end.value(256)] };
    let centres = path.centres(&Obstacles { others: singular, at_origin: false, at_end: None }).unwrap().unwrap();
    let mut germ = Germ::new(equation, LocalSolutions::power_series(0, head.to_vec()), bits);
    centres.iter().for_each(|centre| germ.step(centre).unwrap());
    germ.value(end, singular).unwrap()
}

#[track_caller]
fn assert_agree(found: &Complex, expected: &Complex, bits: u32) {
    assert!(!(found - expected).excludes_zero(), "{found:?} misses {expected:?}");
    let accuracy = expected.magnitude().log2().max(0.0) - found.radius().log2();
    assert!(accuracy > f64::from(bits) - 70.0, "{accuracy} of {bits} bits");
}

#[test]
fn elementary_functions_agree_with_mpfr() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (unit, power) = (whole(1).times_i(), Rational::from((-7, 3)));
    for _ in 0..12 {
        let (bits, mut end) = ([80, 300, 5000][rng.usize(..3)], random_point(&mut rng));
        if rng.bool() {
            end = (&end.value(bits) * &Ball::pi(bits).unwrap().scaled(-2).into()).into();
        }
        let x = end.value(2 * bits);
        let found = value(&equation(&[&[-1], &[1]]), &[whole(1)], &[], &end, bits);
        assert_agree(&found, &x.apply(Exp).unwrap(), bits);
        let found = value(&equation(&[&[7], &[3, 3]]), &[whole(1)], &[whole(-1)], &end, bits);
        assert_agree(&found, &(&x + &whole(1)).with_bits(2 * bits).pow_rational(&power).unwrap(), bits);
        let (head, singular) = ([whole(0), whole(1)], [unit.clone(), -&unit]);
        let found = value(&equation(&[&[], &[0, 2], &[1, 0, 1]]), &head, &singular, &end, bits);
        assert_agree(&found, &x.apply(Atan).unwrap(), bits);
    }
}

#[test]
fn shared_transforms_give_the_product_of_real_and_complex_matrices() {
    use super::entry::{BlockEntry, Gaussian};
    let mut rng = fastrand::Rng::with_seed(3);
    for complex in [0, 1] {
        let mut long = || Integer::from(rng.i64(..)).pow(1001);
        let mut rows = |count| -> Vec<Vec<_>> {
            (0..count).map(|_| (0..2).map(|_| Gaussian { re: long(), im: long() * complex }).collect()).collect()
        };
        let (left, square) = (rows(3), rows(2));
        let found = Gaussian::matrix_product(&left.iter().map(Vec::as_slice).collect::<Vec<_>>(), &square);
        assert_eq!(found.is_some(), crate::number::multiply_matrices(&vec![long(); 4], &vec![long(); 4], 2).is_some());
        for (place, found) in found.iter().flatten().enumerate() {
            let expected = Gaussian::dot(left[place / 2].iter().zip(square.iter().map(|row| &row[place % 2]))).unwrap();
            assert!(found.re == expected.re && found.im == expected.im);
        }
    }
}

/// At a low precision the bound on the tail is most of the radius, so a bound that is too small shows.
#[test]
fn rough_balls_hold_the_value_for_random_equations() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let mut random = |count: usize| Dense::new((0..count).map(|_| whole(rng.i64(-20..21))).collect());
        let mut equation: Vec<_> = [2, 3, 4].into_iter().map(&mut random).collect();
        let head = [random(1), random(1), random(1)].map(|constant| constant.coefficient(0));
        equation.drain(..rng.usize(..3));
        equation.push(Dense::linear(whole(1), whole(2)).pow(rng.usize(..3)).unwrap());
        let (head, mut end) = (&head[..equation.len() - 1], random_point(&mut rng));
        end.denom += 300;
        let [rough, fine] = [4, 200].map(|bits| value(&equation, head, &[whole(-2)], &end, bits));
        assert!(rough.is_bounded() && !(&rough - &fine).excludes_zero(), "{rough:?} misses {fine:?}");
    }
}

/// At 1, `log(1 - z) + 5` is 5 times the solution 1, and once the solution `log(u)`.
#[test]
fn connects_to_a_logarithm() {
    let (bits, one) = (400, whole(1));
    let path = Polyline { vertices: vec![whole(0), one.clone()] };
    let centres = path.centres(&Obstacles { others: &[], at_origin: false, at_end: Some(1.0) }).unwrap().unwrap();
    let (global, local) = (equation(&[&[], &[1], &[-1, 1]]), equation(&[&[], &[1], &[0, 1]]));
    let mut germ = Germ::new(&global, LocalSolutions::power_series(0, vec![whole(5), whole(-1)]), bits);
    centres.iter().for_each(|centre| germ.step(centre).unwrap());
    let heads = vec![vec![vec![whole(1)]], vec![vec![whole(0), whole(1)]]];
    let basis = [LocalSolutions { exponent: whole(0).into(), heads }];
    let found = germ.connect(&one.into(), &local, &basis, &whole(-2)).unwrap();
    assert_agree(&found[0], &(&whole(5) + &whole(2).with_bits(800).apply(Log).unwrap()), bits);
    assert_agree(&found[1], &whole(1), bits);
}
