//! `trace`, in each of its formats. The page's behaviour is tested in a browser, from `tests/page`.

use serde_json::Value;

use crate::support::{Outcome, Scratch, files, hyperpure, with_input};

const ENDLESS: &str = "(define (count n) (seq n (count (+ n 1)))) (count 0)";

fn trace(arguments: &[&str]) -> Outcome {
    hyperpure(&[&["trace"], arguments].concat())
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn rules(text: &str) -> Vec<String> {
    objects(text).iter().filter_map(|line| Some(line["rule"].as_str()?.into())).collect()
}

/// Checks that the phrases come in this order, however they are broken into lines and underlined.
#[track_caller]
fn reads(text: &str, phrases: &[&str]) {
    let words: Vec<&str> = text.split_whitespace().filter(|word| !word.starts_with('^')).collect();
    let mut rest = &words.join(" ")[..];
    for phrase in phrases {
        rest = rest
            .split_once(phrase)
            .unwrap_or_else(|| panic!("no {phrase:?} in its place in:\n{text}"))
            .1;
    }
}

#[test]
fn example_4_takes_its_21_steps_in_the_papers_order() {
    let order = "Fc G Fd Fd Fc L Fa G Fd Fc Fa G Fd C Fd Fb Fa Fb P Fa C";
    assert_eq!(rules(&trace(&["lisp/example-4.lisp", "--format", "json"]).ok()).join(" "), order);
    let cells = trace(&["lisp/example-4.lisp", "--view", "cells"]).ok();
    let applied: Vec<&str> =
        cells.split("Apply ").skip(1).filter_map(|rest| rest.split(' ').next()).collect();
    assert_eq!(applied.join(" "), order);
    reads(
        &cells,
        &[
            "3 Apply Fd to α α: (CAR δ) δ: (FUNARG (CDR (INTS 0)) INTS γ)",
            "6 Stack ε, ζ, Apply L to γ",
            "10 Return to δ to note CDR, Stack δ again, Apply Fc to ι",
            "15 Return to α to note CAR, Stack α again, Stack ν, Apply Fd to μ μ: (PLUS π ρ)",
            "21 Return to α, Apply C to α α: 1 ⇒ 1",
        ],
    );
}

#[test]
fn json_has_a_line_for_each_step_that_the_language_counts() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/steps.json")).unwrap();
    for (case, strategy) in
        cases.iter().flat_map(|case| ["lazy", "eager", "name"].map(|name| (case, name)))
    {
        let Some(steps) = case[strategy]["steps"].as_u64().filter(|&steps| steps < 1_000) else {
            continue;
        };
        let take = case["take"].as_u64().unwrap_or(1_000).to_string();
        let program = case["program"].as_str().unwrap();
        let text =
            trace(&["-e", program, "--format", "json", "--strategy", strategy, "--take", &take])
                .ok();
        let (lines, rules) = (objects(&text), rules(&text));
        assert!(lines.iter().filter_map(|line| line["step"].as_u64()).eq(1..=steps));
        for (rule, count) in case[strategy]["rules"].as_object().unwrap() {
            assert_eq!(
                rules.iter().filter(|used| *used == rule).count(),
                *count,
                "{rule} in {program}"
            );
        }
        let output: String = lines.iter().filter_map(|line| line["output"].as_str()).collect();
        assert_eq!(Value::from_iter(output.lines()), case[strategy]["answers"]);
        assert_eq!(lines.last().unwrap()["outcome"], "ok");
    }
}

#[test]
fn example_1_reads_as_in_the_paper() {
    reads(
        &trace(&["lisp/integers.lisp"]).ok(),
        &[
            "0 start (car (cdr (integers 0)))",
            " 5 G call integers (car (cdr (cons 0 (integers (+ 0 1)))))",
            " 6 (C) take the cdr (car (integers (+ 0 1)))",
            " 9 G call integers (car (cons i (integers (+ i 1)))) where i = (+ 0 1)",
            " 11 (C) take the car (+ 0 1) 16 P compute + 1 ⇒ 1 18 steps",
        ],
    );
}

#[test]
fn example_2_shares_its_operands_and_never_calls_huge() {
    let text = trace(&["lisp/leaves.lisp"]).ok();
    reads(
        &text,
        &[
            "call eqleaves (eqlist (flatten (list 'A (huge n))) (flatten (list 'B (huge n))))",
            "call eqlist (cond ((null x) (null y))",
            "where x = (flatten (list 'A (huge n))) y = (flatten (list 'B (huge n)))",
            "x = (cons (car x₃) (append (cdr x₃) y₂))",
            "(eq 'A 'B)",
            "⇒ NIL 107 steps",
        ],
    );
    assert!(!text.contains("call huge"));
}

