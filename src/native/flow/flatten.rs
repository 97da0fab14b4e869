//! From a tree to routines: the control flow. `forms`, `calls` and `delay` have the rest.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Facts};
use super::{Call, Exit, Kind, Label, Routine, Step, Test};
use crate::native::code::{CodeId, Leaf, Site, Variable};
use crate::native::compiler::Workshop;
use crate::native::runtime::Fault;
use crate::native::tree::lower::Unit;
use crate::native::tree::strictness::Strictness;
use crate::native::tree::{Expr, Globals};
use crate::term::Operator;

pub struct Flattener<'a> {
    pub(super) workshop: &'a mut Workshop,
    pub(super) globals: &'a Globals,
    pub(super) strictness: &'a Strictness,
    pub(super) draft: Draft,
    /// What each variable of a `let` has come to.
    pub(super) names: FxHashMap<Variable, Leaf>,
    /// The code and the arity of each local function.
    pub(super) functions: FxHashMap<Leaf, (CodeId, usize)>,
}

/// What is to become of an expression's value.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Return,
    Assign(Variable, Label),
    /// It is the test of the IF at this site.
    Choose(Label, Label, Site),
}

impl<'a> Flattener<'a> {
    /// Defines the unit's code, and that of each function and thunk in it.
    pub fn run(
        unit: &Unit,
        workshop: &'a mut Workshop,
        globals: &'a Globals,
        strictness: &'a Strictness,
    ) {
        let (kind, parameters, body) = match &unit.body {
            Expr::Lambda(parameters, body) if unit.captured.is_none() => {
                (Kind::Function, parameters.clone(), &**body)
            }
            body => (Kind::Thunk, Vec::new(), body),
        };
        let draft = Draft::new(kind, parameters, workshop.variables.array(), Facts::default());
        let (names, functions) = Default::default();
        let mut flattener = Self { workshop, globals, strictness, draft, names, functions };
        flattener.body(body);
        let routine = flattener.draft.finish(Some(unit.captured.clone().unwrap_or_default()));
        flattener.workshop.codes.define(unit.code, routine);
    }

    /// Makes the routine of a function or a thunk that is made here, and so knows what is known
    /// here.
    pub(super) fn inner_routine(
        &mut self,
        kind: Kind,
        parameters: Vec<Variable>,
        own: Variable,
        body: &Expr,
    ) -> Routine {
        let inner = Draft::new(kind, parameters, [self.fresh(), own], self.draft.facts.clone());
        let outer = std::mem::replace(&mut self.draft, inner);
        self.body(body);
        std::mem::replace(&mut self.draft, outer).finish(None)
    }

    fn body(&mut self, body: &Expr) {
        self.draft.pause();
        self.reach(body, Goal::Return);
    }

    pub(super) fn fresh(&mut self) -> Variable {
        self.workshop.variables.fresh()
    }

    /// What a leaf of the tree stands for.
    pub(super) fn resolve(&self, leaf: Leaf) -> Leaf {
        leaf.variable().and_then(|variable| self.names.get(&variable).copied()).unwrap_or(leaf)
    }

    /// The code and the arity of a function that is known.
    pub(super) fn known(&self, function: Leaf) -> Option<(CodeId, usize)> {
        match function {
            Leaf::Static(code) if self.globals.arities.contains_key(&code) => {
                Some((code, self.globals.arities[&code]))
            }
            _ => self.functions.get(&function).copied(),
        }
    }

    pub(super) fn leaf(&mut self, leaf: Leaf) -> Leaf {
        match self.resolve(leaf) {
            thunk @ Leaf::Static(_) if self.known(thunk).is_none() => {
                let variable = self.fresh();
                self.draft.step(Step::Move(variable, thunk));
                variable.into()
            }
            leaf => leaf,
        }
    }

    /// Evaluates an expression and ends the block.
    pub(super) fn reach(&mut self, expr: &Expr, goal: Goal) {
        let expr = self.bindings(expr, matches!(goal, Goal::Return));
        if !self.draft.is_reachable() {
            return;
        }
        match (expr, goal) {
            (Expr::Form(Operator::If, parts, site), _) => {
                let (yes, no) = (self.draft.label(), self.draft.label());
                self.reach(&parts[0], Goal::Choose(yes, no, *site));
                for (label, branch) in [(yes, &parts[1]), (no, &parts[2])] {
                    self.draft.enter(label);
                    self.reach(branch, goal);
                }
            }
            (Expr::Form(operator, operands, site), _) if super::forms::is_test(*operator) => {
                if let Goal::Choose(yes, no, _) = goal {
                    return self.test(*operator, operands, *site, yes, no);
                }
                let (yes, no) = (self.draft.label(), self.draft.label());
                self.test(*operator, operands, *site, yes, no);
                for (label, holds) in [(yes, true), (no, false)] {
                    self.draft.enter(label);
                    self.deliver(Leaf::truth(holds), goal);
                }
            }
            (Expr::Apply(operator, operands, site), Goal::Return) => {
                let call = self.call(operator, operands, *site, true);
                self.last_call(call, *site);
            }
            _ => {
                let result = self.start(expr);
                self.deliver(result, goal);
            }
        }
    }

