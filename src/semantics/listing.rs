//! Fits a heap or an environment on a line.
//!
//! What has just changed is always shown. Of the rest, long entries lose their contents, as in
//! Launchbury's `f ↦ …`, and if that is not enough the oldest entries go.

use super::phrase::{Phrase, Style};

/// The columns of a row that its step and its rule take.
const MARGIN: usize = 18;
/// The columns of the brackets and signs between a heap and the rest of its line.
const PUNCTUATION: usize = 3;

/// How much of a judgement is shown.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    /// Characters of one term.
    pub term: usize,
    /// Columns of a heap, beyond which it is abbreviated.
    pub heap: usize,
    /// Columns of the content of an entry that has not changed.
    pub unchanged: usize,
    /// Columns of the line, which a heap may fill if the rest leaves them free.
    pub line: usize,
    /// Entries of a heap, a stack or an environment.
    pub entries: usize,
    /// Entries of the final heap.
    pub listed: usize,
}

impl Room {
    pub const FULL: Self = Self {
        term: 10_000,
        heap: usize::MAX,
        unchanged: usize::MAX,
        line: usize::MAX,
        entries: 1000,
        listed: 1000,
    };

    pub fn for_width(width: usize) -> Self {
        Self {
            term: 3 * width,
            heap: width * 9 / 20,
            unchanged: 16,
            line: width.saturating_sub(MARGIN),
            entries: 8,
            listed: 40,
        }
    }
}

pub struct Entry {
    pub before: Phrase,
    pub content: Phrase,
    pub after: Phrase,
    /// It has changed since the line before.
    pub is_news: bool,
}

impl Entry {
    /// `name ↦ content`, or with whatever `arrow` the paper has.
    pub fn new(mut name: Phrase, arrow: &str, content: Phrase, is_news: bool) -> Self {
        name.sign(arrow);
        Self { before: name, content, after: Phrase::default(), is_news }
    }

    pub fn whole(&self) -> Phrase {
        let mut whole = Phrase::default();
        whole.append(&self.before).append(&self.content).append(&self.after);
        whole
    }

    fn width(&self) -> usize {
        self.before.width() + self.content.width() + self.after.width() + ", ".len()
    }
}

/// What to show of `entries`, which are some of `total`, oldest first. It starts with `…` if any
/// are left out. The rest of the line takes `beside` columns.
pub fn abbreviated(
    mut entries: Vec<Entry>,
    total: usize,
    beside: usize,
    room: Room,
) -> Vec<Phrase> {
    let ellipsis = || Phrase::of(Style::Sign, "…");
    let width = |entries: &[Entry]| entries.iter().map(Entry::width).sum::<usize>();
    for entry in &mut entries {
        let is_long = !entry.is_news && entry.content.width() > room.unchanged;
        entry.content = if is_long { ellipsis() } else { entry.content.clipped(room.heap) };
    }
    // Only to show the whole heap is it worth filling the line.
    let is_whole = entries.len() == total && width(&entries) + beside + PUNCTUATION <= room.line;
    let columns = if is_whole { usize::MAX } else { room.heap };
    while width(&entries) > columns
        && let Some(oldest) = entries.iter().position(|entry| !entry.is_news)
    {
        entries.remove(oldest);
    }
    let omitted = (entries.len() < total).then(ellipsis);
    omitted.into_iter().chain(entries.iter().map(Entry::whole)).collect()
}

/// The last `most` of `items`, and the position of the first of them.
pub fn newest<T>(items: &[T], most: usize) -> (usize, &[T]) {
    let start = items.len().saturating_sub(most);
    (start, &items[start..])
}
