//! A program's cost under each strategy, as one of its definitions takes a series of values.

use serde_json::{Value, json};

use crate::engine::FailureKind;
use crate::machine::Strategy;
use crate::report::table::{Entry, Table};
use crate::report::text::grouped;

/// One run.
pub struct Point {
    pub failure: Option<FailureKind>,
    pub steps: u64,
    pub peak_live_cells: u64,
}

impl Point {
    fn outcome(&self) -> &'static str {
        self.failure.map_or("ok", FailureKind::name)
    }

    /// What follows a count that is not that of a finished run.
    fn mark(&self) -> &'static str {
        match self.failure {
            None => "",
            Some(kind) if kind.is_limit() => "+",
            Some(_) => "!",
        }
    }
}

pub struct Sweep {
    pub name: String,
    /// Each value, with its runs in the order of `Strategy::ALL`.
    pub rows: Vec<(i64, Vec<Point>)>,
}

/// A quantity that a sweep measures, and its name.
pub type Measure = (&'static str, fn(&Point) -> u64);
pub const MEASURES: [Measure; 2] =
    [("steps", |point| point.steps), ("peak live cells", |point| point.peak_live_cells)];

impl Sweep {
    pub fn table(&self) -> Table {
        let columns = ["steps", "live"]
            .map(|measure| Strategy::ALL.map(|strategy| format!("{} {measure}", strategy.name())));
        let mut table = Table::new([self.name.clone()].into_iter().chain(columns.concat()), 0);
        for (value, points) in &self.rows {
            let entries = MEASURES.iter().flat_map(|(_, count)| {
                points.iter().map(|point| grouped(count(point)) + point.mark())
            });
            table.row([value.to_string()].into_iter().chain(entries).map(Entry::from));
        }
        table
    }

    /// What the table's words and marks mean.
    pub fn key(&self) -> Vec<&'static str> {
        let used = |mark| {
            self.rows.iter().flat_map(|(_, points)| points).any(|point| point.mark() == mark)
        };
        let marks = [
            ("+", "A count with + is that of a run which had not finished at a limit."),
            ("!", "A count with ! is that of a run which failed."),
        ];
        let marks = marks.into_iter().filter(|(mark, _)| used(*mark)).map(|(_, meaning)| meaning);
        ["Live is the most cells in use at once."].into_iter().chain(marks).collect()
    }

    pub fn csv(&self) -> String {
        let mut table =
            Table::new([&self.name, "strategy", "outcome", "steps", "peak_live_cells"], 0);
        for (value, points) in &self.rows {
            for (strategy, point) in Strategy::ALL.iter().zip(points) {
                let words = [&value.to_string(), strategy.name(), point.outcome()].map(Entry::from);
                table.row(
                    words.into_iter().chain(MEASURES.map(|(_, count)| Entry::Count(count(point)))),
                );
            }
        }
        table.csv()
    }

    pub fn json(&self) -> Value {
        let run = |(strategy, point): (&Strategy, &Point)| {
            json!({
                "strategy": strategy.name(),
                "outcome": point.outcome(),
                "steps": point.steps,
                "peak_live_cells": point.peak_live_cells,
            })
        };
        let row = |(value, points): &(i64, Vec<Point>)| json!({ "value": value, "runs": Strategy::ALL.iter().zip(points).map(run).collect::<Vec<_>>() });
        json!({ "sweep": self.name, "points": self.rows.iter().map(row).collect::<Vec<_>>() })
    }
}
