//! Where a system counts its rules, meets its limits and shows its judgements.
//!
//! Lines are written as they come and never kept, and none is even made unless there is a page to
//! show it on. A proof is laid out as Launchbury does: a premise that the rule has to wait for
//! stands in a bracket, and a last premise that gives the rule's own result goes on below.

use super::listing::Room;
use super::phrase::{Phrase, Style};
use super::{Options, Rule};
use crate::engine::{Failure, FailureKind, Host, Progress};

const STEPS_BETWEEN_POLLS: u64 = 1 << 10;
/// The systems number their entries with 32 bits, and none takes less than 8 bytes.
const MOST_BYTES: u64 = 16 << 30;

pub enum Line {
    Blank,
    Heading(Phrase),
    Note(Phrase),
    Row(Row),
}

pub struct Row {
    /// The step's number, if the row is one.
    pub step: Option<u64>,
    pub label: String,
    /// The brackets that it stands in.
    pub depth: usize,
    /// Where it is in the innermost of them.
    pub edge: Edge,
    pub phrase: Phrase,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Edge {
    pub opens: bool,
    pub closes: bool,
}

/// How to show a derivation.
pub struct Page {
    pub render: fn(&Line, usize) -> String,
    pub width: usize,
    /// Abbreviate only what is huge.
    pub is_full: bool,
}

#[derive(Default)]
pub struct Tally {
    uses: [u64; Rule::COUNT],
    pub steps: u64,
    pub order: Vec<Rule>,
    /// The bindings that Launchbury's collection rule has dropped.
    pub collected: u64,
    /// A denotation, at each resource where it gains an atom or a function.
    pub approximations: Vec<(u32, String)>,
    /// Some rule was used in a way that is ours and not the paper's.
    pub has_additions: bool,
}

impl Tally {
    pub fn uses(&self, rule: Rule) -> u64 {
        self.uses[rule as usize]
    }
}

pub struct Record<'a> {
    pub tally: Tally,
    pub room: Room,
    options: Options,
    host: &'a mut dyn Host,
    page: Option<&'a Page>,
    /// The rule that the next row is labelled with, and a mark to follow its name.
    unshown: Option<(Rule, &'static str)>,
    /// For each open bracket, the steps that came before it.
    brackets: Vec<u64>,
    bracket_is_new: bool,
    /// The steps that came before the outermost judgement.
    start: u64,
    /// The bytes of the memory limit that no system may fill.
    reserved: usize,
}

impl<'a> Record<'a> {
    pub fn new(options: Options, host: &'a mut dyn Host, page: Option<&'a Page>) -> Self {
        const USUAL_WIDTH: usize = 100;
        let room = match page {
            Some(page) if page.is_full => Room::FULL,
            _ => Room::for_width(page.map_or(USUAL_WIDTH, |page| page.width)),
        };
        let (tally, unshown, brackets, bracket_is_new, start, reserved) = Default::default();
        Self {
            tally,
            room,
            options,
            host,
            page,
            unshown,
            brackets,
            bracket_is_new,
            start,
            reserved,
        }
    }

    pub fn reserve(&mut self, bytes: usize) -> Result<(), Failure> {
        self.reserved = bytes;
        self.check_memory(0)
    }

    #[inline]
    fn check_memory(&self, held: usize) -> Result<(), Failure> {
        let bytes = held + self.reserved + self.tally.order.len() + size_of_val(&*self.brackets);
        let most = self.options.limits.max_memory;
        let fits = bytes <= most && bytes as u64 <= MOST_BYTES;
        if fits { Ok(()) } else { Err(Failure::memory_limit(most)) }
    }

    /// Counts one use of a rule by a system that now holds `bytes`.
    #[inline]
    pub fn apply(&mut self, rule: Rule, bytes: usize) -> Result<(), Failure> {
        if self.options.limits.max_steps == Some(self.tally.steps) {
            return Err(Failure::step_limit(self.tally.steps));
        }
        self.check_memory(bytes)?;
        let tally = &mut self.tally;
        tally.steps += 1;
        tally.uses[rule as usize] += 1;
        if self.options.keeps_order {
            tally.order.push(rule);
        }
        self.unshown = Some((rule, ""));
        if tally.steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            self.host.poll(Progress { steps: Some(tally.steps), live_cells: None })?;
        }
        Ok(())
    }

    /// Tells apart the forms of the rule just applied.
    pub fn mark(&mut self, mark: &'static str) {
        self.unshown = self.unshown.map(|(rule, _)| (rule, mark));
    }

