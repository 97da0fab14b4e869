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

    /// Like those below, it leaves the result's limbs in `out` and returns whether it is negative.
    pub fn add(self, other: Self, out: &mut Vec<u64>) -> bool {
        let (large, small) =
            if self.compare_sizes(other).is_ge() { (self, other) } else { (other, self) };
        let step = if large.is_negative == small.is_negative {
            u64::carrying_add
        } else {
            u64::borrowing_sub
        };
        let mut carry = false;
        let smaller = small.limbs.iter().copied().chain(std::iter::repeat(0));
        out.extend(large.limbs.iter().zip(smaller).map(|(&a, b)| {
            let limb;
            (limb, carry) = step(a, b, carry);
            limb
        }));
        out.push(carry.into());
        large.is_negative
    }

    pub fn multiply(self, other: Self, out: &mut Vec<u64>) -> bool {
        let (long, short) =
            if self.limbs.len() >= other.limbs.len() { (self, other) } else { (other, self) };
        out.resize(long.limbs.len() + short.limbs.len(), 0);
        for (shift, &factor) in short.limbs.iter().enumerate() {
            let mut carry = 0;
            for (total, &limb) in out[shift..].iter_mut().zip(long.limbs) {
                (*total, carry) = limb.carrying_mul_add(factor, *total, carry);
            }
            out[shift + long.limbs.len()] = carry;
        }
        self.is_negative != other.is_negative
    }

    /// Leaves the size of the quotient in `out`, and returns that of the remainder.
    pub fn divide_by_limb(self, divisor: u64, out: &mut Vec<u64>) -> u64 {
        out.extend(self.limbs);
        out.iter_mut().rfold(0, |remainder, limb| {
            let both = u128::from(remainder) << u64::BITS | u128::from(*limb);
            let low = std::mem::replace(limb, (both / u128::from(divisor)) as u64);
            low.wrapping_sub(limb.wrapping_mul(divisor))
        })
    }
}
