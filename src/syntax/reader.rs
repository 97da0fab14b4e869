//! Reads s-expressions, with a stack of its own in place of recursion.
//!
//! Why not `lexpr`'s parser: version 0.2.7 silently reads large integers as doubles and splits
//! `1/2` and `1+` in two, rejects `λ`, block comments and lists nested 128 deep, and overflows the
//! stack on a long list. It does read our string escapes and radix integers, and a test holds the
//! two readers to the same result on the syntax that they share.

use std::ops::Range;

use super::lexer::{Prefix, Token, next_token};
use super::{Datum, Problem, Shape};
use crate::atom::Symbol;
use crate::term::{SourceId, Span};

pub const MAX_NESTING: usize = 10_000;

enum Open {
    List { bracket: char, span: Span, items: Vec<Datum>, dot: Option<usize> },
    Prefix { prefix: Prefix, span: Span },
}

/// Keeps its open lists between calls, so the text may arrive a line at a time.
pub struct Reader {
    source: SourceId,
    position: usize,
    open: Vec<Open>,
    /// What is wrong with the last token, if the text ends inside it.
    unfinished: Option<Problem>,
}

impl Reader {
    pub fn new(source: SourceId) -> Self {
        Self { source, position: 0, open: Vec::new(), unfinished: None }
    }

    /// Reads a whole source, skipping a `#!` line and a `#lang lazy` line at its head.
    pub fn read_all(source: SourceId, text: &str) -> Result<Vec<Datum>, Problem> {
        let mut reader = Self::new(source);
        if text.starts_with("#!") {
            reader.position = text.find('\n').unwrap_or(text.len());
        }
        let mut end = reader.position;
        let mut lines = text[end..].split_inclusive('\n').inspect(|line| end += line.len());
        let first =
            lines.find(|line| !line.trim().is_empty() && !line.trim_start().starts_with(';'));
        if first.is_some_and(|line| line.split_whitespace().eq(["#lang", "lazy"])) {
            reader.position = end;
        }
        let data =
            std::iter::from_fn(|| reader.next(text).transpose()).collect::<Result<_, _>>()?;
        reader.unclosed().map_or(Ok(data), Err)
    }

    /// The next whole datum, or `None` when `text` runs out. A later call may pass a longer text.
    pub fn next(&mut self, text: &str) -> Result<Option<Datum>, Problem> {
        self.unfinished = None;
        loop {
            let (token, range) = match next_token(text, self.position) {
                Ok(Some(token)) => token,
                Ok(None) => {
                    self.position = text.len();
                    return Ok(None);
                }
                Err(error) => {
                    let mut problem = Problem::at(self.span(error.range), error.message);
                    problem.hint = error.hint.map(String::from);
                    if !error.unfinished {
                        return Err(problem);
                    }
                    self.unfinished = Some(problem);
                    return Ok(None);
                }
            };
            self.position = range.end;
            if let Some(datum) = self.take(token, self.span(range))?
                && let Some(whole) = self.place(datum)?
            {
                return Ok(Some(whole));
            }
        }
    }

    /// What would be wrong if the text ended where `next` ran out.
    pub fn unclosed(&self) -> Option<Problem> {
        self.unfinished.clone().or_else(|| {
            Some(match self.open.last()? {
                Open::Prefix { span, .. } => Problem::at(*span, "nothing follows this mark"),
                Open::List { bracket, span, .. } => {
                    Problem::at(*span, format!("this {bracket} is never closed"))
                }
            })
        })
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span { source: self.source, start: range.start as u32, end: range.end as u32 }
    }

