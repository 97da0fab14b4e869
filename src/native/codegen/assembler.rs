//! Cranelift's instructions, and the few patterns that all our code is made of.

use std::cell::Cell;
use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, ExtFuncData, ExternalName, FuncRef, Function, Inst, InstBuilder,
    MemFlagsData, SigRef, Signature, StackSlot, StackSlotData, StackSlotKind, TrapCode, Type,
    UserExternalName, Value as Word,
};
use cranelift_codegen::isa::CallConv;

use super::Surroundings;
use crate::native::runtime::Registers;
use crate::native::value::{Descriptor, STATE, TAG_BITS, Tag, WORD, address_of};

/// How many operands are passed in registers.
pub const IN_REGISTERS: usize = 6;

/// Whom a call goes to.
#[derive(Clone, Copy)]
pub enum Target {
    Direct(usize),
    Indirect(Word),
}

pub struct Assembler<'a> {
    pub cursor: FuncCursor<'a>,
    pub surroundings: &'a Surroundings,
    /// The convention of Rust's `extern "C"`.
    pub host: CallConv,
    code_start: usize,
    /// Where this function will be.
    pub address: usize,
    slot: Option<StackSlot>,
}

fn signature(convention: CallConv, operands: usize) -> Signature {
    let word = AbiParam::new(I64);
    let returns = if convention == CallConv::PreserveAll { vec![] } else { vec![word] };
    Signature { params: vec![word; operands], returns, call_conv: convention }
}

fn offset(tag: Tag, word: usize) -> i32 {
    (word * WORD) as i32 - tag as i32
}

impl<'a> Assembler<'a> {
    pub fn new(
        function: &'a mut Function,
        surroundings: &'a Surroundings,
        host: CallConv,
        code_start: usize,
        address: usize,
    ) -> Self {
        Self {
            cursor: FuncCursor::new(function),
            surroundings,
            host,
            code_start,
            address,
            slot: None,
        }
    }

    /// Starts the function, and returns its parameters.
    pub fn begin(&mut self, convention: CallConv, parameters: usize) -> Vec<Word> {
        self.cursor.func.signature = signature(convention, parameters);
        let entry = self.block();
        self.enter(entry);
        (0..parameters).map(|_| self.parameter(entry)).collect()
    }

