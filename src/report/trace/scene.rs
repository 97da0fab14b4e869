//! The memory, with what the watcher has noted about it: who is waiting, and what each cell is called.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use crate::atom::Symbol;
use crate::machine::{Address, Form, Rule, Step, View};
use crate::term::{Definition, DefinitionId, Operator, Term, VariableId};

/// λ and ο are left out, since they would be read as LAMBDA and as the letter o.
const LETTERS: [char; 22] = [
    'α', 'β', 'γ', 'δ', 'ε', 'ζ', 'η', 'θ', 'ι', 'κ', 'μ', 'ν', 'ξ', 'π', 'ρ', 'σ', 'τ', 'υ', 'φ',
    'χ', 'ψ', 'ω',
];

/// One cell for its whole life. An address will not do, since it is used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    Definition(DefinitionId),
    /// In the order in which the cells were first seen.
    Serial(u64),
}

#[derive(Default)]
pub struct Notes {
    identities: RefCell<Identities>,
    /// The names that the user has defined.
    defined: HashSet<Symbol>,
    /// The part of the answer that is on show: a cell, and then the rests of the lists around it.
    pub answer: Vec<Address>,
    /// The cells that Eval has stacked, outermost first.
    pub stack: Vec<Address>,
    /// The cell that Eval last turned to, while it is at work.
    pub current: Option<Address>,
    /// The first variable that was bound to each cell, which may have gone from every alist since.
    pub variables: HashMap<Address, VariableId>,
    /// Selectors that have picked their part and wait for its value.
    pub selected: HashSet<Address>,
    /// The operator and operand of each call that has yet to take its last operand.
    pub unfinished_calls: HashMap<Address, [Address; 2]>,
    /// How far a chain of copies has been followed, so that no chain is walked at every step.
    pub shortcuts: RefCell<HashMap<Address, (Address, Option<VariableId>)>>,
}

#[derive(Default)]
struct Identities {
    of: HashMap<Address, Identity>,
    serials: u64,
}

impl Notes {
    /// Forgets the cell that had this address before.
    pub fn note_new(&mut self, cell: Address) {
        self.variables.remove(&cell);
        self.identify(cell);
    }

    /// Notes the cells that a step is about to make and to bind.
    pub fn note_step(&mut self, view: View, step: Step) {
        step.made.iter().for_each(|&cell| self.note_new(cell));
        let (binder, cells) = match (step.rule, view.form(step.cell)) {
            (Rule::G, Form::Apply { operator, operand, .. }) => match view.form(operator) {
                Form::Funarg { term, .. } => (term, &[operand][..]),
                _ => return,
            },
            (Rule::L, _) if step.made.is_empty() => (step.site, &[step.cell][..]),
            (Rule::L, _) => (step.site, step.made),
            _ => return,
        };
        for (&cell, variable) in cells.iter().zip(view.program[binder].binders()) {
            self.variables.entry(cell).or_insert(variable);
        }
    }

    fn identify(&self, cell: Address) -> Identity {
        let mut identities = self.identities.borrow_mut();
        let identity = Identity::Serial(identities.serials);
        identities.serials += 1;
        identities.of.insert(cell, identity);
        identity
    }

    pub fn note_definitions(&mut self, view: View) {
        let definitions = (0..view.program.definitions.len() as u32).map(DefinitionId);
        let cells =
            definitions.filter_map(|d| Some((view.definition(d)?, Identity::Definition(d))));
        self.identities.get_mut().of.extend(cells);
        let own = view.program.definitions.iter().filter(|definition| !definition.in_prelude);
        self.defined = own.map(|definition| definition.name.clone()).collect();
    }

    /// Brings the stack up to date, in time proportional to the frames that changed.
    /// Returns how many did not.
    pub fn restack(&mut self, view: View) -> usize {
        while self.stack.pop_if(|cell| !view.is_waiting(*cell)).is_some() {}
        let (kept, top) = (self.stack.len(), self.stack.last().copied());
        self.stack.extend(view.waiting().rev().take_while(|&cell| Some(cell) != top));
        self.stack[kept..].reverse();
        kept
    }
}

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub view: View<'a>,
    pub notes: &'a Notes,
}

impl Scene<'_> {
    pub fn steps(self) -> u64 {
        self.view.counts().steps()
    }

    pub fn identity(self, cell: Address) -> Identity {
        let known = self.notes.identities.borrow().of.get(&cell).copied();
        known.unwrap_or_else(|| self.notes.identify(cell))
    }

    /// A definition's cell goes by its name, and the others by α, β, ... ω, α1, β1, ...
    pub fn label(self, cell: Address) -> String {
        match self.identity(cell) {
            Identity::Definition(definition) => {
                let Definition { name, in_prelude, .. } = &self.view.program[definition];
                let is_shadowed = *in_prelude && self.notes.defined.contains(name);
                format!("{}{name}", if is_shadowed { "PRELUDE:" } else { "" })
            }
            Identity::Serial(serial) => {
                let letters = LETTERS.len() as u64;
                let letter = LETTERS[(serial % letters) as usize];
                match serial / letters {
                    0 => letter.into(),
                    round => format!("{letter}{round}"),
                }
            }
        }
    }

    /// The cell that this one merely stands for, and the variable by which it does so.
    pub fn stands_for(self, cell: Address) -> Option<(Address, Option<VariableId>)> {
        let program = self.view.program;
        let variable = |term| match program[term] {
            Term::Local(variable) => Some(variable),
            _ => None,
        };
        match self.view.form(cell) {
            Form::Funarg { term, alist } => variable(term).map(|name| (alist[0].1, Some(name))),
            Form::Copy { site, source } => match site.map(|site| &program[site]) {
                Some(Term::Defined(_)) => None,
                _ => Some((source, site.and_then(variable))),
            },
            Form::Operation { operator, operands, .. } if self.notes.selected.contains(&cell) => {
                let Form::Cons(car, cdr) = self.view.form(operands[0]) else { return None };
                Some((if operator == Operator::Car { car } else { cdr }, None))
            }
            _ => None,
        }
    }
}
