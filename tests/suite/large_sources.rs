//! Sources at the limits of size and depth, which have to load, run, expand and be dropped.

use crate::support::{ENGINES, Scratch, hyperpure};

fn check(program: &str, answer: &str) {
    let scratch = Scratch::new();
    let (original, core) = (scratch.file("large.lisp", program), scratch.path("core.lisp"));
    for engine in ENGINES {
        assert!(
            hyperpure(&["run", &original, "--engine", engine]).ok().trim_end() == answer,
            "on {engine}"
        );
    }
    let expanded = hyperpure(&["expand", &original, "-o", &core]);
    assert_eq!(expanded.code, 0);
    if !expanded.stderr.contains("too deep to be loaded again") {
        assert!(hyperpure(&["run", &core]).ok().trim_end() == answer, "after expanding");
    }
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + middle + &close.repeat(depth)
}

fn numbered(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn a_quoted_list_of_a_million_atoms() {
    check(&format!("(length '({}))", "a 1 ".repeat(500_000)), "1000000");
}

#[test]
fn deep_nests() {
    check(&format!("(length {})", nested("(cons 1 ", "'()", ")", 5000)), "5000");
    check(&nested("(+ 1 ", "0", ")", 9999), "9999");
    check(&nested("(let ((x 1)) ", "x", ")", 4000), "1");
    check(&format!("'{}", nested("(", "A", ")", 9999)), &nested("(", "A", ")", 9999));
    check(&nested("'", "A", "", 10_000), &nested("(QUOTE ", "A", ")", 9999));
    check(&format!("`{}", nested("(", ",1", ")", 9000)), &nested("(", "1", ")", 9000));
}

#[test]
fn many_definitions() {
    let definitions = numbered(20_000, |k| format!("(define (f{k} x) (f{} (+ x 1)))\n", k + 1));
    check(&format!("{definitions}(define (f20000 x) x) (f0 0)"), "20000");
}

#[test]
fn wide_forms() {
    check(&format!("(+ {})", "1 ".repeat(30_000)), "30000");
    check(
        &format!(
            "(define (f x) (cond {})) (f 4999)",
            numbered(5000, |k| format!("((= x {k}) {k})"))
        ),
        "4999",
    );
    check(&format!("(let* ((x 0) {}) x)", "(x (+ x 1))".repeat(5000)), "5000");
    check(&format!("(match (range 0 3001) ((list {} x) x))", "_ ".repeat(3000)), "3000");
}
