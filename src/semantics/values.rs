//! What the systems do alike with values: apply a primitive to them, and print them.

use super::Task;
use crate::atom::{Atom, Data, Operand};
use crate::engine::{Engine, Extent, Failure, Glimpse, Host, Limits, Printer, Progress};
use crate::term::{Action, DefinitionId, Operator, Program, Stream, TermId};

/// A value as `run` prints it, but with nothing of a pair's parts.
pub fn outermost_form(value: &Operand) -> String {
    match value {
        Operand::Atom(atom) => atom.to_string(),
        Operand::Pair => "(_ . _)".into(),
        Operand::Function => "#<function>".into(),
    }
}

/// Applies EQ or a primitive. `show(k)` is the preview of operand `k`.
pub fn operate(
    operator: Operator,
    operands: &[Operand],
    limits: Limits,
    show: impl Fn(usize) -> String,
) -> Result<Data, Failure> {
    match (operator, operands) {
        (Operator::Primitive(primitive), _) => primitive
            .apply(operands, limits.room_for_atom())
            .map_err(|refusal| Failure::of_primitive(primitive, refusal, operands, show)),
        (_, [Operand::Atom(a), Operand::Atom(b)]) => Ok(Data::Atom(Atom::truth(a == b))),
        _ => {
            let culprit = usize::from(matches!(operands[0], Operand::Atom(_)));
            Err(Failure::of_form(operator, &operands[culprit], &show(culprit)))
        }
    }
}

/// Prints `root` as `run` would, with `⊥` for what stays unevaluated. `force` is given each part,
/// and the parts that are still to come.
pub fn printed<R: Clone>(
    task: &Task,
    root: R,
    extent: Extent,
    force: impl FnMut(R, &[R]) -> Result<Glimpse<R>, Failure>,
) -> Result<String, Failure> {
    let limits = task.options.limits;
    let mut parts = Parts { root, waiting: Vec::new(), force };
    let mut text = Text { text: String::new(), max_memory: limits.max_memory };
    let action = Action { term: task.expressions[0], as_lines: false };
    let ended = Printer::new(&mut parts, task.program, &mut text, extent, limits).print(action);
    ended.map_err(|mut failure| {
        failure.expression = None;
        failure
    })?;
    text.text.pop();
    Ok(text.text)
}

/// One value, in the shape of an engine that has it as its only expression.
struct Parts<R, F> {
    root: R,
    waiting: Vec<R>,
    force: F,
}

impl<R: Clone, F: FnMut(R, &[R]) -> Result<Glimpse<R>, Failure>> Engine for Parts<R, F> {
    fn schedule(&mut self, _: &[TermId]) {}

    fn push(&mut self, _: &Program, _: TermId) -> Result<(), Failure> {
        self.waiting.push(self.root.clone());
        Ok(())
    }

    fn force(&mut self, _: &Program, _: &mut dyn Host) -> Result<Operand, Failure> {
        let part = self.waiting.pop().expect("a part has been pushed");
        Ok(match (self.force)(part, &self.waiting)? {
            Glimpse::Atom(atom) => Operand::Atom(atom),
            Glimpse::Function => Operand::Function,
            Glimpse::Unevaluated => Operand::Atom(Atom::symbol("⊥")),
            Glimpse::Pair(car, cdr) => {
                self.waiting.extend([cdr, car]);
                Operand::Pair
            }
        })
    }

    fn discard(&mut self) {
        self.waiting.pop();
    }

    fn clear(&mut self) {
        self.waiting.clear();
    }

    fn steps(&self) -> Option<u64> {
        None
    }

    fn show(&mut self, _: &Program, _: DefinitionId, _: usize) -> String {
        unreachable!("the printer asks for no definition")
    }
}

struct Text {
    text: String,
    max_memory: usize,
}

impl Host for Text {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.text += text;
        let fits = self.text.len() <= self.max_memory / 8;
        if fits { Ok(()) } else { Err(Failure::memory_limit(self.max_memory)) }
    }

    fn read(&mut self, _: Stream) -> Result<Option<Data>, Failure> {
        unreachable!("no system admits a program that reads")
    }

    fn poll(&mut self, _: Progress) -> Result<(), Failure> {
        Ok(())
    }
}
