//! What happens at one moment of a run, and how to say it in plain words.

use super::scene::Scene;
use super::terms::{Loop, callee, is_curried, is_data, is_operator_value, operator_word, word};
use crate::machine::{Address, Form, Rule, Step, Strategy};
use crate::term::{DefinitionId, Operator, Program, Term, TermId};

const VALUE_WIDTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A step that changes the expression as a programmer would write it.
    Work,
    /// No step: CAR or CDR picks a part that is not yet a value. Its C is counted once the part is.
    Selection,
    /// A step that only moves bindings or copies a value to where it was awaited.
    Bookkeeping,
}

#[derive(Clone, Debug)]
pub struct Move {
    /// The steps taken once this move has been made.
    pub number: u64,
    pub rule: Rule,
    pub role: Role,
    pub cell: Address,
    /// Unknown for a step that was deferred before the trace began.
    pub site: Option<TermId>,
    pub source: Option<Address>,
    pub made: Vec<Address>,
    /// A few words, such as `call integers`.
    pub title: String,
    /// A sentence on why the rule applies here.
    pub why: String,
    /// The definition whose text is reduced: for G, the one that holds the function.
    pub within: Option<DefinitionId>,
    /// The operator and the operand of a G.
    pub call: Option<[Address; 2]>,
    /// A G that binds one of a call's several operands, and not the last.
    pub is_unfinished_call: bool,
    /// How many cells at the bottom of the stack are as they were at the last move.
    pub kept_frames: usize,
    /// Eval has come back to a cell that it had stacked.
    pub is_return: bool,
}

impl Move {
    fn new(number: u64, rule: Rule, cell: Address) -> Self {
        Self {
            number,
            rule,
            role: Role::Bookkeeping,
            cell,
            site: None,
            source: None,
            made: Vec::new(),
            title: rule.summary().into(),
            why: String::new(),
            within: None,
            call: None,
            is_unfinished_call: false,
            kept_frames: 0,
            is_return: false,
        }
    }

    fn at(self, site: TermId, program: &Program) -> Self {
        Self { site: Some(site), within: program.owner(site), ..self }
    }

    fn told(self, role: Role, title: impl Into<String>, why: impl Into<String>) -> Self {
        Self { role, title: title.into(), why: why.into(), ..self }
    }

    /// A step that is about to be taken.
    pub fn of_step(scene: Scene, step: Step, strategy: Strategy) -> Self {
        let Step { rule, cell, site, source, made } = step;
        let program = scene.view.program;
        let taken =
            Self { source, made: made.to_vec(), ..Self::new(scene.steps() + 1, rule, cell) };
        let taken = taken.at(site, program);
        let eager = strategy == Strategy::Eager;
        match (scene.view.form(cell), rule) {
            (Form::Apply { operator, operand, .. }, _) => {
                taken.call(scene, [operator, operand], strategy)
            }
            (Form::Operation { operator, operands, .. }, _) if rule != Rule::C => {
                taken.operation(scene, operator, site, &operands)
            }
            (_, Rule::C) => taken.selector(scene, site),
            (_, Rule::Fa) => taken.lookup(scene, site, strategy),
            (_, Rule::L) => taken.knot(program, site),
            (_, Rule::Fb) => taken.told(
                Role::Bookkeeping,
                rule.summary(),
                "A constant needs no bindings, so the FUNARG around it is dropped.",
            ),
            (_, Rule::Fc) => taken.told(
                Role::Bookkeeping,
                "open a call",
                format!(
                    "The operator and the operand each get a cell, with the same bindings. {}",
                    if eager {
                        "Eager evaluates both."
                    } else {
                        "Only the operator is needed yet."
                    }
                ),
            ),
            (_, Rule::Fd) => taken.opening(program, site, eager),
            _ => taken.told(
                Role::Work,
                "read input",
                "The next element of the input is needed, so it is read now, and only once.",
            ),
        }
    }

