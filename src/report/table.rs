//! A table, as aligned text, Markdown, HTML or CSV.

use unicode_width::UnicodeWidthStr;

use super::text::{clipped, grouped, markup_escaped, padding};

/// The most columns that a text takes, except in CSV.
const WIDEST_TEXT: usize = 44;

#[derive(Clone, Debug)]
pub enum Entry {
    Text(String),
    Count(u64),
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

pub struct Table {
    /// The first row is the heading.
    rows: Vec<Vec<Entry>>,
    /// So many columns are labels, set to the left. The rest are set to the right.
    labels: usize,
    /// The rows that have a line above them, as text.
    ruled: Vec<usize>,
    widest: usize,
}

impl Table {
    pub fn new(heading: impl IntoIterator<Item = impl Into<Entry>>, labels: usize) -> Self {
        let rows = vec![heading.into_iter().map(Into::into).collect()];
        Self { rows, labels, ruled: vec![1], widest: WIDEST_TEXT }
    }

    /// Cuts texts at this many columns.
    pub fn with_widest(self, widest: usize) -> Self {
        Self { widest, ..self }
    }

    pub fn row(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.rows.push(entries.into_iter().collect());
    }

    pub fn rule(&mut self) {
        self.ruled.push(self.rows.len());
    }

    /// Each row's entries, padded to their column's width, and the widths.
    fn aligned(&self, escape: impl Fn(String) -> String) -> (Vec<Vec<String>>, Vec<usize>) {
        let show = |entry: &Entry| match entry {
            Entry::Text(text) => escape(clipped(text, self.widest)),
            Entry::Count(count) => grouped(*count),
        };
        let mut rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(show).collect()).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
        for (column, text) in rows.iter_mut().flat_map(|row| row.iter_mut().enumerate()) {
            let at = if column < self.labels { text.len() } else { 0 };
            text.insert_str(at, &padding(text, widths[column]));
        }
        (rows, widths)
    }

    pub fn text(&self) -> String {
        let (rows, widths) = self.aligned(|text| text);
        let line = "─".repeat(widths.iter().map(|width| width + 2).sum::<usize>() - 2) + "\n";
        let rows = rows.iter().enumerate().map(|(number, row)| {
            let above = if self.ruled.contains(&number) { line.as_str() } else { "" };
            format!("{above}{}\n", row.join("  ").trim_end())
        });
        rows.collect()
    }

    pub fn markdown(&self) -> String {
        let (mut rows, widths) = self.aligned(|text| markdown_escaped(&text));
        let alignment = |(column, width): (usize, &usize)| {
            let dashes = "-".repeat(width.saturating_sub(1).max(1));
            if column < self.labels { format!(":{dashes}") } else { format!("{dashes}:") }
        };
        rows.insert(1, widths.iter().enumerate().map(alignment).collect());
        rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
    }

    pub fn html(&self) -> String {
        let (rows, _) = self.aligned(|text| text);
        let rows = rows.iter().enumerate().map(|(number, row)| {
            let entries = row.iter().enumerate().map(|(column, text)| {
                let tag = if number == 0 || column < self.labels { "th" } else { "td" };
                format!("<{tag}>{}</{tag}>", markup_escaped(text.trim()))
            });
            let class = if self.ruled.contains(&number) { " class=\"ruled\"" } else { "" };
            format!("<tr{class}>{}</tr>\n", entries.collect::<String>())
        });
        format!("<table>\n{}</table>", rows.collect::<String>())
    }

    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            let fields = row.iter().map(|entry| match entry {
                Entry::Text(text) => inert_in_spreadsheets(text),
                Entry::Count(count) => count.to_string(),
            });
            writer.write_record(fields).expect("the rows are of one length");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into()
    }
}

pub fn markdown_escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if "\\`*_[]<>|&~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// A spreadsheet would run a text that starts like a formula.
fn inert_in_spreadsheets(text: &str) -> String {
    let formula =
        text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    if formula { format!("'{text}") } else { text.into() }
}
