//! Arithmetic. A result is exact when its operands are, and a double otherwise.
//!
//! Operands have been checked against the primitive's signature. `room` is the size in bytes that
//! a result may have: one that would be larger is refused before any work is done.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{BitTest, Sign, SquareRoot, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Atom, Refusal};

type Computed = Result<Atom, Refusal>;

const DIVISION_BY_ZERO: Refusal = Refusal::Arithmetic("division by zero");
const NOT_REAL: Refusal = Refusal::Arithmetic("the result is not a real number");

fn integer(atom: &Atom) -> Option<Cow<'_, IBig>> {
    match atom {
        Atom::Integer(small) => Some(Cow::Owned(IBig::from(*small))),
        Atom::Big(big) => Some(Cow::Borrowed(big)),
        _ => None,
    }
}

fn exact(atom: &Atom) -> Option<Cow<'_, RBig>> {
    match atom {
        Atom::Ratio(ratio) => Some(Cow::Borrowed(ratio)),
        _ => integer(atom).map(|whole| Cow::Owned(whole.into_owned().into())),
    }
}

/// The exact value of any finite number.
fn rational(atom: &Atom) -> Option<Cow<'_, RBig>> {
    match atom {
        Atom::Double(double) => RBig::try_from(*double).ok().map(Cow::Owned),
        _ => exact(atom),
    }
}

pub fn double(atom: &Atom) -> f64 {
    match atom {
        Atom::Integer(small) => *small as f64,
        Atom::Big(big) => big.to_f64().value(),
        Atom::Ratio(ratio) => ratio.to_f64().value(),
        Atom::Double(double) => *double,
        Atom::Symbol(_) | Atom::String(_) => f64::NAN,
    }
}

/// Does the operation in the narrowest kind of number that holds both operands.
fn combine(
    (a, b): (&Atom, &Atom),
    on_integers: impl Fn(&IBig, &IBig) -> Atom,
    on_ratios: impl Fn(&RBig, &RBig) -> RBig,
    on_doubles: impl Fn(f64, f64) -> f64,
) -> Atom {
    if matches!(a, Atom::Double(_)) || matches!(b, Atom::Double(_)) {
        return Atom::Double(on_doubles(double(a), double(b)));
    }
    match (integer(a), integer(b)) {
        (Some(a), Some(b)) => on_integers(&a, &b),
        _ => on_ratios(&exact(a).unwrap_or_default(), &exact(b).unwrap_or_default()).into(),
    }
}

/// No sum, product or quotient is much larger than its operands together.
fn make_room(a: &Atom, b: &Atom, room: usize) -> Result<(), Refusal> {
    if matches!(a, Atom::Ratio(_)) || matches!(b, Atom::Ratio(_)) {
        make_room_for_ratio(a, b, room)?;
    }
    if a.heap_bytes() + b.heap_bytes() > room { Err(Refusal::TooLarge) } else { Ok(()) }
}

/// To reduce a ratio takes quadratic time, so a runaway one would need days to fill the usual room.
fn make_room_for_ratio(a: &Atom, b: &Atom, room: usize) -> Result<(), Refusal> {
    let room = (room / 256).max(1 << 16);
    if a.heap_bytes().min(b.heap_bytes()) > room { Err(Refusal::TooLarge) } else { Ok(()) }
}

pub fn add(a: &Atom, b: &Atom, room: usize) -> Computed {
    make_room(a, b, room.saturating_mul(2))?;
    Ok(combine((a, b), |a, b| (a + b).into(), |a, b| a + b, |a, b| a + b))
}

pub fn subtract(a: &Atom, b: &Atom, room: usize) -> Computed {
    make_room(a, b, room.saturating_mul(2))?;
    Ok(combine((a, b), |a, b| (a - b).into(), |a, b| a - b, |a, b| a - b))
}

pub fn multiply(a: &Atom, b: &Atom, room: usize) -> Computed {
    make_room(a, b, room)?;
    Ok(combine((a, b), |a, b| (a * b).into(), |a, b| a * b, |a, b| a * b))
}

pub fn divide(a: &Atom, b: &Atom, room: usize) -> Computed {
    make_room(a, b, room)?;
    make_room_for_ratio(a, b, room)?;
    if matches!(b, Atom::Integer(0)) {
        return Err(DIVISION_BY_ZERO);
    }
    let ratio = |a: &IBig, b: &IBig| RBig::from_parts_signed(a.clone(), b.clone()).into();
    Ok(combine((a, b), ratio, |a, b| a / b, |a, b| a / b))
}

pub fn negate(a: &Atom) -> Atom {
    combine((a, a), |a, _| (-a).into(), |a, _| -a, |a, _| -a)
}

pub fn divide_integers(a: &Atom, b: &Atom, part: impl Fn(&IBig, &IBig) -> IBig) -> Computed {
    match (integer(a), integer(b)) {
        (Some(a), Some(b)) if !b.is_zero() => Ok(part(&a, &b).into()),
        _ => Err(DIVISION_BY_ZERO),
    }
}

