//! Definition 5: the read-back `ν` from states of the machine to preterms of the calculus.
//!
//! A preterm is a tree, in which one address may stand over different subterms. Equal subtrees are
//! kept once, so that sharing does not make it huge, and two are equal just when their numbers are.

use std::collections::HashMap;

use crate::semantics::lang::{Address, Closure, CodeId, Krivine, List};

/// The addresses from here on are the paper's `α`, which the machine does not have.
pub const IMPLICIT: u32 = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Preterm(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Closure(CodeId, Vec<Preterm>),
    Application(Preterm, Preterm),
}

/// How to read the two clauses of Definition 5 that extend `ρ` at an address it has already.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading {
    /// `τ` uses `ρ{a := Eᵃ}`, which also reaches into the other terms, and not `ρ[a ↦ Eᵃ]`.
    pub replaces_in_tau: bool,
    /// So does `ϕ`, at a binding that Update has made.
    pub replaces_in_phi: bool,
}

type Rho = HashMap<Address, Preterm>;

#[derive(Default)]
pub struct Preterms {
    nodes: Vec<(Shape, Address)>,
    numbers: HashMap<(Shape, Address), Preterm>,
    implicit: u32,
}

impl Preterms {
    pub fn at(&mut self, shape: Shape, address: Address) -> Preterm {
        *self.numbers.entry((shape, address)).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Preterm(self.nodes.len() - 1)
        })
    }

    pub fn get(&self, term: Preterm) -> (Shape, Address) {
        self.nodes[term.0].clone()
    }

    fn implicit(&mut self, shape: Shape) -> Preterm {
        self.implicit += 1;
        self.at(shape, Address(IMPLICIT + self.implicit))
    }

    /// Definition 1: whether there is one subterm at each address. An address inside itself
    /// would stand over two subterms of different sizes.
    pub fn is_admissible(&self, root: Preterm) -> bool {
        let (mut subterms, mut unsearched) = (HashMap::new(), vec![root]);
        while let Some(term) = unsearched.pop() {
            let (shape, address) = self.get(term);
            match (subterms.insert(address, term), shape) {
                (Some(other), _) if other != term => return false,
                (Some(_), _) => {}
                (None, Shape::Closure(_, substitution)) => unsearched.extend(substitution),
                (None, Shape::Application(left, right)) => unsearched.extend([left, right]),
            }
        }
        true
    }

    /// Figure 3: `term{a := new}`, where `a` is the address of `new`.
    fn replaced(
        &mut self,
        term: Preterm,
        new: Preterm,
        done: &mut HashMap<Preterm, Preterm>,
    ) -> Preterm {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let (shape, address) = self.get(term);
        if address == self.nodes[new.0].1 {
            return new;
        }
        let mut part = |part| self.replaced(part, new, done);
        let shape = match shape {
            Shape::Closure(code, parts) => {
                Shape::Closure(code, parts.into_iter().map(part).collect())
            }
            Shape::Application(left, right) => Shape::Application(part(left), part(right)),
        };
        let replaced = self.at(shape, address);
        done.insert(term, replaced);
        replaced
    }

    /// `ρ[a ↦ new]`, or Definition 6's `ρ{a := new}`.
    fn extend(&mut self, rho: &mut Rho, new: Preterm, replaces: bool) {
        if rho.insert(self.get(new).1, new).is_some() && replaces {
            let mut done = HashMap::new();
            rho.values_mut().for_each(|term| *term = self.replaced(*term, new, &mut done));
        }
    }

    /// `ν`. The heap is given as the paper has it: every binding that was made, in order.
    pub fn read_back(
        &mut self,
        machine: &Krivine,
        heap: &[(Address, Closure)],
        reading: Reading,
    ) -> Preterm {
        let gamma = |e: List, rho: &Rho| machine.lists.items(e).map(|a| rho[&a]).collect();
        // ϕ(h[a ↦ N[e]]) = ϕ(h)[a ↦ N[γ(e, ϕ(h))]ᵃ]
        let mut rho = Rho::new();
        for &(a, Closure(n, e)) in heap {
            let term = self.at(Shape::Closure(n, gamma(e, &rho)), a);
            self.extend(&mut rho, term, reading.replaces_in_phi);
        }
        let Closure(m, e) = machine.current;
        let mut term = self.implicit(Shape::Closure(m, gamma(e, &rho)));
        let (mut arguments, mut updates) = (machine.arguments.clone(), machine.updates.clone());
        loop {
            // τ(Eᵇ, a·s, u, ρ) = τ((Eᵇ ρ(a))ᵅ, s, u, ρ)
            let end = updates.last().map_or(0, |&(end, _)| end as usize);
            for a in arguments.drain(end..).rev() {
                term = self.implicit(Shape::Application(term, rho[&a]));
            }
            // τ(Eᵇ, ε, (s, a)·u, ρ) = τ(0[Eᵃ·id]ᵇ, s, u, ρ[a ↦ Eᵃ])
            let Some((_, a)) = updates.pop() else { return term };
            let (shape, b) = self.get(term);
            let inner = self.at(shape, a);
            self.extend(&mut rho, inner, reading.replaces_in_tau);
            term = self.at(Shape::Closure(CodeId::of_index(0), vec![inner]), b);
        }
    }
}
