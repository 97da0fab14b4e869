//! The same steps as `eval` takes under `lazy`, many at a time.
//!
//! Most cells that Fc and Fd make are seen by their parent alone and are evaluated at once. Here
//! those live in Rust's variables and on its stack, and the steps are only counted.
//!
//! Each function returns what the paper's cell would hold by now. That is a value, unless something
//! came up that is Eval's business: an error, input, a limit, a collection, or too deep a stack. Then
//! each caller in turn builds the cell that it stood for, and Eval carries on from memory alone.

use arrayvec::ArrayVec;

use super::cell::{Address, Alist, Content};
use super::code::Node;
use super::eval::weight;
use super::{Machine, Observer, Rule, State};
use crate::atom::{Data, Operand, Primitive};
use crate::term::TermId;

/// No visit to a term counts more steps than this, so fuel can stand in for the step limit.
const MOST_STEPS_PER_VISIT: u64 = 8;
const MOST_STACK_BYTES: usize = 2 << 20;
/// Left for a primitive on large numbers, and for building cells on the way out.
const SPARE_STACK_BYTES: usize = 256 << 10;

struct Fused<'a> {
    state: &'a mut State,
    /// Visits left.
    fuel: i64,
    /// The stack may grow down to this address.
    stack_floor: usize,
    room_for_atom: usize,
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

impl<O: Observer> Machine<O> {
    /// Takes `cell` as far toward its value as can be done without Eval.
    #[inline]
    pub(super) fn fuse(&mut self, cell: Address) {
        if !matches!(self.state.memory.get(cell), Content::Funarg(..)) {
            return;
        }
        let until_poll = self.next_poll.saturating_sub(self.state.counts.steps);
        let unseen = self.observer.fused_until().saturating_sub(self.state.counts.steps);
        let fuel = (self.steps_left().min(unseen) / MOST_STEPS_PER_VISIT).min(until_poll) as i64;
        let stack = stacker::remaining_stack().unwrap_or(0).saturating_sub(SPARE_STACK_BYTES);
        let stack_floor = stack_position().saturating_sub(stack.min(MOST_STACK_BYTES));
        let room_for_atom = self.limits.room_for_atom();
        let mut fused = Fused { state: &mut self.state, fuel, stack_floor, room_for_atom };
        fused.force(cell);
        self.next_poll -= until_poll.min((fuel - fused.fuel) as u64);
        self.state.counts.steps = self.state.counts.rules.iter().sum();
    }
}

