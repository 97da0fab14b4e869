//! What meanings remember must change no value at any resource.

use std::rc::Rc;

use super::Denotation;
use super::equations::Environment;
use crate::atom::{Atom, Data, Operand};
use crate::semantics::tests::*;
use crate::semantics::values::operate;
use crate::semantics::{Record, System, outermost_form};
use crate::term::{Operator, Program, Term, TermId, VariableId};
use crate::testing::{Sample, generated_program, seeds};

/// The equations just as they are written, with functions for functions. `None` is `⊥`.
type Meaning<'a> = Rc<dyn Fn(u32) -> Option<Value<'a>> + 'a>;
type Sigma<'a> = Rc<dyn Fn(VariableId) -> Meaning<'a> + 'a>;

#[derive(Clone)]
enum Value<'a> {
    Atom(Atom),
    Pair(Meaning<'a>, Meaning<'a>),
    Function(Rc<dyn Fn(Meaning<'a>) -> Meaning<'a> + 'a>),
}

impl Value<'_> {
    fn operand(&self) -> Operand {
        match self {
            Self::Atom(atom) => Operand::Atom(atom.clone()),
            Self::Pair(..) => Operand::Pair,
            Self::Function(_) => Operand::Function,
        }
    }
}

fn tied<'a>(
    program: &'a Program,
    bound: Rc<[(VariableId, TermId)]>,
    sigma: Sigma<'a>,
) -> Sigma<'a> {
    Rc::new(move |x| match bound.iter().find(|(own, _)| *own == x) {
        Some(&(_, e)) => meaning(program, e, tied(program, bound.clone(), sigma.clone())),
        None => sigma(x),
    })
}

fn meaning<'a>(program: &'a Program, term: TermId, sigma: Sigma<'a>) -> Meaning<'a> {
    Rc::new(move |resource| {
        let k = resource.checked_sub(1)?;
        let n = |e| meaning(program, e, sigma.clone());
        match program[term] {
            Term::Quote(ref atom) => Some(Value::Atom(atom.clone())),
            Term::Local(x) => sigma(x)(k),
            Term::Defined(definition) => n(program[definition].body)(k),
            Term::Unbound(_) | Term::Input(_) => None,
            Term::Lambda(x, e) => {
                let sigma = sigma.clone();
                Some(Value::Function(Rc::new(move |tau| {
                    let sigma = sigma.clone();
                    meaning(
                        program,
                        e,
                        Rc::new(move |y| if y == x { tau.clone() } else { sigma(y) }),
                    )
                })))
            }
            Term::Apply(operator, operand) => match n(operator)(k)? {
                Value::Function(function) => function(n(operand))(k),
                _ => None,
            },
            Term::Label(x, e) => tied(program, [(x, e)].into(), sigma.clone())(x)(k),
            Term::Letrec(ref bound, e) => {
                meaning(program, e, tied(program, bound.clone().into(), sigma.clone()))(k)
            }
            Term::Form(operator, ref operands) => {
                form(operator, &operands.iter().map(|&e| n(e)).collect::<Vec<_>>(), k)
            }
        }
    })
}

fn form<'a>(operator: Operator, operands: &[Meaning<'a>], k: u32) -> Option<Value<'a>> {
    if operator == Operator::Cons {
        return Some(Value::Pair(operands[0].clone(), operands[1].clone()));
    }
    match (operator, operands[0](k)?) {
        (Operator::Car, Value::Pair(part, _)) | (Operator::Cdr, Value::Pair(_, part)) => part(k),
        (Operator::Atom, Value::Atom(_)) => Some(Value::Atom(Atom::truth(true))),
        (Operator::Atom, Value::Pair(..)) => Some(Value::Atom(Atom::truth(false))),
        (Operator::If, Value::Atom(test)) => operands[if test.as_truth()? { 1 } else { 2 }](k),
        (Operator::Seq, _) => operands[1](k),
        (Operator::Eq | Operator::Primitive(_), first) => {
            let rest = operands[1..].iter().map(|operand| operand(k));
            let values = [Some(first)].into_iter().chain(rest).map(|value| Some(value?.operand()));
            let values: Vec<Operand> = values.collect::<Option<_>>()?;
            let result: Data =
                operate(operator, &values, Default::default(), |_| String::new()).ok()?;
            let constant = |value: Value<'a>| -> Meaning<'a> {
                Rc::new(move |k| (k > 0).then(|| value.clone()))
            };
            let pair = |_: &mut (), car, cdr| Value::Pair(constant(car), constant(cdr));
            Some(result.build(&mut (), |_, atom| Value::Atom(atom), pair))
        }
        _ => None,
    }
}

#[test]
fn the_value_at_each_resource_is_that_of_the_bare_equations() {
    const MOST_RESOURCE: u32 = 24;
    let mut defined = 0;
    for seed in seeds(300) {
        let text = [generated_program, pure_program, first_order_program][seed as usize % 3](seed);
        let (sample, options, mut host) = (Sample::load(&text), options(TAKE, u64::MAX), host());
        let task = task(System::Denotation, &sample, options);
        let (mut denotation, mut record) =
            (Denotation::new(&task), Record::new(options, &mut host, None));
        let root = denotation.meaning(task.expressions[0], Environment::EMPTY);
        let bare = meaning(&sample.program, task.expressions[0], Rc::new(|_| unreachable!()));
        // In any order, so that what is remembered from above is used below, and the reverse.
        let mut resources: Vec<u32> = (0..=MOST_RESOURCE).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut resources);
        for resource in resources {
            let found = denotation.at(root, resource, &mut record).ok();
            assert_eq!(
                found.map(|value| outermost_form(&value.operand())),
                bare(resource).map(|value| outermost_form(&value.operand())),
                "at {resource}: {text}"
            );
        }
        defined += u64::from(denotation.value(root).is_some());
    }
    assert_most(defined, 300);
}
