//! Lang's paper on the lazy Krivine machine: the machine, and the calculus that explains it.
//!
//! This file has what the two share: code in de Bruijn form, addresses, and lists of addresses. A
//! definition is a closure at an address of its own, and code that mentions it finds that address
//! in the environment it starts with.

mod calculus;
mod krivine;
mod notation;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

use super::Task;
use super::admission::mentions;
use crate::atom::Symbol;
use crate::term::{DefinitionId, Program, Term, TermId, VariableId, with_stack};
pub use calculus::Calculus;
pub use krivine::Krivine;

/// A place in [`Compiled`]. An index needs none: it is its own number, with the top bit set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct CodeId(u32);

impl CodeId {
    const INDEX: u32 = 1 << 31;

    fn of_index(index: u32) -> Self {
        Self(Self::INDEX | index)
    }
}

#[derive(Clone, Copy, Debug)]
enum Code {
    Lambda(CodeId),
    Apply(CodeId, CodeId),
    Index(u32),
}

/// The definitions have the first ones, in the task's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Address(u32);

impl Address {
    /// The `⊥` that Collect leaves in a substitution.
    const BOTTOM: Self = Self(u32::MAX);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// An environment or a substitution, kept in [`Lists`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct List(u32);

impl List {
    /// `ε`, or `id`.
    const EMPTY: Self = Self(u32::MAX);
}

/// `M[e]`
#[derive(Clone, Copy, Debug, PartialEq)]
struct Closure(CodeId, List);

#[derive(Default)]
struct Lists(Vec<(Address, List)>);

impl Lists {
    /// `first · rest`
    fn prepend(&mut self, first: Address, rest: List) -> List {
        self.0.push((first, rest));
        List(self.0.len() as u32 - 1)
    }

    fn of(&mut self, addresses: &[Address]) -> List {
        addresses.iter().rfold(List::EMPTY, |rest, &first| self.prepend(first, rest))
    }

    fn split(&self, list: List) -> Option<(Address, List)> {
        self.0.get(list.0 as usize).copied()
    }

    fn items(&self, list: List) -> impl Iterator<Item = Address> + '_ {
        std::iter::successors(self.split(list), |&(_, rest)| self.split(rest))
            .map(|(first, _)| first)
    }

    fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

/// A task in de Bruijn form.
#[derive(Default)]
struct Compiled {
    code: Vec<Code>,
    expressions: Vec<Closure>,
    definitions: Vec<Closure>,
    /// The names of the definitions.
    names: Vec<Symbol>,
    /// An occurrence of each free variable, by its index in the empty environment.
    free: Vec<TermId>,
}

impl Compiled {
    fn new(task: &Task, lists: &mut Lists) -> Self {
        let program = task.program;
        let numbered = task.definitions.iter().zip(0..);
        let addresses: HashMap<DefinitionId, Address> =
            numbered.map(|(needed, number)| (needed.id, Address(number))).collect();
        let (compiled, levels, defined, free) = Default::default();
        let mut compiler = Compiler { program, compiled, levels, defined, free };
        let mut closure = |root| {
            let mut environment = Vec::new();
            compiler.defined.clear();
            for (_, definition) in mentions(program, root) {
                compiler.defined.entry(definition).or_insert_with(|| {
                    environment.push(addresses[&definition]);
                    environment.len() as u32 - 1
                });
            }
            Closure(compiler.code(root, 0), lists.of(&environment))
        };
        let mut expressions: Vec<Closure> = task.roots().map(&mut closure).collect();
        let definitions = expressions.split_off(task.expressions.len());
        let names = task.definitions.iter().map(|needed| program[needed.id].name.clone()).collect();
        Self { expressions, definitions, names, ..compiler.compiled }
    }

    fn code(&self, id: CodeId) -> Code {
        id.0.checked_sub(CodeId::INDEX).map_or_else(|| self.code[id.0 as usize], Code::Index)
    }

    fn add(&mut self, code: Code) -> CodeId {
        if let Code::Index(index) = code {
            return CodeId::of_index(index);
        }
        self.code.push(code);
        CodeId(self.code.len() as u32 - 1)
    }

    /// `fi(M)`
    fn free_indices(&self, code: CodeId) -> BTreeSet<u32> {
        let (mut free, mut unsearched) = (BTreeSet::new(), vec![(code, 0)]);
        while let Some((code, depth)) = unsearched.pop() {
            match self.code(code) {
                Code::Lambda(body) => unsearched.push((body, depth + 1)),
                Code::Apply(left, right) => unsearched.extend([(left, depth), (right, depth)]),
                Code::Index(index) => free.extend(index.checked_sub(depth)),
            }
        }
        free
    }
}

struct Compiler<'a> {
    program: &'a Program,
    compiled: Compiled,
    /// For each variable, the LAMBDAs outside its own.
    levels: HashMap<VariableId, u32>,
    /// The position of each definition in the environment of the term at hand.
    defined: HashMap<DefinitionId, u32>,
    free: HashMap<&'a Symbol, u32>,
}

impl Compiler<'_> {
    /// Of a term under `depth` LAMBDAs.
    fn code(&mut self, term: TermId, depth: u32) -> CodeId {
        let program = self.program;
        let code = with_stack(|| match &program[term] {
            Term::Local(variable) => Code::Index(depth - 1 - self.levels[variable]),
            Term::Defined(definition) => Code::Index(depth + self.defined[definition]),
            Term::Unbound(unbound) => {
                let number = self.free.entry(&unbound.name).or_insert_with(|| {
                    self.compiled.free.push(term);
                    self.compiled.free.len() as u32 - 1
                });
                Code::Index(depth + self.defined.len() as u32 + *number)
            }
            Term::Lambda(variable, body) => {
                self.levels.insert(*variable, depth);
                Code::Lambda(self.code(*body, depth + 1))
            }
            Term::Apply(left, right) => {
                Code::Apply(self.code(*left, depth), self.code(*right, depth))
            }
            _ => unreachable!("only pure terms are admitted"),
        });
        self.compiled.add(code)
    }
}
