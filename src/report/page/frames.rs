//! A run as the page's frames: one for each move, and one for each end of an expression.
//!
//! A frame holds only the cells that changed or came into sight, and the change to the stack.

use std::collections::{HashMap, HashSet, VecDeque};

use serde_json::{Value, json};

use super::span_json;
use crate::engine::{Failure, FailureKind};
use crate::machine::{Address, Form, Rule, Strategy};
use crate::report::text::{clipped, counted};
use crate::report::trace::{Content, Ending, Line, Move, Reader, Renderer, Role, Scene, word};
use crate::term::{Program, SourceId, TermId};

/// The columns of the term view.
const TERM_WIDTH: usize = 58;
/// The most cells that one frame brings into sight.
const MOST_NEW_CELLS: usize = 400;
/// The most cells that one frame adds to the stack: the innermost.
const MOST_NEW_FRAMES: usize = 200;
/// So many waiting cells are searched for one that the user wrote.
const FRAMES_SEARCHED: usize = 100;
const MOST_OUTPUT_BYTES: usize = 20_000;
const WIDEST_CELL: usize = 200;
const ANSWERED: &str =
    "All that the printer asked for has a value. Whatever is still suspended was never needed.";

pub struct Frames {
    strategy: Strategy,
    skips_prelude: bool,
    reader: Reader,
    /// Their JSON, with commas between.
    frames: String,
    /// Likewise each distinct line of a term.
    lines: String,
    line_numbers: HashMap<String, usize>,
    /// The labels of the cells that some frame has recorded.
    recorded: HashSet<String>,
    expression: Option<TermId>,
    before: Option<Value>,
    /// What has been printed since the last frame, and how much before it.
    output: String,
    output_bytes: usize,
    outcome: &'static str,
    note: Option<String>,
}

impl Frames {
    pub fn new(program: &Program, strategy: Strategy, skips_prelude: bool) -> Self {
        let reader = Reader::new(program, strategy, skips_prelude);
        let (frames, lines, line_numbers, recorded) = Default::default();
        let (expression, before, output, output_bytes, outcome, note) = Default::default();
        Self {
            strategy,
            skips_prelude,
            reader,
            frames,
            lines,
            line_numbers,
            recorded,
            expression,
            before,
            output,
            output_bytes,
            outcome,
            note,
        }
    }

    pub(super) fn json(&self) -> String {
        let about = json!({
            "strategy": self.strategy.name(),
            "skipsPrelude": self.skips_prelude,
            "outcome": self.outcome,
            "note": self.note,
        });
        format!(r#"{{"about":{about},"lines":[{}],"frames":[{}]}}"#, self.lines, self.frames)
    }

    /// Most of a term is as it was a step ago, so it is given as the numbers of its lines.
    fn term(&mut self, scene: Scene, focus: Option<Address>) -> Value {
        let reading = self.reader.read(scene, focus);
        let mut shared = reading.shared.iter().peekable();
        let number = |(lead, line): (String, Line)| {
            let named =
                shared.next_if(|shared| lead.split_whitespace().rev().nth(1) == Some(&shared.name));
            let [before, marked, after] = line.pieces();
            let named = named.map(|shared| [shared.name.clone(), scene.label(shared.cell)]);
            let line = json!([lead, before, marked, after, named]).to_string();
            let next = self.line_numbers.len();
            *self.line_numbers.entry(line).or_insert_with_key(|line| {
                append(&mut self.lines, line);
                next
            })
        };
        reading.rows(TERM_WIDTH, None).into_iter().map(number).collect()
    }

    /// Records the changed cells, and those that they or the roots lead to for the first time.
    fn cells(&mut self, scene: Scene, changed: &[Address], roots: &[Address]) -> Vec<Value> {
        for &cell in changed {
            self.recorded.remove(&scene.label(cell));
        }
        let mut waiting: VecDeque<Address> = changed.iter().chain(roots).copied().collect();
        let mut cells = Vec::new();
        while let Some(cell) = waiting.pop_front().filter(|_| cells.len() < MOST_NEW_CELLS) {
            if self.recorded.insert(scene.label(cell)) {
                let Content { text, brief, state, links } = Content::of(scene, cell);
                waiting.extend(links.iter().map(|link| link.1));
                cells.push(json!({
                    "label": scene.label(cell),
                    "brief": clipped(&brief, WIDEST_CELL),
                    "text": clipped(&text.flat(), WIDEST_CELL),
                    "state": state.name(),
                    "links": Value::from_iter(links.into_iter().map(|(name, cell)| json!([name, scene.label(cell)]))),
                }));
            }
        }
        cells
    }

    /// Adds what every kind of frame has.
    fn push(
        &mut self,
        scene: Scene,
        mut frame: Value,
        kept_frames: usize,
        changed: &[Address],
        site: Option<TermId>,
    ) {
        let (program, counts, stack) =
            (scene.view.program, scene.view.counts(), &scene.notes.stack);
        let labels =
            |cells: &[Address]| Value::from_iter(cells.iter().map(|&cell| scene.label(cell)));
        let stacked = &stack[kept_frames.max(stack.len().saturating_sub(MOST_NEW_FRAMES))..];
        let roots: Vec<Address> =
            scene.notes.answer.iter().chain(stacked.iter().rev()).copied().collect();
        frame["cells"] = self.cells(scene, changed, &roots).into();
        frame["answer"] = labels(&scene.notes.answer);
        frame["stack"] =
            json!({ "kept": kept_frames, "depth": stack.len(), "pushed": labels(stacked) });
        frame["counts"] = Rule::ALL.iter().map(|&rule| counts.rule(rule)).collect();
        frame["allocated"] = counts.cells().into();
        frame["output"] = std::mem::take(&mut self.output).into();

        let waiting =
            stack.iter().rev().take(FRAMES_SEARCHED).filter_map(|&cell| site_of(scene, cell));
        let mut sites =
            site.into_iter().chain(waiting).chain(self.expression).map(|site| program.span(site));
        frame["place"] = sites.find(|span| span.source != SourceId::PRELUDE).map(span_json).into();
        if let Some(site) = site
            && let Some(owner) = program.owner(site).filter(|&owner| program[owner].in_prelude)
        {
            frame["prelude"] = json!({ "definition": span_json(program[owner].span), "place": span_json(program.span(site)) });
        }
        append(&mut self.frames, &frame.to_string());
    }
}

fn append(list: &mut String, item: &str) {
    if !list.is_empty() {
        list.push(',');
    }
    *list += item;
}

fn is_limit(failure: &Failure) -> bool {
    matches!(
        failure.kind,
        FailureKind::StepLimit | FailureKind::MemoryLimit | FailureKind::Interrupted
    )
}

/// Why the page does not show the whole of a run that gave its answers.
fn note(scene: Scene, ending: Ending) -> String {
    let steps = counted(scene.steps(), "step");
    match ending {
        Ending::Answered => {
            format!("The run ended after {steps}, before the first that was asked for.")
        }
        Ending::Cut => format!("This trace was cut short after {steps}. The run would go on."),
        Ending::Failed(failure)
            if failure.kind == FailureKind::StepLimit && !failure.is_circular =>
        {
            format!("This run was cut short at the limit of {steps}, which --max-steps sets.")
        }
        Ending::Failed(failure) => {
            format!("This run was cut short after {steps}: {}.", failure.message)
        }
    }
}

fn site_of(scene: Scene, cell: Address) -> Option<TermId> {
    match scene.view.form(cell) {
        Form::Funarg { term: site, .. }
        | Form::Apply { site, .. }
        | Form::Operation { site, .. } => Some(site),
        Form::Copy { site, .. } => site,
        Form::Quote(_) | Form::Cons(..) => None,
    }
}

impl Renderer for Frames {
    fn begin(&mut self, scene: Scene, expression: TermId, _: &mut String) {
        self.expression = Some(expression);
        self.reader.restart();
        let why = match scene.notes.current {
            None => {
                "Nothing is evaluated until the printer asks for a value. Press Step, or the → key."
                    .into()
            }
            Some(_) => format!(
                "The trace starts here, after {} that it does not show.",
                counted(scene.steps(), "step")
            ),
        };
        let after = self.term(scene, None);
        let frame = json!({ "kind": "start", "step": scene.steps(), "title": "start", "why": why, "after": after });
        self.push(scene, frame, 0, &[], None);
    }

