//! `hyperpure compare --sweep`

use anyhow::Result;

use super::compare::{DEFAULT_MAX_STEPS, Format, record};
use super::exit::refused;
use super::options::{Bounds, ProgramOptions, Ready, count, replacement, replacement_unit, warn};
use super::output::Destination;
use crate::machine::Strategy;
use crate::report::growth::{Census, Point, Sweep};
use crate::term::Program;

const MOST_VALUES: usize = 1000;

/// A definition's name and the values to give it.
#[derive(Clone)]
pub struct Series {
    name: String,
    values: Vec<i64>,
}

impl Series {
    pub fn parse(text: &str) -> Result<Self, String> {
        let usage = || "it should have the form n=1..20 or n=10,100,1000".to_string();
        let integer = |text: &str| {
            let (sign, digits) =
                text.trim().strip_prefix('-').map_or((1, text.trim()), |digits| (-1, digits));
            // `1,000` would otherwise be the two values 1 and 0.
            if digits.len() > 1 && digits.starts_with('0') {
                return Err("commas part the values: write a thousand as 1000".into());
            }
            count(digits)
                .ok()
                .and_then(|size| i64::try_from(size).ok())
                .map(|size| sign * size)
                .ok_or_else(usage)
        };
        let (name, list) = replacement(text).map_err(|_| usage())?;
        let mut values = Vec::new();
        for part in list.split(',') {
            let (low, high) = part.split_once("..").unwrap_or((part, part));
            let range = integer(low)?..=integer(high)?;
            if range.is_empty() {
                return Err(format!("the range {part} is empty"));
            }
            values.extend(range.take(MOST_VALUES + 1));
        }
        if values.len() > MOST_VALUES {
            return Err(format!(
                "a sweep has at most {MOST_VALUES} values: list some, as in n=10,100,1000"
            ));
        }
        Ok(Self { name, values })
    }

    pub fn compare(
        &self,
        program: &ProgramOptions,
        bounds: &Bounds,
        format: Format,
        destination: &Destination,
    ) -> Result<()> {
        let render: fn(&Sweep, &str) -> String = match format {
            Format::Text => {
                |sweep, _| format!("{}\n{}\n", sweep.table().text(), sweep.key().join("\n"))
            }
            Format::Markdown => {
                |sweep, _| format!("{}\n{}\n", sweep.table().markdown(), sweep.key().join(" "))
            }
            Format::Csv => |sweep, _| sweep.csv(),
            Format::Json => |sweep, _| format!("{}\n", sweep.json()),
            Format::Svg => Sweep::svg,
            Format::Html => anyhow::bail!(
                "a page shows one comparison: for --sweep, write a plot with -o FILE.svg"
            ),
        };
        let (units, input) = (program.units()?, program.inputs(bounds.limits(DEFAULT_MAX_STEPS)));
        let load = |value: i64| {
            let unit = replacement_unit(&self.name, &value.to_string())
                .map_err(|problem| refused(&problem, &Program::default()))?;
            Ready::load(units.iter().cloned().chain([unit]).collect())
        };
        let first = load(self.values[0])?;
        warn(&first.loaded.warnings, &first.program);
        first.need_expression()?;
        let mut sweep = Sweep { name: self.name.clone(), rows: Vec::new() };
        for &value in &self.values {
            let ready = load(value)?;
            let point = |&strategy| {
                let (run, census) = record(
                    ready.job(bounds, DEFAULT_MAX_STEPS),
                    strategy,
                    Census::default(),
                    input(),
                )?;
                Ok(Point {
                    failure: run.failure.map(|failure| failure.kind),
                    steps: run.counts.steps(),
                    peak_live_cells: census.peak,
                })
            };
            sweep.rows.push((value, Strategy::ALL.iter().map(point).collect::<Result<_>>()?));
        }
        destination.write(&first.program, &render(&sweep, &program.title()))
    }
}
