//! The results as Markdown tables: each figure, and its ratio to the first runner's.

use crate::runner::{Measurement, Runner};

/// The program that does next to nothing, and so is left out of the means.
const START_UP: &str = "start-up";

pub struct Row {
    pub name: String,
    /// One for each runner.
    pub measurements: Vec<Measurement>,
}

pub fn print(runners: &[Runner], rows: Vec<Row>) {
    let (start_up, programs): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row.name == START_UP);
    let milliseconds = |run: &Measurement| run.time.as_secs_f64() * 1e3;
    let mebibytes = |run: &Measurement| run.peak_bytes as f64 / f64::from(1 << 20);
    table("Time in ms", runners, &programs, &start_up, milliseconds);
    table("Peak memory in MiB", runners, &programs, &start_up, mebibytes);
}

fn table(
    title: &str,
    runners: &[Runner],
    programs: &[Row],
    start_up: &[Row],
    figure: impl Fn(&Measurement) -> f64,
) {
    let line = |label: &str, entry: &dyn Fn(usize) -> String| {
        let entries = (0..runners.len()).map(|column| format!(" {:>16} |", entry(column)));
        println!("| {label:18} |{}", entries.collect::<String>());
    };
    let ratio =
        |row: &Row, column: usize| figure(&row.measurements[column]) / figure(&row.measurements[0]);
    let figures = |row: &Row| {
        line(&row.name, &|column| match (column, figure(&row.measurements[column])) {
            (0, figure) => format!("{figure:.1}"),
            (_, figure) => format!("{figure:.1} ({:.2}x)", ratio(row, column)),
        });
    };
    println!();
    line(title, &|column| runners[column].title().into());
    line(&"-".repeat(18), &|_| "-".repeat(15) + ":");
    programs.iter().for_each(figures);
    if !programs.is_empty() {
        line("geometric mean", &|column| {
            let logarithms: f64 = programs.iter().map(|row| ratio(row, column).ln()).sum();
            format!("{:.2}x", (logarithms / programs.len() as f64).exp())
        });
    }
    start_up.iter().for_each(figures);
}
