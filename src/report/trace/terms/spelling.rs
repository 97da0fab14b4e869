//! Writes a tree with the spellings that its source used. Code is in small letters, data in capitals.

use std::collections::{HashMap, HashSet};

use super::is_curried;
use super::tree::{Kind, Substitution, Tree};
use crate::atom::{Atom, Primitive, Symbol};
use crate::report::trace::layout::{Expr, Shape, atom_text};
use crate::term::{DefinitionId, Operator, Program, TermId, VariableId};

/// The words that a spelling may bring in, so that no variable may be shown as one of them.
pub const KEYWORDS: [&str; 10] =
    ["let", "letrec", "list", "cond", "else", "and", "or", "t", "nil", "_"];

pub fn word(name: &Symbol) -> String {
    name.as_str().to_lowercase()
}

/// The first word of the form that `site` was written as.
fn head_word(program: &Program, site: TermId) -> &str {
    let inside = program.text(program.span(site)).trim_start_matches(['(', '[']).trim_start();
    let mut words = inside.split(|c: char| c.is_whitespace() || "()[]'\"".contains(c));
    words.next().unwrap_or("")
}

/// A primitive that has several names goes by the one that was written.
pub fn operator_word(program: &Program, operator: Operator, site: TermId) -> String {
    let names = if let Operator::Primitive(primitive) = operator { primitive.names() } else { &[] };
    let written =
        names.iter().skip(1).find(|name| name.eq_ignore_ascii_case(head_word(program, site)));
    written.unwrap_or(&operator.name()).to_lowercase()
}

/// The start of a term on one line, with its variables left as they are.
pub fn as_written(program: &Program, term: TermId) -> String {
    const MOST_PARTS: usize = 40;
    struct Unchanged;
    impl Substitution for Unchanged {
        fn local(&mut self, variable: VariableId, _: bool) -> Tree {
            Tree::leaf(Kind::Bound(variable))
        }

        fn defined(&mut self, definition: DefinitionId) -> Tree {
            Tree::leaf(Kind::Defined(definition))
        }
    }
    if let Some(owner) = program
        .owner(term)
        .filter(|&owner| program[owner].body == term && !super::is_data(program, owner))
    {
        return format!("λ {}", word(&program[owner].name));
    }
    let tree = Tree::of_term(program, term, &mut Unchanged, false, &mut { MOST_PARTS });
    Speller::new(program, &HashSet::new()).spell(&tree).flat()
}

pub struct Speller<'a> {
    program: &'a Program,
    /// The user's names, which hide the built-in ones.
    defined: &'a HashSet<String>,
    pub nodes: HashMap<usize, String>,
    pub variables: HashMap<VariableId, String>,
}

impl<'a> Speller<'a> {
    pub fn new(program: &'a Program, defined: &'a HashSet<String>) -> Self {
        Self { program, defined, nodes: HashMap::new(), variables: HashMap::new() }
    }

    fn built_in(&self, name: String) -> String {
        if self.defined.contains(&name) { format!("prelude:{name}") } else { name }
    }

    pub fn definition(&self, definition: DefinitionId) -> String {
        let (name, definition) = (word(&self.program[definition].name), &self.program[definition]);
        if definition.in_prelude { self.built_in(name) } else { name }
    }

    pub fn operator(&self, operator: Operator, site: Option<TermId>) -> String {
        let written = site.map(|site| operator_word(self.program, operator, site));
        self.built_in(written.unwrap_or_else(|| operator.name().to_lowercase()))
    }

    fn variable(&self, variable: VariableId) -> Expr {
        let chosen = self.variables.get(&variable).cloned();
        Expr::word(chosen.unwrap_or_else(|| word(&self.program[variable].name)))
    }

    fn form(&self, head: &str, rest: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::list([Expr::word(self.built_in(head.into()))].into_iter().chain(rest))
    }

