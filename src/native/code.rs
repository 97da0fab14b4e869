//! The names that all stages of the compiler share, and the table of functions and thunks.

use std::cell::Cell;
use std::rc::Rc;

use super::flow::{Kind, Routine};
use super::value::{Classes, Descriptor, Shape, Tag, Value, address_of};
use crate::term::TermId;

/// A function with more parameters is curried, and a call with more operands is made in parts.
pub const MOST_PARAMETERS: usize = 16;

/// The code of one function or one thunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);

/// The source of variables, none of which it gives out twice.
#[derive(Default)]
pub struct Variables(u32);

impl Variables {
    pub fn fresh(&mut self) -> Variable {
        self.0 += 1;
        Variable(self.0)
    }

    pub fn array<const COUNT: usize>(&mut self) -> [Variable; COUNT] {
        std::array::from_fn(|_| self.fresh())
    }

    pub fn several(&mut self, count: usize) -> Vec<Variable> {
        (0..count).map(|_| self.fresh()).collect()
    }
}

/// What can be named without any work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Leaf {
    Variable(Variable),
    /// An atom or quoted data, which lives outside the heap.
    Constant(Value),
    /// The one object of a code that captures nothing: a function, or a definition's thunk.
    Static(CodeId),
}

impl Leaf {
    pub fn truth(holds: bool) -> Self {
        Self::Constant(Value::truth(holds))
    }

    pub fn variable(self) -> Option<Variable> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }
}

impl From<Variable> for Leaf {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}

/// Where a form stands in the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub term: TermId,
    /// The term itself if the user wrote it. In the prelude, the user's call that it was inlined
    /// at.
    pub user: Option<TermId>,
}

impl Site {
    const TERM_BITS: u32 = 31;

    /// As an integer, which shared code can be handed.
    pub fn to_leaf(self) -> Leaf {
        let user = self.user.map_or(0, |user| i64::from(user.0) + 1);
        let packed = Value::integer(user << Self::TERM_BITS | i64::from(self.term.0));
        Leaf::Constant(packed.expect("a program has fewer than 2^31 terms"))
    }

    pub fn from_value(value: Value) -> Self {
        let packed = value.as_integer().expect("a site is passed as an integer");
        let user = ((packed >> Self::TERM_BITS) as u32).checked_sub(1).map(TermId);
        Self { term: TermId((packed % (1 << Self::TERM_BITS)) as u32), user }
    }
}

/// A closure or a thunk without fields.
#[repr(C)]
struct StaticObject {
    descriptor: Cell<usize>,
    state: Cell<Value>,
}

/// It stays at one address, which objects and machine code refer to.
pub struct Code {
    object: StaticObject,
    pub waiting: Descriptor,
    /// What a thunk's descriptor becomes when its evaluation starts.
    pub busy: Descriptor,
    /// The codes that this one calls, makes objects of or names.
    pub mentions: Vec<CodeId>,
    /// Taken away when it is compiled, which is when it is first run.
    pub routine: Cell<Option<Routine>>,
    pub is_compiled: Cell<bool>,
}

impl Code {
    pub fn tag(&self) -> Tag {
        if self.waiting.class == Classes::THUNK { Tag::Thunk } else { Tag::Object }
    }

    pub fn object(&self) -> Value {
        // SAFETY: `object` is laid out as a closure or a thunk without fields, and only a code that
        // captures nothing is named as a `Leaf::Static`.
        unsafe { Value::at(address_of(&self.object), self.tag()) }
    }

    /// Makes the static thunk wait again, forgetting its value.
    pub fn reset(&self) {
        self.object.descriptor.set(address_of(&self.waiting));
        self.object.state.set(Value::EMPTY);
    }
}

/// The machine code that a descriptor's entry starts out as.
#[derive(Clone, Copy)]
pub struct Entries {
    pub compile_function: usize,
    pub compile_thunk: usize,
    pub enter_busy: usize,
}

pub struct Codes {
    codes: Vec<Option<Rc<Code>>>,
    entries: Entries,
}

impl Codes {
    pub fn new(entries: Entries) -> Self {
        Self { codes: Vec::new(), entries }
    }

    pub fn count(&self) -> usize {
        self.codes.len()
    }

    /// A name for code that is yet to be made, so that code can refer to itself.
    pub fn reserve(&mut self) -> CodeId {
        self.codes.push(None);
        CodeId(self.codes.len() as u32 - 1)
    }

    pub fn define(&mut self, id: CodeId, routine: Routine) {
        let Entries { compile_function, compile_thunk, enter_busy } = self.entries;
        let (entry, class, arity, shape) = match routine.kind {
            Kind::Function => {
                (compile_function, Classes::FUNCTION, routine.parameters.len(), Shape::Code(id))
            }
            Kind::Thunk => (compile_thunk, Classes::THUNK, 0, Shape::Code(id)),
            Kind::Selector(part) => (compile_thunk, Classes::THUNK, 0, Shape::Selector(id, part)),
        };
        let (arity, fields) = (arity as u16, routine.captured.len() as u32);
        let descriptor =
            |entry: usize, shape| Descriptor { entry: entry.into(), class, arity, fields, shape };
        let code = Rc::new(Code {
            object: StaticObject { descriptor: Cell::new(0), state: Cell::new(Value::EMPTY) },
            waiting: descriptor(entry, shape),
            busy: descriptor(enter_busy, Shape::Busy(id)),
            mentions: routine.blocks[0].live.codes.clone(),
            routine: Cell::new(Some(routine)),
            is_compiled: Cell::new(false),
        });
        code.reset();
        self.codes[id.0 as usize] = Some(code);
    }

    pub fn iter(&self) -> impl Iterator<Item = (CodeId, &Code)> {
        (0..).zip(&self.codes).filter_map(|(id, code)| Some((CodeId(id), code.as_deref()?)))
    }
}

impl std::ops::Index<CodeId> for Codes {
    type Output = Code;

    fn index(&self, id: CodeId) -> &Code {
        self.codes[id.0 as usize].as_ref().expect("code is defined before anything runs")
    }
}
