//! Each far term against the recurrence that gives the whole table.

use super::*;
use crate::number::Number;

/// The rows of a triangle with `T(n, k) = T(n - 1, k - 1) + weight(n, k) T(n - 1, k)`.
fn triangle(weight: fn(usize, usize) -> usize) -> impl Iterator<Item = (usize, Vec<Integer>)> {
    let next = move |row: &Vec<Integer>| {
        let at = |k: usize| row.get(k).cloned().unwrap_or_default();
        Some((0..=row.len()).map(|k| at(k.wrapping_sub(1)) + at(k) * weight(row.len(), k)).collect())
    };
    std::iter::successors(Some(vec![Integer::from(1)]), next).enumerate()
}

fn sample(n: usize) -> impl Iterator<Item = usize> {
    (1..n).filter(move |&k| n < 40 || n.is_multiple_of(125) && (k < 4 || k % 37 == 0 || k > n - 4))
}

#[test]
fn both_ways_to_the_stirling_numbers_of_each_kind_agree_with_the_triangles() {
    for (n, row) in triangle(|n, _| n - 1).take(501) {
        for k in sample(n) {
            assert_eq!(stirling_cycles(n, k).unwrap(), row[k]);
            assert_eq!(cycles::by_integers(n, k).unwrap(), row[k]);
            assert_eq!(cycles::by_residues(n, k, row[k].significant_bits().into()).unwrap(), row[k]);
        }
    }
    for (n, row) in triangle(|_, k| k).take(501) {
        assert_eq!(bell(n).unwrap(), row.iter().sum::<Integer>());
        for k in sample(n) {
            assert_eq!(stirling_blocks(n, k).unwrap(), row[k]);
            assert_eq!(sets::difference_of_powers(n, k).unwrap(), row[k]);
            assert_eq!(sets::power_sum(n, k, false, row[k].significant_bits().into()).unwrap(), row[k]);
        }
    }
}

#[test]
fn zigzag_and_bernoulli_numbers_agree_with_seidels_triangle() {
    let mut row = vec![Integer::from(1)];
    for n in 0..1030 {
        if !(300..998).contains(&n) {
            assert_eq!(zigzag(n).unwrap(), row[n]);
        }
        row.push(Integer::new());
        row.reverse();
        (1..row.len()).for_each(|k| row[k] = Integer::from(&row[k] + &row[k - 1]));
    }
    assert_eq!(bernoulli(12).unwrap(), Number::fraction(-691, 2730));
    assert_eq!(bernoulli(14).unwrap(), Number::fraction(7, 6));
}

#[test]
fn partition_numbers_agree_with_eulers_recurrence() {
    let mut table = vec![Integer::from(1)];
    for n in 1..3000usize {
        let pentagonals = (1usize..).flat_map(|k| [(k, k * (3 * k - 1) / 2), (k, k * (3 * k + 1) / 2)]);
        let terms = pentagonals.map_while(|(k, back)| Some(table[n.checked_sub(back)?].clone() * [-1, 1][k % 2]));
        table.push(terms.sum());
    }
    for (n, expected) in table.iter().enumerate().filter(|(n, _)| *n < 700 || n % 13 == 0) {
        assert_eq!(partitions(n).unwrap(), *expected);
    }
}

#[test]
fn newtons_roots_agree_with_mpfr() {
    let bits = 2 * roots::UNITY_BITS;
    let assert_same = |found: &Ball, expected: Ball| {
        assert!(found.overlaps(&expected) && found.radius().log2() < -f64::from(bits), "{found:.20?}");
    };
    for (turns, order) in [(1, 3), (3, 4), (5, 8), (2, 7), (100, 243)] {
        let (angle, root) = (rug::Float::with_val(32, turns), roots::root_of_unity(turns, order, bits).unwrap());
        assert_same(&root.re, Ball::rounded(angle.cos_u_ref(order), 2 * bits));
        assert_same(&root.im, Ball::rounded(angle.sin_u_ref(order), 2 * bits));
        let root = |bits| Ball::small(turns.into(), bits).root(order).map(|root| root.recip());
        assert_same(
            &roots::inverse_root(&Ball::small(turns.into(), 64), order.into(), bits, &root).unwrap(),
            root(2 * bits).unwrap(),
        );
    }
}