/// The remainder with the sign of the divisor.
pub fn modulo(a: &IBig, b: &IBig) -> IBig {
    let remainder = a % b;
    if !remainder.is_zero() && remainder.sign() != b.sign() { remainder + b } else { remainder }
}

/// Compares by exact value, so that the order is transitive between kinds of number.
pub fn compare(a: &Atom, b: &Atom) -> Option<Ordering> {
    match (a, b) {
        (Atom::Double(a), Atom::Double(b)) => return a.partial_cmp(b),
        (Atom::Big(a), Atom::Big(b)) => return Some(a.cmp(b)),
        _ => {}
    }
    if let (Some(a), Some(b)) = (integer(a), integer(b)) {
        return Some(a.cmp(&b));
    }
    match (rational(a), rational(b)) {
        (Some(a), Some(b)) => Some(a.cmp(&b)),
        (None, _) => double(a).partial_cmp(&0.0),
        (_, None) => 0.0.partial_cmp(&double(b)),
    }
}

pub fn expt(base: &Atom, exponent: &Atom, room: usize) -> Computed {
    let (Some(ratio), Some(power)) = (exact(base), integer(exponent)) else {
        let (base, exponent) = (double(base), double(exponent));
        let result = base.powf(exponent);
        let lost = result.is_nan() && !base.is_nan() && !exponent.is_nan();
        return if lost { Err(NOT_REAL) } else { Ok(Atom::Double(result)) };
    };
    let times = power.as_ref().unsigned_abs();
    let times = if matches!(base, Atom::Integer(-1..=1)) {
        // Only the parity of the exponent matters, however large it is.
        if times.is_zero() { 0 } else { 2 - usize::from(times.bit(0)) }
    } else {
        usize::try_from(&times).map_err(|_| Refusal::TooLarge)?
    };
    let bits = ratio.numerator().unsigned_abs().bit_len() + ratio.denominator().bit_len() - 1;
    if bits.saturating_mul(times) / 8 > room {
        return Err(Refusal::TooLarge);
    }
    let raised = Atom::from(ratio.pow(times as _));
    if power.sign() == Sign::Negative {
        divide(&Atom::Integer(1), &raised, room)
    } else {
        Ok(raised)
    }
}

pub fn sqrt(a: &Atom) -> Computed {
    if compare(a, &Atom::Integer(0)) == Some(Ordering::Less) {
        return Err(NOT_REAL);
    }
    let Some(ratio) = exact(a) else { return Ok(Atom::Double(double(a).sqrt())) };
    let (above, below) = (ratio.numerator().unsigned_abs(), ratio.denominator());
    let root = RBig::from_parts(above.sqrt().into(), below.sqrt());
    Ok(if root.sqr() == *ratio {
        root.into()
    } else if double(a).is_normal() {
        Atom::Double(double(a).sqrt())
    } else {
        // The operand is beyond the doubles, but its root may not be.
        let scaled = ((above * below) << 128).sqrt();
        Atom::Double(RBig::from_parts(scaled.into(), below << 64).to_f64().value())
    })
}

/// Rounds to a whole number of the same exactness.
pub fn whole(a: &Atom, on_ratio: impl Fn(&RBig) -> IBig, on_double: impl Fn(f64) -> f64) -> Atom {
    match a {
        Atom::Ratio(ratio) => on_ratio(ratio).into(),
        Atom::Double(double) => Atom::Double(on_double(*double)),
        _ => a.clone(),
    }
}

pub fn round_ties_even(ratio: &RBig) -> IBig {
    let away = ratio.round();
    let tie = *ratio.denominator() == 2u8.into();
    if tie && away.bit(0) { ratio.trunc() } else { away }
}

pub fn to_exact(a: &Atom) -> Computed {
    let ratio = rational(a).ok_or(Refusal::Arithmetic("there is no such exact number"))?;
    Ok(ratio.into_owned().into())
}

/// The numerator or the denominator, as exact as the number is.
pub fn part(a: &Atom, select: impl Fn(&RBig) -> IBig) -> Computed {
    let ratio = rational(a).ok_or(Refusal::Arithmetic("the number is not finite"))?;
    let part = Atom::from(select(&ratio));
    Ok(if matches!(a, Atom::Double(_)) { Atom::Double(double(&part)) } else { part })
}

pub fn real_function(a: &Atom, function: impl Fn(f64) -> f64) -> Computed {
    let operand = double(a);
    let result = function(operand);
    if result.is_nan() && !operand.is_nan() { Err(NOT_REAL) } else { Ok(Atom::Double(result)) }
}

pub fn log(a: &Atom) -> Computed {
    match exact(a) {
        Some(ratio)
            if ratio.sign() == Sign::Positive && !ratio.is_zero() && !double(a).is_normal() =>
        {
            // The operand is beyond the doubles: scale it into them by a power of two.
            let (above, below) = (ratio.numerator(), ratio.denominator());
            let scaled = RBig::from_parts(above << below.bit_len(), below << above.bit_len());
            let shift = above.bit_len() as f64 - below.bit_len() as f64;
            Ok(Atom::Double(scaled.to_f64().value().ln() + shift * std::f64::consts::LN_2))
        }
        _ => real_function(a, f64::ln),
    }
}
