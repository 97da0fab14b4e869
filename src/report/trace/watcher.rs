//! The observer behind every trace.
//!
//! It sleeps, and lets the machine run at full speed, until a little before the first step that is
//! wanted. From then on it sees every step and keeps its notes, and inside the window it tells the
//! renderer.

use std::cell::RefCell;

use super::moves::Move;
use super::scene::{Notes, Scene};
use crate::atom::Data;
use crate::engine::{Failure, FailureKind, Host, Progress};
use crate::machine::{Address, Attention, Machine, Observer, Rule, Step, Strategy, View};
use crate::report::job::Job;
use crate::term::{Stream, Term, TermId};

/// So many steps before the window are watched, so that the cells in it have the paper's forms.
const RUN_UP: u64 = 10_000;
/// The printer's demands for which an answer stays on show: eight elements of a list.
const DEMANDS_ON_SHOW: usize = 16;
/// The most lists around the printer's cell whose rests are on show.
const LISTS_ON_SHOW: usize = 8;
const PAUSES_BETWEEN_POLLS: u32 = 256;

/// The steps to show, both ends included.
#[derive(Clone, Copy)]
pub struct Window {
    pub from: u64,
    pub to: Option<u64>,
}

impl Window {
    pub const WHOLE: Self = Self { from: 1, to: None };
}

/// Why there is no more to show of an expression.
#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Answered,
    /// The window ends here, but the run would go on.
    Cut,
    Failed(&'a Failure),
}

impl Ending<'_> {
    /// `ok`, `cut`, or the kind of failure.
    pub fn name(self) -> &'static str {
        match self {
            Self::Answered => "ok",
            Self::Cut => "cut",
            Self::Failed(failure) => failure.kind.name(),
        }
    }
}

/// Each method is given the text to add to. Only `printed` and `finish` come outside the window.
pub trait Renderer {
    /// An expression starts, or the window opens in the middle of one.
    fn begin(&mut self, _scene: Scene, _expression: TermId, _text: &mut String) {}

    fn before(&mut self, _scene: Scene, _taken: &Move, _text: &mut String) {}

    fn after(&mut self, _scene: Scene, _taken: &Move, _text: &mut String) {}

    /// The part of the answer that has been printed is about to leave the scene.
    fn moving_on(&mut self, _scene: Scene, _text: &mut String) {}

    /// The program has printed this.
    fn printed(&mut self, _output: &str, _is_shown: bool, _text: &mut String) {}

    /// The expression is over. If it failed, `scene` has the stack as it was then.
    fn end(&mut self, _scene: Scene, _ending: Ending, _text: &mut String) {}

    /// The run is over, perhaps before the window.
    fn finish(&mut self, _scene: Scene, _ending: Ending, _text: &mut String) {}

    /// The bytes that it is holding back, which count toward the memory limit.
    fn held_bytes(&self) -> usize {
        0
    }
}

/// Runs the job and writes what the renderer makes of it. To reach the window's end is no failure.
pub fn follow(
    mut job: Job,
    strategy: Strategy,
    window: Window,
    renderer: &mut dyn Renderer,
    host: &mut dyn Host,
) -> Result<(), Failure> {
    let cut = window.to.filter(|&to| job.limits.max_steps.is_none_or(|limit| to <= limit));
    job.limits.max_steps = cut.or(job.limits.max_steps);
    let outlet = RefCell::new(Outlet { host, printed: String::new() });
    let watcher = Watcher {
        renderer,
        outlet: &outlet,
        strategy,
        from: window.from,
        is_cut: cut.is_some(),
        max_memory: job.limits.max_memory,
        notes: Notes::default(),
        phase: Phase::Asleep,
        expression: None,
        demands: 0,
        taking: None,
        lookups: 0,
        pauses: 0,
        text: String::new(),
    };
    let mut machine = Machine::observed(strategy, job.limits, watcher);
    let printed = job.print(&mut machine, &mut &outlet);
    let (watcher, view) = machine.observation(job.program);
    let ending = printed.as_ref().err().map_or(Ending::Answered, |failure| watcher.ending(failure));
    watcher.end(view, ending);
    watcher.renderer.finish(Scene { view, notes: &watcher.notes }, ending, &mut watcher.text);
    let written = watcher.write();
    if matches!(ending, Ending::Failed(_)) { printed } else { written }
}

