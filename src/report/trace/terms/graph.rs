//! The cells near the answer and near the work, as trees that refer to one another.
//!
//! A cell that only stands for another is seen through, and all the copies of one value are one
//! node. That is why a lookup or a copy changes nothing here. The search is breadth first and stops
//! when it has enough to fill a screen.

use std::collections::{BTreeSet, HashMap};

use super::tree::{Kind, Substitution, Tree};
use super::{Facts, Loop, is_computed, is_curried, operator_as_value};
use crate::machine::{Address, Form, Strategy};
use crate::report::trace::Scene;
use crate::term::{DefinitionId, Operator, Term, TermId, VariableId};

const MOST_PARTS: usize = 220;
const MOST_PARTS_OF_A_TERM: usize = 80;
/// So many waiting cells around the work are always read.
const FRAMES_AROUND_WORK: usize = 12;
/// So many definitions of data are recognised in their copies.
const MOST_RECOGNISED: usize = 100;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Cell(Address),
    Pair(Address, Address),
    Closure(TermId, Vec<(VariableId, Address)>),
}

pub struct Node {
    /// A cell that holds it, and then its copies and the cells that stand for it.
    pub cells: Vec<Address>,
    /// Absent if the search ended first.
    pub tree: Option<Tree>,
    uses: usize,
    /// A variable that is bound to it, recursive if there is such a one.
    pub variable: Option<VariableId>,
    pub definition: Option<DefinitionId>,
    is_hidden: bool,
}

/// Where a run of cells that stand for one another leads.
struct Chain {
    end: Address,
    passed: Vec<Address>,
    /// The last variable on the way, which is the first that was bound to the cell.
    variable: Option<VariableId>,
    has_focus: bool,
}

pub struct Graph<'a> {
    scene: Scene<'a>,
    facts: &'a Facts,
    focus: Option<Address>,
    pub nodes: Vec<Node>,
    /// The nodes of the innermost waiting cells, and last that of the work.
    pub path: Vec<usize>,
    numbers: HashMap<Key, usize>,
    definitions: HashMap<Key, DefinitionId>,
}

impl<'a> Graph<'a> {
    /// The graph, and the answer in terms of it.
    pub fn of(scene: Scene<'a>, facts: &'a Facts, focus: Option<Address>) -> (Self, Tree) {
        let (nodes, path, numbers, definitions) = Default::default();
        let mut graph = Self { scene, facts, focus, nodes, path, numbers, definitions };
        for &definition in facts.data.iter().rev().take(MOST_RECOGNISED) {
            if let Some(cell) =
                scene.view.definition(definition).filter(|&cell| scene.view.is_value(cell))
            {
                graph.definitions.insert(graph.key(cell), definition);
            }
        }
        let cells = scene.notes.answer.iter().map(|&cell| graph.reference(cell, None, false));
        let pair = |car, cdr| Tree::new(Kind::Form(Operator::Cons, None), vec![car, cdr]);
        let main = cells.reduce(pair).unwrap_or(Tree::leaf(Kind::Elided));

        let stack = &scene.notes.stack;
        let near = stack[stack.len().saturating_sub(FRAMES_AROUND_WORK)..].iter().chain(&focus);
        for &cell in near.filter(|&&cell| scene.stands_for(cell).is_none()) {
            if graph.as_leaf(cell).is_none() && graph.loop_in(cell).is_none() {
                let node = graph.node(cell);
                graph.path.push(node);
            }
        }
        let mut parts = 0;
        for next in 0.. {
            if next == graph.nodes.len()
                || (parts > MOST_PARTS && graph.path.iter().all(|&node| node < next))
            {
                break;
            }
            if !graph.is_hidden(next) {
                let cell = graph.nodes[next].cells[0];
                let tree = graph.content(cell);
                parts +=
                    tree.walk().filter(|part| !matches!(part.kind, Kind::Node(_))).count().max(1);
                graph.nodes[next].tree = Some(tree);
            }
        }
        let work = focus.filter(|&cell| scene.stands_for(cell).is_none());
        if let Some(&node) = work.and_then(|cell| graph.numbers.get(&graph.key(cell))) {
            graph.nodes[node].tree.iter_mut().for_each(|tree| tree.marked = true);
        }
        (graph, main)
    }

    pub fn needs_name(&self, node: usize) -> bool {
        let node = &self.nodes[node];
        // By name, a cell that is mentioned twice is evaluated twice, which is best seen in place.
        let is_shared = node.uses > 1 && self.facts.strategy != Strategy::Name;
        let is_recursive = self.is_recursive(node.variable);
        node.definition.is_some()
            || node.is_hidden
            || (node.tree.is_some() && (is_shared || is_recursive))
    }

    fn is_recursive(&self, variable: Option<VariableId>) -> bool {
        variable.is_some_and(|variable| self.facts.recursive.contains_key(&variable))
    }

