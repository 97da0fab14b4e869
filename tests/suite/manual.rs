//! Runs the examples in the README and the manual.
//!
//! A `lisp` block is a program, checked as in `programs`. In a `console` block, each `$ command`
//! has to print the lines that follow it, where a line `⋮` stands for any lines.

use std::path::Path;

use crate::programs;
use crate::support::{BINARY, ROOT, Scratch, files};

/// Each fenced block in this language, with the page that it is on.
fn blocks(language: &str) -> Vec<(String, String)> {
    let mut blocks = Vec::new();
    for page in files("docs", "md").into_iter().chain([Path::new(ROOT).join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for rest in text.split(&format!("\n```{language}\n")).skip(1) {
            blocks.push((page.display().to_string(), rest.split_once("\n```").unwrap().0.into()));
        }
    }
    assert!(!blocks.is_empty());
    blocks
}

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match expected.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "⋮" => {
            (0..=printed.len()).any(|skip| fits(rest, &printed[skip..]))
        }
        Some((line, rest)) => {
            printed.first().map(|first| first.trim_end()) == Some(line.trim_end())
                && fits(rest, &printed[1..])
        }
    }
}

#[test]
fn lisp_blocks_give_their_answers() {
    let scratch = Scratch::new();
    for (page, program) in blocks("lisp") {
        println!("{page}:\n{program}");
        programs::check(&scratch.file("example.lisp", &program), &program);
    }
}

#[cfg(unix)]
#[test]
fn console_blocks_print_what_they_show() {
    let scratch = Scratch::new();
    for file in files("lisp", "lisp") {
        scratch.file(
            file.strip_prefix(ROOT).unwrap().to_str().unwrap(),
            std::fs::read(&file).unwrap(),
        );
    }
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for (page, block) in blocks("console") {
        for example in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            if command.contains("--engine native") && !cfg!(native) {
                continue;
            }
            let mut shell = assert_cmd::Command::new("sh");
            shell
                .args(["-c", &format!("({command}) 2>&1")])
                .env("PATH", &path)
                .env_remove("COLUMNS");
            let printed =
                String::from_utf8(shell.current_dir(scratch.path("")).output().unwrap().stdout)
                    .unwrap();
            let lines = |text| str::trim_end(text).lines().collect::<Vec<_>>();
            assert!(
                fits(&lines(expected), &lines(&printed)),
                "in {page}, {command} printed:\n{printed}"
            );
        }
    }
}

#[test]
fn links_lead_to_files() {
    for page in files("docs", "md").into_iter().chain([Path::new(ROOT).join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let found = link.contains("://") || page.parent().unwrap().join(link).exists();
            assert!(found, "{} links to {link}", page.display());
        }
    }
}
