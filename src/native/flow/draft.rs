//! A routine in the making, and what is known of its variables at the point reached.
//!
//! A test whose outcome is known becomes a jump, and a block that nothing leads to is not made.

use rustc_hash::FxHashMap;

use super::{Block, Call, Exit, Kind, Label, Live, Object, Routine, Safepoint, Step, Test};
use crate::native::code::{Leaf, Site, Variable};
use crate::native::value::{Classes, Part};

#[derive(Clone, Default)]
pub struct Facts {
    /// A variable that is not here may be anything.
    classes: FxHashMap<Variable, Classes>,
    /// What stands for the CAR or the CDR of a variable.
    pub parts: FxHashMap<(Variable, Part), Leaf>,
}

impl Facts {
    /// Keeps what also holds on another path.
    fn join(&mut self, other: &Self) {
        self.classes.retain(|variable, classes| {
            other.classes.get(variable).inspect(|&&more| *classes = *classes | more).is_some()
        });
        self.parts.retain(|key, part| other.parts.get(key) == Some(part));
    }
}

pub struct Draft {
    pub kind: Kind,
    parameters: Vec<Variable>,
    target: Variable,
    own: Variable,
    blocks: Vec<Block>,
    /// The block being made, or `None` where control cannot reach.
    open: Option<(Label, Vec<Step>)>,
    pub facts: Facts,
    /// For each label, whether it is cold and what holds on all the ways to it so far.
    labels: Vec<(bool, Option<Facts>)>,
}

impl Draft {
    pub fn new(
        kind: Kind,
        parameters: Vec<Variable>,
        [target, own]: [Variable; 2],
        facts: Facts,
    ) -> Self {
        let (open, labels) = (Some((Label(0), Vec::new())), vec![(false, None)]);
        Self { kind, parameters, target, own, blocks: Vec::new(), open, facts, labels }
    }

    /// `captured` fixes the fields. Without it they are the variables that turn out to be needed.
    pub fn finish(self, captured: Option<Vec<Variable>>) -> Routine {
        let Self { kind, parameters, target, own, mut blocks, labels, .. } = self;
        if kind != Kind::Function && blocks.iter().all(only_passes_on) {
            blocks[0].steps.retain(|step| !matches!(step, Step::Pause(_)));
        }
        super::liveness::annotate(&mut blocks, labels.len());
        let captured = captured.unwrap_or_else(|| {
            let needed = blocks[0].live.variables.iter().copied();
            needed.filter(|it| ![target, own].contains(it) && !parameters.contains(it)).collect()
        });
        Routine { kind, parameters, target, own, captured, blocks, labels: labels.len() }
    }

    pub fn is_reachable(&self) -> bool {
        self.open.is_some()
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((false, None));
        Label(self.labels.len() - 1)
    }

    pub fn cold_label(&mut self) -> Label {
        self.labels.push((true, None));
        Label(self.labels.len() - 1)
    }

    /// Starts a block, once all the ways to it have been made.
    pub fn enter(&mut self, label: Label) {
        if let Some(facts) = self.labels[label.0].1.take() {
            (self.open, self.facts) = (Some((label, Vec::new())), facts);
        }
    }

    pub fn step(&mut self, step: Step) {
        if let Some((_, steps)) = &mut self.open {
            steps.push(step);
        }
    }

    pub fn exit(&mut self, exit: Exit) {
        let Some((label, steps)) = self.open.take() else { return };
        for (position, target) in exit.targets().enumerate() {
            let mut facts = self.facts.clone();
            if let Exit::Branch(Test::Is(Leaf::Variable(variable), asked), ..) = exit {
                let possible = if position == 0 { asked } else { !asked };
                facts.classes.insert(variable, self.classes(variable.into()) & possible);
            }
            match &mut self.labels[target.0].1 {
                Some(known) => known.join(&facts),
                first => *first = Some(facts),
            }
        }
        let is_cold = self.labels[label.0].0;
        self.blocks.push(Block { label, is_cold, live: Live::default(), steps, exit });
    }

    pub fn jump(&mut self, label: Label) {
        self.exit(Exit::Jump(label));
    }

    pub fn branch(&mut self, test: Test, yes: Label, no: Label) {
        let outcome = match test {
            Test::Is(leaf, asked) if self.classes(leaf).is_within(asked) => Some(true),
            Test::Is(leaf, asked) if !self.classes(leaf).meets(asked) => Some(false),
            Test::Identical(Leaf::Constant(a), Leaf::Constant(b)) => Some(a == b),
            Test::Identical(a, b) if !self.classes(a).meets(self.classes(b)) => Some(false),
            _ => None,
        };
        match outcome {
            Some(holds) => self.jump(if holds { yes } else { no }),
            None => self.exit(Exit::Branch(test, yes, no)),
        }
    }

    /// Goes on if the test holds, and to `otherwise` if not.
    pub fn provided(&mut self, test: Test, otherwise: Label) {
        let next = self.label();
        self.branch(test, next, otherwise);
        self.enter(next);
    }

    pub fn classes(&self, leaf: Leaf) -> Classes {
        match leaf {
            Leaf::Variable(variable) => *self.facts.classes.get(&variable).unwrap_or(&Classes::ANY),
            Leaf::Constant(value) => value.class(),
            // A static thunk is moved to a variable before anything is asked of it.
            Leaf::Static(_) => Classes::FUNCTION,
        }
    }

    pub fn is_evaluated(&self, leaf: Leaf) -> bool {
        !self.classes(leaf).meets(Classes::THUNK)
    }

    pub fn know(&mut self, variable: Variable, classes: Classes) {
        self.facts.classes.insert(variable, classes);
    }

    pub fn evaluate(&mut self, leaf: Leaf, site: Option<Site>) {
        if let Some(variable) = leaf.variable().filter(|_| !self.is_evaluated(leaf)) {
            self.step(Step::Evaluate(variable, Safepoint { site, live: Live::default() }));
            self.know(variable, !Classes::THUNK);
        }
    }

    pub fn peek(&mut self, leaf: Leaf) {
        if let Some(variable) = leaf.variable().filter(|_| !self.is_evaluated(leaf)) {
            self.step(Step::Peek(variable));
            self.know(variable, Classes::ANY);
        }
    }

    /// Objects that are made one after another share one bump of the heap pointer.
    pub fn allocate(&mut self, variable: Variable, object: Object) {
        match self.open.as_mut().and_then(|(_, steps)| steps.last_mut()) {
            Some(Step::Allocate(objects)) => objects.push((variable, object)),
            _ => self.step(Step::Allocate(vec![(variable, object)])),
        }
    }

    pub fn pause(&mut self) {
        self.step(Step::Pause(Safepoint::default()));
    }

    pub fn call(&mut self, result: Variable, call: Call, site: Option<Site>) {
        self.step(Step::Call(result, call, Safepoint { site, live: Live::default() }));
    }

    pub fn tail_call(&mut self, call: Call) {
        self.exit(Exit::TailCall(Call { target: Some(self.target), ..call }));
    }

    pub fn give_back(&mut self, result: Leaf) {
        self.exit(Exit::Return(self.target, result));
    }
}

/// A thunk made of such blocks leads straight to a function, whose pause will do for both.
fn only_passes_on(block: &Block) -> bool {
    let waits = |step: &Step| matches!(step, Step::Evaluate(..) | Step::Call(..));
    !block.steps.iter().any(waits) && !matches!(block.exit, Exit::Return(..))
}
