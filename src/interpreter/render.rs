//! Draws a diagnostic for a terminal.

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use miette::{Diagnostic as _, LabeledSpan};
use serde_json::json;

use super::diagnostic::Place;
use super::{Diagnostic, Style};

/// A line of more bytes than this is shown only around the cause.
const LONGEST_LINE: usize = 240;
const MARGIN: usize = 36;

impl Diagnostic {
    /// The whole report, in lines: the message, the underlined source, the hint and the calls.
    pub fn render(&self, colour: bool) -> String {
        let paint = |text: &str, style: Style| if colour { style.paint(text) } else { text.to_owned() };
        let mut report = format!("{} {}\n", paint("error:", Style::Error), harmless(&self.0.message));
        if let Some(place) = &self.0.place {
            report += &self.draw(place, colour).unwrap_or_else(|| excerpt(place));
        }
        if let Some(hint) = &self.0.hint {
            report += &format!("{} {hint}\n", paint("help:", Style::Help));
        }
        self.0.calls.iter().fold(report, |report, call| report + "  " + &paint(call, Style::Dim) + "\n")
    }

    /// The report as one line of JSON, with the fields of miette's own and the place and the calls besides.
    pub fn json(&self) -> String {
        let label = |label: LabeledSpan| json!({"label": label.label(), "span": {"offset": label.offset(), "length": label.len()}});
        let (line, column) = self.position().unzip();
        let report = json!({
            "severity": "error",
            "code": self.code().map(|code| code.to_string()),
            "message": self.0.message,
            "help": self.0.hint,
            "filename": self.0.place.as_ref().map(|place| &place.source.name),
            "line": line,
            "column": column,
            "labels": self.labels().into_iter().flatten().map(label).collect::<Vec<_>>(),
            "calls": self.0.calls,
        });
        report.to_string()
    }

    /// `None` if the lines are too long to be shown whole.
    fn draw(&self, place: &Place, colour: bool) -> Option<String> {
        let (name, text) = (place.source.name.as_str(), place.source.text.as_str());
        let cause = visible(text, &place.range);
        if line_around(text, cause.start).len() > LONGEST_LINE || cause.is_empty() {
            return None;
        }
        let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
        let mut report = Report::build(ReportKind::Error, (name, cause.clone())).with_config(config);
        let related = self.0.related.as_ref().map(|(range, label)| (visible(text, range), label));
        if let Some((range, label)) = related.filter(|(range, _)| line_around(text, range.start).len() <= LONGEST_LINE)
        {
            let order = if range.start < cause.start { -1 } else { 1 };
            report.add_label(Label::new((name, range)).with_message(label).with_color(Color::Blue).with_order(order));
        }
        let label = Label::new((name, cause)).with_message("here").with_color(Color::Red);
        let mut drawing = Vec::new();
        report.with_label(label).finish().write((name, ariadne::Source::from(harmless(text))), &mut drawing).ok()?;
        // The heading is ours.
        Some(String::from_utf8_lossy(&drawing).lines().skip(1).map(|line| line.trim_end().to_owned() + "\n").collect())
    }
}

/// Control characters in a source must not reach the terminal, and only `\n` ends a line. Each byte stays where it is.
fn harmless(text: &str) -> String {
    let stand_in = |letter: char| match letter {
        '\n' | '\t' => letter,
        '\u{2028}' | '\u{2029}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_ascii_control() => '?',
        _ if letter.is_control() => '¿',
        _ => letter,
    };
    text.chars().map(stand_in).collect()
}

fn line_around(text: &str, at: usize) -> Range<usize> {
    text[..at].rfind('\n').map_or(0, |end| end + 1)..text[at..].find('\n').map_or(text.len(), |end| at + end)
}

/// The first line of the range; if that is empty, the last character before it.
fn visible(text: &str, range: &Range<usize>) -> Range<usize> {
    let end = range.end.max(text.ceil_char_boundary(range.start + 1)).min(line_around(text, range.start).end);
    let before = text[..range.start].trim_end().len();
    if end > range.start { range.start..end } else { text.floor_char_boundary(before.saturating_sub(1))..before }
}

fn excerpt(place: &Place) -> String {
    let text = &place.source.text;
    let cause = visible(text, &place.range);
    let line = line_around(text, cause.start);
    let start = text.floor_char_boundary(cause.start.saturating_sub(MARGIN)).max(line.start);
    let end = text.ceil_char_boundary(cause.start + MARGIN).min(line.end);
    let (open, close) = (if start > line.start { "…" } else { "" }, if end < line.end { "…" } else { "" });
    let indent = " ".repeat(open.chars().chain(text[start..cause.start].chars()).count());
    let underline = "─".repeat(text[cause.start..cause.end.min(end)].chars().count());
    format!(
        "   ╭─[ {place} ]\n   │ {open}{}{close}\n   │ {indent}{underline}\n───╯\n",
        harmless(&text[start..end]).replace('\t', " ")
    )
}
