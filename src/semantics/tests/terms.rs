//! Makes up terms in the smaller systems' languages. Names are few, so that they often shadow one
//! another.

use fastrand::Rng;

const NAMES: [&str; 3] = ["x", "y", "z"];

fn pick<'a>(rng: &mut Rng, names: &[&'a str]) -> &'a str {
    names[rng.usize(..names.len())]
}

/// Some definitions that `term` makes, and then an expression. Each may use those before it.
fn program(seed: u64, term: fn(&mut Rng, &[&str], u32) -> String) -> String {
    // A parameter may have the name of a definition.
    const DEFINED: [&str; 2] = ["d", "z"];
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(..=DEFINED.len());
    let define =
        |at: usize| format!("(define {} {})\n", DEFINED[at], term(&mut rng, &DEFINED[..at], 3));
    let definitions: String = (0..count).map(define).collect();
    definitions + &term(&mut rng, &DEFINED[..count], 6)
}

/// A closed λ-term, after some definitions.
pub fn pure_program(seed: u64) -> String {
    program(seed, pure)
}

fn pure(rng: &mut Rng, scope: &[&str], depth: u32) -> String {
    let lambda = |rng: &mut Rng, depth| {
        let name = pick(rng, &NAMES);
        format!("(lambda {name} {})", pure(rng, &[scope, &[name]].concat(), depth))
    };
    match (depth, rng.u8(..10)) {
        (0, _) if scope.is_empty() => lambda(rng, 0),
        (0, _) | (1..4, 0..3) if !scope.is_empty() => pick(rng, scope).into(),
        (1..6, 3..5) => lambda(rng, depth - 1),
        (_, 5..8) => format!("({} {})", lambda(rng, depth - 1), pure(rng, scope, depth - 1)),
        _ => format!("({} {})", pure(rng, scope, depth - 1), pure(rng, scope, depth - 1)),
    }
}

/// A term of Lmβr, after some definitions. A few loop, divide by zero or have a free variable.
pub fn first_order_program(seed: u64) -> String {
    program(seed, first_order)
}

fn first_order(rng: &mut Rng, scope: &[&str], depth: u32) -> String {
    let within =
        |rng: &mut Rng, names: &[&str]| first_order(rng, &[scope, names].concat(), depth - 1);
    match (depth, rng.u8(..20)) {
        (0, _) | (1..5, 0..4) => match rng.u8(..) {
            0 => "missing".into(),
            1..180 if !scope.is_empty() => pick(rng, scope).into(),
            _ => rng.i32(-2..10).to_string(),
        },
        (_, 4) if rng.bool() => {
            let name = pick(rng, &NAMES);
            format!("(label {name} {})", within(rng, &[name]))
        }
        (_, 5..12) => {
            let operator = pick(rng, &["+", "-", "*"]);
            let operator = if rng.u8(..30) == 0 { "quotient" } else { operator };
            format!("({operator} {} {})", within(rng, &[]), within(rng, &[]))
        }
        _ => {
            let mut names = NAMES.to_vec();
            rng.shuffle(&mut names);
            names.truncate(rng.usize(1..=NAMES.len()));
            let operands: Vec<String> = names.iter().map(|_| within(rng, &[])).collect();
            format!(
                "((lambda ({}) {}) {})",
                names.join(" "),
                within(rng, &names),
                operands.join(" ")
            )
        }
    }
}

/// Every closed λ-term with exactly `size` variables, LAMBDAs and applications, inside `depth`
/// LAMBDAs.
pub fn pure_terms(size: usize, depth: usize) -> Vec<String> {
    let name = |level: usize| char::from(b'a' + level as u8);
    if size == 1 {
        return (0..depth).map(|level| name(level).into()).collect();
    }
    let lambda = |body| format!("(lambda {} {body})", name(depth));
    let mut terms: Vec<String> = pure_terms(size - 1, depth + 1).into_iter().map(lambda).collect();
    for left in 1..size - 1 {
        let operands = pure_terms(size - 1 - left, depth);
        for operator in pure_terms(left, depth) {
            terms.extend(operands.iter().map(|operand| format!("({operator} {operand})")));
        }
    }
    terms
}
