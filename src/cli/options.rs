//! The flags that several commands share, and loading the program that they name.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::exit::{refused, report, say};
use crate::atom::Symbol;
use crate::engine::{Extent, Limits};
use crate::input::{Input, Replay};
use crate::machine::Strategy;
use crate::report::diagnostic::Diagnostic;
use crate::report::job::Job;
use crate::report::text::{counted, excerpt};
use crate::syntax::{Loaded, Loader, Problem, Role, Unit, read_source};
use crate::term::Program;

#[derive(Args)]
pub struct ProgramOptions {
    /// The program, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "expression")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub text: TextOptions,
    /// The script's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<String>,
}

#[derive(Args)]
pub struct TextOptions {
    /// The program's text; with a FILE, the expressions to run in place of the file's
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub expression: Vec<String>,
    /// Replace a definition (repeatable)
    #[arg(long, value_name = "NAME=EXPR", value_parser = replacement)]
    pub set: Vec<(String, String)>,
}

/// A name may hold `=` itself, as in `string=?`, but does not start with one.
pub fn replacement(text: &str) -> Result<(String, String), String> {
    let at = text
        .match_indices('=')
        .map(|(at, _)| at)
        .find(|&at| at > 0 && !text[at + 1..].starts_with(['?', '=']));
    let at = at.ok_or("it should have the form NAME=EXPR, such as n=10")?;
    Ok((text[..at].trim().into(), text[at + 1..].into()))
}

pub fn replacement_unit(name: &str, expression: &str) -> Result<Unit, Problem> {
    let role = Role::Replacement(Symbol::new(name));
    Ok(Unit { role, ..Unit::text(&format!("--set {name}"), expression)? })
}

pub fn file_unit(path: &Path) -> Result<Unit, Problem> {
    if path.as_os_str() != "-" {
        return Unit::file(path);
    }
    let name = "<stdin>".to_string();
    Ok(Unit { text: read_source(&name, Ok(io::stdin()))?, name, path: None, role: Role::Program })
}

/// A program that is ready to run.
pub struct Ready {
    pub program: Program,
    pub loaded: Loaded,
}

impl Ready {
    /// Loads the units and reports any error, but not yet the warnings.
    pub fn load(units: Vec<Unit>) -> Result<Self> {
        let mut loader = Loader::default();
        let loaded = loader.load(units).map_err(|problem| refused(&problem, &loader.program))?;
        Ok(Self { program: loader.program, loaded })
    }

    pub fn job(&self, bounds: &Bounds, default_max_steps: Option<u64>) -> Job<'_> {
        let extent = Extent { take: bounds.take, ..Extent::default() };
        Job {
            program: &self.program,
            actions: &self.loaded.actions,
            extent,
            limits: bounds.limits(default_max_steps),
        }
    }

    /// For the commands that would have nothing to show otherwise.
    pub fn need_expression(&self) -> Result<()> {
        ensure!(
            !self.loaded.actions.is_empty(),
            "the program has no expression to evaluate: give one with -e"
        );
        Ok(())
    }
}

pub fn warn(warnings: &[Problem], program: &Program) {
    const MOST_SHOWN: usize = 20;
    for warning in warnings.iter().take(MOST_SHOWN) {
        report(&Diagnostic::warning(warning, program));
    }
    if warnings.len() > MOST_SHOWN {
        say(format!("and {}", counted((warnings.len() - MOST_SHOWN) as u64, "more warning")));
    }
}

impl ProgramOptions {
    pub fn units(&self) -> Result<Vec<Unit>> {
        let TextOptions { expression, set } = &self.text;
        let role = if expression.is_empty() { Role::Program } else { Role::Definitions };
        let file = self.file.iter().map(|path| Ok(Unit { role: role.clone(), ..file_unit(path)? }));
        let texts = expression.iter().map(|text| Unit::text("-e", text));
        let replacements = set.iter().map(|(name, value)| replacement_unit(name, value));
        let units = file.chain(texts).chain(replacements).collect::<Result<_, _>>();
        units.map_err(|problem| refused(&problem, &Program::default()))
    }

    pub fn load(&self) -> Result<Ready> {
        let ready = Ready::load(self.units()?)?;
        warn(&ready.loaded.warnings, &ready.program);
        Ok(ready)
    }

