//! The claims that span systems. Each paper's own theorems are tested beside its rules.

mod terms;

use super::{Derivation, Options, Reach, Rule, System, Task};
use crate::engine::{Extent, FailureKind, Limits};
use crate::machine::{self, Strategy, Unobserved};
use crate::report::job::{Job, Run};
use crate::testing::{Sample, TestHost, generated_program, seeds};
pub use terms::{first_order_program, pure_program, pure_terms};

/// Few generated programs that finish need more steps than this. A system is given several times
/// as many when it has to keep up with another.
pub const STEPS: u64 = 4000;
pub const TAKE: Reach = Reach::Take(6);

pub fn options(reach: Reach, max_steps: u64) -> Options {
    let limits = Limits { max_steps: Some(max_steps), ..Limits::default() };
    Options { limits, reach, ..Options::default() }
}

pub fn task(system: System, sample: &Sample, options: Options) -> Task<'_> {
    Task::new(system, &sample.program, &sample.actions, options).unwrap()
}

pub fn host() -> TestHost {
    TestHost::new(std::io::empty())
}

pub fn derive(system: System, sample: &Sample, options: Options) -> Derivation {
    task(system, sample, options).derive(&mut host(), None)
}

pub fn answers(derivation: &Derivation) -> Vec<&str> {
    derivation.answers.iter().map(|answer| answer.printed.as_str()).collect()
}

pub fn is_cut_short(derivation: &Derivation) -> bool {
    derivation.outcome() == FailureKind::StepLimit.name()
}

/// Guards against a property that holds because it was hardly tried.
#[track_caller]
pub fn assert_most(tried: u64, usual_seeds: u64) {
    assert!(2 * tried > seeds(usual_seeds).end, "only {tried} seeds gave a case");
}

fn cells(sample: &Sample, strategy: Strategy, max_steps: u64) -> Run {
    let extent = Extent { take: Some(6), ..Extent::default() };
    Job { extent, ..sample.job(Some(max_steps)) }.record(strategy, Unobserved, &mut host()).0
}

#[test]
fn the_cell_machine_agrees_with_the_denotation() {
    let mut answered = 0;
    for seed in seeds(400) {
        let text = generated_program(seed);
        let sample = Sample::load(&text);
        let run = cells(&sample, Strategy::Lazy, 10 * STEPS);
        if run.failure.is_none() {
            let denotation = derive(System::Denotation, &sample, options(TAKE, 200 * STEPS));
            assert_eq!(answers(&denotation), Vec::from_iter(run.output.lines()), "{text}");
            answered += 1;
        } else {
            let denotation = derive(System::Denotation, &sample, options(TAKE, STEPS));
            let has_bottom = answers(&denotation).iter().any(|answer| answer.contains('⊥'));
            assert!(denotation.failure.is_some() || has_bottom, "{text}");
        }
    }
    assert_most(answered, 400);
}

/// Checks that the cell machine and `system` end alike, and returns whether they had answers.
fn takes_as_many_beta_steps(system: System, strategy: Strategy, text: &str) -> bool {
    let sample = Sample::load(text);
    let run = cells(&sample, strategy, STEPS);
    if run.outcome() == "step-limit" {
        // Every system takes a step of its own for each β-step at the least.
        let beta_steps = run.counts.rule(machine::Rule::G);
        assert!(is_cut_short(&derive(system, &sample, options(TAKE, beta_steps))), "{text}");
        return false;
    }
    let derivation = derive(system, &sample, options(TAKE, 100 * STEPS));
    assert_eq!(derivation.outcome(), run.outcome(), "{system:?}: {text}");
    // A failed proof has begun applications that it never comes to, so it has no count to compare.
    if run.failure.is_none() {
        let beta_steps = Some(run.counts.rule(machine::Rule::G));
        assert_eq!(derivation.beta_steps(), beta_steps, "{system:?}: {text}");
        assert_eq!(answers(&derivation), Vec::from_iter(run.output.lines()), "{system:?}: {text}");
    }
    run.failure.is_none()
}

#[test]
fn g_is_used_as_often_as_application() {
    for (system, strategy) in
        [(System::Launchbury, Strategy::Lazy), (System::LaunchburyName, Strategy::Name)]
    {
        let agrees =
            |&seed: &u64| takes_as_many_beta_steps(system, strategy, &generated_program(seed));
        assert_most(seeds(400).filter(agrees).count() as u64, 400);
    }
}

#[test]
fn g_is_used_as_often_as_lam_and_bw() {
    for system in
        [System::Launchbury, System::Krivine, System::NeedE, System::NeedG, System::LazyPcf]
    {
        let agrees =
            |&seed: &u64| takes_as_many_beta_steps(system, Strategy::Lazy, &pure_program(seed));
        assert_most(seeds(200).filter(agrees).count() as u64, 200);
    }
}

#[test]
fn collect_changes_no_other_step_of_the_calculus() {
    let mut collected = 0;
    for seed in seeds(300) {
        let text = pure_program(seed);
        let sample = Sample::load(&text);
        let system = [System::NeedE, System::NeedG][seed as usize % 2];
        let order = |collects, max_steps| {
            let options = Options { collects, keeps_order: true, ..options(TAKE, max_steps) };
            derive(system, &sample, options).tally.order
        };
        let (plain, mut trimmed) = (order(false, STEPS), order(true, 3 * STEPS));
        collected += u64::from(trimmed.contains(&Rule::Collect));
        trimmed.retain(|&rule| rule != Rule::Collect);
        trimmed.truncate(STEPS as usize);
        assert_eq!(plain, trimmed, "{text}");
    }
    assert_most(collected, 300);
}

/// Theorems 1 and 2 of Abou Ghaly et al., with the cell machine as a witness.
#[test]
fn lmbr_and_lazy_pcf_give_the_same_values() {
    let mut answered = 0;
    for seed in seeds(600) {
        let text = first_order_program(seed);
        let sample = Sample::load(&text);
        let run = cells(&sample, Strategy::Lazy, STEPS);
        // Where the cell machine finds a black hole, these two loop.
        let loops = run.outcome() == "black-hole";
        let options = options(Reach::Glimpse, if loops { STEPS } else { 100 * STEPS });
        let [lmbr, pcf] =
            [System::Lmbr, System::LazyPcf].map(|system| derive(system, &sample, options));
        assert_eq!((lmbr.outcome(), answers(&lmbr)), (pcf.outcome(), answers(&pcf)), "{text}");
        assert_eq!(lmbr.outcome(), if loops { "step-limit" } else { run.outcome() }, "{text}");
        if run.failure.is_none() {
            assert_eq!(answers(&lmbr), Vec::from_iter(run.output.lines()), "{text}");
            let definitions = task(System::Lmbr, &sample, options).definitions.len();
            assert_eq!(lmbr.heap.unwrap().size, definitions, "{text}");
            answered += 1;
        }
    }
    assert_most(answered, 600);
}

#[test]
fn a_derivation_of_exactly_the_limit_succeeds() {
    let sample = Sample::load("(define (twice f x) (f (f x))) (twice (lambda x x) twice)");
    let first_order = Sample::load("(define n (* 2 3)) ((lambda x (+ x n)) n)");
    for system in System::ALL {
        let sample = if system == System::Lmbr { &first_order } else { &sample };
        let within = |max_steps| derive(system, sample, options(Reach::Glimpse, max_steps));
        let steps = within(STEPS).tally.steps;
        assert_eq!(within(steps).outcome(), "ok", "{system:?}");
        let short = within(steps - 1);
        assert_eq!((short.outcome(), short.tally.steps), ("step-limit", steps - 1), "{system:?}");
    }
}
