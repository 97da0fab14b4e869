//! The machine code of each step and exit of a routine.

use std::sync::atomic::Ordering::Relaxed;

use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};
use cranelift_codegen::isa::CallConv;

use super::arithmetic::{Number, attempts};
use super::assembler::{Assembler, IN_REGISTERS, Target};
use super::frame::{Frame, Join};
use super::{Stubs, Tables};
use crate::native::code::{CodeId, Codes, Leaf, Variable};
use crate::native::flow::{Call, Computation, Exit, Kind, Label, Object, Routine, Safepoint, Step};
use crate::native::runtime::{Record, Request};
use crate::native::value::{STATE, Tag, Value, WORD, address_of};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub id: CodeId,
    pub routine: &'a Routine,
    pub codes: &'a Codes,
    pub stubs: &'a Stubs,
    pub expects_doubles: bool,
}

pub(super) struct Emitter<'a, 'f> {
    job: Job<'a>,
    pub code: Assembler<'f>,
    tables: &'a mut Tables,
    pub frame: Frame,
    /// For each label, if anything leads to it.
    pub joins: Vec<Option<Join>>,
    /// Where a tail call of the routine itself goes.
    top: Block,
    /// Where every return goes, with the target and the result.
    end: Option<Block>,
}

impl<'a> Job<'a> {
    pub fn emit(self, mut code: Assembler, tables: &'a mut Tables) {
        let blocks = &self.routine.blocks;
        let mut ways = vec![0; self.routine.labels];
        blocks.iter().flat_map(|block| block.exit.targets()).for_each(|label| ways[label.0] += 1);
        let mut joins: Vec<Option<Join>> = ways.iter().map(|_| None).collect();
        for block in &blocks[1..] {
            let start = if block.is_cold { code.cold_block() } else { code.block() };
            let (live, is_shared) = (block.live.variables.clone(), ways[block.label.0] > 1);
            joins[block.label.0] = Some(Join::new(start, live, is_shared));
        }
        let top = code.block();
        let mut emitter =
            Emitter { job: self, code, tables, frame: Frame::default(), joins, top, end: None };
        emitter.prologue();
        for block in blocks {
            if let Some(join) = &mut emitter.joins[block.label.0] {
                emitter.frame = join.enter(&mut emitter.code);
            }
            block.steps.iter().for_each(|step| emitter.step(step));
            emitter.exit(&block.exit);
        }
        if let Some(end) = emitter.end {
            let has_target = self.routine.kind != Kind::Function;
            self.stubs.epilogue(&mut emitter.code, end, has_target);
        }
    }
}

