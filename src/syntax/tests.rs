use fastrand::Rng;
use lexpr::Value;

use super::{Datum, Loader, Reader, Shape, Unit, unparse};
use crate::atom::Atom;
use crate::machine::{Rule, Strategy, Unobserved};
use crate::report::diagnostic::Diagnostic;
use crate::term::SourceId;
use crate::testing::{Sample, generated_program, seeds};

fn expanded(text: &str) -> String {
    let sample = Sample::load(text);
    unparse(&sample.program, &sample.actions).0
}

/// The error's place and message.
fn refusal(source: impl AsRef<[u8]>) -> String {
    let mut loader = Loader::default();
    let problem = Unit::text("f", source).and_then(|unit| loader.load(vec![unit])).unwrap_err();
    let diagnostic = Diagnostic::error(&problem, &loader.program);
    assert!(diagnostic.render(false).starts_with("error"));
    let place = diagnostic
        .place()
        .map_or(String::new(), |(_, place)| format!("{}:{} ", place.line, place.column));
    format!("{place}{} | {}", problem.message, problem.hint.unwrap_or_default())
}

#[test]
fn spellings_have_their_promised_expansions() {
    for (written, core) in [
        ("7", "(QUOTE 7)"),
        ("#f", "(QUOTE NIL)"),
        ("'(a b . c)", "(QUOTE (A B . C))"),
        ("(list a 1)", "(LIST A (QUOTE 1))"),
        ("(cons a (cons b '()))", "(CONS A (CONS B (QUOTE NIL)))"),
        ("(lambda (x y) x)", "(LAMBDA X (LAMBDA Y X))"),
        ("(lambda () e)", "(LAMBDA UNUSED E)"),
        ("(f a b)", "((F A) B)"),
        ("(f)", "(F (QUOTE NIL))"),
        ("(let ((x a) (y b)) e)", "(((LAMBDA X (LAMBDA Y E)) A) B)"),
        ("(let* ((x a) (y b)) e)", "((LAMBDA X ((LAMBDA Y E) B)) A)"),
        ("(let go ((x a)) e)", "((LABEL GO (LAMBDA X E)) A)"),
        ("(funarg e x a y b)", "(((LAMBDA Y (LAMBDA X E)) B) A)"),
        ("(and a b c)", "(IF A (IF B C (QUOTE NIL)) (QUOTE NIL))"),
        ("(or a b)", "(IF A (QUOTE T) B)"),
        ("(cond (p a) (else b))", "(IF P A B)"),
        ("(let () (define x a) x)", "(LETREC ((X A)) X)"),
        ("car", "(LAMBDA X (CAR X))"),
        ("(+ a)", "((LAMBDA X (LAMBDA Y (+ X Y))) A)"),
        ("(define (f x) x) (write-lines f)", "(DEFINE F (LAMBDA X X))\n(WRITE-LINES F)"),
        // What would capture is renamed, and nothing else is.
        ("(lambda (unused) (lambda () unused))", "(LAMBDA UNUSED (LAMBDA UNUSED_1 UNUSED))"),
        ("(lambda (negate list) (- list))", "(LAMBDA NEGATE_1 (LAMBDA LIST (NEGATE LIST)))"),
        ("(define append a) `(,@append)", "(DEFINE APPEND_1 A)\n((APPEND APPEND_1) (QUOTE NIL))"),
    ] {
        assert_eq!(expanded(written).trim_end(), core);
    }
}

