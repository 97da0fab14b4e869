//! S-expressions with their places, as the reader makes them.

use crate::atom::{Atom, Data, Piece, Symbol};
use crate::term::{Span, with_stack};

#[derive(Debug)]
pub struct Datum {
    pub shape: Shape,
    pub span: Span,
}

#[derive(Debug)]
pub enum Shape {
    /// A symbol, which in an expression is a name.
    Name(Symbol),
    /// What a quote mark stands for. Unlike a name, it cannot be rebound.
    Mark(Symbol),
    /// A number, a string, `#t` or `#f`.
    Literal(Atom),
    List(Vec<Datum>),
    /// A list whose last item is the tail after the dot.
    Dotted(Vec<Datum>),
}

impl Datum {
    pub fn name(&self) -> Option<&Symbol> {
        match &self.shape {
            Shape::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(&self.shape, Shape::Name(name) | Shape::Mark(name) if name.as_str() == word)
    }

    pub fn list(&self) -> Option<&[Datum]> {
        match &self.shape {
            Shape::List(items) => Some(items),
            _ => None,
        }
    }

    /// The datum as quoted data: an atom, or elements and the tail after a dot.
    pub fn parts(&self) -> Result<(&[Datum], Option<&Datum>), Atom> {
        match &self.shape {
            Shape::Name(name) | Shape::Mark(name) => Err(Atom::Symbol(name.clone())),
            Shape::Literal(atom) => Err(atom.clone()),
            Shape::List(items) => Ok((items, None)),
            Shape::Dotted(items) => Ok((&items[..items.len() - 1], items.last())),
        }
    }

    pub fn to_data(&self) -> Data {
        let mut pieces = Vec::new();
        self.flatten(&mut pieces);
        Data::from_postfix(pieces)
    }

    fn flatten(&self, pieces: &mut Vec<Piece>) {
        match self.parts() {
            Err(atom) => pieces.push(Piece::Atom(atom)),
            Ok((elements, tail)) => with_stack(|| {
                elements.iter().chain(tail).for_each(|item| item.flatten(pieces));
                pieces.extend(tail.is_none().then(|| Piece::Atom(Atom::nil())));
                pieces.extend(std::iter::repeat_n(Piece::Cons, elements.len()));
            }),
        }
    }
}

impl Drop for Datum {
    fn drop(&mut self) {
        if let Shape::List(items) | Shape::Dotted(items) = &mut self.shape {
            with_stack(|| items.clear());
        }
    }
}
