//! From core terms to trees, for the definitions that an expression reaches.
//!
//! Quoted data becomes a constant, not code. A term that is too large is cut into pieces, each a
//! thunk of its own, which bounds the depth of every later pass and the size of every function.

use rustc_hash::FxHashMap;

use super::Expr;
use super::components::components;
use crate::atom::{Atom, Primitive};
use crate::native::code::{CodeId, Leaf, MOST_PARAMETERS, Site, Variable};
use crate::native::compiler::Workshop;
use crate::native::flow::Helper;
use crate::native::runtime::{Allocator, Statics, Store};
use crate::native::value::Value;
use crate::term::{
    DefinitionId, Operator, Program, SourceId, Term, TermId, VariableId, with_stack,
};

const TALLEST: usize = 64;
const LARGEST: usize = 1000;

/// A tree that is compiled by itself.
pub struct Unit {
    pub code: CodeId,
    /// The fields of a piece. A definition has `None`.
    pub captured: Option<Vec<Variable>>,
    pub body: Expr,
    pub in_prelude: bool,
}

/// What is kept from one lowering to the next, while the program grows.
#[derive(Default)]
pub struct Loaded {
    /// For each term, its value if it is quoted data.
    constants: Vec<Option<Value>>,
    pub definitions: FxHashMap<DefinitionId, CodeId>,
    /// Whether the text has a double, or a primitive that is likely to make one.
    pub has_doubles: bool,
    /// Whether an `(error ...)` has been reached.
    pub raises: bool,
}

impl Loaded {
    fn extend(&mut self, program: &Program, statics: &mut Statics) {
        use Primitive::{Acos, Asin, Atan, Atan2, Cos, Exp, Inexact, Log, Sin, Sqrt, Tan};
        for term in &program.terms[self.constants.len()..] {
            let constant = |part: TermId| self.constants[part.index()];
            self.constants.push(match term {
                Term::Quote(atom) => Some(statics.atom(atom.clone())),
                Term::Form(Operator::Cons, parts) => {
                    let both = constant(parts[0]).zip(constant(parts[1]));
                    both.map(|(car, cdr)| statics.pair(car, cdr))
                }
                _ => None,
            });
            self.has_doubles |= match term {
                Term::Form(Operator::Primitive(primitive), _) => matches!(
                    primitive,
                    Inexact | Sqrt | Exp | Log | Sin | Cos | Tan | Asin | Acos | Atan | Atan2
                ),
                _ => matches!(term, Term::Quote(Atom::Double(_))),
            };
        }
    }
}

pub struct Lowering<'a> {
    program: &'a Program,
    loaded: &'a mut Loaded,
    workshop: &'a mut Workshop,
    variables: FxHashMap<VariableId, Variable>,
    /// The definitions that have been reached but not lowered.
    reached: Vec<(DefinitionId, CodeId)>,
    pub units: Vec<Unit>,
}

/// How much of a tree has been made since the last cut.
#[derive(Clone, Copy, Default)]
struct Bulk {
    height: usize,
    size: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(
        program: &'a Program,
        loaded: &'a mut Loaded,
        workshop: &'a mut Workshop,
        statics: &mut Statics,
    ) -> Self {
        loaded.extend(program, statics);
        let (variables, reached, units) = Default::default();
        Self { program, loaded, workshop, variables, reached, units }
    }

    /// Lowers a top-level expression, as a piece, and all that it reaches.
    pub fn expression(&mut self, term: TermId) -> CodeId {
        let code = self.workshop.codes.reserve();
        let body = self.term(term, &mut Bulk::default());
        self.units.push(Unit { code, captured: Some(Vec::new()), body, in_prelude: false });
        while let Some((definition, code)) = self.reached.pop() {
            let body = self.term(self.program[definition].body, &mut Bulk::default());
            let in_prelude = self.program[definition].in_prelude;
            self.units.push(Unit { code, captured: None, body, in_prelude });
        }
        code
    }

    fn definition(&mut self, definition: DefinitionId) -> CodeId {
        *self.loaded.definitions.entry(definition).or_insert_with(|| {
            let code = self.workshop.codes.reserve();
            self.reached.push((definition, code));
            code
        })
    }

    fn variable(&mut self, variable: VariableId) -> Variable {
        *self.variables.entry(variable).or_insert_with(|| self.workshop.variables.fresh())
    }

    fn site(&self, term: TermId) -> Site {
        Site { term, user: (self.program.span(term).source != SourceId::PRELUDE).then_some(term) }
    }

