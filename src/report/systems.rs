//! One program under the cell machine and under each of the other papers' systems.

use serde_json::{Value, json};

use super::comparison::rules_json;
use super::derivation::json::summary;
use super::job::{Job, Run};
use super::table::{Entry, Table, markdown_escaped};
use super::text::clipped;
use crate::engine::{Engine, Failure, FailureKind, Host};
use crate::machine::{Machine, Rule, Strategy, Unobserved};
use crate::semantics::{Derivation, Options, Reach, System, Task, outermost_form};
use crate::syntax::Problem;
use crate::term::Action;

const CELLS: &str = "cells";
const REASON_WIDTH: usize = 100;

pub struct Systems {
    cells: Run,
    /// Each system's derivation, or why it does not apply.
    others: Vec<(System, Result<Derivation, String>)>,
}

/// What the table has of a system that applies.
struct Row<'a> {
    name: &'static str,
    answers: Vec<&'a str>,
    failure: Option<&'a Failure>,
    /// Its rule for applying a function, and the uses of it.
    beta: Option<(String, u64)>,
    steps: u64,
    heap: Option<u64>,
}

/// The cell machine, taken as far as a derivation goes.
fn run_cells(job: Job, host: &mut dyn Host) -> Run {
    let strategy = Strategy::Lazy;
    if job.extent.take.is_some() {
        let as_value = |action: &Action| Action { as_lines: false, ..*action };
        let actions: Vec<Action> = job.actions.iter().map(as_value).collect();
        return Job { actions: &actions, ..job }.record(strategy, Unobserved, host).0;
    }
    let (mut machine, mut output) = (Machine::new(strategy, job.limits), String::new());
    let ended = job.actions.iter().try_for_each(|action| {
        machine.push(job.program, action.term)?;
        output += &(outermost_form(&machine.force(job.program, host)?) + "\n");
        machine.clear();
        Ok(())
    });
    Run { strategy, failure: ended.err(), output, counts: machine.counts() }
}

impl Systems {
    /// Any outcome is a result, except Ctrl-C.
    pub fn compare(job: Job, host: &mut dyn Host) -> Result<Self, Failure> {
        let go_on = |failure: &Option<Failure>| match failure {
            Some(failure) if failure.kind == FailureKind::Interrupted => Err(failure.clone()),
            _ => Ok(()),
        };
        let cells = run_cells(job, host);
        go_on(&cells.failure)?;
        let reach = job.extent.take.map_or(Reach::Outermost, Reach::Take);
        let options = Options { limits: job.limits, reach, ..Options::default() };
        let mut others = Vec::new();
        for system in System::ALL {
            let task = Task::new(system, job.program, job.actions, options);
            let derived = task.map(|task| task.derive(host, None));
            derived.iter().try_for_each(|derivation| go_on(&derivation.failure))?;
            let reason = |problem: Problem| problem.message.replacen(system.name(), "it", 1);
            others.push((system, derived.map_err(reason)));
        }
        Ok(Self { cells, others })
    }

