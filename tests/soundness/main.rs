//! Seeded searches for a wrong answer among random closed forms. A refusal is none, but each search must get answers.
//! `SOUNDNESS_ROUNDS=20` makes them twenty times as long.

mod form;

use fastrand::Rng;
use form::{Form, Point};
use num_complex::Complex64;
use serlang::{Interpreter, Output};

struct Quiet;

impl Output for Quiet {
    fn write(&self, _: &str) -> std::io::Result<()> {
        Ok(())
    }

    fn note(&self, _: &str) {}
}

struct Ser(Interpreter);

impl Ser {
    fn answer(&mut self, code: &str) -> Option<String> {
        self.0.limit_steps(200_000);
        self.0.eval(code).and_then(|value| value.render(serlang::Format::Text)).ok()
    }

    /// Whether Ser can tell. It must not find the two apart.
    fn confirms(&mut self, code: &str, value: Complex64, tolerance: f64) -> bool {
        let tolerance = tolerance * (1.0 + value.norm());
        let verdict = self.answer(&format!("abs({code} - ({} + I*{})) < {tolerance}", value.re, value.im));
        assert_ne!(verdict.as_deref(), Some("false"), "{code} is not {value}");
        verdict.is_some()
    }
}

/// `trial` tells whether it got an answer. At least the given share of the rounds must.
fn search(seed: u64, rounds: usize, least_share: f64, mut trial: impl FnMut(&mut Rng, &mut Ser) -> bool) {
    let rounds = rounds * std::env::var("SOUNDNESS_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let (mut rng, mut ser) = (Rng::with_seed(seed), Ser(Interpreter::with_output(Quiet)));
    ser.answer("symbol t, n");
    let answered = (0..rounds).filter(|_| trial(&mut rng, &mut ser)).count();
    assert!(answered as f64 >= least_share * rounds as f64, "only {answered} of {rounds} were answered");
}

/// With even denominators, so that no symbol makes an odd root.
fn point(rng: &mut Rng) -> Point {
    let mut real = || f64::from(2 * rng.i32(-200..200) + 1) / [512.0, 128.0, 8.0][rng.usize(..3)];
    [real(), real(), rng.u8(..7).into(), 0.0]
}

fn at(code: &str, [x, t, n, _]: Point) -> String {
    format!("subs({code}, x = {x}, t = {t}, n = {n})")
}

#[test]
fn a_form_keeps_its_value_when_it_is_built_printed_and_expanded() {
    search(1, 600, 0.6, |rng, ser| {
        let (form, point) = (Form::random(rng, 4, 3), point(rng));
        let Some(value) = form.at(point) else { return false };
        let rewritten = [form.to_string(), format!("expand({form})")].map(|code| ser.answer(&code));
        for same in rewritten.iter().flatten() {
            ser.confirms(&at(same, point), value, 1e-6);
            assert_ne!(ser.answer(&format!("{same} = {form}")).as_deref(), Some("false"), "{form} as {same}");
        }
        ser.confirms(&at(&form.to_string(), point), value, 1e-6)
    });
}

/// Two sides of a rule that holds for positive numbers, or for all.
fn tempting_pair(rng: &mut Rng) -> [Form; 2] {
    let ([a, b], [p, q]) = ([(); 2].map(|()| Form::random(rng, 2, 3)), [(); 2].map(|()| Form::exponent(rng)));
    let (raised, one) = (|base: &Form, exponent: &Form| base.clone().with('^', exponent.clone()), Form::Fraction(1, 1));
    let (product, log) = (a.clone().with('*', b.clone()), |form: &Form| form.clone().under("log"));
    let n = Form::Symbol(2);
    match rng.u8(..11) {
        0 => [raised(&raised(&a, &p), &q), raised(&a, &p.with('*', q))],
        1 => [raised(&a, &p).with('*', raised(&a, &q)), raised(&a, &p.with('+', q))],
        2 => [raised(&product, &p), raised(&a, &p).with('*', raised(&b, &p))],
        3 => [log(&product), log(&a).with('+', log(&b))],
        4 => [log(&raised(&a, &p)), p.with('*', log(&a))],
        5 => [log(&a.clone().under("exp")), a],
        6 => [raised(&a.clone().under("exp"), &p), a.with('*', p).under("exp")],
        7 => [p.clone().with('*', log(&a)).under("exp"), raised(&a, &p)],
        8 => {
            [raised(&a, &Form::Symbol(1).with('+', p.clone())), raised(&a, &Form::Symbol(1)).with('*', raised(&a, &p))]
        }
        9 => [
            Form::Sum(a.clone().with('*', Form::Symbol(3)).into()),
            a.with('*', n.clone().with('*', n.with('+', one)).with('/', Form::Fraction(2, 1))),
        ],
        _ => [a.clone().under("sinh").under("asinh"), a],
    }
}

#[test]
fn true_and_false_agree_with_the_values_at_admissible_points() {
    search(2, 500, 0.5, |rng, ser| {
        let [left, right] = tempting_pair(rng);
        let code = format!("{left} = {right}");
        let Some(verdict) = ser.answer(&code) else { return false };
        let gap = |mut point: Point| {
            // Outside the bounds of a sum, n is a symbol like any other.
            point[2] = if code.contains("sum(") { point[2] } else { point[0] - point[1] + 1.0 / 1024.0 };
            Some((left.at(point)?, right.at(point)?)).map(|(a, b)| (a - b).norm() / (a.norm() + b.norm()))
        };
        let gaps: Vec<_> = (0..600).filter_map(|_| gap(point(rng))).collect();
        let differs = gaps.iter().any(|&gap| gap > 1e-6);
        // Floats cannot follow every form out to where Ser's witness lies.
        assert!(if verdict == "true" { !differs } else { differs || gaps.len() < 580 }, "{code} is not {verdict}");
        true
    });
}

#[test]
fn a_series_is_its_formula_just_right_of_zero() {
    search(3, 500, 0.4, |rng, ser| {
        let (form, step) = (Form::random(rng, 4, 1), 1.0 / 4096.0);
        let Some(value) = form.at([step, 0.0, 0.0, 0.0]) else { return false };
        let terms = ser.answer(&format!("polynomial(series({form}, x), 4)"));
        terms.is_some_and(|terms| ser.confirms(&format!("subs({terms}, x = {step})"), value, 1e-4))
    });
}

/// A series that starts with a term of degree 1, from a formula that may differ from it left of 0.
fn one_sided(rng: &mut Rng) -> String {
    let unit = format!("({} + {}*z + z^2/{})", rng.choice([1, 4, -1]).unwrap(), rng.i8(-2..3), rng.u8(1..4));
    let forms = [
        "sqrt(z^2*U^2)",
        "sqrt(z^2*(1 + z*U))",
        "abs(sin(z))*U",
        "(z^6*U^6)^(1/6)",
        "z*(-1 + z*U)^(1/3)",
        "z*sqrt(-1 - I*z*U)/I",
        "z*log(-1 + I*z*U)/(pi*I)",
        "pi/2 - atan(U^2/z)",
        "z*cos(sqrt(z))",
        "log(1 + z*U)",
        "sqrt(1 - cos(2*z))/sqrt(2)",
    ];
    format!("{}*({})", rng.choice([1, -1, -2]).unwrap(), rng.choice(forms).unwrap().replace('U', &unit))
}

#[test]
fn a_formula_and_its_opaque_coefficients_give_the_same() {
    search(4, 120, 0.8, |rng, ser| {
        let inner = rng.choice(["-z", "-sin(z)", "z^2 - z", "-z^2/(1 - z)", "I*z + z^2", "gf(k -> -k)"]).unwrap();
        let uses = [
            format!("agree(compose(F, {inner}), compose(G, {inner}), 5)"),
            "agree(revert(F), revert(G), 5)".into(),
            format!("agree(iterate(F, {0}), iterate(G, {0}), 4)", rng.i8(-2..4)),
            "abs(at(F, -1/64) - subs(polynomial(G, 8), z = -1/64)) < 10^-8".into(),
            format!(
                "abs(at(compose(F, series({inner})), 1/64) - subs(polynomial(compose(G, {inner}), 8), z = 1/64)) < 10^-8"
            ),
        ];
        let code = format!("F := series({}); G := gf(k -> coeff(F, k)); {}", one_sided(rng), rng.choice(uses).unwrap());
        let verdict = ser.answer(&code);
        assert_ne!(verdict.as_deref(), Some("false"), "{code}");
        verdict.is_some()
    });
}
