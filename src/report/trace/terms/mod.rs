//! Reads the memory back as an expression that a programmer could have written.
//!
//! `graph` finds the cells that matter, with FUNARGs substituted away. `names` decides what the
//! shared ones are called, and `spelling` puts back `let`, `cond`, lists and calls of several
//! operands. Unless something is elided, a reading is a program with the same answer as the run.

mod graph;
mod loops;
mod names;
mod reading;
mod spelling;
mod tree;

use std::collections::{HashMap, HashSet};

use super::scene::Scene;
use crate::machine::{Address, Strategy};
use crate::term::{DefinitionId, Program, Term, TermId, VariableId};
use graph::{Graph, Node};
pub use loops::Loop;
use names::Names;
pub use reading::Reading;
use reading::Shared;
pub use spelling::{as_written, operator_word, word};
use tree::{Kind, Tree};

/// The most parts that one expression of a reading has, once unshared cells are written in place.
const MOST_PARTS: usize = 250;
const SMALL_TREE: usize = 2;
const DEEPEST_LIST: usize = 4;

/// What a reading needs to know of the program.
struct Facts {
    /// The variables of LABEL and LETREC, each with its form.
    recursive: HashMap<VariableId, TermId>,
    /// The definitions that are neither functions nor constants.
    data: Vec<DefinitionId>,
    /// The names that the user has defined.
    defined: HashSet<String>,
    strategy: Strategy,
    hides_prelude: bool,
}

pub struct Reader {
    facts: Facts,
    names: Names,
    /// The names of the last reading's `where` lines, which keep their order.
    order: Vec<String>,
}

impl Reader {
    /// With `hides_prelude`, the prelude's own loops and waiting branches are not written out.
    pub fn new(program: &Program, strategy: Strategy, hides_prelude: bool) -> Self {
        let knots =
            program.terms.iter().zip(0..).filter(|(term, _)| !matches!(term, Term::Lambda(..)));
        let recursive =
            knots.flat_map(|(term, id)| term.binders().map(move |name| (name, TermId(id))));
        let definitions = (0..program.definitions.len() as u32).map(DefinitionId);
        let data = definitions.filter(|&definition| is_computed(program, definition));
        let own = program.definitions.iter().filter(|definition| !definition.in_prelude);
        let facts = Facts {
            recursive: recursive.collect(),
            data: data.collect(),
            defined: own.map(|definition| word(&definition.name)).collect(),
            strategy,
            hides_prelude,
        };
        Self { facts, names: Names::default(), order: Vec::new() }
    }

    /// Frees all the names, for a new expression.
    pub fn restart(&mut self) {
        self.names = Names::default();
    }

    /// The answer that is on show, with `focus` marked.
    pub fn read(&mut self, scene: Scene, focus: Option<Address>) -> Reading {
        let (graph, main) = Graph::of(scene, &self.facts, focus);
        let had_name = |node: usize| self.names.has_named(scene, &graph.nodes[node]);
        let mut unfolding = Unfolding {
            graph: &graph,
            had_name: &had_name,
            named: Vec::new(),
            seen: HashSet::new(),
        };
        let main = unfolding.unfold(&main, 0, &mut { MOST_PARTS });
        let mut shared = unfolding.bindings(0);
        let is_reached = graph.path.last().is_none_or(|work| unfolding.seen.contains(work));
        let start = graph.path.iter().find(|node| !is_reached && !unfolding.seen.contains(node));
        let inner = start
            .map(|&node| unfolding.unfold(&Tree::leaf(Kind::Node(node)), 0, &mut { MOST_PARTS }));
        shared.extend(unfolding.bindings(shared.len()));
        let named = unfolding.named;

        let trees: Vec<&Tree> =
            [&main].into_iter().chain(&inner).chain(shared.iter().flatten()).collect();
        let speller = self.names.choose(scene, &self.facts, &graph, &named, &trees);
        let binding = |(&node, tree): (&usize, &Option<Tree>)| {
            let (name, cell) = (speller.nodes[&node].clone(), graph.nodes[node].cells[0]);
            Some(Shared { name, cell, expr: speller.spell(tree.as_ref()?) })
        };
        let mut shared: Vec<_> = named.iter().zip(&shared).filter_map(binding).collect();
        shared.sort_by_key(|Shared { name, .. }| {
            self.order.iter().position(|old| old == name).unwrap_or(usize::MAX)
        });
        self.order = shared.iter().map(|shared| shared.name.clone()).collect();
        Reading {
            main: speller.spell(&main),
            shared,
            inner: inner.as_ref().map(|tree| speller.spell(tree)),
        }
    }
}

/// Writes each unshared node in its one place, and lists the others.
struct Unfolding<'a> {
    graph: &'a Graph<'a>,
    had_name: &'a dyn Fn(usize) -> bool,
    named: Vec<usize>,
    seen: HashSet<usize>,
}

