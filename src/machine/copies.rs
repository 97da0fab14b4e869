//! Keeps waiting C and Fa steps from holding memory.
//!
//! Both rules copy their source after it has been evaluated. Until then the paper's cell holds a
//! whole pair or alist, and a loop whose every turn ends in a variable stacks a cell for each turn.
//! So a waiting cell keeps only its source, and a chain of them becomes one cell that counts the
//! steps it owes. They are paid when the paper's Eval would take them.

use super::cell::{Address, Content};
use super::eval::Frame;
use super::rules::{Redex, Stepped};
use super::{Attention, Machine, Observer, Rule, View};
use crate::term::{Program, TermId};

/// Chains this near the bottom of the stack are left whole, for the sake of error messages.
const UNMERGED_FRAMES: usize = 32;

/// The steps that a waiting copy stands for.
#[derive(Clone, Copy)]
struct Debt {
    source: Address,
    fa: u32,
    c: u32,
    /// Where its one step is from, if it has not been merged yet.
    site: Option<TermId>,
}

impl<O: Observer> Machine<O> {
    #[inline]
    pub(super) fn await_copy(&mut self, redex: Redex, source: Address) {
        self.observer.awaits(View::new(&self.state, redex.program), redex.cell, redex.site);
        if self.observer.attention() != Attention::EveryStep {
            self.state.memory.set(redex.cell, Content::Copy { site: redex.site, source });
        }
    }

    #[inline]
    fn debt(&self, cell: Address) -> Option<Debt> {
        match self.state.memory.get(cell) {
            Content::Merged { source, fa, c } => Some(Debt { source, fa, c, site: None }),
            Content::Call { source, .. } => Some(Debt { source, fa: 0, c: 0, site: None }),
            Content::Copy { site, source } => {
                let c = u32::from(self.state.code[site].copy_rule() == Rule::C);
                Some(Debt { source, fa: 1 - c, c, site: Some(site) })
            }
            _ => None,
        }
    }

    /// If `cell` and the cell that waits for it are both copies, the waiting one takes over.
    /// `cell` is left as a free copy of it, in case something else points there.
    #[inline]
    pub(super) fn merge_into_waiting(&mut self, cell: Address, program: &Program) -> bool {
        let Some(&[.., Frame::Waiting(waiting)]) = self.state.stack.get(UNMERGED_FRAMES..) else {
            return false;
        };
        let Some(inner) = self.debt(cell) else { return false };
        let Some(outer) = self.debt(waiting).filter(|outer| outer.source == cell) else {
            return false;
        };
        let (Some(fa), Some(c)) = (outer.fa.checked_add(inner.fa), outer.c.checked_add(inner.c))
        else {
            return false;
        };
        self.state.memory.set(waiting, Content::Merged { source: inner.source, fa, c });
        self.state.memory.set(cell, Content::Merged { source: waiting, fa: 0, c: 0 });
        for site in [outer.site, inner.site].into_iter().flatten() {
            self.observer.deferred(View::new(&self.state, program), waiting, site);
        }
        true
    }

    /// Takes the steps of a merged cell whose source is a value, or as many as the limit allows.
    pub(super) fn settle(&mut self, cell: Address, program: &Program) -> Stepped {
        let Debt { source, mut fa, mut c, .. } = self.debt(cell).expect("the cell is a copy");
        let before = self.state.counts.steps;
        for (rule, owed) in [(Rule::Fa, &mut fa), (Rule::C, &mut c)] {
            let paid = u64::from(*owed).min(self.steps_left());
            self.state.counts.add(rule, paid);
            *owed -= paid as u32;
        }
        let settled = (fa, c) == (0, 0);
        let content =
            if settled { self.state.memory.get(source) } else { Content::Merged { source, fa, c } };
        self.state.memory.set(cell, content);
        self.observer.settled(
            View::new(&self.state, program),
            cell,
            self.state.counts.steps - before,
        );
        if settled { Ok(()) } else { self.check_step_limit() }
    }
}
