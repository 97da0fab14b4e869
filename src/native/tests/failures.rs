//! Which failure a run meets, where it is placed, and what the engine can do afterwards.

use super::{Native, Watcher, assert_agrees, engine, print, run, stressed};
use crate::engine::{Engine, FailureKind, Limits};
use crate::term::{DefinitionId, SourceId};
use crate::testing::{Sample, TestHost};

#[test]
fn faults_have_the_cell_machines_words() {
    let faults = [
        "(car x)",
        "(cdr (cdr (list x)))",
        "(list (car x))",
        "(if x 1 2)",
        "(atom (lambda (y) x))",
        "(eq x '(1))",
        "(eqv? '(1) '(2))",
        "(x 1)",
        "(const x 1 2)",
        "((identity +) x 1 2)",
        "(+ 1 (* x 'a))",
        "(quotient 1 (- x 5))",
        "(match x ('() 0))",
        "(cond ((= x 0) 0))",
        "(error x)",
        "(label y (+ x y))",
        "(letrec ((y z) (z y)) y)",
        "(letrec ((p (cons (car p) x))) (seq p (seq (length (range 0 99)) p)))",
        "missing",
    ];
    for fault in faults {
        assert_agrees(&format!("1 (map (lambda (x) {fault}) '(5))"));
    }
}

#[test]
fn nothing_moves_ahead_of_an_error() {
    let bodies = [
        "(if (< k 0) (error \"guard\") b)",
        "(+ a b)",
        "(+ (car (list a)) b)",
        "(if (< k 0) (+ a b) (+ b a))",
        "(let ((c (+ b 1))) (if (< a 0) (* c c) c))",
        "(+ (if (< k 0) a 0) b)",
        "(seq k (f 0 a (cdr k)))",
    ];
    for body in bodies {
        for other in ["(spin 0)", "(car 0)", "(error \"second\")"] {
            assert_agrees(&format!(
                "(define (spin x) (spin x))
                 (define (f k a b) (if (eq k 0) (+ a b) (if (eq k 1) (f 2 a b) {body})))
                 (f -1 (error \"first\") {other})"
            ));
        }
    }
}

/// The text of the failure's site, and of the first place that the user wrote.
fn places(text: &str) -> (String, String) {
    let sample = Sample::load(text);
    let failure = run(&sample, &mut engine()).1.unwrap();
    let spans = failure.site.iter().chain(&failure.demands).map(|&site| sample.program.span(site));
    let written = spans.clone().find(|span| span.source != SourceId::PRELUDE);
    [spans.clone().next(), written].map(|span| sample.program.text(span.unwrap()).into()).into()
}

#[test]
fn a_failure_has_its_place() {
    let cases = [
        ("(define (f x) (+ 1 (* x 2))) (f 'a)", "(* x 2)", "(* x 2)"),
        ("(define (f x) (list (cdr x))) (map f '(1))", "(cdr x)", "(cdr x)"),
        ("(define (f g) (g 1)) (map f '(1))", "(g 1)", "(g 1)"),
        ("(define x (+ x 1)) x", "(+ x 1)", "(+ x 1)"),
        ("(define (f x) (+ 1 (cadr x))) (map f '((1)))", "(car (cdr x))", "(cadr x)"),
        ("(define (f x) (+ 1 (length x))) (map f '(1))", "(cdr xs)", "(length x)"),
    ];
    for (text, site, written) in cases {
        assert_eq!(places(text), (site.into(), written.into()), "{text}");
    }
}

#[test]
fn every_kind_of_loop_polls() {
    let loops = [
        "(define (spin x) (spin x)) (spin 0)",
        "((lambda (x) (x x)) (lambda (x) (x x)))",
        "(define (wide k) (if (= k 0) 0 (+ (wide (- k 1)) (wide (- k 1))))) (wide 99)",
        "(length (repeat 0))",
        "(define (grow n) (seq n (grow (+ n n)))) (grow 1)",
    ];
    for text in loops {
        let failure = Sample::load(text).job(None).print(&mut engine(), &mut Watcher::new(20));
        assert_eq!(failure.unwrap_err().kind, FailureKind::Interrupted, "{text}");
    }
}

#[test]
fn every_kind_of_growth_meets_the_limit_and_leaves_the_engine_usable() {
    let growths = [
        "(let go ((k 0)) (+ 1 (go k)))",
        "(length (reverse (from 0)))",
        "(let go ((s \"ab\")) (seq s (go (string-append s s))))",
        "(let go ((k 0) (all '()))
           (let ((s (number->string k))) (seq s (if (< k 0) all (go (+ k 1) (cons s all))))))",
        "(let go ((n 3)) (seq n (go (* n n))))",
    ];
    for growth in growths {
        let sample = Sample::load(&format!("(define x {growth}) x x (sum (range 0 100000))"));
        let mut engine = Native::new(Limits { max_memory: 8 << 20, ..Limits::default() }).unwrap();
        let mut host = Watcher::patient();
        let ends = sample.actions.iter().map(|&it| print(&sample, it, &mut engine, &mut host));
        let kinds: Vec<_> = ends.map(|failure| failure.map(|it| it.kind)).collect();
        let limit = Some(FailureKind::MemoryLimit);
        assert_eq!((kinds, &*host.output), (vec![limit, limit, None], "4999950000\n"), "{growth}");
    }
}

#[test]
fn a_failed_thunk_fails_again_in_the_same_way() {
    let text =
        "(define xs (map (lambda (x) (identity (quotient 6 x))) '(3 0))) xs xs (define y y) y y";
    let sample = Sample::load(text);
    let (mut engine, mut host) = (stressed(64), Watcher::patient());
    let ends = sample.actions.iter().map(|&it| print(&sample, it, &mut engine, &mut host));
    let kinds: Vec<_> = ends.map(|failure| failure.unwrap().kind.name()).collect();
    assert_eq!(kinds, ["arithmetic", "arithmetic", "black-hole", "black-hole"]);
}

#[test]
fn interruptions_lose_no_input() {
    let sample = Sample::load("(define total (sum input-data)) total");
    let numbers: String = (1..=100).map(|number| format!("{number} ")).collect();
    let (mut engine, mut host) = (stressed(8), Watcher::new(0));
    host.input = TestHost::new(std::io::Cursor::new(numbers));
    let mut interruptions = 0;
    while print(&sample, sample.actions[0], &mut engine, &mut host).is_some() {
        interruptions += 1;
        host.polls_left = 7 * interruptions;
    }
    assert!(interruptions > 10);
    assert_eq!(host.output, "5050\n");
}

#[test]
fn a_definition_is_shown_without_being_forced() {
    let sample = Sample::load("(define xs (from 0)) (list-ref xs 2)");
    let xs = DefinitionId(sample.program.definitions.len() as u32 - 1);
    let mut engine = engine();
    assert_eq!(engine.show(&sample.program, xs, 40), "_");
    assert!(print(&sample, sample.actions[0], &mut engine, &mut Watcher::new(99)).is_none());
    assert_eq!(engine.show(&sample.program, xs, 40), "(0 1 2 . _)");
}