impl Unfolding<'_> {
    /// `depth` counts the forms around the tree that are not pairs. The answer itself is at 0.
    fn unfold(&mut self, tree: &Tree, depth: usize, parts: &mut usize) -> Tree {
        let Some(left) = parts.checked_sub(1) else { return Tree::leaf(Kind::Elided) };
        *parts = left;
        let Kind::Node(node) = tree.kind else {
            let depth = depth + usize::from(!tree.is_pair());
            let inside = tree.parts.iter().map(|part| self.unfold(part, depth, parts)).collect();
            return Tree { kind: tree.kind.clone(), parts: inside, marked: tree.marked };
        };
        let is_new = self.seen.insert(node);
        match &self.graph.nodes[node].tree {
            _ if self.named.contains(&node) => tree.clone(),
            _ if self.graph.needs_name(node) || self.reads_better_named(node, depth) => {
                self.named.push(node);
                tree.clone()
            }
            Some(content) => {
                *parts += usize::from(is_new);
                self.unfold(content, depth, parts).marked_if(tree.marked)
            }
            None => Tree::leaf(Kind::Elided),
        }
    }

    /// A part that is no longer shared stays where the eye last saw it, and a variable's list is
    /// not written into the depths of another expression.
    fn reads_better_named(&self, node: usize, depth: usize) -> bool {
        let Node { tree: Some(tree), variable, .. } = &self.graph.nodes[node] else { return false };
        let is_buried = depth >= DEEPEST_LIST && tree.is_pair() && variable.is_some();
        let is_large = tree.walk().nth(SMALL_TREE).is_some();
        is_buried || (is_large && depth > 0 && (self.had_name)(node))
    }

    /// What the named nodes hold, from the one at `first` on. That may name more of them.
    fn bindings(&mut self, first: usize) -> Vec<Option<Tree>> {
        let mut bindings = Vec::new();
        while let Some(&node) = self.named.get(first + bindings.len()) {
            let content = self.graph.nodes[node].tree.as_ref();
            bindings.push(content.map(|tree| self.unfold(tree, 1, &mut { MOST_PARTS })));
        }
        bindings
    }
}

pub fn is_data(program: &Program, definition: DefinitionId) -> bool {
    !matches!(program[program[definition].body], Term::Lambda(..))
}

/// Whether the definition is neither a function nor a constant.
pub fn is_computed(program: &Program, definition: DefinitionId) -> bool {
    !matches!(program[program[definition].body], Term::Lambda(..) | Term::Quote(_))
}

/// Whether `body` is only the next parameter of the function that `lambda` was written as.
pub fn is_curried(program: &Program, lambda: TermId, body: TermId) -> bool {
    matches!(program[body], Term::Lambda(..)) && program.span(lambda) == program.span(body)
}

/// Whether this LAMBDA is the expansion of a bare `+` or `car`.
pub fn is_operator_value(program: &Program, lambda: TermId) -> bool {
    !program.text(program.span(lambda)).starts_with(['(', '['])
}

/// The operator's name, if this LAMBDA is the whole of such an expansion.
fn operator_as_value(program: &Program, lambda: TermId) -> Option<String> {
    let is_inner = matches!(program.terms.get(lambda.index() + 1), Some(Term::Lambda(..)))
        && is_curried(program, TermId(lambda.0 + 1), lambda);
    (is_operator_value(program, lambda) && !is_inner)
        .then(|| program.text(program.span(lambda)).to_lowercase())
}

/// The name under which the function that holds this LAMBDA was written, if it has one.
pub fn callee(program: &Program, lambda: TermId) -> Option<String> {
    /// A local function's binder follows it in the table, and is looked for no further than this.
    const REACH: usize = 2_000;
    let is_it = |term| {
        matches!(program[term], Term::Lambda(..)) && program.span(term) == program.span(lambda)
    };
    let owner = program.owner(lambda).map(|owner| &program[owner]);
    if let Some(definition) = owner.filter(|definition| is_it(definition.body)) {
        return Some(word(&definition.name));
    }
    if let Some(own) = Loop::around(program, lambda).filter(|own| is_it(own.function)) {
        return Some(word(&program[own.definition].name));
    }
    let (binder, variable) =
        program.terms.iter().zip(0..).skip(lambda.index()).take(REACH).find_map(|(term, id)| {
            match term {
                Term::Label(variable, body) if is_it(*body) => Some((TermId(id), *variable)),
                Term::Letrec(bindings, _) => {
                    Some((TermId(id), bindings.iter().find(|binding| is_it(binding.1))?.0))
                }
                _ => None,
            }
        })?;
    Some(recursive_name(program, variable, binder))
}

/// The prelude's other local functions are shown with their owner, as in `deep-seq:forced?`.
fn recursive_name(program: &Program, variable: VariableId, binder: TermId) -> String {
    let name = word(&program[variable].name);
    match program.owner(binder).map(|owner| &program[owner]) {
        Some(owner) if owner.in_prelude => format!("{}:{name}", word(&owner.name)),
        _ => name,
    }
}
