//! `-o FILE.dot`: the cells where the trace ends, for Graphviz.

use std::collections::HashMap;

use crate::machine::Address;
use crate::report::text::{clipped, grouped};
use crate::report::trace::content::State;
use crate::report::trace::{Content, Ending, Renderer, Scene};

const MOST_CELLS: usize = 500;
/// So many of the innermost waiting cells are drawn, however far they are from the answer.
const FRAMES_DRAWN: usize = 30;
const WIDEST_CELL: usize = 48;

/// The graph at the last step of the window, or at the end of the run if that comes first.
#[derive(Default)]
pub struct Dot {
    graph: Option<String>,
}

/// Graphviz gives a meaning to backslashes and to HTML entities, even between quotes.
fn quoted(text: &str) -> String {
    let text = clipped(text, 2 * WIDEST_CELL).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('&', "&amp;"))
}

fn graph(scene: Scene, ending: Ending) -> String {
    let notes = scene.notes;
    let caption = format!(
        "after step {}: dashed is suspended, double is in progress, filled is evaluated",
        grouped(scene.steps())
    );
    let mut text = format!(
        "digraph cells {{\n  graph [label={}, fontname=\"sans-serif\", fontsize=11, labelloc=t, ordering=out];\n  \
         node [shape=box, fontname=\"monospace\", fontsize=12];\n  edge [fontname=\"monospace\", fontsize=10];\n",
        quoted(&caption)
    );
    let current = notes.current.filter(|_| !matches!(ending, Ending::Answered));
    let work = notes.stack.iter().rev().take(FRAMES_DRAWN).rev().chain(&current);
    let (mut cells, mut numbers) = (Vec::new(), HashMap::<Address, usize>::new());
    let mut number = |cell, cells: &mut Vec<Address>| {
        *numbers.entry(cell).or_insert_with(|| {
            cells.push(cell);
            cells.len() - 1
        })
    };
    for &root in notes.answer.iter().chain(work) {
        number(root, &mut cells);
    }
    let mut next = 0;
    while let Some(&cell) = cells.get(next) {
        if next < MOST_CELLS {
            let content = Content::of(scene, cell);
            let style = match content.state {
                State::Suspended if Some(cell) != current => "style=dashed",
                State::Suspended | State::InProgress => "peripheries=2, color=\"#b45309\"",
                State::Evaluated => "style=\"rounded,filled\", fillcolor=\"#dcf3e4\"",
            };
            let label = format!("{}: {}", scene.label(cell), clipped(&content.brief, WIDEST_CELL));
            text += &format!("  c{next} [label={}, {style}];\n", quoted(&label));
            for (name, target) in content.links {
                let label = if name.is_empty() {
                    name
                } else {
                    format!(" [label={}]", quoted(&format!(" {name}")))
                };
                text += &format!("  c{next} -> c{}{label};\n", number(target, &mut cells));
            }
        } else {
            text += &format!("  c{next} [label=\"…\", shape=plaintext];\n");
        }
        next += 1;
    }
    text + "}\n"
}

impl Renderer for Dot {
    fn end(&mut self, scene: Scene, ending: Ending, _: &mut String) {
        // Once the run is over its stack is gone.
        if !matches!(ending, Ending::Answered) {
            self.graph = Some(graph(scene, ending));
        }
    }

    fn finish(&mut self, scene: Scene, ending: Ending, text: &mut String) {
        *text += &self.graph.take().unwrap_or_else(|| graph(scene, ending));
    }
}
