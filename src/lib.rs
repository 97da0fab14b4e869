//! A lazy LISP.
#![allow(dead_code, unused_imports)]

mod atom;
#[doc(hidden)]
pub mod cli;
mod engine;
mod evaluator;
mod input;
mod machine;
mod report;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
