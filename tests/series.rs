//! Seeded identities: each fast path for series against a slow, obvious definition on lists.

use fastrand::Rng;
use serlang::Interpreter;

const SLOW: &str = "
times(a, b) := seq(sum(a[k] * b[n + 1 - k], k = 1..n), n = 1..len(a))
unit(a, c, at) := seq(if n = at then c else 0, n = 1..len(a))
after(a, b) := { r := 0*a; for c in reverse(a) { r := times(r, b) + unit(a, c, 1) }; r }
slope(a) := append(seq(n * a[n + 1], n = 1..len(a) - 1), 0)
slow_flog(f) := {
  term := unit(f, 1, 2); total := 0*f
  powers := [unit(f, 1, 1)]
  for k = 2..len(f) { powers := append(powers, times(powers[-1], f)) }
  for j = 1..len(f) { term := sum(term[k] * powers[k], k = 1..len(f)) - term; total := total - (-1)^j * term / j }
  total
}
slow_fexp(v) := { term := unit(v, 1, 2); total := term; for j = 1..len(v) { term := times(v, slope(term)) / j; total := total + term }; total }
";

/// A power series that has no formula and starts with a term of degree 0.
fn opaque(rng: &mut Rng) -> String {
    let numer = format!("(1 + mod({}*n^2 + {}*n, {}))", rng.u8(1..), rng.u8(1..), rng.u8(2..40));
    let weights = ["1", "(-7)^n", "1/n!", "n!", "1/(n + 1)", "1/6^n", "1/(n^2 + 100003)", "(1 - mod(n, 2))/n!^2"];
    format!("gf(n -> {numer} * {})", rng.choice(weights).unwrap())
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    let choice = rng.u8(..if depth == 0 { 3 } else { 11 });
    let (small, function) =
        (rng.u8(1..4), rng.choice(["exp", "cos", "cosh", "1 + tan", "2 - asin", "1 + lambertw"]).unwrap());
    let mut inner = || formula(rng, depth - 1);
    match choice {
        0 => format!("(1 - z^{small})"),
        1 => format!("({small} + z/2)"),
        2 => opaque(rng),
        3 | 4 => format!("({} * {})", inner(), inner()),
        5 => format!("({} / {})", inner(), inner()),
        6 => format!("({function}(z^{small} * {}))", inner()),
        7 => format!("(1 + z*{})^(-{small}/2)", inner()),
        8 => format!("compose({}, z^{small} * {})", inner(), inner()),
        9 => format!("(revert(z * {})/z)", inner()),
        _ => format!("({{ g := {}; series A := 1 + z*g/A + (A - 1)^2*z + z*compose(A, z^2); A }})", inner()),
    }
}

fn value(ser: &mut Interpreter, code: &str) -> String {
    ser.eval(code).unwrap_or_else(|error| panic!("{code}: {error}")).to_string()
}

fn expect_run(fast_paths: &[&str]) {
    let run = serlang::take_fast_paths();
    assert!(fast_paths.iter().all(|name| run.contains(name)), "only {run:?} ran");
}

fn holds(seed: u64, rounds: usize, fast_paths: &[&str], identity: impl Fn(&mut Rng) -> String) {
    let (mut rng, mut ser) = (Rng::with_seed(seed), Interpreter::new());
    value(&mut ser, SLOW);
    for _ in 0..rounds {
        let code = identity(&mut rng);
        assert_eq!(value(&mut ser, &code), "true", "{code}");
    }
    expect_run(fast_paths);
}

#[test]
fn products_and_quotients_are_convolutions() {
    holds(1, 12, &["products modulo primes"], |rng| {
        let (f, g) = (opaque(rng), opaque(rng));
        format!(
            "f := {f}; g := {g}; a := coeffs(g, 150); coeffs(f*g, 150) = times(coeffs(f, 150), a) and times(coeffs(f/g, 150), a) = coeffs(f, 150)"
        )
    });
}

#[test]
fn composition_is_horners_rule() {
    holds(2, 30, &["composition in blocks"], |rng| {
        let (f, order, g, n) = (formula(rng, 1), rng.u8(1..4), formula(rng, 1), rng.u8(15..40));
        format!(
            "f := series({f}); g := z^{order} * {g}; coeffs(compose(f, g), {n}) = after(coeffs(f, {n}), coeffs(g, {n}))"
        )
    });
}

