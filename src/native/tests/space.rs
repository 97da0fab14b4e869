//! Programs that must run in constant space, and programs that must survive great depth.

use super::{Native, Watcher, assert_agrees, print, run, stressed};
use crate::engine::Limits;
use crate::testing::Sample;

/// A list or a stack of `N` would take several times this.
const MAX_MEMORY: usize = 2 << 20;
const N: &str = "(define n 1000000)";

fn small_engine() -> Native {
    Native::new(Limits { max_memory: MAX_MEMORY, ..Limits::default() }).unwrap()
}

#[track_caller]
fn assert_flat(text: &str, answer: &str) {
    let mut engine = small_engine();
    let (output, failure) = run(&Sample::load(&format!("{N} {text}")), &mut engine);
    assert_eq!((output.trim(), failure.map(|it| it.message.clone())), (answer, None), "{text}");
    assert!(engine.heap.checks.most_kept < MAX_MEMORY / 2, "{text}");
}

#[test]
fn a_variable_is_handed_on_in_no_space() {
    let either = "(define either (car (list (lambda (a b) (if a #t b)) either)))";
    assert_flat(&format!("{either} (foldr either #f (map negative? (range 0 n)))"), "NIL");
    assert_flat("(let go ((k n)) (if (= k 0) 'done (deep-seq (list k) (go (- k 1)))))", "DONE");
    assert_flat(
        "(define (after k result) (if (= k 0) result (after (- k 1) result)))
         (let go ((k n)) (if (= k 0) 'done (after 2 (go (- k 1)))))",
        "DONE",
    );
    assert_flat("(let go ((k n) (x (length '(1)))) (if (= k 0) (list x) (go (- k 1) x)))", "(1)");
}

#[test]
fn both_halves_of_a_split_stream() {
    let late = "(lambda (k) (< k (- n 3)))";
    for split in ["span", "partition"] {
        let text = format!(
            "(let ((both ({split} {late} (range 0 n))))
               (let ((a (car both)) (b (cdr both))) (list (length a) (length b))))"
        );
        assert_flat(&text, "(999997 3)");
    }
    assert_flat("(length (concat (list (range 0 n) (range 0 n))))", "2000000");
}

#[test]
fn a_definition_goes_when_nothing_mentions_it() {
    assert_flat("(define xs (range 0 n)) (+ 1 (length xs))", "1000001");
    assert_flat(
        "(define xs (range 0 n)) (define (size) (length xs)) (car xs) (list (size) 1)",
        "0\n(1000000 1)",
    );
    assert_flat("(define xs (range 0 n)) (define ys (map 1+ xs)) (last ys)", "1000000");
}

#[test]
fn a_definition_stays_while_something_mentions_it() {
    assert_agrees(
        "(define xs (map 1+ (range 0 50)))
         (define (later k) (if (= k 0) (sum xs) (later (- k 1))))
         (define pair (cons (length xs) (lambda (k) (later k))))
         (car pair) (length (reverse (range 0 500))) (+ (length (range 0 500)) ((cdr pair) 500))",
    );
}

#[test]
fn dead_atoms_are_freed() {
    for atom in [
        "(number->string k)",
        "(string->symbol (number->string k))",
        "(expt 7 (remainder k 99))",
        "(/ 1 k)",
        "(number->string (expt 10 (+ 200 (remainder k 2))))",
    ] {
        let text = format!("(length (filter (lambda (k) (atom {atom})) (range 1 (/ n 10))))");
        assert_flat(&text, "99999");
    }
}

#[test]
fn a_symbol_that_a_run_made_is_the_one_that_later_text_names() {
    assert_agrees(
        "(define made
           (map (lambda (k) (string->symbol (number->string (remainder k 3)))) (range 0 300)))
         (length (filter (lambda (name) (eq name (car made))) made))
         (map (lambda (name) (eq (string->symbol name) 'red)) '(\"red\" \"nil\"))
         (map (lambda (name) (null? (string->symbol name))) '(\"red\" \"nil\"))",
    );
}

#[test]
fn without_a_schedule_a_thunk_that_no_definition_holds_does_not_leak() {
    let sample =
        Sample::load(&format!("{N} (let ((xs (range 0 n))) (seq xs (list (length xs) (atom n))))"));
    let mut host = Watcher::patient();
    assert!(print(&sample, sample.actions[0], &mut small_engine(), &mut host).is_none());
    assert_eq!(host.output, "(1000000 T)\n");
}

#[test]
fn deep_stacks_and_long_chains_come_through_collections() {
    let sample = Sample::load(
        "(define (build k)
           (if (= k 0) '() (let ((rest (build (- k 1)))) (seq rest (cons (* k 0.5) rest)))))
         (foldr + 0 (build 500))
         (car (foldl append '(a) (map list (range 0 500))))
         (last (foldl (lambda (xs k) (cdr (cons k xs))) '(b) (range 0 500)))",
    );
    let (output, failure) = run(&sample, &mut stressed(128));
    assert_eq!((&*output, failure.is_none()), ("62625.0\nA\nB\n", true));
}

#[test]
fn wide_and_deep_terms_are_cut_into_pieces() {
    let names: Vec<String> = (0..150).map(|number| format!("x{number}")).collect();
    let (all, numbers) = (names.join(" "), "(length '(1 2)) ".repeat(names.len()));
    assert_agrees(&format!("((car (list (lambda ({all}) (+ {all})) 0)) {numbers})"));
    assert_agrees(&format!(
        "(define (f {all}) (list {all})) (map (f {numbers}) '()) (sum (f {numbers}))"
    ));
    let next =
        |pair: &[String]| format!("(define ({} k) (if (= k 0) k (+ 1 ({} k))))", pair[1], pair[0]);
    let chain: String = names.windows(2).map(next).collect();
    assert_agrees(&format!("(define (f x0) {chain} (x149 1)) (f 1+)"));
    let bound: String =
        names.iter().map(|name| format!("({name} (* k (length '(1 2))))")).collect();
    assert_agrees(&format!("(map (lambda (k) (let ({bound}) (* (+ {all}) (+ {all})))) '(1 0.5))"));
    let clauses: String =
        (0..300).map(|it| format!("((= k {it}) (go (+ k 1) (+ total {it})))")).collect();
    assert_agrees(&format!("(let go ((k 0) (total 0)) (cond {clauses} (else total)))"));
}
