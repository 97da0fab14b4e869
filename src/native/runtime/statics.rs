//! The objects that never move: the program's constants, and symbols.
//!
//! A symbol has one object, so EQ compares words. Those that a run makes are freed by a major
//! collection that does not find them. A constant refers only to constants.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use typed_arena::Arena;

use super::atoms::{Allocator, Store, drop_foreign};
use crate::atom::{Atom, Symbol};
use crate::native::value::{Classes, Descriptor, Shape, Tag, Value, address_of};

static SYMBOL: Descriptor = Descriptor::new(Shape::Symbol, Classes::SYMBOL);

#[repr(C)]
struct SymbolObject {
    descriptor: &'static Descriptor,
    name: Symbol,
    is_constant: Cell<bool>,
    is_marked: Cell<bool>,
}

impl SymbolObject {
    fn of<'a>(value: Value) -> Option<&'a Self> {
        // SAFETY: only this type has that shape, and one that is still referred to is not freed.
        (value.descriptor()?.shape == Shape::Symbol).then(|| unsafe { &*value.word(0) })
    }

    fn value(&self) -> Value {
        // SAFETY: it starts with its descriptor, and stays where it is.
        unsafe { Value::at(address_of(self), Tag::Object) }
    }

    fn bytes(&self) -> usize {
        3 * size_of::<Self>() + Atom::Symbol(self.name.clone()).heap_bytes()
    }
}

/// The name of any symbol but `T` and `NIL`.
pub fn name_of(value: Value) -> Option<Symbol> {
    SymbolObject::of(value).map(|symbol| symbol.name.clone())
}

pub fn mark_symbol(value: Value) {
    SymbolObject::of(value).inspect(|symbol| symbol.is_marked.set(true));
}

#[derive(Default)]
pub struct Statics {
    words: Arena<usize>,
    foreign: Vec<Value>,
    symbols: HashMap<Symbol, Rc<SymbolObject>>,
    /// The symbols that a run has made, and about how much memory they take.
    made: Vec<Rc<SymbolObject>>,
    pub made_bytes: usize,
}

impl Statics {
    pub fn intern(&mut self, name: Symbol, is_constant: bool) -> Value {
        let symbol = self.symbols.entry(name).or_insert_with_key(|name| {
            let (name, marks) = (name.clone(), <[Cell<bool>; 2]>::default());
            let [constancy, is_marked] = marks;
            let symbol = Rc::new(SymbolObject {
                descriptor: &SYMBOL,
                name,
                is_constant: constancy,
                is_marked,
            });
            if !is_constant {
                self.made_bytes += symbol.bytes();
                self.made.push(symbol.clone());
            }
            symbol
        });
        symbol.is_constant.update(|was| was || is_constant);
        symbol.value()
    }

    pub fn sweep_symbols(&mut self) {
        self.made.retain(|symbol| {
            if !symbol.is_marked.get() && !symbol.is_constant.get() {
                self.symbols.remove(&symbol.name);
            }
            symbol.is_marked.take() && !symbol.is_constant.get()
        });
        self.made_bytes = self.made.iter().map(|symbol| symbol.bytes()).sum();
    }
}

// SAFETY: the arena gives new words, which stay where they are.
unsafe impl Allocator for Statics {
    fn allocate(&mut self, words: usize) -> usize {
        self.words.alloc_extend(std::iter::repeat_n(0, words)).as_mut_ptr().expose_provenance()
    }
}

impl Store for Statics {
    fn symbol(&mut self, name: Symbol) -> Value {
        self.intern(name, true)
    }

    fn own(&mut self, foreign: Value) {
        self.foreign.push(foreign);
    }
}

impl Drop for Statics {
    fn drop(&mut self) {
        // SAFETY: each was listed once, and the engine is going.
        self.foreign.iter().for_each(|&foreign| unsafe { drop_foreign(foreign) });
    }
}
