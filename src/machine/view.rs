//! The memory as the paper would write it, for those who watch and for error messages.

use arrayvec::ArrayVec;

use super::cell::{Address, Alist, Content};
use super::code::Node;
use super::eval::Frame;
use super::{Counts, State};
use crate::atom::{Atom, Operand};
use crate::engine::{Glimpse, preview};
use crate::term::{DefinitionId, Operator, Program, Term, TermId, VariableId};

#[derive(Clone, Copy)]
pub struct View<'a> {
    state: &'a State,
    pub program: &'a Program,
}

/// A cell's content.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Quote(Atom),
    Cons(Address, Address),
    /// The alist holds only the variables that the term mentions, innermost first.
    Funarg {
        term: TermId,
        alist: Vec<(VariableId, Address)>,
    },
    Apply {
        site: TermId,
        operator: Address,
        operand: Address,
    },
    Operation {
        site: TermId,
        operator: Operator,
        operands: ArrayVec<Address, 3>,
    },
    /// A cell that will take its source's value. There is none under `Attention::EveryStep`.
    Copy {
        /// The variable or selector that it was, unless it stands for a chain of them.
        site: Option<TermId>,
        source: Address,
    },
}

impl<'a> View<'a> {
    #[inline]
    pub(super) fn new(state: &'a State, program: &'a Program) -> Self {
        Self { state, program }
    }

    pub fn counts(self) -> &'a Counts {
        &self.state.counts
    }

    pub fn form(self, cell: Address) -> Form {
        let memory = &self.state.memory;
        match memory.get(cell) {
            Content::Cons(car, cdr) => Form::Cons(car, cdr),
            Content::Function(term, alist) | Content::Funarg(term, alist) => {
                Form::Funarg { term, alist: self.alist(term, alist) }
            }
            Content::Form { site, first, rest } => match self.program[site] {
                Term::Form(operator, _) => {
                    Form::Operation { site, operator, operands: memory.operands(first, rest) }
                }
                _ => Form::Apply { site, operator: first, operand: rest },
            },
            Content::Copy { site, source } => Form::Copy { site: Some(site), source },
            Content::Merged { source, .. } | Content::Call { source, .. } => {
                Form::Copy { site: None, source }
            }
            atom => match memory.atoms.operand(atom) {
                Operand::Atom(atom) => Form::Quote(atom),
                _ => unreachable!("only a live expression is looked at"),
            },
        }
    }

    fn alist(self, term: TermId, Alist(mut link): Alist) -> Vec<(VariableId, Address)> {
        let code = &self.state.code;
        let binding = |(mentioned, variable): (bool, VariableId)| {
            let cell;
            (cell, link) = self.state.memory.link(link);
            mentioned.then_some((variable, cell))
        };
        code.mentions(term).zip(code.scope(term)).filter_map(binding).collect()
    }

    /// The term in a cell that is a FUNARG.
    #[inline]
    pub fn suspended_term(self, cell: Address) -> Option<TermId> {
        match self.state.memory.get(cell) {
            Content::Function(term, _) | Content::Funarg(term, _) => Some(term),
            _ => None,
        }
    }

    pub fn is_value(self, cell: Address) -> bool {
        self.state.memory.packed(cell).is_value()
    }

    pub fn is_waiting(self, cell: Address) -> bool {
        self.state.memory.waiting.contains(cell.index())
    }

    /// The cells that Eval has stacked, outermost first. The cell being rewritten is not one.
    pub fn waiting(self) -> impl DoubleEndedIterator<Item = Address> + 'a {
        self.state.stack.iter().filter_map(|frame| match frame {
            Frame::Waiting(cell) => Some(*cell),
            Frame::Queued(_) => None,
        })
    }

    /// The cells that the printer has yet to look at, the next one last.
    pub fn held(self) -> &'a [Address] {
        &self.state.held
    }

    /// A definition's cell, unless it has been dropped because nothing mentions it any more.
    pub fn definition(self, definition: DefinitionId) -> Option<Address> {
        Some(self.state.definitions[definition.index()]).filter(|&cell| cell != Address::NONE)
    }

    /// The expression cells that the last collection kept. The links of alists are left out.
    pub fn live_cells(self) -> impl Iterator<Item = Address> + 'a {
        let memory = &self.state.memory;
        let words = memory.marks.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words
            .flat_map(|(at, word)| {
                (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| at as u32 * 64 + bit)
            })
            .map(Address)
            .filter(|&cell| !matches!(memory.get(cell), Content::Link(..) | Content::Vacant))
    }

    /// The value as far as it has been evaluated.
    pub fn preview(self, cell: Address, width: usize) -> String {
        preview(cell, width, |&cell| self.glimpse(cell))
    }

    /// Sees through constants and variables, whose values take no computing to find.
    fn glimpse(self, mut cell: Address) -> Glimpse<Address> {
        const MOST_VARIABLES_FOLLOWED: usize = 10_000;
        let State { memory, code, definitions, .. } = self.state;
        for _ in 0..MOST_VARIABLES_FOLLOWED {
            let value = match memory.get(cell) {
                Content::Cons(car, cdr) => return Glimpse::Pair(car, cdr),
                Content::Copy { source, .. }
                | Content::Merged { source, .. }
                | Content::Call { source, .. } => Err(source),
                Content::Funarg(term, alist) => match code[term] {
                    Node::Quote(quoted) => Ok(quoted.unpack()),
                    Node::Local(position) => Err(memory.look_up(position, alist)),
                    Node::Defined(definition) => Err(definitions[definition.index()]),
                    _ => break,
                },
                value if self.is_value(cell) => Ok(value),
                _ => break,
            };
            match value.map(|value| memory.atoms.operand(value)) {
                Ok(Operand::Atom(atom)) => return Glimpse::Atom(atom),
                Ok(_) => return Glimpse::Function,
                Err(source) => cell = source,
            }
        }
        Glimpse::Unevaluated
    }
}
