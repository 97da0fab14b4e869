//! Writes a program in the core, as text that loads back to the same terms.

use std::collections::{HashMap, HashSet};

use super::layout::{Token, lay_out};
use crate::atom::Symbol;
use crate::term::{Action, Operator, Program, Term, TermId, VariableId, with_stack};

/// A dotted list with more elements than this is written flat, with a quasiquote.
const LONGEST_NEST: usize = 16;

/// A piece of the text, whose names may still have to change.
enum Piece {
    Token(Token),
    Variable(VariableId),
    Definition(Symbol),
}

struct Unparser<'a> {
    program: &'a Program,
    /// For each term, whether it is made of QUOTE and CONS alone.
    is_data: Vec<bool>,
    pieces: Vec<Piece>,
    /// For each name, the variables in scope that still have it, innermost last.
    scope: HashMap<Symbol, Vec<VariableId>>,
    capturing: HashSet<VariableId>,
    /// The names that the text uses with the meaning that they have in an empty program.
    built_in: HashSet<Symbol>,
}

/// The program without the prelude, and how deep its text nests.
pub fn unparse(program: &Program, actions: &[Action]) -> (String, usize) {
    let mut is_data = Vec::new();
    for term in &program.terms {
        let built = matches!(term, Term::Quote(_) | Term::Form(Operator::Cons, _));
        is_data.push(built && term.parts().all(|part| is_data[part.index()]));
    }
    let (pieces, scope, capturing, built_in) = Default::default();
    let mut unparser = Unparser { program, is_data, pieces, scope, capturing, built_in };
    for definition in program.definitions.iter().filter(|definition| !definition.in_prelude) {
        unparser.form("DEFINE", |this| {
            this.pieces.push(Piece::Definition(definition.name.clone()));
            this.term(definition.body);
        });
    }
    for action in actions {
        if action.as_lines {
            unparser.form("WRITE-LINES", |this| this.term(action.term));
        } else {
            unparser.term(action.term);
        }
    }
    lay_out(&unparser.into_tokens())
}

