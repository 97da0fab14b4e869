//! What every engine shares: its interface, the limits, the failures and the printer.

mod failure;
mod limits;
mod preview;
mod printer;

use crate::atom::{Data, Operand};
use crate::term::{DefinitionId, Program, Stream, TermId};
pub use failure::{Failure, FailureKind};
pub use limits::Limits;
pub use preview::{Glimpse, preview};
pub use printer::{Extent, Printer};

/// An evaluator, seen as a stack of expressions that its caller has yet to look at. The caller
/// holds no other reference, so whatever it has popped can be reclaimed.
///
/// Every call passes the same program, which may have grown in between. After a failure the engine
/// is still usable, and an expression that was interrupted can be demanded again.
pub trait Engine {
    /// Promises that only these expressions will be pushed from now on, in this order, so that a
    /// definition can be dropped once nothing mentions it. Without it, all definitions are kept.
    fn schedule(&mut self, expressions: &[TermId]);

    /// Pushes a top-level expression, unevaluated.
    fn push(&mut self, program: &Program, expression: TermId) -> Result<(), Failure>;

    /// Pops the top expression and evaluates it to its outermost form. Of a pair it then pushes the
    /// CDR and, on top, the CAR. The stack counts toward the memory limit.
    fn force(&mut self, program: &Program, host: &mut dyn Host) -> Result<Operand, Failure>;

    /// Pops the top expression unseen.
    fn discard(&mut self);

    /// Empties the stack.
    fn clear(&mut self);

    /// The steps taken so far, if this engine counts them.
    fn steps(&self) -> Option<u64>;

    /// A definition's value as far as it has been evaluated, in about `width` characters.
    fn show(&mut self, program: &Program, definition: DefinitionId, width: usize) -> String;
}

/// The world outside an engine.
pub trait Host {
    fn write(&mut self, text: &str) -> Result<(), Failure>;

    /// An answer is complete. What comes next may be one long operation, with no poll.
    fn flush(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    /// The next element of a stream, or `None` at its end.
    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure>;

    /// Called every few milliseconds of work, to flush output, show progress and interrupt.
    fn poll(&mut self, progress: Progress) -> Result<(), Failure>;
}

/// What an engine can tell of a run so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub steps: Option<u64>,
    pub live_cells: Option<usize>,
}
