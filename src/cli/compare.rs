//! `hyperpure compare`

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use super::console::Console;
use super::exit::failed;
use super::options::{Bounds, ProgramOptions};
use super::output::Destination;
use super::sweep::Series;
use crate::engine::FailureKind;
use crate::input::Input;
use crate::machine::{Observer, Strategy, Unobserved};
use crate::report::comparison::Comparison;
use crate::report::job::{Job, Run};

pub const DEFAULT_MAX_STEPS: Option<u64> = Some(10_000_000);

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    program: ProgramOptions,
    #[command(flatten)]
    bounds: Bounds,
    /// Compare at each value of a definition, as in n=1..20 or n=10,100,1000
    #[arg(long, value_name = "NAME=VALUES", value_parser = Series::parse)]
    sweep: Option<Series>,
    /// Compare the cell machine with the other papers' systems, in place of the strategies
    #[arg(long, conflicts_with = "sweep")]
    systems: bool,
    /// How to set out the result [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
    /// A plot, for --sweep
    Svg,
    /// A page with the table, and a stepper for each strategy
    Html,
}

/// Records one run. Any outcome is a result, except Ctrl-C.
pub fn record<O: Observer>(
    job: Job,
    strategy: Strategy,
    observer: O,
    input: Input,
) -> Result<(Run, O)> {
    let (run, observer) = job.record(strategy, observer, &mut Console::silent(input));
    match &run.failure {
        Some(failure) if failure.kind == FailureKind::Interrupted => {
            Err(failed(failure, job.program))
        }
        _ => Ok((run, observer)),
    }
}

pub fn compare(job: Job, input: impl Fn() -> Input) -> Result<Comparison> {
    let runs =
        Strategy::ALL.iter().map(|&strategy| Ok(record(job, strategy, Unobserved, input())?.0));
    runs.collect::<Result<_>>().map(Comparison)
}

impl Compare {
    pub fn execute(self) -> Result<()> {
        let format = self.destination.format(self.format)?;
        if let Some(series) = &self.sweep {
            return series.compare(&self.program, &self.bounds, format, &self.destination);
        }
        let ready = self.program.load()?;
        ready.need_expression()?;
        let job = ready.job(&self.bounds, DEFAULT_MAX_STEPS);
        if self.systems {
            let text = super::systems::compare(job, self.program.input(job.limits), format)?;
            return self.destination.write(job.program, &text);
        }
        let input = self.program.inputs(job.limits);
        let comparison = compare(job, &input)?;
        let text = match format {
            Format::Text => comparison.text(),
            Format::Markdown => comparison.markdown(),
            Format::Csv => comparison.csv(),
            Format::Json => format!("{}\n", comparison.json()),
            Format::Html => super::trace::comparison_page(job, &comparison, input)?,
            Format::Svg => bail!("a plot needs --sweep, such as --sweep n=1..10"),
        };
        self.destination.write(job.program, &text)
    }
}
