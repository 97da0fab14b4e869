//! From routines to machine code, with Cranelift.
//!
//! The conventions that the runtime relies on:
//! - The pinned register is the heap pointer.
//! - Nothing is passed on the stack. Operands after the sixth go through [`Registers::overflow`].
//! - At a call that may collect, every live value is in the caller's one stack slot, after a header
//!   that names the frame's [`Record`]. That slot is at the bottom of the frame, so it starts two
//!   words above the callee's frame pointer.

mod arithmetic;
mod assembler;
mod branches;
mod executable;
mod frame;
mod routine;
mod stubs;

use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use typed_arena::Arena;

use super::code::{CodeId, Codes};
use super::runtime::{Record, Registers, Request};
use crate::engine::Failure;
use executable::Executable;
pub use stubs::Stubs;

/// The fixed places that code refers to.
pub struct Surroundings {
    pub registers: Rc<Registers>,
    /// The addresses of the young generation.
    pub young: std::ops::Range<usize>,
    /// The stack is shallow while its top is above this address.
    pub shallow: usize,
}

/// What code hands to the runtime: a record by its number, and a request by its address.
#[derive(Default)]
pub struct Tables {
    pub records: Vec<Record>,
    requests: Arena<Request>,
}

pub struct Generator {
    executable: Executable,
    surroundings: Surroundings,
    pub stubs: Stubs,
    pub tables: Tables,
}

impl Generator {
    pub fn new(surroundings: Surroundings) -> Result<Self, String> {
        let mut executable = Executable::new()?;
        let mut tables = Tables::default();
        let stubs = Stubs::new(&mut executable, &surroundings, &mut tables);
        Ok(Self {
            stubs: stubs.map_err(|failure| failure.message.clone())?,
            executable,
            surroundings,
            tables,
        })
    }

    /// The bytes of the largest frame of any code so far.
    pub fn largest_frame(&self) -> usize {
        self.executable.largest_frame
    }

    /// Makes a code's entry its machine code. `expects_doubles` adds fast paths for them.
    pub fn compile(
        &mut self,
        id: CodeId,
        codes: &Codes,
        expects_doubles: bool,
    ) -> Result<(), Failure> {
        let Self { executable, surroundings, stubs, tables } = self;
        let code = &codes[id];
        let routine = code.routine.take().expect("code is compiled once");
        let job = routine::Job { id, routine: &routine, codes, stubs, expects_doubles };
        let entry = executable.add(surroundings, |assembler| job.emit(assembler, tables));
        let entry = entry.inspect_err(|_| code.routine.set(Some(routine)))?;
        code.waiting.entry.store(entry, Relaxed);
        code.is_compiled.set(true);
        Ok(())
    }
}