impl Fused<'_> {
    #[inline(always)]
    fn count(&mut self, rule: Rule) {
        self.state.counts.rules[rule as usize] += 1;
    }

    /// Counts an Fc or an Fd, with the cells that it would make.
    #[inline(always)]
    fn spread(&mut self, rule: Rule, cells: u64) {
        self.count(rule);
        self.state.counts.cells += cells;
    }

    #[inline(always)]
    fn must_stop(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0 || stack_position() < self.stack_floor
    }

    /// Evaluates a shared cell where it stands, and returns its content.
    #[inline(never)]
    fn force(&mut self, cell: Address) -> Content {
        let content = match self.state.memory.get(cell) {
            Content::Funarg(term, alist) => {
                // If the cell is demanded meanwhile, it is no value, and Eval will find the black hole.
                self.state.memory.set(cell, Content::Vacant);
                self.run(term, alist)
            }
            Content::Copy { site, source } if !self.must_stop() => {
                let rule = if matches!(self.state.code[site], Node::Car(_) | Node::Cdr(_)) {
                    Rule::C
                } else {
                    Rule::Fa
                };
                self.state.memory.set(cell, Content::Vacant);
                self.copy(rule, site, source)
            }
            other => return other,
        };
        self.state.memory.set(cell, content);
        content
    }

    /// C or Fa.
    #[inline(always)]
    fn copy(&mut self, rule: Rule, site: TermId, source: Address) -> Content {
        let mut content = self.state.memory.get(source);
        if !content.is_value() {
            content = self.force(source);
            if !content.is_value() {
                return Content::Copy { site, source };
            }
        }
        self.count(rule);
        content
    }

    /// A new cell for a term that may never be needed.
    #[inline(always)]
    fn suspend(&mut self, term: TermId, alist: Alist) -> Address {
        let content = match self.state.code[term] {
            Node::Lambda(_) => Content::Function(term, alist),
            Node::Local(position) => {
                Content::Copy { site: term, source: self.state.memory.look_up(position, alist) }
            }
            _ => Content::Funarg(term, alist),
        };
        self.state.memory.allocate(content)
    }

    /// Like `run`, but with no call for a constant or a variable.
    #[inline(always)]
    fn operand(&mut self, term: TermId, alist: Alist) -> Content {
        match self.state.code[term] {
            Node::Quote(quoted) => {
                self.count(Rule::Fb);
                quoted
            }
            Node::Local(position) => {
                self.copy(Rule::Fa, term, self.state.memory.look_up(position, alist))
            }
            _ => self.run(term, alist),
        }
    }

    /// Evaluates (FUNARG term alist), where no other cell can see it.
    #[inline(never)]
    fn run(&mut self, mut term: TermId, mut alist: Alist) -> Content {
        loop {
            if self.must_stop() {
                return self.state.code.funarg(term, alist);
            }
            match self.state.code[term] {
                Node::Quote(quoted) => {
                    self.count(Rule::Fb);
                    return quoted;
                }
                Node::Local(position) => {
                    return self.copy(Rule::Fa, term, self.state.memory.look_up(position, alist));
                }
                Node::Defined(definition) => {
                    return self.copy(Rule::Fa, term, self.state.definitions[definition.index()]);
                }
                Node::Lambda(_) => return Content::Function(term, alist),
                Node::Unbound | Node::Input(_) => return Content::Funarg(term, alist),
                Node::Apply(operator, operand) => {
                    if self.state.memory.collection_is_due() {
                        return Content::Funarg(term, alist);
                    }
                    self.spread(Rule::Fc, 2);
                    let function = match self.state.code[operator] {
                        Node::Defined(definition) => self.copy(
                            Rule::Fa,
                            operator,
                            self.state.definitions[definition.index()],
                        ),
                        _ => self.operand(operator, alist),
                    };
                    let operand = self.suspend(operand, alist);
                    let Content::Function(lambda, closed) = function else {
                        let first = self.state.memory.allocate(function);
                        return Content::Form { site: term, first, rest: operand };
                    };
                    self.count(Rule::G);
                    (term, alist) =
                        (self.state.code.body(lambda), self.state.memory.bind(operand, closed));
                }
                Node::Cons([car, cdr]) => {
                    self.spread(Rule::Fd, 2);
                    return Content::Cons(self.suspend(car, alist), self.suspend(cdr, alist));
                }
                Node::Car([pair]) => {
                    self.spread(Rule::Fd, 1);
                    return match self.operand(pair, alist) {
                        Content::Cons(car, _) => self.copy(Rule::C, term, car),
                        other => self.stop(term, alist, &[other]),
                    };
                }
                Node::Cdr([pair]) => {
                    self.spread(Rule::Fd, 1);
                    return match self.operand(pair, alist) {
                        Content::Cons(_, cdr) => self.copy(Rule::C, term, cdr),
                        other => self.stop(term, alist, &[other]),
                    };
                }
                Node::If([test, consequent, alternative]) => {
                    self.spread(Rule::Fd, 3);
                    term = match self.run(test, alist) {
                        Content::T => consequent,
                        Content::NIL => alternative,
                        other => return self.stop(term, alist, &[other]),
                    };
                    self.count(Rule::I);
                }
                Node::Seq([first, second]) => {
                    self.spread(Rule::Fd, 2);
                    let first = self.operand(first, alist);
                    if !first.is_value() {
                        return self.stop(term, alist, &[first]);
                    }
                    self.count(Rule::P);
                    term = second;
                }
                Node::Unary(primitive, [operand]) => {
                    self.spread(Rule::Fd, 1);
                    let value = self.operand(operand, alist);
                    let holds = match primitive {
                        Primitive::IsNull if value.is_value() => value == Content::NIL,
                        Primitive::IsPair if value.is_value() => matches!(value, Content::Cons(..)),
                        _ => return self.primitive(primitive, term, alist, &[value]),
                    };
                    self.count(Rule::P);
                    return Content::truth(holds);
                }
                Node::Binary(primitive, [a, b]) => {
                    self.spread(Rule::Fd, 2);
                    let a = self.operand(a, alist);
                    if !a.is_value() {
                        return self.stop(term, alist, &[a]);
                    }
                    let b = self.operand(b, alist);
                    let Some(result) = arithmetic(primitive, a, b) else {
                        return self.primitive(primitive, term, alist, &[a, b]);
                    };
                    self.count(Rule::P);
                    return result;
                }
                Node::Label(body) => {
                    self.count(Rule::L);
                    return self.label(body, alist);
                }
                Node::Letrec { first, count, body } => {
                    self.spread(Rule::L, count.into());
                    (term, alist) = (body, self.letrec(first, count, alist));
                }
                Node::Atom(_) | Node::Eq(_) | Node::Ternary(..) => {
                    return self.other_form(term, alist);
                }
            }
        }
    }

    #[inline(never)]
    fn label(&mut self, body: TermId, alist: Alist) -> Content {
        let (_, cells) = self.state.tie(&[body], alist);
        match self.force(cells[0]) {
            value if value.is_value() => value,
            _ => Content::Merged { source: cells[0], fa: 0, c: 0 },
        }
    }

    #[inline(never)]
    fn letrec(&mut self, first: u32, count: u32, alist: Alist) -> Alist {
        let bound = self.state.code.bound(first, count).to_vec();
        self.state.tie(&bound, alist).0
    }

    /// ATOM, EQ and the primitives of three operands.
    #[inline(never)]
    fn other_form(&mut self, term: TermId, alist: Alist) -> Content {
        let node = self.state.code[term];
        self.spread(Rule::Fd, node.operands().len() as u64);
        let mut values = ArrayVec::<Content, 3>::new();
        for &operand in node.operands() {
            values.push(self.operand(operand, alist));
            if !values.iter().all(|value| value.is_value()) {
                return self.stop(term, alist, &values);
            }
        }
        let (rule, holds) = match (node, values.as_slice()) {
            (Node::Ternary(primitive, _), _) => {
                return self.primitive(primitive, term, alist, &values);
            }
            (_, &[value]) if !matches!(value, Content::Function(..)) => (Rule::A, value.is_atom()),
            (_, &[a, b]) if a.is_atom() && b.is_atom() => {
                (Rule::E, self.state.memory.atoms.same(a, b))
            }
            _ => return self.stop(term, alist, &values),
        };
        self.count(rule);
        Content::truth(holds)
    }

    #[inline(never)]
    fn primitive(
        &mut self,
        primitive: Primitive,
        site: TermId,
        alist: Alist,
        values: &[Content],
    ) -> Content {
        if !values.iter().all(|value| value.is_value()) {
            return self.stop(site, alist, values);
        }
        let memory = &mut self.state.memory;
        let operands: ArrayVec<Operand, 3> =
            values.iter().map(|&value| memory.atoms.operand(value)).collect();
        self.fuel -= (weight(&operands) / 16) as i64;
        let result = match primitive.apply(&operands, self.room_for_atom) {
            Ok(Data::Atom(atom)) => memory.quote(atom),
            Ok(pairs) => {
                let mut made = Vec::new();
                let result = memory.build(pairs, &mut made);
                self.state.counts.cells += made.len() as u64;
                result
            }
            Err(_) => return self.stop(site, alist, values),
        };
        if memory.collection_is_due() {
            self.fuel = self.fuel.min(0);
        }
        self.count(Rule::P);
        result
    }

    /// The cell that Fd would have made of `site`, whose first operands have got as far as `reached`.
    #[cold]
    #[inline(never)]
    fn stop(&mut self, site: TermId, alist: Alist, reached: &[Content]) -> Content {
        let State { code, memory, .. } = self.state;
        let untouched =
            code[site].operands()[reached.len()..].iter().map(|&term| code.funarg(term, alist));
        let cells: ArrayVec<Address, 3> = reached
            .iter()
            .copied()
            .chain(untouched)
            .map(|content| memory.allocate(content))
            .collect();
        memory.form(site, &cells)
    }
}

