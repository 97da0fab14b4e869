//! The Rust interface, and the programs in `examples/`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hyperpure::lexpr::{self, Value};
use hyperpure::{Engine, ErrorKind, FailureKind, Interpreter, Options, Rule};

use crate::support::{ENGINES, ROOT, outcome};

/// An interpreter on each engine.
fn interpreters(change: impl Fn(&mut Options)) -> impl Iterator<Item = Interpreter> {
    ENGINES.iter().map(move |&engine| {
        let mut options = Options::default();
        options.engine = if engine == "native" { Engine::Native } else { Engine::Cells };
        change(&mut options);
        Interpreter::new(options).unwrap()
    })
}

fn value(text: &str) -> Value {
    lexpr::from_str(text).unwrap()
}

#[test]
fn data_goes_in_and_comes_out() {
    for mut lisp in interpreters(|_| {}) {
        lisp.define("data", &value(r#"(a (1 -2.5 . "s") #t #f () 18446744073709551615 . b)"#))
            .unwrap();
        assert_eq!(
            lisp.evaluate("data").unwrap(),
            value(r#"(A (1 -2.5 . "s") #t () () 18446744073709551615 . B)"#)
        );
        lisp.define("long", &Value::list(0..10_000)).unwrap();
        assert_eq!(lisp.evaluate("(reverse long)").unwrap()[0], 9999);
        for expression in ["car", "1/2", "(expt 2 64)", "(label x (cons x 1))", "(cons 1 long)"] {
            assert_eq!(
                lisp.evaluate(expression).unwrap_err().kind(),
                ErrorKind::Conversion,
                "{expression}"
            );
        }
        assert_eq!(lisp.define("v", &value("#(1)")).unwrap_err().kind(), ErrorKind::Conversion);
        assert!(lisp.define("car", &Value::Null).unwrap_err().message().contains("reserved"));
    }
}

#[test]
fn elements_are_evaluated_only_when_asked_for() {
    for mut lisp in interpreters(|_| {}) {
        let mut elements = lisp.elements("(list '(1) (error \"reached\") 3)").unwrap();
        assert_eq!(elements.next().unwrap().unwrap(), value("(1)"));
        assert_eq!(
            elements.next().unwrap().unwrap_err().kind(),
            ErrorKind::Evaluation(FailureKind::User)
        );
        assert!(elements.next().is_none());
        assert_eq!(lisp.elements("(from 0)").unwrap().nth(100_000).unwrap().unwrap(), 100_000);
        assert!(lisp.counts().is_none_or(|counts| counts.peak_live_cells() < 1000));
        assert_eq!(lisp.elements("'(1 . 2)").unwrap().filter(Result::is_err).count(), 1);
    }
}

#[test]
fn errors_are_typed_and_placed_and_spoil_nothing() {
    for mut lisp in interpreters(|options| options.max_memory = 10 << 20) {
        let warnings =
            lisp.load("m.lisp", "(define x 1)\n(define bad (car x))\n(define y z)").unwrap();
        assert_eq!(warnings[0].message(), "Z is not defined");
        let error = lisp.evaluate("bad").unwrap_err();
        let place = error.location().unwrap();
        assert_eq!(
            (error.kind(), &*place.source, place.line, place.column),
            (ErrorKind::Evaluation(FailureKind::Type), "m.lisp", 2, 13)
        );
        assert_eq!(lisp.load("n.lisp", "(define x 2) (if)").unwrap_err().kind(), ErrorKind::Load);
        assert_eq!(lisp.evaluate("1 2").unwrap_err().kind(), ErrorKind::Load);
        assert_eq!(
            lisp.evaluate("(take 5000 (repeat (range 0 5000)))").unwrap_err().kind(),
            ErrorKind::Evaluation(FailureKind::MemoryLimit)
        );
        assert_eq!(lisp.evaluate("x").unwrap(), 1);
    }
}

#[test]
fn counts_are_those_of_the_last_call() {
    let mut lisp = Interpreter::new(Options::default()).unwrap();
    for _ in 0..2 {
        lisp.run("example", include_str!("../../lisp/example-4.lisp"), std::io::sink()).unwrap();
        let counts = lisp.counts().unwrap();
        assert_eq!((counts.steps(), counts.rule(Rule::Fd)), (21, 5));
    }
}

#[test]
fn files_and_input_have_to_be_allowed() {
    let (name, include) = (format!("{ROOT}/lisp/main.lisp"), "(include \"g.lisp\")");
    for mut lisp in interpreters(|_| {}) {
        assert!(lisp.load(&name, include).unwrap_err().message().contains("not allowed"));
        assert_eq!(
            lisp.evaluate("input-lines").unwrap_err().kind(),
            ErrorKind::Evaluation(FailureKind::Input)
        );
    }
    for lisp in interpreters(|options| {
        (options.allow_include, options.arguments) = (true, vec!["a".into()])
    }) {
        let mut lisp = lisp.with_input(&b"3"[..]);
        lisp.load(&name, include).unwrap();
        assert_eq!(
            lisp.evaluate("(cons (g 1 (car input-data)) arguments)").unwrap(),
            value("(9 \"a\")")
        );
    }
}

#[test]
fn another_thread_can_interrupt() {
    let flag = Arc::new(AtomicBool::new(false));
    for mut lisp in interpreters(|options| options.interrupt = Some(flag.clone())) {
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_millis(50));
                flag.store(true, Ordering::Relaxed);
            });
            assert_eq!(
                lisp.evaluate("(length (from 0))").unwrap_err().kind(),
                ErrorKind::Evaluation(FailureKind::Interrupted)
            );
        });
        flag.store(false, Ordering::Relaxed);
        assert_eq!(lisp.evaluate("(+ 1 2)").unwrap(), 3);
    }
}

#[test]
fn depth_needs_no_large_stack() {
    let program =
        format!("{}(foldr + 0 (range 0 100000)){}", "(+ 0 ".repeat(9000), ")".repeat(9000));
    let on_small_stack = std::thread::Builder::new().stack_size(256 << 10).spawn(move || {
        interpreters(|_| {})
            .for_each(|mut lisp| assert_eq!(lisp.evaluate(&program).unwrap(), 4_999_950_000_u64));
    });
    on_small_stack.unwrap().join().unwrap();
}

#[test]
fn the_native_engine_refuses_what_it_cannot_honour() {
    let mut options = Options::default();
    (options.engine, options.max_steps) = (Engine::Native, Some(1));
    assert_eq!(Interpreter::new(options).err().unwrap().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_examples_print_what_they_should() {
    let features: &[&str] = if cfg!(feature = "native") { &[] } else { &["--no-default-features"] };
    for (example, expected) in [
        ("primes", "547\n557\n563\n"),
        (
            "strategies",
            "Lazy: (49 49 49), operations: 1\nEager: (49 49 49), operations: 2\nName: (49 49 49), operations: 3\n",
        ),
        (
            "sandbox",
            "HELLO\ntoo slow\nline 1: this program is not allowed to read files\nline 2: CAR needs a pair, but got 2\n",
        ),
    ] {
        let mut cargo = assert_cmd::Command::new(env!("CARGO"));
        assert_eq!(
            outcome(cargo.args(["run", "--quiet", "--example", example]).args(features)).ok(),
            expected
        );
    }
}
