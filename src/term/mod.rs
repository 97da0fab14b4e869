//! The core language, which is all that the engines know of a program.
//!
//! Terms live in one table and refer to their parts by number, so that nothing recurses when a
//! program is dropped. Every term has at most one parent, and its parts come before it: a pass from
//! the leaves up is a loop over the table. A quoted list is a CONS as deep as it is long, so a pass
//! that does recurse must go through [`with_stack`].

mod source;

use std::ops::{Index, Range};

use arrayvec::ArrayVec;

use crate::atom::{Atom, Primitive, Symbol};
pub use source::{Place, Source, SourceId, Span};

/// Runs one level of a recursion, on a new stack segment if the present one is nearly full.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

macro_rules! table_index {
    ($(#[$doc:meta])* $name:ident, $table:ident, $entry:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for Program {
            type Output = $entry;

            fn index(&self, id: $name) -> &$entry {
                &self.$table[id.index()]
            }
        }
    };
}

table_index!(TermId, terms, Term);
table_index!(DefinitionId, definitions, Definition);
table_index!(
    /// One binding occurrence of a variable. No two binders share one, so no name can be captured.
    VariableId, variables, Variable
);

#[derive(Clone, Debug)]
pub enum Term {
    Quote(Atom),
    Local(VariableId),
    Defined(DefinitionId),
    /// A name with no binding: an error, but only if it is demanded.
    Unbound(Box<Unbound>),
    Apply(TermId, TermId),
    Lambda(VariableId, TermId),
    Label(VariableId, TermId),
    Letrec(Box<[(VariableId, TermId)]>, TermId),
    /// The forms that rule Fd spreads over. Each has exactly its operator's arity.
    Form(Operator, ArrayVec<TermId, 3>),
    /// Occurs only as the whole body of the definition that names the stream.
    Input(Stream),
}

impl Term {
    /// The direct subterms, left to right.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = TermId> + '_ {
        let (bindings, others): (&[_], ArrayVec<TermId, 3>) = match self {
            Self::Apply(operator, operand) => (&[], [*operator, *operand].into_iter().collect()),
            Self::Lambda(_, body) | Self::Label(_, body) => (&[], [*body].into_iter().collect()),
            Self::Letrec(bindings, body) => (bindings, [*body].into_iter().collect()),
            Self::Form(_, operands) => (&[], operands.clone()),
            _ => (&[], ArrayVec::new()),
        };
        bindings.iter().map(|&(_, bound)| bound).chain(others)
    }

    /// The variables that this term binds in all of its parts, outermost first.
    pub fn binders(&self) -> impl Iterator<Item = VariableId> + '_ {
        let (bindings, single): (&[_], _) = match self {
            Self::Lambda(variable, _) | Self::Label(variable, _) => (&[], Some(*variable)),
            Self::Letrec(bindings, _) => (bindings, None),
            _ => (&[], None),
        };
        bindings.iter().map(|&(variable, _)| variable).chain(single)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Cons,
    Car,
    Cdr,
    Atom,
    Eq,
    If,
    /// A primitive to the user, but the one that leaves an operand unevaluated.
    Seq,
    Primitive(Primitive),
}

impl Operator {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cons => "CONS",
            Self::Car => "CAR",
            Self::Cdr => "CDR",
            Self::Atom => "ATOM",
            Self::Eq => "EQ",
            Self::If => "IF",
            Self::Seq => "SEQ",
            Self::Primitive(primitive) => primitive.name(),
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Car | Self::Cdr | Self::Atom => 1,
            Self::Cons | Self::Eq | Self::Seq => 2,
            Self::If => 3,
            Self::Primitive(primitive) => primitive.arity(),
        }
    }
}

/// The lazy lists that come from outside the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Arguments,
    Lines,
    Data,
}

impl Stream {
    pub const ALL: [Self; 3] = [Self::Arguments, Self::Lines, Self::Data];

    pub fn name(self) -> &'static str {
        match self {
            Self::Arguments => "ARGUMENTS",
            Self::Lines => "INPUT-LINES",
            Self::Data => "INPUT-DATA",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Unbound {
    pub name: Symbol,
    /// The nearest bound name, or what to write in place of another LISP's habit.
    pub hint: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Symbol,
    /// Made by an expansion, so that its name may be anyone else's too.
    pub generated: bool,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Symbol,
    pub body: TermId,
    /// The whole `define` form.
    pub span: Span,
    pub in_prelude: bool,
    /// The numbers of the terms in its body.
    pub terms: Range<u32>,
}

/// Something that a program prints.
#[derive(Clone, Copy, Debug)]
pub struct Action {
    pub term: TermId,
    /// `write-lines`, which prints the elements of a list and not the list.
    pub as_lines: bool,
}

/// Everything loaded so far. It only grows, so an engine can keep its cells while a REPL adds to
/// it: to redefine a name is to add a definition.
#[derive(Clone, Default)]
pub struct Program {
    pub terms: Vec<Term>,
    /// For each term, the source text that it was expanded from.
    pub spans: Vec<Span>,
    pub variables: Vec<Variable>,
    /// In the order of their `terms`.
    pub definitions: Vec<Definition>,
    pub sources: Vec<Source>,
}

impl Program {
    pub fn add_term(&mut self, term: Term, span: Span) -> TermId {
        self.terms.push(term);
        self.spans.push(span);
        TermId(self.terms.len() as u32 - 1)
    }

    pub fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.variables.push(variable);
        VariableId(self.variables.len() as u32 - 1)
    }

    pub fn add_source(&mut self, source: Source) -> SourceId {
        self.sources.push(source);
        SourceId(self.sources.len() as u32 - 1)
    }

    pub fn span(&self, term: TermId) -> Span {
        self.spans[term.index()]
    }

    pub fn source(&self, id: SourceId) -> &Source {
        &self.sources[id.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source(span.source).text[span.range()]
    }

    /// The definition whose text holds `term`. A top-level expression is in none.
    pub fn owner(&self, term: TermId) -> Option<DefinitionId> {
        let after = self.definitions.partition_point(|definition| definition.terms.end <= term.0);
        let definition = self.definitions.get(after)?;
        definition.terms.contains(&term.0).then_some(DefinitionId(after as u32))
    }

    /// `root` and every term inside it, each before its parts, left to right.
    pub fn subterms(&self, root: TermId) -> impl Iterator<Item = TermId> + '_ {
        let mut waiting = vec![root];
        std::iter::from_fn(move || {
            let term = waiting.pop()?;
            waiting.extend(self[term].parts().rev());
            Some(term)
        })
    }
}
