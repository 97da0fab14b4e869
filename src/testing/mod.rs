//! What the unit tests share: loading a text, running it, and making up programs.

mod generator;

use crate::atom::Data;
use crate::engine::{Extent, Failure, Host, Limits, Progress};
use crate::input::Input;
use crate::machine::{Observer, Strategy};
use crate::report::job::{Job, Run};
use crate::syntax::{Loader, Unit};
use crate::term::{Action, Program, Stream};
pub use generator::generated_program;

pub struct Sample {
    pub program: Program,
    pub actions: Vec<Action>,
}

impl Sample {
    #[track_caller]
    pub fn load(text: &str) -> Self {
        let mut loader = Loader::default();
        let loaded = loader.load(vec![Unit::text("test", text).unwrap()]);
        let actions =
            loaded.unwrap_or_else(|problem| panic!("{}, in:\n{text}", problem.message)).actions;
        Self { program: loader.program, actions }
    }

    /// Prints at most 40 items of each answer.
    pub fn job(&self, max_steps: Option<u64>) -> Job<'_> {
        let extent = Extent { items: Some(40), inner: Some(10), ..Extent::default() };
        // A generated program can square a number for minutes in a few steps, unless memory stops it.
        let is_short = max_steps.is_some_and(|steps| steps <= 20_000);
        let max_memory = if is_short { 2 << 20 } else { Limits::default().max_memory };
        Job {
            program: &self.program,
            actions: &self.actions,
            extent,
            limits: Limits { max_steps, max_memory },
        }
    }

    pub fn run<O: Observer>(
        &self,
        strategy: Strategy,
        max_steps: Option<u64>,
        observer: O,
    ) -> (Run, O) {
        self.job(max_steps).record(strategy, observer, &mut TestHost::new(std::io::empty()))
    }
}

/// A host that gives input, and keeps only the length of the output.
pub struct TestHost {
    input: Input,
    pub written: usize,
}

impl TestHost {
    pub fn new(input: impl std::io::Read + 'static) -> Self {
        Self { input: Input::new(&[], Ok(Box::new(input)), Limits::default()), written: 0 }
    }
}

impl Host for TestHost {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.written += text.len();
        Ok(())
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        self.input.read(stream, &mut || Ok(()))
    }

    fn poll(&mut self, _: Progress) -> Result<(), Failure> {
        Ok(())
    }
}

/// The seeds for a property test: `usual` of them, or as many as `HYPERPURE_SEEDS` asks for.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("HYPERPURE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}
