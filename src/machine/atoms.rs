//! The atoms that are too large for a cell. A symbol has one slot, so EQ compares slots.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cell::{Content, Slot};
use super::memory::Bitmap;
use crate::atom::{Atom, Operand, Symbol};

pub struct Atoms {
    slots: Vec<Option<Atom>>,
    free: Vec<Slot>,
    symbols: HashMap<Symbol, Slot>,
    /// The slots that the program's text needs, which are never freed.
    constants: Vec<Slot>,
    /// The slots that have been filled since the last collection.
    new: Vec<Slot>,
    /// The bytes of the atoms that collections have kept.
    kept_bytes: usize,
}

impl Default for Atoms {
    fn default() -> Self {
        let (slots, free, symbols, constants, new, kept_bytes) = Default::default();
        let mut atoms = Self { slots, free, symbols, constants, new, kept_bytes };
        for holds in [false, true] {
            assert_eq!(atoms.constant(Atom::truth(holds)), Content::truth(holds));
        }
        atoms
    }
}

impl Atoms {
    pub fn quote(&mut self, atom: Atom) -> Content {
        match &atom {
            Atom::Integer(integer) => Content::Integer(*integer),
            Atom::Double(double) => Content::Double(*double),
            Atom::Symbol(name) => {
                Content::Symbol(self.symbols.get(name).copied().unwrap_or_else(|| {
                    let slot = self.store(atom.clone());
                    self.symbols.insert(name.clone(), slot);
                    slot
                }))
            }
            _ => Content::Boxed(self.store(atom)),
        }
    }

    pub fn constant(&mut self, atom: Atom) -> Content {
        let content = self.quote(atom);
        if let Content::Symbol(slot) | Content::Boxed(slot) = content {
            self.constants.push(slot);
        }
        content
    }

    fn store(&mut self, atom: Atom) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            Slot(self.slots.len() as u32 - 1)
        });
        self.slots[slot.0 as usize] = Some(atom);
        self.new.push(slot);
        slot
    }

    /// A value as a primitive sees it.
    #[inline]
    pub fn operand(&self, value: Content) -> Operand {
        match value {
            Content::Integer(integer) => Operand::Atom(Atom::Integer(integer)),
            Content::Double(double) => Operand::Atom(Atom::Double(double)),
            Content::Symbol(slot) | Content::Boxed(slot) => Operand::Atom(
                self.slots[slot.0 as usize].clone().expect("a live atom has its slot"),
            ),
            Content::Cons(..) => Operand::Pair,
            _ => Operand::Function,
        }
    }

    /// A number of any size, without a copy of a large one.
    #[inline(always)]
    pub fn number(&self, value: Content) -> Option<Cow<'_, Atom>> {
        match value {
            Content::Integer(integer) => Some(Cow::Owned(Atom::Integer(integer))),
            Content::Double(double) => Some(Cow::Owned(Atom::Double(double))),
            Content::Boxed(slot) => self.slots[slot.0 as usize]
                .as_ref()
                .filter(|atom| atom.is_number())
                .map(Cow::Borrowed),
            _ => None,
        }
    }

    /// Whether two atoms are the same one.
    #[inline]
    pub fn same(&self, a: Content, b: Content) -> bool {
        match (a, b) {
            (Content::Boxed(a), Content::Boxed(b)) => {
                self.slots[a.0 as usize] == self.slots[b.0 as usize]
            }
            (Content::Double(a), Content::Double(b)) => Atom::Double(a) == Atom::Double(b),
            _ => a == b,
        }
    }

    /// The marks that a collection starts with, and the work that it has to do here.
    pub fn marks(&self) -> (Bitmap, usize) {
        let mut marks = Bitmap::with_room(self.slots.len());
        for slot in &self.constants {
            marks.insert(slot.0 as usize);
        }
        (marks, self.constants.len() + self.slots.len() / 64)
    }

    /// Frees the unmarked atoms, of all or of the new ones, and returns the bytes that the rest take.
    pub fn sweep(&mut self, marks: &Bitmap, is_full: bool) -> usize {
        let new = std::mem::take(&mut self.new);
        if is_full {
            self.kept_bytes = 0;
            (0..self.slots.len() as u32).for_each(|slot| self.keep_or_free(Slot(slot), marks));
        } else {
            new.into_iter().for_each(|slot| self.keep_or_free(slot, marks));
        }
        self.kept_bytes + size_of_val(self.slots.as_slice())
    }

    fn keep_or_free(&mut self, slot: Slot, marks: &Bitmap) {
        let entry = &mut self.slots[slot.0 as usize];
        if marks.contains(slot.0 as usize) {
            self.kept_bytes += entry.as_ref().map_or(0, Atom::heap_bytes);
        } else if let Some(atom) = entry.take() {
            if let Atom::Symbol(name) = atom {
                self.symbols.remove(&name);
            }
            self.free.push(slot);
        }
    }
}
