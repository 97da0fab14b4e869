//! `hyperpure profile`

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::console::Console;
use super::exit::failed;
use super::options::{Bounds, ProgramOptions, StrategyOptions};
use super::output::Destination;
use crate::machine::Machine;
use crate::report::growth::Profiler;
use crate::report::job::Run;

#[derive(Args)]
pub struct Profile {
    #[command(flatten)]
    program: ProgramOptions,
    #[command(flatten)]
    strategy: StrategyOptions,
    #[command(flatten)]
    bounds: Bounds,
    /// How to set out the result [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
    /// Live cells over time, stacked by the definition that made them
    Svg,
}

impl Profile {
    /// A run that fails or is interrupted still has its profile, up to there.
    pub fn execute(self) -> Result<()> {
        let format = self.destination.format(self.format)?;
        let ready = self.program.load()?;
        ready.need_expression()?;
        let (job, strategy) = (ready.job(&self.bounds, None), self.strategy.strategy());
        let mut machine = Machine::observed(strategy, job.limits, Profiler::new(job.program));
        let failure =
            job.print(&mut machine, &mut Console::silent(self.program.input(job.limits))).err();
        let run = Run { strategy, failure, output: String::new(), counts: machine.counts() };
        let profile = machine.observer.finish(run);
        let text = match format {
            Format::Text => profile.table().text(),
            Format::Markdown => profile.table().markdown(),
            Format::Csv => profile.table().csv(),
            Format::Json => format!("{}\n", profile.json()),
            Format::Svg => profile.svg(&self.program.title()),
        };
        self.destination.write(job.program, &text)?;
        profile.run.failure.map_or(Ok(()), |failure| Err(failed(&failure, job.program)))
    }
}