    /// Takes a token, which may finish a datum.
    fn take(&mut self, token: Token, span: Span) -> Result<Option<Datum>, Problem> {
        let opened = match token {
            Token::Name(name) => return Ok(Some(Datum { shape: Shape::Name(name), span })),
            Token::Literal(atom) => return Ok(Some(Datum { shape: Shape::Literal(atom), span })),
            Token::Close(bracket) => return self.close(bracket, span).map(Some),
            Token::Dot => {
                let Some(Open::List { items, dot: dot @ None, .. }) = self.open.last_mut() else {
                    return Err(misplaced_dot(span));
                };
                *dot = Some(items.len());
                return if items.is_empty() { Err(misplaced_dot(span)) } else { Ok(None) };
            }
            Token::Open(bracket) => Open::List { bracket, span, items: Vec::new(), dot: None },
            Token::Prefix(prefix) => {
                if matches!(prefix, Prefix::Unquote | Prefix::UnquoteSplicing) {
                    self.refuse_curly_backquote()?;
                }
                Open::Prefix { prefix, span }
            }
        };
        if self.open.len() == MAX_NESTING {
            return Err(Problem::at(
                span,
                "this is nested deeper than 10,000, the limit for a source",
            ));
        }
        self.open.push(opened);
        Ok(None)
    }

    /// Without a comma inside, a quote and a backquote mean the same. With one, we cannot guess.
    fn refuse_curly_backquote(&self) -> Result<(), Problem> {
        let mut curly = None;
        for open in self.open.iter().rev() {
            match open {
                Open::Prefix { prefix: Prefix::Quasiquote, .. } => return Ok(()),
                Open::Prefix { prefix: Prefix::CurlyQuote, span } => curly = Some(*span),
                _ => {}
            }
        }
        curly.map_or(Ok(()), |span| {
            Err(Problem::at(span, "this curly quote could be a quote or a backquote")
                .with_hint("type ` if the comma inside is to unquote, and ' if not"))
        })
    }

    fn close(&mut self, closer: char, end: Span) -> Result<Datum, Problem> {
        let (bracket, start, mut items, dot) = match self.open.pop() {
            None => return Err(Problem::at(end, format!("this {closer} closes nothing"))),
            Some(Open::Prefix { span, .. }) => {
                return Err(Problem::at(span, "nothing follows this mark"));
            }
            Some(Open::List { bracket, span, items, dot }) => (bracket, span, items, dot),
        };
        let span = Span { end: end.end, ..start };
        if (bracket == '(') != (closer == ')') {
            return Err(Problem::at(span, format!("this {bracket} is closed by {closer}")));
        }
        let shape = match dot {
            None => Shape::List(items),
            Some(before) if before + 1 != items.len() => return Err(misplaced_dot(span)),
            // `(a . (b c))` is `(a b c)`.
            Some(before) => match &mut items[before].shape {
                Shape::List(tail) => {
                    let tail = std::mem::take(tail);
                    items.splice(before.., tail);
                    Shape::List(items)
                }
                _ => Shape::Dotted(items),
            },
        };
        Ok(Datum { shape, span })
    }

    /// Puts a finished datum into whatever is open, or returns it if nothing is.
    fn place(&mut self, mut datum: Datum) -> Result<Option<Datum>, Problem> {
        loop {
            let (prefix, span) = match self.open.last_mut() {
                None => return Ok(Some(datum)),
                Some(Open::List { items, dot: Some(before), .. }) if items.len() > *before => {
                    return Err(misplaced_dot(datum.span));
                }
                Some(Open::List { items, .. }) => {
                    items.push(datum);
                    return Ok(None);
                }
                Some(&mut Open::Prefix { prefix, span }) => (prefix, span),
            };
            self.open.pop();
            let word = match prefix {
                Prefix::Comment => return Ok(None),
                Prefix::Quote | Prefix::CurlyQuote => "QUOTE",
                Prefix::Quasiquote => "QUASIQUOTE",
                Prefix::Unquote => "UNQUOTE",
                Prefix::UnquoteSplicing => "UNQUOTE-SPLICING",
            };
            let mark = Datum { shape: Shape::Mark(Symbol::new(word)), span };
            let span = Span { end: datum.span.end, ..span };
            datum = Datum { shape: Shape::List(vec![mark, datum]), span };
        }
    }
}

fn misplaced_dot(span: Span) -> Problem {
    Problem::at(span, "a dot stands inside a list, just before its one last item")
}
