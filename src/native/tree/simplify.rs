//! Inlining, beta reduction and constant folding, in one walk that is repeated a few times.
//!
//! Nothing here changes what is evaluated or in what order, and no work is ever duplicated: a
//! binding is moved to its use only if that use is reached at most once, or if it is a function.

use rustc_hash::FxHashMap;

use super::occurrences::Occurrences;
use super::unfolding::Unfolding;
use super::{Expr, Globals};
use crate::atom::{Data, Operand, Primitive};
use crate::native::code::{Leaf, MOST_PARAMETERS, Site, Variable, Variables};
use crate::native::runtime::{Allocator, Statics, Store, operand};
use crate::native::value::{Part, Value};
use crate::term::Operator;

const ROUNDS: usize = 3;
/// How many nodes inlining may add to a tree. This also ends the unfolding of `(x x)`.
const GROWTH: usize = 1200;
/// The most bytes in an atom that is folded, or made by folding.
const LARGEST_FOLDED: usize = 256;

pub fn simplify(
    mut expr: Expr,
    globals: &Globals,
    variables: &mut Variables,
    statics: &mut Statics,
) -> Expr {
    let mut growth = GROWTH;
    for _ in 0..ROUNDS {
        let (occurrences, moved, aliases, arities, unfoldings) = Default::default();
        let mut round = Round {
            globals,
            variables,
            statics,
            growth: &mut growth,
            occurrences,
            moved,
            aliases,
            arities,
            unfoldings,
        };
        round.occurrences.count(&expr);
        expr = round.simplify(expr);
    }
    expr
}

struct Round<'a> {
    globals: &'a Globals,
    variables: &'a mut Variables,
    statics: &'a mut Statics,
    growth: &'a mut usize,
    occurrences: Occurrences,
    /// The bindings on their way to their one use, where they will be simplified.
    moved: FxHashMap<Variable, Expr>,
    aliases: FxHashMap<Variable, Leaf>,
    arities: FxHashMap<Variable, usize>,
    unfoldings: FxHashMap<Variable, Unfolding>,
}

/// The operands, not yet simplified, that an expression is applied to.
struct Call {
    operands: Vec<Expr>,
    site: Site,
}

enum Binding {
    Single(Variable, Expr),
    Group(Vec<(Variable, Expr)>),
}

fn wrap(bindings: Vec<Binding>, body: Expr) -> Expr {
    bindings.into_iter().rfold(body, |body, binding| match binding {
        Binding::Single(variable, bound) => Expr::Let(variable, Box::new(bound), Box::new(body)),
        Binding::Group(bindings) => Expr::Letrec(bindings, Box::new(body)),
    })
}

