//! Eval, with the paper's cases under the paper's letters.
//!
//! The paper's Eval calls itself. Ours does so on a stack of its own, so depth is bounded by memory
//! alone: where the paper has "let μ1 = Eval(π', μ)", a case answers `Next::Eval(π')`, and its cell
//! is looked at again once π' is a value. The memory is thus the whole state of a run, and a run
//! that is stopped can go on later.

use arrayvec::ArrayVec;

use super::arithmetic::arithmetic;
use super::cell::{Address, Alist, Content};
use super::code::Node;
use super::rules::{Redex, Stepped};
use super::{Attention, Machine, Observer, Rule, Strategy, View};
use crate::atom::{Operand, Primitive};
use crate::engine::{Failure, Host, Progress};
use crate::term::Program;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame {
    /// A cell that is waiting for the one above it.
    Waiting(Address),
    /// A cell that `eager` is to evaluate once the one above it is done.
    Queued(Address),
}

pub enum Next {
    /// The cell is a value.
    Return,
    /// The cell has been rewritten.
    Again,
    /// The cell needs this one's value.
    Eval(Address),
    /// `eager` evaluates these cells, in order, before it goes on.
    EvalEach(Vec<Address>),
}

type Case = Result<Next, Failure>;

fn again(stepped: Stepped) -> Case {
    stepped.map(|()| Next::Again)
}

/// The host is polled after this many steps: every few milliseconds.
const STEPS_BETWEEN_POLLS: u64 = 1 << 21;

impl<O: Observer> Machine<O> {
    /// Rewrites memory until `cell` holds a value.
    pub(super) fn eval(
        &mut self,
        mut cell: Address,
        program: &Program,
        host: &mut dyn Host,
    ) -> Stepped {
        loop {
            self.pause(cell, program, host)?;
            if self.strategy == Strategy::Lazy && self.observer.attention() == Attention::Counts {
                self.fuse(cell);
            }
            cell = match self.case(cell, program, host)? {
                Next::Again => cell,
                Next::Eval(needed) => self.demand(cell, needed, program)?,
                Next::EvalEach(cells) => {
                    self.stack(cell);
                    self.state.stack.extend(cells.into_iter().rev().map(Frame::Queued));
                    self.unstack().unwrap_or(cell)
                }
                Next::Return => match self.unstack() {
                    Some(waiting) => waiting,
                    None => return Ok(()),
                },
            };
        }
    }

    #[inline]
    pub(super) fn case(&mut self, cell: Address, program: &Program, host: &mut dyn Host) -> Case {
        let redex = |site| Redex { cell, site, program };
        match self.state.memory.get(cell) {
            Content::Form { site, first, rest } => self.form_case(redex(site), first, rest),
            Content::Funarg(term, alist) => self.funarg_case(redex(term), alist, host),
            Content::Copy { site, source } => self.copy_case(redex(site), source),
            Content::Merged { source, .. } | Content::Call { source, .. } => {
                if self.is_value(source) {
                    again(self.settle(cell, program))
                } else {
                    Ok(Next::Eval(source))
                }
            }
            Content::Link(..) | Content::Vacant => unreachable!("only an expression is evaluated"),
            // (QUOTE α), (CONS ...) and (FUNARG (LAMBDA ...) ...)
            _ => Ok(Next::Return),
        }
    }

    /// The cases for (CAR π'), (EQ π1 π2), (π0 π1) and the like. All evaluate their first part first.
    #[inline]
    fn form_case(&mut self, redex: Redex, first: Address, rest: Address) -> Case {
        if !self.is_value(first) {
            return Ok(Next::Eval(first));
        }
        let value = self.state.memory.get(first);
        match (self.state.code[redex.site], value) {
            // [C1] and [C2]
            (Node::Car(_), Content::Cons(car, _)) => self.copy_case(redex, car),
            (Node::Cdr(_), Content::Cons(_, cdr)) => self.copy_case(redex, cdr),
            // [A]
            (Node::Atom(_), Content::Function(..)) => Err(self.no_rule(redex, first)),
            (Node::Atom(_), _) => again(self.rule_a(redex, value)),
            // [E]
            (Node::Eq(_), _) if !self.is_value(rest) => Ok(Next::Eval(rest)),
            (Node::Eq(_), _) => match self.state.memory.get(rest) {
                _ if !value.is_atom() => Err(self.no_rule(redex, first)),
                other if !other.is_atom() => Err(self.no_rule(redex, rest)),
                other => again(self.rule_e(redex, value, other)),
            },
            // [I]
            (Node::If(_), Content::T) => again(self.rule_i(redex, self.state.memory.link(rest).0)),
            (Node::If(_), Content::NIL) => {
                again(self.rule_i(redex, self.state.memory.link(rest).1))
            }
            // [G]
            (Node::Apply(..), _) if self.strategy == Strategy::Eager && !self.is_value(rest) => {
                Ok(Next::Eval(rest))
            }
            (Node::Apply(..), Content::Function(lambda, alist)) => {
                again(self.rule_g(redex, lambda, alist, rest))
            }
            // [P]
            (Node::Seq(_), _) => again(self.rule_p_seq(redex, rest)),
            (
                Node::Unary(primitive, _)
                | Node::Binary(primitive, _)
                | Node::Ternary(primitive, _),
                _,
            ) => self.primitive_case(redex, primitive, &self.state.memory.operands(first, rest)),
            _ => Err(self.no_rule(redex, first)),
        }
    }

