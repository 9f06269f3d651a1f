//! A result, as a program that embeds Ser sees it.

use std::fmt;
use std::rc::Rc;

use super::{Diagnostic, Session};
use crate::error::Result;
use crate::syntax::{Dialect, Span};
use crate::{builtins, eval};

/// The forms in which a value can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// As it would be typed.
    #[default]
    Text,
    /// On one line. Fractions, closed forms and integers beyond 2^53 are strings.
    Json,
    /// For math mode, with amsmath.
    Latex,
    /// Lines `n a(n)`, from a list or a truncated series.
    Bfile {
        /// The n of a list's first item.
        offset: i64,
    },
}

/// The result of a statement. It may be lazy, so writing it can take time and can fail.
#[derive(Clone)]
pub struct SessionValue {
    pub(crate) inner: eval::Value,
    pub(crate) dialect: Dialect,
    pub(crate) session: Rc<Session>,
    /// The statement that gave it.
    pub(super) span: Option<Span>,
}

impl SessionValue {
    pub(super) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn inspect<T>(&self, work: impl FnOnce(&eval::Value) -> Result<T>) -> Result<T, Diagnostic> {
        let locate = |error| if let Some(span) = self.span { self.session.runtime.locate(error, span) } else { error };
        self.session.govern(|| work(&self.inner).map_err(locate))
    }

    /// The value in a format, without a line break at the end.
    pub fn render(&self, format: Format) -> Result<String, Diagnostic> {
        let terms = self.session.terms.get();
        self.inspect(|value| match format {
            Format::Text => value.text_to(terms, self.dialect.style()),
            Format::Json => builtins::json(value, terms),
            Format::Latex => builtins::latex(value, terms),
            Format::Bfile { offset } => builtins::bfile(value, Some(offset)),
        })
    }

    /// The image of a plot.
    pub fn svg(&self) -> Option<String> {
        if let eval::Value::Object(object) = &self.inner { object.svg() } else { None }
    }

    /// Another value from the same statement.
    pub(crate) fn with(&self, inner: eval::Value) -> Self {
        Self { inner, ..self.clone() }
    }

    /// What `print` makes of the values.
    pub(crate) fn line(values: &[Self]) -> Result<String, Diagnostic> {
        let unquoted = |value: &Self| {
            if let eval::Value::Text(text) = &value.inner { Ok(text.to_string()) } else { value.render(Format::Text) }
        };
        let texts = values.iter().map(unquoted);
        Ok(texts.collect::<Result<Vec<_>, _>>()?.join(" "))
    }

    /// The value of an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.inner.as_small()
    }

    /// The float nearest to a number.
    pub fn to_f64(&self) -> Option<f64> {
        self.inner.plain().as_number().map(|number| number.to_f64())
    }

    /// The items of a list.
    ///
    /// ```
    /// let squares = serlang::Interpreter::new().eval("seq(k^2, k = 1..3)")?;
    /// assert_eq!(squares.items().unwrap()[2].to_i64(), Some(9));
    /// # Ok::<(), serlang::Diagnostic>(())
    /// ```
    pub fn items(&self) -> Option<Vec<Self>> {
        Some(self.inner.as_items()?.iter().map(|item| self.with(item.clone())).collect())
    }
}

/// As [`Format::Text`]; where that fails, the error in angle brackets.
impl fmt::Display for SessionValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.render(Format::Text).unwrap_or_else(|error| format!("<{error}>")))
    }
}

impl fmt::Debug for SessionValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