    /// The rule just applied is being used in a way that the paper does not have.
    pub fn mark_as_ours(&mut self) {
        self.tally.has_additions = true;
        self.mark("*");
    }

    /// Opens the bracket of a premise, which the matching `conclude` closes.
    pub fn premise(&mut self) {
        if self.page.is_some() {
            self.brackets.push(self.tally.steps);
            self.bracket_is_new = true;
        }
    }

    /// Shows a state, or the left side of a judgement.
    pub fn show(&mut self, write: impl FnOnce(&mut Phrase, Room)) -> Result<(), Failure> {
        self.row("", false, write)
    }

    /// Shows a row that is no step.
    pub fn remark(
        &mut self,
        label: &str,
        write: impl FnOnce(&mut Phrase, Room),
    ) -> Result<(), Failure> {
        self.row(label, false, write)
    }

    /// Shows the right side of a judgement.
    pub fn conclude(&mut self, write: impl FnOnce(&mut Phrase, Room)) -> Result<(), Failure> {
        let cost = self.tally.steps - self.brackets.last().unwrap_or(&self.start);
        let shows_cost = self.options.shows_costs;
        self.row("", true, |out, room| {
            write(out, room);
            if shows_cost {
                out.gap().prose(&format!(" (cost {cost})"));
            }
        })?;
        if self.brackets.pop().is_none() {
            self.start = self.tally.steps;
        }
        Ok(())
    }

    #[inline]
    fn row(
        &mut self,
        label: &str,
        closes: bool,
        write: impl FnOnce(&mut Phrase, Room),
    ) -> Result<(), Failure> {
        if self.page.is_none() {
            return Ok(());
        }
        let mut phrase = Phrase::default();
        let line = self.room.line.saturating_sub(2 * self.brackets.len());
        write(&mut phrase, Room { line, ..self.room });
        let (step, label) = match self.unshown.take() {
            Some((Rule::Equation, _)) | None => (None, label.into()),
            Some((rule, mark)) => (Some(self.tally.steps), format!("{rule}{mark}")),
        };
        let edge = Edge { opens: std::mem::take(&mut self.bracket_is_new), closes };
        self.write(&Line::Row(Row { step, label, depth: self.brackets.len(), edge, phrase }))
    }

    fn write(&mut self, line: &Line) -> Result<(), Failure> {
        self.page.map_or(Ok(()), |page| self.host.write(&(page.render)(line, page.width)))
    }

    /// Shows a line outside the proof.
    pub fn note(&mut self, write: impl FnOnce(&mut Phrase, Room)) -> Result<(), Failure> {
        if self.page.is_none() {
            return Ok(());
        }
        let mut phrase = Phrase::default();
        write(&mut phrase, self.room);
        self.write(&Line::Note(phrase))
    }

    pub fn definitions(&mut self, list: impl FnOnce(usize) -> Vec<Phrase>) -> Result<(), Failure> {
        let definitions = if self.page.is_some() { list(self.room.term) } else { Vec::new() };
        if definitions.is_empty() {
            return Ok(());
        }
        self.write(&Line::Blank)?;
        self.write(&Line::Note(Phrase::of(Style::Prose, "Definitions:")))?;
        definitions.iter().try_for_each(|definition| {
            self.note(|out, _| {
                out.sign("  ").append(definition);
            })
        })
    }

    /// Starts the derivation of the expression with this source text.
    pub fn expression(&mut self, source: &str) -> Result<(), Failure> {
        self.write(&Line::Blank)?;
        self.note(|out, room| {
            let words: Vec<&str> = source.split_whitespace().take(room.term).collect();
            out.append(&Phrase::literal(&words.join(" "), room.term));
        })?;
        self.write(&Line::Blank)
    }

    pub fn answer(&mut self, printed: &str) -> Result<(), Failure> {
        self.write(&Line::Blank)?;
        self.note(|out, room| {
            out.prose("Answer: ").append(&Phrase::literal(printed, room.term));
        })
    }

    /// Ends a derivation that has no answer.
    pub fn stopped(&mut self, failure: &Failure) -> Result<(), Failure> {
        use FailureKind::{Interrupted, MemoryLimit, StepLimit};
        let is_cut_short = matches!(failure.kind, StepLimit | MemoryLimit | Interrupted);
        self.unshown = None;
        self.show(|out, _| {
            out.keyword(if is_cut_short { "⋮" } else { "failure" });
        })?;
        self.write(&Line::Blank)?;
        self.note(|out, room| {
            out.append(&Phrase::within(room.term, |out| {
                out.prose(&format!("No answer ({}): {}", failure.kind.name(), failure.message));
            }));
        })
    }
}
