//! Integers beyond 63 bits. Their limbs lie in the heap like any other object, so that a short
//! life costs nothing.
//!
//! The linear operations are done here in place. For the rest, a trip to `IBig` and back costs
//! little beside the operation itself.

use std::cmp::Ordering;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use crate::native::value::{Shape, Value};

/// The words before the limbs.
const HEAD: usize = 2;

/// The least significant limb comes first, and the last is not zero.
#[derive(Clone, Copy)]
pub struct Big<'a> {
    pub is_negative: bool,
    pub limbs: &'a [u64],
}

impl<'a> Big<'a> {
    /// It may be borrowed until the next collection.
    #[inline]
    pub fn of(value: Value) -> Option<Self> {
        // SAFETY: this is the layout of `Shape::Big`.
        (value.descriptor()?.shape == Shape::Big).then(|| unsafe {
            let count = value.word::<isize>(1).read();
            let limbs = std::slice::from_raw_parts(value.word(HEAD), count.unsigned_abs());
            Self { is_negative: count < 0, limbs }
        })
    }

    /// Any integer. A small one has its limb put in `room`.
    #[inline]
    pub fn widened(value: Value, room: &'a mut u64) -> Option<Self> {
        let Some(integer) = value.as_integer() else { return Self::of(value) };
        *room = integer.unsigned_abs();
        let limbs = &std::slice::from_ref(room)[..usize::from(integer != 0)];
        Some(Self { is_negative: integer < 0, limbs })
    }

    pub fn words(self) -> usize {
        HEAD + self.limbs.len()
    }

    pub fn to_ibig(self) -> IBig {
        IBig::from_parts(Sign::from(self.is_negative), UBig::from_words(self.limbs))
    }

    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    #[inline]
    fn compare_sizes(self, other: Self) -> Ordering {
        let by_limbs = || self.limbs.iter().rev().cmp(other.limbs.iter().rev());
        self.limbs.len().cmp(&other.limbs.len()).then_with(by_limbs)
    }

    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        match (self.is_negative, other.is_negative) {
            (false, false) => self.compare_sizes(other),
            (true, true) => other.compare_sizes(self),
            (own, others) => others.cmp(&own),
        }
    }

    /// Writes a limb more than the longer operand has, and returns whether the sum is negative.
    #[inline]
    pub fn add(self, other: Self, out: &mut [u64]) -> bool {
        let (large, small) =
            if self.compare_sizes(other).is_ge() { (self, other) } else { (other, self) };
        let limb = |number: Self, place: usize| number.limbs.get(place).copied().unwrap_or(0);
        let mut carry = false;
        for (place, out) in out.iter_mut().enumerate() {
            let (a, b) = (limb(large, place), limb(small, place));
            (*out, carry) = if large.is_negative == small.is_negative {
                a.carrying_add(b, carry)
            } else {
                a.borrowing_sub(b, carry)
            };
        }
        large.is_negative
    }

    /// Writes as many limbs as both operands have, and returns whether the product is negative.
    #[inline]
    pub fn multiply(self, other: Self, out: &mut [u64]) -> bool {
        let (long, short) =
            if self.limbs.len() >= other.limbs.len() { (self, other) } else { (other, self) };
        if short.limbs.is_empty() {
            out.fill(0);
        }
        for (shift, &factor) in short.limbs.iter().enumerate() {
            let mut carry = 0;
            for (total, &limb) in out[shift..].iter_mut().zip(long.limbs) {
                let so_far = if shift == 0 { 0 } else { *total };
                (*total, carry) = limb.carrying_mul_add(factor, so_far, carry);
            }
            out[shift + long.limbs.len()] = carry;
        }
        self.is_negative != other.is_negative
    }

    /// Gives `quotient` each limb of that with its place, and returns the size of the remainder.
    #[inline]
    pub fn divide(self, divisor: u64, mut quotient: impl FnMut(usize, u64)) -> u64 {
        self.limbs.iter().enumerate().rfold(0, |remainder, (place, &limb)| {
            let both = u128::from(remainder) << u64::BITS | u128::from(limb);
            let digit = (both / u128::from(divisor)) as u64;
            quotient(place, digit);
            limb.wrapping_sub(digit.wrapping_mul(divisor))
        })
    }
}
