//! Resolves names and turns an expression into core terms. The keywords are in `spellings`.
//!
//! Expansions build terms, never text, and every binder is a variable of its own. So rebinding a
//! name cannot change what an expansion does.

use std::collections::{HashMap, HashSet};

use super::scope::{Builtin, Keyword, builtin, builtin_names, is_reserved};
use super::{Datum, Problem, Shape, hints};
use crate::atom::{Atom, Primitive, Symbol};
use crate::term::{
    DefinitionId, Operator, Program, Span, Term, TermId, Unbound, Variable, VariableId, with_stack,
};

pub type Names = HashMap<Symbol, DefinitionId>;
pub type Expanded = Result<TermId, Problem>;

/// The search for the nearest name reads every name, so only the first few warnings get one.
const MOST_SUGGESTIONS: usize = 20;

pub struct Expander<'a> {
    pub program: &'a mut Program,
    prelude: &'a Names,
    defined: &'a Names,
    /// For each name, its binders in scope, innermost last.
    locals: HashMap<Symbol, Vec<VariableId>>,
    pub warnings: Vec<Problem>,
    /// The names that were looked up outside all local scopes.
    pub mentions: HashSet<Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Local(VariableId),
    Defined(DefinitionId),
    Builtin(Builtin),
    Unbound,
}

impl<'a> Expander<'a> {
    pub fn new(program: &'a mut Program, prelude: &'a Names, defined: &'a Names) -> Self {
        let (locals, warnings, mentions) = Default::default();
        Self { program, prelude, defined, locals, warnings, mentions }
    }

    pub fn meaning(&mut self, name: &Symbol) -> Meaning {
        if let Some(&variable) = self.locals.get(name).and_then(|binders| binders.last()) {
            return Meaning::Local(variable);
        }
        self.mentions.insert(name.clone());
        match self.defined.get(name).or_else(|| self.prelude.get(name)) {
            Some(&definition) => Meaning::Defined(definition),
            None => builtin(name.as_str()).map_or(Meaning::Unbound, Meaning::Builtin),
        }
    }

    fn meaning_of_head(&mut self, head: &Datum) -> Meaning {
        match &head.shape {
            Shape::Name(name) => self.meaning(name),
            Shape::Mark(word) => builtin(word.as_str()).map_or(Meaning::Unbound, Meaning::Builtin),
            _ => Meaning::Unbound,
        }
    }

