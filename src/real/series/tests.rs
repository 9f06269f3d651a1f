use super::*;
use crate::error::Fault;

fn linear(slope: i32, offset: i32) -> Dense {
    Dense::linear(slope.into(), offset.into())
}

/// No factor has a whole root, but some have roots within the range.
fn random_series(rng: &mut fastrand::Rng) -> Hypersum {
    let mut factor = |power| {
        let slope = rng.i32(2..7);
        (linear(slope, slope * rng.i32(-9..9) + rng.i32(1..slope)), power)
    };
    let (mut ratio, mut divisor) = (Factored::one(), Factored::one());
    let factors = [factor(1), factor(-1), factor(2), factor(-2), factor(-1), factor(2)];
    factors[..[2, 4, 5][rng.usize(..3)]].iter().for_each(|(factor, power)| ratio.include(factor.clone(), *power));
    divisor.include(factors[5].0.clone(), rng.i32(0..4));
    let limit = [(1, 1), (-1, 1), (-19, 20), (1, 2), (rng.i32(1..9), -9), (1, 1000)][rng.usize(..6)];
    ratio.scale(&(Rational::from(limit) / ratio.asymptotics().0));
    let weight = Dense::new((0..rng.usize(..3)).map(|_| rng.i32(-5..5).into()).chain([1.into()]).collect());
    Hypersum { divisor, ..Hypersum::new(weight, ratio) }
}

fn partial_sum(series: &Hypersum, terms: u32) -> Rational {
    let (mut sum, mut h) = (Rational::new(), Rational::from(1));
    for n in (0..terms).map(Integer::from) {
        sum += h.clone() * series.weight.at(&n).unwrap() / series.divisor.at(&n).unwrap();
        h *= series.ratio.at(&n).unwrap();
    }
    sum
}

#[test]
fn finite_sums_are_those_of_the_terms() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let terms = [1, 2, 30, 500][rng.usize(..4)];
        let series = Hypersum { length: Some(terms.into()), ..random_series(&mut rng) };
        let expected = partial_sum(&series, terms);
        assert_eq!(series.exact_sum().unwrap().unwrap(), expected);
        assert!(series.sum(200).unwrap().overlaps(&Ball::rational(&expected, 400)));
    }
}

#[test]
fn infinite_sums_agree_with_partial_sums_and_at_twice_the_precision() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut slow = 0;
    for _ in 0..200 {
        let series = random_series(&mut rng);
        let convergence = match series.convergence() {
            Ok(convergence) => convergence,
            Err(error) if error.fault() == Fault::Diverges => continue,
            Err(error) => panic!("{error}"),
        };
        let (coarse, fine) = (series.sum(150).unwrap(), series.sum(300).unwrap());
        assert!(coarse.overlaps(&fine) && fine.radius().log2() < coarse.radius().log2() - 130.0, "{:?}", series.ratio);
        if convergence.is_slow() {
            // The same sum from its 7th term on is expanded about another point.
            let offset = Integer::from(7);
            let (weight, ratio) = (series.weight.shifted(&offset).unwrap(), series.ratio.shifted(&offset).unwrap());
            let rest = Hypersum { divisor: series.divisor.shifted(&offset).unwrap(), ..Hypersum::new(weight, ratio) }
                .sum(300)
                .unwrap();
            let scale = Ball::rational(&exact_product(&series.ratio, &offset).unwrap(), 400);
            assert!(fine.overlaps(&(&Ball::rational(&partial_sum(&series, 7), 400) + &(&scale * &rest))));
            slow += 1;
        } else {
            let long = Hypersum { length: Some(4000.into()), ..series };
            assert!(coarse.overlaps(&Ball::rational(&long.exact_sum().unwrap().unwrap(), 400)));
        }
    }
    assert!(slow > 30);
}

#[test]
fn irrational_factors_give_what_the_same_rational_ones_do() {
    let mut rng = fastrand::Rng::with_seed(3);
    let real = |numer, denom| Rc::new(Rational::from((numer, denom))) as Rc<dyn Real>;
    for _ in 0..30 {
        let mut rational = random_series(&mut rng);
        let mut irrational = rational.clone();
        irrational.irrational = Irrational {
            argument: Some(real(2, 3)),
            parameters: vec![(real(1, 3), -1)],
            factors: vec![(vec![real(1, 5)], -2)],
        };
        rational.ratio.scale(&2.into());
        rational.ratio.include(linear(3, 1), -1);
        rational.divisor.include(linear(5, 1), 2);
        let expected = &rational.sum(300).unwrap() * &Ball::small(25, 300);
        let found = irrational.sum(300).unwrap();
        assert!(found.overlaps(&expected) && found.accuracy() > 200.0);
    }
}

#[test]
fn zeta_five_is_summed_to_a_thousand_digits() {
    let mut series = Hypersum::new(Dense::one(), Factored::one());
    series.divisor.include(linear(1, 1), 5);
    let sum = series.sum(3400).unwrap();
    assert!(sum.overlaps(&Ball::rounded(rug::Float::zeta_u(5), 3500)) && sum.accuracy() > 3390.0);
}

#[test]
fn leaps_agree_with_adding_each_term() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..20 {
        let mut series = random_series(&mut rng);
        if series.ratio.degree() < 0 {
            series.ratio.include(linear(3, -1000), 1);
        }
        let limit = Rational::from((rng.i32(995..1003), 1000));
        series.ratio.scale(&(limit / series.ratio.asymptotics().0));
        let (bits, terms) = (rng.u32(64..200), rng.u64(1000..6000));
        let step = BallRatio::new(&series, bits).unwrap();
        let lengths = leaps::cover(&step, terms, terms).unwrap().unwrap();
        assert!(lengths.iter().any(|&length| length > 10));
        let found = leaps::head(&step, &series.weight, &lengths).unwrap();
        let expected = BallRatio::new(&series, 400).unwrap().head(&series.weight, terms).unwrap();
        assert!(found.sum.overlaps(&expected.sum) && found.next.overlaps(&expected.next));
        assert!(found.next.accuracy() > f64::from(bits) - 64.0, "{} of {bits}", found.next.accuracy());
    }
}
