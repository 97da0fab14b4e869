//! `hyperpure trace`

use std::io;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use super::compare::record;
use super::console::Console;
use super::exit::{failed, has_colour};
use super::options::{Bounds, ProgramOptions, StrategyOptions, count};
use super::output::Destination;
use crate::engine::{FailureKind, Host};
use crate::input::Input;
use crate::machine::Strategy;
use crate::report::comparison::Comparison;
use crate::report::job::Job;
use crate::report::page::{self, Frames, Tally};
use crate::report::trace::{CellsView, Dot, JsonLines, Renderer, Style, TermsView, Window, follow};

/// How many steps are shown when neither --to nor --max-steps says.
pub const DEFAULT_STEPS: u64 = 1_000;
const STEPS_OF_A_COMPARED_RUN: u64 = 10_000;
const DEFAULT_WIDTH: usize = 80;
const LEAST_WIDTH: usize = 40;

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    program: ProgramOptions,
    #[command(flatten)]
    strategy: StrategyOptions,
    #[command(flatten)]
    bounds: Bounds,
    /// What the text shows of each step [default: terms]
    #[arg(long, value_enum)]
    view: Option<View>,
    /// Start at step N, after running at full speed until then; 1,000 steps follow by default
    #[arg(long, value_name = "N", value_parser = count)]
    from: Option<u64>,
    /// Stop after step N
    #[arg(long, value_name = "N", value_parser = count)]
    to: Option<u64>,
    /// Step over the insides of the prelude's functions
    #[arg(long)]
    skip_prelude: bool,
    /// How to set out the trace [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum View {
    /// The expression as it would be written, with shared parts named
    Terms,
    /// Every rule, and the cells that it changed
    Cells,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    /// The view that --view names
    #[default]
    Text,
    /// One object a line
    #[value(alias = "jsonl")]
    Json,
    /// A page to step through, in one file
    #[value(alias = "htm")]
    Html,
    /// The cells after the last step, for Graphviz
    #[value(alias = "gv")]
    Dot,
}

/// The style for text on standard output, or for a file.
pub fn style(is_terminal: bool) -> Style {
    Style {
        width: super::output::columns(is_terminal).unwrap_or(DEFAULT_WIDTH).max(LEAST_WIDTH),
        colour: is_terminal && has_colour(&io::stdout()),
        skips_prelude: false,
    }
}

impl Trace {
    /// Refuses the flags that the format would ignore.
    fn window(&self, format: Format) -> Result<Window> {
        ensure!(
            self.view.is_none() || format == Format::Text,
            "--view is for the text format only"
        );
        ensure!(
            !self.skip_prelude || !matches!(format, Format::Json | Format::Dot),
            "--skip-prelude is for text and HTML: JSON has every step, and DOT has one"
        );
        ensure!(self.from != Some(0), "steps are counted from 1, so --from cannot be 0");
        if let Some((from, to)) = self.from.zip(self.to) {
            ensure!(from <= to, "--from {from} comes after --to {to}");
        }
        if format == Format::Dot {
            ensure!(self.from.is_none(), "DOT shows the cells at one step: choose it with --to");
            let last = self.to.into_iter().chain(self.bounds.max_steps).min();
            return Ok(Window { from: last.unwrap_or(1).max(1), to: self.to });
        }
        Ok(Window { from: self.from.unwrap_or(1), to: self.to })
    }

    pub fn execute(self) -> Result<()> {
        let format = self.destination.format(self.format)?;
        let window = self.window(format)?;
        let ready = self.program.load()?;
        ready.need_expression()?;
        let last = self.to.unwrap_or(self.from.unwrap_or(1).saturating_add(DEFAULT_STEPS - 1));
        let (job, strategy) = (ready.job(&self.bounds, Some(last)), self.strategy.strategy());
        let style =
            Style { skips_prelude: self.skip_prelude, ..style(self.destination.is_terminal()) };
        let output = self.destination.open(job.program)?;
        let mut console = Console::new(output, self.program.input(job.limits));
        let mut show =
            |renderer: &mut dyn Renderer| follow(job, strategy, window, renderer, &mut console);
        let followed = match (format, self.view) {
            (Format::Text, Some(View::Cells)) => show(&mut CellsView::new(job, style)),
            (Format::Text, _) => show(&mut TermsView::new(job, strategy, style)),
            (Format::Json, _) => show(&mut JsonLines::new(strategy)),
            (Format::Dot, _) => show(&mut Dot::default()),
            (Format::Html, _) => {
                let mut frames = Frames::new(job.program, strategy, self.skip_prelude);
                let followed = show(&mut frames);
                console.write(&page::stepper(job.program, &frames)).and(followed)
            }
        };
        followed.and(console.finish()).map_err(|failure| failed(&failure, job.program))
    }
}

/// The page of `compare -o FILE.html`.
pub fn comparison_page(
    job: Job,
    comparison: &Comparison,
    input: impl Fn() -> Input,
) -> Result<String> {
    let tally = |strategy| record(job, strategy, Tally::new(job.program), input()).map(|run| run.1);
    let frames = |strategy| {
        let mut frames = Frames::new(job.program, strategy, false);
        let window = Window { from: 1, to: Some(STEPS_OF_A_COMPARED_RUN) };
        match follow(job, strategy, window, &mut frames, &mut Console::silent(input())) {
            Err(failure) if failure.kind == FailureKind::Interrupted => {
                Err(failed(&failure, job.program))
            }
            _ => Ok(frames),
        }
    };
    let runs = Strategy::ALL.into_iter().map(frames).collect::<Result<Vec<_>>>()?;
    Ok(page::comparison(
        job.program,
        comparison,
        &runs,
        &[tally(Strategy::Lazy)?, tally(Strategy::Eager)?],
    ))
}
