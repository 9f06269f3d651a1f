//! A port prints the numbers that the original does, and reads as a person would write it.

use std::cell::RefCell;
use std::rc::Rc;

use fastrand::Rng;
use serlang::{Dialect, Interpreter, Output, port};

struct Log(Rc<RefCell<String>>);

impl Output for Log {
    fn write(&self, text: &str) -> std::io::Result<()> {
        self.0.borrow_mut().push_str(text);
        Ok(())
    }
}

/// The numbers that a program prints, and whether it ran to its end.
fn numbers(code: &str, dialect: Dialect) -> (Vec<String>, bool) {
    let log = Rc::new(RefCell::new(String::new()));
    let mut interpreter = Interpreter::with_output(Log(log.clone()));
    interpreter.set_dialect(dialect);
    let mut statements = interpreter.statements("test", code).unwrap_or_else(|error| panic!("{error}\n{code}"));
    let shown = statements
        .try_for_each(|value| value.map(|value| log.borrow_mut().extend(value.map(|value| format!("{value}\n")))));
    let text = log.take();
    let words = text.split(|letter: char| !letter.is_ascii_digit() && !"-/".contains(letter));
    (words.filter(|word| !word.is_empty()).map(str::to_owned).collect(), shown.is_ok())
}

/// Writes programs around the functions whose conventions differ, with arguments of either sign.
struct Programs {
    rng: Rng,
    is_maple: bool,
}

impl Programs {
    fn linear(&mut self, names: &[&str]) -> String {
        let (a, b) = (self.rng.choice(names).unwrap(), self.rng.choice(names).unwrap());
        let c = self.rng.i32(0..4);
        let choices = [
            format!("{c}"),
            (*a).to_owned(),
            format!("{a} - {c}"),
            format!("{a} - {b}"),
            format!("2*{a} + {c}"),
            format!("floor({a}/2)"),
            format!("{c} - {a}"),
        ];
        self.rng.choice(choices).unwrap()
    }

    fn term(&mut self, names: &[&str], depth: usize) -> String {
        let (a, b) = (self.linear(names), self.linear(names));
        if depth == 0 {
            return a;
        }
        let index = ["i", "j", "k"][depth - 1];
        let inner = self.term(&[names, &[index]].concat(), depth - 1);
        let (u, v) = (self.term(names, depth - 1), self.term(names, depth - 1));
        let relation = self.rng.choice(["<", "<=", "=", ">"]).unwrap();
        let choices = if self.is_maple {
            [
                format!("sum({inner}, {index} = {a}..{b})"),
                format!("product(1 + ({inner})^2, {index} = {a}..min({b}, 3))"),
                format!("add({inner}, {index} = numtheory[divisors]({a}))"),
                format!("binomial({a}, {b}) * ({u})"),
                format!("(({a})/{} mod 5) + ({u})", self.rng.i32(1..3)),
                format!("irem({a}, 3) + iquo({b}, 2) - ({u})"),
                format!("`if`({a} {relation} {b}, {u}, {v})"),
                format!("nops([{u}$2, seq({inner}, {index} = {a}..{b})])"),
            ]
        } else {
            [
                format!("sum({inner}, {index}, {a}, ({b})/2)"),
                format!("product({inner}, {index}, {a}, min({b}, 3))"),
                format!("lsum({inner}, {index}, listify(divisors(1 + abs({a}))))"),
                format!("binomial({a}, {b}) * ({u})"),
                format!("mod({u}, {a})"),
                format!("round(({u})/2)"),
                format!("(if {a} {relation} {b} then {u} else {v})"),
                format!("block([t: {u}], for {index}: {a} thru {b} do t: t + {inner}, t)"),
            ]
        };
        self.rng.choice(choices).unwrap()
    }

    fn program(&mut self) -> String {
        let (f, g, step) = (self.term(&["n"], 3), self.term(&["n", "m"], 2), self.linear(&["n"]));
        let first = self.rng.choice([-4, 0, 0, 1]).unwrap();
        if self.is_maple {
            format!(
                "g := proc(n, m) option remember; if n <= 0 then return {g} fi; g(n - 1, m) + {g} end:
                 f := n -> {f} + g(n, {step}):
                 seq(f(n), n = {first}..4);
                 for n from {first} to 3 by 2 while n <> 1 do {f} od; n;"
            )
        } else {
            format!(
                "g[n, m] := if n <= 0 then {g} else g[n - 1, m] + 1$ f(n) := {f} + g[n, {step}]$ makelist(f(n), n, {first}, 4);"
            )
        }
    }
}

