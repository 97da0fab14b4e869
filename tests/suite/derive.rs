//! `derive` and `compare --systems` on the papers' own examples.

use serde_json::{Value, json};

use crate::support::{Scratch, hyperpure};

const RECURSION: &str = "lisp/papers/launchbury-recursion.lisp";
const LANG: &str = "lisp/papers/lang.lisp";
const ABOU_GHALY: &str = "lisp/papers/abou-ghaly.lisp";

/// The JSON of a derivation, whose exit code has to suit its outcome.
#[track_caller]
pub fn derived(system: &str, arguments: &[&str]) -> Value {
    let run = hyperpure(&[&["derive", "--system", system, "--format", "json"], arguments].concat());
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let code = match report["outcome"].as_str().unwrap() {
        "ok" => 0,
        "step-limit" | "memory-limit" => 3,
        _ => 1,
    };
    assert_eq!((run.code, report["system"].as_str()), (code, Some(system)), "{}", run.stderr);
    report
}

fn order(report: &Value) -> String {
    let rules = report["order"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap());
    rules.collect::<Vec<_>>().join(" ")
}

#[test]
fn launchbury_computes_v_once() {
    let report = derived("launchbury", &["lisp/papers/launchbury-sharing.lisp"]);
    assert_eq!((&report["answer"], &report["heap"]), (&json!("12"), &json!(["u ↦ 5", "v ↦ 6"])));
}

#[test]
fn launchbury_shares_a_let_only_outside_the_lambda() {
    for (place, additions) in [("inside", 6), ("outside", 5)] {
        let report = derived("launchbury", &[&format!("lisp/papers/launchbury-{place}.lisp")]);
        assert_eq!(report["answer"], "17");
        assert_eq!(report["rules"]["Primitive"], additions);
    }
}

#[test]
fn only_updates_tell_a_black_hole_from_a_loop() {
    for (term, outcome) in [
        ("black-hole", "black-hole"),
        ("loop", "step-limit"),
        ("(fix-by-unrolling id)", "step-limit"),
        ("(fix-by-cycle id)", "black-hole"),
    ] {
        assert_eq!(derived("launchbury", &[RECURSION, "-e", term])["outcome"], outcome);
        assert_eq!(derived("launchbury-name", &[RECURSION, "-e", term])["outcome"], "step-limit");
        let denotation = derived("denotation", &[RECURSION, "-e", term]);
        assert_eq!(denotation["outcome"], "step-limit");
        assert_eq!(denotation["approximations"], json!([{"resource": 0, "value": "⊥"}]));
    }
}

#[test]
fn launchbury_ties_the_list_of_ones() {
    let ones = "lisp/papers/launchbury-ones.lisp";
    assert_eq!(derived("launchbury", &[ones])["heap"], json!(["u ↦ NIL", "t ↦ Cons 1 t"]));
    for (system, tests) in [("launchbury", 1), ("launchbury-name", 4)] {
        let report = derived(system, &[ones, "--take", "4"]);
        assert_eq!(report["answer"], "(1 1 1 1 ...)");
        assert_eq!(report["rules"]["Case"], tests);
    }
}

#[test]
fn launchbury_without_updates_has_the_same_answers() {
    for (name, answer) in [("sharing", "12"), ("inside", "17"), ("outside", "17")] {
        let file = format!("lisp/papers/launchbury-{name}.lisp");
        assert_eq!(derived("launchbury-name", &[&file])["answer"], answer);
    }
}

#[test]
fn collection_keeps_what_an_active_name_reaches() {
    let report = derived("launchbury", &["--gc", "-e", "(letrec ((u 1) (v 2) (w 3)) (+ u v))"]);
    assert_eq!((&report["answer"], &report["heap"]), (&json!("3"), &json!(["v ↦ 2"])));
    let countdown = "(let go ((n 2000)) (if (= n 0) 'done (go (- n 1))))";
    let heap_size = |flags: &[&str]| {
        let arguments = [flags, &["--max-steps", "100000", "-e", countdown]].concat();
        derived("launchbury", &arguments)["heap_size"].as_u64().unwrap()
    };
    assert_eq!((heap_size(&[]), heap_size(&["--gc"])), (2001, 0));
}

#[test]
fn the_integers_grow() {
    let report = derived("denotation", &["-e", "(from 0)", "--take", "3"]);
    let values = report["approximations"].as_array().unwrap().iter().map(|line| &line["value"]);
    assert_eq!(Vec::from_iter(values), ["⊥", "(0 . ⊥)", "(0 1 . ⊥)", "(0 1 2 ...)"]);
    assert_eq!((&report["answer"], &report["rules"]), (&json!("(0 1 2 ...)"), &json!({})));
}

#[test]
fn a_part_that_is_bottom_leaves_the_others_their_meaning() {
    let report = derived("denotation", &["-e", "(list (label x x) (car 1) 3)"]);
    assert_eq!(report["answer"], "(⊥ ⊥ 3)");
}

