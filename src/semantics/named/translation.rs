//! From the core to named terms. Atoms and CONS are the constructors, and IF, CAR, CDR and ATOM
//! become `case`.

use std::collections::HashMap;

use arrayvec::ArrayVec;

use super::{Expr, Form, Name, Names, Pattern};
use crate::atom::{Atom, Symbol};
use crate::semantics::Task;
use crate::term::{DefinitionId, Operator, Program, Term, TermId, VariableId, with_stack};

pub struct Translation {
    pub names: Names,
    pub definitions: Vec<(Name, Expr)>,
    pub expressions: Vec<Expr>,
}

struct Translator<'a> {
    program: &'a Program,
    names: Names,
    locals: HashMap<VariableId, Name>,
    defined: HashMap<DefinitionId, Name>,
    free: HashMap<&'a Symbol, Name>,
}

impl Translation {
    /// With all bound variables distinct: Launchbury's `ê`.
    pub fn renamed(task: &Task) -> Self {
        Self::naming_by(Names::fresh, task)
    }

    /// With the program's own names, and with `μ` around a definition that mentions itself.
    pub fn as_written(task: &Task) -> Self {
        let mut translation = Self::naming_by(Names::as_written, task);
        for ((name, body), needed) in translation.definitions.iter_mut().zip(&task.definitions) {
            if needed.mentions_itself {
                *body = body.with(Form::Mu(*name, body.clone()));
            }
        }
        translation
    }

    fn naming_by(naming: fn(&mut Names, &str) -> Name, task: &Task) -> Self {
        let program = task.program;
        let (names, locals, defined, free) = Default::default();
        let mut translator = Translator { program, names, locals, defined, free };
        // The first to ask for a spelling has it without a subscript, so the user's names go first.
        for needed in &task.definitions {
            let name = translator.names.fresh(program[needed.id].name.as_str());
            translator.defined.insert(needed.id, name);
        }
        let terms = task.roots().flat_map(|root| program.subterms(root));
        for variable in terms.flat_map(|term| program[term].binders()) {
            if !program[variable].generated {
                let name = naming(&mut translator.names, program[variable].name.as_str());
                translator.locals.insert(variable, name);
            }
        }
        let mut expressions: Vec<Expr> = task.roots().map(|root| translator.term(root)).collect();
        let bodies = expressions.split_off(task.expressions.len());
        let defined = task.definitions.iter().map(|needed| translator.defined[&needed.id]);
        Self { definitions: defined.zip(bodies).collect(), expressions, names: translator.names }
    }
}

impl Translator<'_> {
    fn local(&mut self, variable: VariableId) -> Name {
        let spelling = self.program[variable].name.as_str();
        *self.locals.entry(variable).or_insert_with(|| self.names.fresh(spelling))
    }

    fn term(&mut self, site: TermId) -> Expr {
        let program = self.program;
        let form = with_stack(|| match &program[site] {
            Term::Quote(atom) => Form::Atom(atom.clone()),
            Term::Local(variable) => Form::Var(self.local(*variable)),
            Term::Defined(definition) => Form::Var(self.defined[definition]),
            Term::Unbound(unbound) => {
                let fresh = || self.names.fresh(unbound.name.as_str());
                let name = *self.free.entry(&unbound.name).or_insert_with(fresh);
                self.names.free.insert(name, site);
                Form::Var(name)
            }
            Term::Apply(operator, operand) => {
                Form::Apply([self.term(*operator), self.term(*operand)])
            }
            Term::Lambda(variable, body) => Form::Lambda(self.local(*variable), self.term(*body)),
            Term::Label(variable, body) => Form::Mu(self.local(*variable), self.term(*body)),
            letrec @ Term::Letrec(..) => Form::Let(
                letrec.binders().map(|variable| self.local(variable)).collect(),
                letrec.parts().map(|part| self.term(part)).collect(),
            ),
            Term::Form(operator, operands) => {
                let operands = operands.iter().map(|&operand| self.term(operand)).collect();
                self.form(*operator, operands, site)
            }
            Term::Input(_) => unreachable!("no system admits a program that reads"),
        });
        Expr::new(site, form)
    }

    fn form(&mut self, operator: Operator, mut parts: ArrayVec<Expr, 3>, site: TermId) -> Form {
        let mut pair = || [self.names.fresh("h"), self.names.fresh("t")];
        match operator {
            Operator::Cons => Form::Cons([parts[0].clone(), parts[1].clone()]),
            Operator::If => Form::Case([Pattern::Truth(true), Pattern::Truth(false)].into(), parts),
            Operator::Car | Operator::Cdr => {
                let pair = pair();
                parts
                    .push(Expr::new(site, Form::Var(pair[usize::from(operator == Operator::Cdr)])));
                Form::Case([Pattern::Cons(pair)].into(), parts)
            }
            Operator::Atom => {
                let truth = |holds| Expr::new(site, Form::Atom(Atom::truth(holds)));
                parts.extend([truth(false), truth(true)]);
                Form::Case([Pattern::Cons(pair()), Pattern::Default].into(), parts)
            }
            Operator::Eq | Operator::Seq | Operator::Primitive(_) => {
                Form::Primitive(operator, parts)
            }
        }
    }
}