    pub fn block(&mut self) -> Block {
        self.cursor.func.dfg.make_block()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    pub fn parameter(&mut self, block: Block) -> Word {
        self.cursor.func.dfg.append_block_param(block, I64)
    }

    pub fn enter(&mut self, block: Block) {
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
    }

    pub fn jump(&mut self, block: Block, operands: &[Word]) {
        self.cursor.ins().jump(block, &arguments(operands));
    }

    pub fn branch(&mut self, condition: Word, yes: Block, no: Block) {
        self.cursor.ins().brif(condition, yes, &[], no, &[]);
    }

    /// Leaves for `block` if the condition holds, and otherwise goes on in `next`.
    pub fn leave_if(&mut self, condition: Word, block: Block, operands: &[Word], next: Block) {
        self.cursor.ins().brif(condition, block, &arguments(operands), next, &[]);
        self.enter(next);
    }

    pub fn provided(&mut self, condition: Word, otherwise: Block) {
        let next = self.block();
        self.branch(condition, next, otherwise);
        self.enter(next);
    }

    pub fn unless(&mut self, condition: Word, otherwise: Block) {
        let next = self.block();
        self.leave_if(condition, otherwise, &[], next);
    }

    pub fn unreachable(&mut self) {
        self.cursor.ins().trap(TrapCode::unwrap_user(1));
    }

    pub fn constant(&mut self, bits: usize) -> Word {
        self.cursor.ins().iconst(I64, bits as i64)
    }

    pub fn plus(&mut self, word: Word, amount: i64) -> Word {
        if amount == 0 { word } else { self.cursor.ins().iadd_imm_s(word, amount) }
    }

    pub fn compare(&mut self, condition: IntCC, word: Word, bits: usize) -> Word {
        self.cursor.ins().icmp_imm_s(condition, word, bits as i64)
    }

    /// Not zero if the value is no thunk.
    pub fn tag_bits(&mut self, value: Word) -> Word {
        self.cursor.ins().band_imm_s(value, TAG_BITS as i64)
    }

    pub fn is_integer(&mut self, value: Word) -> Word {
        self.cursor.ins().band_imm_s(value, Tag::Integer as i64)
    }

    /// Zero if the value has this tag, which is not that of integers.
    pub fn lacks_tag(&mut self, value: Word, tag: Tag) -> Word {
        let untagged = self.plus(value, -(tag as i64));
        self.tag_bits(untagged)
    }

    pub fn load(&mut self, kind: Type, address: Word, offset: i32) -> Word {
        self.cursor.ins().load(kind, MemFlagsData::trusted(), address, offset)
    }

    pub fn store(&mut self, content: Word, address: Word, offset: i32) {
        self.cursor.ins().store(MemFlagsData::trusted(), content, address, offset);
    }

    pub fn field(&mut self, object: Word, tag: Tag, word: usize) -> Word {
        self.load(I64, object, offset(tag, word))
    }

    pub fn set_field(&mut self, object: Word, tag: Tag, word: usize, content: Word) {
        self.store(content, object, offset(tag, word));
    }

    pub fn state(&mut self, thunk: Word) -> Word {
        self.field(thunk, Tag::Thunk, STATE)
    }

    pub fn entry(&mut self, descriptor: Word) -> Target {
        Target::Indirect(self.load(I64, descriptor, offset_of!(Descriptor, entry) as i32))
    }

    /// The code that evaluates a thunk.
    pub fn entry_of_thunk(&mut self, thunk: Word) -> Target {
        let descriptor = self.field(thunk, Tag::Thunk, 0);
        self.entry(descriptor)
    }

    pub fn register<T>(&mut self, which: impl FnOnce(&Registers) -> &Cell<T>) -> Word {
        let place = self.constant(address_of(which(&self.surroundings.registers)));
        self.load(I64, place, 0)
    }

    pub fn set_register<T>(&mut self, which: impl FnOnce(&Registers) -> &Cell<T>, content: Word) {
        let place = self.constant(address_of(which(&self.surroundings.registers)));
        self.store(content, place, 0);
    }

    pub fn heap_pointer(&mut self) -> Word {
        self.cursor.ins().get_pinned_reg(I64)
    }

    pub fn set_heap_pointer(&mut self, address: Word) {
        self.cursor.ins().set_pinned_reg(address);
    }

    /// Returns the address of so many new words. There is always room: see `Heap`.
    pub fn allocate(&mut self, words: usize) -> Word {
        let start = self.heap_pointer();
        let end = self.plus(start, (words * WORD) as i64);
        self.set_heap_pointer(end);
        start
    }

    pub fn is_within_limit(&mut self, heap_pointer: Word) -> Word {
        let limit = self.register(|registers| &registers.limit);
        self.cursor.ins().icmp(IntCC::UnsignedLessThan, heap_pointer, limit)
    }

    pub fn is_young(&mut self, object: Word) -> Word {
        let young = self.surroundings.young.clone();
        let within = self.plus(object, -(young.start as i64));
        self.compare(IntCC::UnsignedLessThan, within, young.len())
    }

    /// The function's one stack slot, grown to have this word. Word 0 is the header.
    fn slot_with(&mut self, word: usize) -> StackSlot {
        let slots = &mut self.cursor.func.sized_stack_slots;
        let empty = || StackSlotData::new(StackSlotKind::ExplicitSlot, 0, WORD.ilog2() as u8);
        let slot = *self.slot.get_or_insert_with(|| slots.push(empty()));
        slots[slot].size = slots[slot].size.max(((word + 1) * WORD) as u32);
        slot
    }

    pub fn spill(&mut self, content: Word, word: usize) {
        let slot = self.slot_with(word);
        self.cursor.ins().stack_store(I64, content, slot, (word * WORD) as i32);
    }

    pub fn reload(&mut self, word: usize) -> Word {
        let slot = self.slot_with(word);
        self.cursor.ins().stack_load(I64, I64, slot, (word * WORD) as i32)
    }

    pub fn set_header(&mut self, record: usize) {
        let header = self.constant(record);
        self.spill(header, 0);
    }

    fn import(&mut self, address: usize, signature: SigRef) -> FuncRef {
        let name = UserExternalName::new(0, (address - self.code_start) as u32);
        let name = ExternalName::User(self.cursor.func.declare_imported_user_function(name));
        let callee = ExtFuncData { name, signature, colocated: true, patchable: false };
        self.cursor.func.import_function(callee)
    }

    /// Stores the operands that have no register, and returns those that have.
    fn passed<'w>(&mut self, operands: &'w [Word]) -> &'w [Word] {
        let (passed, overflow) = operands.split_at(operands.len().min(IN_REGISTERS));
        for (position, &operand) in overflow.iter().enumerate() {
            self.set_register(|registers| &registers.overflow[position], operand);
        }
        passed
    }

    pub fn call_by(&mut self, convention: CallConv, target: Target, operands: &[Word]) -> Inst {
        let signature = self.cursor.func.import_signature(signature(convention, operands.len()));
        match target {
            Target::Direct(address) => {
                let callee = self.import(address, signature);
                self.cursor.ins().call(callee, operands)
            }
            Target::Indirect(entry) => self.cursor.ins().call_indirect(signature, entry, operands),
        }
    }

    pub fn call(&mut self, target: Target, operands: &[Word]) -> Word {
        let operands = self.passed(operands);
        let call = self.call_by(CallConv::Tail, target, operands);
        self.cursor.func.dfg.first_result(call)
    }

    pub fn tail_call(&mut self, target: Target, operands: &[Word]) {
        let operands = self.passed(operands);
        let signature =
            self.cursor.func.import_signature(signature(CallConv::Tail, operands.len()));
        match target {
            Target::Direct(address) => {
                let callee = self.import(address, signature);
                self.cursor.ins().return_call(callee, operands)
            }
            Target::Indirect(entry) => {
                self.cursor.ins().return_call_indirect(signature, entry, operands)
            }
        };
    }

    /// Has the runtime serve a request, through the stub `service`. Every register is kept, so a
    /// slow path costs the fast one nothing.
    pub fn request(&mut self, service: usize, request: usize, inputs: &[Word]) {
        if !inputs.is_empty() {
            let place = self.constant(address_of(&self.surroundings.registers.inputs));
            for (position, &input) in inputs.iter().enumerate() {
                self.store(input, place, (position * WORD) as i32);
            }
        }
        let request = self.constant(request);
        self.call_by(CallConv::PreserveAll, Target::Direct(service), &[request]);
    }
}

fn arguments(words: &[Word]) -> Vec<BlockArg> {
    words.iter().map(|&word| word.into()).collect()
}
