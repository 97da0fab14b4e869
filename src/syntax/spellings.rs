//! The expansion of each keyword into the core.

use super::expander::{Expanded, Expander, Meaning, bindable, distinct};
use super::scope::Keyword;
use super::{Datum, Problem, Shape, hints};
use crate::atom::{Atom, Primitive, Symbol};
use crate::term::{Operator, Span, Term, TermId};

pub fn misshapen(keyword: Keyword, span: Span) -> Problem {
    Problem::at(span, format!("this should have the form {}", keyword.usage()))
}

/// A `define` form, or a binding of a `let` or a `letrec`.
pub struct Define<'d> {
    pub name: &'d Datum,
    /// Present in `(define (name parameter ...) body)`.
    parameters: Option<&'d [Datum]>,
    body: &'d [Datum],
    span: Span,
}

impl<'d> Define<'d> {
    pub fn parse(operands: &'d [Datum], span: Span) -> Result<Self, Problem> {
        let [target, body @ ..] = operands else { return Err(misshapen(Keyword::Define, span)) };
        let (name, parameters) = match (&target.shape, body) {
            (Shape::List(items), [_, ..]) if !items.is_empty() => (&items[0], Some(&items[1..])),
            (Shape::Dotted(_), _) => return Err(rest_parameter(target.span)),
            (Shape::Name(_) | Shape::Literal(_), [_]) => (target, None),
            _ => return Err(misshapen(Keyword::Define, span)),
        };
        bindable(name)?;
        Ok(Self { name, parameters, body, span })
    }

    fn bindings(keyword: Keyword, list: &'d Datum) -> Result<Vec<Self>, Problem> {
        let binding = |datum: &'d Datum| match datum.list() {
            Some([name, value]) => Ok(Self {
                name,
                parameters: None,
                body: std::slice::from_ref(value),
                span: datum.span,
            }),
            _ => Err(Problem::at(datum.span, "a binding should have the form (name value)")
                .with_hint(format!("the whole is {}", keyword.usage()))),
        };
        list.list().ok_or_else(|| misshapen(keyword, list.span))?.iter().map(binding).collect()
    }
}

fn rest_parameter(span: Span) -> Problem {
    Problem::at(span, "a function takes a fixed number of operands").with_hint("pass a list")
}

fn names<'d>(defines: &[Define<'d>]) -> Vec<&'d Datum> {
    defines.iter().map(|define| define.name).collect()
}

