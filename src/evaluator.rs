//! The choice between the two engines.

use crate::engine::{Engine, Limits};
use crate::machine::{Counts, Machine, Strategy};

pub enum Evaluator {
    Cells(Box<Machine>),
    Native(Box<dyn Engine>),
}

impl Evaluator {
    pub fn cells(strategy: Strategy, limits: Limits) -> Self {
        Self::Cells(Box::new(Machine::new(strategy, limits)))
    }

    /// Fails, with the reason, where there is no native engine.
    pub fn native(limits: Limits) -> Result<Self, String> {
        native_engine(limits).map(Self::Native)
    }

    pub fn engine(&mut self) -> &mut dyn Engine {
        match self {
            Self::Cells(machine) => machine.as_mut(),
            Self::Native(engine) => engine.as_mut(),
        }
    }

    pub fn counts(&self) -> Option<Counts> {
        match self {
            Self::Cells(machine) => Some(machine.counts()),
            Self::Native(_) => None,
        }
    }

    pub fn reset_counts(&mut self) {
        if let Self::Cells(machine) = self {
            machine.reset_counts();
        }
    }
}

#[cfg(native)]
fn native_engine(limits: Limits) -> Result<Box<dyn Engine>, String> {
    Ok(Box::new(crate::native::Native::new(limits)?))
}

#[cfg(not(native))]
fn native_engine(_limits: Limits) -> Result<Box<dyn Engine>, String> {
    Err("this build has no native engine: that needs the Cargo feature `native`, and a Unix on \
         x86-64 or AArch64"
        .into())
}
