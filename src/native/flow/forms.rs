//! Selectors, tests and primitives.

use super::flatten::{Flattener, Goal};
use super::{Computation, Exit, Label, Step, Test};
use crate::atom::Primitive;
use crate::native::code::{Leaf, Site};
use crate::native::runtime::{Fault, Formula, MOST_INPUTS};
use crate::native::tree::Expr;
use crate::native::value::{Classes, Part};
use crate::term::Operator;

pub fn is_comparison(primitive: Primitive) -> bool {
    use Primitive::{AtLeast, AtMost, Equal, Greater, Less};
    matches!(primitive, Equal | Less | Greater | AtMost | AtLeast)
}

/// Whether compiled code can do it on small integers or on doubles.
pub fn is_arithmetic(primitive: Primitive) -> bool {
    use Primitive::{Add, Divide, Inexact, Modulo, Multiply, Negate, Quotient};
    use Primitive::{Remainder, Sqrt, Subtract};
    matches!(primitive, Add | Subtract | Multiply | Divide | Negate | Sqrt | Inexact)
        || matches!(primitive, Quotient | Remainder | Modulo)
}

fn classes_asked(primitive: Primitive) -> Option<Classes> {
    match primitive {
        Primitive::IsPair => Some(Classes::PAIR),
        Primitive::IsNumber => Some(Classes::NUMBER),
        Primitive::IsSymbol => Some(Classes::SYMBOL),
        Primitive::IsString => Some(Classes::STRING),
        Primitive::IsFunction => Some(Classes::FUNCTION),
        _ => None,
    }
}

/// Whether the form is compiled as a branch.
pub fn is_test(operator: Operator) -> bool {
    use Primitive::{IsNull, Same};
    match operator {
        Operator::Atom | Operator::Eq | Operator::Primitive(IsNull | Same) => true,
        Operator::Primitive(it) => is_comparison(it) || classes_asked(it).is_some(),
        _ => false,
    }
}

/// Whether the operands are only arithmetic on what `is_input` accepts, and few enough to be one
/// formula.
pub fn are_arithmetic(operands: &[Expr], is_input: &impl Fn(&Expr) -> bool) -> bool {
    fn holds(expr: &Expr, is_input: &impl Fn(&Expr) -> bool) -> bool {
        match expr {
            Expr::Form(Operator::Primitive(primitive), operands, _)
                if is_arithmetic(*primitive) =>
            {
                operands.iter().all(|operand| holds(operand, is_input))
            }
            _ => is_input(expr),
        }
    }
    operands.iter().all(|operand| holds(operand, is_input))
        && operands.iter().map(Expr::size).sum::<usize>() <= MOST_INPUTS
}

