//! Atoms (symbols, numbers and strings) and the primitives on them, shared by every engine.

mod data;
mod number;
mod numeral;
mod primitive;
mod text;

use std::fmt;
use std::rc::Rc;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;
use unicode_normalization::UnicodeNormalization;

pub use data::{Data, Piece};
pub use numeral::{Numeral, parse_numeral};
pub use primitive::{Operand, Primitive, Refusal};

/// A name in its canonical spelling. Symbols are not interned, so that a stream of distinct ones
/// takes constant space.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(Rc<str>);

impl Symbol {
    /// Folds case and composes accents, so that every way to type a name gives one symbol.
    pub fn new(spelling: &str) -> Self {
        if spelling.is_ascii() {
            Self(spelling.to_ascii_uppercase().into())
        } else if spelling == "λ" {
            Self("LAMBDA".into())
        } else {
            Self(spelling.nfd().flat_map(char::to_uppercase).nfc().collect::<String>().into())
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::borrow::Borrow<str> for Symbol {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// Each number has one representation: `Big` never fits an `i64`, and `Ratio` is never whole.
#[derive(Clone, Debug)]
pub enum Atom {
    Symbol(Symbol),
    Integer(i64),
    Big(Rc<IBig>),
    Ratio(Rc<RBig>),
    Double(f64),
    String(Rc<str>),
}

thread_local! {
    static TRUTH_VALUES: [Symbol; 2] = [Symbol::new("NIL"), Symbol::new("T")];
}

impl Atom {
    pub fn symbol(spelling: &str) -> Self {
        Self::Symbol(Symbol::new(spelling))
    }

    pub fn nil() -> Self {
        Self::truth(false)
    }

    /// `T` or `NIL`.
    pub fn truth(holds: bool) -> Self {
        Self::Symbol(TRUTH_VALUES.with(|values| values[usize::from(holds)].clone()))
    }

    pub fn is_nil(&self) -> bool {
        self.as_truth() == Some(false)
    }

    /// What this atom means as the test of an IF, if it is `T` or `NIL`.
    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Symbol(name) if name.as_str() == "T" => Some(true),
            Self::Symbol(name) if name.as_str() == "NIL" => Some(false),
            _ => None,
        }
    }

    pub fn is_number(&self) -> bool {
        !matches!(self, Self::Symbol(_) | Self::String(_))
    }

    /// Roughly the memory that this atom holds outside itself, for the memory limit.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        const HEADER: usize = 48;
        match self {
            Self::Integer(_) | Self::Double(_) => 0,
            Self::Symbol(name) => HEADER + name.0.len(),
            Self::String(text) => HEADER + text.len(),
            Self::Big(big) => 2 * HEADER + size_of_val(big.as_sign_words().1),
            Self::Ratio(ratio) => {
                3 * HEADER + (ratio.numerator().bit_len() + ratio.denominator().bit_len()) / 8
            }
        }
    }

    /// The atom as `write-lines` prints it: a string without quotes or escapes.
    pub fn plain(&self) -> Rc<str> {
        match self {
            Self::String(text) | Self::Symbol(Symbol(text)) => text.clone(),
            _ => self.to_string().into(),
        }
    }
}

/// The sameness that EQ tests: `1` and `1.0` are different atoms, and so are `0.0` and `-0.0`.
impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Big(a), Self::Big(b)) => a == b,
            (Self::Ratio(a), Self::Ratio(b)) => a == b,
            (Self::Double(a), Self::Double(b)) => {
                a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
            }
            (Self::String(a), Self::String(b)) => a == b,
            _ => false,
        }
    }
}

impl From<IBig> for Atom {
    fn from(integer: IBig) -> Self {
        i64::try_from(&integer).map_or_else(|_| Self::Big(Rc::new(integer)), Self::Integer)
    }
}

impl From<RBig> for Atom {
    fn from(ratio: RBig) -> Self {
        if ratio.is_int() { ratio.into_parts().0.into() } else { Self::Ratio(Rc::new(ratio)) }
    }
}

/// The atom as an answer prints it.
impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(name) => write!(out, "{name}"),
            Self::Integer(integer) => write!(out, "{integer}"),
            Self::Big(integer) => write!(out, "{integer}"),
            Self::Ratio(ratio) => write!(out, "{ratio}"),
            Self::Double(double) if double.is_nan() => out.write_str("+nan.0"),
            Self::Double(f64::INFINITY) => out.write_str("+inf.0"),
            Self::Double(f64::NEG_INFINITY) => out.write_str("-inf.0"),
            Self::Double(double) => write!(out, "{double:?}"),
            Self::String(text) => write!(out, "{}", lexpr::Value::string(&**text)),
        }
    }
}
