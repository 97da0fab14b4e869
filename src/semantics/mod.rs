//! Lazy evaluation as three other papers define it, one module for each system.
//!
//! A system follows its paper's rules and asks no other system, nor the cell machine, for a result.
//! They share only syntax (`named`, `lang`), the primitives, and the [`Record`] in which they count
//! and show each rule. Each keeps its waiting judgements on a stack of its own, so that depth is
//! bounded by the memory limit alone.

mod admission;
mod denotation;
mod lang;
mod launchbury;
mod lazy_pcf;
mod listing;
mod lmbr;
mod named;
mod phrase;
mod record;
mod system;
#[cfg(test)]
mod tests;
mod values;

use crate::engine::{Failure, FailureKind, Host, Limits};
use crate::syntax::Problem;
use crate::term::{Action, Program, TermId};
use admission::Needed;
pub use phrase::{Phrase, Style};
use record::Record;
pub use record::{Edge, Line, Page, Row, Tally};
pub use system::{Rule, System};
pub use values::outermost_form;

/// How far beyond its outermost form an answer is pursued.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Reach {
    /// No further, and a pair is just `(_ . _)`.
    Outermost,
    /// As far as the system shows it anyway.
    #[default]
    Glimpse,
    /// As far as `run --take` would print it.
    Take(u64),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub limits: Limits,
    pub reach: Reach,
    /// Use the system's rule for collecting garbage.
    pub collects: bool,
    pub shows_normalisation: bool,
    pub shows_costs: bool,
    /// Keep the rules in the order of their use, at a byte for each step.
    pub keeps_order: bool,
}

/// A program that lies within a system's language.
pub struct Task<'a> {
    pub system: System,
    program: &'a Program,
    expressions: Vec<TermId>,
    /// The definitions that the expressions can reach, each after those it uses, but for cycles.
    definitions: Vec<Needed>,
    options: Options,
}

pub struct Answer {
    /// As `run` prints it, with `_` for a part that has not been evaluated.
    pub printed: String,
    /// In the paper's notation.
    pub value: Phrase,
}

/// What a system is left with.
pub struct Heap {
    pub size: usize,
    /// The newest entries, oldest first.
    pub entries: Vec<Phrase>,
}

pub struct Derivation {
    pub system: System,
    /// One for each expression that was finished.
    pub answers: Vec<Answer>,
    pub failure: Option<Failure>,
    pub tally: Tally,
    pub heap: Option<Heap>,
}

/// A system with a program loaded. Its heap lasts from one expression to the next.
trait Semantics {
    /// The definitions, in the paper's notation.
    fn definitions(&self, room: usize) -> Vec<Phrase>;

    /// Derives the task's expression with this number. They come in order.
    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure>;

    fn heap(&self, room: listing::Room) -> Option<Heap>;
}

impl<'a> Task<'a> {
    /// Fails with the first form that the system has no syntax for.
    pub fn new(
        system: System,
        program: &'a Program,
        actions: &[Action],
        options: Options,
    ) -> Result<Self, Problem> {
        let expressions: Vec<TermId> = actions.iter().map(|action| action.term).collect();
        let definitions = admission::admit(system, program, &expressions)?;
        Ok(Self { system, program, expressions, definitions, options })
    }

    /// Derives each expression in turn. `host` may interrupt, and is written the `page`, if any.
    pub fn derive(&self, host: &mut dyn Host, page: Option<&Page>) -> Derivation {
        let mut record = Record::new(self.options, host, page);
        let (mut answers, mut heap) = (Vec::new(), None);
        let ended = record.reserve(self.scratch_bytes()).and_then(|()| {
            let mut semantics = self.load();
            let ended = self.derive_each(&mut *semantics, &mut record, &mut answers);
            heap = semantics.heap(record.room);
            ended
        });
        Derivation { system: self.system, answers, failure: ended.err(), tally: record.tally, heap }
    }

    /// What a pass over the terms may need, in copies and in stack, before any limit is checked.
    fn scratch_bytes(&self) -> usize {
        const BYTES_FOR_EACH_TERM: usize = 512;
        if self.system == System::Denotation {
            return 0;
        }
        BYTES_FOR_EACH_TERM * self.roots().flat_map(|root| self.program.subterms(root)).count()
    }

    fn load(&self) -> Box<dyn Semantics + '_> {
        match self.system {
            System::Launchbury | System::LaunchburyName => {
                Box::new(launchbury::Launchbury::new(self))
            }
            System::Denotation => Box::new(denotation::Denotation::new(self)),
            System::Krivine => Box::new(lang::Krivine::new(self)),
            System::NeedE | System::NeedG => Box::new(lang::Calculus::new(self)),
            System::Lmbr => Box::new(lmbr::Lmbr::new(self)),
            System::LazyPcf => Box::new(lazy_pcf::LazyPcf::new(self)),
        }
    }

    fn derive_each(
        &self,
        semantics: &mut dyn Semantics,
        record: &mut Record,
        answers: &mut Vec<Answer>,
    ) -> Result<(), Failure> {
        record.definitions(|room| semantics.definitions(room))?;
        for (number, &expression) in self.expressions.iter().enumerate() {
            record.expression(self.program.text(self.program.span(expression)))?;
            match semantics.derive(number, record) {
                Ok(answer) => {
                    record.answer(&answer.printed)?;
                    answers.push(answer);
                }
                Err(mut failure) => {
                    record.stopped(&failure)?;
                    if failure.kind == FailureKind::StepLimit {
                        failure.hint = Some("raise --max-steps to derive more".into());
                    }
                    failure.site = failure.site.or(Some(expression));
                    return Err(failure);
                }
            }
        }
        Ok(())
    }

    /// The expressions, and then the definitions' bodies.
    fn roots(&self) -> impl Iterator<Item = TermId> + '_ {
        let bodies = self.definitions.iter().map(|needed| self.program[needed.id].body);
        self.expressions.iter().copied().chain(bodies)
    }
}

impl Derivation {
    /// `ok`, or the kind of failure.
    pub fn outcome(&self) -> &'static str {
        self.failure.as_ref().map_or("ok", |failure| failure.kind.name())
    }

    /// The last expression's answer, unless the derivation stopped short of it.
    pub fn answer(&self) -> Option<&Answer> {
        self.answers.last().filter(|_| self.failure.is_none())
    }

    /// The uses of the rule that applies a function.
    pub fn beta_steps(&self) -> Option<u64> {
        self.system.beta_rule().map(|rule| self.tally.uses(rule))
    }
}
