//! Quoted and quasiquoted data, which become nests of CONS.

use super::expander::{Expanded, Expander};
use super::{Datum, Problem};
use crate::term::{Operator, Span, TermId, with_stack};

/// How a mark at the head of `items` changes the depth of quasiquotation, if there is one.
fn marked(items: &[Datum]) -> Option<isize> {
    match items {
        [mark, _] if mark.is_word("QUASIQUOTE") => Some(1),
        [mark, _] if mark.is_word("UNQUOTE") || mark.is_word("UNQUOTE-SPLICING") => Some(-1),
        _ => None,
    }
}

impl Expander<'_> {
    pub fn quoted(&mut self, datum: &Datum, span: Span) -> TermId {
        match datum.parts() {
            Err(atom) => self.quote(atom, span),
            Ok((elements, tail)) => with_stack(|| {
                let elements =
                    elements.iter().map(|element| self.quoted(element, element.span)).collect();
                let tail = match tail {
                    Some(tail) => self.quoted(tail, tail.span),
                    None => self.nil(span),
                };
                self.conses(elements, tail, span)
            }),
        }
    }

    /// `depth` counts the backquotes around `datum` that no comma has cancelled.
    pub fn quasiquoted(&mut self, datum: &Datum, depth: isize) -> Expanded {
        match datum.parts() {
            Err(atom) => Ok(self.quote(atom, datum.span)),
            Ok((items, tail)) => {
                with_stack(|| self.quasiquoted_list(items, tail, depth, datum.span))
            }
        }
    }

    fn quasiquoted_list(
        &mut self,
        items: &[Datum],
        tail: Option<&Datum>,
        depth: isize,
        span: Span,
    ) -> Expanded {
        // `(a . ,b)` is the list `(a unquote b)`, so a mark may stand second to last.
        let split = items.len().saturating_sub(2);
        let (elements, mut rest) = match (tail, marked(&items[split..])) {
            (Some(tail), _) => (items, self.quasiquoted(tail, depth)?),
            (None, None) => (items, self.nil(span)),
            (None, Some(change)) => {
                (&items[..split], self.marked_tail(&items[split..], depth + change, span)?)
            }
        };
        for element in elements.iter().rev() {
            rest = match element.list() {
                Some([mark, list]) if depth == 1 && mark.is_word("UNQUOTE-SPLICING") => {
                    let (append, list) =
                        (self.prelude_function("APPEND", mark.span), self.expression(list)?);
                    self.apply(append, [list, rest], element.span)
                }
                _ => {
                    let element = self.quasiquoted(element, depth)?;
                    self.form(Operator::Cons, &[element, rest], span)
                }
            };
        }
        Ok(rest)
    }

    /// A mark and its datum, which is at `depth`.
    fn marked_tail(&mut self, items: &[Datum], depth: isize, span: Span) -> Expanded {
        let (mark, marked) = items.split_at(1);
        if depth > 0 {
            let mark = self.quoted(&mark[0], mark[0].span);
            let marked = self.quasiquoted_list(marked, None, depth, span)?;
            Ok(self.form(Operator::Cons, &[mark, marked], span))
        } else if mark[0].is_word("UNQUOTE") {
            self.expression(&marked[0])
        } else {
            Err(Problem::at(span, ",@ belongs among the elements of a list"))
        }
    }
}