    fn before(&mut self, scene: Scene, taken: &Move, _: &mut String) {
        self.before = (taken.role != Role::Bookkeeping).then(|| self.term(scene, Some(taken.cell)));
    }

    fn after(&mut self, scene: Scene, taken: &Move, _: &mut String) {
        let program = scene.view.program;
        let frame = json!({
            "kind": match taken.role {
                Role::Work => "work",
                Role::Selection => "selection",
                Role::Bookkeeping => "bookkeeping",
            },
            "step": taken.number,
            "rule": taken.rule.name(),
            "title": taken.title,
            "why": taken.why,
            "cell": scene.label(taken.cell),
            "made": Value::from_iter(taken.made.iter().take(MOST_NEW_CELLS).map(|&cell| scene.label(cell))),
            "definition": taken.within.map(|definition| word(&program[definition].name)),
            "inPrelude": taken.is_in_prelude(program),
            "before": self.before.take(),
            "after": self.term(scene, Some(taken.cell)),
        });
        self.push(scene, frame, taken.kept_frames, &[taken.cell], taken.site);
    }

    fn printed(&mut self, output: &str, _: bool, _: &mut String) {
        let room = MOST_OUTPUT_BYTES.saturating_sub(self.output_bytes);
        self.output += &output[..output.floor_char_boundary(room)];
        if room > 0 && output.len() >= room {
            self.output += "…";
        }
        self.output_bytes += output.len();
    }

    fn end(&mut self, scene: Scene, ending: Ending, _: &mut String) {
        let work = scene.notes.current.filter(|_| !matches!(ending, Ending::Answered));
        let (title, why) = match ending {
            Ending::Answered => ("the answer".into(), ANSWERED.into()),
            Ending::Failed(failure) if !is_limit(failure) => {
                (format!("{} error", failure.kind.name()), note(scene, ending))
            }
            _ => ("cut short".into(), note(scene, ending)),
        };
        let frame = json!({
            "kind": if matches!(ending, Ending::Answered) { "answer" } else { "stop" },
            "step": scene.steps(),
            "title": title,
            "why": why,
            "cell": work.map(|cell| scene.label(cell)),
            "after": self.term(scene, work),
        });
        self.push(scene, frame, 0, work.as_slice(), work.and_then(|cell| site_of(scene, cell)));
    }

    fn finish(&mut self, scene: Scene, ending: Ending, _: &mut String) {
        self.outcome = ending.name();
        let is_whole = matches!(ending, Ending::Answered) && !self.frames.is_empty();
        self.note = (!is_whole).then(|| note(scene, ending));
    }

    fn held_bytes(&self) -> usize {
        self.frames.len() + 2 * self.lines.len()
    }
}
