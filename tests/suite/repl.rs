//! The REPL, with piped input and on a pseudo-terminal.

use crate::support::{ENGINES, Outcome, Scratch, with_input};

/// The session's outcome on each engine.
fn sessions(entries: &str) -> impl Iterator<Item = Outcome> {
    ENGINES.iter().map(move |engine| {
        with_input(&["repl", "--engine", engine, "--max-memory", "50M"], entries)
    })
}

#[test]
fn an_entry_may_span_lines() {
    for outcome in sessions("(define (f x) ; )\n  #| ( |# (list x\n \")\"))\n(f 1) (f 2)\n") {
        assert_eq!(outcome.ok(), "(1 \")\")\n(2 \")\")\n");
    }
}

#[test]
fn redefining_a_name_renews_its_users() {
    let entries = "(define a (+ b 1))\n(define c (* a 2))\n(define b 1)\nc\n(define b 10)\nc\n\
                   (define (+ x y) 0)\nc\n(sum '(1 2))\n";
    for outcome in sessions(entries) {
        assert_eq!(outcome.fails(0, &["warning: B is not defined"]).stdout, "4\n22\n0\n3\n");
    }
}

#[test]
fn errors_and_limits_spoil_nothing() {
    let entries = "(define bad (+ 1 (car 2)))\n(define huge (+ 1 (foldr + 0 (from 0))))\n(define x 5)\n\
                   bad\nbad\nhuge\nhuge\n#<\n)\n(define x (if))\n:nonsense\n:load nowhere\ninput-lines\nx\n(car";
    for outcome in sessions(entries) {
        let outcome = outcome.fails(
            0,
            &["no command :nonsense", "cannot read nowhere", "error[input]", "never closed"],
        );
        assert_eq!(outcome.stdout, "5\n");
        assert_eq!(outcome.stderr.matches("CAR needs a pair").count(), 2, "{}", outcome.stderr);
        assert_eq!(outcome.stderr.matches("error[memory-limit]").count(), 2, "{}", outcome.stderr);
    }
}

#[test]
fn a_value_that_met_the_step_limit_goes_on_from_there() {
    let entries = format!("(define total (sum (range 0 100)))\n{}", "total\n".repeat(5));
    let outcome = with_input(&["repl", "--max-steps", "1000"], entries).fails(0, &["step-limit"]);
    assert_eq!(outcome.stdout, "4950\n");
}

#[test]
fn infinite_answers_are_cut_short_at_any_nesting() {
    for outcome in sessions(
        "(from 0)\n(map from (from 0))\n(label x (cons x x))\n(list (repeat 1) 2)\n:take 2\n(write-lines (from 0))\n",
    ) {
        let printed = outcome.ok();
        let lines: Vec<&str> = printed.lines().collect();
        assert!(
            lines[..3].iter().all(|line| line.ends_with(" ...)") && line.len() < 3000),
            "{printed}"
        );
        assert!(lines[3].ends_with(" 1 1 ...) 2)"));
        assert_eq!(lines[4..], ["0", "1", "..."]);
    }
}

#[test]
fn show_forces_nothing() {
    let entries =
        "(define xs (from 0))\n:show xs\n(list-ref xs 2)\n(define y 1)\n:show xs\n:show xs\n";
    assert_eq!(with_input(&["repl"], entries).ok(), "_\n2\n(0 1 2 . _)\n(0 1 2 . _)\n");
}

#[test]
fn commands_report_on_the_session() {
    let entries = ":help\n:doc take\n:doc +\n:doc primeswrt\n(+ 1 2)\n:stats\n:compare (car\n (from 0))\n:trace (* 6 7)\n\
                   :strategy eager\n(car (cons 1 (error \"forced\")))\n:quit\n'unreached";
    let printed = with_input(&["repl", "lisp/primes.lisp"], entries)
        .fails(0, &["loaded 3 definitions", "forced"])
        .stdout;
    for phrase in [
        ":reload",
        "(take n xs)\n  The first n",
        "(+ a b)",
        "without the multiples",
        "apply a primitive",
        "Eager had not finished",
        "42",
    ] {
        assert!(printed.contains(phrase), "no {phrase} in {printed}");
    }
    assert!(printed.ends_with("\neager\n"));
}

