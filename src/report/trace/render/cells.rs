//! `--view cells`: each rule with the cells that it changed, as in the paper's Example 4.

use unicode_width::UnicodeWidthStr;

use super::{BOLD, FAINT, LABEL, Output, Style, number_width, write_total};
use crate::machine::Address;
use crate::report::job::Job;
use crate::report::text::{clipped, counted, grouped};
use crate::report::trace::{Content, Ending, Move, Renderer, Role, Scene, lines};
use crate::term::{Term, TermId};

const MOST_STACKED_NAMED: usize = 6;
const MOST_CELLS_OF_A_STEP: usize = 20;

pub struct CellsView {
    style: Style,
    number_width: usize,
    /// How Eval got from the last step's cell to the next one's.
    journey: Vec<String>,
    /// The cell of the last move, and whether that was a selector that noted its part.
    last: Option<Address>,
    has_noted: bool,
    /// The steps in the prelude since the last that was shown.
    skipped: u64,
    output: Output,
    has_begun: bool,
}

impl CellsView {
    pub fn new(job: Job, style: Style) -> Self {
        let (journey, last, has_noted, skipped, output, has_begun) = Default::default();
        Self {
            style,
            number_width: number_width(job),
            journey,
            last,
            has_noted,
            skipped,
            output,
            has_begun,
        }
    }

    fn write_cell(&self, scene: Scene, cell: Address, text: &mut String) {
        let label = clipped(&scene.label(cell), self.style.width / 4);
        let indent = self.number_width + 4 + label.width() + 2;
        let mut margin =
            format!("{}{}: ", " ".repeat(self.number_width + 4), self.style.paint(BOLD, &label));
        for line in lines(&Content::of(scene, cell).text, self.style.width.saturating_sub(indent)) {
            *text +=
                &format!("{}{}\n", std::mem::replace(&mut margin, " ".repeat(indent)), line.text);
        }
    }

    /// Writes the clauses after the number, on as few lines as will hold them.
    fn write_clauses(&self, number: &str, clauses: &[String], text: &mut String) {
        let (style, width) = (self.style, self.number_width);
        let room = style.width.saturating_sub(width + 3);
        let mut rows: Vec<String> = Vec::new();
        for clause in clauses {
            match rows.last_mut() {
                Some(row) if row.width() + 2 + clause.width() <= room => {
                    *row += &format!(", {clause}")
                }
                last => {
                    last.into_iter().for_each(|row| row.push(','));
                    rows.push(clipped(clause, room));
                }
            }
        }
        for (at, row) in rows.iter().enumerate() {
            let number = format!("{:>width$}", if at == 0 { number } else { "" });
            *text += &format!("{}  {}\n", style.paint(FAINT, &number), style.paint(LABEL, row));
        }
    }

    fn write_skipped(&mut self, text: &mut String) {
        if self.skipped > 0 {
            self.write_clauses(
                "...",
                &[format!("{} inside the prelude", counted(self.skipped, "step"))],
                text,
            );
            self.skipped = 0;
        }
    }

    fn note_journey(&mut self, scene: Scene, taken: &Move) {
        let (kept, mut stacked) = scene.notes.stack.split_at(taken.kept_frames);
        let (last, noted) = (self.last.replace(taken.cell), std::mem::take(&mut self.has_noted));
        if noted {
            self.journey.extend(last.map(|noted| format!("Stack {} again", scene.label(noted))));
            stacked = stacked.get(1..).unwrap_or_default();
        } else if last.is_some_and(|last| last != *stacked.first().unwrap_or(&taken.cell)) {
            self.journey.push(match kept.last().map(|&cell| scene.label(cell)) {
                _ if taken.is_return && stacked.is_empty() => {
                    format!("Return to {}", scene.label(taken.cell))
                }
                Some(cell) => format!("Return to {cell}, Stack {cell} again"),
                None => format!("Print {}", scene.label(*stacked.first().unwrap_or(&taken.cell))),
            });
        }
        let named = stacked.iter().take(MOST_STACKED_NAMED).map(|&cell| scene.label(cell));
        let mut named: Vec<String> = named.collect();
        if stacked.len() > named.len() {
            named.push(format!("and {} more", grouped((stacked.len() - named.len()) as u64)));
        }
        if !named.is_empty() {
            self.journey.push(format!("Stack {}", named.join(", ")));
        }
    }
}

impl Renderer for CellsView {
    fn begin(&mut self, scene: Scene, _: TermId, text: &mut String) {
        if std::mem::replace(&mut self.has_begun, true) {
            text.push('\n');
        }
        self.last = None;
        self.write_cell(scene, scene.notes.current.unwrap_or(scene.notes.answer[0]), text);
    }

    fn after(&mut self, scene: Scene, taken: &Move, text: &mut String) {
        let program = scene.view.program;
        if self.style.skips_prelude && taken.is_in_prelude(program) {
            self.skipped += u64::from(taken.role != Role::Selection);
            (self.last, self.has_noted) = (None, false);
            return self.journey.clear();
        }
        self.note_journey(scene, taken);
        let (cell, rule) = (scene.label(taken.cell), taken.rule.name());
        if let (Role::Selection, Some(Term::Form(selector, _))) =
            (taken.role, taken.site.map(|site| &program[site]))
        {
            self.has_noted = true;
            self.journey.pop_if(|clause| *clause == format!("Return to {cell}"));
            return self.journey.push(format!("Return to {cell} to note {}", selector.name()));
        }
        let mut clauses = std::mem::take(&mut self.journey);

        clauses.push(format!("Apply {rule} to {cell}"));
        self.write_skipped(text);
        self.output.write_finished(self.style, text);
        self.write_clauses(&taken.number.to_string(), &clauses, text);
        for &cell in [&taken.cell].into_iter().chain(taken.made.iter().take(MOST_CELLS_OF_A_STEP)) {
            self.write_cell(scene, cell, text);
        }
        if let Some(more) =
            taken.made.len().checked_sub(MOST_CELLS_OF_A_STEP).filter(|&more| more > 0)
        {
            self.write_clauses("", &[format!("  and {}", counted(more as u64, "more cell"))], text);
        }
    }

    fn printed(&mut self, output: &str, is_shown: bool, _: &mut String) {
        self.output.add(output, is_shown);
    }

    fn end(&mut self, _: Scene, ending: Ending, text: &mut String) {
        self.write_skipped(text);
        self.output.write_all(self.style, ending, text);
    }

    fn finish(&mut self, scene: Scene, ending: Ending, text: &mut String) {
        write_total(scene, ending, self.has_begun, self.style, text);
    }
}
