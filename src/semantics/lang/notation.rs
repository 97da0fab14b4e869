//! Writes code, states and addressed terms as Lang does.

use super::calculus::Context;
use super::{Address, Calculus, Closure, Code, CodeId, Compiled, Krivine, List};
use crate::semantics::listing::{Entry, Room, abbreviated, newest};
use crate::semantics::{Phrase, Style};
use crate::term::with_stack;

impl Compiled {
    /// A definition's name, in capitals, or else `a`, `b`, … `z`, `a1`, and so on.
    fn spelling(&self, address: Address) -> String {
        // Unicode has no raised q.
        const LETTERS: &[u8] = b"abcdefghijklmnoprstuvwxyz";
        let Some(number) = address.index().checked_sub(self.names.len()) else {
            return self.names[address.index()].to_string();
        };
        let letter = char::from(LETTERS[number % LETTERS.len()]);
        match number / LETTERS.len() {
            0 => letter.into(),
            round => format!("{letter}{round}"),
        }
    }

    fn address(&self, address: Address) -> Phrase {
        Phrase::of(Style::Name, &self.spelling(address))
    }

    fn write_code(&self, code: CodeId, depth: usize, out: &mut Phrase) {
        if !out.reaches(depth) {
            return;
        }
        with_stack(|| match self.code(code) {
            Code::Index(index) => {
                out.write(Style::Index, &index.to_string());
            }
            Code::Lambda(body) => self.write_code(body, depth + 1, out.sign("λ")),
            Code::Apply(left, right) => {
                let is_lambda = matches!(self.code(left), Code::Lambda(_));
                out.bracketed(is_lambda, |out| self.write_code(left, depth + 1, out));
                self.write_operand(right, depth + 1, out.sign(" "));
            }
        });
    }

    fn write_operand(&self, code: CodeId, depth: usize, out: &mut Phrase) {
        let is_index = matches!(self.code(code), Code::Index(_));
        out.bracketed(!is_index, |out| self.write_code(code, depth, out));
    }

    /// The `M` of `M[s]`, which leaves some of the `room` for what follows.
    fn head(&self, code: CodeId, room: usize) -> Phrase {
        Phrase::within(room / 3, |out| self.write_operand(code, 0, out))
    }
}

/// `a·b·ε`
fn sequence(mut items: impl Iterator<Item = Phrase>, most: usize) -> Phrase {
    let mut phrase = Phrase::default();
    for item in items.by_ref().take(most) {
        phrase.append(&item).sign("·");
    }
    phrase.sign(if items.next().is_some() { "…" } else { "ε" });
    phrase
}

impl Krivine {
    fn addresses(&self, addresses: impl Iterator<Item = Address>, room: Room) -> Phrase {
        sequence(addresses.map(|address| self.compiled.address(address)), room.entries)
    }

    pub(super) fn closure(&self, Closure(code, environment): Closure, room: Room) -> Phrase {
        let mut phrase = Phrase::default();
        phrase.append(&self.compiled.head(code, room.term)).sign("[");
        phrase.append(&self.addresses(self.lists.items(environment), room)).sign("]");
        phrase
    }

    /// The newest closures and the one that has just been written, oldest first.
    pub(super) fn entries(&self, most: usize, room: Room) -> Vec<Entry> {
        let start = newest(&self.heap, most).0 as u32;
        let older = self.written.filter(|written| written.0 < start);
        let entry = |address: Address| {
            let closure = self.closure(self.heap[address.index()], room);
            Entry::new(
                self.compiled.address(address),
                " ↦ ",
                closure,
                self.written == Some(address),
            )
        };
        older.into_iter().chain((start..self.heap.len() as u32).map(Address)).map(entry).collect()
    }

