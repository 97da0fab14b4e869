//! Routines: first-order code in blocks, in which all evaluation and allocation is spelled out.
//!
//! A variable may be assigned again, but only to stand for the same value: evaluating it puts the
//! value in the place of the thunk. Blocks are in order, and every jump goes forward; a loop is a
//! routine's tail call of itself.
//!
//! A routine may return a thunk, for its caller to evaluate. That is how a variable is handed on
//! without a frame left waiting for it.

mod calls;
mod delay;
mod draft;
mod flatten;
mod forms;
mod helpers;
mod liveness;

use super::code::{CodeId, Leaf, Site, Variable};
use super::runtime::{Fault, Formula};
use super::value::{Classes, Part};
use crate::term::Stream;
pub use flatten::Flattener;
pub use helpers::Helper;

pub struct Routine {
    pub kind: Kind,
    /// A thunk's one parameter is the thunk to update: itself, or the one that stands for it.
    pub parameters: Vec<Variable>,
    /// The closure or the thunk. It is passed last, so code that has no use for it can leave it out.
    pub own: Variable,
    /// The variables that its fields hold.
    pub captured: Vec<Variable>,
    pub blocks: Vec<Block>,
    pub labels: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    Thunk,
    /// A thunk that takes a part of its first field, which the collector can do too.
    Selector(Part),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Label(pub usize);

pub struct Block {
    pub label: Label,
    pub is_cold: bool,
    pub live: Live,
    pub steps: Vec<Step>,
    pub exit: Exit,
}

/// What the rest of a routine may use, in order.
#[derive(Default)]
pub struct Live {
    pub variables: Vec<Variable>,
    pub codes: Vec<CodeId>,
}

/// A step during which the collector may run.
#[derive(Default)]
pub struct Safepoint {
    /// The form that is waiting.
    pub site: Option<Site>,
    /// What is used afterwards, apart from the step's result.
    pub live: Live,
}

pub enum Step {
    Move(Variable, Leaf),
    Evaluate(Variable, Safepoint),
    /// Replaces a thunk by its value if it has one already.
    Peek(Variable),
    /// Takes a part of what is known to be a pair.
    Select(Variable, Part, Leaf),
    /// The objects may refer to one another.
    Allocate(Vec<(Variable, Object)>),
    Compute(Variable, Computation),
    Call(Variable, Call, Safepoint),
    /// Reads the next pair of a stream, whose CDR is a thunk of the routine itself.
    Read(Variable, Stream),
    /// Lets the runtime collect and poll, if it is time to.
    Pause(Safepoint),
}

pub enum Exit {
    Return(Leaf),
    TailCall(Call),
    Jump(Label),
    Branch(Test, Label, Label),
    /// Goes to the first label with the result, if the operands are at hand and of the usual kinds.
    Speculate(Variable, Computation, Label, Label),
    Fail(Fault, Vec<Leaf>),
}

pub enum Test {
    Is(Leaf, Classes),
    Identical(Leaf, Leaf),
    HasArity(Leaf, usize),
    Holds(Computation),
    /// Whether little of the stack is in use.
    Shallow,
}

pub struct Object {
    /// `None` for a pair.
    pub code: Option<CodeId>,
    pub fields: Vec<Leaf>,
}

pub struct Call {
    pub callee: Callee,
    pub operands: Vec<Leaf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Callee {
    Known(CodeId),
    /// The last operand, which is a function with as many parameters as there are others.
    Closure,
    /// Gives the second operand to the first, a thunk under evaluation, as its value.
    Update,
}

pub struct Computation {
    pub formula: Formula,
    pub inputs: Vec<Leaf>,
}

impl Exit {
    pub fn targets(&self) -> impl Iterator<Item = Label> {
        let targets = match *self {
            Self::Jump(only) => [Some(only), None],
            Self::Branch(_, yes, no) | Self::Speculate(_, _, yes, no) => [Some(yes), Some(no)],
            _ => [None; 2],
        };
        targets.into_iter().flatten()
    }
}
