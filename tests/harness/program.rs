//! One program, and what its comments say that it prints.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use miette::Diagnostic as _;
use serlang::{Diagnostic, Dialect, Format, Interpreter, Output};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Line,
    Error,
    Note,
}

const MARKS: [(&str, Kind); 3] = [("=>", Kind::Line), ("error:", Kind::Error), ("note:", Kind::Note)];

struct Event {
    kind: Kind,
    text: String,
    /// What a failure shows.
    report: String,
}

#[derive(Clone, Default)]
struct Recorder(Rc<RefCell<(Vec<Event>, String)>>);

impl Recorder {
    fn record(&self, kind: Kind, text: String, report: String) {
        self.0.borrow_mut().0.push(Event { kind, text, report });
    }

    fn error(&self, error: &Diagnostic) {
        let hint = error.help().map_or(String::new(), |hint| hint.to_string());
        self.record(Kind::Error, format!("{error}; {hint}"), error.render(false));
    }
}

impl Output for Recorder {
    fn write(&self, text: &str) -> io::Result<()> {
        let pending = std::mem::take(&mut self.0.borrow_mut().1) + text;
        for line in pending.split_inclusive('\n') {
            match line.strip_suffix('\n') {
                Some(line) => self.record(Kind::Line, line.trim().into(), line.into()),
                None => self.0.borrow_mut().1 = line.into(),
            }
        }
        Ok(())
    }

    fn note(&self, text: &str) {
        self.record(Kind::Note, text.into(), text.into());
    }
}

pub struct Program {
    path: PathBuf,
    pub dialect: Dialect,
    /// Padded with blank lines, so that errors have the file's own line numbers.
    code: Vec<String>,
    expected: Vec<(usize, Kind, String)>,
    /// Words of notes that may come any number of times.
    standing_notes: Vec<String>,
    fast_paths: Vec<String>,
}

impl Program {
    pub fn new(path: &Path, dialect: Dialect) -> Self {
        Self {
            path: path.into(),
            dialect,
            code: Vec::new(),
            expected: Vec::new(),
            standing_notes: Vec::new(),
            fast_paths: Vec::new(),
        }
    }

    pub fn add_line(&mut self, number: usize, line: &str) {
        self.code.resize(number, String::new());
        self.code.push(line.into());
        let opener = if self.dialect == Dialect::Maxima { "/*" } else { "#" };
        self.standing_notes.extend(line.strip_prefix("# notes:").map(|words| words.trim().into()));
        self.fast_paths.extend(line.strip_prefix("# fast:").map(|name| name.trim().into()));
        let marked =
            MARKS.iter().find_map(|(mark, kind)| Some((*kind, line.split_once(&format!("{opener} {mark}"))?.1)));
        if let Some((kind, text)) = marked {
            self.expected.push((number + 1, kind, text.trim_end_matches("*/").trim().into()));
        }
    }

    pub fn expect_output(&mut self, output: &str) {
        self.expected =
            output.lines().enumerate().map(|(number, line)| (number + 1, Kind::Line, line.trim().into())).collect();
    }

    fn run(&self) -> Vec<Event> {
        let recorder = Recorder::default();
        let mut interpreter = Interpreter::with_output(recorder.clone());
        interpreter.set_dialect(self.dialect);
        let code = self.code.join("\n");
        let is_whole_file = fs::read_to_string(&self.path).is_ok_and(|text| text.trim_end() == code.trim_end());
        let parsed = if is_whole_file {
            interpreter.file(&self.path)
        } else {
            interpreter.statements(&self.path.to_string_lossy(), &code)
        };
        for shown in parsed.map_err(|error| recorder.error(&error)).into_iter().flatten() {
            match shown.and_then(|value| value.map(|value| value.render(Format::Text)).transpose()) {
                Ok(text) => text.into_iter().for_each(|text| recorder.write(&(text + "\n")).unwrap()),
                Err(error) => recorder.error(&error),
            }
        }
        if !recorder.0.borrow().1.is_empty() {
            recorder.write("\n").unwrap();
        }
        recorder.0.take().0
    }

    pub fn check(&self) -> Result<(), String> {
        let (path, mut failures) = (self.path.display(), Vec::new());
        serlang::take_fast_paths();
        let (notes, others): (Vec<_>, Vec<_>) = self.run().into_iter().partition(|event| event.kind == Kind::Note);
        let run = serlang::take_fast_paths();
        let missed = self.fast_paths.iter().filter(|name| !run.contains(&name.as_str()));
        failures.extend(missed.map(|name| format!("{path}: the fast path \"{name}\" did not run")));
        let is_standing = |note: &Event| self.standing_notes.iter().any(|words| note.text.contains(words));
        let (mut notes, mut others) = (notes.into_iter(), others.into_iter());
        for (line, kind, text) in &self.expected {
            let fits = |event: &Event| match (kind, text.strip_suffix("...")) {
                _ if event.kind != *kind => false,
                (Kind::Line, Some(start)) => event.text.starts_with(start),
                (Kind::Line, None) => event.text == *text,
                _ => event.text.contains(text),
            };
            let event =
                if *kind == Kind::Note { notes.find(|note| fits(note) || !is_standing(note)) } else { others.next() };
            if !event.as_ref().is_some_and(fits) {
                let found = event.map_or("nothing".into(), |event| event.report);
                failures.push(format!("{path}:{line}: expected {kind:?}: {text}\n    but got {found}"));
            }
        }
        failures.extend(
            others
                .chain(notes.filter(|note| !is_standing(note)))
                .map(|event| format!("{path}: unexpected: {}", event.report)),
        );
        if self.expected.is_empty() && !self.code.iter().any(|line| line.contains("assert(") || line.contains(":=")) {
            failures.push(format!("{path}: the program checks nothing"));
        }
        if failures.is_empty() { Ok(()) } else { Err(failures[..failures.len().min(8)].join("\n")) }
    }
}
