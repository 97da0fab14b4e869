//! Calls and `let`s, whose operands are evaluated at once where strictness allows it.

use super::flatten::{Flattener, Goal};
use super::{Call, Helper, Test};
use crate::native::code::{Leaf, MOST_PARAMETERS, Site, Variable};
use crate::native::tree::Expr;
use crate::native::tree::strictness::Need;
use crate::term::Operator;

/// The largest operand that is compiled twice, to be evaluated or suspended as the stack allows.
const LARGEST_GUARDED: usize = 24;

impl Flattener<'_> {
    /// Makes every call but the last, which it returns.
    pub(super) fn call(
        &mut self,
        operator: &Expr,
        mut operands: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Call {
        let mut function = self.value(operator, site);
        let mut name = operator.as_leaf();
        loop {
            let known = self.known(function).filter(|&(_, arity)| arity <= operands.len());
            let count = known.map_or(operands.len().min(MOST_PARAMETERS), |(_, arity)| arity);
            let (given, rest) = operands.split_at(count);
            let call = if let Some((code, _)) = known {
                let operands = self.operands(name, given, site, is_tail && rest.is_empty());
                Call::new(Some(code), operands, function.variable().map(Leaf::from))
            } else {
                let mut operands = self.operands(None, given, site, is_tail);
                operands.extend([function, site.to_leaf()]);
                Call::new(Some(self.workshop.helper(Helper::Apply(count))), operands, None)
            };
            if rest.is_empty() {
                return call;
            }
            let result = self.fresh();
            self.draft.call(result, call, Some(site));
            self.draft.evaluate(result.into(), Some(site));
            (function, name, operands) = (result.into(), None, rest);
        }
    }

    /// The operands of a full call of the function that the tree calls `name`.
    fn operands(
        &mut self,
        name: Option<Leaf>,
        operands: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Vec<Leaf> {
        let summary = name.and_then(|name| match name {
            Leaf::Static(code) => self.globals.summaries.get(&code),
            _ => self.strictness.summaries.get(&name),
        });
        let mut made: Vec<Option<Leaf>> = vec![None; operands.len()];
        let mut earlier = Vec::new();
        for (need, position) in summary.into_iter().flat_map(|summary| summary.needs()) {
            let leaf = match position {
                Some(position) => {
                    let operand = &operands[position];
                    let leaf = self.needed(operand, need, &mut earlier, Some(site), is_tail);
                    *made[position].insert(leaf)
                }
                None => self.leaf(need.variable.into()),
            };
            earlier.extend((!need.is_handed_back).then_some(leaf));
        }
        let made = operands.iter().zip(made);
        made.map(|(operand, leaf)| leaf.unwrap_or_else(|| self.delay(operand))).collect()
    }

    pub(super) fn bound(&mut self, variable: Variable, bound: &Expr, is_tail: bool) -> Leaf {
        let needs = self.strictness.lets.get(&variable).and_then(|needs| needs.split_last());
        let Some((&need, before)) = needs else { return self.delay(bound) };
        let before = before.iter().filter(|need| !need.is_handed_back);
        let mut earlier = before.map(|need| self.leaf(need.variable.into())).collect();
        let site = match bound {
            Expr::Apply(.., site) | Expr::Form(.., site) => Some(*site),
            _ => None,
        };
        self.needed(bound, need, &mut earlier, site, is_tail)
    }

    /// Starts on an expression that is sure to be needed, after those that are needed `earlier`.
    fn needed(
        &mut self,
        expr: &Expr,
        need: Need,
        earlier: &mut Vec<Leaf>,
        site: Option<Site>,
        is_tail: bool,
    ) -> Leaf {
        if expr.as_leaf().is_some() || expr.is_construction() {
            return self.delay(expr);
        }
        earlier.retain(|&leaf| !self.draft.is_evaluated(leaf));
        let takes_a_part = expr.as_selector().is_some_and(|(_, pair, _)| self.is_at_hand(pair));
        if takes_a_part && !earlier.is_empty() {
            // This cannot fail, so it need not wait its turn.
            return self.delay(expr);
        }
        earlier.drain(..).for_each(|leaf| self.draft.evaluate(leaf, site));
        let may_loop = match expr.innermost() {
            Expr::Form(operator, ..) => matches!(operator, Operator::If | Operator::Seq),
            _ => true,
        };
        if is_tail && need.is_handed_back && may_loop {
            self.guarded(expr)
        } else {
            self.start(expr)
        }
    }

    /// A loop through an operand that is handed back takes no stack while it is lazy. So such an
    /// operand is evaluated at once only as long as the stack is shallow.
    fn guarded(&mut self, expr: &Expr) -> Leaf {
        if expr.size() > LARGEST_GUARDED {
            return self.delay(expr);
        }
        let (result, deep, next) = (self.fresh(), self.draft.cold_label(), self.draft.label());
        self.draft.provided(Test::Shallow, deep);
        self.reach(expr, Goal::Assign(result, next));
        self.draft.enter(deep);
        self.suspend(result, expr);
        self.draft.jump(next);
        self.draft.enter(next);
        result.into()
    }
}
