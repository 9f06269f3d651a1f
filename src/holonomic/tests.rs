//! Each algorithm on random recurrences, against the terms themselves.

use fastrand::Rng;

use super::*;
use crate::algebra::{Dense, Polynomial, Ring, Scalar, Var};

const COUNT: usize = 30;

/// A recurrence that starts to hold late and has small whole roots in its coefficients, and its terms by the definition.
pub(super) fn random(rng: &mut Rng, parameter: &Scalar, count: usize) -> (Recurrence, Vec<Scalar>) {
    let (order, from) = (rng.usize(..3), rng.usize(..3));
    let mut coefficient = |_| {
        let offset = parameter.mul(&rng.i64(0..2).into()).unwrap().add(&rng.i64(-4..5).into()).unwrap();
        Some(Dense::linear(rng.i64(-1..3).into(), offset)).filter(|p| !p.is_zero()).unwrap_or_else(Dense::one)
    };
    let operator = OreOperator::new(Action::Shift, (0..=order).map(&mut coefficient).collect());
    let mut terms: Vec<Scalar> = (0..from + order).map(|_| rng.i64(-3..4).into()).collect();
    for n in from..count {
        let (leading, rest) =
            (operator.leading().at(&Scalar::int(n as i64)).unwrap(), operator.at(n as i64, &terms[n..]));
        terms.push(rest.unwrap().div(&leading.neg().unwrap()).unwrap_or_else(|_| rng.i64(1..4).into()));
    }
    let from = from.max(operator.leading().past_whole_roots().unwrap());
    terms.truncate(count);
    (Recurrence::new(&operator, from, |count| Ok(terms[..count].to_vec())).unwrap(), terms)
}

fn expect(recurrence: crate::error::Result<Recurrence>, count: usize, term: impl Fn(usize) -> Scalar) {
    let (recurrence, terms) = (recurrence.unwrap(), (0..count).map(term).collect::<Vec<_>>());
    assert_eq!(recurrence.first_terms(count).unwrap(), terms);
    assert_eq!(recurrence.first_nonzero().unwrap(), terms.iter().position(|term| !term.is_zero()));
    let everywhere = recurrence.operator_from_zero().unwrap();
    assert!(
        (0..count.saturating_sub(everywhere.order())).all(|n| everywhere.at(n as i64, &terms[n..]).unwrap().is_zero())
    );
}

#[test]
fn sums_and_products_have_the_right_terms() {
    let mut rng = Rng::with_seed(1);
    let symbol = Scalar::from(Polynomial::var(&Var::new((), None, None)));
    let root = Scalar::from(Polynomial::var(&Var::new((), Some((2, Polynomial::int(2))), None)));
    for (parameter, rounds, count) in [(Scalar::ZERO, 60, COUNT), (symbol, 4, 12), (root, 4, 12)] {
        for _ in 0..rounds {
            let [(f, a), (g, b)] = [&parameter, &Scalar::ZERO].map(|parameter| random(&mut rng, parameter, COUNT));
            expect(f.add(&g), count, |n| a[n].add(&b[n]).unwrap());
            expect(f.sub(&f), count, |_| Scalar::ZERO);
            expect(f.mul(&g), count, |n| a[n].mul(&b[n]).unwrap());
            expect(f.convolution(&g), count, |n| Ring::dot(a[..=n].iter().zip(b[..=n].iter().rev())).unwrap());
        }
    }
}

#[test]
fn changes_of_the_index_have_the_right_terms() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let [(f, a), (g, b)] = [(); 2].map(|()| random(&mut rng, &Scalar::ZERO, 4 * COUNT));
        let (stride, offset, by) = (rng.usize(1..4), rng.usize(..5), rng.i64(-4..5));
        expect(f.section(stride, offset), COUNT, |n| a[stride * n + offset].clone());
        expect(f.shifted(by), COUNT, |n| a.get((n as i64 + by) as usize).cloned().unwrap_or_default());
        expect(f.partial_sums(), COUNT, |n| a[..=n].iter().fold(Scalar::ZERO, |sum, term| sum.add(term).unwrap()));
        expect(f.image(g.operator()), COUNT, |n| g.operator().at(n as i64, &a[n..]).unwrap());
        expect(Recurrence::interlaced(&[f, g]), COUNT, |n| [&a, &b][n % 2][n / 2].clone());
    }
}

#[test]
fn the_differential_equation_holds_and_gives_the_terms_back() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let [(f, a), (g, b)] = [(); 2].map(|()| random(&mut rng, &Scalar::ZERO, COUNT));
        let [f, g] = [f, g].map(|recurrence| Ode::of_recurrence(&recurrence).unwrap());
        assert!(f.operator().apply(f.series()).unwrap().vanishes_below(COUNT as i64).unwrap());
        expect(f.recurrence(), COUNT, |n| a[n].clone());
        expect(f.add(&g).unwrap().recurrence(), COUNT, |n| a[n].add(&b[n]).unwrap());
    }
}
