use std::cell::Cell;

use super::*;
use crate::error::Fault;
use crate::number::Number;
use crate::real::Blurred;

/// One term at a time, by the definition.
fn plain_terms(kind: StreamKind, mut x: Rational) -> Vec<StreamTerm> {
    let mut terms = Vec::new();
    if kind == StreamKind::Logarithm {
        terms.extend(x.is_negative().then_some(StreamTerm::Minus));
        x.abs_mut();
        if x < 1 {
            terms.push(StreamTerm::Slash);
            if x.is_zero() {
                return terms;
            }
            x.recip_mut();
        }
    }
    loop {
        if kind == StreamKind::Logarithm && x >= 2 {
            terms.push(StreamTerm::Number(Number::ONE));
            x /= 2;
            continue;
        }
        let (rest, whole) = x.fract_floor(Integer::new());
        terms.push(StreamTerm::Number(if kind == StreamKind::Fraction { whole.into() } else { Number::ZERO }));
        if rest.is_zero() {
            return terms;
        }
        x = rest.recip();
    }
}

/// Some have huge terms.
fn random_rational(rng: &mut fastrand::Rng) -> Rational {
    let mut integer = || {
        let words = [1, 1, 3, 25][rng.usize(..4)];
        (0..words).fold(Integer::from(1), |n, _| {
            (n << [3, 64, 64, 64, 300_u32][rng.usize(..5)]) + rng.u64(..) % [7, u64::MAX][rng.usize(..2)]
        })
    };
    Rational::from((integer(), integer())) * rng.i32(-2..5)
}

#[test]
fn rationals_end_exactly_and_read_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for kind in [StreamKind::Logarithm, StreamKind::Fraction].repeat(100) {
        let x = random_rational(&mut rng);
        let stream = Stream::new(kind, Rc::new(x.clone()));
        let expected = plain_terms(kind, x.clone());
        assert_eq!(stream.take(3).unwrap(), expected[..expected.len().min(3)]);
        assert_eq!(stream.take(usize::MAX).unwrap(), expected);
        assert_eq!(Stream::of_terms(kind, &expected).unwrap().rational(), Some(x));
    }
}

#[test]
fn arithmetic_agrees_with_exact_rationals_up_to_the_boundary() {
    let mut rng = fastrand::Rng::with_seed(2);
    for kind in [StreamKind::Logarithm, StreamKind::Fraction].repeat(60) {
        let mut exact = random_rational(&mut rng);
        let mut stream = Stream::new(kind, Rc::new(Blurred(exact.clone())));
        for _ in 0..rng.usize(..4) {
            let y = Some(random_rational(&mut rng)).filter(|y| !y.is_zero()).unwrap_or(3.into());
            let operand: Rc<dyn Real> = if rng.bool() { Rc::new(y.clone()) } else { Rc::new(Blurred(y.clone())) };
            let operation;
            (operation, exact) = match rng.u8(..4) {
                0 => (StreamOperation::Add, exact + y),
                1 => (StreamOperation::Subtract, exact - y),
                2 => (StreamOperation::Multiply, exact * y),
                _ => (StreamOperation::Divide, exact / y),
            };
            stream = stream.combine(operation, &Stream::new(StreamKind::Fraction, operand)).unwrap();
        }
        let expected = plain_terms(kind, exact);
        let (terms, obstacle) = stream.take_certain(expected.len() + 1).unwrap();
        assert!(obstacle.is_some() && expected.starts_with(&terms) && terms.len() + 3 >= expected.len());
    }
}

#[test]
fn a_rule_is_read_little_further_than_needed() {
    let read = Rc::new(Cell::new(0));
    let counter = read.clone();
    let root_two = Stream::of_rule(StreamKind::Fraction, move |k| {
        counter.set(k + 1);
        Ok(StreamTerm::Number(Number::Small(if k == 0 { 1 } else { 2 })))
    });
    let one = Stream::new(StreamKind::Fraction, Rc::new(Rational::from(1)));
    assert_eq!(
        root_two.combine(StreamOperation::Add, &one).unwrap().take(1000).unwrap(),
        vec![StreamTerm::Number(Number::Small(2)); 1000]
    );
    assert!(read.get() < 1150, "{}", read.get());
    let two = root_two.combine(StreamOperation::Multiply, &root_two).unwrap();
    let error = two.take(1).unwrap_err();
    assert!(error.fault() == Fault::Undecided && error.message().ends_with(" of 2"), "{error}");
    assert_eq!(root_two.combine(StreamOperation::Subtract, &root_two).unwrap().rational(), Some(0.into()));
}
