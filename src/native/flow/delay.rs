//! Expressions whose values may never be needed: closures, pairs and thunks.
//!
//! What is cheap and cannot fail is done on the spot, if its operands turn out to be evaluated
//! already: taking a part of a pair, and arithmetic on small integers and doubles.

use super::flatten::Flattener;
use super::forms::{are_arithmetic, is_arithmetic, is_comparison};
use super::{Computation, Exit, Helper, Kind, Object, Step, Test};
use crate::native::code::{CodeId, Leaf, Site, Variable};
use crate::native::tree::Expr;
use crate::native::value::{Classes, Part};
use crate::term::Operator;

impl Flattener<'_> {
    pub(super) fn delay(&mut self, expr: &Expr) -> Leaf {
        if let Some((part, pair, site)) = expr.as_selector().filter(|_| expr.is_path()) {
            let pair = self.delay(pair);
            return self.known_part(part, pair).unwrap_or_else(|| self.take(pair, &[(part, site)]));
        }
        match expr {
            Expr::Leaf(leaf) => self.leaf(*leaf),
            Expr::Lambda(..) => {
                let name = self.fresh();
                self.group([(name, expr)].into_iter());
                self.resolve(name.into())
            }
            Expr::Piece(code, fields) => self.object(Some(*code), fields).0.into(),
            Expr::Form(Operator::Cons, parts, _) => {
                self.take_parts_for(expr);
                let (pair, parts) = self.object(None, parts);
                self.draft.know(pair, Classes::PAIR);
                let keys = [(pair, Part::Car), (pair, Part::Cdr)];
                self.draft.facts.parts.extend(keys.into_iter().zip(parts));
                pair.into()
            }
            _ if expr.is_construction() && self.draft.is_reachable() => {
                let inner = self.bindings(expr, false);
                self.delay(inner)
            }
            _ => {
                self.take_parts_for(expr);
                let result = self.fresh();
                self.speculate(result, expr);
                result.into()
            }
        }
    }

    fn object(&mut self, code: Option<CodeId>, fields: &[Expr]) -> (Variable, Vec<Leaf>) {
        let fields: Vec<Leaf> = fields.iter().map(|field| self.delay(field)).collect();
        let variable = self.fresh();
        self.draft.allocate(variable, Object { code, fields: fields.clone() });
        (variable, fields)
    }

    pub(super) fn suspend(&mut self, result: Variable, expr: &Expr) {
        if self.draft.is_reachable() {
            let code = self.workshop.codes.reserve();
            let thunk = self.closure(code, result, expr);
            self.draft.allocate(result, thunk);
        }
    }

    /// Defines the code of a function or a thunk, which calls itself `own`.
    fn closure(&mut self, code: CodeId, own: Variable, expr: &Expr) -> Object {
        let routine = match expr {
            Expr::Lambda(parameters, body) => {
                self.inner_routine(Kind::Function, parameters.clone(), own, body)
            }
            _ => self.inner_routine(Kind::Thunk, Vec::new(), own, expr),
        };
        let fields = routine.captured.iter().map(|&variable| variable.into()).collect();
        self.workshop.codes.define(code, routine);
        Object { code: Some(code), fields }
    }

    /// Makes functions and thunks that may refer to one another. Functions that refer to nothing
    /// else are static.
    pub(super) fn group<'e>(&mut self, members: impl Iterator<Item = (Variable, &'e Expr)>) {
        let members: Vec<_> =
            members.map(|(name, bound)| (name, bound, self.workshop.codes.reserve())).collect();
        let is_fixed = |variable: Variable| {
            self.resolve(variable.into()).variable().is_none()
                || members.iter().any(|&(name, ..)| name == variable)
        };
        let is_static = members.iter().all(|(_, bound, _)| {
            matches!(bound, Expr::Lambda(..)) && bound.free_variables().into_iter().all(is_fixed)
        });
        for &(name, bound, code) in &members {
            let leaf = if is_static { Leaf::Static(code) } else { name.into() };
            self.names.insert(name, leaf);
            if let Expr::Lambda(parameters, _) = bound {
                self.functions.insert(leaf, (code, parameters.len()));
                self.draft.know(name, Classes::FUNCTION);
            }
        }
        for (name, bound, code) in members {
            let object = self.closure(code, name, bound);
            if !is_static {
                self.draft.allocate(name, object);
            }
        }
    }

    /// What a path stands for, if no step is needed to get at it.
    fn followed(&self, path: &Expr) -> Option<Leaf> {
        match path.as_selector() {
            Some((part, pair, _)) => self.known_part(part, self.followed(pair)?),
            None => path.as_leaf().map(|leaf| self.resolve(leaf)),
        }
    }

    /// Whether the expression is a path to a variable that has its value.
    pub(super) fn is_at_hand(&self, expr: &Expr) -> bool {
        self.followed(expr)
            .is_some_and(|leaf| leaf.variable().is_some() && self.draft.is_evaluated(leaf))
    }

    /// Takes the parts that `expr` will ask of values at hand, so that its thunks hold those parts
    /// and not the whole pairs.
    fn take_parts_for(&mut self, expr: &Expr) {
        let mut wanted: Vec<(Leaf, Vec<(Part, Site)>)> = Vec::new();
        expr.walk(&mut |inner| {
            if let Some((part, path, site)) = inner.as_selector()
                && let Some(pair) = self.followed(path).filter(|_| self.is_at_hand(path))
                && self.draft.classes(pair).meets(Classes::PAIR)
                && self.known_part(part, pair).is_none()
            {
                match wanted.iter_mut().find(|(known, _)| *known == pair) {
                    Some((_, parts)) if parts.iter().any(|(known, _)| *known == part) => {}
                    Some((_, parts)) => parts.push((part, site)),
                    None => wanted.push((pair, vec![(part, site)])),
                }
            }
        });
        for (pair, parts) in wanted {
            self.take(pair, &parts);
        }
    }

    /// Takes parts of what is a pair by now, or else makes selector thunks. Returns the first.
    fn take(&mut self, pair: Leaf, parts: &[(Part, Site)]) -> Leaf {
        let results = self.workshop.variables.several(parts.len());
        let is_evaluated = self.draft.is_evaluated(pair);
        let other = if is_evaluated { self.draft.cold_label() } else { self.draft.label() };
        let next = self.draft.label();
        self.draft.peek(pair);
        self.draft.provided(Test::Is(pair, Classes::PAIR), other);
        for (&result, &(part, _)) in results.iter().zip(parts) {
            self.draft.step(Step::Select(result, part, pair));
        }
        self.draft.jump(next);
        self.draft.enter(other);
        for (&result, &(part, site)) in results.iter().zip(parts) {
            let code = Some(self.workshop.helper(Helper::Select(part)));
            self.draft.allocate(result, Object { code, fields: vec![pair, site.to_leaf()] });
        }
        self.draft.jump(next);
        self.draft.enter(next);
        for (&result, &(part, _)) in results.iter().zip(parts) {
            self.draft.facts.parts.extend(pair.variable().map(|it| ((it, part), result.into())));
        }
        results[0].into()
    }

    /// Suspends an expression, unless it is arithmetic that can be done when the time comes.
    fn speculate(&mut self, result: Variable, expr: &Expr) {
        let Expr::Form(Operator::Primitive(primitive), operands, site) = expr else {
            return self.suspend(result, expr);
        };
        if !(is_arithmetic(*primitive) || is_comparison(*primitive))
            || !are_arithmetic(operands, &|input| self.followed(input).is_some())
        {
            return self.suspend(result, expr);
        }
        let mut inputs = Vec::new();
        let delayed = |this: &mut Self, input: &Expr, _| this.delay(input);
        let formula = self.formula(*primitive, operands, *site, true, &mut inputs, delayed);
        inputs.iter().for_each(|&input| self.draft.peek(input));
        let (other, next) = (self.draft.label(), self.draft.label());
        self.draft.exit(Exit::Speculate(result, Computation { formula, inputs }, next, other));
        self.draft.enter(other);
        self.suspend(result, expr);
        self.draft.jump(next);
        self.draft.enter(next);
    }
}