#[test]
fn each_strategy_shows_its_own_way_with_an_operand() {
    let under =
        |strategy| trace(&["lisp/g.lisp", "-e", "(g 1 (+ 3 4))", "--strategy", strategy]).ok();
    reads(&under("lazy"), &["(* y y) where y = (+ 3 4)", "compute + (* 7 7)"]);
    reads(&under("eager"), &["compute + (g 1 7)", "call g"]);
    reads(&under("name"), &["(* (+ 3 4) (+ 3 4))", "compute + (* 7 (+ 3 4))", "compute + (* 7 7)"]);
    let unused = trace(&["-e", "(define (second a b) b) (second '(x) (+ 1 2))", "--eager"]).ok();
    reads(&unused, &["compute + (second '(X) 3)"]);
}

#[test]
fn cycles_and_like_named_variables_are_told_apart() {
    reads(
        &trace(&["-e", "(label l (cons 1 (cons 2 l)))", "--take", "3"]).ok(),
        &["l where l = (cons 1 (cons 2 l))", "⇒ (1 2 1 ...)"],
    );
    let nested = "((lambda (x) ((lambda (y) (lambda (x) (+ x y))) x)) (+ 1 2))";
    reads(&trace(&["-e", nested]).ok(), &["(lambda (x) (+ x x₂)) where x₂ = (+ 1 2)"]);
    let shadowed = "(define (append a) a) (append `(,@'(1) 2))";
    reads(&trace(&["-e", shadowed]).ok(), &["(append (prelude:append '(1) '(2)))"]);
}

#[test]
fn the_prelude_can_be_stepped_over() {
    let program = "(define (square x) (* x x)) (sum (map square '(1 2)))";
    let text = trace(&["-e", program, "--skip-prelude"]).ok();
    reads(&text, &["inside sum", "call square", "compute *", "call square", "⇒ 5"]);
    assert!(!text.contains("null?") && trace(&["-e", program]).ok().contains("null?"));
    let cells = trace(&["-e", program, "--skip-prelude", "--view", "cells"]).ok();
    reads(&cells, &["steps inside the prelude", "Apply P", "⇒ 5"]);
}

#[test]
fn the_preludes_loops_read_as_its_functions() {
    reads(
        &trace(&["-e", "(cadr (map abs (range 1 3)))"]).ok(),
        &["call range", "(map abs (cdr", "(range (+ 1 1) 3)", "⇒ 2"],
    );
    reads(&trace(&["-e", "(foldl + 0 '(1 2))"]).ok(), &["(foldl + (+ 0 (car xs)) (cdr xs))"]);
}

#[test]
fn from_jumps_far_in_little_memory() {
    let far = ["-e", ENDLESS, "--from", "20,000,001", "--max-memory", "1M"];
    reads(
        &trace(&[&far[..], &["--to", "20000020"]].concat()).ok(),
        &["20000000 start", "call count", "stopped after 20,000,020 steps"],
    );
    let unended = trace(&[&far[..], &["--format", "json"]].concat()).fails(3, &["step-limit"]);
    assert_eq!(rules(&unended.stdout).len(), 1_000);
    reads(
        &trace(&["-e", "(+ 1 2)", "--from", "50"]).ok(),
        &["the run ended after 4 steps, before --from"],
    );
}

#[test]
fn a_failure_follows_the_steps_that_led_to_it() {
    let failed = trace(&["-e", "1 (+ (* 2 3) (car 'a))"]).fails(1, &["CAR needs a pair"]);
    reads(&failed.stdout, &["⇒ 1", "compute * (+ 6 (car 'A))"]);
    assert!(failed.stdout.ends_with(" ^^^^^^^^\n"));
    let looped = trace(&["-e", "(label x x)", "--format", "json"]).fails(1, &["black-hole"]);
    assert_eq!(objects(&looped.stdout).last().unwrap()["outcome"], "black-hole");
    reads(&trace(&["-e", "(label x x)"]).stdout, &["x where x = x"]);
    trace(&["-e", "(label l (cons 1 l))"]).fails(3, &["circular"]);
}

