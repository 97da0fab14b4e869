//! Prints answers piece by piece as they are forced, letting go of what has been printed.
//!
//! The rest of each open list waits on the engine's stack, so nesting costs no native stack.

use super::{Engine, Failure, FailureKind, Host, Limits, Progress};
use crate::atom::Operand;
use crate::term::{Action, Program};

/// How much of an answer to print. What is left out is never looked at.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// Elements of the outermost list.
    pub take: Option<u64>,
    /// Elements of all the lists in one answer together.
    pub items: Option<u64>,
    /// Elements of each inner list, and lists within one another.
    pub inner: Option<u64>,
}

pub struct Printer<'a> {
    engine: &'a mut dyn Engine,
    program: &'a Program,
    host: &'a mut dyn Host,
    extent: Extent,
    max_steps: Option<u64>,
    line_is_open: bool,
    items: u64,
    /// The step count when it was last seen to change, and the items printed by then.
    last_step: (Option<u64>, u64),
}

const ITEMS_BETWEEN_POLLS: u64 = 1 << 12;
const LEAST_FREE_ITEMS: u64 = 1_000_000;

impl<'a> Printer<'a> {
    pub fn new(
        engine: &'a mut dyn Engine,
        program: &'a Program,
        host: &'a mut dyn Host,
        extent: Extent,
        limits: Limits,
    ) -> Self {
        let max_steps = limits.max_steps;
        let last_step = (None, 0);
        Self { engine, program, host, extent, max_steps, line_is_open: false, items: 0, last_step }
    }

    /// Prints a whole program, after which the engine's definitions may be gone.
    pub fn run(&mut self, actions: &[Action]) -> Result<(), Failure> {
        self.engine.schedule(&actions.iter().map(|action| action.term).collect::<Vec<_>>());
        actions.iter().try_for_each(|&action| self.print(action))
    }

    pub fn print(&mut self, action: Action) -> Result<(), Failure> {
        (self.items, self.last_step) = (0, (None, 0));
        self.engine.push(self.program, action.term)?;
        let printed = if action.as_lines { self.lines(action) } else { self.answer() };
        self.engine.clear();
        // A line that a failure cut short is ended too.
        let ended = if self.line_is_open { self.end_line() } else { Ok(()) };
        printed.and(ended).and(self.host.flush()).map_err(|mut failure| {
            failure.expression = Some(action.term);
            failure
        })
    }

    fn answer(&mut self) -> Result<(), Failure> {
        let value = self.engine.force(self.program, self.host)?;
        self.value(value, self.extent.take)?;
        self.end_line()
    }

    fn lines(&mut self, action: Action) -> Result<(), Failure> {
        for _ in 0..self.extent.take.unwrap_or(u64::MAX) {
            match self.engine.force(self.program, self.host)? {
                Operand::Pair => self.count_item()?,
                Operand::Atom(atom) if atom.is_nil() => return Ok(()),
                end => {
                    let message = format!("WRITE-LINES needs a list, but got {}", leaf_text(&end));
                    return Err(Failure::new(FailureKind::Type, message).at(action.term));
                }
            }
            match self.engine.force(self.program, self.host)? {
                Operand::Atom(atom) => self.write(&atom.plain())?,
                other => self.value(other, self.extent.inner)?,
            }
            self.end_line()?;
        }
        // The user who asked for so many lines needs no mark, but one who did not ask does.
        if self.extent.items.is_some() { self.write("...") } else { Ok(()) }
    }

    /// Prints a value that has just been forced, with at most `take` elements if it is a list.
    fn value(&mut self, mut value: Operand, take: Option<u64>) -> Result<(), Failure> {
        let last_item = self.extent.items.map(|items| self.items + items);
        // For each open list, how many more elements it may show.
        let mut open: Vec<u64> = Vec::new();
        loop {
            if let Operand::Pair = value {
                let too_deep = self.extent.inner.is_some_and(|most| open.len() as u64 >= most);
                let allowed = if open.is_empty() { take } else { self.extent.inner };
                let allowed = if too_deep { 0 } else { allowed.unwrap_or(u64::MAX) };
                if allowed > 0 {
                    self.write("(")?;
                    open.push(allowed - 1);
                    value = self.element()?;
                    continue;
                }
                self.engine.discard();
                self.engine.discard();
                self.write("(...)")?;
            } else {
                self.write(&leaf_text(&value))?;
            }
            loop {
                let Some(allowed) = open.pop() else { return Ok(()) };
                if allowed == 0 || last_item.is_some_and(|last| self.items >= last) {
                    self.engine.discard();
                    self.write(" ...)")?;
                    continue;
                }
                match self.engine.force(self.program, self.host)? {
                    Operand::Pair => {
                        self.write(" ")?;
                        open.push(allowed - 1);
                        value = self.element()?;
                        break;
                    }
                    Operand::Atom(atom) if atom.is_nil() => self.write(")")?,
                    end => self.write(&format!(" . {})", leaf_text(&end)))?,
                }
            }
        }
    }

    fn element(&mut self) -> Result<Operand, Failure> {
        self.count_item()?;
        self.engine.force(self.program, self.host)
    }

    /// A circular list prints without steps, so the printer has to poll and to meet the limit.
    fn count_item(&mut self) -> Result<(), Failure> {
        let steps = self.engine.steps();
        if steps != self.last_step.0 {
            self.last_step = (steps, self.items);
        }
        self.items += 1;
        if let Some(max_steps) = self.max_steps
            && self.items - self.last_step.1 > max_steps.max(LEAST_FREE_ITEMS)
        {
            let mut failure = Failure::step_limit(max_steps);
            failure.message += ": the answer goes on without any, as a circular list does";
            failure.is_circular = true;
            return Err(failure);
        }
        if self.items.is_multiple_of(ITEMS_BETWEEN_POLLS) {
            self.host.poll(Progress { steps, live_cells: None })?;
        }
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.line_is_open = true;
        self.host.write(text)
    }

    fn end_line(&mut self) -> Result<(), Failure> {
        self.line_is_open = false;
        self.host.write("\n")
    }
}

fn leaf_text(leaf: &Operand) -> String {
    match leaf {
        Operand::Atom(atom) => atom.to_string(),
        Operand::Pair | Operand::Function => "#<function>".into(),
    }
}