    fn each<'t>(&self, trees: impl IntoIterator<Item = &'t Tree>) -> Vec<Expr> {
        trees.into_iter().map(|tree| self.spell(tree)).collect()
    }

    fn bindings(&self, variables: &[VariableId], values: Vec<Expr>) -> Expr {
        Expr::list(
            variables
                .iter()
                .zip(values)
                .map(|(&name, value)| Expr::list([self.variable(name), value])),
        )
    }

    pub fn spell(&self, tree: &Tree) -> Expr {
        let mut expr = match &tree.kind {
            Kind::Atom(atom @ Atom::Symbol(_)) if atom.as_truth().is_none() => {
                Expr::word(format!("'{}", atom_text(atom)))
            }
            Kind::Atom(atom) => Expr::word(atom_text(atom)),
            Kind::Defined(definition) => Expr::word(self.definition(*definition)),
            Kind::Bound(variable) => self.variable(*variable),
            Kind::Node(node) => Expr::word(&self.nodes[node]),
            Kind::Word(text) => Expr::word(text),
            Kind::BuiltIn(name) => Expr::word(self.built_in(name.clone())),
            Kind::Elided => Expr::elided(),
            Kind::Hole(_) => Expr::word("_"),
            Kind::Apply(site) => self.call(tree, *site),
            Kind::Loop(_) => self.call(tree, None),
            Kind::Lambda(..) => {
                let (parameters, body) = self.parameters(tree);
                let parameters = Expr::list(parameters.into_iter().map(|name| self.variable(name)));
                self.form("lambda", [parameters, self.spell(body)])
            }
            Kind::Label(variable) => {
                self.form("label", [self.variable(*variable), self.spell(&tree.parts[0])])
            }
            Kind::Letrec(variables) => {
                let bindings = self.bindings(variables, self.each(&tree.parts[..variables.len()]));
                self.form("letrec", [bindings, self.spell(&tree.parts[variables.len()])])
            }
            Kind::Form(Operator::Cons, _) => self.list(tree),
            Kind::Form(Operator::If, Some(site)) => self.conditional(tree, *site),
            Kind::Form(operator, site) => Expr::list(
                [Expr::word(self.operator(*operator, *site))]
                    .into_iter()
                    .chain(self.each(&tree.parts)),
            ),
        };
        expr.marked |= tree.marked;
        expr
    }

    /// The parameters that were written together, and the body.
    fn parameters<'t>(&self, mut tree: &'t Tree) -> (Vec<VariableId>, &'t Tree) {
        let (mut parameters, mut last) = (Vec::new(), None);
        while let Kind::Lambda(variable, lambda) = tree.kind
            && last.is_none_or(|last| is_curried(self.program, last, lambda))
        {
            parameters.push(variable);
            (tree, last) = (&tree.parts[0], Some(lambda));
        }
        (parameters, tree)
    }

    fn call(&self, tree: &Tree, site: Option<TermId>) -> Expr {
        let (mut function, mut operands, mut marked) = (tree, Vec::new(), false);
        while let Kind::Apply(_) = function.kind {
            marked |= function.marked;
            operands.insert(0, self.spell(&function.parts[1]));
            function = &function.parts[0];
        }
        let (parameters, body) = self.parameters(function);
        let is_let = matches!((&function.kind, site), (Kind::Lambda(_, lambda), Some(site))
            if self.program.span(*lambda) == self.program.span(site));
        let expr = if let Kind::Loop(definition) = function.kind {
            marked |= function.marked;
            let mut holes = 0;
            let filled = |part: &Tree| match part.kind {
                Kind::Hole(position) if position < operands.len() => {
                    holes += 1;
                    operands[position].clone()
                }
                _ => self.spell(part),
            };
            let own: Vec<Expr> = function.parts.iter().map(filled).collect();
            let name = Expr::word(self.definition(definition));
            Expr::list([name].into_iter().chain(own).chain(operands.split_off(holes)))
        } else if is_let && parameters.len() == operands.len() {
            self.form("let", [self.bindings(&parameters, operands), self.spell(body)])
        } else {
            Expr::list([self.spell(function)].into_iter().chain(operands))
        };
        Expr { marked, ..expr }
    }

    fn list(&self, tree: &Tree) -> Expr {
        let (elements, end) = spine(tree);
        let is_cut = matches!(end.kind, Kind::Elided) && elements.len() > 2;
        let marked = tree.walk().any(|part| part.marked);
        if let Some(Shape::List(items)) = datum(tree).map(|datum| datum.shape) {
            Expr { shape: Shape::Quoted(items), marked }
        } else if (is_nil(end) && elements.len() > 1) || is_cut {
            let mut expr =
                self.form("list", self.each(elements.iter().copied().chain(is_cut.then_some(end))));
            expr.marked =
                marked && !elements.iter().any(|element| element.walk().any(|part| part.marked));
            expr
        } else {
            self.form("cons", self.each(&tree.parts))
        }
    }

    fn conditional(&self, tree: &Tree, site: TermId) -> Expr {
        let [test, consequent, alternative] = &tree.parts[..] else { return Expr::elided() };
        let is_truth = |tree: &Tree, holds| matches!(&tree.kind, Kind::Atom(atom) if atom.as_truth() == Some(holds));
        let text = self.program.text(self.program.span(site));
        let test_start =
            self.program[site].parts().next().map(|test| self.program.span(test).start);
        let first_word = self.program.span(site).start as usize + text.len()
            - text.get(1..).unwrap_or("").trim_start().len();
        let written = head_word(self.program, site).to_lowercase();
        let (head, first, rest) = match written.as_str() {
            // A clause of COND is the only IF whose text starts with its test.
            _ if test_start == Some(first_word as u32) => {
                ("cond", Expr::list(self.each([test, consequent])), alternative)
            }
            "and" if is_truth(alternative, false) => ("and", self.spell(test), consequent),
            "or" if is_truth(consequent, true) => ("or", self.spell(test), alternative),
            _ => return self.form("if", self.each(&tree.parts)),
        };
        let others = match self.spell(rest) {
            Expr { shape: Shape::List(mut items), marked: false }
                if items[0] == Expr::word(head) =>
            {
                items.split_off(1)
            }
            _ if matches!(rest.kind, Kind::Form(Operator::Primitive(Primitive::NoClause), _)) => {
                Vec::new()
            }
            last if head == "cond" => vec![Expr::list([Expr::word("else"), last])],
            last => vec![last],
        };
        self.form(head, [first].into_iter().chain(others))
    }
}

fn is_nil(tree: &Tree) -> bool {
    matches!(&tree.kind, Kind::Atom(atom) if atom.is_nil())
}

/// The CARs of a chain of pairs, and its last CDR.
fn spine(mut tree: &Tree) -> (Vec<&Tree>, &Tree) {
    let mut elements = Vec::new();
    while tree.is_pair() {
        elements.push(&tree.parts[0]);
        tree = &tree.parts[1];
    }
    (elements, tree)
}

/// The tree as it would stand after a quote, if it is atoms and lists alone.
fn datum(tree: &Tree) -> Option<Expr> {
    let (elements, end) = spine(tree);
    let mut items = elements.into_iter().map(datum).collect::<Option<Vec<_>>>()?;
    match &end.kind {
        Kind::Atom(atom) if items.is_empty() => return Some(Expr::word(atom_text(atom))),
        Kind::Elided if items.is_empty() => return Some(Expr::elided()),
        Kind::Elided if items.len() > 2 => {
            items.extend((items.last() != Some(&Expr::elided())).then(Expr::elided))
        }
        _ if is_nil(end) => {}
        _ => return None,
    }
    Some(Expr::list(items))
}
