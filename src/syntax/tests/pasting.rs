use super::{assert_same, refusal};
use crate::syntax::Dialect::{self, Maple, Maxima, Ser};
use crate::syntax::decode;

#[test]
fn every_common_encoding_gives_the_same_text() {
    let text = "a := 2 × 3 # déjà\nb := \"é\"\n";
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| format!("{mark}{crlf}").encode_utf16().flat_map(unit).collect();
    let files: [Vec<u8>; 7] = [
        format!("\u{feff}{crlf}").into(),
        text.replace('\n', "\r").into(),
        encoding_rs::WINDOWS_1252.encode(&crlf).0.into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
    ];
    files.iter().for_each(|bytes| assert_eq!(decode(bytes), text));
    assert_eq!(decode(&["π ≤ 4 # caf".as_bytes(), b"\xe9"].concat()), "π ≤ 4 # café");
}

#[test]
fn extensions_are_read_in_any_case() {
    let dialects = ["A.MPL", "a.Maple", "b.MAC", "b.max", "c.SER", "d"].map(|name| Dialect::of_path(name.as_ref()));
    assert_eq!(dialects, [Maple, Maple, Maxima, Maxima, Ser, Ser]);
}

#[test]
fn typeset_characters_read_as_plain_ones() {
    for dialect in [Ser, Maple, Maxima] {
        assert_same("\t2\u{a0}×\u{200b}x² − 3·y⁻¹ – x¹⁰", "2*x^2 - 3*y^(-1) - x^10", dialect);
        assert_same("\u{1b}[1;32m1\u{1b}[0m + 2", "1 + 2", dialect);
        assert_same("√2·𝑥 ＋ ⌊ℎ／２⌋", "sqrt(2)*x + floor(h/2)", dialect);
        assert_same("√2/√n + √(n)", "sqrt(2)/sqrt(n) + sqrt(n)", dialect);
        assert_same("a ∧ ¬b ∨ c", "a and not b or c", dialect);
        assert_same("a ≤ b and b ≥ c", "a <= b and b >= c", dialect);
        assert_same("“it’s −1”", "\"it’s −1\"", dialect);
    }
    assert_same("[π, ∞, 1 ≠ 2]", "[pi, inf, 1 <> 2]", Ser);
    assert_same(
        "[π, ∞, 1 ≠ 2]; if 1 = 2 then ‘x’ ﬁ; ‘if‘(true, 1, ‘if’(true, 2, 3))",
        "[Pi, infinity, 1 <> 2]; if 1 = 2 then 'x' fi; `if`(true, 1, `if`(true, 2, 3))",
        Maple,
    );
    assert_same("[π, ∞, 1 ≠ 2]", "[%pi, inf, 1 # 2]", Maxima);
}

#[test]
fn places_stay_right_after_characters_that_change_length() {
    for dialect in [Ser, Maple, Maxima] {
        assert_eq!(refusal("\u{feff}x²\u{200b} − π×“é”;\r\n\t1 ≤ ∞ + ≥ 2", dialect).1, "≥");
    }
    assert_eq!(refusal("> a := 1; # π\n> (* ² *) b := * 2;", Maple).1, "*");
}

#[test]
fn prompts_results_and_dots_are_left_out() {
    let clean = "f := proc(n) if n > 0 then add(k, k = 1..n) fi end; f(3);";
    assert_same(
        "> f := proc(n)\n>   if n > 0 then add(k, k = 1..n) fi\n> end;\n> f(3);\n                 6\n",
        clean,
        Maple,
    );
    assert_same("f := proc(n)\n..if n\n> 0 then\n....add(k, k = 1\n..n)\n. . fi\nend; f(3)", clean, Maple);
    assert_same("> a := 1: > a;", "a := 1: a;", Maple);
    assert_same("a := 12\\\n34 *\n.5;", "a := 1234 * 0.5;", Maple);
    let clean = "f(n) := n^2$ f(3); f(4);";
    assert_same("(%i1) f(n) :=\n..n^2$\n(%i2) f(3);\n(%o2)      9\n(%i3) f(4);\n(%o3) 16", clean, Maxima);
    assert_same("/* a /* nested */ comment */ f(n) := n^2$ f(3); f(4)", clean, Maxima);
    assert_same("#!/usr/bin/env ser\n1", "1", Ser);
}