impl Emitter<'_, '_> {
    fn prologue(&mut self) {
        let Routine { kind, parameters, target, own, captured, blocks, .. } = self.job.routine;
        let is_thunk = *kind != Kind::Function;
        let takes_own = is_thunk || !captured.is_empty() || blocks[0].live.variables.contains(own);
        let count = parameters.len() + 1 + usize::from(takes_own);
        let mut operands = self.code.begin(CallConv::Tail, count.min(IN_REGISTERS));
        for position in 0..count - operands.len() {
            operands.push(self.code.register(|registers| &registers.overflow[position]));
        }
        self.code.jump(self.top, &operands);
        self.code.enter(self.top);
        for &variable in parameters.iter().chain([target, own]).take(count) {
            self.frame.set(variable, self.code.parameter(self.top));
        }
        let code = &self.job.codes[self.job.id];
        for (word, &variable) in (code.tag().header_words()..).zip(captured) {
            let object = self.leaf((*own).into());
            self.frame.set(variable, self.code.field(object, code.tag(), word));
        }
        if is_thunk {
            let (thunk, busy) =
                (self.leaf((*own).into()), self.code.constant(address_of(&code.busy)));
            self.code.set_field(thunk, Tag::Thunk, 0, busy);
        }
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Word {
        match leaf {
            Leaf::Variable(variable) => self.frame.get(variable, &mut self.code),
            Leaf::Constant(value) => self.code.constant(value.bits()),
            Leaf::Static(code) => self.code.constant(self.job.codes[code].object().bits()),
        }
    }

    fn leaves(&mut self, leaves: &[Leaf]) -> Vec<Word> {
        leaves.iter().map(|&leaf| self.leaf(leaf)).collect()
    }

    /// Gets the frame ready for a call that may collect.
    fn save(&mut self, safepoint: &Safepoint) {
        let slots = self.frame.save(&safepoint.live.variables, &mut self.code);
        let record = Record { slots, codes: safepoint.live.codes.clone(), site: safepoint.site };
        self.code.set_header(self.tables.record(record));
    }

    fn request(&mut self, request: Request, inputs: &[Leaf]) {
        let inputs = self.leaves(inputs);
        self.code.request(self.job.stubs.service, self.tables.request(request), &inputs);
    }

    /// A request that has a result.
    fn ask(&mut self, request: Request, inputs: &[Leaf]) -> Word {
        self.request(request, inputs);
        self.code.register(|registers| &registers.result)
    }

    fn step(&mut self, step: &Step) {
        let (result, word) = match step {
            Step::Evaluate(variable, safepoint) => return self.evaluate(*variable, safepoint),
            Step::Pause(safepoint) => return self.pause(safepoint),
            Step::Allocate(objects) => return self.allocate(objects),
            Step::Move(result, source) => (result, self.leaf(*source)),
            Step::Peek(variable) => (variable, self.peek(*variable)),
            Step::Select(result, part, pair) => {
                let pair = self.leaf(*pair);
                (result, self.code.field(pair, Tag::Pair, *part as usize))
            }
            Step::Compute(result, computation) => (result, self.compute(computation)),
            Step::Read(result, stream) => {
                (result, self.ask(Request::Read(*stream, self.job.id), &[]))
            }
            Step::Call(result, call, safepoint) => {
                let (target, operands) = self.call(call);
                self.save(safepoint);
                (result, self.code.call(target, &operands))
            }
        };
        self.frame.set(*result, word);
    }

    /// Leaves for `join` if the condition holds, and otherwise goes on in `next`.
    fn join_if(&mut self, condition: Word, join: &mut Join, next: Block) {
        let operands = self.frame.arrive(join, &mut self.code);
        self.code.leave_if(condition, join.block, &operands, next);
    }

    fn rejoin(&mut self, mut join: Join) {
        self.frame.jump(&mut join, &mut self.code);
        self.frame = join.enter(&mut self.code);
    }

    fn evaluate(&mut self, variable: Variable, safepoint: &Safepoint) {
        let mut live = safepoint.live.variables.clone();
        live.insert(live.partition_point(|&other| other < variable), variable);
        let mut done = Join::new(self.code.block(), live, true);
        let (is_thunk, is_waiting) = (self.code.block(), self.code.cold_block());
        let thunk = self.leaf(variable.into());
        self.frame.set(variable, thunk);
        let is_value = self.code.tag_bits(thunk);
        self.join_if(is_value, &mut done, is_thunk);
        let state = self.code.state(thunk);
        self.frame.set(variable, state);
        let is_value = self.code.tag_bits(state);
        self.join_if(is_value, &mut done, is_waiting);
        self.save(safepoint);
        let entry = self.code.entry_of_thunk(thunk);
        self.frame.set(variable, self.code.call(entry, &[thunk, thunk]));
        self.rejoin(done);
    }

    fn peek(&mut self, variable: Variable) -> Word {
        let (value, done, is_thunk) =
            (self.leaf(variable.into()), self.code.block(), self.code.block());
        let result = self.code.parameter(done);
        let is_value = self.code.tag_bits(value);
        self.code.leave_if(is_value, done, &[value], is_thunk);
        let state = self.code.state(value);
        let is_value = self.code.tag_bits(state);
        let seen = self.code.cursor.ins().select(is_value, state, value);
        self.code.jump(done, &[seen]);
        self.code.enter(done);
        result
    }

    /// Takes a word of the nursery, so that even code that allocates nothing reaches the limit.
    /// That one test then serves for collecting, for polling and for the depth of the stack.
    fn pause(&mut self, safepoint: &Safepoint) {
        let mut done = Join::new(self.code.block(), safepoint.live.variables.clone(), true);
        let (heap_pointer, due) = (self.code.allocate(1), self.code.cold_block());
        let is_within_limit = self.code.is_within_limit(heap_pointer);
        self.join_if(is_within_limit, &mut done, due);
        self.save(safepoint);
        self.code.request(self.job.stubs.service, self.job.stubs.pause, &[]);
        self.rejoin(done);
    }

    fn allocate(&mut self, objects: &[(Variable, Object)]) {
        let codes = self.job.codes;
        let tag = |object: &Object| object.code.map_or(Tag::Pair, |code| codes[code].tag());
        let words = |object: &Object| tag(object).header_words() + object.fields.len();
        let start = self.code.allocate(objects.iter().map(|(_, object)| words(object)).sum());
        let mut offset = 0;
        for (variable, object) in objects {
            self.frame
                .set(*variable, self.code.plus(start, (offset + tag(object) as usize) as i64));
            offset += words(object) * WORD;
        }
        let mut offsets = (0..).step_by(WORD);
        for (_, object) in objects {
            let descriptor = object.code.map(|code| address_of(&codes[code].waiting));
            let state = (tag(object).header_words() > STATE).then_some(Value::EMPTY.bits());
            let mut content: Vec<Word> =
                descriptor.into_iter().chain(state).map(|bits| self.code.constant(bits)).collect();
            content.extend(self.leaves(&object.fields));
            for (word, offset) in content.into_iter().zip(&mut offsets) {
                self.code.store(word, start, offset);
            }
        }
    }

    /// Tries the fast ways to compute, each of which ends in `succeed`, and goes on where all
    /// failed.
    pub fn attempt(
        &mut self,
        computation: &Computation,
        mut succeed: impl FnMut(&mut Self, Number),
    ) {
        for variable in computation.inputs.iter().filter_map(|input| input.variable()) {
            self.leaf(variable.into());
        }
        let attempts = attempts(computation, self.job.expects_doubles);
        for (position, attempt) in attempts.iter().enumerate() {
            let is_last = position + 1 == attempts.len();
            let failed = if is_last { self.code.cold_block() } else { self.code.block() };
            let (frame, inputs) = (self.frame.clone(), self.leaves(&computation.inputs));
            let result = attempt.emit(&mut self.code, &inputs, failed);
            succeed(self, result);
            self.code.enter(failed);
            self.frame = frame;
        }
    }

    pub fn compute_slowly(&mut self, computation: &Computation) -> Word {
        self.ask(Request::Compute(computation.formula.clone()), &computation.inputs)
    }

    fn compute(&mut self, computation: &Computation) -> Word {
        let done = self.code.block();
        self.attempt(computation, |this, result| {
            let value = result.to_value(&mut this.code);
            this.code.jump(done, &[value]);
        });
        let value = self.compute_slowly(computation);
        self.code.jump(done, &[value]);
        self.code.enter(done);
        self.code.parameter(done)
    }

    fn call(&mut self, call: &Call) -> (Target, Vec<Word>) {
        let target = call.target.map_or(Leaf::Constant(Value::ZERO), Leaf::from);
        let operands =
            self.leaves(&[&call.operands[..], &[target], call.closure.as_slice()].concat());
        let descriptor = match call.code.map(|id| (id, &self.job.codes[id])) {
            Some((id, _)) if id == self.job.id => {
                return (Target::Direct(self.code.address), operands);
            }
            Some((_, code)) if code.is_compiled.get() => {
                return (Target::Direct(code.waiting.entry.load(Relaxed)), operands);
            }
            Some((_, code)) => self.code.constant(address_of(&code.waiting)),
            None => self.code.field(operands[operands.len() - 1], Tag::Object, 0),
        };
        // The entry may still be the stub that compiles, which has to be told what.
        self.code.set_register(|registers| &registers.callee, descriptor);
        (self.code.entry(descriptor), operands)
    }

    fn jump(&mut self, label: Label) {
        let join = self.joins[label.0].as_mut().expect("a label that is jumped to has a block");
        self.frame.jump(join, &mut self.code);
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(target, result) => {
                let operands = self.leaves(&[(*target).into(), *result]);
                let end = *self.end.get_or_insert_with(|| self.code.block());
                self.code.jump(end, &operands);
            }
            Exit::TailCall(call) => match self.call(call) {
                (_, operands) if call.code == Some(self.job.id) => {
                    self.code.jump(self.top, &operands);
                }
                (target, operands) => self.code.tail_call(target, &operands),
            },
            Exit::Jump(label) => self.jump(*label),
            Exit::Branch(test, yes, no) => self.branch(test, [*yes, *no]),
            Exit::Speculate(result, computation, done, failed) => {
                self.attempt(computation, |this, number| {
                    this.frame.set(*result, number.to_value(&mut this.code));
                    this.jump(*done);
                });
                self.jump(*failed);
            }
            Exit::Fail(fault, operands) => {
                self.request(Request::Fail(*fault), operands);
                self.code.unreachable();
            }
        }
    }
}
