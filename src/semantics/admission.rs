//! Which programs a system can take.
//!
//! Only what the expressions can reach counts, so one file can hold the terms of several papers.

use std::collections::HashMap;

use super::System;
use crate::atom::Primitive;
use crate::syntax::Problem;
use crate::term::{DefinitionId, Operator, Program, Term, TermId};

/// A definition that an expression can reach.
#[derive(Clone, Copy)]
pub struct Needed {
    pub id: DefinitionId,
    pub mentions_itself: bool,
}

/// A form outside the system's language, and what it is that the system lacks.
struct Offence {
    form: TermId,
    reason: String,
    hint: &'static str,
}

/// What a search from the expressions finds.
#[derive(Default)]
struct Reached {
    /// Each after those that it uses, but for cycles.
    definitions: Vec<Needed>,
    /// The expressions and then the bodies, in the order in which they were met.
    roots: Vec<TermId>,
    /// The mention by which each definition was first reached.
    mentions: HashMap<DefinitionId, TermId>,
    /// The mentions that close a cycle.
    cycles: Vec<(TermId, DefinitionId)>,
}

/// The definitions that the expressions need, if the system has syntax for all of it.
pub fn admit(
    system: System,
    program: &Program,
    expressions: &[TermId],
) -> Result<Vec<Needed>, Problem> {
    let reached = Reached::from(program, expressions);
    let forms = || reached.roots.iter().flat_map(|&root| program.subterms(root));
    let offence = forms()
        .find_map(|form| unknown_form(system, program, form))
        .or_else(|| reached.cycles.iter().find_map(|&cycle| recursion(system, program, cycle)))
        .or_else(|| (system == System::Lmbr).then(|| higher_order(program, &reached.roots))?);
    let Some(Offence { mut form, reason, hint }) = offence else { return Ok(reached.definitions) };

    // The user cannot mend the prelude, so it is their own use of it that is underlined.
    let in_prelude = |form| program.owner(form).filter(|&owner| program[owner].in_prelude);
    let mut message = format!("{} {reason}", system.name());
    if let Some(owner) = in_prelude(form).filter(|_| !matches!(program[form], Term::Input(_))) {
        message += &format!(", which the prelude's {} needs", program[owner].name);
    }
    while let Some(owner) = in_prelude(form) {
        form = reached.mentions[&owner];
    }
    Err(Problem::at(program.span(form), message).with_hint(hint))
}

/// The definitions that `root` itself mentions, each with the place, from the left.
pub fn mentions(program: &Program, root: TermId) -> impl Iterator<Item = (TermId, DefinitionId)> {
    program.subterms(root).filter_map(|term| match program[term] {
        Term::Defined(definition) => Some((term, definition)),
        _ => None,
    })
}

impl Reached {
    fn from(program: &Program, expressions: &[TermId]) -> Self {
        let mut reached = Self { roots: expressions.to_vec(), ..Self::default() };
        let mut is_open = vec![false; program.definitions.len()];
        for &expression in expressions {
            let mut path = vec![(None::<Needed>, mentions(program, expression))];
            while let Some((owner, rest)) = path.last_mut() {
                let Some((mention, id)) = rest.next() else {
                    if let Some((Some(needed), _)) = path.pop() {
                        is_open[needed.id.index()] = false;
                        reached.definitions.push(needed);
                    }
                    continue;
                };
                if is_open[id.index()] {
                    reached.cycles.push((mention, id));
                    owner.iter_mut().for_each(|owner| owner.mentions_itself |= owner.id == id);
                } else if *reached.mentions.entry(id).or_insert(mention) == mention {
                    is_open[id.index()] = true;
                    reached.roots.push(program[id].body);
                    let needed = Needed { id, mentions_itself: false };
                    path.push((Some(needed), mentions(program, program[id].body)));
                }
            }
        }
        reached
    }
}

const PURE: &str = "its terms are variables, LAMBDA and application; launchbury takes the rest";
const ARITHMETIC: &str = "its terms are variables, numbers, arithmetic, LAMBDA, application and \
                          LABEL; launchbury takes the rest";

