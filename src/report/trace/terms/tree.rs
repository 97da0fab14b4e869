//! A core term in which a cell may stand for a part.

use super::Loop;
use crate::atom::Atom;
use crate::term::{DefinitionId, Operator, Program, Term, TermId, VariableId};

/// The most bindings of one LETREC that are shown.
const MOST_BINDINGS: usize = 20;

#[derive(Clone)]
pub struct Tree {
    pub kind: Kind,
    pub parts: Vec<Tree>,
    pub marked: bool,
}

#[derive(Clone)]
pub enum Kind {
    Atom(Atom),
    Defined(DefinitionId),
    /// A variable whose binder is in the tree too.
    Bound(VariableId),
    /// An operator that was written as a value.
    BuiltIn(String),
    /// A node of the graph.
    Node(usize),
    /// Text that names nothing, such as an unbound variable.
    Word(String),
    Elided,
    Apply(Option<TermId>),
    Lambda(VariableId, TermId),
    Label(VariableId),
    Letrec(Vec<VariableId>),
    Form(Operator, Option<TermId>),
    /// A loop of the prelude. Its parts are the operands of its definition, some of them holes.
    Loop(DefinitionId),
    /// Where a loop's operand with this number goes.
    Hole(usize),
}

/// What becomes of the names in a term.
pub trait Substitution {
    /// `in_function` says that the name is inside a LAMBDA, and so may be used many times.
    fn local(&mut self, variable: VariableId, in_function: bool) -> Tree;

    fn defined(&mut self, definition: DefinitionId) -> Tree;
}

impl Tree {
    pub fn new(kind: Kind, parts: Vec<Self>) -> Self {
        Self { kind, parts, marked: false }
    }

    pub fn leaf(kind: Kind) -> Self {
        Self::new(kind, Vec::new())
    }

    pub fn marked_if(self, marked: bool) -> Self {
        Self { marked: self.marked || marked, ..self }
    }

    /// The tree of a term, with at most `room` parts that are not elided.
    pub fn of_term(
        program: &Program,
        term: TermId,
        names: &mut dyn Substitution,
        in_function: bool,
        room: &mut usize,
    ) -> Self {
        let Some(left) = room.checked_sub(1) else { return Self::leaf(Kind::Elided) };
        *room = left;
        let kind = match &program[term] {
            Term::Local(variable) => return names.local(*variable, in_function),
            Term::Defined(definition) => return names.defined(*definition),
            Term::Quote(atom) => Kind::Atom(atom.clone()),
            Term::Unbound(unbound) => Kind::Word(super::word(&unbound.name)),
            Term::Input(_) => Kind::Word("#<unread input>".into()),
            Term::Apply(..) => Kind::Apply(Some(term)),
            Term::Lambda(variable, _) => match super::operator_as_value(program, term) {
                Some(name) => return Self::leaf(Kind::BuiltIn(name)),
                None => Kind::Lambda(*variable, term),
            },
            Term::Label(variable, _) => match Loop::around(program, term) {
                Some(own) if own.label == term => return own.tree(|name| names.local(name, true)),
                _ => Kind::Label(*variable),
            },
            Term::Letrec(bindings, _) if bindings.len() > MOST_BINDINGS => {
                return Self::leaf(Kind::Word("(letrec …)".into()));
            }
            Term::Letrec(..) => Kind::Letrec(program[term].binders().collect()),
            Term::Form(operator, _) => Kind::Form(*operator, Some(term)),
        };
        let in_function = in_function || matches!(kind, Kind::Lambda(..));
        let parts = program[term]
            .parts()
            .map(|part| Self::of_term(program, part, names, in_function, room));
        Self::new(kind, parts.collect())
    }

    /// The tree and all that is inside it, each before its parts.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let tree = waiting.pop()?;
            waiting.extend(tree.parts.iter().rev());
            Some(tree)
        })
    }

    pub fn is_pair(&self) -> bool {
        matches!(self.kind, Kind::Form(Operator::Cons, _))
    }

    pub fn binders(&self) -> &[VariableId] {
        match &self.kind {
            Kind::Lambda(variable, _) | Kind::Label(variable) => std::slice::from_ref(variable),
            Kind::Letrec(variables) => variables,
            _ => &[],
        }
    }
}
