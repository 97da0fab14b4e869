//! The fast paths of a formula. Each guesses the kind of every input, checks the guess, and then
//! works in registers. An overflow, a ratio or a fault gives up, leaving all to the slow path.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};

use super::assembler::Assembler;
use crate::atom::Primitive::{self, *};
use crate::native::code::Leaf;
use crate::native::flow::Computation;
use crate::native::runtime::Formula;
use crate::native::value::{Classes, Tag, Value};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// With its tag: twice the integer, and one.
    Integer,
    Double,
    Condition,
}

#[derive(Clone, Copy)]
pub struct Number {
    kind: Kind,
    pub word: Word,
    /// The integer, if it is a constant.
    constant: Option<i64>,
}

pub struct Attempt<'a> {
    computation: &'a Computation,
    kinds: Vec<Kind>,
}

fn conditions(primitive: Primitive) -> Option<(IntCC, FloatCC)> {
    match primitive {
        Equal => Some((IntCC::Equal, FloatCC::Equal)),
        Less => Some((IntCC::SignedLessThan, FloatCC::LessThan)),
        Greater => Some((IntCC::SignedGreaterThan, FloatCC::GreaterThan)),
        AtMost => Some((IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual)),
        AtLeast => Some((IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual)),
        _ => None,
    }
}

/// The guesses that are worth code, the likeliest first.
pub fn attempts(computation: &Computation, expects_doubles: bool) -> Vec<Attempt<'_>> {
    let inputs = &computation.inputs;
    let class = |input: &Leaf| match input {
        Leaf::Variable(_) => None,
        Leaf::Constant(value) => Some(value.class()),
        Leaf::Static(_) => Some(Classes::FUNCTION),
    };
    let mut is_whole = vec![false; inputs.len()];
    mark_whole(&computation.formula, false, &mut is_whole);
    let guess = |usual: Kind| {
        let kinds = inputs.iter().zip(&is_whole).map(|(input, &is_whole)| match class(input) {
            None => Some(if is_whole { Kind::Integer } else { usual }),
            Some(Classes::INTEGER) => Some(Kind::Integer),
            Some(Classes::DOUBLE) => Some(Kind::Double),
            Some(_) => None,
        });
        let attempt = Attempt { computation, kinds: kinds.collect::<Option<_>>()? };
        attempt.kind_of(&computation.formula).map(|_| attempt)
    };
    let mut attempts: Vec<_> = guess(Kind::Integer).into_iter().collect();
    attempts.extend(guess(Kind::Double).filter(|_| expects_doubles));
    attempts.dedup_by(|a, b| a.kinds == b.kinds);
    if inputs.iter().any(|input| class(input) == Some(Classes::DOUBLE)) {
        attempts.reverse();
    }
    attempts
}

/// Marks the inputs that are under a primitive that is used on integers.
fn mark_whole(formula: &Formula, is_under: bool, is_whole: &mut [bool]) {
    match formula {
        Formula::Input(input) => is_whole[*input] |= is_under,
        Formula::Apply(primitive, parts, _) => {
            let is_under = is_under || matches!(primitive, Quotient | Remainder | Modulo | Inexact);
            parts.iter().for_each(|part| mark_whole(part, is_under, is_whole));
        }
    }
}

