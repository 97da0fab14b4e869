//! Figure 6: the lazy Krivine machine, with states `(M[e] ; s ; u ; h)`.

use super::{Address, Closure, Code, CodeId, Compiled, Lists};
use crate::atom::Operand;
use crate::engine::Failure;
use crate::semantics::listing::{Entry, Room};
use crate::semantics::{Answer, Heap, Phrase, Record, Rule, Semantics, Task, outermost_form};

pub struct Krivine {
    pub(super) compiled: Compiled,
    pub(super) lists: Lists,
    /// `M[e]`
    pub(super) current: Closure,
    /// `s` at the end, and before it the stacks that `u` has saved.
    pub(super) arguments: Vec<Address>,
    /// `u`: for each `(s, a)`, where that `s` ends in `arguments`, and `a`.
    pub(super) updates: Vec<(u32, Address)>,
    pub(super) heap: Vec<Closure>,
    /// The address that the last transition wrote to.
    pub(super) written: Option<Address>,
}

impl Krivine {
    pub fn new(task: &Task) -> Self {
        let mut lists = Lists::default();
        let compiled = Compiled::new(task, &mut lists);
        let (current, heap) = (compiled.expressions[0], compiled.definitions.clone());
        let (arguments, updates, written) = Default::default();
        Self { compiled, lists, current, arguments, updates, heap, written }
    }

    /// `s`, with its top last.
    pub(super) fn stack(&self) -> &[Address] {
        &self.arguments[self.updates.last().map_or(0, |&(end, _)| end as usize)..]
    }

    /// The one rule that fits the state, unless it is final.
    pub(super) fn rule(&self) -> Option<Rule> {
        match self.compiled.code(self.current.0) {
            Code::Apply(..) => Some(Rule::App),
            Code::Lambda(_) if !self.stack().is_empty() => Some(Rule::Lam),
            Code::Lambda(_) => self.updates.last().map(|_| Rule::Update),
            Code::Index(0) => Some(Rule::Access),
            Code::Index(_) => Some(Rule::Skip),
        }
    }

    pub(super) fn transition(&mut self, rule: Rule) {
        let Closure(code, e) = self.current;
        self.written = None;
        self.current = match (rule, self.compiled.code(code), self.lists.split(e)) {
            // (MN[e] ; s ; u ; h) → (M[e] ; a·s ; u ; h[a ↦ N[e]]), with a fresh
            (Rule::App, Code::Apply(m, n), _) => {
                let a = Address(self.heap.len() as u32);
                self.heap.push(Closure(n, e));
                self.arguments.push(a);
                self.written = Some(a);
                Closure(m, e)
            }
            // (λM[e] ; a·s ; u ; h) → (M[a·e] ; s ; u ; h)
            (Rule::Lam, Code::Lambda(m), _) if let Some(a) = self.arguments.pop() => {
                Closure(m, self.lists.prepend(a, e))
            }
            // (n+1[a·e] ; s ; u ; h) → (n[e] ; s ; u ; h)
            (Rule::Skip, Code::Index(successor), Some((_, e))) => {
                Closure(CodeId::of_index(successor - 1), e)
            }
            // (0[a·e] ; s ; u ; h) → (h(a) ; ε ; (s, a)·u ; h)
            (Rule::Access, _, Some((a, _))) => {
                self.updates.push((self.arguments.len() as u32, a));
                self.heap[a.index()]
            }
            // (λM[e] ; ε ; (s, a)·u ; h) → (λM[e] ; s ; u ; h[a ↦ λM[e]])
            (Rule::Update, ..) if let Some((_, a)) = self.updates.pop() => {
                self.heap[a.index()] = self.current;
                self.written = Some(a);
                self.current
            }
            _ => unreachable!("{rule} fits the state, and the term is closed"),
        };
    }

    fn bytes(&self) -> usize {
        let stacks = size_of_val(&*self.arguments) + size_of_val(&*self.updates);
        self.lists.bytes() + stacks + size_of_val(&*self.heap)
    }
}

impl Semantics for Krivine {
    fn definitions(&self, room: usize) -> Vec<Phrase> {
        let room = Room { term: room, ..Room::FULL };
        self.entries(usize::MAX, room).iter().map(Entry::whole).collect()
    }

    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure> {
        (self.current, self.written) = (self.compiled.expressions[number], None);
        record.show(|out, room| self.write_state(out.sign("  "), room))?;
        while let Some(rule) = self.rule() {
            record.apply(rule, self.bytes())?;
            self.transition(rule);
            record.show(|out, room| self.write_state(out.sign("→ "), room))?;
        }
        let value = self.closure(self.current, record.room);
        Ok(Answer { printed: outermost_form(&Operand::Function), value })
    }

    fn heap(&self, room: Room) -> Option<Heap> {
        let entries = self.entries(room.listed, room).iter().map(Entry::whole).collect();
        Some(Heap { size: self.heap.len(), entries })
    }
}
