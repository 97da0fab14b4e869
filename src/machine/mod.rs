//! The cell machine of Henderson and Morris's "A Lazy Evaluator".
//!
//! `rules` has the rules by their letters, and `eval` has Eval case by case. Those two are the whole
//! semantics. `copies` and `fused` only save space and time: they leave answers and counts as they
//! are, and stand aside for an observer that needs to see every step.

mod arithmetic;
mod atoms;
mod cell;
mod code;
mod collector;
mod copies;
mod counts;
mod eval;
mod faults;
mod fused;
mod memory;
mod observer;
mod pace;
mod packed;
mod rules;
#[cfg(test)]
mod tests;
mod view;

use std::collections::VecDeque;

use crate::atom::Operand;
use crate::engine::{Engine, Failure, Host, Limits};
use crate::term::{DefinitionId, Program, TermId};
pub use cell::Address;
use cell::{Alist, Content};
use code::Code;
pub use counts::{Counts, Rule};
use eval::Frame;
use memory::Memory;
pub use observer::{Attention, Observer, Step, Unobserved};
use pace::Pace;
pub use view::{Form, View};

/// The order in which Eval applies the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// An operand is evaluated when it is first needed, and at most once.
    #[default]
    Lazy,
    /// Operands and the parts of a pair are evaluated at once.
    Eager,
    /// An operand is evaluated afresh each time it is needed.
    Name,
}

impl Strategy {
    pub(crate) const ALL: [Self; 3] = [Self::Lazy, Self::Eager, Self::Name];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lazy => "lazy",
            Self::Eager => "eager",
            Self::Name => "name",
        }
    }
}

/// Everything about a run that an observer may look at.
struct State {
    memory: Memory,
    code: Code,
    /// The paper's θ0: each definition's cell, until nothing mentions it.
    definitions: Vec<Address>,
    /// Eval's recursion.
    stack: Vec<Frame>,
    /// The cells that the engine's caller has yet to look at.
    held: Vec<Address>,
    counts: Counts,
}

pub struct Machine<O = Unobserved> {
    state: State,
    strategy: Strategy,
    limits: Limits,
    /// The top-level expressions still to come, if they are known.
    scheduled: Option<VecDeque<TermId>>,
    /// The step count at which the host is next polled.
    next_poll: u64,
    pace: Pace,
    pub observer: O,
}

impl Machine {
    pub fn new(strategy: Strategy, limits: Limits) -> Self {
        Self::observed(strategy, limits, Unobserved)
    }
}

impl<O: Observer> Machine<O> {
    pub fn observed(strategy: Strategy, limits: Limits, observer: O) -> Self {
        let (code, definitions, stack, held, counts) = Default::default();
        let state = State {
            memory: Memory::new(limits.max_memory),
            code,
            definitions,
            stack,
            held,
            counts,
        };
        Self {
            state,
            strategy,
            limits,
            scheduled: None,
            next_poll: 0,
            pace: Pace::new(limits.max_memory),
            observer,
        }
    }

    pub fn counts(&self) -> Counts {
        self.state.counts
    }

    /// Starts the counts, and with them the step limit, from zero.
    pub fn reset_counts(&mut self) {
        (self.state.counts, self.next_poll) = (Counts::default(), 0);
    }

    /// Takes in what the program has gained. Loading is free: it counts neither steps nor cells.
    fn load(&mut self, program: &Program) {
        let State { code, memory, definitions, .. } = &mut self.state;
        code.extend(program, &mut memory.atoms);
        for definition in &program.definitions[definitions.len()..] {
            definitions.push(memory.allocate(code.funarg(definition.body, Alist::EMPTY)));
        }
    }
}

impl<O: Observer> Engine for Machine<O> {
    fn schedule(&mut self, expressions: &[TermId]) {
        self.scheduled = Some(expressions.iter().copied().collect());
    }

    fn push(&mut self, program: &Program, expression: TermId) -> Result<(), Failure> {
        self.load(program);
        self.scheduled.as_mut().and_then(VecDeque::pop_front);
        let cell = self.state.memory.allocate(self.state.code.funarg(expression, Alist::EMPTY));
        self.state.held.push(cell);
        self.observer.started(View::new(&self.state, program), cell, expression);
        Ok(())
    }

    fn force(&mut self, program: &Program, host: &mut dyn Host) -> Result<Operand, Failure> {
        let cell = self.state.held.pop().expect("an expression has been pushed");
        self.observer.forced(View::new(&self.state, program), cell);
        let evaluated = self.eval(cell, program, host);
        evaluated.map_err(|failure| self.unwind(failure, program))?;
        let value = self.state.memory.get(cell);
        if let Content::Cons(car, cdr) = value {
            self.state.held.extend([cdr, car]);
            if self.state.stack_bytes() > self.limits.max_memory / 2 {
                return Err(Failure::memory_limit(self.limits.max_memory));
            }
        }
        Ok(self.state.memory.atoms.operand(value))
    }

    fn discard(&mut self) {
        self.state.held.pop();
    }

    fn clear(&mut self) {
        self.state.held.clear();
    }

    fn steps(&self) -> Option<u64> {
        Some(self.state.counts.steps)
    }

    fn show(&mut self, program: &Program, definition: DefinitionId, width: usize) -> String {
        self.load(program);
        View::new(&self.state, program).preview(self.state.definitions[definition.index()], width)
    }
}