#[cfg(unix)]
mod terminal {
    use rexpect::session::{PtySession, spawn_command};

    use super::*;
    use crate::support::BINARY;

    fn start(scratch: &Scratch, arguments: &[&str]) -> PtySession {
        let mut command = std::process::Command::new(BINARY);
        command
            .args(arguments)
            .env("HOME", scratch.path(""))
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        let mut session = spawn_command(command, Some(120_000)).unwrap();
        prompt(&mut session);
        session
    }

    /// Waits until the line editor is reading, which it shows by turning on bracketed paste.
    fn prompt(session: &mut PtySession) -> String {
        let before = session.exp_string("\x1b[?2004h").unwrap();
        session.exp_string("> ").unwrap();
        before
    }

    fn keys(session: &mut PtySession, keys: &str) {
        session.send(keys).unwrap();
        session.flush().unwrap();
    }

    #[track_caller]
    fn enter(session: &mut PtySession, typed: &str, expected: &str) {
        keys(session, &format!("{typed}\r"));
        let printed = prompt(session);
        assert!(printed.contains(expected), "no {expected:?} in {printed:?}");
    }

    #[test]
    fn editing_completion_and_history() {
        let scratch = Scratch::new();
        let mut session = start(&scratch, &[]);
        enter(&mut session, "(define (quadruple x) ; )\r(* 4 x))", "");
        enter(&mut session, "(quadr\t 1112\x7f1)", "4444\r\n");
        enter(&mut session, "\x1b[A", "4444\r\n");
        enter(&mut session, "(* 3 1111)", "3333\r\n");
        keys(&mut session, "(unfinished\x03");
        prompt(&mut session);
        keys(&mut session, "\x04");
        session.exp_eof().unwrap();
        enter(&mut start(&scratch, &[]), "\x1b[A", "3333\r\n");
    }

    #[test]
    fn pasted_lines_are_all_taken() {
        let scratch = Scratch::new();
        let mut session = start(&scratch, &[]);
        enter(
            &mut session,
            "\x1b[200~(define a\n (* 2 1111))\na\n:show a\n(* 2 a)\x1b[201~",
            "2222\r\n2222\r\n4444\r\n",
        );
        keys(&mut session, "(define b (* 3 1111))\r(define c b)\r(+ a c)\r");
        session.exp_string("5555\r\n").unwrap();
    }

    #[test]
    fn ctrl_c_loses_nothing() {
        for engine in ENGINES {
            let scratch = Scratch::new();
            let mut session = start(&scratch, &["repl", "--engine", engine]);
            enter(
                &mut session,
                "(define kept (* 3 1111)) (define slow (+ 1 (length (from 0))))",
                "",
            );
            for _ in 0..2 {
                keys(&mut session, "(list kept slow)\r");
                session.exp_string("(3333 ").unwrap();
                // The progress line shows that the evaluation is under way.
                session
                    .exp_string(if *engine == "cells" { "live cell" } else { "]\x1b[?7h" })
                    .unwrap();
                keys(&mut session, "\x03");
                assert!(prompt(&mut session).contains("interrupted"));
            }
            enter(&mut session, "(+ kept kept)", "6666\r\n");
        }
    }

    #[test]
    fn reload_follows_the_file() {
        let scratch = Scratch::new();
        let file = scratch.file("p.lisp", "(define a 1111) (define gone 1)");
        let mut session = start(&scratch, &["repl", &file]);
        enter(&mut session, "(define b (* 2 a)) b", "2222\r\n");
        scratch.file("p.lisp", "(define a");
        enter(&mut session, ":reload", "never closed");
        enter(&mut session, "b", "2222\r\n");
        scratch.file("p.lisp", "(define a 2222)");
        enter(&mut session, ":reload", "loaded 1 definition");
        enter(&mut session, "b", "4444\r\n");
        enter(&mut session, "gone", "GONE is not defined");
    }
}
