//! A derivation's lines for a terminal.

use super::{LABEL_WIDTH, STEP_WIDTH, Strip, strips};
use crate::semantics::{Edge, Line};

pub fn line(line: &Line, width: usize) -> String {
    let lines: Vec<String> = match line {
        Line::Blank => vec![String::new()],
        Line::Heading(phrase) | Line::Note(phrase) => {
            phrase.wrapped(width).iter().map(ToString::to_string).collect()
        }
        Line::Row(row) => strips(row, width).iter().map(strip).collect(),
    };
    lines.join("\n") + "\n"
}

fn strip(Strip { step, label, hidden, brackets, phrase }: &Strip) -> String {
    let bracket = |edge: &Edge| match (edge.opens, edge.closes) {
        (true, true) => "─ ",
        (true, false) => "┌ ",
        (false, true) => "└ ",
        (false, false) => "│ ",
    };
    let brackets: String = brackets.iter().map(bracket).collect();
    // A long number takes its room from the label, so that the brackets stay in line.
    let label_width = (STEP_WIDTH + LABEL_WIDTH - 1).saturating_sub(step.len().max(STEP_WIDTH));
    format!("{step:>STEP_WIDTH$} {label:label_width$} {hidden}{brackets}{phrase}")
}
