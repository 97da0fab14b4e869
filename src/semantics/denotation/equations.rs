//! The equations of `N⟦e⟧σ k`, where the resource `k` is a number and `S k` is `k + 1`.
//!
//! A variable, and each part of a pair, stands for a [`Meaning`]: a function from resources to
//! values. Every such function is `⊥` below some resource and one fixed value from there on. So a
//! meaning remembers what has been found out about it, which changes no result and saves the
//! exponential time of working it out at each use.

use std::rc::Rc;

use arrayvec::ArrayVec;

use super::Denotation;
use crate::atom::{Atom, Operand};
use crate::engine::{Failure, FailureKind, Glimpse, preview};
use crate::semantics::values::operate;
use crate::semantics::{Record, Rule};
use crate::term::{Operator, Term, TermId, VariableId};

/// `N⟦e⟧σ`, by its number.
#[derive(Clone, Copy)]
pub struct Meaning(pub u32);

/// `σ`: the number of its innermost binding, if it has one.
#[derive(Clone, Copy)]
pub struct Environment(u32);

impl Environment {
    pub const EMPTY: Self = Self(u32::MAX);
}

pub type Binding = (VariableId, Meaning, Environment);

/// Henderson and Morris's `A + V × V + (V → V)`, without `⊥`.
#[derive(Clone)]
pub enum Value {
    Atom(Atom),
    Pair(Meaning, Meaning),
    Function(VariableId, TermId, Environment),
}

pub enum Known {
    /// The meaning of this term is `⊥` up to this resource.
    BottomUpTo(TermId, Environment, u32),
    /// It is `⊥` below this resource, and otherwise this value.
    From(u32, Value),
    /// It is `⊥` at every resource.
    Never(Rc<Failure>),
}

/// Why there is no value.
pub enum Bottom {
    /// More resource might give one.
    Starved,
    /// None can.
    Undefined(Rc<Failure>),
    /// A limit has cut the calculation short.
    Stopped(Failure),
}

impl From<Failure> for Bottom {
    fn from(failure: Failure) -> Self {
        use FailureKind::{Interrupted, MemoryLimit, Output, StepLimit};
        match failure.kind {
            StepLimit | MemoryLimit | Interrupted | Output => Self::Stopped(failure),
            _ => Self::Undefined(Rc::new(failure)),
        }
    }
}

/// What waits for a value. All of them are strict, so one `⊥` makes them all `⊥`.
pub enum Waiting {
    /// A meaning at a resource, and the `least` resource from before it was begun.
    Meaning { meaning: Meaning, resource: u32, least: u32 },
    /// An equation's right side, with the values of so many operands.
    Equation { term: TermId, sigma: Environment, k: u32, known: u8 },
}

enum Goal {
    Term(TermId, Environment, u32),
    Meaning(Meaning, u32),
    Value(Value),
}

type Next = Result<Goal, Bottom>;

impl Value {
    pub fn operand(&self) -> Operand {
        match self {
            Self::Atom(atom) => Operand::Atom(atom.clone()),
            Self::Pair(..) => Operand::Pair,
            Self::Function(..) => Operand::Function,
        }
    }

    pub fn glimpse<R>(&self, part: impl Fn(Meaning) -> R) -> Glimpse<R> {
        match self {
            Self::Atom(atom) => Glimpse::Atom(atom.clone()),
            Self::Pair(car, cdr) => Glimpse::Pair(part(*car), part(*cdr)),
            Self::Function(..) => Glimpse::Function,
        }
    }
}

