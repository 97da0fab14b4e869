//! An expression with its `where` lines, and how they are set out.

use unicode_width::UnicodeWidthStr;

use crate::machine::Address;
use crate::report::text::{clipped, padding};
use crate::report::trace::layout::{Expr, Line, lines};

/// Names up to this long have their `=` in one column.
const LONGEST_ALIGNED_NAME: usize = 6;
/// After a longer lead, an expression that does not fit starts on the next line.
const LONGEST_LEAD: usize = 15;
const INDENT_BELOW_LEAD: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub main: Expr,
    /// The `where` lines, oldest first.
    pub shared: Vec<Shared>,
    /// The place of the work, if it lies too deep inside `main` to be reached.
    pub inner: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    pub name: String,
    pub cell: Address,
    pub expr: Expr,
}

impl Reading {
    /// Each expression after its name. Neither `main` nor `inner` has one that a cell could have.
    fn parts(&self) -> impl Iterator<Item = (&str, &Expr)> {
        let shared = self.shared.iter().map(|shared| (shared.name.as_str(), &shared.expr));
        [("", &self.main)]
            .into_iter()
            .chain(self.inner.iter().map(|inner| (" ", inner)))
            .chain(shared)
    }

    /// The lines, each with what goes before it. As in the paper's Example 2, a long expression to
    /// which nothing has happened since `previous` is not written out again.
    pub fn rows(&self, width: usize, previous: Option<&Self>) -> Vec<(String, Line)> {
        let widths = self.shared.iter().map(|shared| shared.name.width());
        let name_width = widths.filter(|&width| width <= LONGEST_ALIGNED_NAME).max().unwrap_or(0);
        let (mut rows, mut keyword) = (Vec::new(), "where");
        for (name, expr) in self.parts() {
            let mut lead = match name {
                "" => String::new(),
                " " => "deep inside: ".into(),
                _ => format!(
                    "{} {name}{} = ",
                    std::mem::replace(&mut keyword, "     "),
                    padding(name, name_width)
                ),
            };

            if lead.width() > LONGEST_LEAD.min(width / 2)
                && !expr.fits(width.saturating_sub(lead.width()))
            {
                rows.push((clipped(lead.trim_end(), width), Line::default()));
                lead = " ".repeat(INDENT_BELOW_LEAD);
            }
            let room = width - lead.width();
            let mut body = lines(expr, room);
            let is_unchanged = || {
                previous
                    .into_iter()
                    .flat_map(Self::parts)
                    .any(|old| old.0 == name && old.1.flat() == expr.flat())
            };
            if body.len() > 1 && body.iter().all(|line| line.mark.is_none()) && is_unchanged() {
                body = vec![Line { text: clipped(&expr.flat(), room), mark: None }];
            }
            for line in body {
                let indent = " ".repeat(lead.width());
                rows.push((std::mem::replace(&mut lead, indent), line));
            }
        }
        rows
    }
}
