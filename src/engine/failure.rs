//! The ways a run can fail, and the words for each.

use std::io;
use std::ops::{Deref, DerefMut};

use crate::atom::{Atom, Operand, Primitive, Refusal};
use crate::term::{Operator, Program, SourceId, TermId, Unbound};

/// Why an evaluation stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// A form was given the wrong kind of value.
    Type,
    /// Division by zero, or a result that is no real number.
    Arithmetic,
    /// A name with no binding was demanded.
    UnboundVariable,
    /// A value was needed in order to compute itself.
    BlackHole,
    /// No clause of a `cond` or a `match` applied.
    NoMatch,
    /// The program demanded `(error ...)`.
    User,
    /// Input could not be read.
    Input,
    /// Output could not be written.
    Output,
    /// The run needed more steps than its limit.
    StepLimit,
    /// The run needed more memory than its limit.
    MemoryLimit,
    /// The run was told to stop.
    Interrupted,
}

impl FailureKind {
    /// Whether the run was only unfinished, with nothing wrong in it.
    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::StepLimit | Self::MemoryLimit)
    }

    /// The kind's name in reports, such as `black-hole`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Arithmetic => "arithmetic",
            Self::UnboundVariable => "unbound-variable",
            Self::BlackHole => "black-hole",
            Self::NoMatch => "no-match",
            Self::User => "user",
            Self::Input => "input",
            Self::Output => "output",
            Self::StepLimit => "step-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// Boxed, so that a `Result` on a hot path stays small.
#[derive(Clone, Debug)]
pub struct Failure(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: FailureKind,
    pub message: String,
    pub hint: Option<String>,
    /// The form that failed.
    pub site: Option<TermId>,
    /// The forms that were waiting for it, innermost first.
    pub demands: Vec<TermId>,
    /// How many more were waiting.
    pub demands_omitted: usize,
    /// The top-level expression that was being printed.
    pub expression: Option<TermId>,
    /// The step limit was met by printing, with no steps.
    pub is_circular: bool,
}

impl Deref for Failure {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Failure {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

/// In the constructors, `shown` is the offending value's `preview` at [`Failure::VALUE_WIDTH`].
impl Failure {
    pub const VALUE_WIDTH: usize = 60;
    pub const READER_LEFT: &str = "the reader of the output has gone";

    pub fn new(kind: FailureKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            hint: None,
            site: None,
            demands: Vec::new(),
            demands_omitted: 0,
            expression: None,
            is_circular: false,
        }))
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn at(mut self, site: TermId) -> Self {
        self.site = Some(site);
        self
    }

    /// Keeps the first few distinct places among the `waiting` forms, which come innermost first.
    /// Only some of them may be in the prelude, so that the user's own text is always reached.
    pub fn record_demands(&mut self, waiting: impl Iterator<Item = TermId>, program: &Program) {
        const MOST_DEMANDS: usize = 8;
        const MOST_IN_PRELUDE: usize = 2;
        for site in waiting {
            let span = program.span(site);
            let most =
                if span.source == SourceId::PRELUDE { MOST_IN_PRELUDE } else { MOST_DEMANDS };
            if self.demands.len() >= most {
                self.demands_omitted += 1;
            } else if self
                .site
                .iter()
                .chain(&self.demands)
                .all(|&known| program.span(known) != span)
            {
                self.demands.push(site);
            }
        }
    }

    /// CAR, CDR, ATOM, EQ or IF was given a value that it has no rule for.
    pub fn of_form(operator: Operator, value: &Operand, shown: &str) -> Self {
        let (wanted, hint) = match (operator, value) {
            (Operator::Car | Operator::Cdr, Operand::Atom(atom)) if atom.is_nil() => {
                ("a pair", Some("the list is empty: test it with null? first"))
            }
            (Operator::Car | Operator::Cdr, Operand::Function) => {
                ("a pair", Some("a call that lacks an operand is still a function"))
            }
            (Operator::Atom, _) => {
                ("an atom or a pair", Some("pair? and function? can be asked of any value"))
            }
            (Operator::Eq, _) => {
                ("atoms", Some("use equal? to compare lists, or null? to test for the empty one"))
            }
            (Operator::If, _) => (
                "a test that is T or NIL",
                Some(
                    "no other value counts as true: write (not (null? x)), (pair? x) or (not (= x 0))",
                ),
            ),
            _ => ("a pair", None),
        };
        let message = format!("{} needs {wanted}, but got {shown}", operator.name());
        let mut failure = Self::new(FailureKind::Type, message);
        failure.hint = hint.map(String::from);
        failure
    }