#[test]
fn langs_example_takes_its_steps_in_order() {
    for (system, rules) in [
        (
            "krivine",
            "App Lam App Access App Lam Access Update Update Lam Access Access Update Update",
        ),
        ("need-e", "App Bw App App Bw FVarE FVarE Bw FVarE FVarE"),
        ("need-g", "App Bw App FVarG App Bw FVarG Bw FVarG FVarG"),
    ] {
        assert_eq!(order(&derived(system, &[LANG])), rules);
    }
}

#[test]
fn the_calculus_trims_substitutions_and_stops_at_a_free_variable() {
    let trimmed = derived("need-e", &["--gc", "-e", "((lambda (x y) y) (lambda z z))"]);
    assert_eq!(
        (order(&trimmed), &trimmed["value"]),
        ("App Bw Collect".into(), &json!("(λ0)[⊥·id]ᵃ"))
    );
    let open = derived("need-g", &["-e", "((lambda x free) (lambda y y))"]);
    assert_eq!(
        (order(&open), &open["outcome"]),
        ("App Bw RVar VarId".into(), &json!("unbound-variable"))
    );
}

#[test]
fn figure_3_gives_30_under_both_of_its_systems() {
    let [lmbr, pcf] = ["lmbr", "lazy-pcf"].map(|system| derived(system, &[ABOU_GHALY]));
    assert_eq!((&lmbr["answer"], &lmbr["heap"]), (&json!("30"), &json!([])));
    assert_eq!(pcf["answer"], "30");
    assert_eq!(pcf["heap"], json!(["nx → 10", "ny → * 2 6", "nx₁ → 2"]));
}

#[test]
fn mu_loops_only_if_its_body_needs_it() {
    for system in ["lmbr", "lazy-pcf"] {
        assert_eq!(derived(system, &[ABOU_GHALY, "-e", "first-case"])["outcome"], "step-limit");
        let report = derived(system, &[ABOU_GHALY, "-e", "(+ second-case second-case)"]);
        assert_eq!((&report["answer"], &report["rules"]["Rec"]), (&json!("14"), &json!(1)));
    }
    assert_eq!(derived("lmbr", &["-e", "(label x (+ x x))"])["rules"]["Rec"], 1);
}

#[test]
fn lmbr_takes_its_terms_however_they_are_spelled() {
    for program in [
        "((lambda (x y) (- y x)) 3 4)",
        "(((lambda x (lambda y (- y x))) 3) 4)",
        "(let* ((x 3) (x (+ x 1))) (- x 3))",
        "(define n 3) (define (less x) (- x n)) ((lambda n (less n)) 4)",
        "(1- 2)",
    ] {
        assert_eq!(derived("lmbr", &["-e", program])["answer"], "1", "{program}");
    }
    let report = derived("lmbr", &["-e", "((lambda x y) 1)"]);
    assert_eq!(
        (&report["outcome"], &report["rules"]["Error"]),
        (&json!("unbound-variable"), &json!(1))
    );
}

#[test]
fn json_has_a_count_for_each_of_the_systems_rules() {
    for (systems, rules) in [
        (
            "launchbury launchbury-name",
            "Lambda Application Variable Let Constructor Primitive Case",
        ),
        ("krivine", "App Lam Skip Access Update"),
        ("need-e need-g", "Bw App FVarE FVarG RVar VarId Collect"),
        ("lmbr", "Var1 Var2 Var3 Var4 Appl Rec Int Error Prim"),
        ("lazy-pcf", "L Var1 Var2 App Rec Int Prim"),
    ] {
        for system in systems.split(' ') {
            let report = derived(system, &[if system == "lmbr" { ABOU_GHALY } else { LANG }]);
            let counts = report["rules"].as_object().unwrap();
            assert_eq!(Vec::from_iter(counts.keys()), Vec::from_iter(rules.split(' ')));
            assert_eq!(report["steps"], counts.values().filter_map(Value::as_u64).sum::<u64>());
        }
    }
}

/// The counts were computed by a separate implementation of the cell machine.
#[test]
fn every_system_ends_the_counted_cases_as_the_cell_machine_does() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/steps.json")).unwrap();
    for case in cases.iter().filter(|case| case["lazy"]["outcome"] == "ok") {
        let take = case["take"].as_u64().unwrap_or(100).to_string();
        let program = case["program"].as_str().unwrap();
        let flags = ["compare", "--systems", "--format", "json", "--max-steps", "20000"];
        let report = hyperpure(&[&flags[..], &["--take", &take, "-e", program]].concat()).json();
        for row in report["systems"].as_array().unwrap() {
            let (system, title) = (row["system"].as_str().unwrap(), &case["title"]);
            let counts = &case[if system == "launchbury-name" { "name" } else { "lazy" }];
            if row["outcome"] == "refused" {
                assert!(!["cells", "launchbury", "denotation"].contains(&system), "{title}");
            } else if counts["outcome"] == "ok" {
                assert_eq!(row["answers"], counts["answers"], "{title} under {system}");
                if !["denotation", "lmbr"].contains(&system) {
                    assert_eq!(row["beta_steps"], counts["rules"]["G"], "{title} under {system}");
                }
            }
        }
    }
}

