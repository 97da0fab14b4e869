//! What `make fuzz` checks of arbitrary bytes. The inputs that have broken it are tests.

use std::io::Read;

use crate::atom::Data;
use crate::engine::{Extent, Failure, Host, Limits, Progress};
use crate::input::Input;
use crate::machine::{Strategy, Unobserved};
use crate::report::diagnostic::Diagnostic;
use crate::report::job::Job;
use crate::syntax::{Loaded, Loader, MAX_NESTING, Problem, Reader, Unit, unparse};
use crate::term::{Program, Source, Stream};

const LIMITS: Limits = Limits { max_steps: Some(3000), max_memory: 1 << 20 };

/// Gives its bytes three at a time, so that every boundary falls somewhere awkward.
struct Trickle(std::io::Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..3])
    }
}

/// A host with no input.
struct Nowhere;

impl Host for Nowhere {
    fn write(&mut self, _: &str) -> Result<(), Failure> {
        Ok(())
    }

    fn read(&mut self, _: Stream) -> Result<Option<Data>, Failure> {
        Ok(None)
    }

    fn poll(&mut self, _: Progress) -> Result<(), Failure> {
        Ok(())
    }
}

fn render(problem: &Problem, program: &Program) {
    assert!(Diagnostic::error(problem, program).render(false).starts_with("error"));
}

/// Text is read or refused with a message, and as input it reads as it does as a source.
pub fn reader(bytes: &[u8]) {
    let trickle = Trickle(std::io::Cursor::new(bytes.to_vec()));
    let mut input = Input::new(&[], Ok(Box::new(trickle)), Limits::default());
    let streamed: Result<Vec<_>, _> =
        std::iter::from_fn(|| input.read(Stream::Data, &mut || Ok(())).transpose()).collect();
    let Ok(unit) = Unit::text("fuzz", bytes) else { return };
    let mut program = Program::default();
    let source = program.add_source(Source::new(unit.name, unit.text));
    let text = &program.source(source).text;
    match Reader::read_all(source, text) {
        Err(problem) => render(&problem, &program),
        // Only a source may start with `#!` or `#lang`.
        Ok(_) if text.starts_with("#!") || text.contains("#lang") => {}
        Ok(data) => assert_eq!(
            streamed.unwrap(),
            data.iter().map(|datum| datum.to_data()).collect::<Vec<_>>()
        ),
    }
}

fn load(bytes: &[u8]) -> Option<(Program, Loaded)> {
    thread_local!(static WITH_PRELUDE: Loader = Loader::default());
    let mut loader = WITH_PRELUDE.with(Loader::clone);
    loader.may_include = false;
    let loaded = Unit::text("fuzz", bytes).and_then(|unit| loader.load(vec![unit]));
    let loaded = loaded.inspect_err(|problem| render(problem, &loader.program)).ok()?;
    loaded.warnings.iter().take(3).for_each(|warning| render(warning, &loader.program));
    Some((loader.program, loaded))
}

fn run((program, loaded): &(Program, Loaded)) -> (&'static str, String, u64) {
    let extent = Extent { take: Some(20), items: Some(100), inner: Some(20) };
    let job = Job { program, actions: &loaded.actions, extent, limits: LIMITS };
    let run = job.record(Strategy::Lazy, Unobserved, &mut Nowhere).0;
    if let Some(failure) = &run.failure {
        assert!(Diagnostic::failure(failure, program).render(false).starts_with("error"));
    }
    (run.outcome(), run.output, run.counts.steps())
}

/// A program is loaded or refused with a message, and its expansion runs just as it does.
pub fn expander(bytes: &[u8]) {
    let Some(original) = load(bytes) else { return };
    let (text, depth) = unparse(&original.0, &original.1.actions);
    if depth <= MAX_NESTING {
        let core =
            load(text.as_bytes()).unwrap_or_else(|| panic!("the expansion does not load:\n{text}"));
        assert_eq!(run(&original), run(&core), "{text}");
    }
}

#[test]
fn past_findings_stay_mended() {
    let findings =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/fuzz")).unwrap();
    for finding in findings {
        let bytes = std::fs::read(finding.unwrap().path()).unwrap();
        reader(&bytes);
        expander(&bytes);
    }
}
