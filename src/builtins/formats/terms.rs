//! Reads a file of terms: a b-file, a spreadsheet's two columns, or a plain list.

use std::path::Path;

use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::eval::{Value, read_text};
use crate::number::Number;
use crate::syntax::plain_text;

const COMMAS: [char; 2] = [',', ';'];
/// What may stand around terms. The last is the end mark of old DOS files.
const ENCLOSING: &str = "[]{}()\"“”\u{1a}";
/// Typesetters put these between groups of three digits.
const THIN_SPACES: [char; 2] = ['\u{2009}', '\u{202f}'];

pub struct FileTerms {
    pub first_index: Number,
    pub values: Vec<Number>,
}

struct Row {
    line: usize,
    numbers: Vec<Number>,
}

struct File<'a> {
    path: &'a Path,
    /// How many cells the heading has, if there is one.
    heading: Option<usize>,
    has_commas: bool,
    /// Whether a line ends in a comma, as those of a list do and those of a table do not.
    runs_on: bool,
    rows: Vec<Row>,
}

/// Reads `12`, `-1.5` or `3/4`.
pub fn number(word: &str) -> Result<Number> {
    let (numer, denom) = word.split_once('/').unwrap_or((word, "1"));
    Number::from_decimal(numer)?.checked_div(&Number::from_decimal(denom)?)
}

pub fn read(path: &Path) -> Result<FileTerms> {
    let mut file = File { path, heading: None, has_commas: false, runs_on: false, rows: Vec::new() };
    for (line, text) in (1..).zip(read_text(path)?.lines()) {
        file.add_line(line, text.split('#').next().unwrap_or_default())?;
    }
    file.terms()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let separates = |letter: char| letter.is_whitespace() || COMMAS.contains(&letter) || ENCLOSING.contains(letter);
    text.split(separates).map(|word| word.trim_end_matches(['.', '…'])).filter(|word| !word.is_empty())
}

fn is_heading(text: &str) -> bool {
    words(text).next().is_some_and(|word| word.starts_with(char::is_alphabetic))
        && text.split([',', ';', ' ', '\t']).all(|word| number(word).is_err())
}

fn has_grouped_digits(text: &str) -> bool {
    let starts_with_group = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
    text.match_indices(THIN_SPACES).any(|(at, space)| {
        text[..at].ends_with(|letter: char| letter.is_ascii_digit()) && starts_with_group(&text[at + space.len()..])
    })
}

impl File<'_> {
    fn error(&self, line: usize, what: impl std::fmt::Display) -> Error {
        Error::new(Fault::Syntax, format!("{}, line {line}: {what}", self.path.display()))
    }

    fn add_line(&mut self, line: usize, original: &str) -> Result<()> {
        let text = plain_text(original);
        if self.rows.is_empty() && self.heading.is_none() && is_heading(&text) {
            self.heading = Some(text.split(COMMAS).count());
            return Ok(());
        }
        let cells = text.trim_end_matches([',', ';', ' ', '\t']).split(COMMAS);
        if cells.rev().skip(1).any(|cell| cell.trim().is_empty()) {
            return Err(self.error(line, "a term is missing before a comma"));
        } else if text.contains(COMMAS) && has_grouped_digits(original) {
            let error = self.error(line, "a thin space between digits may join them or part them");
            return Err(error.with_hint("write the digits of a term without spaces"));
        }
        self.has_commas |= text.contains(COMMAS);
        self.runs_on |= text.trim_end().ends_with(COMMAS);
        let parse = |word: &str| match budget::check().and_then(|()| number(word)) {
            Err(error) if error.fault() == Fault::TooLarge => Err(self.error(line, error)),
            Err(error) if !error.ends_the_run() => {
                Err(self.error(line, format_args!("{} is not a number", Value::from(word).brief())))
            }
            result => result,
        };
        let numbers = words(&text).map(parse).collect::<Result<Vec<_>>>()?;
        self.rows.extend((!numbers.is_empty()).then_some(Row { line, numbers }));
        Ok(())
    }

    fn terms(self) -> Result<FileTerms> {
        let Some(top) = self.rows.first() else {
            return Err(Error::domain(format!("{} holds no terms", self.path.display())));
        };
        let first_index = top.numbers[0].clone();
        let index = |position: usize| &first_index + &Number::Small(position as i64);
        let has_width = |width: usize| self.rows.iter().all(|row| row.numbers.len() == width);
        let is_in_step = |at: &usize| matches!(&self.rows[*at].numbers[..], [n, _] if *n == index(*at));
        let in_step = (0..self.rows.len()).take_while(is_in_step).count();
        if let Some(columns @ 3..) = self.heading.filter(|&cells| self.rows.len() > 1 && has_width(cells)) {
            let error = self.error(top.line, format_args!("the table has {columns} columns"));
            return Err(error.with_hint("keep the terms' column, and the indices' before it if you like"));
        }
        // With commas, two columns may also be a list that is broken into short lines.
        let is_table = match self.has_commas {
            false => top.numbers.len() == 2,
            true if !has_width(2) => false,
            true => self.heading == Some(2) || in_step > 1 && (in_step == self.rows.len() || !self.runs_on),
        };
        if !is_table || !first_index.is_integer() {
            let values = self.rows.into_iter().flat_map(|row| row.numbers).collect();
            return Ok(FileTerms { first_index: Number::ONE, values });
        } else if let Some(stray) = self.rows.get(in_step) {
            let error = self.error(stray.line, format_args!("expected the index {} and one term", index(in_step)));
            return Err(error.with_hint("the lines of a b-file are `n a(n)`, without a gap"));
        }
        Ok(FileTerms { first_index, values: self.rows.into_iter().filter_map(|mut row| row.numbers.pop()).collect() })
    }
}
