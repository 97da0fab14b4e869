//! The REPL's commands, which start with a colon.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::Session;
use crate::atom::Symbol;
use crate::cli::compare::{DEFAULT_MAX_STEPS, compare};
use crate::cli::console::Console;
use crate::cli::exit::{Exit, failed};
use crate::cli::options::{EngineChoice, count, strategy_named};
use crate::cli::output::print;
use crate::cli::trace;
use crate::evaluator::Evaluator;
use crate::report::comparison::counts_table;
use crate::report::job::Job;
use crate::report::reference::reference;
use crate::report::trace::write_terms;
use crate::syntax::hints;
use crate::term::Action;

const SHOWN_WIDTH: usize = 400;

/// Each command's name, operand and purpose.
pub const COMMANDS: &[(&str, &str, &str)] = &[
    (":help", "", "list these commands"),
    (":load", "FILE", "load a file's definitions"),
    (":reload", "", "load the files again"),
    (":compare", "EXPR", "count the steps under each strategy"),
    (":trace", "EXPR", "show each step"),
    (":strategy", "[NAME]", "show or set the strategy: lazy, eager or name"),
    (":stats", "[on|off]", "show the counts of the last answer, or of every answer"),
    (":take", "N", "show N elements of a list"),
    (":doc", "NAME", "say what a name is for"),
    (":show", "NAME", "print a value as far as it has been evaluated"),
    (":quit", "", "leave, as Ctrl-D does"),
];

/// The command and its operand, if the entry is one. A command may be cut to its first letters.
pub fn split(entry: &str) -> Option<(&str, &str)> {
    let entry = Some(entry.trim()).filter(|entry| entry.starts_with(':'))?;
    let (word, operand) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
    let mut meant = COMMANDS
        .iter()
        .map(|command| command.0)
        .filter(|name| name.starts_with(&word.to_lowercase()));
    Some((meant.next().filter(|_| meant.next().is_none()).unwrap_or(word), operand.trim()))
}

impl Session {
    pub(super) fn command(&mut self, command: &str, operand: &str) -> Result<()> {
        let Some(&(_, wanted, _)) = COMMANDS.iter().find(|known| known.0 == command) else {
            bail!("there is no command {command}: :help lists them");
        };
        ensure!(
            wanted.starts_with('[') || wanted.is_empty() == operand.is_empty(),
            "write {}",
            format!("{command} {wanted}").trim()
        );
        ensure!(
            wanted != "NAME" || !operand.contains(['(', ' ']),
            "{command} takes a name, not an expression"
        );
        match command {
            ":help" => print(&help()),
            ":load" => self.add_file(operand.trim_matches('"').into()),
            ":reload" if self.options.files.is_empty() => {
                bail!("no file has been loaded: use :load FILE")
            }
            ":reload" => self.reload(),
            ":compare" => {
                let actions = self.expressions(operand)?;
                print(
                    &compare(self.job(&actions, DEFAULT_MAX_STEPS), || self.fresh_input())?.text(),
                )
            }
            ":trace" => self.trace(operand),
            ":strategy" => self.choose_strategy(operand),
            ":stats" => self.stats(operand),
            ":take" => {
                self.options.engine.bounds.take = Some(count(operand).map_err(anyhow::Error::msg)?);
                Ok(())
            }
            ":doc" => {
                let name = Symbol::new(operand);
                let found = reference(&name, &self.loader).ok_or_else(|| self.unknown(&name))?;
                print(&(format!("{}\n  {}", found.usage, found.doc).trim_end().to_string() + "\n"))
            }
            ":show" => {
                let name = Symbol::new(operand);
                let definition = self.loader.lookup(&name).ok_or_else(|| self.unknown(&name))?;
                print(
                    &(self.evaluator.engine().show(&self.loader.program, definition, SHOWN_WIDTH)
                        + "\n"),
                )
            }
            _ => Err(Exit::SUCCESS.into()),
        }
    }

    /// A file that fails to load is remembered too, for `:reload` once it is mended.
    fn add_file(&mut self, path: PathBuf) -> Result<()> {
        if path.is_file() {
            self.options.files.retain(|known| *known != path);
            self.options.files.push(path.clone());
        }
        self.load_files(&[path], &[])
    }

    fn expressions(&mut self, text: &str) -> Result<Vec<Action>> {
        let actions = self.read(text)?;
        ensure!(!actions.is_empty(), "this command needs an expression");
        Ok(actions)
    }

    /// A run on a new cell machine, so that the counts do not depend on what has been evaluated.
    fn job<'a>(&'a self, actions: &'a [Action], default_max_steps: Option<u64>) -> Job<'a> {
        let limits = self.options.engine.bounds.limits(default_max_steps);
        Job { program: &self.loader.program, actions, extent: self.extent(), limits }
    }

    fn trace(&mut self, operand: &str) -> Result<()> {
        let actions = self.expressions(operand)?;
        let (job, style) = (
            self.job(&actions, Some(trace::DEFAULT_STEPS)),
            trace::style(io::stdout().is_terminal()),
        );
        let mut console = Console::new(Box::new(io::stdout()), self.fresh_input());
        let traced = write_terms(job, self.strategy, style, &mut console);
        traced.and(console.finish()).map_err(|failure| failed(&failure, job.program))
    }

    fn choose_strategy(&mut self, name: &str) -> Result<()> {
        if !name.is_empty() {
            let strategy =
                strategy_named(name).context("the strategies are lazy, eager and name")?;
            if strategy != self.strategy {
                ensure!(
                    self.options.engine.engine == EngineChoice::Cells,
                    "the native engine is always lazy"
                );
                (self.strategy, self.evaluator, self.input) =
                    (strategy, Evaluator::cells(strategy, self.limits()), None);
            }
        }
        print(&format!("{}\n", self.strategy.name()))
    }

    fn stats(&mut self, operand: &str) -> Result<()> {
        let counts =
            self.evaluator.counts().context("the native engine counts no steps: use :compare")?;
        match operand {
            "" => return print(&counts_table(self.strategy, counts).text()),
            "on" | "off" => self.options.engine.stats = operand == "on",
            _ => bail!("write :stats, :stats on or :stats off"),
        }
        Ok(())
    }

    fn unknown(&self, name: &Symbol) -> anyhow::Error {
        if crate::syntax::builtin(name.as_str()).is_some() {
            return anyhow!("{name} is built in, and has no value to show");
        }
        let nearest = || {
            Some(format!("did you mean {}?", hints::nearest(name.as_str(), self.loader.names())?))
        };
        match hints::habit(name.as_str()).map(String::from).or_else(nearest) {
            Some(hint) => anyhow!("{name} is not defined: {hint}"),
            None => anyhow!("{name} is not defined"),
        }
    }
}

fn help() -> String {
    let line = |(name, operand, purpose): &(&str, &str, &str)| {
        format!("{:18}{purpose}\n", format!("{name} {operand}"))
    };
    "Enter a definition or an expression. Tab completes a name, and Ctrl-C stops an evaluation.\n"
        .to_string()
        + &COMMANDS.iter().map(line).collect::<String>()
}