#[test]
fn expanding_keeps_answers_and_steps() {
    let written = [
        include_str!("../../tests/programs/language/text.lisp"),
        include_str!("../../tests/programs/language/spellings.lisp"),
        include_str!("../../tests/programs/language/rebinding.lisp"),
        include_str!("../../tests/programs/language/quasiquote.lisp"),
        include_str!("../../tests/programs/language/match.lisp"),
        include_str!("../../lisp/interpreter.lisp"),
        "(define (f unquote) `(1 2 3 4 5 6 7 8 9 ,unquote 1 2 3 4 5 6 7 8 9 . ,unquote)) (f 0)",
        "(define (define x) x) (define 1)",
    ];
    for text in written.map(String::from).into_iter().chain(seeds(500).map(generated_program)) {
        let (original, core) = (Sample::load(&text), Sample::load(&expanded(&text)));
        for strategy in Strategy::ALL {
            let [before, after] = [&original, &core].map(|sample| {
                let run = sample.run(strategy, Some(20_000), Unobserved).0;
                (run.outcome(), run.output, Rule::ALL.map(|rule| run.counts.rule(rule)))
            });
            assert_eq!(before, after, "{text}");
        }
    }
}

#[test]
fn bad_programs_are_refused_at_the_right_place() {
    for (text, place, phrase) in [
        ("(define (f x)\n  (car x)\n\n(f 1)", "1:1", "( is never closed"),
        ("(a))", "1:4", "closes nothing"),
        ("\n (a]", "2:2", "( is closed by ]"),
        ("1 \"abc", "1:3", "string is never closed"),
        ("#| #| |#", "1:1", "comment is never closed"),
        ("(a ')", "1:4", "nothing follows"),
        ("'(. a)", "1:3", "dot"),
        ("'(a . b c)", "1:9", "dot"),
        ("'(a .)", "1:2", "dot"),
        ("(a . b)", "1:1", "dotted list is data"),
        ("\"\\q\"", "1:1", "unknown escape"),
        ("1/0", "1:1", "divides by zero"),
        ("1e999", "1:1", "too large for a double"),
        ("#\\a", "1:1", "no characters"),
        ("#(1)", "1:1", "no vectors"),
        ("#lang racket", "1:1", "#lang lazy"),
        ("{a}", "1:1", "braces"),
        ("ca\u{200B}r", "1:3", "U+200B"),
        ("‘(a ,b)", "1:1", "quote or a backquote"),
        ("(list 1, 2)", "1:8", "comma"),
        ("`,@a", "1:2", "among the elements"),
        ("(car a b)", "1:1", "CAR takes 1 operand, but here it has 2"),
        ("(if a b)", "1:1", "both branches"),
        ("(cons 1)", "1:1", "CONS takes 2 operands"),
        ("(quote)", "1:1", "(quote datum)"),
        ("(label x)", "1:1", "(label name expression)"),
        ("(funarg e x)", "1:1", "(funarg"),
        ("(lambda (car) 1)", "1:10", "reserved"),
        ("(define if 1)", "1:9", "reserved"),
        ("(lambda (x x) 1)", "1:12", "bound twice"),
        ("(lambda (x . y) 1)", "1:9", "fixed number"),
        ("(lambda (x) (display x) x)", "1:25", "write-lines"),
        ("(lambda (x) (set! x 1) x)", "1:24", "nothing can be changed"),
        ("(let (x 1) x)", "1:7", "(name value)"),
        ("(cond (else 1) (a 2))", "1:16", "after the ELSE"),
        ("(match 1 ((f x) x))", "1:11", "not a pattern"),
        ("(match 1 ((cons x x) x))", "1:19", "bound twice"),
        ("(match 1 ((list a ...) a))", "1:19", "cannot repeat"),
        ("(map let x)", "1:6", "not a value"),
        ("(+ 1 (define x 1))", "1:6", "top level"),
        ("(define x 1)\n(define X 2)", "2:1", "defined twice | the first definition is at f:1"),
        // A letter with a separate accent is one column, and a bare CR ends a line.
        ("'e\u{301} )", "1:4", "closes nothing"),
        ("1 ; c\r\t)", "2:2", "closes nothing"),
    ] {
        let refusal = refusal(text);
        assert!(
            refusal.starts_with(&format!("{place} ")) && refusal.contains(phrase),
            "{text}: {refusal}"
        );
    }
}

