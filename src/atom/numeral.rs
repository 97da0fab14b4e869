//! The spelling of numbers, for the reader and for `string->number`.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Atom;

pub enum Numeral {
    Number(Atom),
    /// Spelled like a number, but none. The text says why.
    Invalid(&'static str),
    /// Not spelled like a number.
    Other,
}

pub fn parse_numeral(token: &str) -> Numeral {
    let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return match token {
            "+inf.0" => Numeral::Number(Atom::Double(f64::INFINITY)),
            "-inf.0" => Numeral::Number(Atom::Double(f64::NEG_INFINITY)),
            "+nan.0" => Numeral::Number(Atom::Double(f64::NAN)),
            _ => Numeral::Other,
        };
    }
    if all_digits(unsigned) {
        let integer = token.parse().map(Atom::Integer);
        return integer
            .or_else(|_| token.parse::<IBig>().map(Atom::from))
            .map_or(Numeral::Other, Numeral::Number);
    }
    if let Some((above, below)) = token.split_once('/')
        && all_digits(above.strip_prefix(['+', '-']).unwrap_or(above))
        && all_digits(below)
        && let (Ok(above), Ok(below)) = (above.parse::<IBig>(), below.parse::<UBig>())
    {
        return if below.is_zero() {
            Numeral::Invalid("this ratio divides by zero")
        } else {
            Numeral::Number(RBig::from_parts(above, below).into())
        };
    }
    match token.parse::<f64>() {
        Ok(double) if double.is_finite() => Numeral::Number(Atom::Double(double)),
        Ok(_) => Numeral::Invalid("this number is too large for a double"),
        Err(_) => Numeral::Other,
    }
}
