//! Watching a run. An observer can only look, so it never forces a cell or changes a count.

use super::{Address, Machine, Rule, View};
use crate::engine::Failure;
use crate::term::{Program, TermId};

/// How much an observer has to see, and so which shortcuts the machine may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attention {
    /// Steps may be fused, and those are not reported.
    Counts,
    /// Every step is reported, but chains of copies through `deferred` and `settled`. Space is as in
    /// a run with no observer.
    Work,
    /// Every step is reported singly and in order, on the paper's own cells.
    EveryStep,
}

/// One use of one rule. Its number is `view.counts().steps()` once it has been taken.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub rule: Rule,
    /// The cell that is rewritten.
    pub cell: Address,
    /// The term that the cell's old content came from.
    pub site: TermId,
    /// The cell whose content is copied, by C, Fa, I or the P of `seq`.
    pub source: Option<Address>,
    /// The new cells. Each may have the address of a cell that has been collected.
    pub made: &'a [Address],
}

pub trait Observer {
    fn attention(&self) -> Attention {
        Attention::EveryStep
    }

    /// Under `Attention::Counts`, fused steps do not take the count past this.
    fn fused_until(&self) -> u64 {
        u64::MAX
    }

    /// Eval turns to a cell. A failure stops the run, as one from the host's poll does.
    fn paused(&mut self, _view: View, _cell: Address) -> Result<(), Failure> {
        Ok(())
    }

    /// Cells that the collector is to keep, because the observer will look at them again.
    fn kept(&self) -> Vec<Address> {
        Vec::new()
    }

    /// A top-level expression has been put in a new cell.
    fn started(&mut self, _view: View, _cell: Address, _expression: TermId) {}

    /// The printer asks for a cell's value.
    fn forced(&mut self, _view: View, _cell: Address) {}

    /// A step is about to be taken: its new cells are made, but its cell is not yet rewritten.
    fn before(&mut self, _view: View, _step: Step) {}

    fn after(&mut self, _view: View, _step: Step) {}

    /// The C or Fa step at `cell` has found its source, and waits for that to be evaluated.
    fn awaits(&mut self, _view: View, _cell: Address, _site: TermId) {}

    /// The C or Fa step at `site` will be taken as part of `debtor`.
    fn deferred(&mut self, _view: View, _debtor: Address, _site: TermId) {}

    /// So many of `debtor`'s deferred steps have been taken: all, unless the limit came first.
    fn settled(&mut self, _view: View, _debtor: Address, _steps: u64) {}

    /// Asked between steps, often more than once for each count.
    fn wants_collection(&mut self, _steps: u64) -> bool {
        false
    }

    /// A collection has ended, so `view.live_cells()` is exact.
    fn collected(&mut self, _view: View) {}

    /// The run has failed, and its stack is about to be emptied.
    fn failed(&mut self, _view: View, _failure: &Failure) {}
}

impl<O> Machine<O> {
    /// The observer and what it sees, for a last look when a run is over.
    pub fn observation<'a>(&'a mut self, program: &'a Program) -> (&'a mut O, View<'a>) {
        (&mut self.observer, View::new(&self.state, program))
    }
}

/// No observer at all. Its empty methods compile to nothing.
pub struct Unobserved;

impl Observer for Unobserved {
    #[inline]
    fn attention(&self) -> Attention {
        Attention::Counts
    }
}
