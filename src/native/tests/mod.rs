//! The cell machine is the oracle: the native engine has to print what that prints.

mod arithmetic;
mod differential;
mod failures;
mod recursions;
mod space;

use super::Native;
use crate::atom::Data;
use crate::engine::{Failure, FailureKind, Host, Limits, Printer, Progress};
use crate::machine::{Strategy, Unobserved};
use crate::term::{Action, Stream};
use crate::testing::{Sample, TestHost};

/// A host that keeps the output, and interrupts when it has been polled often enough.
struct Watcher {
    input: TestHost,
    output: String,
    polls_left: usize,
}

impl Watcher {
    fn new(polls: usize) -> Self {
        Self { input: TestHost::new(std::io::empty()), output: String::new(), polls_left: polls }
    }

    /// It only ends a run that would hang.
    fn patient() -> Self {
        Self::new(200_000)
    }
}

impl Host for Watcher {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.output += text;
        Ok(())
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        self.input.read(stream)
    }

    fn poll(&mut self, _: Progress) -> Result<(), Failure> {
        self.polls_left = self.polls_left.checked_sub(1).ok_or_else(Failure::interrupted)?;
        Ok(())
    }
}

fn engine() -> Native {
    Native::new(Limits::default()).unwrap()
}

/// An engine that collects after every few objects, and checks the heap each time.
fn stressed(nursery: usize) -> Native {
    let mut engine = engine();
    engine.heap.fix_nursery(nursery);
    engine.heap.checks.are_on = true;
    engine
}

/// Prints one expression as a REPL does, with no schedule.
fn print(
    sample: &Sample,
    action: Action,
    engine: &mut Native,
    host: &mut Watcher,
) -> Option<Failure> {
    let job = sample.job(None);
    Printer::new(engine, job.program, host, job.extent, job.limits).print(action).err()
}

/// What a scheduled run prints, and how it fails.
fn run(sample: &Sample, engine: &mut Native) -> (String, Option<Failure>) {
    let mut host = Watcher::patient();
    let failure = sample.job(None).print(engine, &mut host).err();
    (host.output, failure)
}

/// The output and the failure's message are the cell machine's.
#[track_caller]
fn assert_agrees(text: &str) {
    let sample = Sample::load(text);
    let (expected, _) = sample.run(Strategy::Lazy, None, Unobserved);
    let words = |failure: Option<Failure>| -> Option<(FailureKind, String)> {
        failure.map(|failure| (failure.kind, failure.message.clone()))
    };
    let (output, failure) = run(&sample, &mut stressed(256));
    assert_eq!((output, words(failure)), (expected.output, words(expected.failure)), "{text}");
}
