//! Where each variable is: in a register, in a slot of the frame, or in both.
//!
//! A variable is stored when a call first needs it kept, and loaded when it is next used. Where
//! paths join, the first to arrive decides the places. That is the fast path, so it moves nothing.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::{Block, Value as Word};

use super::assembler::Assembler;
use crate::native::code::Variable;

#[derive(Clone, Copy)]
struct Place {
    word: Option<Word>,
    slot: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Frame(BTreeMap<Variable, Place>);

/// A block that paths come to.
pub struct Join {
    pub block: Block,
    live: Vec<Variable>,
    /// Whether more than one path comes, so that variables have to be passed.
    pub is_shared: bool,
    frame: Option<Frame>,
}

impl Join {
    /// `live` is in order.
    pub fn new(block: Block, live: Vec<Variable>, is_shared: bool) -> Self {
        Self { block, live, is_shared, frame: None }
    }

    pub fn enter(&mut self, code: &mut Assembler) -> Frame {
        code.enter(self.block);
        self.frame.take().expect("a path has come here")
    }
}

impl Frame {
    pub fn set(&mut self, variable: Variable, word: Word) {
        self.0.insert(variable, Place { word: Some(word), slot: None });
    }

    pub fn get(&mut self, variable: Variable, code: &mut Assembler) -> Word {
        let Place { word, slot } = self.0.get_mut(&variable).expect("the variable is live");
        *word.get_or_insert_with(|| code.reload(slot.expect("a variable is somewhere")))
    }

    fn keep(&mut self, live: &[Variable]) {
        self.0.retain(|variable, _| live.binary_search(variable).is_ok());
    }

    /// Puts the live variables in slots, where the collector may change them, and returns the slots.
    pub fn save(&mut self, live: &[Variable], code: &mut Assembler) -> Vec<u32> {
        self.keep(live);
        let taken: BTreeSet<usize> = self.0.values().filter_map(|place| place.slot).collect();
        let mut free = (1..).filter(|slot| !taken.contains(slot));
        let saved = self.0.values_mut().map(|place| {
            let word = place.word.take();
            *place.slot.get_or_insert_with(|| {
                let slot = free.next().expect("there are always more");
                code.spill(word.expect("a variable is somewhere"), slot);
                slot
            }) as u32
        });
        saved.collect()
    }

    /// Puts the variables where `join` has them, and returns the operands of the jump to it.
    pub fn arrive(&mut self, join: &mut Join, code: &mut Assembler) -> Vec<Word> {
        let wanted = join.frame.get_or_insert_with(|| {
            let mut frame = self.clone();
            frame.keep(&join.live);
            for place in frame.0.values_mut().filter(|_| join.is_shared) {
                place.word = place.word.map(|_| code.parameter(join.block));
            }
            frame
        });
        if !join.is_shared {
            return Vec::new();
        }
        // All loads come first, since a store may take the slot of another variable.
        let (mut passed, mut stored) = (Vec::new(), Vec::new());
        for (&variable, place) in &wanted.0 {
            if place.word.is_some() {
                passed.push(self.get(variable, code));
            }
            if let Some(slot) = place.slot.filter(|&slot| self.0[&variable].slot != Some(slot)) {
                stored.push((self.get(variable, code), slot));
            }
        }
        for (word, slot) in stored {
            code.spill(word, slot);
        }
        passed
    }

    pub fn jump(&mut self, join: &mut Join, code: &mut Assembler) {
        let operands = self.arrive(join, code);
        code.jump(join.block, &operands);
    }
}