/// The host as the printer sees it: what the program prints goes to the renderer first.
struct Outlet<'h> {
    host: &'h mut dyn Host,
    printed: String,
}

impl Host for &RefCell<Outlet<'_>> {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.borrow_mut().printed += text;
        Ok(())
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        self.borrow_mut().host.read(stream)
    }

    fn poll(&mut self, progress: Progress) -> Result<(), Failure> {
        self.borrow_mut().host.poll(progress)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Asleep,
    RunUp,
    Showing,
}

struct Watcher<'a, 'h> {
    renderer: &'a mut dyn Renderer,
    outlet: &'a RefCell<Outlet<'h>>,
    strategy: Strategy,
    from: u64,
    /// The step limit is only the window's end.
    is_cut: bool,
    max_memory: usize,
    notes: Notes,
    phase: Phase,
    /// The top-level expression, until it is over.
    expression: Option<TermId>,
    /// The printer's demands since `notes.answer` was set.
    demands: usize,
    /// The step that is being taken.
    taking: Option<Move>,
    /// The count of Fa at the last pause.
    lookups: u64,
    pauses: u32,
    text: String,
}

impl Watcher<'_, '_> {
    fn ending<'f>(&self, failure: &'f Failure) -> Ending<'f> {
        let at_limit = failure.kind == FailureKind::StepLimit && !failure.is_circular;
        if at_limit && self.is_cut { Ending::Cut } else { Ending::Failed(failure) }
    }

    /// Enters the phase for the step with this number.
    fn approach(&mut self, view: View, step: u64) {
        if self.phase == Phase::Asleep && step.saturating_add(RUN_UP) >= self.from {
            self.phase = Phase::RunUp;
            self.notes.note_definitions(view);
        }
        if self.phase == Phase::RunUp && step >= self.from {
            self.phase = Phase::Showing;
            self.notes.restack(view);
            if let Some(expression) = self.expression {
                self.renderer.begin(Scene { view, notes: &self.notes }, expression, &mut self.text);
            }
        }
    }

    fn pass_on_output(&mut self) {
        let printed = std::mem::take(&mut self.outlet.borrow_mut().printed);
        if !printed.is_empty() {
            self.renderer.printed(&printed, self.phase == Phase::Showing, &mut self.text);
        }
    }

    fn end(&mut self, view: View, ending: Ending) {
        self.pass_on_output();
        self.notes.restack(view);
        if self.expression.take().is_some() && self.phase == Phase::Showing {
            self.renderer.end(Scene { view, notes: &self.notes }, ending, &mut self.text);
        }
    }

    fn write(&mut self) -> Result<(), Failure> {
        if self.text.is_empty() {
            return Ok(());
        }
        self.outlet.borrow_mut().host.write(&std::mem::take(&mut self.text))
    }

    /// Brings the stack up to date and has the renderer look at what is about to happen.
    fn announce(&mut self, view: View, mut taken: Move) -> Move {
        let before = self.notes.stack.len();
        taken.kept_frames = self.notes.restack(view);
        taken.is_return = taken.kept_frames < before;
        if self.phase == Phase::Showing {
            self.renderer.before(Scene { view, notes: &self.notes }, &taken, &mut self.text);
        }
        taken
    }

    fn conclude(&mut self, view: View, taken: &Move) {
        if self.phase == Phase::Showing {
            self.renderer.after(Scene { view, notes: &self.notes }, taken, &mut self.text);
        }
    }

    /// Drops the notes about what `cell` held.
    fn rewritten(&mut self, cell: Address) {
        self.notes.selected.remove(&cell);
        self.notes.shortcuts.get_mut().remove(&cell);
    }
}

impl Observer for Watcher<'_, '_> {
    fn attention(&self) -> Attention {
        if self.phase == Phase::Asleep { Attention::Counts } else { Attention::EveryStep }
    }

    fn fused_until(&self) -> u64 {
        self.from.saturating_sub(RUN_UP)
    }

