//! `hyperpure repl`

mod commands;
mod editor;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::console::Console;
use super::exit::{Exit, failed, refused, say, tell};
use super::interrupt;
use super::options::{EngineOptions, replacement, replacement_unit, warn};
use crate::engine::{Extent, FailureKind, Limits, Printer};
use crate::evaluator::Evaluator;
use crate::input::Input;
use crate::machine::Strategy;
use crate::report::comparison::counts_table;
use crate::report::text::counted;
use crate::syntax::{Loaded, Loader, Problem, Role, Unit};
use crate::term::Action;
use editor::Entries;

/// How many elements of a list are shown, unless the user asks for another number.
const USUAL_TAKE: u64 = 30;

#[derive(Args)]
pub struct Repl {
    /// Programs whose definitions are loaded first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Replace a definition of the files (repeatable)
    #[arg(long, value_name = "NAME=EXPR", value_parser = replacement)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    engine: EngineOptions,
    /// What the definitions see as `arguments`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

struct Session {
    options: Repl,
    loader: Loader,
    evaluator: Evaluator,
    input: Option<Input>,
    strategy: Strategy,
    entries: usize,
}

impl Repl {
    pub fn execute(self) -> Result<()> {
        let (evaluator, strategy) = (self.engine.evaluator()?, self.engine.strategy.strategy());
        let mut session = Session {
            options: self,
            loader: Loader::default(),
            evaluator,
            input: None,
            strategy,
            entries: 0,
        };
        let is_interactive = io::stdin().is_terminal();
        if is_interactive {
            interrupt::be_patient();
            say(concat!(
                "hyperpure ",
                env!("CARGO_PKG_VERSION"),
                ". Enter :help for the commands, and Ctrl-D to leave."
            ));
        }
        if !session.options.files.is_empty() || !session.options.set.is_empty() {
            // At a terminal the user can mend the file and then :reload.
            session
                .reload()
                .or_else(|error| if is_interactive { go_on(error) } else { Err(error) })?;
        }
        let mut entries = Entries::new(is_interactive, session.limits())?;
        while let Some(entry) = entries.next(&session.loader)? {
            // A Ctrl-C that came too late for the last entry is not meant for this one.
            interrupt::was_pressed();
            match editor::pieces(&entry).into_iter().try_for_each(|piece| session.enter(piece)) {
                Err(error)
                    if !is_interactive && error.downcast_ref() == Some(&Exit::INTERRUPTED) =>
                {
                    return Err(error);
                }
                entered => entered.or_else(go_on)?,
            }
        }
        Ok(())
    }
}

/// Tells the user of an error, and ends the session only if it is one that means success.
fn go_on(error: anyhow::Error) -> Result<()> {
    if tell(error) == Exit::SUCCESS { Err(Exit::SUCCESS.into()) } else { Ok(()) }
}

impl Session {
    fn enter(&mut self, entry: &str) -> Result<()> {
        if let Some((command, operand)) = commands::split(entry) {
            return self.command(command, operand);
        }
        self.read(entry)?.into_iter().try_for_each(|action| self.print(action))
    }

    /// Loads what was typed, and returns its expressions.
    fn read(&mut self, text: &str) -> Result<Vec<Action>> {
        self.entries += 1;
        let unit = Unit::text(&format!("<entry {}>", self.entries), text);
        Ok(self.load(unit.map(|unit| vec![unit]))?.actions)
    }

    fn load(&mut self, units: Result<Vec<Unit>, Problem>) -> Result<Loaded> {
        let loaded = units.and_then(|units| self.loader.load(units));
        let loaded = loaded.map_err(|problem| refused(&problem, &self.loader.program))?;
        warn(&loaded.warnings, &self.loader.program);
        Ok(loaded)
    }

    fn load_files(&mut self, files: &[impl AsRef<Path>], set: &[(String, String)]) -> Result<()> {
        let files = files
            .iter()
            .map(|path| Ok(Unit { role: Role::Definitions, ..Unit::file(path.as_ref())? }));
        let replacements = set.iter().map(|(name, value)| replacement_unit(name, value));
        let loaded = self.load(files.chain(replacements).collect())?;
        say(format!("loaded {}", counted(loaded.defined.len() as u64, "definition")));
        Ok(())
    }

    fn reload(&mut self) -> Result<()> {
        self.load_files(&self.options.files.clone(), &self.options.set.clone())
    }

    fn print(&mut self, action: Action) -> Result<()> {
        let input = self.input.take().unwrap_or_else(|| self.fresh_input());
        let mut console = Console::new(Box::new(io::stdout()), input);
        let (extent, limits, program) = (self.extent(), self.limits(), &self.loader.program);
        self.evaluator.reset_counts();
        let printed = Printer::new(self.evaluator.engine(), program, &mut console, extent, limits)
            .print(action);
        let printed = printed.and(console.finish());
        self.input = Some(console.input);
        if let Some(counts) = self.evaluator.counts().filter(|_| self.options.engine.stats) {
            say(counts_table(self.strategy, counts).text().trim_end());
        }
        printed.map_err(|failure| {
            if failure.kind == FailureKind::Interrupted && io::stdin().is_terminal() {
                // The terminal has echoed ^C.
                say("");
            }
            failed(&failure, program)
        })
    }

    fn fresh_input(&self) -> Input {
        Input::new(
            &self.options.arguments,
            Err("the REPL is reading standard input itself"),
            self.limits(),
        )
    }

    fn limits(&self) -> Limits {
        self.options.engine.bounds.limits(None)
    }

    /// Cuts an answer short however it is infinite: along a list, or in lists within lists.
    fn extent(&self) -> Extent {
        let take = self.options.engine.bounds.take.unwrap_or(USUAL_TAKE);
        let inner = take.max(USUAL_TAKE);
        Extent { take: Some(take), inner: Some(inner), items: Some(inner.saturating_mul(10)) }
    }
}
