//! The tests that use hyperpure as its users do. They are one binary, which links once.

mod commands;
mod derive;
mod derive_limits;
mod encodings;
mod growth;
mod large_sources;
mod library;
mod manual;
#[cfg(unix)]
mod processes;
mod programs;
mod repl;
mod steps;
mod support;
mod trace;