    fn paused(&mut self, view: View, cell: Address) -> Result<(), Failure> {
        self.notes.current = Some(cell);
        let steps = view.counts().steps();
        self.lookups = view.counts().rule(Rule::Fa);
        // The window itself opens only when its first step is about to be taken.
        self.approach(view, (steps + 1).min(self.from - 1));
        self.write()?;
        if self.phase == Phase::Asleep {
            return Ok(());
        }
        if self.renderer.held_bytes() > self.max_memory / 4 {
            return Err(Failure::memory_limit(self.max_memory));
        }
        self.pauses = (self.pauses + 1) % PAUSES_BETWEEN_POLLS;
        match self.pauses {
            0 => self.outlet.poll(Progress { steps: Some(steps), live_cells: None }),
            _ => Ok(()),
        }
    }

    fn kept(&self) -> Vec<Address> {
        self.notes
            .answer
            .iter()
            .chain(self.notes.unfinished_calls.values().flatten())
            .copied()
            .collect()
    }

    fn started(&mut self, view: View, cell: Address, expression: TermId) {
        self.end(view, Ending::Answered);
        self.notes.current = None;
        (self.notes.answer, self.demands) = (vec![cell], 0);
        self.approach(view, view.counts().steps() + 1);
        self.expression = Some(expression);
        if self.phase != Phase::Asleep {
            self.notes.note_new(cell);
        }
        if self.phase == Phase::Showing {
            self.renderer.begin(Scene { view, notes: &self.notes }, expression, &mut self.text);
        }
    }

    fn forced(&mut self, view: View, cell: Address) {
        self.pass_on_output();
        self.notes.stack.clear();
        self.notes.current = None;
        self.demands += 1;
        let is_shown = self.phase == Phase::Showing;
        // Cells that are values already cost nothing to keep, as long as no step is taken.
        if self.demands > DEMANDS_ON_SHOW && !view.is_value(cell) {
            if is_shown {
                self.renderer.moving_on(Scene { view, notes: &self.notes }, &mut self.text);
            }
            let rests = view.held().iter().rev().take(LISTS_ON_SHOW);
            (self.notes.answer, self.demands) =
                ([&cell].into_iter().chain(rests).copied().collect(), 1);
        }
    }

    fn before(&mut self, view: View, step: Step) {
        self.approach(view, view.counts().steps() + 1);
        if self.phase == Phase::Asleep {
            return;
        }
        self.notes.note_step(view, step);
        let taken = Move::of_step(Scene { view, notes: &self.notes }, step, self.strategy);
        self.taking = Some(self.announce(view, taken));
    }

    fn after(&mut self, view: View, step: Step) {
        let Some(taken) = self.taking.take() else { return };
        self.rewritten(step.cell);
        if let Some(call @ [operator, _]) = taken.call {
            if taken.is_unfinished_call {
                self.notes.unfinished_calls.insert(step.cell, call);
            } else {
                let mut inner = Some(operator);
                while let Some(cell) = inner {
                    inner = self.notes.unfinished_calls.remove(&cell).map(|[operator, _]| operator);
                }
            }
        }
        self.conclude(view, &taken);
    }

    fn awaits(&mut self, view: View, cell: Address, site: TermId) {
        if self.phase != Phase::Asleep && matches!(view.program[site], Term::Form(..)) {
            let taken = Move::of_selection(Scene { view, notes: &self.notes }, cell, site);
            let taken = self.announce(view, taken);
            self.notes.selected.insert(cell);
            self.conclude(view, &taken);
        }
    }

    /// The chain was merged while the watcher slept, so only its counts are known.
    fn settled(&mut self, view: View, debtor: Address, steps: u64) {
        let last = view.counts().steps();
        let first = last + 1 - steps;
        let first_selector = first + view.counts().rule(Rule::Fa).saturating_sub(self.lookups);
        self.rewritten(debtor);
        for number in first.max(self.from)..=last {
            self.approach(view, number);
            let rule = if number < first_selector { Rule::Fa } else { Rule::C };
            let taken = self.announce(view, Move::of_debt(number, rule, debtor));
            self.conclude(view, &taken);
        }
    }

    fn collected(&mut self, _: View) {
        self.notes.shortcuts.get_mut().clear();
    }

    fn failed(&mut self, view: View, failure: &Failure) {
        let ending = self.ending(failure);
        self.end(view, ending);
    }
}