impl Unparser<'_> {
    fn term(&mut self, term: TermId) {
        let program = self.program;
        with_stack(|| match &program[term] {
            Term::Quote(_) => self.form("QUOTE", |this| this.data(term)),
            Term::Local(variable) => {
                self.uncover(&program[*variable].name, Some(*variable));
                self.pieces.push(Piece::Variable(*variable));
            }
            Term::Defined(definition) if !program[*definition].in_prelude => {
                self.uncover(&program[*definition].name, None);
                self.pieces.push(Piece::Definition(program[*definition].name.clone()));
            }
            Term::Defined(definition) => self.word(program[*definition].name.as_str()),
            Term::Unbound(unbound) => self.word(unbound.name.as_str()),
            Term::Input(stream) => self.word(stream.name()),
            Term::Apply(operator, operand) => self.list(|this| {
                this.term(*operator);
                this.term(*operand);
            }),
            Term::Lambda(..) => self.binding_form("LAMBDA", term),
            Term::Label(..) => self.binding_form("LABEL", term),
            Term::Letrec(..) => self.binding_form("LETREC", term),
            Term::Form(Operator::Cons, _) => self.cons(term),
            Term::Form(operator, operands) => self.operation(*operator, operands),
        });
    }

    fn operation(&mut self, operator: Operator, operands: &[TermId]) {
        self.form(operator.name(), |this| operands.iter().for_each(|&operand| this.term(operand)));
    }

    fn binding_form(&mut self, word: &str, term: TermId) {
        let program = self.program;
        self.form(word, |this| {
            for variable in program[term].binders() {
                this.scope.entry(program[variable].name.clone()).or_default().push(variable);
            }
            match &program[term] {
                Term::Letrec(bindings, _) => this.list(|this| {
                    for &(variable, bound) in bindings {
                        this.list(|this| {
                            this.pieces.push(Piece::Variable(variable));
                            this.term(bound);
                        });
                    }
                }),
                other => this.pieces.extend(other.binders().map(Piece::Variable)),
            }
            this.term(program[term].parts().next_back().expect("a binding form has a body"));
            for variable in
                program[term].binders().filter(|variable| !this.capturing.contains(variable))
            {
                this.scope.get_mut(&program[variable].name).and_then(Vec::pop);
            }
        });
    }

    /// The elements and the tail of a chain of CONS, followed for as long as `goes_on`.
    fn chain(
        &self,
        mut tail: TermId,
        goes_on: impl Fn(TermId) -> bool,
    ) -> (Vec<TermId>, Option<TermId>) {
        let mut elements = Vec::new();
        loop {
            match &self.program[tail] {
                Term::Form(Operator::Cons, parts) if goes_on(tail) => {
                    elements.push(parts[0]);
                    tail = parts[1];
                }
                Term::Quote(atom) if atom.is_nil() && goes_on(tail) => return (elements, None),
                _ => return (elements, Some(tail)),
            }
        }
    }

    /// The pairs of a list that was spelled flat all have that list's span, and it stays flat.
    fn cons(&mut self, term: TermId) {
        let program = self.program;
        match self.chain(term, |link| program.span(link) == program.span(term)) {
            (elements, tail)
                if self.is_data[term.index()] && (tail.is_none() || elements.len() > 1) =>
            {
                self.form("QUOTE", |this| this.data(term));
            }
            (elements, None) => {
                self.form("LIST", |this| elements.iter().for_each(|&element| this.term(element)))
            }
            (elements, Some(tail)) if elements.len() > LONGEST_NEST => {
                self.form("QUASIQUOTE", |this| {
                    this.list(|this| {
                        elements
                            .iter()
                            .for_each(|&element| this.form("UNQUOTE", |this| this.term(element)));
                        this.text(".");
                        this.form("UNQUOTE", |this| this.term(tail));
                    });
                })
            }
            _ => self.operation(Operator::Cons, &program[term].parts().collect::<Vec<_>>()),
        }
    }

    fn data(&mut self, term: TermId) {
        if let Term::Quote(atom) = &self.program[term] {
            return self.text(atom);
        }
        let (elements, tail) = self.chain(term, |_| true);
        with_stack(|| {
            self.list(|this| {
                elements.iter().for_each(|&element| this.data(element));
                if let Some(tail) = tail {
                    this.text(".");
                    this.data(tail);
                }
            });
        });
    }

    fn list(&mut self, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Token(Token::Open));
        inside(self);
        self.pieces.push(Piece::Token(Token::Close));
    }

    fn form(&mut self, word: &str, operands: impl FnOnce(&mut Self)) {
        self.list(|this| {
            this.word(word);
            operands(this);
        });
    }

    fn word(&mut self, word: &str) {
        let name = Symbol::new(word);
        self.uncover(&name, None);
        self.built_in.insert(name);
        self.text(word);
    }

    fn text(&mut self, text: impl ToString) {
        self.pieces.push(Piece::Token(Token::Word(text.to_string())));
    }

    /// Marks for renaming the variables that would hide `meant`, or else the top-level `name`.
    fn uncover(&mut self, name: &Symbol, meant: Option<VariableId>) {
        if let Some(variables) = self.scope.get_mut(name)
            && !meant.is_some_and(|meant| self.capturing.contains(&meant))
        {
            let visible = variables.iter().rposition(|&variable| Some(variable) == meant);
            self.capturing.extend(variables.drain(visible.map_or(0, |at| at + 1)..));
        }
    }

    fn into_tokens(self) -> Vec<Token> {
        let Self { program, pieces, capturing, built_in, .. } = self;
        let variables = program.variables.iter().map(|variable| &variable.name);
        let definitions = program.definitions.iter().map(|definition| &definition.name);
        let taken: HashSet<&str> =
            variables.chain(definitions).chain(&built_in).map(Symbol::as_str).collect();
        let (mut renamed, mut suffixes) = (HashMap::new(), HashMap::new());
        let mut rename = |name: &Symbol, variable: Option<VariableId>| -> String {
            let fresh = || {
                let suffix: &mut usize = suffixes.entry(name.clone()).or_default();
                let mut candidates = std::iter::repeat_with(|| {
                    *suffix += 1;
                    format!("{name}_{suffix}")
                });
                candidates.find(|candidate| !taken.contains(candidate.as_str())).unwrap_or_default()
            };
            renamed.entry((name.clone(), variable)).or_insert_with(fresh).clone()
        };
        let token = |piece| match piece {
            Piece::Token(token) => token,
            Piece::Variable(variable) if capturing.contains(&variable) => {
                Token::Word(rename(&program[variable].name, Some(variable)))
            }
            Piece::Variable(variable) => Token::Word(program[variable].name.to_string()),
            Piece::Definition(name) if built_in.contains(&name) => Token::Word(rename(&name, None)),
            Piece::Definition(name) => Token::Word(name.to_string()),
        };
        pieces.into_iter().map(token).collect()
    }
}
