//! The optimiser, and the language that it works on: the core, with calls and functions of many
//! operands, and with `let`.
//!
//! Invariants: no two binders in a tree share a variable, so moving a term captures nothing; and
//! `lower` cuts a large term into pieces, so a pass may recurse on a tree.

pub mod components;
pub mod lower;
mod occurrences;
pub mod simplify;
pub mod strictness;
pub mod unfolding;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{CodeId, Leaf, Site, Variable};
use super::value::Part;
use crate::term::{Operator, TermId};
use strictness::Summary;
use unfolding::Unfolding;

#[derive(Clone, Debug)]
pub enum Expr {
    Leaf(Leaf),
    Lambda(Vec<Variable>, Box<Expr>),
    Apply(Box<Expr>, Vec<Expr>, Site),
    /// Lazy, and not recursive.
    Let(Variable, Box<Expr>, Box<Expr>),
    Letrec(Vec<(Variable, Expr)>, Box<Expr>),
    Form(Operator, Vec<Expr>, Site),
    /// A thunk whose code is made apart from this tree, and the values of its fields.
    Piece(CodeId, Vec<Expr>),
    Unbound(TermId),
}

/// What is known of the definitions that have been optimised.
#[derive(Default)]
pub struct Globals {
    /// The definitions that only name something else.
    pub aliases: FxHashMap<CodeId, Leaf>,
    pub prelude: FxHashSet<CodeId>,
    pub arities: FxHashMap<CodeId, usize>,
    pub unfoldings: FxHashMap<CodeId, Unfolding>,
    pub summaries: FxHashMap<CodeId, Summary>,
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Self {
        Self::Leaf(variable.into())
    }
}

impl Expr {
    pub fn call(operator: Self, operands: Vec<Self>, site: Site) -> Self {
        if operands.is_empty() { operator } else { Self::Apply(Box::new(operator), operands, site) }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (bindings, first, last, list): (&[_], _, _, &[_]) = match self {
            Self::Leaf(_) | Self::Unbound(_) => (&[], None, None, &[]),
            Self::Lambda(_, body) => (&[], None, Some(&**body), &[]),
            Self::Apply(operator, operands, _) => (&[], Some(&**operator), None, operands),
            Self::Let(_, bound, body) => (&[], Some(&**bound), Some(&**body), &[]),
            Self::Letrec(bindings, body) => (bindings, None, Some(&**body), &[]),
            Self::Form(_, operands, _) | Self::Piece(_, operands) => (&[], None, None, operands),
        };
        bindings.iter().map(|(_, bound)| bound).chain(first).chain(last).chain(list)
    }

    pub fn for_each_part(&mut self, mut visit: impl FnMut(&mut Self)) {
        match self {
            Self::Leaf(_) | Self::Unbound(_) => {}
            Self::Lambda(_, body) => visit(body),
            Self::Apply(operator, operands, _) => {
                visit(operator);
                operands.iter_mut().for_each(visit);
            }
            Self::Let(_, bound, body) => [&mut **bound, &mut **body].into_iter().for_each(visit),
            Self::Letrec(bindings, body) => {
                bindings.iter_mut().for_each(|(_, bound)| visit(bound));
                visit(body);
            }
            Self::Form(_, operands, _) | Self::Piece(_, operands) => {
                operands.iter_mut().for_each(visit);
            }
        }
    }

    /// Visits this tree and every tree in it, each before its parts.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().for_each(|part| part.walk(visit));
    }

    pub fn size(&self) -> usize {
        1 + self.parts().map(Self::size).sum::<usize>()
    }

    pub fn free_variables(&self) -> BTreeSet<Variable> {
        let (mut used, mut bound) = (BTreeSet::new(), Vec::new());
        self.walk(&mut |expr| match expr {
            Self::Leaf(leaf) => used.extend(leaf.variable()),
            Self::Lambda(parameters, _) => bound.extend(parameters),
            Self::Let(variable, ..) => bound.push(*variable),
            Self::Letrec(bindings, _) => bound.extend(bindings.iter().map(|(name, _)| name)),
            _ => {}
        });
        for variable in bound {
            used.remove(&variable);
        }
        used
    }

    pub fn mentioned_codes(&self) -> Vec<CodeId> {
        let mut codes = Vec::new();
        self.walk(&mut |expr| {
            if let Self::Leaf(Leaf::Static(code)) | Self::Piece(code, _) = expr {
                codes.push(*code);
            }
        });
        codes
    }

    pub fn as_leaf(&self) -> Option<Leaf> {
        if let Self::Leaf(leaf) = self { Some(*leaf) } else { None }
    }

    /// The part, the pair and the site, if this is a CAR or a CDR.
    pub fn as_selector(&self) -> Option<(Part, &Self, Site)> {
        match self {
            Self::Form(Operator::Car, pair, site) => Some((Part::Car, &pair[0], *site)),
            Self::Form(Operator::Cdr, pair, site) => Some((Part::Cdr, &pair[0], *site)),
            _ => None,
        }
    }

    /// Whether this is a leaf under any number of CARs and CDRs.
    pub fn is_path(&self) -> bool {
        self.as_selector().map_or(self.as_leaf().is_some(), |(_, pair, _)| pair.is_path())
    }

    /// What is inside all the bindings at the top.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::Let(_, _, body) | Self::Letrec(_, body) => body.innermost(),
            _ => self,
        }
    }

    /// Whether making its value only takes allocation, so that it need never be suspended.
    pub fn is_construction(&self) -> bool {
        matches!(self.innermost(), Self::Lambda(..) | Self::Form(Operator::Cons, ..))
    }
}
