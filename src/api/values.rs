//! Data going in and out as `lexpr::Value`.

use dashu_int::IBig;
use lexpr::Value;

use super::{Error, ErrorKind};
use crate::atom::{Atom, Operand, Symbol};
use crate::engine::{Failure, FailureKind};
use crate::syntax::{Datum, MAX_NESTING, Problem, Shape};
use crate::term::{Span, with_stack};

// To drop a `Value` is to recurse through every pair of it, on the caller's stack.
const DEEPEST_VALUE: usize = 1000;
const LONGEST_VALUE: usize = 10_000;

/// `(QUOTE value)`
pub fn quoted(value: &Value, span: Span) -> Result<Datum, Problem> {
    let mark = Datum { shape: Shape::Mark(Symbol::new("QUOTE")), span };
    Ok(Datum { shape: Shape::List(vec![mark, datum(value, span, 0)?]), span })
}

fn datum(value: &Value, span: Span, depth: usize) -> Result<Datum, Problem> {
    let atom = match value {
        Value::Nil | Value::Null => Atom::nil(),
        Value::Bool(holds) => Atom::truth(*holds),
        Value::Symbol(name) => Atom::symbol(name),
        Value::String(text) => Atom::String((**text).into()),
        Value::Number(number) => {
            let integer = number.as_i64().map(IBig::from).or(number.as_u64().map(IBig::from));
            integer.map_or(Atom::Double(number.as_f64().unwrap_or(f64::NAN)), Atom::from)
        }
        Value::Cons(_) if depth == MAX_NESTING => {
            return Err(Problem::new("the value is nested deeper than 10,000"));
        }
        Value::Cons(list) => {
            let tail = list.iter().last().map(|pair| pair.cdr());
            let items = list.iter().map(|pair| pair.car()).chain(tail);
            let items = with_stack(|| {
                items.map(|item| datum(item, span, depth + 1)).collect::<Result<_, _>>()
            })?;
            return Ok(Datum { shape: Shape::Dotted(items), span });
        }
        Value::Char(_) | Value::Keyword(_) | Value::Bytes(_) | Value::Vector(_) => {
            return Err(Problem::new("the language has no characters, keywords, bytes or vectors"));
        }
    };
    Ok(Datum { shape: Shape::Literal(atom), span })
}

/// Builds the value on top of an engine's stack, in at most `max_memory` bytes.
pub fn collect(
    mut force: impl FnMut() -> Result<Operand, Error>,
    max_memory: usize,
) -> Result<Value, Error> {
    // The elements so far of each open list.
    let mut open: Vec<Vec<Value>> = Vec::new();
    let (mut bytes, mut open_elements, mut at_rest_of_list) = (0, 0, false);
    loop {
        let forced = force()?;
        bytes += 2 * size_of::<Value>()
            + if let Operand::Atom(atom) = &forced { atom.heap_bytes() } else { 0 };
        if bytes > max_memory {
            let message = Failure::memory_limit(max_memory).message.clone();
            return Err(Error::new(ErrorKind::Evaluation(FailureKind::MemoryLimit), message));
        }
        let mut value = match forced {
            Operand::Pair if std::mem::take(&mut at_rest_of_list) => continue,
            Operand::Pair if open.len() == DEEPEST_VALUE => {
                return Err(unconvertible("lists nested more than 1,000 deep"));
            }
            Operand::Pair => {
                open.push(Vec::new());
                continue;
            }
            Operand::Function => return Err(unconvertible("a function")),
            Operand::Atom(atom) => atom_value(&atom)?,
        };
        if at_rest_of_list {
            let elements = open.pop().unwrap_or_default();
            open_elements -= elements.len();
            value = Value::append(elements, value);
        }
        match open.last_mut() {
            Some(_) if open_elements == LONGEST_VALUE => {
                return Err(unconvertible(
                    "a list of over 10,000 elements: walk it with `elements`",
                ));
            }
            Some(elements) => elements.push(value),
            None => return Ok(value),
        }
        (open_elements, at_rest_of_list) = (open_elements + 1, true);
    }
}

fn atom_value(atom: &Atom) -> Result<Value, Error> {
    Ok(match atom {
        Atom::Symbol(name) => match atom.as_truth() {
            Some(true) => Value::Bool(true),
            Some(false) => Value::Null,
            None => Value::symbol(name.as_str()),
        },
        Atom::Integer(integer) => Value::from(*integer),
        Atom::Big(big) => {
            u64::try_from(&**big).map_err(|_| unconvertible("an integer beyond 64 bits"))?.into()
        }
        Atom::Ratio(_) => return Err(unconvertible("a ratio")),
        Atom::Double(double) => Value::from(*double),
        Atom::String(text) => Value::string(&**text),
    })
}

fn unconvertible(what: &str) -> Error {
    Error::new(ErrorKind::Conversion, format!("a lexpr::Value cannot hold {what}"))
}