    fn cells_row(&self) -> Row<'_> {
        let Run { failure, output, counts, .. } = &self.cells;
        Row {
            name: CELLS,
            answers: output.lines().collect(),
            failure: failure.as_ref(),
            beta: Some((Rule::G.name().into(), counts.rule(Rule::G))),
            steps: counts.steps(),
            heap: Some(counts.cells()),
        }
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let derivations = self.others.iter().filter_map(|(_, derived)| derived.as_ref().ok());
        [self.cells_row()].into_iter().chain(derivations.map(Row::from)).collect()
    }

    /// With `has_reasons`, a last column says why a system stopped or does not apply.
    fn table(&self, has_reasons: bool) -> Table {
        const HEADING: [&str; 7] =
            ["system", "answer", "β rule", "β-steps", "all steps", "final heap", "reason"];
        let columns = HEADING.len() - usize::from(!has_reasons);
        let mut table = Table::new(HEADING.into_iter().take(columns), 3);
        table.row(self.cells_row().entries().take(columns));
        for (system, derived) in &self.others {
            match derived {
                Ok(derivation) => table.row(Row::from(derivation).entries().take(columns)),
                Err(reason) => {
                    let entries = [system.name(), "does not apply", "", "", "", "", reason];
                    table.row(entries.into_iter().map(Entry::from).take(columns));
                }
            }
        }
        table
    }

    /// Whether the answers agree, and why any system stopped.
    fn remarks(&self) -> Vec<String> {
        let rows = self.rows();
        let finished: Vec<&Row> = rows.iter().filter(|row| row.failure.is_none()).collect();
        let mut remarks = Vec::new();
        if let [first, rest @ ..] = &finished[..]
            && !rest.is_empty()
        {
            remarks.push(match rest.iter().find(|row| row.answers != first.answers) {
                None => format!("The {} systems that finished agree.", finished.len()),
                Some(other) => format!("The answers of {} and {} differ.", first.name, other.name),
            });
        }
        // Systems that stopped for one reason share a sentence.
        let mut stopped: Vec<(Vec<&str>, &str)> = Vec::new();
        for (name, failure) in rows.iter().filter_map(|row| Some((row.name, row.failure?))) {
            match stopped.iter_mut().find(|(_, message)| *message == failure.message) {
                Some((names, _)) => names.push(name),
                None => stopped.push((vec![name], &failure.message)),
            }
        }
        for (names, message) in stopped {
            remarks.push(format!("{}: {}.", names.join(", "), clipped(message, REASON_WIDTH)));
        }

        remarks
    }

    pub fn text(&self) -> String {
        let table = self.table(false).text();
        let mut lines: Vec<String> = table.lines().map(String::from).collect();
        // A reason runs across the empty columns of its row.
        for (line, (_, derived)) in lines.iter_mut().rev().zip(self.others.iter().rev()) {
            if let Err(reason) = derived {
                *line += &format!(": {}", clipped(reason, REASON_WIDTH));
            }
        }
        let remarks = self.remarks();
        lines.extend((!remarks.is_empty()).then(String::new).into_iter().chain(remarks));
        lines.join("\n") + "\n"
    }

    pub fn markdown(&self) -> String {
        let item = |remark: &String| format!("- {}\n", markdown_escaped(remark));
        let remarks: String = self.remarks().iter().map(item).collect();
        format!("{}\n{remarks}", self.table(true).with_widest(REASON_WIDTH).markdown())
    }

    pub fn csv(&self) -> String {
        self.table(true).csv()
    }

    pub fn json(&self) -> Value {
        let row = self.cells_row();
        let mut cells = json!({
            "system": CELLS,
            "outcome": self.cells.outcome(),
            "answer": row.answers.last().filter(|_| row.failure.is_none()),
            "answers": row.answers,
            "steps": row.steps,
            "beta_steps": self.cells.counts.rule(Rule::G),
            "rules": rules_json(&self.cells.counts),
            "heap_size": row.heap,
        });
        if let Some(failure) = row.failure {
            cells["message"] = failure.message.as_str().into();
        }
        let others = self.others.iter().map(|(system, derived)| match derived {
            Ok(derivation) => summary(derivation),
            Err(reason) => {
                json!({"system": system.name(), "outcome": "refused", "message": reason})
            }
        });
        json!({ "systems": std::iter::once(cells).chain(others).collect::<Vec<_>>() })
    }
}

impl<'a> From<&'a Derivation> for Row<'a> {
    fn from(derivation: &'a Derivation) -> Self {
        let Derivation { system, answers, failure, tally, heap } = derivation;
        Self {
            name: system.name(),
            answers: answers.iter().map(|answer| answer.printed.as_str()).collect(),
            failure: failure.as_ref(),
            beta: system.beta_rule().map(|rule| (rule.to_string(), tally.uses(rule))),
            steps: tally.steps,
            heap: heap.as_ref().map(|heap| heap.size as u64),
        }
    }
}

impl Row<'_> {
    fn entries(&self) -> impl Iterator<Item = Entry> {
        let answer = match self.failure.map(|failure| failure.kind) {
            None => self.answers.join("; "),
            Some(kind) if kind.is_limit() => "unfinished".into(),
            Some(kind) => format!("{} error", kind.name()),
        };
        let count = |count: Option<u64>| count.map_or("".into(), Entry::Count);
        let (rule, uses) = self.beta.clone().unzip();
        let reason = self.failure.map_or("", |failure| &failure.message);
        let texts = [self.name.into(), answer.into(), rule.unwrap_or_default().into()];
        texts
            .into_iter()
            .chain([uses, Some(self.steps), self.heap].map(count))
            .chain([reason.into()])
    }
}