    pub fn not_a_function(value: &Operand, shown: &str) -> Self {
        let hint = match value {
            Operand::Atom(atom) if atom.is_number() => {
                "look for an operand too many; and (- 1) is a number, so to subtract write (lambda (x) (- x 1))"
            }
            _ => {
                "look for an operand or a bracket too many; a list of data needs a quote: '(a b c)"
            }
        };
        Self::new(
            FailureKind::Type,
            format!("only a function can be applied, but this applies {shown}"),
        )
        .with_hint(hint)
    }

    /// `show(k)` is the preview of operand `k`.
    pub fn of_primitive(
        primitive: Primitive,
        refusal: Refusal,
        operands: &[Operand],
        show: impl Fn(usize) -> String,
    ) -> Self {
        let name = primitive.name();
        match (refusal, primitive, operands) {
            (Refusal::Type { operand, wanted }, ..) => {
                let message = format!("{name} needs {wanted}, but got {}", show(operand));
                let failure = Self::new(FailureKind::Type, message);
                match (primitive, &operands[operand]) {
                    (Primitive::Same, _) => failure.with_hint("use equal? to compare lists"),
                    (Primitive::Equal, Operand::Atom(_) | Operand::Pair) => {
                        failure.with_hint("equal? compares symbols, strings and lists")
                    }
                    (_, Operand::Atom(Atom::Double(_))) if wanted == Refusal::EXACT_INTEGER => {
                        failure.with_hint("(exact (round x)) makes an exact integer of a double")
                    }
                    (_, Operand::Function) => {
                        failure.with_hint("a call that lacks an operand is still a function")
                    }
                    _ => failure,
                }
            }
            (Refusal::Arithmetic(problem), ..) => {
                let shown: Vec<String> = (0..operands.len()).map(show).collect();
                let message = format!("{problem} in ({name} {})", shown.join(" "));
                Self::new(FailureKind::Arithmetic, message)
            }
            (Refusal::TooLarge, ..) => Self::new(
                FailureKind::MemoryLimit,
                format!("the result of {name} is too large for the memory limit"),
            )
            .with_hint("look for a number or string that grows without end, and use --take on an infinite list; a larger --max-memory allows larger ones"),
            (Refusal::Raised, Primitive::NoMatch, _) => {
                Self::new(FailureKind::NoMatch, format!("no pattern of this MATCH fits {}", show(0)))
                    .with_hint("a last clause (_ ...) catches every other value")
            }
            (Refusal::Raised, Primitive::NoClause, _) => {
                Self::new(FailureKind::NoMatch, "no test of this COND holds")
                    .with_hint("a last clause (else ...) catches every other case")
            }
            (Refusal::Raised, _, [Operand::Atom(Atom::String(message))]) => {
                Self::new(FailureKind::User, &**message)
            }
            (Refusal::Raised, ..) => Self::new(FailureKind::User, show(0)),
        }
    }

    pub fn unbound(unbound: &Unbound) -> Self {
        let message = format!("{} is not defined", unbound.name);
        let mut failure = Self::new(FailureKind::UnboundVariable, message);
        failure.hint.clone_from(&unbound.hint);
        failure
    }

    pub fn black_hole() -> Self {
        Self::new(FailureKind::BlackHole, "this value is needed in order to compute itself")
            .with_hint("a definition may use itself only inside a CONS or a LAMBDA")
    }

    pub fn step_limit(max_steps: u64) -> Self {
        Self::new(FailureKind::StepLimit, format!("not finished at the limit of {max_steps} steps"))
            .with_hint("raise --max-steps, or use --take if the answer is an infinite list")
    }

    pub fn memory_limit(max_memory: usize) -> Self {
        let size = bytesize::ByteSize(max_memory as u64).display().iec_short();
        Self::new(FailureKind::MemoryLimit, format!("not finished at the memory limit of {size}"))
            .with_hint(
                "look for a recursion that never ends; use --take on an infinite list, seq or \
                 foldl-strict on a running total, or raise --max-memory",
            )
    }

    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::new(FailureKind::Output, Self::READER_LEFT),
            _ => Self::new(FailureKind::Output, format!("cannot write the output: {error}")),
        }
    }

    pub fn interrupted() -> Self {
        Self::new(FailureKind::Interrupted, "interrupted")
    }
}
