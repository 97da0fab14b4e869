//! `make bench`: times both engines beside GHC and Lazy Racket, and checks every answer.
//!
//! Each program is a LISP file that ends in `; => answer`, with a Haskell file of the same name.
//! Whole processes are measured, so start-up and our compile time count.

mod report;
mod runner;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use report::Row;
use runner::{Measurement, Runner};

/// A program is not run again once its runs have taken this long.
const ENOUGH: Duration = Duration::from_secs(5);

/// Time hyperpure beside its peers
#[derive(Parser)]
struct Options {
    /// The programs to run [default: all]
    programs: Vec<String>,
    /// The runners. Ratios are to the first
    #[arg(long, value_delimiter = ',', default_values = ["ghc", "native", "cells", "runghc", "racket"])]
    runners: Vec<Runner>,
    /// The most runs of each program, of which the fastest counts
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Program {
    name: String,
    text: String,
    answer: String,
}

impl Program {
    fn read(name: String) -> Result<Self> {
        let path = Self::folder().join(format!("{name}.lisp"));
        let file = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        let (text, answer) = file.rsplit_once("; =>").context("a program ends in `; => answer`")?;
        Ok(Self { name, text: text.into(), answer: answer.trim().into() })
    }

    fn folder() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs")
    }

    fn path(&self, extension: &str) -> PathBuf {
        Self::folder().join(&self.name).with_extension(extension)
    }

    fn all_names() -> Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in Self::folder().read_dir()? {
            let file = entry?.file_name();
            names.extend(file.to_string_lossy().strip_suffix(".lisp").map(String::from));
        }
        names.sort();
        Ok(names)
    }
}

fn fastest(runner: Runner, program: &Program, runs: u32) -> Result<Measurement> {
    let mut command = runner.prepare(program)?;
    let mut measured: Vec<Measurement> = Vec::new();
    while measured.len() < runs as usize
        && measured.iter().map(|run| run.time).sum::<Duration>() < ENOUGH
    {
        let (output, measurement) = runner::measure(&mut command)?;
        ensure!(output.trim() == program.answer, "printed {output:?}, not {}", program.answer);
        measured.push(measurement);
    }
    measured.into_iter().min_by_key(|run| run.time).context("there was no run")
}

fn main() -> Result<()> {
    let mut options = Options::parse();
    options.runners.retain(|runner| {
        let version = runner.version();
        let name = runner.to_possible_value().expect("no runner is hidden");
        println!("{:8}{}", name.get_name(), version.as_deref().unwrap_or("missing, so left out"));
        version.is_some()
    });
    ensure!(!options.runners.is_empty(), "none of the runners is installed");
    let names = if options.programs.is_empty() { Program::all_names()? } else { options.programs };
    let mut rows = Vec::new();
    for name in names {
        let program = Program::read(name)?;
        eprintln!("running {}", program.name);
        let measurements = options.runners.iter().map(|&runner| {
            fastest(runner, &program, options.runs)
                .with_context(|| format!("{} on {}", program.name, runner.title()))
        });
        rows.push(Row { measurements: measurements.collect::<Result<_>>()?, name: program.name });
    }
    report::print(&options.runners, rows);
    Ok(())
}
