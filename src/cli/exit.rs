//! Messages on standard error, and exit codes.

use std::fmt;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use crate::engine::{Failure, FailureKind};
use crate::report::diagnostic::Diagnostic;
use crate::syntax::Problem;
use crate::term::Program;

/// Ends the command with this code. Whatever there was to say has been said.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exit(pub u8);

impl Exit {
    pub const SUCCESS: Self = Self(0);
    pub const FAILED: Self = Self(1);
    pub const UNUSABLE: Self = Self(2);
    pub const LIMIT: Self = Self(3);
    pub const INTERRUPTED: Self = Self(130);
}

impl fmt::Display for Exit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "exit code {}", self.0)
    }
}

impl std::error::Error for Exit {}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !refused && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Writes a line to standard error. If that is closed, there is no one left to tell.
pub fn say(line: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn report(diagnostic: &Diagnostic) {
    say(diagnostic.render(has_colour(&io::stderr())));
}

/// Reports a program that cannot be loaded or is refused.
pub fn refused(problem: &Problem, program: &Program) -> anyhow::Error {
    report(&Diagnostic::error(problem, program));
    Exit::UNUSABLE.into()
}

/// Reports a run's failure.
pub fn failed(failure: &Failure, program: &Program) -> anyhow::Error {
    let exit = match failure.kind {
        FailureKind::Output if failure.message == Failure::READER_LEFT => {
            return Exit::SUCCESS.into();
        }
        kind if kind.is_limit() => Exit::LIMIT,
        FailureKind::Interrupted => Exit::INTERRUPTED,
        _ => Exit::FAILED,
    };
    report(&Diagnostic::failure(failure, program));
    exit.into()
}

/// Reports an error that has not been reported yet, and finds its exit code.
pub fn tell(error: anyhow::Error) -> Exit {
    if let Some(exit) = error.downcast_ref() {
        return *exit;
    }
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
        return Exit::SUCCESS;
    }
    report(&Diagnostic::error(&Problem::new(format!("{error:#}")), &Program::default()));
    Exit::UNUSABLE
}

pub fn code(ended: anyhow::Result<()>) -> ExitCode {
    ExitCode::from(ended.map_or_else(tell, |()| Exit::SUCCESS).0)
}
