//! `run`, `compare`, `check` and `expand`, their flags and their messages.

use serde_json::json;

use crate::support::{Scratch, hyperpure, with_input};

#[test]
fn a_program_comes_from_a_file_from_text_or_from_standard_input() {
    assert_eq!(hyperpure(&["run", "-e", "-5"]).ok(), "-5\n");
    assert_eq!(with_input(&["run", "-"], "(+ 1 2)").ok(), "3\n");
    assert_eq!(with_input(&[], "(+ 1 2)").ok(), "3\n");
    assert_eq!(hyperpure(&["run", "lisp/g.lisp", "-e", "(g 1 3)"]).ok(), "9\n");
    assert_eq!(hyperpure(&["run", "-e", "(from 0)", "--take", "0"]).ok(), "(...)\n");
    assert_eq!(hyperpure(&["run", "-e", ""]).ok(), "");
}

#[test]
fn in_the_short_form_all_after_the_file_is_the_scripts() {
    let scratch = Scratch::new();
    let script = scratch.file("echo.lisp", "#!/usr/bin/env hyperpure\narguments");
    assert_eq!(
        hyperpure(&[&script, "--take", "1", "-h", "--", "x"]).ok(),
        "(\"--take\" \"1\" \"-h\" \"--\" \"x\")\n"
    );
    assert_eq!(hyperpure(&[&script, "--", "x"]).ok(), "(\"--\" \"x\")\n");
    assert_eq!(hyperpure(&["--take", "1", &script, "a", "b"]).ok(), "(\"a\" ...)\n");
}

#[test]
fn a_flag_that_a_script_will_never_read_gets_a_warning() {
    hyperpure(&["lisp/g.lisp", "--take", "1"])
        .fails(0, &["warning: --take is passed to the program"]);
    assert_eq!(hyperpure(&["lisp/grep.lisp", "--take"]).stderr, "");
}

#[test]
fn set_replaces_a_definition() {
    let program = "(define n 1) (define same=? 2) (list n same=?)";
    assert_eq!(
        hyperpure(&["run", "-e", program, "--set", "n=(= 1 same=?)", "--set", "same=?=1"]).ok(),
        "(T 1)\n"
    );
    hyperpure(&["run", "lisp/g.lisp", "--set", "y=1"]).fails(2, &["no definition of Y"]);
    hyperpure(&["run", "-e", program, "--set", "n=1 2"]).fails(2, &["one expression"]);
    hyperpure(&["run", "-e", program, "--set", "n=(1"]).fails(2, &["--set n:1:1", "never closed"]);
}

#[test]
fn bad_usage_exits_with_2() {
    hyperpure(&["run"]).fails(2, &["FILE"]);
    hyperpure(&["run", "nowhere.lisp"]).fails(2, &["cannot read nowhere.lisp"]);
    hyperpure(&["run", "lisp/grep.lisp", "fish"]).fails(2, &["arguments follow --"]);
    hyperpure(&["run", "lisp"]).fails(2, &["cannot read lisp"]);
    hyperpure(&["compar", "lisp/g.lisp"]).fails(2, &["did you mean compare?"]);
    hyperpure(&["run", "-e", "1", "--max-memory", "lots"]).fails(2, &["500M"]);
    hyperpure(&["run", "-e", "1", "--max-steps", "1,5"]).fails(2, &["whole number"]);
    hyperpure(&["compare", "-e", "(define x 1)"]).fails(2, &["no expression"]);
    hyperpure(&["compare", "-e", "1", "-o", "table.png"]).fails(2, &["cannot write .png"]);
    for flags in [&["--stats"][..], &["--max-steps", "9"], &["--eager"]] {
        hyperpure(&[&["run", "-e", "1", "--engine", "native"], flags].concat())
            .fails(2, &["needs the cell machine"]);
    }
}

#[test]
fn output_never_overwrites_the_program() {
    let scratch = Scratch::new();
    let program = scratch.file("p.lisp", "(list 1)");
    hyperpure(&["expand", &program, "-o", &program]).fails(2, &["overwrite"]);
    assert_eq!(std::fs::read_to_string(&program).unwrap(), "(list 1)");
}

#[test]
fn stats_go_to_standard_error() {
    let outcome =
        hyperpure(&["run", "lisp/example-4.lisp", "--stats"]).fails(0, &["look up a variable"]);
    assert!(outcome.stderr.lines().any(|line| line.split_whitespace().eq(["steps", "21"])));
    assert_eq!(outcome.stdout, "1\n");
}