    pub fn of_selection(scene: Scene, cell: Address, site: TermId) -> Self {
        let (part, other) = parts(scene.view.program, site);
        Self::new(scene.steps(), Rule::C, cell).at(site, scene.view.program).told(
            Role::Selection,
            format!("take the {part}"),
            format!(
                "The operand is a pair, so its {part} is picked and its {other} is left alone. The \
                 {part} is evaluated where it stands, and the C step is counted when it has a value."
            ),
        )
    }

    pub fn of_debt(number: u64, rule: Rule, cell: Address) -> Self {
        let why =
            "This copy has been waiting since before the trace began, and its value has come.";
        Self::new(number, rule, cell).told(Role::Bookkeeping, "pass a value on", why)
    }

    pub fn is_in_prelude(&self, program: &Program) -> bool {
        self.within.is_some_and(|definition| program[definition].in_prelude)
    }

    fn call(mut self, scene: Scene, call: [Address; 2], strategy: Strategy) -> Self {
        let (view, program) = (scene.view, scene.view.program);
        let Form::Funarg { term: lambda, .. } = view.form(call[0]) else { return self };
        let Term::Lambda(variable, body) = program[lambda] else { return self };
        let is_operator = |outer| matches!(view.form(outer), Form::Apply { operator, .. } if operator == self.cell);
        let (name, parameter) = (callee(program, lambda), word(&program[variable].name));
        let is_curried = is_curried(program, lambda, body);
        self.is_unfinished_call = is_curried && view.waiting().next_back().is_some_and(is_operator);
        (self.call, self.within) = (Some(call), program.owner(lambda));
        let is_definition = self.within.is_some_and(|definition| {
            program.span(program[definition].body) == program.span(lambda)
        });
        if Loop::around(program, lambda).is_some_and(|own| own.entry == body) {
            let why =
                "This function of the prelude is a loop, which is about to take its first turn.";
            return self.told(Role::Bookkeeping, "enter a loop", why);
        } else if is_operator_value(program, lambda) && !is_curried {
            let why = "An operator that was passed as a function has all its operands now.";
            return self.told(Role::Bookkeeping, "bind an operand", why);
        } else if self.is_unfinished_call || (is_curried && is_definition) {
            let why = format!(
                "A function takes one operand at a time: {parameter} is bound, and more are to come."
            );
            return self.told(Role::Bookkeeping, format!("bind {parameter}"), why);
        }
        let binding = match strategy {
            Strategy::Lazy => {
                "The operands go in unevaluated, and every use of one shares its cell."
            }
            Strategy::Eager => {
                "The operands have been evaluated first, whether it needs them or not."
            }
            Strategy::Name => {
                "The operands go in unevaluated, and every use of one will work it out afresh."
            }
        };
        let is_let = self.site.is_some_and(|site| program.span(site) == program.span(lambda));
        let (title, subject) = match name {
            Some(name) => (format!("call {name}"), format!("the body of {name}")),
            None if is_let => ("bind a let".into(), "the body".into()),
            None => ("apply a lambda".into(), "the lambda's body".into()),
        };
        self.told(
            Role::Work,
            title,
            format!("This value is needed, so {subject} takes its place. {binding}"),
        )
    }

