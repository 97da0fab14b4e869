//! The prelude's loops, read as calls of the functions that they belong to.
//!
//! `map` is `(let go ((xs xs)) ...)`, so that `f` is not handed on at each turn. `(go (cdr xs))`
//! then means just what `(map f (cdr xs))` does, which is what a reader expects to see.

use super::tree::{Kind, Tree};
use crate::term::{DefinitionId, Program, Term, TermId, VariableId};

pub struct Loop {
    pub definition: DefinitionId,
    parameters: Vec<VariableId>,
    /// The parameters that the loop starts from, in the order of its own.
    starts: Vec<VariableId>,
    /// The named `let`, its LABEL, and the function that the LABEL ties.
    pub entry: TermId,
    pub label: TermId,
    pub function: TermId,
}

impl Loop {
    /// The loop that is the whole body of the prelude's function that holds `term`.
    pub fn around(program: &Program, term: TermId) -> Option<Self> {
        let definition = program.owner(term).filter(|&owner| program[owner].in_prelude)?;
        let (mut entry, mut parameters) = (program[definition].body, Vec::new());
        while let Term::Lambda(parameter, body) = program[entry] {
            parameters.push(parameter);
            entry = body;
        }
        let (mut label, mut starts) = (entry, Vec::new());
        while let Term::Apply(operator, operand) = program[label] {
            match program[operand] {
                Term::Local(start) if !starts.contains(&start) => starts.insert(0, start),
                _ => return None,
            }
            label = operator;
        }
        let Term::Label(_, function) = program[label] else { return None };
        let is_start = |part| matches!(program[part], Term::Local(name) if starts.contains(&name));
        let is_whole = !starts.is_empty() && !program.subterms(function).any(is_start);
        is_whole.then_some(Self { definition, parameters, starts, entry, label, function })
    }

    /// The call, with a hole for each of the loop's operands.
    pub fn tree(&self, mut operand: impl FnMut(VariableId) -> Tree) -> Tree {
        let part = |&parameter: &VariableId| match self
            .starts
            .iter()
            .position(|&start| start == parameter)
        {
            Some(position) => Tree::leaf(Kind::Hole(position)),
            None => operand(parameter),
        };
        Tree::new(Kind::Loop(self.definition), self.parameters.iter().map(part).collect())
    }
}