#[test]
fn a_port_of_a_random_program_prints_the_same_numbers() {
    let mut finished = 0;
    for seed in 0..120 {
        let dialect = if seed % 3 == 0 { Dialect::Maxima } else { Dialect::Maple };
        let code = Programs { rng: Rng::with_seed(seed), is_maple: dialect == Dialect::Maple }.program();
        let (ported, direct) = (port(&code, dialect).unwrap(), numbers(&code, dialect));
        assert_eq!(numbers(&ported, Dialect::Ser), direct, "seed {seed}:\n{code}\n{ported}");
        finished += usize::from(direct.1);
    }
    assert!(finished > 100, "only {finished} programs ran to their end");
}

#[test]
fn a_port_keeps_the_meaning_of_unusual_arguments_and_names() {
    let programs = [
        "max(1, [2, 3]), min({1, 2}, 0);",
        "r := 1..5: nops(r), add(k, k = r), nops(\"abc\");",
        "A := Array(1..3, [4, 5, 6]): add(v, v in A), numelems(A);",
        "subs(x = [1], x), coeff([x, 2*x], x, 1), diff([x, 3*x], x);",
        "series(sqrt(x) + x, x, 3): series(x^3/x^2, x, 5);",
        "s := n -> series(1/(1 - x), x, n): coeff(series(s(3)^2, x, 6), x, 4);",
        "p := len^2: nops([1]), add(p, len = 1..2);",
        "`x²` := 3: `π` := 2: `x²` + `π`;",
        "f := proc(a := 1, b) a + b end: f(1, 2);",
    ];
    for code in programs {
        let direct = numbers(code, Dialect::Maple);
        assert!(direct.1, "{code}");
        assert_eq!(numbers(&port(code, Dialect::Maple).unwrap(), Dialect::Ser), direct, "{code}");
    }
}

#[test]
fn maple_is_ported_with_its_names_and_comments() {
    let maple = "\
# Motzkin paths
M := proc(n) option remember; local k;
  if n < 0 then RETURN(0) fi;  # no path
  if n < 2 then 1 else
    # A flat step, or an arch.
    M(n-1) + add(M(k)*M(n-2-k), k=0..n-2)
  fi
end:

len := n -> nops([seq(binomial(n, k) mod 2, k = 0..n)]):
[seq(M(n) + len(n), n = 0..5)];
";
    let ser = "\
# Motzkin paths
remember M(n) :=
  if n < 0 then 0  # no path
  elif n < 2 then 1
  # A flat step, or an arch.
  else M(n-1) + sum(M(k) * M(n-2-k), k = 0..n-2)

len_(n) := len(seq(mod(binomial(n, k), 2), k = 0..n))
seq(M(n) + len_(n), n = 0..5)
";
    assert_eq!(port(maple, Dialect::Maple).unwrap(), ser);
}

#[test]
fn maxima_is_ported_with_its_names_and_comments() {
    let maxima = "\
/* Fibonacci */
F[0]: 0$ F[1]: 1$
F[n] := F[n-1] + F[n-2]$
total(n) := block([s: 0], for k thru n do s: s + F[k], s)$
makelist(total(n), n, 0, 5);
";
    let ser = "\
# Fibonacci
F(0) := 0
F(1) := 1
remember F(n) := F(n-1) + F(n-2)
total(n) := {
  s := 0
  for k = 1..n { s := s + F(k) }
  s
}
seq(total(n), n = 0..5)
";
    assert_eq!(port(maxima, Dialect::Maxima).unwrap(), ser);
}

#[test]
fn a_compatibility_function_stays_where_the_meaning_may_differ() {
    let ported = |code| port(code, Dialect::Maple).unwrap();
    assert_eq!(ported("f := n -> binomial(2*n, n);"), "f(n) := binomial(2*n, n)\n");
    assert_eq!(ported("f := n -> binomial(n, 2*n);"), "use maple\nf(n) := maple_binomial(n, 2*n)\n");
    assert_eq!(ported("seq(sum(k, k = 1..n), n = 0..3);"), "seq(sum(k, k = 1..n), n = 0..3)\n");
    assert_eq!(ported("seq(sum(k, k = 2..n), n = 0..3);"), "use maple\nseq(maple_sum(k, k = 2..n), n = 0..3)\n");
    assert_eq!(ported("seq(coeff(series(tan(x), x, n + 1), x, n), n = 0..3);"), "seq(coeff(tan(x), x, n), n = 0..3)\n");
    assert!(port("dsolve(1);", Dialect::Maple).unwrap_err().to_string().contains("`dsolve` is not supported"));
}

#[test]
fn a_literal_with_a_large_exponent_stays_short() {
    assert_eq!(port("[25e300000, 1000]", Dialect::Ser).unwrap(), "[25e300000, 1000]\n");
}