impl Round<'_> {
    fn simplify(&mut self, expr: Expr) -> Expr {
        self.applied(expr, None)
    }

    fn all(&mut self, exprs: Vec<Expr>) -> Vec<Expr> {
        exprs.into_iter().map(|expr| self.simplify(expr)).collect()
    }

    fn applied(&mut self, expr: Expr, call: Option<Call>) -> Expr {
        match (expr, call) {
            (Expr::Leaf(leaf), call) => self.leaf(leaf, call),
            (Expr::Apply(operator, mut operands, site), call) => {
                // Two applications become one, with the site of the one that could fail.
                let cannot_fail =
                    matches!(*operator, Expr::Letrec(..)) || self.is_function(&operator);
                let site = call.as_ref().filter(|_| cannot_fail).map_or(site, |outer| outer.site);
                operands.extend(call.into_iter().flat_map(|call| call.operands));
                self.applied(*operator, Some(Call { operands, site }))
            }
            (Expr::Lambda(parameters, body), None) => self.function(parameters, *body),
            (Expr::Lambda(parameters, body), Some(call)) => self.reduce(parameters, *body, call),
            (Expr::Let(variable, bound, body), call) => {
                let mut bindings = Vec::new();
                self.bind(variable, *bound, false, &mut bindings);
                wrap(bindings, self.applied(*body, call))
            }
            (Expr::Letrec(bindings, body), call) => {
                let bindings = self.group(bindings).into_iter().collect();
                wrap(bindings, self.applied(*body, call))
            }
            (Expr::Form(operator, operands, site), call) => {
                let form = self.form(operator, operands, site);
                self.rebuild(form, call)
            }
            (Expr::Piece(code, fields), call) => {
                let piece = Expr::Piece(code, self.all(fields));
                self.rebuild(piece, call)
            }
            (unbound @ Expr::Unbound(_), _) => unbound,
        }
    }

    fn rebuild(&mut self, operator: Expr, call: Option<Call>) -> Expr {
        match call {
            Some(call) => Expr::call(operator, self.all(call.operands), call.site),
            None => operator,
        }
    }

    fn resolve(&self, leaf: Leaf) -> Leaf {
        let alias = match leaf {
            Leaf::Variable(variable) => self.aliases.get(&variable),
            Leaf::Static(code) => self.globals.aliases.get(&code),
            Leaf::Constant(_) => None,
        };
        *alias.unwrap_or(&leaf)
    }

    fn arity(&self, leaf: Leaf) -> Option<usize> {
        match self.resolve(leaf) {
            Leaf::Variable(variable) => self.arities.get(&variable).copied(),
            Leaf::Static(code) => self.globals.arities.get(&code).copied(),
            Leaf::Constant(_) => None,
        }
    }

    fn leaf(&mut self, leaf: Leaf, call: Option<Call>) -> Expr {
        if let Some(bound) = leaf.variable().and_then(|variable| self.moved.remove(&variable)) {
            return self.applied(bound, call);
        }
        let leaf = self.resolve(leaf);
        match call.as_ref().and_then(|call| self.unfold(leaf, call)) {
            Some(function) => {
                self.occurrences.count(&function);
                self.applied(function, call)
            }
            None => self.rebuild(Expr::Leaf(leaf), call),
        }
    }

    /// The LAMBDA to put in the place of a known function, if that is worth it.
    fn unfold(&mut self, function: Leaf, call: &Call) -> Option<Expr> {
        let arity = self.arity(function)?;
        if call.operands.len() < arity {
            // A partial application becomes a closure that makes a full call.
            let parameters = self.variables.several(arity);
            let operands = parameters.iter().map(|&parameter| parameter.into()).collect();
            let full = Expr::call(Expr::Leaf(function), operands, call.site);
            return Some(Expr::Lambda(parameters, Box::new(full)));
        }
        let unfolding = match function {
            Leaf::Variable(variable) => self.unfoldings.get(&variable),
            Leaf::Static(code) => self.globals.unfoldings.get(&code),
            Leaf::Constant(_) => None,
        }?;
        let is_given_function = |&position: &usize| self.is_function(&call.operands[position]);
        if !unfolding.is_small && !unfolding.called.iter().any(is_given_function) {
            return None;
        }
        *self.growth = self.growth.checked_sub(unfolding.size)?;
        Some(unfolding.copy(call.site, self.variables))
    }

    /// Whether an expression that is not yet simplified will be a known function.
    fn is_function(&self, expr: &Expr) -> bool {
        match expr.innermost() {
            Expr::Lambda(..) => true,
            Expr::Leaf(leaf) => match leaf.variable().and_then(|name| self.moved.get(&name)) {
                Some(bound) => self.is_function(bound),
                None => self.arity(*leaf).is_some(),
            },
            Expr::Apply(operator, operands, _) => {
                operator.as_leaf().and_then(|leaf| self.arity(leaf)) > Some(operands.len())
            }
            _ => false,
        }
    }

    fn function(&mut self, mut parameters: Vec<Variable>, body: Expr) -> Expr {
        match self.simplify(body) {
            Expr::Lambda(more, body) if parameters.len() + more.len() <= MOST_PARAMETERS => {
                parameters.extend(more);
                Expr::Lambda(parameters, body)
            }
            body => Expr::Lambda(parameters, Box::new(body)),
        }
    }

    /// Turns the application of a LAMBDA into bindings.
    fn reduce(&mut self, mut parameters: Vec<Variable>, body: Expr, mut call: Call) -> Expr {
        let given = parameters.len().min(call.operands.len());
        let lacking = parameters.split_off(given);
        let mut bindings = Vec::new();
        for (parameter, operand) in parameters.into_iter().zip(call.operands.drain(..given)) {
            self.bind(parameter, operand, !lacking.is_empty(), &mut bindings);
        }
        let inner = if lacking.is_empty() {
            self.applied(body, (!call.operands.is_empty()).then_some(call))
        } else {
            self.function(lacking, body)
        };
        wrap(bindings, inner)
    }

    /// Does away with a binding, or adds it to those that are `kept`. `is_shared` says that all its
    /// uses are in a function.
    fn bind(&mut self, variable: Variable, bound: Expr, is_shared: bool, kept: &mut Vec<Binding>) {
        let uses = self.occurrences.of(variable);
        if uses.count == 0 {
            return;
        }
        let can_move = match bound {
            Expr::Lambda(..) if uses.is_called => true,
            // Moved into a thunk, a selector would keep the whole pair alive.
            _ if bound.is_path() && bound.as_leaf().is_none() => false,
            _ => !uses.is_repeated && !is_shared,
        };
        if uses.count == 1 && can_move {
            self.moved.insert(variable, bound);
            return;
        }
        let mut bound = self.simplify(bound);
        if let Expr::Lambda(..) = bound.innermost() {
            bound = unwrap(bound, kept);
        }
        if let Expr::Leaf(leaf) = bound {
            self.aliases.insert(variable, leaf);
            return;
        }
        if let Expr::Lambda(parameters, _) = &bound {
            self.arities.insert(variable, parameters.len());
            self.unfoldings.extend(Unfolding::of(&bound).map(|unfolding| (variable, unfolding)));
        }
        kept.push(Binding::Single(variable, bound));
    }

    fn group(&mut self, bindings: Vec<(Variable, Expr)>) -> Option<Binding> {
        if bindings.iter().all(|&(variable, _)| self.occurrences.of(variable).count == 0) {
            return None;
        }
        for (variable, bound) in &bindings {
            if let Expr::Lambda(parameters, _) = bound {
                self.arities.insert(*variable, parameters.len());
            }
        }
        let simplified = bindings.into_iter().map(|(name, bound)| (name, self.simplify(bound)));
        Some(Binding::Group(simplified.collect()))
    }

    fn form(&mut self, operator: Operator, operands: Vec<Expr>, site: Site) -> Expr {
        let mut rest = operands.into_iter();
        let first = self.simplify(rest.next().expect("a form has an operand"));
        let constant = as_constant(&first);
        let chosen = match operator {
            Operator::If => [true, false].iter().position(|&it| constant == Some(Value::truth(it))),
            Operator::Seq => (constant.is_some() || first.is_construction()).then_some(0),
            _ => None,
        };
        if let Some(branch) = chosen.and_then(|position| rest.nth(position)) {
            return self.simplify(branch);
        }
        let mut operands = vec![first];
        operands.extend(rest.map(|operand| self.simplify(operand)));
        let constants: Option<Vec<Value>> = operands.iter().map(as_constant).collect();
        if let Some(folded) = constants.and_then(|constants| self.fold(operator, &constants)) {
            return Expr::Leaf(Leaf::Constant(folded));
        }
        match (operator, &mut operands[0]) {
            (Operator::Car, Expr::Form(Operator::Cons, parts, _)) => parts.swap_remove(0),
            (Operator::Cdr, Expr::Form(Operator::Cons, parts, _)) => parts.swap_remove(1),
            _ => Expr::Form(operator, operands, site),
        }
    }

    fn fold(&mut self, operator: Operator, constants: &[Value]) -> Option<Value> {
        match operator {
            Operator::Cons => Some(self.statics.pair(constants[0], constants[1])),
            Operator::Car => constants[0].part(Part::Car),
            Operator::Cdr => constants[0].part(Part::Cdr),
            Operator::Primitive(primitive) => self.fold_primitive(primitive, constants),
            _ => None,
        }
    }

    fn fold_primitive(&mut self, primitive: Primitive, constants: &[Value]) -> Option<Value> {
        let operands: Vec<Operand> = constants.iter().map(|&constant| operand(constant)).collect();
        let is_large = |operand: &Operand| match operand {
            Operand::Atom(atom) => atom.heap_bytes() > LARGEST_FOLDED,
            _ => false,
        };
        if operands.iter().any(is_large) {
            return None;
        }
        match primitive.apply(&operands, LARGEST_FOLDED) {
            Ok(Data::Atom(atom)) => Some(self.statics.atom(atom)),
            _ => None,
        }
    }
}

fn as_constant(expr: &Expr) -> Option<Value> {
    if let Expr::Leaf(Leaf::Constant(value)) = expr { Some(*value) } else { None }
}

/// Moves the bindings at the top of `expr` to `kept`, and returns what is inside them.
fn unwrap(mut expr: Expr, kept: &mut Vec<Binding>) -> Expr {
    loop {
        expr = match expr {
            Expr::Let(variable, bound, body) => {
                kept.push(Binding::Single(variable, *bound));
                *body
            }
            Expr::Letrec(bindings, body) => {
                kept.push(Binding::Group(bindings));
                *body
            }
            inner => return inner,
        };
    }
}
