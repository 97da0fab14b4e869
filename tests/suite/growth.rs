//! `profile` and `compare --sweep`.

use serde_json::Value;

use crate::support::hyperpure;

fn account<'a>(profile: &'a Value, name: &str) -> &'a Value {
    profile["definitions"]
        .as_array()
        .unwrap()
        .iter()
        .find(|account| account["name"] == name)
        .unwrap()
}

#[test]
fn a_profiles_totals_are_those_of_compare() {
    let handed_on = ["tests/cases/flat/handed-on.lisp", "--set", "n=500"];
    for program in
        [&["lisp/leaves.lisp"][..], &["lisp/interpreter.lisp"], &["lisp/primes.lisp"], &handed_on]
    {
        for max_steps in ["20000", "20517", "100000"] {
            let flags = [program, &["--format", "json", "--max-steps", max_steps]].concat();
            for run in
                hyperpure(&[&["compare"], &flags[..]].concat()).json()["runs"].as_array().unwrap()
            {
                let arguments =
                    [&["profile", "--strategy", run["strategy"].as_str().unwrap()], &flags[..]]
                        .concat();
                let profile: Value = serde_json::from_str(&hyperpure(&arguments).stdout).unwrap();
                let sum = |key| {
                    profile["definitions"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|account| account[key].as_u64().unwrap())
                        .sum::<u64>()
                };
                assert_eq!(
                    (&profile["outcome"], sum("steps").into()),
                    (&run["outcome"], run["steps"].clone()),
                    "{arguments:?}"
                );
                if run["outcome"] == "ok" {
                    assert_eq!(run["cells"], sum("cells"), "{arguments:?}");
                }
            }
        }
    }
}

#[test]
fn a_profile_counts_calls_and_what_was_never_forced() {
    let profile = |strategy| {
        hyperpure(&["profile", "lisp/g.lisp", "--format", "json", "--strategy", strategy]).json()
    };
    let lazy = profile("lazy");
    assert_eq!(
        (&account(&lazy, "G")["calls"], &account(&lazy, "G")["steps"]),
        (&2.into(), &17.into())
    );
    for (strategy, never_forced) in [("lazy", 1), ("eager", 0), ("name", 1)] {
        assert_eq!(account(&profile(strategy), "(top level)")["never_forced"], never_forced);
    }
}

#[test]
fn a_leak_has_a_name() {
    let arguments = ["profile", "lisp/leak.lisp", "--set", "n=5000", "--format"];
    let profile = hyperpure(&[&arguments[..], &["json"]].concat()).json();
    assert!(account(&profile, "FOLDL")["peak_live_cells"].as_u64().unwrap() > 10_000);
    assert!(account(&profile, "FOLDL-STRICT")["peak_live_cells"].as_u64().unwrap() < 20);
    assert!(hyperpure(&[&arguments[..], &["svg"]].concat()).ok().contains("\nFOLDL\n"));
}

#[test]
fn names_stay_text_in_a_plot() {
    let program =
        "(define </svg><b>& 3) (define (</text> n) (range 0 n)) (length (</text> </svg><b>&))";
    for arguments in [&["profile"][..], &["compare", "--sweep", "</svg><b>&=1..3"]] {
        let svg = hyperpure(&[arguments, &["-e", program, "--format", "svg"]].concat()).ok();
        assert!(svg.contains("&lt;/svg&gt;&lt;b&gt;&amp;") && !svg.to_lowercase().contains("<b>"));
    }
}

#[test]
fn the_leaf_comparator_is_flat_beside_an_exponential() {
    let sweep =
        hyperpure(&["compare", "lisp/leaves.lisp", "--sweep", "n=2..4,7", "--format", "json"])
            .json();
    let series = |run: usize, key: &str| -> Vec<u64> {
        sweep["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| point["runs"][run][key].as_u64().unwrap())
            .collect()
    };
    assert_eq!(series(0, "steps"), [107; 4]);
    assert!(series(1, "steps").windows(2).all(|pair| pair[1] > 2 * pair[0]));
    assert!(series(0, "peak_live_cells").windows(2).all(|pair| pair[0] == pair[1]));
    assert!(series(1, "peak_live_cells")[3] > 256);
}

#[test]
fn a_sweep_marks_unfinished_runs() {
    let sweep = |format| {
        hyperpure(&[
            "compare",
            "lisp/leaves.lisp",
            "--sweep",
            "n=9",
            "--max-steps",
            "1000",
            "--format",
            format,
        ])
        .ok()
    };
    assert!(sweep("text").contains("1,000+"));
    assert!(sweep("csv").contains("\n9,eager,step-limit,1000,"));
    assert!(sweep("svg").contains("did not finish"));
}

#[test]
fn a_bad_sweep_is_refused() {
    for (sweep, phrase) in [
        ("n", "n=1..20"),
        ("n=5..1", "empty"),
        ("n=1,000", "1000"),
        ("n=1..5000", "at most"),
        ("m=1", "no definition of M"),
    ] {
        hyperpure(&["compare", "lisp/leaves.lisp", "--sweep", sweep]).fails(2, &[phrase]);
    }
    hyperpure(&["compare", "lisp/leaves.lisp", "--format", "svg"]).fails(2, &["--sweep"]);
}
