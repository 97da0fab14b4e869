//! The paper's Church-Rosser question: does the answer depend on the order of the rules?

use fastrand::Rng;

use crate::atom::Operand;
use crate::engine::{Engine, Failure, Host};
use crate::machine::cell::Content;
use crate::machine::code::Node;
use crate::machine::rules::Redex;
use crate::machine::{Address, Machine, Observer, Step, Strategy, Unobserved, View};
use crate::report::job::Capture;
use crate::term::{DefinitionId, Program, TermId};
use crate::testing::{Sample, TestHost, generated_program, seeds};

/// The cells that a rule may be tried on.
struct Candidates(Vec<Address>);

impl Observer for Candidates {
    fn after(&mut self, _: View, step: Step) {
        self.0.extend(step.made);
    }
}

/// Applies rules anywhere, needed or not. Chance alone may never reach an answer, since it can
/// wander in a loop that is not needed, so after many tries Eval finishes what is left.
struct Shuffled {
    machine: Machine<Candidates>,
    rng: Rng,
    random_steps: u64,
    forced_by_chance_alone: usize,
}

impl Shuffled {
    /// Unlike Eval, the bare rules C and Fa copy their source whether or not it is evaluated.
    fn try_a_rule(&mut self, cell: Address, program: &Program, host: &mut dyn Host) {
        let (state, redex) = (&self.machine.state, |site| Redex { cell, site, program });
        // A cell that no rule fits is left as it is.
        let _ = match state.memory.get(cell) {
            Content::Funarg(site, alist) if let Node::Local(position) = state.code[site] => {
                self.machine.rule_fa(redex(site), state.memory.look_up(position, alist))
            }
            Content::Funarg(site, _) if let Node::Defined(definition) = state.code[site] => {
                self.machine.rule_fa(redex(site), state.definitions[definition.index()])
            }
            Content::Form { site, first, .. } => {
                match (state.code[site], state.memory.get(first)) {
                    (Node::Car(_), Content::Cons(part, _))
                    | (Node::Cdr(_), Content::Cons(_, part)) => {
                        self.machine.rule_c(redex(site), part)
                    }
                    _ => self.machine.case(cell, program, host).map(drop),
                }
            }
            _ => self.machine.case(cell, program, host).map(drop),
        };
    }
}

impl Engine for Shuffled {
    fn force(&mut self, program: &Program, host: &mut dyn Host) -> Result<Operand, Failure> {
        let root = *self.machine.state.held.last().unwrap();
        if !self.machine.state.memory.packed(root).is_value() {
            self.machine.collect(root, program)?;
            self.machine.observer.0 =
                View::new(&self.machine.state, program).live_cells().collect();
            let before = self.machine.counts().steps();
            for _ in 0..1500 {
                let at = self.rng.usize(..self.machine.observer.0.len());
                let cell = self.machine.observer.0[at];
                if self.machine.state.memory.packed(root).is_value() {
                    self.forced_by_chance_alone += 1;
                    break;
                } else if self.machine.state.memory.packed(cell).is_value() {
                    self.machine.observer.0.swap_remove(at);
                } else {
                    self.try_a_rule(cell, program, host);
                }
            }
            self.random_steps += self.machine.counts().steps() - before;
        }
        self.machine.force(program, host)
    }

    fn schedule(&mut self, expressions: &[TermId]) {
        self.machine.schedule(expressions);
    }

    fn push(&mut self, program: &Program, expression: TermId) -> Result<(), Failure> {
        self.machine.push(program, expression)
    }

    fn discard(&mut self) {
        self.machine.discard();
    }

    fn clear(&mut self) {
        self.machine.clear();
    }

    fn steps(&self) -> Option<u64> {
        self.machine.steps()
    }

    fn show(&mut self, program: &Program, definition: DefinitionId, width: usize) -> String {
        self.machine.show(program, definition, width)
    }
}

#[test]
fn rules_in_a_random_order_give_the_same_answer() {
    let (mut random_steps, mut forced_by_chance_alone) = (0, 0);
    for seed in seeds(400) {
        let text = generated_program(seed);
        let sample = Sample::load(&text);
        let lazy = sample.run(Strategy::Lazy, Some(5000), Unobserved).0;
        if lazy.failure.is_some() {
            continue;
        }
        let job = sample.job(Some(50_000_000));
        let machine = Machine::observed(Strategy::Lazy, job.limits, Candidates(Vec::new()));
        let mut shuffled =
            Shuffled { machine, rng: Rng::with_seed(seed), random_steps, forced_by_chance_alone };
        let mut host = TestHost::new(std::io::empty());
        let mut capture = Capture::new(&mut host, job.limits);
        let failure = job.print(&mut shuffled, &mut capture).err().map(|failure| failure.kind);
        assert_eq!((failure, capture.output), (None, lazy.output), "{text}");
        Shuffled { random_steps, forced_by_chance_alone, .. } = shuffled;
    }
    assert!(
        random_steps > 50_000 && forced_by_chance_alone > 300,
        "{random_steps}, {forced_by_chance_alone}"
    );
}
