//! Eval's "there is an error": what failed, on what value, and who was waiting for it.

use super::cell::{Address, Content};
use super::eval::Frame;
use super::rules::{Redex, Stepped};
use super::{Machine, Observer, View};
use crate::atom::{Operand, Primitive, Refusal};
use crate::engine::Failure;
use crate::term::{Program, Term, TermId};

impl<O: Observer> Machine<O> {
    #[inline]
    pub(super) fn steps_left(&self) -> u64 {
        self.limits.max_steps.unwrap_or(u64::MAX).saturating_sub(self.state.counts.steps)
    }

    #[inline]
    pub(super) fn check_step_limit(&self) -> Stepped {
        match self.limits.max_steps {
            Some(max_steps) if self.state.counts.steps >= max_steps => {
                Err(Failure::step_limit(max_steps))
            }
            _ => Ok(()),
        }
    }

    /// No rule applies to the redex, because of what `culprit` holds.
    #[cold]
    pub(super) fn no_rule(&self, redex: Redex, culprit: Address) -> Failure {
        let value = self.state.memory.atoms.operand(self.state.memory.get(culprit));
        let shown = View::new(&self.state, redex.program).preview(culprit, Failure::VALUE_WIDTH);
        match &redex.program[redex.site] {
            Term::Unbound(unbound) => Failure::unbound(unbound),
            Term::Form(operator, _) => Failure::of_form(*operator, &value, &shown),
            _ => Failure::not_a_function(&value, &shown),
        }
        .at(redex.site)
    }

    #[cold]
    pub(super) fn refused(
        &self,
        redex: Redex,
        primitive: Primitive,
        refusal: Refusal,
        operands: &[Operand],
        cells: &[Address],
    ) -> Failure {
        let view = View::new(&self.state, redex.program);
        let show = |operand: usize| view.preview(cells[operand], Failure::VALUE_WIDTH);
        Failure::of_primitive(primitive, refusal, operands, show).at(redex.site)
    }

    #[cold]
    pub(super) fn black_hole(&self, cell: Address) -> Failure {
        let mut failure = Failure::black_hole();
        failure.site = self.site(cell);
        failure
    }

    fn site(&self, cell: Address) -> Option<TermId> {
        match self.state.memory.get(cell) {
            Content::Form { site, .. }
            | Content::Copy { site, .. }
            | Content::Call { site, .. }
            | Content::Funarg(site, _) => Some(site),
            _ => None,
        }
    }

    /// Empties the stack into the failure's chain of demands. The cells keep what they hold, so
    /// each can be demanded again.
    #[cold]
    pub(super) fn unwind(&mut self, mut failure: Failure, program: &Program) -> Failure {
        self.observer.failed(View::new(&self.state, program), &failure);
        let waiting = self.state.stack.iter().rev().filter_map(|frame| match frame {
            Frame::Waiting(cell) => self.site(*cell),
            Frame::Queued(_) => None,
        });
        failure.record_demands(waiting, program);
        while self.unstack().is_some() {}
        self.state.stack.shrink_to_fit();
        failure
    }
}
