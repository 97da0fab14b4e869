//! The tests that use hyperpure as its users do. They are one binary, which links once.

mod programs;
mod steps;
mod support;
