//! The one table of primitives: their names, what they take and what they do.

use std::cmp::Ordering;

use super::{Atom, Data, Numeral, number, parse_numeral, text};

/// An evaluated operand, as far as a primitive can see it.
#[derive(Clone, Debug)]
pub enum Operand {
    Atom(Atom),
    Pair,
    Function,
}

/// Why a primitive has no result. `Failure::of_primitive` puts it into words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    Type {
        operand: usize,
        wanted: &'static str,
    },
    Arithmetic(&'static str),
    TooLarge,
    /// `error`, `no-match` and `no-clause` always refuse.
    Raised,
}

impl Refusal {
    pub const EXACT_INTEGER: &str = "an exact integer";
}

#[derive(Clone, Copy)]
enum Type {
    Any,
    Number,
    Integer,
    String,
    Symbol,
}

impl Type {
    /// What the operand should have been, if it is not of this type.
    fn missed_by(self, operand: &Operand) -> Option<&'static str> {
        match (self, operand) {
            (Self::Any, _)
            | (Self::Integer, Operand::Atom(Atom::Integer(_) | Atom::Big(_)))
            | (Self::String, Operand::Atom(Atom::String(_)))
            | (Self::Symbol, Operand::Atom(Atom::Symbol(_))) => None,
            (Self::Number, Operand::Atom(atom)) if atom.is_number() => None,
            (Self::Number, _) => Some("a number"),
            (Self::Integer, _) => Some(Refusal::EXACT_INTEGER),
            (Self::String, _) => Some("a string"),
            (Self::Symbol, _) => Some("a symbol"),
        }
    }
}

macro_rules! primitives {
    ($($variant:ident [$($name:literal)+] ($($operand:ident: $type:ident),+) $doc:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive { $($variant),* }

        impl Primitive {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its spellings, the usual one first.
            pub fn names(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$($name),+]),* }
            }

            pub fn parameters(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($operand)),+]),* }
            }

            pub fn doc(self) -> &'static str {
                match self { $(Self::$variant => $doc),* }
            }

            fn signature(self) -> &'static [Type] {
                match self { $(Self::$variant => &[$(Type::$type),+]),* }
            }
        }
    };
}

