//! A cell's content as two machine words.
//!
//! Rust passes an enum as large as `Content` through memory, and reading back what has just been
//! written there piece by piece stalls the processor. Two plain words travel in registers.

use super::cell::{Address, Alist, Content, Slot};
use crate::term::TermId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Packed {
    /// The kind in the low half, and in the high half a third part, if the content has one.
    head: u64,
    body: u64,
}

// The values come first, so that one comparison tells them from the rest.
const INTEGER: u32 = 0;
const DOUBLE: u32 = 1;
const SYMBOL: u32 = 2;
const BOXED: u32 = 3;
const CONS: u32 = 4;
const FUNCTION: u32 = 5;
const FUNARG: u32 = 6;
const COPY: u32 = 7;
const FORM: u32 = 8;
const MERGED: u32 = 9;
const CALL: u32 = 10;
const LINK: u32 = 11;
const VACANT: u32 = 12;

const fn join(low: u32, high: u32) -> u64 {
    low as u64 | (high as u64) << 32
}

impl Packed {
    pub const NIL: Self = Self::new(Content::NIL);
    pub const T: Self = Self::new(Content::T);
    pub const VACANT: Self = Self::new(Content::Vacant);

    #[inline(always)]
    const fn new(content: Content) -> Self {
        let (kind, third, body) = match content {
            Content::Integer(integer) => (INTEGER, 0, integer as u64),
            Content::Double(double) => (DOUBLE, 0, double.to_bits()),
            Content::Symbol(slot) => (SYMBOL, 0, slot.0 as u64),
            Content::Boxed(slot) => (BOXED, 0, slot.0 as u64),
            Content::Cons(car, cdr) => (CONS, 0, join(car.0, cdr.0)),
            Content::Function(term, Alist(link)) => (FUNCTION, 0, join(term.0, link.0)),
            Content::Funarg(term, Alist(link)) => (FUNARG, 0, join(term.0, link.0)),
            Content::Copy { site, source } => (COPY, 0, join(site.0, source.0)),
            Content::Form { site, first, rest } => (FORM, site.0, join(first.0, rest.0)),
            Content::Merged { source, fa, c } => (MERGED, source.0, join(fa, c)),
            Content::Call { site, source } => (CALL, 0, join(site.0, source.0)),
            Content::Link(first, rest) => (LINK, 0, join(first.0, rest.0)),
            Content::Vacant => (VACANT, 0, 0),
        };
        Self { head: join(kind, third), body }
    }

    #[inline(always)]
    pub fn unpack(self) -> Content {
        let (low, high, third) =
            (self.body as u32, (self.body >> 32) as u32, (self.head >> 32) as u32);
        match self.head as u32 {
            INTEGER => Content::Integer(self.body as i64),
            DOUBLE => Content::Double(f64::from_bits(self.body)),
            SYMBOL => Content::Symbol(Slot(low)),
            BOXED => Content::Boxed(Slot(low)),
            CONS => Content::Cons(Address(low), Address(high)),
            FUNCTION => Content::Function(TermId(low), Alist(Address(high))),
            FUNARG => Content::Funarg(TermId(low), Alist(Address(high))),
            COPY => Content::Copy { site: TermId(low), source: Address(high) },
            FORM => Content::Form { site: TermId(third), first: Address(low), rest: Address(high) },
            MERGED => Content::Merged { source: Address(third), fa: low, c: high },
            CALL => Content::Call { site: TermId(low), source: Address(high) },
            LINK => Content::Link(Address(low), Address(high)),
            _ => Content::Vacant,
        }
    }

    /// The three forms at which Eval returns.
    #[inline(always)]
    pub fn is_value(self) -> bool {
        self.head as u32 <= FUNCTION
    }

    #[inline(always)]
    pub fn integer(self) -> Option<i64> {
        (self.head as u32 == INTEGER).then_some(self.body as i64)
    }

    /// The two addresses of a content that is known to be a `Link`.
    #[inline(always)]
    pub fn link(self) -> (Address, Address) {
        debug_assert_eq!(self.head as u32, LINK, "a live alist is made of links");
        (Address(self.body as u32), Address((self.body >> 32) as u32))
    }
}

impl From<Content> for Packed {
    #[inline(always)]
    fn from(content: Content) -> Self {
        Self::new(content)
    }
}