#[test]
fn input_is_read_when_it_is_needed() {
    let text = with_input(
        &["trace", "-e", "(write-lines (map string-upcase input-lines))", "--skip-prelude"],
        "a\nb\n",
    )
    .ok();
    reads(&text, &["⇒ A", "⇒ B"]);
    let text = with_input(&["trace", "-e", "(car input-lines)"], "a\nb\n").ok();
    reads(&text, &["read input", "(cons \"a\" #<unread input>)", "⇒ \"a\""]);
}

#[test]
fn huge_and_deep_terms_are_cut_down_around_the_work() {
    let scratch = Scratch::new();
    let long = scratch.file("long.lisp", format!("(car (cdr '({})))", "7 ".repeat(200_000)));
    let nested =
        scratch.file("nested.lisp", format!("{}0{}", "(+ 1 ".repeat(9_000), ")".repeat(9_000)));
    let deep = "(foldr + 0 (range 0 50000))";
    for view in ["terms", "cells"] {
        for arguments in [
            &[&long, "--to", "50"][..],
            &[&nested, "--from", "18000", "--to", "18010"],
            &["-e", deep, "--from", "1500000", "--to", "1500030"],
        ] {
            let text = trace(&[arguments, &["--view", view]].concat()).ok();
            assert!(text.len() < 60_000, "{} bytes for {arguments:?}", text.len());
        }
    }
    reads(
        &trace(&[&nested, "--from", "18000", "--to", "18010"]).ok(),
        &["…", "deep inside:", "compute +"],
    );
}

#[test]
fn every_example_program_can_be_traced() {
    for (number, file) in
        files("lisp", "lisp").iter().filter(|file| !file.ends_with("prelude.lisp")).enumerate()
    {
        let other = [&["--eager"][..], &["--strategy", "name"], &["--skip-prelude"]][number % 3];
        for flags in [&[], other] {
            let arguments =
                [&["trace", file.to_str().unwrap(), "--to", "2000"], flags, &["--", "a"]].concat();
            let Outcome { code, stdout, stderr } = with_input(&arguments, "1\n");
            assert!(
                stdout.contains(" start ") && (code == 0 || stderr.starts_with("error[")),
                "{arguments:?}: {stderr}"
            );
        }
    }
}

#[test]
fn flags_that_would_be_ignored_are_refused() {
    for (flags, phrase) in [
        (&["--view", "cells", "--format", "json"][..], "--view"),
        (&["--skip-prelude", "--format", "json"], "--skip-prelude"),
        (&["--from", "2", "--format", "dot"], "--to"),
        (&["--from", "9", "--to", "3"], "comes after"),
        (&["--from", "0"], "counted from 1"),
    ] {
        trace(&[&["-e", "1"], flags].concat()).fails(2, &[phrase]);
    }
}

#[test]
fn dot_has_the_cells_at_one_step_and_keeps_text_as_text() {
    let graph = trace(&["lisp/integers.lisp", "--to", "6", "--format", "dot"]).ok();
    reads(
        &graph,
        &[
            "after step 6",
            "\"α: (car β)\", peripheries=2",
            "c0 -> c1",
            "\"γ: (cons ζ η)\", style=\"rounded,filled\"",
            "style=dashed",
        ],
    );
    let graph = trace(&["-e", r#""\"]; </script> &lt; \\N""#, "--format", "dot"]).ok();
    reads(&graph, &[r#"[label="α: \"\\\"]; </script> &amp;lt; \\\\N\"","#]);
}

#[test]
fn a_page_of_10_000_steps_is_under_3_mb() {
    let scratch = Scratch::new();
    let page = scratch.path("page.html");
    for program in [&["lisp/queens.lisp"][..], &["-e", "(foldl + 0 (from 0))"]] {
        trace(&[program, &["--max-steps", "10000", "-o", &page]].concat())
            .fails(3, &["step-limit"]);
        let bytes = std::fs::metadata(&page).unwrap().len();
        assert!((100_000..3_000_000).contains(&bytes), "{bytes} bytes for {program:?}");
    }
}

#[test]
fn a_programs_text_is_never_markup_in_a_page() {
    let program = r#""</script><b>{{script}}""#;
    for command in ["trace", "compare"] {
        let page = hyperpure(&[command, "-e", program, "--format", "html"]).ok();
        assert_eq!(page.matches("</script>").count(), 2);
        assert!(page.contains("&lt;b&gt;{{script}}") && !page.contains("<b>"));
    }
}
