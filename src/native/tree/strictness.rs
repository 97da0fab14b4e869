//! Finds the bindings and operands that are sure to be needed, and so need no thunk.
//!
//! No evaluation may move ahead of an `(error ...)`, and any thunk might hold one. So a demand is a
//! sequence: the variables that an expression forces, in order, before it does anything that might
//! raise. To force them early in that same order changes nothing. Where the whole program is known
//! and has no `error`, order is free and a demand is simply all that is forced on every path.

use rustc_hash::FxHashMap;

use super::{Expr, Globals};
use crate::atom::Primitive;
use crate::native::code::{CodeId, Leaf, Variable};
use crate::term::Operator;

/// A recursive group whose summaries have not settled by then is taken to need nothing.
const MOST_ROUNDS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub variable: Variable,
    /// It may be the result. Forcing it early would then turn a tail call into one that takes
    /// stack.
    pub is_handed_back: bool,
}

/// What follows the forcing of a demand's variables.
#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    /// The expression has its value, or a fault that is not the program's own `error`.
    Done,
    /// Anything may happen.
    Unknown,
    /// The expression has no value, and raises nothing.
    Never,
}

#[derive(Clone, Debug, PartialEq)]
struct Demand {
    needs: Vec<Need>,
    end: End,
}

/// What a full call of a function needs: its parameters, and variables from around it.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    parameters: Vec<Variable>,
    demand: Demand,
}

impl Summary {
    /// Each need, with its position if it is a parameter.
    pub fn needs(&self) -> impl Iterator<Item = (Need, Option<usize>)> {
        self.demand.needs.iter().map(|&need| (need, self.position(need.variable)))
    }

    fn position(&self, variable: Variable) -> Option<usize> {
        self.parameters.iter().position(|&parameter| parameter == variable)
    }
}

/// The findings about one tree.
#[derive(Default)]
pub struct Strictness {
    /// For each `let` whose variable is needed, the needs of its body up to and including that one.
    pub lets: FxHashMap<Variable, Vec<Need>>,
    pub summaries: FxHashMap<Leaf, Summary>,
}

impl Demand {
    fn ending(end: End) -> Self {
        Self { needs: Vec::new(), end }
    }

    fn position(&self, variable: Variable) -> Option<usize> {
        self.needs.iter().position(|need| need.variable == variable)
    }

    /// The demand of an expression that is not in tail position.
    fn awaited(mut self) -> Self {
        self.needs.iter_mut().for_each(|need| need.is_handed_back = false);
        self
    }

    fn then(mut self, next: Self) -> Self {
        if self.end == End::Done {
            for need in next.needs {
                if self.position(need.variable).is_none() {
                    self.needs.push(need);
                }
            }
            self.end = next.end;
        }
        self
    }

    /// Puts in each variable's place the demand of what it is bound to, if `bound` gives one.
    fn substitute(self, mut bound: impl FnMut(Variable) -> Option<Self>) -> Self {
        let mut whole = Self::ending(End::Done);
        for need in self.needs {
            whole = whole.then(match bound(need.variable) {
                Some(demand) if need.is_handed_back => demand,
                Some(demand) => demand.awaited(),
                None => Self { needs: vec![need], end: End::Done },
            });
        }
        whole.then(Self::ending(self.end))
    }

    /// What holds of both of two branches, in order.
    fn common_start(self, other: Self) -> Self {
        let same = |(a, b): &(&Need, &Need)| a.variable == b.variable;
        let shared = self.needs.iter().zip(&other.needs).take_while(same).count();
        let (mut long, short) =
            if self.needs.len() >= other.needs.len() { (self, other) } else { (other, self) };
        for (need, twin) in long.needs.iter_mut().zip(&short.needs[..shared]) {
            need.is_handed_back |= twin.is_handed_back;
        }
        let is_equal = shared == long.needs.len();
        long.end = match (long.end, short.end) {
            (_, End::Never) if shared == short.needs.len() => return long,
            (End::Never, end) | (End::Done, end @ End::Done) if is_equal => end,
            _ => End::Unknown,
        };
        long.needs.truncate(shared);
        long
    }

