//! From bytes to the core: decoding, reading, expanding and resolving names.

mod datum;
mod decode;
mod expander;
pub mod hints;
mod layout;
mod lexer;
mod loader;
mod patterns;
mod quotation;
mod reader;
mod scope;
mod spellings;
#[cfg(test)]
mod tests;
mod unparse;

use crate::term::Span;
pub use datum::{Datum, Shape};
pub use decode::{decode, eight_bit_text, read_source, unmarked_encoding};
pub use loader::{Loaded, Loader, Role, Unit};
pub use reader::{MAX_NESTING, Reader};
pub use scope::{Builtin, builtin, builtin_names};
pub use unparse::unparse;

/// An error or a warning about a program's text.
#[derive(Clone, Debug)]
pub struct Problem {
    pub message: String,
    pub span: Option<Span>,
    pub hint: Option<String>,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None, hint: None }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::new(message) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}
