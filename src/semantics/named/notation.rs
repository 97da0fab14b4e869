//! Writes named terms as the papers do.

use super::{Expr, Form, Name, Names, Pattern};
use crate::atom::Atom;
use crate::semantics::listing::Entry;
use crate::semantics::phrase::{Phrase, Style};
use crate::semantics::{Answer, outermost_form};
use crate::term::with_stack;

#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub names: &'a Names,
    /// Launchbury writes `a + b` and `λx.λy.e`, where Abou Ghaly et al. write `+ a b` and `λx y.e`.
    pub is_infix: bool,
    /// The most characters of one term.
    pub room: usize,
}

/// How tightly a term holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Binding,
    Application,
    Operand,
}

impl Notation<'_> {
    pub fn name(self, name: Name) -> Phrase {
        Phrase::within(self.room, |out| {
            self.names.write(name, out);
        })
    }

    pub fn term(self, term: &Expr) -> Phrase {
        Phrase::within(self.room, |out| self.write(term, Level::Binding, 0, out))
    }

    pub fn answer(self, value: &Expr) -> Answer {
        Answer { printed: outermost_form(&value.operand()), value: self.term(value) }
    }

    pub fn entry(self, name: Name, arrow: &str, term: &Expr, is_news: bool) -> Entry {
        Entry::new(self.name(name), arrow, self.term(term), is_news)
    }

    fn stands_between(self, term: &Expr) -> bool {
        let Form::Primitive(operator, operands) = term.form() else { return false };
        self.is_infix && operands.len() == 2 && !operator.name().starts_with(char::is_alphabetic)
    }

    fn level(self, term: &Expr) -> Level {
        match term.form() {
            Form::Atom(Atom::Integer(..0) | Atom::Ratio(_)) => Level::Application,
            Form::Var(_) | Form::Atom(_) => Level::Operand,
            _ if self.stands_between(term) => Level::Binding,
            Form::Apply(_) | Form::Cons(_) | Form::Primitive(..) => Level::Application,
            Form::Lambda(..) | Form::Mu(..) | Form::Let(..) | Form::Case(..) => Level::Binding,
        }
    }

    fn write(self, term: &Expr, least: Level, depth: usize, out: &mut Phrase) {
        if out.reaches(depth) {
            let bare = |out: &mut Phrase| with_stack(|| self.write_bare(term, depth + 1, out));
            out.bracketed(self.level(term) < least, bare);
        }
    }

    fn write_bare(self, term: &Expr, depth: usize, out: &mut Phrase) {
        let part = |part: &Expr, least, out: &mut Phrase| self.write(part, least, depth, out);
        let operands = |operands: &[Expr], out: &mut Phrase| {
            operands.iter().for_each(|operand| part(operand, Level::Operand, out.sign(" ")));
        };
        // Without brackets it would be hard to see where an inner `let` or `case` ends.
        let enclosed = |inner: &Expr, out: &mut Phrase| {
            let is_block = matches!(inner.form(), Form::Let(..) | Form::Case(..));
            out.bracketed(is_block, |out| part(inner, Level::Binding, out));
        };
        match term.form() {
            Form::Var(name) => {
                self.names.write(*name, out);
            }
            Form::Atom(atom) => {
                out.atom(atom);
            }
            Form::Lambda(name, body) => {
                self.names.write(*name, out.sign("λ"));
                let mut body = body;
                while let Form::Lambda(name, inner) = body.form()
                    && !(self.is_infix || out.is_full())
                {
                    self.names.write(*name, out.sign(" "));
                    body = inner;
                }
                part(body, Level::Binding, out.sign("."));
            }
            Form::Mu(name, body) => {
                part(body, Level::Binding, self.names.write(*name, out.sign("μ")).sign("."));
            }
            Form::Apply([operator, operand]) => {
                let is_call = matches!(operator.form(), Form::Apply(_));
                part(operator, if is_call { Level::Application } else { Level::Operand }, out);
                part(operand, Level::Operand, out.sign(" "));
            }
            Form::Cons(parts) => operands(parts, out.write(Style::Literal, "Cons")),
            Form::Let(names, parts) => {
                out.keyword("let");
                for (number, (name, bound)) in names.iter().zip(parts).take(self.room).enumerate() {
                    self.names.write(
                        *name,
                        if number == 0 { out.sign(" ") } else { out.sign(",").gap() },
                    );
                    enclosed(bound, out.sign(" = "));
                }
                part(&parts[names.len()], Level::Binding, out.gap().keyword("in").sign(" "));
            }
            Form::Case(patterns, parts) => {
                enclosed(&parts[0], out.keyword("case").sign(" "));
                out.sign(" ").keyword("of");
                for (number, (pattern, branch)) in patterns.iter().zip(&parts[1..]).enumerate() {
                    self.pattern(
                        *pattern,
                        if number == 0 { out.sign(" {") } else { out.sign(";").gap() },
                    );
                    part(branch, Level::Binding, out.sign(" → "));
                }
                out.sign("}");
            }
            Form::Primitive(operator, parts) if self.stands_between(term) => {
                part(&parts[0], Level::Application, out);
                part(&parts[1], Level::Application, out.sign(" ").sign(operator.name()).sign(" "));
            }
            Form::Primitive(operator, parts) => {
                let is_word = operator.name().starts_with(char::is_alphabetic);
                let style = if is_word { Style::Prose } else { Style::Sign };
                operands(parts, out.write(style, &operator.name().to_lowercase()));
            }
        }
    }

    fn pattern(self, pattern: Pattern, out: &mut Phrase) {
        match pattern {
            Pattern::Truth(holds) => out.atom(&Atom::truth(holds)),
            Pattern::Default => out.sign("_"),
            Pattern::Cons([car, cdr]) => {
                self.names.write(car, out.write(Style::Literal, "Cons").sign(" "));
                self.names.write(cdr, out.sign(" "))
            }
        };
    }
}
