//! The same steps as `eval` takes under `lazy`, many at a time.
//!
//! Most cells that Fc and Fd make are seen by their parent alone and are evaluated at once. Here
//! those live in Rust's variables and on its stack, and the steps are only counted.
//!
//! Each function returns what the paper's cell would hold by now. That is a value, unless something
//! came up that is Eval's business: an error, input, a limit, a collection, or too deep a stack. Then
//! each caller in turn builds the cell that it stood for, and Eval carries on from memory alone.

use arrayvec::ArrayVec;

use super::arithmetic::arithmetic;
use super::cell::{Address, Alist, Content};
use super::code::{MOST_CALL_OPERANDS, Node};
use super::eval::weight;
use super::packed::Packed;
use super::{Machine, Observer, Rule, State};
use crate::atom::{Data, Operand, Primitive};
use crate::term::TermId;

/// No visit to a term counts more steps than this, so fuel can stand in for the step limit.
const MOST_STEPS_PER_VISIT: u64 = 2 * MOST_CALL_OPERANDS as u64 + 1;
/// A primitive on large atoms uses fuel for their size, so that polls stay frequent.
const BYTES_PER_VISIT: usize = 16;
const MOST_STACK_BYTES: usize = 4 << 20;
/// Left for a primitive on large numbers, and for building cells on the way out.
const SPARE_STACK_BYTES: usize = 256 << 10;

