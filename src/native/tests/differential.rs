//! Generated programs on both engines, with a tiny nursery and a heap check at every collection.

use super::recursions::recursive_program;
use super::{Watcher, print, stressed};
use crate::engine::{Failure, FailureKind};
use crate::machine::{Strategy, Unobserved};
use crate::report::job::Run;
use crate::testing::{Sample, generated_program, seeds};

const MOST_STEPS: u64 = 100_000;
/// Enough for a program that fails, which may meet a loop in the place of its fault.
const POLLS_FOR_A_FAULT: usize = 2000;

fn reference(sample: &Sample) -> Run {
    sample.run(Strategy::Lazy, Some(MOST_STEPS), Unobserved).0
}

/// Whether the program has an answer or raises an error of its own, either of which is promised.
fn is_promised(expected: &Run) -> bool {
    expected.failure.as_ref().is_none_or(|failure| failure.kind == FailureKind::User)
}

#[track_caller]
fn assert_allowed(expected: &Run, output: &str, failure: Option<Failure>, text: &str) {
    let message = |failure: &Failure| failure.message.clone();
    if is_promised(expected) {
        let promised = expected.failure.as_ref().map(message);
        assert_eq!(
            (output, failure.as_ref().map(message)),
            (&*expected.output, promised),
            "{text}"
        );
    } else if expected.outcome() != FailureKind::StepLimit.name() {
        assert_eq!((output, failure.is_some()), (&*expected.output, true), "{text}");
    }
}

fn check_scheduled(generate: fn(u64) -> String, usual: u64) {
    let (mut promised, mut collections) = (0, 0);
    for seed in seeds(usual) {
        let text = generate(seed);
        let sample = Sample::load(&text);
        let expected = reference(&sample);
        let polls = if is_promised(&expected) { 50 * POLLS_FOR_A_FAULT } else { POLLS_FOR_A_FAULT };
        let (mut engine, mut host) = (stressed(8 << (seed % 7)), Watcher::new(polls));
        let failure = sample.job(None).print(&mut engine, &mut host).err();
        assert_allowed(&expected, &host.output, failure, &text);
        promised += u64::from(is_promised(&expected));
        collections += engine.heap.checks.collections as u64;
    }
    assert!(promised > seeds(usual).end / 3 && collections > seeds(usual).end);
}

#[test]
fn typed_programs_print_what_the_cell_machine_prints() {
    check_scheduled(generated_program, 300);
}

#[test]
fn recursive_programs_print_what_the_cell_machine_prints() {
    check_scheduled(recursive_program, 200);
}

/// The expressions are made definitions, so that each try goes on from the thunks that the last
/// left.
#[test]
fn an_interrupted_expression_goes_on_to_the_same_end() {
    let mut interruptions = 0;
    for seed in seeds(150) {
        let text = if seed % 2 == 0 { generated_program(seed) } else { recursive_program(seed) };
        let named = |(number, line): (usize, &str)| match line.starts_with("(define") {
            true => format!("{line}\n"),
            false => format!("(define answer{number} {line}) answer{number}\n"),
        };
        let text: String = text.lines().enumerate().map(named).collect();
        let sample = Sample::load(&text);
        let expected = reference(&sample);
        if !is_promised(&expected) {
            continue;
        }
        let (mut engine, mut output) = (stressed(8 << (seed % 4)), String::new());
        let failure = sample.actions.iter().find_map(|&action| {
            let mut polls = 1;
            loop {
                let mut host = Watcher::new(polls);
                let failure = print(&sample, action, &mut engine, &mut host);
                if failure.as_ref().is_none_or(|it| it.kind != FailureKind::Interrupted) {
                    output += &host.output;
                    return failure;
                }
                (polls, interruptions) = (polls + 1 + polls / 4, interruptions + 1);
            }
        });
        assert_allowed(&expected, &output, failure, &text);
    }
    assert!(interruptions > seeds(150).end);
}