    /// Decides whether this is one of the prelude's loops, to be named but not shown.
    fn is_hidden(&mut self, node: usize) -> bool {
        let Node { cells, variable, .. } = &self.nodes[node];
        let is_loop = self.is_recursive(*variable)
            && matches!(self.key(cells[0]), Key::Closure(lambda, _) if self.hides(lambda));
        self.nodes[node].is_hidden = is_loop;
        is_loop
    }

    fn hides(&self, term: TermId) -> bool {
        let program = self.scene.view.program;
        self.facts.hides_prelude
            && program.owner(term).is_some_and(|owner| program[owner].in_prelude)
    }

    fn key(&self, cell: Address) -> Key {
        let view = self.scene.view;
        match view.form(cell) {
            _ if self.scene.notes.unfinished_calls.contains_key(&cell) => Key::Cell(cell),
            Form::Cons(car, cdr) => Key::Pair(car, cdr),
            Form::Funarg { term, alist } if view.is_value(cell) => Key::Closure(term, alist),
            _ => Key::Cell(cell),
        }
    }

    fn node(&mut self, cell: Address) -> usize {
        let key = self.key(cell);
        let definition = self.definitions.get(&key).copied();
        let number = *self.numbers.entry(key).or_insert(self.nodes.len());
        if number == self.nodes.len() {
            self.nodes.push(Node {
                cells: vec![],
                tree: None,
                uses: 0,
                variable: None,
                definition,
                is_hidden: false,
            });
        }
        self.nodes[number].cells.push(cell);
        number
    }

    /// Follows the cells that stand for others. A circle of them ends at one of its cells.
    fn resolve(&self, start: Address, variable: Option<VariableId>) -> Chain {
        const SHORT_CHAIN: usize = 32;
        let mut shortcuts = self.scene.notes.shortcuts.borrow_mut();
        let (mut end, mut passed, mut found) = (start, BTreeSet::new(), None);
        while let Some(next) = self.scene.stands_for(end) {
            if !passed.insert(end) {
                break;
            }
            let (next, name) = shortcuts.get(&end).copied().unwrap_or(next);
            (end, found) = (next, name.or(found));
        }
        let has_focus = self.focus.is_some_and(|focus| passed.contains(&focus));
        if passed.contains(&end) {
            end = passed.first().copied().unwrap_or(end);
        } else if passed.len() > SHORT_CHAIN {
            shortcuts.insert(start, (end, found));
        }
        Chain {
            end,
            passed: passed.into_iter().take(SHORT_CHAIN).collect(),
            variable: found.or(variable),
            has_focus,
        }
    }

    /// Constants and defined names are written where they are used, however often that is.
    fn as_leaf(&self, cell: Address) -> Option<Kind> {
        let program = self.scene.view.program;
        let term = match self.scene.view.form(cell) {
            Form::Quote(atom) => return Some(Kind::Atom(atom)),
            Form::Funarg { term, .. } | Form::Copy { site: Some(term), .. } => term,
            _ => return None,
        };
        match &program[term] {
            Term::Quote(atom) => Some(Kind::Atom(atom.clone())),
            Term::Defined(definition) => Some(Kind::Defined(*definition)),
            Term::Lambda(..) => {
                let owner = program.owner(term).filter(|&owner| program[owner].body == term);
                owner
                    .map(Kind::Defined)
                    .or_else(|| Some(Kind::BuiltIn(operator_as_value(program, term)?)))
            }
            _ => None,
        }
    }

    /// The loop of the prelude that a cell holds, tied or not, and the cell's alist.
    fn loop_in(&self, cell: Address) -> Option<(Loop, Vec<(VariableId, Address)>)> {
        let program = self.scene.view.program;
        match self.scene.view.form(cell) {
            Form::Funarg { term, alist }
                if matches!(program[term], Term::Lambda(..) | Term::Label(..)) =>
            {
                Loop::around(program, term)
                    .filter(|own| [own.function, own.label].contains(&term))
                    .zip(Some(alist))
            }
            _ => None,
        }
    }

    fn reference(
        &mut self,
        cell: Address,
        variable: Option<VariableId>,
        in_function: bool,
    ) -> Tree {
        let Chain { end: cell, passed, variable, has_focus } = self.resolve(cell, variable);
        let is_value = self.scene.view.is_value(cell);
        let is_focus = self.focus == Some(cell);
        if let Some((own, alist)) = self.loop_in(cell) {
            let mut names = Bindings { graph: self, alist: &alist };
            return own
                .tree(|parameter| names.parameter(parameter))
                .marked_if(has_focus || is_focus);
        }
        let tree = match self.as_leaf(cell) {
            Some(Kind::Defined(definition)) => self.defined(definition).marked_if(is_focus),
            Some(leaf) => Tree::leaf(leaf).marked_if(is_focus),
            None => {
                let number = self.node(cell);
                let is_better =
                    self.nodes[number].variable.is_none() || self.is_recursive(variable);
                let is_circle = self.scene.stands_for(cell).is_some();
                let node = &mut self.nodes[number];
                node.variable = if is_better { variable } else { node.variable };
                // Written inside a function, a suspension would seem to be evaluated at each call.
                node.uses += if (in_function && !is_value) || is_circle { 2 } else { 1 };
                node.cells.extend(passed);
                Tree::leaf(Kind::Node(number))
            }
        };
        tree.marked_if(has_focus)
    }

