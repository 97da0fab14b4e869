//! What compiled code runs on: the heap, the collector, the stack and the slow primitives.
//!
//! Compiled code runs as a coroutine on a stack of its own. For anything that it cannot do itself,
//! it suspends with a [`Request`], which Rust serves on the ordinary stack. A failure unwinds by
//! never resuming.

mod atoms;
mod big;
#[cfg(test)]
mod check;
mod collector;
mod heap;
mod primitives;
mod regions;
mod selectors;
mod short_cuts;
mod stack;
mod statics;
mod text;

use std::cell::Cell;

use super::code::{CodeId, MOST_PARAMETERS, Site};
use super::value::Value;
use crate::atom::Primitive;
use crate::term::{Operator, Stream};
pub use atoms::{Allocator, Store, glimpse, operand};
pub use heap::{Heap, Held, Roots};
pub use primitives::{apply, compute, shown};
pub use stack::{BOTTOM, Evaluation, Record, service, waiting_sites};
pub use statics::Statics;

/// The most inputs of a formula.
pub const MOST_INPUTS: usize = 32;

/// The words that compiled code and the runtime share.
pub struct Registers {
    /// The heap pointer, while no compiled code is running.
    pub next: Cell<usize>,
    /// Code pauses when the heap pointer reaches this.
    pub limit: Cell<usize>,
    /// The top of the list of old slots that may hold young values.
    pub remembered: Cell<usize>,
    /// The frame pointer of the stub through which code suspended.
    pub frame: Cell<usize>,
    /// The descriptor of the code that is being called through its entry.
    pub callee: Cell<usize>,
    pub result: Cell<Value>,
    pub inputs: [Cell<Value>; MOST_INPUTS],
    /// The operands of a call that do not fit the processor's registers.
    pub overflow: [Cell<Value>; MOST_PARAMETERS],
    /// The coroutine's way out.
    yielder: Cell<usize>,
}

impl Default for Registers {
    fn default() -> Self {
        let [next, limit, remembered, frame, callee, yielder] = Default::default();
        let result = Cell::new(Value::EMPTY);
        let (inputs, overflow) =
            (std::array::from_fn(|_| result.clone()), std::array::from_fn(|_| result.clone()));
        Self { next, limit, remembered, frame, callee, result, inputs, overflow, yielder }
    }
}

impl Registers {
    /// Brings the next pause nearer, for work on so many bytes that compiled code did not see.
    #[inline]
    fn count_work(&self, bytes: usize) {
        self.limit.update(|limit| limit.saturating_sub(bytes));
    }
}

pub enum Request {
    /// The only request that may collect.
    Pause,
    Compile,
    Compute(Formula),
    /// The code is that of the thunk for the rest of the stream.
    Read(Stream, CodeId),
    BlackHole,
    /// The inputs are the site and the offending value.
    Fail(Fault),
}

#[derive(Clone, Copy)]
pub enum Fault {
    NoRule(Operator),
    NotAFunction,
    Raised(Primitive),
    Unbound,
}

/// Primitives on inputs that have been evaluated.
#[derive(Clone)]
pub enum Formula {
    Input(usize),
    Apply(Primitive, Vec<Formula>, Site),
}
