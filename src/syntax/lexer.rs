//! Splits text into tokens. It also takes the look-alikes that come with code copied from a PDF.

use std::borrow::Cow;
use std::ops::Range;

use crate::atom::{Atom, Numeral, Symbol, parse_numeral};

#[derive(Debug)]
pub enum Token {
    Open(char),
    Close(char),
    Dot,
    Prefix(Prefix),
    Name(Symbol),
    Literal(Atom),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Quote,
    /// `‘`, which is how typesetting shows a quote and a backquote alike.
    CurlyQuote,
    Quasiquote,
    Unquote,
    UnquoteSplicing,
    /// `#;`
    Comment,
}

pub struct LexError {
    pub range: Range<usize>,
    pub message: String,
    pub hint: Option<&'static str>,
    /// More text could still finish the token.
    pub unfinished: bool,
}

type Lexed<T> = Result<T, LexError>;

fn error(range: Range<usize>, message: impl Into<String>, hint: Option<&'static str>) -> LexError {
    LexError { range, message: message.into(), hint, unfinished: false }
}

fn unfinished(range: Range<usize>, message: &str) -> LexError {
    LexError { unfinished: true, ..error(range, message, None) }
}

fn is_blank(c: char) -> bool {
    // Joined files leave byte-order marks inside, and DOS ends a file with Ctrl-Z.
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\x1A')
}

fn ends_word(c: char) -> bool {
    is_blank(c) || matches!(c, '(' | ')' | '[' | ']' | '"' | '“' | '”' | '„' | ';' | '`' | ',')
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{FFFD}')
}

/// The first token at or after `from`, and where it lies.
pub fn next_token(text: &str, from: usize) -> Lexed<Option<(Token, Range<usize>)>> {
    let start = skip_blanks(text, from)?;
    let rest = &text[start..];
    let Some(first) = rest.chars().next() else { return Ok(None) };
    let one = first.len_utf8();
    let (token, length) = match first {
        '(' | '[' => (Token::Open(first), one),
        ')' | ']' => (Token::Close(first), one),
        '\'' | '’' | '′' | '´' => (Token::Prefix(Prefix::Quote), one),
        '‘' => (Token::Prefix(Prefix::CurlyQuote), one),
        '`' => (Token::Prefix(Prefix::Quasiquote), one),
        ',' if rest.starts_with(",@") => (Token::Prefix(Prefix::UnquoteSplicing), 2),
        ',' => (Token::Prefix(Prefix::Unquote), one),
        '#' if rest.starts_with("#;") => (Token::Prefix(Prefix::Comment), 2),
        '"' | '“' | '”' | '„' => string(text, start, first)?,
        _ => {
            let length = rest.find(ends_word).unwrap_or(rest.len());
            (word(&rest[..length], start)?, length)
        }
    };
    Ok(Some((token, start..start + length)))
}

fn skip_blanks(text: &str, mut at: usize) -> Lexed<usize> {
    loop {
        let rest = text[at..].trim_start_matches(is_blank);
        at = text.len() - rest.len();
        if rest.starts_with(';') {
            at += rest.find(['\n', '\u{85}', '\u{2028}', '\u{2029}']).unwrap_or(rest.len());
        } else if rest.starts_with("#|") {
            at += block_comment(rest)
                .ok_or_else(|| unfinished(at..at + 2, "this comment is never closed"))?;
        } else {
            return Ok(at);
        }
    }
}

fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"#|" => (depth, at) = (depth + 1, at + 2),
            b"|#" if depth == 1 => return Some(at + 2),
            b"|#" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn string(text: &str, start: usize, opener: char) -> Lexed<(Token, usize)> {
    let inside = start + opener.len_utf8();
    let closes = |c: char| c == '"' || (opener != '"' && matches!(c, '”' | '“'));
    let mut characters = text[inside..].char_indices();
    let (length, closer) = loop {
        match characters.next() {
            None => return Err(unfinished(start..inside, "this string is never closed")),
            Some((_, '\\')) => drop(characters.next()),
            Some((at, c)) if closes(c) => break (at, c),
            Some(_) => {}
        }
    };
    let (body, end) = (&text[inside..inside + length], inside + length + closer.len_utf8());
    let contents = if body.contains('\\') {
        let hint = r#"the escapes are \n \t \r \" \\ and \x41; for a code point"#;
        let value = lexpr::from_str(&format!("\"{body}\"")).ok();
        let contents = value.as_ref().and_then(lexpr::Value::as_str);
        contents
            .ok_or_else(|| error(start..end, "this string has an unknown escape", Some(hint)))?
            .into()
    } else {
        body.into()
    };
    Ok((Token::Literal(Atom::String(contents)), end - start))
}

fn word(written: &str, start: usize) -> Lexed<Token> {
    let range = start..start + written.len();
    let odd = |&(_, c): &(usize, char)| is_invisible(c) || matches!(c, '{' | '}' | '|' | '\\');
    if written.starts_with('#') {
        return hash_word(written, range);
    } else if let Some((at, c)) = written.char_indices().find(odd) {
        let range = start + at..start + at + c.len_utf8();
        return Err(match c {
            '{' | '}' => error(range, "braces have no meaning", Some("use ( ) or [ ]")),
            '|' | '\\' => error(range, format!("a symbol cannot hold {c}"), Some("use a string")),
            _ => {
                let message = format!("the invisible or lost character U+{:04X} is here", c as u32);
                error(range, message, Some("delete it, or type this word again"))
            }
        });
    }
    let plain: Cow<str> = if written.is_ascii() {
        written.into()
    } else {
        written.replace(['−', '–', '—', '‐', '‑'], "-").replace('∗', "*").replace('’', "'").into()
    };
    match parse_numeral(&plain) {
        Numeral::Number(number) => Ok(Token::Literal(number)),
        Numeral::Invalid(why) => Err(error(range, why, None)),
        Numeral::Other if plain == "." => Ok(Token::Dot),
        Numeral::Other => Ok(Token::Name(Symbol::new(&plain))),
    }
}

fn hash_word(written: &str, range: Range<usize>) -> Lexed<Token> {
    let lower = written.to_ascii_lowercase();
    let hint = match lower.as_str() {
        "#t" | "#true" => return Ok(Token::Literal(Atom::truth(true))),
        "#f" | "#false" => return Ok(Token::Literal(Atom::truth(false))),
        "#" => "there are no vectors: use a list",
        "#lang" => "only #lang lazy is understood, and only before the program",
        _ if lower.starts_with("#\\") => "there are no characters: use a string, such as \"a\"",
        _ if lower.starts_with("#'") => "a function is named like any other value: drop the #'",
        _ => match lexpr::from_str(&lower).ok().and_then(|value| value.as_i64()) {
            Some(integer) => return Ok(Token::Literal(Atom::Integer(integer))),
            None => "# begins #t, #f, a comment, or an integer of 64 bits such as #xFF",
        },
    };
    let shown: String = written.chars().take(30).filter(|&c| !is_invisible(c)).collect();
    Err(error(range, format!("{shown} has no meaning"), Some(hint)))
}
