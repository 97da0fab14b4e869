//! What a cell can hold.

use crate::term::TermId;

/// The paper's π. A cell never moves, but a free cell's address is used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub u32);

impl Address {
    /// The address of no cell.
    pub const NONE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The paper's θ, less the definitions: a chain of `Link`s, innermost variable first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Alist(pub Address);

impl Alist {
    pub const EMPTY: Self = Self(Address::NONE);
}

/// A place in the table of atoms that are too large for a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot(pub u32);

/// A `site` is the term that the content was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    // (QUOTE α), in four representations
    Integer(i64),
    Double(f64),
    Symbol(Slot),
    Boxed(Slot),
    /// (CONS π1 π2)
    Cons(Address, Address),
    /// (FUNARG (LAMBDA ξ e) θ)
    Function(TermId, Alist),
    /// Any other (FUNARG e θ)
    Funarg(TermId, Alist),
    /// What Fc and Fd leave, such as (π1 π2) or (CAR π1). With three operands, `rest` is a `Link`.
    Form {
        site: TermId,
        first: Address,
        rest: Address,
    },
    /// A variable or a selector that has found its source, and has let go of everything else.
    Copy {
        site: TermId,
        source: Address,
    },
    /// A chain of copies, which will count as this many Fa and C steps once the source is a value.
    Merged {
        source: Address,
        fa: u32,
        c: u32,
    },
    /// A call from the program into the prelude, which `source` is doing the work of. It owes no step,
    /// and is there so that an error can name the call.
    Call {
        site: TermId,
        source: Address,
    },
    /// Two addresses that are no expression: part of an alist, or the last operands of a form.
    Link(Address, Address),
    /// A free cell, or one whose content `fused` is holding for the moment.
    Vacant,
}

impl Content {
    pub const NIL: Self = Self::truth(false);
    pub const T: Self = Self::truth(true);

    pub const fn truth(holds: bool) -> Self {
        Self::Symbol(Slot(holds as u32))
    }

    #[inline]
    pub fn is_atom(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Double(_) | Self::Symbol(_) | Self::Boxed(_))
    }
}
