//! The formats of a trace, one to a file, and what the two views for the terminal share.

mod cells;
mod dot;
mod json;
mod terms;

use unicode_width::UnicodeWidthStr;

use super::layout::Line;
use super::{Ending, Scene};
use crate::report::job::Job;
use crate::report::text::{clipped, counted};
pub use cells::CellsView;
pub use dot::Dot;
pub use json::JsonLines;
pub use terms::TermsView;

#[derive(Clone, Copy)]
pub struct Style {
    /// The columns of the terminal.
    pub width: usize,
    pub colour: bool,
    /// Steps over the insides of the prelude's functions.
    pub skips_prelude: bool,
}

const BOLD: &str = "1";
const FAINT: &str = "2";
const LABEL: &str = "36";
const REDEX: &str = "1;4;33";

impl Style {
    fn paint(self, code: &str, text: &str) -> String {
        if self.colour && !text.is_empty() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.into()
        }
    }

    /// Writes a line after its margin. Without colour, `underlines` puts carets under the mark.
    fn line(self, margin: &str, indent: usize, line: &Line, underlines: bool, text: &mut String) {
        let [before, marked, after] = line.pieces();
        *text += &format!("{margin}{before}{}{after}\n", self.paint(REDEX, marked));
        if underlines && !self.colour && !marked.is_empty() {
            *text +=
                &format!("{}{}\n", " ".repeat(indent + before.width()), "^".repeat(marked.width()));
        }
    }
}

/// The columns for a step's number.
fn number_width(job: Job) -> usize {
    job.limits.max_steps.map_or(6, |limit| limit.to_string().len()).max(3)
}

/// What the program prints, kept until a line of the trace can tell of it.
#[derive(Default)]
struct Output {
    finished: Vec<String>,
    /// The end of the line that is being printed.
    open: String,
}

impl Output {
    const LONGEST_LINE: usize = 2_000;
    const MOST_LINES: usize = 200;

    fn add(&mut self, output: &str, is_shown: bool) {
        for piece in output.split_inclusive('\n') {
            self.open += piece.trim_end_matches('\n');
            if self.open.len() > 2 * Self::LONGEST_LINE {
                let cut = self.open.ceil_char_boundary(self.open.len() - Self::LONGEST_LINE);
                self.open.replace_range(..cut, "…");
            }
            if piece.ends_with('\n') {
                let line = std::mem::take(&mut self.open);
                match self.finished.len() {
                    _ if !is_shown => {}
                    Self::MOST_LINES => self.finished.push("…".into()),
                    count if count < Self::MOST_LINES => self.finished.push(line),
                    _ => {}
                }
            }
        }
    }

    /// The start and the end of a line, in `width` columns.
    fn shortened(line: &str, width: usize) -> String {
        if line.width() <= width {
            return clipped(line, width + 1);
        }
        let backward = clipped(&line.chars().rev().collect::<String>(), width / 2);
        clipped(line, width - width / 2)
            .trim_end_matches('…')
            .chars()
            .chain(backward.chars().rev())
            .collect()
    }

    fn write_finished(&mut self, style: Style, text: &mut String) {
        for line in self.finished.drain(..) {
            *text +=
                &format!("⇒ {}\n", style.paint(BOLD, &Self::shortened(&line, style.width - 2)));
        }
    }

    fn write_open(&self, style: Style, text: &mut String) {
        if !self.open.is_empty() {
            *text +=
                &format!("printed so far: {}\n", Self::shortened(&self.open, style.width - 16));
        }
    }

    /// Writes what is left when an expression is over.
    fn write_all(&mut self, style: Style, ending: Ending, text: &mut String) {
        self.write_finished(style, text);
        if !matches!(ending, Ending::Answered) {
            self.write_open(style, text);
        }
    }
}

/// The last line of a trace. A failure has its own message.
fn write_total(scene: Scene, ending: Ending, has_begun: bool, style: Style, text: &mut String) {
    let steps = counted(scene.steps(), "step");
    let total = match ending {
        Ending::Answered if has_begun => format!("{steps} in all"),
        Ending::Answered => format!("the run ended after {steps}, before --from"),
        Ending::Cut => format!("stopped after {steps}, with more to come"),
        Ending::Failed(_) => return,
    };
    *text += &format!("{}\n", style.paint(FAINT, &total));
}