impl Flattener<'_> {
    /// Fails unless the value is of one of these classes.
    fn require(&mut self, value: Leaf, classes: Classes, operator: Operator, site: Site) {
        let (fits, misfits) = (self.draft.label(), self.draft.cold_label());
        self.draft.branch(Test::Is(value, classes), fits, misfits);
        self.draft.enter(misfits);
        self.draft.exit(Exit::Fail(Fault::NoRule(operator), vec![site.to_leaf(), value]));
        self.draft.enter(fits);
    }

    /// What stands for a part of `pair`, if it has been taken or the pair was made here.
    pub(super) fn known_part(&self, part: Part, pair: Leaf) -> Option<Leaf> {
        match pair {
            Leaf::Variable(variable) => self.draft.facts.parts.get(&(variable, part)).copied(),
            Leaf::Constant(value) => value.part(part).map(Leaf::Constant),
            Leaf::Static(_) => None,
        }
    }

    /// The part, unevaluated.
    pub(super) fn select(&mut self, part: Part, pair: &Expr, site: Site) -> Leaf {
        let pair = self.value(pair, site);
        self.known_part(part, pair).unwrap_or_else(|| {
            self.require(pair, Classes::PAIR, part.operator(), site);
            let result = self.fresh();
            self.draft.step(Step::Select(result, part, pair));
            self.draft.facts.parts.extend(pair.variable().map(|it| ((it, part), result.into())));
            result.into()
        })
    }

    pub(super) fn test(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        site: Site,
        yes: Label,
        no: Label,
    ) {
        if let Operator::Primitive(primitive) = operator
            && is_comparison(primitive)
        {
            let computation = self.computation(primitive, operands, site);
            return self.draft.branch(Test::Holds(computation), yes, no);
        }
        let values: Vec<Leaf> = operands.iter().map(|operand| self.value(operand, site)).collect();
        let first = values[0];
        match operator {
            Operator::Atom => {
                let unpaired = self.draft.label();
                self.draft.branch(Test::Is(first, Classes::PAIR), no, unpaired);
                self.draft.enter(unpaired);
                self.require(first, !Classes::FUNCTION, operator, site);
                self.draft.jump(yes);
            }
            Operator::Primitive(Primitive::IsNull) => {
                self.draft.branch(Test::Identical(first, Leaf::truth(false)), yes, no);
            }
            Operator::Primitive(primitive) => match classes_asked(primitive) {
                Some(classes) => self.draft.branch(Test::Is(first, classes), yes, no),
                None => self.sameness(first, values[1], site, yes, no),
            },
            _ => {
                for &value in &values {
                    self.require(value, !(Classes::PAIR | Classes::FUNCTION), operator, site);
                }
                self.sameness(first, values[1], site, yes, no);
            }
        }
    }

    fn sameness(&mut self, a: Leaf, b: Leaf, site: Site, yes: Label, no: Label) {
        // Each small integer and each symbol is one word, which no other value is.
        let unique = Classes::INTEGER | Classes::SYMBOL;
        let boxed = self.draft.label();
        if !self.draft.classes(b).is_within(unique) {
            self.draft.provided(Test::Is(a, unique), boxed);
        }
        self.draft.branch(Test::Identical(a, b), yes, no);
        self.draft.enter(boxed);
        let formula = Formula::Apply(Primitive::Same, (0..2).map(Formula::Input).collect(), site);
        let result = self.compute(Computation { formula, inputs: vec![a, b] });
        self.deliver(result, Goal::Choose(yes, no, site));
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Expr],
        site: Site,
    ) -> Leaf {
        if let Primitive::Error | Primitive::NoMatch | Primitive::NoClause = primitive {
            let shown = self.value(&operands[0], site);
            self.draft.exit(Exit::Fail(Fault::Raised(primitive), vec![site.to_leaf(), shown]));
            return shown;
        }
        let computation = self.computation(primitive, operands, site);
        self.compute(computation)
    }

    fn compute(&mut self, computation: Computation) -> Leaf {
        let result = self.fresh();
        self.draft.step(Step::Compute(result, computation));
        self.draft.know(result, !Classes::THUNK);
        result.into()
    }

    /// Evaluates the operands. Arithmetic among them joins the formula, whose inner results then
    /// need no tags or boxes.
    fn computation(&mut self, primitive: Primitive, operands: &[Expr], site: Site) -> Computation {
        let nests = (is_arithmetic(primitive) || is_comparison(primitive))
            && are_arithmetic(operands, &Expr::is_path);
        let mut inputs = Vec::new();
        let formula = self.formula(primitive, operands, site, nests, &mut inputs, Self::value);
        Computation { formula, inputs }
    }

    pub(super) fn formula(
        &mut self,
        primitive: Primitive,
        operands: &[Expr],
        site: Site,
        nests: bool,
        inputs: &mut Vec<Leaf>,
        input: fn(&mut Self, &Expr, Site) -> Leaf,
    ) -> Formula {
        let part = |operand: &Expr| match operand {
            Expr::Form(Operator::Primitive(inner), operands, site) if nests => {
                self.formula(*inner, operands, *site, nests, inputs, input)
            }
            _ => {
                let leaf = input(self, operand, site);
                Formula::Input(inputs.iter().position(|&known| known == leaf).unwrap_or_else(
                    || {
                        inputs.push(leaf);
                        inputs.len() - 1
                    },
                ))
            }
        };
        Formula::Apply(primitive, operands.iter().map(part).collect(), site)
    }
}