    /// Lowers a part of a term, and adds it to the bulk of the `whole`.
    fn part(&mut self, term: TermId, whole: &mut Bulk) -> Expr {
        let mut bulk = Bulk::default();
        let mut expr = with_stack(|| self.term(term, &mut bulk));
        // A function is kept whole, so that calls to it are known. Its body has been cut if need
        // be.
        let is_function =
            matches!(&expr, Expr::Lambda(_, body) if !matches!(**body, Expr::Lambda(..)));
        if !is_function {
            expr = self.cut_if_bulky(expr, &mut bulk);
        }
        whole.height = whole.height.max(bulk.height + 1);
        whole.size += bulk.size + 1;
        expr
    }

    fn cut_if_bulky(&mut self, body: Expr, bulk: &mut Bulk) -> Expr {
        if bulk.height < TALLEST && bulk.size < LARGEST {
            return body;
        }
        *bulk = Bulk::default();
        let (code, captured) = (self.workshop.codes.reserve(), body.free_variables());
        let fields = captured.iter().map(|&variable| variable.into()).collect();
        let captured = Some(captured.into_iter().collect());
        self.units.push(Unit { code, captured, body, in_prelude: false });
        Expr::Piece(code, fields)
    }

    fn term(&mut self, term: TermId, bulk: &mut Bulk) -> Expr {
        if let Some(constant) = self.loaded.constants[term.index()] {
            return Expr::Leaf(Leaf::Constant(constant));
        }
        match &self.program[term] {
            Term::Quote(_) => unreachable!("an atom is a constant"),
            Term::Local(variable) => self.variable(*variable).into(),
            Term::Defined(definition) => Expr::Leaf(Leaf::Static(self.definition(*definition))),
            Term::Unbound(_) => Expr::Unbound(term),
            Term::Input(stream) => {
                Expr::Piece(self.workshop.helper(Helper::Read(*stream)), Vec::new())
            }
            Term::Apply(..) => self.application(term, bulk),
            Term::Lambda(..) => self.function(term, bulk),
            Term::Label(name, bound) => {
                let name = self.variable(*name);
                Expr::Letrec(vec![(name, self.part(*bound, bulk))], Box::new(name.into()))
            }
            Term::Letrec(bindings, body) => self.letrec(bindings, *body, bulk),
            Term::Form(operator, operands) => {
                self.loaded.raises |= *operator == Operator::Primitive(Primitive::Error);
                let operands = operands.iter().map(|&operand| self.part(operand, bulk)).collect();
                Expr::Form(*operator, operands, self.site(term))
            }
        }
    }

    fn application(&mut self, term: TermId, bulk: &mut Bulk) -> Expr {
        let (mut operator, mut operands) = (term, Vec::new());
        while let Term::Apply(inner, operand) = self.program[operator]
            && operands.len() < MOST_PARAMETERS
        {
            operands.push(self.part(operand, bulk));
            operator = inner;
        }
        operands.reverse();
        Expr::call(self.part(operator, bulk), operands, self.site(term))
    }

    fn function(&mut self, mut body: TermId, bulk: &mut Bulk) -> Expr {
        let mut parameters = Vec::new();
        while let Term::Lambda(parameter, inner) = self.program[body]
            && parameters.len() < MOST_PARAMETERS
        {
            parameters.push(self.variable(parameter));
            body = inner;
        }
        Expr::Lambda(parameters, Box::new(self.part(body, bulk)))
    }

    /// Nests the bindings so that only those that need one another are bound together.
    fn letrec(&mut self, bindings: &[(VariableId, TermId)], body: TermId, bulk: &mut Bulk) -> Expr {
        let names: Vec<Variable> = bindings.iter().map(|&(name, _)| self.variable(name)).collect();
        let numbers: FxHashMap<Variable, usize> = names.iter().copied().zip(0..).collect();
        let (mut bound, mut edges) = (Vec::new(), Vec::new());
        for &(_, term) in bindings {
            let mut own = Bulk::default();
            let expr = self.part(term, &mut own);
            let free = expr.free_variables();
            edges.push(free.iter().filter_map(|name| numbers.get(name).copied()).collect());
            bound.push(Some((expr, own)));
        }
        let mut inner = self.part(body, bulk);
        for component in components(&edges).into_iter().rev() {
            let body = Box::new(self.cut_if_bulky(inner, bulk));
            bulk.height += 1;
            let mut take = |member: usize| {
                let (expr, own) = bound[member].take().expect("a binding is in one component");
                *bulk = Bulk { height: bulk.height.max(own.height), size: bulk.size + own.size };
                (names[member], expr)
            };
            inner = if component.is_recursive {
                Expr::Letrec(component.members.into_iter().map(take).collect(), body)
            } else {
                let (name, expr) = take(component.members[0]);
                Expr::Let(name, Box::new(expr), body)
            };
        }
        inner
    }
}
