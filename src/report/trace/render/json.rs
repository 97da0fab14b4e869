//! `--format json`: one object a line. A line has the key `rule` if and only if it is a step.

use serde_json::{Map, Value, json};

use crate::machine::{Address, Strategy};
use crate::report::comparison::rules_json;
use crate::report::text::excerpt;
use crate::report::trace::{Content, Ending, Move, Renderer, Role, Scene};
use crate::term::{Program, TermId};

const WIDEST_EXPRESSION: usize = 200;
/// Output is held for the next step's line, but no more than this.
const MOST_OUTPUT_BYTES: usize = 1 << 12;

pub struct JsonLines {
    strategy: Strategy,
    output: String,
}

impl JsonLines {
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, output: String::new() }
    }

    fn write_output(&mut self, text: &mut String) {
        if !self.output.is_empty() {
            *text += &format!("{}\n", json!({ "output": std::mem::take(&mut self.output) }));
        }
    }

    fn write(&mut self, object: Value, text: &mut String) {
        self.write_output(text);
        *text += &format!("{object}\n");
    }
}

fn cells(scene: Scene, cells: impl Iterator<Item = Address>) -> Value {
    let entry = |cell| (scene.label(cell), Content::of(scene, cell).text.flat().into());
    Value::Object(cells.map(entry).collect::<Map<_, _>>())
}

fn place(program: &Program, site: TermId) -> Value {
    let span = program.span(site);
    let source = program.source(span.source);
    let place = source.place(span.start);
    json!({ "file": source.name, "line": place.line, "column": place.column })
}

impl Renderer for JsonLines {
    fn begin(&mut self, scene: Scene, expression: TermId, text: &mut String) {
        let program = scene.view.program;
        let object = json!({
            "expression": excerpt(program.text(program.span(expression)), WIDEST_EXPRESSION),
            "at": place(program, expression),
            "cells": cells(scene, scene.notes.answer.iter().copied()),
        });
        self.write(object, text);
    }

    fn after(&mut self, scene: Scene, taken: &Move, text: &mut String) {
        if taken.role == Role::Selection {
            return;
        }
        let program = scene.view.program;
        let object = json!({
            "step": taken.number,
            "rule": taken.rule.name(),
            "title": taken.title,
            "cell": scene.label(taken.cell),
            "source": taken.source.map(|source| scene.label(source)),
            "cells": cells(scene, [taken.cell].into_iter().chain(taken.made.iter().copied())),
            "depth": scene.notes.stack.len(),
            "definition": taken.within.map(|definition| program[definition].name.as_str()),
            "at": taken.site.map(|site| place(program, site)),
        });
        self.write(object, text);
    }

    fn printed(&mut self, output: &str, is_shown: bool, text: &mut String) {
        if is_shown {
            self.output += output;
        }
        if self.output.len() > MOST_OUTPUT_BYTES {
            self.write_output(text);
        }
    }

    fn finish(&mut self, scene: Scene, ending: Ending, text: &mut String) {
        let mut object = json!({
            "strategy": self.strategy.name(),
            "outcome": ending.name(),
            "steps": scene.steps(),
            "rules": rules_json(scene.view.counts()),
        });
        if let Ending::Failed(failure) = ending {
            object["message"] = failure.message.as_str().into();
        }
        self.write(object, text);
    }
}
