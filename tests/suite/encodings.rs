//! Programs and input as people save them.

use crate::support::{Scratch, hyperpure, with_input};

/// The text in every encoding and line ending that we take.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|ending| text.replace('\n', ending)) {
        for text in [format!("\u{FEFF}{text}"), text.clone()] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        files.push(encoding_rs::WINDOWS_1252.encode(&text).0.into());
    }
    files
}

#[test]
fn a_program_gives_the_same_answer_however_it_is_saved() {
    let scratch = Scratch::new();
    for bytes in saved("; née\n(define café\u{A0}\"a\né€\")\x0C\n(list CAFÉ ’x (– 1))\n")
    {
        assert_eq!(
            hyperpure(&["run", &scratch.file("p.lisp", &bytes)]).ok(),
            "(\"a\\né€\" X -1)\n",
            "{bytes:?}"
        );
    }
    assert_eq!(hyperpure(&["run", "-e", "(define cafe\u{301} 1) café"]).ok(), "1\n");
}

#[test]
fn input_gives_the_same_lines_however_it_is_saved() {
    for bytes in saved("a é\n\n€\n").into_iter().chain(saved("a é\n\n€")) {
        assert_eq!(with_input(&["run", "-e", "input-lines"], bytes).ok(), "(\"a é\" \"\" \"€\")\n");
    }
    for (input, lines) in [
        ("", "NIL\n"),
        ("\n", "(\"\")\n"),
        ("\r", "(\"\")\n"),
        ("a", "(\"a\")\n"),
        ("a\0b\nc\n", "(\"a\\x00;b\" \"c\")\n"),
        ("\u{FEFF}", "NIL\n"),
    ] {
        assert_eq!(with_input(&["run", "-e", "input-lines"], input).ok(), lines);
    }
}

#[test]
fn input_that_cannot_be_decoded_fails_at_its_line() {
    let outcome =
        with_input(&["run", "-e", "(write-lines input-lines)"], &b"good\n\xC3\xA9\xE9\n"[..]);
    assert_eq!(outcome.fails(1, &["error[input]", "line 2"]).stdout, "good\n");
    let long_line = "x".repeat(1 << 20);
    with_input(&["run", "-e", "input-lines", "--max-memory", "1M"], long_line)
        .fails(3, &["line 1"]);
}
