//! Turns any bytes into a well-formed program, so that the fuzzer spends its time past the parser.

use std::sync::LazyLock;

const PRELUDE: &str = "symbol t, k, n; f(n) := if n < 2 then 1 else n*f(n - 1); series C := 1 + z*C^2";

const ATOMS: &str = "0; 1; 2; 3; 7; 20; -1; -4; 1/2; -2/3; 1000; 2^31; 2^62; (2^63 - 1); -2^63; 10^30; 1/10^30; \
    z; z; x; t; k; k; n; pi; inf; -inf; float(0); float(-3/2); float(10^300); sqrt(2); sqrt(-1); \
    z^2; 1/z; (1 + z); (z - z^2); 1/(1 - z); sin(z); exp(z); z^k; k!; 1/k^2; z^(2^59); C; (C - 1); gf(f); O(z^3); \
    (z + O(z^4)); float(C); []; [1]; [1, 2, 4, 8, 16, 32]; [[1, 2], [3, 4]]; [z, t]; \"\"; \"é\"; true; f; (n -> n); \
    (n -> 1/(n + 1)); ((a, b) -> a + b); (n -> [[n, 1], [1, 0]]); (1..5); (0..inf); (3..-2); cfrac(pi); clog(7/3); \
    evalf(pi, 5)";

/// `#` is an operand.
const FORMS: &str = "(# + #); (# - #); (# * #); (# * #); (# / #); (# / #); (#)^(#); (#)^(#); (#)!; (-#); (# < #); \
    (# = #); (#..#); [#, #]; (#)[#]; (n -> #); (if # > # then # else #); sum(#, k = #..#); prod(#, k = #..#); \
    sum(#, k = 1..inf); sum(#*z^k, k = 0..inf); prod(1 + #*z^k, k = 1..inf); seq(#, k = 0..3); subs(#, z = #); \
    subs(#, t = #); series(#, z = #); evalf(#, 15); coeffs(#, 14); coeffs(#, 60); take(cfrac(#), 4)";

/// A call of each function in the reference that needs no `use` and touches no file.
static CALLS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let entries = include_str!("../docs/reference.md").split("\n### ").filter(|entry| !entry.contains("`use "));
    let signatures = entries.filter_map(|entry| entry.split('`').nth(1)?.split(';').next()?.split_once('('));
    let calls = signatures.flat_map(|(name, parameters)| {
        let most = parameters.split(',').count();
        let fewest = most - parameters.matches('?').count();
        (fewest..=most).map(move |count| format!("{name}({})", vec!["#"; count].join(", ")))
    });
    calls.filter(|call| !crate::touches_files(call)).collect()
});

fn pick(list: &'static str, byte: u8) -> &'static str {
    list.split("; ").cycle().nth(byte.into()).unwrap_or_default()
}

fn expression(bytes: &mut impl Iterator<Item = u8>, depth: u32, code: &mut String) {
    let (kind, choice) = (bytes.next().unwrap_or(0), bytes.next().unwrap_or(0));
    let form = match kind % 4 {
        2 if depth > 0 => pick(FORMS, choice),
        3 if depth > 0 => &CALLS[(usize::from(kind / 4) << 8 | usize::from(choice)) % CALLS.len()],
        _ => pick(ATOMS, choice),
    };
    for letter in form.chars() {
        if letter == '#' { expression(bytes, depth - 1, code) } else { code.push(letter) }
    }
}

pub fn program(bytes: &[u8]) -> String {
    let (mut bytes, mut code) = (bytes.iter().copied(), PRELUDE.to_owned());
    for start in ["\nseries C := ", "\n"].into_iter().skip(usize::from(bytes.next().is_none_or(|byte| byte % 8 > 0))) {
        code.push_str(start);
        expression(&mut bytes, 4, &mut code);
    }
    code
}
