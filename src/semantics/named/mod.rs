//! Terms with named variables, as Launchbury and Abou Ghaly et al. write them.
//!
//! A term never changes, and shares what it can with the term that it was made from. Their rules
//! substitute only variables and atoms, so no binder ever stands inside another of the same name.

mod names;
mod notation;
mod translation;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::slice;

use arrayvec::ArrayVec;

use super::values::operate;
use crate::atom::{Atom, Data, Operand};
use crate::engine::{Failure, Glimpse, Limits, preview};
use crate::term::{Operator, TermId, with_stack};
pub use names::{Name, Names};
pub use notation::Notation;
pub use translation::Translation;

#[derive(Clone)]
pub struct Expr(Rc<Node>);

struct Node {
    /// The term of the program that this one is an instance of.
    site: TermId,
    form: Form,
}

#[derive(Clone)]
pub enum Form {
    Var(Name),
    Atom(Atom),
    Lambda(Name, Expr),
    Mu(Name, Expr),
    Apply([Expr; 2]),
    Cons([Expr; 2]),
    /// A term for each name, and then the body.
    Let(Box<[Name]>, Box<[Expr]>),
    /// The subject, and then a branch for each pattern.
    Case(Box<[Pattern]>, ArrayVec<Expr, 3>),
    Primitive(Operator, ArrayVec<Expr, 3>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    Truth(bool),
    Cons([Name; 2]),
    /// Ours: any other constructor.
    Default,
}

thread_local! {
    static BYTES_HELD: Cell<usize> = const { Cell::new(0) };
}

/// The memory that all of this thread's terms take.
pub fn bytes_held() -> usize {
    BYTES_HELD.get()
}

impl Form {
    pub fn parts(&self) -> &[Expr] {
        match self {
            Self::Var(_) | Self::Atom(_) => &[],
            Self::Lambda(_, body) | Self::Mu(_, body) => slice::from_ref(body),
            Self::Apply(parts) | Self::Cons(parts) => parts,
            Self::Let(_, parts) => parts,
            Self::Case(_, parts) | Self::Primitive(_, parts) => parts,
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Var(_) | Self::Atom(_) => &mut [],
            Self::Lambda(_, body) | Self::Mu(_, body) => slice::from_mut(body),
            Self::Apply(parts) | Self::Cons(parts) => parts,
            Self::Let(_, parts) => parts,
            Self::Case(_, parts) | Self::Primitive(_, parts) => parts,
        }
    }

    pub fn binders_mut(&mut self) -> &mut [Name] {
        match self {
            Self::Lambda(name, _) | Self::Mu(name, _) => slice::from_mut(name),
            Self::Let(names, _) => names,
            Self::Case(patterns, _) => match &mut patterns[0] {
                Pattern::Cons(names) => names,
                _ => &mut [],
            },
            _ => &mut [],
        }
    }

    fn bytes(&self) -> usize {
        const ALLOCATION: usize = 16;
        let outside = match self {
            Self::Atom(atom) => atom.heap_bytes(),
            Self::Let(names, parts) => size_of_val(&**names) + size_of_val(&**parts) + ALLOCATION,
            Self::Case(patterns, _) => size_of_val(&**patterns) + ALLOCATION,
            _ => 0,
        };
        size_of::<Node>() + 2 * ALLOCATION + outside
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        BYTES_HELD.set(BYTES_HELD.get() - self.form.bytes());
        if !self.form.parts().is_empty() {
            let form = std::mem::replace(&mut self.form, Form::Atom(Atom::Integer(0)));
            with_stack(|| drop(form));
        }
    }
}

impl Expr {
    pub fn new(site: TermId, form: Form) -> Self {
        BYTES_HELD.set(BYTES_HELD.get() + form.bytes());
        Self(Rc::new(Node { site, form }))
    }

    pub fn site(&self) -> TermId {
        self.0.site
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// Another term that stands for the same place in the program.
    pub fn with(&self, form: Form) -> Self {
        Self::new(self.site(), form)
    }

    /// This term and all those inside it, each before its parts, from the left.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(term) = waiting.last_mut()?.next() {
                    waiting.push(term.form().parts().iter());
                    return Some(term);
                }
                waiting.pop();
            }
        })
    }

    /// `self[argument/name]`
    pub fn substituted(&self, argument: &Self, name: Name) -> Self {
        self.changed_by(argument, name).unwrap_or_else(|| self.clone())
    }

    fn changed_by(&self, argument: &Self, name: Name) -> Option<Self> {
        if let Form::Var(own) = self.form() {
            return (*own == name).then(|| argument.clone());
        }
        let mut copy: Option<Form> = None;
        for (number, part) in self.form().parts().iter().enumerate() {
            if let Some(changed) = with_stack(|| part.changed_by(argument, name)) {
                copy.get_or_insert_with(|| self.form().clone()).parts_mut()[number] = changed;
            }
        }
        copy.map(|form| self.with(form))
    }

    /// Launchbury's `ê`: the same term, with a fresh name for each variable that it binds.
    pub fn renamed(&self, names: &mut Names) -> Self {
        self.renamed_by(names, &mut BTreeMap::new())
    }

    fn renamed_by(&self, names: &mut Names, fresh: &mut BTreeMap<Name, Name>) -> Self {
        let mut form = match self.form() {
            Form::Var(name) if let Some(&new) = fresh.get(name) => {
                return self.with(Form::Var(new));
            }
            Form::Var(_) | Form::Atom(_) => return self.clone(),
            other => other.clone(),
        };
        for binder in form.binders_mut() {
            let new = names.like(*binder);
            fresh.insert(std::mem::replace(binder, new), new);
        }
        for part in form.parts_mut() {
            *part = with_stack(|| part.renamed_by(names, fresh));
        }
        self.with(form)
    }

    /// This term as a primitive sees it, if it is a value.
    pub fn operand(&self) -> Operand {
        match self.form() {
            Form::Atom(atom) => Operand::Atom(atom.clone()),
            Form::Cons(_) => Operand::Pair,
            _ => Operand::Function,
        }
    }

    pub fn glimpse(&self) -> Glimpse<Self> {
        match self.form() {
            Form::Atom(atom) => Glimpse::Atom(atom.clone()),
            Form::Cons([car, cdr]) => Glimpse::Pair(car.clone(), cdr.clone()),
            Form::Lambda(..) => Glimpse::Function,
            _ => Glimpse::Unevaluated,
        }
    }

    /// The number that this arithmetic form gives for the `values` of its operands.
    pub fn arithmetic(&self, values: &[Self], limits: Limits) -> Result<Self, Failure> {
        let Form::Primitive(operator, _) = self.form() else { unreachable!("it is arithmetic") };
        let operands: ArrayVec<Operand, 3> = values.iter().map(Self::operand).collect();
        let show = |at: usize| preview(values[at].clone(), Failure::VALUE_WIDTH, Self::glimpse);
        match operate(*operator, &operands, limits, show) {
            Ok(Data::Atom(number)) => Ok(self.with(Form::Atom(number))),
            Ok(Data::Pairs(_)) => unreachable!("arithmetic gives a number"),
            Err(failure) => Err(failure.at(self.site())),
        }
    }
}

/// Where a proof has got to.
pub enum Goal {
    /// The left side of a judgement.
    Reduce(Expr),
    /// The right side, for the rule that waits for it.
    Return(Expr),
}
