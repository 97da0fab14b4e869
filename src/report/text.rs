//! Small pieces of wording and layout that every report uses.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `37257` as `37,257`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `2,000 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The text on one line of at most `width` columns, ending in `…` if it was cut.
pub fn clipped(text: &str, width: usize) -> String {
    let (mut line, mut used) = (String::new(), 0);
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c }).peekable();
    while let Some(c) = characters.next() {
        used += c.width().unwrap_or(0);
        if used > width || (used == width && characters.peek().is_some()) {
            return line + "…";
        }
        line.push(c);
    }
    line
}

/// Source text on one line, with each run of white space as one space.
pub fn excerpt(text: &str, width: usize) -> String {
    let words: Vec<&str> = text.split_whitespace().take(width).collect();
    clipped(&words.join(" "), width)
}

/// The spaces that bring `text` up to `width` columns.
pub fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}

/// Text that stays text in HTML and SVG, as content or inside quotes.
pub fn markup_escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\n' | '\t' => escaped.push(c),
            // XML has no way to hold these.
            '\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => escaped.push('\u{FFFD}'),
            _ => escaped.push(c),
        }
    }
    escaped
}
