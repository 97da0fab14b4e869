//! Between the atoms that the rest of the system knows and the values of this engine.

use dashu_base::Sign;
use dashu_int::IBig;

use super::big::Big;
use super::statics::name_of;
use super::text::{as_str, short_string};
use crate::atom::{Atom, Operand, Symbol};
use crate::engine::Glimpse;
use crate::native::value::{Classes, Descriptor, Part, Shape, Tag, Value, WORD, address_of};

static BIG: Descriptor = Descriptor::new(Shape::Big, Classes::EXACT);
static RATIO: Descriptor = Descriptor::new(Shape::Foreign, Classes::EXACT);
static STRING: Descriptor = Descriptor::new(Shape::Foreign, Classes::STRING);

pub const FOREIGN_WORDS: usize = 1 + size_of::<Atom>() / WORD;

/// Somewhere to put objects: the nursery, or the program's constants.
///
/// # Safety
/// `allocate` gives the address of so many words, aligned and used by nothing else.
pub unsafe trait Allocator {
    fn allocate(&mut self, words: usize) -> usize;

    /// An object of the words in `head`, with room for `more` after them.
    ///
    /// # Safety
    /// The caller makes a whole object of this tag of it before it is used.
    #[inline]
    unsafe fn object(&mut self, tag: Tag, head: &[usize], more: usize) -> Value {
        // SAFETY: the words are ours, and the caller sees to their content.
        unsafe {
            let object = Value::at(self.allocate(head.len() + more), tag);
            object.word::<usize>(0).copy_from_nonoverlapping(head.as_ptr(), head.len());
            object
        }
    }

    fn pair(&mut self, car: Value, cdr: Value) -> Value {
        // SAFETY: this is a pair's layout.
        unsafe { self.object(Tag::Pair, &[car.bits(), cdr.bits()], 0) }
    }

    fn double(&mut self, double: f64) -> Value {
        // SAFETY: this is a double's layout.
        unsafe { self.object(Tag::Double, &[double.to_bits() as usize], 0) }
    }

    /// The integer whose `limbs` are written by `fill`, which returns whether it is negative. The
    /// last ones may be zero.
    #[inline]
    fn integer(&mut self, limbs: usize, fill: impl FnOnce(&mut [u64]) -> bool) -> Value {
        let head = [address_of(&BIG), 0];
        // SAFETY: this is the layout of `Shape::Big`, once the count is written. Unused limbs at
        // the end are a gap, which does no harm, as no space is ever walked through.
        unsafe {
            let big = self.object(Tag::Object, &head, limbs);
            let limbs = std::slice::from_raw_parts_mut(big.word(head.len()), limbs);
            let sign = if fill(limbs) { -1 } else { 1 };
            let count = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1);
            big.word::<i64>(1).write(sign * count as i64);
            let small = match limbs[..count] {
                [] => Some(0),
                [only] => i64::try_from(only).ok().map(|size| sign * size),
                _ => None,
            };
            small.and_then(Value::integer).unwrap_or(big)
        }
    }

    fn copy_of(&mut self, big: Big) -> Value {
        self.integer(big.limbs.len(), |limbs| {
            limbs.copy_from_slice(big.limbs);
            big.is_negative
        })
    }
}

/// An allocator that can also keep the atoms that lie outside its words.
pub trait Store: Allocator {
    fn symbol(&mut self, name: Symbol) -> Value;

    /// Takes on the dropping of the `Atom` in a new foreign object.
    fn own(&mut self, foreign: Value);

    fn atom(&mut self, atom: Atom) -> Value {
        let descriptor = match atom {
            Atom::Integer(integer) => {
                let big = Big { is_negative: integer < 0, limbs: &[integer.unsigned_abs()] };
                return Value::integer(integer).unwrap_or_else(|| self.copy_of(big));
            }
            Atom::Double(double) => return self.double(double),
            Atom::Big(ref big) => {
                let (sign, limbs) = IBig::as_sign_words(big);
                return self.copy_of(Big { is_negative: sign == Sign::Negative, limbs });
            }
            Atom::Symbol(ref name) => {
                return atom.as_truth().map_or_else(|| self.symbol(name.clone()), Value::truth);
            }
            Atom::Ratio(_) => &RATIO,
            Atom::String(ref text) => match short_string(&[text], self) {
                Some(short) => return short,
                None => &STRING,
            },
        };
        // SAFETY: this is the layout of `Shape::Foreign`.
        let foreign = unsafe {
            let foreign = self.object(Tag::Object, &[address_of(descriptor)], FOREIGN_WORDS - 1);
            foreign.word::<Atom>(1).write(atom);
            foreign
        };
        self.own(foreign);
        foreign
    }
}

/// A long string or a ratio. It may be borrowed until the next collection.
#[inline]
pub fn as_foreign<'a>(value: Value) -> Option<&'a Atom> {
    // SAFETY: this is the layout of `Shape::Foreign`.
    (value.descriptor()?.shape == Shape::Foreign).then(|| unsafe { &*value.word(1) })
}

/// # Safety
/// It is a foreign object, which is never used again.
pub unsafe fn drop_foreign(foreign: Value) {
    // SAFETY: the caller gives up the atom.
    unsafe { foreign.word::<Atom>(1).drop_in_place() }
}

/// A value that is no thunk, as a primitive sees it.
pub fn operand(value: Value) -> Operand {
    Operand::Atom(if let Some(integer) = value.as_integer() {
        Atom::Integer(integer)
    } else if let Some(double) = value.as_double() {
        Atom::Double(double)
    } else if let Some(atom) = as_foreign(value) {
        atom.clone()
    } else if let Some(text) = as_str(value) {
        Atom::String(text.into())
    } else if let Some(big) = Big::of(value) {
        big.to_ibig().into()
    } else if let Some(name) = name_of(value) {
        Atom::Symbol(name)
    } else if value.class() == Classes::SYMBOL {
        Atom::truth(value != Value::nil())
    } else {
        return if value.tag() == Tag::Pair { Operand::Pair } else { Operand::Function };
    })
}

pub fn glimpse(value: &Value) -> Glimpse<Value> {
    let Some(value) = value.evaluated() else { return Glimpse::Unevaluated };
    match (value.part(Part::Car).zip(value.part(Part::Cdr)), operand(value)) {
        (Some((car, cdr)), _) => Glimpse::Pair(car, cdr),
        (_, Operand::Atom(atom)) => Glimpse::Atom(atom),
        _ => Glimpse::Function,
    }
}
