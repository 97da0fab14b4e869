//! The step counts that the language promises. `cases/steps.json` was computed by a separate
//! implementation.

use serde_json::Value;

use crate::support::hyperpure;

#[test]
fn every_case_has_its_counts_under_every_strategy() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/steps.json")).unwrap();
    assert!(!cases.is_empty());
    for case in &cases {
        let (max_steps, take) = (case["max_steps"].to_string(), case["take"].to_string());
        let program = case["program"].as_str().unwrap();
        let mut arguments =
            vec!["compare", "--format", "json", "-e", program, "--max-steps", &max_steps];
        if !case["take"].is_null() {
            arguments.extend(["--take", &take]);
        }
        let report = hyperpure(&arguments).json();
        for (number, strategy) in ["lazy", "eager", "name"].into_iter().enumerate() {
            let run = &report["runs"][number];
            assert_eq!(run["strategy"], strategy);
            for (key, expected) in case[strategy].as_object().unwrap() {
                assert_eq!(&run[key], expected, "{key} of {} under {strategy}", case["title"]);
            }
        }
    }
}