impl Attempt<'_> {
    fn constant(&self, formula: &Formula) -> Option<i64> {
        match *formula {
            Formula::Input(input) => match self.computation.inputs[input] {
                Leaf::Constant(value) => value.as_integer(),
                _ => None,
            },
            Formula::Apply(..) => None,
        }
    }

    /// `None` if there is no fast path.
    fn kind_of(&self, formula: &Formula) -> Option<Kind> {
        let (primitive, parts) = match formula {
            Formula::Input(input) => return Some(self.kinds[*input]),
            Formula::Apply(primitive, parts, _) => (*primitive, parts),
        };
        let kinds: Vec<Kind> =
            parts.iter().map(|part| self.kind_of(part)).collect::<Option<_>>()?;
        let widest = if kinds.contains(&Kind::Double) { Kind::Double } else { Kind::Integer };
        // A comparison is by exact value, so it may not round an integer.
        let converts_exactly = |(part, &kind): (&Formula, &Kind)| {
            kind == widest
                || self.constant(part).is_some_and(|it| it.abs() < 1 << f64::MANTISSA_DIGITS)
        };
        match (primitive, widest) {
            (Add | Subtract | Multiply | Divide | Negate, _)
            | (Quotient | Remainder | Modulo, Kind::Integer)
            | (Sqrt, Kind::Double) => Some(widest),
            (Inexact, _) => Some(Kind::Double),
            _ => conditions(primitive)
                .filter(|_| parts.iter().zip(&kinds).all(converts_exactly))
                .map(|_| Kind::Condition),
        }
    }

    pub fn emit(&self, code: &mut Assembler, inputs: &[Word], failed: Block) -> Number {
        let guessed = |kind: Kind| {
            let all = self.computation.inputs.iter().zip(&self.kinds).zip(inputs);
            let variables =
                all.filter(move |((input, own), _)| input.variable().is_some() && **own == kind);
            variables.map(|(_, &word)| word)
        };
        if let Some(all) = guessed(Kind::Integer).reduce(|a, b| code.cursor.ins().band(a, b)) {
            let are_integers = code.is_integer(all);
            code.provided(are_integers, failed);
        }
        let untagged: Vec<Word> =
            guessed(Kind::Double).map(|word| code.plus(word, -(Tag::Double as i64))).collect();
        if let Some(any) = untagged.into_iter().reduce(|a, b| code.cursor.ins().bor(a, b)) {
            let has_other_tag = code.tag_bits(any);
            code.unless(has_other_tag, failed);
        }
        let number = |(input, &word): (usize, &Word)| {
            let (kind, constant) = (self.kinds[input], self.constant(&Formula::Input(input)));
            let word = if kind == Kind::Double {
                code.load(F64, word, -(Tag::Double as i32))
            } else {
                word
            };
            Number { kind, word, constant }
        };
        let numbers: Vec<Number> = inputs.iter().enumerate().map(number).collect();
        Calculation { code, failed }.formula(&self.computation.formula, &numbers)
    }
}

impl Number {
    pub fn to_value(self, code: &mut Assembler) -> Word {
        match self.kind {
            Kind::Integer => self.word,
            Kind::Double => {
                let place = code.allocate(1);
                code.store(self.word, place, 0);
                code.plus(place, Tag::Double as i64)
            }
            Kind::Condition => {
                let [yes, no] = [true, false].map(|it| code.constant(Value::truth(it).bits()));
                code.cursor.ins().select(self.word, yes, no)
            }
        }
    }
}

struct Calculation<'a, 'f> {
    code: &'a mut Assembler<'f>,
    failed: Block,
}

impl Calculation<'_, '_> {
    fn formula(&mut self, formula: &Formula, inputs: &[Number]) -> Number {
        let (primitive, parts) = match formula {
            Formula::Input(input) => return inputs[*input],
            Formula::Apply(primitive, parts, _) => (*primitive, parts),
        };
        let parts: Vec<Number> = parts.iter().map(|part| self.formula(part, inputs)).collect();
        let (a, b) = (parts[0], parts[parts.len() - 1]);
        let are_whole = a.kind == Kind::Integer && b.kind == Kind::Integer && primitive != Inexact;
        let (kind, word) = match conditions(primitive) {
            Some((holds, _)) if are_whole => {
                (Kind::Condition, self.code.cursor.ins().icmp(holds, a.word, b.word))
            }
            Some((_, holds)) => {
                let (a, b) = (self.double(a), self.double(b));
                (Kind::Condition, self.code.cursor.ins().fcmp(holds, a, b))
            }
            None if are_whole => (Kind::Integer, self.on_integers(primitive, a, b)),
            None => (Kind::Double, self.on_doubles(primitive, a, b)),
        };
        Number { kind, word, constant: None }
    }

    fn double(&mut self, number: Number) -> Word {
        match number {
            Number { constant: Some(integer), .. } => {
                self.code.cursor.ins().f64const(integer as f64)
            }
            Number { kind: Kind::Integer, word, .. } => {
                let integer = self.code.cursor.ins().sshr_imm_u(word, 1);
                self.code.cursor.ins().fcvt_from_sint(F64, integer)
            }
            _ => number.word,
        }
    }