#[test]
fn an_error_shows_the_form_the_value_and_the_chain_of_demands() {
    let program =
        "(define (second xs) (car (cdr xs)))\n(define ns (list 1 (* 2 'two)))\n(+ 1 (second ns))";
    let expected = "\
error[type]: * needs a number, but got TWO
 --> -e:2:20
  |
2 | (define ns (list 1 (* 2 'two)))
  |                    ^^^^^^^^^^
  |
  = demanded by: (car (cdr xs)) in SECOND, at -e:1:21
  = demanded by: (+ 1 (second ns)) at -e:3:1
";
    assert_eq!(hyperpure(&["run", "-e", program]).fails(1, &[]).stderr, expected);
}

#[test]
fn an_error_in_the_prelude_underlines_the_users_own_text() {
    hyperpure(&["run", "-e", "1\n(+ 1 (length 5))"])
        .fails(1, &["CDR needs a pair", "-e:2:6", "the prelude's LENGTH"]);
}

#[test]
fn rounding_is_suggested_only_where_an_integer_would_do() {
    let outcome = hyperpure(&["run", "-e", "(string-length 1.5)"]).fails(1, &["needs a string"]);
    assert!(!outcome.stderr.contains("round"), "{}", outcome.stderr);
}

#[test]
fn carets_land_under_the_form_in_any_line() {
    let long = format!("'({}) (car 5)", "x ".repeat(5000));
    for (line, column) in [("'é '日本 (car 5)", 8), ("'e\u{301}\t(car 5)", 4), (&long, 10_005)] {
        let stderr =
            hyperpure(&["run", "-e", line]).fails(1, &[&format!("-e:1:{column}\n")]).stderr;
        let width_before = |text| {
            let line = stderr.lines().find(|line| line.contains(text)).unwrap();
            unicode_width::UnicodeWidthStr::width(line.split(text).next().unwrap())
        };
        assert_eq!(width_before("(car 5)"), width_before("^^^^^^^"), "{stderr}");
        assert!(stderr.len() < 500);
    }
}

#[test]
fn check_reports_every_file_and_fails_on_a_warning() {
    let scratch = Scratch::new();
    let (warned, broken) = (scratch.file("a.lisp", "(define x y)"), scratch.file("b.lisp", "("));
    assert_eq!(hyperpure(&["check", "lisp/primes.lisp", "lisp/grep.lisp"]).ok(), "");
    hyperpure(&["check", &warned]).fails(2, &["warning: Y is not defined"]);
    hyperpure(&["check", &broken, &warned]).fails(2, &["a.lisp:1:11", "b.lisp:1:1"]);
}

#[test]
fn two_included_files_may_not_define_one_name() {
    let scratch = Scratch::new();
    scratch.file("a.lisp", "(define x 1)");
    scratch.file("b.lisp", "(define x 2)");
    let main = scratch.file("main.lisp", "(include \"a.lisp\") (include \"b.lisp\") x");
    hyperpure(&["run", &main]).fails(2, &["X is defined twice", "a.lisp:1", "b.lisp:1"]);
}

#[test]
fn compare_closes_with_a_plain_sentence() {
    let closing = |program| hyperpure(&["compare", "--max-steps", "1000", "-e", program]).ok();
    assert!(
        closing("(car (from 0))").contains("Eager had not finished at the limit of 1,000 steps.\n")
    );
    assert!(
        closing("(cdr (cons (car 1) 2))")
            .contains("Eager failed after 4 steps: CAR needs a pair, but got 1.\n")
    );
    assert!(closing("(const 1 (+ 2 3))").contains("Lazy took 1.6 times fewer steps than eager.\n"));
    assert!(closing("(const 1 2)").contains("Lazy took 1 step fewer than eager.\n"));
    assert!(closing("(range 0 30)").lines().take(16).all(|line| line.chars().count() <= 90));
    assert!(closing("(repeat 1)").contains("Lazy was still printing a circular answer"));
}

#[test]
fn compare_takes_its_format_from_the_extension_and_keeps_text_as_text() {
    let scratch = Scratch::new();
    let written = |name: &str, program| {
        hyperpure(&["compare", "-e", program, "-o", &scratch.path(name)]).ok();
        std::fs::read_to_string(scratch.path(name)).unwrap()
    };
    assert!(written("t.md", "\"a|<b>\"").contains(r#"| "a\|\<b\>" |"#));
    assert!(written("t.csv", "'=cmd").contains("answer,,'=CMD,'=CMD,'=CMD\nsteps,,1,1,1\n"));
    assert!(written("t.csv", "-1").contains("answer,,-1,-1,-1\n"));
    assert!(
        written("t.json", "1")
            .starts_with(r#"{"runs":[{"strategy":"lazy","outcome":"ok","answers":["1"]"#)
    );
}

#[test]
fn compare_gives_each_strategy_the_same_input() {
    let report = with_input(
        &["compare", "--format", "json", "-e", "(sum input-data) arguments", "--", "a"],
        "1 2\n3",
    )
    .json();
    for run in 0..3 {
        assert_eq!(report["runs"][run]["answers"], json!(["6", "(\"a\")"]));
    }
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(hyperpure(&["completions", shell]).ok().contains("max-steps"));
    }
}