    /// What holds of both of two branches, in any order.
    fn common_part(mut self, other: Self) -> Self {
        match (self.end, other.end) {
            (End::Never, _) => return other,
            (_, End::Never) => return self,
            _ => {}
        }
        self.needs.retain_mut(|need| {
            let twin = other.position(need.variable).map(|position| other.needs[position]);
            need.is_handed_back |= twin.is_some_and(|twin| twin.is_handed_back);
            twin.is_some()
        });
        self
    }
}

pub struct Analysis<'a> {
    globals: &'a Globals,
    keeps_order: bool,
    /// The variables that are known to have values here.
    evaluated: Vec<Variable>,
    found: Strictness,
}

impl<'a> Analysis<'a> {
    /// Analyses trees that may mention one another, and no other that is not in `globals`.
    pub fn run(trees: &[(CodeId, &Expr)], globals: &'a Globals, keeps_order: bool) -> Strictness {
        let (evaluated, found) = Default::default();
        let mut analysis = Self { globals, keeps_order, evaluated, found };
        let (functions, thunks): (Vec<_>, Vec<_>) = trees
            .iter()
            .map(|&(code, tree)| (Leaf::Static(code), tree))
            .partition(|(name, _)| analysis.is_global_function(*name));
        analysis.settle(&functions);
        for (_, tree) in thunks {
            analysis.demand(tree);
        }
        analysis.found
    }

    fn is_global_function(&self, leaf: Leaf) -> bool {
        matches!(leaf, Leaf::Static(code) if self.globals.arities.contains_key(&code))
    }

    /// The demand of something that the analysis cannot see into.
    fn unknown(&self) -> Demand {
        Demand::ending(if self.keeps_order { End::Unknown } else { End::Done })
    }

