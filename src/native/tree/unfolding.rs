//! The functions that may be inlined, and when that is worth the code.
//!
//! A small function is inlined at every call. A larger one is inlined where it is given a known
//! function to call, which makes a `map` or a `sort` for that function alone.

use rustc_hash::FxHashMap;

use super::Expr;
use super::occurrences::Occurrences;
use crate::native::code::{CodeId, Leaf, Site, Variable, Variables};

const LARGEST_INLINED: usize = 24;
const LARGEST_SPECIALISED: usize = 250;

pub struct Unfolding {
    function: Expr,
    pub size: usize,
    pub is_small: bool,
    /// The positions of the parameters that the function calls.
    pub called: Vec<usize>,
}

impl Unfolding {
    /// For a function that is not recursive.
    pub fn of(function: &Expr) -> Option<Self> {
        let Expr::Lambda(parameters, _) = function else { return None };
        let size = function.size();
        if size > LARGEST_SPECIALISED {
            return None;
        }
        let mut occurrences = Occurrences::default();
        occurrences.count(function);
        let is_called = |position: &usize| occurrences.of(parameters[*position]).is_called;
        let called: Vec<usize> = (0..parameters.len()).filter(is_called).collect();
        let is_small = size <= LARGEST_INLINED;
        (is_small || !called.is_empty()).then(|| Self {
            function: function.clone(),
            size,
            is_small,
            called,
        })
    }

    /// For a definition that calls itself. The parameters that it hands on unchanged are bound
    /// once, around a loop that takes the others, and the whole is then not recursive.
    pub fn of_recursive(own: CodeId, function: &Expr, variables: &mut Variables) -> Option<Self> {
        let Expr::Lambda(parameters, body) = function else { return None };
        let (changes, site) = changing_parameters(own, parameters, body)?;
        let mut outer = parameters.clone();
        let (mut inner, mut first) = (Vec::new(), Vec::new());
        for (parameter, _) in outer.iter_mut().zip(&changes).filter(|(_, changes)| **changes) {
            inner.push(std::mem::replace(parameter, variables.fresh()));
            first.push(Expr::from(*parameter));
        }
        let (name, mut body) = (variables.fresh(), body.clone());
        redirect_calls(&mut body, own, name, &changes);
        let start = Expr::call(name.into(), first, site);
        let looped = Expr::Letrec(vec![(name, Expr::Lambda(inner, body))], Box::new(start));
        let unfolding = Self::of(&Expr::Lambda(outer, Box::new(looped)))?;
        Some(Self { is_small: false, ..unfolding })
    }

    /// The function with variables of its own, to be inlined at `call`.
    pub fn copy(&self, call: Site, variables: &mut Variables) -> Expr {
        let mut copy = self.function.clone();
        Renaming { names: FxHashMap::default(), variables, call }.rename(&mut copy);
        copy
    }
}

/// Which parameters some recursive call changes, and the site of one such call. `None` if none
/// does, or if the function uses itself in another way than a full call.
fn changing_parameters(
    own: CodeId,
    parameters: &[Variable],
    body: &Expr,
) -> Option<(Vec<bool>, Site)> {
    let is_own = |expr: &Expr| expr.as_leaf() == Some(Leaf::Static(own));
    let (mut changes, mut sites, mut mentions) = (vec![false; parameters.len()], Vec::new(), 0);
    body.walk(&mut |expr| match expr {
        Expr::Apply(operator, operands, site)
            if is_own(operator) && operands.len() == parameters.len() =>
        {
            sites.push(*site);
            for (position, operand) in operands.iter().enumerate() {
                changes[position] |= operand.as_leaf() != Some(parameters[position].into());
            }
        }
        _ => mentions += usize::from(is_own(expr)),
    });
    (sites.len() == mentions && changes.contains(&true)).then(|| (changes, sites[0]))
}

fn redirect_calls(expr: &mut Expr, from: CodeId, to: Variable, kept: &[bool]) {
    if let Expr::Apply(operator, operands, _) = expr
        && operator.as_leaf() == Some(Leaf::Static(from))
    {
        **operator = to.into();
        let mut kept = kept.iter();
        operands.retain(|_| kept.next() == Some(&true));
    }
    expr.for_each_part(|part| redirect_calls(part, from, to, kept));
}

struct Renaming<'a> {
    names: FxHashMap<Variable, Variable>,
    variables: &'a mut Variables,
    call: Site,
}

impl Renaming<'_> {
    fn bind(&mut self, binder: &mut Variable) {
        let old = std::mem::replace(binder, self.variables.fresh());
        self.names.insert(old, *binder);
    }

    fn rename(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Leaf(Leaf::Variable(name)) => *name = *self.names.get(name).unwrap_or(name),
            Expr::Lambda(parameters, _) => parameters.iter_mut().for_each(|name| self.bind(name)),
            Expr::Let(name, ..) => self.bind(name),
            Expr::Letrec(bindings, _) => bindings.iter_mut().for_each(|(name, _)| self.bind(name)),
            Expr::Apply(.., site) | Expr::Form(.., site) => {
                site.user = site.user.or(self.call.user)
            }
            _ => {}
        }
        expr.for_each_part(|part| self.rename(part));
    }
}
