//! `hyperpure run`, and its short form `hyperpure FILE [ARG...]`.

use anyhow::Result;
use clap::{Args, Parser};

use super::console::Console;
use super::exit::{failed, say};
use super::options::{EngineChoice, EngineOptions, ProgramOptions, TextOptions, warn};
use super::output::Destination;
use crate::evaluator::Evaluator;
use crate::report::comparison::counts_table;
use crate::syntax::Problem;
use crate::term::{Program, Stream, Term};

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    program: ProgramOptions,
    #[command(flatten)]
    engine: EngineOptions,
    #[command(flatten)]
    destination: Destination,
}

/// Print the program's answers. Everything after FILE is the script's.
#[derive(Parser)]
#[command(name = "hyperpure")]
pub struct Script {
    #[command(flatten)]
    text: TextOptions,
    #[command(flatten)]
    engine: EngineOptions,
    /// The program, and then its arguments
    #[arg(value_name = "FILE", trailing_var_arg = true, required_unless_present = "expression")]
    words: Vec<String>,
}

impl From<Script> for Run {
    fn from(script: Script) -> Self {
        let mut words = script.words.into_iter();
        let file = words.next().map(Into::into);
        let program = ProgramOptions { file, text: script.text, arguments: words.collect() };
        Self { program, engine: script.engine, destination: Destination::default() }
    }
}

impl EngineOptions {
    pub fn evaluator(&self) -> Result<Evaluator> {
        self.check()?;
        let limits = self.bounds.limits(None);
        match self.engine {
            EngineChoice::Cells => Ok(Evaluator::cells(self.strategy.strategy(), limits)),
            EngineChoice::Native => Evaluator::native(limits).map_err(anyhow::Error::msg),
        }
    }
}

/// `hyperpure FILE --take 3` gives the flag to the script, which is easy to do by mistake.
fn warn_of_unread_flag(arguments: &[String], program: &Program) {
    let Some(flag) = arguments.iter().find(|argument| argument.starts_with("--")) else { return };
    let reads = |term: &Term| matches!(term, Term::Defined(name) if matches!(program[program[*name].body], Term::Input(Stream::Arguments)));
    if !program.terms.iter().any(reads) {
        let problem = Problem::new(format!(
            "{flag} is passed to the program, which never reads its arguments"
        ));
        warn(
            &[problem.with_hint(
                "if the flag is meant for hyperpure, write hyperpure run FILE and then the flag",
            )],
            program,
        );
    }
}

impl Run {
    pub fn execute(self) -> Result<()> {
        let mut evaluator = self.engine.evaluator()?;
        let ready = self.program.load()?;
        warn_of_unread_flag(&self.program.arguments, &ready.program);
        let job = ready.job(&self.engine.bounds, None);
        let mut console =
            Console::new(self.destination.open(job.program)?, self.program.input(job.limits));
        let printed = job.print(evaluator.engine(), &mut console);
        let ended = printed.and(console.finish()).map_err(|failure| failed(&failure, job.program));
        if let Some(counts) = evaluator.counts().filter(|_| self.engine.stats) {
            say(counts_table(self.engine.strategy.strategy(), counts).text().trim_end());
        }
        // The process is about to end, which frees the memory sooner than dropping it would.
        std::mem::forget((evaluator, ready));
        ended
    }
}
