//! Launchbury's resourced denotational semantics (§5.2.3), with the atoms and pairs of Henderson
//! and Morris's section III.
//!
//! `equations` is the semantics. This file asks it for a value at twice the resource each time, so
//! that a part which is `⊥` cannot keep the others from being found, and shows what lies between.
//! A pair's parts are shown at one resource less than the pair, so every approximation is finite.

mod equations;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

use super::listing::Room;
use super::values::{outermost_form, printed};
use super::{Answer, Heap, Phrase, Reach, Record, Semantics, Task};
use crate::engine::{Extent, Failure, Glimpse};
use crate::term::DefinitionId;
use equations::{Binding, Bottom, Environment, Known, Meaning, Value, Waiting};

/// The most elements of an approximation that is shown, and of an answer without `--take`.
const MOST_ELEMENTS: u64 = 20;

pub struct Denotation<'a> {
    task: &'a Task<'a>,
    definitions: HashMap<DefinitionId, Meaning>,
    /// Of each meaning.
    known: Vec<Known>,
    bindings: Vec<Binding>,
    waiting: Vec<Waiting>,
    operands: Vec<Value>,
    /// The least resource that an equation has had, within the innermost waiting meaning.
    least: u32,
    atom_bytes: usize,
}

/// A value at one resource.
struct Approximation {
    text: String,
    /// No resource would add anything to the text.
    is_final: bool,
    /// The resources at which its outermost form and its first few leaves appear.
    gains: BTreeSet<u32>,
}

impl<'a> Denotation<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (definitions, known, bindings, waiting, operands, least, atom_bytes) =
            Default::default();
        let mut denotation =
            Self { task, definitions, known, bindings, waiting, operands, least, atom_bytes };
        for needed in &task.definitions {
            let meaning = denotation.meaning(task.program[needed.id].body, Environment::EMPTY);
            denotation.definitions.insert(needed.id, meaning);
        }
        denotation
    }

    /// How much of an approximation is shown.
    fn shown_extent(&self) -> Extent {
        let take = if let Reach::Take(most) = self.task.options.reach { Some(most) } else { None };
        Extent { take, items: Some(MOST_ELEMENTS), inner: Some(MOST_ELEMENTS) }
    }

    /// Fails if the whole value is `⊥` at every resource.
    fn approximation(
        &mut self,
        root: Meaning,
        resource: u32,
        record: &mut Record,
    ) -> Result<Approximation, Failure> {
        let reach = self.task.options.reach;
        let extent = match reach {
            Reach::Take(most) => Extent { take: Some(most), ..Extent::default() },
            Reach::Glimpse => self.shown_extent(),
            Reach::Outermost => Extent { take: Some(0), ..Extent::default() },
        };
        let (mut is_final, mut gains) = (true, BTreeSet::new());
        // Each part comes with its depth, and the resource at which its pair appears.
        let text = printed(self.task, (root, 0, 0), extent, |(meaning, depth, outer), _| {
            match self.at(meaning, resource.saturating_sub(depth), record) {
                Ok(_) => {}
                Err(Bottom::Stopped(failure)) => return Err(failure),
                Err(Bottom::Undefined(failure)) if depth == 0 => return Err((*failure).clone()),
                Err(bottom) => {
                    is_final &= matches!(bottom, Bottom::Undefined(_));
                    return Ok(Glimpse::Unevaluated);
                }
            }
            let (needed, value) = self.value(meaning).expect("it has just been found");
            let appears: u32 = (needed + depth).max(outer);
            let is_gain = depth == 0 || !matches!(value, Value::Pair(..));
            if is_gain && gains.len() as u64 <= 2 * MOST_ELEMENTS {
                gains.insert(appears);
            }
            Ok(value.glimpse(|part| (part, depth + 1, appears)))
        })?;
        let text = match self.value(root) {
            Some((_, value)) if reach == Reach::Outermost => outermost_form(&value.operand()),
            _ => text,
        };
        Ok(Approximation { text, is_final, gains })
    }

    /// Shows the value at a resource no greater than one at which it has been worked out.
    fn show(&self, root: Meaning, resource: u32, record: &mut Record) -> Result<(), Failure> {
        let text = printed(self.task, (root, resource), self.shown_extent(), |(meaning, k), _| {
            let value = self.value(meaning).filter(|&(needed, _)| needed <= k);
            Ok(value.map_or(Glimpse::Unevaluated, |(_, value)| value.glimpse(|part| (part, k - 1))))
        })?;
        let phrase = Phrase::literal(&text, record.room.term);
        let (text, shown) = (phrase.to_string(), &mut record.tally.approximations);
        if resource > 0 && shown.last().is_some_and(|(_, last)| *last == text) {
            return Ok(());
        }
        shown.push((resource, text));
        record.remark(&format!("k = {resource}"), |out, _| {
            out.append(&phrase);
        })
    }
}

impl Semantics for Denotation<'_> {
    fn definitions(&self, _: usize) -> Vec<Phrase> {
        Vec::new()
    }

    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure> {
        let root = self.meaning(self.task.expressions[number], Environment::EMPTY);
        let (mut reached, mut text) = (0u32, String::new());
        self.show(root, 0, record)?;
        let failure = loop {
            let resource = reached.saturating_mul(2).max(1);
            let found = match self.approximation(root, resource, record) {
                Ok(found) => found,
                Err(failure) => break Some(failure),
            };
            for &gain in found.gains.range(reached + 1..) {
                self.show(root, gain, record)?;
            }
            (reached, text) = (resource, found.text);
            if found.is_final {
                break None;
            }
        };
        if let Some(failure) = failure {
            let is_limit = failure.kind.is_limit();
            let is_undefined = matches!(self.known[root.0 as usize], Known::Never(_));
            let label = if is_undefined { "every k".into() } else { format!("k = {reached}") };
            let has_form = self.value(root).is_some_and(|(needed, _)| needed <= reached);
            record.remark(&label, |out, room| {
                out.append(&Phrase::literal(if has_form { &text } else { "⊥" }, room.term));
                out.prose(if is_limit { "   (as far as the limit allows)" } else { "" });
            })?;
            // Without --take only the outermost form is owed, and the rest is as the limits allow.
            if !(is_limit && has_form && self.task.options.reach == Reach::Glimpse) {
                return Err(failure);
            }
        }
        let value = Phrase::literal(&text, record.room.term);
        Ok(Answer { printed: text, value })
    }

    fn heap(&self, _: Room) -> Option<Heap> {
        None
    }
}