    /// `(M[e] ; s ; u ; h)`
    pub(super) fn write_state(&self, out: &mut Phrase, room: Room) {
        let stack = |stack: &[Address]| self.addresses(stack.iter().rev().copied(), room);
        let updates = self.updates.iter().enumerate().rev().map(|(at, &(end, address))| {
            let start = self.updates[..at].last().map_or(0, |&(start, _)| start);
            let mut update = Phrase::of(Style::Sign, "(");
            update.append(&stack(&self.arguments[start as usize..end as usize])).sign(",");
            update.append(&self.compiled.address(address)).sign(")");
            update
        });
        out.sign("(").append(&self.closure(self.current, room));
        out.gap().sign("; ").append(&stack(self.stack()));
        out.gap().sign("; ").append(&sequence(updates, room.entries / 2));
        let entries =
            abbreviated(self.entries(room.entries, room), self.heap.len(), out.width(), room);
        out.gap().sign("; [").joined(entries, ", ").sign("])");
    }
}

/// Which terms in a substitution are written out. The others are known by their addresses.
#[derive(Clone, Copy)]
struct Unfolding<'a> {
    /// Those on the strategy's path.
    path: &'a [Address],
    /// And all others, but for definitions.
    is_whole: bool,
    room: usize,
}

impl Calculus<'_> {
    /// The whole term if it fits. Otherwise the last few terms on the way to the redex.
    pub(super) fn term(&self, room: Room) -> Phrase {
        let (start, path) = newest(&self.path, room.entries / 2);
        let written = |path: &[Address], is_whole| {
            let unfolding = Unfolding { path, is_whole, room: room.term };
            Phrase::within(room.term, |out| self.write_term(path[0], unfolding, 0, out))
        };
        if self.path.len() <= 2 * room.entries
            && let whole = written(&self.path, true)
            && whole.width() <= room.term / 2
        {
            return whole;
        }
        let around = if start == 0 { ["", ""] } else { ["⋯ ", " ⋯"] };
        let mut part = Phrase::of(Style::Sign, around[0]);
        part.append(&written(path, false)).sign(around[1]);
        part
    }

    /// `↦ᵃ` and the term after a rewrite at `a`.
    pub(super) fn write_step(&self, address: Address, out: &mut Phrase, room: Room) {
        out.sign("↦").write(Style::Above, &self.compiled.spelling(address));
        out.sign(" ").append(&self.term(room));
    }

    pub(super) fn definition(&self, address: Address, room: usize) -> Phrase {
        let unfolding = Unfolding { path: &[], is_whole: false, room };
        let term = Phrase::within(room, |out| self.write_term(address, unfolding, 0, out));
        Entry::new(self.compiled.address(address), " ≡ ", term, true).whole()
    }

    fn write_term(&self, address: Address, unfolding: Unfolding, depth: usize, out: &mut Phrase) {
        if !out.reaches(depth) {
            return;
        }
        let (address, context) = self.at(address);
        with_stack(|| match context {
            Context::Closure(Closure(code, substitution)) => {
                out.append(&self.compiled.head(code, unfolding.room)).sign("[");
                self.write_substitution(substitution, unfolding, depth + 1, out);
                out.sign("]");
            }
            Context::Application(left, right) => {
                self.write_term(left, unfolding, depth + 1, out.sign("("));
                self.write_term(right, unfolding, depth + 1, out.gap());
                out.sign(")");
            }
            Context::Index(index) => {
                out.write(Style::Index, &index.to_string());
            }
            Context::Replaced(_) => unreachable!("replacements have been followed"),
        });
        out.write(Style::Above, &self.compiled.spelling(address));
    }

    fn write_substitution(&self, list: List, unfolding: Unfolding, depth: usize, out: &mut Phrase) {
        for item in self.lists.items(list) {
            let address = (item != Address::BOTTOM).then(|| self.at(item).0);
            let is_on_path = |address| unfolding.path.iter().any(|&on| self.at(on).0 == address);
            match address {
                _ if out.is_full() => return,
                None => {
                    out.sign("⊥");
                }
                Some(address) if is_on_path(address) => {
                    self.write_term(address, unfolding, depth, out);
                }
                Some(address) if address.index() < self.compiled.names.len() => {
                    out.append(&self.compiled.address(address));
                }
                Some(address) if unfolding.is_whole => {
                    self.write_term(address, unfolding, depth, out)
                }
                Some(address) => {
                    out.sign("…").write(Style::Above, &self.compiled.spelling(address));
                }
            }
            out.sign("·");
        }
        out.sign("id");
    }
}