impl Expander<'_> {
    pub fn keyword(&mut self, keyword: Keyword, operands: &[Datum], span: Span) -> Expanded {
        match (keyword, operands) {
            (Keyword::Quote, [datum]) => Ok(self.quoted(datum, span)),
            (Keyword::Quasiquote, [datum]) => self.quasiquoted(datum, 1),
            (Keyword::Lambda, [parameters, body @ ..]) if !body.is_empty() => {
                let parameters = match &parameters.shape {
                    Shape::List(parameters) => parameters,
                    Shape::Dotted(_) => return Err(rest_parameter(parameters.span)),
                    _ => std::slice::from_ref(parameters),
                };
                self.function(&parameters.iter().collect::<Vec<_>>(), body, span)
            }
            (Keyword::Label, [name, body]) => self.label(name, span, |this| this.expression(body)),
            (Keyword::Funarg, [body, alist @ ..]) if alist.len() % 2 == 0 => {
                // The first binding of a name wins, so it has to be the innermost.
                let names: Vec<_> = alist.chunks(2).rev().map(|pair| &pair[0]).collect();
                let function = self.within(&names, |this, variables| {
                    let body = this.expression(body)?;
                    Ok(this.lambdas(variables, body, span))
                })?;
                let values = alist.chunks(2).rev().map(|pair| self.expression(&pair[1]));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                Ok(self.apply(function, values, span))
            }
            (Keyword::Letrec, [bindings, body @ ..]) if !body.is_empty() => {
                self.letrec(&Define::bindings(keyword, bindings)?, span, |this| {
                    this.body(body, span)
                })
            }
            (Keyword::Let, [name, bindings, body @ ..])
                if name.name().is_some() && !body.is_empty() =>
            {
                let bindings = Define::bindings(keyword, bindings)?;
                let values = self.values(&bindings)?;
                let function =
                    self.label(name, span, |this| this.function(&names(&bindings), body, span))?;
                Ok(self.apply_all(function, values, span))
            }
            (Keyword::Let, [bindings, body @ ..]) if !body.is_empty() => {
                let bindings = Define::bindings(keyword, bindings)?;
                if bindings.is_empty() {
                    return self.body(body, span);
                }
                let values = self.values(&bindings)?;
                let function = self.function(&names(&bindings), body, span)?;
                Ok(self.apply(function, values, span))
            }
            (Keyword::LetStar, [bindings, body @ ..]) if !body.is_empty() => {
                self.let_star(&Define::bindings(keyword, bindings)?, body, span)
            }
            (Keyword::List, _) => {
                let elements = self.expressions(operands)?;
                let nil = self.nil(span);
                Ok(self.conses(elements, nil, span))
            }
            (Keyword::And | Keyword::Or, _) => {
                let tests = self.expressions(operands)?;
                Ok(self.connective(keyword, tests, span))
            }
            (Keyword::Cond, _) => self.cond(operands, span),
            (Keyword::Match, [subject, clauses @ ..]) => self.matching(subject, clauses, span),
            (Keyword::Unquote | Keyword::UnquoteSplicing, _) => {
                Err(Problem::at(span, "a comma belongs inside a backquote")
                    .with_hint("operands and elements are parted by spaces alone"))
            }
            (Keyword::Define, _) => {
                Err(Problem::at(span, "a DEFINE belongs at the top level or at the head of a body"))
            }
            (Keyword::Include | Keyword::WriteLines, _) => {
                Err(Problem::at(span, format!("{} belongs at the top level", keyword.usage())))
            }
            _ => Err(misshapen(keyword, span)),
        }
    }

    /// `list` as a value takes one operand, and `and` and `or` take two.
    pub fn keyword_as_value(&mut self, keyword: Keyword, name: &Symbol, span: Span) -> Expanded {
        match keyword {
            Keyword::List => Ok(self.curried(1, span, |this, element| {
                let nil = this.nil(span);
                this.conses(element, nil, span)
            })),
            Keyword::And | Keyword::Or => {
                Ok(self.curried(2, span, |this, tests| this.connective(keyword, tests, span)))
            }
            _ => Err(Problem::at(span, format!("{name} is not a value"))
                .with_hint(format!("it is used as {}", keyword.usage()))),
        }
    }

    pub fn value(&mut self, define: &Define) -> Expanded {
        match define.parameters {
            Some(parameters) => {
                self.function(&parameters.iter().collect::<Vec<_>>(), define.body, define.span)
            }
            None => self.expression(&define.body[0]),
        }
    }

    fn values(&mut self, defines: &[Define]) -> Result<Vec<TermId>, Problem> {
        defines.iter().map(|define| self.value(define)).collect()
    }

    fn function(&mut self, parameters: &[&Datum], body: &[Datum], span: Span) -> Expanded {
        distinct(parameters)?;
        self.within(parameters, |this, variables| {
            let body = this.body(body, span)?;
            let unused = variables.is_empty().then(|| [this.generate("UNUSED")]);
            Ok(this.lambdas(unused.as_ref().map_or(variables, |unused| unused), body, span))
        })
    }

    fn label(
        &mut self,
        name: &Datum,
        span: Span,
        body: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        self.within(&[name], |this, variables| {
            let body = body(this)?;
            Ok(this.program.add_term(Term::Label(variables[0], body), span))
        })
    }

    fn letrec(
        &mut self,
        defines: &[Define],
        span: Span,
        body: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        let names = names(defines);
        distinct(&names)?;
        self.within(&names, |this, variables| {
            let bindings = variables.iter().copied().zip(this.values(defines)?).collect();
            let body = body(this)?;
            Ok(this.program.add_term(Term::Letrec(bindings, body), span))
        })
    }

    fn let_star(&mut self, bindings: &[Define], body: &[Datum], span: Span) -> Expanded {
        let Some((first, rest)) = bindings.split_first() else { return self.body(body, span) };
        let value = self.value(first)?;
        self.within(&[first.name], |this, variables| {
            let rest = this.let_star(rest, body, span)?;
            Ok(this.bind(variables[0], value, rest, span))
        })
    }

    /// Any number of `define`s, and then one expression.
    pub fn body(&mut self, mut forms: &[Datum], span: Span) -> Expanded {
        let mut defines = Vec::new();
        while let [first, rest @ ..] = forms
            && let Some(operands) = self.operands_of(Keyword::Define, first)
        {
            defines.push(Define::parse(operands, first.span)?);
            forms = rest;
        }
        match forms {
            [] => Err(Problem::at(span, "this body has no expression to give its value")),
            [only] if defines.is_empty() => self.expression(only),
            [only] => self.letrec(&defines, span, |this| this.expression(only)),
            [first, extra, ..] => {
                let habit =
                    first.list().and_then(|items| hints::habit(items.first()?.name()?.as_str()));
                Err(Problem::at(extra.span, "a body is one expression, but here is a second")
                    .with_hint(
                        habit
                            .unwrap_or("check the brackets before it; only defines may come first"),
                    ))
            }
        }
    }

    pub fn conses(&mut self, elements: Vec<TermId>, tail: TermId, span: Span) -> TermId {
        elements
            .into_iter()
            .rfold(tail, |rest, element| self.form(Operator::Cons, &[element, rest], span))
    }

    /// `and` or `or`.
    pub fn connective(&mut self, keyword: Keyword, tests: Vec<TermId>, span: Span) -> TermId {
        let is_and = keyword == Keyword::And;
        let nested = tests.into_iter().rev().reduce(|rest, test| {
            let settled = self.quote(Atom::truth(!is_and), span);
            let operands = if is_and { [test, rest, settled] } else { [test, settled, rest] };
            self.form(Operator::If, &operands, span)
        });
        nested.unwrap_or_else(|| self.quote(Atom::truth(is_and), span))
    }

    fn cond(&mut self, clauses: &[Datum], span: Span) -> Expanded {
        let (mut tested, mut otherwise) = (Vec::new(), None);
        for clause in clauses {
            let Some([test, body @ ..]) = clause.list().filter(|items| items.len() > 1) else {
                return Err(Problem::at(
                    clause.span,
                    "a clause of COND should have the form (test body)",
                ));
            };
            if otherwise.is_some() {
                return Err(Problem::at(clause.span, "this clause comes after the ELSE clause"));
            }
            if test.name().is_some_and(|name| {
                name.as_str() == "ELSE" && self.meaning(name) == Meaning::Unbound
            }) {
                otherwise = Some(self.body(body, clause.span)?);
            } else {
                tested.push((self.expression(test)?, self.body(body, clause.span)?, clause.span));
            }
        }
        let last = otherwise.unwrap_or_else(|| {
            let nil = self.nil(span);
            self.primitive(Primitive::NoClause, &[nil], span)
        });
        Ok(tested.into_iter().rfold(last, |rest, (test, body, span)| {
            self.form(Operator::If, &[test, body, rest], span)
        }))
    }
}
