//! The machine code that is no routine: the ways in and out, and the updating of thunks.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};
use cranelift_codegen::isa::CallConv;

use super::assembler::{Assembler, IN_REGISTERS, Target};
use super::executable::Executable;
use super::{Surroundings, Tables};
use crate::engine::Failure;
use crate::native::code::Entries;
use crate::native::runtime::{self, BOTTOM, Record, Request};
use crate::native::value::{STATE, Tag, WORD, address_of};

/// Addresses.
pub struct Stubs {
    /// An `extern "C"` function from a thunk without a value to its value.
    pub evaluate: usize,
    pub entries: Entries,
    pub(super) service: usize,
    pub(super) update: usize,
    /// That of `Request::Pause`.
    pub(super) pause: usize,
}

impl Tables {
    pub(super) fn request(&mut self, request: Request) -> usize {
        address_of(self.requests.alloc(request))
    }

    pub(super) fn record(&mut self, record: Record) -> usize {
        self.records.push(record);
        self.records.len() - 1
    }
}

impl Stubs {
    pub(super) fn new(
        executable: &mut Executable,
        surroundings: &Surroundings,
        tables: &mut Tables,
    ) -> Result<Self, Failure> {
        assert_eq!(tables.record(Record::default()), BOTTOM);
        let one_value = tables.record(Record { slots: vec![1], ..Record::default() });
        let [pause, compile, black_hole] =
            [Request::Pause, Request::Compile, Request::BlackHole].map(|it| tables.request(it));
        let mut add = |emit: &dyn Fn(Assembler)| executable.add(surroundings, emit);
        let service = add(&service)?;
        let update = add(&|code| update(code, service, pause, one_value))?;
        let compile_function = add(&|code| compile_function(code, service, compile))?;
        let entries = Entries {
            compile_function,
            compile_thunk: add(&|code| compile_thunk(code, compile_function))?,
            enter_busy: add(&|code| enter_busy(code, service, black_hole, update))?,
        };
        Ok(Self { evaluate: add(&evaluate)?, entries, service, update, pause })
    }

    /// Makes `block` the usual case of `update`, to which it leaves the others.
    pub(super) fn epilogue(&self, code: &mut Assembler, block: Block, has_target: bool) {
        let (target, result) = (code.parameter(block), code.parameter(block));
        let (done, unusual) = (code.block(), code.cold_block());
        code.enter(block);
        let heap_pointer = code.heap_pointer();
        let is_within_limit = code.is_within_limit(heap_pointer);
        code.provided(is_within_limit, unusual);
        if !has_target {
            let is_none = code.is_integer(target);
            code.unless(is_none, done);
        }
        let is_value = code.tag_bits(result);
        code.provided(is_value, unusual);
        let is_young = code.is_young(target);
        code.provided(is_young, unusual);
        code.set_field(target, Tag::Thunk, STATE, result);
        code.jump(done, &[]);
        code.enter(done);
        code.cursor.ins().return_(&[result]);
        code.enter(unusual);
        code.tail_call(Target::Direct(self.update), &[target, result]);
    }
}

fn evaluate(mut code: Assembler) {
    let thunk = code.begin(code.host, 1)[0];
    let callers = code.heap_pointer();
    let next = code.register(|registers| &registers.next);
    code.set_heap_pointer(next);
    code.set_header(BOTTOM);
    let entry = code.entry_of_thunk(thunk);
    let value = code.call(entry, &[thunk, thunk]);
    let next = code.heap_pointer();
    code.set_register(|registers| &registers.next, next);
    code.set_heap_pointer(callers);
    code.cursor.ins().return_(&[value]);
}

fn service(mut code: Assembler) {
    let request = code.begin(CallConv::PreserveAll, 1)[0];
    let (next, frame) = (code.heap_pointer(), code.cursor.ins().get_frame_pointer(I64));
    code.set_register(|registers| &registers.next, next);
    code.set_register(|registers| &registers.frame, frame);
    let registers = code.constant(address_of(&*code.surroundings.registers));
    let service = code.constant((runtime::service as *const ()).expose_provenance());
    code.call_by(code.host, Target::Indirect(service), &[registers, request]);
    let next = code.register(|registers| &registers.next);
    code.set_heap_pointer(next);
    code.cursor.ins().return_(&[]);
}

