//! The machine code of the tests that a routine branches on.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I16, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};

use super::routine::Emitter;
use crate::native::code::Leaf;
use crate::native::flow::{Label, Test};
use crate::native::value::{Classes, Descriptor, Tag, Value};

impl Emitter<'_, '_> {
    /// The way to a shared label goes through a block of its own, which puts variables in place.
    pub fn branch(&mut self, test: &Test, labels: [Label; 2]) {
        let ways = labels.map(|label| match &self.joins[label.0] {
            Some(join) if !join.is_shared => join.block,
            _ => self.code.block(),
        });
        self.test(test, ways[0], ways[1]);
        for (label, way) in labels.into_iter().zip(ways) {
            let join = self.joins[label.0].as_mut().expect("a label that is jumped to has a block");
            if join.is_shared {
                self.code.enter(way);
                self.frame.clone().jump(join, &mut self.code);
            } else {
                self.frame.arrive(join, &mut self.code);
            }
        }
    }

    fn test(&mut self, test: &Test, yes: Block, no: Block) {
        let condition = match *test {
            Test::Is(value, classes) => return self.classify(value, classes, yes, no),
            Test::Identical(a, b) => {
                let (a, b) = (self.leaf(a), self.leaf(b));
                self.code.cursor.ins().icmp(IntCC::Equal, a, b)
            }
            Test::HasArity(function, arity) => {
                let own = self.described(function, offset_of!(Descriptor, arity), no);
                self.code.compare(IntCC::Equal, own, arity)
            }
            Test::Holds(ref computation) => {
                self.attempt(computation, |this, holds| this.code.branch(holds.word, yes, no));
                let result = self.compute_slowly(computation);
                self.code.compare(IntCC::NotEqual, result, Value::nil().bits())
            }
            Test::Shallow => {
                let frame = self.code.cursor.ins().get_frame_pointer(I64);
                self.code.compare(IntCC::UnsignedGreaterThan, frame, self.code.surroundings.shallow)
            }
        };
        self.code.branch(condition, yes, no);
    }

    /// A 16-bit field of the value's descriptor. If it is no object, control goes to `otherwise`.
    fn described(&mut self, value: Leaf, offset: usize, otherwise: Block) -> Word {
        let value = self.leaf(value);
        let is_other = self.code.lacks_tag(value, Tag::Object);
        self.code.unless(is_other, otherwise);
        let descriptor = self.code.field(value, Tag::Object, 0);
        self.code.load(I16, descriptor, offset as i32)
    }

    fn classify(&mut self, leaf: Leaf, classes: Classes, yes: Block, no: Block) {
        if classes.meets(Classes::THUNK) {
            return self.classify(leaf, !classes, no, yes);
        }
        let value = self.leaf(leaf);
        let mut left = classes;
        for (class, tag) in [
            (Classes::INTEGER, Tag::Integer),
            (Classes::PAIR, Tag::Pair),
            (Classes::DOUBLE, Tag::Double),
        ] {
            if left.meets(class) {
                left = left & !class;
                let next = if left.meets(Classes::ANY) { self.code.block() } else { no };
                if tag == Tag::Integer {
                    let is_integer = self.code.is_integer(value);
                    self.code.branch(is_integer, yes, next);
                } else {
                    let is_other = self.code.lacks_tag(value, tag);
                    self.code.branch(is_other, next, yes);
                }
                if next == no {
                    return;
                }
                self.code.enter(next);
            }
        }
        let class = self.described(leaf, offset_of!(Descriptor, class), no);
        let is_asked = self.code.cursor.ins().band_imm_s(class, i64::from(left.0));
        self.code.branch(is_asked, yes, no);
    }
}
