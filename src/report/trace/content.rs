//! One cell as a record: its text in the paper's notation, its state, and the cells it points to.

use super::layout::{Expr, atom_text};
use super::scene::Scene;
use super::terms::{as_written, is_computed, operator_word, word};
use crate::atom::Atom;
use crate::machine::{Address, Form};
use crate::term::{Program, Term, TermId, VariableId};

/// The most words of a FUNARG's expression that are written out.
const MOST_WORDS: usize = 120;
/// The most bindings of a FUNARG that are written out.
const MOST_BINDINGS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Suspended,
    InProgress,
    Evaluated,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Suspended => "suspended",
            Self::InProgress => "in-progress",
            Self::Evaluated => "evaluated",
        }
    }
}

pub struct Content {
    pub text: Expr,
    /// The same without FUNARG, QUOTE and the alist, for a drawing that has arrows.
    pub brief: String,
    pub state: State,
    /// The cells that it points to, each with the name by which it does so, if there is one.
    pub links: Vec<(String, Address)>,
}

impl Content {
    pub fn of(scene: Scene, cell: Address) -> Self {
        let (view, program) = (scene.view, scene.view.program);
        let over = |head: Option<&str>, cells: &[Address]| {
            let labels = cells.iter().map(|&cell| scene.label(cell));
            let words: Vec<String> = head.map(String::from).into_iter().chain(labels).collect();
            let links = cells.iter().map(|&cell| (String::new(), cell)).collect();
            let text = Expr::list(words.into_iter().map(Expr::word));
            (
                text.flat().replacen(head.unwrap_or(""), &head.unwrap_or("").to_lowercase(), 1),
                text,
                links,
            )
        };
        let form = view.form(cell);
        let state = match form {
            _ if view.is_value(cell) => State::Evaluated,
            Form::Funarg { .. } | Form::Copy { .. } if !view.is_waiting(cell) => State::Suspended,
            _ => State::InProgress,
        };
        let (brief, text, links) = match form {
            Form::Quote(atom) => (atom_text(&atom), quoted(&atom), Vec::new()),
            Form::Cons(car, cdr) => over(Some("CONS"), &[car, cdr]),
            Form::Apply { operator, operand, .. } => over(None, &[operator, operand]),
            Form::Operation { site, operator, operands } => {
                over(Some(&operator_word(program, operator, site).to_uppercase()), &operands)
            }
            Form::Funarg { term, alist } => {
                let alist =
                    alist.iter().map(|&(name, cell)| (program[name].name.to_string(), cell));
                funarg(scene, term, alist.take(MOST_BINDINGS).collect())
            }
            Form::Copy { site, source } => match site.map(|site| (site, &program[site])) {
                Some((site, &Term::Local(name))) => {
                    funarg(scene, site, vec![(program[name].name.to_string(), source)])
                }
                Some((site, Term::Defined(_))) => funarg(scene, site, Vec::new()),
                _ => over(Some("COPY"), &[source]),
            },
        };
        Self { text, brief, state, links }
    }
}

/// Definitions are in every alist, so they are not written. Computed ones are still pointed to.
fn funarg(
    scene: Scene,
    term: TermId,
    alist: Vec<(String, Address)>,
) -> (String, Expr, Vec<(String, Address)>) {
    let program = scene.view.program;
    let bindings = alist.iter().flat_map(|(name, cell)| [name.clone(), scene.label(*cell)]);
    let head = [Expr::word("FUNARG"), core(program, term, &mut { MOST_WORDS })];
    let text = Expr::list(head.into_iter().chain(bindings.map(Expr::word)));
    // In order of mention, which is the order that the parts will have once the FUNARG is opened.
    let mut unmentioned: Vec<_> =
        alist.into_iter().map(|(name, cell)| (name.to_lowercase(), cell)).collect();
    let mut links = Vec::new();
    for part in program.subterms(term).take(MOST_WORDS) {
        let link = match program[part] {
            Term::Local(variable) => {
                let name = word(&program[variable].name);
                unmentioned.iter().position(|link| link.0 == name).map(|at| unmentioned.remove(at))
            }
            Term::Defined(definition) if is_computed(program, definition) => scene
                .view
                .definition(definition)
                .map(|cell| (word(&program[definition].name), cell)),
            _ => None,
        };
        links.extend(link.filter(|link| !links.contains(link)));
    }
    links.extend(unmentioned);
    (as_written(program, term), text, links)
}

/// As in the paper, a numeral is understood to be quoted. So is a string.
fn quoted(atom: &Atom) -> Expr {
    let text = Expr::word(atom_text(atom));
    if matches!(atom, Atom::Symbol(_)) { Expr::list([Expr::word("QUOTE"), text]) } else { text }
}

fn core(program: &Program, term: TermId, words: &mut usize) -> Expr {
    let Some(left) = words.checked_sub(1) else { return Expr::elided() };
    *words = left;
    let name = |variable: VariableId| Expr::word(program[variable].name.as_str());
    let mut items = match &program[term] {
        Term::Quote(atom) => return quoted(atom),
        Term::Local(variable) => return name(*variable),
        Term::Defined(definition) => return Expr::word(program[*definition].name.as_str()),
        Term::Unbound(unbound) => return Expr::word(unbound.name.as_str()),
        Term::Input(stream) => return Expr::word(stream.name()),
        Term::Apply(..) => Vec::new(),
        Term::Lambda(variable, _) => vec![Expr::word("LAMBDA"), name(*variable)],
        Term::Label(variable, _) => vec![Expr::word("LABEL"), name(*variable)],
        Term::Form(operator, _) => {
            vec![Expr::word(operator_word(program, *operator, term).to_uppercase())]
        }
        Term::Letrec(bindings, body) => {
            let binding =
                |&(variable, bound)| Expr::list([name(variable), core(program, bound, words)]);
            let mut shown: Vec<Expr> = bindings.iter().take(MOST_BINDINGS).map(binding).collect();
            shown.extend((bindings.len() > MOST_BINDINGS).then(Expr::elided));
            return Expr::list([
                Expr::word("LETREC"),
                Expr::list(shown),
                core(program, *body, words),
            ]);
        }
    };
    items.extend(program[term].parts().map(|part| core(program, part, words)));
    Expr::list(items)
}