#[test]
fn a_reversion_composes_to_z() {
    holds(3, 24, &["reversion in blocks"], |rng| {
        let (f, n) = (formula(rng, 1), rng.u8(15..36));
        format!("f := z * {f}; after(coeffs(f, {n}), coeffs(revert(f), {n})) = coeffs(z, {n})")
    });
}

#[test]
fn flog_and_fexp_are_their_operator_series() {
    holds(4, 16, &["flog in blocks", "fexp in blocks"], |rng| {
        let (order, v, n) = (rng.u8(2..6), opaque(rng), rng.u8(16..28));
        format!(
            "v := z^{order} * {v}; coeffs(fexp(v), {n}) = slow_fexp(coeffs(v, {n})) and coeffs(flog(z + v), {n}) = slow_flog(coeffs(z + v, {n}))"
        )
    });
}

#[test]
fn a_jump_lands_where_the_steps_do() {
    holds(5, 12, &["jump"], |rng| {
        let [a, b, c] = [(); 3].map(|()| rng.i8(-4..5));
        let base = format!("((1 + {a}*z + z^3/2)/(3 + {b}*z^2))");
        let f =
            [format!("{base}/z^2"), format!("(3*{base})^(1/3)"), format!("exp({c}*z/(1 - z))")][rng.usize(..3)].clone();
        format!("coeff({f}, 1100) = coeffs({f}, 1101)[-1]")
    });
}

#[test]
fn coefficients_depend_neither_on_the_order_of_reading_nor_on_interrupts() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..25 {
        let definition = format!("f := {}", formula(&mut rng, 2));
        let [mut whole, mut scattered] = [(); 2].map(|()| Interpreter::new());
        for ser in [&mut whole, &mut scattered] {
            value(ser, &definition);
        }
        for _ in 0..12 {
            scattered.limit_steps(1 << rng.u8(3..14));
            if let Err(error) = scattered.eval(&format!("coeff(f, {})", rng.u8(..70))) {
                assert!(error.to_string().contains("timeout"), "{definition}: {error}");
            }
        }
        scattered.limit_steps(u64::MAX);
        assert_eq!(
            value(&mut scattered, "seq(coeff(f, n), n = 0..69)"),
            value(&mut whole, "coeffs(f, 70)"),
            "{definition}"
        );
    }
}

/// A term that starts at the degree 6 or later for every k from 120 on, and erratically before.
fn erratic_term(rng: &mut Rng, depth: u32) -> String {
    let conditions = ["k < 60", "k = 90", "k^2 - 150*k + 5000 < 0", "not 2*k <= 99 and k <> 70 and k < 100"];
    let (early, choice) = (rng.choice(conditions).unwrap(), rng.u8(..if depth == 0 { 2 } else { 9 }));
    let exponent = rng.choice(["k", "k + 9", "1 + floor(k/20)", "k^2", "if mod(k, 19) = 0 then k/19 else k"]).unwrap();
    let mut inner = || erratic_term(rng, depth - 1);
    match choice {
        0 => format!("z^({exponent})"),
        1 => format!("(if {early} then z^2 else z^({exponent}))"),
        2 => format!("(if is_prime(k) then {} else {})", inner(), inner()),
        3 => format!("moebius(k)*{}", inner()),
        4 => format!("({} - {}/(1 - z))", inner(), inner()),
        5 => format!("(compose(ones, {}) - 1)", inner()),
        6 => format!("coeff(ones, k)*log(1 + {})", inner()),
        7 => format!("((1 - {})^totient(k) - 1)", inner()),
        _ => format!("(if {early} then 0 else {})", inner()),
    }
}

#[test]
fn infinite_sums_and_products_are_long_finite_ones() {
    holds(8, 40, &[], |rng| {
        let (term, [fold, one]) = (erratic_term(rng, 2), rng.choice([["sum", "0"], ["prod", "1"]]).unwrap());
        let up_to = |last| format!("{fold}({one} + {term}, k = 1..{last})");
        format!("ones := gf(n -> 1); agree({}, {}, 6)", up_to("inf"), up_to("120"))
    });
}

