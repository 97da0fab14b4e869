//! The routines that all programs share, each made when it is first mentioned.

use super::draft::{Draft, Facts};
use super::{Call, Exit, Kind, Object, Routine, Step, Test};
use crate::native::code::{CodeId, Leaf, MOST_PARAMETERS, Variable};
use crate::native::compiler::Workshop;
use crate::native::runtime::Fault;
use crate::native::value::{Classes, Part};
use crate::term::Stream;

#[derive(Clone, Copy, PartialEq)]
pub enum Helper {
    /// Takes so many operands, an unknown function and the call's site.
    Apply(usize),
    /// `Apply(1)`, for what is not a function of one parameter.
    Curry,
    /// A function of this arity with its first operand.
    Partial(usize),
    /// A thunk of a pair and a site.
    Select(Part),
    /// The thunk of the rest of a stream.
    Read(Stream),
}

fn leaves(variables: &[Variable]) -> Vec<Leaf> {
    variables.iter().map(|&variable| variable.into()).collect()
}

impl Workshop {
    pub fn helper(&mut self, helper: Helper) -> CodeId {
        if let Some(&(_, code)) = self.helpers.iter().find(|(made, _)| *made == helper) {
            return code;
        }
        let routine = match helper {
            Helper::Apply(count) => self.apply(count),
            Helper::Curry => self.curry(),
            Helper::Partial(arity) => self.partial(arity),
            Helper::Select(part) => self.selector(part),
            Helper::Read(stream) => self.reader(stream),
        };
        let code = self.codes.reserve();
        self.codes.define(code, routine);
        self.helpers.push((helper, code));
        code
    }

    fn draft(&mut self, kind: Kind, parameters: &[Variable]) -> Draft {
        Draft::new(kind, parameters.to_vec(), self.variables.array(), Facts::default())
    }

    fn call(&mut self, helper: Helper, operands: &[Variable]) -> Call {
        Call::new(Some(self.helper(helper)), leaves(operands), None)
    }

    /// A function of any other arity than `count` is given its operands one by one.
    fn apply(&mut self, count: usize) -> Routine {
        let mut parameters = self.variables.several(count + 2);
        let (function, site) = (parameters[count], parameters[count + 1]);
        let mut draft = self.draft(Kind::Function, &parameters);
        let inexact = draft.label();
        draft.provided(Test::HasArity(function.into(), count), inexact);
        draft.tail_call(Call::new(None, leaves(&parameters[..count]), Some(function.into())));
        draft.enter(inexact);
        if count == 1 {
            draft.tail_call(self.call(Helper::Curry, &parameters));
        } else {
            let rest = self.variables.fresh();
            draft.call(rest, self.call(Helper::Apply(1), &[parameters[0], function, site]), None);
            draft.evaluate(rest.into(), None);
            parameters[count] = rest;
            draft.tail_call(self.call(Helper::Apply(count - 1), &parameters[1..]));
        }
        draft.finish(None)
    }

    fn curry(&mut self) -> Routine {
        let [operand, function, site] = self.variables.array();
        let mut draft = self.draft(Kind::Function, &[operand, function, site]);
        draft.pause();
        for arity in 2..=MOST_PARAMETERS {
            let (partial, other) = (self.variables.fresh(), draft.label());
            draft.provided(Test::HasArity(function.into(), arity), other);
            let code = Some(self.helper(Helper::Partial(arity)));
            draft.allocate(partial, Object { code, fields: leaves(&[operand, function]) });
            draft.give_back(partial.into());
            draft.enter(other);
        }
        draft.exit(Exit::Fail(Fault::NotAFunction, leaves(&[site, function])));
        draft.finish(None)
    }

    fn partial(&mut self, arity: usize) -> Routine {
        let (operands, function) = (self.variables.several(arity), self.variables.fresh());
        let mut draft = self.draft(Kind::Function, &operands[1..]);
        draft.tail_call(Call::new(None, leaves(&operands), Some(function.into())));
        draft.finish(Some(vec![operands[0], function]))
    }

    fn selector(&mut self, part: Part) -> Routine {
        let [pair, site, result] = self.variables.array();
        let mut draft = self.draft(Kind::Selector(part), &[]);
        draft.pause();
        draft.evaluate(pair.into(), None);
        let unpaired = draft.cold_label();
        draft.provided(Test::Is(pair.into(), Classes::PAIR), unpaired);
        draft.step(Step::Select(result, part, pair.into()));
        draft.give_back(result.into());
        draft.enter(unpaired);
        draft.exit(Exit::Fail(Fault::NoRule(part.operator()), leaves(&[site, pair])));
        draft.finish(Some(vec![pair, site]))
    }

    /// Nothing can stop a run between the reading and the update, so no input is ever lost.
    fn reader(&mut self, stream: Stream) -> Routine {
        let result = self.variables.fresh();
        let mut draft = self.draft(Kind::Thunk, &[]);
        draft.pause();
        draft.step(Step::Read(result, stream));
        draft.give_back(result.into());
        draft.finish(None)
    }
}
