//! Space, by the machine's own count of live cells.

use std::io::Read;

use super::Watching;
use crate::engine::Extent;
use crate::machine::{Attention, Machine, Observer, Strategy, Unobserved};
use crate::report::growth::Census;
use crate::report::job::Job;
use crate::testing::{Sample, TestHost};

fn peak<O: Observer>(text: &str, extent: Extent, input: impl Read + 'static, observer: O) -> u64 {
    let sample = Sample::load(text);
    let job = Job { extent, ..sample.job(None) };
    let mut machine = Machine::observed(Strategy::Lazy, job.limits, observer);
    job.print(&mut machine, &mut TestHost::new(input))
        .unwrap_or_else(|failure| panic!("{failure:?} in {text}"));
    let peak = machine.counts().peak_live_cells();
    assert!(peak > 0, "no collection ran in {text}");
    peak
}

fn peak_at(text: &str, n: u64, observer: impl Observer) -> u64 {
    let text = text.replace("(define n 1000000)", "");
    peak(&format!("(define n {n}) {text}"), Extent::default(), std::io::empty(), observer)
}

/// Eval alone keeps a handful of cells. Fused steps may also leave the copies that were waiting on
/// the native stack, which are not merged until after the collection.
#[track_caller]
fn assert_flat(text: &str) {
    let (stepwise, fused) =
        (peak_at(text, 50_000, Watching(Attention::Work)), peak_at(text, 500_000, Unobserved));
    assert!(stepwise < 100 && fused < 50_000, "{stepwise} and {fused} live cells in {text}");
}

fn cases(folder: &str) -> Vec<String> {
    let entries =
        std::fs::read_dir(format!("{}/tests/cases/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let texts: Vec<String> =
        entries.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    assert!(!texts.is_empty());
    texts
}

#[test]
fn flat_programs_keep_few_cells() {
    cases("flat").iter().for_each(|text| assert_flat(text));
}

#[test]
fn deep_programs_grow_linearly() {
    for text in cases("deep") {
        // A census collects often enough to come near the true peak.
        let [small, large] = [10_000, 40_000].map(|n| peak_at(&text, n, Census::default()));
        assert!(
            small > 10_000 && (3 * small..5 * small).contains(&large),
            "{small} and then {large} in {text}"
        );
    }
}

#[test]
fn the_preludes_pipelines_keep_few_cells() {
    let producers = [
        "(range 0 n)",
        "(take n (from 0))",
        "(take n (iterate-strict 1+ 0))",
        "(take n (cycle '(1 2 3)))",
        "(take n (repeat 1))",
        "(map 1+ (range 0 n))",
        "(filter even? (range 0 (* 2 n)))",
        "(take-while (> n) (from 0))",
        "(zip-with + (range 0 n) (from 0))",
        "(concat-map list (range 0 n))",
        "(append (range 0 n) '(1))",
        "(drop n (range 0 (* 2 n)))",
    ];
    let consumers =
        ["(sum xs)", "(length xs)", "(last xs)", "(list-ref xs (- n 1))", "(all? number? xs)"];
    for (number, producer) in producers.iter().enumerate() {
        // Every producer meets `length`, which forces no element, and two more consumers.
        for consumer in ["(length xs)", consumers[number % 5], consumers[(number + 2) % 5]] {
            assert_flat(&format!("(define xs {producer}) {consumer}"));
        }
    }
    for text in [
        "(define (f k) (if (= k 0) 0 (flip (lambda (a b) (f a)) 0 (- k 1)))) (f n)",
        "(member? -1 (range 0 n))",
        "(foldr (lambda (x rest) (or (< x 0) rest)) #f (range 0 n))",
        "(concat (map (const '()) (range 0 n)))",
        "(car (drop-while (> n) (from 0)))",
        "(equal? (range 0 n) (range 0 n))",
        "(deep-seq (range 0 n) 'done)",
        "(length (unfold (lambda (k) (if (= k n) '() (cons k (+ k 1)))) 0))",
    ] {
        assert_flat(text);
    }
}

#[test]
fn the_printer_lets_go() {
    for text in [
        "(from 0)",
        "(define xs (from 0)) xs",
        "(write-lines (from 0))",
        "(list (range 0 200000) 1)",
    ] {
        let extent = Extent { take: Some(200_000), ..Extent::default() };
        assert!(peak(text, extent, std::io::empty(), Unobserved) < 100, "{text}");
    }
}

#[test]
fn input_that_has_been_read_is_dropped() {
    for text in ["(write-lines (filter (string=? \"b\") input-lines))", "(length input-data)"] {
        let input = std::io::Cursor::new("a\nb\n(c)\n".repeat(50_000));
        assert!(peak(text, Extent::default(), input, Unobserved) < 100, "{text}");
    }
}

#[test]
fn a_definition_stays_for_a_later_expression() {
    assert!(peak_at("(define xs (range 0 n)) (length xs) (car xs)", 100_000, Unobserved) > 100_000);
}

/// The manual describes this chain and its cure.
#[test]
fn a_variable_that_is_only_handed_on_keeps_a_chain() {
    assert!(
        peak_at("(define (f k x) (if (= k 0) x (f (- k 1) x))) (f n 1)", 200_000, Unobserved)
            > 50_000
    );
    assert_flat("(define (f k x) (if (= k 0) x (seq x (f (- k 1) x)))) (f n 1)");
    assert_flat("(define (f k x) (let go ((k k)) (if (= k 0) x (go (- k 1))))) (f n 1)");
}