primitives! {
    Add ["+" "PLUS"] (a: Number, b: Number) "The sum."
    Subtract ["-"] (a: Number, b: Number) "The difference."
    Multiply ["*"] (a: Number, b: Number) "The product."
    Divide ["/"] (a: Number, b: Number) "The ratio, exact when both operands are."
    Negate ["NEGATE"] (a: Number) "The number with its sign changed."
    Quotient ["QUOTIENT"] (a: Integer, b: Integer) "Integer division, rounded toward zero."
    Remainder ["REMAINDER"] (a: Integer, b: Integer) "The remainder, with the sign of a."
    Modulo ["MODULO" "MOD"] (a: Integer, b: Integer) "The remainder, with the sign of b."
    Equal ["="] (a: Number, b: Number) "Whether the numbers have the same value."
    Less ["<"] (a: Number, b: Number) "Whether a is less than b."
    Greater [">"] (a: Number, b: Number) "Whether a is greater than b."
    AtMost ["<="] (a: Number, b: Number) "Whether a is at most b."
    AtLeast [">="] (a: Number, b: Number) "Whether a is at least b."
    Expt ["EXPT"] (base: Number, power: Number) "The power, exact for an exact base and an integer power."
    Sqrt ["SQRT"] (a: Number) "The square root, exact for an exact square."
    Floor ["FLOOR"] (a: Number) "The nearest whole number that is not greater."
    Ceiling ["CEILING"] (a: Number) "The nearest whole number that is not less."
    Round ["ROUND"] (a: Number) "The nearest whole number, the even one in a tie."
    Truncate ["TRUNCATE"] (a: Number) "The nearest whole number toward zero."
    Inexact ["EXACT->INEXACT" "INEXACT"] (a: Number) "The nearest double."
    Exact ["INEXACT->EXACT" "EXACT"] (a: Number) "The exact number of the same value."
    Numerator ["NUMERATOR"] (a: Number) "The numerator in lowest terms."
    Denominator ["DENOMINATOR"] (a: Number) "The denominator in lowest terms."
    Exp ["EXP"] (a: Number) "e to the power a."
    Log ["LOG"] (a: Number) "The natural logarithm."
    Sin ["SIN"] (a: Number) "The sine of an angle in radians."
    Cos ["COS"] (a: Number) "The cosine of an angle in radians."
    Tan ["TAN"] (a: Number) "The tangent of an angle in radians."
    Asin ["ASIN"] (a: Number) "The inverse sine."
    Acos ["ACOS"] (a: Number) "The inverse cosine."
    Atan ["ATAN"] (a: Number) "The inverse tangent."
    Atan2 ["ATAN2"] (y: Number, x: Number) "The angle of the point (x, y)."
    IsNull ["NULL?" "NULL"] (x: Any) "Whether x is NIL, the empty list."
    IsPair ["PAIR?"] (x: Any) "Whether x is a pair."
    IsNumber ["NUMBER?"] (x: Any) "Whether x is a number."
    IsInteger ["INTEGER?"] (x: Any) "Whether x is a whole number, exact or not."
    IsSymbol ["SYMBOL?"] (x: Any) "Whether x is a symbol. T and NIL are symbols."
    IsString ["STRING?"] (x: Any) "Whether x is a string."
    IsFunction ["FUNCTION?" "PROCEDURE?"] (x: Any) "Whether x is a function."
    Same ["EQV?"] (a: Any, b: Any) "Like EQ, but one of the two may be a pair or a function."
    StringLength ["STRING-LENGTH"] (s: String) "The number of characters."
    Substring ["SUBSTRING"] (s: String, start: Integer, end: Integer) "The characters from start, counted from 0, up to but not including end."
    StringAppend ["STRING-APPEND"] (a: String, b: String) "The two strings joined."
    StringEqual ["STRING=?"] (a: String, b: String) "Whether the strings are the same."
    StringLess ["STRING<?"] (a: String, b: String) "Whether a sorts before b, by code point."
    StringGreater ["STRING>?"] (a: String, b: String) "Whether a sorts after b."
    StringAtMost ["STRING<=?"] (a: String, b: String) "Whether a sorts before b or is b."
    StringAtLeast ["STRING>=?"] (a: String, b: String) "Whether a sorts after b or is b."
    StringContains ["STRING-CONTAINS?"] (s: String, part: String) "Whether part occurs in s."
    StringSplit ["STRING-SPLIT"] (s: String, separator: String) "The list of the parts between separators, empty ones too."
    StringWords ["STRING-WORDS"] (s: String) "The list of the words that white space separates."
    StringTrim ["STRING-TRIM"] (s: String) "The string without white space at either end."
    StringUpcase ["STRING-UPCASE"] (s: String) "The string in capitals."
    StringDowncase ["STRING-DOWNCASE"] (s: String) "The string in small letters."
    StringToList ["STRING->LIST"] (s: String) "The list of the characters, each a string."
    StringToNumber ["STRING->NUMBER"] (s: String) "The number that s spells, or NIL."
    NumberToString ["NUMBER->STRING"] (a: Number) "The number as it prints."
    StringToSymbol ["STRING->SYMBOL"] (s: String) "The symbol with this name, in whatever case."
    SymbolToString ["SYMBOL->STRING"] (name: Symbol) "The name, in capitals."
    Error ["ERROR"] (message: Any) "Fails with the message when it is demanded."
    NoMatch ["NO-MATCH"] (x: Any) "Fails as a match does when no pattern fits x."
    NoClause ["NO-CLAUSE"] (x: Any) "Fails as a cond does when no test holds."
}

impl Primitive {
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub fn arity(self) -> usize {
        self.signature().len()
    }

    /// Applies the primitive to its evaluated operands. A result may take `room` bytes.
    pub fn apply(self, operands: &[Operand], room: usize) -> Result<Data, Refusal> {
        for (operand, (expected, given)) in self.signature().iter().zip(operands).enumerate() {
            if let Some(wanted) = expected.missed_by(given) {
                return Err(Refusal::Type { operand, wanted });
            }
        }
        let truth = |holds| Ok(Data::Atom(Atom::truth(holds)));
        use Operand::Atom as Is;
        match (self, operands) {
            (Self::Error | Self::NoMatch | Self::NoClause, _) => Err(Refusal::Raised),
            (Self::IsNull, [x]) => truth(matches!(x, Is(atom) if atom.is_nil())),
            (Self::IsPair, [x]) => truth(matches!(x, Operand::Pair)),
            (Self::IsNumber, [x]) => truth(matches!(x, Is(atom) if atom.is_number())),
            (Self::IsInteger, [Is(Atom::Double(x))]) => truth(x.fract() == 0.0),
            (Self::IsInteger, [x]) => truth(matches!(x, Is(Atom::Integer(_) | Atom::Big(_)))),
            (Self::IsSymbol, [x]) => truth(matches!(x, Is(Atom::Symbol(_)))),
            (Self::IsString, [x]) => truth(matches!(x, Is(Atom::String(_)))),
            (Self::IsFunction, [x]) => truth(matches!(x, Operand::Function)),
            (Self::Same, [Is(a), Is(b)]) => truth(a == b),
            (Self::Same, [Is(_), _] | [_, Is(_)]) => truth(false),
            (Self::Same, _) => Err(Refusal::Type { operand: 0, wanted: "an atom on one side" }),
            (_, [Is(Atom::String(s))]) => self.on_string(s, room),
            (_, [Is(Atom::String(a)), Is(Atom::String(b))]) => self.on_strings(a, b, room),
            (_, [Is(Atom::String(s)), Is(start), Is(end)]) => {
                text::substring(s, start, end).map(Data::Atom)
            }
            (_, [Is(a)]) => self.on_atom(a).map(Data::Atom),
            (_, [Is(a), Is(b)]) => self.on_numbers(a, b, room).map(Data::Atom),
            _ => unreachable!("{} is applied to as many operands as it takes", self.name()),
        }
    }

