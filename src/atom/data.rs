//! Finished s-expressions on their way into an engine.

use super::Atom;

/// An s-expression in postfix order, so that an engine builds it with a stack and no recursion:
/// `(A B)` is `A B NIL Cons Cons`.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Atom(Atom),
    Pairs(Vec<Piece>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Atom(Atom),
    /// Pops a CDR, then a CAR, and pushes their pair.
    Cons,
}

impl Data {
    pub fn list(elements: impl Iterator<Item = Atom>) -> Self {
        let mut pieces: Vec<Piece> = elements.map(Piece::Atom).collect();
        let length = pieces.len();
        pieces.push(Piece::Atom(Atom::nil()));
        pieces.extend(std::iter::repeat_n(Piece::Cons, length));
        Self::from_postfix(pieces)
    }

    pub fn from_postfix(pieces: Vec<Piece>) -> Self {
        match pieces.as_slice() {
            [Piece::Atom(atom)] => Self::Atom(atom.clone()),
            _ => Self::Pairs(pieces),
        }
    }

    /// Builds the expression bottom up, in whatever form `builder` keeps atoms and pairs.
    pub fn build<B, T>(
        self,
        builder: &mut B,
        atom: impl Fn(&mut B, Atom) -> T,
        cons: impl Fn(&mut B, T, T) -> T,
    ) -> T {
        let pieces = match self {
            Self::Atom(only) => return atom(builder, only),
            Self::Pairs(pieces) => pieces,
        };
        let mut built = Vec::new();
        for piece in pieces {
            let next = match piece {
                Piece::Atom(leaf) => atom(builder, leaf),
                Piece::Cons => {
                    let (cdr, car) = built.pop().zip(built.pop()).expect("a pair has two parts");
                    cons(builder, car, cdr)
                }
            };
            built.push(next);
        }
        built.pop().expect("postfix data leaves one expression")
    }
}
