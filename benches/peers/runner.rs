//! The systems that are compared: how each gets a program ready, and how a run is measured.

use std::io::read_to_string;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use wait4::Wait4;

use crate::Program;

const HYPERPURE: &str = env!("CARGO_BIN_EXE_hyperpure");

#[derive(Clone, Copy, ValueEnum)]
pub enum Runner {
    Ghc,
    Native,
    Cells,
    Runghc,
    Racket,
}

pub struct Measurement {
    pub time: Duration,
    pub peak_bytes: u64,
}

impl Runner {
    pub fn title(self) -> &'static str {
        match self {
            Self::Ghc => "ghc -O2",
            Self::Native => "native",
            Self::Cells => "cells",
            Self::Runghc => "runghc",
            Self::Racket => "Lazy Racket",
        }
    }

    /// `None` if the system is not there.
    pub fn version(self) -> Option<String> {
        let version = |binary| output(Command::new(binary).arg("--version")).ok();
        match self {
            Self::Ghc => version("ghc"),
            Self::Runghc => version("runghc"),
            Self::Racket => version("racket"),
            Self::Cells => version(HYPERPURE),
            Self::Native => {
                output(Command::new(HYPERPURE).args(["--engine", "native", "-e", "0"])).ok()?;
                version(HYPERPURE)
            }
        }
    }

    /// Does what is not timed, and returns the command that is.
    pub fn prepare(self, program: &Program) -> Result<Command> {
        let (binary, arguments, file): (_, &[&str], _) = match self {
            Self::Ghc => return Ok(Command::new(compiled_haskell(program)?)),
            Self::Native => (HYPERPURE, &["--engine", "native"], program.path("lisp")),
            Self::Cells => (HYPERPURE, &[], program.path("lisp")),
            Self::Runghc => ("runghc", &[], program.path("hs")),
            Self::Racket => ("racket", &[], compiled_racket(program)?),
        };
        let mut command = Command::new(binary);
        command.args(arguments).arg(file);
        Ok(command)
    }
}

/// A folder under `target`, where the peers' builds are kept from one benchmark to the next.
fn cache(name: &str) -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// GHC itself decides whether the binary is out of date.
fn compiled_haskell(program: &Program) -> Result<PathBuf> {
    let folder = cache(&program.name)?;
    let binary = folder.join("haskell");
    let mut ghc = Command::new("ghc");
    ghc.args(["-O2", "-outputdir"]).arg(folder).arg("-o").arg(&binary).arg(program.path("hs"));
    output(&mut ghc).map(|_| binary)
}

/// The LISP text itself, with its last expression printed.
fn compiled_racket(program: &Program) -> Result<PathBuf> {
    let last = program.text.rfind("\n(").context("a program ends in an expression")?;
    let (definitions, expression) = program.text.split_at(last);
    let text = format!(
        "#lang lazy\n(require \"prelude.rkt\")\n{definitions}\n(displayln (! {expression}))"
    );
    let folder = cache(&program.name)?;
    let module = folder.join("main.rkt");
    std::fs::write(folder.join("prelude.rkt"), include_str!("prelude.rkt"))?;
    std::fs::write(&module, text)?;
    output(Command::new("raco").arg("make").arg(&module)).map(|_| module)
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().into())
}

/// What one run prints, and what it takes.
pub fn measure(command: &mut Command) -> Result<(String, Measurement)> {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let printed = read_to_string(child.stdout.take().context("the output is piped")?)?;
    let ended = child.wait4()?;
    let time = start.elapsed();
    ensure!(ended.status.success(), "{}", ended.status);
    Ok((printed, Measurement { time, peak_bytes: ended.rusage.maxrss }))
}
