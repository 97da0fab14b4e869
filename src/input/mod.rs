//! The three streams that a script can read, made from its arguments and from bytes.

mod lines;
mod replay;

use std::collections::VecDeque;
use std::io::Read;

use crate::atom::{Atom, Data};
use crate::engine::{Failure, FailureKind, Limits};
use crate::syntax::{Problem, Reader};
use crate::term::{SourceId, Stream};
pub use lines::Lines;
pub use replay::Replay;

/// Called before a read that may have to wait, so that a prompt is seen first.
pub type BeforeWaiting<'a> = &'a mut dyn FnMut() -> Result<(), Failure>;

pub struct Input {
    arguments: VecDeque<String>,
    /// The lines, or why there are none.
    lines: Result<Lines, &'static str>,
    /// Which of the two streams has begun to take the lines.
    taken_by: Option<Stream>,
    /// A failure loses the place in the input, so every later read repeats it.
    failed: Option<Failure>,
    reader: Reader,
    /// The lines that `reader` has not finished with.
    unread: String,
    room: usize,
}

fn input_failure(message: String) -> Failure {
    Failure::new(FailureKind::Input, message)
}

impl Input {
    /// `bytes` is the input, or else the reason why it is not to be had.
    pub fn new(
        arguments: &[String],
        bytes: Result<Box<dyn Read>, &'static str>,
        limits: Limits,
    ) -> Self {
        let room = limits.room_for_atom();
        Self {
            arguments: arguments.iter().cloned().collect(),
            lines: bytes.map(|bytes| Lines::new(bytes, room)),
            taken_by: None,
            failed: None,
            reader: Reader::new(SourceId::PRELUDE),
            unread: String::new(),
            room,
        }
    }

    pub fn connect(&mut self, bytes: Box<dyn Read>) {
        (self.lines, self.failed) = (Ok(Lines::new(bytes, self.room)), None);
    }

    pub fn read(
        &mut self,
        stream: Stream,
        before_waiting: BeforeWaiting,
    ) -> Result<Option<Data>, Failure> {
        let string = |text: &str| Data::Atom(Atom::String(text.into()));
        if stream == Stream::Arguments {
            return Ok(self.arguments.pop_front().as_deref().map(string));
        } else if *self.taken_by.get_or_insert(stream) != stream {
            return Err(input_failure("INPUT-LINES and INPUT-DATA cannot both be read".into())
                .with_hint("they are two views of the one standard input: use one of them"));
        } else if let Some(failure) = &self.failed {
            return Err(failure.clone());
        }
        let next = if stream == Stream::Lines {
            self.lines(stream)
                .and_then(|lines| Ok(lines.next(before_waiting)?.as_deref().map(string)))
        } else {
            self.datum(before_waiting)
        };
        self.failed =
            next.as_ref().err().filter(|failure| failure.kind != FailureKind::Interrupted).cloned();
        next
    }

    fn lines(&mut self, stream: Stream) -> Result<&mut Lines, Failure> {
        self.lines
            .as_mut()
            .map_err(|why| input_failure(format!("{} cannot be read: {why}", stream.name())))
    }

    fn datum(&mut self, before_waiting: BeforeWaiting) -> Result<Option<Data>, Failure> {
        loop {
            match self.reader.next(&self.unread) {
                Ok(Some(datum)) => return Ok(Some(datum.to_data())),
                Ok(None) => {}
                Err(problem) => return Err(self.malformed(problem)),
            }
            if self.reader.unclosed().is_none() {
                self.reader = Reader::new(SourceId::PRELUDE);
                self.unread.clear();
            } else if self.unread.len() > self.room / 2 {
                return Err(Failure::new(
                    FailureKind::MemoryLimit,
                    "one datum of the input is too large for the memory limit",
                ));
            }
            let mut unread = std::mem::take(&mut self.unread);
            let line = self.lines(Stream::Data)?.next(before_waiting);
            let line = line.map(|line| line.map(|line| unread.extend([&line, "\n"])));
            self.unread = unread;
            if line?.is_none() {
                return self
                    .reader
                    .unclosed()
                    .map_or(Ok(None), |problem| Err(self.malformed(problem)));
            }
        }
    }

    fn malformed(&self, problem: Problem) -> Failure {
        let start = problem.span.map_or(0, |span| span.start as usize);
        let (before, after) = self.unread.split_at(start);
        let line = self.lines.as_ref().map_or(0, Lines::count) + 1 - after.matches('\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let mut failure = input_failure(format!(
            "in the input, at line {line}, column {column}: {}",
            problem.message
        ));
        failure.hint = problem.hint;
        failure
    }
}