fn closed_form(rng: &mut Rng, depth: u32) -> String {
    let choice = rng.u8(..if depth == 0 { 2 } else { 8 });
    let leaf = rng.choice(["x", "z", "t", "pi", "2", "-3", "2/5", "sqrt(3)", "-1/2", "x^2"]).unwrap();
    let (function, exponent) =
        (rng.choice(["exp", "sin", "atan"]).unwrap(), rng.choice(["2", "-1", "-2", "1/2", "-2/3", "t"]).unwrap());
    let mut inner = || closed_form(rng, depth - 1);
    match choice {
        0 | 1 => leaf.into(),
        2 => format!("({} + {})", inner(), inner()),
        3 => format!("({} - {})", inner(), inner()),
        4 => format!("({} * {})", inner(), inner()),
        5 => format!("({} / (7 + {}))", inner(), inner()),
        6 => format!("{function}({})", inner()),
        _ => format!("(11 + {})^({exponent})", inner()),
    }
}

#[test]
fn printed_closed_forms_and_series_read_back_with_the_same_value() {
    let (mut rng, mut ser) = (Rng::with_seed(7), Interpreter::new());
    value(&mut ser, "symbol t; sample(e) := evalf(subs(e, x = 1/7, z = 2/9, t = 3/11) + 100, 30)");
    for _ in 0..300 {
        let form = closed_form(&mut rng, 3);
        for shown in [value(&mut ser, &form), value(&mut ser, &format!("expand({form})"))] {
            assert_eq!(
                value(&mut ser, &format!("sample({shown})")),
                value(&mut ser, &format!("sample({form})")),
                "{form} as {shown}"
            );
        }
        let series = format!("series({}/z^2, z, 2)", closed_form(&mut rng, 2));
        let shown = value(&mut ser, &series);
        assert_eq!(value(&mut ser, &format!("{shown} = {series}")), "true", "{series} as {shown}");
    }
}

#[test]
fn residues_are_the_exact_coefficients_reduced() {
    let (mut rng, mut ser) = (Rng::with_seed(9), Interpreter::new());
    value(&mut ser, "residue(c, m) := mod(numer(c) * powmod(denom(c), -1, m), m)");
    let moduli = ["2", "9", "35", "53", "998244353", "2^62 - 57", "2^63 - 25", "2^64", "10^70 + 33"];
    for round in 0..150 {
        let (f, m, n) = (formula(&mut rng, 2), rng.choice(moduli).unwrap(), if round % 15 == 0 { 170 } else { 40 });
        let good = format!("min(append(filter(n -> gcd(denom(coeff(f, n)), m) > 1, 0..{n}), {n} + 1))");
        let code = format!(
            "f := series({f}); m := {m}; good := {good}; g := mod(series({f}), m)
             coeffs(g, good) = map(c -> residue(c, m), coeffs(f, good))"
        );
        assert_eq!(value(&mut ser, &code), "true", "{code}");
        if value(&mut ser, &format!("good <= {n}")) == "true" {
            assert!(ser.eval("coeff(g, good)").is_err_and(|error| error.to_string().contains("invert")), "{code}");
        }
    }
    expect_run(&["residues"]);
}

#[test]
fn products_of_binomials_are_long_finite_ones() {
    holds(10, 120, &["eta quotient", "divisor sieve", "q-exponential"], |rng| {
        let mut factor = || {
            let scale = rng.choice(["1", "1", "-1", "-1", "-1", "(-1)^k", "2", "-1/3", "t", "sqrt(2)"]).unwrap();
            let exponent = rng.choice(["1", "-1", "2", "-3", "7", "24", "k", "(1/2)", "(1 - k^2)"]).unwrap();
            let (step, offset) = (rng.u8(1..5), if exponent == "2" { rng.i8(-9..0) } else { rng.i8(0..6) });
            format!("(1 + {scale}*z^({step}*k + {offset}))^({exponent})")
        };
        let term = (0..3).map(|_| factor()).collect::<Vec<_>>()[..rng.usize(1..4)].join(" * ");
        format!("symbol t; agree(series(prod({term}, k = 1..inf), z), prod(series({term}, z), k = 1..90), 12)")
    });
}
