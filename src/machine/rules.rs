//! The rules. Each rewrites the cell π0, whose form its caller has checked, and is one step.

use arrayvec::ArrayVec;

use super::cell::{Address, Alist, Content};
use super::code::Node;
use super::packed::Packed;
use super::{Machine, Observer, Rule, State, Step, Strategy, View};
use crate::atom::Data;
use crate::engine::Failure;
use crate::term::{Program, TermId};

/// The cell to rewrite, and the term that its content came from.
#[derive(Clone, Copy)]
pub struct Redex<'a> {
    pub cell: Address,
    pub site: TermId,
    pub program: &'a Program,
}

pub type Stepped = Result<(), Failure>;

impl<O: Observer> Machine<O> {
    /// \[C\] (CAR (CONS π2 π3)) ⇒ μ(π2), and (CDR (CONS π2 π3)) ⇒ μ(π3)
    pub(super) fn rule_c(&mut self, redex: Redex, component: Address) -> Stepped {
        self.copy(Rule::C, redex, component)
    }

    /// \[A\] (ATOM (QUOTE α)) ⇒ (QUOTE T), and (ATOM (CONS π1 π2)) ⇒ (QUOTE NIL)
    pub(super) fn rule_a(&mut self, redex: Redex, operand: Content) -> Stepped {
        self.write(Rule::A, redex, Content::truth(operand.is_atom()), &[])
    }

    /// \[E\] (EQ (QUOTE α1) (QUOTE α2)) ⇒ (QUOTE T) if α1 = α2, and else (QUOTE NIL)
    pub(super) fn rule_e(&mut self, redex: Redex, a: Content, b: Content) -> Stepped {
        self.write(Rule::E, redex, Content::truth(self.state.memory.atoms.same(a, b)), &[])
    }

    /// \[I\] (IF (QUOTE T) π1 π2) ⇒ μ(π1), and (IF (QUOTE NIL) π1 π2) ⇒ μ(π2)
    pub(super) fn rule_i(&mut self, redex: Redex, branch: Address) -> Stepped {
        self.copy(Rule::I, redex, branch)
    }

    /// \[Fa\] (FUNARG ξi ξ1 π1 ... ξn πn) ⇒ μ(πi)
    pub(super) fn rule_fa(&mut self, redex: Redex, bound: Address) -> Stepped {
        self.copy(Rule::Fa, redex, bound)
    }

    /// \[Fb\] (FUNARG (QUOTE α) θ) ⇒ (QUOTE α)
    pub(super) fn rule_fb(&mut self, redex: Redex, quoted: Packed) -> Stepped {
        self.write(Rule::Fb, redex, quoted, &[])
    }

    /// \[Fc\] (FUNARG (π1 π2) θ) ⇒ (π1' π2'), where each new πk' is (FUNARG πk θ)
    pub(super) fn rule_fc(&mut self, redex: Redex, parts: [TermId; 2], alist: Alist) -> Stepped {
        let made = self.spread(&parts, alist);
        let application = self.state.memory.form(redex.site, &made);
        self.write(Rule::Fc, redex, application, &made)
    }

    /// \[Fd\] (FUNARG (α π1 ... πm) θ) ⇒ (α π1' ... πm'), where each new πk' is (FUNARG πk θ)
    pub(super) fn rule_fd(&mut self, redex: Redex, alist: Alist) -> Stepped {
        let node = self.state.code[redex.site];
        let made = self.spread(node.operands(), alist);
        let form = match node {
            Node::Cons(_) => Content::Cons(made[0], made[1]),
            _ => self.state.memory.form(redex.site, &made),
        };
        self.write(Rule::Fd, redex, form, &made)
    }

    /// \[G\] ((FUNARG (LAMBDA ξ π1) θ) π2) ⇒ (FUNARG π1 ξ π2 θ)
    pub(super) fn rule_g(
        &mut self,
        redex: Redex,
        lambda: TermId,
        alist: Alist,
        operand: Address,
    ) -> Stepped {
        let alist = self.state.memory.bind(operand, alist);
        self.write(Rule::G, redex, self.state.code.funarg(self.state.code.body(lambda), alist), &[])
    }

