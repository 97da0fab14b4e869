//! What holds of every program.

use super::Watching;
use crate::atom::Primitive;
use crate::engine::{FailureKind, Printer};
use crate::machine::{Attention, Machine, Observer, Rule, Strategy, Unobserved};
use crate::report::job::{Capture, Run};
use crate::testing::{Sample, TestHost, generated_program, seeds};

const MAX_STEPS: Option<u64> = Some(20_000);

fn samples(count: u64) -> impl Iterator<Item = (String, Sample)> {
    seeds(count).map(generated_program).map(|text| (text.clone(), Sample::load(&text)))
}

/// The pairs of a lazy run and another, of the programs that finish under the other strategy.
fn finished_under(strategy: Strategy) -> Vec<(String, Run, Run)> {
    let runs = samples(600).map(|(text, sample)| {
        (
            text,
            sample.run(Strategy::Lazy, MAX_STEPS, Unobserved).0,
            sample.run(strategy, MAX_STEPS, Unobserved).0,
        )
    });
    let finished: Vec<_> = runs.filter(|(_, _, other)| other.failure.is_none()).collect();
    assert!(finished.len() > 100, "too few programs finish to show anything");
    finished
}

#[track_caller]
fn assert_same_run(a: &Run, b: &Run, text: &str) {
    let summary = |run: &Run| (run.outcome(), run.output.clone(), run.counts.steps());
    assert_eq!(summary(a), summary(b), "{text}");
    if a.outcome() != "step-limit" {
        assert_eq!((a.counts.rules, a.counts.cells), (b.counts.rules, b.counts.cells), "{text}");
        let message = |run: &Run| run.failure.as_ref().map(|failure| failure.message.clone());
        assert_eq!(message(a), message(b), "{text}");
    }
}

#[test]
fn strategies_that_finish_agree() {
    for (text, lazy, other) in
        [Strategy::Eager, Strategy::Name].into_iter().flat_map(finished_under)
    {
        assert_eq!((lazy.outcome(), lazy.output), ("ok", other.output), "{text}");
    }
}

/// Henderson and Morris believe this of the eager evaluator, and do not prove it.
#[test]
fn lazy_never_uses_a_rule_more_often() {
    for (text, lazy, other) in
        [Strategy::Eager, Strategy::Name].into_iter().flat_map(finished_under)
    {
        for rule in Rule::ALL {
            assert!(
                lazy.counts.rule(rule) <= other.counts.rule(rule),
                "{rule:?} under {:?} in {text}",
                other.strategy
            );
        }
    }
}

#[test]
fn collecting_after_every_step_changes_nothing() {
    struct Collecting(Attention);

    impl Observer for Collecting {
        fn attention(&self) -> Attention {
            self.0
        }

        fn wants_collection(&mut self, _: u64) -> bool {
            true
        }
    }

    for (text, sample) in samples(200) {
        for strategy in Strategy::ALL {
            let plain = sample.run(strategy, Some(2000), Unobserved).0;
            for attention in [Attention::Counts, Attention::Work, Attention::EveryStep] {
                let collected = sample.run(strategy, Some(2000), Collecting(attention)).0;
                assert!(collected.counts.peak_live_cells() > 0);
                assert_same_run(&plain, &collected, &text);
            }
        }
    }
}

/// A partial collection has to find every new cell and atom that an old cell has come to point at.
#[test]
fn partial_collections_change_nothing() {
    struct Collecting {
        every: u64,
        next: u64,
    }

    impl Observer for Collecting {
        fn attention(&self) -> Attention {
            Attention::Counts
        }

        fn fused_until(&self) -> u64 {
            self.next
        }

        fn wants_collection(&mut self, steps: u64) -> bool {
            let is_due = steps >= self.next;
            self.next = if is_due { steps + self.every } else { self.next };
            is_due
        }
    }

    for (number, (text, sample)) in (0..).zip(samples(400)) {
        for strategy in Strategy::ALL {
            let (job, every) = (sample.job(Some(3000)), 1 + number % 60);
            let mut machine =
                Machine::observed(strategy, job.limits, Collecting { every, next: 0 });
            machine.pace.least_large_heap = 0;
            let mut host = TestHost::new(std::io::empty());
            let mut capture = Capture::new(&mut host, job.limits);
            let failure = job.print(&mut machine, &mut capture).err();
            let collected =
                Run { strategy, failure, output: capture.output, counts: machine.counts() };
            assert_same_run(&sample.run(strategy, Some(3000), Unobserved).0, &collected, &text);
        }
    }
}