/// Stands in for any function whose descriptor is in `callee`, whatever its operands.
fn compile_function(mut code: Assembler, service: usize, request: usize) {
    let operands = code.begin(CallConv::Tail, IN_REGISTERS);
    code.request(service, request, &[]);
    let descriptor = code.register(|registers| &registers.callee);
    let entry = code.entry(descriptor);
    code.tail_call(entry, &operands);
}

fn compile_thunk(mut code: Assembler, compile_function: usize) {
    let operands = code.begin(CallConv::Tail, 2);
    let descriptor = code.field(operands[1], Tag::Thunk, 0);
    code.set_register(|registers| &registers.callee, descriptor);
    code.tail_call(Target::Direct(compile_function), &operands);
}

/// A thunk that has been started is a black hole, unless another stood for it and has finished.
fn enter_busy(mut code: Assembler, service: usize, request: usize, update: usize) {
    let operands = code.begin(CallConv::Tail, 2);
    let black_hole = code.cold_block();
    let other = code.state(operands[1]);
    code.provided(other, black_hole);
    let value = code.state(other);
    let is_value = code.tag_bits(value);
    code.provided(is_value, black_hole);
    code.tail_call(Target::Direct(update), &[operands[0], value]);
    code.enter(black_hole);
    code.request(service, request, &[]);
    code.unreachable();
}

/// The only store into an object after its making, and so the only write barrier.
fn set_state(code: &mut Assembler, thunk: Word, state: Word) {
    code.set_field(thunk, Tag::Thunk, STATE, state);
    let (done, old) = (code.block(), code.cold_block());
    let is_young = code.is_young(thunk);
    code.leave_if(is_young, done, &[], old);
    let top = code.register(|registers| &registers.remembered);
    let (slot, new_top) = (code.plus(thunk, (STATE * WORD) as i64), code.plus(top, WORD as i64));
    code.store(slot, top, 0);
    code.set_register(|registers| &registers.remembered, new_top);
    code.jump(done, &[]);
    code.enter(done);
}

/// Returns a result, after giving it to the target if there is one. If it is a thunk that waits,
/// that is evaluated first, with the target standing for it: a chain of them takes no stack.
///
/// It also pauses, since the way back from a deep recursion allocates and starts no routine.
fn update(mut code: Assembler, service: usize, pause: usize, record: usize) {
    let operands = code.begin(CallConv::Tail, 2);
    let (target, result) = (operands[0], operands[1]);
    let [finish, leave, pending, unfinished, waiting, proceed] = [(); 6].map(|()| code.block());
    let (value, returned) = (code.parameter(finish), code.parameter(leave));
    let (is_none, has_target) = (code.is_integer(target), code.block());
    code.leave_if(is_none, leave, &[result], has_target);
    let is_value = code.tag_bits(result);
    code.leave_if(is_value, finish, &[result], pending);
    let state = code.state(result);
    let is_value = code.tag_bits(state);
    code.leave_if(is_value, finish, &[state], unfinished);
    code.leave_if(state, proceed, &[], waiting);
    set_state(&mut code, result, target);
    code.jump(proceed, &[]);
    code.enter(proceed);
    let entry = code.entry_of_thunk(result);
    code.tail_call(entry, &[target, result]);

    code.enter(finish);
    set_state(&mut code, target, value);
    code.jump(leave, &[value]);
    code.enter(leave);
    let (heap_pointer, due) = (code.heap_pointer(), code.cold_block());
    let is_within_limit = code.is_within_limit(heap_pointer);
    code.provided(is_within_limit, due);
    code.cursor.ins().return_(&[returned]);
    code.enter(due);
    code.spill(returned, 1);
    code.set_header(record);
    code.request(service, pause, &[]);
    let value = code.reload(1);
    code.cursor.ins().return_(&[value]);
}
