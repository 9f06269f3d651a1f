//! A rough split into tokens, for code that is still being typed and so cannot be parsed.

use std::ops::Range;

use crate::syntax::Dialect;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Text,
    Comment,
    Open,
    Close,
    Other,
}

pub fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The tokens cover the code, without gaps.
pub fn tokens(code: &str, dialect: Dialect) -> impl Iterator<Item = (Class, Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &code[start..];
        let (class, end) = match rest.chars().next()? {
            '#' if dialect != Dialect::Maxima => (Class::Comment, rest.find('\n')),
            '/' if dialect == Dialect::Maxima && rest.starts_with("/*") => {
                (Class::Comment, rest.find("*/").map(|end| end + 2))
            }
            '"' => (Class::Text, end_of_text(rest)),
            '0'..='9' => (Class::Number, rest.find(|letter: char| !letter.is_ascii_digit())),
            '(' | '[' | '{' => (Class::Open, Some(1)),
            ')' | ']' | '}' => (Class::Close, Some(1)),
            first if is_in_name(first) => (Class::Word, rest.find(|letter| !is_in_name(letter))),
            other => (Class::Other, Some(other.len_utf8())),
        };
        let range = start..start + end.unwrap_or(rest.len());
        start = range.end;
        Some((class, range))
    })
}

/// Where the text that starts here ends, after its closing quote.
fn end_of_text(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (_, b'\\') => drop(bytes.next()),
            (at, b'"') => return Some(at + 1),
            _ => {}
        }
    }
}

/// The places of the bracket at or just before the cursor, and of its partner.
pub fn bracket_pair(code: &str, cursor: usize, dialect: Dialect) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (class, range) in tokens(code, dialect) {
        match class {
            Class::Open => open.push(range.start),
            Class::Close => pairs.extend(open.pop().map(|start| [start, range.start])),
            _ => {}
        }
    }
    [cursor, cursor.wrapping_sub(1)]
        .into_iter()
        .find_map(|place| pairs.iter().copied().find(|pair| pair.contains(&place)))
}
