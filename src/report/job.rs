//! A loaded program with its limits, and the record of one run of it.

use crate::atom::Data;
use crate::engine::{Engine, Extent, Failure, Host, Limits, Printer, Progress};
use crate::machine::{Counts, Machine, Observer, Strategy};
use crate::term::{Action, Program, Stream};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub program: &'a Program,
    pub actions: &'a [Action],
    pub extent: Extent,
    pub limits: Limits,
}

pub struct Run {
    pub strategy: Strategy,
    pub failure: Option<Failure>,
    /// All that was printed.
    pub output: String,
    pub counts: Counts,
}

impl Run {
    /// `ok`, or the kind of failure.
    pub fn outcome(&self) -> &'static str {
        self.failure.as_ref().map_or("ok", |failure| failure.kind.name())
    }
}

impl Job<'_> {
    /// Prints the answers to `host`.
    pub fn print(self, engine: &mut dyn Engine, host: &mut dyn Host) -> Result<(), Failure> {
        Printer::new(engine, self.program, host, self.extent, self.limits).run(self.actions)
    }

    /// Runs on the cell machine and keeps the output. `host` gives the input and may interrupt.
    pub fn record<O: Observer>(
        self,
        strategy: Strategy,
        observer: O,
        host: &mut dyn Host,
    ) -> (Run, O) {
        let mut machine = Machine::observed(strategy, self.limits, observer);
        let mut capture = Capture::new(host, self.limits);
        let failure = self.print(&mut machine, &mut capture).err();
        (
            Run { strategy, failure, output: capture.output, counts: machine.counts() },
            machine.observer,
        )
    }
}

/// A host that keeps the output, and leaves all else to another.
pub struct Capture<'a> {
    host: &'a mut dyn Host,
    pub output: String,
    max_memory: usize,
}

impl<'a> Capture<'a> {
    pub fn new(host: &'a mut dyn Host, limits: Limits) -> Self {
        Self { host, output: String::new(), max_memory: limits.max_memory }
    }
}

impl Host for Capture<'_> {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        if self.output.len() + text.len() > self.max_memory / 8 {
            return Err(Failure::memory_limit(self.max_memory));
        }
        self.output += text;
        Ok(())
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        self.host.read(stream)
    }

    fn poll(&mut self, progress: Progress) -> Result<(), Failure> {
        self.host.poll(progress)
    }
}