    /// The operands, if `datum` is a use of `keyword`.
    pub fn operands_of<'d>(&mut self, keyword: Keyword, datum: &'d Datum) -> Option<&'d [Datum]> {
        let (head, operands) = datum.list()?.split_first()?;
        (self.meaning_of_head(head) == Meaning::Builtin(Builtin::Keyword(keyword)))
            .then_some(operands)
    }

    pub fn expression(&mut self, datum: &Datum) -> Expanded {
        let span = datum.span;
        match &datum.shape {
            Shape::Literal(atom) => Ok(self.quote(atom.clone(), span)),
            Shape::Name(name) | Shape::Mark(name) => self.name(name, span),
            Shape::Dotted(_) => Err(Problem::at(span, "a dotted list is data, not an expression")
                .with_hint("quote it, or write (cons a b)")),
            Shape::List(items) => match items.split_first() {
                None => Ok(self.nil(span)),
                Some((head, operands)) => with_stack(|| self.combination(head, operands, span)),
            },
        }
    }

    pub fn expressions(&mut self, data: &[Datum]) -> Result<Vec<TermId>, Problem> {
        data.iter().map(|datum| self.expression(datum)).collect()
    }

    fn name(&mut self, name: &Symbol, span: Span) -> Expanded {
        let term = match self.meaning(name) {
            Meaning::Local(variable) => Term::Local(variable),
            Meaning::Defined(definition) => Term::Defined(definition),
            Meaning::Builtin(Builtin::Truth(holds)) => Term::Quote(Atom::truth(holds)),
            Meaning::Builtin(Builtin::Operator(operator)) => {
                return Ok(self.curried(operator.arity(), span, |this, operands| {
                    this.form(operator, &operands, span)
                }));
            }
            Meaning::Builtin(Builtin::Keyword(keyword)) => {
                return self.keyword_as_value(keyword, name, span);
            }
            Meaning::Unbound => Term::Unbound(Box::new(self.unbound(name, span))),
        };
        Ok(self.program.add_term(term, span))
    }

    fn unbound(&mut self, name: &Symbol, span: Span) -> Unbound {
        let hint = hints::habit(name.as_str()).map(String::from).or_else(|| {
            let locals = self.locals.iter().filter(|(_, binders)| !binders.is_empty());
            let bound =
                locals.map(|(name, _)| name).chain(self.defined.keys()).chain(self.prelude.keys());
            let bound = bound.map(Symbol::as_str).chain(builtin_names());
            let searched = self.warnings.len() < MOST_SUGGESTIONS;
            let nearest = searched.then(|| hints::nearest(name.as_str(), bound))??;
            Some(format!("did you mean {nearest}?"))
        });
        let message = format!("{name} is not defined");
        self.warnings.push(Problem { message, span: Some(span), hint: hint.clone() });
        Unbound { name: name.clone(), hint }
    }

    fn combination(&mut self, head: &Datum, operands: &[Datum], span: Span) -> Expanded {
        match self.meaning_of_head(head) {
            Meaning::Builtin(Builtin::Keyword(keyword)) => self.keyword(keyword, operands, span),
            Meaning::Builtin(Builtin::Operator(operator)) => {
                self.operation(operator, head, operands, span)
            }
            Meaning::Defined(definition) if operands.len() > 2 && self.takes_many(definition) => {
                let operands = self.expressions(operands)?;
                let nested = operands.into_iter().rev().reduce(|rest, first| {
                    let function = self.program.add_term(Term::Defined(definition), head.span);
                    self.apply(function, [first, rest], span)
                });
                Ok(nested.expect("there are operands"))
            }
            _ => self.call(head, operands, span),
        }
    }

    fn takes_many(&self, definition: DefinitionId) -> bool {
        ["APPEND", "MIN", "MAX"].iter().any(|&name| self.prelude.get(name) == Some(&definition))
    }

    fn call(&mut self, head: &Datum, operands: &[Datum], span: Span) -> Expanded {
        let function = self.expression(head)?;
        let operands = self.expressions(operands)?;
        Ok(self.apply_all(function, operands, span))
    }

    fn operation(
        &mut self,
        operator: Operator,
        head: &Datum,
        operands: &[Datum],
        span: Span,
    ) -> Expanded {
        use Primitive::{Add, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Subtract};
        let (name, arity) = (operator.name(), operator.arity());
        if operands.len() == arity {
            let operands = self.expressions(operands)?;
            return Ok(self.form(operator, &operands, span));
        } else if is_reserved(name) {
            let plural = if arity == 1 { "" } else { "s" };
            let message =
                format!("{name} takes {arity} operand{plural}, but here it has {}", operands.len());
            let problem = Problem::at(span, message);
            let hint = "an IF has a test and both branches; for more cases use cond";
            return Err(if operator == Operator::If { problem.with_hint(hint) } else { problem });
        }
        let Operator::Primitive(primitive) = operator else {
            return self.call(head, operands, span);
        };
        Ok(match (primitive, operands) {
            (Add, []) => self.quote(Atom::Integer(0), span),
            (Multiply, []) => self.quote(Atom::Integer(1), span),
            (Primitive::Error, [_, _, ..]) => {
                let message = self.message(operands, span)?;
                self.form(operator, &[message], span)
            }
            (Subtract, [only]) => {
                let only = self.expression(only)?;
                self.primitive(Primitive::Negate, &[only], span)
            }
            (Divide, [only]) => {
                let operands = [self.quote(Atom::Integer(1), span), self.expression(only)?];
                self.form(operator, &operands, span)
            }
            (Add | Subtract | Multiply | Divide | Primitive::StringAppend, [first, rest @ ..])
                if rest.len() > 1 =>
            {
                let first = self.expression(first)?;
                let rest = self.expressions(rest)?;
                rest.into_iter()
                    .fold(first, |total, next| self.form(operator, &[total, next], span))
            }
            (Equal | Less | Greater | AtMost | AtLeast, [_, _, _, ..]) => {
                let operands = self.expressions(operands)?;
                self.comparison_chain(operator, &operands, span)
            }
            _ => return self.call(head, operands, span),
        })
    }

    /// The operands as one string, with spaces between: literal strings as they are, and the rest
    /// as they would print.
    fn message(&mut self, operands: &[Datum], span: Span) -> Expanded {
        let mut parts = self.expressions(operands)?;
        for part in &mut parts {
            if !matches!(self.program[*part], Term::Quote(Atom::String(_))) {
                let describe = self.prelude_function("DESCRIBE", span);
                *part = self.apply(describe, [*part], span);
            }
        }
        let nil = self.nil(span);
        let operands = [self.conses(parts, nil, span), self.quote(Atom::String(" ".into()), span)];
        let join = self.prelude_function("STRING-JOIN", span);
        Ok(self.apply(join, operands, span))
    }

    /// `(< a b c)` is `(let ((x b)) (and (< a x) (< x c)))`, so that `b` is evaluated once.
    fn comparison_chain(&mut self, operator: Operator, operands: &[TermId], span: Span) -> TermId {
        let (mut left, mut tests, mut bindings) = (operands[0], Vec::new(), Vec::new());
        for &middle in &operands[1..operands.len() - 1] {
            // A name or a constant can simply be written twice.
            let (right, again) = match self.program[middle].clone() {
                plain @ (Term::Local(_) | Term::Defined(_) | Term::Quote(_)) => (middle, plain),
                _ => {
                    let variable = self.generate("MIDDLE");
                    bindings.push((variable, middle));
                    (self.local(variable, span), Term::Local(variable))
                }
            };
            tests.push(self.form(operator, &[left, right], span));
            left = self.program.add_term(again, self.program.span(right));
        }
        tests.push(self.form(operator, &[left, operands[operands.len() - 1]], span));
        let chain = self.connective(Keyword::And, tests, span);
        bindings
            .into_iter()
            .rfold(chain, |body, (variable, value)| self.bind(variable, value, body, span))
    }

    /// Makes a variable for each name and expands `inside` with them in scope.
    pub fn within<T>(
        &mut self,
        names: &[&Datum],
        inside: impl FnOnce(&mut Self, &[VariableId]) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let mut variables = Vec::new();
        for name in names {
            let name = bindable(name)?.clone();
            let variable =
                self.program.add_variable(Variable { name: name.clone(), generated: false });
            self.locals.entry(name).or_default().push(variable);
            variables.push(variable);
        }
        let expanded = with_stack(|| inside(self, &variables));
        for variable in variables {
            self.locals.get_mut(&self.program[variable].name).and_then(Vec::pop);
        }
        expanded
    }

    pub fn generate(&mut self, name: &str) -> VariableId {
        self.program.add_variable(Variable { name: Symbol::new(name), generated: true })
    }

    /// A function of `arity` operands, whose body `body` makes from them.
    pub fn curried(
        &mut self,
        arity: usize,
        span: Span,
        body: impl FnOnce(&mut Self, Vec<TermId>) -> TermId,
    ) -> TermId {
        let variables: Vec<_> =
            ["X", "Y", "Z"][..arity].iter().map(|name| self.generate(name)).collect();
        let operands = variables.iter().map(|&variable| self.local(variable, span)).collect();
        let body = body(self, operands);
        self.lambdas(&variables, body, span)
    }

    pub fn prelude_function(&mut self, name: &str, span: Span) -> TermId {
        self.program.add_term(Term::Defined(self.prelude[name]), span)
    }

    pub fn quote(&mut self, atom: Atom, span: Span) -> TermId {
        self.program.add_term(Term::Quote(atom), span)
    }

    pub fn nil(&mut self, span: Span) -> TermId {
        self.quote(Atom::nil(), span)
    }

    pub fn local(&mut self, variable: VariableId, span: Span) -> TermId {
        self.program.add_term(Term::Local(variable), span)
    }

    pub fn form(&mut self, operator: Operator, operands: &[TermId], span: Span) -> TermId {
        self.program.add_term(Term::Form(operator, operands.iter().copied().collect()), span)
    }

    pub fn primitive(&mut self, primitive: Primitive, operands: &[TermId], span: Span) -> TermId {
        self.form(Operator::Primitive(primitive), operands, span)
    }

    pub fn lambdas(&mut self, variables: &[VariableId], body: TermId, span: Span) -> TermId {
        variables.iter().rfold(body, |body, &variable| {
            self.program.add_term(Term::Lambda(variable, body), span)
        })
    }

    pub fn apply(
        &mut self,
        function: TermId,
        operands: impl IntoIterator<Item = TermId>,
        span: Span,
    ) -> TermId {
        operands.into_iter().fold(function, |function, operand| {
            self.program.add_term(Term::Apply(function, operand), span)
        })
    }

    /// Like `apply`, but `(f)` is `(f 'NIL)`.
    pub fn apply_all(&mut self, function: TermId, operands: Vec<TermId>, span: Span) -> TermId {
        let operands = if operands.is_empty() { vec![self.nil(span)] } else { operands };
        self.apply(function, operands, span)
    }

    /// `((LAMBDA variable body) value)`
    pub fn bind(
        &mut self,
        variable: VariableId,
        value: TermId,
        body: TermId,
        span: Span,
    ) -> TermId {
        let function = self.lambdas(&[variable], body, span);
        self.apply(function, [value], span)
    }
}

/// The name that `datum` is, if a program may bind it.
pub fn bindable(datum: &Datum) -> Result<&Symbol, Problem> {
    match datum.name() {
        None => Err(Problem::at(datum.span, "a name should stand here")),
        Some(name) if is_reserved(name.as_str()) => {
            Err(Problem::at(datum.span, format!("{name} is a reserved word and cannot be bound")))
        }
        Some(name) => Ok(name),
    }
}

/// Refuses a name that one form binds twice. `_` may be repeated.
pub fn distinct(names: &[&Datum]) -> Result<(), Problem> {
    let mut seen = HashSet::new();
    for datum in names {
        let name = bindable(datum)?;
        if !seen.insert(name) && name.as_str() != "_" {
            return Err(Problem::at(datum.span, format!("{name} is bound twice here")));
        }
    }
    Ok(())
}