    /// The cases for (FUNARG e θ).
    #[inline]
    fn funarg_case(&mut self, redex: Redex, alist: Alist, host: &mut dyn Host) -> Case {
        let eager = self.strategy == Strategy::Eager;
        match self.state.code[redex.site] {
            // [Fa]
            Node::Local(position) => {
                self.copy_case(redex, self.state.memory.look_up(position, alist))
            }
            Node::Defined(definition) => {
                self.copy_case(redex, self.state.definitions[definition.index()])
            }
            Node::Unbound => Err(self.no_rule(redex, redex.cell)),
            // [Fb]
            Node::Quote(quoted) => again(self.rule_fb(redex, quoted)),
            // [L]
            Node::Label(body) => again(self.rule_l(redex, body, alist)),
            Node::Letrec { first, count, body } => {
                let bound = self.state.code.bound(first, count).to_vec();
                let made = self.rule_l_letrec(redex, &bound, body, alist)?;
                Ok(if eager { Next::EvalEach(made) } else { Next::Again })
            }
            // [Fc]
            Node::Apply(operator, operand) => {
                again(self.rule_fc(redex, [operator, operand], alist))
            }
            // [P]. The limit comes first, so that no input is read and then lost.
            Node::Input(stream) => {
                self.check_step_limit()?;
                again(self.rule_p_input(redex, host.read(stream)?))
            }
            // [Fd]
            _ => {
                self.rule_fd(redex, alist)?;
                Ok(match self.state.memory.get(redex.cell) {
                    Content::Cons(car, cdr) if eager => Next::EvalEach(vec![car, cdr]),
                    _ => Next::Again,
                })
            }
        }
    }

    /// C and Fa evaluate their source where it stands, so that every path to it sees the result.
    #[inline]
    fn copy_case(&mut self, redex: Redex, source: Address) -> Case {
        // Input can be read only once, so even `name` shares it.
        let unshared = self.strategy == Strategy::Name && !self.is_input(source);
        if !unshared && !self.is_value(source) {
            self.await_copy(redex, source);
            return Ok(Next::Eval(source));
        }
        again(match self.state.code[redex.site].copy_rule() {
            Rule::C => self.rule_c(redex, source),
            _ => self.rule_fa(redex, source),
        })
    }

    /// A primitive evaluates its operands left to right, and then checks them.
    fn primitive_case(&mut self, redex: Redex, primitive: Primitive, cells: &[Address]) -> Case {
        if let Some(&needed) = cells.iter().find(|&&cell| !self.is_value(cell)) {
            return Ok(Next::Eval(needed));
        }
        let memory = &self.state.memory;
        if let [a, b] = *cells
            && let Some(result) = arithmetic(primitive, memory.packed(a), memory.packed(b))
        {
            return again(self.rule_p_small(redex, result));
        }
        let operands: ArrayVec<Operand, 3> =
            cells.iter().map(|&cell| memory.atoms.operand(memory.get(cell))).collect();
        self.next_poll = self.next_poll.saturating_sub(weight(&operands));
        match primitive.apply(&operands, self.limits.room_for_atom()) {
            Ok(result) => again(self.rule_p(redex, result)),
            Err(refusal) => Err(self.refused(redex, primitive, refusal, &operands, cells)),
        }
    }

    /// Stacks `cell` and turns to `needed`, unless that is itself waiting: a black hole.
    #[inline]
    fn demand(
        &mut self,
        cell: Address,
        needed: Address,
        program: &Program,
    ) -> Result<Address, Failure> {
        if needed == cell || self.state.memory.waiting.contains(needed.index()) {
            return Err(self.black_hole(cell));
        }
        if !self.merge_into_waiting(cell, program) {
            self.stack(cell);
        }
        Ok(needed)
    }

    #[inline]
    fn stack(&mut self, cell: Address) {
        self.state.memory.waiting.insert(cell.index());
        self.state.stack.push(Frame::Waiting(cell));
    }

    #[inline]
    pub(super) fn unstack(&mut self) -> Option<Address> {
        let (Frame::Waiting(cell) | Frame::Queued(cell)) = self.state.stack.pop()?;
        self.state.memory.waiting.remove(cell.index());
        Some(cell)
    }

    #[inline]
    fn is_value(&self, cell: Address) -> bool {
        self.state.memory.packed(cell).is_value()
    }

    fn is_input(&self, cell: Address) -> bool {
        matches!(self.state.memory.get(cell), Content::Funarg(term, _) if matches!(self.state.code[term], Node::Input(_)))
    }

    /// Between steps: collects and polls when it is time to.
    #[inline]
    fn pause(&mut self, cell: Address, program: &Program, host: &mut dyn Host) -> Stepped {
        self.observer.paused(View::new(&self.state, program), cell)?;
        let steps = self.state.counts.steps;
        if self.state.memory.collection_is_due() || self.observer.wants_collection(steps) {
            self.collect(cell, program)?;
        } else if steps < self.next_poll {
            return Ok(());
        }
        self.next_poll = steps + STEPS_BETWEEN_POLLS;
        host.poll(Progress { steps: Some(steps), live_cells: Some(self.state.memory.live_cells) })
    }
}

/// How many ordinary steps' time a primitive may take on these operands.
pub fn weight(operands: &[Operand]) -> u64 {
    let bytes =
        |operand: &Operand| if let Operand::Atom(atom) = operand { atom.heap_bytes() } else { 0 };
    operands.iter().map(bytes).sum::<usize>() as u64
}
