//! S-expressions, and setting them out in lines of a given width with one part marked.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::atom::Atom;
use crate::engine::{Glimpse, preview};
use crate::report::text::clipped;

const WIDEST_ATOM: usize = 40;
const ELIDED: &str = "…";
/// The operands of a head that is longer than this are not lined up after it.
const LONGEST_HANGING_HEAD: usize = 8;
/// Indentation stops growing when only so many columns are left.
const LEAST_ROOM: usize = 16;
const LEAST_ROOM_TO_HANG: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub shape: Shape,
    pub marked: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Word(String),
    List(Vec<Expr>),
    /// `'(A B)`
    Quoted(Vec<Expr>),
}

pub fn atom_text(atom: &Atom) -> String {
    preview((), WIDEST_ATOM, |()| Glimpse::Atom(atom.clone()))
}

/// Most words are ASCII, and a long trace measures millions of them.
fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

impl Expr {
    pub fn word(text: impl Into<String>) -> Self {
        Self { shape: Shape::Word(text.into()), marked: false }
    }

    pub fn elided() -> Self {
        Self::word(ELIDED)
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self { shape: Shape::List(items.into_iter().collect()), marked: false }
    }

    pub fn flat(&self) -> String {
        lines(self, usize::MAX).swap_remove(0).text
    }

    pub fn fits(&self, room: usize) -> bool {
        self.room_after(room).is_some()
    }

    fn depth(&self) -> usize {
        match &self.shape {
            Shape::Word(_) => 0,
            Shape::List(items) | Shape::Quoted(items) => {
                1 + items.iter().map(Self::depth).max().unwrap_or(0)
            }
        }
    }

    fn as_word(&self) -> Option<&str> {
        if let Shape::Word(word) = &self.shape { Some(word) } else { None }
    }

    /// The columns that are left after it, if it fits on one line.
    fn room_after(&self, room: usize) -> Option<usize> {
        let (items, quote) = match &self.shape {
            Shape::Word(word) => return room.checked_sub(columns(word)),
            Shape::List(items) => (items, 0),
            Shape::Quoted(items) => (items, 1),
        };
        let room = room.checked_sub(quote + 1 + items.len().max(1))?;
        items.iter().try_fold(room, |room, item| item.room_after(room))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub text: String,
    /// The marked bytes of the text.
    pub mark: Option<Range<usize>>,
}

impl Line {
    /// The text before, in and after the mark.
    pub fn pieces(&self) -> [&str; 3] {
        let Range { start, end } = self.mark.clone().unwrap_or(0..0);
        [&self.text[..start], &self.text[start..end], &self.text[end..]]
    }
}

/// No line is wider than `width`, and a word that would be is cut.
pub fn lines(expr: &Expr, width: usize) -> Vec<Line> {
    let mut page = Page { lines: vec![Line::default()], column: 0, width, marks: 0 };
    page.expr(expr, 0);
    page.lines
}

struct Page {
    lines: Vec<Line>,
    column: usize,
    width: usize,
    /// How many marked expressions are open.
    marks: usize,
}

impl Page {
    fn room(&self) -> usize {
        self.width.saturating_sub(self.column)
    }

    fn deepest_indent(&self) -> usize {
        self.width.saturating_sub(LEAST_ROOM)
    }

    fn new_line(&mut self, indent: usize) {
        self.column = indent.min(self.deepest_indent());
        self.lines.push(Line { text: " ".repeat(self.column), mark: None });
    }

    fn put(&mut self, text: &str) {
        let wanted = columns(text);
        if wanted > self.room() && self.column > 0 {
            self.new_line(self.width.saturating_sub(wanted));
        }
        let is_whole = wanted <= self.room() && !text.contains(char::is_control);
        let text = if is_whole { Cow::from(text) } else { clipped(text, self.room()).into() };
        let line = self.lines.last_mut().expect("there is always a line");
        if self.marks > 0 {
            line.mark.get_or_insert(line.text.len()..0).end = line.text.len() + text.len();
        }
        line.text += &text;
        self.column += columns(&text);
    }

    /// `closers` brackets will follow it on its last line.
    fn expr(&mut self, expr: &Expr, closers: usize) {
        self.marks += usize::from(expr.marked);
        let fits = expr.fits(self.room().saturating_sub(closers));
        match &expr.shape {
            Shape::Word(word) => self.put(word),
            Shape::List(items) => self.list("(", items, fits, closers),
            Shape::Quoted(items) => self.list("'(", items, fits, closers),
        }
        self.marks -= usize::from(expr.marked);
    }

    fn list(&mut self, opening: &str, items: &[Expr], fits: bool, closers: usize) {
        let start = self.column;
        self.put(opening);
        let head = items.first().and_then(Expr::as_word).filter(|_| opening == "(");
        let is = |word: &str| head.is_some_and(|head| head.eq_ignore_ascii_case(word));
        let has_body = !fits && ["lambda", "label", "let", "letrec", "funarg"].into_iter().any(is);
        // Each level inside will need its own indentation.
        let needed = || LEAST_ROOM_TO_HANG + 2 * items.iter().map(Expr::depth).max().unwrap_or(0);
        let hangs = !fits
            && head
                .map(columns)
                .is_some_and(|head| head <= LONGEST_HANGING_HEAD && self.room() >= head + needed());
        let mut indent = if head.is_some() { start + 2 } else { self.column };
        for (at, item) in items.iter().enumerate() {
            let closers = if at + 1 == items.len() { closers + 1 } else { 0 };
            let room = self.room().saturating_sub(1 + closers);
            let follows = fits || item.fits(room);
            let stays = match at {
                0 => true,
                _ if fits => true,
                1 if head.is_some() => follows || hangs,
                // Atoms, and the names and cells of an alist, fill their lines.
                _ => {
                    follows
                        && (head.is_none() || is("funarg") || is("list"))
                        && item.as_word().is_some()
                        && items[at - 1].as_word().is_some()
                }
            };
            if !stays {
                // A long list would otherwise walk off to the right.
                let is_chain = is("cons") && at == 2 && is_cons(item);
                self.new_line(if is_chain { start + 2 } else { indent });
            } else if at > 0 {
                self.put(" ");
                let all_fit =
                    || items[1..].iter().all(|item| item.fits(self.room().saturating_sub(2)));
                if at == 1 && !fits && !has_body && head.is_some() && (hangs || all_fit()) {
                    indent = self.column;
                }
            }
            self.expr(item, closers);
        }
        self.put(")");
    }
}

fn is_cons(expr: &Expr) -> bool {
    let Shape::List(items) = &expr.shape else { return false };
    items.first().and_then(Expr::as_word).is_some_and(|head| head.eq_ignore_ascii_case("cons"))
}
