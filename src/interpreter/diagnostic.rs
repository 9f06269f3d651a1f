//! An error together with the text that it points into.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::session::cannot_write;
use crate::error::{Error, Fault};
use crate::eval::{Runtime, Trail};
use crate::syntax::{Source, Span};

/// A message may quote a name or a text of any length.
const LONGEST_MESSAGE: usize = 1000;

/// An error in a program, with its place, a hint and the calls that led there.
///
/// ```
/// let error = serlang::Interpreter::new().eval("binomal(4, 2)").unwrap_err();
/// assert_eq!(error.to_string(), "unknown name `binomal`");
/// assert!(error.render(false).contains("did you mean `binomial`?"));
/// ```
#[derive(Clone)]
pub struct Diagnostic(pub(super) Box<Details>);

#[derive(Clone)]
pub(super) struct Details {
    pub fault: Fault,
    pub message: String,
    pub hint: Option<String>,
    pub place: Option<Place>,
    /// In the same source as `place`.
    pub related: Option<(Range<usize>, String)>,
    /// A line for each, the innermost first.
    pub calls: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Place {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Place {
    fn new(span: Span, runtime: &Runtime) -> Self {
        let source = runtime.source(span);
        let range =
            source.text.floor_char_boundary(span.range().start)..source.text.ceil_char_boundary(span.range().end);
        Self { source, range }
    }

    /// Both are counted from 1, and the column in characters.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.range.start];
        (before.matches('\n').count() + 1, before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}

fn abridged(text: &str) -> String {
    if text.len() <= LONGEST_MESSAGE {
        return text.into();
    }
    let kept = LONGEST_MESSAGE / 4;
    format!("{} … {}", &text[..text.floor_char_boundary(kept)], &text[text.ceil_char_boundary(text.len() - kept)..])
}

impl Diagnostic {
    pub(crate) fn new(error: &Error, runtime: &Runtime) -> Self {
        let mut diagnostic = Self::without_place(error);
        if let Some(trail) = error.context::<Trail>() {
            let own = |span: Option<Span>| {
                span.filter(|&span| !runtime.is_in_library(span)).map(|span| Place::new(span, runtime))
            };
            let calls = trail.calls.iter().map(|(call, span)| match own(*span) {
                Some(place) => format!("in {call}, called at {place}"),
                None => format!("in {call}"),
            });
            let more = (trail.more_calls > 0).then(|| match own(trail.origin) {
                Some(place) => format!("and {} more, the outermost called at {place}", trail.more_calls),
                None => format!("and {} more", trail.more_calls),
            });
            diagnostic.0.calls = calls.chain(more).map(|line| abridged(&line)).collect();
            diagnostic.0.place = trail.place.map(|span| Place::new(span, runtime));
            let related = trail.related.iter().find(|(span, _)| trail.place.is_some_and(|it| it.source == span.source));
            diagnostic.0.related = related.map(|(span, label)| (Place::new(*span, runtime).range, label.clone()));
        }
        diagnostic
    }

    pub(crate) fn without_place(error: &Error) -> Self {
        let (message, hint) = (abridged(error.message()), error.hint().map(abridged));
        Self(Box::new(Details { fault: error.fault(), message, hint, place: None, related: None, calls: Vec::new() }))
    }

    pub(super) fn into_error(self) -> Error {
        let error = Error::new(self.0.fault, self.0.message);
        if let Some(hint) = self.0.hint { error.with_hint(hint) } else { error }
    }

    /// Whether the computation was stopped by an [`Interrupter`](super::Interrupter).
    pub fn is_interrupt(&self) -> bool {
        self.0.fault == Fault::Interrupted
    }

    /// The line and the column of the cause, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(Place::line_and_column)
    }

    /// The kind of error, as in `division_by_zero`.
    pub(crate) fn kind(&self) -> String {
        let spell = |letter: char| letter.is_uppercase().then_some('_').into_iter().chain(letter.to_lowercase());
        format!("{:?}", self.0.fault).chars().flat_map(spell).skip(1).collect()
    }
}

impl From<std::io::Error> for Diagnostic {
    fn from(why: std::io::Error) -> Self {
        Self::without_place(&cannot_write(why))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(format!("ser::{}", self.kind())))
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        self.0.hint.as_ref().map(|hint| Box::new(hint) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.0.place.as_ref().map(|place| place as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let cause = LabeledSpan::new_primary_with_span(None, self.0.place.as_ref()?.range.clone());
        let related = self.0.related.clone().map(|(range, label)| LabeledSpan::at(range, label));
        Some(Box::new([cause].into_iter().chain(related)))
    }
}

impl SourceCode for Place {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let found = self.source.text.read_span(span, before, after)?;
        let name = self.source.name.clone();
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            found.data(),
            *found.span(),
            found.line(),
            found.column(),
            found.line_count(),
        )))
    }
}