    /// `b` is `a` again for a primitive of one operand.
    fn on_doubles(&mut self, primitive: Primitive, a: Number, b: Number) -> Word {
        if primitive == Divide && b.kind == Kind::Integer {
            self.divisor(b);
        }
        let (a, b) = (self.double(a), self.double(b));
        if primitive == Sqrt {
            let zero = self.code.cursor.ins().f64const(0.0);
            let is_negative = self.code.cursor.ins().fcmp(FloatCC::LessThan, a, zero);
            self.code.unless(is_negative, self.failed);
        }
        let instruction = self.code.cursor.ins();
        match primitive {
            Add => instruction.fadd(a, b),
            Subtract => instruction.fsub(a, b),
            Multiply => instruction.fmul(a, b),
            Divide => instruction.fdiv(a, b),
            Negate => instruction.fneg(a),
            Sqrt => instruction.sqrt(a),
            _ => a,
        }
    }

    /// Twice the integer: the word without its tag.
    fn twice(&mut self, number: Number) -> Word {
        match number.constant {
            Some(integer) => self.code.constant((2 * integer) as usize),
            None => self.code.plus(number.word, -1),
        }
    }

    fn divisor(&mut self, number: Number) -> Word {
        let twice = self.twice(number);
        if number.constant.is_none_or(|integer| integer == 0) {
            self.code.provided(twice, self.failed);
        }
        twice
    }

    fn checked(&mut self, (result, has_overflowed): (Word, Word)) -> Word {
        self.code.unless(has_overflowed, self.failed);
        result
    }

    /// Adds a constant. The sum has overflowed if it went the wrong way, which is the quicker test.
    fn offset(&mut self, word: Word, amount: i32) -> Word {
        let sum = self.code.plus(word, 2 * i64::from(amount));
        let wrong = if amount < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
        let has_overflowed = self.code.cursor.ins().icmp(wrong, sum, word);
        self.checked((sum, has_overflowed))
    }

    fn on_integers(&mut self, primitive: Primitive, a: Number, b: Number) -> Word {
        let short = |constant: Option<i64>| constant.and_then(|it| i32::try_from(it).ok());
        let twice = match (primitive, short(a.constant), short(b.constant)) {
            (Add, _, Some(amount)) => return self.offset(a.word, amount),
            (Add, Some(amount), _) => return self.offset(b.word, amount),
            (Subtract, _, Some(amount)) if amount != i32::MIN => {
                return self.offset(a.word, -amount);
            }
            (Add, ..) => {
                let b = self.twice(b);
                let sum = self.code.cursor.ins().sadd_overflow(a.word, b);
                return self.checked(sum);
            }
            (Subtract | Negate, ..) => {
                let from = if primitive == Negate { self.code.constant(1) } else { a.word };
                let difference = self.code.cursor.ins().ssub_overflow(from, b.word);
                self.checked(difference)
            }
            (Multiply, ..) => {
                let (a, b) = if a.constant.is_some() { (b, a) } else { (a, b) };
                let (a, b) = (self.code.cursor.ins().sshr_imm_u(a.word, 1), self.twice(b));
                let product = self.code.cursor.ins().smul_overflow(a, b);
                self.checked(product)
            }
            _ => self.divide(primitive, a, b),
        };
        self.code.plus(twice, 1)
    }

    /// Twice the result. The divisor is even, so the processor's one overflow, by -1, cannot occur.
    fn divide(&mut self, primitive: Primitive, a: Number, b: Number) -> Word {
        let (a, b) = (self.twice(a), self.divisor(b));
        if let Quotient | Divide = primitive {
            let quotient = self.code.cursor.ins().sdiv(a, b);
            if primitive == Divide {
                let product = self.code.cursor.ins().imul(quotient, b);
                let is_whole = self.code.cursor.ins().icmp(IntCC::Equal, product, a);
                self.code.provided(is_whole, self.failed);
            }
            let twice = self.code.cursor.ins().sadd_overflow(quotient, quotient);
            return self.checked(twice);
        }
        let cursor = &mut self.code.cursor;
        let remainder = cursor.ins().srem(a, b);
        if primitive == Remainder {
            return remainder;
        }
        let signs = cursor.ins().bxor(remainder, b);
        let differ = cursor.ins().sshr_imm_u(signs, 63);
        let correction = cursor.ins().band(differ, b);
        let corrected = cursor.ins().iadd(remainder, correction);
        cursor.ins().select(remainder, corrected, remainder)
    }
}
