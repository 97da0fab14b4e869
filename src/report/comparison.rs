//! One program's runs under the three strategies, side by side.

use serde_json::{Map, Value, json};

use super::job::Run;
use super::table::{Entry, Table, markdown_escaped};
use super::text::{clipped, counted, grouped};
use crate::engine::FailureKind;
use crate::machine::{Counts, Rule, Strategy};

const MOST_ANSWER_ROWS: usize = 8;
const ANSWER_WIDTH: usize = 28;

/// The runs, lazy first.
pub struct Comparison(pub Vec<Run>);

pub fn rules_json(counts: &Counts) -> Value {
    Value::Object(
        Rule::ALL
            .iter()
            .map(|&rule| (rule.name().into(), counts.rule(rule).into()))
            .collect::<Map<_, _>>(),
    )
}

/// A row for the steps, one for each rule and one for the cells, with a column for each run.
fn add_counts(table: &mut Table, runs: &[Counts]) {
    let row = |table: &mut Table, label: &str, about: &str, count: &dyn Fn(&Counts) -> u64| {
        table.row(
            [label.into(), about.into()]
                .into_iter()
                .chain(runs.iter().map(|counts| Entry::Count(count(counts)))),
        );
    };
    row(table, "steps", "", &Counts::steps);
    table.rule();
    for rule in Rule::ALL {
        row(table, rule.name(), rule.summary(), &|counts| counts.rule(rule));
    }
    table.rule();
    row(table, "cells", "allocated", &Counts::cells);
}

impl Comparison {
    pub fn json(&self) -> Value {
        let run = |run: &Run| {
            let mut object = json!({
                "strategy": run.strategy.name(),
                "outcome": run.outcome(),
                "answers": run.output.split_terminator('\n').collect::<Vec<_>>(),
                "steps": run.counts.steps(),
                "rules": rules_json(&run.counts),
                "cells": run.counts.cells(),
            });
            if let Some(failure) = &run.failure {
                object["message"] = failure.message.as_str().into();
            }
            object
        };
        json!({ "runs": self.0.iter().map(run).collect::<Vec<_>>() })
    }

    pub fn text(&self) -> String {
        format!("{}\n{}\n", self.table().text(), self.verdict().join("\n"))
    }

    pub fn markdown(&self) -> String {
        format!("{}\n{}\n", self.table().markdown(), markdown_escaped(&self.verdict().join(" ")))
    }

    /// Unlike the table, it holds each finished run's whole output.
    pub fn csv(&self) -> String {
        let mut table = self.heading(["measure", "meaning"]);
        let answer = |run: &Run| {
            if run.failure.is_none() {
                run.output.trim_end_matches('\n').into()
            } else {
                String::new()
            }
        };
        table.row(self.row("outcome", |run| run.outcome().into()));
        table.row(self.row("answer", answer));
        add_counts(&mut table, &self.counts());
        table.csv()
    }

    pub fn table(&self) -> Table {
        let mut table = self.heading(["", ""]).with_widest(ANSWER_WIDTH);
        let lines = |run: &Run| run.output.lines().count();
        let finished = self.0.iter().filter(|run| run.failure.is_none()).map(lines).max();
        let answers = finished.or(self.0.iter().map(lines).max()).unwrap_or(0).max(1);
        let shown = answers.min(MOST_ANSWER_ROWS);
        // A long answer three times over would make the table too wide for a slide.
        let repeats_lazy = |run: &Run, number: usize, line: &str| {
            let is_other = run.strategy != Strategy::Lazy && run.failure.is_none();
            is_other
                && line.len() > ANSWER_WIDTH / 2
                && self.0[0].output.lines().nth(number) == Some(line)
        };
        for number in 0..shown {
            let label =
                if answers == 1 { "answer".into() } else { format!("answer {}", number + 1) };
            table.row(self.row(&label, |run| match run.output.lines().nth(number) {
                Some(line) if repeats_lazy(run, number, line) => "the same".into(),
                // The line that a failure cut short is no answer.
                Some(line) if run.failure.is_none() || number + 1 < lines(run).min(shown) => {
                    line.into()
                }
                _ => run.failure.as_ref().map_or(String::new(), |failure| match failure.kind {
                    kind if kind.is_limit() => "unfinished".into(),
                    kind => format!("{} error", kind.name()),
                }),
            }));
        }
        if answers > shown {
            table.row(self.row("lines in all", |run| grouped(lines(run) as u64)));
        }
        add_counts(&mut table, &self.counts());
        table
    }

    fn heading(&self, labels: [&str; 2]) -> Table {
        Table::new(labels.into_iter().chain(self.0.iter().map(|run| run.strategy.name())), 2)
    }

    fn row(&self, label: &str, entry: impl Fn(&Run) -> String) -> Vec<Entry> {
        [label.into(), "".into()]
            .into_iter()
            .chain(self.0.iter().map(|run| entry(run).into()))
            .collect()
    }

    fn counts(&self) -> Vec<Counts> {
        self.0.iter().map(|run| run.counts).collect()
    }

    /// A plain sentence for each way in which the runs differ.
    pub fn verdict(&self) -> Vec<String> {
        let lazy = &self.0[0];
        let mut sentences: Vec<String> = stopped(lazy).into_iter().collect();
        for other in &self.0[1..] {
            sentences.push(stopped(other).unwrap_or_else(|| contrast(lazy, other)));
        }
        sentences
    }
}

fn subject(run: &Run) -> &'static str {
    match run.strategy {
        Strategy::Lazy => "Lazy",
        Strategy::Eager => "Eager",
        Strategy::Name => "Call by name",
    }
}

fn stopped(run: &Run) -> Option<String> {
    let (failure, who, steps) =
        (run.failure.as_ref()?, subject(run), counted(run.counts.steps(), "step"));
    Some(match failure.kind {
        FailureKind::StepLimit if failure.is_circular => {
            format!("{who} was still printing a circular answer after {steps}.")
        }
        FailureKind::StepLimit => format!("{who} had not finished at the limit of {steps}."),
        FailureKind::MemoryLimit => {
            format!("{who} had not finished at the memory limit, after {steps}.")
        }
        _ => format!("{who} failed after {steps}: {}.", clipped(&failure.message, 100)),
    })
}

fn contrast(lazy: &Run, other: &Run) -> String {
    let (few, many, whom) =
        (lazy.counts.steps(), other.counts.steps(), subject(other).to_lowercase());
    let times = many as f64 / few.max(1) as f64;
    if lazy.failure.is_some() || many < few {
        format!("{} finished in {}.", subject(other), counted(many, "step"))
    } else if few == many {
        format!("Lazy took as many steps as {whom}.")
    } else if times < 1.5 || few == 0 {
        format!("Lazy took {} fewer than {whom}.", counted(many - few, "step"))
    } else {
        let times =
            if times < 10.0 { format!("{times:.1}") } else { grouped(times.round() as u64) };
        format!("Lazy took {times} times fewer steps than {whom}.")
    }
}

/// One run's counts alone.
pub fn counts_table(strategy: Strategy, counts: Counts) -> Table {
    let mut table = Table::new(["", "", strategy.name()], 2);
    add_counts(&mut table, &[counts]);
    table
}
