//! Theorem 1: under the read-back, each transition of the machine is one step of NeedE, or a
//! Collect′, between admissible terms.

mod read_back;

use std::collections::HashMap;

use super::calculus::Context;
use super::{Address, Calculus, Closure, CodeId, Krivine};
use crate::semantics::tests::*;
use crate::semantics::{Rule, System, Task};
use crate::testing::{Sample, seeds};
use read_back::{IMPLICIT, Preterm, Preterms, Reading, Shape};

const MENDED: Reading = Reading { replaces_in_tau: true, replaces_in_phi: true };
const EXAMPLE_1: &str = "((lambda x (x x)) ((lambda y y) (lambda z z)))";
const OMEGA: &str = "((lambda a (a a)) (lambda a (a a)))";
const MOST_TRANSITIONS: usize = 60;

/// A term of the calculus, loaded from an admissible preterm.
struct Loaded<'a> {
    calculus: Calculus<'a>,
    /// Where each of the preterm's addresses went.
    places: HashMap<Address, Address>,
}

impl Loaded<'_> {
    fn load(&mut self, preterms: &Preterms, term: Preterm) -> Address {
        let (shape, address) = preterms.get(term);
        if let Some(&place) = self.places.get(&address) {
            return place;
        }
        let context = match shape {
            Shape::Application(u, v) => {
                Context::Application(self.load(preterms, u), self.load(preterms, v))
            }
            Shape::Closure(code, parts) => {
                let parts: Vec<Address> =
                    parts.iter().map(|&part| self.load(preterms, part)).collect();
                Context::Closure(Closure(code, self.calculus.lists.of(&parts)))
            }
        };
        let place = self.calculus.fresh(context);
        self.places.insert(address, place);
        place
    }

    /// `0[U·s]ᵃ → 0[U·id]ᵃ`, at the closure that the machine's code has become: so many steps in.
    fn collect_prime(&mut self, mut a: Address, depth: usize) {
        let calculus = &mut self.calculus;
        for _ in 0..depth {
            a = match calculus.at(a).1 {
                Context::Application(u, _) => u,
                Context::Closure(Closure(_, s)) => calculus.lists.split(s).unwrap().0,
                other => panic!("{other:?} has no parts"),
            };
        }
        let Context::Closure(Closure(code, s)) = calculus.at(a).1 else { panic!("no closure") };
        assert_eq!(code, CodeId::of_index(0));
        let trimmed = calculus.lists.of(&[calculus.lists.split(s).unwrap().0]);
        calculus.contexts[a.index()].set(Context::Closure(Closure(code, trimmed)));
    }

    /// Whether the term at `root` is `expected`, but for a renaming of implicit and fresh addresses.
    fn equals(&self, root: Address, preterms: &Preterms, expected: Preterm) -> bool {
        let (mut ours, mut theirs) = (HashMap::new(), HashMap::new());
        let mut unchecked = vec![(root, expected)];
        while let Some((place, expected)) = unchecked.pop() {
            let ((place, context), (shape, address)) =
                (self.calculus.at(place), preterms.get(expected));
            let is_new = !ours.contains_key(&address);
            let has_moved =
                address.0 < IMPLICIT && self.places.get(&address).is_some_and(|&old| old != place);
            if has_moved
                || *ours.entry(address).or_insert(place) != place
                || *theirs.entry(place).or_insert(address) != address
            {
                return false;
            }
            match (context, shape) {
                _ if !is_new => {}
                (Context::Application(u, v), Shape::Application(left, right)) => {
                    unchecked.extend([(u, left), (v, right)]);
                }
                (Context::Closure(Closure(m, s)), Shape::Closure(code, parts))
                    if m == code && self.calculus.lists.items(s).count() == parts.len() =>
                {
                    unchecked.extend(self.calculus.lists.items(s).zip(parts));
                }
                _ => return false,
            }
        }
        true
    }
}

