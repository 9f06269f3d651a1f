//! The colours of diagnostics and of the prompt.

#[derive(Clone, Copy)]
pub enum Style {
    Error,
    Help,
    Prompt,
    Dim,
    Keyword,
    LibraryName,
    Number,
    Text,
    MatchingBracket,
}

impl Style {
    /// The text between ANSI escape codes.
    pub fn paint(self, text: &str) -> String {
        let code = match self {
            Self::Error => "1;31",
            Self::Help => "1;36",
            Self::Prompt => "1",
            Self::Dim => "2",
            Self::Keyword => "35",
            Self::LibraryName => "36",
            Self::Number => "33",
            Self::Text => "32",
            Self::MatchingBracket => "1;4;34",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}
