//! Operations on strings. Positions count Unicode characters from 0.

use super::{Atom, Data, Piece, Refusal};

pub fn substring(text: &str, start: &Atom, end: &Atom) -> Result<Atom, Refusal> {
    let advance = |text: &str, characters: i64| {
        let boundaries = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
        { boundaries }.nth(usize::try_from(characters).ok()?)
    };
    let from = match start {
        Atom::Integer(start) => advance(text, *start).map(|offset| (*start, &text[offset..])),
        _ => None,
    };
    let (start, rest) =
        from.ok_or(Refusal::Type { operand: 1, wanted: "a start within the string" })?;
    let length = match end {
        Atom::Integer(end) => advance(rest, end.saturating_sub(start)),
        _ => None,
    };
    let wanted = "an end between the start and the string's length";
    Ok(Atom::String(rest[..length.ok_or(Refusal::Type { operand: 2, wanted })?].into()))
}

pub fn append(a: &str, b: &str, room: usize) -> Result<Atom, Refusal> {
    if a.len() + b.len() > room {
        return Err(Refusal::TooLarge);
    }
    Ok(Atom::String([a, b].concat().into()))
}

/// A list of the parts, each a string.
pub fn list<'a>(
    parts: impl Iterator<Item = &'a str> + Clone,
    room: usize,
) -> Result<Data, Refusal> {
    if parts.clone().count() * size_of::<Piece>() > room {
        return Err(Refusal::TooLarge);
    }
    Ok(Data::list(parts.map(|part| Atom::String(part.into()))))
}

pub fn characters(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_inclusive(|_| true)
}
