//! The commonest primitives, on atoms that fit in a cell. `Primitive::apply` does all the rest.

use super::cell::Content::{self, Double, Integer, Symbol};
use super::packed::Packed;
use crate::atom::Primitive;

#[inline(always)]
fn truth(holds: bool) -> Option<Packed> {
    Some(Content::truth(holds).into())
}

#[inline(always)]
pub fn arithmetic(primitive: Primitive, a: Packed, b: Packed) -> Option<Packed> {
    if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
        let integer = |result: Option<i64>| result.map(|result| Integer(result).into());
        return match primitive {
            Primitive::Add => integer(a.checked_add(b)),
            Primitive::Subtract => integer(a.checked_sub(b)),
            Primitive::Multiply => integer(a.checked_mul(b)),
            Primitive::Quotient => integer(a.checked_div(b)),
            Primitive::Remainder => integer(a.checked_rem(b)),
            Primitive::Modulo if b > 0 => integer(a.checked_rem_euclid(b)),
            Primitive::Equal | Primitive::Same => truth(a == b),
            Primitive::Less => truth(a < b),
            Primitive::Greater => truth(a > b),
            Primitive::AtMost => truth(a <= b),
            Primitive::AtLeast => truth(a >= b),
            _ => None,
        };
    }
    on_other_atoms(primitive, a, b)
}

fn on_other_atoms(primitive: Primitive, a: Packed, b: Packed) -> Option<Packed> {
    match (primitive, a.unpack(), b.unpack()) {
        (Primitive::Add, Double(a), Double(b)) => Some(Double(a + b).into()),
        (Primitive::Subtract, Double(a), Double(b)) => Some(Double(a - b).into()),
        (Primitive::Multiply, Double(a), Double(b)) => Some(Double(a * b).into()),
        (Primitive::Divide, Double(a), Double(b)) => Some(Double(a / b).into()),
        (Primitive::Less, Double(a), Double(b)) => truth(a < b),
        (Primitive::Greater, Double(a), Double(b)) => truth(a > b),
        (Primitive::Same, Symbol(a), Symbol(b)) => truth(a == b),
        _ => None,
    }
}
