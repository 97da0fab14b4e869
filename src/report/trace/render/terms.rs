//! `--view terms`: a row for each step that a programmer would count, as in the paper's Example 1.
//!
//! A row tells of one step and shows the expression after it, with the next redex marked. So it is
//! written only when the next row's step is about to be taken.

use unicode_width::UnicodeWidthStr;

use super::{FAINT, LABEL, Output, Style, number_width, write_total};
use crate::machine::{Address, Strategy};
use crate::report::job::Job;
use crate::report::text::{clipped, padding};
use crate::report::trace::terms::word;
use crate::report::trace::{Ending, Move, Reader, Reading, Renderer, Role, Scene};
use crate::term::{DefinitionId, TermId};

const REST: &str = "left to print";
const RULE_WIDTH: usize = 3;
const TITLE_WIDTH: usize = 16;
/// In a narrower terminal the titles have lines of their own.
const LEAST_WIDTH_FOR_TITLES: usize = 72;

/// The left side of a row.
#[derive(Default)]
struct Heading {
    number: u64,
    rule: String,
    title: String,
    /// The prelude's function that the row steps over.
    skipped: Option<DefinitionId>,
}

pub struct TermsView {
    style: Style,
    reader: Reader,
    number_width: usize,
    pending: Option<Heading>,
    previous: Option<Reading>,
    output: Output,
    has_begun: bool,
}

impl TermsView {
    pub fn new(job: Job, strategy: Strategy, style: Style) -> Self {
        Self {
            style,
            reader: Reader::new(job.program, strategy, style.skips_prelude),
            number_width: number_width(job),
            pending: None,
            previous: None,
            output: Output::default(),
            has_begun: false,
        }
    }

    fn write_row(&mut self, scene: Scene, redex: Option<Address>, text: &mut String) {
        let Some(Heading { number, rule, title, .. }) = self.pending.take() else { return };
        let style = self.style;
        let width = self.number_width;
        let step = format!("{number:>width$} {rule:^RULE_WIDTH$} ");
        let indent =
            if style.width < LEAST_WIDTH_FOR_TITLES { 2 } else { step.len() + TITLE_WIDTH + 2 };
        let title = clipped(&title, style.width.saturating_sub(step.len()));
        let mut margin = style.paint(FAINT, &step) + &style.paint(LABEL, &title);
        if step.len() + title.width() + 2 > indent {
            *text += &format!("{margin}\n");
            margin = " ".repeat(indent);
        } else {
            margin += &padding(&title, indent - step.len());
        }

        let reading = self.reader.read(scene, redex);
        let mut underlines = true;
        for (lead, line) in reading.rows(style.width - indent, self.previous.as_ref()) {
            let start =
                std::mem::replace(&mut margin, " ".repeat(indent)) + &style.paint(FAINT, &lead);
            style.line(&start, indent + lead.width(), &line, underlines, text);
            // Of a redex that takes several lines, only the first has carets.
            underlines = line.mark.is_none();
        }
        self.previous = Some(reading);
    }
}

impl Renderer for TermsView {
    fn begin(&mut self, scene: Scene, _: TermId, text: &mut String) {
        if std::mem::replace(&mut self.has_begun, true) {
            text.push('\n');
        } else {
            self.output.write_open(self.style, text);
        }
        self.previous = None;
        self.reader.restart();
        self.pending =
            Some(Heading { number: scene.steps(), title: "start".into(), ..Heading::default() });
    }

    fn before(&mut self, scene: Scene, taken: &Move, text: &mut String) {
        if taken.role == Role::Bookkeeping {
            return;
        }
        let program = scene.view.program;
        let skipped =
            taken.within.filter(|_| self.style.skips_prelude && taken.is_in_prelude(program));
        if let Some(pending) =
            self.pending.as_mut().filter(|row| row.skipped.is_some() && skipped.is_some())
        {
            pending.number = taken.number;
            return;
        }
        self.write_row(scene, Some(taken.cell), text);
        self.output.write_finished(self.style, text);
        let (rule, title) = match (skipped, taken.role) {
            (Some(function), _) => {
                ("...".into(), format!("inside {}", word(&program[function].name)))
            }
            (None, Role::Selection) => ("(C)".into(), taken.title.clone()),
            (None, _) => (taken.rule.name().into(), taken.title.clone()),
        };
        self.pending = Some(Heading { number: taken.number, rule, title, skipped });
    }

    fn moving_on(&mut self, scene: Scene, text: &mut String) {
        if self.pending.as_ref().is_some_and(|row| row.title == REST) {
            return;
        }
        self.write_row(scene, None, text);
        self.output.write_finished(self.style, text);
        self.output.write_open(self.style, text);
        self.pending =
            Some(Heading { number: scene.steps(), title: REST.into(), ..Heading::default() });
    }

    fn printed(&mut self, output: &str, is_shown: bool, _: &mut String) {
        self.output.add(output, is_shown);
    }

    fn end(&mut self, scene: Scene, ending: Ending, text: &mut String) {
        self.write_row(
            scene,
            scene.notes.current.filter(|_| !matches!(ending, Ending::Answered)),
            text,
        );
        self.output.write_all(self.style, ending, text);
    }

    fn finish(&mut self, scene: Scene, ending: Ending, text: &mut String) {
        write_total(scene, ending, self.has_begun, self.style, text);
    }
}