#[test]
fn a_form_outside_the_language_is_underlined_with_the_reason() {
    for (system, program, form, reason) in [
        ("launchbury", "(car input-lines)", "input-lines", "cannot read INPUT-LINES"),
        ("krivine", "((lambda x x) 7)", "7", "has no constants"),
        ("krivine", "(lambda x free)", "free", "FREE is free"),
        ("need-e", "(define (f x) (f x)) (lambda y f)", "f x))", "no recursive definition"),
        ("need-g", "(lambda x (label y y))", "(label y y)", "no recursive binding"),
        ("lazy-pcf", "(+ 1 (length 2))", "length", "which the prelude's LENGTH needs"),
        ("lazy-pcf", "(+ 1 (if 2 3 4))", "(if 2 3 4)", "no rule for IF"),
        ("lazy-pcf", "(define a b) (define b a) a", "a) a", "no mutual recursion"),
        ("lmbr", "((lambda x 1) (lambda y y))", "(lambda y y)", "no function as an operand"),
        ("lmbr", "(+ 1 ((lambda (x y) x) 2))", "((lambda (x y) x) 2)", "2 here, not 1"),
        ("lmbr", "(define (f x) (f x)) (f 1)", "f x))", "no recursive function"),
        ("lmbr", "((lambda x (x 1)) 2)", "x 1", "applies nothing but a LAMBDA"),
    ] {
        let place = format!("-e:1:{}\n", program.find(form).unwrap() + 1);
        let run = hyperpure(&["derive", "--system", system, "-e", program]);
        assert_eq!(run.fails(2, &[system, reason, &place, "^"]).stdout, "");
    }
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    for flags in ["--gc", "--take 3", "--normalise", "--cost"] {
        let arguments: Vec<&str> =
            ["derive", LANG, "--system", "krivine"].into_iter().chain(flags.split(' ')).collect();
        hyperpure(&arguments).fails(2, &[arguments[4], "has no meaning for krivine"]);
    }
    hyperpure(&["derive", LANG, "--format", "json", "--full"]).fails(2, &["JSON does not hold"]);
}

#[test]
fn a_failed_derivation_is_shown_up_to_where_it_fails() {
    let run =
        hyperpure(&["derive", "-e", "(+ 1 2) (+ 3 (car 'a))"]).fails(1, &["CAR needs a pair"]);
    let lines: Vec<&str> = run.stdout.lines().map(str::trim).collect();
    assert!(lines.contains(&"Answer: 3"));
    assert!(lines.windows(2).any(|pair| pair[0].ends_with("{} : 'A") && pair[1] == "│ failure"));
}

#[test]
fn definitions_are_shared_between_expressions_and_can_be_set() {
    let program = ["-e", "(define n (* 2 3)) n (+ n 1)", "--set", "n=(* 2 4)"];
    for (system, rule) in [("launchbury", "Primitive"), ("lmbr", "Prim"), ("lazy-pcf", "Prim")] {
        let report = derived(system, &program);
        assert_eq!((&report["answers"], &report["rules"][rule]), (&json!(["8", "9"]), &json!(2)));
    }
    assert_eq!(derived("launchbury", &[&program[..], &["--gc"]].concat())["answer"], "9");
}

#[test]
fn latex_keeps_the_programs_text_as_text() {
    let scratch = Scratch::new();
    let file = scratch.path("notes.tex");
    let program = r#"((lambda a_%$&^~é (error "}\\input{x} # 中")) 1)"#;
    hyperpure(&["derive", "-e", program, "-o", &file]).fails(1, &["user"]);
    let latex = std::fs::read_to_string(file).unwrap();
    let body = latex.split_once("\\begin{document}").unwrap().1;
    assert!(latex.is_ascii() && body.ends_with("\\end{document}\n"));
    assert!(!body.contains(['%', '&', '#', '^', '~']) && !body.contains("\\input"), "{body}");
    for line in body.lines().map(|line| line.replace("\\{", "").replace("\\}", "")) {
        assert_eq!(line.matches('{').count(), line.matches('}').count(), "{line}");
    }
}

#[test]
fn the_comparison_says_why_a_system_has_no_answer() {
    let arguments = ["compare", "--systems", "--max-steps", "500", "-e", "(label x (+ x 1))"];
    let text = hyperpure(&arguments).ok();
    assert!(text.contains("does not apply: it has no recursive binding"), "{text}");
    assert!(text.contains("cells, launchbury: this value is needed in order to compute itself."));
    let csv = hyperpure(&[&arguments[..], &["--format", "csv"]].concat()).ok();
    assert!(
        csv.contains("\nlmbr,unfinished,Appl,0,500,1,not finished at the limit of 500 steps\n")
    );
}
