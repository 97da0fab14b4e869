//! What shared cells and bound variables are called.
//!
//! In one reading no two things have the same name. A cell keeps its name from one reading to the
//! next, and no later cell is given it: the cells that are bound to `x` are `x`, `x₂`, `x₃`.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, Node};
use super::spelling::{KEYWORDS, Speller, word};
use super::tree::{Kind, Tree};
use super::{Facts, recursive_name};
use crate::report::trace::scene::{Identity, Scene};
use crate::term::{Program, VariableId};

/// When so many cells have names, those that are not on show are forgotten.
const MOST_REMEMBERED: usize = 10_000;

#[derive(Default)]
pub struct Names {
    of_cells: HashMap<Identity, String>,
    /// For each variable's name, how many cells have been called after it.
    given: HashMap<String, u64>,
}

impl Names {
    pub fn has_named(&self, scene: Scene, node: &Node) -> bool {
        node.cells.iter().any(|&cell| self.of_cells.contains_key(&scene.identity(cell)))
    }

    /// Names the nodes in `named`, and the variables that the trees bind.
    pub fn choose<'a>(
        &mut self,
        scene: Scene<'a>,
        facts: &'a Facts,
        graph: &Graph,
        named: &[usize],
        trees: &[&Tree],
    ) -> Speller<'a> {
        let program = scene.view.program;
        let mut speller = Speller::new(program, &facts.defined);
        let parts = || trees.iter().flat_map(|tree| tree.walk());
        let mut taken: HashSet<String> = KEYWORDS.iter().map(|&word| word.into()).collect();
        taken.extend(parts().filter_map(|part| match &part.kind {
            Kind::Defined(definition) | Kind::Loop(definition) => {
                Some(speller.definition(*definition))
            }
            Kind::Form(operator, site) => Some(speller.operator(*operator, *site)),
            Kind::Word(text) | Kind::BuiltIn(text) => Some(text.clone()),
            _ => None,
        }));
        for &node in named {
            if let Some(name) = graph.nodes[node].definition.map(|d| speller.definition(d)) {
                taken.insert(name.clone());
                speller.nodes.insert(node, name);
            }
        }
        let mut claim = |name: &String| !facts.defined.contains(name) && taken.insert(name.clone());

        let identities =
            |node: usize| graph.nodes[node].cells.iter().map(move |&cell| scene.identity(cell));
        let local: Vec<usize> =
            named.iter().copied().filter(|node| !speller.nodes.contains_key(node)).collect();
        for &node in &local {
            let mut former = identities(node).filter_map(|cell| self.of_cells.get(&cell));
            speller.nodes.extend(former.find(|name| claim(name)).map(|name| (node, name.clone())));
        }
        for &variable in parts().flat_map(Tree::binders) {
            let base = base_name(program, facts, Some(variable));
            speller.variables.entry(variable).or_insert_with(|| {
                (1..).map(|count| numbered(&base, count)).find(&mut claim).unwrap_or_default()
            });
        }
        if self.of_cells.len() > MOST_REMEMBERED {
            self.of_cells.clear();
        }
        for &node in &local {
            let name = speller.nodes.entry(node).or_insert_with(|| {
                let Node { variable, cells, .. } = &graph.nodes[node];
                let former =
                    || cells.iter().find_map(|cell| scene.notes.variables.get(cell).copied());
                let base = base_name(program, facts, variable.or_else(former));
                let given = self.given.entry(base.clone()).or_default();
                let next = || {
                    *given += 1;
                    numbered(&base, *given)
                };
                std::iter::repeat_with(next).find(&mut claim).unwrap_or_default()
            });
            self.of_cells.extend(identities(node).map(|cell| (cell, name.clone())));
        }
        speller
    }
}

/// A cell that no variable is bound to can only be shared as the part of a pair.
fn base_name(program: &Program, facts: &Facts, variable: Option<VariableId>) -> String {
    match variable.map(|variable| (variable, facts.recursive.get(&variable))) {
        Some((variable, Some(&binder))) => recursive_name(program, variable, binder),
        Some((variable, None)) => word(&program[variable].name),
        None => "part".into(),
    }
}

fn numbered(base: &str, count: u64) -> String {
    let subscript = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    let digits = if count > 1 { count.to_string() } else { String::new() };
    base.chars().chain(digits.bytes().filter_map(subscript)).collect()
}