fn unknown_form(system: System, program: &Program, form: TermId) -> Option<Offence> {
    let is_pure = system.is_small_step();
    let language = if is_pure { PURE } else { ARITHMETIC };
    let (reason, hint) = match &program[form] {
        Term::Input(stream) => (
            format!("has no input, so it cannot read {}", stream.name()),
            "write the data into the program, or give it with --set",
        ),
        _ if system.has_lists() => return None,
        Term::Unbound(unbound) if system == System::Krivine => (
            format!("takes only closed terms, but {} is free", unbound.name),
            "bind it with a LAMBDA; need-e and need-g take free variables",
        ),
        Term::Quote(_) if is_pure => ("has no constants".into(), language),
        Term::Quote(atom) if !atom.is_number() => ("has no constants but numbers".into(), language),
        Term::Label(..) | Term::Letrec(..) if is_pure => {
            ("has no recursive binding".into(), "use let, or a fixed-point combinator such as Y")
        }
        Term::Letrec(..) => {
            ("has no LETREC".into(), "use let or let*, and LABEL for a value that names itself")
        }
        Term::Form(operator, _) if is_pure || !is_arithmetic(*operator) => {
            (format!("has no rule for {}", operator.name()), language)
        }
        _ => return None,
    };
    Some(Offence { form, reason, hint })
}

/// Whether it takes numbers to a number.
fn is_arithmetic(operator: Operator) -> bool {
    use Primitive::*;
    const OF_INTEGERS: &[Primitive] =
        &[Add, Subtract, Multiply, Divide, Negate, Quotient, Remainder, Modulo, Expt];
    const OF_FRACTIONS: &[Primitive] =
        &[Floor, Ceiling, Round, Truncate, Inexact, Exact, Numerator, Denominator];
    const OF_DOUBLES: &[Primitive] = &[Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Atan2];
    let Operator::Primitive(primitive) = operator else { return false };
    [OF_INTEGERS, OF_FRACTIONS, OF_DOUBLES].iter().any(|group| group.contains(&primitive))
}

fn recursion(
    system: System,
    program: &Program,
    (form, id): (TermId, DefinitionId),
) -> Option<Offence> {
    let name = &program[id].name;
    let (reason, hint) = match system {
        _ if system.has_lists() => return None,
        _ if system.is_small_step() => (
            format!("has no recursive definition such as {name}"),
            "use a fixed-point combinator such as Y",
        ),
        _ if program.owner(form) != Some(id) => (
            format!("has no mutual recursion such as that of {name}"),
            "its μ binds one name; launchbury takes any recursion",
        ),
        System::Lmbr if parameters(program, program[id].body) > 0 => (
            format!("has no recursive function such as {name}"),
            "its μ stands for a number; lazy-pcf and launchbury take recursive functions",
        ),
        _ => return None,
    };
    Some(Offence { form, reason, hint })
}

/// The LAMBDAs at the head of `term`, from the outermost in.
fn lambdas(program: &Program, term: TermId) -> impl Iterator<Item = TermId> {
    let body = |term: &TermId| match program[*term] {
        Term::Lambda(_, body) => Some(body),
        _ => None,
    };
    std::iter::successors(body(&term), body)
}

fn parameters(program: &Program, term: TermId) -> usize {
    lambdas(program, term).count()
}

/// In Lmβr a function stands only at the head of a call that gives it all its operands. The name of
/// a defined function may stand for it there.
fn higher_order(program: &Program, roots: &[TermId]) -> Option<Offence> {
    let inside = |function| lambdas(program, function).last().unwrap_or(function);
    let written_out = |term| match program[term] {
        Term::Defined(definition) => program[definition].body,
        _ => term,
    };
    let value = |&root: &TermId| if program.owner(root).is_some() { inside(root) } else { root };
    let mut values: Vec<TermId> = roots.iter().rev().map(value).collect();
    while let Some(form) = values.pop() {
        let (mut head, mut given) = (form, 0);
        while let Term::Apply(operator, operand) = program[head] {
            values.push(operand);
            (head, given) = (operator, given + 1);
        }
        let (form, reason) = match (parameters(program, written_out(head)), given) {
            (0, 0) => {
                values.extend(program[form].parts().rev());
                continue;
            }
            (taken, _) if taken == given => {
                values.extend(lambdas(program, head).last());
                continue;
            }
            (_, 0) => (form, "has no function as an operand or a result".into()),
            (0, _) => (head, "applies nothing but a LAMBDA or a defined function".into()),
            (taken, _) => (form, format!("needs all operands at once: {taken} here, not {given}")),
        };
        let hint = "it is first-order; lazy-pcf and launchbury take functions as values";
        return Some(Offence { form, reason, hint });
    }
    None
}
