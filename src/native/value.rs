//! A value is one word, whose low bits say what it is.
//!
//! | Low bits | Value | Words that it points to |
//! | --- | --- | --- |
//! | `1` | a 63-bit integer | none |
//! | `000` | a thunk | descriptor, state, fields |
//! | `010` | a pair | CAR, CDR |
//! | `100` | a double | its bits |
//! | `110` | a function or another atom | descriptor, fields |
//!
//! A thunk's state is [`Value::EMPTY`] until it has a value, and then that value. In between, it
//! may be another thunk, whose evaluation has come down to this one's and will stand for both.
//!
//! Invariant: a `Value` that is no integer points to a whole object of its tag. Only
//! [`Value::at`] makes one, and the collector finds and mends every one that outlives a collection.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::atomic::AtomicUsize;

use super::code::CodeId;
use crate::term::Operator;

pub const WORD: usize = 8;
pub const TAG_BITS: usize = 7;
/// The word of a thunk that holds its state.
pub const STATE: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tag {
    Thunk = 0,
    Integer = 1,
    Pair = 2,
    Double = 4,
    Object = 6,
}

impl Tag {
    /// The words that come before the fields.
    pub fn header_words(self) -> usize {
        match self {
            Self::Thunk => 2,
            Self::Object => 1,
            _ => 0,
        }
    }
}

/// A part of a pair, as the number of its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Car = 0,
    Cdr = 1,
}

impl Part {
    pub fn operator(self) -> Operator {
        if self == Self::Car { Operator::Car } else { Operator::Cdr }
    }
}

/// A set of kinds of value: what the compiler knows of a variable, or asks of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(transparent)]
pub struct Classes(pub u16);

impl Classes {
    pub const THUNK: Self = Self(1);
    pub const INTEGER: Self = Self(1 << 1);
    pub const PAIR: Self = Self(1 << 2);
    pub const DOUBLE: Self = Self(1 << 3);
    pub const FUNCTION: Self = Self(1 << 4);
    pub const SYMBOL: Self = Self(1 << 5);
    pub const STRING: Self = Self(1 << 6);
    /// Big integers and ratios.
    pub const EXACT: Self = Self(1 << 7);
    pub const ANY: Self = Self((1 << 8) - 1);
    pub const NUMBER: Self = Self(Self::INTEGER.0 | Self::DOUBLE.0 | Self::EXACT.0);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Self) -> bool {
        !self.meets(!other)
    }
}

impl BitOr for Classes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Classes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Classes {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0 & Self::ANY.0)
    }
}

/// What the words after a descriptor are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// A function, or a thunk that waits. Its fields are values.
    Code(CodeId),
    /// A waiting CAR or CDR, of its first field.
    Selector(CodeId, Part),
    /// A thunk under evaluation.
    Busy(CodeId),
    /// A thunk under evaluation whose fields have been dropped.
    Spent,
    /// Only during a collection: a selector that has given way to its state.
    Resolved,
    /// `T` or `NIL`.
    Truth,
    Symbol,
    /// The count of limbs, negative for a negative number, and then the limbs.
    Big,
    /// A short string: the count of its bytes, and then the bytes.
    Text,
    /// A long string or a ratio, as an `Atom` that has to be dropped.
    Foreign,
}

#[repr(C)]
pub struct Descriptor {
    /// The address of the machine code that calls a function or evaluates a thunk.
    pub entry: AtomicUsize,
    pub class: Classes,
    /// 0 unless this is a function.
    pub arity: u16,
    pub fields: u32,
    pub shape: Shape,
}

impl Descriptor {
    pub const fn new(shape: Shape, class: Classes) -> Self {
        Self { entry: AtomicUsize::new(0), class, arity: 0, fields: 0, shape }
    }
}

/// The address of something that compiled code or a `Value` is to refer to.
pub fn address_of<T>(place: &T) -> usize {
    std::ptr::from_ref(place).expose_provenance()
}

static TRUTH: Descriptor = Descriptor::new(Shape::Truth, Classes::SYMBOL);
/// Two objects of one word each.
static NIL_AND_T: [&Descriptor; 2] = [&TRUTH; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Value(usize);

impl Value {
    /// No value. It has a thunk's tag, and stands only in a thunk's state or a moved pair's CAR.
    pub const EMPTY: Self = Self(0);

    pub const ZERO: Self = Self(1);

    /// # Safety
    /// An object of this tag must be at `address` before the value is looked into.
    pub unsafe fn at(address: usize, tag: Tag) -> Self {
        Self(address | tag as usize)
    }

    pub fn integer(integer: i64) -> Option<Self> {
        integer.checked_mul(2).map(|doubled| Self(doubled as usize | 1))
    }

    pub fn truth(holds: bool) -> Self {
        Self(address_of(&NIL_AND_T[usize::from(holds)]) | Tag::Object as usize)
    }

    pub fn nil() -> Self {
        Self::truth(false)
    }

    pub fn bits(self) -> usize {
        self.0
    }

    pub fn address(self) -> usize {
        self.0 & !TAG_BITS
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match self.0 & TAG_BITS {
            0 => Tag::Thunk,
            2 => Tag::Pair,
            4 => Tag::Double,
            6 => Tag::Object,
            _ => Tag::Integer,
        }
    }

    #[inline]
    pub fn is_thunk(self) -> bool {
        self.0 & TAG_BITS == 0
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    #[inline]
    pub fn as_double(self) -> Option<f64> {
        // SAFETY: a double has one word.
        (self.tag() == Tag::Double).then(|| unsafe { self.word::<f64>(0).read() })
    }

    /// The place of one of the object's words, which holds a `T`.
    #[inline]
    pub fn word<T>(self, index: usize) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.address() + index * WORD)
    }

    #[inline]
    pub fn part(self, part: Part) -> Option<Self> {
        // SAFETY: a pair has both words.
        (self.tag() == Tag::Pair).then(|| unsafe { self.word::<Self>(part as usize).read() })
    }

    #[inline]
    pub fn descriptor<'a>(self) -> Option<&'a Descriptor> {
        let has_one = matches!(self.tag(), Tag::Thunk | Tag::Object) && self != Self::EMPTY;
        // SAFETY: these objects start with a descriptor, which lives as long as the engine.
        has_one.then(|| unsafe { self.word::<&Descriptor>(0).read() })
    }

    /// The value itself, or a thunk's value if it has one by now.
    #[inline]
    pub fn evaluated(self) -> Option<Self> {
        let mut value = self;
        // A thunk that stands for another is under evaluation, and so has no third stand for it.
        for _ in 0..2 {
            if value.is_thunk() && value != Self::EMPTY {
                // SAFETY: a thunk has a state.
                value = unsafe { value.word::<Self>(STATE).read() };
            }
        }
        (!value.is_thunk()).then_some(value)
    }

    pub fn class(self) -> Classes {
        match self.tag() {
            Tag::Integer => Classes::INTEGER,
            Tag::Pair => Classes::PAIR,
            Tag::Double => Classes::DOUBLE,
            Tag::Thunk | Tag::Object => self.descriptor().map_or(Classes::THUNK, |own| own.class),
        }
    }
}
