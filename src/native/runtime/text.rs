//! Strings. A short one lies in the heap, so that making it and losing it cost next to nothing. A
//! long one is foreign, so that neither the collector nor a primitive has to copy it.

use super::atoms::{Allocator, as_foreign};
use crate::atom::Atom;
use crate::native::value::{Classes, Descriptor, Shape, Tag, Value, WORD, address_of};

static TEXT: Descriptor = Descriptor::new(Shape::Text, Classes::STRING);

/// The most bytes in a short string.
pub const LONGEST_SHORT: usize = 200;
/// The words before the bytes.
const HEAD: usize = 2;

/// The parts joined, if that makes a short string.
#[inline]
pub fn short_string(parts: &[&str], allocator: &mut (impl Allocator + ?Sized)) -> Option<Value> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    // SAFETY: this is the layout of `Shape::Text`, and the parts fill its bytes.
    (length <= LONGEST_SHORT).then(|| unsafe {
        let head = [address_of(&TEXT), length];
        let text = allocator.object(Tag::Object, &head, length.div_ceil(WORD));
        let mut end = text.word::<u8>(HEAD);
        for part in parts {
            end.copy_from_nonoverlapping(part.as_ptr(), part.len());
            end = end.add(part.len());
        }
        text
    })
}

/// Any string. It may be borrowed until the next collection.
#[inline]
pub fn as_str<'a>(value: Value) -> Option<&'a str> {
    if value.descriptor()?.shape == Shape::Text {
        // SAFETY: `short_string` made it, of whole characters.
        return Some(unsafe {
            let bytes = std::slice::from_raw_parts(value.word(HEAD), value.word::<usize>(1).read());
            std::str::from_utf8_unchecked(bytes)
        });
    }
    if let Atom::String(text) = as_foreign(value)? { Some(text) } else { None }
}

/// The size of a short string's object.
pub fn words(text: &str) -> usize {
    HEAD + text.len().div_ceil(WORD)
}
