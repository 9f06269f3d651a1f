//! Seeded random sums, products and recurrences against direct computation, from the first index on.
//! A refusal is no wrong answer, but each search must get answers. `SUMMATION_ROUNDS=20` makes them twenty times as long.

use fastrand::Rng;
use serlang::{Format, Interpreter, Output};

/// Values are compared up to this index.
const LAST: i64 = 11;

struct Quiet;

impl Output for Quiet {
    fn write(&self, _: &str) -> std::io::Result<()> {
        Ok(())
    }

    fn note(&self, _: &str) {}
}

fn answer(ser: &mut Interpreter, code: &str) -> Option<String> {
    ser.limit_steps(1_000_000);
    ser.eval(code).and_then(|value| value.render(Format::Text)).ok()
}

/// A program that defines `direct(n)`, and the indices for which a formula in n must hold.
struct Case {
    definitions: String,
    admissible: Vec<i64>,
}

impl Case {
    fn everywhere(definitions: String) -> Self {
        Self { definitions, admissible: (0..=LAST).collect() }
    }
}

/// Checks the recurrence, the closed form and `=` for each case, and that at least half get a recurrence and some a closed form.
fn search(seed: u64, rounds: usize, case: impl Fn(&mut Rng) -> Case) {
    let rounds = rounds * std::env::var("SUMMATION_ROUNDS").map_or(1, |times| times.parse().unwrap());
    let (mut rng, mut recurrences, mut closed_forms) = (Rng::with_seed(seed), 0, 0);
    for _ in 0..rounds {
        let Case { definitions, admissible } = case(&mut rng);
        let mut ser = Interpreter::with_output(Quiet);
        let mut ask = |code: &str| answer(&mut ser, code);
        ask(&format!("symbol n; {definitions}; 0")).expect(&definitions);
        let Some(values) = ask(&format!("seq(expand(direct(j)), j = 0..{LAST})")) else { continue };
        if let Some(terms) = ask(&format!("r := recurrence(direct(n), n); seq(expand(r(j)), j = 0..{LAST})")) {
            assert_eq!(terms, values, "the recurrence of {definitions}");
            recurrences += 1;
        }
        let Some(formula) = ask("f := closed_form(direct(n)); f") else { continue };
        let agrees = ask(&format!("all(j -> subs(f, n = j) = direct(j), {admissible:?})"));
        assert_eq!(agrees.as_deref(), Some("true"), "{formula} for {definitions}");
        assert_ne!(ask("f = direct(n)").as_deref(), Some("false"), "{formula} for {definitions}");
        if admissible.contains(&LAST) {
            assert_ne!(ask("f + binomial(n, 37) = direct(n)").as_deref(), Some("true"), "{formula} for {definitions}");
        }
        closed_forms += 1;
    }
    assert!(2 * recurrences >= rounds && 5 * closed_forms >= rounds, "only {recurrences} and {closed_forms} answers");
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn linear(rng: &mut Rng, variables: &[&str]) -> String {
    let terms =
        variables.iter().map(|variable| format!("{}*{variable} + ", pick(rng, &["0", "1", "1", "1", "-1", "2"])));
    format!("({}{})", terms.collect::<String>(), pick(rng, &["0", "0", "0", "1", "-1", "2", "-2", "3"]))
}

/// A factor in some variables, of which the last is the index.
fn factor(rng: &mut Rng, variables: &[&str]) -> String {
    let (k, a, b) = (variables[variables.len() - 1], linear(rng, variables), linear(rng, variables));
    match rng.u8(..10) {
        0..4 => format!("binomial({a}, {b})"),
        4 => a,
        5 => format!("({})^{k}", pick(rng, &["-1", "2", "-1/2"])),
        6 => format!("1/(2*{k} + {})", pick(rng, &["1", "-3", "6"])),
        7 => format!("pochhammer({}, {k})", pick(rng, &["1/2", "-3", "x"])),
        8 => format!("abs{a}"),
        _ => format!("binomial({}, {k})", variables[0]),
    }
}

fn sum_of(rng: &mut Rng, term: &str) -> Case {
    type Bound = (&'static str, fn(i64) -> i64);
    let lower: [Bound; 5] = [("0", |_| 0), ("0", |_| 0), ("1", |_| 1), ("3", |_| 3), ("n", |n| n)];
    let upper: [Bound; 5] =
        [("n", |n| n), ("n - 1", |n| n - 1), ("n + 2", |n| n + 2), ("2*n", |n| 2 * n), ("floor(n/2)", |n| n / 2)];
    let ((from, first), (to, last)) = (lower[rng.usize(..5)], upper[rng.usize(..5)]);
    let admissible = (0..=LAST).filter(|&n| last(n) >= first(n) - 1).collect();
    Case { definitions: format!("direct(n) := sum({term}, k = {from}..{to})"), admissible }
}

#[test]
fn indefinite_sums() {
    let sequences = ["1", "1", "harmonic(k)", "fibonacci(2*k - 1)", "floor(k/3)", "harmonic(k)^2", "lucas(k)*k"];
    search(1, 40, |rng| {
        let term = format!("{}*{}", factor(rng, &["k"]), pick(rng, &sequences));
        sum_of(rng, &term)
    });
}

#[test]
fn definite_sums() {
    search(2, 40, |rng| {
        let term = format!("{}*{}", factor(rng, &["n", "k"]), pick(rng, &["1", "(-1)^k", "binomial(n, k)", "k"]));
        sum_of(rng, &term)
    });
}

#[test]
fn nested_sums_and_recurrent_terms() {
    search(3, 12, |rng| {
        let inner = format!("sum({}, j = 0..k)", factor(rng, &["k", "j"]));
        let inner = pick(rng, &[&inner, "harmonic(k)", "fibonacci(n - k)", "sum(binomial(n, j), j = 0..k)"]);
        let term = format!("{inner}*{}", pick(rng, &["1", "k", "binomial(n, k)", "(-1)^k"]));
        sum_of(rng, &term)
    });
}

#[test]
fn products() {
    search(4, 25, |rng| {
        let (above, below) = (linear(rng, &["n", "k"]), pick(rng, &["1", "k", "2*k - 5", "k + n", "k^2 + 1"]));
        Case::everywhere(format!("direct(n) := prod({above}/({below}), k = 1..n)"))
    });
}

#[test]
fn recursive_functions() {
    search(5, 30, |rng| {
        let (order, forcing) = (rng.i64(1..4), pick(rng, &["0", "0", "1", "k", "2^k", "1/k", "fibonacci(k)"]));
        let cases =
            (0..order + rng.i64(0..2)).map(|at| format!("direct({at}) := {}; ", rng.i64(-2..4))).collect::<String>();
        let coefficients = ["1", "-1", "2", "0", "3", "-2", "k", "(k - 4)"];
        let terms = (1..=order).map(|lag| format!("{}*direct(k - {lag}) + ", pick(rng, &coefficients)));
        Case::everywhere(format!("{cases}direct(k) := {}direct(k - 1) + {forcing}", terms.collect::<String>()))
    });
}

#[test]
fn coefficients() {
    let series =
        ["1/(1 - z)^2", "sqrt(1 + 4*z)", "exp(2*z)", "log(1 - z)", "atan(z)", "1/(1 + z + z^2)", "cos(z)", "z^3"];
    search(6, 15, |rng| {
        let (a, b) = (pick(rng, &series), pick(rng, &series));
        Case::everywhere(format!("direct(n) := coeff({a}*(1 + {}*z) + {b}, n)", rng.i64(-2..3)))
    });
}

#[test]
fn infinite_sums_have_the_digits_of_their_closed_forms() {
    let kernels = [
        "1",
        "(-1)^k",
        "1/3^k",
        "1/k!",
        "(-2)^k/(2*k)!",
        "1/binomial(2*k, k)",
        "binomial(2*k, k)/5^k",
        "fibonacci(k)/4^k",
    ];
    let poles = ["k", "(k + 2)", "(2*k + 1)", "(2*k - 1)", "(k + 1)", "(3*k + 1)"];
    let (mut rng, mut answers) = (Rng::with_seed(7), 0);
    let mut ser = Interpreter::with_output(Quiet);
    for _ in 0..60 {
        let (kernel, a, b) = (pick(&mut rng, &kernels), pick(&mut rng, &poles), pick(&mut rng, &poles));
        let sum = format!("sum({kernel}/({a}*{b}), k = {}..inf)", rng.i64(1..4));
        if let Some(closed) = answer(&mut ser, &format!("evalf(closed_form({sum}), 15)"))
            && let Some(digits) = answer(&mut ser, &format!("evalf({sum}, 15)"))
        {
            assert_eq!(closed, digits, "{sum}");
            answers += 1;
        }
    }
    assert!(answers >= 20, "only {answers} answers");
}