    /// A thunk of the user's that calls the prelude keeps its frame, so that a failure in there has
    /// a place in the user's text. That costs no space, as only a thunk's first call is made so.
    fn last_call(&mut self, call: Call, site: Site) {
        let enters_prelude = site.user == Some(site.term)
            && call.code.is_some_and(|code| self.globals.prelude.contains(&code));
        if enters_prelude && self.draft.kind == Kind::Thunk {
            let result = self.fresh();
            self.draft.call(result, call, Some(site));
            self.draft.give_back(result.into());
        } else {
            self.draft.tail_call(call);
        }
    }

    pub(super) fn deliver(&mut self, result: Leaf, goal: Goal) {
        match goal {
            Goal::Return => self.draft.give_back(result),
            Goal::Assign(variable, next) => {
                self.draft.step(Step::Move(variable, result));
                self.draft.know(variable, self.draft.classes(result));
                self.draft.jump(next);
            }
            Goal::Choose(yes, no, site) => {
                self.draft.evaluate(result, Some(site));
                let (untrue, neither) = (self.draft.label(), self.draft.cold_label());
                self.draft.branch(Test::Identical(result, Leaf::truth(true)), yes, untrue);
                self.draft.enter(untrue);
                self.draft.branch(Test::Identical(result, Leaf::truth(false)), no, neither);
                self.draft.enter(neither);
                let fault = Fault::NoRule(Operator::If);
                self.draft.exit(Exit::Fail(fault, vec![site.to_leaf(), result]));
            }
        }
    }

    /// Evaluates an expression for the form at `site`.
    pub(super) fn value(&mut self, expr: &Expr, site: Site) -> Leaf {
        let result = self.start(expr);
        self.draft.evaluate(result, Some(site));
        result
    }

    /// Evaluates an expression until it comes down to a value or to a thunk that already exists.
    pub(super) fn start(&mut self, expr: &Expr) -> Leaf {
        let expr = self.bindings(expr, false);
        if !self.draft.is_reachable() {
            return Leaf::truth(false);
        }
        if let Some((part, pair, site)) = expr.as_selector() {
            return self.select(part, pair, site);
        }
        match expr {
            Expr::Apply(operator, operands, site) => {
                let (call, result) = (self.call(operator, operands, *site, false), self.fresh());
                self.draft.call(result, call, Some(*site));
                result.into()
            }
            Expr::Form(operator, ..)
                if *operator == Operator::If || super::forms::is_test(*operator) =>
            {
                let (result, next) = (self.fresh(), self.draft.label());
                self.reach(expr, Goal::Assign(result, next));
                self.draft.enter(next);
                result.into()
            }
            Expr::Form(Operator::Primitive(primitive), operands, site) => {
                self.primitive(*primitive, operands, *site)
            }
            Expr::Unbound(term) => {
                let site = Site { term: *term, user: None };
                self.draft.exit(Exit::Fail(Fault::Unbound, vec![site.to_leaf()]));
                Leaf::truth(false)
            }
            _ => self.delay(expr),
        }
    }

    /// Makes the bindings and does the SEQs at the top of an expression, and returns the rest.
    pub(super) fn bindings<'e>(&mut self, mut expr: &'e Expr, is_tail: bool) -> &'e Expr {
        while self.draft.is_reachable() {
            expr = match expr {
                Expr::Let(variable, bound, body) => {
                    let leaf = self.bound(*variable, bound, is_tail);
                    self.names.insert(*variable, leaf);
                    body
                }
                Expr::Letrec(bindings, body) => {
                    self.group(bindings.iter().map(|(name, bound)| (*name, bound)));
                    body
                }
                Expr::Form(Operator::Seq, parts, site) => {
                    self.value(&parts[0], *site);
                    &parts[1]
                }
                _ => break,
            };
        }
        expr
    }
}