    /// \[L\] π: (FUNARG (LABEL ξ π0) θ) ⇒ (FUNARG π0 ξ π θ)
    pub(super) fn rule_l(&mut self, redex: Redex, body: TermId, alist: Alist) -> Stepped {
        if self.strategy == Strategy::Name {
            // To share nothing, ξ names a second cell, which is only ever copied.
            let (alist, second) = self.state.tie(&[body], alist);
            return self.write(Rule::L, redex, self.state.code.funarg(body, alist), &second);
        }
        let alist = self.state.memory.bind(redex.cell, alist);
        self.write(Rule::L, redex, self.state.code.funarg(body, alist), &[])
    }

    /// \[L\] (FUNARG (LETREC ((ξ1 π1) ...) π0) θ) ⇒ (FUNARG π0 θ'), where θ' is ξ1 π1' ... θ and each
    /// new πk' is (FUNARG πk θ'). Returns the new cells.
    pub(super) fn rule_l_letrec(
        &mut self,
        redex: Redex,
        bound: &[TermId],
        body: TermId,
        alist: Alist,
    ) -> Result<Vec<Address>, Failure> {
        let (alist, made) = self.state.tie(bound, alist);
        self.write(Rule::L, redex, self.state.code.funarg(body, alist), &made)?;
        Ok(made)
    }

    /// \[P\] (primitive value ...) ⇒ its result
    pub(super) fn rule_p(&mut self, redex: Redex, result: Data) -> Stepped {
        let mut made = Vec::new();
        let result = self.state.memory.build(result, &mut made);
        self.write(Rule::P, redex, result, &made)
    }

    /// \[P\] the same, for a result that fits in the cell
    pub(super) fn rule_p_small(&mut self, redex: Redex, result: Packed) -> Stepped {
        self.write(Rule::P, redex, result, &[])
    }

    /// \[P\] (SEQ value π2) ⇒ μ(π2)
    pub(super) fn rule_p_seq(&mut self, redex: Redex, second: Address) -> Stepped {
        self.copy(Rule::P, redex, second)
    }

    /// \[P\] a stream of input ⇒ (CONS its next element, the stream), or (QUOTE NIL) at its end
    pub(super) fn rule_p_input(&mut self, redex: Redex, next: Option<Data>) -> Stepped {
        let Some(element) = next else { return self.write(Rule::P, redex, Content::NIL, &[]) };
        let (memory, mut made) = (&mut self.state.memory, Vec::new());
        let element = memory.build(element, &mut made);
        let (car, cdr) = (memory.allocate(element), memory.allocate(memory.packed(redex.cell)));
        made.extend([car, cdr]);
        self.write(Rule::P, redex, Content::Cons(car, cdr), &made)
    }

    #[inline(always)]
    fn spread(&mut self, terms: &[TermId], alist: Alist) -> ArrayVec<Address, 3> {
        let mut made = ArrayVec::new();
        for &term in terms {
            made.push(self.state.memory.allocate(self.state.code.funarg(term, alist)));
        }
        made
    }

    #[inline(always)]
    fn copy(&mut self, rule: Rule, redex: Redex, source: Address) -> Stepped {
        let step =
            Step { rule, cell: redex.cell, site: redex.site, source: Some(source), made: &[] };
        self.take(step, self.state.memory.packed(source), redex.program)
    }

    #[inline(always)]
    fn write(
        &mut self,
        rule: Rule,
        redex: Redex,
        content: impl Into<Packed>,
        made: &[Address],
    ) -> Stepped {
        let step = Step { rule, cell: redex.cell, site: redex.site, source: None, made };
        self.take(step, content.into(), redex.program)
    }

    #[inline(always)]
    fn take(&mut self, step: Step, content: Packed, program: &Program) -> Stepped {
        self.check_step_limit()?;
        self.observer.before(View::new(&self.state, program), step);
        self.state.memory.set(step.cell, content);
        self.state.counts.add(step.rule, 1);
        self.state.counts.cells += step.made.len() as u64;
        self.observer.after(View::new(&self.state, program), step);
        Ok(())
    }
}

impl State {
    /// Makes a cell for each term, all in the one alist that names them.
    pub(super) fn tie(&mut self, terms: &[TermId], mut alist: Alist) -> (Alist, Vec<Address>) {
        let cells: Vec<Address> =
            terms.iter().map(|_| self.memory.allocate(Content::Vacant)).collect();
        for &cell in &cells {
            alist = self.memory.bind(cell, alist);
        }
        for (&cell, &term) in cells.iter().zip(terms) {
            self.memory.set(cell, self.code.funarg(term, alist));
        }
        (alist, cells)
    }
}
