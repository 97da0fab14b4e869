//! The command line: one file for each command, and a few for what they share.

mod check;
mod compare;
mod console;
mod derive;
mod exit;
mod expand;
mod interrupt;
mod options;
mod output;
mod profile;
mod repl;
mod run;
mod sweep;
mod systems;
mod trace;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

/// A lazy LISP on the cell machine of Henderson and Morris's "A Lazy Evaluator".
///
/// `hyperpure FILE [ARG...]` is short for `run`, and a bare `hyperpure` starts the REPL.
#[derive(Parser)]
#[command(name = "hyperpure", version, after_help = EXAMPLES)]
enum Command {
    /// Print the program's answers
    Run(run::Run),
    /// Run under lazy, eager and call-by-name, and set the step counts side by side
    Compare(compare::Compare),
    /// Show where the steps and the cells go
    Profile(profile::Profile),
    /// Print the program in the core language
    Expand(expand::Expand),
    /// Show each step, as text, as JSON, as a page to step through or as a graph
    Trace(trace::Trace),
    /// Show the derivation under another paper's semantics
    Derive(derive::Derive),
    /// Load programs without running them; a warning makes it fail
    Check(check::Check),
    /// Enter definitions and expressions one at a time
    Repl(repl::Repl),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

const EXAMPLES: &str = "Examples:
  hyperpure run -e '(filter odd? (from 1))' --take 5
  hyperpure compare -e '(car (list 1 (sum (range 0 100))))'
  hyperpure trace -e '(car (map sqrt (list 4 9)))'";

pub fn main() -> ExitCode {
    interrupt::listen();
    exit::code(parse(std::env::args_os().collect()).and_then(execute))
}

fn parse(mut words: Vec<OsString>) -> anyhow::Result<Command> {
    if words.len() == 1 {
        words.push(if std::io::stdin().is_terminal() { "repl" } else { "-" }.into());
    }
    let first = words.get(1).map(|word| word.to_string_lossy()).unwrap_or_default();
    if Command::has_subcommand(&first)
        || ["help", "-h", "--help", "-V", "--version"].contains(&&*first)
    {
        return Ok(Command::try_parse_from(words).unwrap_or_else(|error| with_tip(error).exit()));
    }
    if !std::path::Path::new(&*first).exists() {
        let commands = Command::command();
        let names = commands.get_subcommands().map(|command| command.get_name());
        if let Some(meant) = crate::syntax::hints::nearest(&first, names) {
            anyhow::bail!("{first} is neither a command nor a file: did you mean {meant}?");
        }
    }
    Ok(Command::Run(run::Script::parse_from(words).into()))
}

fn with_tip(mut error: clap::Error) -> clap::Error {
    let is_word = |given: &ContextValue| !given.to_string().starts_with('-');
    if error.kind() == ErrorKind::UnknownArgument
        && error.get(ContextKind::InvalidArg).is_some_and(is_word)
    {
        let tip = "a program is one FILE, and a script's own arguments follow --";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn execute(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Run(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Profile(command) => command.execute(),
        Command::Expand(command) => command.execute(),
        Command::Repl(command) => command.execute(),
        Command::Trace(command) => command.execute(),
        Command::Derive(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "hyperpure", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}
