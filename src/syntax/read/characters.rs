//! The characters that word processors, PDFs and web pages put in place of plain ones.

use crate::syntax::Dialect;

/// The plain spelling of a typeset character, if it has one.
pub(super) fn plain(character: char, dialect: Dialect) -> Option<&'static str> {
    let by_dialect = |ser, maple, maxima| match dialect {
        Dialect::Ser => ser,
        Dialect::Maple => maple,
        Dialect::Maxima => maxima,
    };
    Some(match character {
        '\n' | ' ' => return None,
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2061}' | '\u{feff}' | '\u{ad}' => "",
        // The end-of-file mark of DOS.
        '\u{1a}' => " ",
        _ if character.is_whitespace() => " ",
        '−' | '‐' | '‑' | '‒' | '–' | '—' => "-",
        '·' | '×' | '⋅' | '∗' | '∙' | '•' | '\u{2062}' => "*",
        '÷' | '∕' | '⁄' => "/",
        'ˆ' => "^",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => by_dialect("<>", "<>", "#"),
        '≔' => ":=",
        '→' | '↦' => "->",
        '…' | '‥' => "..",
        '√' => " sqrt ",
        '⌊' => " floor(",
        '⌈' => by_dialect(" ceil(", " ceil(", " ceiling("),
        '⌋' | '⌉' => ")",
        '∧' => " and ",
        '∨' => " or ",
        '¬' => " not ",
        '∈' => " in ",
        'π' | '𝜋' => by_dialect(" pi ", " Pi ", " %pi "),
        '∞' => by_dialect(" inf ", " infinity ", " inf "),
        '‘' | '’' | '′' => "'",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        // Full-width forms, and the italic letters of equation editors.
        '！'..='～' if !is_double_quote(character) => ascii(character, '！', '!'),
        '𝐴'..='𝑍' => ascii(character, '𝐴', 'A'),
        '𝑎'..='𝑧' => ascii(character, '𝑎', 'a'),
        'ℎ' => "h",
        _ => return None,
    })
}

/// The ASCII character that lies as far from `plain_start` as this one does from `start`.
fn ascii(character: char, start: char, plain_start: char) -> &'static str {
    const GRAPHIC: &str =
        r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~"##;
    let place = (character as usize - start as usize) + (plain_start as usize - '!' as usize);
    &GRAPHIC[place..=place]
}

/// Whether a character in a program would be read as another.
pub fn is_typeset(character: char) -> bool {
    !character.is_ascii() && (plain(character, Dialect::Ser).is_some() || lowered(character).is_some())
}

/// The character that a raised one stands for.
pub(super) fn lowered(character: char) -> Option<char> {
    let place = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏ".chars().position(|raised| raised == character)?;
    "0123456789+-()nik".chars().nth(place)
}

pub(super) fn is_double_quote(character: char) -> bool {
    matches!(character, '"' | '“' | '”' | '„' | '″' | '＂')
}

/// Text that is not a program, such as a list of terms, with its typeset signs and spaces made plain.
pub fn plain_text(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        match plain(character, Dialect::Ser) {
            Some(spelling) => result.push_str(spelling),
            None => result.push(character),
        }
    }
    result
}
