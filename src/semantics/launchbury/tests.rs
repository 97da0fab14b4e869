//! The paper's theorems, on generated programs.

use std::collections::HashSet;

use super::Launchbury;
use crate::semantics::named::{Expr, Form, Goal, Name, Pattern};
use crate::semantics::tests::*;
use crate::semantics::{Options, Reach, Record, System};
use crate::testing::{Sample, generated_program, seeds};

/// Definition 1, of the heap and `term`.
fn is_distinctly_named(launchbury: &Launchbury, term: &Expr) -> bool {
    fn visit(term: &Expr, scope: &mut Vec<Name>, bound: &mut Vec<Name>, free: &mut Vec<Name>) {
        if let Form::Var(name) = term.form() {
            free.extend(Some(name).filter(|name| !scope.contains(name)));
        }
        let binders = term.form().clone().binders_mut().to_vec();
        bound.extend(&binders);
        scope.extend(&binders);
        term.form().parts().iter().for_each(|part| visit(part, scope, bound, free));
        scope.truncate(scope.len() - binders.len());
    }
    let (mut bound, mut free) = (Vec::new(), Vec::new());
    for term in launchbury.heap.values().chain([term]) {
        visit(term, &mut Vec::new(), &mut bound, &mut free);
    }
    let mut seen: HashSet<Name> = launchbury.heap.keys().copied().chain(free).collect();
    bound.into_iter().all(|name| seen.insert(name))
}

#[test]
fn theorem_1_every_pair_in_a_proof_is_distinctly_named() {
    let mut renamed = 0;
    for seed in seeds(200) {
        let text = if seed % 2 == 0 { generated_program(seed) } else { pure_program(seed) };
        let (sample, options, mut host) = (Sample::load(&text), options(TAKE, 150), host());
        let system = if seed % 3 == 0 { System::LaunchburyName } else { System::Launchbury };
        let task = task(system, &sample, options);
        let (mut launchbury, mut record) =
            (Launchbury::new(&task), Record::new(options, &mut host, None));
        let mut next = Ok(Goal::Reduce(launchbury.expressions[0].1.clone()));
        while let Ok(goal) = next {
            let (Goal::Reduce(term) | Goal::Return(term)) = &goal;
            assert!(is_distinctly_named(&launchbury, term), "{text}");
            if matches!(goal, Goal::Return(_)) && launchbury.waiting.is_empty() {
                break;
            }
            next = launchbury.advance(goal, &mut record);
        }
        renamed += u64::from(record.tally.uses(crate::semantics::Rule::Variable) > 0);
    }
    assert_most(renamed, 200);
}

#[test]
fn a_value_returned_without_renaming_would_not_be_distinctly_named() {
    let sample = Sample::load("(define (f x) x) f");
    let task = task(System::Launchbury, &sample, options(TAKE, STEPS));
    let launchbury = Launchbury::new(&task);
    assert!(!is_distinctly_named(&launchbury, launchbury.heap.values().next().unwrap()));
}

/// A term as our language has it, so that `denotation` can give its meaning.
fn source(launchbury: &Launchbury, term: &Expr) -> String {
    let name = |name: &Name| format!("v.{}", launchbury.notation(usize::MAX).name(*name));
    let parts: Vec<String> =
        term.form().parts().iter().map(|part| source(launchbury, part)).collect();
    match term.form() {
        Form::Var(variable) => name(variable),
        Form::Atom(atom) => format!("'{atom}"),
        Form::Lambda(variable, _) => format!("(lambda {} {})", name(variable), parts[0]),
        Form::Apply(_) => format!("({})", parts.join(" ")),
        Form::Cons(_) => format!("(cons {})", parts.join(" ")),
        Form::Primitive(operator, _) => format!("({} {})", operator.name(), parts.join(" ")),
        Form::Let(names, _) => {
            let binding = |(variable, part)| format!("({} {part})", name(variable));
            let bindings: String = names.iter().zip(&parts).map(binding).collect();
            format!("(letrec ({bindings}) {})", parts[names.len()])
        }
        Form::Case(patterns, _) => match (&**patterns, &parts[..]) {
            ([Pattern::Cons([h, t])], [subject, branch]) => {
                let (h, t) = (name(h), name(t));
                format!(
                    "(let ((p {subject})) (let (({h} (car p)) ({t} (cdr p))) (seq (pair? p) {branch})))"
                )
            }
            ([_, Pattern::Default], [subject, pair, atom]) => {
                format!("(if (atom {subject}) {atom} {pair})")
            }
            _ => format!("(if {})", parts.join(" ")),
        },
        Form::Mu(..) => unreachable!("normalisation leaves no μ"),
    }
}

