//! A derivation under one of the other papers' semantics, as text, LaTeX or JSON.
//!
//! The system hands over each line as it goes. This file has what comes before and after them, and
//! breaks rows alike for `text` and `latex`, which know no rules.

pub mod json;
pub mod latex;
pub mod text;

use super::text::{counted, grouped};
use crate::semantics::{Derivation, Edge, Line, Phrase, Row, Style, System};

/// The columns of the step's number and of the rule's name.
const STEP_WIDTH: usize = 4;
const LABEL_WIDTH: usize = 13;

/// One printed line of a row.
struct Strip {
    step: String,
    label: String,
    /// The number of outer brackets that are left out, if any are.
    hidden: String,
    /// The brackets that are drawn, the innermost last.
    brackets: Vec<Edge>,
    phrase: Phrase,
}

/// A deep proof starts again from the left, so that there is always room for its judgements.
fn strips(row: &Row, width: usize) -> Vec<Strip> {
    let most_brackets = (width / 8).min(40);
    let hidden = row.depth.saturating_sub(1) / most_brackets * most_brackets;
    let drawn = row.depth - hidden;
    let hidden = if hidden == 0 { String::new() } else { format!("+{hidden} ") };
    let used = STEP_WIDTH + 1 + LABEL_WIDTH + hidden.len() + 2 * drawn;
    let phrases = row.phrase.wrapped(width.saturating_sub(used).max(width / 3));
    let last = phrases.len() - 1;
    let strip = |(number, phrase)| {
        let mut brackets = vec![Edge::default(); drawn];
        if let Some(innermost) = brackets.last_mut() {
            innermost.opens = row.edge.opens && number == 0;
            innermost.closes = row.edge.closes && number == last;
        }
        let step = row.step.filter(|_| number == 0).map(|step| step.to_string());
        let label = if number == 0 { row.label.clone() } else { String::new() };
        Strip { step: step.unwrap_or_default(), label, hidden: hidden.clone(), brackets, phrase }
    };
    phrases.into_iter().enumerate().map(strip).collect()
}

fn note(text: &str) -> Line {
    Line::Note(Phrase::of(Style::Prose, text))
}

pub fn opening(system: System) -> Vec<Line> {
    let mut lines = vec![Line::Heading(Phrase::of(Style::Prose, system.title()))];
    if system == System::Denotation {
        lines.push(note("Each line is the value at resource k, with ⊥ for what is not yet known."));
    }
    lines
}

/// The final heap and the counts.
pub fn closing(derivation: &Derivation) -> Vec<Line> {
    let Derivation { system, tally, .. } = derivation;
    let mut lines = Vec::from_iter(final_heap(derivation).map(Line::Note));
    let used = system.rules().iter().filter(|&&rule| tally.uses(rule) > 0);
    let uses: Vec<String> =
        used.map(|&rule| format!("{rule} {}", grouped(tally.uses(rule)))).collect();
    lines.push(note(&match system {
        System::Denotation => format!("Steps: {} of an equation", counted(tally.steps, "use")),
        _ if uses.is_empty() => "Steps: 0".into(),
        _ => format!("Steps: {} ({})", grouped(tally.steps), uses.join(", ")),
    }));
    if tally.collected > 0 {
        lines.push(note(&format!("Collected: {}", counted(tally.collected, "binding"))));
    }
    if tally.has_additions {
        lines.push(note("* marks an addition of ours to the paper's rule."));
    }
    lines
}

fn final_heap(derivation: &Derivation) -> Option<Phrase> {
    let heap = derivation.heap.as_ref().filter(|_| derivation.failure.is_none())?;
    let (store, entry) = derivation.system.heap_words();
    let size = if heap.size == 0 { "empty".into() } else { counted(heap.size as u64, entry) };
    let mut phrase = Phrase::of(Style::Prose, &format!("Final {store}: {size}"));
    if heap.entries.is_empty() {
        return Some(phrase);
    }
    let omitted = (heap.entries.len() < heap.size).then(|| Phrase::of(Style::Sign, "…"));
    let mut entries: Vec<Phrase> = omitted.into_iter().chain(heap.entries.clone()).collect();
    let (open, separator, close) = match derivation.system {
        System::Lmbr => ("", "", ""),
        System::Krivine | System::LazyPcf => ("[", ",", "]"),
        _ => ("{", ",", "}"),
    };
    if derivation.system == System::LazyPcf {
        entries.reverse();
    }
    phrase.prose(", ").sign(open);
    for (number, entry) in entries.iter().enumerate() {
        if number > 0 && !separator.is_empty() {
            phrase.sign(separator).gap();
        }
        phrase.append(entry);
    }
    phrase.sign(close);
    Some(phrase)
}