    /// What to call the program in a heading.
    pub fn title(&self) -> String {
        let file = self.file.as_ref().and_then(|file| file.file_name());
        file.map_or_else(
            || excerpt(&self.text.expression.join(" "), 40),
            |name| name.to_string_lossy().into(),
        )
    }

    /// The input for a single run.
    pub fn input(&self, limits: Limits) -> Input {
        Input::new(&self.arguments, Ok(Box::new(io::stdin())), limits)
    }

    /// Makes the input for each of several runs: the same every time.
    pub fn inputs(&self, limits: Limits) -> impl Fn() -> Input {
        let replay = Replay::new(Box::new(io::stdin()), limits.max_memory / 2);
        move || Input::new(&self.arguments, Ok(Box::new(replay.clone())), limits)
    }
}

#[derive(Args)]
pub struct Bounds {
    /// Print at most N elements of an answer's outermost list
    #[arg(long, value_name = "N", value_parser = count)]
    pub take: Option<u64>,
    /// Stop after N steps [default: none; 10,000,000 for compare; 1,000 for trace and derive]
    #[arg(long, value_name = "N", value_parser = count)]
    pub max_steps: Option<u64>,
    /// Stop when cells, stack and numbers need more than this, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = size, default_value = "2G")]
    pub max_memory: usize,
}

impl Bounds {
    pub fn limits(&self, default_max_steps: Option<u64>) -> Limits {
        Limits { max_steps: self.max_steps.or(default_max_steps), max_memory: self.max_memory }
    }
}

/// A whole number, whose thousands may be grouped as our reports group them.
pub fn count(text: &str) -> Result<u64, String> {
    let grouped = text.split([',', '_']).skip(1).all(|group| group.len() == 3);
    let digits = if grouped { text.replace([',', '_'], "") } else { text.into() };
    digits.parse().map_err(|_| "it should be a whole number, such as 1000".into())
}

fn size(text: &str) -> Result<usize, String> {
    let upper = text.trim().to_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("it should be a size, such as 500M or 4G".into()),
    }
}

#[derive(Args)]
pub struct StrategyOptions {
    /// The order of evaluation [default: lazy]
    #[arg(long, value_parser = strategies(), ignore_case = true)]
    strategy: Option<Strategy>,
    /// Short for --strategy eager
    #[arg(long, conflicts_with = "strategy")]
    eager: bool,
}

pub fn strategy_named(name: &str) -> Option<Strategy> {
    Strategy::ALL.into_iter().find(|strategy| strategy.name().eq_ignore_ascii_case(name))
}

fn strategies() -> impl TypedValueParser<Value = Strategy> {
    PossibleValuesParser::new(Strategy::ALL.map(Strategy::name))
        .map(|name| strategy_named(&name).unwrap_or_default())
}

impl StrategyOptions {
    pub fn strategy(&self) -> Strategy {
        if self.eager { Strategy::Eager } else { self.strategy.unwrap_or_default() }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum EngineChoice {
    /// The paper's machine, which counts steps
    Cells,
    /// Compiles to machine code: lazy only, and no counts
    Native,
}

/// What `run` and `repl` evaluate with.
#[derive(Args)]
pub struct EngineOptions {
    #[command(flatten)]
    pub strategy: StrategyOptions,
    /// What runs the program
    #[arg(long, value_enum, default_value = "cells")]
    pub engine: EngineChoice,
    #[command(flatten)]
    pub bounds: Bounds,
    /// Print the step counts on standard error afterwards
    #[arg(long)]
    pub stats: bool,
}

impl EngineOptions {
    /// Refuses the flags that only the cell machine can honour.
    pub fn check(&self) -> Result<()> {
        let strategy = self.strategy.strategy();
        let flag = match self.engine {
            EngineChoice::Native if self.stats => "--stats".into(),
            EngineChoice::Native if self.bounds.max_steps.is_some() => "--max-steps".into(),
            EngineChoice::Native if strategy != Strategy::Lazy => {
                format!("--strategy {}", strategy.name())
            }
            _ => return Ok(()),
        };
        bail!("{flag} needs the cell machine: --engine native is always lazy and counts no steps")
    }
}