    fn on_atom(self, a: &Atom) -> Result<Atom, Refusal> {
        match self {
            Self::Negate => Ok(number::negate(a)),
            Self::Sqrt => number::sqrt(a),
            Self::Floor => Ok(number::whole(a, |ratio| ratio.floor(), f64::floor)),
            Self::Ceiling => Ok(number::whole(a, |ratio| ratio.ceil(), f64::ceil)),
            Self::Round => Ok(number::whole(a, number::round_ties_even, f64::round_ties_even)),
            Self::Truncate => Ok(number::whole(a, |ratio| ratio.trunc(), f64::trunc)),
            Self::Inexact => Ok(Atom::Double(number::double(a))),
            Self::Exact => number::to_exact(a),
            Self::Numerator => number::part(a, |ratio| ratio.numerator().clone()),
            Self::Denominator => number::part(a, |ratio| ratio.denominator().clone().into()),
            Self::Exp => number::real_function(a, f64::exp),
            Self::Log => number::log(a),
            Self::Sin => number::real_function(a, f64::sin),
            Self::Cos => number::real_function(a, f64::cos),
            Self::Tan => number::real_function(a, f64::tan),
            Self::Asin => number::real_function(a, f64::asin),
            Self::Acos => number::real_function(a, f64::acos),
            Self::Atan => number::real_function(a, f64::atan),
            Self::NumberToString | Self::SymbolToString => Ok(Atom::String(a.plain())),
            _ => unreachable!("{} does not take one number or symbol", self.name()),
        }
    }

    /// Whether this is a primitive of two numbers of any kind, for `on_numbers`.
    #[inline]
    pub fn takes_two_numbers(self) -> bool {
        matches!(self.signature(), [Type::Number, Type::Number])
    }

    /// Like `apply`, on operands that have been checked.
    pub fn on_numbers(self, a: &Atom, b: &Atom, room: usize) -> Result<Atom, Refusal> {
        let ordered =
            |holds: fn(Ordering) -> bool| Ok(Atom::truth(number::compare(a, b).is_some_and(holds)));
        match self {
            Self::Add => number::add(a, b, room),
            Self::Subtract => number::subtract(a, b, room),
            Self::Multiply => number::multiply(a, b, room),
            Self::Divide => number::divide(a, b, room),
            Self::Quotient => number::divide_integers(a, b, |a, b| a / b),
            Self::Remainder => number::divide_integers(a, b, |a, b| a % b),
            Self::Modulo => number::divide_integers(a, b, number::modulo),
            Self::Equal => ordered(Ordering::is_eq),
            Self::Less => ordered(Ordering::is_lt),
            Self::Greater => ordered(Ordering::is_gt),
            Self::AtMost => ordered(Ordering::is_le),
            Self::AtLeast => ordered(Ordering::is_ge),
            Self::Expt => number::expt(a, b, room),
            Self::Atan2 => Ok(Atom::Double(number::double(a).atan2(number::double(b)))),
            _ => unreachable!("{} does not take two numbers", self.name()),
        }
    }

    fn on_string(self, s: &str, room: usize) -> Result<Data, Refusal> {
        Ok(Data::Atom(match self {
            Self::StringWords => return text::list(s.split_whitespace(), room),
            Self::StringToList => return text::list(text::characters(s), room),
            Self::StringLength => Atom::Integer(s.chars().count() as i64),
            Self::StringTrim => Atom::String(s.trim().into()),
            Self::StringUpcase => Atom::String(s.to_uppercase().into()),
            Self::StringDowncase => Atom::String(s.to_lowercase().into()),
            Self::StringToSymbol => Atom::symbol(s),
            Self::StringToNumber => match parse_numeral(s) {
                Numeral::Number(number) => number,
                Numeral::Invalid(_) | Numeral::Other => Atom::nil(),
            },
            _ => unreachable!("{} does not take one string", self.name()),
        }))
    }

    fn on_strings(self, a: &str, b: &str, room: usize) -> Result<Data, Refusal> {
        Ok(Data::Atom(match self {
            Self::StringSplit if b.is_empty() => return text::list(text::characters(a), room),
            Self::StringSplit => return text::list(a.split(b), room),
            Self::StringAppend => text::append(a, b, room)?,
            Self::StringEqual => Atom::truth(a == b),
            Self::StringLess => Atom::truth(a < b),
            Self::StringGreater => Atom::truth(a > b),
            Self::StringAtMost => Atom::truth(a <= b),
            Self::StringAtLeast => Atom::truth(a >= b),
            Self::StringContains => Atom::truth(a.contains(b)),
            _ => unreachable!("{} does not take two strings", self.name()),
        }))
    }
}