/// The commonest primitives on numbers that fit a cell. `Primitive::apply` does all the rest.
#[inline(always)]
fn arithmetic(primitive: Primitive, a: Content, b: Content) -> Option<Content> {
    use Content::{Double, Integer};
    Some(match (a, b) {
        (Integer(a), Integer(b)) => match primitive {
            Primitive::Add => Integer(a.checked_add(b)?),
            Primitive::Subtract => Integer(a.checked_sub(b)?),
            Primitive::Multiply => Integer(a.checked_mul(b)?),
            Primitive::Quotient => Integer(a.checked_div(b)?),
            Primitive::Remainder => Integer(a.checked_rem(b)?),
            Primitive::Modulo if b > 0 => Integer(a.rem_euclid(b)),
            Primitive::Equal | Primitive::Same => Content::truth(a == b),
            Primitive::Less => Content::truth(a < b),
            Primitive::Greater => Content::truth(a > b),
            Primitive::AtMost => Content::truth(a <= b),
            Primitive::AtLeast => Content::truth(a >= b),
            _ => return None,
        },
        (Double(a), Double(b)) => match primitive {
            Primitive::Add => Double(a + b),
            Primitive::Subtract => Double(a - b),
            Primitive::Multiply => Double(a * b),
            Primitive::Divide => Double(a / b),
            Primitive::Less => Content::truth(a < b),
            Primitive::Greater => Content::truth(a > b),
            _ => return None,
        },
        (Content::Symbol(a), Content::Symbol(b)) if primitive == Primitive::Same => {
            Content::truth(a == b)
        }
        _ => return None,
    })
}
