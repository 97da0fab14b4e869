//! The program as the machine keeps it: the part of memory that no rule ever rewrites.
//!
//! There is a node for each term, under the same number. A variable is its position in the alist.

use std::collections::HashMap;
use std::ops::Index;

use dashu_base::BitTest;
use dashu_int::UBig;

use super::Rule;
use super::atoms::Atoms;
use super::cell::{Alist, Content};
use super::packed::Packed;
use crate::atom::Primitive;
use crate::term::{DefinitionId, Operator, Program, SourceId, Stream, Term, TermId, VariableId};

const WORD_BITS: usize = dashu_int::Word::BITS as usize;

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Node {
    Quote(Packed),
    Local(u32),
    Defined(DefinitionId),
    Unbound,
    Input(Stream),
    Apply(TermId, TermId),
    Lambda(TermId),
    Label(TermId),
    /// The bound terms are `count` of `Code::listed`, from `first` on.
    Letrec {
        first: u32,
        count: u32,
        body: TermId,
    },
    Cons([TermId; 2]),
    Car([TermId; 1]),
    Cdr([TermId; 1]),
    Atom([TermId; 1]),
    Eq([TermId; 2]),
    If([TermId; 3]),
    Seq([TermId; 2]),
    Unary(Primitive, [TermId; 1]),
    Binary(Primitive, [TermId; 2]),
    Ternary(Primitive, [TermId; 3]),
}

impl Node {
    /// The rule by which a selector or a variable copies its source.
    #[inline]
    pub fn copy_rule(&self) -> Rule {
        if matches!(self, Self::Car(_) | Self::Cdr(_)) { Rule::C } else { Rule::Fa }
    }

    /// The operands that Fd spreads over.
    pub fn operands(&self) -> &[TermId] {
        match self {
            Self::Car(one) | Self::Cdr(one) | Self::Atom(one) | Self::Unary(_, one) => one,
            Self::Cons(two) | Self::Eq(two) | Self::Seq(two) | Self::Binary(_, two) => two,
            Self::If(three) | Self::Ternary(_, three) => three,
            _ => &[],
        }
    }
}

pub const MOST_CALL_OPERANDS: u32 = 8;

/// An application of a name to `count` operands, which `Code::listed` has from `first` on.
#[derive(Clone, Copy)]
pub struct Call {
    pub operator: TermId,
    pub first: u32,
    pub count: u32,
}

/// What a term needs of the alist and of the definitions.
#[derive(Clone, Copy, Default)]
struct Needs {
    /// An index into `Code::position_sets`.
    positions: u32,
    definitions: bool,
}

#[derive(Default)]
pub struct Code {
    nodes: Vec<Node>,
    /// The operands of calls and the bound terms of LETRECs.
    listed: Vec<TermId>,
    /// The prelude has the terms below this number.
    pub prelude_end: u32,
    calls: Vec<Option<Call>>,
    needs: Vec<Needs>,
    /// Each distinct set of positions once, as the bits of a number.
    position_sets: Vec<UBig>,
    set_numbers: HashMap<UBig, u32>,
    /// For each term the innermost variable in scope, and for each variable the next one out.
    innermost: Vec<Option<VariableId>>,
    outer: Vec<Option<VariableId>>,
}

impl Index<TermId> for Code {
    type Output = Node;

    #[inline(always)]
    fn index(&self, term: TermId) -> &Node {
        &self.nodes[term.index()]
    }
}

impl Code {
    /// The content (FUNARG term alist).
    #[inline(always)]
    pub fn funarg(&self, term: TermId, alist: Alist) -> Packed {
        match self[term] {
            Node::Lambda(_) => Content::Function(term, alist).into(),
            _ => Content::Funarg(term, alist).into(),
        }
    }

    #[inline(always)]
    pub fn body(&self, lambda: TermId) -> TermId {
        match self[lambda] {
            Node::Lambda(body) => body,
            _ => unreachable!("a function is made from a LAMBDA"),
        }
    }

    /// What is left of a LAMBDA after so many operands, if it takes that many.
    #[inline(always)]
    pub fn body_within(&self, mut term: TermId, operands: u32) -> Option<TermId> {
        for _ in 0..operands {
            let Node::Lambda(body) = self[term] else { return None };
            term = body;
        }
        Some(term)
    }

    #[inline(always)]
    pub fn call(&self, application: TermId) -> Option<Call> {
        self.calls[application.index()]
    }

    #[inline(always)]
    pub fn listed(&self, number: u32) -> TermId {
        self.listed[number as usize]
    }

    pub fn bound(&self, first: u32, count: u32) -> &[TermId] {
        &self.listed[first as usize..][..count as usize]
    }

    /// For each position of the alist, up to the last that `term` mentions, whether it does.
    #[inline]
    pub fn mentions(&self, term: TermId) -> impl Iterator<Item = bool> {
        let positions = &self.position_sets[self.needs[term.index()].positions as usize];
        let words = positions.as_words();
        (0..positions.bit_len())
            .map(|position| words[position / WORD_BITS] >> (position % WORD_BITS) & 1 == 1)
    }

