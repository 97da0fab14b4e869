//! The slow path of every primitive.
//!
//! `Primitive::apply` is the definition. The common cases that would spend more time on being
//! converted for it than on the operation have short cuts, which never fail.

use std::cmp::Ordering;

use arrayvec::ArrayVec;

use super::atoms::{Store, as_foreign, glimpse, operand};
use super::big::Big;
use super::{Formula, Heap};
use crate::atom::Primitive::{self, *};
use crate::atom::{Atom, Operand};
use crate::engine::{Failure, Limits, preview};
use crate::native::code::Site;
use crate::native::value::{Value, WORD};

/// A short cut's operands have no more limbs than this together, so its result is never too large.
const MOST_LIMBS: usize = 400;
/// Where both factors are longer than this, `IBig` multiplies faster.
const LONGEST_FACTOR: usize = 8;

pub fn shown(value: Value) -> String {
    preview(value, Failure::VALUE_WIDTH, glimpse)
}

pub struct Calculator {
    limits: Limits,
    limbs: Vec<u64>,
}

impl Calculator {
    pub fn new(limits: Limits) -> Self {
        Self { limits, limbs: Vec::new() }
    }

    /// The formula's inputs are in the registers.
    #[inline]
    pub fn compute(
        &mut self,
        formula: &Formula,
        heap: &mut Heap,
    ) -> Result<Value, (Failure, Site)> {
        match formula {
            Formula::Input(input) => Ok(heap.registers.inputs[*input].get()),
            Formula::Apply(primitive, parts, site) => self.apply(*primitive, parts, *site, heap),
        }
    }

    fn apply(
        &mut self,
        primitive: Primitive,
        parts: &[Formula],
        site: Site,
        heap: &mut Heap,
    ) -> Result<Value, (Failure, Site)> {
        let mut values = ArrayVec::<Value, 3>::new();
        for part in parts {
            values.push(self.compute(part, heap)?);
        }
        if let [a, b] = values[..]
            && let Some(result) = self.short_cut(primitive, a, b, heap)
        {
            return Ok(result);
        }
        self.in_general(primitive, &values, heap).map_err(|failure| (failure, site))
    }

    pub fn in_general(
        &self,
        primitive: Primitive,
        values: &[Value],
        heap: &mut Heap,
    ) -> Result<Value, Failure> {
        let operands: ArrayVec<Operand, 3> = values.iter().map(|&value| operand(value)).collect();
        let bytes = |it: &Operand| if let Operand::Atom(atom) = it { atom.heap_bytes() } else { 0 };
        heap.count_work(operands.iter().map(bytes).sum());
        match primitive.apply(&operands, self.limits.room_for_atom()) {
            Ok(result) => heap.data(result),
            Err(refusal) => {
                Err(Failure::of_primitive(primitive, refusal, &operands, |it| shown(values[it])))
            }
        }
    }

    #[inline]
    fn short_cut(
        &mut self,
        primitive: Primitive,
        a: Value,
        b: Value,
        heap: &mut Heap,
    ) -> Option<Value> {
        let [first, second] = &mut [0; 2];
        if let (Some(a), Some(b)) = (Big::widened(a, first), Big::widened(b, second)) {
            return self.on_integers(primitive, a, b, heap);
        }
        if let (Some(Atom::String(a)), Some(Atom::String(b))) = (as_foreign(a), as_foreign(b)) {
            let holds = order_of_strings(primitive)?;
            heap.count_work(a.len().min(b.len()));
            return Some(Value::truth(holds(a.cmp(b))));
        }
        // One at least is a double, or it would have been an integer above.
        let double = |value: Value| value.as_double().or(value.as_integer().map(|it| it as f64));
        let (a, b) = (double(a)?, double(b)?);
        Some(heap.double(match primitive {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide if b != 0.0 => a / b,
            _ => return None,
        }))
    }

    #[inline]
    fn on_integers(
        &mut self,
        primitive: Primitive,
        a: Big,
        b: Big,
        heap: &mut Heap,
    ) -> Option<Value> {
        let (limbs, out) = (a.limbs.len() + b.limbs.len(), &mut self.limbs);
        heap.count_work(limbs * WORD);
        if let Some(holds) = order_of_numbers(primitive, || a.compare(b)) {
            return Some(Value::truth(holds));
        }
        out.clear();
        let is_negative = match (primitive, b.limbs) {
            _ if limbs > MOST_LIMBS => return None,
            (Add, _) => a.add(b, out),
            (Subtract, _) => a.add(b.negated(), out),
            (Multiply, _) if a.limbs.len().min(b.limbs.len()) <= LONGEST_FACTOR => {
                a.multiply(b, out)
            }
            (Quotient, &[divisor]) => {
                a.divide_by_limb(divisor, out);
                a.is_negative != b.is_negative
            }
            (Remainder | Modulo, &[divisor]) => {
                let rest = a.divide_by_limb(divisor, out);
                let wraps = primitive == Modulo && rest != 0 && a.is_negative != b.is_negative;
                let size = if wraps { divisor - rest } else { rest };
                return Some(heap.integer(a.is_negative != wraps, &[size]));
            }
            _ => return None,
        };
        Some(heap.integer(is_negative, out))
    }
}

#[inline]
fn order_of_numbers(primitive: Primitive, order: impl FnOnce() -> Ordering) -> Option<bool> {
    match primitive {
        Equal | Same => Some(order().is_eq()),
        Less => Some(order().is_lt()),
        Greater => Some(order().is_gt()),
        AtMost => Some(order().is_le()),
        AtLeast => Some(order().is_ge()),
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