    /// A defined name stays a name. If it names data on which work has begun, that is shown too.
    fn defined(&mut self, definition: DefinitionId) -> Tree {
        let (view, program) = (self.scene.view, self.scene.view.program);
        let body = program[definition].body;
        let is_begun = |&cell: &Address| {
            let is_untouched = matches!(view.form(cell), Form::Funarg { term, .. } if term == body);
            !is_untouched || self.focus == Some(cell) || view.is_waiting(cell)
        };

        let Some(cell) = view
            .definition(definition)
            .filter(|_| is_computed(program, definition))
            .filter(is_begun)
        else {
            return Tree::leaf(Kind::Defined(definition));
        };
        let number = self.node(self.resolve(cell, None).end);
        self.nodes[number].definition.get_or_insert(definition);
        Tree::leaf(Kind::Node(number))
    }

    fn content(&mut self, cell: Address) -> Tree {
        let form = self.scene.view.form(cell);
        let (kind, cells) = match (self.scene.notes.unfinished_calls.get(&cell), form) {
            (Some(call), _) => (Kind::Apply(None), call.to_vec()),
            _ if self.scene.stands_for(cell).is_some() || self.as_leaf(cell).is_some() => {
                return self.reference(cell, None, false);
            }
            (_, Form::Cons(car, cdr)) => (Kind::Form(Operator::Cons, None), vec![car, cdr]),
            (_, Form::Apply { site, operator, operand }) => {
                (Kind::Apply(Some(site)), vec![operator, operand])
            }
            (
                _,
                Form::Operation {
                    site,
                    operator: operator @ (Operator::If | Operator::Seq),
                    operands,
                },
            ) if self.hides(site) => {
                let parts =
                    vec![self.reference(operands[0], None, false), Tree::leaf(Kind::Elided)];
                return Tree::new(Kind::Form(operator, None), parts);
            }
            (_, Form::Operation { site, operator, operands }) => {
                (Kind::Form(operator, Some(site)), operands.to_vec())
            }
            (_, Form::Funarg { term, alist }) => return self.funarg(term, &alist),
            (_, Form::Quote(_) | Form::Copy { .. }) => return Tree::leaf(Kind::Elided),
        };
        Tree::new(kind, cells.into_iter().map(|cell| self.reference(cell, None, false)).collect())
    }

    fn funarg(&mut self, term: TermId, alist: &[(VariableId, Address)]) -> Tree {
        let program = self.scene.view.program;
        let mut names = Bindings { graph: self, alist };
        // A defined function that has some of its operands reads as that call.
        if let Some(owner) = program.owner(term) {
            let (mut lambda, mut given) = (program[owner].body, Vec::new());
            while let Term::Lambda(variable, body) = program[lambda]
                && is_curried(program, lambda, body)
            {
                given.push(variable);
                lambda = body;
                if lambda == term {
                    return given.into_iter().fold(
                        Tree::leaf(Kind::Defined(owner)),
                        |call, variable| {
                            Tree::new(Kind::Apply(None), vec![call, names.parameter(variable)])
                        },
                    );
                }
            }
        }
        Tree::of_term(program, term, &mut names, false, &mut { MOST_PARTS_OF_A_TERM })
    }
}

struct Bindings<'g, 'a> {
    graph: &'g mut Graph<'a>,
    alist: &'g [(VariableId, Address)],
}

impl Bindings<'_, '_> {
    /// The operand that a function was given. One that it never mentions has not been kept.
    fn parameter(&mut self, variable: VariableId) -> Tree {
        let is_kept = self.alist.iter().any(|binding| binding.0 == variable);
        if is_kept { self.local(variable, true) } else { Tree::leaf(Kind::Word("_".into())) }
    }
}

impl Substitution for Bindings<'_, '_> {
    fn local(&mut self, variable: VariableId, in_function: bool) -> Tree {
        match self.alist.iter().find(|binding| binding.0 == variable) {
            Some(&(_, cell)) => self.graph.reference(cell, Some(variable), in_function),
            None => Tree::leaf(Kind::Bound(variable)),
        }
    }

    fn defined(&mut self, definition: DefinitionId) -> Tree {
        self.graph.defined(definition)
    }
}