#[test]
fn what_cannot_be_decoded_safely_is_refused_with_the_cause() {
    assert!(refusal(b"'\xC3\xA9\n'\xE9").contains("line 2 has a byte that is not UTF-8"));
    assert!(refusal(b"\xFF\xFE\0\0a\0\0\0").contains("UTF-32"));
    assert!(refusal(b"\xFF\xFEa\0\0\xD8").contains("not valid UTF-16"));
    assert!(refusal(b"\x7FELF\x02\0\0").contains("not text"));
    assert!(refusal(vec![b' '; (64 << 20) + 1]).contains("larger than 64 MB"));
    assert!(refusal(b"a\0b\nc\n").contains("not text"));
    for mark in ["(", "'", "#;"] {
        assert!(refusal(mark.repeat(10_001)).contains("deeper than 10,000"));
    }
}

#[test]
fn habits_from_other_lisps_get_hints() {
    for (name, phrase) in [
        ("set!", "let"),
        ("defun", "(define (name"),
        ("display", "write-lines"),
        ("delay", "seq"),
        ("cons-stream", "write cons"),
        ("stream-map", "function for lists"),
        ("flter", "FILTER"),
    ] {
        let loaded =
            Loader::default().load(vec![Unit::text("f", format!("({name} 1)")).unwrap()]).unwrap();
        assert!(loaded.warnings[0].hint.as_ref().unwrap().contains(phrase), "{name}");
    }
}

#[test]
fn the_prelude_has_no_unbound_names() {
    assert!(
        !Loader::default()
            .program
            .terms
            .iter()
            .any(|term| matches!(term, crate::term::Term::Unbound(_)))
    );
}

/// Text in the syntax that our reader and lexpr's share.
fn shared_text(rng: &mut Rng, depth: u32) -> String {
    let items = |rng: &mut Rng| {
        (0..rng.usize(1..4)).map(|_| shared_text(rng, depth - 1)).collect::<Vec<_>>().join(" ")
    };
    match rng.u8(..if depth == 0 { 4 } else { 9 }) {
        0 => rng.i64(..).to_string(),
        1 => format!("{:?}", f64::from(rng.i16(..)) / 8.0),
        2 => ["A", "FOO-BAR?", "+", "<=", "...", "X1", "()", "#t", "#xFF"][rng.usize(..9)].into(),
        3 => Value::string(
            (0..4)
                .map(|_| rng.choice("a \"\\\n\t\u{7}é;(".chars().collect::<Vec<_>>()).unwrap())
                .collect::<String>(),
        )
        .to_string(),
        4 => format!("({} . {})", items(rng), shared_text(rng, depth - 1)),
        5 => format!("[{} ; comment )\n]", items(rng)),
        6 => format!("{}{}", ["'", "`", ",", ",@"][rng.usize(..4)], shared_text(rng, depth - 1)),
        _ => format!("({})", items(rng)),
    }
}

fn as_lexpr(datum: &Datum) -> Value {
    match (&datum.shape, datum.parts()) {
        (Shape::Mark(word), _) => Value::symbol(word.as_str().to_lowercase()),
        (Shape::Name(name), _) => Value::symbol(name.as_str()),
        (_, Ok((items, tail))) => {
            Value::append(items.iter().map(as_lexpr), tail.map_or(Value::Null, as_lexpr))
        }
        (_, Err(Atom::Integer(integer))) => integer.into(),
        (_, Err(Atom::Double(double))) => double.into(),
        (_, Err(Atom::String(text))) => Value::string(&*text),
        (_, Err(other)) => other.as_truth().unwrap().into(),
    }
}

#[test]
fn the_reader_agrees_with_lexpr_on_the_syntax_they_share() {
    for seed in seeds(2000) {
        let text = shared_text(&mut Rng::with_seed(seed), 4);
        let ours: Vec<Value> =
            Reader::read_all(SourceId::PRELUDE, &text).unwrap().iter().map(as_lexpr).collect();
        assert_eq!(ours, [lexpr::from_str(&text).unwrap()], "{text}");
    }
}
