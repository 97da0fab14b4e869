//! Figure 2: the weak calculus of explicit substitutions with addresses, and Figure 5's strategies.
//!
//! In an admissible term all subterms at one address are the same, so each is kept once, under its
//! address. To rewrite it there is then to rewrite all its occurrences simultaneously.

use std::cell::Cell;

use super::{Address, Closure, Code, CodeId, Compiled, Lists};
use crate::atom::Operand;
use crate::engine::Failure;
use crate::semantics::listing::Room;
use crate::semantics::{
    Answer, Heap, Phrase, Record, Rule, Semantics, System, Task, outermost_form,
};
use crate::term::Term;

/// What stands at an address.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Context {
    Closure(Closure),
    Application(Address, Address),
    Index(u32),
    /// FVarG has put the term at this other address wherever ours occurred.
    Replaced(Address),
}

pub struct Calculus<'a> {
    task: &'a Task<'a>,
    pub(super) compiled: Compiled,
    pub(super) lists: Lists,
    pub(super) contexts: Vec<Cell<Context>>,
    /// The strategy's way from the root to the last redex. It is kept, so as not to be gone again.
    pub(super) path: Vec<Address>,
    /// The new closures that Collect has yet to look at, the next one last.
    untrimmed: Vec<Address>,
}

impl<'a> Calculus<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let mut lists = Lists::default();
        let compiled = Compiled::new(task, &mut lists);
        let defined = compiled.definitions.iter();
        let contexts = defined.map(|&closure| Cell::new(Context::Closure(closure))).collect();
        Self { task, compiled, lists, contexts, path: Vec::new(), untrimmed: Vec::new() }
    }

    pub(super) fn fresh(&mut self, context: Context) -> Address {
        self.contexts.push(Cell::new(context));
        Address(self.contexts.len() as u32 - 1)
    }

    /// The term that now stands where `address` stood: its own address, and its context.
    pub(super) fn at(&self, address: Address) -> (Address, Context) {
        let mut last = address;
        while let Context::Replaced(next) = self.contexts[last.index()].get() {
            last = next;
        }
        // A chain of replacements is followed only once.
        let mut link = &self.contexts[address.index()];
        while let Context::Replaced(next) = link.get() {
            link.set(Context::Replaced(last));
            link = &self.contexts[next.index()];
        }
        (last, link.get())
    }

    fn is_value(&self, address: Address) -> bool {
        let Context::Closure(Closure(code, _)) = self.at(address).1 else { return false };
        matches!(self.compiled.code(code), Code::Lambda(_))
    }

    /// Figure 5: the rule to use next, and where. There is none at a value or a free variable.
    pub(super) fn redex(&mut self) -> Option<(Rule, Address)> {
        // A rewrite can make a redex only of its own term, or of the one just outside it.
        self.path.truncate(self.path.len().saturating_sub(1).max(1));
        loop {
            let last = self.path.len() - 1;
            let (a, context) = self.at(self.path[last]);
            self.path[last] = a;
            let inner = match context {
                Context::Application(u, _) if self.is_value(u) => return Some((Rule::Bw, a)),
                Context::Application(u, _) => u,
                Context::Closure(Closure(m, s)) => {
                    match (self.compiled.code(m), self.lists.split(s)) {
                        (Code::Lambda(_), _) => return None,
                        (Code::Apply(..), _) => return Some((Rule::App, a)),
                        (Code::Index(_), None) => return Some((Rule::VarId, a)),
                        (Code::Index(1..), _) => return Some((Rule::RVar, a)),
                        _ if self.task.system == System::NeedG => return Some((Rule::FVarG, a)),
                        (_, Some((u, _))) if self.is_value(u) => return Some((Rule::FVarE, a)),
                        (_, Some((u, _))) => u,
                    }
                }
                Context::Index(_) | Context::Replaced(_) => return None,
            };
            self.path.push(inner);
        }
    }

    /// Figure 2, for a rule whose left side matches the term at `a`.
    pub(super) fn rewrite(&mut self, rule: Rule, a: Address) {
        let (Closure(m, s), operand) = match self.at(a).1 {
            Context::Closure(closure) => (closure, None),
            Context::Application(u, v) if let Context::Closure(left) = self.at(u).1 => {
                (left, Some(v))
            }
            _ => unreachable!("every rule has a closure on the left"),
        };
        let rewritten = match (rule, self.compiled.code(m), self.lists.split(s), operand) {
            // ((λM)[s]ᵇ U)ᵃ → M[U·s]ᵃ
            (Rule::Bw, Code::Lambda(m), _, Some(u)) => {
                self.untrimmed.push(a);
                Context::Closure(Closure(m, self.lists.prepend(u, s)))
            }
            // (MN)[s]ᵃ → (M[s]ᵇ N[s]ᶜ)ᵃ, with b and c fresh
            (Rule::App, Code::Apply(m, n), ..) => {
                let [b, c] = [m, n].map(|code| self.fresh(Context::Closure(Closure(code, s))));
                self.untrimmed.extend([c, b]);
                Context::Application(b, c)
            }
            // 0[Eᵇ·s]ᵃ → Eᵇ
            (Rule::FVarG, _, Some((b, _)), _) => Context::Replaced(b),
            // 0[Eᵇ·s]ᵃ → Eᵃ
            (Rule::FVarE, _, Some((b, _)), _) => self.at(b).1,
            // n+1[U·s]ᵃ → n[s]ᵃ
            (Rule::RVar, Code::Index(successor), Some((_, s)), _) => {
                Context::Closure(Closure(CodeId::of_index(successor - 1), s))
            }
            // n[id]ᵃ → nᵃ
            (Rule::VarId, Code::Index(n), None, _) => Context::Index(n),
            // M[s]ᵃ → M[s|fi(M)]ᵃ
            (Rule::Collect, ..) => {
                let trimmed = self.trimmed(Closure(m, s));
                Context::Closure(Closure(m, self.lists.of(&trimmed)))
            }
            _ => unreachable!("{rule} matches the term"),
        };
        self.contexts[a.index()].set(rewritten);
    }

    /// `s|fi(M)`
    fn trimmed(&self, Closure(m, s): Closure) -> Vec<Address> {
        let free = self.compiled.free_indices(m);
        let kept = |(u, index)| if free.contains(&index) { u } else { Address::BOTTOM };
        self.lists.items(s).zip(0..).map(kept).collect()
    }

    /// Collect may be used at any time. It is used on each new closure that it would change.
    fn collectable(&mut self) -> Option<(Rule, Address)> {
        while let Some(a) = self.untrimmed.pop() {
            if self.task.options.collects
                && let Context::Closure(closure) = self.at(a).1
                && !self.lists.items(closure.1).eq(self.trimmed(closure))
            {
                return Some((Rule::Collect, a));
            }
        }
        None
    }

    fn bytes(&self) -> usize {
        self.lists.bytes() + size_of_val(&*self.contexts) + size_of_val(&*self.path)
    }

    /// The number of addresses in the term.
    fn addresses(&self) -> usize {
        let mut is_met = vec![false; self.contexts.len()];
        let mut is_list_met = vec![false; self.lists.0.len()];
        let mut unsearched: Vec<Address> = self.path.first().copied().into_iter().collect();
        while let Some(address) = unsearched.pop() {
            let (address, context) = self.at(address);
            match context {
                _ if std::mem::replace(&mut is_met[address.index()], true) => {}
                Context::Application(u, v) => unsearched.extend([u, v]),
                Context::Closure(Closure(_, mut s)) => {
                    while let Some((u, rest)) = self.lists.split(s)
                        && !std::mem::replace(&mut is_list_met[s.0 as usize], true)
                    {
                        unsearched.extend(Some(u).filter(|&u| u != Address::BOTTOM));
                        s = rest;
                    }
                }
                Context::Index(_) | Context::Replaced(_) => {}
            }
        }
        is_met.into_iter().filter(|&is_met| is_met).count()
    }
}

impl Semantics for Calculus<'_> {
    fn definitions(&self, room: usize) -> Vec<Phrase> {
        let addresses = (0..self.compiled.definitions.len() as u32).map(Address);
        addresses.map(|address| self.definition(address, room)).collect()
    }

    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure> {
        self.path = vec![self.fresh(Context::Closure(self.compiled.expressions[number]))];
        record.show(|out, room| {
            out.sign("   ").append(&self.term(room));
        })?;
        while let Some((rule, address)) = self.collectable().or_else(|| self.redex()) {
            record.apply(rule, self.bytes())?;
            self.rewrite(rule, address);
            record.show(|out, room| self.write_step(address, out, room))?;
        }
        if let Context::Index(free) = self.at(self.path[self.path.len() - 1]).1
            && let site = self.compiled.free[free as usize]
            && let Term::Unbound(unbound) = &self.task.program[site]
        {
            return Err(Failure::unbound(unbound).at(site));
        }
        Ok(Answer { printed: outermost_form(&Operand::Function), value: self.term(record.room) })
    }

    fn heap(&self, _: Room) -> Option<Heap> {
        Some(Heap { size: self.addresses(), entries: Vec::new() })
    }
}
