//! Works out what is live at each block and safepoint, and drops what is made but never used.
//!
//! Codes are tracked beside variables, so that a frame keeps alive only the definitions that the
//! rest of its routine mentions.

use std::collections::BTreeSet;

use super::{Block, Call, Exit, Live, Object, Step, Test};
use crate::native::code::{Leaf, Variable};

#[derive(Clone, Default)]
struct Needed(BTreeSet<Leaf>);

pub fn annotate(blocks: &mut [Block], labels: usize) {
    let mut at_label = vec![Needed::default(); labels];
    for block in blocks.iter_mut().rev() {
        let mut needed = Needed::default();
        for target in block.exit.targets() {
            needed.0.extend(&at_label[target.0].0);
        }
        needed.exit(&block.exit);
        block.steps.reverse();
        block.steps.retain_mut(|step| needed.step(step));
        block.steps.reverse();
        block.live = needed.live();
        at_label[block.label.0] = needed;
    }
}

impl Needed {
    fn live(&self) -> Live {
        let mut live = Live::default();
        for leaf in &self.0 {
            match *leaf {
                Leaf::Variable(variable) => live.variables.push(variable),
                Leaf::Static(code) => live.codes.push(code),
                Leaf::Constant(_) => {}
            }
        }
        live
    }

    fn add(&mut self, leaves: &[Leaf]) {
        self.0.extend(leaves.iter().filter(|leaf| !matches!(leaf, Leaf::Constant(_))));
    }

    /// Returns whether it was needed.
    fn define(&mut self, variable: Variable) -> bool {
        self.0.remove(&variable.into())
    }

    fn call(&mut self, call: &Call) {
        self.add(&call.operands);
        self.add(call.closure.as_slice());
        self.0.extend(call.target.map(Leaf::from).into_iter().chain(call.code.map(Leaf::Static)));
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Jump(_) | Exit::Branch(Test::Shallow, ..) => {}
            Exit::Return(target, result) => self.add(&[(*target).into(), *result]),
            Exit::Branch(Test::Is(leaf, _) | Test::HasArity(leaf, _), ..) => {
                self.add(&[*leaf]);
            }
            Exit::Branch(Test::Identical(a, b), ..) => self.add(&[*a, *b]),
            Exit::Branch(Test::Holds(computation), ..) => self.add(&computation.inputs),
            Exit::Speculate(result, computation, ..) => {
                self.define(*result);
                self.add(&computation.inputs);
            }
            Exit::TailCall(call) => self.call(call),
            Exit::Fail(_, operands) => self.add(operands),
        }
    }

    /// Goes back over a step, and returns whether it has to stay.
    fn step(&mut self, step: &mut Step) -> bool {
        match step {
            Step::Move(result, source) | Step::Select(result, _, source) => {
                if !self.define(*result) {
                    return false;
                }
                self.add(&[*source]);
            }
            Step::Peek(variable) => return self.0.contains(&(*variable).into()),
            Step::Allocate(objects) => {
                self.allocation(objects);
                return !objects.is_empty();
            }
            Step::Evaluate(variable, safepoint) => {
                self.define(*variable);
                safepoint.live = self.live();
                self.add(&[(*variable).into()]);
            }
            Step::Call(result, call, safepoint) => {
                self.define(*result);
                safepoint.live = self.live();
                self.call(call);
            }
            Step::Compute(result, computation) => {
                self.define(*result);
                self.add(&computation.inputs);
            }
            Step::Read(result, _) => drop(self.define(*result)),
            Step::Pause(safepoint) => safepoint.live = self.live(),
        }
        true
    }

    fn allocation(&mut self, objects: &mut Vec<(Variable, Object)>) {
        let mut is_kept = vec![false; objects.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for ((variable, object), is_kept) in objects.iter().zip(&mut is_kept).rev() {
                if !*is_kept && self.0.contains(&(*variable).into()) {
                    (*is_kept, has_grown) = (true, true);
                    self.add(&object.fields);
                    self.0.extend(object.code.map(Leaf::Static));
                }
            }
        }
        objects.retain(|&(variable, _)| self.define(variable));
    }
}
