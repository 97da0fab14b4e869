//! Launchbury, "A Natural Semantics for Lazy Evaluation": judgements `Γ : e ⇓ Δ : z`.
//!
//! `normalisation` is §3.1, `rules` has Figure 1, §6.1 and the variant of §5.2.3, and `collection`
//! is §6.2. Terms really are renamed and substituted into, so that every heap and term shown is
//! distinctly named in the sense of Theorem 1.

mod collection;
mod normalisation;
mod rules;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::listing::{Entry, Room, abbreviated, newest};
use super::named::{self, Expr, Form, Goal, Name, Names, Notation, Translation};
use super::values::{outermost_form, printed};
use super::{Answer, Heap, Phrase, Reach, Record, Semantics, Task};
use crate::atom::Operand;
use crate::engine::{Extent, Failure, Glimpse, preview};
use normalisation::normalised;

const ARROW: &str = " ↦ ";

pub struct Launchbury<'a> {
    task: &'a Task<'a>,
    names: Names,
    heap: BTreeMap<Name, Expr>,
    /// The judgements that wait for a premise, outermost first.
    waiting: Vec<Waiting>,
    /// The values of the operands that waiting primitives have so far.
    operands: Vec<Expr>,
    /// The expressions still to come, each before and after normalisation.
    expressions: VecDeque<(Expr, Expr)>,
    /// The parts of an answer that are still to be printed.
    unprinted: Vec<Expr>,
    /// The names that have been bound since the last line.
    news: Vec<Name>,
    /// The terms that collections have looked through.
    searched: u64,
}

struct Waiting {
    term: Expr,
    /// The premises that it has already.
    proved: u32,
    /// It is a variable, and was bound to a value already.
    has_value: bool,
}