/// `⟦term⟧` in the environment of the heap, as far as it can be seen. `None` is `⊥`.
fn meaning(launchbury: &Launchbury, term: &Expr, max_steps: u64) -> Option<String> {
    let (names, mut parts): (Vec<Name>, Vec<Expr>) = launchbury.heap.clone().into_iter().unzip();
    parts.push(term.clone());
    let text = source(launchbury, &term.with(Form::Let(names.into(), parts.into())));
    let derivation = derive(System::Denotation, &Sample::load(&text), options(TAKE, max_steps));
    derivation.answer().map(|answer| answer.printed.clone())
}

/// In the empty environment. The manual has a counterexample for others.
#[test]
fn theorem_2_a_proof_keeps_the_meaning_of_the_term_and_of_the_heap() {
    let mut compared = 0;
    for seed in seeds(150) {
        let text = generated_program(seed);
        let (sample, options, mut host) = (Sample::load(&text), options(TAKE, STEPS), host());
        let task = task(System::Launchbury, &sample, options);
        let (before, mut after) = (Launchbury::new(&task), Launchbury::new(&task));
        let term = before.expressions[0].1.clone();
        let Ok(value) = after.prove(term.clone(), &mut Record::new(options, &mut host, None))
        else {
            continue;
        };
        let is_data = |(_, bound): &(&Name, &Expr)| !matches!(bound.form(), Form::Lambda(..));
        let variables =
            before.heap.iter().filter(is_data).map(|(name, _)| term.with(Form::Var(*name)));
        let pairs = variables.map(|variable| (variable.clone(), variable));
        for (old, new) in pairs.chain([(term.clone(), value)]) {
            let old = meaning(&before, &old, 25 * STEPS);
            compared += u64::from(old.is_some());
            assert_eq!(old, meaning(&after, &new, 25 * STEPS), "{text}");
        }
    }
    assert_most(compared, 150);
}

#[test]
fn theorem_3_there_is_a_proof_exactly_when_the_meaning_is_not_bottom() {
    let (mut defined, mut undefined) = (0, 0);
    for seed in seeds(600) {
        let text = [generated_program, pure_program, first_order_program][seed as usize % 3](seed);
        let sample = Sample::load(&text);
        let outermost =
            |system, max_steps| derive(system, &sample, options(Reach::Outermost, max_steps));
        let [proof, denotation] =
            [System::Launchbury, System::Denotation].map(|system| outermost(system, STEPS));
        // If either has an answer, the other is given all the time that it could need.
        if proof.failure.is_none() || denotation.failure.is_none() {
            let [proof, denotation] = [System::Launchbury, System::Denotation]
                .map(|system| outermost(system, 100 * STEPS));
            assert_eq!((proof.outcome(), denotation.outcome()), ("ok", "ok"), "{text}");
            assert_eq!(answers(&proof), answers(&denotation), "{text}");
            defined += 1;
        } else {
            undefined += 1;
        }
    }
    assert_most(defined, 600);
    assert_most(10 * undefined, 600);
}

#[test]
fn the_variant_without_updates_has_the_same_answers_and_no_black_holes() {
    let mut answered = 0;
    for seed in seeds(300) {
        let text = if seed % 2 == 0 { generated_program(seed) } else { first_order_program(seed) };
        let sample = Sample::load(&text);
        let by_name = derive(System::LaunchburyName, &sample, options(TAKE, 5 * STEPS));
        assert_ne!(by_name.outcome(), "black-hole", "{text}");
        if !is_cut_short(&by_name) {
            let by_need = derive(System::Launchbury, &sample, options(TAKE, 5 * STEPS));
            assert_eq!(by_need.outcome(), by_name.outcome(), "{text}");
            assert_eq!(answers(&by_need), answers(&by_name), "{text}");
            answered += 1;
        }
    }
    assert_most(answered, 300);
}

#[test]
fn collection_changes_no_answer_and_no_count() {
    let mut collected = 0;
    for seed in seeds(300) {
        let text = generated_program(seed);
        let sample = Sample::load(&text);
        let system = if seed % 3 == 0 { System::LaunchburyName } else { System::Launchbury };
        let [plain, collecting] = [false, true]
            .map(|collects| derive(system, &sample, Options { collects, ..options(TAKE, 1000) }));
        assert_eq!(collecting.outcome(), plain.outcome(), "{text}");
        assert_eq!(answers(&collecting), answers(&plain), "{text}");
        assert_eq!(collecting.tally.steps, plain.tally.steps, "{text}");
        let [all, kept] =
            [&plain, &collecting].map(|derivation| derivation.heap.as_ref().unwrap().size);
        assert_eq!(all as u64, kept as u64 + collecting.tally.collected, "{text}");
        collected += u64::from(kept < all);
    }
    assert_most(collected, 300);
}
