//! The stepper page: one file that needs nothing else.
//!
//! `frames` records a run and `waste` compares two. The records go into the page as deflated JSON in
//! base 64, which keeps it small and leaves a program's text no way to be read as markup. The
//! script draws them and knows no rules; `script/records.js` describes them from its side.

mod frames;
mod waste;

use base64::Engine;
use serde_json::{Value, json};

use super::comparison::Comparison;
use super::text::markup_escaped;
use crate::machine::Rule;
use crate::term::{Program, SourceId, Span};
pub use frames::Frames;
pub use waste::Tally;

const STYLE: [&str; 3] = [
    include_str!("style/page.css"),
    include_str!("style/panels.css"),
    include_str!("style/graph.css"),
];
/// Each module comes after those that it imports.
const SCRIPT: [&str; 9] = [
    include_str!("script/dom.js"),
    include_str!("script/records.js"),
    include_str!("script/timeline.js"),
    include_str!("script/layout.js"),
    include_str!("script/graph.js"),
    include_str!("script/source.js"),
    include_str!("script/panels.js"),
    include_str!("script/stepper.js"),
    include_str!("script/main.js"),
];
const COMPRESSION_LEVEL: u8 = 6;

/// The page for one run.
pub fn stepper(program: &Program, run: &Frames) -> String {
    document(program, "", &[run], Value::Null)
}

/// The page for a comparison: its table, the work that only eager did, and a stepper for each run.
pub fn comparison(
    program: &Program,
    comparison: &Comparison,
    runs: &[Frames],
    [lazy, eager]: &[Tally; 2],
) -> String {
    let verdict = comparison
        .verdict()
        .iter()
        .map(|line| format!("<p>{}</p>", markup_escaped(line)))
        .collect::<String>();
    let summary = include_str!("summary.html");
    let summary = filled(summary, &[("table", &comparison.table().html()), ("verdict", &verdict)]);
    let waste = json!({ "spans": waste::spans(program, lazy, eager), "lazyFinished": comparison.0[0].failure.is_none() });
    document(program, &summary, &runs.iter().collect::<Vec<_>>(), waste)
}

fn span_json(span: Span) -> Value {
    json!([span.source.0, span.start, span.end])
}

fn document(program: &Program, summary: &str, runs: &[&Frames], waste: Value) -> String {
    let sources =
        program.sources.iter().map(|source| json!({ "name": source.name, "text": source.text }));
    let rules = Rule::ALL.map(|rule| json!({ "name": rule.name(), "summary": rule.summary() }));
    let runs: Vec<String> = runs.iter().map(|run| run.json()).collect();
    let records = format!(
        r#"{{"sources":{},"rules":{},"waste":{waste},"runs":[{}]}}"#,
        Value::from_iter(sources),
        Value::from_iter(rules),
        runs.join(",")
    );
    let deflated =
        miniz_oxide::deflate::compress_to_vec_zlib(records.as_bytes(), COMPRESSION_LEVEL);
    // The modules share one script element, where they have no need to import one another.
    let script = SCRIPT
        .iter()
        .flat_map(|module| module.split_inclusive('\n'))
        .filter(|line| !line.starts_with("import "));
    filled(
        include_str!("page.html"),
        &[
            ("title", &markup_escaped(&title(program))),
            ("style", &STYLE.concat()),
            ("summary", summary),
            ("records", &base64::engine::general_purpose::STANDARD.encode(deflated)),
            ("script", &script.collect::<String>()),
        ],
    )
}

/// The program's file, or else its text.
fn title(program: &Program) -> String {
    const WIDEST: usize = 70;
    let first = program.source(SourceId(SourceId::PRELUDE.0 + 1));
    super::text::excerpt(if first.name == "-e" { &first.text } else { &first.name }, WIDEST)
}

/// Fills each `{{name}}` of the template in one pass, so that no filling is itself searched.
fn filled(template: &str, fillings: &[(&str, &str)]) -> String {
    let filling = |name: &str| {
        fillings.iter().find(|filling| filling.0 == name).map_or("", |filling| filling.1)
    };
    let pieces = template.split("{{").flat_map(|piece| match piece.split_once("}}") {
        Some((name, rest)) => [filling(name), rest],
        None => [piece, ""],
    });
    pieces.collect()
}
