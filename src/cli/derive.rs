//! `hyperpure derive`

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use super::console::Console;
use super::exit::{failed, refused};
use super::options::{Bounds, ProgramOptions};
use super::output::{Destination, columns};
use crate::engine::{Failure, Host};
use crate::report::derivation::{closing, json, latex, opening, text};
use crate::semantics::{Derivation, Line, Options, Page, Reach, System, Task};

const DEFAULT_MAX_STEPS: Option<u64> = Some(1000);
const USUAL_WIDTH: usize = 100;
const LEAST_WIDTH: usize = 60;
const MOST_WIDTH: usize = 1000;

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    program: ProgramOptions,
    /// Whose rules to follow
    #[arg(long, value_enum, ignore_case = true, default_value = "launchbury")]
    system: System,
    #[command(flatten)]
    bounds: Bounds,
    /// Use the system's rule for collecting garbage
    #[arg(long)]
    gc: bool,
    /// Show Launchbury's renaming and normalisation of each expression first
    #[arg(long, alias = "normalize")]
    normalise: bool,
    /// Show the steps that each of Launchbury's judgements took
    #[arg(long)]
    cost: bool,
    /// Write out heaps and terms that would be abbreviated
    #[arg(long)]
    full: bool,
    /// How to set out the derivation [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    #[value(alias = "tex")]
    Latex,
}

impl ValueEnum for System {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.title()))
    }
}

impl Derive {
    pub fn execute(self) -> Result<()> {
        let format = self.destination.format(self.format)?;
        self.check(format)?;
        let ready = self.program.load()?;
        ready.need_expression()?;
        let job = ready.job(&self.bounds, DEFAULT_MAX_STEPS);
        let options = Options {
            limits: job.limits,
            reach: self.bounds.take.map_or(Reach::Glimpse, Reach::Take),
            collects: self.gc,
            shows_normalisation: self.normalise,
            shows_costs: self.cost,
            keeps_order: format == Format::Json && self.system.is_small_step(),
        };
        let task = Task::new(self.system, job.program, job.actions, options)
            .map_err(|problem| refused(&problem, job.program))?;
        let (output, input) = (self.destination.open(job.program)?, self.program.input(job.limits));
        let failure = if format == Format::Json {
            let derivation = task.derive(&mut Console::silent(input), None);
            json::write(&derivation, output).context("cannot write the output")?;
            derivation.failure
        } else {
            let shown = self.show(&task, format, &mut Console::new(output, input));
            shown.map_or_else(Some, |derivation| derivation.failure)
        };
        failure.map_or(Ok(()), |failure| Err(failed(&failure, job.program)))
    }

    /// Refuses the flags that the system or the format has no use for.
    fn check(&self, format: Format) -> Result<()> {
        let needs = |is_given: bool, flag: &str, has: fn(System) -> bool| {
            let able = System::ALL.into_iter().filter(|&system| has(system)).map(System::name);
            ensure!(
                !is_given || has(self.system),
                "{flag} has no meaning for {}: it is for {}",
                self.system.name(),
                able.collect::<Vec<_>>().join(", ")
            );
            Ok(())
        };
        needs(self.gc, "--gc", System::has_collection)?;
        needs(self.bounds.take.is_some(), "--take", System::has_lists)?;
        needs(self.normalise, "--normalise", System::is_natural_semantics)?;
        needs(self.cost, "--cost", System::is_natural_semantics)?;
        ensure!(
            format != Format::Json || !(self.normalise || self.cost || self.full),
            "--normalise, --cost and --full change the lines of a derivation, which JSON does not hold"
        );
        ensure!(self.program.arguments.is_empty(), "no system has input, so none takes arguments");
        Ok(())
    }

    fn show(
        &self,
        task: &Task,
        format: Format,
        console: &mut Console,
    ) -> Result<Derivation, Failure> {
        let columns = columns(self.destination.is_terminal()).unwrap_or(USUAL_WIDTH);
        let (render, width, [first, last]): (fn(&Line, usize) -> String, _, _) = match format {
            Format::Latex => (latex::line, latex::WIDTH, [latex::PREAMBLE, latex::ENDING]),
            _ => (text::line, columns.clamp(LEAST_WIDTH, MOST_WIDTH), ["", ""]),
        };
        let page = Page { render, width, is_full: self.full };
        let rendered = |lines: Vec<Line>| -> String {
            lines.iter().map(|line| render(line, page.width)).collect()
        };
        console.write(&format!("{first}{}", rendered(opening(task.system))))?;
        let derivation = task.derive(console, Some(&page));
        console.write(&format!("{}{last}", rendered(closing(&derivation))))?;
        console.finish()?;
        Ok(derivation)
    }
}