    fn operation(
        self,
        scene: Scene,
        operator: Operator,
        site: TermId,
        operands: &[Address],
    ) -> Self {
        let value = |operand: usize| scene.view.preview(operands[operand], VALUE_WIDTH);
        let name = operator_word(scene.view.program, operator, site);
        let (title, why) = match operator {
            Operator::If => {
                let (test, taken) = (value(0), if value(0) == "T" { "first" } else { "second" });
                let why = format!("The test is {test}, so the {taken} branch is taken. The other is never evaluated.");
                (format!("the test is {test}"), why)
            }
            Operator::Atom => (
                "test for an atom".into(),
                "ATOM needs only the outermost form of its operand: the parts of a pair are left alone.".into(),
            ),
            Operator::Eq => (
                "compare atoms".into(),
                format!("EQ needs both operands, and now it has them: {} and {}.", value(0), value(1)),
            ),
            Operator::Seq => (
                "go on after seq".into(),
                "The first operand has been forced, so the second takes the place of the whole.".into(),
            ),
            _ => {
                let values: Vec<String> = (0..operands.len()).map(value).collect();
                let verb = if name.ends_with('?') || name == "null" { "test" } else { "compute" };
                let why = format!("A primitive needs the outermost form of each operand, and now it has {}.", values.join(" and "));
                (format!("{verb} {name}"), why)
            }
        };
        self.told(Role::Work, title, why)
    }

    fn selector(self, scene: Scene, site: TermId) -> Self {
        let (part, other) = parts(scene.view.program, site);
        let was_selected = scene.notes.selected.contains(&self.cell)
            || matches!(scene.view.form(self.cell), Form::Copy { .. });
        if was_selected {
            let why = format!(
                "The {part} that was picked earlier has a value now, which is copied here."
            );
            return self.told(Role::Bookkeeping, format!("copy the {part}"), why);
        }
        let why =
            format!("The operand is a pair, so its {part} is taken and its {other} is left alone.");
        self.told(Role::Work, format!("take the {part}"), why)
    }

    /// A name that the term view keeps is seen to give way to what it names. Other lookups are not.
    fn lookup(self, scene: Scene, site: TermId, strategy: Strategy) -> Self {
        let (view, program) = (scene.view, scene.view.program);
        let Some(source) = self.source else { return self };
        let (name, is_kept) = match program[site] {
            Term::Defined(definition) => {
                (word(&program[definition].name), is_data(program, definition))
            }
            Term::Local(variable) => (word(&program[variable].name), false),
            _ => return self,
        };
        let (is_seen, why) = if strategy == Strategy::Name && !view.is_value(source) {
            (
                is_kept,
                format!(
                    "Call by name shares nothing: the expression for {name} is copied here, to be evaluated afresh."
                ),
            )
        } else {
            let is_atom = matches!(view.form(source), Form::Quote(_));
            (
                is_kept && is_atom,
                format!("The cell that {name} names holds a value, which is copied here."),
            )
        };
        self.told(
            if is_seen { Role::Work } else { Role::Bookkeeping },
            format!("look up {name}"),
            why,
        )
    }

    fn knot(self, program: &Program, site: TermId) -> Self {
        let mut names: Vec<String> =
            program[site].binders().take(4).map(|name| word(&program[name].name)).collect();
        if let Some(last) = names.get_mut(3) {
            *last = "…".into();
        }
        let names = names.join(", ");
        let why = format!(
            "Recursion is a cycle of cells: {names} can now be used inside what is being defined."
        );
        let is_loop = Loop::around(program, site).is_some_and(|own| own.label == site);
        self.told(if is_loop { Role::Bookkeeping } else { Role::Work }, format!("tie {names}"), why)
    }

    fn opening(self, program: &Program, site: TermId, eager: bool) -> Self {
        let Term::Form(operator, _) = program[site] else { return self };
        let why = match operator {
            Operator::Cons if eager => {
                "Each part of the pair gets a cell, and eager evaluates both at once."
            }
            Operator::Cons => {
                "Each part of the pair gets a cell and stays suspended. The pair is a value already."
            }
            _ => {
                "Each operand gets a cell, with the same bindings, so that it can be evaluated on its own."
            }
        };
        self.told(
            Role::Bookkeeping,
            format!("open {}", operator_word(program, operator, site)),
            why,
        )
    }
}

/// The part that a selector takes, and the other one.
fn parts(program: &Program, selector: TermId) -> (&'static str, &'static str) {
    match program[selector] {
        Term::Form(Operator::Car, _) => ("car", "cdr"),
        _ => ("cdr", "car"),
    }
}
