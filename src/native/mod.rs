//! The native engine, which compiles the core to machine code in this process.
//!
//! | Stage | Module | Makes |
//! | --- | --- | --- |
//! | Optimise | `tree` | Trees, inlined, and with what is strict found out |
//! | Flatten | `flow` | A routine for each function and each thunk |
//! | Generate | `codegen` | Machine code for a routine, when it is first run |
//! | Run | `runtime` | The heap, the collector and the slow primitives |
//!
//! `value` has the layout of values that all of them share, and `serve` answers the running code.
#![allow(unsafe_code)]

mod code;
mod codegen;
mod compiler;
mod flow;
mod runtime;
mod serve;
#[cfg(test)]
mod tests;
mod tree;
mod value;

use std::collections::VecDeque;

use crate::atom::Operand;
use crate::engine::{Engine, Failure, Glimpse, Host, Limits, preview};
use crate::term::{DefinitionId, Program, Term, TermId};
use code::{CodeId, Leaf};
use codegen::{Generator, Surroundings};
use compiler::Compiler;
use runtime::{Heap, Held, Roots, glimpse, operand};
use value::{Part, Value};

pub struct Native {
    heap: Heap,
    compiler: Compiler,
    generator: Generator,
    limits: Limits,
    held: Held,
    schedule: Schedule,
    /// The last failure, while thunks that it interrupted may still count as under evaluation.
    failure: Option<Failure>,
}

enum Schedule {
    /// Any expression may come.
    Open,
    Announced(Vec<TermId>),
    /// The expressions still to come.
    Compiled(VecDeque<CodeId>),
}

impl Native {
    pub fn new(limits: Limits) -> Result<Self, String> {
        let heap = Heap::new(limits.max_memory)?;
        let (registers, young, shallow) = (heap.registers.clone(), heap.young(), heap.shallow());
        let generator = Generator::new(Surroundings { registers, young, shallow })?;
        heap.set_busy_entry(generator.stubs.entries.enter_busy);
        Ok(Self {
            heap,
            compiler: Compiler::new(generator.stubs.entries),
            generator,
            limits,
            held: Held::default(),
            schedule: Schedule::Open,
            failure: None,
        })
    }

    fn heap_and_roots<'a>(
        &'a mut self,
        paused: Option<&'a runtime::Evaluation>,
    ) -> (&'a mut Heap, Roots<'a>) {
        let scheduled = match &mut self.schedule {
            Schedule::Compiled(codes) => Some(&*codes.make_contiguous()),
            _ => None,
        };
        let (codes, records) = (&self.compiler.workshop.codes, &self.generator.tables.records);
        (&mut self.heap, Roots { codes, held: &mut self.held, scheduled, paused, records })
    }

    /// This waits until the engine is used again, since most failures end the process.
    fn recover(&mut self) {
        if !matches!(self.schedule, Schedule::Compiled(_)) && self.failure.take().is_some() {
            let (heap, mut roots) = self.heap_and_roots(None);
            heap.recover(&mut roots);
        }
    }

    fn code_of(&mut self, program: &Program, expression: TermId) -> CodeId {
        let statics = &mut self.heap.statics;
        if let Schedule::Announced(expressions) = &self.schedule {
            let codes = self.compiler.compile(program, expressions, true, statics);
            self.schedule = Schedule::Compiled(codes.into());
        }
        match &mut self.schedule {
            Schedule::Compiled(codes) => codes.pop_front().expect("the expression was scheduled"),
            _ => self.compiler.compile(program, &[expression], false, statics)[0],
        }
    }

    /// A definition's value or thunk, if any expression so far has reached it.
    fn defined(&self, definition: DefinitionId) -> Option<Value> {
        let code = *self.compiler.loaded.definitions.get(&definition)?;
        Some(match *self.compiler.globals.aliases.get(&code).unwrap_or(&Leaf::Static(code)) {
            Leaf::Constant(value) => value,
            Leaf::Static(code) => self.compiler.workshop.codes[code].object(),
            Leaf::Variable(_) => unreachable!("a definition has no free variable"),
        })
    }
}

impl Engine for Native {
    fn schedule(&mut self, expressions: &[TermId]) {
        self.recover();
        self.schedule = Schedule::Announced(expressions.into());
    }

    fn push(&mut self, program: &Program, expression: TermId) -> Result<(), Failure> {
        let code = self.code_of(program, expression);
        let thunk = self.heap.thunk(&self.compiler.workshop.codes[code]);
        self.held.push(thunk);
        Ok(())
    }

    fn force(&mut self, program: &Program, host: &mut dyn Host) -> Result<Operand, Failure> {
        self.recover();
        let top = self.held.pop().expect("an expression has been pushed");
        let value = match top.evaluated() {
            Some(value) => value,
            None => self
                .evaluate(top, program, host)
                .inspect_err(|failure| self.failure = Some(failure.clone()))?,
        };
        for part in [Part::Cdr, Part::Car].into_iter().filter_map(|part| value.part(part)) {
            self.held.push(part);
        }
        self.heap.check_room(2 * self.held.bytes())?;
        Ok(operand(value))
    }

    fn discard(&mut self) {
        self.held.pop();
    }

    fn clear(&mut self) {
        self.held = Held::default();
    }

    fn steps(&self) -> Option<u64> {
        None
    }

    fn show(&mut self, program: &Program, definition: DefinitionId, width: usize) -> String {
        let is_function = matches!(program[program[definition].body], Term::Lambda(..));
        match self.defined(definition) {
            Some(value) => preview(value, width, glimpse),
            None if is_function => preview((), width, |()| Glimpse::Function),
            None => preview((), width, |()| Glimpse::Unevaluated),
        }
    }
}