/// Fusing and merging against the paper's Eval alone. Small limits stop them at every kind of place.
#[test]
fn shortcuts_change_nothing() {
    let chains = [
        "(define (f n) (if (= n 0) 'end (car (list (identity (f (- n 1))))))) (f 200)",
        "(define (f n) (if (= n 0) (car 'end) (identity (f (- n 1))))) (f 200)",
        "(define (f n x) (if (= n 0) x (identity (f (- n 1) x)))) (label x (f 200 x))",
        "(define (f n) (if (= n 0) '(1) (let ((x (f (- n 1)))) (identity x)))) (let ((y (f 99))) (list y y))",
        "(define (f n k) (if (= n 0) (list k) (label x (identity (f (- n 1) (cons x k)))))) (map pair? (car (f 99 '())))",
        "(define (f n) (if (= n 0) (length 0) (flip const 0 (f (- n 1))))) (f 20000)",
        "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 50000)",
    ];
    let written = chains.len();
    let chains = chains.map(|text| (text.to_string(), Sample::load(text)));
    for (number, (text, sample)) in chains.into_iter().chain(samples(1000)).enumerate() {
        let whole = if number < written { Some(2_000_000) } else { MAX_STEPS };
        let steps = sample.run(Strategy::Lazy, whole, Unobserved).0.counts.steps();
        for max_steps in [
            whole,
            Some(steps),
            Some(steps.saturating_sub(1)),
            Some(steps * 9 / 10),
            Some(steps / 2),
        ] {
            let papers = sample.run(Strategy::Lazy, max_steps, Watching(Attention::EveryStep)).0;
            assert_same_run(
                &papers,
                &sample.run(Strategy::Lazy, max_steps, Watching(Attention::Work)).0,
                &text,
            );
            assert_same_run(&papers, &sample.run(Strategy::Lazy, max_steps, Unobserved).0, &text);
        }
    }
}

/// The fused evaluator has its own arithmetic for small numbers.
#[test]
fn fused_primitives_agree_with_the_table() {
    let operands = [
        "0",
        "7",
        "-7",
        "2",
        "-1",
        "9223372036854775807",
        "-9223372036854775808",
        "0.0",
        "-2.5",
        "+nan.0",
        "'a",
        "'()",
        "'(1)",
    ];
    for primitive in Primitive::ALL.iter().filter(|primitive| primitive.arity() <= 2) {
        let seconds = if primitive.arity() == 2 { &operands[..] } else { &[""] };
        let calls = operands
            .iter()
            .flat_map(|a| seconds.iter().map(move |b| format!("({} {a} {b})", primitive.name())));
        let calls: Vec<String> = calls.collect();
        let mut sample = Sample::load(&calls.concat());
        for (call, action) in calls.iter().zip(std::mem::take(&mut sample.actions)) {
            sample.actions = vec![action];
            let papers = sample.run(Strategy::Lazy, None, Watching(Attention::EveryStep)).0;
            assert_same_run(&papers, &sample.run(Strategy::Lazy, None, Unobserved).0, call);
        }
    }
}

#[test]
fn a_stopped_run_goes_on_to_the_same_end() {
    for seed in seeds(300) {
        let generated = generated_program(seed);
        let (definitions, last) =
            generated.trim_end().rsplit_once('\n').unwrap_or(("", &generated));
        let definitions: String =
            definitions.lines().filter(|line| line.starts_with("(define")).collect();
        let text = format!("{definitions} (define main {last}) main");
        let sample = Sample::load(&text);
        let whole = sample.run(Strategy::Lazy, MAX_STEPS, Unobserved).0;
        let job = sample.job(Some(3 + seed % 40));
        let mut machine = Machine::new(Strategy::Lazy, job.limits);
        let mut attempt = || {
            let mut host = TestHost::new(std::io::empty());
            let mut capture = Capture::new(&mut host, job.limits);
            machine.reset_counts();
            let printed =
                Printer::new(&mut machine, job.program, &mut capture, job.extent, job.limits)
                    .print(job.actions[0]);
            (printed.err().map(|failure| failure.kind), capture.output)
        };
        let expected = (whole.failure.map(|failure| failure.kind), whole.output);
        if expected.0 != Some(FailureKind::StepLimit) {
            let end = (0..20_000)
                .map(|_| attempt())
                .find(|(kind, _)| *kind != Some(FailureKind::StepLimit));
            assert_eq!(end.as_ref(), Some(&expected), "{text}");
            assert_eq!(attempt(), expected, "{text}");
        }
    }
}
