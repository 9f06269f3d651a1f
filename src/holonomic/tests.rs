//! Each algorithm on random recurrences, against the terms themselves.

use fastrand::Rng;

use super::*;
use crate::algebra::{Dense, Polynomial, Ring, Scalar, Sparse, Var};
use crate::error::Result;
use crate::kernels::Modulus;
use crate::series::Series;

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

fn expect(recurrence: Result<Recurrence>, count: usize, term: impl Fn(usize) -> Scalar) {
    let (recurrence, terms) = (recurrence.unwrap(), (0..count).map(term).collect::<Vec<_>>());
    assert_eq!(recurrence.first_terms(count).unwrap(), terms);
    assert_eq!(recurrence.first_nonzero().unwrap(), terms.iter().position(|term| !term.is_zero()));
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
            expect(f.add(&f.scale(&(-1).into()).unwrap()), count, |_| Scalar::ZERO);
            expect(f.mul(&g), count, |n| a[n].mul(&b[n]).unwrap());
            let product = Recurrence::derive(&f.series().mul(&g.series()).unwrap());
            expect(product, count, |n| Ring::dot(a[..=n].iter().zip(b[..=n].iter().rev())).unwrap());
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
        expect(f.spread(2, 0).unwrap().add(&g.spread(2, 1).unwrap()), COUNT, |n| [&a, &b][n % 2][n / 2].clone());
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
        let sum = Ode::new(&f.operator().of_sum(g.operator()).unwrap(), f.series().add(g.series()).unwrap());
        expect(sum.unwrap().recurrence(), COUNT, |n| a[n].add(&b[n]).unwrap());
    }
}

#[test]
fn a_jump_lands_on_the_term_and_on_its_residue() {
    let mut rng = Rng::with_seed(4);
    for round in 0..80 {
        let (parts, n) = ([(); 2].map(|()| random(&mut rng, &Scalar::ZERO, COUNT).0), rng.usize(150..300));
        let recurrence = match round % 4 {
            0 => parts[0].spread(3, 1),
            1 => parts[0].add(&parts[1]),
            2 => Recurrence::derive(&random_polynomial(&mut rng, 0).recip().unwrap()).unwrap().partial_sums(),
            _ => Ok(parts[0].clone()),
        };
        let (recurrence, modulus) = (recurrence.unwrap(), Modulus([1_000_003_i64, 12, 101][rng.usize(..3)].into()));
        let terms = recurrence.first_terms(n + 1).unwrap();
        assert_eq!(recurrence.far_term(n).unwrap().as_ref(), Some(&terms[n]));
        let residues: Vec<_> = terms.iter().map(|term| modulus.residue(term.as_number().unwrap())).collect();
        let found = recurrence.far_residue(n, &modulus).unwrap();
        assert!(found.is_some() || residues.contains(&None));
        assert!(found.is_none() || found == residues[n].clone().map(Scalar::from));
    }
}

#[test]
fn a_lower_order_is_found_behind_a_multiple() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..25 {
        let [(f, a), (g, _)] = [(); 2].map(|()| random(&mut rng, &Scalar::ZERO, COUNT));
        let multiple = g.operator().after(f.operator()).unwrap();
        let least = Recurrence::new(&multiple, f.holds_from(), |count| f.first_terms(count)).unwrap().least().unwrap();
        assert!(least.order() <= f.order().max(1));
        expect(Ok(least), COUNT, |n| a[n].clone());
        let [f, g] = [f, g].map(|recurrence| Ode::of_recurrence(&recurrence).unwrap());
        let least = Ode::new(&g.operator().after(f.operator()).unwrap(), f.series().clone()).unwrap().least().unwrap();
        assert!(least.order() <= f.order());
        expect(least.recurrence(), COUNT, |n| a[n].clone());
    }
}

fn random_polynomial(rng: &mut Rng, first: i64) -> Series {
    let terms = [(first, rng.i64(1..3)), (first + 1, rng.i64(-2..3))].map(|(power, c)| (power, Scalar::from(c)));
    Series::polynomial(Sparse::collect(terms).unwrap())
}

/// It starts with z.
fn random_algebraic(rng: &mut Rng) -> Result<Series> {
    let [p, q] = [1, 1].map(|first| random_polynomial(rng, first));
    match rng.usize(..4) {
        0 => p.div(&random_polynomial(rng, 0)),
        1 => p.revert(),
        2 => Ok(p),
        _ => Series::recursive(|y| p.add(&q.mul(&y.power_by_squaring(2)?)?)),
    }
}

fn random_holonomic(rng: &mut Rng, depth: u32) -> Result<Series> {
    let Some(depth) = depth.checked_sub(1) else {
        return match rng.usize(..3) {
            0 => random_algebraic(rng),
            1 => random_polynomial(rng, 0).exp_of_integral(),
            _ => Ok(random(rng, &Scalar::ZERO, COUNT).0.series()),
        };
    };
    let (f, g, p) = (random_holonomic(rng, depth)?, random_holonomic(rng, 0)?, random_polynomial(rng, 1));
    match rng.usize(..11) {
        0 => f.add(&g.shift(-2)?),
        1 => f.mul(&g),
        2 => Ok(f.hadamard(&g)),
        3 => f.compose(&random_algebraic(rng)?),
        4 => f.div(&random_algebraic(rng)?),
        5 => f.derivative()?.stretch(2),
        6 => random_algebraic(rng)?.exp_of_integral(),
        7 => Series::recursive(|y| f.add(&y.mul(&p)?.integral()?)),
        8 => f.stretch(3)?.shift(-1)?.add(&g.mul(&p)?)?.add(&p),
        9 => f.div(&Series::constant(Scalar::ONE).sub(&Series::variable())?),
        _ => Series::recursive(|y| f.add(&y.derivative()?.mul(&p)?.shift(1)?)),
    }
}

#[test]
fn a_derived_equation_takes_its_series_to_zero() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..70 {
        let series = random_holonomic(&mut rng, 1).unwrap();
        let ode = Ode::derive(&series).unwrap();
        assert!(!ode.operator().is_zero() && ode.operator().apply(&series).unwrap().vanishes_below(40).unwrap());
        let expected = series.coefficients(0, 59).unwrap();
        assert_eq!(Recurrence::derive(&series).unwrap().first_terms(60).unwrap(), expected);
    }
}
