//! `match`, which becomes tests and selectors on one shared value.

use super::expander::{Expanded, Expander, Meaning, distinct};
use super::scope::{Builtin, Keyword};
use super::{Datum, Problem, Shape};
use crate::atom::{Atom, Primitive};
use crate::term::{Operator, Span, TermId, VariableId, with_stack};

/// A pattern is kept as a list of these, each pair before its CAR and its CDR.
enum Part {
    Anything,
    Variable,
    Atom(Atom),
    Pair,
}

#[derive(Default)]
struct Pattern<'d> {
    parts: Vec<Part>,
    variables: Vec<&'d Datum>,
}

/// The way to a part of the value: a variable and the selectors applied to it, first one first.
#[derive(Clone)]
struct Path(VariableId, Vec<Operator>);

/// A longer path gets a variable of its own, which keeps a long pattern's expansion linear.
const LONGEST_PATH: usize = 4;

/// One thing that a clause does on the way down a pattern.
enum Move {
    Test(TermId),
    Bind(VariableId, TermId),
}

impl Expander<'_> {
    pub fn matching(&mut self, subject: &Datum, clauses: &[Datum], span: Span) -> Expanded {
        let named = match subject.name().map(|name| self.meaning(name)) {
            Some(Meaning::Local(variable)) => Some(variable),
            _ => None,
        };
        let value = named.is_none().then(|| self.expression(subject)).transpose()?;
        let root = named.unwrap_or_else(|| self.generate("SUBJECT"));
        let clauses = clauses
            .iter()
            .map(|clause| self.clause(root, clause))
            .collect::<Result<Vec<_>, _>>()?;
        let unmatched = self.local(root, subject.span);
        let mut rest = self.primitive(Primitive::NoMatch, &[unmatched], span);
        for (test, body, span) in clauses.into_iter().rev() {
            rest = test.map_or(body, |test| self.form(Operator::If, &[test, body, rest], span));
        }
        Ok(value.map_or(rest, |value| self.bind(root, value, rest, span)))
    }

    /// The clause's test, if it can fail, and its body.
    fn clause(
        &mut self,
        root: VariableId,
        clause: &Datum,
    ) -> Result<(Option<TermId>, TermId, Span), Problem> {
        let Some([written, body @ ..]) = clause.list().filter(|items| items.len() > 1) else {
            return Err(Problem::at(
                clause.span,
                "a clause of MATCH should have the form (pattern body)",
            ));
        };
        let (mut pattern, span) = (Pattern::default(), written.span);
        self.pattern(written, &mut pattern)?;
        distinct(&pattern.variables)?;
        let tests = self.moves(root, &pattern.parts, None, span);
        let test = self.nest(tests, None, span);
        let body = self.within(&pattern.variables, |this, variables| {
            let body = this.body(body, clause.span)?;
            let bindings = this.moves(root, &pattern.parts, Some(variables), span);
            Ok(this.nest(bindings, Some(body), span).unwrap_or(body))
        })?;
        Ok((test, body, clause.span))
    }

    fn pattern<'d>(&mut self, datum: &'d Datum, pattern: &mut Pattern<'d>) -> Result<(), Problem> {
        match &datum.shape {
            Shape::Literal(atom) => pattern.parts.push(Part::Atom(atom.clone())),
            Shape::Name(name) if name.as_str() == "_" => pattern.parts.push(Part::Anything),
            Shape::Name(name) if name.as_str() == "..." => {
                return Err(Problem::at(datum.span, "a pattern cannot repeat")
                    .with_hint("(cons first rest) names the rest of a list"));
            }
            Shape::Name(name) => match self.meaning(name) {
                Meaning::Builtin(Builtin::Truth(holds)) if !holds => {
                    pattern.parts.push(Part::Atom(Atom::nil()))
                }
                _ => {
                    pattern.parts.push(Part::Variable);
                    pattern.variables.push(datum);
                }
            },
            _ => match (datum.list(), self.operands_of(Keyword::Quote, datum)) {
                (_, Some([quoted])) => quoted_pattern(quoted, &mut pattern.parts),
                (Some([]), _) => pattern.parts.push(Part::Atom(Atom::nil())),
                (Some([head, car, cdr]), _) if head.is_word("CONS") => {
                    pattern.parts.push(Part::Pair);
                    with_stack(|| {
                        self.pattern(car, pattern).and_then(|()| self.pattern(cdr, pattern))
                    })?;
                }
                (Some([head, elements @ ..]), _) if head.is_word("LIST") => {
                    for element in elements {
                        pattern.parts.push(Part::Pair);
                        with_stack(|| self.pattern(element, pattern))?;
                    }
                    pattern.parts.push(Part::Atom(Atom::nil()));
                }
                _ => {
                    return Err(Problem::at(datum.span, "this is not a pattern").with_hint(
                        "a pattern is _, a name, a literal, a quoted datum, (cons p q) or (list p ...)",
                    ));
                }
            },
        }
        Ok(())
    }

    /// Walks a pattern left to right, to bind its `variables` or, given none, to test it.
    fn moves(
        &mut self,
        root: VariableId,
        parts: &[Part],
        variables: Option<&[VariableId]>,
        span: Span,
    ) -> Vec<Move> {
        let (mut moves, mut paths) = (Vec::new(), vec![Path(root, Vec::new())]);
        let testing = variables.is_none();
        let mut variables = variables.unwrap_or_default().iter();
        for part in parts {
            let mut path = paths.pop().expect("each part has been led to");
            if !testing && variables.len() == 0 {
                break;
            }
            match part {
                Part::Variable if !testing => {
                    moves.extend(
                        variables
                            .next()
                            .map(|&variable| Move::Bind(variable, self.select(&path, span))),
                    );
                }
                Part::Atom(atom) if testing => {
                    let selected = self.select(&path, span);
                    moves.push(Move::Test(if atom.is_nil() {
                        self.primitive(Primitive::IsNull, &[selected], span)
                    } else {
                        let expected = self.quote(atom.clone(), span);
                        self.primitive(Primitive::Same, &[selected, expected], span)
                    }));
                }
                Part::Pair => {
                    if path.1.len() >= LONGEST_PATH {
                        let variable = self.generate("PART");
                        moves.push(Move::Bind(variable, self.select(&path, span)));
                        path = Path(variable, Vec::new());
                    }
                    if testing {
                        let selected = self.select(&path, span);
                        moves.push(Move::Test(self.primitive(
                            Primitive::IsPair,
                            &[selected],
                            span,
                        )));
                    }
                    let onward = |selector| Path(path.0, [&path.1[..], &[selector]].concat());
                    paths.extend([Operator::Cdr, Operator::Car].map(onward));
                }
                _ => {}
            }
        }
        moves
    }

    fn select(&mut self, path: &Path, span: Span) -> TermId {
        let root = self.local(path.0, span);
        path.1.iter().fold(root, |inner, &selector| self.form(selector, &[inner], span))
    }

    /// Puts each move around those that follow it, and all of them around `innermost`.
    fn nest(&mut self, moves: Vec<Move>, innermost: Option<TermId>, span: Span) -> Option<TermId> {
        moves.into_iter().rfold(innermost, |rest, step| match (step, rest) {
            (Move::Test(test), None) => Some(test),
            (Move::Test(test), Some(rest)) => {
                Some(self.connective(Keyword::And, vec![test, rest], span))
            }
            (Move::Bind(variable, value), rest) => {
                rest.map(|rest| self.bind(variable, value, rest, span))
            }
        })
    }
}

fn quoted_pattern(datum: &Datum, parts: &mut Vec<Part>) {
    match datum.parts() {
        Err(atom) => parts.push(Part::Atom(atom)),
        Ok((elements, tail)) => with_stack(|| {
            for element in elements {
                parts.push(Part::Pair);
                quoted_pattern(element, parts);
            }
            match tail {
                Some(tail) => quoted_pattern(tail, parts),
                None => parts.push(Part::Atom(Atom::nil())),
            }
        }),
    }
}
