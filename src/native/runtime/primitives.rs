//! The slowest path of every primitive: `Primitive::apply`, which is its definition.

use arrayvec::ArrayVec;

use super::atoms::{glimpse, operand};
use super::{Formula, Heap};
use crate::atom::{Operand, Primitive};
use crate::engine::{Failure, Limits, preview};
use crate::native::code::Site;
use crate::native::value::Value;

pub fn shown(value: Value) -> String {
    preview(value, Failure::VALUE_WIDTH, glimpse)
}

/// The formula's inputs are in the registers.
pub fn compute(
    formula: &Formula,
    heap: &mut Heap,
    limits: Limits,
) -> Result<Value, (Failure, Site)> {
    match formula {
        Formula::Input(input) => Ok(heap.registers.inputs[*input].get()),
        Formula::Apply(primitive, parts, site) => {
            let mut values = ArrayVec::<Value, 3>::new();
            for part in parts {
                values.push(compute(part, heap, limits)?);
            }
            apply(*primitive, &values, heap, limits).map_err(|failure| (failure, *site))
        }
    }
}

pub fn apply(
    primitive: Primitive,
    values: &[Value],
    heap: &mut Heap,
    limits: Limits,
) -> Result<Value, Failure> {
    let operands: ArrayVec<Operand, 3> = values.iter().map(|&value| operand(value)).collect();
    let bytes = |it: &Operand| if let Operand::Atom(atom) = it { atom.heap_bytes() } else { 0 };
    heap.registers.count_work(operands.iter().map(bytes).sum());
    match primitive.apply(&operands, limits.room_for_atom()) {
        Ok(result) => heap.data(result),
        Err(refusal) => {
            Err(Failure::of_primitive(primitive, refusal, &operands, |it| shown(values[it])))
        }
    }
}