impl<'a> Launchbury<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let Translation { mut names, definitions, expressions } = Translation::renamed(task);
        let mut normal = |term: &Expr| normalised(term, &mut names);
        let expressions = expressions.iter().map(|term| (term.clone(), normal(term))).collect();
        let heap = definitions.iter().map(|(name, body)| (*name, normal(body))).collect();
        let (waiting, operands, unprinted, news, searched) = Default::default();
        Self { task, names, heap, waiting, operands, expressions, unprinted, news, searched }
    }

    /// Finds the `z` of `Γ : term ⇓ Δ : z`, and leaves `Δ` as the heap.
    fn prove(&mut self, term: Expr, record: &mut Record) -> Result<Expr, Failure> {
        let mut goal = Goal::Reduce(term);
        loop {
            goal = match goal {
                Goal::Return(value) if self.waiting.is_empty() => return Ok(value),
                goal => self.advance(goal, record).map_err(|mut failure| {
                    let demands = self.waiting.iter().rev().map(|waiting| waiting.term.site());
                    failure.record_demands(demands, self.task.program);
                    failure
                })?,
            };
        }
    }

    /// Prints `term` as `run --take` does, with a proof for each part that has to be looked at.
    fn take(&mut self, value: &Expr, most: u64, record: &mut Record) -> Result<String, Failure> {
        let extent = Extent { take: Some(most), ..Extent::default() };
        printed(self.task, value.clone(), extent, |part, unprinted| {
            let Form::Var(name) = part.form() else { return Ok(part.glimpse()) };
            record.note(|_, _| {})?;
            record.note(|out, _| {
                self.names.write(*name, out.prose("Printing needs ")).prose(":");
            })?;
            if self.task.options.collects {
                self.unprinted = unprinted.to_vec();
            }
            Ok(self.prove(part, record)?.glimpse())
        })
    }

    fn bytes(&self) -> usize {
        // A B-tree that grows at one end is about half full.
        let heap = self.heap.len() * 2 * size_of::<(Name, Expr)>();
        named::bytes_held() + heap + size_of_val(&*self.waiting) + size_of_val(&*self.operands)
    }

    fn bind(&mut self, name: Name, term: Expr) {
        self.heap.insert(name, term);
        self.news.push(name);
    }

    /// A value as far as the heap has evaluated it.
    fn preview(&self, value: &Expr) -> String {
        preview(value.clone(), Failure::VALUE_WIDTH, |part| match part.form() {
            Form::Var(name) => self.heap.get(name).map_or(Glimpse::Unevaluated, Expr::glimpse),
            _ => part.glimpse(),
        })
    }

    fn notation(&self, room: usize) -> Notation<'_> {
        Notation { names: &self.names, is_infix: true, room }
    }

    /// The bindings that these names have, oldest first.
    fn entries<'n>(&self, names: impl Iterator<Item = &'n Name>, room: usize) -> Vec<Entry> {
        let entry = |name: &Name| {
            let is_news = self.news.contains(name);
            Some(self.notation(room).entry(*name, ARROW, self.heap.get(name)?, is_news))
        };
        names.collect::<BTreeSet<_>>().into_iter().filter_map(entry).collect()
    }

    /// The bindings worth showing beside `term`: all of a small heap, and of a large one those that
    /// have just changed or that the term starts by mentioning.
    fn relevant(&self, term: &Expr, room: Room) -> Vec<Entry> {
        if self.heap.len() <= room.entries {
            return self.entries(self.heap.keys(), room.term);
        }
        let variables = term.subterms().take(room.term).filter_map(|part| match part.form() {
            Form::Var(name) => self.heap.contains_key(name).then_some(name),
            _ => None,
        });
        let news = newest(&self.news, room.entries).1;
        self.entries(variables.take(room.entries).chain(news), room.term)
    }

    fn is_looked_up(&self) -> bool {
        self.waiting.last().is_some_and(|waiting| waiting.has_value)
    }

    /// `Γ : term`
    fn write_pair(&self, term: &Expr, out: &mut Phrase, room: Room) {
        // A value that has only been looked up is about to be shown again, renamed.
        let most = if self.is_looked_up() { room.term.min(room.heap) } else { room.term };
        let (entries, term) = (self.relevant(term, room), self.notation(most).term(term));
        let entries = abbreviated(entries, self.heap.len(), term.width(), room);
        out.sign("{").joined(entries, ", ").sign("}").gap().sign(": ").append(&term);
    }

    fn show(&mut self, term: &Expr, record: &mut Record) -> Result<(), Failure> {
        record.show(|out, room| self.write_pair(term, out, room))?;
        self.news.clear();
        Ok(())
    }

    fn conclude(&mut self, value: Expr, record: &mut Record) -> Result<Goal, Failure> {
        record.conclude(|out, room| self.write_pair(&value, out, room))?;
        self.news.clear();
        Ok(Goal::Return(value))
    }
}

impl Semantics for Launchbury<'_> {
    fn definitions(&self, room: usize) -> Vec<Phrase> {
        self.entries(self.heap.keys(), room).iter().map(Entry::whole).collect()
    }

    fn derive(&mut self, _: usize, record: &mut Record) -> Result<Answer, Failure> {
        let (renamed, term) = self.expressions.pop_front().expect("each is derived once");
        if self.task.options.shows_normalisation {
            for (stage, term) in [("Renamed:    ", &renamed), ("Normalised: ", &term)] {
                record.note(|out, room| {
                    out.prose(stage).append(&self.notation(room.term).term(term));
                })?;
            }
            record.note(|_, _| {})?;
        }
        self.unprinted.clear();
        let value = self.prove(term, record)?;
        let printed = match (self.task.options.reach, value.operand()) {
            (Reach::Take(most), Operand::Pair) => self.take(&value, most, record)?,
            (Reach::Glimpse, Operand::Pair) => self.preview(&value),
            (_, operand) => outermost_form(&operand),
        };
        Ok(Answer { printed, value: self.notation(record.room.term).term(&value) })
    }

    fn heap(&self, room: Room) -> Option<Heap> {
        let newest = self.heap.keys().rev().take(room.listed);
        let entries = self.entries(newest, room.term).iter().map(Entry::whole).collect();
        Some(Heap { size: self.heap.len(), entries })
    }
}
