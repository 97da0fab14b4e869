//! How each bound variable is used, which decides whether its value can be moved to its use.

use rustc_hash::FxHashMap;

use super::Expr;
use crate::native::code::{Leaf, Variable};

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub count: usize,
    /// A use is inside a function that the binder is outside of, so it may be reached many times.
    pub is_repeated: bool,
    /// A use is as the operator of a call.
    pub is_called: bool,
    /// The number of functions around the binder.
    depth: usize,
}

#[derive(Default)]
pub struct Occurrences(FxHashMap<Variable, Uses>);

impl Occurrences {
    /// Adds the variables that `expr` binds. A use in a binding that is itself unused is no use.
    pub fn count(&mut self, expr: &Expr) {
        let mut found = Self::default();
        found.visit(expr, 0);
        self.0.extend(found.0);
    }

    pub fn of(&self, variable: Variable) -> Uses {
        self.0[&variable]
    }

    fn bind(&mut self, variable: Variable, depth: usize) {
        self.0.insert(variable, Uses { depth, ..Uses::default() });
    }

    fn visit(&mut self, expr: &Expr, depth: usize) {
        match expr {
            Expr::Leaf(Leaf::Variable(variable)) => {
                if let Some(uses) = self.0.get_mut(variable) {
                    uses.count += 1;
                    uses.is_repeated |= depth > uses.depth;
                }
            }
            Expr::Lambda(parameters, body) => {
                parameters.iter().for_each(|&parameter| self.bind(parameter, depth + 1));
                self.visit(body, depth + 1);
            }
            Expr::Let(variable, bound, body) => {
                self.bind(*variable, depth);
                self.visit(body, depth);
                if self.of(*variable).count > 0 {
                    self.visit(bound, depth);
                }
            }
            Expr::Letrec(bindings, body) => {
                bindings.iter().for_each(|&(variable, _)| self.bind(variable, depth));
                self.visit(body, depth);
                if bindings.iter().any(|&(variable, _)| self.of(variable).count > 0) {
                    bindings.iter().for_each(|(_, bound)| self.visit(bound, depth));
                }
            }
            _ => {
                if let Expr::Apply(operator, ..) = expr
                    && let Expr::Leaf(Leaf::Variable(variable)) = **operator
                    && let Some(uses) = self.0.get_mut(&variable)
                {
                    uses.is_called = true;
                }
                expr.parts().for_each(|part| self.visit(part, depth));
            }
        }
    }
}
