//! Every fast path and short cut against `Primitive::apply`, at the edges of each kind of number.

use super::{Watcher, engine};
use crate::atom::{Operand, Primitive};
use crate::engine::Engine;
use crate::machine::{Machine, Strategy};
use crate::term::Action;
use crate::testing::Sample;

const EDGES: &str = r#"0 1 -1 2 -2 7 -7 1024 2147483647 -2147483648 4294967296 9007199254740993
    4611686018427387903 4611686018427387904 -4611686018427387904 -4611686018427387905
    9223372036854775807 -9223372036854775808 18446744073709551615 -18446744073709551616
    340282366920938463463374607431768211455 -340282366920938463463374607431768211456
    0.0 -0.0 0.5 2.5 -7.0 9007199254740992.0 1e308 +inf.0 +nan.0 2/3 "a" "b" b (x)"#;

const BINARY: [&str; 16] = [
    "+",
    "-",
    "*",
    "/",
    "quotient",
    "remainder",
    "modulo",
    "=",
    "<",
    ">",
    "<=",
    ">=",
    "eq",
    "eqv?",
    "string<?",
    "string=?",
];

/// Applies each function to each pair of edges, which it cannot know when compiled.
fn assert_agree_at_edges(bodies: &[String]) {
    let functions: String = bodies.iter().map(|body| format!("(lambda (a b) {body})\n")).collect();
    let calls = (0..bodies.len()).map(|function| format!("(row {function})\n"));
    let text = format!(
        "(define edges '({EDGES}))
         (define functions (list {functions}))
         (define (row k)
           (concat-map (lambda (a) (map (list-ref functions k a) edges)) edges))
         {}",
        calls.collect::<String>()
    );
    assert_each_element_agrees(&text, bodies);
}

/// Forces each element of each answer apart, so that one failure does not hide the rest.
fn assert_each_element_agrees(text: &str, bodies: &[String]) {
    let sample = Sample::load(text);
    let elements = |engine: &mut dyn Engine, action: Action| {
        let (program, host) = (&sample.program, &mut Watcher::patient());
        engine.push(program, action.term).unwrap();
        let mut shown = Vec::new();
        while let Operand::Pair = engine.force(program, host).unwrap() {
            let element = engine.force(program, host).map_err(|failure| failure.message.clone());
            if let Ok(Operand::Pair) = element {
                engine.discard();
                engine.discard();
            }
            shown.push(format!("{element:?}"));
        }
        shown
    };
    let (mut native, mut cells) = (engine(), Machine::new(Strategy::Lazy, sample.job(None).limits));
    let edges: Vec<&str> = EDGES.split_whitespace().collect();
    for (&action, body) in sample.actions.iter().zip(bodies) {
        let (ours, theirs) = (elements(&mut native, action), elements(&mut cells, action));
        assert_eq!(ours.len(), edges.len() * edges.len());
        for (case, (ours, theirs)) in ours.iter().zip(&theirs).enumerate() {
            let (a, b) = (edges[case / edges.len()], edges[case % edges.len()]);
            assert_eq!(ours, theirs, "{body} with a = {a} and b = {b}");
        }
    }
}

#[test]
fn operations_on_two_variables() {
    assert_agree_at_edges(&BINARY.map(|operator| format!("({operator} a b)")));
}

#[test]
fn operations_with_a_constant() {
    let constants = "0 1 -1 2 -7 1024 1000 -2147483648 4611686018427387903 9007199254740993 0.5";
    let bodies = BINARY[..9].iter().flat_map(|operator| {
        constants.split(' ').map(move |constant| {
            format!(
                "(if (eqv? b 0) ({operator} {constant} a)
                     (and (eqv? b 1) ({operator} a {constant})))"
            )
        })
    });
    assert_agree_at_edges(&bodies.collect::<Vec<_>>());
}

#[test]
fn formulas_done_at_once_or_ahead_of_need() {
    let formulas = [
        "(- (* a a) (+ b b))",
        "(< (+ a 1) (* b 2))",
        "(/ (exact->inexact a) b)",
        "(+ (sqrt a) (- b))",
        "(* 0.5 (modulo a b))",
    ];
    let speculated = formulas.map(|it| format!("(seq a (seq b (last (list 0 {it}))))"));
    assert_agree_at_edges(&[formulas.map(String::from), speculated].concat());
}

#[test]
fn primitives_of_one_operand() {
    let unary = Primitive::ALL.iter().filter(|primitive| primitive.arity() == 1);
    let bodies = unary.map(|primitive| format!("(and (eqv? b 0) ({} a))", primitive.name()));
    assert_agree_at_edges(&bodies.collect::<Vec<_>>());
}

#[test]
fn strings_short_and_long() {
    let long = |length: usize| format!("(string-join (take {length} (repeat \"x\")) \"\")");
    let mut bodies = vec!["(string-append a b)".to_string()];
    for text in ["\"abcdefg\"", "\"aéb€c\"", "\"\"", &long(199), &long(200), &long(201)] {
        bodies.extend([
            format!("(substring {text} a b)"),
            format!("(string-length (string-append a {text}))"),
            format!("(and (eqv? b 0) (list->string (string->list (string-append {text} a))))"),
            format!("(eq (string-append {text} a) (string-append {text} b))"),
        ]);
    }
    assert_agree_at_edges(&bodies);
}