struct Fused<'a> {
    state: &'a mut State,
    /// Visits left.
    fuel: i64,
    /// The stack may grow down to this address.
    stack_floor: usize,
    room_for_atom: usize,
    /// Calls into the terms below this number are remembered.
    prelude_end: u32,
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
        // An observer that is going to look should find only the paper's cells.
        let prelude_end =
            if self.observer.fused_until() == u64::MAX { self.state.code.prelude_end } else { 0 };
        let mut fused =
            Fused { state: &mut self.state, fuel, stack_floor, room_for_atom, prelude_end };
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
    #[inline(always)]
    fn force(&mut self, cell: Address) -> Packed {
        let before = self.state.memory.packed(cell);
        if before.is_value() {
            return before;
        }
        // If the cell is demanded meanwhile, it is no value, and Eval will find the black hole.
        self.state.memory.vacate(cell);
        let after = match before.unpack() {
            Content::Funarg(term, alist) => self.run(term, alist),
            _ => self.resume(before),
        };
        self.state.memory.set(cell, after);
        after
    }

    #[inline(never)]
    fn resume(&mut self, content: Packed) -> Packed {
        match content.unpack() {
            Content::Copy { site, source } if !self.must_stop() => {
                self.copy(self.state.code[site].copy_rule(), site, source)
            }
            _ => content,
        }
    }

    /// C or Fa.
    #[inline(always)]
    fn copy(&mut self, rule: Rule, site: TermId, source: Address) -> Packed {
        let content = self.force(source);
        if !content.is_value() {
            return Content::Copy { site, source }.into();
        }
        self.count(rule);
        content
    }

    #[inline(always)]
    fn local(&mut self, site: TermId, position: u32, alist: Alist) -> Packed {
        self.copy(Rule::Fa, site, self.state.memory.look_up(position, alist))
    }

    /// A new cell for a term that may never be needed.
    #[inline(always)]
    fn suspend(&mut self, term: TermId, alist: Alist) -> Address {
        let content: Packed = match self.state.code[term] {
            Node::Local(position) => {
                Content::Copy { site: term, source: self.state.memory.look_up(position, alist) }
                    .into()
            }
            _ => self.state.code.funarg(term, alist),
        };
        self.state.memory.allocate(content)
    }

    /// Like `run`, but with no call for a constant or a variable.
    #[inline(always)]
    fn operand(&mut self, term: TermId, alist: Alist) -> Packed {
        match self.state.code[term] {
            Node::Quote(quoted) => {
                self.count(Rule::Fb);
                quoted
            }
            Node::Local(position) => self.local(term, position, alist),
            _ => self.run(term, alist),
        }
    }

    /// Evaluates (FUNARG term alist), where no other cell can see it.
    #[inline(never)]
    fn run(&mut self, mut term: TermId, mut alist: Alist) -> Packed {
        loop {
            if self.must_stop() {
                return self.state.code.funarg(term, alist);
            }
            match self.state.code[term] {
                Node::Quote(quoted) => {
                    self.count(Rule::Fb);
                    return quoted;
                }
                Node::Local(position) => return self.local(term, position, alist),
                Node::Defined(definition) => {
                    return self.copy(Rule::Fa, term, self.state.definitions[definition.index()]);
                }
                Node::Lambda(_) => return Content::Function(term, alist).into(),
                Node::Unbound | Node::Input(_) => return Content::Funarg(term, alist).into(),
                Node::Apply(operator, operand) => {
                    if self.state.memory.collection_is_due() {
                        return Content::Funarg(term, alist).into();
                    }
                    let site = term;
                    (term, alist) = match self.call(site, alist) {
                        Some(entered) => entered,
                        None => {
                            self.spread(Rule::Fc, 2);
                            let function = self.operand(operator, alist);
                            let rest = self.suspend(operand, alist);
                            let Content::Function(lambda, closed) = function.unpack() else {
                                let first = self.state.memory.allocate(function);
                                return Content::Form { site, first, rest }.into();
                            };
                            self.count(Rule::G);
                            (self.state.code.body(lambda), self.state.memory.bind(rest, closed))
                        }
                    };
                    if term.0 < self.prelude_end && site.0 >= self.prelude_end {
                        return self.enter_prelude(site, term, alist);
                    }
                }
                Node::Cons([car, cdr]) => {
                    self.spread(Rule::Fd, 2);
                    return Content::Cons(self.suspend(car, alist), self.suspend(cdr, alist))
                        .into();
                }
                Node::Car([pair]) => {
                    self.spread(Rule::Fd, 1);
                    let pair = self.operand(pair, alist);
                    let Content::Cons(car, _) = pair.unpack() else {
                        return self.stop_at(term, alist, pair);
                    };
                    return self.copy(Rule::C, term, car);
                }
                Node::Cdr([pair]) => {
                    self.spread(Rule::Fd, 1);
                    let pair = self.operand(pair, alist);
                    let Content::Cons(_, cdr) = pair.unpack() else {
                        return self.stop_at(term, alist, pair);
                    };
                    return self.copy(Rule::C, term, cdr);
                }
                Node::If([test, consequent, alternative]) => {
                    self.spread(Rule::Fd, 3);
                    term = match self.run(test, alist) {
                        Packed::T => consequent,
                        Packed::NIL => alternative,
                        other => return self.stop_at(term, alist, other),
                    };
                    self.count(Rule::I);
                }
                Node::Seq([first, second]) => {
                    self.spread(Rule::Fd, 2);
                    let first = self.operand(first, alist);
                    if !first.is_value() {
                        return self.stop_at(term, alist, first);
                    }
                    self.count(Rule::P);
                    term = second;
                }
                Node::Unary(primitive, [operand]) => {
                    self.spread(Rule::Fd, 1);
                    let value = self.operand(operand, alist);
                    let holds = match primitive {
                        Primitive::IsNull if value.is_value() => value == Packed::NIL,
                        Primitive::IsPair if value.is_value() => {
                            matches!(value.unpack(), Content::Cons(..))
                        }
                        _ => return self.primitive(primitive, term, alist, &[value]),
                    };
                    self.count(Rule::P);
                    return Content::truth(holds).into();
                }
                Node::Binary(primitive, [a, b]) => {
                    self.spread(Rule::Fd, 2);
                    let a = self.operand(a, alist);
                    if !a.is_value() {
                        return self.stop_at(term, alist, a);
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

    /// Takes all the steps of a call at once, if it is to a name whose value is a function of at
    /// least as many parameters. Returns the body and its alist.
    #[inline(always)]
    fn call(&mut self, application: TermId, alist: Alist) -> Option<(TermId, Alist)> {
        let call = self.state.code.call(application)?;
        let function = match self.state.code[call.operator] {
            Node::Local(position) => self.state.memory.look_up(position, alist),
            Node::Defined(definition) => self.state.definitions[definition.index()],
            _ => return None,
        };
        let Content::Function(lambda, mut bound) = self.state.memory.get(function) else {
            return None;
        };
        let body = self.state.code.body_within(lambda, call.count)?;
        for number in 0..call.count {
            let operand = self.suspend(self.state.code.listed(call.first + number), alist);
            bound = self.state.memory.bind(operand, bound);
        }
        let (counts, operands) = (&mut self.state.counts, u64::from(call.count));
        counts.rules[Rule::Fa as usize] += 1;
        counts.rules[Rule::Fc as usize] += operands;
        counts.rules[Rule::G as usize] += operands;
        counts.cells += 2 * operands;
        Some((body, bound))
    }

    #[inline(never)]
    fn enter_prelude(&mut self, site: TermId, body: TermId, alist: Alist) -> Packed {
        match self.run(body, alist) {
            value if value.is_value() => value,
            unfinished => {
                Content::Call { site, source: self.state.memory.allocate(unfinished) }.into()
            }
        }
    }

    #[inline(never)]
    fn label(&mut self, body: TermId, alist: Alist) -> Packed {
        let cell = self.state.memory.allocate(Packed::VACANT);
        let alist = self.state.memory.bind(cell, alist);
        let content = self.run(body, alist);
        self.state.memory.set(cell, content);
        if content.is_value() {
            content
        } else {
            Content::Merged { source: cell, fa: 0, c: 0 }.into()
        }
    }

    #[inline(never)]
    fn letrec(&mut self, first: u32, count: u32, alist: Alist) -> Alist {
        let bound = self.state.code.bound(first, count).to_vec();
        self.state.tie(&bound, alist).0
    }

    /// ATOM, EQ and the primitives of three operands.
    #[inline(never)]
    fn other_form(&mut self, term: TermId, alist: Alist) -> Packed {
        let node = self.state.code[term];
        self.spread(Rule::Fd, node.operands().len() as u64);
        let mut values = ArrayVec::<Packed, 3>::new();
        for &operand in node.operands() {
            let value = self.operand(operand, alist);
            values.push(value);
            if !value.is_value() {
                return self.stop(term, alist, &values);
            }
        }
        let (rule, holds) = match (node, values[0].unpack(), values[values.len() - 1].unpack()) {
            (Node::Ternary(primitive, _), ..) => {
                return self.primitive(primitive, term, alist, &values);
            }
            (Node::Atom(_), value, _) if !matches!(value, Content::Function(..)) => {
                (Rule::A, value.is_atom())
            }
            (Node::Eq(_), a, b) if a.is_atom() && b.is_atom() => {
                (Rule::E, self.state.memory.atoms.same(a, b))
            }
            _ => return self.stop(term, alist, &values),
        };
        self.count(rule);
        Content::truth(holds).into()
    }

    #[inline(never)]
    fn primitive(
        &mut self,
        primitive: Primitive,
        site: TermId,
        alist: Alist,
        values: &[Packed],
    ) -> Packed {
        let memory = &mut self.state.memory;
        let result = if let [a, b] = values
            && primitive.takes_two_numbers()
            && let (Some(a), Some(b)) =
                (memory.atoms.number(a.unpack()), memory.atoms.number(b.unpack()))
        {
            self.fuel -= ((a.heap_bytes() + b.heap_bytes()) / BYTES_PER_VISIT) as i64;
            primitive.on_numbers(&a, &b, self.room_for_atom).map(Data::Atom)
        } else if values.iter().all(|value| value.is_value()) {
            let operands: ArrayVec<Operand, 3> =
                values.iter().map(|value| memory.atoms.operand(value.unpack())).collect();
            self.fuel -= weight(&operands) as i64 / BYTES_PER_VISIT as i64;
            primitive.apply(&operands, self.room_for_atom)
        } else {
            return self.stop(site, alist, values);
        };
        let result = match result {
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
        result.into()
    }

    #[cold]
    #[inline(never)]
    fn stop_at(&mut self, site: TermId, alist: Alist, first: Packed) -> Packed {
        self.stop(site, alist, &[first])
    }

    /// The cell that Fd would have made of `site`, whose first operands have got as far as `reached`.
    #[cold]
    #[inline(never)]
    fn stop(&mut self, site: TermId, alist: Alist, reached: &[Packed]) -> Packed {
        let State { code, memory, .. } = self.state;
        let mut cells = ArrayVec::<Address, 3>::new();
        for (number, &term) in code[site].operands().iter().enumerate() {
            cells.push(
                memory.allocate(reached.get(number).copied().unwrap_or(code.funarg(term, alist))),
            );
        }
        memory.form(site, &cells).into()
    }
}
