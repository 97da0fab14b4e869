//! Runs the LISP files that carry their own expected output, on every engine.
//!
//! Each `; => text` is a line of standard output. A line `; flags: ...` adds flags, `; input: ...`
//! a line of input, `; exit: N` gives the exit code and `; stderr: ...` a phrase of standard error.
//! Without the last, standard error has to be empty.

use crate::support::{ENGINES, files, with_input};

/// Flags that only the cell machine takes.
const COUNTING_FLAGS: &[&str] = &["--max-steps", "--stats", "--eager", "--strategy"];

/// Checks the program at `path`, whose text is `text`.
pub fn check(path: &str, text: &str) {
    let directive = |name| text.lines().filter_map(move |line| line.strip_prefix(name));
    let lines = |lines: Vec<&str>| lines.iter().map(|line| format!("{line}\n")).collect::<String>();
    let answers = text.lines().filter_map(|line| Some(line.split_once("; =>")?.1));
    let expected =
        lines(answers.map(|answer| answer.strip_prefix(' ').unwrap_or(answer)).collect());
    let flags: Vec<&str> = directive("; flags: ").flat_map(str::split_whitespace).collect();
    let code = directive("; exit: ").next().map_or(0, |code| code.parse().unwrap());
    let phrases: Vec<&str> = directive("; stderr: ").collect();
    assert!(!expected.is_empty() || !phrases.is_empty(), "{path} expects nothing");
    let counts_steps = flags.iter().any(|flag| COUNTING_FLAGS.contains(flag));
    for engine in ENGINES.iter().filter(|&&engine| engine == "cells" || !counts_steps) {
        let arguments = [&["run", path, "--engine", engine], &flags[..]].concat();
        let outcome = with_input(&arguments, lines(directive("; input: ").collect()));
        let context = format!("{path} on {engine}:\n{}", outcome.stderr);
        for (printed, expected) in outcome.stdout.lines().zip(expected.lines()) {
            assert_eq!(printed, expected, "{context}");
        }
        assert_eq!((&outcome.stdout, outcome.code), (&expected, code), "{context}");
        assert_eq!(outcome.stderr.is_empty(), phrases.is_empty(), "{context}");
        for phrase in &phrases {
            assert!(outcome.stderr.contains(phrase), "no {phrase:?} from {context}");
        }
    }
}

fn check_folder(folder: &str) {
    let mut programs = files(folder, "lisp");
    // These two are parts of other programs.
    programs.retain(|path| {
        !path.ends_with("lisp/prelude.lisp") && !path.iter().any(|part| part == "included")
    });
    assert!(!programs.is_empty());
    for path in programs {
        check(path.to_str().unwrap(), &std::fs::read_to_string(&path).unwrap());
    }
}

#[test]
fn example_programs() {
    check_folder("lisp");
}

#[test]
fn test_programs() {
    check_folder("tests/programs");
}

#[test]
fn flat_programs() {
    check_folder("tests/cases/flat");
}

#[test]
fn deep_programs() {
    check_folder("tests/cases/deep");
}