    pub fn mentions_definitions(&self, term: TermId) -> bool {
        self.needs[term.index()].definitions
    }

    /// The variables in scope at `term`, by position.
    pub fn scope(&self, term: TermId) -> impl Iterator<Item = VariableId> {
        std::iter::successors(self.innermost[term.index()], |variable| self.outer[variable.index()])
    }

    /// Adds the terms that the program has gained.
    pub fn extend(&mut self, program: &Program, atoms: &mut Atoms) {
        let (first, first_variable) = (self.nodes.len(), self.outer.len());
        self.prelude_end =
            program.spans.partition_point(|span| span.source == SourceId::PRELUDE) as u32;
        self.innermost.resize(program.terms.len(), None);
        self.outer.resize(program.variables.len(), None);
        // How many variables are in scope, up to and with each new one.
        let mut depths = vec![0; program.variables.len() - first_variable];
        let depth = |depths: &[u32], variable: Option<VariableId>| {
            variable.map_or(0, |variable| depths[variable.index() - first_variable])
        };
        for (term, form) in program.terms.iter().enumerate().skip(first).rev() {
            let mut innermost = self.innermost[term];
            for variable in form.binders() {
                depths[variable.index() - first_variable] = depth(&depths, innermost) + 1;
                self.outer[variable.index()] = innermost.replace(variable);
            }
            form.parts().for_each(|part| self.innermost[part.index()] = innermost);
        }
        for (term, form) in program.terms.iter().enumerate().skip(first) {
            let here = depth(&depths, self.innermost[term]);
            // The clauses of a `match` that follow a catch-all are terms in no scope, never run.
            let node = self
                .node(form, atoms, |variable| here.saturating_sub(depth(&depths, Some(variable))));
            let needs = self.needs(form, node);
            let call = self.as_call(node);
            self.calls.push(call);
            self.nodes.push(node);
            self.needs.push(needs);
        }
    }

    fn node(
        &mut self,
        term: &Term,
        atoms: &mut Atoms,
        position: impl Fn(VariableId) -> u32,
    ) -> Node {
        match *term {
            Term::Quote(ref atom) => Node::Quote(atoms.constant(atom.clone()).into()),
            Term::Local(variable) => Node::Local(position(variable)),
            Term::Defined(definition) => Node::Defined(definition),
            Term::Unbound(_) => Node::Unbound,
            Term::Input(stream) => Node::Input(stream),
            Term::Apply(operator, operand) => Node::Apply(operator, operand),
            Term::Lambda(_, body) => Node::Lambda(body),
            Term::Label(_, body) => Node::Label(body),
            Term::Letrec(ref bindings, body) => {
                let first = self.listed.len() as u32;
                self.listed.extend(bindings.iter().map(|&(_, bound)| bound));
                Node::Letrec { first, count: bindings.len() as u32, body }
            }
            Term::Form(operator, ref operands) => match (operator, operands.as_slice()) {
                (Operator::Cons, &[a, b]) => Node::Cons([a, b]),
                (Operator::Car, &[a]) => Node::Car([a]),
                (Operator::Cdr, &[a]) => Node::Cdr([a]),
                (Operator::Atom, &[a]) => Node::Atom([a]),
                (Operator::Eq, &[a, b]) => Node::Eq([a, b]),
                (Operator::If, &[a, b, c]) => Node::If([a, b, c]),
                (Operator::Seq, &[a, b]) => Node::Seq([a, b]),
                (Operator::Primitive(primitive), &[a]) => Node::Unary(primitive, [a]),
                (Operator::Primitive(primitive), &[a, b]) => Node::Binary(primitive, [a, b]),
                (Operator::Primitive(primitive), &[a, b, c]) => Node::Ternary(primitive, [a, b, c]),
                _ => unreachable!("a form has its operator's arity"),
            },
        }
    }

    fn as_call(&mut self, node: Node) -> Option<Call> {
        let Node::Apply(operator, operand) = node else { return None };
        let shorter = match self[operator] {
            Node::Local(_) | Node::Defined(_) => Call { operator, first: 0, count: 0 },
            _ => self.call(operator).filter(|call| call.count < MOST_CALL_OPERANDS)?,
        };
        let first = self.listed.len() as u32;
        self.listed
            .extend_from_within(shorter.first as usize..(shorter.first + shorter.count) as usize);
        self.listed.push(operand);
        Some(Call { first, count: shorter.count + 1, ..shorter })
    }

    fn needs(&mut self, term: &Term, node: Node) -> Needs {
        let (mut positions, mut definitions) = (UBig::ZERO, matches!(node, Node::Defined(_)));
        if let Node::Local(position) = node {
            positions.set_bit(position as usize);
        }
        for part in term.parts().map(|part| self.needs[part.index()]) {
            positions |= &self.position_sets[part.positions as usize];
            definitions |= part.definitions;
        }
        positions >>= term.binders().count();
        let positions = *self.set_numbers.entry(positions).or_insert_with_key(|new| {
            self.position_sets.push(new.clone());
            self.position_sets.len() as u32 - 1
        });
        Needs { positions, definitions }
    }
}
