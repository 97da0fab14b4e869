//! Every system stays within its limits, its lines and its stack.

use crate::derive::derived;
use crate::support::{BINARY, Scratch, hyperpure, outcome};

const PURE: [&str; 3] = ["krivine", "need-e", "need-g"];
const ARITHMETIC: [&str; 5] = ["launchbury", "launchbury-name", "denotation", "lmbr", "lazy-pcf"];
const MANY_STEPS: [&str; 2] = ["--max-steps", "100000000"];

/// A program that goes ever deeper, in the system's language.
fn runaway(system: &str) -> &'static str {
    if PURE.contains(&system) {
        "((lambda x (x x x)) (lambda x (x x x)))"
    } else if system == "lmbr" {
        "(label x (+ 1 x))"
    } else {
        "(define (f x) (+ 1 (f 1))) (f 1)"
    }
}

#[test]
fn a_runaway_meets_each_limit() {
    for system in PURE.into_iter().chain(ARITHMETIC) {
        let program = ["-e", runaway(system)];
        let by_default = derived(system, &program);
        assert_eq!(
            (&by_default["outcome"], &by_default["steps"]),
            (&"step-limit".into(), &1000.into())
        );
        let small =
            derived(system, &[&program[..], &MANY_STEPS, &["--max-memory", "64K"]].concat());
        assert_eq!(small["outcome"], "memory-limit", "{system}");
    }
}

#[test]
fn a_long_derivation_keeps_to_the_width() {
    for system in PURE.into_iter().chain(ARITHMETIC) {
        let arguments = ["derive", "--system", system, "-e", runaway(system)];
        let mut command = assert_cmd::Command::new(BINARY);
        let text =
            outcome(command.args(arguments).env("COLUMNS", "72")).fails(3, &["step-limit"]).stdout;
        assert!(text.lines().all(|line| line.chars().count() <= 72), "{text}");
        assert!(text.contains('⋮') && text.lines().count() < 10_000, "{text}");
    }
}

/// Written out, the last term would have more than 2⁶⁰ subterms.
#[test]
fn a_term_that_sharing_makes_huge_is_shown_in_part() {
    let bindings: String =
        (0..60).map(|k| format!("(x{} (lambda f (f x{k} x{k})))", k + 1)).collect();
    let program = format!("(let* ((x0 (lambda y y)) {bindings}) x60)");
    for system in PURE {
        let text = hyperpure(&["derive", "--system", system, "-e", &program]).ok();
        assert!(text.len() < 200_000, "{system} printed {} bytes", text.len());
    }
    let doubled: String = (0..60).map(|k| format!("(x{} (+ x{k} x{k}))", k + 1)).collect();
    let report = derived(
        "denotation",
        &["--max-steps", "5000", "-e", &format!("(let* ((x0 1) {doubled}) x60)")],
    );
    assert_eq!(report["answer"], (1u64 << 60).to_string());
}

#[test]
fn deep_terms_overflow_no_stack() {
    let scratch = Scratch::new();
    let sum = scratch.file("sum.lisp", format!("(+ {})", "1 ".repeat(100_000)));
    for system in ARITHMETIC {
        assert_eq!(derived(system, &[&[&*sum], &MANY_STEPS[..]].concat())["answer"], "100000");
    }
    let calls = scratch.file("calls.lisp", format!("(define (i x) x) ({})", "i ".repeat(100_000)));
    for system in PURE {
        assert_eq!(derived(system, &[&[&*calls], &MANY_STEPS[..]].concat())["beta_steps"], 99_999);
    }
    let list = format!("((lambda f (car (f 0))) (lambda x '({})))", "7 ".repeat(100_000));
    let text = hyperpure(&["derive", "--gc", &scratch.file("list.lisp", list)]).ok();
    assert!(text.contains("Answer: 7") && text.len() < 20_000, "{text}");
}

#[test]
fn a_program_too_large_for_the_memory_limit_is_not_translated() {
    let program = format!("(car '({}))", "7 ".repeat(5000));
    let report = derived("launchbury", &["--max-memory", "1M", "-e", &program]);
    assert_eq!(report["outcome"], "memory-limit");
    assert!(report["heap_size"].is_null());
}
