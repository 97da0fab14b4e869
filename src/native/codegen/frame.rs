//! Where each variable is: in a register, in a slot of the frame, or in both.
//!
//! A variable is stored when a call first needs it kept, and loaded when it is next used. Where
//! paths join, the first to arrive decides the places. That is the fast path, so it moves nothing.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::{Block, Value as Word};

use super::assembler::Assembler;
use crate::native::code::Variable;

/// More would not fit the registers, and would make a routine slow to compile.
const MOST_PASSED: usize = 16;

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

    /// Moves to slots all the variables in registers but the newest `kept`.
    fn spill(&mut self, kept: usize, code: &mut Assembler) {
        let taken: BTreeSet<usize> = self.0.values().filter_map(|place| place.slot).collect();
        let mut free = (1..).filter(|slot| !taken.contains(slot));
        for place in self.0.values_mut().filter(|place| place.word.is_some()).rev().skip(kept) {
            if let (Some(word), None) = (place.word.take(), place.slot) {
                place.slot = free.next().inspect(|&slot| code.spill(word, slot));
            }
        }
    }

    /// Puts the live variables in slots, where the collector may change them, and returns the
    /// slots.
    pub fn save(&mut self, live: &[Variable], code: &mut Assembler) -> Vec<u32> {
        self.keep(live);
        self.spill(0, code);
        self.0.values().filter_map(|place| place.slot).map(|slot| slot as u32).collect()
    }

    /// Puts the variables where `join` has them, and returns the operands of the jump to it.
    pub fn arrive(&mut self, join: &mut Join, code: &mut Assembler) -> Vec<Word> {
        if join.frame.is_none() && join.is_shared && join.live.len() > MOST_PASSED {
            self.spill(MOST_PASSED, code);
        }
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
