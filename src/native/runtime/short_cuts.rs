//! The primitives that are too rare for a fast path in every routine, but too quick to be worth
//! converting for `Primitive::apply`: on big integers, doubles and short strings.
//!
//! A short cut never fails, and needs only the nursery, so it runs on the stack of compiled code.

use std::cmp::Ordering;
use std::fmt::Write;

use arrayvec::ArrayString;

use super::atoms::Allocator;
use super::big::Big;
use super::text::{LONGEST_SHORT, as_str, short_string};
use super::{Formula, Registers};
use crate::atom::Primitive::{self, *};
use crate::native::value::{Classes, Value, WORD};

/// Operands have no more limbs than this together, so a result is never too large for the limit.
const MOST_LIMBS: usize = 400;
/// Where both factors are longer than this, `IBig` multiplies faster.
const LONGEST_FACTOR: usize = 8;

/// The formula's value, if every primitive in it has a short cut. Its inputs are in the registers.
#[inline]
pub fn compute(formula: &Formula, registers: &Registers) -> Option<Value> {
    match formula {
        Formula::Input(input) => Some(registers.inputs[*input].get()),
        Formula::Apply(primitive, parts, _) => apply(*primitive, parts, registers),
    }
}

fn apply(primitive: Primitive, parts: &[Formula], registers: &Registers) -> Option<Value> {
    let value = |part| compute(part, registers);
    match parts {
        [a] => on_one(primitive, value(a)?, registers),
        [a, b] => on_two(primitive, value(a)?, value(b)?, registers),
        [text, start, end] if primitive == Substring => {
            let position = |part| usize::try_from(value(part)?.as_integer()?).ok();
            let (start, end) = (position(start)?, position(end)?);
            let front = as_str(value(text)?)?.get(..end).filter(|front| front.is_ascii())?;
            registers.count_work(end);
            short_string(&[front.get(start..)?], &mut { registers })
        }
        _ => None,
    }
}

fn on_one(primitive: Primitive, a: Value, mut registers: &Registers) -> Option<Value> {
    let short = || as_str(a).filter(|text| text.len() <= LONGEST_SHORT);
    let function = match primitive {
        StringLength => return Value::integer(short()?.chars().count() as i64),
        StringToList => {
            return short()?.chars().try_rfold(Value::nil(), |rest, character| {
                let first = short_string(&[character.encode_utf8(&mut [0; 4])], &mut registers)?;
                Some(registers.pair(first, rest))
            });
        }
        NumberToString => {
            let mut digits = ArrayString::<20>::new();
            write!(digits, "{}", a.as_integer()?).ok()?;
            return short_string(&[&digits], &mut registers);
        }
        Floor | Ceiling | Round | Truncate | Exact if a.as_integer().is_some() => return Some(a),
        Exact => return Value::integer(a.as_double().filter(|it| it.fract() == 0.0)? as i64),
        Floor => f64::floor,
        Ceiling => f64::ceil,
        Round => f64::round_ties_even,
        Truncate => f64::trunc,
        Exp => f64::exp,
        Log => f64::ln,
        Sin => f64::sin,
        Cos => f64::cos,
        _ => return None,
    };
    let result = function(a.as_double()?);
    result.is_finite().then(|| registers.double(result))
}

#[inline]
fn on_two(primitive: Primitive, a: Value, b: Value, mut registers: &Registers) -> Option<Value> {
    let [first, second] = &mut [0; 2];
    if let (Some(a), Some(b)) = (Big::widened(a, first), Big::widened(b, second)) {
        return on_integers(primitive, a, b, registers);
    }
    if let (Some(a), Some(b)) = (as_str(a), as_str(b)) {
        if primitive == StringAppend {
            return short_string(&[a, b], &mut registers);
        }
        let holds = order_of_strings(primitive)?;
        registers.count_work(a.len().min(b.len()));
        return Some(Value::truth(holds(a.cmp(b))));
    }
    if primitive == Same {
        let (a, b) = (a.class(), b.class());
        let has_atom = !(a | b).is_within(Classes::PAIR | Classes::FUNCTION);
        return (a != b && has_atom).then(Value::nil);
    }
    // One at least is a double, or they would have been integers above.
    let (a, b) = (as_double(a)?, as_double(b)?);
    Some(registers.double(match primitive {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide if b != 0.0 => a / b,
        _ => return order_of_numbers(primitive, || a.partial_cmp(&b)).map(Value::truth),
    }))
}

/// A double, or an integer that is exactly one.
fn as_double(value: Value) -> Option<f64> {
    let exact = value.as_integer().filter(|integer| integer.abs() < 1 << f64::MANTISSA_DIGITS);
    value.as_double().or(exact.map(|integer| integer as f64))
}

#[inline]
fn on_integers(primitive: Primitive, a: Big, b: Big, mut registers: &Registers) -> Option<Value> {
    let (limbs, longer) = (a.limbs.len() + b.limbs.len(), a.limbs.len().max(b.limbs.len()));
    registers.count_work(limbs * WORD);
    Some(match (primitive, b.limbs) {
        _ if limbs > MOST_LIMBS => return None,
        (Add, _) => registers.integer(longer + 1, |out| a.add(b, out)),
        (Subtract, _) => registers.integer(longer + 1, |out| a.add(b.negated(), out)),
        (Multiply, _) if limbs - longer <= LONGEST_FACTOR => {
            registers.integer(limbs, |out| a.multiply(b, out))
        }
        (Quotient, &[divisor]) => registers.integer(a.limbs.len(), |out| {
            a.divide(divisor, |place, limb| out[place] = limb);
            a.is_negative != b.is_negative
        }),
        (Remainder | Modulo, &[divisor]) => registers.integer(1, |out| {
            let rest = a.divide(divisor, |_, _| ());
            let wraps = primitive == Modulo && rest != 0 && a.is_negative != b.is_negative;
            out[0] = if wraps { divisor - rest } else { rest };
            a.is_negative != wraps
        }),
        _ => Value::truth(order_of_numbers(primitive, || Some(a.compare(b)))?),
    })
}

#[inline]
fn order_of_numbers(
    primitive: Primitive,
    order: impl FnOnce() -> Option<Ordering>,
) -> Option<bool> {
    match primitive {
        Equal | Same => Some(order()?.is_eq()),
        Less => Some(order()?.is_lt()),
        Greater => Some(order()?.is_gt()),
        AtMost => Some(order()?.is_le()),
        AtLeast => Some(order()?.is_ge()),
        _ => None,
    }
}

fn order_of_strings(primitive: Primitive) -> Option<fn(Ordering) -> bool> {
    match primitive {
        StringEqual | Same => Some(Ordering::is_eq),
        StringLess => Some(Ordering::is_lt),
        StringGreater => Some(Ordering::is_gt),
        StringAtMost => Some(Ordering::is_le),
        StringAtLeast => Some(Ordering::is_ge),
        _ => None,
    }
}
