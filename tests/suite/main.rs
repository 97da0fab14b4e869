//! The tests that use hyperpure as its users do. They are one binary, which links once.

mod steps;
mod support;