impl Denotation<'_> {
    /// `N⟦term⟧σ (S k)`, and `N⟦term⟧σ ⊥ = ⊥`.
    fn equation(
        &mut self,
        term: TermId,
        sigma: Environment,
        resource: u32,
        record: &mut Record,
    ) -> Next {
        let k = resource.checked_sub(1).ok_or(Bottom::Starved)?;
        record.apply(Rule::Equation, self.bytes())?;
        self.least = self.least.min(resource);
        let program = self.task.program;
        Ok(match &program[term] {
            // N⟦λx.e⟧σ (S k) = Fn (λτ. N⟦e⟧σ{x ↦ τ})
            Term::Lambda(x, e) => Goal::Value(Value::Function(*x, *e, sigma)),
            // N⟦x⟧σ (S k) = σ x k
            Term::Local(x) => Goal::Meaning(self.look_up(*x, sigma), k),
            Term::Defined(definition) => Goal::Meaning(self.definitions[definition], k),
            Term::Unbound(unbound) => return Err(Failure::unbound(unbound).at(term).into()),
            // N⟦let x₁ = e₁ … in e⟧σ (S k) = N⟦e⟧σ′ k, where σ′ = σ{x₁ ↦ N⟦e₁⟧σ′ …}
            Term::Letrec(bindings, e) => Goal::Term(*e, self.tie(bindings, sigma), k),
            // N⟦LABEL x e⟧σ (S k) = σ′ x k, where σ′ = σ{x ↦ N⟦e⟧σ′}
            Term::Label(x, e) => {
                let tied = self.tie(&[(*x, *e)], sigma);
                Goal::Meaning(self.look_up(*x, tied), k)
            }
            // N⟦QUOTE α⟧σ (S k) = α
            Term::Quote(atom) => Goal::Value(Value::Atom(atom.clone())),
            // N⟦CONS e₁ e₂⟧σ (S k) = ⟨N⟦e₁⟧σ, N⟦e₂⟧σ⟩
            Term::Form(Operator::Cons, e) => {
                Goal::Value(Value::Pair(self.meaning(e[0], sigma), self.meaning(e[1], sigma)))
            }
            // The others start from N⟦e₁⟧σ k, and go on in `right_side`.
            Term::Apply(first, _) => self.wait_for(*first, term, sigma, k, 0),
            Term::Form(_, e) => self.wait_for(e[0], term, sigma, k, 0),
            Term::Input(_) => unreachable!("no system admits a program that reads"),
        })
    }

    /// Goes on with `N⟦term⟧σ (S k)`, whose operand number `known` has this `value`.
    fn right_side(
        &mut self,
        (term, sigma, k): (TermId, Environment, u32),
        known: u8,
        value: Value,
    ) -> Result<Goal, Failure> {
        let program = self.task.program;
        let (operator, e) = match (&program[term], &value) {
            // N⟦e₁ e₂⟧σ (S k) = (N⟦e₁⟧σ k)↓Fn (N⟦e₂⟧σ) k
            (Term::Apply(_, operand), &Value::Function(x, body, outer)) => {
                let tau = self.meaning(*operand, sigma);
                return Ok(Goal::Term(body, self.bind(x, tau, outer), k));
            }
            (Term::Form(operator, operands), _) => (*operator, operands),
            _ => return Err(Failure::not_a_function(&value.operand(), &self.preview(&value))),
        };
        let truth = |holds| Goal::Value(Value::Atom(Atom::truth(holds)));
        Ok(match (operator, &value) {
            // N⟦CAR e⟧σ (S k) = (N⟦e⟧σ k)₁ k, and CDR likewise
            (Operator::Car, Value::Pair(car, _)) => Goal::Meaning(*car, k),
            (Operator::Cdr, Value::Pair(_, cdr)) => Goal::Meaning(*cdr, k),
            (Operator::Atom, Value::Atom(_)) => truth(true),
            (Operator::Atom, Value::Pair(..)) => truth(false),
            (Operator::If, Value::Atom(test)) if let Some(holds) = test.as_truth() => {
                Goal::Term(e[if holds { 1 } else { 2 }], sigma, k)
            }
            (Operator::Seq, _) => Goal::Term(e[1], sigma, k),
            (Operator::Eq | Operator::Primitive(_), _) => {
                self.operands.push(value);
                match e.get(usize::from(known) + 1) {
                    Some(&next) => self.wait_for(next, term, sigma, k, known + 1),
                    None => Goal::Value(self.operation(operator)?),
                }
            }
            _ => return Err(Failure::of_form(operator, &value.operand(), &self.preview(&value))),
        })
    }

    fn operation(&mut self, operator: Operator) -> Result<Value, Failure> {
        let first = self.operands.len() - operator.arity();
        let values: ArrayVec<Value, 3> = self.operands.drain(first..).collect();
        let operands: ArrayVec<Operand, 3> = values.iter().map(Value::operand).collect();
        let limits = self.task.options.limits;
        let result = operate(operator, &operands, limits, |at| self.preview(&values[at]))?;
        let atom = |this: &mut Self, atom: Atom| {
            this.atom_bytes += atom.heap_bytes();
            Value::Atom(atom)
        };
        let pair = |this: &mut Self, car, cdr| {
            Value::Pair(this.add(Known::From(1, car)), this.add(Known::From(1, cdr)))
        };
        Ok(result.build(self, atom, pair))
    }

    /// The value of `meaning` at `resource`.
    pub(super) fn at(
        &mut self,
        meaning: Meaning,
        resource: u32,
        record: &mut Record,
    ) -> Result<Value, Bottom> {
        let mut goal = Goal::Meaning(meaning, resource);
        loop {
            let next = match goal {
                Goal::Term(term, sigma, resource) => self.equation(term, sigma, resource, record),
                Goal::Meaning(meaning, resource) => self.recall(meaning, resource),
                Goal::Value(value) => match self.waiting.pop() {
                    None => return Ok(value),
                    Some(Waiting::Equation { term, sigma, k, known }) => self
                        .right_side((term, sigma, k), known, value)
                        .map_err(|failure| failure.at(term).into()),
                    Some(Waiting::Meaning { meaning, resource, least }) => {
                        self.known[meaning.0 as usize] =
                            Known::From(resource - self.least + 1, value.clone());
                        self.least = self.least.min(least);
                        Ok(Goal::Value(value))
                    }
                },
            };
            goal = next.inspect_err(|bottom| self.unwind(bottom))?;
        }
    }

    fn recall(&mut self, meaning: Meaning, resource: u32) -> Next {
        match &self.known[meaning.0 as usize] {
            Known::From(needed, value) if resource >= *needed => {
                self.least = self.least.min(resource - needed + 1);
                Ok(Goal::Value(value.clone()))
            }
            &Known::BottomUpTo(term, sigma, tried) if resource > tried => {
                let least = std::mem::replace(&mut self.least, resource);
                self.waiting.push(Waiting::Meaning { meaning, resource, least });
                Ok(Goal::Term(term, sigma, resource))
            }
            Known::Never(failure) => Err(Bottom::Undefined(failure.clone())),
            _ => Err(Bottom::Starved),
        }
    }

    /// Notes that every meaning that was being worked out is `⊥`.
    fn unwind(&mut self, bottom: &Bottom) {
        self.operands.clear();
        while let Some(waiting) = self.waiting.pop() {
            let Waiting::Meaning { meaning, resource, .. } = waiting else { continue };
            match (bottom, &mut self.known[meaning.0 as usize]) {
                (Bottom::Starved, Known::BottomUpTo(.., tried)) => *tried = resource,
                (Bottom::Undefined(failure), known) => *known = Known::Never(failure.clone()),
                _ => {}
            }
        }
    }

    fn wait_for(
        &mut self,
        part: TermId,
        term: TermId,
        sigma: Environment,
        k: u32,
        known: u8,
    ) -> Goal {
        self.waiting.push(Waiting::Equation { term, sigma, k, known });
        Goal::Term(part, sigma, k)
    }

    pub(super) fn meaning(&mut self, term: TermId, sigma: Environment) -> Meaning {
        self.add(Known::BottomUpTo(term, sigma, 0))
    }

    fn add(&mut self, known: Known) -> Meaning {
        self.known.push(known);
        Meaning(self.known.len() as u32 - 1)
    }

    fn bind(&mut self, x: VariableId, tau: Meaning, sigma: Environment) -> Environment {
        self.bindings.push((x, tau, sigma));
        Environment(self.bindings.len() as u32 - 1)
    }

    /// The least `σ′` that extends `σ` with each variable's meaning in `σ′`.
    fn tie(&mut self, bindings: &[(VariableId, TermId)], sigma: Environment) -> Environment {
        let numbered = bindings.iter().zip(self.known.len() as u32..);
        let tied = numbered.fold(sigma, |sigma, (&(x, _), tau)| self.bind(x, Meaning(tau), sigma));
        for &(_, term) in bindings {
            self.meaning(term, tied);
        }
        tied
    }

    fn look_up(&self, x: VariableId, mut sigma: Environment) -> Meaning {
        loop {
            let (bound, tau, outer) = self.bindings[sigma.0 as usize];
            if bound == x {
                return tau;
            }
            sigma = outer;
        }
    }

    /// The least resource at which `meaning` has a value, and that value, if they are known.
    pub(super) fn value(&self, meaning: Meaning) -> Option<(u32, &Value)> {
        let Known::From(needed, value) = &self.known[meaning.0 as usize] else { return None };
        Some((*needed, value))
    }

    fn preview(&self, value: &Value) -> String {
        preview(Some(value), Failure::VALUE_WIDTH, |value| {
            let part = |meaning| self.value(meaning).map(|(_, value)| value);
            value.map_or(Glimpse::Unevaluated, |value| value.glimpse(part))
        })
    }

    fn bytes(&self) -> usize {
        let stacks = size_of_val(&*self.waiting) + size_of_val(&*self.operands);
        size_of_val(&*self.known) + size_of_val(&*self.bindings) + stacks + self.atom_bytes
    }
}
