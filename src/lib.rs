#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

mod api;
mod atom;
/// The binary's own code. It is no part of the library's interface.
#[doc(hidden)]
pub mod cli;
mod engine;
mod evaluator;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod input;
mod machine;
#[cfg(native)]
mod native;
mod report;
mod semantics;
mod syntax;
mod term;
#[cfg(test)]
mod testing;

pub use api::{Elements, Engine, Error, ErrorKind, Interpreter, Location, Options};
pub use engine::FailureKind;
pub use lexpr;
pub use machine::{Counts, Rule, Strategy};