    /// Finds summaries that agree with the functions' bodies when those are analysed with them.
    /// Any such summaries are true, by induction on the depth of the calls in a run that ends.
    fn settle(&mut self, functions: &[(Leaf, &Expr)]) {
        let functions = || {
            functions.iter().filter_map(|&(name, function)| match function {
                Expr::Lambda(parameters, body) => Some((name, parameters, body)),
                _ => None,
            })
        };
        let summary =
            |parameters: &Vec<_>, demand| Summary { parameters: parameters.clone(), demand };
        // An inner group starts from where it last settled, which keeps nested loops from
        // multiplying their rounds.
        for (name, parameters, _) in functions() {
            let start = || summary(parameters, Demand::ending(End::Never));
            self.found.summaries.entry(name).or_insert_with(start);
        }
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for (name, parameters, body) in functions() {
                let new = summary(parameters, self.demand(body));
                is_settled &= self.found.summaries[&name] == new;
                self.found.summaries.insert(name, new);
            }
            if is_settled {
                return;
            }
        }
        for (name, parameters, _) in functions() {
            self.found.summaries.insert(name, summary(parameters, self.unknown()));
        }
        for (_, _, body) in functions() {
            self.demand(body);
        }
    }

    /// Analyses what comes after `first`, knowing that its variables have been forced.
    fn after(&mut self, first: Demand, rest: impl FnOnce(&mut Self) -> Demand) -> Demand {
        let known = self.evaluated.len();
        self.evaluated.extend(first.needs.iter().map(|need| need.variable));
        let rest = rest(self);
        self.evaluated.truncate(known);
        first.awaited().then(rest)
    }

    fn in_turn(&mut self, exprs: &[Expr]) -> Demand {
        let Some((first, rest)) = exprs.split_first() else { return Demand::ending(End::Done) };
        let first = self.demand(first);
        self.after(first, |this| this.in_turn(rest))
    }

    fn leaf(&self, leaf: Leaf) -> Demand {
        match leaf {
            Leaf::Variable(variable)
                if !self.evaluated.contains(&variable)
                    && !self.found.summaries.contains_key(&leaf) =>
            {
                Demand { needs: vec![Need { variable, is_handed_back: true }], end: End::Done }
            }
            Leaf::Static(_) if !self.is_global_function(leaf) => self.unknown(),
            _ => Demand::ending(End::Done),
        }
    }

    /// What evaluating `expr` needs. All the bindings in it are looked at on the way.
    fn demand(&mut self, expr: &Expr) -> Demand {
        match expr {
            Expr::Leaf(leaf) => self.leaf(*leaf),
            Expr::Lambda(..) | Expr::Form(Operator::Cons, ..) => {
                expr.parts().for_each(|part| drop(self.demand(part)));
                Demand::ending(End::Done)
            }
            Expr::Piece(..) | Expr::Unbound(_) => {
                expr.parts().for_each(|part| drop(self.demand(part)));
                self.unknown()
            }
            Expr::Apply(operator, operands, _) => self.call(operator, operands),
            Expr::Let(variable, bound, body) => self.binding(*variable, bound, body),
            Expr::Letrec(bindings, body) => self.group(bindings, body),
            Expr::Form(operator, operands, _) => self.form(*operator, operands),
        }
    }

    fn form(&mut self, operator: Operator, operands: &[Expr]) -> Demand {
        use Primitive::{Error, NoClause, NoMatch};
        match operator {
            Operator::If | Operator::Seq => {
                let first = self.demand(&operands[0]);
                self.after(first, |this| {
                    let join =
                        if this.keeps_order { Demand::common_start } else { Demand::common_part };
                    let branches = operands[1..].iter().map(|branch| this.demand(branch));
                    branches.reduce(join).expect("there is a branch")
                })
            }
            Operator::Primitive(NoMatch | NoClause) if !self.keeps_order => {
                self.in_turn(operands).then(Demand::ending(End::Never))
            }
            Operator::Car | Operator::Cdr | Operator::Primitive(Error | NoMatch | NoClause) => {
                self.in_turn(operands).then(self.unknown())
            }
            _ => self.in_turn(operands),
        }
    }

    fn call(&mut self, operator: &Expr, operands: &[Expr]) -> Demand {
        let first = self.demand(operator);
        let mut demands: Vec<_> = operands.iter().map(|it| Some(self.demand(it))).collect();
        let summary = match operator.as_leaf() {
            Some(Leaf::Static(code)) if self.globals.summaries.contains_key(&code) => {
                self.globals.summaries.get(&code)
            }
            leaf => leaf.and_then(|leaf| self.found.summaries.get(&leaf)),
        };
        let Some(summary) = summary.filter(|it| it.parameters.len() <= operands.len()) else {
            return first.awaited().then(self.unknown());
        };
        let called =
            summary.demand.clone().substitute(|variable| match summary.position(variable) {
                Some(position) => demands[position].take(),
                None => Some(self.leaf(variable.into())),
            });
        let is_exact = summary.parameters.len() == operands.len();
        if is_exact { called } else { called.awaited().then(self.unknown()) }
    }

    fn binding(&mut self, variable: Variable, bound: &Expr, body: &Expr) -> Demand {
        if let Expr::Lambda(parameters, inner) = bound {
            let summary = Summary { parameters: parameters.clone(), demand: self.demand(inner) };
            self.found.summaries.insert(variable.into(), summary);
            return self.demand(body);
        }
        let mut bound = Some(self.demand(bound));
        let body = self.demand(body);
        match body.position(variable) {
            Some(position) => self.found.lets.insert(variable, body.needs[..=position].to_vec()),
            None => self.found.lets.remove(&variable),
        };
        body.substitute(|needed| bound.take_if(|_| needed == variable))
    }

    fn group(&mut self, bindings: &[(Variable, Expr)], body: &Expr) -> Demand {
        let named = bindings.iter().map(|(variable, bound)| (Leaf::from(*variable), bound));
        let (functions, thunks): (Vec<_>, Vec<_>) =
            named.partition(|(_, bound)| matches!(bound, Expr::Lambda(..)));
        self.settle(&functions);
        for (_, bound) in &thunks {
            self.demand(bound);
        }
        let is_thunk = |variable: Variable| thunks.iter().any(|(name, _)| *name == variable.into());
        self.demand(body).substitute(|variable| is_thunk(variable).then(|| self.unknown()))
    }
}
