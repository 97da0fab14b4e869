//! A piece of a paper's notation, which a renderer sets as text or as LaTeX.
//!
//! A phrase takes only so many characters and then ends in `…`. Whoever writes a term into one
//! stops when it is full, so a term that sharing has made astronomically large costs no more to
//! show than any other.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthChar;

use crate::atom::Atom;
use crate::engine::{Glimpse, preview};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Sign,
    /// A space at which a long line had best be broken.
    Gap,
    Keyword,
    Name,
    /// An atom, or the program's own text.
    Literal,
    Prose,
    /// A de Bruijn index.
    Index,
    Below,
    Above,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    glyphs: Vec<(char, Style)>,
    room: usize,
}

impl Default for Phrase {
    fn default() -> Self {
        Self { glyphs: Vec::new(), room: usize::MAX }
    }
}

impl Phrase {
    /// What `write` writes, cut at `room` characters.
    pub fn within(room: usize, write: impl FnOnce(&mut Self)) -> Self {
        let mut phrase = Self { glyphs: Vec::new(), room };
        write(&mut phrase);
        phrase
    }

    pub fn of(style: Style, text: &str) -> Self {
        let mut phrase = Self::default();
        phrase.write(style, text);
        phrase
    }

    pub fn literal(text: &str, room: usize) -> Self {
        Self::within(room, |out| {
            out.write(Style::Literal, text);
        })
    }

    pub fn clipped(&self, room: usize) -> Self {
        Self::within(room, |out| {
            out.append(self);
        })
    }

    /// Whether something has been left out.
    pub fn is_full(&self) -> bool {
        self.glyphs.len() > self.room
    }

    /// Whether to go `depth` levels into a term. No more of them can be seen than there is room.
    pub fn reaches(&mut self, depth: usize) -> bool {
        let too_deep = depth > self.room / 4;
        if too_deep {
            self.sign("…");
        }
        !too_deep && !self.is_full()
    }

    pub fn width(&self) -> usize {
        self.glyphs.iter().map(|(c, _)| c.width().unwrap_or(0)).sum()
    }

    fn extend(&mut self, glyphs: impl Iterator<Item = (char, Style)>) -> &mut Self {
        for glyph in glyphs {
            if self.is_full() {
                break;
            }
            let is_last = self.glyphs.len() == self.room;
            self.glyphs.push(if is_last { ('…', Style::Sign) } else { glyph });
        }
        self
    }

    pub fn write(&mut self, style: Style, text: &str) -> &mut Self {
        // A symbol that was made from a string may hold any character.
        let printable = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
        self.extend(text.chars().map(|c| (printable(c), style)))
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.extend(other.glyphs.iter().copied())
    }

    pub fn sign(&mut self, text: &str) -> &mut Self {
        self.write(Style::Sign, text)
    }

    pub fn keyword(&mut self, text: &str) -> &mut Self {
        self.write(Style::Keyword, text)
    }

    pub fn prose(&mut self, text: &str) -> &mut Self {
        self.write(Style::Prose, text)
    }

    pub fn gap(&mut self) -> &mut Self {
        self.write(Style::Gap, " ")
    }

    /// A symbol other than `T` and `NIL` is quoted, so that it cannot pass for a variable.
    pub fn atom(&mut self, atom: &Atom) -> &mut Self {
        if matches!(atom, Atom::Symbol(_)) && atom.as_truth().is_none() {
            self.write(Style::Literal, "'");
        }
        let start = match atom {
            // It would be slow to escape all of a huge string on every line.
            Atom::String(text) => {
                Atom::String(text.chars().take(self.room).collect::<String>().into())
            }
            _ => atom.clone(),
        };
        let text = preview((), self.room, |()| Glimpse::Atom(start.clone()));
        self.write(if atom.is_number() { Style::Prose } else { Style::Literal }, &text)
    }

    /// What `write` writes, in parentheses if they are `needed`.
    pub fn bracketed(&mut self, needed: bool, write: impl FnOnce(&mut Self)) -> &mut Self {
        write(self.sign(if needed { "(" } else { "" }));
        self.sign(if needed { ")" } else { "" })
    }

    pub fn joined(&mut self, parts: impl IntoIterator<Item = Self>, separator: &str) -> &mut Self {
        for (number, part) in parts.into_iter().enumerate() {
            self.sign(if number == 0 { "" } else { separator }).append(&part);
        }
        self
    }

    /// The stretches of one style, in order.
    pub fn runs(&self) -> impl Iterator<Item = (Style, String)> + '_ {
        let runs = self.glyphs.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| (run[0].1, run.iter().map(|&(c, _)| c).collect()))
    }

    /// Lines of at most `width` columns, of which all but the first are indented. They are broken
    /// at a gap if there is one, or else at a space.
    pub fn wrapped(&self, width: usize) -> Vec<Self> {
        const INDENT: &str = "    ";
        let (mut lines, mut rest) = (Vec::new(), self.glyphs.as_slice());
        loop {
            let mut line = Self::of(Style::Sign, if lines.is_empty() { "" } else { INDENT });
            let mut used = line.width();
            let overflow = rest.iter().position(|(c, _)| {
                used += c.width().unwrap_or(0);
                used > width
            });
            let Some(overflow) = overflow.map(|overflow| overflow.max(1)) else {
                line.extend(rest.iter().copied());
                lines.push(line);
                return lines;
            };
            let within = &rest[..rest.len().min(overflow + 1)];
            let late = |at: &usize| *at > overflow / 4;
            let gap = within.iter().rposition(|&(_, style)| style == Style::Gap).filter(late);
            let space = gap.or_else(|| within.iter().rposition(|&(c, _)| c == ' ').filter(late));
            line.extend(rest[..space.unwrap_or(overflow)].iter().copied());
            lines.push(line);
            rest = &rest[space.map_or(overflow, |space| space + 1)..];
        }
    }
}

/// As plain text, with Unicode's raised and lowered characters.
impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const PLAIN: &str = "0123456789abcdefghijklmnoprstuvwxyz";
        const ABOVE: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ";
        const BELOW: &str = "₀₁₂₃₄₅₆₇₈₉";
        for run in self.glyphs.chunk_by(|a, b| a.1 == b.1) {
            let mut characters = run.iter().map(|&(c, _)| c);
            let (forms, mark) = match run[0].1 {
                Style::Above => (ABOVE, '^'),
                Style::Below => (BELOW, '_'),
                _ => {
                    characters.try_for_each(|c| out.write_char(c))?;
                    continue;
                }
            };
            let moved = characters.clone().map(|c| forms.chars().nth(PLAIN.find(c)?));
            match moved.collect::<Option<String>>() {
                Some(moved) => out.write_str(&moved)?,
                None => write!(out, "{mark}{}", characters.collect::<String>())?,
            }
        }
        Ok(())
    }
}
