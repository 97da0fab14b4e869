//! Routines: first-order code in blocks, in which all evaluation and allocation is spelled out.
//!
//! A variable may be assigned again, but only to stand for the same value: evaluating it puts the
//! value in the place of the thunk. Blocks are in order, and every jump goes forward; a loop is a
//! routine's tail call of itself.
//!
//! Every routine has a target: the thunk that its result is for, if there is one. A tail call hands
//! the target on, so a thunk's evaluation takes no frame of its own. The result may be a thunk too,
//! which is how a variable is handed on without a frame left waiting for it.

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
    pub parameters: Vec<Variable>,
    /// It is passed after the parameters, and is an integer if there is no thunk to update.
    pub target: Variable,
    /// The closure or the thunk. It is passed last, so code that has no use for it can leave it
    /// out.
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
    /// The target and the result.
    Return(Variable, Leaf),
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
    /// Without it, the closure says what code to run. Its arity is the number of operands.
    pub code: Option<CodeId>,
    pub operands: Vec<Leaf>,
    /// That of the caller, in a tail call.
    pub target: Option<Variable>,
    pub closure: Option<Leaf>,
}

impl Call {
    pub fn new(code: Option<CodeId>, operands: Vec<Leaf>, closure: Option<Leaf>) -> Self {
        Self { code, operands, target: None, closure }
    }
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