/// Whether `before` goes to `after` by the step that goes with the machine's `transition`.
fn corresponds(
    task: &Task,
    preterms: &Preterms,
    [before, after]: [Preterm; 2],
    transition: Rule,
    depth: usize,
) -> bool {
    let mut term = Loaded { calculus: Calculus::new(task), places: HashMap::new() };
    let root = term.load(preterms, before);
    if transition == Rule::Access {
        term.collect_prime(root, depth);
    } else {
        let expected = match transition {
            Rule::App => Rule::App,
            Rule::Lam => Rule::Bw,
            Rule::Skip => Rule::RVar,
            _ => Rule::FVarE,
        };
        term.calculus.path = vec![root];
        match term.calculus.redex() {
            Some((rule, address)) if rule == expected => term.calculus.rewrite(rule, address),
            _ => return false,
        }
    }
    term.equals(root, preterms, after)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Holds,
    /// Against the theorem's first part: the state reached is read back as no term.
    Inadmissible,
    /// Against its second: the two states' terms are not one step apart.
    NoStep,
}

/// The verdict on each transition.
fn verdicts(text: &str, reading: Reading) -> Vec<Verdict> {
    let sample = Sample::load(text);
    let task = task(System::NeedE, &sample, options(TAKE, STEPS));
    let (mut machine, mut preterms) = (Krivine::new(&task), Preterms::default());
    let mut heap: Vec<(Address, Closure)> = (0..).map(Address).zip(machine.heap.clone()).collect();
    let mut before = preterms.read_back(&machine, &heap, reading);
    let mut verdicts = Vec::new();
    while let Some(transition) = machine.rule().filter(|_| verdicts.len() < MOST_TRANSITIONS) {
        let depth = machine.arguments.len() + machine.updates.len();
        machine.transition(transition);
        heap.extend(machine.written.map(|address| (address, machine.heap[address.index()])));
        let after = preterms.read_back(&machine, &heap, reading);
        let is_step = || corresponds(&task, &preterms, [before, after], transition, depth);
        verdicts.push(match [before, after].map(|term| preterms.is_admissible(term)) {
            [_, false] => Verdict::Inadmissible,
            [true, true] if is_step() => Verdict::Holds,
            _ => Verdict::NoStep,
        });
        before = after;
    }
    verdicts
}

/// The first transition, counted from 1, at which the theorem fails.
fn first_fault(text: &str, reading: Reading) -> Option<(usize, Verdict)> {
    (1..).zip(verdicts(text, reading)).find(|&(_, verdict)| verdict != Verdict::Holds)
}

/// Of all closed terms, the smallest with a fault.
fn smallest_counterexamples(reading: Reading) -> Vec<String> {
    let of_size = |size| {
        let takes_steps = |text: &String| !text.starts_with("(lambda");
        let tried = pure_terms(size, 0).into_iter().filter(takes_steps);
        tried.filter(|text| first_fault(text, reading).is_some()).collect()
    };
    (1..=12).map(of_size).find(|found: &Vec<_>| !found.is_empty()).unwrap()
}

#[test]
fn theorem_1_holds_with_replacement_in_the_read_back() {
    let mut long = 0;
    for text in seeds(300).map(pure_program).chain([EXAMPLE_1.into()]) {
        let verdicts = verdicts(&text, MENDED);
        assert!(verdicts.iter().all(|&verdict| verdict == Verdict::Holds), "{verdicts:?}: {text}");
        long += u64::from(verdicts.len() >= 10);
    }
    assert_most(long, 300);
}

#[test]
fn theorem_1_fails_with_tau_as_printed() {
    for replaces_in_phi in [false, true] {
        let reading = Reading { replaces_in_tau: false, replaces_in_phi };
        assert_eq!(verdicts(EXAMPLE_1, reading)[4..8], [Verdict::Inadmissible; 4]);
        assert_eq!(smallest_counterexamples(reading), [OMEGA]);
        assert_eq!(first_fault(OMEGA, reading), Some((10, Verdict::Inadmissible)));
    }
}

#[test]
fn theorem_1_fails_with_phi_as_printed() {
    let reading = Reading { replaces_in_phi: false, ..MENDED };
    assert_eq!(first_fault(EXAMPLE_1, reading), Some((9, Verdict::NoStep)));
    assert_eq!(smallest_counterexamples(reading), [OMEGA]);
    assert_eq!(first_fault(OMEGA, reading), Some((11, Verdict::NoStep)));
}
