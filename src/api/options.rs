//! How an interpreter evaluates, and what it may touch.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::engine::Limits;
use crate::evaluator::Evaluator;
use crate::machine::Strategy;

/// What runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The paper's machine, which has the three strategies and counts steps.
    #[default]
    Cells,
    /// Compiles to machine code. It is always lazy and counts nothing.
    Native,
}

/// The settings of an [`Interpreter`](super::Interpreter). Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The cell machine by default.
    pub engine: Engine,
    /// Lazy by default.
    pub strategy: Strategy,
    /// The most steps for one call. None by default.
    pub max_steps: Option<u64>,
    /// The most bytes for cells, stack, numbers and strings together. 2 GiB by default.
    pub max_memory: usize,
    /// Whether `include` may read files. Off by default.
    pub allow_include: bool,
    /// What the program sees as `arguments`.
    pub arguments: Vec<String>,
    /// While this flag is set, evaluation stops with an error of the kind `Interrupted`.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Self {
        let Limits { max_steps, max_memory } = Limits::default();
        let (engine, strategy, allow_include, arguments, interrupt) = Default::default();
        Self { engine, strategy, max_steps, max_memory, allow_include, arguments, interrupt }
    }
}

impl Options {
    pub(super) fn limits(&self) -> Limits {
        Limits { max_steps: self.max_steps, max_memory: self.max_memory }
    }

    pub(super) fn evaluator(&self) -> Result<Evaluator, String> {
        match (self.engine, self.strategy, self.max_steps) {
            (Engine::Cells, ..) => Ok(Evaluator::cells(self.strategy, self.limits())),
            (Engine::Native, Strategy::Lazy, None) => Evaluator::native(self.limits()),
            (Engine::Native, ..) => {
                Err("the native engine is always lazy and has no step limit".into())
            }
        }
    }
}
