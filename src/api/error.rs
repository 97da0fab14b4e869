//! The library's errors.

use std::fmt;

use crate::engine::FailureKind;
use crate::report::diagnostic::Diagnostic;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source could not be decoded, read or expanded.
    Load,
    /// An evaluation failed, or met a limit.
    Evaluation(FailureKind),
    /// A value has no counterpart on the other side.
    Conversion,
    /// The options ask for something that the engine or this build lacks.
    Unsupported,
}

/// A place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name that the source was loaded under.
    pub source: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

/// An error or a warning. It displays as the command line shows it, with the source underlined.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    report: String,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, report: format!("error: {message}"), message, location: None }
    }

    pub(super) fn reported(kind: ErrorKind, diagnostic: &Diagnostic) -> Self {
        let location = diagnostic.place().map(|(source, place)| Location {
            source: source.into(),
            line: place.line,
            column: place.column,
        });
        Self {
            kind,
            message: diagnostic.message.clone(),
            location,
            report: diagnostic.render(false),
        }
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What went wrong, without the place. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it went wrong, if that is in a source.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.report)
    }
}

impl std::error::Error for Error {}
