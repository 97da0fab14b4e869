//! §6.2: `(Γ, x ↦ e′) : e ⇓ Δ : z`, if `Γ : e ⇓ Δ : z` and neither `e` nor an active name reaches `x`.
//!
//! The paper adds Application's argument to the active names. Primitive and Case must add the
//! variables of their other operands and of their branches, or `u + v` would lose `v`.

use std::collections::BTreeSet;

use super::Launchbury;
use crate::engine::Failure;
use crate::semantics::named::{Expr, Form, Name};
use crate::semantics::{Phrase, Record};

/// The rule may be used at any time. It is tried before every judgement until it has searched this
/// many terms, and from then on only as often as keeps its share of the time constant.
const FREE_SEARCH: u64 = 2_000_000;
const SEARCH_FOR_EACH_STEP: u64 = 4;

impl Launchbury<'_> {
    pub(super) fn collect(&mut self, term: &Expr, record: &mut Record) -> Result<(), Failure> {
        let allowance = FREE_SEARCH + SEARCH_FOR_EACH_STEP * record.tally.steps;
        if !self.task.options.collects || self.searched > allowance {
            return Ok(());
        }
        let mut searched = self.heap.len() as u64;
        let active = self.mentioned(self.still_needed().collect(), false, &mut searched);
        let roots = active.iter().map(|name| &self.heap[name]).chain([term]).collect();
        let reached = self.mentioned(roots, true, &mut searched);
        self.searched += searched;

        let is_garbage = |name: &Name| !reached.contains(name) && !active.contains(name);
        let garbage: Vec<Name> = self.heap.keys().copied().filter(is_garbage).collect();
        if garbage.is_empty() {
            return Ok(());
        }
        self.heap.retain(|name, _| !is_garbage(name));
        record.tally.collected += garbage.len() as u64;
        record.remark("collect", |out, room| {
            let list = |names: &mut dyn Iterator<Item = &Name>| {
                let names = names.take(room.term).map(|name| self.notation(room.term).name(*name));
                Phrase::within(room.heap.min(room.term), |out| {
                    out.joined(names, ", ");
                })
            };
            out.prose("drop ").append(&list(&mut garbage.iter())).prose(", with active names ");
            out.sign("{").append(&list(&mut active.iter())).sign("}");
        })
    }

    /// The terms whose variables are active: all that the proof will come back to.
    fn still_needed(&self) -> impl Iterator<Item = &Expr> {
        let premises = self.waiting.iter().flat_map(|waiting| {
            waiting.term.form().parts().get(waiting.proved as usize + 1..).unwrap_or_default()
        });
        let expressions = self.expressions.iter().map(|(_, normalised)| normalised);
        premises.chain(&self.operands).chain(&self.unprinted).chain(expressions)
    }

    /// The heap's names that occur in `terms`, and if `follows`, in what those are bound to. Names
    /// are distinct, so an occurrence of one is always free.
    fn mentioned<'e>(
        &'e self,
        mut terms: Vec<&'e Expr>,
        follows: bool,
        searched: &mut u64,
    ) -> BTreeSet<Name> {
        let mut names = BTreeSet::new();
        *searched += self.waiting.len() as u64;
        while let Some(term) = terms.pop() {
            *searched += 1;
            terms.extend(term.form().parts());
            if let Form::Var(name) = term.form()
                && let Some(bound) = self.heap.get(name)
                && names.insert(*name)
                && follows
            {
                terms.push(bound);
            }
        }
        names
    }
}
